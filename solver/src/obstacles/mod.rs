//! Heuristics for nets among obstacles. None takes path limits.

mod field;
mod index;
mod maze;
mod mesh;
pub(crate) mod path_graph;
mod rays;
mod refined;
mod sequential;
mod spanning_graph;
mod steiner;
mod sweeps;

use hanan_model::{Length, Net, Point, Wire};

pub use maze::maze;
pub use path_graph::shortest_distances;
pub use refined::{Effort, refined};
pub use sequential::sequential;
pub use spanning_graph::spanning_graph;

use crate::SolveError;
use field::Field;
use mesh::Mesh;

/// The vertices of the escape graph, unless there are more than about `most`.
pub(crate) fn escape_vertices(net: &Net, most: usize) -> Option<Vec<Point>> {
    let lines = Field::new(net).escape_lines(net);
    (!Mesh::would_exceed(&lines, most)).then(|| Mesh::new(&lines, &[]).points)
}

fn require_no_limits(net: &Net) -> Result<(), SolveError> {
    if net.has_limits() { Err(SolveError::Limits) } else { Ok(()) }
}

fn length_of(wires: &[Wire]) -> Length {
    wires.iter().map(|wire| wire.length()).sum()
}
