//! When the search for a first tree gives up.

use std::time::{Duration, Instant};

use hanan_model::Deadline;

use crate::SolveError;

/// A graph of so many vertices takes a few tenths of a second. A smaller one gets its tree at any deadline.
const SURE_VERTICES: usize = 1 << 18;
/// A step that cannot be stopped may be expected to end this late.
const GRACE: Duration = Duration::from_millis(200);

/// The deadline of the work on one graph.
#[derive(Clone, Copy)]
pub(crate) struct Clock<'a>(Option<&'a Deadline>);

impl<'a> Clock<'a> {
    pub fn new(vertices: usize, deadline: &'a Deadline) -> Self {
        Self((vertices > SURE_VERTICES).then_some(deadline))
    }

    /// A pin or a corner takes about as long as eight vertices.
    pub fn for_keys(keys: usize, deadline: &'a Deadline) -> Self {
        Self::new(8 * keys, deadline)
    }

    pub fn check(self) -> Result<(), SolveError> {
        if self.0.is_some_and(Deadline::has_passed) { Err(SolveError::OutOfTime) } else { Ok(()) }
    }

    /// For each turn of a hot loop.
    pub fn tick(self, count: usize) -> Result<(), SolveError> {
        if count.is_multiple_of(4096) { self.check() } else { Ok(()) }
    }
}

/// What `work` gives, and how long it took.
pub(super) fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

/// Whether to begin a step that cannot be stopped, and should take about this long.
pub(super) fn has_time_for(step: Duration, deadline: &Deadline) -> bool {
    deadline.remaining().is_none_or(|left| !left.is_zero() && step < left + GRACE)
}
