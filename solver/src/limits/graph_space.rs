//! A graph among obstacles, as a space for the local search.

use std::cell::{Cell, OnceCell};

use hanan_model::{Deadline, Length, Point, Rect, Wire};
use petgraph::graph::NodeIndex;

use super::rooted::FREE;
use super::space::{Fork, Space};
use crate::SolveError;
use crate::obstacles::nearest::{Nearest, nearest_sources};
use crate::obstacles::path_graph::Graph;

/// Dijkstra's algorithm costs about this much for each vertex.
const WORK_PER_VERTEX: u64 = 16;

/// Finds the distances from a vertex when they are first needed, and keeps them.
pub(crate) struct GraphSpace<'a> {
    graph: &'a Graph,
    rows: Vec<OnceCell<Vec<Length>>>,
    work: Cell<u64>,
}

impl<'a> GraphSpace<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, rows: vec![OnceCell::new(); graph.node_count()], work: Cell::new(0) }
    }

    /// A shortest path, from `to` back to `from`.
    pub fn wires(&self, [from, mut to]: [NodeIndex; 2]) -> Vec<Wire> {
        let (row, graph, mut wires) = (self.row(from), self.graph, Vec::new());
        while let Some(next) = graph
            .neighbors(to)
            .find(|&next| row[next.index()] + graph[next].distance(graph[to]) == row[to.index()])
        {
            wires.push(Wire::new(graph[to], graph[next]));
            to = next;
        }
        wires
    }

    fn row(&self, from: NodeIndex) -> &[Length] {
        self.rows[from.index()].get_or_init(|| {
            self.spend(WORK_PER_VERTEX * self.rows.len() as u64);
            distances_from(self.graph, from, &Deadline::never()).expect("it has no deadline")
        })
    }

    fn spend(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }
}

/// A vertex that cannot be reached is farther than any limit.
pub(super) fn distances_from(
    graph: &Graph,
    from: NodeIndex,
    deadline: &Deadline,
) -> Result<Vec<Length>, SolveError> {
    let distance = |found: &Option<Nearest>| found.map_or(FREE + 1, |found| found.distance);
    Ok(nearest_sources(graph, &[from], deadline)?.iter().map(distance).collect())
}

impl Space for GraphSpace<'_> {
    type Site = NodeIndex;

    fn point(&self, site: NodeIndex) -> Point {
        self.graph[site]
    }

    fn distance(&self, from: NodeIndex, to: NodeIndex) -> Length {
        self.row(from)[to.index()]
    }

    fn place(&self, fork: &Fork<NodeIndex>) -> Option<(NodeIndex, Length)> {
        let [one, other] = fork.children;
        // The three edges are at least half of the way around their ends.
        let around =
            self.distance(one, fork.parent) + self.distance(other, fork.parent) + self.distance(one, other);
        let (floor, mut best, mut to_beat) = ((around + 1) / 2, None, fork.to_beat);
        if floor >= to_beat {
            return None;
        }
        self.spend(self.rows.len() as u64 / 4);
        let edges = self.row(fork.parent).iter().zip(self.row(one)).zip(self.row(other));
        for (vertex, ((up, a), b)) in edges.enumerate() {
            if up + a + b < to_beat && up + a <= fork.budgets[0] && up + b <= fork.budgets[1] {
                to_beat = up + a + b;
                best = Some((NodeIndex::new(vertex), to_beat));
                if to_beat == floor {
                    break;
                }
            }
        }
        best
    }

    /// An edge may go far around an obstacle, so its ends tell nothing.
    fn gap(&self, _: NodeIndex, _: Rect) -> Length {
        0
    }

    fn work(&self) -> u64 {
        self.work.get()
    }
}
