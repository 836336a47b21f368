//! A Steiner tree in a graph, from the minimum spanning tree of the pins' distances: steps 1 to 5 of
//! Shen, Chu and Li, which are the heuristic of Kou, Markowsky and Berman (Acta Informatica 15, 1981).
//!
//! The paper finds the distance between every two pins. One search from all pins at once gives the same
//! spanning tree (Mehlhorn, Information Processing Letters 27, 1988), in O(m log m) for m edges.

use hanan_model::{Deadline, Length, Net, Wire};
use petgraph::graph::{Edge, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::clock::Clock;
use super::field::Field;
use super::nearest::nearest_sources;
use super::path_graph::{Graph, PathGraph};
use crate::SolveError;
use crate::draw::{self, Keep};

/// The ends of an edge of a tree.
pub(super) type Link = [NodeIndex; 2];

/// A tree over `pins`, or `NoTree` if the graph does not connect them.
pub(super) fn tree(graph: &Graph, pins: &[NodeIndex], deadline: &Deadline) -> Result<Vec<Link>, SolveError> {
    let is_used = on_spanning_paths(graph, pins, deadline)?;
    let mut edges: Vec<_> =
        graph.raw_edges().iter().filter(|edge| ends(edge).iter().all(|end| is_used[end.index()])).collect();
    edges.sort_by_key(|edge| edge.weight);
    let mut pieces = UnionFind::new(graph.node_count());
    let links = edges.into_iter().map(ends).filter(|&[a, b]| pieces.union(a, b)).collect();
    Ok(without_loose_ends(links, pins, graph.node_count()))
}

/// A tree in a graph of straight wires.
pub(super) fn wires(
    PathGraph { graph, pins }: &PathGraph,
    deadline: &Deadline,
) -> Result<Vec<Wire>, SolveError> {
    Ok(tree(graph, pins, deadline)?.into_iter().map(|[a, b]| Wire::new(graph[a], graph[b])).collect())
}

/// A clean tree at most twice as long as the optimum. `NoTree` means that there is none.
pub(super) fn by_shortest_paths(
    net: &Net,
    field: &Field,
    deadline: &Deadline,
) -> Result<Vec<Wire>, SolveError> {
    let wires = wires(&PathGraph::in_field(net, field, deadline)?, deadline)?;
    Ok(draw::clean(net, wires, Keep::Length))
}

fn ends(edge: &Edge<Length>) -> Link {
    [edge.source(), edge.target()]
}

/// Marks the vertices on the shortest paths that make up the pins' minimum spanning tree.
fn on_spanning_paths(
    graph: &Graph,
    pins: &[NodeIndex],
    deadline: &Deadline,
) -> Result<Vec<bool>, SolveError> {
    let nearest = nearest_sources(graph, pins, deadline)?;
    let bridge = |edge: &Edge<Length>| {
        let (a, b) = (nearest[edge.source().index()]?, nearest[edge.target().index()]?);
        (a.source != b.source)
            .then(|| (a.distance + edge.weight + b.distance, [a.source, b.source], ends(edge)))
    };
    let mut bridges: Vec<_> = graph.raw_edges().iter().filter_map(bridge).collect();
    bridges.sort_unstable();
    Clock::new(graph.node_count(), deadline).check()?;
    let mut pieces = UnionFind::new(graph.node_count());
    let mut is_used = vec![false; graph.node_count()];
    for (_, _, link) in bridges.into_iter().filter(|&(_, [a, b], _)| pieces.union(a, b)) {
        for mut node in link {
            while !std::mem::replace(&mut is_used[node.index()], true) {
                let Some(edge) = nearest[node.index()].and_then(|found| found.last_edge) else { break };
                let [a, b] = ends(&graph.raw_edges()[edge.index()]);
                node = if a == node { b } else { a };
            }
        }
    }
    pins.iter().all(|&pin| pieces.equiv(pin, pins[0])).then_some(is_used).ok_or(SolveError::NoTree)
}

fn without_loose_ends(mut links: Vec<Link>, pins: &[NodeIndex], vertices: usize) -> Vec<Link> {
    // Each vertex's degree, and the exclusive or of its neighbours: a leaf's is its one neighbour.
    let mut around = vec![(0, 0); vertices];
    for (node, other) in links.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        let (degree, neighbours) = &mut around[node.index()];
        (*degree, *neighbours) = (*degree + 1, *neighbours ^ other.index());
    }
    pins.iter().for_each(|pin| around[pin.index()].0 += 2);
    for mut node in 0..vertices {
        while let (1, other) = around[node] {
            around[node].0 = 0;
            around[other] = (around[other].0 - 1, around[other].1 ^ node);
            node = other;
        }
    }
    links.retain(|link| link.iter().all(|end| around[end.index()].0 > 0));
    links
}
