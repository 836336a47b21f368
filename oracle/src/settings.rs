//! What a caller may set for one run of a method.

use std::fmt;
use std::sync::Arc;

use hanan_model::{Deadline, Decimal, Length, Net};

use crate::Scope;

const DEFAULT_MEMORY_LIMIT: usize = 4 << 30;

/// The settings of one run. A method reads those that concern it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// When to stop and give what has been found.
    pub deadline: Deadline,
    /// Whether a local search should go on improving until the deadline.
    pub use_all_time: bool,
    /// The bytes that an engine may use for its search. There it stops and gives bounds. The default is 4 GiB.
    pub memory_limit: usize,
    /// The dial of the heuristics that have one. Higher is slower and shorter.
    pub accuracy: Option<u32>,
    /// The weight that `prim-dijkstra` gives to path length, from 0 to 1.
    pub alpha: Option<Decimal>,
    /// The trees among which to find the optimum under path limits.
    pub scope: Scope,
    /// Hears of a long solve's bounds as they close.
    pub progress: Progress,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            deadline: Deadline::never(),
            use_all_time: false,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            accuracy: None,
            alpha: None,
            scope: Scope::HananGrid,
            progress: Progress::default(),
        }
    }
}

impl Settings {
    /// The scope in which `net` is solved. Without limits, the grid's optimum is the plane's.
    pub fn scope_for(&self, net: &Net) -> Scope {
        if net.has_limits() { self.scope } else { Scope::Plane }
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
