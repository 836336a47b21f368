//! Seeded random cases. Case number i of a seed is the same on every machine, whatever else is generated.

mod graph;
mod layered;
mod plane;

pub use graph::GraphGenerator;
pub use layered::LayeredGenerator;
pub use plane::{Generator, Layout};
