//! The linear program of one block, with the subtours that it has met.
//!
//! Costs get a little noise, so that ties do not leave the simplex method wandering over a face. The
//! bounds are made from the true costs.

use hanan_model::{Deadline, Length};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::bound::{Bound, multiplier};
use super::hypergraph::Hypergraph;
use super::separate::Support;
use super::subtour::{RowWriter, Subtour};
use crate::engines::fst::simplex::{Entry, Simplex, Stop};

/// The solves that a row stays loose before it leaves the program, and then the pool.
const ROW_PATIENCE: u32 = 2;
const POOL_PATIENCE: u32 = 30;
const MIN_NOISE: f64 = 1e-15;

pub(super) struct Relaxation {
    simplex: Simplex,
    writer: RowWriter,
    /// The program's rows, the equation first, and the pool. Each has the solves since it last mattered.
    rows: Vec<(Subtour, u32)>,
    pool: Vec<(Subtour, u32)>,
    /// The length that the program calls 1, and the costs' greatest common divisor.
    unit: f64,
    step: Length,
    noise: f64,
    rng: ChaCha8Rng,
    order: Vec<u32>,
}

impl Relaxation {
    pub fn new(graph: &Hypergraph, hints: Vec<Subtour>) -> Self {
        let unit =
            (graph.costs.iter().map(|&cost| cost as f64).sum::<f64>() / graph.costs.len() as f64).max(1.0);
        let step = graph.costs.iter().fold(0, |step, &cost| num_integer::gcd(step, cost)).max(1);
        let mut relaxation = Self {
            simplex: Simplex::new(graph.costs.len()),
            writer: RowWriter::new(graph),
            rows: Vec::new(),
            pool: Vec::new(),
            unit,
            step,
            noise: (0.2 * step as f64 / (unit * graph.vertices as f64)).clamp(1e-7, 1e-4),
            rng: ChaCha8Rng::seed_from_u64(0),
            order: (0..graph.vertices as u32).collect(),
        };
        relaxation.set_costs(graph);
        let degrees = (0..graph.vertices as u32).map(|vertex| Subtour::without(&[vertex]));
        relaxation.add([Subtour::all(graph.vertices)].into_iter().chain(degrees).chain(hints).collect());
        relaxation
    }

    fn set_costs(&mut self, graph: &Hypergraph) {
        let costs =
            graph.costs.iter().map(|&cost| cost as f64 / self.unit + self.noise * self.rng.random::<f64>());
        self.simplex.set_costs(costs, (self.noise * 1e-3).max(2e-15));
    }

    /// Lessens the noise. False if there is none left to speak of.
    pub fn sharpen(&mut self, graph: &Hypergraph) -> bool {
        let has_noise = self.noise > MIN_NOISE;
        if has_noise {
            self.noise /= 100.0;
            self.set_costs(graph);
        }
        has_noise
    }

    fn add(&mut self, subtours: Vec<Subtour>) {
        let mut seen = FxHashSet::with_capacity_and_hasher(subtours.len(), Default::default());
        let is_first: Vec<bool> = subtours.iter().map(|subtour| seen.insert(subtour)).collect();
        let mut entries: Vec<Entry> = Vec::new();
        for (subtour, _) in subtours.into_iter().zip(is_first).filter(|(_, is_first)| *is_first) {
            self.writer.write(&subtour, |edge, times| entries.push((edge, times)));
            // Wider than the slack can be, so that no price is ever negative at an optimum.
            let range =
                1.0 + subtour.right_side() - entries.iter().map(|entry| entry.1.min(0.0)).sum::<f64>();
            self.simplex.add_row(
                entries.drain(..),
                subtour.right_side(),
                if self.rows.is_empty() { 0.0 } else { range },
            );
            self.rows.push((subtour, 0));
        }
    }

    pub fn fix(&mut self, fixed: &[Option<bool>]) {
        for (edge, fixed) in fixed.iter().enumerate() {
            self.simplex.set_bounds(edge, fixed.map_or([0.0, 1.0], |is_in| [f64::from(is_in); 2]));
        }
    }

