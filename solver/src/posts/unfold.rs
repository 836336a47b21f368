//! Follows the recurrence down from the source, and keeps every way in which each label can be made.
//!
//! A label is a cost at which a set of sinks can hang from a vertex. To give each tree once, a subtree
//! is always parted into the branch that holds its lowest sink, and the rest. The parts never touch: if
//! they did, their union would hold a tree that beats the whole.

use std::ops::Range;

use hanan_model::Deadline;

use super::dag::{Choice, Dag, EMPTY, Node};
use super::error::{Result, may_go_on};
use super::grid::{Grid, PinSet, Step, Vertex};
use super::measure::Measure;

/// Each label is the cost of a real subtree, and each subtree of a wanted tree has its label.
pub(super) trait LabelSource<C> {
    /// The labels of a set at a vertex, as indices into `costs`.
    fn at(&mut self, sinks: PinSet, vertex: Vertex) -> Result<Range<usize>>;
    fn costs(&self) -> &[C];
    /// Fills `out` with the proper subsets that hold the lowest sink and may be a branch of such a subtree.
    fn splits(&self, sinks: PinSet, vertex: Vertex, cost: C, out: &mut Vec<PinSet>);
    /// Whether such a subtree may have `step` as its only edge at its vertex.
    fn may_leave_by(&self, _sinks: PinSet, _step: Step, _cost: C) -> bool {
        true
    }
}

/// All trees that no other beats, with a root for each cost.
pub(super) fn best_trees<M: Measure>(
    grid: &Grid,
    measure: &M,
    labels: &mut impl LabelSource<M::Cost>,
    deadline: &Deadline,
) -> Result<(Dag, Vec<Node>)> {
    let (sinks, vertex) = (grid.sinks(), grid.pins[0]);
    if sinks == 0 {
        return Ok((Dag::new(), vec![EMPTY]));
    }
    let whole = labels.at(sinks, vertex)?;
    let costs = labels.costs()[whole.clone()].to_vec();
    let best =
        whole.zip(&costs).filter(|&(_, &cost)| !costs.iter().any(|&other| M::beats_at_root(other, cost)));
    let (nodes, ways, splits) = Default::default();
    let mut unfolder = Unfolder { grid, measure, labels, nodes, dag: Dag::new(), ways, splits };
    let roots = best.map(|(label, _)| unfolder.unfold(Subtree { sinks, vertex, label }, deadline));
    let roots = roots.collect::<Result<_>>()?;
    Ok((unfolder.dag, roots))
}

/// A label, with its set and its vertex. The set lacks the pin at that vertex.
#[derive(Clone, Copy)]
struct Subtree {
    sinks: PinSet,
    vertex: Vertex,
    label: usize,
}

/// A [`Choice`] whose parts may have no node yet.
struct Way {
    step: Step,
    parts: [Option<Subtree>; 2],
}

struct Unfolder<'a, M, L> {
    grid: &'a Grid,
    measure: &'a M,
    labels: &'a mut L,
    /// Each label's node, or `EMPTY` until it has one.
    nodes: Vec<Node>,
    dag: Dag,
    ways: Vec<Way>,
    splits: Vec<PinSet>,
}

impl<M: Measure, L: LabelSource<M::Cost>> Unfolder<'_, M, L> {
    /// Depth first, on a stack of its own, since a path among obstacles can be very long.
    fn unfold(&mut self, top: Subtree, deadline: &Deadline) -> Result<Node> {
        let mut stack = vec![(top, None)];
        while let Some((subtree, first_way)) = stack.pop() {
            self.nodes.resize(self.labels.costs().len(), EMPTY);
            if let Some(first_way) = first_way {
                let choices = self.ways.drain(first_way..).map(|Way { step, parts }| {
                    let [below, beside] = parts.map(|part| part.map_or(EMPTY, |part| self.nodes[part.label]));
                    Choice { step, below, beside }
                });
                let node = self.dag.push(choices);
                self.nodes[subtree.label] = node;
                if node % 1024 == 1 {
                    may_go_on(deadline, self.dag.bytes())?;
                }
            } else if self.nodes[subtree.label] == EMPTY {
                let first_way = self.ways.len();
                self.find_ways(subtree)?;
                debug_assert!(self.ways.len() > first_way, "each label was made in some way");
                stack.push((subtree, Some(first_way)));
                for way in &self.ways[first_way..] {
                    stack.extend(way.parts.iter().flatten().map(|&part| (part, None)));
                }
            }
        }
        Ok(self.nodes[top.label])
    }

    fn find_ways(&mut self, whole: Subtree) -> Result<()> {
        let (vertex, cost) = (whole.vertex, self.labels.costs()[whole.label]);
        self.find_branches(whole, None)?;
        self.labels.splits(whole.sinks, vertex, cost, &mut self.splits);
        while let Some(sinks) = self.splits.pop() {
            let rest = whole.sinks ^ sinks;
            for label in self.labels.at(sinks, vertex)? {
                for other in self.labels.at(rest, vertex)? {
                    let costs = self.labels.costs();
                    if self.measure.join(costs[label], costs[other]) == Some(cost) {
                        let beside = Subtree { sinks: rest, vertex, label: other };
                        self.find_branches(Subtree { sinks, vertex, label }, Some(beside))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The ways in which `branch` leaves its vertex by a single edge.
    fn find_branches(&mut self, branch: Subtree, beside: Option<Subtree>) -> Result<()> {
        let (grid, measure, wanted) = (self.grid, self.measure, self.labels.costs()[branch.label]);
        for step in grid.steps_from(branch.vertex) {
            let (vertex, pin) = (grid.to(step), grid.pin_at(grid.to(step)));
            if pin & !branch.sinks != 0 || !self.labels.may_leave_by(branch.sinks, step, wanted) {
                continue;
            }
            let sinks = branch.sinks ^ pin;
            let fits = |cost| measure.extend(cost, grid.reversed(step)) == Some(wanted);
            if sinks == 0 {
                self.ways.extend(fits(measure.leaf(vertex)).then_some(Way { step, parts: [None, beside] }));
                continue;
            }
            for label in self.labels.at(sinks, vertex)? {
                let cost = self.labels.costs()[label];
                let with_pin = if pin == 0 { Some(cost) } else { measure.join(cost, measure.leaf(vertex)) };
                if with_pin.is_some_and(fits) {
                    self.ways.push(Way { step, parts: [Some(Subtree { sinks, vertex, label }), beside] });
                }
            }
        }
        Ok(())
    }
}
