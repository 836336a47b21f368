//! Nets on layers: the cheapest tree, a proof that can be checked, and a quick heuristic.
//!
//! Two pins have a formula, and a few have a table (`small`). More go to [`crate::graph`] (`lowered`). For a large net
//! the `plane` gives a bound and the `heuristic` a tree, which may end the `search`, or narrow its window.
//! Every tree that is given has no loop, no overlap and no loose end.
//!
//! ```
//! use hanan_engines::{Budget, layered};
//! use hanan_model::Answer;
//! use hanan_model::layered::{LayeredNet, Patch, Site, Stack};
//!
//! let pins = [(0, 0), (8, 5), (3, 9)].map(|(x, y)| [Patch::at(Site::new(x, y, 0))]);
//! let net = LayeredNet::new(Stack::alternating(6, 2).into(), pins)?;
//! assert!(matches!(layered::solve(&net, &Budget::default()), Answer::Tree { lower: 23, .. }));
//! # Ok::<(), hanan_model::layered::LayeredError>(())
//! ```

mod coarse;
mod dense;
mod grid;
mod ground;
mod heuristic;
mod lowered;
mod pair;
mod plane;
mod search;
mod skeleton;
mod small;
#[cfg(test)]
mod tests;

use hanan_model::layered::{LayeredNet, Segment};
use hanan_model::{Answer, Length};

use crate::budget::Budget;
use ground::Ground;
pub use lowered::prove;
use plane::Plane;

/// The cheapest tree. Where time or memory runs out, it gives the best so far and a proved bound.
pub fn solve(net: &LayeredNet, budget: &Budget) -> Answer<Segment> {
    small::solve(net, budget).unwrap_or_else(|ground| search::solve(&ground, budget))
}

/// A cheap tree, quickly. It finds one whenever there is one, unless the way round some obstacles needs a grid that is
/// past the budget.
pub fn refine(net: &LayeredNet, budget: &Budget) -> Answer<Segment> {
    small::solve(net, budget).unwrap_or_else(|ground| heuristic::solve(&ground, budget))
}

/// A bound that needs no search.
pub fn lower_bound(net: &LayeredNet) -> Length {
    let ground = Ground::new(net);
    Plane::new(&ground).bound(&ground, None).0
}
