//! A written tree on layers, in integers that the checker can use.

use std::borrow::Cow;

use super::geometry::Segment;
use super::net::LayeredNet;
use crate::amount::Amount;

/// One way to take a written tree, within the tolerance.
#[derive(Clone, Debug)]
pub struct Reading<'a> {
    /// The net in the tree's integers. [`LayeredNet::place`] gives what they stand for.
    pub net: Cow<'a, LayeredNet>,
    /// The tree after any moves.
    pub segments: Vec<Segment>,
    /// The sum of the moves of all the segments' ends.
    pub moves: Amount,
}
