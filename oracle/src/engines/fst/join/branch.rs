//! Branch and cut on one block, a step at a time.
//!
//! Floats only guide it. A node is closed, or an edge fixed, by a [`Bound`] in integers, and a node
//! that no bound closes is branched on until all its edges are fixed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Deadline, Length};

use super::bound::Bound;
use super::relaxation::Relaxation;
use super::split::{Block, Split, split};
use crate::engines::fst::simplex::Stop;

/// A value this near to 0 or 1 is whole.
const WHOLE: f64 = 1e-5;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    lower: Length,
    /// Of nodes with equal bounds, the newest goes first.
    birth: Reverse<usize>,
    choices: Vec<(u32, bool)>,
}

pub(super) struct Search {
    relaxation: Relaxation,
    /// What holds for every tree that is better than the best known.
    fixed: Vec<Option<bool>>,
    node: Option<Node>,
    open: BinaryHeap<Reverse<Node>>,
    births: usize,
    /// The objective after each round of cuts at this node.
    history: Vec<f64>,
    /// For each edge, what its last probes out and in gave.
    probed: Vec<Option<f64>>,
}

impl Search {
    pub fn new(block: &mut Block, lower: Length) -> Self {
        let edges = block.names.len();
        Self {
            relaxation: Relaxation::new(&block.graph, std::mem::take(&mut block.hints)),
            fixed: vec![None; edges],
            node: Some(Node { lower, ..Node::default() }),
            open: BinaryHeap::new(),
            births: 0,
            history: Vec::new(),
            probed: vec![None; edges],
        }
    }

    /// A bound on the trees that are better than the best known.
    pub fn lower(&self) -> Length {
        let nodes = self.node.iter().chain(self.open.peek().map(|node| &node.0));
        nodes.map(|node| node.lower).min().unwrap_or(Length::MAX)
    }

    pub fn bytes(&self) -> usize {
        let depth = self.open.peek().map_or(0, |node| node.0.choices.len());
        self.relaxation.bytes() + self.open.len() * (128 + 16 * depth)
    }

    pub fn pivots(&self) -> usize {
        self.relaxation.pivots()
    }

    /// Solves one linear program, and cuts or branches. Gives smaller blocks if it is better to go on with those.
    pub fn step(&mut self, block: &mut Block, deadline: &Deadline) -> Option<Split> {
        let mut node = self.node.take().or_else(|| {
            self.history.clear();
            Some(self.open.pop()?.0)
        })?;
        let mut fixed = self.fixed.clone();
        for &(edge, is_in) in &node.choices {
            if fixed[edge as usize].replace(is_in) == Some(!is_in) {
                return None;
            }
        }
        self.relaxation.fix(&fixed);
        let stop = self.relaxation.solve(block.upper, deadline);
        let (bound, solution) = (self.relaxation.bound(&block.graph, &fixed), self.relaxation.solution());
        node.lower = node.lower.max(bound.lower());
        if node.lower < block.upper {
            round(block, &solution, &bound);
        }
        if node.lower >= block.upper {
            return None;
        }
        let is_root = node.choices.is_empty();
        if is_root {
            self.fix_by(&bound, block.upper);
        }
        self.history.push(self.relaxation.objective());
        let is_fractional = solution.iter().any(|value| value.min(1.0 - value) > WHOLE);
        let share_fixed = self.fixed.iter().flatten().count() as f64 / fixed.len() as f64;
        if is_root && share_fixed > 0.5 && fixed.len() > 100 {
            let split = split(block, &self.fixed, self.relaxation.binding());
            if split.blocks.iter().all(|part| part.names.len() < fixed.len()) {
                return Some(split);
            }
        }
        let goes_on = deadline.has_passed()
            || (stop == Stop::Optimal
                && !(is_fractional && self.is_tailing_off(block.upper, is_root))
                && self.relaxation.tighten(&block.graph, &solution, deadline))
            || (self.relaxation.seems_closed(&block.graph, block.upper)
                && self.relaxation.sharpen(&block.graph));
        if goes_on {
            self.node = Some(node);
            return None;
        }
        let edge =
            if stop == Stop::Optimal { self.choose(&solution, &fixed, block.upper, deadline) } else { None };
        let free = (0..fixed.len()).filter(|&edge| fixed[edge].is_none());
        match edge.or_else(|| free.max_by(|&a, &b| solution[a].total_cmp(&solution[b]))) {
            Some(edge) => self.branch(node, edge),
            None => {
                let edges = (0..fixed.len() as u32).filter(|&edge| fixed[edge as usize] == Some(true));
                block.graph.first_tree(edges).into_iter().for_each(|tree| block.offer(tree));
            }
        }
        None
    }

    fn fix_by(&mut self, bound: &Bound, upper: Length) {
        for (edge, fixed) in self.fixed.iter_mut().enumerate().filter(|(_, fixed)| fixed.is_none()) {
            *fixed = bound.verdict(edge, upper);
        }
    }

    /// Whether the last rounds of cuts have closed little of the gap.
    fn is_tailing_off(&self, upper: Length, is_root: bool) -> bool {
        let rounds = if is_root { 30 } else { 3 };
        let [.., now] = self.history[..] else { return false };
        let before = self.history.len().checked_sub(rounds + 1).map(|round| self.history[round]);
        before
            .is_some_and(|before| now - before < if is_root { 0.001 } else { 0.05 } * (upper as f64 - before))
    }

    /// Strong branching: probes the most promising fractional edges.
    fn choose(
        &mut self,
        solution: &[f64],
        fixed: &[Option<bool>],
        upper: Length,
        deadline: &Deadline,
    ) -> Option<usize> {
        let doubt = |edge: usize| solution[edge].min(1.0 - solution[edge]);
        let mut edges: Vec<_> =
            (0..fixed.len()).filter(|&edge| fixed[edge].is_none() && doubt(edge) > WHOLE).collect();
        let promise = |edge: usize| self.probed[edge].unwrap_or(doubt(edge) * 0.1);
        edges.sort_by(|&a, &b| promise(b).total_cmp(&promise(a)));
        let (mut best, mut misses) = (None::<(f64, usize)>, 0);
        for edge in edges {
            let rises = [false, true].map(|is_in| self.relaxation.probe(edge, is_in, upper, 40, deadline));
            let score = (rises[0] + 1e-4) * (rises[1] + 1e-4);
            self.probed[edge] = Some(score);
            misses += 1;
            if best.is_none_or(|best| score > best.0) {
                (best, misses) = (Some((score, edge)), 0);
            }
            if misses >= 8 || score >= 1.0 || deadline.has_passed() {
                break;
            }
        }
        best.map(|best| best.1)
    }

    fn branch(&mut self, node: Node, edge: usize) {
        for is_in in [false, true] {
            self.births += 1;
            let choices = node.choices.iter().copied().chain([(edge as u32, is_in)]).collect();
            self.open.push(Reverse(Node { lower: node.lower, birth: Reverse(self.births), choices }));
        }
    }
}

/// Offers the tree that takes edges in order of their value in the solution, then of their reduced cost.
fn round(block: &mut Block, solution: &[f64], bound: &Bound) {
    let key = |edge: usize| {
        if solution[edge] > WHOLE { -solution[edge] } else { bound.reduced_cost(edge).max(0.0) }
    };
    let mut order: Vec<(f64, u32)> = (0..solution.len()).map(|edge| (key(edge), edge as u32)).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    block
        .graph
        .first_tree(order.into_iter().map(|(_, edge)| edge))
        .into_iter()
        .for_each(|tree| block.offer(tree));
}
