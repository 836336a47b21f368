//! What the heuristics share: the places to join, and a tree as each node's parent.

use hanan_model::{Length, MAX_LENGTH, Net, Point, Wire};

use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::{require_no_max_delay, require_no_obstacles};

/// The index of the source among terminals and nodes.
pub(super) const SOURCE: usize = 0;
/// The limit of a pin that has none.
pub(super) const FREE: Length = MAX_LENGTH;

/// The distinct pins, the source first, each with the tightest limit of the pins at its place.
#[derive(Clone)]
pub(super) struct Terminals {
    pub points: Vec<Point>,
    pub limits: Vec<Length>,
}

impl Terminals {
    pub fn of(net: &Net) -> Self {
        let source = net.source_point();
        let limited = |(pin, &point)| (point, net.limit(pin).unwrap_or(FREE));
        let mut sinks: Vec<_> =
            net.pins().iter().enumerate().map(limited).filter(|&(point, _)| point != source).collect();
        sinks.sort_unstable();
        sinks.dedup_by_key(|&mut (point, _)| point);
        let (points, limits) = std::iter::once((source, FREE)).chain(sinks).unzip();
        Self { points, limits }
    }

    /// For a method that knows no obstacles. Each sink can then be wired straight to the source.
    pub fn in_the_open(net: &Net) -> Result<Self, SolveError> {
        require_no_obstacles(net).and(require_no_max_delay(net))?;
        let terminals = Self::of(net);
        let is_in_reach =
            |sink| terminals.points[SOURCE].distance(terminals.points[sink]) <= terminals.limits[sink];
        if terminals.sinks().all(is_in_reach) { Ok(terminals) } else { Err(SolveError::NoTree) }
    }

    pub fn count(&self) -> usize {
        self.points.len()
    }

    pub fn sinks(&self) -> std::ops::Range<usize> {
        1..self.count()
    }

    pub fn without_limits(&self) -> Self {
        Self { points: self.points.clone(), limits: vec![FREE; self.count()] }
    }
}

/// A tree whose first nodes are the terminals. An edge stands for a shortest path. The source is its
/// own parent.
pub(crate) struct Rooted {
    pub points: Vec<Point>,
    pub parents: Vec<usize>,
}

impl Rooted {
    pub fn star(points: &[Point]) -> Self {
        Self { points: points.to_vec(), parents: vec![SOURCE; points.len()] }
    }

    /// Adds a Steiner point, and gives its index.
    pub fn push(&mut self, point: Point, parent: usize) -> usize {
        self.points.push(point);
        self.parents.push(parent);
        self.points.len() - 1
    }

    pub fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.points.len()];
        (1..self.points.len()).for_each(|node| children[self.parents[node]].push(node));
        children
    }

    /// Each edge, from the parent to the child.
    pub fn links(&self) -> impl Iterator<Item = [Point; 2]> {
        (1..self.points.len()).map(|node| [self.points[self.parents[node]], self.points[node]])
    }

    /// The drawing is no longer than the tree, and under limits no path in it is longer either.
    pub fn draw(&self, net: &Net) -> Vec<Wire> {
        draw::links(net, self.links(), if net.has_limits() { Keep::Paths } else { Keep::Length })
    }
}
