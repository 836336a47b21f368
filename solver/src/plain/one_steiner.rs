//! Iterated 1-Steiner, batched (Kahng and Robins, IEEE Trans. CAD 11, 1992).
//!
//! Each round finds how much each Hanan point would shorten the spanning tree, and adds them from the
//! best down, skipping any whose gain an earlier one has lessened. Points left with under three edges
//! are dropped. A new point needs only its nearest neighbour in each of four diagonal quadrants, and
//! saves the longest tree edges between those neighbours.

use hanan_model::{Coord, Deadline, Length, Net, Point, Wire};
use petgraph::unionfind::UnionFind;

use super::spanning::minimum_tree;
use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_plain;

/// A round takes cubic time, and quadratic memory.
const MAX_PINS: usize = 2000;

/// A Steiner tree of a plain net of up to 2,000 pins, no longer than its spanning tree. At the deadline
/// it gives the tree that it has.
pub fn one_steiner(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    require_plain(net)?;
    let pins = net.distinct_pins();
    if pins.len() > MAX_PINS {
        return Err(SolveError::TooLarge);
    }
    Ok(draw::links(net, steiner_links(pins, deadline), Keep::Length))
}

/// The edges of the tree over `pins`, which are distinct.
fn steiner_links(pins: Vec<Point>, deadline: &Deadline) -> Vec<[Point; 2]> {
    let lines = |coord: fn(&Point) -> Coord| {
        Vec::from_iter(std::collections::BTreeSet::from_iter(pins.iter().map(coord)))
    };
    let (xs, ys, pin_count) = (lines(|pin| pin.x), lines(|pin| pin.y), pins.len());
    let mut tree = SpanningTree::over(pins);
    loop {
        let candidates = tree.candidates(&xs, &ys, deadline);
        if candidates.is_empty() {
            return tree.edges.iter().map(|&(_, a, b)| [tree.points[a], tree.points[b]]).collect();
        }
        for (gain, point) in candidates.into_iter().take_while(|_| !deadline.has_passed()) {
            tree.add_if_it_gains(point, gain);
        }
        tree = tree.without_idle_points(pin_count);
    }
}

struct SpanningTree {
    points: Vec<Point>,
    /// Length and ends, sorted.
    edges: Vec<(Length, usize, usize)>,
}

impl SpanningTree {
    fn over(points: Vec<Point>) -> Self {
        let edges =
            minimum_tree(&points).into_iter().map(|[a, b]| (points[a].distance(points[b]), a, b)).collect();
        Self { points, edges }
    }

    /// The Hanan points that shorten the tree, with their gains, best first.
    fn candidates(&self, xs: &[Coord], ys: &[Coord], deadline: &Deadline) -> Vec<(Length, Point)> {
        let longest_between = self.bottlenecks();
        // A neighbour farther than the longest edge is of no use.
        let reach = self.edges.last().map_or(0, |edge| edge.0);
        let mut candidates = Vec::new();
        for &x in xs.iter().take_while(|_| !deadline.has_passed()) {
            let mut strip: Vec<_> =
                self.points.iter().copied().zip(0..).filter(|(p, _)| (p.x - x).abs() <= reach).collect();
            strip.sort_unstable_by_key(|&(point, index)| (point.y, index));
            for &y in ys {
                let near = &strip[strip.partition_point(|(point, _)| point.y < y - reach)..];
                let near = near.iter().copied().take_while(|(point, _)| point.y <= y + reach);
                let gain = gain(quadrant_neighbours(Point::new(x, y), near), |a, b| longest_between[a][b]);
                candidates.extend((gain > 0).then_some((gain, Point::new(x, y))));
            }
        }
        candidates.sort_unstable_by(|a, b| b.cmp(a));
        candidates
    }

    /// The longest edge on the tree's path between each two points.
    fn bottlenecks(&self) -> Vec<Vec<Length>> {
        let mut longest = vec![vec![0; self.points.len()]; self.points.len()];
        let mut members: Vec<Vec<usize>> = (0..self.points.len()).map(|point| vec![point]).collect();
        let mut pieces = UnionFind::new(self.points.len());
        for &(length, a, b) in &self.edges {
            let [mut these, those] = [a, b].map(|end| std::mem::take(&mut members[pieces.find_mut(end)]));
            for (&u, &v) in these.iter().flat_map(|u| those.iter().map(move |v| (u, v))) {
                (longest[u][v], longest[v][u]) = (length, length);
            }
            pieces.union(a, b);
            these.extend(those);
            members[pieces.find_mut(a)] = these;
        }
        longest
    }

    fn add_if_it_gains(&mut self, point: Point, wanted: Length) {
        let new = self.points.len();
        let mut edges = self.edges.clone();
        for (length, neighbour) in
            quadrant_neighbours(point, self.points.iter().copied().zip(0..)).into_iter().flatten()
        {
            edges.insert(edges.partition_point(|edge| edge.0 < length), (length, neighbour, new));
        }
        let mut pieces = UnionFind::new(new + 1);
        edges.retain(|&(_, a, b)| pieces.union(a, b));
        let total = |edges: &[(Length, usize, usize)]| edges.iter().map(|edge| edge.0).sum::<Length>();
        if total(&self.edges) - total(&edges) >= wanted {
            self.points.push(point);
            self.edges = edges;
        }
    }

    fn without_idle_points(mut self, pin_count: usize) -> Self {
        loop {
            let mut degree = vec![0; self.points.len()];
            self.edges.iter().flat_map(|&(_, a, b)| [a, b]).for_each(|end| degree[end] += 1);
            let is_needed = |&point: &usize| point < pin_count || degree[point] >= 3;
            let needed: Vec<Point> =
                (0..self.points.len()).filter(is_needed).map(|point| self.points[point]).collect();
            if needed.len() == self.points.len() {
                return self;
            }
            self = Self::over(needed);
        }
    }
}

/// The distance and the index of the nearest point in each quadrant between the diagonals.
type Neighbours = [Option<(Length, usize)>; 4];

fn quadrant_neighbours(centre: Point, points: impl Iterator<Item = (Point, usize)>) -> Neighbours {
    let mut nearest: Neighbours = [None; 4];
    for (point, index) in points {
        let (dx, dy) = (point.x - centre.x, point.y - centre.y);
        let slot = &mut nearest[2 * usize::from(dx > dy) + usize::from(dx > -dy)];
        if slot.is_none_or(|(distance, _)| centre.distance(point) < distance) {
            *slot = Some((centre.distance(point), index));
        }
    }
    nearest
}

/// The most that is saved by joining three or four of the neighbours through the new point.
fn gain(neighbours: Neighbours, longest_between: impl Fn(usize, usize) -> Length) -> Length {
    const CHOICES: [&[usize]; 5] = [&[0, 1, 2], &[0, 1, 3], &[0, 2, 3], &[1, 2, 3], &[0, 1, 2, 3]];
    let saving = |quadrants: &[usize]| {
        let mut total = 0;
        for (count, &quadrant) in quadrants.iter().enumerate() {
            let (distance, point) = neighbours[quadrant]?;
            let earlier = quadrants[..count].iter().filter_map(|&other| neighbours[other]);
            // Bottlenecks are an ultrametric, so any order of joining drops the same edges.
            total += earlier.map(|(_, other)| longest_between(point, other)).min().unwrap_or(0) - distance;
        }
        Some(total)
    };
    CHOICES.into_iter().filter_map(saving).max().unwrap_or(0)
}
