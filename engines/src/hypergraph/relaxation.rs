//! The linear program of one block.
//!
//! Costs get a little noise, so that ties do not leave the simplex method wandering over a face. The
//! bounds are made from the true costs.

use hanan_model::{Deadline, Length};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::{Block, Hints};
use super::bound::{Bound, multiplier};
use super::closeness::Duals;
use super::edges::Hypergraph;
use super::nesting;
use super::origin::Origin;
use super::rounding::{self, Cut, Recipe};
use super::separate::Separator;
use super::subtour::{RowWriter, Subtour};
use crate::simplex::{Entry, Simplex, Stop};
use crate::threads::Helpers;

/// A value this near to 0 or 1 is whole.
pub(super) const WHOLE: f64 = 1e-5;
/// The rounds that a row stays loose before it leaves the program.
const PATIENCE: u32 = 3;
const PROBE_PIVOTS: usize = 40;
/// What an entry of a row costs in memory, with its copies by column and in the factors.
const BYTES_PER_ENTRY: usize = 96;
/// Before so many rounds at a node, it rounds only where no subtour is broken.
const ROUNDS_UNROUNDED: usize = 3;
/// In a smaller program, finding rows takes less time than the start of a thread.
const MIN_ENTRIES_FOR_THREADS: usize = 50_000;
const WORK_PER_PIVOT: usize = 600;
/// Less is rounding noise.
const MIN_PRICE: f64 = 1e-12;
const MIN_NOISE: f64 = 1e-15;

/// What a step may use.
#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    pub deadline: &'a Deadline,
    pub bytes: usize,
    pub pivots: usize,
    pub helpers: &'a Helpers,
}

impl<'a> Allowance<'a> {
    /// With no other limit, on one thread.
    pub fn until(deadline: &'a Deadline) -> Self {
        Self { deadline, bytes: usize::MAX, pivots: usize::MAX, helpers: Helpers::NONE }
    }
}

/// So many rounds of cuts that close less than this share of the gap.
struct Lull {
    rounds: usize,
    share: f64,
}

const SLOW: Lull = Lull { rounds: 3, share: 0.2 };
const BRANCH_AFTER: Lull = Lull { rounds: 3, share: 0.05 };
const BRANCH_AT_ROOT_AFTER: Lull = Lull { rounds: 10, share: 0.005 };
/// A whole solution has no good edge to branch on.
const BRANCH_ON_WHOLE_AFTER: Lull = Lull { rounds: 300, share: 0.001 };

/// Whether a program may have rounded rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rounding {
    Never,
    Freely,
    /// Up to so many more entries, and it keeps how each row was made.
    OnRecord(usize),
}

#[derive(Clone)]
pub(super) struct Relaxation {
    simplex: Simplex,
    writer: RowWriter,
    /// The equation first. Each has the rounds for which it has been loose.
    rows: Vec<(Origin, u32)>,
    /// The objective after each solve at this node.
    history: Vec<f64>,
    /// The length that the program calls 1, and the costs' greatest common divisor.
    unit: f64,
    step: Length,
    noise: f64,
    rng: ChaCha8Rng,
    separator: Separator,
    vertices: f64,
    rounding: Rounding,
}

impl Relaxation {
    pub fn new(block: &Block, rounding: Rounding) -> Self {
        let graph = &block.graph;
        let unit =
            (graph.costs.iter().map(|&cost| cost as f64).sum::<f64>() / graph.costs.len() as f64).max(1.0);
        let step = graph.step();
        let mut relaxation = Self {
            simplex: Simplex::new(graph.costs.len()),
            writer: RowWriter::new(graph),
            rows: Vec::new(),
            history: Vec::new(),
            unit,
            step,
            noise: (0.2 * step as f64 / (unit * graph.vertices as f64)).clamp(1e-7, 1e-4),
            rng: ChaCha8Rng::seed_from_u64(0),
            separator: Separator::new(block, graph.by_share()),
            vertices: graph.vertices as f64,
            rounding,
        };
        relaxation.set_costs(graph);
        relaxation.add([Subtour::all(graph.vertices)].into_iter().chain(block.first_rows()), usize::MAX);
        for cut in &block.hints.cuts {
            add_row(&mut relaxation.simplex, &cut.entries, cut.right_side);
            relaxation.rows.push((Origin::Rounded(None), 0));
        }
        relaxation
    }

    fn set_costs(&mut self, graph: &Hypergraph) {
        let costs =
            graph.costs.iter().map(|&cost| cost as f64 / self.unit + self.noise * self.rng.random::<f64>());
        self.simplex.set_costs(costs, (self.noise * 1e-3).max(2e-15));
    }

