//! Heuristics for nets among obstacles.

#[allow(dead_code)]
mod field;
#[allow(dead_code)]
mod index;
#[allow(dead_code)]
pub(crate) mod path_graph;

pub use path_graph::shortest_distances;
