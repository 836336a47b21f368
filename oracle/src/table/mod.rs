//! The table of methods. The command line, the judge and the property tests all read it, so a new
//! method is one file and one row.

pub(crate) mod delay;
mod engines;
pub(crate) mod graphs;
pub(crate) mod layered;
mod limits;
mod obstacles;
mod plain;
mod refined;

use std::sync::LazyLock;

use crate::Method;
pub(crate) use engines::{FST, ROWS as ENGINES};
pub(crate) use obstacles::unreachable_pin;

/// The better ones come later.
pub(crate) static HEURISTICS: LazyLock<Vec<Method>> =
    LazyLock::new(|| [plain::ROWS, limits::ROWS, obstacles::ROWS, &[refined::ROW]].concat());
