//! Our best heuristic under path limits: the other heuristics' trees, improved by [`Search`].

use hanan_model::{Decimal, Net, Wire};

use super::binary::Binary;
use super::rooted::{Rooted, Terminals};
use super::search::{Effort, Search};
use super::shallow_light::{break_long_paths, light_tree};
use super::{Weights, among_obstacles, pomrst, spanning};
use crate::SolveError;
use crate::plain::Heuristic;

/// The most pins for which these starts are quick beside the search.
const MAX_SPANNING_PINS: usize = 5000;
const MAX_POMRST_PINS: usize = 60;

/// A short tree that keeps the limits, for any net that has one, among obstacles too.
pub fn refined(net: &Net, effort: &Effort) -> Result<Vec<Wire>, SolveError> {
    if net.has_obstacles() {
        return among_obstacles::refined(net, effort);
    }
    let terminals = Terminals::in_the_open(net)?;
    let light = light_tree(&terminals, Heuristic::refined(Heuristic::REFINED_ACCURACY), &effort.deadline);
    // The star becomes an arborescence when its edges share wire.
    let mut starts = vec![break_long_paths(&terminals, &light), Rooted::star(&terminals.points)];
    if terminals.count() <= MAX_SPANNING_PINS {
        starts.extend(
            [0, 3].map(|tenths| spanning::grow(&terminals, Decimal::new(tenths, 1), &effort.deadline)),
        );
    }
    if terminals.count() <= MAX_POMRST_PINS {
        starts.push(pomrst::grow(&terminals, Weights::default(), &effort.deadline));
    }
    let starts = starts.iter().map(|start| Binary::sharing_wire(&terminals, start)).collect();
    Ok(Search::new(&terminals.points, effort).best_from(starts).rooted().draw(net))
}
