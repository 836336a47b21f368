//! The problem that a net's metal is held to: its pins' shapes, on layers.

use std::sync::Arc;

use crate::layered::{LayerIndex, LayeredNet};

/// A design's routing layers, counted from the bottom.
#[derive(Clone, Debug)]
pub struct Levels {
    /// Their names.
    pub names: Vec<String>,
    /// For each layer of the design, the one of these that it is or lies under.
    pub of_layer: Vec<LayerIndex>,
}

/// Wherever a centre line or a via lies whose metal touches a pin, it is on one of that pin's patches here. So the
/// optimum bounds every routing of the net whose wires and vias are the technology's or its own, and are joined by their
/// centre lines.
#[derive(Clone, Debug)]
pub struct Shapes {
    /// It has no obstacles. Unless it [is priced](Self::is_priced), it has one layer that stands for all.
    pub net: LayeredNet,
    /// The design's routing layers.
    pub levels: Arc<Levels>,
    /// Whether costs were asked for. Otherwise only the length of the wire counts.
    pub is_priced: bool,
}
