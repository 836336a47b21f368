//! The graph that a set of legal lines forms, in flat arrays: searches spend most of their time in it.

use std::collections::BTreeSet;

use hanan_model::{Direction, Length, Point, Wire};
use rustc_hash::FxHashMap;

use crate::draw;

/// Right, left, up or down, from 0. The opposite of a heading is `heading ^ 1`.
pub(super) type Heading = usize;
pub(super) const NO_VERTEX: u32 = u32::MAX;

/// An edge, seen from one end.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: u32,
    pub heading: u8,
}

/// It has a vertex at each pin and wherever two lines meet.
pub(super) struct Mesh {
    pub points: Vec<Point>,
    next: Vec<[u32; 4]>,
}

impl Mesh {
    /// The lines must be merged, and the pins sorted.
    pub fn new(lines: &[Wire], pins: &[Point]) -> Self {
        let drawing = draw::cut_at_contacts(lines, pins);
        let points: Vec<Point> = drawing.node_weights().copied().collect();
        let mut next = vec![[NO_VERTEX; 4]; points.len()];
        for edge in drawing.raw_edges() {
            let (a, b) = (edge.source().index(), edge.target().index());
            let heading = heading(points[a], points[b]);
            (next[a][heading], next[b][heading ^ 1]) = (b as u32, a as u32);
        }
        Self { points, next }
    }

    /// Whether merged lines meet at more than `limit` places. It stops counting there.
    pub fn would_exceed(lines: &[Wire], limit: usize) -> bool {
        // They meet most often if half run each way.
        if lines.len().pow(2) / 4 <= limit {
            return false;
        }
        let events = lines.iter().flat_map(|line| match line.direction() {
            Some(Direction::Horizontal) => vec![(line.a.x, 0, line), (line.b.x, 2, line)],
            _ => vec![(line.a.x, 1, line)],
        });
        let mut events: Vec<_> = events.collect();
        events.sort_unstable();
        let (mut rows, mut count) = (BTreeSet::new(), 0);
        events.into_iter().any(|(_, kind, line)| {
            match kind {
                0 => _ = rows.insert(line.a.y),
                1 => count += rows.range(line.a.y..=line.b.y).count(),
                _ => _ = rows.remove(&line.a.y),
            }
            count > limit
        })
    }

    /// The vertex at each of these places, or [`NO_VERTEX`].
    pub fn locate(&self, places: impl IntoIterator<Item = Point>) -> FxHashMap<Point, u32> {
        let mut found: FxHashMap<_, _> = places.into_iter().map(|place| (place, NO_VERTEX)).collect();
        for (vertex, point) in (0..).zip(&self.points) {
            found.get_mut(point).into_iter().for_each(|slot| *slot = vertex);
        }
        found
    }

    pub fn end(&self, step: Step) -> u32 {
        self.next[step.from as usize][usize::from(step.heading)]
    }

    /// The steps from `from`, each with its other end and its length.
    pub fn around(&self, from: u32) -> impl Iterator<Item = (Step, u32, Length)> {
        let (point, ends) = (self.points[from as usize], (0..).zip(self.next[from as usize]));
        ends.filter(|&(_, to)| to != NO_VERTEX)
            .map(move |(heading, to)| (Step { from, heading }, to, point.distance(self.points[to as usize])))
    }

    pub fn wire(&self, step: Step) -> Wire {
        Wire::new(self.points[step.from as usize], self.points[self.end(step) as usize])
    }
}

pub(super) fn heading(from: Point, to: Point) -> Heading {
    2 * usize::from(from.x == to.x) + usize::from(to < from)
}
