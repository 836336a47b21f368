//! A hypergraph with a cost on each edge, and its greedy spanning trees.

use hanan_model::Length;

use crate::lists::Lists;

#[derive(Clone)]
pub(crate) struct Hypergraph {
    pub vertices: usize,
    /// Each has two vertices or more, all different.
    pub edges: Lists<u32>,
    /// None is negative.
    pub costs: Vec<Length>,
}

impl Hypergraph {
    pub fn new(vertices: usize) -> Self {
        let edges = Lists::with_capacity(4 * vertices, 12 * vertices);
        Self { vertices, edges, costs: Vec::with_capacity(4 * vertices) }
    }

    pub fn push(&mut self, edge: impl IntoIterator<Item = u32>, cost: Length) {
        self.edges.push(edge);
        self.costs.push(cost);
    }

    pub fn cost_of(&self, edges: &[u32]) -> Length {
        edges.iter().map(|&edge| self.costs[edge as usize]).sum()
    }

    /// The greatest length that divides every cost.
    pub fn step(&self) -> Length {
        let gcd = |step, &cost| Some(num_integer::gcd(step, cost)).filter(|&step| step != 1);
        self.costs.iter().try_fold(0, gcd).unwrap_or(1).max(1)
    }

    /// For each vertex, the edges that have it.
    pub fn incidence(&self) -> Lists<u32> {
        self.edges.transposed(self.vertices, |vertex, edge| (vertex, edge))
    }

    /// Takes, in this order, each edge that closes no cycle. `None` if those do not span.
    pub fn first_tree(&self, order: impl IntoIterator<Item = u32>) -> Option<Vec<u32>> {
        let mut forest = Forest::new(self.vertices);
        let mut tree = Vec::with_capacity(self.vertices);
        tree.extend(
            order.into_iter().filter(|&edge| forest.pieces > 1 && forest.try_add(&self.edges[edge as usize])),
        );
        (forest.pieces == 1).then_some(tree)
    }

    /// The edges in order of their cost for each link, to single precision.
    pub fn by_share(&self) -> Vec<u32> {
        let share =
            |(edge, &cost): (&[u32], &Length)| (cost as f32 / (edge.len() as i32 - 1) as f32).to_bits();
        let shares = self.edges.iter().zip(&self.costs).map(share);
        let mut order: Vec<_> = shares.zip(0..).map(|(share, edge)| u64::from(share) << 32 | edge).collect();
        order.sort_unstable();
        order.into_iter().map(|key| key as u32).collect()
    }

    /// A quick lower bound: an edge of k vertices is priced as k − 1 links that can be had one by one.
    pub fn shared_cost_bound(&self) -> Length {
        let share = |edge: u32| self.costs[edge as usize] / (self.edges[edge as usize].len() as Length - 1);
        let mut order: Vec<_> = self.by_share().into_iter().map(|edge| (share(edge), edge)).collect();
        order.sort_by_key(|&(share, _)| share);
        let mut forest = Forest::new(self.vertices);
        let mut links =
            |edge: u32| self.edges[edge as usize].windows(2).filter(|link| forest.try_add(link)).count();
        order.into_iter().map(|(share, edge)| share * links(edge) as Length).sum()
    }
}

/// A first tree: the edges in order of their cost for each link. `None` if that leaves some vertices apart.
pub(crate) fn greedy_tree(graph: &Hypergraph) -> Option<Vec<u32>> {
    graph.first_tree(graph.by_share())
}

/// The pieces into which some edges without a cycle join the vertices.
pub(super) struct Forest {
    /// For each vertex its parent, and for each piece its size and the last edge that was tried on it.
    nodes: Vec<[u32; 3]>,
    tries: u32,
    pub pieces: usize,
}

impl Forest {
    pub fn new(vertices: usize) -> Self {
        Self {
            nodes: (0..vertices as u32).map(|vertex| [vertex, 1, 0]).collect(),
            tries: 0,
            pieces: vertices,
        }
    }

    #[inline]
    pub fn piece_of(&mut self, vertex: u32) -> u32 {
        // One step is taken unasked, and as a rule it is the last.
        let mut piece = self.nodes[self.nodes[vertex as usize][0] as usize][0];
        while self.nodes[piece as usize][0] != piece {
            piece = self.nodes[piece as usize][0];
        }
        self.nodes[vertex as usize][0] = piece;
        piece
    }

    pub fn closes_cycle(&mut self, edge: &[u32]) -> bool {
        self.tries += 1;
        edge.iter().fold(false, |closes, &vertex| {
            let piece = self.piece_of(vertex) as usize;
            closes | (std::mem::replace(&mut self.nodes[piece][2], self.tries) == self.tries)
        })
    }

    /// Adds the edge unless it closes a cycle, and says whether it did.
    pub fn try_add(&mut self, edge: &[u32]) -> bool {
        if self.closes_cycle(edge) {
            return false;
        }
        let mut piece = self.nodes[edge[0] as usize][0] as usize;
        for &vertex in &edge[1..] {
            let other = self.nodes[vertex as usize][0] as usize;
            let small = if self.nodes[other][1] > self.nodes[piece][1] {
                std::mem::replace(&mut piece, other)
            } else {
                other
            };
            self.nodes[small][0] = piece as u32;
            self.nodes[piece][1] += self.nodes[small][1];
        }
        self.pieces -= edge.len() - 1;
        true
    }
}
