//! Points as pairs of floats, because every processor takes the least of two such pairs in one step.

use hanan_model::{Coord, Point};
use wide::f64x2;

/// Floats about this one are the integers, so an addition of bits turns a coordinate into a float with no loss.
pub(super) const ORIGIN: f64 = (3_u64 << 51) as f64;
const BITS: Coord = ORIGIN.to_bits() as Coord;

/// `point` plus [`ORIGIN`]. Differences of these, and their sums, are exact.
#[inline(always)]
pub(super) fn of(point: Point) -> f64x2 {
    bytemuck::cast([BITS + point.x, BITS + point.y])
}

/// Undoes [`of`].
#[inline(always)]
pub(super) fn point(at: f64x2) -> Point {
    let [x, y]: [Coord; 2] = bytemuck::cast(at);
    Point::new(x - BITS, y - BITS)
}
