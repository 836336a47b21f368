//! What a method is, and how it is run.

mod gate;
mod row;
mod size;

pub use gate::{GraphOutcome, LayeredOutcome};
pub(crate) use gate::{TOO_FAR, bounded_by, caught};
pub(crate) use row::DelayRow;
pub use row::{GraphAnswer, Method, MethodError, Promise};
pub(crate) use size::Size;
