//! The ways to take a written tree on layers within a tolerance.
//!
//! A coordinate may move to the nearest line of a pin or an obstacle that is within the tolerance, and takes its wires
//! along. Away from those lines, coordinates that differ only by the error of a double are one.

use std::borrow::Cow;

use hanan_model::layered::{LayeredNet, Reading, Segment, Site, WrittenSegment};
use hanan_model::{Amount, Coord, Decimal, Submission};

/// The tree as it was written, and then as it is mended, if that differs. There is none if `submission` has no tree or
/// is not valid.
pub fn layered_readings<'a>(
    net: &'a LayeredNet,
    submission: &'a Submission,
    tolerance: &'a Amount,
) -> impl Iterator<Item = Reading<'a>> + 'a {
    let written = submission.segments(net).ok().flatten();
    let direct = written.map(move |written| {
        in_own_steps(net, written).unwrap_or_else(|| ranked(net, written, &Amount::default()))
    });
    let mended = written
        .filter(|_| !tolerance.is_zero())
        .into_iter()
        .map(move |written| ranked(net, written, tolerance));
    direct.into_iter().chain(mended.filter(|reading| !reading.moves.is_zero()))
}

fn in_own_steps<'a>(net: &'a LayeredNet, written: &[WrittenSegment]) -> Option<Reading<'a>> {
    let places = net.stack().step_units().places();
    let far = 1000 * hanan_model::MAX_COORD;
    let coord = |value: Decimal| {
        Coord::try_from(value.floor(places))
            .ok()
            .filter(|steps| value.places() <= places && steps.abs() <= far)
    };
    let mut segments = Vec::with_capacity(written.len());
    for [([x1, y1], from), ([x2, y2], to)] in written {
        let (a, b) = (Site::new(coord(*x1)?, coord(*y1)?, *from), Site::new(coord(*x2)?, coord(*y2)?, *to));
        segments.push(Segment::new(a, b));
    }
    Some(Reading { net: Cow::Borrowed(net), segments, moves: Amount::default() })
}

fn ranked<'a>(net: &LayeredNet, written: &[WrittenSegment], tolerance: &Amount) -> Reading<'a> {
    let (units, grid) = (net.stack().step_units(), net.grid_lines());
    let lines =
        [0, 1].map(|axis| Vec::from_iter(grid[axis].iter().map(|&line| units.coordinate(axis, line))));
    let axes = [0, 1].map(|axis| {
        let mut values = Vec::from_iter(
            written.iter().flatten().map(|end| end.0[axis]).chain(lines[axis].iter().copied()),
        );
        values.sort_unstable();
        values.dedup();
        values
    });
    let goals = [0, 1].map(|axis| goals(&axes[axis], &lines[axis], tolerance));
    let rank = |axis: usize, value: Decimal| axes[axis].partition_point(|&other| other < value);
    let moved = |place: [Decimal; 2]| [0, 1].map(|axis| goals[axis][rank(axis, place[axis])]);
    let site = |(place, layer): ([Decimal; 2], _)| {
        let [x, y] = moved(place);
        Site::new(rank(0, x) as Coord, rank(1, y) as Coord, layer)
    };
    let segments = written.iter().map(|&[a, b]| Segment::new(site(a), site(b))).collect();
    let moves = written.iter().flatten().map(|end| Amount::between(end.0, moved(end.0))).sum();
    Reading { net: Cow::Owned(net.ranked(axes)), segments, moves }
}

/// Where each of the rising `values` goes. They keep their order.
fn goals(values: &[Decimal], lines: &[Decimal], tolerance: &Amount) -> Vec<Decimal> {
    let apart = |a: Decimal, b: Decimal| Amount::from(a).apart(&b.into());
    let mut first = values[0];
    let goal = |&value: &Decimal| {
        let noise = (&apart(value, 0.into()) * &Amount::new(1, 14)).min(tolerance.clone());
        first = if apart(first, value) <= noise { first } else { value };
        let neighbours =
            lines[lines.partition_point(|&line| line < value).saturating_sub(1)..].iter().take(2);
        let nearest = neighbours.copied().min_by_key(|&line| apart(line, value));
        nearest.filter(|&line| apart(line, value) <= *tolerance).unwrap_or(first)
    };
    values.iter().map(goal).collect()
}
