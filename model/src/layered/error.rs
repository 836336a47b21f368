//! Why some values are not a layered net.

use super::geometry::LayerIndex;
use crate::NetError;

/// Why some values are not a [`Stack`](super::Stack) or a [`LayeredNet`](super::LayeredNet).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum LayeredError {
    #[error("there are {0} layers; a net has from 1 to 64")]
    LayerCount(usize),
    #[error("{layers} layers need {} via costs, but there are {vias}", .layers - 1)]
    ViaCount { layers: usize, vias: usize },
    #[error("a cost is negative; to forbid a direction, leave it out")]
    NegativeCost,
    #[error("pin {0} is an empty list; pins count from 0")]
    EmptyPin(usize),
    #[error("{what} is on layer {layer}, but there are {layers} layers; layers count from 0")]
    LayerRange { what: String, layer: LayerIndex, layers: usize },
    #[error("a tree could cost more than the limit of 2^60; use coarser units or smaller costs")]
    TooCostly,
    #[error(transparent)]
    Net(#[from] NetError),
}
