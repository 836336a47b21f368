//! What greedy growth takes and gives.

use arrayvec::ArrayVec;
use hanan_model::Point;

use crate::plain::table::MAX_PINS;

/// The fewest and the most pins of a net. A node's number must fit a byte.
pub(crate) const MIN_GREEDY: usize = MAX_PINS + 1;
pub(crate) const MAX_GREEDY: usize = 128;
/// The room for a tree's nodes.
pub(super) const ROOM: usize = 2 * MAX_GREEDY;

/// The pins, and once they are joined the Steiner nodes, of which one is the root and its own parent.
pub(crate) struct Grown {
    pub at: ArrayVec<Point, ROOM>,
    pub parent: [u8; ROOM],
}

impl Grown {
    #[inline(always)]
    pub fn new() -> Self {
        Self { at: ArrayVec::new(), parent: [0; ROOM] }
    }
}
