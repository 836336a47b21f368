//! The fast exact engines, in pure Rust.
//!
//! Each takes a net and a [`Budget`], and gives an [`Answer`](hanan_model::Answer): wires, and a lower bound that
//! was added up in integers. The wires of a tree that is not proved may overlap. An engine that needs a first tree
//! is handed one.
//!
//! This crate depends on `hanan-model`, and on `hanan-checker` for the form of a proof. It must never know the
//! solver, the table of methods, HiGHS, or the reference engines that it is tested against.
//!
//! ```
//! use hanan_engines::{Budget, planar::fst};
//! use hanan_model::{Net, Point};
//!
//! let net = Net::new(vec![Point::new(0, 0), Point::new(10, 4), Point::new(3, 9)])?;
//! let answer = fst::solve(&net, &Budget::default());
//! assert_eq!((answer.length(), answer.lower()), (Some(19), 19));
//! # Ok::<(), hanan_model::NetError>(())
//! ```

mod ascent;
mod budget;
pub mod capacity;
pub mod cuts;
pub mod delay;
pub mod dp;
pub mod graph;
mod hypergraph;
pub mod layered;
mod lists;
mod lowering;
mod network;
pub mod planar;
mod simplex;
mod threads;

pub use budget::{Budget, Progress};
pub use hypergraph::prove as prove_by_full_trees;
pub use threads::Helpers;
