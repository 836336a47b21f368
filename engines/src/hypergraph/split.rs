//! Shrinks a hypergraph, and splits it into blocks that can be spanned one by one.
//!
//! Edges that must be in the tree are contracted, and those that would then close a cycle are dropped.
//! Of edges with the same vertices, the cheapest stays. In the graph that links each edge to its
//! vertices, an edge at which blocks meet must be in the tree; at a vertex, blocks come apart.

use hanan_model::Length;
use rustc_hash::FxHashMap;

use super::block::{Block, Hints};
use super::edges::{Forest, Hypergraph};
use super::rounding::Cut;
use super::subtour::Subtour;
use crate::lists::Lists;
use crate::simplex::Entry;

const NONE: u32 = u32::MAX;

/// The edges, by name, that are in the tree for good, and the blocks that are left.
pub(super) struct Split {
    pub taken: Vec<u32>,
    pub taken_cost: Length,
    pub blocks: Vec<Block>,
}

/// `fixed` says which edges are in and which are out. Where it contradicts the known tree it is
/// ignored, so that each block is handed a tree.
pub(super) fn split(whole: &Block, fixed: &[Option<bool>], hints: &Hints) -> Split {
    let mut is_in_tree = whole.is_in_tree();
    let mut forest = Forest::new(whole.graph.vertices);
    let edges = 0..fixed.len() as u32;
    let is_forced = |&edge: &u32| is_in_tree[edge as usize] && fixed[edge as usize] == Some(true);
    let mut forced: Vec<u32> = edges.clone().filter(is_forced).collect();
    let mut left: Vec<u32> =
        edges.filter(|&e| is_in_tree[e as usize] || fixed[e as usize] != Some(false)).collect();
    let mut taken = Vec::new();
    loop {
        for edge in forced.drain(..) {
            let fits = forest.try_add(&whole.graph.edges[edge as usize]);
            debug_assert!(fits && is_in_tree[edge as usize]);
            taken.push(edge);
        }
        let edges = contract(&whole.graph, &mut forest, &mut left, &mut is_in_tree);
        let labels = label_blocks(&edges, whole.graph.vertices);
        let is_joint = |links: &[u32]| links.iter().any(|&label| label != links[0]);
        forced.extend(
            left.iter().zip(labels.iter()).filter(|(_, links)| is_joint(links)).map(|(&edge, _)| edge),
        );
        if forced.is_empty() {
            let mut order: Vec<usize> = (0..left.len()).collect();
            order.sort_by_key(|&index| labels[index][0]);
            let mut maker = Maker::new(whole, &is_in_tree);
            let groups = order.chunk_by(|&a, &b| labels[a][0] == labels[b][0]);
            groups.for_each(|group| maker.add_block(group.iter().map(|&index| (left[index], &edges[index]))));
            if !hints.subtours.is_empty() {
                maker.share_subtours(&mut forest, &hints.subtours);
                maker.share_cuts(&hints.cuts, &taken);
            }
            let taken_cost = whole.graph.cost_of(&taken);
            taken.iter_mut().for_each(|edge| *edge = whole.names[*edge as usize]);
            return Split { taken, taken_cost, blocks: maker.blocks };
        }
    }
}

/// Thins `left` out, and gives the sorted pieces that each of its edges joins.
fn contract(
    graph: &Hypergraph,
    forest: &mut Forest,
    left: &mut Vec<u32>,
    is_in_tree: &mut [bool],
) -> Lists<u32> {
    let mut edges = Lists::with_capacity(left.len(), graph.edges.items().len());
    let mut pieces = Vec::new();
    left.retain(|&edge| {
        pieces.clear();
        pieces.extend(graph.edges[edge as usize].iter().map(|&vertex| forest.piece_of(vertex)));
        pieces.sort_unstable();
        let fits = pieces.windows(2).all(|pair| pair[0] != pair[1]);
        if fits {
            edges.push(pieces.iter().copied());
        }
        fits
    });
    let mut stays = vec![true; left.len()];
    let mut cheapest = FxHashMap::with_capacity_and_hasher(left.len(), Default::default());
    for (index, pieces) in edges.iter().enumerate() {
        let best = cheapest.entry(pieces).or_insert(index);
        if *best != index {
            let is_cheaper = graph.costs[left[index] as usize] < graph.costs[left[*best] as usize];
            let loser = if is_cheaper { std::mem::replace(best, index) } else { index };
            stays[loser] = false;
            is_in_tree[left[*best] as usize] |= std::mem::take(&mut is_in_tree[left[loser] as usize]);
        }
    }
    edges.retain(|index| stays[index]);
    let mut stays = stays.into_iter();
    left.retain(|_| stays.next() == Some(true));
    edges
}

