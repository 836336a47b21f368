//! Branch and cut on one block, a step at a time.
//!
//! Floats only guide it. A node is closed, or an edge fixed, by a bound in integers, and a node
//! that no bound closes is branched on until all its edges are fixed.
//!
//! A step runs the errands that are due, and beside them works on the nodes for about as long. Both start from what was
//! known before the step, and the errands count first. So threads change only the time.

use std::sync::OnceLock;

use hanan_model::Length;

use super::block::Block;
use super::errands::{Errand, Errands, Known};
use super::frontier::Frontier;
use super::improve::Join;
use super::relaxation::Allowance;
use super::split::Split;

/// In a smaller block a step is shorter than the start of a thread.
const MIN_EDGES_FOR_THREADS: usize = 300;

pub(super) struct Search {
    frontier: Frontier,
    errands: Errands,
}

impl Search {
    pub fn new(block: &Block, lower: Length) -> Self {
        Self { frontier: Frontier::new(block, lower), errands: Errands::default() }
    }

    /// A bound on the trees that are better than the best known.
    pub fn lower(&self) -> Length {
        self.frontier.lower()
    }

    pub fn bytes(&self) -> usize {
        self.frontier.bytes()
    }

    pub fn pivots(&self) -> usize {
        self.frontier.pivots + self.errands.spent
    }

    /// Gives smaller blocks if it is better to go on with those.
    pub fn step(&mut self, block: &mut Block, allowance: Allowance, join: Join) -> Option<Split> {
        let helpers = allowance.helpers.only_if(block.names.len() >= MIN_EDGES_FOR_THREADS);
        let (allowance, errands) = (Allowance { helpers, ..allowance }, self.due_errands(block));
        if errands.is_empty() {
            self.frontier.advance(block, allowance);
        } else {
            self.run_errands(errands, block, allowance, join);
        }
        self.frontier.split(block, allowance.deadline)
    }

    fn due_errands(&mut self, block: &Block) -> Vec<Errand> {
        let pivots = self.frontier.pivots;
        let polish = self.errands.polish(block, pivots, || self.frontier.take_solution(block.upper));
        let for_ties = self.frontier.has_branched().then(|| self.errands.for_ties(block, pivots));
        for_ties.into_iter().flatten().chain(polish).collect()
    }

    fn run_errands(&mut self, mut errands: Vec<Errand>, block: &mut Block, allowance: Allowance, join: Join) {
        let frontier = &mut self.frontier;
        let (fixed, prices, pivots) = (frontier.fixed.clone(), frontier.prices.clone(), frontier.pivots);
        let known = Known { block, fixed: &fixed, prices: prices.as_deref(), lower: frontier.lower() };
        let share = Allowance { bytes: allowance.bytes / (errands.len() + 1), ..allowance };
        let until =
            pivots + errands.iter().map(|errand| errand.guess).max().unwrap_or(0).min(allowance.pivots);
        let is_closed = OnceLock::new();
        let run = |errand: &mut Errand| {
            errand.run(&known, share, join);
            errand.closes(&known).then(|| is_closed.set(()));
        };
        let advance = || {
            let mut block = known.block.clone();
            while is_closed.get().is_none() && frontier.advance(&mut block, share) && frontier.pivots < until
            {
            }
            block.tree
        };
        let ((), tree) =
            allowance.helpers.both(|| allowance.helpers.side_by_side(&mut errands, run), advance);

        for mut errand in errands {
            let has_gained = errand.tree.take().is_some_and(|tree| block.offer(tree));
            frontier.floor = frontier.floor.max(errand.lower);
            self.errands.take_back(errand, pivots, has_gained);
        }
        if is_closed.get().is_some() {
            // How far the nodes have come is up to the threads.
            (frontier.floor, frontier.pivots) = (Length::MAX, pivots);
        } else {
            block.offer(tree);
            frontier.fix_edges(block);
        }
    }
}
