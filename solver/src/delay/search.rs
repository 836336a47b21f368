//! Local search for length against delay.
//!
//! A run puts a price on delay and anneals, and every tree on its way is offered to the archive. Each first tree gets a
//! run. Then sweeps of the price draw the curve from the archive's trees. No price favours a tree in a hollow of the
//! curve, so short walks then seek any tree under it; for one tree, runs go toward its target. The seed is fixed and work
//! is counted, not timed, so the result is the same on every machine.

use hanan_model::{Deadline, Goal, Net, Topology};
use rand::Rng;

use super::archive::{Archive, Entry};
use super::moves::Mover;
use super::physics::Aim;
use super::tree::{Shape, Tree};
use crate::limits::Effort;

/// The percent of length that a percent of the wires' delay is worth, in the order of a sweep.
const PRICES: [f64; 10] = [0.003, 0.015, 0.04, 0.1, 0.2, 0.4, 0.8, 1.6, 4.0, 30.0];
/// The most runs toward a target in one round.
const MAX_RUNS: u64 = 250;
/// For each unit of accuracy, the work after which a large net gets no more.
const MAX_WORK: u64 = 30_000_000;
/// The first threshold, as a share of the mean wire for each pin, and the first blur, as a share of the wires' delay.
const HEAT: f64 = 0.16;
const BLUR: f64 = 0.1;
/// The work of a walk, for each pin.
const WALK: u64 = 20;
/// A large net's curve is cut to about this many trees.
const MAX_POINTS: usize = 200;
/// With time to spare, the search ends after this many rounds with no gain, each twice as long as the last.
const MAX_IDLE_ROUNDS: u32 = 4;

pub(super) struct Search<'a> {
    tree: Tree<'a>,
    goal: Goal,
    deadline: Deadline,
    /// With room for the error of floats.
    max_delay: Option<f64>,
    archive: Archive,
    has_gained: bool,
    mover: Mover,
}

impl<'a> Search<'a> {
    pub fn new(net: &Net, tree: Tree<'a>, goal: Goal, deadline: Deadline) -> Self {
        let max_delay = net.max_delay().map(|limit| limit.to_f64() * (1.0 + 1e-9));
        Self {
            tree,
            goal,
            deadline,
            max_delay,
            archive: Archive::default(),
            has_gained: false,
            mover: Mover::new(),
        }
    }

    pub fn run(mut self, starts: &[Shape], effort: &Effort) -> Vec<Topology> {
        for start in starts {
            self.tree.load(start);
            self.archive.offer(&self.tree);
        }
        let sinks = self.tree.pins as u64 - 1;
        // A few sinks have so few trees that a handful of moves sees them all.
        let for_each_sink = (sinks - 1).pow(2).min(40) * (140 + 5 * sinks).clamp(260, 460);
        let mut work = (sinks * for_each_sink).min(MAX_WORK) * u64::from(effort.accuracy.unwrap_or(3));
        let mut idle = 0;
        // If the lightest tree is fast enough, there is nothing to trade.
        let is_done = |search: &Self| search.goal == Goal::Shortest && search.first_within() == Some(0);
        while idle < MAX_IDLE_ROUNDS && work > 0 && !is_done(&self) && !self.deadline.has_passed() {
            self.round(starts, work);
            idle = if std::mem::take(&mut self.has_gained) { 0 } else { idle + 1 };
            work = if effort.use_all_time { work.saturating_mul(2) } else { 0 };
        }
        let (skipped, taken) = match (self.goal, self.first_within()) {
            (Goal::Curve, _) => {
                self.archive.thin(MAX_POINTS);
                (0, usize::MAX)
            }
            // The exact delays may put the best tree one place off.
            (Goal::Shortest, Some(first)) => (first, 2),
            // The archive does not know which of these keep the limit on the greatest delay.
            (Goal::FastestOnAverage, _) if self.max_delay.is_some() => (0, usize::MAX),
            _ => (self.archive.0.len() - 1, 1),
        };
        self.archive
            .0
            .iter()
            .skip(skipped)
            .take(taken)
            .map(|entry| self.tree.topology(&entry.shape))
            .collect()
    }

    /// The shortest tree that keeps the limit on delay.
    fn first_within(&self) -> Option<usize> {
        self.archive.0.iter().position(|entry| self.max_delay.is_none_or(|most| entry.delay <= most))
    }

    fn round(&mut self, starts: &[Shape], work: u64) {
        let tenth = work / 10;
        for (start, &price) in starts.iter().zip(PRICES[1..5].iter().cycle()) {
            self.anneal(start.clone(), price, 0.0, 3 * tenth / starts.len() as u64);
        }
        // A larger tree has further to go before it pays to fill hollows.
        let (is_curve, rough) = (self.goal == Goal::Curve, tenth / 20 * self.tree.pins.clamp(20, 60) as u64);
        for start in starts.iter().filter(|_| is_curve) {
            self.walk(start, 0.06, rough / starts.len() as u64);
        }
        let sweeps = if is_curve { rough } else { 2 * tenth };
        for &price in PRICES.iter().chain(PRICES.iter().rev()) {
            let (entries, driven) = (&self.archive.0, self.archive.0[0].driven);
            let worth = |entry: &Entry| entry.length.ln() + price * (entry.delay - driven).ln();
            let start = entries.iter().min_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or(&entries[0]);
            self.anneal(start.shape.clone(), price, 0.0, sweeps / (2 * PRICES.len() as u64));
        }
        if is_curve { self.fill_hollows(6 * tenth) } else { self.close_in(5 * tenth) }
    }

