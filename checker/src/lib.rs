//! The trusted kernel: is a tree legal, and is a proof valid.
//!
//! It works on geometry alone, in integers. It depends on `hanan-model` only, and must never know how
//! a tree was built.
//!
//! ```
//! use hanan_checker::check;
//! use hanan_model::{FaultKind, Net, Point, Tree, Wire};
//!
//! let pins = vec![Point::new(0, 0), Point::new(10, 0), Point::new(4, 9)];
//! let trunk = Wire::new(pins[0], pins[1]);
//! let branch = Wire::new(Point::new(4, 0), pins[2]);
//! let net = Net::new(pins)?;
//! assert_eq!(check(&net, Tree::Wires(vec![trunk, branch])).into_legal().unwrap().length(), 19);
//! assert_eq!(check(&net, Tree::Wires(vec![trunk])).faults()[0].kind, FaultKind::Open);
//! # Ok::<(), hanan_model::NetError>(())
//! ```
#![forbid(unsafe_code)]

pub mod certificate;
mod contacts;
mod crossings;
mod delay;
mod drawn;
pub mod graph;
pub mod guides;
pub mod layered;
pub mod metal;
mod monotone;
mod paths;
mod report;
mod rules;
mod runs;
mod topology;
mod written;

pub use delay::Delays;
pub use report::{Fault, LegalTree, Report, Warning, WarningKind};
pub use rules::check;
pub use written::{Inspection, Measures, inspect};
