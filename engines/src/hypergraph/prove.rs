//! Branch and cut that leaves a proof: the tree of its choices, with the multipliers of each leaf.
//!
//! It neither splits the hypergraph nor fixes edges by their reduced costs, since a checker could not
//! follow that. A plain run goes first, for the tree that guides the cuts. Beside the branching it tries
//! ever wider sweeps from the root, and one that ends is the whole proof.

use hanan_checker::certificate::{self, FullTree, Step, Subtour, Subtours};
use hanan_model::{Deadline, Length};

use super::block::Block;
use super::bound::{ONE, Prices};
use super::choose::Chooser;
use super::edges::{Hypergraph, greedy_tree};
use super::improve;
use super::joining::Joining;
use super::relaxation::{Allowance, Relaxation};
use super::sweep::Sweep;

/// The checker refuses a sweep that is much wider.
const MAX_WIDTH: usize = 1 << 19;
const MAX_SWEEP_BYTES: usize = 2 << 30;

/// A node that is still to be proved.
struct Node {
    choices: Vec<(usize, bool)>,
    /// The best bound so far, its parent's at first, and the multipliers that give it.
    lower: Length,
    leaf: Subtours,
}

/// A proof that no set of `trees` joins the pins for less than `upper`. If one does, or if the deadline
/// passes, it proves a lower bound all the same.
pub fn prove(
    pin_count: usize,
    trees: &[FullTree],
    upper: Length,
    deadline: &Deadline,
) -> Vec<Step<Vec<usize>, Subtours>> {
    let leaf = Subtours { scale: ONE, joins: 0, sets: Vec::new(), under: None, sweep: None };
    let root = Node { choices: Vec::new(), lower: 0, leaf };
    let mut graph = Hypergraph::new(pin_count);
    trees.iter().for_each(|tree| graph.push(tree.pins.iter().map(|&pin| pin as u32), tree.length));
    let Some(start) = greedy_tree(&graph).filter(|tree| !tree.is_empty()) else {
        return vec![Step::Leaf(root.leaf)];
    };
    let mut joining = Joining::new(&graph, &start, usize::MAX)
        .content_with(if upper < graph.cost_of(&start) { upper } else { 0 });
    joining.run(&deadline.share(3), usize::MAX, |_, _| ());
    let mut block = Block::whole(&graph, &joining.tree());
    block.upper = block.upper.min(num_integer::Integer::next_multiple_of(&upper, &graph.step()));

    let (mut relaxation, mut chooser) = (Relaxation::new(&block, false), Chooser::default());
    let (mut steps, mut waiting) = (Vec::new(), vec![root]);
    let (mut root, mut attempt, mut states_left) = (None, 0, 0);
    while let Some(mut node) = waiting.pop() {
        let Some(edge) = node.settle(&mut block, &mut relaxation, &mut chooser, deadline) else {
            steps.push(Step::Leaf(node.leaf));
            continue;
        };
        let (prices, leaf) = root.get_or_insert_with(|| {
            let bound = relaxation.bound(&graph, &vec![None; trees.len()]);
            (Prices { bound, subtours: relaxation.dear_subtours() }, leaf_of(&relaxation))
        });
        states_left += (Sweep::STATES_PER_PIVOT * relaxation.take_pivots() / 2) as isize;
        if states_left > 0 && Sweep::width(attempt) <= MAX_WIDTH {
            match sweep(&block, prices, attempt, deadline) {
                Ok(sweep) => {
                    return vec![Step::Leaf(Subtours {
                        under: Some(block.upper),
                        sweep: Some(sweep),
                        ..leaf.clone()
                    })];
                }
                Err(states) => (attempt, states_left) = (attempt + 1, states_left - states as isize),
            }
        }
        steps.push(Step::Branch(trees[edge].pins.clone()));
        waiting.extend([false, true].map(|is_in| {
            let choices = node.choices.iter().copied().chain([(edge, is_in)]).collect();
            Node { choices, lower: node.lower, leaf: node.leaf.clone() }
        }));
    }
    steps
}

/// One that finds no tree under the block's, or else the states that it made.
fn sweep(
    block: &Block,
    prices: &Prices,
    attempt: usize,
    deadline: &Deadline,
) -> Result<certificate::Sweep, usize> {
    let sweep = Sweep::new(&block.graph, &vec![None; block.names.len()], prices, block.upper, attempt)
        .ok_or(0_usize)?;
    let swept = sweep.run(
        Sweep::width(attempt),
        Allowance { deadline, bytes: MAX_SWEEP_BYTES, pivots: usize::MAX, jobs: 1 },
    );
    let order = sweep.order.iter().map(|&pin| pin as usize).collect();
    (swept.lower >= block.upper)
        .then_some(certificate::Sweep { order, sets: prices.subtours.len() })
        .ok_or(swept.states)
}

impl Node {
    /// Raises the bound as far as cuts go, and gives the edge to branch on if that is not enough.
    fn settle(
        &mut self,
        block: &mut Block,
        relaxation: &mut Relaxation,
        chooser: &mut Chooser,
        deadline: &Deadline,
    ) -> Option<usize> {
        let mut fixed = vec![None; block.names.len()];
        self.choices.iter().for_each(|&(edge, is_in)| fixed[edge] = Some(is_in));
        relaxation.fix(&fixed, true);
        let allowance = Allowance { deadline, bytes: usize::MAX, pivots: usize::MAX, jobs: 1 };
        while !deadline.has_passed() {
            let stop = relaxation.solve(block.upper, deadline);
            let bound = relaxation.bound(&block.graph, &fixed);
            improve::round(&block.graph, &relaxation.solution(), &bound)
                .into_iter()
                .for_each(|tree| _ = block.offer(tree));
            let lower = bound.lower_under(block.upper, &block.graph, &fixed);
            if lower > self.lower {
                let under = (lower > bound.lower()).then_some(block.upper);
                (self.lower, self.leaf) = (lower, Subtours { under, ..leaf_of(relaxation) });
            }
            if lower >= block.upper || deadline.has_passed() {
                break;
            }
            if !relaxation.refine(block, stop, self.choices.is_empty(), allowance) {
                let (choice, probes) = chooser.choose(relaxation, &fixed, stop, block.upper, deadline);
                chooser.learn(probes);
                return choice.map(|(edge, _)| edge);
            }
        }
        None
    }
}

/// A row that lists the rest is the set's row less the equation. The dearest sets come first.
fn leaf_of(relaxation: &Relaxation) -> Subtours {
    let mut rows = relaxation.multipliers();
    let (mut joins, mut sets) = (rows.next().map_or(0, |(_, price)| -price), Vec::new());
    for (subtour, weight) in
        rows.filter_map(|(subtour, weight)| subtour.filter(|_| weight > 0).zip(Some(weight)))
    {
        let pins = subtour.listed.iter().map(|&pin| pin as usize).collect();
        sets.push(Subtour { weight, pins, is_complement: subtour.lists_the_rest });
        joins += if subtour.lists_the_rest { weight } else { 0 };
    }
    sets.sort_by_key(|set| -set.weight);
    Subtours { scale: ONE, joins, sets, under: None, sweep: None }
}
