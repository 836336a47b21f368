//! A thinned escape graph around a tree.
//!
//! The escape graph can have n² vertices, because its lines run until an obstacle stops them. A short tree
//! seldom follows one far, so here each line ends a few neighbours away from its pin or corner. The tree's
//! own wires are lines too, so the graph always connects the pins.

use hanan_model::{Direction, Length, Net, Obstacle, Point, Wire};

use super::field::{Field, sides};
use super::index::Index;
use super::mesh::Mesh;
use crate::draw;

/// A line from a pin reaches past about this many pins, and one from a corner past as many key points.
const PIN_NEIGHBOURS: usize = 9;
const CORNER_NEIGHBOURS: usize = 9;
/// A graph is too large only if it is past both of these.
const MAX_VERTICES: usize = 2_000_000;
const MAX_VERTICES_PER_LINE: usize = 64;

pub(super) struct Rays<'a> {
    field: &'a Field,
    pins: Index,
    /// The legal parts of the obstacles' sides.
    outlines: Vec<Wire>,
    /// Each corner, with its usual reach.
    corners: Vec<(Point, Length)>,
}

impl<'a> Rays<'a> {
    pub fn new(net: &Net, field: &'a Field, pins: &[Point]) -> Self {
        let outlines: Vec<Wire> =
            net.obstacles().iter().flat_map(sides).flat_map(|side| field.free_parts(side)).collect();
        let corners: Vec<Point> = net.obstacles().iter().flat_map(Obstacle::corners).collect();
        let keys = Index::of_points(&[pins, &corners].concat());
        let corners =
            corners.into_iter().map(|at| (at, keys.radius_holding(at, CORNER_NEIGHBOURS))).collect();
        Self { field, pins: Index::of_points(pins), outlines, corners }
    }

    /// The merged lines. `stretch` may change the reach of each. `None` if they cross too often, as the sides of
    /// overlapping stripes do.
    pub fn around(
        &self,
        tree: &[Wire],
        pins: &[Point],
        mut stretch: impl FnMut(Length) -> Length,
    ) -> Option<Vec<Wire>> {
        let mut stops: Vec<(Point, Length)> = pins.iter().map(|&pin| (pin, 0)).collect();
        stops.extend(tree.iter().flat_map(|wire| [wire.a, wire.b].map(|end| (end, wire.length()))));
        stops.sort_unstable();
        let on_tree = stops.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let (at, longest_wire) = same[same.len() - 1];
            (at, self.pins.radius_holding(at, PIN_NEIGHBOURS).max(longest_wire))
        });
        let mut lines = [tree, &self.outlines].concat();
        for (at, reach) in on_tree.chain(self.corners.iter().copied()) {
            lines.extend(Direction::BOTH.map(|direction| self.field.span(at, direction, stretch(reach))));
        }
        let lines = draw::merge(lines);
        let most = MAX_VERTICES.max(MAX_VERTICES_PER_LINE * lines.len());
        (!Mesh::would_exceed(&lines, most)).then_some(lines)
    }
}
