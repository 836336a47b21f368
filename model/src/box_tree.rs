//! Finds the rectangles that meet a given one, without trying them all.

use crate::{Point, Rect};

/// A fixed list of rectangles, halved again and again along the axis on which they lie further apart.
#[derive(Clone, Debug)]
pub struct BoxTree {
    /// Each subtree is a range, with its root in the middle.
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    index: usize,
    rect: Rect,
    /// Around the whole subtree.
    hull: Rect,
}

impl BoxTree {
    /// O(n log n).
    pub fn new(rects: impl IntoIterator<Item = Rect>) -> Self {
        let node = |(index, rect)| Node { index, rect, hull: rect };
        let mut nodes = Vec::from_iter(rects.into_iter().enumerate().map(node));
        arrange(&mut nodes);
        Self { nodes }
    }

    /// The index and the value of each rectangle that shares a point with `query`, in no stated order.
    pub fn meeting(&self, query: Rect) -> Vec<(usize, Rect)> {
        let mut found = Vec::new();
        search(&self.nodes, query, &mut found);
        found
    }
}

fn arrange(nodes: &mut [Node]) {
    let Some(hull) = nodes.iter().map(|node| node.rect).reduce(Rect::union) else { return };
    let Some(Rect { min, max }) = Rect::around(nodes.iter().map(|node| node.rect.middle())) else { return };
    let along = |Point { x, y }| if max.x - min.x > max.y - min.y { x } else { y };
    let (before, root, after) = nodes.select_nth_unstable_by_key(nodes.len() / 2, |n| along(n.rect.middle()));
    root.hull = hull;
    arrange(before);
    arrange(after);
}

fn search(nodes: &[Node], query: Rect, found: &mut Vec<(usize, Rect)>) {
    let middle = nodes.len() / 2;
    if let Some(root) = nodes.get(middle).filter(|root| root.hull.meets(query)) {
        found.extend(root.rect.meets(query).then_some((root.index, root.rect)));
        search(&nodes[..middle], query, found);
        search(&nodes[middle + 1..], query, found);
    }
}
