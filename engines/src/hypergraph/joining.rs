//! The search for the cheapest tree, block by block.
//!
//! The hypergraph is split into blocks. Small ones are searched at once. The others take turns, side by
//! side, so that the bounds close everywhere. A block first gets a dive, and then branch and cut, which
//! splits it again when its edges are mostly fixed.

use hanan_model::{Deadline, Length};

use super::block::{Block, Hints};
use super::branch::Search;
use super::edges::Hypergraph;
use super::relaxation::Allowance;
use super::split::{Split, split};
use super::{dive, small};
use crate::threads::Helpers;

/// Up to here a dive takes less time than splitting would save.
const MAX_VERTICES_UNSPLIT: usize = 64;
/// The blocks that have a turn at the same time, and the pivots after which a turn ends if it is not the only one.
const MAX_TURNS: usize = 64;
const TURN: usize = 500;
/// The blocks of a round need this many edges, beside the largest's, to pay for threads.
const MIN_EDGES_FOR_THREADS: usize = 200;

/// A block that is not yet solved.
struct Open {
    block: Block,
    lower: Length,
    search: Option<Box<Search>>,
    /// Of its last turn: the pivots spent, and the parts if it has been split.
    spent: usize,
    parts: Option<Split>,
}

impl Open {
    fn new(block: Block, lower: Length) -> Self {
        Self { block, lower, search: None, spent: 0, parts: None }
    }

    fn bytes(&self) -> usize {
        100 * self.block.graph.edges.items().len() + self.search.as_ref().map_or(0, |search| search.bytes())
    }

    /// Makes at least one step, unless time is up.
    fn take_turn(&mut self, pivots: usize, allowance: Allowance) {
        self.spent = 0;
        while self.spent < pivots
            && self.lower < self.block.upper
            && self.parts.is_none()
            && !allowance.deadline.has_passed()
        {
            self.spent += 1 + self.step(allowance);
        }
    }

    /// Gives the pivots spent.
    fn step(&mut self, allowance: Allowance) -> usize {
        let Some(search) = &mut self.search else {
            let (pivots, is_proved) = dive::solve(&mut self.block, allowance.bytes);
            match is_proved {
                true => self.lower = self.block.upper,
                false => self.search = Some(Box::new(Search::new(&self.block, self.lower))),
            }
            return pivots;
        };
        let before = search.pivots();
        self.parts = search.step(&mut self.block, allowance, Joining::of_parts);
        self.lower = search.lower().min(self.block.upper);
        search.pivots() - before
    }
}

#[derive(Default)]
pub(crate) struct Joining {
    /// The edges that are in the tree for good.
    taken: Vec<u32>,
    /// In the order of their turns.
    open: Vec<Open>,
    /// Sums over those edges and the open blocks.
    lower: Length,
    upper: Length,
    bytes: usize,
    /// The best bound so far. The parts of a block start with weaker bounds than it had.
    best_lower: Length,
    memory_limit: usize,
    helpers: Helpers,
}

impl Joining {
    /// `tree` is any spanning tree.
    pub fn new(graph: &Hypergraph, tree: &[u32], memory_limit: usize) -> Self {
        let (mut joining, mut whole) = (Self { memory_limit, ..Self::default() }, Block::whole(graph, tree));
        if small::solve(&mut whole) {
            let lower = whole.upper;
            joining.put(Open::new(whole, lower));
        } else if graph.vertices <= MAX_VERTICES_UNSPLIT {
            joining.put(Open::new(whole, 0));
        } else {
            joining.add(split(&whole, &vec![None; whole.names.len()], &Hints::default()));
        }
        joining
    }

    /// They do not change what it finds.
    pub fn helped_by(self, helpers: &Helpers) -> Self {
        Self { helpers: helpers.clone(), ..self }
    }

    /// It will stop at a tree that costs no more than this, and take that for a lower bound.
    pub(super) fn content_with(self, cost: Length) -> Self {
        Self { best_lower: cost, ..self }
    }

    /// The best tree that the allowance finds, and the pivots spent.
    pub(super) fn of_parts(parts: Split, lower: Length, allowance: Allowance) -> (Vec<u32>, usize) {
        let mut joining = Self { memory_limit: allowance.bytes, ..Self::default() }
            .helped_by(allowance.helpers)
            .content_with(lower);
        joining.add(parts);
        let spent = joining.run(allowance.deadline, allowance.pivots, |_, _| ());
        (joining.tree(), spent)
    }

    pub fn lower(&self) -> Length {
        self.lower.max(self.best_lower)
    }

    /// The best tree so far.
    pub fn tree(&self) -> Vec<u32> {
        self.taken.iter().copied().chain(self.open.iter().flat_map(|open| open.block.named_tree())).collect()
    }

    /// Works until the bounds meet, or time, memory or pivots run out, and gives the pivots spent. They
    /// are a measure of time that is the same on every machine. `report` hears of new bounds.
    pub fn run(&mut self, deadline: &Deadline, pivots: usize, report: impl Fn(Length, Length)) -> usize {
        let mut spent = 0;
        while self.lower() < self.upper
            && spent < pivots
            && self.bytes <= self.memory_limit
            && !deadline.has_passed()
        {
            let before = (self.lower(), self.upper);
            spent += self.play_round(deadline, pivots - spent);
            if (self.lower(), self.upper) != before {
                report(self.lower(), self.upper);
            }
        }
        spent
    }

    /// Gives the next blocks a turn each, and gives the pivots spent.
    fn play_round(&mut self, deadline: &Deadline, pivots: usize) -> usize {
        let (count, bytes) = (self.open.len().min(MAX_TURNS), self.memory_limit - self.bytes);
        let mut round = Vec::from_iter(self.open.drain(..count));
        round.sort_by_key(|open| std::cmp::Reverse(open.block.names.len()));
        for open in &round {
            (self.lower, self.upper) = (self.lower - open.lower, self.upper - open.block.upper);
            self.bytes -= open.bytes();
        }
        let edges = |blocks: &[Open]| blocks.iter().map(|open| open.block.names.len()).sum::<usize>();
        let (all, helpers) = (edges(&round), &self.helpers);
        let turn = if count == 1 { 1 } else { TURN.min(pivots.div_ceil(count)) };
        helpers.only_if(edges(&round[1..]) >= MIN_EDGES_FOR_THREADS).side_by_side(&mut round, |open| {
            let share = |whole: usize| {
                (whole as u128 * open.block.names.len() as u128).div_ceil(all as u128) as usize
            };
            let allowance = Allowance { deadline, bytes: share(bytes), pivots: share(pivots), helpers };
            open.take_turn(turn, allowance);
        });
        self.best_lower =
            self.best_lower.max(self.lower + round.iter().map(|open| open.lower).sum::<Length>());
        let spent = round.iter().map(|open| open.spent).sum();
        for mut open in round {
            match open.parts.take() {
                Some(parts) => self.add(parts),
                None => self.put(open),
            }
        }
        spent
    }

    fn put(&mut self, open: Open) {
        self.lower += open.lower;
        self.upper += open.block.upper;
        if open.lower == open.block.upper {
            self.taken.extend(open.block.named_tree());
        } else {
            self.bytes += open.bytes();
            self.open.push(open);
        }
    }

    fn add(&mut self, parts: Split) {
        self.lower += parts.taken_cost;
        self.upper += parts.taken_cost;
        self.taken.extend(parts.taken);
        for mut block in parts.blocks {
            let lower = if small::solve(&mut block) { block.upper } else { block.graph.shared_cost_bound() };
            self.put(Open::new(block, lower));
        }
    }
}
