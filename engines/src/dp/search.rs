//! Label setting over subtrees (Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner", Math. Programming
//! Computation 9, 2017).
//!
//! A label is a subtree that joins a set of sinks to a vertex. It takes a step, or joins another at its
//! vertex. Labels are settled in order of a lower bound on any tree that holds them, so the first that
//! brings all the sinks to the source is the optimum, and the last one settled is a bound on it.
//!
//! The paper's bounds are spanning trees and tours; ours are those of a [`Space`], in which a label's waste
//! is the sum of its parts' waste. Under limits a label also has a leeway: the longest path from the source to its
//! vertex that keeps them. A set and a vertex may then have several labels. A label is dropped only if one as good is
//! known, if it cannot beat the best tree, or if its sinks have a strictly shorter way to join the rest that keeps
//! their limits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Answer, Length, MAX_LENGTH};
use rustc_hash::FxHashMap;

use super::space::{Set, Space, Target, sinks_in};
use crate::budget::Budget;
use crate::lowering::hanan::Grid;
use crate::network::{UNREACHED, Vertex};

/// The leeway of a subtree with no limited sink. Steps do not lessen it.
const FREE: Length = MAX_LENGTH;
/// A label with its entries in the queue and the tables, which may be half empty.
const BYTES_PER_LABEL: usize = 400;
/// Work is counted in looks at a settled label, about a nanosecond each.
const WORK_PER_OFFER: u64 = 100;
const WORK_BETWEEN_CHECKS: u64 = 1 << 21;

#[derive(Clone, Copy)]
struct Label {
    /// It always has the sink at its vertex, if there is one.
    set: Set,
    node: u32,
    length: Length,
    leeway: Length,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    Sink,
    Step(u32),
    Join([u32; 2]),
}

/// What is known of one set at one node.
struct State {
    /// The length and the leeway of the shortest label so far.
    shortest: (Length, Length),
    /// Later labels are no shorter than the settled ones, so they need more leeway than this.
    settled_leeway: Length,
}

/// The least wire known to join a set to the rest of any tree, and the sinks outside it that it hangs on.
#[derive(Clone, Copy)]
struct Cap {
    length: Length,
    anchors: Set,
}

struct Settled {
    set: Set,
    waste: Length,
    label: u32,
}

#[derive(PartialEq)]
pub(super) enum End {
    Done,
    /// Or of work.
    OutOfTime,
    OutOfMemory,
}

pub(super) struct Search<'a, S> {
    grid: &'a Grid,
    space: &'a S,
    to_sinks: &'a [Vec<Length>],
    target: Target,
    /// The greatest bound of a label that is worth keeping.
    most: Length,
    all: Set,
    sink_at: Vec<Set>,
    labels: Vec<Label>,
    queue: BinaryHeap<(Reverse<Length>, Length, u32)>,
    states: FxHashMap<(Set, u32), State>,
    caps: FxHashMap<Set, Cap>,
    /// For each node, in order of waste.
    settled: Vec<Vec<Settled>>,
    work: u64,
}

impl<'a, S: Space> Search<'a, S> {
    pub fn new(grid: &'a Grid, space: &'a S, to_sinks: &'a [Vec<Length>], target: Target) -> Self {
        let nodes = 0..space.nodes() as u32;
        let sink_at = |node| grid.graph.pin_at(space.vertex(node)).map_or(0, |sink| 1 << sink);
        let mut search = Self {
            grid,
            space,
            to_sinks,
            target,
            most: target.most(space.scale()),
            all: Set::MAX >> (Set::BITS as usize - grid.sinks.len()),
            sink_at: nodes.clone().map(sink_at).collect(),
            labels: Vec::new(),
            queue: BinaryHeap::new(),
            states: FxHashMap::default(),
            caps: FxHashMap::default(),
            settled: nodes.clone().map(|_| Vec::new()).collect(),
            work: 0,
        };
        for node in nodes.filter(|&node| sink_at(node) != 0) {
            search.offer(Label { set: 0, node, length: 0, leeway: FREE, origin: Origin::Sink });
        }
        search
    }

    /// The shortest tree of the space that meets the target, or a bound on it. It stops short after `max_work`, at the
    /// deadline, or at the memory limit.
    pub fn run(mut self, max_work: u64, budget: &Budget) -> (Answer, End) {
        let max_labels = (budget.memory_limit / BYTES_PER_LABEL).min(u32::MAX as usize / 2);
        let (target, scale, mut next_check) = (self.target, self.space.scale(), 0);
        while let Some((Reverse(bound), _, index)) = self.queue.pop() {
            let label = self.labels[index as usize];
            if label.set == self.all && self.space.vertex(label.node) == self.grid.source {
                let tree = self.grid.tree_among(self.edges_of(index));
                return (tree.with(Answer::NoTree { lower: label.length }), End::Done);
            }
            let is_full = self.labels.len() > max_labels;
            let mut must_stop = is_full || self.work > max_work;
            if self.work >= next_check {
                next_check = self.work + WORK_BETWEEN_CHECKS;
                budget.progress.report(target.lower(bound, scale), target.upper);
                must_stop |= budget.deadline.has_passed();
            }
            if must_stop {
                let end = if is_full { End::OutOfMemory } else { End::OutOfTime };
                return (Answer::NoTree { lower: target.lower(bound, scale) }, end);
            }
            if let Some(cap) = self.settle(label) {
                self.take_steps(index);
                self.join_others(index, bound, cap);
            }
        }
        (Answer::NoTree { lower: target.upper }, End::Done)
    }

