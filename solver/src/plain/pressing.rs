//! Pressing (Ozdal, "Routing Topology Algorithms").
//!
//! A pin that is alone on a side of the bounding box is pushed in to the next pin's line, and leaves a
//! wire behind. Some optimal tree has that wire. What remains has two pins on every side; it is looked
//! up in the table, as on the slides, or goes to `flute` if it is too large for that.

use std::collections::BTreeSet;

use hanan_model::{Deadline, Direction, Net, Point, Wire};

use super::Heuristic;
use super::router::Router;
use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_plain;

/// A Steiner tree of a plain net: optimal if at most 9 points are left after pressing, and no longer than
/// the spanning tree. O(n log n).
pub fn pressing(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    require_plain(net)?;
    let (core, mut links) = press(net.distinct_pins());
    links.extend(Router::default().links(&core, Heuristic::flute(4), deadline));
    Ok(draw::links(net, links, Keep::Length))
}

/// The points that cannot be pressed further, and the wires left behind.
fn press(pins: Vec<Point>) -> (Vec<Point>, Vec<[Point; 2]>) {
    // The same points twice, each set turned so that its direction sorts first.
    let mut sorted =
        Direction::BOTH.map(|direction| BTreeSet::from_iter(pins.iter().map(|&pin| direction.orient(pin))));
    let mut links = Vec::new();
    while let Some(link) = Direction::BOTH.into_iter().find_map(|direction| {
        let points = &sorted[direction as usize];
        let link = push_in(points.iter()).or_else(|| push_in(points.iter().rev()))?;
        Some(link.map(|point| direction.orient(point)))
    }) {
        for (points, direction) in sorted.iter_mut().zip(Direction::BOTH) {
            points.remove(&direction.orient(link[0]));
            points.insert(direction.orient(link[1]));
        }
        links.push(link);
    }
    let [core, _] = sorted;
    (core.into_iter().collect(), links)
}

/// Where the outermost point is and where it goes, if it is alone on its line.
fn push_in<'a>(mut inward: impl Iterator<Item = &'a Point>) -> Option<[Point; 2]> {
    let (&outer, next) = (inward.next()?, inward.next()?);
    (outer.x != next.x).then_some([outer, Point::new(next.x, outer.y)])
}
