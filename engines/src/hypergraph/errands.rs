//! The work that goes on beside the nodes. Each kind gets a share of what the pivots have cost.

use hanan_model::Length;

use super::block::{Block, Hints};
use super::bound::Prices;
use super::improve::{self, Join};
use super::relaxation::Allowance;
use super::sweep::Sweep;
use super::wander::Walk;

const MIN_VERTICES_TO_POLISH: usize = 60;
/// For a guess at the first polish.
const EDGES_PER_POLISHED_PIVOT: usize = 10;
/// A move of the walk reads the whole block. It gets so many edges for each pivot.
const WALKED_EDGES_PER_PIVOT: usize = 1000;

const MIN_MOVES: usize = 100;

pub(super) enum Job {
    Polish { solution: Vec<f64>, hints: Hints, pivots: usize },
    Sweep { attempt: usize },
    Walk { walk: Box<Walk>, moves: usize },
}

/// A job, and what has come of it.
pub(super) struct Errand {
    job: Job,
    pub tree: Option<Vec<u32>>,
    /// A bound on the trees that beat the block's.
    pub lower: Length,
    /// In pivots: what it is likely to take, and what it took.
    pub guess: usize,
    spent: usize,
}

/// What the search knows at the start of a step.
pub(super) struct Known<'a> {
    pub block: &'a Block,
    pub fixed: &'a [Option<bool>],
    pub prices: Option<&'a Prices>,
    pub lower: Length,
}

impl Errand {
    fn new(job: Job, guess: usize) -> Self {
        Self { job, tree: None, lower: 0, guess, spent: 0 }
    }

    /// Whether it has left nothing to search for.
    pub fn closes(&self, known: &Known) -> bool {
        let cost = self.tree.as_ref().map_or(Length::MAX, |tree| known.block.graph.cost_of(tree));
        self.lower.max(known.lower) >= cost.min(known.block.upper)
    }

    pub fn run(&mut self, known: &Known, allowance: Allowance, join: Join) {
        let block = known.block;
        match &mut self.job {
            Job::Polish { solution, hints, pivots } => {
                let allowance = Allowance { pivots: allowance.pivots.min(*pivots), ..allowance };
                (self.tree, self.spent) =
                    improve::polish(block, solution, hints, known.lower, allowance, join)
                        .map_or((None, 0), |(tree, spent)| (Some(tree), spent));
            }
            Job::Sweep { attempt } => {
                let sweep = known
                    .prices
                    .and_then(|prices| Sweep::widest(block, known.fixed, prices, known.lower, *attempt));
                if let Some(swept) = sweep.map(|sweep| sweep.run(Sweep::width(*attempt), allowance)) {
                    (self.tree, self.lower, self.spent) =
                        (swept.tree, swept.lower, swept.states / Sweep::STATES_PER_PIVOT);
                    *attempt += usize::from(swept.was_crowded);
                }
            }
            Job::Walk { walk, moves } => self.tree = walk.run(block, known.lower, *moves, allowance.deadline),
        }
    }
}

/// When each kind is next due, by the count of the search's pivots.
#[derive(Default)]
pub(super) struct Errands {
    polish_at: usize,
    sweep_at: usize,
    attempt: usize,
    /// What the last of each took.
    last_polish: Option<usize>,
    last_sweep: usize,
    /// Whether the last sweep could not start. The walk then looks for trees in its place.
    is_too_wide: bool,
    walked_at: usize,
    walk: Option<Box<Walk>>,
    /// All that they have cost, in pivots.
    pub spent: usize,
}

impl Errands {
    pub fn polish(
        &self,
        block: &Block,
        pivots: usize,
        start: impl FnOnce() -> Option<(Vec<f64>, Hints)>,
    ) -> Option<Errand> {
        let is_due = pivots >= self.polish_at && block.graph.vertices >= MIN_VERTICES_TO_POLISH;
        let (solution, hints) = is_due.then(start)??;
        let guess = self.last_polish.unwrap_or(block.names.len() / EDGES_PER_POLISHED_PIVOT);
        Some(Errand::new(Job::Polish { solution, hints, pivots: 1000 + pivots / 2 }, guess))
    }

    /// Those for a block that has had to branch.
    pub fn for_ties(&mut self, block: &Block, pivots: usize) -> impl Iterator<Item = Errand> + use<> {
        // Each sweep is about twice the last, and the nodes get as long.
        let (attempt, guess) = (self.attempt, 2 * self.last_sweep);
        let at_most = 2 * Sweep::width(attempt) * block.graph.vertices / Sweep::STATES_PER_PIVOT;
        let is_due = pivots >= self.sweep_at + if guess > 0 { guess } else { at_most };
        let sweep = is_due.then(|| Errand::new(Job::Sweep { attempt }, guess));
        let moves = (pivots - self.walked_at) * WALKED_EDGES_PER_PIVOT / block.names.len();
        let walk = (self.is_too_wide && moves >= MIN_MOVES).then(|| {
            let walk = self.walk.take().unwrap_or_else(|| Box::new(Walk::new(&block.graph)));
            let since = pivots - std::mem::replace(&mut self.walked_at, pivots);
            Errand::new(Job::Walk { walk, moves }, since / 2)
        });
        sweep.into_iter().chain(walk)
    }

    /// `pivots` is the count at which it was sent.
    pub fn take_back(&mut self, errand: Errand, pivots: usize, has_gained: bool) {
        self.spent += errand.spent;
        match errand.job {
            Job::Polish { .. } => {
                self.last_polish = Some(errand.spent);
                self.polish_at = pivots + 20 + errand.spent / 2 + if has_gained { 0 } else { pivots / 2 }
            }
            Job::Sweep { attempt } => {
                (self.attempt, self.is_too_wide, self.last_sweep) =
                    (attempt, errand.spent == 0, errand.spent);
                self.sweep_at = pivots + if self.is_too_wide { pivots / 4 } else { 0 };
            }
            Job::Walk { walk, .. } => self.walk = Some(walk),
        }
    }
}
