//! The problem to solve: pins, a source, path limits and obstacles.

use std::sync::Arc;

use crate::amount::Amount;
use crate::barriers::wire_barriers;
use crate::box_tree::BoxTree;
use crate::decimal::Decimal;
use crate::delay::{DelayError, Parasitics};
use crate::geometry::{Coord, Direction, Length, MAX_COORD, MAX_LENGTH, Point, Rect, Wire};
use crate::lines::Lines;
use crate::obstacle::{Blocks, Obstacle, Seams};
use crate::polygon::PolygonError;
use crate::tree::Tree;
use crate::units::Units;

/// Pins and obstacle corners together. The largest real nets, unbuffered clocks, have a few million pins.
pub const MAX_POINTS: usize = 10_000_000;

/// A valid net. It has a pin, and no tree over its pins can overflow a [`Length`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Net {
    pins: Vec<Point>,
    bounds: Rect,
    source: usize,
    /// One for each pin, or empty if no pin has a limit.
    limits: Vec<Option<Length>>,
    /// The limits in the input's unit, or empty if `limits` has just them.
    written_limits: Vec<Option<Decimal>>,
    obstacles: Vec<Obstacle>,
    seams: Seams,
    units: Units,
    /// `None` if `units` gives each coordinate as it was written.
    lines: Option<Arc<Lines>>,
    /// With any limit on the delay.
    timing: Option<Arc<(Parasitics, Option<Amount>)>>,
}

/// Why some values are not a [`Net`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum NetError {
    #[error("the net has no pins; it needs at least one")]
    NoPins,
    #[error("the coordinate {0} is past the limit of ±10^12")]
    CoordinateRange(String),
    #[error("the number of pins times the half-perimeter is past the limit of 2^61; use coarser units")]
    TooLong,
    #[error("the net has more than the limit of ten million pins and obstacle corners")]
    TooManyPoints,
    #[error("source is {index}, but there are {pins} pins; pins count from 0")]
    SourceRange { index: usize, pins: usize },
    #[error("{pins} pins but {limits} limits in max_path; write null for a pin with no limit")]
    LimitCount { pins: usize, limits: usize },
    #[error("the limit of pin {0} in max_path is negative; write null for a pin with no limit")]
    NegativeLimit(usize),
    #[error("obstacle {index}: {cause}")]
    Polygon { index: usize, cause: PolygonError },
}

impl Net {
    /// A plain net whose source is its first pin. Equal pins are allowed.
    pub fn new(pins: Vec<Point>) -> Result<Self, NetError> {
        let bounds = Rect::around(pins.iter().copied()).ok_or(NetError::NoPins)?;
        check_size(bounds, pins.len())?;
        let (limits, written_limits, obstacles, seams, units, lines, timing) = Default::default();
        Ok(Self { pins, bounds, source: 0, limits, written_limits, obstacles, seams, units, lines, timing })
    }

    /// Makes the pin with this index the source.
    pub fn with_source(self, source: usize) -> Result<Self, NetError> {
        if source >= self.pins.len() {
            return Err(NetError::SourceRange { index: source, pins: self.pins.len() });
        }
        Ok(Self { source, ..self })
    }

    /// Sets, for each pin, the longest allowed path from the source.
    pub fn with_limits(self, mut limits: Vec<Option<Length>>) -> Result<Self, NetError> {
        if limits.len() != self.pins.len() {
            return Err(NetError::LimitCount { pins: self.pins.len(), limits: limits.len() });
        }
        if let Some(pin) = limits.iter().position(|limit| limit.is_some_and(|limit| limit < 0)) {
            return Err(NetError::NegativeLimit(pin));
        }
        limits.iter_mut().flatten().for_each(|limit| *limit = MAX_LENGTH.min(*limit));
        if limits.iter().all(Option::is_none) {
            limits.clear();
        }
        Ok(Self { limits, written_limits: Vec::new(), ..self })
    }

    /// Says what the limits that are set stand for, one for each pin.
    pub fn with_written_limits(self, written_limits: Vec<Option<Decimal>>) -> Self {
        let is_same = |(pin, &written): (usize, &Option<Decimal>)| self.written_limit(pin) == written;
        if written_limits.iter().enumerate().all(is_same) { self } else { Self { written_limits, ..self } }
    }

    /// The same net with no path limits.
    pub fn without_limits(self) -> Self {
        Self { limits: Vec::new(), written_limits: Vec::new(), ..self }
    }

    /// Gives the net delays. Any limit on them stays.
    pub fn with_rc(self, rc: Parasitics) -> Result<Self, DelayError> {
        rc.validate(self.pins.len())?;
        Ok(Self { timing: Some(Arc::new((rc, self.max_delay().cloned()))), ..self })
    }

    /// Limits each pin's Elmore delay.
    pub fn with_max_delay(self, limit: Amount) -> Result<Self, DelayError> {
        let rc = self.rc().ok_or(DelayError::NoParasitics)?.clone();
        if limit < Amount::default() {
            return Err(DelayError::Negative("max_delay"));
        }
        Ok(Self { timing: Some(Arc::new((rc, Some(limit)))), ..self })
    }

