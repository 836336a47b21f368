//! The written coordinates of a net whose integers only keep their order.

use crate::decimal::Decimal;
use crate::geometry::{Coord, Length, Rect};
use crate::units::Units;

/// For each axis, integers that stand for written coordinates. Both rise strictly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    /// For x and for y.
    pub axes: [Vec<(Coord, Decimal)>; 2],
    /// Twice the farthest that rounding moved a line, in whole steps.
    pub spread: Length,
    /// If far lines were pulled in: the box inside them, in which lengths are still true.
    pub true_box: Option<Rect>,
}

impl Lines {
    /// What `coord` stands for. Between two lines it is what the `units` say, as far as that keeps the order.
    #[inline]
    pub(crate) fn written(&self, axis: usize, coord: Coord, units: &Units) -> Decimal {
        let lines = &self.axes[axis];
        match lines.binary_search_by_key(&coord, |line| line.0) {
            Ok(index) => lines[index].1,
            Err(next) => between(lines, next, axis, coord, units),
        }
    }
}

fn between(lines: &[(Coord, Decimal)], next: usize, axis: usize, coord: Coord, units: &Units) -> Decimal {
    let rounded = units.coordinate(axis, coord);
    let value = lines[..next].last().map_or(rounded, |line| line.1.max(rounded));
    lines.get(next).map_or(value, |line| line.1.min(value))
}
