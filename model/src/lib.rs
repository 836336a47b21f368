//! Nets, graphs and trees, in integers.
//!
//! This crate says what things are. It builds no tree and judges none, and it depends on no other
//! crate of Hanan.
//!
//! ```
//! use hanan_model::{Net, Obstacle, Point, Rect};
//!
//! let net = Net::new(vec![Point::new(0, 0), Point::new(10, 4)])?
//!     .with_obstacles(vec![Obstacle::rect(Rect::new(Point::new(2, 1), Point::new(6, 5)))])?;
//! assert_eq!(net.bounds().half_perimeter(), 14);
//! # Ok::<(), hanan_model::NetError>(())
//! ```

mod amount;
mod answer;
mod barriers;
mod box_tree;
mod case;
mod deadline;
mod decimal;
mod delay;
mod fault_kind;
mod geometry;
mod graph;
mod kind;
pub mod layered;
mod lines;
mod nearest_double;
mod net;
mod obstacle;
mod polygon;
pub mod routing;
mod scope;
mod submission;
mod tolerance;
mod tree;
mod units;

pub use amount::Amount;
pub use answer::Answer;
pub use box_tree::BoxTree;
pub use case::{AnyCase, Case, Expect};
pub use deadline::Deadline;
pub use decimal::{Decimal, DecimalError};
pub use delay::{Cost, DelayError, Goal, Parasitics};
pub use fault_kind::FaultKind;
pub use geometry::{Coord, Direction, Length, MAX_COORD, MAX_LENGTH, Point, Rect, Wire};
pub use graph::{Edge, Graph, GraphError, MAX_GRAPH_COST, MAX_GRAPH_SIZE, VertexName};
pub use kind::{Kind, View};
pub use layered::LayeredNet;
pub use lines::Lines;
pub use net::{MAX_POINTS, Net, NetError};
pub use obstacle::{Blocks, Obstacle, Seams, Shape};
pub use polygon::{Polygon, PolygonError};
pub use routing::Routing;
pub use scope::{Scope, Status};
pub use submission::{Form, Reading, Submission};
pub use tolerance::Tolerance;
pub use tree::{Topology, Tree, TreeError};
pub use units::Units;
