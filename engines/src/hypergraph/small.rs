//! A search for small blocks, which ends sooner than a linear program could be set up.
//!
//! Start from the minimum spanning tree of the two-vertex edges. A larger edge gains the links that it
//! makes needless, less its own cost. Its gain can only fall as others are taken, so the gains bound
//! the search, and of edges that share two vertices only the best one counts.

use hanan_model::Length;
use smallvec::SmallVec;

use super::block::Block;
use super::edges::Forest;

const MAX_VERTICES: usize = 32;
/// About here the linear program becomes faster.
const MAX_LARGE_EDGES: usize = 28;
/// The bottleneck distance of two vertices that the edges taken have joined.
const JOINED: Length = -1;

/// A set of the larger edges.
type Edges = u64;

struct Large<'a> {
    edge: u32,
    vertices: &'a [u32],
    cost: Length,
    /// Those with which it shares two vertices.
    rivals: Edges,
}

struct Search<'a> {
    vertices: usize,
    large: Vec<Large<'a>>,
    /// A square table of bottleneck distances for each depth.
    bottlenecks: Vec<Length>,
    best: (Length, Edges),
}

/// Gives the block its cheapest tree, and says so, if it is small and its two-vertex edges span it.
pub(super) fn solve(block: &mut Block) -> bool {
    let graph = &block.graph;
    let (vertices, count) = (graph.vertices, graph.costs.len());
    if vertices > MAX_VERTICES || graph.edges.iter().filter(|edge| edge.len() > 2).count() > MAX_LARGE_EDGES {
        return false;
    }
    let (mut links, large): (Vec<u32>, Vec<u32>) =
        (0..count as u32).partition(|&e| graph.edges[e as usize].len() == 2);
    links.sort_unstable_by_key(|&link| (graph.costs[link as usize], link));
    let Some(bottlenecks) = bottlenecks(
        vertices,
        links.iter().map(|&link| (&graph.edges[link as usize], graph.costs[link as usize])),
    ) else {
        return false;
    };
    let sets: Vec<u32> =
        large.iter().map(|&edge| graph.edges[edge as usize].iter().map(|vertex| 1 << vertex).sum()).collect();
    let describe = |(&edge, set): (&u32, &u32)| {
        let rivals =
            (0..).zip(&sets).map(|(bit, other)| Edges::from((set & other).count_ones() > 1) << bit).sum();
        Large { edge, vertices: &graph.edges[edge as usize], cost: graph.costs[edge as usize], rivals }
    };
    let mut search = Search {
        vertices,
        large: large.iter().zip(&sets).map(describe).collect(),
        bottlenecks,
        best: (0, 0),
    };
    search.visit(0, 0, (1 << large.len()) - 1);
    let taken = members(search.best.1).map(|index| search.large[index].edge);
    let tree = graph.first_tree(taken.chain(links)).expect("the links span the block");
    block.offer(tree);
    true
}

pub(super) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// From links in order of cost. `None` if they do not span.
fn bottlenecks<'a>(vertices: usize, links: impl Iterator<Item = (&'a [u32], Length)>) -> Option<Vec<Length>> {
    let mut table = Vec::with_capacity(8 * vertices * vertices);
    table.resize(vertices * vertices, JOINED);
    let (mut forest, mut clusters) =
        (Forest::new(vertices), Vec::from_iter((0..vertices).map(|v| 1_u64 << v)));
    for (link, cost) in links {
        let [left, right] = [link[0], link[1]].map(|end| clusters[forest.piece_of(end) as usize]);
        if forest.try_add(link) {
            clusters[forest.piece_of(link[0]) as usize] = left | right;
            for (a, b) in members(left).flat_map(|a| members(right).map(move |b| (a, b))) {
                (table[a * vertices + b], table[b * vertices + a]) = (cost, cost);
            }
        }
    }
    (forest.pieces == 1).then_some(table)
}

impl Search<'_> {
    /// Tries every way to add some of `free` to `taken`. The last table is that of `taken`.
    fn visit(&mut self, gained: Length, taken: Edges, free: Edges) {
        if gained > self.best.0 {
            self.best = (gained, taken);
        }
        let mut gains: SmallVec<[(Length, usize); 32]> =
            members(free).map(|index| (self.gain(index), index)).filter(|gain| gain.0 > 0).collect();
        gains.sort_unstable_by(|a, b| b.cmp(a));
        let mut free: Edges = gains.iter().map(|gain| 1 << gain.1).sum();
        for (rank, &(gain, index)) in gains.iter().enumerate() {
            if gained + self.most_gain(&gains[rank..]) <= self.best.0 {
                break;
            }
            let (size, rest) = (self.bottlenecks.len(), free & !self.large[index].rivals);
            if rest != 0 {
                self.contract(index);
            }
            self.visit(gained + gain, taken | 1 << index, rest);
            self.bottlenecks.truncate(size);
            free &= !(1 << index);
        }
    }

    /// Covers the edges, best first, by groups of mutual rivals.
    fn most_gain(&self, gains: &[(Length, usize)]) -> Length {
        let (mut groups, mut total) = (SmallVec::<[Edges; 32]>::new(), 0);
        for &(gain, index) in gains {
            let rivals = self.large[index].rivals;
            match groups.iter_mut().find(|welcome| **welcome >> index & 1 == 1) {
                Some(welcome) => *welcome &= rivals,
                None => {
                    groups.push(rivals);
                    total += gain;
                }
            }
        }
        total
    }

    fn row(&self, vertex: u32) -> &[Length] {
        let start = self.bottlenecks.len() - self.vertices * (self.vertices - vertex as usize);
        &self.bottlenecks[start..start + self.vertices]
    }

    /// Zero if the edge would close a cycle.
    fn gain(&self, index: usize) -> Length {
        let Large { vertices, cost, .. } = self.large[index];
        let mut gain = -cost;
        for count in 1..vertices.len() {
            let row = self.row(vertices[count]);
            match vertices[..count].iter().map(|&other| row[other as usize]).min() {
                None | Some(JOINED) => return 0,
                Some(link) => gain += link,
            }
        }
        gain
    }

    /// Appends the table in which the edge's vertices are one.
    fn contract(&mut self, index: usize) {
        let nearest = &mut [Length::MAX; MAX_VERTICES][..self.vertices];
        for &vertex in self.large[index].vertices {
            nearest
                .iter_mut()
                .zip(self.row(vertex))
                .for_each(|(nearest, &link)| *nearest = link.min(*nearest));
        }
        let end = self.bottlenecks.len();
        self.bottlenecks.extend_from_within(end - self.vertices * self.vertices..);
        for (row, &from) in self.bottlenecks[end..].chunks_exact_mut(self.vertices).zip(&*nearest) {
            row.iter_mut().zip(&*nearest).for_each(|(link, &to)| *link = from.max(to).min(*link));
        }
    }
}
