//! Branch and cut on one block, a step at a time.
//!
//! Floats only guide it. A node is closed, or an edge fixed, by a bound in integers, and a node
//! that no bound closes is branched on until all its edges are fixed.
//!
//! A step takes the best few nodes, each to a copy of the linear program, and any errands that are due. They all
//! start from what was known before the step, and count in their order. So threads change only the time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::Length;

use super::block::Block;
use super::bound::Prices;
use super::choose::Chooser;
use super::errands::{Errand, Errands, Known};
use super::improve::Join;
use super::node::{Next, Node, Visit};
use super::relaxation::{Allowance, Relaxation};
use super::split::{Split, split};
use crate::threads::side_by_side;

/// A block is split again when this share of its edges is fixed, unless it is small or has branched often.
const PERCENT_TO_SPLIT: usize = 60;
const MIN_EDGES_TO_SPLIT: usize = 100;
const MAX_BIRTHS_TO_SPLIT: usize = 200;
/// The copies of the linear program: one more for so many nodes, up to a limit.
const BIRTHS_PER_LANE: usize = 6;
const MAX_LANES: usize = 8;
/// In a smaller block a step is shorter than the start of a thread.
const MIN_EDGES_FOR_THREADS: usize = 300;

pub(super) struct Search {
    lanes: Vec<Relaxation>,
    chooser: Chooser,
    errands: Errands,
    /// What holds for every tree that is better than the best known.
    fixed: Vec<Option<bool>>,
    /// The last prices that hold for all those trees. They fix more edges as better trees are found.
    prices: Option<Prices>,
    /// A bound on those trees that does not come from the nodes.
    floor: Length,
    open: BinaryHeap<Reverse<Node>>,
    births: usize,
    /// The last solution of the best node, and its lane.
    solution: Option<(Vec<f64>, usize)>,
    pivots: usize,
}

enum Task<'a> {
    Errand(&'a mut Errand),
    Visit(&'a mut Visit, &'a mut Relaxation),
}

impl Search {
    pub fn new(block: &Block, lower: Length) -> Self {
        Self {
            lanes: vec![Relaxation::new(block, true)],
            chooser: Chooser::default(),
            errands: Errands::default(),
            fixed: vec![None; block.names.len()],
            prices: None,
            floor: lower,
            open: BinaryHeap::from([Reverse(Node::default())]),
            births: 0,
            solution: None,
            pivots: 0,
        }
    }

    /// A bound on the trees that are better than the best known.
    pub fn lower(&self) -> Length {
        self.open.peek().map_or(Length::MAX, |node| node.0.lower.max(self.floor))
    }

    pub fn bytes(&self) -> usize {
        let depth = self.open.peek().map_or(0, |node| node.0.choices.len());
        self.lanes.iter().map(Relaxation::bytes).sum::<usize>() + self.open.len() * (128 + 16 * depth)
    }

    pub fn pivots(&self) -> usize {
        self.pivots + self.errands.spent
    }

    /// Gives smaller blocks if it is better to go on with those.
    pub fn step(&mut self, block: &mut Block, allowance: Allowance, join: Join) -> Option<Split> {
        let (mut errands, lower, pivots) = (self.due_errands(block), self.lower(), self.pivots);
        let mut visits = self.deal_nodes(block.upper, allowance.bytes);
        let mut tasks = Vec::from_iter(errands.iter_mut().map(Task::Errand));
        let mut lanes = Vec::from_iter(self.lanes.iter_mut().map(Some));
        tasks.extend(visits.iter_mut().filter_map(|visit| {
            let lane = lanes[visit.node.lane].take()?;
            Some(Task::Visit(visit, lane))
        }));
        let jobs = if block.names.len() < MIN_EDGES_FOR_THREADS { 1 } else { allowance.jobs };
        let known = Known { block, fixed: &self.fixed, prices: self.prices.as_ref(), lower };
        let share = Allowance { bytes: allowance.bytes / tasks.len().max(1), ..allowance };
        side_by_side(jobs, &mut tasks, |task| match task {
            Task::Errand(errand) => errand.run(&known, share, join),
            Task::Visit(visit, lane) => visit.run(lane, block, &self.chooser, share),
        });
        self.pivots += self.lanes.iter_mut().map(Relaxation::take_pivots).sum::<usize>();

        for mut errand in errands {
            let has_gained = errand.tree.take().is_some_and(|tree| block.offer(tree));
            self.floor = self.floor.max(errand.lower);
            self.errands.take_back(errand, pivots, has_gained);
        }
        visits.into_iter().rev().for_each(|visit| self.take_back(visit, block));
        self.shrink(block, allowance)
    }

