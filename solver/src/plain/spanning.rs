//! Rectilinear minimum spanning trees in O(n log n), by Kruskal's and by Prim's algorithm.
//!
//! Some minimum spanning tree joins each point only to its nearest neighbour in each octant. Four
//! sweeps find those neighbours (Zhou, Shenoy and Nicholls, Information Processing Letters 81, 2002),
//! and both algorithms then run on that graph of at most 4n edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Coord, Length, Net, Point, Wire};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use super::order::{RankSet, sorted_indices};
use super::wide::widely;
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
    minimum_tree_within(points, &Octants::of(points)).map(|edge| edge.map(|end| end as usize)).collect()
}

pub(super) fn minimum_tree_within(points: &[Point], octants: &Octants) -> impl Iterator<Item = [u32; 2]> {
    let edges: Vec<_> = octants.pairs().collect();
    let order = sorted_indices(edges.iter().map(|&[a, b]| points[a as usize].distance(points[b as usize])));
    let mut pieces = UnionFind::new(points.len());
    let tree =
        order.into_iter().map(move |edge| edges[edge as usize]).filter(move |&[a, b]| pieces.union(a, b));
    tree.take(points.len().saturating_sub(1))
}

/// The edges of a tree over nodes 0..n as `[node, parent]` pairs that grow it from node 0.
pub(super) fn grown_from_first(nodes: usize, edges: impl Iterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
    // Leaves are plucked off. A leaf's one neighbour is what is left of the XOR of all.
    let mut around = vec![(0_u32, 0); nodes];
    for [node, neighbour] in edges.flat_map(|[a, b]| [[a, b], [b, a]]) {
        let (degree, all) = &mut around[node as usize];
        (*degree, *all) = (*degree + 1, *all ^ neighbour);
    }
    let mut pairs = Vec::with_capacity(nodes);
    for mut node in 1..nodes {
        while let (1.., (1, parent)) = (node, around[node]) {
            pairs.push([node as u32, parent]);
            around[node].0 = 0;
            let (degree, all) = &mut around[parent as usize];
            (*degree, *all, node) = (*degree - 1, *all ^ node as u32, parent as usize);
        }
    }
    pairs.reverse();
    pairs
}

/// The most points that [`Dense`] takes. Up to about here it beats the sweeps.
pub(super) const MAX_DENSE: usize = 256;

/// Prim's algorithm on all pairs, four at a time. O(n²).
#[derive(Default)]
pub(super) struct Dense {
    /// For each point not yet in the tree: x; y; its distance × 2¹⁶ + its slot × 2⁸ + its nearest in the tree.
    waiting: Vec<[[i64; 4]; 3]>,
}

impl Dense {
    /// Makes `pairs` a minimum spanning tree as in [`grown_from_first`], and gives its length.
    pub fn grow(&mut self, points: &[Point], pairs: &mut Vec<[u32; 2]>) -> Length {
        debug_assert!(points.len() <= MAX_DENSE);
        const FAR: i64 = 1 << 45;
        let mut numbers: [u8; MAX_DENSE] = std::array::from_fn(|slot| (slot + 1) as u8);
        let put = |waiting: &mut [[[i64; 4]; 3]], slot: usize, fields: [i64; 3]| {
            (0..3).for_each(|field| waiting[slot / 4][field][slot % 4] = fields[field]);
        };
        self.waiting.clear();
        self.waiting.resize(points.len().div_ceil(4), [[FAR; 4], [0; 4], [FAR << 16; 4]]);
        for (slot, point) in points[1..].iter().enumerate() {
            put(&mut self.waiting, slot, [point.x, point.y, FAR << 16 | (slot as i64) << 8]);
        }
        pairs.clear();
        widely(
            #[inline(always)]
            || {
                let (mut newest, mut length) = (0, 0);
                for last in (0..points.len() - 1).rev() {
                    let best = relax(&mut self.waiting[..=last / 4], points[newest], newest as i64);
                    let (slot, [x, y, key]) =
                        ((best >> 8) as usize & 0xff, self.waiting[last / 4].map(|field| field[last % 4]));
                    put(&mut self.waiting, slot, [x, y, key & !0xff00 | best & 0xff00]);
                    put(&mut self.waiting, last, [FAR, 0, FAR << 16]);
                    (newest, numbers[slot]) = (numbers[slot].into(), numbers[last]);
                    pairs.push([newest as u32, best as u32 & 0xff]);
                    length += best >> 16;
                }
                length
            },
        )
    }
}

