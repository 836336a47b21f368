//! The one rounding: from written coordinates and limits to a net's integers.
//!
//! Coordinates that fit are only scaled. Otherwise each axis is rounded so that its values keep their strict order,
//! and so no tree changes in whether it is open, loops or crosses an obstacle. The net remembers what was written.
//!
//! The steps are counted from the net's middle if that saves two digits or more. Neither a limit nor a far obstacle makes
//! them coarser: a side that is over 1,000 half-perimeters from the pins, and does not fit, is pulled in. The error bound
//! is a step for each pin. Under obstacles or limits it is four for each pin and 16 for each corner, and the limits are
//! loosened by as much. Coordinates that were pushed apart multiply it.

use std::borrow::Cow;

use hanan_model::{
    Amount, Coord, Decimal, Length, Lines, MAX_COORD, MAX_LENGTH, Net, NetError, Point, Rect, Tolerance,
    Units,
};

/// An obstacle's line is far if it is this many half-perimeters from the pins. It then has no say in the step, and is
/// pulled in if it does not fit.
const FAR: i128 = 1000;
/// Where a near obstacle reaches far, this many half-perimeters are kept true, so that only a tree with no other
/// way goes round its far end.
const MARGIN: i128 = 10;

/// The least and the greatest x, and the same of y.
pub(crate) type Span = [[Decimal; 2]; 2];

/// Refuses a coordinate past the limit. Readers call it where they still know the line.
pub(crate) fn coordinate(value: Decimal) -> Result<Decimal, NetError> {
    let is_allowed = (Decimal::from(-MAX_COORD)..=Decimal::from(MAX_COORD)).contains(&value);
    if is_allowed { Ok(value) } else { Err(NetError::CoordinateRange(value.to_string())) }
}

pub(crate) fn span(points: &[[Decimal; 2]]) -> Span {
    // Decimals compare slowly, and so only break ties.
    let keyed = |value: Decimal| (value.floor(Units::MAX_PLACES), value);
    let mut span = points.first().copied().unwrap_or_default().map(|value| [keyed(value); 2]);
    for point in points.iter().skip(1) {
        for (sides, &value) in span.iter_mut().zip(point) {
            let value = keyed(value);
            if value < sides[0] {
                sides[0] = value;
            } else if value > sides[1] {
                sides[1] = value;
            }
        }
    }
    span.map(|sides| sides.map(|side| side.1))
}

/// How one net's coordinates become integers.
pub(crate) struct Rounding {
    units: Units,
    lines: Option<Lines>,
}

impl Rounding {
    /// Also gives the integers of the pins, then of the `obstacles`, which are the corners of each. A limit refines the
    /// step only if the coordinates have room for it. With `holds_all`, no obstacle counts as far.
    pub fn new(
        pins: &[[Decimal; 2]],
        obstacles: &[&[[Decimal; 2]]],
        limits: &[Option<Decimal>],
        holds_all: bool,
    ) -> Result<(Self, Vec<Point>), NetError> {
        let mut points = Cow::Borrowed(pins);
        obstacles.iter().for_each(|corners| points.to_mut().extend_from_slice(corners));
        // So many points that a tree over them could overflow get coarser steps.
        let room = MAX_COORD.min(MAX_LENGTH / 8 / points.len().max(1) as Coord);
        let wanted = points.as_flattened().iter().map(|value| value.places()).max().unwrap_or(0);
        let all = span(&points);
        if all.as_flattened().iter().any(|&side| coordinate(side).is_err()) {
            points.as_flattened().iter().try_for_each(|&value| coordinate(value).map(drop))?;
        }
        let uncentred = finest(all, Units::MAX_PLACES, room, false);
        let most = uncentred.places();
        if wanted <= most {
            let of_limits =
                limits.iter().flatten().map(|limit| limit.places()).filter(|&places| places <= most);
            let units = Units::new(of_limits.fold(wanted, u32::max), None);
            return Ok((Self { units, lines: None }, nearest(&points, units, MAX_COORD)));
        }
        let near = if holds_all || obstacles.is_empty() { all } else { near_span(pins, obstacles) };
        let spare = if near == all { 0 } else { points.len() as Coord };
        let plain = if near == all { uncentred } else { finest(near, wanted, room - spare, false) };
        let centred = finest(near, wanted, room - spare, true);
        let units = if centred.places() >= wanted.min(plain.places() + 2).max(plain.places() + 1) {
            centred
        } else {
            plain
        };
        Ok(Self::to(units, &points, room))
    }

