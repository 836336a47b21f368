//! When long work must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A time limit, a flag that cancels, both or neither. The default never passes.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    end: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// No limit.
    pub fn never() -> Self {
        Self::default()
    }

    /// Passes `limit` from now.
    pub fn after(limit: Duration) -> Self {
        Self::never().within(limit)
    }

    /// Also passes once `flag` is set.
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Passes with this one, or `limit` from now if that is sooner.
    pub fn within(&self, limit: Duration) -> Self {
        let own = (limit < Duration::MAX).then(|| Instant::now().checked_add(limit)).flatten();
        let end = self.end.into_iter().chain(own).min();
        Self { end, cancel: self.cancel.clone() }
    }

    /// Passes with this one, or when one of so many equal parts of the time that is left has gone.
    pub fn share(&self, parts: u32) -> Self {
        self.within(self.remaining().map_or(Duration::MAX, |left| left / parts.max(1)))
    }

    /// Whether work must stop. It reads the clock, so a hot loop should ask only now and then.
    pub fn has_passed(&self) -> bool {
        self.remaining() == Some(Duration::ZERO)
    }

    /// The time left: zero once cancelled, and `None` if there is no limit.
    pub fn remaining(&self) -> Option<Duration> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Duration::ZERO);
        }
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }
}
