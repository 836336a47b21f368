//! A tree, hung from its first pin and indexed by place, for a round of the local search.

use hanan_model::{BoxTree, Rect};

use crate::layered::ground::{Ground, bounds_of};
use crate::layered::skeleton::Skeleton;

pub(super) struct Rooted {
    /// For each node, its edges with their other ends.
    pub around: Vec<Vec<(usize, usize)>>,
    /// For each node, the edge to its parent and that parent. The root has none.
    pub above: Vec<Option<(usize, usize)>>,
    /// For each node, its place in preorder and the place after its last descendant.
    spans: Vec<[usize; 2]>,
    pub bounds: Vec<Rect>,
    /// For each node: a pin's box, or the wire or via to a site's parent.
    pub index: BoxTree,
}

impl Rooted {
    pub fn new(ground: &Ground, tree: &Skeleton) -> Self {
        let points = tree.sites.iter().map(|site| Rect::new(site.at, site.at));
        let bounds = Vec::from_iter(points.chain(ground.pins.iter().map(|pin| bounds_of(pin))));
        let mut around = vec![Vec::new(); bounds.len()];
        for (edge, &([a, b], _)) in tree.edges.iter().enumerate() {
            around[a].push((edge, b));
            around[b].push((edge, a));
        }
        let (mut above, mut spans) = (vec![None; bounds.len()], vec![[0; 2]; bounds.len()]);
        let (mut pending, mut count) = (vec![(tree.sites.len(), 0)], 0);
        while let Some((node, side)) = pending.pop() {
            spans[node][side] = count;
            if side == 0 {
                count += 1;
                pending.push((node, 1));
                for &(edge, next) in &around[node] {
                    if above[node] != Some((edge, next)) {
                        above[next] = Some((edge, node));
                        pending.push((next, 0));
                    }
                }
            }
        }
        let reach = |node: usize| match above[node] {
            Some((_, parent)) if node.max(parent) < tree.sites.len() => bounds[node].union(bounds[parent]),
            _ => bounds[node],
        };
        Self { index: BoxTree::new((0..bounds.len()).map(reach)), around, above, spans, bounds }
    }

    /// Whether `node` is `top` or below it.
    pub fn is_under(&self, node: usize, top: usize) -> bool {
        (self.spans[top][0]..self.spans[top][1]).contains(&self.spans[node][0])
    }

    pub fn place(&self, node: usize) -> usize {
        self.spans[node][0]
    }

    /// The edges between two nodes.
    pub fn path(&self, a: usize, b: usize) -> impl Iterator<Item = usize> {
        [[a, b], [b, a]].into_iter().flat_map(move |[start, other]| {
            let step = move |node: usize| self.above[node].filter(|_| !self.is_under(other, node));
            std::iter::successors(step(start), move |&(_, node)| step(node)).map(|(edge, _)| edge)
        })
    }
}
