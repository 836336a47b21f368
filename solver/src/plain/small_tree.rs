//! A small Steiner tree in fixed arrays: what the table, net breaking, greedy growth and the exact search all give.

use hanan_model::Point;

/// The most terminals of a window, or of a net that is broken.
pub(super) const MAX_TERMINALS: usize = 32;
/// The most nodes that a [`SmallTree`] holds.
const ROOM: usize = 256;

/// A tree over k ≥ 2 terminals. Nodes 0..k are the terminals, and are leaves. The next k − 2 are Steiner
/// nodes with three edges each, which may have no length. Terminal 0 is the root, and its own parent.
#[derive(Clone)]
pub(super) struct SmallTree {
    pub at: [Point; ROOM],
    pub parent: [u8; ROOM],
    pub nodes: usize,
}

impl Default for SmallTree {
    fn default() -> Self {
        Self { at: [Point::default(); ROOM], parent: [0; ROOM], nodes: 0 }
    }
}

impl SmallTree {
    /// Starts again with these terminals and no Steiner nodes.
    #[inline]
    pub fn reset(&mut self, terminals: &[Point]) {
        self.at[..terminals.len()].copy_from_slice(terminals);
        (self.nodes, self.parent[0]) = (terminals.len(), 0);
    }

    /// Adds a Steiner node, whose parent is still to be set.
    #[inline]
    pub fn add(&mut self, at: Point) -> u8 {
        self.at[self.nodes] = at;
        self.nodes += 1;
        self.nodes as u8 - 1
    }

    /// Adds a Steiner node as the parent of two subtrees.
    pub fn join(&mut self, at: Point, children: [u8; 2]) -> u8 {
        let node = self.add(at);
        children.into_iter().for_each(|child| self.parent[usize::from(child)] = node);
        node
    }

    pub fn links(&self) -> impl Iterator<Item = [Point; 2]> + '_ {
        (1..self.nodes).map(|node| [self.at[node], self.at[usize::from(self.parent[node])]])
    }
}

/// Makes node 0 the root of a tree whose root is its own parent.
#[inline]
pub(super) fn hang_from_first(parents: &mut [u8]) {
    let (mut below, mut node) = (0, std::mem::take(&mut parents[0]));
    while node != below {
        (below, node) = (node, std::mem::replace(&mut parents[usize::from(node)], below));
    }
}

/// The point that joins three with the least wire.
#[inline]
pub(crate) fn median(a: Point, b: Point, c: Point) -> Point {
    Point::new(c.x.max(a.x.min(b.x)).min(a.x.max(b.x)), c.y.max(a.y.min(b.y)).min(a.y.max(b.y)))
}
