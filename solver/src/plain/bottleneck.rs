//! The longest edge on the path between two nodes of a fixed tree, in O(log n) and 8 bytes a node.
//!
//! Kruskal's algorithm is run on the tree with union by size and no path compression. Two nodes come
//! together at the longest edge between them, so that is the last union on the way up to where they meet.

pub(super) struct Bottlenecks {
    /// For each node, the piece that it was merged into, and the number of the edge that did it.
    merged: Vec<[u32; 2]>,
}

impl Bottlenecks {
    /// `edges` run from the shortest to the longest. One that would close a loop is passed over.
    pub fn new(nodes: usize, edges: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut merged: Vec<[u32; 2]> = (0..nodes as u32).map(|node| [node, u32::MAX]).collect();
        let mut sizes = vec![1_u32; nodes];
        for (edge, number) in edges.zip(0..) {
            let [a, b] = edge.map(|mut node| {
                while merged[node as usize][0] != node {
                    node = merged[node as usize][0];
                }
                node as usize
            });
            if a != b {
                let (small, large) = std::hint::select_unpredictable(sizes[a] < sizes[b], (a, b), (b, a));
                merged[small] = [large as u32, number];
                sizes[large] += sizes[small];
            }
        }
        Self { merged }
    }

    /// The number of the longest edge between two different nodes of the tree.
    #[inline]
    pub fn between(&self, mut a: u32, mut b: u32) -> usize {
        loop {
            let ([above_a, edge_a], [above_b, edge_b]) = (self.merged[a as usize], self.merged[b as usize]);
            (a, b) = std::hint::select_unpredictable(edge_a < edge_b, (above_a, b), (a, above_b));
            if a == b {
                return edge_a.min(edge_b) as usize;
            }
        }
    }
}
