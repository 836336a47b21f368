//! The regions that a global router gives to a detailed one.

use super::geometry::{Patch, Segment};

/// One net's guides, with all that they are held to. Coordinates are in [`FINE`](crate::routing::FINE) parts of the
/// design's unit, and layers are its routing layers from the bottom up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guides {
    /// The names of the layers.
    pub layers: std::sync::Arc<[String]>,
    /// The guides themselves.
    pub regions: Vec<Patch>,
    /// The name and the shapes of each pin.
    pub pins: Vec<(String, Vec<Patch>)>,
    /// The centre lines of the net's routed wires, if those were read.
    pub wires: Vec<Segment>,
}
