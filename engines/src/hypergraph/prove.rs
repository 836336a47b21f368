//! Branch and cut that leaves a proof: the tree of its choices, with the multipliers of each leaf.
//!
//! It neither splits the hypergraph nor fixes edges by their reduced costs, since a checker could not
//! follow that. A plain run goes first, for the tree that guides the cuts. Beside the branching it tries
//! ever wider sweeps from the root, and one that ends is the whole proof. Where subtours alone do not soon close the gap, it
//! starts again, on the screened trees and with rounded rows.

use std::time::{Duration, Instant};

use hanan_checker::certificate::{
    self, FullTree, MAX_ROUNDED_ENTRIES, Proof, Step, Subtour, Subtours, full_trees, screened_trees,
};
use hanan_model::{Deadline, Length, Net};

use super::block::Block;
use super::bound::{ONE, Prices};
use super::choose::Chooser;
use super::edges::{Hypergraph, greedy_tree};
use super::improve;
use super::joining::Joining;
use super::origin::{Ledger, Origin};
use super::relaxation::{Allowance, Relaxation, Rounding};
use super::sweep::Sweep;

/// The checker refuses a sweep that is much wider.
const MAX_WIDTH: usize = 1 << 19;
const MAX_SWEEP_BYTES: usize = 2 << 30;
/// The plain kind of proof is the simpler to check. It is given up at so many trees for each pin, or so many steps.
const MAX_PLAIN_TREES_PER_PIN: usize = 10;
const MAX_PLAIN_STEPS: usize = 16;

/// A leaf whose rounded rows are not yet in the ledger.
#[derive(Clone)]
struct Leaf(Subtours, Vec<(Origin, i128)>);

#[derive(Default)]
struct Found {
    ledger: Ledger,
    steps: Vec<Step<Vec<usize>, Subtours>>,
    /// The least bound of the leaves that were given up.
    open_at: Option<Length>,
}

/// A node that is still to be proved.
struct Node {
    choices: Vec<(usize, bool)>,
    /// The best bound so far, its parent's at first, and the multipliers that give it.
    lower: Length,
    leaf: Leaf,
}

/// A proof that no tree of a plain net is under `upper`. If one is, or if the deadline passes, it proves a lower bound all
/// the same. `None` if the checker cannot list the net's full trees in a third of the time.
pub fn prove(net: &Net, upper: Length, deadline: &Deadline) -> Option<Proof> {
    let pin_count = net.distinct_pins().len();
    // A list is made twice more: to find what the proof proves, and to check the certificate.
    let timed = |list: fn(&Net, &Deadline) -> _| {
        let (start, trees) = (Instant::now(), Result::ok(list(net, &deadline.share(3)))?);
        let left = deadline.remaining().unwrap_or(Duration::MAX).saturating_sub(2 * start.elapsed());
        Some((trees, deadline.within(left)))
    };
    let plain = timed(full_trees).filter(|(trees, _)| Vec::len(trees) <= MAX_PLAIN_TREES_PER_PIN * pin_count);
    let plain = plain.map(|(trees, deadline)| search(pin_count, &trees, upper, Rounding::Never, &deadline));
    let screened =
        plain.as_ref().is_none_or(|plain| plain.open_at.is_some()).then(|| timed(screened_trees)).flatten();
    let rounding = Rounding::OnRecord(MAX_ROUNDED_ENTRIES);
    let screened = screened.map(|(trees, deadline)| search(pin_count, &trees, upper, rounding, &deadline));
    let reach = |found: &Found| found.open_at.unwrap_or(Length::MAX);
    if screened.as_ref().map(reach) > plain.as_ref().map(reach) {
        screened.map(|Found { ledger, steps, .. }| Proof::ScreenedTrees { rows: ledger.rows, steps })
    } else {
        plain.map(|found| Proof::FullTrees(found.steps))
    }
}