    fn to(units: Units, points: &[[Decimal; 2]], room: Coord) -> (Self, Vec<Point>) {
        let (mut farthest, mut true_sides) = (Amount::default(), [[-room, room]; 2]);
        let (mut is_pulled, mut is_exact, mut steps) = (false, true, nearest(points, units, room));
        let axes = [0, 1].map(|axis| {
            let (lines, are_nearest) = in_order(points, &steps, units, axis, room);
            is_exact &= lines.iter().all(|(_, value)| value.places() <= units.places());
            // The nearest step is half of one away at most, and any inexact value makes the spread 1.
            if are_nearest {
                return lines;
            }
            for (step, point) in steps.iter_mut().zip(points) {
                *[&mut step.x, &mut step.y][axis] =
                    lines[lines.partition_point(|line| line.1 < point[axis])].0;
            }
            for &(coord, value) in &lines {
                let ([low, high], steps) = (&mut true_sides[axis], units.steps(axis, value));
                if steps.abs() <= room.into() {
                    farthest = Amount::from(value)
                        .apart(&units.coordinate(axis, coord).into())
                        .max(farthest.clone());
                } else {
                    (*low, *high) =
                        if steps < 0 { (coord + 1, *high) } else { (*low, (coord - 1).min(*high)) };
                    is_pulled = true;
                }
            }
            lines
        });
        let spread =
            (&farthest + &farthest).to_decimal().ceil(units.places()).max((!is_exact).into()) as Length;
        let [[left, right], [bottom, top]] = true_sides;
        let true_box = is_pulled.then(|| Rect::new(Point::new(left, bottom), Point::new(right, top)));
        (Self { units, lines: (is_pulled || spread > 0).then_some(Lines { axes, spread, true_box }) }, steps)
    }

    /// Tells a net of these integers what they stand for.
    pub fn finish(self, net: Net) -> Net {
        let net = net.with_units(self.units);
        let Some(lines) = self.lines else { return net };
        with_error_bound(net.with_lines(lines), false)
    }
}

/// The finest steps, of at most `places`, in which the span stays within `room`.
pub(crate) fn finest(span: Span, places: u32, room: Coord, is_centred: bool) -> Units {
    let units = |places: u32| {
        let middle = |[low, high]: [Decimal; 2]| low.floor(places).midpoint(high.floor(places));
        Units::new(places, None).counted_from(if is_centred { span.map(middle) } else { [0; 2] })
    };
    let fits = |units: &Units| {
        let (places, room) = (units.places(), i128::from(room));
        let holds = |([low, high], origin): (&[Decimal; 2], i128)| {
            -room <= low.floor(places) - origin && high.ceil(places) - origin <= room
        };
        span.iter().zip(units.origin()).all(holds)
    };
    // It starts at the finest steps that can hold the span's width.
    let [x, y] =
        span.map(|[low, high]| high.floor(Units::MAX_PLACES).saturating_sub(low.floor(Units::MAX_PLACES)));
    let excess = (x.max(y) / i128::from(2 * room + 2)).checked_ilog10().map_or(0, |digits| digits + 1);
    (0..=places.min(Units::MAX_PLACES.saturating_sub(excess))).rev().map(units).find(fits).unwrap_or_default()
}

/// What must fit: the pins, and the obstacles as far as they are near.
fn near_span(pins: &[[Decimal; 2]], obstacles: &[&[[Decimal; 2]]]) -> Span {
    let own = span(pins);
    let size = Amount::between(own.map(|side| side[0]), own.map(|side| side[1]));
    let [window, margin] = [FAR, MARGIN].map(|times| {
        let by = &size * &Amount::new(times, 0);
        own.map(|[low, high]| {
            [&Amount::from(low) - &by, &Amount::from(high) + &by].map(|side| side.to_decimal())
        })
    });
    let mut near = own;
    for obstacle in obstacles.iter().map(|corners| span(corners)) {
        if (0..2).all(|axis| obstacle[axis][0] <= window[axis][1] && window[axis][0] <= obstacle[axis][1]) {
            for axis in 0..2 {
                let [low, high] = [0, 1].map(|end| {
                    match (window[axis][0]..=window[axis][1]).contains(&obstacle[axis][end]) {
                        true => obstacle[axis][end],
                        false => margin[axis][end],
                    }
                });
                near[axis] = [near[axis][0].min(low), near[axis][1].max(high)];
            }
        }
    }
    near
}

/// For each point, the nearest steps within `room`.
fn nearest(points: &[[Decimal; 2]], units: Units, room: Coord) -> Vec<Point> {
    let step = |axis, value| units.steps(axis, value).max(-i128::from(room)).min(room.into()) as Coord;
    points.iter().map(|&[x, y]| Point::new(step(0, x), step(1, y))).collect()
}

