//! Writes a proof by cuts, in the steps that the checker redoes.
//!
//! It is the search by dual ascent, flows and branching, without the tests and the labels, which have no rule. Each dual
//! that deletes many arcs is written down. The checker deletes all that a dual allows, so it has no more arcs left than we do.

use std::rc::Rc;

use hanan_checker::certificate::{self, CutProof, CutStep};
use hanan_model::Length;

use super::flows::max_width;
use super::headroom::Headroom;
use super::heuristic::{greatest_fork, grown_tree};
use super::problem::numbered;
use super::relaxation::{Relaxation, is_for_flows};
use crate::ascent::{BARRED, Dual};
use crate::budget::Budget;
use crate::network::{NONE, Network, Vertex};

/// A dual is written down if it leaves at most this share of the arcs. Each one costs the checker time.
const WORTH_WRITING: f64 = 0.8;
/// The flows start again on a graph of its own once this share of their arcs is left.
const WORTH_RESTARTING: f64 = 0.15;

/// What is left of the graph on one branch.
#[derive(Clone)]
struct Part {
    network: Network,
    /// The checker's number for each vertex.
    names: Vec<Vertex>,
    root: Vertex,
    is_live: Vec<bool>,
    /// The greatest bound that has been written down on the way here.
    lower: Length,
    /// The width of the flows, unless they have done little better than dual ascent.
    width: Option<usize>,
}

struct Prover<'a> {
    budget: &'a Budget,
    step: Length,
    /// What the steps so far prove of their branches. With a lower bound they delete more, so it may fall at any time.
    bound: Length,
    steps: Vec<CutStep>,
    bytes: usize,
}

/// The pins must be connected, and at least two. Lengths may be zero.
pub(crate) fn prove_in(network: Network, bound: Length, budget: &Budget) -> CutProof {
    let (root, bound) = (network.pins[network.pins.len() / 2], bound.clamp(0, network.total_length()));
    let mut prover = Prover { budget, step: network.step(), bound, steps: Vec::new(), bytes: 0 };
    let (names, is_live) =
        (network.vertices().collect(), network.arcs.iter().map(|arc| arc.to != root).collect());
    let mut pending = vec![(Rc::new(Part { network, names, root, is_live, lower: 0, width: Some(1) }), None)];
    while let Some((parent, side)) = pending.pop() {
        let mut part = parent.compacted(side);
        if let Some(vertex) = prover.visit(&mut part) {
            prover.steps.push(CutStep::Branch(part.names[vertex as usize]));
            let part = Rc::new(part);
            pending.extend([false, true].map(|has_vertex| (part.clone(), Some((vertex, has_vertex)))));
        } else {
            // Under a bound that it has written down, a branch has no arc left.
            prover.bound = prover.bound.min(part.lower);
            prover.steps.push(CutStep::CutOff);
        }
    }
    let steps = if prover.bound > 0 { prover.steps } else { Vec::new() };
    CutProof { bound: Some(prover.bound), root, steps }
}

impl Part {
    fn live_arcs(&self) -> f64 {
        self.is_live.iter().filter(|&&is_live| is_live).count() as f64
    }

    /// Without the edges and the vertices that are out, and on one side of a branch.
    fn compacted(&self, side: Option<(Vertex, bool)>) -> Self {
        let [added, removed] = [true, false].map(|has| side.filter(|side| side.1 == has).map(|side| side.0));
        let old = &self.network;
        let twin = |arc: u32| old.arcs[arc as usize].twin;
        let is_kept = |&arc: &u32| {
            (self.is_live[arc as usize] || self.is_live[twin(arc) as usize])
                && removed.is_none_or(|vertex| !old.ends(arc).contains(&vertex))
        };
        let kept: Vec<u32> = old.edges().filter(is_kept).collect();
        let pins: Vec<Vertex> = old.pins.iter().copied().chain(added).collect();
        let mut stays = vec![false; old.vertices().len()];
        kept.iter()
            .flat_map(|&arc| old.ends(arc))
            .chain(pins.iter().copied())
            .for_each(|at| stays[at as usize] = true);
        let (numbers, count) = numbered(old, |vertex| stays[vertex as usize]);
        let number = |vertex: Vertex| numbers[vertex as usize];
        let edges = Vec::from_iter(
            kept.iter().map(|&arc| (old.ends(arc).map(number), old.arcs[arc as usize].length)),
        );
        let network = Network::new(count, &edges, pins.into_iter().map(number).collect());
        let mut is_live = vec![false; network.arcs.len()];
        for (new, &arc) in network.edges().zip(&kept) {
            is_live[new as usize] = self.is_live[arc as usize];
            is_live[network.arcs[new as usize].twin as usize] = self.is_live[twin(arc) as usize];
        }
        let names =
            self.names.iter().zip(&numbers).filter(|(_, number)| **number != NONE).map(|(&name, _)| name);
        Self { network, names: names.collect(), root: number(self.root), is_live, ..*self }
    }
}

