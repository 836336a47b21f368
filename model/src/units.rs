//! The link between a net's integers and the numbers in its file.

use crate::decimal::Decimal;
use crate::geometry::{Coord, Length, Point, Wire};

/// One integer step is 10^-`places` of the input's unit. The default is a step of 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Units {
    places: u32,
    origin: [i128; 2],
    error_bound: Option<Length>,
}

impl Units {
    /// Ten to this power still fits a coordinate's type.
    pub const MAX_PLACES: u32 = 18;

    /// Steps of 10^-`places`.
    pub fn new(places: u32, error_bound: Option<Length>) -> Self {
        Self { places, origin: [0; 2], error_bound }
    }

    /// The same steps, counted from a point that is this many of them from the input's zero.
    pub fn counted_from(self, origin: [i128; 2]) -> Self {
        Self { origin, ..self }
    }

    /// Digits after the decimal point.
    pub fn places(self) -> u32 {
        self.places
    }

    /// Where the steps are counted from. It is zero unless the net is small beside its coordinates, and has digits to keep.
    pub fn origin(self) -> [i128; 2] {
        self.origin
    }

    /// One step, in the input's unit.
    pub fn step(self) -> Decimal {
        self.decimal(1)
    }

    /// If the input had too many digits and was rounded: how far, in steps, that can move the optimum.
    pub fn error_bound(self) -> Option<Length> {
        self.error_bound
    }

    /// A length in the input's unit.
    #[inline]
    pub fn decimal(self, steps: Length) -> Decimal {
        Decimal::new(steps.into(), self.places)
    }

    /// An x (axis 0) or a y (axis 1) in the input's unit.
    #[inline]
    pub fn coordinate(self, axis: usize, steps: Coord) -> Decimal {
        Decimal::new(self.origin[axis] + i128::from(steps), self.places)
    }

    /// The step that is nearest to a coordinate in the input's unit.
    #[inline]
    pub fn steps(self, axis: usize, coordinate: Decimal) -> i128 {
        coordinate.round(self.places).saturating_sub(self.origin[axis])
    }

    /// `[x, y]` in the input's unit.
    #[inline]
    pub fn point(self, point: Point) -> [Decimal; 2] {
        [self.coordinate(0, point.x), self.coordinate(1, point.y)]
    }

    /// `[x1, y1, x2, y2]` in the input's unit.
    #[inline]
    pub fn wire(self, wire: Wire) -> [Decimal; 4] {
        let [[x1, y1], [x2, y2]] = [wire.a, wire.b].map(|end| self.point(end));
        [x1, y1, x2, y2]
    }
}