/// An integer within `room` for each distinct value, in strictly rising order. Of the values that round to one step,
/// the nearest keeps it. It also says whether each has its nearest step.
fn in_order(
    points: &[[Decimal; 2]],
    steps: &[Point],
    units: Units,
    axis: usize,
    room: Coord,
) -> (Vec<(Coord, Decimal)>, bool) {
    // A step and an index make one integer, which sorts far more quickly. The room shrinks as the points grow, so it fits.
    let bits = usize::BITS - points.len().leading_zeros();
    let key = |(index, step): (usize, &Point)| [step.x, step.y][axis] << bits | index as Coord;
    let mut keys = Vec::from_iter(steps.iter().enumerate().map(key));
    keys.sort_unstable();
    let line = |key: &Coord| (key >> bits, points[(key & ((1 << bits) - 1)) as usize][axis]);
    let mut values = Vec::from_iter(keys.iter().map(line));
    if !values.is_sorted_by(|a, b| a.0 < b.0) {
        values.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::sort_unstable);
        values.dedup();
    }
    if values.is_sorted_by(|a, b| a.0 < b.0) && values.iter().all(|(step, _)| step.abs() < room) {
        return (values, true);
    }
    let mut lines: Vec<(Coord, Decimal)> = Vec::with_capacity(values.len());
    for equals in values.chunk_by(|a, b| a.0 == b.0) {
        let step = equals[0].0;
        let off = |&index: &usize| Amount::from(equals[index].1).apart(&units.coordinate(axis, step).into());
        let nearest = if equals.len() == 1 { 0 } else { (0..equals.len()).min_by_key(off).unwrap_or(0) };
        for (coord, &(_, value)) in (step - nearest as Coord..).zip(equals) {
            lines.push((coord.max(lines.last().map_or(-room, |line| line.0 + 1)), value));
        }
    }
    let mut most = room;
    for (coord, _) in lines.iter_mut().rev() {
        *coord = most.min(*coord);
        most = *coord - 1;
    }
    (lines, false)
}

/// A point moves by at most `spread` in x and y together, and a free tree follows each pin at that cost.
///
/// Under obstacles or limits a tree is cut, at its pins, its forks and its turns back, into paths that are as long as
/// their ends are apart. There are at most two for each pin and eight for each corner, and each gains twice `spread`.
/// That bounds the gain of a path from the source too.
pub(crate) fn with_error_bound(net: Net, has_limits: bool) -> Net {
    let Some(spread) = net.lines().map(|lines| lines.spread).filter(|&spread| spread > 0) else { return net };
    let corners: usize = net.obstacles().iter().map(|obstacle| obstacle.corners().count()).sum();
    let moves =
        if corners == 0 && !has_limits { net.pins().len() } else { 4 * net.pins().len() + 16 * corners };
    let units =
        Units::new(net.units().places(), Some(spread * moves as Length)).counted_from(net.units().origin());
    net.with_units(units)
}

/// The net with these limits, one for each pin, in the input's unit. Its step stays.
///
/// Its own limits are loosened by the `noise` of a [`Tolerance`], by default the net's own, and by the error of any
/// rounding. So each legal tree has one of the net's to match it, and the net's lower bounds hold.
pub fn with_limits(net: Net, limits: Vec<Option<Decimal>>, noise: Option<&Amount>) -> Result<Net, NetError> {
    if limits.len() != net.pins().len() {
        return Err(NetError::LimitCount { pins: net.pins().len(), limits: limits.len() });
    }
    if let Some(pin) = limits.iter().position(|limit| limit.is_some_and(Decimal::is_negative)) {
        return Err(NetError::NegativeLimit(pin));
    }
    let noise = noise.cloned().unwrap_or_else(|| Tolerance::of(&net, None).noise);
    let net = with_error_bound(net, limits.iter().any(Option::is_some));
    let (source, units) = (net.source_point(), net.units());
    let in_steps = |(limit, &pin): (&Option<Decimal>, &Point)| {
        let limit = &Amount::from((*limit)?) + &noise;
        let steps = limit.to_decimal().floor(units.places()).min(MAX_LENGTH.into()) as Length;
        Some(match units.error_bound() {
            // A pin that is out of reach as written stays so.
            Some(_) if limit < Amount::between(net.place(source), net.place(pin)) => {
                steps.min(source.distance(pin) - 1)
            }
            error => steps + error.unwrap_or(0),
        })
    };
    let loosened = limits.iter().zip(net.pins()).map(in_steps).collect();
    Ok(net.with_limits(loosened)?.with_written_limits(limits))
}
