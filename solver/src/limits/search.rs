//! Local search by ruin and recreation, under which every tree keeps the limits.
//!
//! A move cuts off a few sinks that are near each other, some with the subtrees around them, and grafts
//! them back in random order, each at its cheapest place. A slightly longer tree is accepted while a
//! threshold falls to zero. The seed is fixed and work is counted, not timed, so the result is the same
//! on every machine.

use hanan_model::{Deadline, Length, Point};
use petgraph::graph::{NodeIndex, UnGraph};
use rand::seq::{IteratorRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::binary::Binary;
use super::rooted::SOURCE;
use super::space::Space;
use crate::plain::spanning::octant_graph;

const DEFAULT_ACCURACY: u32 = 3;
/// For each unit of accuracy: the moves for each sink, and the work after which a large net gets no more.
const MOVES_PER_SINK: u64 = 40;
const WORK: u64 = 50_000_000;
const MAX_CUTS: usize = 8;
/// The first threshold, as a share of the mean wire for each sink.
const HEAT: f64 = 0.5;
/// The odds against passing over a place that is the best so far.
const SKIP_ODDS: u32 = 16;
/// With time to spare, the search ends after this many rounds with no gain, each twice as long as the last.
const MAX_IDLE_ROUNDS: u32 = 6;

/// How hard a local search tries.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// When to stop and give the best tree so far.
    pub deadline: Deadline,
    /// Whether to go on for as long as longer searches still gain, up to the deadline.
    pub use_all_time: bool,
    /// The time spent is in proportion to this. The default is 3.
    pub accuracy: Option<u32>,
}

pub(super) struct Search<'a> {
    effort: &'a Effort,
    /// Links each terminal to those near it.
    near: UnGraph<Point, Length>,
    rng: ChaCha8Rng,
}

impl<'a> Search<'a> {
    pub fn new(terminals: &[Point], effort: &'a Effort) -> Self {
        Self { effort, near: octant_graph(terminals), rng: ChaCha8Rng::seed_from_u64(0) }
    }

    /// The best tree that comes of `starts`. Each gets a short search, and the best of them a long one.
    pub fn best_from<'s, S: Space>(&mut self, mut starts: Vec<Binary<'s, S>>) -> Binary<'s, S> {
        let accuracy = u64::from(self.effort.accuracy.unwrap_or(DEFAULT_ACCURACY));
        let sinks = self.near.node_count() as u64 - 1;
        // Up to three sinks have so few trees that a handful of moves sees them all.
        let moves = accuracy * sinks * MOVES_PER_SINK.min(sinks.saturating_sub(1).pow(2));
        let (mut budget, share) = ([moves, accuracy * WORK], 2 * starts.len() as u64);
        starts.iter_mut().for_each(|tree| self.anneal(tree, budget.map(|whole| whole / share)));
        let mut tree = starts.into_iter().min_by_key(Binary::length).expect("there is a start");
        self.anneal(&mut tree, budget.map(|whole| whole / 2));
        let mut idle_rounds = 0;
        while self.effort.use_all_time && idle_rounds < MAX_IDLE_ROUNDS && !self.effort.deadline.has_passed()
        {
            let before = tree.length();
            self.anneal(&mut tree, budget);
            idle_rounds = if tree.length() < before { 0 } else { idle_rounds + 1 };
            budget = budget.map(|last| last.saturating_mul(2));
        }
        tree
    }

    /// Leaves `tree` as the best that was seen.
    fn anneal<S: Space>(&mut self, tree: &mut Binary<S>, [moves, work]: [u64; 2]) {
        let sinks = self.near.node_count() - 1;
        let heat = HEAT * tree.length() as f64 / sinks as f64;
        let (first_work, mut least, mut best) = (tree.work(), tree.length(), tree.nodes().to_vec());
        for count in 0..moves {
            let spent = (count as f64 / moves as f64).max((tree.work() - first_work) as f64 / work as f64);
            if spent >= 1.0 || (count % 16 == 0 && self.effort.deadline.has_passed()) {
                break;
            }
            // Heat does harm where the work will run out before there are moves enough to cool down.
            let moves_per_sink = count as f64 / (spent * sinks as f64).max(1.0);
            let threshold = heat * (1.0 - spent) * (moves_per_sink / MOVES_PER_SINK as f64).min(1.0);
            let allowed = tree.length() + (threshold * self.rng.random::<f64>()) as Length;
            self.ruin(tree);
            self.recreate(tree);
            if tree.length() > allowed {
                tree.roll_back();
            }
            tree.commit();
            // A copy costs as much as a move for each few hundred sinks, so a large tree is copied seldom.
            if tree.length() < least && count % (1 + sinks as u64 / 64) == 0 {
                least = tree.length();
                best.copy_from_slice(tree.nodes());
            }
        }
        if least < tree.length() {
            tree.restore(best);
        }
    }

    fn ruin<S: Space>(&mut self, tree: &mut Binary<S>) {
        let mut terminal = NodeIndex::new(self.rng.random_range(1..self.near.node_count() as u32) as usize);
        for _ in 0..self.rng.random_range(1..=MAX_CUTS.min(self.near.node_count()) as u32) {
            let mut top = terminal.index();
            while let Some(parent) = tree.parent(top).filter(|&parent| parent != SOURCE && self.rng.random())
            {
                top = parent;
            }
            tree.cut(top);
            terminal = self.near.neighbors(terminal).choose(&mut self.rng).unwrap_or(terminal);
        }
    }

    fn recreate<S: Space>(&mut self, tree: &mut Binary<S>) {
        tree.loose.shuffle(&mut self.rng);
        while let Some(top) = tree.loose.pop() {
            tree.graft(top, || self.rng.random_ratio(1, SKIP_ODDS));
        }
    }
}
