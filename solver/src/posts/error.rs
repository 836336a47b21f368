//! Why a set of trees, a table or a database could not be had.

use std::path::PathBuf;

use hanan_model::{Deadline, Net};

/// An error of [`posts`](super).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum PostsError {
    #[error(
        "`{0}` is no position sequence; write each rank from 1 to the number of pins once, as in 3,1,4,2"
    )]
    Sequence(String),
    #[error("{found} {what} are too many; the limit is {limit}")]
    TooMany { what: &'static str, found: usize, limit: usize },
    #[error("the vector has {found} places, but the grid has {gaps} gaps; list the x gaps, then the y gaps")]
    VectorLength { found: usize, gaps: usize },
    #[error("{0}")]
    Unsupported(&'static str),
    #[error("the work was stopped before it was done")]
    Stopped,
    #[error("the work would need over 2 GiB of memory")]
    OutOfMemory,
    #[error("{}: {cause}", .path.display())]
    File { path: PathBuf, cause: String },
}

pub(super) type Result<T> = std::result::Result<T, PostsError>;

const MAX_BYTES: usize = 2 << 30;

pub(super) fn at_most(limit: usize, found: usize, what: &'static str) -> Result<()> {
    if found > limit { Err(PostsError::TooMany { what, found, limit }) } else { Ok(()) }
}

pub(super) fn without_max_delay(net: &Net) -> Result<()> {
    net.max_delay().map_or(Ok(()), |_| Err(PostsError::Unsupported("sets of trees cannot honour max_delay")))
}

/// Whether work that holds about `bytes` may go on.
pub(super) fn may_go_on(deadline: &Deadline, bytes: usize) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(PostsError::OutOfMemory);
    }
    if deadline.has_passed() { Err(PostsError::Stopped) } else { Ok(()) }
}