    fn fill_hollows(&mut self, work: u64) {
        let end = self.work().saturating_add(work);
        while self.work() < end && !self.deadline.has_passed() {
            let (start, is_first) = self.archive.next_start();
            // A new tree may have a better one right beside it.
            let heat = if is_first { 0.04 } else { 0.8 * self.mover.rng.random::<f64>() };
            self.walk(&start, heat, WALK * self.tree.pins as u64);
        }
    }

    fn close_in(&mut self, work: u64) {
        let target = self.max_delay.filter(|_| self.goal == Goal::Shortest).unwrap_or(0.0);
        // Each run walks the whole tree a few times before it starts.
        let runs = (work / (50 * self.tree.pins as u64)).clamp(1, MAX_RUNS);
        for _ in 0..runs {
            let (entries, rng) = (&self.archive.0, &mut self.mover.rng);
            let near = entries.partition_point(|entry| entry.delay > target) + rng.random_range(0..3);
            let price = PRICES[rng.random_range(4..PRICES.len())] * if target > 0.0 { 1.0 } else { 1e3 };
            self.anneal(
                entries[near.saturating_sub(1).min(entries.len() - 1)].shape.clone(),
                price,
                target,
                work / runs,
            );
        }
    }

    fn work(&self) -> u64 {
        self.tree.work + self.tree.ground.work() / 4
    }

    /// The length that a unit of delay is worth in the present tree, at one of the `PRICES`.
    fn in_length(&self, price: f64) -> f64 {
        let whole = self.tree.whole();
        // Where the wires delay nothing, the shortest tree is the fastest.
        Some(price * whole.length / whole.delay).filter(|price| price.is_finite()).unwrap_or(0.0)
    }

    fn anneal(&mut self, mut shape: Shape, price: f64, target: f64, work: u64) {
        if self.deadline.has_passed() {
            return;
        }
        self.tree.load(&shape);
        let (whole, pins) = (self.tree.whole(), self.tree.pins);
        self.tree.aim = Aim { price: self.in_length(price), target, front: Vec::new() };
        // A large tree has no time to cool, and nor has a run toward a target.
        let heat = HEAT * whole.length / pins as f64
            * (50.0 / pins as f64).min(1.0)
            * if target > 0.0 { 0.5 } else { 1.0 };
        for stage in [1.0, 0.3, 0.0] {
            let is_sharp = self.tree.physics.adds || target > 0.0;
            self.tree.physics.blur = if is_sharp { 0.0 } else { stage * BLUR * whole.delay };
            self.tree.load(&shape);
            self.wander([stage * heat; 2], work / 3);
            shape = self.tree.shape();
        }
    }

    /// Seeks trees under the archive's curve. `heat` is the first threshold, as a share of the mean wire for each pin.
    fn walk(&mut self, shape: &Shape, heat: f64, work: u64) {
        if self.deadline.has_passed() {
            return;
        }
        self.tree.load(shape);
        let front = self.archive.steps(self.in_length(PRICES[0]));
        self.tree.aim = Aim { price: self.in_length(PRICES[8]), target: 0.0, front };
        self.wander([heat * self.tree.whole().length / self.tree.pins as f64, 0.0], work);
    }

    /// Keeps each move that loses less than a random share of a threshold, which goes from `first` to `last`.
    fn wander(&mut self, [first, last]: [f64; 2], work: u64) {
        // A large tree is not copied at every move.
        let (stride, mut moves) = (1 + self.tree.pins as u64 / 128, 0_u64);
        let (end, noise) = (self.work() + work, 1e-12 * (self.tree.score().abs() + self.tree.whole().length));
        while self.work() < end && (moves % 64 != 63 || !self.deadline.has_passed()) {
            let heat = last + (first - last) * (end - self.work()) as f64 / work as f64;
            let to_beat = self.tree.score() + noise + heat * self.mover.rng.random::<f64>();
            let is_new = self.mover.change(&mut self.tree, to_beat);
            let is_kept = is_new && self.tree.score() <= to_beat;
            moves += 1;
            if is_new && moves % stride == 0 {
                self.offer();
            }
            if is_kept { self.tree.commit() } else { self.tree.roll_back() }
        }
        self.offer();
    }

    /// A walk goes on against the new curve.
    fn offer(&mut self) {
        if self.archive.offer(&self.tree) {
            self.has_gained = true;
            if !self.tree.aim.front.is_empty() {
                self.tree.aim.front = self.archive.steps(self.in_length(PRICES[0]));
            }
        }
    }
}
