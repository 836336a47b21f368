//! Shortest paths in a graph of places.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Deadline, Length, Point};
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use super::clock::Clock;
use crate::SolveError;

/// The end of a shortest path from the nearest source.
#[derive(Clone, Copy)]
pub(crate) struct Nearest {
    pub distance: Length,
    pub source: NodeIndex,
    /// `None` at the source.
    pub last_edge: Option<EdgeIndex>,
}

/// Dijkstra's algorithm from all the sources at once. `None` for a vertex that none can reach.
pub(crate) fn nearest_sources(
    graph: &UnGraph<Point, Length>,
    sources: &[NodeIndex],
    deadline: &Deadline,
) -> Result<Vec<Option<Nearest>>, SolveError> {
    let clock = Clock::new(graph.node_count(), deadline);
    clock.check()?;
    // Walking petgraph's linked lists would miss the cache at each edge of a large graph.
    let mut ends = vec![0; graph.node_count() + 1];
    graph
        .edge_references()
        .flat_map(|edge| [edge.source(), edge.target()])
        .for_each(|node| ends[node.index()] += 1);
    (1..ends.len()).for_each(|node| ends[node] += ends[node - 1]);
    let (mut arcs, mut starts) =
        (vec![(0, NodeIndex::end(), EdgeIndex::end()); 2 * graph.edge_count()], ends);
    for edge in graph.edge_references() {
        clock.tick(edge.id().index())?;
        for [from, to] in [[edge.source(), edge.target()], [edge.target(), edge.source()]] {
            starts[from.index()] -= 1;
            arcs[starts[from.index()]] = (*edge.weight(), to, edge.id());
        }
    }
    // One integer compares without a branch.
    let entry = |distance: Length, node: NodeIndex| Reverse((distance as u128) << 32 | node.index() as u128);
    let mut nearest = vec![None; graph.node_count()];
    let mut queue = BinaryHeap::new();
    for &source in sources {
        nearest[source.index()] = Some(Nearest { distance: 0, source, last_edge: None });
        queue.push(entry(0, source));
    }
    while let Some(Reverse(popped)) = queue.pop() {
        let (distance, node) = ((popped >> 32) as Length, popped as u32 as usize);
        clock.tick(node)?;
        let Some(Nearest { source, .. }) = nearest[node].filter(|n| n.distance == distance) else { continue };
        for &(length, next, edge) in &arcs[starts[node]..starts[node + 1]] {
            let (distance, known) = (distance + length, &mut nearest[next.index()]);
            if known.is_none_or(|known| distance < known.distance) {
                *known = Some(Nearest { distance, source, last_edge: Some(edge) });
                queue.push(entry(distance, next));
            }
        }
    }
    Ok(nearest)
}