    /// The same net with no limit on its delays.
    pub fn without_max_delay(self) -> Self {
        Self { timing: self.rc().map(|rc| Arc::new((rc.clone(), None))), ..self }
    }

    /// The same net with the `rc` and the limit on delay of `other`.
    ///
    /// # Panics
    /// If that has another number of pins.
    pub fn timed_as(self, other: &Self) -> Self {
        assert_eq!(self.pins.len(), other.pins.len(), "each pin has a load");
        Self { timing: other.timing.clone(), ..self }
    }

    /// Replaces the obstacles.
    pub fn with_obstacles(self, obstacles: Vec<Obstacle>) -> Result<Self, NetError> {
        let net = Self { obstacles, ..self };
        check_size(net.extent(), net.pins.len() + net.corners().count())?;
        Ok(net)
    }

    /// Says whether wires may run between obstacles that touch.
    pub fn with_seams(self, seams: Seams) -> Self {
        Self { seams, ..self }
    }

    /// Says what one step is in the input.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Says what the coordinates stand for, where the units do not.
    pub fn with_lines(self, lines: Lines) -> Self {
        Self { lines: Some(Arc::new(lines)), ..self }
    }

    /// The same net with its pins, which must be as many, at new places.
    pub fn with_pins(&self, pins: Vec<Point>) -> Result<Self, NetError> {
        let mut net = Self::new(pins)?.with_source(self.source)?.with_obstacles(self.obstacles.clone())?;
        if !self.limits.is_empty() {
            net = net.with_limits(self.limits.clone())?;
        }
        let (written_limits, lines) = (self.written_limits.clone(), self.lines.clone());
        Ok(Self {
            written_limits,
            seams: self.seams,
            units: self.units,
            lines,
            timing: self.timing.clone(),
            ..net
        })
    }

    /// The same net, less its path limits, with each coordinate replaced by its rank among `axes`. Those must rise, and
    /// include the net's own. What is open, loops or crosses an obstacle depends on nothing more.
    pub fn ranked(&self, axes: [Vec<Decimal>; 2]) -> Self {
        let rank = |point: Point| {
            let place = self.place(point);
            let [x, y] = [0, 1].map(|axis| axes[axis].partition_point(|&line| line < place[axis]) as Coord);
            Point::new(x, y)
        };
        let obstacles = self.obstacles.iter().map(|obstacle| obstacle.map(rank).expect("its order is kept"));
        let (pins, obstacles) = (self.pins.iter().copied().map(rank).collect(), obstacles.collect());
        let (bounds, (limits, written_limits, units)) = (self.bounds.map(rank), Default::default());
        let lines = Lines { axes: axes.map(|lines| (0..).zip(lines).collect()), spread: 0, true_box: None };
        let (lines, timing) = (Some(Arc::new(lines)), self.timing.clone());
        Self { pins, bounds, limits, written_limits, obstacles, units, lines, timing, ..*self }
    }

    /// The pins, in the input's order.
    pub fn pins(&self) -> &[Point] {
        &self.pins
    }

    /// The pins in sorted order, each place once.
    pub fn distinct_pins(&self) -> Vec<Point> {
        let mut pins = self.pins.clone();
        pins.sort_unstable();
        pins.dedup();
        pins
    }

    /// The index of the source.
    pub fn source(&self) -> usize {
        self.source
    }

    /// The place of the source.
    pub fn source_point(&self) -> Point {
        self.pins[self.source]
    }

    /// The longest allowed path from the source to the pin with this index.
    pub fn limit(&self, pin: usize) -> Option<Length> {
        self.limits.get(pin).copied().flatten()
    }

    /// Whether some pin away from the source has a path limit.
    pub fn has_limits(&self) -> bool {
        self.limits.iter().zip(&self.pins).any(|(limit, &pin)| limit.is_some() && pin != self.source_point())
    }

    /// What its delays depend on, if it has any.
    pub fn rc(&self) -> Option<&Parasitics> {
        Some(&self.timing.as_ref()?.0)
    }

    /// The limit on each pin's Elmore delay.
    pub fn max_delay(&self) -> Option<&Amount> {
        self.timing.as_ref()?.1.as_ref()
    }

    /// The obstacles, in the input's order.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// Whether there is an obstacle.
    pub fn has_obstacles(&self) -> bool {
        !self.obstacles.is_empty()
    }

    /// Whether there are no obstacles, and no limits on paths or delays.
    pub fn is_plain(&self) -> bool {
        !self.has_obstacles() && !self.has_limits() && self.max_delay().is_none()
    }

    /// Whether wires may run between obstacles that touch.
    pub fn seams(&self) -> Seams {
        self.seams
    }

    /// What one integer step is in the input.
    pub fn units(&self) -> Units {
        self.units
    }

    /// What the coordinates stand for, if the units do not say.
    pub fn lines(&self) -> Option<&Lines> {
        self.lines.as_deref()
    }

