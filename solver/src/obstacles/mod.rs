//! Heuristics for nets among obstacles. None takes path limits.

pub(crate) mod clock;
mod field;
mod index;
mod maze;
mod mesh;
pub(crate) mod nearest;
pub(crate) mod path_graph;
mod rays;
mod refined;
mod sequential;
mod spanning_graph;
mod steiner;
mod sweeps;

use hanan_model::{Net, Point};

pub use maze::maze;
pub use path_graph::{shortest_distances, shortest_distances_by};
pub(crate) use refined::refined_until;
pub use refined::{Effort, refined};
pub use sequential::sequential;
pub use spanning_graph::spanning_graph;

use field::Field;
use mesh::Mesh;

/// The vertices of the escape graph, unless there are more than about `most`.
pub(crate) fn escape_vertices(net: &Net, most: usize) -> Option<Vec<Point>> {
    let lines = Field::new(net).escape_lines(net);
    (!Mesh::would_exceed(&lines, most)).then(|| Mesh::new(&lines, &[]).points)
}
