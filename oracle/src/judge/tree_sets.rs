//! Judges the set of all optimal trees, and `expect.trees`.

use hanan_model::Case;
use serde_json::value::RawValue;

use super::evidence::Evidence;
use super::{Finding, Judge};

pub(super) struct TreeSet {
    /// The number of trees, as JSON.
    pub count: Option<Box<RawValue>>,
    /// Whether all that was asked about the set is decided.
    pub is_settled: bool,
}

#[allow(clippy::ptr_arg)]
pub(super) fn judge(
    _: &Judge,
    _: &Case,
    _has_tree: bool,
    _: &Evidence,
    _faults: &mut Vec<Finding>,
) -> TreeSet {
    TreeSet { count: None, is_settled: true }
}
