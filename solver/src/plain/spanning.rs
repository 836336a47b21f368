//! Rectilinear minimum spanning trees in O(n log n), by Kruskal's and by Prim's algorithm.
//!
//! Some minimum spanning tree joins each point only to its nearest neighbour in each octant. Four
//! sweeps find those neighbours (Zhou, Shenoy and Nicholls, Information Processing Letters 81, 2002),
//! and both algorithms then run on that graph of at most 4n edges.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use hanan_model::{Coord, Length, Net, Point, Wire};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_plain;

/// Kruskal's spanning tree of a plain net, drawn. Wires that overlap are merged, so it may be shorter
/// than [`spanning_length`]. O(n log n).
pub fn kruskal(net: &Net) -> Result<Vec<Wire>, SolveError> {
    require_plain(net)?;
    let pins = net.distinct_pins();
    Ok(draw::links(net, minimum_tree(&pins).into_iter().map(|edge| edge.map(|end| pins[end])), Keep::Length))
}

/// Prim's spanning tree of a plain net, grown from the source and drawn like [`kruskal`]'s. O(n log n).
pub fn prim(net: &Net) -> Result<Vec<Wire>, SolveError> {
    require_plain(net)?;
    let pins = net.distinct_pins();
    let graph = octant_graph(&pins);
    let source = NodeIndex::new(pins.partition_point(|&pin| pin < net.source_point()));
    let mut is_joined = vec![false; pins.len()];
    let mut queue = BinaryHeap::from([Reverse((0, source, source))]);
    let mut links = Vec::with_capacity(pins.len());
    while let Some(Reverse((_, node, parent))) = queue.pop() {
        if !std::mem::replace(&mut is_joined[node.index()], true) {
            links.push([graph[parent], graph[node]]);
            let outward = graph.edges(node).filter(|edge| !is_joined[edge.target().index()]);
            queue.extend(outward.map(|edge| Reverse((*edge.weight(), edge.target(), node))));
        }
    }
    Ok(draw::links(net, links, Keep::Length))
}

/// The length of the pins' rectilinear minimum spanning tree. Obstacles and limits play no part.
pub fn spanning_length(net: &Net) -> Length {
    let pins = net.distinct_pins();
    minimum_tree(&pins).into_iter().map(|[a, b]| pins[a].distance(pins[b])).sum()
}

/// The edges of a minimum spanning tree, as indices into `points`, from the shortest to the longest.
pub(crate) fn minimum_tree(points: &[Point]) -> Vec<[usize; 2]> {
    let mut edges = Vec::with_capacity(4 * points.len());
    octant_neighbours(points, |a, b| edges.push((points[a].distance(points[b]), a as u32, b as u32)));
    edges.sort_unstable();
    let mut pieces = UnionFind::new(points.len());
    edges
        .into_iter()
        .filter(|&(_, a, b)| pieces.union(a, b))
        .map(|(_, a, b)| [a as usize, b as usize])
        .collect()
}

/// A graph on `points`, in their order, that holds a minimum spanning tree.
pub(crate) fn octant_graph(points: &[Point]) -> UnGraph<Point, Length> {
    let mut graph = UnGraph::with_capacity(points.len(), 4 * points.len());
    for &point in points {
        graph.add_node(point);
    }
    octant_neighbours(points, |a, b| {
        graph.add_edge(NodeIndex::new(a), NodeIndex::new(b), points[a].distance(points[b]));
    });
    graph
}

/// Links each point to its nearest neighbour in each of four octants, which cover a half-plane.
fn octant_neighbours(points: &[Point], mut link: impl FnMut(usize, usize)) {
    let turns: [fn(Point) -> Point; 4] =
        [|p| p, Point::transposed, |p| Point::new(-p.y, p.x), |p| Point::new(p.x, -p.y)];
    for turn in turns {
        let mut order: Vec<(Point, usize)> = points.iter().map(|&point| turn(point)).zip(0..).collect();
        order.sort_unstable_by_key(|&(point, index)| (point.x + point.y, point.y, index));
        // The points that still lack a neighbour with 0 ≤ dy ≤ dx, by y, with their x − y.
        let mut waiting: BTreeMap<Coord, (Coord, usize)> = BTreeMap::new();
        for (point, index) in order {
            while let Some((&y, &(diagonal, other))) = waiting.range(..=point.y).next_back() {
                if diagonal > point.x - point.y {
                    break;
                }
                link(other, index);
                waiting.remove(&y);
            }
            waiting.insert(point.y, (point.x - point.y, index));
        }
    }
}