/// Offers each waiting point the link to a new one, and gives the least key.
#[inline(always)]
fn relax(waiting: &mut [[[i64; 4]; 3]], from: Point, number: i64) -> i64 {
    let mut best = [i64::MAX; 4];
    for [xs, ys, keys] in waiting {
        for lane in 0..4 {
            let distance = Point::new(xs[lane], ys[lane]).distance(from);
            keys[lane] = keys[lane].min(distance << 16 | keys[lane] & 0xff00 | number);
            best[lane] = best[lane].min(keys[lane]);
        }
    }
    best.into_iter().fold(i64::MAX, i64::min)
}

/// A graph on `points`, in their order, that holds a minimum spanning tree.
pub(crate) fn octant_graph(points: &[Point]) -> UnGraph<Point, Length> {
    let mut graph = UnGraph::with_capacity(points.len(), 4 * points.len());
    for &point in points {
        graph.add_node(point);
    }
    for [a, b] in Octants::of(points).pairs().map(|pair| pair.map(NodeIndex::from)) {
        graph.add_edge(a, b, graph[a].distance(graph[b]));
    }
    graph
}

/// Each point's nearest neighbour in each of four octants, which cover a half-plane; or itself, for none.
#[derive(Default)]
pub(super) struct Octants(Vec<[u32; 4]>);

impl Octants {
    pub fn of(points: &[Point]) -> Self {
        let (xs, ys) = (dense_ranks(points, |point| point.x), dense_ranks(points, |point| point.y));
        let mut nearest: Vec<[u32; 4]> = (0..points.len() as u32).map(|point| [point; 4]).collect();
        for (half, sign) in [1, -1].into_iter().enumerate() {
            let order = sorted_indices(points.iter().map(|point| point.x + sign * point.y));
            let row = |point: usize| {
                if sign > 0 { ys[point] as usize } else { points.len() - 1 - ys[point] as usize }
            };
            let diagonal = |point: usize| points[point].x - sign * points[point].y;
            sweep(&order, |point| (row(point), diagonal(point)), |a, b| nearest[a][2 * half] = b);
            sweep(
                &order,
                |point| (xs[point] as usize, -diagonal(point)),
                |a, b| nearest[a][2 * half + 1] = b,
            );
        }
        Self(nearest)
    }

    pub fn pairs_from(&self, point: u32) -> impl Iterator<Item = [u32; 2]> + use<> {
        let nearest = self.0[point as usize];
        // A neighbour on the line between two octants is found in both.
        let is_new =
            move |&octant: &usize| nearest[octant] != point && !nearest[..octant].contains(&nearest[octant]);
        (0..4).filter(is_new).map(move |octant| [point, nearest[octant]])
    }

    pub fn pairs(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..self.0.len() as u32).flat_map(|point| self.pairs_from(point))
    }

    /// For each point, up to `N` of those that it is paired with either way, nearest first; then itself.
    pub fn around<const N: usize>(&self, points: &[Point]) -> Vec<[u32; N]> {
        let mut around: Vec<[u32; N]> = (0..points.len() as u32).map(|point| [point; N]).collect();
        for [point, mut new] in self.pairs().flat_map(|[a, b]| [[a, b], [b, a]]) {
            let distance = |other: u32| points[point as usize].distance(points[other as usize]);
            for slot in &mut around[point as usize] {
                if *slot == point || *slot == new {
                    *slot = new;
                    break;
                } else if distance(new) < distance(*slot) {
                    std::mem::swap(slot, &mut new);
                }
            }
        }
        around
    }
}

/// Equal coordinates share a rank.
fn dense_ranks(points: &[Point], coord: impl Fn(&Point) -> Coord) -> Vec<u32> {
    let (mut ranks, mut rank, mut last) = (vec![0; points.len()], 0, None);
    for point in sorted_indices(points.iter().map(&coord)) {
        let coord = coord(&points[point as usize]);
        rank += u32::from(last.replace(coord).is_some_and(|last| last != coord));
        ranks[point as usize] = rank;
    }
    ranks
}

/// Links each point to the first in `order` whose row and diagonal, as `place` gives them, are both no less.
fn sweep(order: &[u32], place: impl Fn(usize) -> (usize, Coord), mut link: impl FnMut(usize, u32)) {
    // The points that still lack a neighbour form a staircase: as their rows rise, their diagonals fall.
    let (mut rows, mut waiting) = (RankSet::new(order.len()), vec![(0, 0); order.len()]);
    for &point in order {
        let (row, diagonal) = place(point as usize);
        while let Some(lower) = rows.at_most(row).filter(|&lower| waiting[lower].0 <= diagonal) {
            link(waiting[lower].1 as usize, point);
            rows.remove(lower);
        }
        rows.insert(row);
        waiting[row] = (diagonal, point);
    }
}