    /// The objective past which, for all the noise, no tree costs less than `upper`.
    fn cutoff(&self, upper: Length) -> f64 {
        ((upper - self.step) as f64 + 0.01 * self.step as f64) / self.unit * (1.0 + 1e-12)
            + self.noise * self.order.len() as f64
    }

    /// Stops early if no tree costs less than `upper`.
    pub fn solve(&mut self, upper: Length, deadline: &Deadline) -> Stop {
        self.simplex.solve(self.cutoff(upper), 1000 + 20 * self.rows.len(), deadline)
    }

    /// A guess at how far the bound rises with the edge fixed, as a share of its way to `upper`.
    pub fn probe(
        &mut self,
        edge: usize,
        is_in: bool,
        upper: Length,
        max_pivots: usize,
        deadline: &Deadline,
    ) -> f64 {
        let (before, cutoff) = (self.simplex.objective(), self.cutoff(upper));
        let after = self.simplex.probe(edge, f64::from(is_in), cutoff, max_pivots, deadline);
        ((after - before) / (cutoff - before).max(1e-12)).clamp(0.0, 1.0)
    }

    pub fn solution(&self) -> Vec<f64> {
        self.simplex.values().collect()
    }

    pub fn objective(&self) -> f64 {
        self.simplex.objective() * self.unit
    }

    /// Whether the solution, at its true cost, leaves no room for a tree under `upper`.
    pub fn seems_closed(&self, graph: &Hypergraph, upper: Length) -> bool {
        let cost: f64 =
            self.simplex.values().zip(&graph.costs).map(|(value, &cost)| value * cost as f64).sum();
        cost > (upper - self.step) as f64 + 0.05 * self.step as f64
    }

    pub fn bound(&self, graph: &Hypergraph, fixed: &[Option<bool>]) -> Bound {
        let rows = self.simplex.priced_rows().enumerate();
        let rows = rows
            .map(|(row, (entries, side, price))| (entries, side, multiplier(price * self.unit, row == 0)));
        Bound::new(&graph.costs, self.step, rows, fixed)
    }

    /// Swaps rows that have long been loose for rows that the solution breaks. False if it breaks none.
    pub fn tighten(&mut self, graph: &Hypergraph, solution: &[f64], deadline: &Deadline) -> bool {
        let mut support = Support::new(graph, solution);
        let mut broken = support.suspects(&self.order, deadline);
        broken.retain(|subtour| support.breaks(subtour));
        broken.extend(self.pool.extract_if(.., |(subtour, _)| support.breaks(subtour)).map(|row| row.0));
        if broken.is_empty() {
            return false;
        }
        self.retire_rows();
        self.add(broken);
        true
    }

    fn retire_rows(&mut self) {
        self.pool.retain_mut(|(_, idle)| {
            *idle += 1;
            *idle < POOL_PATIENCE
        });
        for (row, (_, idle)) in self.rows.iter_mut().enumerate().skip(1) {
            *idle = if self.simplex.is_loose(row) && self.simplex.slack(row) > 1e-6 { *idle + 1 } else { 0 };
        }
        let keep: Vec<bool> = self.rows.iter().map(|(_, idle)| *idle < ROW_PATIENCE).collect();
        self.simplex.retain_rows(&keep);
        self.pool.extend(self.rows.extract_if(.., |(_, idle)| *idle >= ROW_PATIENCE));
    }

    /// The subtours that have a price.
    pub fn binding(&self) -> impl Iterator<Item = &Subtour> {
        self.rows
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(row, _)| !self.simplex.is_loose(*row))
            .map(|(_, row)| &row.0)
    }

    /// A measure of the time spent, the same on every machine.
    pub fn pivots(&self) -> usize {
        self.simplex.pivots
    }

    pub fn bytes(&self) -> usize {
        let listed: usize = self.rows.iter().chain(&self.pool).map(|row| 64 + 4 * row.0.size()).sum();
        listed + 128 * self.simplex.entries()
    }
}