    /// An x (axis 0) or a y (axis 1) as it was written.
    #[inline]
    pub fn written(&self, axis: usize, coord: Coord) -> Decimal {
        match self.lines() {
            Some(lines) => lines.written(axis, coord, &self.units),
            None => self.units.coordinate(axis, coord),
        }
    }

    /// A point as it was written.
    #[inline]
    pub fn place(&self, point: Point) -> [Decimal; 2] {
        [self.written(0, point.x), self.written(1, point.y)]
    }

    /// A wire as `[x1, y1, x2, y2]`, on the lines as they were written.
    pub fn written_wire(&self, wire: Wire) -> [Decimal; 4] {
        let [[x1, y1], [x2, y2]] = [wire.a, wire.b].map(|end| self.place(end));
        [x1, y1, x2, y2]
    }

    /// `(x, y)` as it was written, for messages.
    pub fn describe(&self, point: Point) -> String {
        format!("({}, {})", self.written(0, point.x), self.written(1, point.y))
    }

    /// The integer that stands for a written coordinate, or else the nearest. One that is far past any net stays so.
    pub fn nearest(&self, axis: usize, value: Decimal) -> Coord {
        let (lines, far) =
            (self.lines().map_or(&[][..], |lines| &lines.axes[axis]), 1000 * MAX_COORD as i128);
        let line = lines.binary_search_by_key(&value, |line| line.1).map(|index| lines[index].0);
        line.unwrap_or_else(|_| self.units.steps(axis, value).clamp(-far, far) as Coord)
    }

    /// Whether a tree stays clear of the far lines that were pulled in, and so is as long as it seems.
    pub fn is_true_for(&self, tree: &Tree) -> bool {
        let Some(room) = self.lines().and_then(|lines| lines.true_box) else { return true };
        tree.lines().all(|line| room.union(Rect::new(line.a, line.b)) == room)
    }

    /// A pin's limit as it was written.
    pub fn written_limit(&self, pin: usize) -> Option<Decimal> {
        self.written_limits.get(pin).copied().unwrap_or_else(|| Some(self.units.decimal(self.limit(pin)?)))
    }

    /// Whether some coordinate was not written as a whole number.
    pub fn has_decimals(&self) -> bool {
        let is_whole = |point| self.place(point).iter().all(|value| value.places() == 0);
        (self.units.places() > 0 || self.lines.is_some())
            && !self.pins.iter().copied().chain(self.corners()).all(is_whole)
    }

    /// The bounding box of the pins.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The bounding box of the pins and the obstacles.
    pub fn extent(&self) -> Rect {
        self.obstacles.iter().map(Obstacle::bounds).fold(self.bounds, Rect::union)
    }

    /// The x and the y of the Hanan grid's lines, sorted: one through each pin and obstacle corner.
    pub fn grid_lines(&self) -> (Vec<Coord>, Vec<Coord>) {
        let (mut xs, mut ys): (Vec<_>, Vec<_>) =
            self.pins.iter().copied().chain(self.corners()).map(|point| (point.x, point.y)).unzip();
        for lines in [&mut xs, &mut ys] {
            lines.sort_unstable();
            lines.dedup();
        }
        (xs, ys)
    }

    /// Rectangles, which may overlap, such that a wire in `direction` is illegal exactly when it meets
    /// the interior of one. They account for polygons and seams. O(n log n) for n corners.
    ///
    /// The rectangle over a closed seam has two sides that are not on the Hanan grid.
    pub fn barriers(&self, direction: Direction) -> Vec<Rect> {
        wire_barriers(self.obstacles().iter(), self.seams(), direction)
    }

    /// The indices of a pin and of an obstacle that blocks all wires and has that pin inside.
    /// A net with such a pair is infeasible.
    pub fn buried_pin(&self) -> Option<(usize, usize)> {
        if self.obstacles.is_empty() {
            return None;
        }
        let pins = BoxTree::new(self.pins.iter().map(|&pin| Rect::new(pin, pin)));
        let mut solid =
            self.obstacles.iter().enumerate().filter(|(_, obstacle)| obstacle.blocks == Blocks::All);
        solid.find_map(|(index, obstacle)| Some((obstacle.first_inside(&pins)?, index)))
    }

    fn corners(&self) -> impl Iterator<Item = Point> + '_ {
        self.obstacles.iter().flat_map(Obstacle::corners)
    }
}

pub(crate) fn check_size(bounds: Rect, points: usize) -> Result<(), NetError> {
    if points > MAX_POINTS {
        return Err(NetError::TooManyPoints);
    }
    let sides = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y];
    if let Some(coord) = sides.into_iter().find(|coord| !(-MAX_COORD..=MAX_COORD).contains(coord)) {
        return Err(NetError::CoordinateRange(coord.to_string()));
    }
    if bounds.half_perimeter().saturating_mul(points as Length) > MAX_LENGTH {
        return Err(NetError::TooLong);
    }
    Ok(())
}
