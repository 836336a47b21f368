//! What a caller may set for one run of a method.

use hanan_engines::{Budget, Helpers, Progress};
use hanan_model::{Deadline, Decimal, Kind, Scope};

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
    /// More threads for a long search. They do not change its result. The default has none.
    pub helpers: Helpers,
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
        let Budget { deadline, memory_limit, helpers, progress } = Budget::default();
        Self {
            deadline,
            use_all_time: false,
            memory_limit,
            helpers,
            accuracy: None,
            alpha: None,
            scope: Scope::HananGrid,
            progress,
        }
    }
}

impl Settings {
    /// The scope in which `net` is solved. Without limits, the grid's optimum is the plane's.
    pub fn scope_for(&self, net: &impl Kind) -> Scope {
        if net.has_limits() || net.max_delay().is_some() { self.scope } else { Scope::Plane }
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget {
            deadline: self.deadline.clone(),
            memory_limit: self.memory_limit,
            helpers: self.helpers.clone(),
            progress: self.progress.clone(),
        }
    }
}
