//! The open nodes of branch and cut, and the linear programs that work on them.
//!
//! It takes the best few nodes at a time, each to a copy of the program. They all start from what was known before, and
//! count in their order. So threads change only the time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use hanan_model::{Deadline, Length};

use super::block::{Block, Hints};
use super::bound::Prices;
use super::choose::Chooser;
use super::node::{Next, Node, Visit};
use super::relaxation::{Allowance, Relaxation, Rounding};
use super::split::{Split, split};

/// A block is split again when this share of its edges is fixed, unless it is small or has branched often.
const PERCENT_TO_SPLIT: usize = 60;
const MIN_EDGES_TO_SPLIT: usize = 100;
const MAX_BIRTHS_TO_SPLIT: usize = 200;
/// The copies of the linear program: one more for so many nodes, up to a limit.
const BIRTHS_PER_LANE: usize = 6;
const MAX_LANES: usize = 8;

pub(super) struct Frontier {
    lanes: Vec<Relaxation>,
    chooser: Chooser,
    /// What holds for every tree that is better than the best known.
    pub fixed: Vec<Option<bool>>,
    /// The last prices that hold for all those trees. They fix more edges as better trees are found.
    pub prices: Option<Arc<Prices>>,
    /// A bound on those trees that does not come from the nodes.
    pub floor: Length,
    open: BinaryHeap<Reverse<Node>>,
    births: usize,
    /// The last solution of the best node, and its lane.
    solution: Option<(Vec<f64>, usize)>,
    pub pivots: usize,
}

impl Frontier {
    pub fn new(block: &Block, lower: Length) -> Self {
        Self {
            lanes: vec![Relaxation::new(block, Rounding::Freely)],
            chooser: Chooser::default(),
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

    pub fn has_branched(&self) -> bool {
        self.births > 0
    }

    /// The last solution of the best node and the rows that bind there, once the bound has begun to level off.
    pub fn take_solution(&mut self, upper: Length) -> Option<(Vec<f64>, Hints)> {
        let (solution, lane) = self.solution.take()?;
        let lane = &self.lanes[lane];
        (self.has_branched() || lane.is_slow(upper)).then(|| (solution, lane.binding()))
    }

    /// Works on the best nodes, and says whether it is worth going on with them.
    pub fn advance(&mut self, block: &mut Block, allowance: Allowance) -> bool {
        let mut visits = self.deal_nodes(block.upper, allowance.bytes);
        let share = Allowance { bytes: allowance.bytes / visits.len().max(1), ..allowance };
        let mut lanes = Vec::from_iter(self.lanes.iter_mut().map(Some));
        let mut tasks = Vec::from_iter(
            visits.iter_mut().filter_map(|visit| Some((lanes[visit.node.lane].take()?, visit))),
        );
        allowance
            .helpers
            .side_by_side(&mut tasks, |(lane, visit)| visit.run(lane, block, &self.chooser, share));
        self.pivots += 1 + self.lanes.iter_mut().map(Relaxation::take_pivots).sum::<usize>();
        visits.into_iter().rev().for_each(|visit| self.take_back(visit, block));
        self.fix_edges(block);
        self.lower() < block.upper && !self.should_split() && !allowance.deadline.has_passed()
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
        self.prices = root_prices.map(Arc::new).or(self.prices.take());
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

    /// Fixes edges by their reduced costs.
    pub fn fix_edges(&mut self, block: &Block) {
        let Some(Prices { bound, .. }) = self.prices.as_deref() else { return };
        self.floor = self.floor.max(bound.lower_under(block.upper, &block.graph, &self.fixed));
        for (edge, fixed) in self.fixed.iter_mut().enumerate().filter(|(_, fixed)| fixed.is_none()) {
            *fixed = bound.verdict(edge, block.upper);
        }
    }

    fn should_split(&self) -> bool {
        let edges = self.fixed.len();
        let is_cheap =
            edges >= MIN_EDGES_TO_SPLIT && (self.births <= MAX_BIRTHS_TO_SPLIT || self.open.len() == 1);
        is_cheap && 100 * self.fixed.iter().flatten().count() > PERCENT_TO_SPLIT * edges
    }

    /// Smaller blocks, if it is better to go on with those.
    pub fn split(&self, block: &Block, deadline: &Deadline) -> Option<Split> {
        let pays = self.lower() < block.upper && self.should_split() && !deadline.has_passed();
        let lane = self.open.peek()?.0.lane;
        let parts = pays.then(|| split(block, &self.fixed, &self.lanes[lane].binding()))?;
        parts.blocks.iter().all(|part| part.names.len() < self.fixed.len()).then_some(parts)
    }
}
