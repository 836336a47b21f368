//! A hypergraph that is being solved, with its best tree.

use hanan_model::Length;

use super::edges::Hypergraph;
use super::rounding::Cut;
use super::subtour::Subtour;

/// A hypergraph that is part of a larger problem.
#[derive(Clone)]
pub(super) struct Block {
    pub graph: Hypergraph,
    /// For each edge, its number in the whole problem.
    pub names: Vec<u32>,
    /// The best spanning tree known, and its cost.
    pub tree: Vec<u32>,
    pub upper: Length,
    pub hints: Hints,
}

/// Rows that are likely to matter.
#[derive(Clone, Default)]
pub(super) struct Hints {
    pub subtours: Vec<Subtour>,
    pub cuts: Vec<Cut>,
}

impl Block {
    pub fn whole(graph: &Hypergraph, tree: &[u32]) -> Self {
        let (names, upper) = ((0..graph.costs.len() as u32).collect(), graph.cost_of(tree));
        Self { graph: graph.clone(), names, tree: tree.to_vec(), upper, hints: Hints::default() }
    }

    /// Keeps the tree if it is the best so far, and says whether it is.
    pub fn offer(&mut self, tree: Vec<u32>) -> bool {
        let cost = self.graph.cost_of(&tree);
        let is_best = cost < self.upper;
        if is_best {
            (self.tree, self.upper) = (tree, cost);
        }
        is_best
    }

    /// The subtours with which a linear program starts: the hints, or else the pairs that are linked.
    pub fn first_rows(&self) -> impl Iterator<Item = Subtour> {
        let links = self.graph.edges.iter().filter(|edge| edge.len() == 2 && self.hints.subtours.is_empty());
        let pairs = links.filter_map(|link| Subtour::new(link.iter().copied(), self.graph.vertices));
        pairs.chain(self.hints.subtours.iter().cloned())
    }

    pub fn named_tree(&self) -> impl Iterator<Item = u32> {
        self.tree.iter().map(|&edge| self.names[edge as usize])
    }

    pub fn is_in_tree(&self) -> Vec<bool> {
        let mut is_in_tree = vec![false; self.names.len()];
        self.tree.iter().for_each(|&edge| is_in_tree[edge as usize] = true);
        is_in_tree
    }
}
