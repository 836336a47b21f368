//! Local search for length against delay.
//!
//! A run puts a price on delay and anneals, and every tree on its way is offered to the archive. Each first tree gets a
//! run. Then sweeps of the price draw the curve from the archive's trees, and runs toward a target fill its hollows. The
//! seed is fixed and work is counted, not timed, so the result is the same on every machine.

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
const MAX_WORK: u64 = 40_000_000;
/// The first threshold, as a share of the mean wire for each pin, and the first blur, as a share of the wires' delay.
const HEAT: f64 = 0.16;
const BLUR: f64 = 0.1;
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
        let for_each_sink = (sinks - 1).pow(2).min(40) * (140 + 4 * sinks.min(100)).max(260);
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
        for &price in PRICES.iter().chain(PRICES.iter().rev()) {
            let (entries, driven) = (&self.archive.0, self.archive.0[0].driven);
            let worth = |entry: &Entry| entry.length.ln() + price * (entry.delay - driven).ln();
            let start = entries.iter().min_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or(&entries[0]);
            self.anneal(start.shape.clone(), price, 0.0, tenth / PRICES.len() as u64);
        }
        // Each run walks the whole tree a few times before it starts.
        let runs = (tenth / (10 * self.tree.pins as u64)).clamp(1, MAX_RUNS);
        for _ in 0..runs {
            let (entries, rng) = (&self.archive.0, &mut self.mover.rng);
            let (last, chance) = (entries.len() - 1, rng.random::<f64>());
            let target = match self.goal {
                Goal::Shortest => self.max_delay.unwrap_or(0.0),
                // Just under a point, or anywhere: a cliff has few points.
                Goal::Curve if rng.random() => {
                    entries[rng.random_range(0..=last)].delay * (1.0 - 1e-3 * chance)
                }
                Goal::Curve => entries[last].delay * (entries[0].delay / entries[last].delay).powf(chance),
                Goal::Fastest | Goal::FastestOnAverage => 0.0,
            };
            let near = entries.partition_point(|entry| entry.delay > target) + rng.random_range(0..3);
            let price = PRICES[rng.random_range(4..PRICES.len())] * if target > 0.0 { 1.0 } else { 1e3 };
            self.anneal(
                entries[near.saturating_sub(1).min(last)].shape.clone(),
                price,
                target,
                5 * tenth / runs,
            );
        }
    }

    fn work(&self) -> u64 {
        self.tree.work + self.tree.ground.work() / 4
    }

    fn anneal(&mut self, mut shape: Shape, price: f64, target: f64, work: u64) {
        if self.deadline.has_passed() {
            return;
        }
        self.tree.load(&shape);
        let (whole, pins) = (self.tree.whole(), self.tree.pins);
        // Where the wires delay nothing, the shortest tree is the fastest.
        let price = Some(price * whole.length / whole.delay).filter(|price| price.is_finite()).unwrap_or(0.0);
        self.tree.aim = Aim { price, target };
        // A large tree has no time to cool, and nor has a run toward a target.
        let heat = HEAT * whole.length / pins as f64
            * (50.0 / pins as f64).min(1.0)
            * if target > 0.0 { 0.5 } else { 1.0 };
        // A large tree is not copied at every move.
        let (stride, mut moves) = (1 + pins as u64 / 128, 0_u64);
        for stage in [1.0, 0.3, 0.0] {
            let is_sharp = self.tree.physics.adds || target > 0.0;
            self.tree.physics.blur = if is_sharp { 0.0 } else { stage * BLUR * whole.delay };
            self.tree.load(&shape);
            let (end, heat) = (self.work() + work / 3, stage * heat);
            while self.work() < end && (moves % 64 != 63 || !self.deadline.has_passed()) {
                let to_beat = self.tree.score() * (1.0 + 1e-12) + heat * self.mover.rng.random::<f64>();
                let is_new = self.mover.change(&mut self.tree, to_beat);
                moves += 1;
                self.has_gained |= is_new && moves % stride == 0 && self.archive.offer(&self.tree);
                if is_new && self.tree.score() <= to_beat {
                    self.tree.commit()
                } else {
                    self.tree.roll_back()
                }
            }
            self.has_gained |= self.archive.offer(&self.tree);
            shape = self.tree.shape();
        }
    }
}
