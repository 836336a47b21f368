//! The heuristic of Shen, Chu and Li, "Efficient Rectilinear Steiner Tree Construction with Rectilinear
//! Blockages" (ICCD 2005): a sparse graph on pins and corners, a Steiner tree in it, and an L for each edge.
//!
//! The paper sees only the blockages that meet the pins' bounding box, but a detour can leave the box and
//! hit another. We grow the box over the blockages that it meets, and clear each link against all of them.
//! Polygons are swept whole, since cutting them into rectangles would open seams.
//! Where overlapping obstacles leave the graph in pieces, the graph of shortest paths takes its place.

use hanan_model::{Deadline, Length, Net, Obstacle, Point, Rect, Wire};
use petgraph::graph::{EdgeIndex, NodeIndex};

use super::clock::Clock;
use super::field::Field;
use super::path_graph::Graph;
use super::steiner::{self, Link};
use super::sweeps;
use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_no_limits;

/// A box that still grows after this many rounds takes in all the obstacles.
const MAX_GROWTH_ROUNDS: usize = 4;

/// A tree among obstacles, in O(n log n) for n pins and corners. `NoTree` means that there is none.
pub fn spanning_graph(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    require_no_limits(net)?;
    let field = Field::new(net);
    match own_tree(net, &field, deadline) {
        Err(SolveError::NoTree) => steiner::by_shortest_paths(net, &field, deadline),
        tree => tree,
    }
}

/// The tree, or `NoTree` if the spanning graph does not connect the pins.
pub(super) fn own_tree(net: &Net, field: &Field, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    let (mut graph, pins, doubtful) = sweeps::build(field, net.pins(), obstacles_in_the_way(net), deadline)?;
    let is_legal = |a, b| sweeps::legal_shapes(field, a, b).next().is_some();
    let mut links = steiner::tree(&graph, &pins, deadline)?;
    // Few links are illegal, and few are used, so all are cleared only if the first tree has a bad one.
    if !links.iter().all(|&[a, b]| is_legal(graph[a], graph[b])) {
        let kept = |edge: EdgeIndex, &length| {
            let (a, b) = graph.edge_endpoints(edge)?;
            (edge.index() >= doubtful || is_legal(graph[a], graph[b])).then_some(length)
        };
        graph = graph.filter_map(|_, &point| Some(point), kept);
        links = steiner::tree(&graph, &pins, deadline)?;
    }
    Clock::for_keys(graph.node_count(), deadline).check()?;
    Ok(draw::clean(net, rectilinearize(field, &graph, &links), Keep::Length))
}

fn obstacles_in_the_way(net: &Net) -> Vec<&Obstacle> {
    let mut area = net.bounds();
    for _ in 0..MAX_GROWTH_ROUNDS {
        let met: Vec<_> = net.obstacles().iter().filter(|obstacle| obstacle.bounds().meets(area)).collect();
        let grown = met.iter().map(|obstacle| obstacle.bounds()).fold(area, Rect::union);
        if grown == area {
            return met;
        }
        area = grown;
    }
    net.obstacles().iter().collect()
}

/// Step 6. The paper does not say which L to take: each link takes the one that shares most wire with its
/// neighbours'. The second round lets the early links answer the later ones.
fn rectilinearize(field: &Field, graph: &Graph, links: &[Link]) -> Vec<Wire> {
    let mut links_at = vec![Vec::new(); graph.node_count()];
    for (index, link) in links.iter().enumerate() {
        link.iter().for_each(|end| links_at[end.index()].push(index));
    }
    let mut chosen: Vec<Option<[Wire; 2]>> = vec![None; links.len()];
    for (index, &[a, b]) in links.iter().enumerate().cycle().take(2 * links.len()) {
        chosen[index] = None;
        let shared_at = |end: NodeIndex, legs: &[Wire; 2]| {
            let others = links_at[end.index()].iter().filter_map(|&other| chosen[other]);
            others.map(|other| shared(graph[end], legs[0].b, other[0].b)).max().unwrap_or(0)
        };
        let shapes = sweeps::legal_shapes(field, graph[a], graph[b]);
        chosen[index] = shapes.max_by_key(|legs| shared_at(a, legs) + shared_at(b, legs));
    }
    chosen.into_iter().flatten().flatten().collect()
}

/// The wire common to the straight legs from `end` to two bends.
fn shared(end: Point, bend: Point, other: Point) -> Length {
    (end.distance(bend) + end.distance(other) - bend.distance(other)) / 2
}