    /// Lessens the noise. False if it is already too little to matter, or for floats to hold.
    fn sharpen(&mut self, graph: &Hypergraph) -> bool {
        let has_noise = self.noise > MIN_NOISE.max(0.01 * self.step as f64 / (self.unit * self.vertices));
        if has_noise {
            self.noise /= 100.0;
            self.set_costs(graph);
        }
        has_noise
    }

    /// Stops at the row that takes it over so many entries.
    fn add(&mut self, subtours: impl IntoIterator<Item = Subtour>, max_entries: usize) {
        for subtour in subtours {
            add_row(&mut self.simplex, self.writer.write(&subtour), subtour.right_side());
            self.rows.push((Origin::Set(subtour.into()), 0));
            if self.simplex.entries() > max_entries {
                break;
            }
        }
    }

    pub fn fix(&mut self, fixed: &[Option<bool>], is_new_node: bool) {
        if is_new_node {
            self.history.clear();
        }
        for (edge, fixed) in fixed.iter().enumerate() {
            self.simplex.set_bounds(edge, fixed.map_or([0.0, 1.0], |is_in| [f64::from(is_in); 2]));
        }
    }

    /// The objective past which, for all the noise, no tree costs less than `upper`.
    fn cutoff(&self, upper: Length) -> f64 {
        ((upper - self.step) as f64 + 0.01 * self.step as f64) / self.unit * (1.0 + 1e-12)
            + self.noise * self.vertices
    }

    /// Stops early if no tree costs less than `upper`.
    pub fn solve(&mut self, upper: Length, allowance: Allowance) -> Stop {
        if self.simplex.has_new_rows() {
            let parts =
                nesting::parts(self.rows.iter().map(|(origin, _)| origin.set()), self.vertices as usize);
            self.simplex.sum_rows(&parts, allowance.helpers);
        }
        let stop = self.simplex.solve(self.cutoff(upper), 1000 + 20 * self.rows.len(), allowance.deadline);
        self.history.push(self.objective());
        stop
    }

    /// A guess at how far the bound rises with the edge fixed. It is infinite if that would reach `upper`.
    pub fn probe(&mut self, edge: usize, is_in: bool, upper: Length) -> f64 {
        let (before, cutoff) = (self.simplex.objective(), self.cutoff(upper));
        let after = self.simplex.probe(edge, f64::from(is_in), cutoff, PROBE_PIVOTS);
        (after - before).max(0.0) * self.unit
    }

    pub fn solution(&self) -> Vec<f64> {
        self.simplex.values().collect()
    }

    pub fn objective(&self) -> f64 {
        self.simplex.objective() * self.unit
    }

    /// Whether the solution, at its true cost, seems to leave no room for a tree under `upper`.
    fn seems_closed(&self, graph: &Hypergraph, upper: Length) -> bool {
        let cost: f64 =
            self.simplex.values().zip(&graph.costs).map(|(value, &cost)| value * cost as f64).sum();
        cost > (upper - self.step) as f64 + 0.05 * self.step as f64
    }

    pub fn bound(&self, graph: &Hypergraph, fixed: &[Option<bool>]) -> Bound {
        let mut sum = Bound::sum(&graph.costs, self.step);
        let rows = self.simplex.rows().zip(self.multipliers()).filter(|(_, (_, price))| *price != 0);
        rows.for_each(|((entries, side), (_, price))| sum.add(entries, side, price));
        sum.finish(fixed)
    }

    /// Each row with its exact price, the equation first.
    pub fn multipliers(&self) -> impl Iterator<Item = (&Origin, i128)> {
        let rows = self.rows.iter().zip(self.simplex.prices()).enumerate();
        rows.map(|(row, ((origin, _), price))| (origin, multiplier(price * self.unit, row == 0)))
    }

    /// The subtours whose price is more than noise.
    pub fn dear_subtours(&self) -> Vec<(Subtour, i128)> {
        let least = multiplier(20.0 * self.noise * self.unit, false);
        let dear = self.multipliers().skip(1).filter(|&(_, price)| price > least);
        dear.filter_map(|(row, price)| Some((row.set()?.clone(), price))).collect()
    }

    fn is_in(&self, lull: Lull, upper: Length) -> bool {
        let ends = self.history.iter().nth_back(lull.rounds).zip(self.history.last());
        ends.is_some_and(|(before, now)| now - before < lull.share * (upper as f64 - before))
    }

    /// Whether the bound at this node has begun to level off.
    pub fn is_slow(&self, upper: Length) -> bool {
        self.is_in(SLOW, upper)
    }

