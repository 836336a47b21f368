//! The work on one node of the search. Several go on at once, so it changes only its own linear program.

use std::cmp::Reverse;

use hanan_model::Length;

use super::block::Block;
use super::bound::Prices;
use super::choose::{Chooser, Probe};
use super::improve;
use super::relaxation::{Allowance, Relaxation};
use crate::simplex::Stop;

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Node {
    pub lower: Length,
    /// Of nodes with equal bounds, the newest goes first.
    pub birth: Reverse<usize>,
    /// None at the root.
    pub choices: Vec<(u32, bool)>,
    /// The linear program that last worked on it or on its parent, and whether it was on this very node.
    pub lane: usize,
    pub is_begun: bool,
}

#[derive(Default)]
pub(super) enum Next {
    #[default]
    Closed,
    /// The root comes back after each round of cuts, and any node when time is up.
    Again,
    /// On this edge, and with this choice first.
    Branch(usize, bool),
}

/// A node in hand, and what has come of it.
#[derive(Default)]
pub(super) struct Visit {
    pub node: Node,
    /// All that is fixed in it.
    pub fixed: Vec<Option<bool>>,
    pub next: Next,
    /// One that beats the block's.
    pub tree: Option<Vec<u32>>,
    /// The last that was optimal.
    pub solution: Option<Vec<f64>>,
    pub root_prices: Option<Prices>,
    pub probes: Vec<Probe>,
}

impl Visit {
    pub fn run(
        &mut self,
        relaxation: &mut Relaxation,
        block: &Block,
        chooser: &Chooser,
        allowance: Allowance,
    ) {
        let (graph, is_root, mut upper) = (&block.graph, self.node.choices.is_empty(), block.upper);
        relaxation.fix(&self.fixed, !self.node.is_begun);
        loop {
            let stop = relaxation.solve(upper, allowance);
            let (bound, solution) = (relaxation.bound(graph, &self.fixed), relaxation.solution());
            if bound.lower() < upper
                && let Some(tree) =
                    improve::round(graph, &solution, &bound).filter(|tree| graph.cost_of(tree) < upper)
            {
                (upper, self.tree) = (graph.cost_of(&tree), Some(tree));
            }
            self.node.lower = self.node.lower.max(bound.lower_under(upper, graph, &self.fixed));
            if self.node.lower >= upper {
                return;
            }
            self.root_prices = is_root.then(|| Prices { bound, subtours: relaxation.dear_subtours() });
            self.solution = (stop == Stop::Optimal).then_some(solution);
            let is_late = allowance.deadline.has_passed();
            if !is_late && !relaxation.refine(block, stop, is_root, allowance) {
                return self.branch(relaxation, block, chooser, stop, allowance);
            }
            if is_late || is_root {
                self.next = Next::Again;
                return;
            }
        }
    }

    fn branch(
        &mut self,
        relaxation: &mut Relaxation,
        block: &Block,
        chooser: &Chooser,
        stop: Stop,
        allowance: Allowance,
    ) {
        let choice;
        (choice, self.probes) =
            chooser.choose(relaxation, &self.fixed, stop, block.upper, allowance.deadline);
        match choice {
            Some((edge, first)) => self.next = Next::Branch(edge, first),
            None => {
                let edges =
                    (0..self.fixed.len() as u32).filter(|&edge| self.fixed[edge as usize] == Some(true));
                let trees = self.tree.take().into_iter().chain(block.graph.first_tree(edges));
                self.tree = trees.min_by_key(|tree| block.graph.cost_of(tree));
            }
        }
    }
}
