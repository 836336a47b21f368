//! The exact engines. Each takes a net and a deadline, and gives a tree with a proved lower bound.

pub(crate) mod branch_and_bound;
pub(crate) mod dreyfus_wagner;
mod grid;
mod highs;
pub(crate) mod ilp;
mod pareto;
