//! The table of methods. The command line, the judge and the property tests all read it, so a new
//! method is one file and one row.

mod engines;
mod limits;
mod obstacles;
mod plain;
mod refined;

use std::sync::LazyLock;

use crate::Method;
use crate::engines::{cuts, labels};

pub(crate) static METHODS: LazyLock<Vec<Method>> = LazyLock::new(|| {
    [engines::ROWS, labels::ROWS, cuts::ROWS, plain::ROWS, limits::ROWS, obstacles::ROWS, &[refined::ROW]]
        .concat()
});