/// For each edge, the block of its link to each of its vertices (Hopcroft and Tarjan).
fn label_blocks(edges: &Lists<u32>, vertices: usize) -> Lists<u32> {
    // The nodes are the vertices, then the edges.
    let incidence = edges.transposed(vertices, |vertex, edge| (vertex, edge + vertices as u32));
    let around = |node: usize| if node < vertices { &incidence[node] } else { &edges[node - vertices] };
    let nodes = vertices + edges.len();
    let (mut depth, mut low, mut parent) = (vec![NONE; nodes], vec![0; nodes], vec![0; nodes]);
    let mut visited = Vec::with_capacity(nodes);
    let mut stack: Vec<(usize, usize)> =
        edges.items().first().map(|&root| (root as usize, 0)).into_iter().collect();
    stack.iter().for_each(|&(root, _)| (depth[root], parent[root]) = (0, root));
    while let Some((node, next)) = stack.pop() {
        let (mut lowest, mut rest) = (low[node], around(node)[next..].iter().map(|&other| other as usize));
        let child = rest.find(|&other| {
            lowest = lowest.min(depth[other]);
            depth[other] == NONE
        });
        low[node] = lowest;
        if let Some(child) = child {
            (depth[child], low[child], parent[child]) = (depth[node] + 1, depth[node], node);
            visited.push(child);
            stack.extend([(node, around(node).len() - rest.len()), (child, 0)]);
        } else {
            low[parent[node]] = lowest.min(low[parent[node]]);
        }
    }
    // A link is in the block of the link from its deeper end to that end's parent.
    let mut block = vec![NONE; nodes];
    for node in visited {
        block[node] = if low[node] >= depth[parent[node]] { node as u32 } else { block[parent[node]] };
    }
    let mut labels = Lists::with_capacity(edges.len(), edges.items().len());
    for (node, edge) in (vertices..).zip(edges.iter()) {
        labels.push(
            edge.iter().map(|&v| block[if depth[v as usize] > depth[node] { v as usize } else { node }]),
        );
    }
    labels
}

/// Numbers the vertices of each block from 0.
struct Maker<'a> {
    whole: &'a Block,
    is_in_tree: &'a [bool],
    blocks: Vec<Block>,
    /// For each piece of the whole, its number in the block in hand.
    numbers: Vec<u32>,
    /// For each block, its pieces, each with its number there.
    pieces: Lists<(u32, u32)>,
    /// For each block, its edges' numbers in the whole.
    edges: Lists<u32>,
}

impl<'a> Maker<'a> {
    fn new(whole: &'a Block, is_in_tree: &'a [bool]) -> Self {
        let numbers = vec![NONE; whole.graph.vertices];
        Self {
            whole,
            is_in_tree,
            blocks: Vec::new(),
            numbers,
            pieces: Lists::default(),
            edges: Lists::default(),
        }
    }

