//! Heuristics for rectilinear Steiner trees, in pure Rust.
//!
//! Each gives a clean drawn tree: no overlap, no cycle, no loose end. This crate depends on
//! `hanan-model` only. It must never know the checker or the exact engines, which judge it.
//!
//! ```
//! use hanan_model::{Deadline, Net, Point};
//!
//! let net = Net::new(vec![Point::new(0, 5), Point::new(10, 5), Point::new(5, 0), Point::new(5, 10)])?;
//! let wires = hanan_solver::one_steiner(&net, &Deadline::never())?;
//! assert_eq!(wires.iter().map(|wire| wire.length()).sum::<i64>(), 20);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draw;
mod error;
mod one_steiner;
mod pressing;
mod spanning;
mod star;

pub use error::SolveError;
pub use one_steiner::one_steiner;
pub use pressing::pressing;
pub use spanning::{kruskal, prim, spanning_length};
pub use star::star;
