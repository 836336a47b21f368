//! The work that goes on beside the nodes. Each kind gets a share of what the pivots have cost.

use hanan_model::Length;

use super::block::{Block, Hints};
use super::bound::Prices;
use super::improve::{self, Join};
use super::relaxation::Allowance;
use super::sweep::Sweep;
use super::wander::Walk;

const MIN_VERTICES_TO_POLISH: usize = 60;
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
    /// In pivots.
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
        Some(Errand::from(Job::Polish { solution, hints, pivots: 1000 + pivots / 2 }))
    }

    /// Those for a block that has had to branch.
    pub fn for_ties(&mut self, block: &Block, pivots: usize) -> impl Iterator<Item = Errand> + use<> {
        let (attempt, width) = (self.attempt, Sweep::width(self.attempt));
        let is_due = pivots >= self.sweep_at + 2 * width * block.graph.vertices / Sweep::STATES_PER_PIVOT;
        let sweep = is_due.then_some(Job::Sweep { attempt });
        let moves = (pivots - self.walked_at) * WALKED_EDGES_PER_PIVOT / block.names.len();
        let walk = (self.is_too_wide && moves >= MIN_MOVES).then(|| {
            self.walked_at = pivots;
            Job::Walk { walk: self.walk.take().unwrap_or_else(|| Box::new(Walk::new(&block.graph))), moves }
        });
        sweep.into_iter().chain(walk).map(Errand::from)
    }

    /// `pivots` is the count at which it was sent.
    pub fn take_back(&mut self, errand: Errand, pivots: usize, has_gained: bool) {
        self.spent += errand.spent;
        match errand.job {
            Job::Polish { .. } => {
                self.polish_at = pivots + 20 + errand.spent / 2 + if has_gained { 0 } else { pivots / 10 }
            }
            Job::Sweep { attempt } => {
                (self.attempt, self.is_too_wide) = (attempt, errand.spent == 0);
                self.sweep_at = if self.is_too_wide {
                    pivots + pivots / 4
                } else {
                    pivots.max(self.sweep_at + errand.spent)
                };
            }
            Job::Walk { walk, .. } => self.walk = Some(walk),
        }
    }
}

impl From<Job> for Errand {
    fn from(job: Job) -> Self {
        Self { job, tree: None, lower: 0, spent: 0 }
    }
}
