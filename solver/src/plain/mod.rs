//! Heuristics for nets with neither obstacles nor path limits.

mod one_steiner;
mod pressing;
pub(crate) mod spanning;

pub use one_steiner::one_steiner;
pub use pressing::pressing;
pub use spanning::{kruskal, prim, spanning_length};
