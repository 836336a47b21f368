//! Nets on a stack of layers, with vias between them and pins that have shapes.
//!
//! ```
//! use hanan_model::layered::{LayeredNet, Patch, Site, Stack};
//!
//! let pins = [Site::new(0, 0, 0), Site::new(8, 5, 0)].map(|site| [Patch::at(site)]);
//! let net = LayeredNet::new(Stack::alternating(2, 3).into(), pins)?;
//! assert_eq!((net.pins().len(), net.stack().via_cost(0, 1)), (2, 3));
//! # Ok::<(), hanan_model::layered::LayeredError>(())
//! ```

mod demand;
mod error;
mod geometry;
mod grid;
mod guides;
mod net;
mod reading;
mod stack;

pub use demand::{Berth, Demand, Overflow, Room};
pub use error::LayeredError;
pub use geometry::{LayerIndex, LayerSet, MAX_LAYERS, Patch, Segment, Site, WrittenSegment};
pub use grid::{Axis, Capacities, Cell, Grid, GridEdge, Rules};
pub use guides::Guides;
pub use net::{LayeredNet, LayeredObstacle};
pub use reading::Reading;
pub use stack::{Layer, Stack};
