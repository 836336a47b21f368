//! Pressing (Ozdal, "Routing Topology Algorithms").
//!
//! A pin that is alone on a side of the bounding box is pushed in to the next pin's line, and leaves a
//! wire behind. Some optimal tree has that wire. What remains has two pins on every side; the slides
//! look it up in a table, and here it goes to 1-Steiner, or to the spanning tree if it is large.

use std::collections::BTreeSet;

use hanan_model::{Deadline, Direction, Net, Point, Wire};

use super::one_steiner::steiner_links;
use super::spanning::minimum_tree;
use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_plain;

/// Past this, 1-Steiner takes longer than a few milliseconds.
const MAX_STEINER_CORE: usize = 64;

/// A Steiner tree of a plain net: optimal to 4 pins, and no longer than the spanning tree. O(n log n).
pub fn pressing(net: &Net) -> Result<Vec<Wire>, SolveError> {
    require_plain(net)?;
    let (core, mut links) = press(net.distinct_pins());
    if core.len() <= MAX_STEINER_CORE {
        links.extend(steiner_links(core, &Deadline::never()));
    } else {
        links.extend(minimum_tree(&core).into_iter().map(|edge| edge.map(|end| core[end])));
    }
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
