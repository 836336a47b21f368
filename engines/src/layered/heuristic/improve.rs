//! Local search: take out a subtree that leaves a few pieces, and join those again in the cheapest way.
//!
//! A round tries a subtree around each pin, and along the paths that those leave out. The new wire may meet a piece anywhere in a window. The piece's path to that
//! place must then stay for the rest of the round, so that the round's changes together leave a tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hanan_model::layered::Segment;
use hanan_model::{Deadline, Length, Rect};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::piece::{Piece, add_to, groups};
use super::rooted::Rooted;
use crate::layered::dense::{Table, work};
use crate::layered::grid::{Grid, Lines};
use crate::layered::ground::{Ground, widened};
use crate::layered::skeleton::{Draft, Skeleton};

/// A subtree is made smaller until its table should take at most so many nanoseconds.
const MAX_WORK: f64 = 2e6;
/// A few pins among many obstacles need larger windows, and share this much.
const WORK_AMONG_OBSTACLES: f64 = 6e7;
/// No subtree with more edges would be that small.
const MAX_EDGES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Stays,
    Gone,
}

struct Round<'a> {
    ground: &'a Ground<'a>,
    tree: &'a Skeleton,
    rooted: Rooted,
    extent: Rect,
    states: Vec<State>,
    /// For each node, whether a subtree of this round has had it.
    is_covered: Vec<bool>,
    added: Draft,
    /// The hashes of the problems that gave no gain.
    tried: &'a mut FxHashSet<u64>,
}

/// What a subtree leaves, as far as it is in a window.
struct Gap {
    window: Rect,
    pieces: Vec<Piece>,
    /// For each patch of each piece, the nodes that it is at. The first is where the piece met the subtree.
    nodes: Vec<Vec<[usize; 2]>>,
}

/// A tree that costs no more, and that no subtree with up to so many `pieces` improves.
pub(super) fn improved(ground: &Ground, mut tree: Skeleton, pieces: usize, deadline: &Deadline) -> Skeleton {
    let (mut tried, extent) = (FxHashSet::default(), ground.net.extent());
    while !deadline.has_passed() {
        let (rooted, states) = (Rooted::new(ground, &tree), vec![State::Free; tree.edges.len()]);
        let (seeds, is_covered) = ((0..rooted.around.len()).rev(), vec![false; rooted.around.len()]);
        let (added, tried) = (Draft::default(), &mut tried);
        let mut round = Round { ground, tree: &tree, rooted, extent, states, is_covered, added, tried };
        for seed in seeds {
            if (tree.pin(seed).is_some() || !round.is_covered[seed]) && !deadline.has_passed() {
                round.try_at(seed, pieces, deadline);
            }
        }
        if !round.states.contains(&State::Gone) {
            break;
        }
        let mut draft = tree.draft(|edge| round.states[edge] != State::Gone);
        draft.segments.extend(round.added.segments);
        draft.contacts.extend(round.added.contacts);
        tree = Skeleton::new(ground, &draft);
    }
    tree
}

