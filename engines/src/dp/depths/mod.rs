//! Closes the gap under path limits, where the dual ascent's bound leaves the search too much to do.
//!
//! Each sink sends for a unit of flow, over the links by which it can keep its limit. The [`Flows`] share the links'
//! lengths out among the sinks, and the [`Prices`] make a bound of that. The bound closes the lanes that no shorter tree
//! uses, which strengthens it in turn, and guides the search. Where it stalls because flows come late, the nodes are
//! split by depth. That leads toward a graph with a node for each vertex and depth, but only for those sinks.
//!
//! Nothing here breaks a tie: every legal tree that is shorter than the best one known stays in the graph.

mod flows;
mod prices;
mod split;
#[cfg(test)]
mod tests;
mod unfolding;

use hanan_model::{Answer, Length};

use super::bounds::Bounds;
use super::search::{End, Search};
use super::space::Target;
use crate::budget::{Budget, Progress};
use crate::lowering::hanan::Grid;
use flows::Flows;
use prices::Prices;
use unfolding::Unfolding;

/// For each unit of a graph's size, with its flows, its prices and the graph that is made from it.
const BYTES_PER_SIZE: usize = 100;
/// A step between two looks at the clock takes a few tenths of a second at this size.
const MAX_SIZE: usize = 1 << 23;
/// The flows' penalty, as a part of the gap.
const PENALTY: f64 = 0.15;
/// A gap of more than this part of the bound comes of a poor tree, and says nothing of how far the flows have to go.
const MAX_GAP: f64 = 0.06;
/// The bound has stalled if a turn closes less than this part of the gap.
const STALL: f64 = 0.1;
/// The first search comes then, or after so many turns.
const FIRST_TURNS: usize = 4;
/// A better tree is first looked for on the links that have this much flow.
const SUPPORT: f32 = 0.02;
/// A sink is followed more closely if this part of its flow is late.
const LATE: f64 = 0.1;
/// It is first followed to about a part in this many of the detour that it allows, and then twice as closely each time.
const FIRST_PARTS: Length = 4;
/// A split may make the graph so many times as large.
const MAX_GROWTH: usize = 6;

pub(super) struct Closing<'a> {
    to_sinks: &'a [Vec<Length>],
    budget: &'a Budget,
    graph: Unfolding<'a>,
    flows: Flows,
    /// For each sink, the parts into which the next split would cut its detour.
    parts: Vec<Length>,
}

fn max_size(budget: &Budget) -> usize {
    MAX_SIZE.min(budget.memory_limit / 2 / BYTES_PER_SIZE)
}

impl<'a> Closing<'a> {
    /// `None` if the graph is too large, or at the deadline.
    pub fn new(
        grid: &'a Grid,
        to_sinks: &'a [Vec<Length>],
        start: &Bounds,
        budget: &'a Budget,
    ) -> Option<Self> {
        let graph = Unfolding::of(grid, to_sinks, max_size(budget), &budget.deadline)?;
        let flows = Flows::new(&graph, |vertex, sink| start.potential(vertex, sink));
        Some(Self { to_sinks, budget, graph, flows, parts: vec![FIRST_PARTS; grid.sinks.len()] })
    }

    /// Improves on `best`, which has a tree, until it is proved or the time or the memory ends.
    pub fn run(mut self, mut best: Answer) -> Answer {
        self.take_turns(&mut best);
        best
    }

