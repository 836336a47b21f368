//! Heuristics that keep paths from the source short. Each keeps the net's limits, and finds a tree
//! whenever there is one.
//!
//! ```
//! use hanan_model::{Net, Point};
//! use hanan_solver::limits::{Effort, refined};
//!
//! let pins = vec![Point::new(0, 0), Point::new(0, 8), Point::new(6, 9), Point::new(9, 4)];
//! let length = |net: &Net| refined(net, &Effort::default()).map(|tree| tree.iter().map(|wire| wire.length()).sum());
//! let net = Net::new(pins)?;
//! assert_eq!(length(&net), Ok(22));
//! assert!(length(&net.with_limits(vec![None, None, None, Some(12)])?).is_err());
//! # Ok::<(), hanan_model::NetError>(())
//! ```

mod among_obstacles;
mod arborescence;
mod binary;
mod depths;
pub(crate) mod graph_space;
pub(crate) mod ladder;
mod pomrst;
mod refined;
mod reroute;
pub(crate) mod rooted;
mod search;
mod shallow_light;
pub(crate) mod space;
mod spanning;
mod star;

pub use pomrst::{Weights, pomrst};
pub use refined::refined;
pub use search::Effort;
pub use shallow_light::shallow_light;
pub use spanning::{pomspt, prim_dijkstra};
pub use star::star;
