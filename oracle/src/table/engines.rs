//! The rows of the exact engines.

use crate::engines::{branch_and_bound, fst, ilp};
use crate::{Method, exact};

pub(super) const ROWS: &[Method] = &[
    Method::engine(exact::NAME, exact::solve).with_obstacles().with_limits(),
    Method::engine("fst", fst::solve).up_to(fst::MAX_PINS).taking(fst::seconds),
    Method::engine("ilp", ilp::solve).with_obstacles().with_limits().up_to(60).taking(ilp::seconds),
    Method::engine("branch-and-bound", branch_and_bound::solve)
        .with_obstacles()
        .with_limits()
        .up_to(8)
        .taking(branch_and_bound::seconds),
];
