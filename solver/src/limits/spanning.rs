//! Spanning trees grown from the source, by edges that keep the limits.
//!
//! `pomspt` is Prim's algorithm over those edges (Lim, Cheng and Wu, "Performance Oriented Rectilinear
//! Steiner Trees", figure 3). Prim–Dijkstra adds α times the parent's path to each edge's cost (Alpert,
//! Hu, Huang, Kahng and Karger, IEEE Trans. CAD 14, 1995), and its edges then share wire through Steiner
//! points. That paper knows no limits; here an edge that would break one is passed over. The edge from
//! the source never does, so neither method can fail.

use hanan_model::{Deadline, Decimal, Length, Net, Point, Wire};

use super::binary::Binary;
use super::rooted::{Rooted, SOURCE, Terminals};
use crate::SolveError;
use crate::draw::{self, Keep};

/// Past this, the quadratic time is many seconds.
const MAX_PINS: usize = 50_000;
/// α is read to this many places.
const PLACES: u32 = 6;
const ONE: i128 = 10_i128.pow(PLACES);

/// The performance-oriented spanning tree of a net of up to 50,000 pins with no obstacles, drawn. O(n²).
/// At the deadline, each sink that is left takes its best edge so far.
pub fn pomspt(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    Ok(grow(&few_enough(net)?, Decimal::default(), deadline).draw(net))
}

/// The Prim–Dijkstra tree of a net of up to 50,000 pins with no obstacles. An `alpha` of 0 gives the
/// least wire, and 1 the shortest paths; it is held to that range. O(n²), and it ends early as
/// [`pomspt`] does.
pub fn prim_dijkstra(net: &Net, alpha: Decimal, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    let terminals = few_enough(net)?;
    let tree = Binary::sharing_wire(&terminals, &grow(&terminals, alpha, deadline)).rooted();
    Ok(draw::links(net, tree.links(), Keep::Paths))
}

fn few_enough(net: &Net) -> Result<Terminals, SolveError> {
    let terminals = Terminals::in_the_open(net)?;
    if terminals.count() > MAX_PINS { Err(SolveError::TooLarge) } else { Ok(terminals) }
}

pub(super) fn grow(terminals: &Terminals, alpha: Decimal, deadline: &Deadline) -> Rooted {
    let mut tree = Rooted::star(&terminals.points);
    span(Waiting::at_the_source(terminals), alpha, deadline, |sink| tree.parents[sink.node] = sink.parent);
    tree
}

/// A sink that is not yet in the tree, with its cheapest edge to the tree so far.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub node: usize,
    pub point: Point,
    pub limit: Length,
    pub parent: usize,
    pub edge: Length,
    /// From the source, by that edge.
    pub path: Length,
    cost: Length,
}

impl Waiting {
    pub fn at_the_source(terminals: &Terminals) -> Vec<Self> {
        let wait = |node: usize| {
            let (point, limit) = (terminals.points[node], terminals.limits[node]);
            let edge = terminals.points[SOURCE].distance(point);
            Self { node, point, limit, parent: SOURCE, edge, path: edge, cost: edge }
        };
        terminals.sinks().map(wait).collect()
    }

    /// Takes the edge from a new node of the tree if it is better. `toll` is added to its cost.
    pub fn consider(&mut self, parent: usize, point: Point, depth: Length, toll: Length) {
        let edge = point.distance(self.point);
        let (cost, path) = (toll + edge, depth + edge);
        if (cost, edge, path) < (self.cost, self.edge, self.path) && path <= self.limit {
            *self = Self { parent, edge, path, cost, ..*self };
        }
    }
}

/// Joins the sinks one by one, the cheapest first.
pub(super) fn span(
    mut waiting: Vec<Waiting>,
    alpha: Decimal,
    deadline: &Deadline,
    mut join: impl FnMut(&Waiting),
) {
    let alpha = alpha.floor(PLACES).clamp(0, ONE);
    while let Some(cheapest) = (0..waiting.len()).min_by_key(|&index| waiting[index].cost) {
        if waiting.len().is_multiple_of(1024) && deadline.has_passed() {
            return waiting.iter().for_each(join);
        }
        let newest = waiting.swap_remove(cheapest);
        join(&newest);
        let toll = (i128::from(newest.path) * alpha / ONE) as Length;
        waiting.iter_mut().for_each(|sink| sink.consider(newest.node, newest.point, newest.path, toll));
    }
}
