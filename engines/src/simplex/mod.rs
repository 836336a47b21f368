//! A sparse dual simplex method for cut loops: minimise cᵀx subject to Ax + s = b.
//!
//! It has steepest-edge pricing and a ratio test that flips bounds (Koberstein, "The dual simplex
//! method, techniques for a fast and stable implementation", 2005). Each row has a logical variable, s. Every variable has two
//! finite bounds. So any basis is made dual feasible by flips, and there is no first phase.
//!
//! Rows that nest are solved for as their differences: see `sums`.
//!
//! A general solver spends more on setting up each call than a small net needs in all. Small programs get the
//! dense [`Tableau`]. Nothing that
//! comes out of here is exact, or even sure to be optimal: the caller proves its bounds in integers.

mod elimination;
mod factor;
mod pivot;
mod program;
mod sums;
mod tableau;
mod vector;

pub(crate) use pivot::Stop;
pub(crate) use program::Simplex;
pub(crate) use tableau::Tableau;
pub(crate) use vector::Entry;