    /// Always ends in `None`.
    fn take_turns(&mut self, best: &mut Answer) -> Option<()> {
        let (grid, deadline) = (self.graph.grid, &self.budget.deadline);
        let (mut bound, mut work, mut turns) = (best.lower() as f64, 0, 0);
        // The flows' work and the graph's size at the last search.
        let mut searched: Option<(u64, usize)> = None;
        loop {
            let gap = (Target::under(grid, best).upper as f64 - bound).min(MAX_GAP * bound).max(1.0);
            work += self.flows.run(&self.graph, PENALTY * gap, deadline);
            let prices =
                Prices::new(&self.graph, &self.flows.potentials, Target::under(grid, best), deadline)?;
            turns += 1;
            let has_stalled = turns > 1 && prices.value() - bound < STALL * gap;
            bound = bound.max(prices.value());
            self.learn(best, Answer::NoTree { lower: prices.lower(Target::under(grid, best)) })?;
            let is_due = match searched {
                None => has_stalled || turns == FIRST_TURNS,
                Some((before, size)) => 2 * work > 3 * before || 3 * self.graph.size() < size,
            };
            let is_full = is_due && self.search(&prices, work, best)?;
            let open = prices.open(Target::under(grid, best), deadline)?;
            drop(prices);
            self.move_to(self.graph.narrowed(&open, deadline)?)?;
            if is_due {
                if let Some(finer) = (has_stalled || is_full).then(|| self.finer()).flatten() {
                    self.move_to(finer)?;
                    turns = 0;
                } else if is_full {
                    return None;
                }
                // A graph that was just split needs some turns before it is worth a search.
                searched = (turns > 0).then_some((work, self.graph.size()));
            }
        }
    }

    /// `None` if that settles it.
    fn learn(&self, best: &mut Answer, news: Answer) -> Option<()> {
        *best = news.with(best.clone());
        self.budget.progress.report(best.lower(), best.length()?);
        (!best.is_decided()).then_some(())
    }

    /// Looks for a better tree where the flows run, and then everywhere. Tells whether that filled the memory.
    fn search(&self, prices: &Prices, work: u64, best: &mut Answer) -> Option<bool> {
        let (grid, deadline) = (self.graph.grid, &self.budget.deadline);
        let memory_limit = self.budget.memory_limit.saturating_sub(BYTES_PER_SIZE * self.graph.size());
        let budget = Budget { memory_limit, ..self.budget.clone() };
        // The bounds of this search hold for only a part of the graph.
        let support = prices.over(|link| self.flows.levels[link] > SUPPORT, deadline)?;
        let silent = Budget { progress: Progress::default(), ..budget.clone() };
        let search = Search::new(grid, &support, self.to_sinks, Target::under(grid, best));
        if let (Answer::Tree { wires, .. }, _) = search.run(work / 2, &silent) {
            self.learn(best, Answer::Tree { wires, lower: 0 })?;
        }
        let whole = prices.over(|_| true, deadline)?;
        let (answer, end) =
            Search::new(grid, &whole, self.to_sinks, Target::under(grid, best)).run(2 * work, &budget);
        self.learn(best, answer)?;
        Some(end == End::OutOfMemory)
    }

    /// `None` at the deadline.
    fn move_to(&mut self, graph: Unfolding<'a>) -> Option<()> {
        (!self.budget.deadline.has_passed()).then_some(())?;
        (self.flows, self.graph) = (self.flows.moved(&self.graph, &graph), graph);
        Some(())
    }

    /// The graph, split for as many of the latest sinks as it has room for.
    fn finer(&mut self) -> Option<Unfolding<'a>> {
        let (grid, late) = (self.graph.grid, self.flows.late(&self.graph));
        let detour =
            |sink: usize| grid.sinks[sink].limit() - grid.from_source[grid.sinks[sink].vertex as usize];
        let mut sinks = Vec::from_iter((0..late.len()).filter(|&sink| late[sink] > LATE));
        sinks.sort_by(|&a, &b| late[b].total_cmp(&late[a]));
        let max_size = max_size(self.budget).min(MAX_GROWTH * self.graph.size());
        while !sinks.is_empty() {
            let mut grains = vec![None; late.len()];
            for &sink in &sinks {
                grains[sink] = Some(1 << (detour(sink) / self.parts[sink]).max(1).ilog2());
            }
            if let Some(finer) = self.graph.split(&grains, max_size, &self.budget.deadline) {
                sinks.iter().for_each(|&sink| self.parts[sink] = self.parts[sink].saturating_mul(2));
                return Some(finer).filter(|finer| finer.nodes.len() > self.graph.nodes.len());
            }
            sinks.truncate(sinks.len() / 2);
        }
        None
    }
}
