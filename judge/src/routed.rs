//! Routed metal and guides as answers. Metal may be joined by pads and patches, so it says nothing of any optimum.

use hanan_checker::layered::Usage;
use hanan_checker::{guides, metal};
use hanan_model::layered::Guides;
use hanan_model::{Amount, Net, Routing};

use crate::entry::{Entry, Standing};
use crate::finding::Finding;

impl Entry {
    /// Checks the metal of `net`. Its length is its cost, if its shapes are priced.
    pub fn routed(name: &str, net: &Net, routing: &Routing) -> Self {
        let (report, amount) = (metal::check(net, routing), |steps| Amount::from(net.units().decimal(steps)));
        let usage = report
            .length
            .and(routing.shapes.as_ref())
            .map(|shapes| Usage::of_metal(&report, routing, shapes));
        let length = usage.as_ref().map_or(report.length.map(amount), |usage| usage.cost.clone());
        let faults =
            Vec::from_iter(report.faults.into_iter().map(|fault| Finding::of_fault(net, name, fault)));
        let warnings =
            report.warnings.into_iter().map(|warning| Finding::of_warning(net, name, warning)).collect();
        let paths = Vec::from_iter(report.paths.into_iter().map(amount));
        let (standing, paths) = match length.clone().filter(|_| faults.is_empty()) {
            Some(least) => {
                (Standing::Legal { least, depth: paths.iter().max().cloned().unwrap_or_default() }, paths)
            }
            None => (Standing::Faulty(faults), Vec::new()),
        };
        let delays = report.delays.filter(|_| !paths.is_empty());
        Self { length, paths, delays, vias: Some(report.vias), usage, warnings, ..Self::new(name, standing) }
    }

    /// A net's guides alone, which have no length and say nothing of the optimum.
    pub fn guided(name: &str, guides: &Guides) -> Self {
        Self::new(name, Standing::Faulty(Vec::new())).within(guides)
    }

    /// The same, with what is wrong with the net's guides.
    pub fn within(mut self, guides: &Guides) -> Self {
        let finding = |it: guides::Remark| Finding {
            at: it.at,
            ..Finding::warning(it.kind, Some(&self.name), it.message)
        };
        let [faults, warnings] =
            guides::check(guides).map(|found| Vec::from_iter(found.into_iter().map(finding)));
        self.warnings.extend(warnings);
        match &mut self.standing {
            Standing::Faulty(own) => own.extend(faults),
            _ if faults.is_empty() => {}
            standing => *standing = Standing::Faulty(faults),
        }
        self
    }
}
