//! Heuristics for nets with neither obstacles nor path limits.

mod batch;
mod bga;
mod bottleneck;
mod breaking;
mod effort;
mod exact_window;
mod exchange;
mod greedy;
mod one_steiner;
mod order;
mod partition;
mod pressing;
mod router;
mod search;
pub(crate) mod small_tree;
pub(crate) mod spanning;
mod table;
mod topology;
mod wide;
mod window;
mod wires;

pub use batch::{Batch, BatchError, Branch, Coordinate, node_count};
pub use bga::bga;
pub use effort::Heuristic;
pub use one_steiner::one_steiner;
pub use pressing::pressing;
pub use spanning::{kruskal, prim, spanning_length};
pub use table::MAX_PINS as TABLE_PINS;
pub use table::generate as generate_table;
