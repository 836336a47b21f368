//! What an engine may use, and who hears how it is getting on.

use std::fmt;
use std::sync::Arc;

use hanan_model::{Deadline, Length};

use crate::threads::Helpers;

/// The time and the memory of one run. Where either ends, the engine stops and gives bounds.
#[derive(Clone, Debug)]
pub struct Budget {
    /// When to stop.
    pub deadline: Deadline,
    /// The bytes for the search. The default is 4 GiB.
    pub memory_limit: usize,
    /// More threads. They do not change the tree that it finds.
    pub helpers: Helpers,
    /// Hears of the bounds as they close.
    pub progress: Progress,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            deadline: Deadline::never(),
            memory_limit: 4 << 30,
            helpers: Helpers::default(),
            progress: Progress::default(),
        }
    }
}

type Listener = dyn Fn(Length, Length) + Send + Sync;

/// A listener for bounds. The default hears nothing.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Listener>>);

impl Progress {
    /// `listener` gets the lower and the upper bound, in the net's steps. They are not yet checked.
    pub fn to(listener: impl Fn(Length, Length) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// Tells the listener of new bounds.
    pub fn report(&self, lower: Length, upper: Length) {
        self.0.iter().for_each(|listener| listener(lower, upper));
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Progress").finish_non_exhaustive()
    }
}
