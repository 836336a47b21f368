//! The exact engines. Each takes a net and a deadline, and gives a tree with a proved lower bound.

pub(crate) mod branch_and_bound;
pub(crate) mod cuts;
pub(crate) mod dreyfus_wagner;
mod first_tree;
pub(crate) mod fst;
pub(crate) mod grid;
pub(crate) mod highs;
pub(crate) mod ilp;
pub(crate) mod labels;
mod pareto;
pub(crate) mod plane;
