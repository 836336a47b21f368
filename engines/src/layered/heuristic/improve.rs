//! Local search: take out a subtree that leaves a few pieces, and join those again in the cheapest way.
//!
//! A round tries a subtree around each pin. The new wire may meet a piece anywhere near, so what it was offered of the
//! pieces must then stay for the rest of the round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hanan_model::layered::Segment;
use hanan_model::{Deadline, Length, Rect};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::piece::{Piece, add_to, groups};
use crate::layered::dense::{Table, work};
use crate::layered::grid::{Grid, Lines};
use crate::layered::ground::{Ground, bounds_of, widened};
use crate::layered::skeleton::{Draft, Skeleton};

/// The edges of a piece that are offered.
const NEAR_EDGES: usize = 8;
/// A subtree is made smaller until its table should take at most so many nanoseconds.
const MAX_WORK: f64 = 2e6;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Stays,
    Gone,
}

struct Round<'a> {
    ground: &'a Ground<'a>,
    tree: &'a Skeleton,
    extent: Rect,
    /// For each node, its edges with their other ends.
    around: Vec<Vec<(usize, usize)>>,
    states: Vec<State>,
    added: Draft,
    /// The hashes of the problems that gave no gain.
    tried: &'a mut FxHashSet<u64>,
}

/// A tree that costs no more, and that no subtree with up to so many `pieces` improves.
pub(in crate::layered) fn improved(
    ground: &Ground,
    mut tree: Skeleton,
    pieces: usize,
    deadline: &Deadline,
) -> Skeleton {
    let (mut tried, extent) = (FxHashSet::default(), ground.net.extent());
    loop {
        let mut around = vec![Vec::new(); tree.sites.len() + ground.pins.len()];
        for (edge, &([a, b], _)) in tree.edges.iter().enumerate() {
            around[a].push((edge, b));
            around[b].push((edge, a));
        }
        let (seeds, states) = (tree.sites.len()..around.len(), vec![State::Free; tree.edges.len()]);
        let mut round =
            Round { ground, tree: &tree, extent, around, states, added: Draft::default(), tried: &mut tried };
        seeds.take_while(|_| !deadline.has_passed()).for_each(|seed| round.try_at(seed, pieces, deadline));
        if !round.states.contains(&State::Gone) {
            return tree;
        }
        let mut draft = tree.draft(|edge| round.states[edge] != State::Gone);
        draft.segments.extend(round.added.segments);
        draft.contacts.extend(round.added.contacts);
        tree = Skeleton::new(ground, &draft);
    }
}

impl Round<'_> {
    fn try_at(&mut self, seed: usize, max_pieces: usize, deadline: &Deadline) {
        let mut part = self.subtree(seed, max_pieces).unwrap_or_default();
        while let cost @ 1.. = part.iter().map(|&edge| self.tree.edges[edge].1).sum::<Length>() {
            let (window, pieces, offered) = self.pieces(&part);
            let lines = Lines::new(self.ground, window, groups(&pieces));
            if work(&lines, pieces.len(), true) > MAX_WORK {
                part.truncate(part.len() * 3 / 4);
                continue;
            }
            let hash = FxBuildHasher.hash_one((&pieces, window, cost));
            if !self.tried.contains(&hash) {
                let grid = Grid::new(self.ground, lines, groups(&pieces));
                match Table::new(&grid, pieces.len(), deadline)
                    .filter(|new| new.cost().is_some_and(|new| new < cost))
                {
                    Some(table) => {
                        add_to(&mut self.added, &table.tree(), &pieces);
                        part.iter().for_each(|&edge| self.states[edge] = State::Gone);
                        offered.iter().for_each(|&edge| self.states[edge] = State::Stays);
                    }
                    None => _ = self.tried.insert(hash),
                }
            }
            return;
        }
    }

    /// The edges nearest to the seed, in that order. `None` if it runs into a change of this round, and so must wait.
    fn subtree(&self, seed: usize, max_pieces: usize) -> Option<Vec<usize>> {
        let (mut part, mut pieces, mut edges_left) = (Vec::new(), 1, FxHashMap::default());
        let ways = |node: usize, distance: Length| {
            let way = move |&(edge, next)| Reverse((distance, edge, node, next));
            self.around[node].iter().map(way)
        };
        let mut queue = BinaryHeap::from_iter(ways(seed, 0));
        while let Some(Reverse((distance, edge, from, to))) = queue.pop() {
            let left = edges_left.entry(from).or_insert(self.around[from].len() - 1);
            let is_last = self.tree.pin(from).is_none() && *left == 1;
            if is_last || pieces < max_pieces {
                (self.states[edge] == State::Free).then_some(())?;
                (*left, pieces) = (left.saturating_sub(1), pieces + usize::from(!is_last));
                part.push(edge);
                queue.extend(ways(to, distance + self.tree.edges[edge].1).filter(|way| way.0.1 != edge));
            }
        }
        Some(part)
    }

    /// The window of a subtree, the pieces that it leaves, and the edges that they offer.
    fn pieces(&self, part: &[usize]) -> (Rect, Vec<Piece>, Vec<usize>) {
        let Self { ground, tree, around, .. } = self;
        let mut ends = Vec::from_iter(part.iter().flat_map(|&edge| tree.edges[edge].0));
        ends.sort_unstable();
        let bounds = |node: usize| match tree.pin(node) {
            Some(pin) => bounds_of(ground.pins[pin]),
            None => Rect::new(tree.sites[node].at, tree.sites[node].at),
        };
        let mut window = ends.iter().fold(bounds(ends[0]), |window, &node| window.union(bounds(node)));
        if ground.corners(window).next().is_some() {
            window = widened(window, [window.half_perimeter() / 8; 2], self.extent);
        }
        let (mut pieces, mut offered) = (Vec::new(), Vec::new());
        for (end, edges) in ends.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())) {
            let mut piece = Piece::default();
            match tree.pin(end) {
                Some(pin) => piece = Piece::of_pin(ground, pin),
                None if edges < around[end].len() => piece.add_site(tree.sites[end]),
                None => continue,
            }
            let (mut reached, mut done) = (vec![end], 0);
            while let Some(&from) = reached.get(done).filter(|_| reached.len() <= NEAR_EDGES) {
                done += 1;
                for &(edge, to) in around[from].iter().take(NEAR_EDGES) {
                    let is_open =
                        self.states[edge] != State::Gone && !part.contains(&edge) && !reached.contains(&to);
                    match (tree.pin(from), tree.pin(to)) {
                        _ if !is_open || !bounds(from).meets(window) => continue,
                        (_, Some(_)) if !ground.net.has_feed_through() => continue,
                        (_, Some(pin)) => piece.add_pin(ground, pin),
                        (Some(_), _) => {}
                        _ => piece.add_segment(Segment::new(tree.sites[from], tree.sites[to])),
                    }
                    reached.push(to);
                    offered.push(edge);
                }
            }
            pieces.push(piece);
        }
        (window, pieces, offered)
    }
}
