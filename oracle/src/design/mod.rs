//! A globally routed design as a whole: its totals, and a better routing that adds no overflow.

mod improve;
mod totals;

pub use improve::{Improver, Pass};
pub use totals::{Score, Totals};
