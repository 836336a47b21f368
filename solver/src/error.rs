//! Why a heuristic gave no tree.

use hanan_model::Net;

/// A heuristic never ignores a part of the net that it cannot honour. It returns one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SolveError {
    #[error("this method cannot honour obstacles")]
    Obstacles,
    #[error("this method cannot honour path limits")]
    Limits,
    #[error("this method cannot honour max_delay")]
    MaxDelay,
    #[error("the net has no `rc`, and so no delays")]
    NoParasitics,
    #[error("the net is too large for this method")]
    TooLarge,
    #[error("this method found no legal tree")]
    NoTree,
    #[error("time ran out before this method had a tree")]
    OutOfTime,
}

pub(crate) fn require_plain(net: &Net) -> Result<(), SolveError> {
    require_no_obstacles(net).and(require_no_limits(net))
}

pub(crate) fn require_no_limits(net: &Net) -> Result<(), SolveError> {
    if net.has_limits() { Err(SolveError::Limits) } else { require_no_max_delay(net) }
}

pub(crate) fn require_no_max_delay(net: &Net) -> Result<(), SolveError> {
    if net.max_delay().is_some() { Err(SolveError::MaxDelay) } else { Ok(()) }
}

pub(crate) fn require_no_obstacles(net: &Net) -> Result<(), SolveError> {
    if net.has_obstacles() { Err(SolveError::Obstacles) } else { Ok(()) }
}

impl From<SolveError> for hanan_model::Answer {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::NoTree | SolveError::OutOfTime => Self::NoTree { lower: 0 },
            refusal => Self::Unsupported(refusal.to_string()),
        }
    }
}