    fn due_errands(&mut self, block: &Block) -> Vec<Errand> {
        let polish = self.errands.polish(block, self.pivots, || {
            let (solution, lane) = self.solution.take()?;
            let lane = &self.lanes[lane];
            (self.births > 0 || lane.is_slow(block.upper)).then(|| (solution, lane.binding()))
        });
        let for_ties = (self.births > 0).then(|| self.errands.for_ties(block, self.pivots));
        for_ties.into_iter().flatten().chain(polish).collect()
    }

    /// The best nodes, each with a lane of its own: its parent's, if that is free.
    fn deal_nodes(&mut self, upper: Length, bytes: usize) -> Vec<Visit> {
        let wanted = (1 + self.births / BIRTHS_PER_LANE).min(MAX_LANES).min(self.open.len());
        if self.lanes.len() < wanted && 4 * self.lanes[0].bytes() < bytes {
            self.lanes.push(self.lanes[self.lanes.len() - 1].clone());
        }
        let mut visits = Vec::new();
        while visits.len() < self.lanes.len()
            && let Some(Reverse(node)) = self.open.pop().filter(|node| node.0.lower < upper)
        {
            let mut fixed = self.fixed.clone();
            if node.choices.iter().all(|&(edge, is_in)| fixed[edge as usize].replace(is_in) != Some(!is_in)) {
                visits.push(Visit { node, fixed, ..Visit::default() });
            }
        }
        if self.open.peek().is_none_or(|next| next.0.lower >= upper) {
            self.open.clear();
            // The last node left is the root.
            if let [root] = &mut visits[..] {
                root.node.choices.clear();
                self.fixed.clone_from(&root.fixed);
            }
        }
        let mut is_taken = [false; MAX_LANES];
        let moved = Vec::from_iter(
            visits.iter_mut().filter(|visit| std::mem::replace(&mut is_taken[visit.node.lane], true)),
        );
        for (visit, lane) in moved.into_iter().zip((0..MAX_LANES).filter(|&lane| !is_taken[lane])) {
            (visit.node.lane, visit.node.is_begun) = (lane, false);
        }
        visits
    }

    fn take_back(&mut self, visit: Visit, block: &mut Block) {
        let Visit { node, next, tree, solution, root_prices, probes, .. } = visit;
        tree.into_iter().for_each(|tree| _ = block.offer(tree));
        self.chooser.learn(probes);
        self.solution = solution.map(|solution| (solution, node.lane)).or(self.solution.take());
        self.prices = root_prices.or(self.prices.take());
        match next {
            Next::Closed => {}
            Next::Again => self.open.push(Reverse(Node { is_begun: true, ..node })),
            Next::Branch(edge, first) => {
                for is_in in [!first, first] {
                    self.births += 1;
                    let choices = node.choices.iter().copied().chain([(edge as u32, is_in)]).collect();
                    self.open.push(Reverse(Node {
                        birth: Reverse(self.births),
                        choices,
                        is_begun: false,
                        ..node
                    }));
                }
            }
        }
    }

    /// Fixes edges by their reduced costs, and splits the block if that pays.
    fn shrink(&mut self, block: &Block, allowance: Allowance) -> Option<Split> {
        let (bound, edges) = (&self.prices.as_ref()?.bound, self.fixed.len());
        self.floor = self.floor.max(bound.lower_under(block.upper, &block.graph, &self.fixed));
        if self.lower() >= block.upper || allowance.deadline.has_passed() {
            return None;
        }
        for (edge, fixed) in self.fixed.iter_mut().enumerate().filter(|(_, fixed)| fixed.is_none()) {
            *fixed = bound.verdict(edge, block.upper);
        }
        let is_cheap =
            edges >= MIN_EDGES_TO_SPLIT && (self.births <= MAX_BIRTHS_TO_SPLIT || self.open.len() == 1);
        let pays = is_cheap && 100 * self.fixed.iter().flatten().count() > PERCENT_TO_SPLIT * edges;
        let lane = self.open.peek()?.0.lane;
        let parts = pays.then(|| split(block, &self.fixed, &self.lanes[lane].binding()))?;
        parts.blocks.iter().all(|part| part.names.len() < edges).then_some(parts)
    }
}
