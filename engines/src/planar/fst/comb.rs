//! Hwang's shape of a full Steiner tree (SIAM J. Applied Math. 30, 1976).
//!
//! A spine runs from the first pin to the last, and the pins between hang from it on legs, to each side
//! in turn. The spine starts level with the first pin and ends level with the last, so it has at most
//! one jog. Moving the jog past two legs keeps the length, since one leg gains what the other loses.

use hanan_model::{Direction, Length, Point, Wire};

use crate::hypergraph::Hypergraph;

/// A pin, seen so that the spine runs along x.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub at: Point,
    pub pin: u32,
    /// Its place in the spanning tree's line.
    pub place: u32,
}

pub(super) struct Combs {
    /// Each comb's pins in order along the spine, and its length. Two pins make a plain link.
    pub graph: Hypergraph,
    /// The direction of each spine, and the number of legs after which it jogs.
    spines: Vec<(Direction, usize)>,
}

impl Combs {
    pub fn new(pins: usize) -> Self {
        Self { graph: Hypergraph::new(pins), spines: Vec::with_capacity(4 * pins) }
    }

    pub fn push(
        &mut self,
        pins: impl IntoIterator<Item = u32>,
        direction: Direction,
        jog: usize,
        length: Length,
    ) {
        self.graph.push(pins, length);
        self.spines.push((direction, jog));
    }

    pub fn wires(&self, combs: &[u32], pins: &[Point]) -> Vec<Wire> {
        let mut wires = Vec::with_capacity(2 * pins.len());
        for &comb in combs {
            let (ends, (direction, jog)) = (&self.graph.edges[comb as usize], self.spines[comb as usize]);
            let (point, last) = (|index: usize| direction.orient(pins[ends[index] as usize]), ends.len() - 1);
            let mut draw =
                |a, b| wires.extend((a != b).then(|| Wire::new(direction.orient(a), direction.orient(b))));
            let bends = [0, last].map(|end| Point::new(point(jog + 1).x, point(end).y));
            draw(point(0), bends[0]);
            draw(bends[0], bends[1]);
            draw(bends[1], point(last));
            (1..last).for_each(|leg| draw(foot(point, last, jog, leg), point(leg)));
        }
        wires
    }
}

/// Where the pin with this number meets a spine that runs along x, from `point(0)` to `point(last)`.
#[inline(always)]
pub(super) fn foot(point: impl Fn(usize) -> Point, last: usize, jog: usize, pin: usize) -> Point {
    Point::new(point(pin).x, point(if pin <= jog { 0 } else { last }).y)
}