    fn add_block<'b>(&mut self, edges: impl Iterator<Item = (u32, &'b [u32])> + Clone) {
        let mut pieces = Vec::with_capacity(16);
        for &piece in edges.clone().flat_map(|(_, pieces)| pieces) {
            if self.numbers[piece as usize] == NONE {
                self.numbers[piece as usize] = pieces.len() as u32;
                pieces.push(piece);
            }
        }
        self.edges.push(edges.clone().map(|(edge, _)| edge));
        let (mut graph, mut names, mut tree) = (
            Hypergraph::new(pieces.len()),
            Vec::with_capacity(edges.size_hint().0),
            Vec::with_capacity(pieces.len()),
        );
        for (number, (edge, ends)) in (0..).zip(edges) {
            graph.push(
                ends.iter().map(|&piece| self.numbers[piece as usize]),
                self.whole.graph.costs[edge as usize],
            );
            names.push(self.whole.names[edge as usize]);
            tree.extend(self.is_in_tree[edge as usize].then_some(number));
        }
        pieces.iter().for_each(|&piece| self.numbers[piece as usize] = NONE);
        self.pieces.push(pieces.into_iter().zip(0..));
        self.blocks.push(Block { upper: graph.cost_of(&tree), graph, names, tree, hints: Hints::default() });
    }

    /// Hands each block its share of each cut. With the rest of the known tree, any tree of a block is one of the whole.
    fn share_cuts(&mut self, cuts: &[Cut], taken: &[u32]) {
        let (mut homes, mut is_in_tree) =
            (vec![None; self.is_in_tree.len()], vec![false; self.is_in_tree.len()]);
        for (block, edges) in self.edges.iter().enumerate() {
            for (number, &edge) in (0..).zip(edges) {
                (homes[edge as usize], is_in_tree[edge as usize]) =
                    (Some((block, number)), self.is_in_tree[edge as usize]);
            }
        }
        taken.iter().for_each(|&edge| is_in_tree[edge as usize] = true);
        let known = |&(edge, times): &Entry| if is_in_tree[edge as usize] { times } else { 0.0 };
        for cut in cuts {
            let room = cut.right_side - cut.entries.iter().map(known).sum::<f64>();
            let mut images = Vec::from_iter(
                cut.entries.iter().filter_map(|entry| Some((homes[entry.0 as usize]?, entry))),
            );
            images.sort_by_key(|&((block, _), _)| block);
            for share in images.chunk_by(|a, b| a.0.0 == b.0.0) {
                let entries = share.iter().map(|&((_, number), entry)| (number, entry.1)).collect();
                let right_side = room + share.iter().map(|image| known(image.1)).sum::<f64>();
                self.blocks[share[0].0.0].hints.cuts.push(Cut { entries, right_side });
            }
        }
    }

    /// Hands each block its share of each subtour.
    fn share_subtours(&mut self, forest: &mut Forest, hints: &[Subtour]) {
        let vertices = self.whole.graph.vertices;
        let homes = self.pieces.transposed(vertices, |(piece, number), block| (piece, (block, number)));
        let piece_of: Vec<u32> = (0..vertices as u32).map(|vertex| forest.piece_of(vertex)).collect();
        // For each piece, its vertices, and how many of them the subtour in hand lists.
        let (mut sizes, mut counts) = (vec![0; vertices], vec![0; vertices]);
        piece_of.iter().for_each(|&piece| sizes[piece as usize] += 1);
        let in_blocks = Vec::from_iter((0..vertices).filter(|&piece| !homes[piece].is_empty()));
        let (mut met, mut images) = (Vec::new(), Vec::<(u32, u32)>::new());
        for hint in hints {
            for piece in hint.listed.iter().map(|&vertex| piece_of[vertex as usize] as usize) {
                met.extend((counts[piece] == 0).then_some(piece));
                counts[piece] += 1;
            }
            let pieces = if hint.lists_the_rest { &in_blocks } else { &met };
            let inside = pieces.iter().filter(|&&piece| !hint.lists_the_rest || counts[piece] < sizes[piece]);
            images.clear();
            images.extend(inside.flat_map(|&piece| &homes[piece]));
            met.drain(..).for_each(|piece| counts[piece] = 0);
            images.sort_unstable();
            for share in images.chunk_by(|a, b| a.0 == b.0) {
                let block = &mut self.blocks[share[0].0 as usize];
                block
                    .hints
                    .subtours
                    .extend(Subtour::new(share.iter().map(|image| image.1), block.graph.vertices));
            }
        }
        for block in &mut self.blocks {
            block.hints.subtours.sort_unstable();
            block.hints.subtours.dedup();
        }
    }
}
