//! What the search runs on, and what it looks for.

use hanan_model::{Answer, Length};

use crate::lowering::hanan::Grid;
use crate::network::Vertex;

/// A bit for each sink.
pub(super) type Set = u128;

pub(super) fn sinks_in(set: Set) -> impl Iterator<Item = usize> {
    let sets = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    sets.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// Nodes that stand for the grid's vertices, with a bound on the trees over them. A subtree's *waste* is its length
/// times the scale, less what it has paid. No step lowers the waste plus the `least` of the node.
pub(super) trait Space {
    fn nodes(&self) -> usize;

    fn vertex(&self, node: u32) -> Vertex;

    /// No path from the source to the node is shorter.
    fn depth(&self, node: u32) -> Length;

    /// The nodes from which the paths to these sinks may come, and how far off they are.
    fn steps(&self, node: u32, set: Set) -> impl Iterator<Item = (u32, Length)>;

    /// The bounds are lengths times this.
    fn scale(&self) -> Length;

    /// A bound on the trees through the node, to which the waste of their subtrees there adds.
    fn least(&self, node: u32) -> Length;

    /// The part of the bound that a subtree from the node to these sinks has paid. `None` if there is no such subtree.
    fn paid_by(&self, set: Set, node: u32) -> Option<Length>;
}

/// The trees that are shorter than the best one known.
#[derive(Clone, Copy)]
pub(super) struct Target {
    /// The best bound known.
    floor: Length,
    pub upper: Length,
    /// The length of every tree on the grid is a multiple of this.
    step: Length,
}

impl Target {
    pub fn under(grid: &Grid, best: &Answer) -> Self {
        Self::new(grid, best.lower(), best.length().expect("it has a tree"))
    }

    pub fn new(grid: &Grid, floor: Length, upper: Length) -> Self {
        Self { floor, upper, step: grid.graph.step() }
    }

    /// The greatest length of such a tree, times `scale`.
    pub fn most(self, scale: Length) -> Length {
        (self.upper - 1) / self.step * self.step * scale
    }

    /// The bound on the optimum that follows from one on these trees, which is times `scale`.
    pub fn lower(self, bound: Length, scale: Length) -> Length {
        let steps = num_integer::div_ceil(num_integer::div_ceil(bound, scale), self.step);
        self.upper.min(steps * self.step).max(self.floor)
    }
}
