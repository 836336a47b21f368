//! Branch and bound: a vertex is made a pin, or is taken out.
//!
//! Where the flows have done much better than dual ascent, each node gets all that the root got. Elsewhere many quick
//! nodes are better (Pajor, Uchoa and Werneck, Math. Programming Computation 10, 2018).

use std::sync::{Arc, OnceLock};

use hanan_model::Length;

use super::Search;
use super::contest::Stall;
use super::finish::Finishers;
use crate::graph::heuristic::greatest_fork;
use crate::graph::problem::{Change, Problem};
use crate::network::Vertex;

/// The nodes that are searched side by side. It does not follow the threads, so that they do not change the tree.
const STACKS: usize = 8;
/// A quick node gets another ascent if under this share of its edges is left.
const WORTH_ANOTHER_ASCENT: f64 = 0.8;
const ASCENTS_PER_LOCAL_SEARCH: usize = 8;

/// One side of a branch.
struct Node {
    parent: Arc<Problem>,
    vertex: Vertex,
    has_vertex: bool,
    lower: Length,
    /// Its part of the whole search, if each branch halves it.
    weight: f64,
}

fn children(parent: Problem, vertex: Vertex, lower: Length, weight: f64) -> [Node; 2] {
    let parent = Arc::new(parent);
    [false, true].map(|has_vertex| Node {
        parent: parent.clone(),
        vertex,
        has_vertex,
        lower,
        weight: weight / 2.0,
    })
}

impl Search {
    pub(super) fn branch(&mut self, root: &Problem, stall: Stall) -> Option<()> {
        let (near, width) = (OnceLock::new(), stall.advice.map(|(width, _)| width));
        let mut finishers = Finishers::new(root, &near, self.upper);
        let mut stacks = vec![match stall.advice {
            Some((_, vertex)) => Vec::from(children(root.clone(), vertex, self.lower, 1.0)),
            None => self
                .dive(root.clone())
                .map(|(problem, vertex)| children(problem, vertex, self.lower, 1.0))?
                .into(),
        }];
        let (mut turn, mut next_try) = (1 + self.work / 16, self.work);
        loop {
            // The node nearest to the root starts a new stack.
            while stacks.len() < STACKS
                && let Some(stack) = stacks
                    .iter_mut()
                    .filter(|stack| stack.len() > 1)
                    .max_by(|a, b| a[0].weight.total_cmp(&b[0].weight))
            {
                let node = stack.remove(0);
                stacks.push(vec![node]);
            }
            self.in_parallel(&mut stacks, turn, |fork, stack| {
                fork.search_stack(stack, width, turn / STACKS)
            })?;
            stacks.iter_mut().for_each(|stack| stack.retain(|node| node.lower < self.upper));
            stacks.retain(|stack| !stack.is_empty());
            let open = || stacks.iter().flatten();
            self.raise(open().map(|node| node.lower).min().unwrap_or(self.upper))?;
            (open().map(|node| node.parent.bytes()).sum::<usize>() <= self.budget.memory_limit / 3)
                .then_some(())?;
            let left: f64 = open().map(|node| node.weight).sum();
            if self.work >= next_try {
                self.finish(
                    &mut finishers,
                    &stall.headroom,
                    (self.work as f64 * left.max(0.5) / 4.0) as usize,
                )?;
                next_try = 2 * self.work;
            }
            turn = 1 + self.work / 16;
        }
    }

    /// Depth first, for about so much work.
    fn search_stack(&mut self, stack: &mut Vec<Node>, width: Option<usize>, work: usize) {
        // A node's bound is not the problem's.
        let (lower, progress) = (self.lower, std::mem::take(&mut self.budget.progress));
        while let Some(mut node) = stack.pop() {
            self.lower = node.lower.min(self.upper);
            match self.go_on().and_then(|()| self.visit(&node, width)) {
                Some((problem, vertex)) => stack.extend(children(problem, vertex, self.lower, node.weight)),
                None if self.lower < self.upper => {
                    node.lower = self.lower;
                    stack.push(node);
                    break;
                }
                None => {}
            }
            if self.work >= work {
                break;
            }
        }
        (self.lower, self.budget.progress) = (lower.min(self.upper), progress);
    }

    /// Gives the node's problem and the vertex to branch on, unless it is solved or time has run out.
    fn visit(&mut self, node: &Node, width: Option<usize>) -> Option<(Problem, Vertex)> {
        let (network, mut change) = (&node.parent.network, Change::none(&node.parent.network));
        match node.has_vertex {
            true => change.new_pins.push(node.vertex),
            false => network.slots(node.vertex).for_each(|arc| change.delete(network, arc)),
        }
        self.work += 2 * network.arcs.len();
        let mut problem = node.parent.changed(change).or_else(|| self.close())?;
        if width.is_some()
            && let Some((_, vertex)) = self.tighten(&mut problem, width)?.advice
        {
            return Some((problem, vertex));
        }
        self.dive(problem)
    }

    /// A quick node: dual ascent while it shrinks the graph. It branches on the greatest fork of the ascent's tree.
    fn dive(&mut self, mut problem: Problem) -> Option<(Problem, Vertex)> {
        loop {
            let (bound, tree) =
                self.ascend(&problem, self.ascents.is_multiple_of(ASCENTS_PER_LOCAL_SEARCH))?;
            let network = &problem.network;
            if bound.share_left(network) < WORTH_ANOTHER_ASCENT {
                problem = bound.restrict(&problem);
                continue;
            }
            // With only pins, the tree was a minimum spanning tree.
            let vertex =
                greatest_fork(network, &tree, &bound.headroom.dual.reduced).or_else(|| self.close())?;
            return Some((problem, vertex));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::budget::Budget;
    use crate::graph::samples::{random_problem, seeded};
    use crate::network::UNREACHED;

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn branching_alone_finds_the_optimum(seed: u64, width in prop::option::of(Just(1))) {
            let Some((problem, optimum)) = random_problem(seed) else { return Ok(()) };
            let (network, optimum) = (&problem.network, problem.offset + optimum);
            let Some(vertex) = network.vertices().find(|&vertex| !network.is_pin(vertex)) else { return Ok(()) };
            let (mut search, mut stack) =
                (Search::new(UNREACHED, Budget::default(), usize::MAX), children(problem, vertex, 0, 1.0).into());
            search.search_stack(&mut stack, width, usize::MAX);
            prop_assert_eq!((search.upper, stack.len()), (optimum, 0));
        }
    }
}