impl Round<'_> {
    fn try_at(&mut self, seed: usize, max_pieces: usize, deadline: &Deadline) {
        let mut part = self.subtree(seed, max_pieces).unwrap_or_default();
        while let cost @ 1.. = part.iter().map(|&edge| self.tree.edges[edge].1).sum::<Length>() {
            let gap = self.gap(&part);
            let lines = Lines::new(self.ground, gap.window, groups(&gap.pieces));
            if work(&lines, gap.pieces.len(), true) > self.max_work() {
                part.truncate(part.len() * 3 / 4);
                continue;
            }
            part.iter().flat_map(|&edge| self.tree.edges[edge].0).for_each(|end| self.is_covered[end] = true);
            let hash = FxBuildHasher.hash_one((&gap.pieces, gap.window, cost));
            if !self.tried.contains(&hash) {
                let grid = Grid::new(self.ground, lines, groups(&gap.pieces));
                let table = Table::new(&grid, gap.pieces.len(), deadline);
                match table.filter(|table| table.cost().is_some_and(|new| new < cost)) {
                    Some(table) => self.replace(&part, &table.tree(), &gap),
                    None => _ = self.tried.insert(hash),
                }
            }
            return;
        }
    }

    fn max_work(&self) -> f64 {
        let shared = if self.ground.net.obstacles().is_empty() { 0.0 } else { WORK_AMONG_OBSTACLES };
        MAX_WORK.max(shared / self.ground.pins.len() as f64)
    }

    /// Does nothing if the new wire meets a piece beyond an earlier change of this round.
    fn replace(&mut self, part: &[usize], new: &Draft, gap: &Gap) {
        let mut needed = Vec::new();
        for &(piece, site) in &new.contacts {
            let (nodes, patch) = (&gap.nodes[piece], gap.pieces[piece].patch_at(site));
            needed.extend(nodes[patch].iter().flat_map(|&node| self.rooted.path(nodes[0][0], node)));
        }
        if needed.iter().all(|&edge| self.states[edge] != State::Gone) {
            add_to(&mut self.added, new, &gap.pieces);
            part.iter().for_each(|&edge| self.states[edge] = State::Gone);
            needed.iter().for_each(|&edge| self.states[edge] = State::Stays);
        }
    }

    /// The edges nearest to the seed, in that order. `None` if it runs into a change of this round, and so must wait.
    fn subtree(&self, seed: usize, max_pieces: usize) -> Option<Vec<usize>> {
        let around = &self.rooted.around;
        let (mut part, mut pieces, mut edges_left) = (Vec::new(), 1, FxHashMap::default());
        let ways = |node: usize, distance: Length| {
            around[node].iter().map(move |&(edge, next)| Reverse((distance, edge, node, next)))
        };
        let mut queue = BinaryHeap::from_iter(ways(seed, 0));
        while let Some(Reverse((distance, edge, from, to))) = queue.pop() {
            // A site that loses its last edge is no longer a piece.
            let left = edges_left.entry(from).or_insert(around[from].len() - usize::from(from != seed));
            let is_last = self.tree.pin(from).is_none() && *left == 1;
            if (is_last || pieces < max_pieces) && part.len() < MAX_EDGES {
                (self.states[edge] == State::Free).then_some(())?;
                (*left, pieces) = (*left - 1, pieces + usize::from(!is_last));
                part.push(edge);
                queue.extend(ways(to, distance + self.tree.edges[edge].1).filter(|way| way.0.1 != edge));
            }
        }
        Some(part)
    }

    fn gap(&self, part: &[usize]) -> Gap {
        let Self { ground, tree, rooted, .. } = self;
        let mut ends = Vec::from_iter(part.iter().flat_map(|&edge| tree.edges[edge].0));
        ends.sort_unstable_by_key(|&end| rooted.place(end));
        let sites = ends.iter().filter_map(|&end| tree.sites.get(end)).map(|site| site.at);
        let core = Rect::around(sites).expect("every edge has a site");
        // Of a pin that is far larger than the subtree, only the near part is offered.
        let reach = widened(core, [core.half_perimeter(); 2], self.extent);
        let window = ends.iter().fold(core, |window, &end| window.union(rooted.bounds[end]));
        let window = widened(window, [core.half_perimeter() / 5; 2], reach);
        let (mut pieces, mut nodes) = (Vec::new(), Vec::new());
        for same in ends.chunk_by(|a, b| a == b) {
            let piece = match tree.pin(same[0]) {
                Some(pin) => Piece::of_pin(ground, pin),
                None if same.len() < rooted.around[same[0]].len() => Piece::at(tree.sites[same[0]]),
                None => continue,
            };
            nodes.push(vec![[same[0]; 2]; piece.patches.len()]);
            pieces.push(piece);
        }
        let mut near = rooted.index.meeting(window);
        near.sort_unstable_by_key(|found| found.0);
        for (node, _) in near {
            // The pieces are in preorder. The first also has all that is not below it.
            let own = nodes.iter().rposition(|nodes| rooted.is_under(node, nodes[0][0])).unwrap_or(0);
            let is_there =
                |&(edge, _): &(usize, usize)| self.states[edge] != State::Gone && !part.contains(&edge);
            let other = match (tree.pin(node), rooted.above[node].filter(is_there)) {
                (Some(pin), _) if ground.net.has_feed_through() && node != nodes[own][0][0] => {
                    pieces[own].add_pin(ground, pin);
                    node
                }
                (None, Some((_, parent))) if tree.pin(parent).is_none() => {
                    pieces[own].add_segment(Segment::new(tree.sites[node], tree.sites[parent]));
                    parent
                }
                _ => continue,
            };
            nodes[own].resize(pieces[own].patches.len(), [node, other]);
        }
        Gap { window, pieces, nodes }
    }
}