    /// Gives the cap of the label's set, unless the label is beaten.
    fn settle(&mut self, label: Label) -> Option<Cap> {
        let state = self.states.get_mut(&(label.set, label.node))?;
        if label.leeway <= state.settled_leeway {
            return None;
        }
        state.settled_leeway = label.leeway;
        let hung = self.hung_on_the_rest(label);
        let cap = self.lower_cap(label.set, hung);
        (label.length <= cap.length).then_some(cap)
    }

    /// The label with a wire to the source, or to a sink outside it. In any legal tree that sink's path is
    /// at most its limit.
    fn hung_on_the_rest(&self, label: Label) -> Cap {
        let vertex = self.space.vertex(label.node) as usize;
        let mut best = Cap { length: label.length + self.grid.from_source[vertex], anchors: 0 };
        for anchor in sinks_in(self.all ^ label.set) {
            let (to_anchor, limit) =
                (&self.to_sinks[anchor], self.grid.sinks[anchor].max_path.unwrap_or(FREE));
            let mut wire = to_anchor[vertex];
            if label.leeway == FREE {
                wire = sinks_in(label.set)
                    .map(|sink| to_anchor[self.grid.sinks[sink].vertex as usize])
                    .fold(wire, Length::min);
            }
            if label.length + wire < best.length && (label.leeway == FREE || limit + wire <= label.leeway) {
                best = Cap { length: label.length + wire, anchors: 1 << anchor };
            }
        }
        best
    }

    fn lower_cap(&mut self, set: Set, new: Cap) -> Cap {
        let cap = self.caps.entry(set).or_insert(new);
        if new.length < cap.length {
            *cap = new;
        }
        *cap
    }

    fn take_steps(&mut self, index: u32) {
        let (space, label) = (self.space, self.labels[index as usize]);
        for (node, step) in space.steps(label.node, label.set) {
            let leeway = if label.leeway == FREE { FREE } else { label.leeway - step };
            let length = label.length + step;
            if leeway >= space.depth(node)
                && self.sink_at[node as usize] & label.set == 0
                && length < self.target.upper
            {
                self.offer(Label { node, length, leeway, origin: Origin::Step(index), ..label });
            }
        }
    }

    fn join_others(&mut self, index: u32, bound: Length, cap: Cap) {
        let label = self.labels[index as usize];
        let own = label.set & !self.sink_at[label.node as usize];
        if own == 0 {
            return;
        }
        let mut others = std::mem::take(&mut self.settled[label.node as usize]);
        let affordable = &others[..others.partition_point(|other| bound + other.waste <= self.most)];
        self.work += affordable.len() as u64;
        for settled in affordable.iter().filter(|other| other.set & own == 0) {
            let (other, other_cap) = (self.labels[settled.label as usize], self.caps[&settled.set]);
            let (set, length) = (label.set | other.set, label.length + other.length);
            self.work += WORK_PER_OFFER / 4;
            if other.length > other_cap.length {
                continue;
            }
            // Each part may hang on the other, but not both.
            if cap.anchors & other.set == 0 || other_cap.anchors & label.set == 0 {
                let anchors = (cap.anchors | other_cap.anchors) & !set;
                self.lower_cap(set, Cap { length: cap.length + other_cap.length, anchors });
            }
            let (leeway, origin) = (label.leeway.min(other.leeway), Origin::Join([index, settled.label]));
            self.offer(Label { set, length, leeway, origin, ..label });
        }
        let waste = bound - self.space.least(label.node);
        debug_assert!(waste >= others.last().map_or(0, |last| last.waste));
        others.push(Settled { set: label.set, waste, label: index });
        self.settled[label.node as usize] = others;
    }

    fn offer(&mut self, mut label: Label) {
        self.work += WORK_PER_OFFER;
        for sink in sinks_in(self.sink_at[label.node as usize]) {
            label.set |= 1 << sink;
            label.leeway = label.leeway.min(self.grid.sinks[sink].max_path.unwrap_or(FREE));
        }
        let Label { set, node, length, leeway, .. } = label;
        let Some(paid) = self.space.paid_by(set, node) else { return };
        let bound = (length * self.space.scale() - paid).saturating_add(self.space.least(node));
        if bound > self.most || self.caps.get(&set).is_some_and(|cap| length > cap.length) {
            return;
        }
        let state =
            self.states.entry((set, node)).or_insert(State { shortest: (UNREACHED, 0), settled_leeway: -1 });
        if leeway <= state.settled_leeway || (length >= state.shortest.0 && leeway <= state.shortest.1) {
            return;
        }
        if length <= state.shortest.0 {
            state.shortest = (length, leeway);
        }
        self.queue.push((Reverse(bound), leeway, self.labels.len() as u32));
        self.labels.push(label);
    }

    fn edges_of(&self, top: u32) -> Vec<[Vertex; 2]> {
        let (mut edges, mut pending) = (Vec::new(), vec![top]);
        while let Some(index) = pending.pop() {
            match self.labels[index as usize].origin {
                Origin::Sink => {}
                Origin::Join(parts) => pending.extend(parts),
                Origin::Step(label) => {
                    edges.push([label, index].map(|end| self.space.vertex(self.labels[end as usize].node)));
                    pending.push(label);
                }
            }
        }
        edges
    }
}
