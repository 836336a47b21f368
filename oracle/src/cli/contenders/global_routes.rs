//! A file of global routes as a contender, with the totals of the designs that it is held to.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hanan_formats::{Leftovers, ReadError, RouteFile};
use hanan_model::layered::{Demand, Room};
use hanan_model::{AnyCase, Case, Kind, Submission};

use crate::cli::console::{self, DOUBTFUL, printable};
use crate::cli::inputs::{Input, Inputs, sample};
use crate::cli::summary::{DesignSummary, Optima, score_sentences};
use crate::design::Totals;
use crate::{Failure, Verification};

pub struct GlobalRoutes {
    file: RouteFile,
    designs: Mutex<Vec<(Totals, Option<Optima>)>>,
    /// That of all the routes, if each net is held to the room that the others leave.
    demand: Option<Arc<Demand>>,
}

/// The totals of all the nets of the one design among `inputs`. `visit` hears of each net's index and its route's slot.
pub fn survey(
    file: &RouteFile,
    inputs: &Inputs,
    mut visit: impl FnMut(usize, Option<usize>),
) -> io::Result<Totals> {
    if !inputs.are_stored() {
        return Err(io::Error::other(
            "to keep the capacities the design is read more than once, so it must be a file",
        ));
    }
    let mut all = None;
    for input in inputs.unselected().stream() {
        let Input { index, case, .. } = *input.map_err(io::Error::other)?;
        file.grid_of(case.view().as_layered()).map_err(io::Error::other)?;
        let AnyCase::Layered(Case { name, net, .. }) = case else { continue };
        all = all.or_else(|| Totals::for_design_of(&net));
        let totals = all.as_mut().filter(|totals| totals.covers(&net));
        let totals = totals.ok_or_else(|| io::Error::other("capacities are kept in one design at a time"))?;
        let route = file.route(&name, &net).map_err(io::Error::other)?;
        totals.add(&net, &route.spans);
        visit(index, route.slot);
    }
    let mut totals = all.ok_or_else(|| io::Error::other("the design has no nets"))?;
    totals.add_leftovers(file).map_err(io::Error::other)?;
    Ok(totals)
}

pub fn warn_of_leftovers(file: &RouteFile) -> io::Result<()> {
    let Leftovers { repeated, unmatched, .. } = file.leftovers().map_err(io::Error::other)?;
    for (names, what) in [(repeated, "repeated name"), (unmatched, "unmatched route")] {
        if !names.is_empty() {
            let (path, count, names) =
                (printable(file.path()), console::count(names.len(), what), sample(&names));
            console::note(format_args!(
                "{DOUBTFUL}warning:{DOUBTFUL:#} {path} has {count}, counted only in the overflow and the score: {names}"
            ));
        }
    }
    Ok(())
}

impl GlobalRoutes {
    pub fn new(file: RouteFile) -> Self {
        Self { file, designs: Mutex::default(), demand: None }
    }

    /// Reads all the nets once, to learn what they take.
    pub fn keep_capacity(&mut self, inputs: &Inputs) -> io::Result<()> {
        self.demand = Some(survey(&self.file, inputs, |_, _| {})?.into_demand().into());
        Ok(())
    }

    /// Gives a net its room, if the capacities are kept.
    pub fn hold(&self, case: AnyCase) -> Result<AnyCase, ReadError> {
        match (case, &self.demand) {
            (AnyCase::Layered(case), Some(demand)) => {
                let spans = self.file.route(&case.name, &case.net)?.spans;
                let room = case.net.berth().map(|berth| Room::new(demand.clone(), berth, spans));
                Ok(AnyCase::Layered(Case { net: case.net.with_room(room), ..case }))
            }
            (case, _) => Ok(case),
        }
    }

    fn designs(&self) -> MutexGuard<'_, Vec<(Totals, Option<Optima>)>> {
        self.designs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The case's route, which is added to the totals. The outer error is that the file is not for such a design.
    pub fn answer(
        &self,
        case: &Case<impl Kind>,
    ) -> io::Result<Result<Result<Submission, Failure>, ReadError>> {
        let (net, _) = self.file.grid_of(case.net.as_layered()).map_err(io::Error::other)?;
        let route = self.file.route(&case.name, net);
        let mut designs = self.designs();
        if !designs.iter().any(|(totals, _)| totals.covers(net)) {
            designs.extend(Totals::for_design_of(net).map(|totals| (totals, None)));
        }
        let spans = route.as_ref().map_or(&[][..], |route| &route.spans);
        designs
            .iter_mut()
            .filter(|(totals, _)| totals.covers(net))
            .for_each(|(totals, _)| totals.add(net, spans));
        drop(designs);
        let missing = || Failure::Unreadable(format!("{} has no route for the net", self.file.path()));
        Ok(route.map(|route| route.answer(net).ok_or_else(missing)))
    }

    pub fn add_optimum(&self, net: &impl Kind, verification: &Verification) {
        let mut designs = self.designs();
        let own =
            designs.iter_mut().filter(|(totals, _)| net.as_layered().is_some_and(|net| totals.covers(net)));
        own.for_each(|(_, optima)| optima.get_or_insert_default().add(verification));
    }

    /// Overflow is given only if the totals `are_whole`, since each net adds to it.
    pub fn finish(self, are_whole: bool) -> io::Result<Vec<DesignSummary>> {
        let mut designs = std::mem::take(&mut *self.designs());
        if are_whole {
            warn_of_leftovers(&self.file)?;
            if let [(totals, _)] = &mut designs[..] {
                totals.add_leftovers(&self.file).map_err(io::Error::other)?;
            }
        }
        let summary = |(totals, optima): &(Totals, Option<Optima>)| {
            let mut summary = DesignSummary::new(self.file.path(), totals);
            summary
                .sentences
                .extend(optima.iter().map(|it| it.sentence(totals.cost(), self.demand.is_some())));
            summary.sentences.extend(match are_whole {
                true => score_sentences(totals.score()),
                false => vec!["no overflow is given, since not every net was read".into()],
            });
            summary
        };
        Ok(designs.iter().map(summary).collect())
    }
}
