//! A hypergraph with a cost on each edge, and its greedy spanning trees.

use hanan_model::Length;
use petgraph::unionfind::UnionFind;

use crate::engines::fst::lists::Lists;

#[derive(Clone)]
pub(crate) struct Hypergraph {
    pub vertices: usize,
    /// Each has two vertices or more, all different.
    pub edges: Lists<u32>,
    pub costs: Vec<Length>,
}

impl Hypergraph {
    pub fn new(vertices: usize) -> Self {
        let edges = Lists::with_capacity(2 * vertices, 6 * vertices);
        Self { vertices, edges, costs: Vec::with_capacity(2 * vertices) }
    }

    pub fn push(&mut self, edge: impl IntoIterator<Item = u32>, cost: Length) {
        self.edges.push(edge);
        self.costs.push(cost);
    }

    pub fn cost_of(&self, edges: &[u32]) -> Length {
        edges.iter().map(|&edge| self.costs[edge as usize]).sum()
    }

    /// For each vertex, the edges that have it.
    pub fn incidence(&self) -> Lists<u32> {
        self.edges.transposed(self.vertices, |vertex, edge| (vertex, edge))
    }

    /// Takes, in this order, each edge that closes no cycle. `None` if those do not span.
    pub fn first_tree(&self, order: impl IntoIterator<Item = u32>) -> Option<Vec<u32>> {
        let mut forest = Forest::new(self.vertices);
        let tree = order.into_iter().filter(|&edge| forest.try_add(&self.edges[edge as usize])).collect();
        (forest.pieces == 1).then_some(tree)
    }

    /// A quick lower bound: an edge of k vertices is priced as k − 1 links that can be had one by one.
    pub fn shared_cost_bound(&self) -> Length {
        let share = |edge: usize| self.costs[edge] / (self.edges[edge].len() as Length - 1);
        let mut order: Vec<_> = (0..self.costs.len()).map(|edge| (share(edge), edge)).collect();
        order.sort_unstable();
        let mut forest = Forest::new(self.vertices);
        let mut links = |edge: usize| self.edges[edge].windows(2).filter(|link| forest.try_add(link)).count();
        order.into_iter().map(|(share, edge)| share * links(edge) as Length).sum()
    }
}

/// The pieces into which some edges without a cycle join the vertices.
#[derive(Clone)]
pub(super) struct Forest {
    sets: UnionFind<u32>,
    pub pieces: usize,
}

impl Forest {
    pub fn new(vertices: usize) -> Self {
        Self { sets: UnionFind::new(vertices), pieces: vertices }
    }

    pub fn piece_of(&mut self, vertex: u32) -> u32 {
        self.sets.find_mut(vertex)
    }

    pub fn closes_cycle(&mut self, edge: &[u32]) -> bool {
        (1..edge.len()).any(|index| {
            let piece = self.piece_of(edge[index]);
            edge[..index].iter().any(|&other| self.piece_of(other) == piece)
        })
    }

    /// Adds the edge unless it closes a cycle, and says whether it did.
    pub fn try_add(&mut self, edge: &[u32]) -> bool {
        let fits = !self.closes_cycle(edge);
        if fits {
            self.pieces -= edge[1..].iter().filter(|&&vertex| self.sets.union(edge[0], vertex)).count();
        }
        fits
    }
}

/// A first tree: the edges in order of their cost for each link that they make.
pub(crate) fn greedy_tree(graph: &Hypergraph) -> Option<Vec<u32>> {
    let share = |edge: usize| graph.costs[edge] / (graph.edges[edge].len() as Length - 1);
    let mut order: Vec<_> = (0..graph.costs.len()).map(|edge| (share(edge), edge as u32)).collect();
    order.sort_unstable();
    graph.first_tree(order.into_iter().map(|(_, edge)| edge))
}
