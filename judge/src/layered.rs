//! Trees on layers. A layered net has no limits and no rounding. If it is held to capacities, the checker holds its trees to those.

use hanan_checker::layered::{Inspection, LegalTree, Usage, delays, inspect};
use hanan_checker::{Delays, Fault, Warning};
use hanan_model::layered::{LayeredNet, Reading};
use hanan_model::{Amount, FaultKind, Kind, Scope, Submission};

use crate::entry::{Entry, Standing};
use crate::facts::{Bound, Fact, Witness};
use crate::finding::Finding;
use crate::problem::Problem;
use crate::terms::Terms;

/// A reading, and what the checker finds in it.
struct Inspected<'r> {
    reading: Reading<'r>,
    faults: Vec<Fault>,
    warnings: Vec<Warning>,
    usage: Option<Usage>,
    delays: Option<Delays>,
}

impl<'r> Inspected<'r> {
    fn of(reading: Reading<'r>) -> Self {
        let Inspection { faults, warnings, union, .. } = inspect(&reading.net, &reading.segments);
        let delays =
            union.as_ref().filter(|_| faults.is_empty()).and_then(|union| delays(&reading.net, union));
        Self { usage: union.map(|union| Usage::of(&reading.net, &union)), reading, faults, warnings, delays }
    }

    fn flaws(&self) -> (usize, usize) {
        (self.faults.len(), self.warnings.len())
    }
}

impl Terms<'_, LayeredNet> {
    /// Checks an answer. `readings` are the ways to take its tree, the first of them as it was written.
    pub fn entry<'r>(
        &self,
        name: &str,
        submission: &Submission,
        readings: impl Iterator<Item = Reading<'r>>,
    ) -> Entry {
        let answer = match submission.segments(self.net) {
            Err(cause) => Entry::failed(name, FaultKind::NoTree, cause.to_string()),
            Ok(None) => Entry::without_tree(name, submission),
            Ok(Some(_)) => self.entry_of_tree(name, readings),
        };
        answer.claiming(submission)
    }

    /// What a tree of this net shows.
    pub fn fact_of(&self, tree: &LegalTree, witness: Witness) -> Fact {
        self.at_most(self.net.units().decimal(tree.length()).into(), witness)
    }

    fn at_most(&self, cost: Amount, witness: Witness) -> Fact {
        Fact { problem: Problem::of(self.net, Scope::Plane), bound: Bound::AtMost(cost), witness }
    }

    /// A tree is legal if one of its readings is.
    fn entry_of_tree<'r>(&self, name: &str, mut readings: impl Iterator<Item = Reading<'r>>) -> Entry {
        let Some(mut best) = readings.next().map(Inspected::of) else {
            return Entry::failed(name, FaultKind::NoTree, "it cannot be read".into());
        };
        let mut written = None;
        while best.flaws() > (0, 0)
            && let Some(next) = readings.next().map(Inspected::of)
        {
            if next.flaws() < best.flaws() {
                let worse = std::mem::replace(&mut best, next);
                written = written.or(worse.usage.filter(|usage| usage.cost.is_some()));
            }
        }
        let Inspected { reading, faults, warnings, usage, delays } = best;
        let mended = usage.as_ref().and_then(|usage| usage.cost.clone()).filter(|_| faults.is_empty());
        // A tree that slants as it is written has no cost but that of its mending.
        let usage = written.or(usage);
        let length = usage.as_ref().and_then(|usage| usage.cost.clone());

        let top_rate = self.net.stack().rate_units().decimal(self.net.stack().top_rate());
        let standing = match length.as_ref().zip(mended.as_ref()) {
            // It gains what its moves save, but not by laying two wires on one line.
            Some((length, mended)) => Standing::Legal {
                least: (length - &(&reading.moves * &top_rate.into()))
                    .max(mended.clone())
                    .min(length.clone()),
                depth: Amount::default(),
            },
            None => Standing::Faulty(
                faults.into_iter().map(|fault| Finding::of_fault(&*reading.net, name, fault)).collect(),
            ),
        };
        Entry {
            length,
            vias: usage.as_ref().map(Usage::vias),
            usage,
            delays,
            warnings: warnings
                .into_iter()
                .map(|warning| Finding::of_warning(&*reading.net, name, warning))
                .collect(),
            fact: mended.map(|cost| self.at_most(cost, Witness::Tree(name.into()))),
            ..Entry::new(name, standing)
        }
    }
}
