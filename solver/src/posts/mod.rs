//! All optimal trees of a net, and all potentially optimal trees of a position sequence.
//!
//! The terms are those of Lin and Kim, "Construction of All Rectilinear Steiner Minimum Trees on the
//! Hanan Grid" (ISPD 2018). Their search visits every tree. Here a recurrence builds a [`TreeSet`] in
//! which trees share their parts, and each question is a walk on that.
//!
//! ```
//! use hanan_model::Deadline;
//! use hanan_solver::posts::TreeSet;
//!
//! let posts = TreeSet::of_sequence(&"3,1,4,2".parse()?, &Deadline::never())?;
//! assert_eq!(posts.count(), 8_u8.into());
//! assert_eq!(posts.by_vector(&Deadline::never())?[0].0, [1, 1, 1, 1, 2, 1]);
//! # Ok::<(), hanan_solver::posts::PostsError>(())
//! ```
#![allow(dead_code)]

mod compaction;
mod dag;
mod enumerator;
mod error;
mod grid;
mod labels;
mod measure;
mod sequence;
mod set;
mod unfold;

pub use enumerator::{Enumerator, Powv};
pub use error::PostsError;
pub use num_bigint::BigUint;
pub use sequence::{Pattern, Sequence};
pub use set::TreeSet;
