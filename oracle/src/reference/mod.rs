//! The plain reference engines. They are short enough to check by eye, and share no code with the fast engines or
//! the solver, which are held to them. Each gives a tree with a proved lower bound.

pub(crate) mod branch_and_bound;
mod contracted;
pub(crate) mod delay;
pub(crate) mod dreyfus_wagner;
pub(crate) mod grid;
pub(crate) mod highs;
pub(crate) mod ilp;
mod pareto;
pub(crate) mod stacked;