fn search(
    pin_count: usize,
    trees: &[FullTree],
    upper: Length,
    rounding: Rounding,
    deadline: &Deadline,
) -> Found {
    let leaf =
        Subtours { scale: ONE, joins: 0, sets: Vec::new(), rows: Vec::new(), under: None, sweep: None };
    let root = Node { choices: Vec::new(), lower: 0, leaf: Leaf(leaf, Vec::new()) };
    let mut graph = Hypergraph::new(pin_count);
    trees.iter().for_each(|tree| graph.push(tree.pins.iter().map(|&pin| pin as u32), tree.length));
    let Some(start) = greedy_tree(&graph).filter(|tree| !tree.is_empty()) else {
        return Found::default().with(root.leaf, trees);
    };
    let mut joining = Joining::new(&graph, &start, usize::MAX)
        .content_with(if upper < graph.cost_of(&start) { upper } else { 0 });
    joining.run(&deadline.share(3), usize::MAX, |_, _| ());
    let mut block = Block::whole(&graph, &joining.tree());
    block.upper = block.upper.min(num_integer::Integer::next_multiple_of(&upper, &graph.step()));

    let (mut relaxation, mut chooser) = (Relaxation::new(&block, rounding), Chooser::default());
    let (mut found, mut waiting) = (Found::default(), vec![root]);
    let (mut root, mut attempt, mut states_left) = (None, 0, 0);
    while let Some(mut node) = waiting.pop() {
        let goes_on = rounding != Rounding::Never || found.steps.len() < MAX_PLAIN_STEPS;
        let Some(edge) =
            goes_on.then(|| node.settle(&mut block, &mut relaxation, &mut chooser, deadline)).flatten()
        else {
            let is_given_up = node.lower < block.upper && (!goes_on || deadline.has_passed());
            found.open_at = found.open_at.into_iter().chain(is_given_up.then_some(node.lower)).min();
            found = found.with(node.leaf, trees);
            continue;
        };
        let (prices, leaf) = root.get_or_insert_with(|| {
            let bound = relaxation.bound(&graph, &vec![None; trees.len()]);
            (Prices { bound, subtours: relaxation.dear_subtours() }, Leaf::of(&relaxation))
        });
        states_left += (Sweep::STATES_PER_PIVOT * relaxation.take_pivots()) as isize;
        if states_left > 0 && Sweep::width(attempt) <= MAX_WIDTH {
            match sweep(&block, prices, attempt, deadline) {
                Ok(sweep) => {
                    (leaf.0.under, leaf.0.sweep) = (Some(block.upper), Some(sweep));
                    return Found::default().with(leaf.clone(), trees);
                }
                Err(states) => (attempt, states_left) = (attempt + 1, states_left - states as isize),
            }
        }
        found.steps.push(Step::Branch(trees[edge].pins.clone()));
        waiting.extend([false, true].map(|is_in| {
            let choices = node.choices.iter().copied().chain([(edge, is_in)]).collect();
            Node { choices, lower: node.lower, leaf: node.leaf.clone() }
        }));
    }
    found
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
    let swept =
        sweep.run(Sweep::width(attempt), Allowance { bytes: MAX_SWEEP_BYTES, ..Allowance::until(deadline) });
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
        let allowance = Allowance::until(deadline);
        while !deadline.has_passed() {
            let stop = relaxation.solve(block.upper, allowance);
            let bound = relaxation.bound(&block.graph, &fixed);
            improve::round(&block.graph, &relaxation.solution(), &bound)
                .into_iter()
                .for_each(|tree| _ = block.offer(tree));
            let lower = bound.lower_under(block.upper, &block.graph, &fixed);
            if lower > self.lower {
                let under = (lower > bound.lower()).then_some(block.upper);
                (self.lower, self.leaf) = (lower, Leaf::of(relaxation));
                self.leaf.0.under = under;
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

impl Leaf {
    /// A row that lists the rest is the set's row less the equation. The dearest sets come first.
    fn of(relaxation: &Relaxation) -> Self {
        let mut rows = relaxation.multipliers();
        let (mut joins, mut sets, mut rounded) =
            (rows.next().map_or(0, |(_, price)| -price), Vec::new(), Vec::new());
        for (origin, weight) in rows.filter(|&(_, weight)| weight > 0) {
            if let Some(set) = origin.set() {
                sets.push(Subtour { weight, pins: set.ranks(), is_complement: set.lists_the_rest });
                joins += if set.lists_the_rest { weight } else { 0 };
            } else {
                rounded.push((origin.clone(), weight));
            }
        }
        sets.sort_by_key(|set| -set.weight);
        Self(Subtours { scale: ONE, joins, sets, rows: Vec::new(), under: None, sweep: None }, rounded)
    }
}

impl Found {
    fn with(mut self, Leaf(leaf, rounded): Leaf, trees: &[FullTree]) -> Self {
        let rows =
            rounded.iter().map(|(origin, weight)| (self.ledger.index_of(origin, trees), *weight)).collect();
        self.steps.push(Step::Leaf(Subtours { rows, ..leaf }));
        self
    }
}
