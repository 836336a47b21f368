//! The full Steiner trees from which some shortest tree can be put together (Zachariasen, "Rectilinear
//! full Steiner tree generation", Networks 33, 1999).
//!
//! # One order for all ties
//! Cut a tree at its pins, and it falls into full trees. Of all trees, call those *first* that are
//! 1. shortest, and among these
//! 2. have the most full trees, which is to say the greatest sum of the pins' degrees, and among these
//! 3. have the least sum of pin numbers over their full trees of three pins or more.
//!
//! Every test here rejects a comb only by showing how any tree that holds it can be changed into one
//! that comes strictly earlier in this order. So no test rejects a part of a first tree, and the tests
//! are safe together. Two more facts complete the argument.
//! - The order does not see how a full tree is drawn. By rule 2, no shortest tree over its pins passes
//!   through one of them, and then Hwang's theorem draws it as a comb, with the jog at any of its places.
//! - With the larger full trees held fixed, the two-pin ones can be taken from any one minimum spanning
//!   tree. That changes none of the three sums.
//!
//! The paper has a list of empty regions. We have one test, in `screen`, that implies them, and `view`
//! and `grow` use its cheapest cases to stop early.

use hanan_model::{Direction, Length, Point};

use super::comb::Combs;
use super::grow::grow;
use crate::budget::Budget;
use crate::planar::spanning::Spanning;

pub(super) struct FullTrees {
    /// The spanning tree's links come first.
    pub combs: Combs,
    /// False if time or memory ran out, so that the optimum may need a comb that is missing.
    pub is_complete: bool,
}

/// The pins must be sorted and distinct.
pub(super) fn full_trees(pins: &[Point], spanning: &Spanning, budget: &Budget) -> FullTrees {
    let mut combs = Combs::new(pins.len());
    spanning.links.iter().for_each(|&(length, pair)| combs.push(pair, Direction::Horizontal, 0, length));
    let is_narrow = pins.iter().all(|pin| pin.distance(pins[0]) < Length::from(i32::MAX / 16));
    let grow = if is_narrow { grow::<i32> } else { grow::<i64> };
    let is_complete = grow(pins, spanning, budget, &mut combs).is_some();
    FullTrees { combs, is_complete }
}