impl Prover<'_> {
    /// Gives a vertex to branch on, unless the branch is at an end: it is proved, or there is no time or room to go on.
    fn visit(&mut self, part: &mut Part) -> Option<Vertex> {
        let mut by_ascent = None;
        loop {
            self.go_on(part)?;
            let (network, deadline) = (&part.network, &self.budget.deadline);
            let dual = Dual::ascend(network, part.root, |arc| part.is_live[arc], deadline);
            let tight = |arc: usize| if dual.reduced[arc] == 0 { network.arcs[arc].length } else { BARRED };
            let tree = grown_tree(network, part.root, tight, deadline);
            self.bound = tree.iter().map(|tree| network.length_of(tree)).fold(self.bound, Length::min);
            let fork = greatest_fork(network, &tree.unwrap_or_default(), &dual.reduced);
            let (lower, is_first) = (*by_ascent.get_or_insert(dual.lower(self.step)), part.lower == 0);
            let is_live = self.arcs_left(part, dual, is_first || fork.is_none());
            if let Some(is_live) = is_live {
                let before = std::mem::replace(&mut part.is_live, is_live);
                if part.live_arcs()
                    <= WORTH_WRITING * before.iter().filter(|&&is_live| is_live).count() as f64
                {
                    *part = part.compacted(None);
                    continue;
                }
            }
            self.go_on(part)?;
            let widths = part.width.zip(max_width(&part.network, self.budget.memory_limit / 2));
            let Some((least, most)) = widths.filter(|_| is_for_flows(&part.network)) else { return fork };
            if let Some(vertex) = self.run_flows(part, least..=most, lower)? {
                return Some(vertex);
            }
            *part = part.compacted(None);
        }
    }

    /// Gives a vertex to branch on, or none if the part is to be taken up afresh.
    fn run_flows(
        &mut self,
        part: &mut Part,
        widths: std::ops::RangeInclusive<usize>,
        by_ascent: Length,
    ) -> Option<Option<Vertex>> {
        let (network, deadline, most) = (part.network.clone(), &self.budget.deadline, *widths.end());
        let mut relaxation =
            Relaxation::new(&network, part.root, &part.is_live, self.bound, widths, deadline)?;
        let (at_first, width) = (part.live_arcs(), relaxation.flows.width());
        loop {
            let dual = relaxation.turn(deadline);
            let is_last = relaxation.has_stalled(self.bound - self.step);
            let raises = dual.lower(self.step) > part.lower && (is_last || deadline.remaining().is_some());
            let halves = 2 * (self.bound - dual.lower(self.step)) < self.bound - part.lower;
            let dual = if dual.lower(self.step) >= self.bound || (raises && halves) {
                dual
            } else {
                relaxation.flows.dual(0.1, deadline)
            };
            if let Some(is_live) = self.arcs_left(part, dual, raises && (is_last || halves)) {
                relaxation.flows.retain(&is_live);
                part.is_live = is_live;
            }
            self.go_on(part)?;
            let widens = is_last && width < most;
            if part.live_arcs() <= WORTH_RESTARTING * at_first || widens {
                part.width = Some(if widens { 2 * width } else { width });
                return Some(None);
            }
            if is_last {
                let pays = relaxation.has_paid(by_ascent, self.bound);
                part.width = pays.then_some(width);
                return Some(relaxation.doubtful_vertex().filter(|_| pays));
            }
        }
    }

    fn go_on(&self, part: &mut Part) -> Option<()> {
        if !part.network.spans(part.root, &part.is_live) {
            part.lower = part.lower.max(self.bound);
        }
        let has_room = self.bytes < self.budget.memory_limit / 4 && !self.budget.deadline.has_passed();
        (part.lower < self.bound && has_room).then_some(())
    }

    /// Writes the dual down if it must be or is worth it, and then gives the arcs that it leaves.
    fn arcs_left(&mut self, part: &mut Part, dual: Dual, must_write: bool) -> Option<Vec<bool>> {
        let (network, never) = (&part.network, hanan_model::Deadline::never());
        let headroom =
            Headroom::new(network, dual, (self.bound - 1).div_euclid(self.step) * self.step, &never)?;
        let (is_live, dual) = (headroom.possible_arcs(network, &never)?, headroom.dual);
        let left = is_live.iter().filter(|&&is_live| is_live).count() as f64;
        (must_write || left <= WORTH_WRITING * part.live_arcs() || !network.spans(part.root, &is_live))
            .then_some(())?;
        let name = |vertex: Vertex| part.names[vertex as usize];
        let moats =
            Vec::from_iter(dual.moats.iter().filter(|moat| !moat.potentials.is_empty()).map(|moat| {
                let mut potentials =
                    Vec::from_iter(moat.potentials.iter().map(|&(at, value)| (name(at), value as u64)));
                potentials.sort_unstable();
                self.bytes += 48 + 16 * potentials.len();
                certificate::Moat { around: name(moat.pin), potentials }
            }));
        self.steps.push(CutStep::Prune { scale: dual.scale as u64, moats });
        part.lower = part.lower.max(dual.lower(self.step));
        Some(is_live)
    }
}
