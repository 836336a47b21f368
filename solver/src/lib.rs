//! Heuristics for rectilinear Steiner trees, and the set of all optimal ones, in pure Rust.
//!
//! Each heuristic gives a clean drawn tree: no overlap, no cycle, no loose end. This crate depends on
//! `hanan-model` only. It must never know the checker or the exact engines, which judge it.
//!
//! ```
//! use hanan_model::{Deadline, Net, Point};
//!
//! let net = Net::new(vec![Point::new(0, 5), Point::new(10, 5), Point::new(5, 0), Point::new(5, 10)])?;
//! let wires = hanan_solver::plain::one_steiner(&net, &Deadline::never())?;
//! assert_eq!(wires.iter().map(|wire| wire.length()).sum::<i64>(), 20);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod delay;
mod draw;
mod error;
pub mod limits;
pub mod obstacles;
pub mod plain;
pub mod posts;

pub use draw::clean_tree;
pub use error::SolveError;
