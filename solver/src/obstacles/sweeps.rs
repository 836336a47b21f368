//! The spanning graph of Shen, Chu and Li, section 4: each pin and corner is linked to the nearest visible
//! point in each of its search regions. A pin has four quadrants. A corner has the quadrant that faces
//! away from its obstacle, and the strips in front of its two sides. O(n log n), with O(n) edges.
//!
//! The paper cuts polygons into rectangles, which opens seams; we sweep their outlines as they are. Its
//! obstacles never overlap and ours may, so a link along a side or across a strip can be illegal.

use std::collections::BTreeMap;

use hanan_model::{Coord, Deadline, Direction, Obstacle, Point, Wire};
use petgraph::graph::NodeIndex;

use super::clock::Clock;
use super::field::{Field, sides};
use super::path_graph::Graph;
use crate::SolveError;
use crate::draw::l_shape;

/// A point gives up on a quadrant after this many hidden neighbours. That bounds the work.
const MAX_HIDDEN: u8 = 4;
/// Only this many of the nearest points stay active behind a side that wires may cross, for the same reason.
const MAX_SEEN_THROUGH: usize = 32;
const QUADRANTS: [Point; 4] = [Point::new(1, 1), Point::new(-1, -1), Point::new(-1, 1), Point::new(1, -1)];

/// A side of an obstacle, with the obstacle on its left.
struct Side {
    ends: [NodeIndex; 2],
    /// Whether it stops the wires that would cross it.
    is_opaque: bool,
}

/// Upright bands of about this width. Numbering the points by band and then upwards keeps neighbours near each
/// other in memory, whichever way a sweep runs.
#[derive(Clone, Copy)]
struct Bands(Coord);

impl Bands {
    fn key(self, point: Point) -> (Coord, Coord, Coord) {
        (point.x >> self.0.ilog2(), point.y, point.x)
    }
}

struct Builder<'a> {
    field: &'a Field,
    bands: Bands,
    points: Vec<Point>,
    /// The vertices in order along each direction, with their coordinates.
    orders: [Vec<(Coord, NodeIndex)>; 2],
    graph: Graph,
}

/// The graph on the pins and the corners of `obstacles`, the vertex of each pin, and how many of the first
/// edges are not known to be legal.
pub(super) fn build(
    field: &Field,
    pins: &[Point],
    mut obstacles: Vec<&Obstacle>,
    deadline: &Deadline,
) -> Result<(Graph, Vec<NodeIndex>, usize), SolveError> {
    let bands = ((pins.len() + obstacles.len()).isqrt() / 4 + 1) as Coord;
    let bands = Bands((field.extent.max.x - field.extent.min.x) / bands + 1);
    obstacles.sort_by_cached_key(|obstacle| bands.key(obstacle.bounds().min));
    let mut points: Vec<Point> = obstacles.iter().flat_map(|obstacle| obstacle.corners()).collect();
    points.extend(pins);
    let clock = Clock::for_keys(points.len(), deadline);
    clock.check()?;
    points.sort_unstable_by_key(|&point| bands.key(point));
    points.dedup();
    let mut graph = Graph::with_capacity(points.len(), 4 * points.len());
    points.iter().for_each(|&point| _ = graph.add_node(point));
    let orders = Direction::BOTH
        .map(|direction| sorted_by(graph.node_indices(), |node| direction.orient(graph[node]).x));
    let mut builder = Builder { field, bands, points, orders, graph };
    let pins: Vec<_> = pins.iter().map(|&pin| builder.vertex(pin)).collect();
    let mut seekers = QUADRANTS.map(|_| pins.clone());
    let outlines: Vec<Side> = obstacles.iter().flat_map(|o| builder.outline(o, &mut seekers)).collect();
    for direction in Direction::BOTH {
        for sign in [1, -1] {
            clock.check()?;
            builder.sweep_strips(&outlines, direction, sign);
        }
    }
    let doubtful = builder.graph.edge_count();
    for (quadrant, seekers) in QUADRANTS.into_iter().zip(seekers) {
        clock.check()?;
        builder.sweep_quadrant(quadrant, seekers);
    }
    Ok((builder.graph, pins, doubtful))
}

