//! Depths in a forest whose edges change, in amortised O(log n) for each step: the link-cut trees of Sleator and
//! Tarjan ("Self-adjusting binary search trees", J. ACM 32, 1985).
//!
//! The forest is cut into paths. Each is a splay tree, ordered from its top down, that sums its edges.

use hanan_model::Length;

use super::rooted::FREE;

/// The node that stands for none. Its sum stays zero.
const NIL: u32 = 0;
const ABOVE: usize = 0;
const BELOW: usize = 1;

#[derive(Clone, Copy, Default)]
struct Node {
    /// Its parent in the splay tree. At the root of one, the vertex from which that path hangs.
    up: u32,
    sides: [u32; 2],
    /// The edge to its parent in the forest. A root other than the source has [`FREE`].
    edge: Length,
    sum: Length,
}

#[derive(Clone)]
pub(super) struct Depths(Vec<Node>);

impl Depths {
    /// Each vertex is alone.
    pub fn new(vertices: usize, source: usize) -> Self {
        let mut nodes = vec![Node { edge: FREE, sum: FREE, ..Node::default() }; vertices + 1];
        (nodes[NIL as usize], nodes[source + 1]) = Default::default();
        Self(nodes)
    }

    /// `None` if the vertex is not joined to the source.
    pub fn of(&mut self, vertex: usize) -> Option<Length> {
        let node = self.expose(vertex);
        Some(self.at(node).sum).filter(|&depth| depth < FREE)
    }

    /// Moves a vertex other than the source, with all below it, to a parent at some distance. That must close no loop.
    pub fn hang(&mut self, vertex: usize, parent: Option<(usize, Length)>) {
        let node = self.expose(vertex);
        let above = self.at(node).sides[ABOVE];
        self.at(above).up = NIL;
        let (up, edge) = parent.map_or((NIL, FREE), |(parent, edge)| (self.expose(parent), edge));
        *self.at(node) = Node { up, sides: [NIL; 2], edge, sum: edge };
    }

    fn at(&mut self, node: u32) -> &mut Node {
        &mut self.0[node as usize]
    }

    /// Makes the path from the vertex's root to it one splay tree, and gives the vertex's node, which is on top.
    fn expose(&mut self, vertex: usize) -> u32 {
        let start = vertex as u32 + 1;
        let (mut node, mut below) = (start, NIL);
        while node != NIL {
            self.splay(node);
            self.at(node).sides[BELOW] = below;
            self.add_up(node);
            (node, below) = (self.at(node).up, node);
        }
        self.splay(start);
        start
    }

    fn splay(&mut self, node: u32) {
        while let Some(side) = self.side_of(node) {
            let parent = self.at(node).up;
            match self.side_of(parent) {
                Some(same) if same == side => self.rotate(parent),
                Some(_) => self.rotate(node),
                None => {}
            }
            self.rotate(node);
        }
    }

    /// `None` at the root of a splay tree.
    fn side_of(&self, node: u32) -> Option<usize> {
        self.0[self.0[node as usize].up as usize].sides.iter().position(|&child| child == node)
    }

    /// Lifts the node over its parent in the splay tree.
    fn rotate(&mut self, node: u32) {
        let parent = self.at(node).up;
        let (side, top) = (usize::from(self.at(parent).sides[BELOW] == node), self.at(parent).up);
        if let Some(side) = self.side_of(parent) {
            self.at(top).sides[side] = node;
        }
        let inner = std::mem::replace(&mut self.at(node).sides[1 - side], parent);
        self.at(parent).sides[side] = inner;
        (self.at(inner).up, self.at(parent).up, self.at(node).up) = (parent, node, top);
        self.at(node).sum = self.at(parent).sum;
        self.add_up(parent);
    }

    fn add_up(&mut self, node: u32) {
        let Node { sides: [above, below], edge, .. } = *self.at(node);
        self.at(node).sum = self.at(above).sum + edge + self.at(below).sum;
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn depths_are_those_of_a_walk_to_the_root() {
        let (mut random, source) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 7);
        let (mut depths, mut parents) = (Depths::new(40, source), [None::<(usize, Length)>; 40]);
        let mut joined = 0;
        for _ in 0..20_000 {
            let [vertex, parent, asked] = [(); 3].map(|()| random.random_range(0..40));
            let climb = |parents: [Option<(usize, Length)>; 40], from: usize| {
                Vec::from_iter(std::iter::successors(Some((from, 0)), |&(vertex, _)| parents[vertex]))
            };
            if vertex != source && climb(parents, parent).iter().all(|step| step.0 != vertex) {
                parents[vertex] = random.random_bool(0.9).then(|| (parent, random.random_range(0..100)));
                depths.hang(vertex, parents[vertex]);
            }
            let way = climb(parents, asked);
            let walked = (way[way.len() - 1].0 == source).then(|| way.iter().map(|step| step.1).sum());
            assert_eq!(depths.of(asked), walked);
            joined += usize::from(walked.is_some());
        }
        assert!((1000..19_000).contains(&joined), "both answers must be common");
    }
}