    /// Changes the program so that solving it again may raise the bound. False if it is time to branch.
    pub fn refine(&mut self, block: &Block, stop: Stop, is_root: bool, allowance: Allowance) -> bool {
        let solution = self.solution();
        let lull = match solution.iter().any(|value| value.min(1.0 - value) > WHOLE) {
            false => BRANCH_ON_WHOLE_AFTER,
            true if is_root => BRANCH_AT_ROOT_AFTER,
            true => BRANCH_AFTER,
        };
        (stop == Stop::Optimal && !self.is_in(lull, block.upper) && self.cut(block, &solution, allowance))
            || (self.seems_closed(&block.graph, block.upper) && self.sharpen(&block.graph))
    }

    /// Swaps rows that have long been loose for rows that the solution breaks. False if it breaks none.
    fn cut(&mut self, block: &Block, solution: &[f64], allowance: Allowance) -> bool {
        let helpers = allowance.helpers.only_if(self.simplex.entries() >= MIN_ENTRIES_FOR_THREADS);
        let round = || rounding::broken(&self.simplex, solution, allowance.deadline, helpers);
        let may_round = !matches!(self.rounding, Rounding::Never | Rounding::OnRecord(0));
        let is_due = may_round && self.history.len() > ROUNDS_UNROUNDED;
        let priced =
            self.rows.iter().zip(self.simplex.prices()).skip(1).filter(|(_, price)| **price > MIN_PRICE);
        let duals = Duals {
            sets: priced.filter_map(|((origin, _), &price)| Some((origin.set()?, price))).collect(),
            reduced_costs: self.simplex.reduced_costs(),
        };
        let (rounded, broken) = helpers.only_if(is_due).both(
            || is_due.then(round),
            || self.separator.broken(block, solution, Some(&duals), allowance.deadline),
        );
        let rounded = rounded.or_else(|| (may_round && broken.is_empty()).then(round)).unwrap_or_default();
        // More than an entry for each edge slows the pivots by more than it gains.
        let rounded = self.admit(rounded, solution.len());
        if broken.is_empty() && rounded.is_empty() {
            return false;
        }
        self.retire_rows();
        self.add(broken, allowance.bytes / BYTES_PER_ENTRY);
        for (cut, origin) in rounded {
            if self.bytes() <= allowance.bytes {
                add_row(&mut self.simplex, &cut.entries, cut.right_side);
                self.rows.push((origin, 0));
            }
        }
        true
    }

    /// The first of the cuts, until they have so many entries.
    fn admit(&mut self, cuts: Vec<(Cut, Recipe)>, max_entries: usize) -> Vec<(Cut, Origin)> {
        let (mut admitted, mut entries) = (Vec::new(), 0);
        for (cut, recipe) in cuts {
            if entries > max_entries {
                break;
            }
            entries += cut.entries.len();
            let origin = match &mut self.rounding {
                Rounding::OnRecord(left) => {
                    *left = left.saturating_sub(cut.entries.len());
                    Origin::derived(recipe, |row| &self.rows[row].0).filter(|_| *left > 0)
                }
                _ => Some(Origin::Rounded(None)),
            };
            admitted.extend(origin.map(|origin| (cut, origin)));
        }
        admitted
    }

    fn retire_rows(&mut self) {
        for (row, (_, idle)) in self.rows.iter_mut().enumerate().skip(1) {
            *idle = if self.simplex.is_loose(row) { *idle + 1 } else { 0 };
        }
        self.simplex.retain_rows(&Vec::from_iter(self.rows.iter().map(|(_, idle)| *idle < PATIENCE)));
        self.rows.retain(|(_, idle)| *idle < PATIENCE);
    }

    /// The rows that have a price.
    pub fn binding(&self) -> Hints {
        let mut hints = Hints::default();
        for (index, (row, _)) in
            self.rows.iter().enumerate().skip(1).filter(|(index, _)| !self.simplex.is_loose(*index))
        {
            let (entries, right_side) = self.simplex.row(index);
            match row.set() {
                Some(subtour) => hints.subtours.push(subtour.clone()),
                None => hints.cuts.push(Cut { entries: entries.to_vec(), right_side }),
            }
        }
        hints
    }

    /// Those made since the last call. One that touches many numbers counts for more.
    pub fn take_pivots(&mut self) -> usize {
        std::mem::take(&mut self.simplex.work).div_ceil(WORK_PER_PIVOT)
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_ENTRY * self.simplex.entries()
    }
}

/// The first row is the equation.
fn add_row(simplex: &mut Simplex, entries: &[Entry], right_side: f64) {
    // Wider than the row's logical variable can be, so that no price is ever negative at an optimum.
    let range = 1.0 + right_side - entries.iter().map(|entry| entry.1.min(0.0)).sum::<f64>();
    simplex.add_row(entries.iter().copied(), right_side, if simplex.entries() == 0 { 0.0 } else { range });
}
