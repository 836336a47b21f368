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

mod best;
mod compaction;
mod dag;
mod database;
mod enumerator;
mod error;
mod filter;
mod grid;
mod labels;
mod list;
mod measure;
mod search;
mod sequence;
mod set;
mod symmetry;
mod table;
mod totals;
mod unfold;
mod usage;

pub use best::Best;
pub use database::Database;
pub use enumerator::{Enumerator, Powv};
pub use error::PostsError;
pub use filter::Filter;
pub use list::Listing;
pub use num_bigint::BigUint;
pub use search::Search;
pub use sequence::{Pattern, Sequence};
pub use set::TreeSet;
pub use table::Table;
pub use totals::Totals;
pub use usage::Usage;