/// The legal ones of the two L shapes from `a` to `b`.
pub(super) fn legal_shapes(field: &Field, a: Point, b: Point) -> impl Iterator<Item = [Wire; 2]> {
    [l_shape(a, b), l_shape(b, a)].into_iter().filter(|legs| legs.iter().all(|&leg| field.allows(leg)))
}

impl Builder<'_> {
    fn vertex(&self, point: Point) -> NodeIndex {
        NodeIndex::new(self.points.partition_point(|&other| self.bands.key(other) < self.bands.key(point)))
    }

    fn link(&mut self, a: NodeIndex, b: NodeIndex) {
        self.graph.add_edge(a, b, self.points[a.index()].distance(self.points[b.index()]));
    }

    /// Links the corners along the outline, and enters each as a seeker in its outer quadrant.
    fn outline(&mut self, obstacle: &Obstacle, seekers: &mut [Vec<NodeIndex>; 4]) -> Vec<Side> {
        let mut outline: Vec<Wire> = sides(obstacle).filter(|side| side.a != side.b).collect();
        let area: i128 = outline.iter().map(|s| i128::from(s.a.x) * i128::from(s.b.y - s.a.y)).sum();
        if area < 0 {
            outline = outline.iter().rev().map(|side| Wire::new(side.b, side.a)).collect();
        }
        let corners: Vec<_> = outline.iter().map(|side| self.vertex(side.a)).collect();
        let outward = |side: Wire| Point::new((side.b.y - side.a.y).signum(), (side.a.x - side.b.x).signum());
        let to_side = |(index, &side): (usize, &Wire)| {
            let next = (index + 1) % outline.len();
            let (first, second) = (outward(side), outward(outline[next]));
            let away = Point::new(first.x + second.x, first.y + second.y);
            if let Some(quadrant) = QUADRANTS.iter().position(|&quadrant| quadrant == away) {
                seekers[quadrant].push(corners[next]);
            }
            self.link(corners[index], corners[next]);
            let across = if first.y == 0 { Direction::Horizontal } else { Direction::Vertical };
            Side {
                ends: [corners[index], corners[next]],
                is_opaque: area != 0 && obstacle.blocks.stops(across),
            }
        };
        outline.iter().enumerate().map(to_side).collect()
    }

    /// Passes one and two. The sweep moves in `direction`, forwards or backwards by `sign`, and meets the
    /// sides that face it. A point stays active until an opaque side hides it.
    fn sweep_strips(&mut self, outlines: &[Side], direction: Direction, sign: Coord) {
        // A rotation, so that the sides that face the sweep run downwards.
        let y_sign = if direction == Direction::Horizontal { sign } else { -sign };
        let turned = self.turned(|point| scaled(direction.orient(point), Point::new(sign, y_sign)));
        let mut facing: Vec<_> =
            outlines.iter().filter(|s| turned[s.ends[0].index()].y > turned[s.ends[1].index()].y).collect();
        facing.sort_by_cached_key(|side| turned[side.ends[0].index()].x);
        let (order, graph) = (in_order(&self.orders[direction as usize], sign), &mut self.graph);
        let mut arrivals = order.peekable();
        let (mut active, mut strip) = (BTreeMap::new(), Vec::new());
        for side in facing {
            let [top, bottom] = side.ends.map(|end| turned[end.index()]);
            // Of two points in a row, the later one is nearer to all that follows.
            while let Some((_, node)) = arrivals.next_if(|&(x, _)| x <= top.x) {
                active.insert(turned[node.index()].y, node);
            }
            strip.clear();
            strip.extend(active.range(bottom.y + 1..top.y).map(|(_, &node)| (turned[node.index()], node)));
            for (corner, place) in side.ends.into_iter().zip([top, bottom]) {
                if let Some(&(point, nearest)) = strip.iter().min_by_key(|(point, _)| point.distance(place)) {
                    graph.add_edge(corner, nearest, point.distance(place));
                }
            }
            strip.sort_unstable();
            let hidden = strip.len().saturating_sub(if side.is_opaque { 0 } else { MAX_SEEN_THROUGH });
            strip[..hidden].iter().for_each(|(point, _)| _ = active.remove(&point.y));
        }
    }

    /// Passes three and four. Points arrive by x + y, so the first to arrive in a quadrant is the nearest.
    fn sweep_quadrant(&mut self, quadrant: Point, mut seekers: Vec<NodeIndex>) {
        let turned = self.turned(|point| scaled(point, quadrant));
        seekers.sort_unstable();
        seekers.dedup();
        let by_x = sorted_by(seekers, |node| turned[node.index()].x);
        let mut slot_of = vec![None; turned.len()];
        by_x.iter().enumerate().for_each(|(slot, (_, node))| slot_of[node.index()] = Some(slot));
        // For each point, the number of seekers that are not to its right.
        let (mut past, mut count) = (vec![0; turned.len()], 0);
        for (x, node) in in_order(&self.orders[Direction::Horizontal as usize], quadrant.x) {
            count += by_x[count..].iter().take_while(|&&(other, _)| other <= x).count();
            past[node.index()] = count;
        }
        let (mut waiting, mut hidden, mut again) = (Lowest::new(by_x.len()), vec![0; by_x.len()], Vec::new());
        for (_, node) in sorted_by(self.graph.node_indices(), |n| turned[n.index()].x + turned[n.index()].y) {
            let point = turned[node.index()];
            while let Some((y, slot)) = waiting.last_within(past[node.index()], point.y) {
                waiting.set(slot, Lowest::EMPTY);
                let seeker = by_x[slot].1;
                if legal_shapes(self.field, self.graph[seeker], self.graph[node]).next().is_some() {
                    self.link(seeker, node);
                } else {
                    hidden[slot] += 1;
                    again.extend((hidden[slot] < MAX_HIDDEN).then_some((slot, y)));
                }
            }
            again.extend(slot_of[node.index()].map(|slot| (slot, point.y)));
            again.drain(..).for_each(|(slot, y)| waiting.set(slot, y));
        }
    }

    fn turned(&self, turn: impl Fn(Point) -> Point) -> Vec<Point> {
        self.points.iter().copied().map(turn).collect()
    }
}

fn scaled(point: Point, signs: Point) -> Point {
    Point::new(point.x * signs.x, point.y * signs.y)
}

/// Forwards or backwards by `sign`, with rising coordinates.
fn in_order(order: &[(Coord, NodeIndex)], sign: Coord) -> impl Iterator<Item = (Coord, NodeIndex)> {
    let places = (0..order.len()).map(move |place| if sign > 0 { place } else { order.len() - 1 - place });
    places.map(move |place| (sign * order[place].0, order[place].1))
}

fn sorted_by<T: Copy + Ord>(items: impl IntoIterator<Item = T>, key: impl Fn(T) -> Coord) -> Vec<(Coord, T)> {
    let mut keyed: Vec<_> = items.into_iter().map(|item| (key(item), item)).collect();
    keyed.sort_unstable();
    keyed
}

/// A row of slots that finds one with a low enough key, in O(log n): a tournament tree.
struct Lowest(Vec<Coord>);

impl Lowest {
    const EMPTY: Coord = Coord::MAX;

    fn new(slots: usize) -> Self {
        Self(vec![Self::EMPTY; 2 * slots.next_power_of_two()])
    }

    fn set(&mut self, slot: usize, mut key: Coord) {
        let mut node = self.0.len() / 2 + slot;
        while node > 0 && self.0[node] != key {
            self.0[node] = key;
            key = key.min(self.0[node ^ 1]);
            node /= 2;
        }
    }

    /// The last slot before `end` whose key is at most `limit`, and that key.
    fn last_within(&self, end: usize, limit: Coord) -> Option<(Coord, usize)> {
        let slots = self.0.len() / 2;
        let mut node = slots + end.checked_sub(1)?;
        while self.0[node] > limit {
            // On to the largest subtree that ends where this one starts.
            if node.is_power_of_two() {
                return None;
            }
            node = (node >> node.trailing_zeros()) - 1;
        }
        while node < slots {
            node = 2 * node + usize::from(self.0[2 * node + 1] <= limit);
        }
        Some((self.0[node], node - slots))
    }
}
