//! The recurrence of Dreyfus and Wagner (Networks 1, 1971), for the labels of a net.
//!
//! Sets of sinks are taken smallest first: two labels at one vertex join, and Dijkstra's algorithm spreads
//! the result. A label that another beats is dropped.
//!
//! A label is also dropped if its sinks can hang for less from a pin outside the set, since the rest of
//! the tree holds that pin (Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner", 2017). Most sets
//! are then never met. Every test is strict, so no tie is lost.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use hanan_model::Deadline;
use rustc_hash::FxHashMap;

use super::compaction::bits;
use super::dag::{Dag, Node};
use super::error::{Result, may_go_on};
use super::grid::{Grid, PinSet, Vertex};
use super::measure::Measure;
use super::unfold::{LabelSource, best_trees};

/// The clock is read once in this many labels.
const CLOCK_INTERVAL: usize = 1024;

/// Two disjoint sets, by the indices of their shelves.
type Split = [u32; 2];

/// The labels of one set of sinks.
struct Shelf {
    sinks: PinSet,
    /// The splits that gave a label.
    splits: Vec<Split>,
    /// For each 64 vertices, those that have labels, and the first one's index in `Labels::starts`.
    words: Vec<(u64, u32)>,
}

struct Labels<C> {
    shelves: Vec<Shelf>,
    shelf_of: FxHashMap<PinSet, u32>,
    costs: Vec<C>,
    starts: Vec<u32>,
}

/// All trees that no other beats.
pub(super) fn shortest_trees(
    grid: &Grid,
    measure: &impl Measure,
    deadline: &Deadline,
) -> Result<(Dag, Vec<Node>)> {
    best_trees(grid, measure, &mut Labels::new(grid, measure, deadline)?, deadline)
}

impl<C: Copy + Ord> LabelSource<C> for Labels<C> {
    fn at(&mut self, sinks: PinSet, vertex: Vertex) -> Result<Range<usize>> {
        Ok(self.shelf_of.get(&sinks).map_or(0..0, |&shelf| self.on_shelf(shelf, vertex)))
    }

    fn costs(&self) -> &[C] {
        &self.costs
    }

    fn splits(&self, sinks: PinSet, _: Vertex, _: C, out: &mut Vec<PinSet>) {
        for split in &self.shelves[self.shelf_of[&sinks] as usize].splits {
            let parts = split.map(|shelf| self.shelves[shelf as usize].sinks);
            out.extend(parts.into_iter().min_by_key(|part| part.trailing_zeros()));
        }
    }
}

impl<C: Copy + Ord> Labels<C> {
    fn new<M: Measure<Cost = C>>(grid: &Grid, measure: &M, deadline: &Deadline) -> Result<Self> {
        let mut labels =
            Self { shelves: Vec::new(), shelf_of: FxHashMap::default(), costs: Vec::new(), starts: vec![0] };
        let mut front = Front::new(grid, measure);
        let mut pending: BTreeMap<PinSet, Vec<Split>> =
            (1..grid.pins.len()).map(|pin| (1 << pin, Vec::new())).collect();
        let (mut sets, mut bytes) = (Vec::new(), 0);
        while let Some((sinks, mut splits)) = pending.pop_first() {
            may_go_on(deadline, bytes + labels.costs.len() * size_of::<(C, u64)>())?;
            bytes -= splits.len() * 4 * size_of::<Split>();
            front.start(sinks);
            splits.retain(|&split| labels.join(split, &mut front));
            front.spread(deadline)?;
            let Some(shelf) = labels.store(&mut front, splits) else { continue };
            for (other, &others) in (0..).zip(&sets).filter(|&(_, &others)| others & sinks == 0) {
                if labels.shared_words([other, shelf]).any(|word| word != 0) {
                    pending.entry(sinks | others).or_default().push([other, shelf]);
                    // With its share of the map.
                    bytes += 4 * size_of::<Split>();
                }
            }
            sets.push(sinks);
            bytes += size_of::<Shelf>() + grid.vertex_count() / 4;
        }
        Ok(labels)
    }

    fn on_shelf(&self, shelf: u32, vertex: Vertex) -> Range<usize> {
        let (word, first) = self.shelves[shelf as usize].words[vertex as usize / 64];
        let bit = 1 << (vertex % 64);
        if word & bit == 0 {
            return 0..0;
        }
        let index = (first + (word & (bit - 1)).count_ones()) as usize;
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    fn shared_words(&self, split: Split) -> impl Iterator<Item = u64> {
        let [a, b] = split.map(|shelf| &self.shelves[shelf as usize].words);
        a.iter().zip(b).map(|(a, b)| a.0 & b.0)
    }

    /// Offers each join of the split's labels, and says whether one was unbeaten.
    fn join<M: Measure<Cost = C>>(&self, split: Split, front: &mut Front<M>) -> bool {
        let mut is_useful = false;
        for (index, word) in (0..).zip(self.shared_words(split)) {
            for vertex in bits(word).map(|bit| 64 * index + bit) {
                let [these, those] = split.map(|shelf| &self.costs[self.on_shelf(shelf, vertex)]);
                for &a in these {
                    for &b in those {
                        is_useful |= front.measure.join(a, b).is_some_and(|cost| front.offer(vertex, cost));
                    }
                }
            }
        }
        is_useful
    }

    /// Empties the front onto a new shelf, if it has labels.
    fn store<M: Measure<Cost = C>>(&mut self, front: &mut Front<M>, splits: Vec<Split>) -> Option<u32> {
        if front.touched.is_empty() {
            return None;
        }
        let mut words = vec![(0, 0); front.costs.len().div_ceil(64)];
        front.touched.sort_unstable();
        for vertex in front.touched.drain(..) {
            let costs = &mut front.costs[vertex as usize];
            if !costs.is_empty() {
                let (word, first) = &mut words[vertex as usize / 64];
                if *word == 0 {
                    *first = self.starts.len() as u32 - 1;
                }
                *word |= 1 << (vertex % 64);
                self.costs.append(costs);
                self.starts.push(self.costs.len() as u32);
            }
        }
        let shelf = self.shelves.len() as u32;
        self.shelves.push(Shelf { sinks: front.sinks, splits, words });
        self.shelf_of.insert(front.sinks, shelf);
        Some(shelf)
    }
}

/// The labels of the set in hand.
struct Front<'a, M: Measure> {
    grid: &'a Grid,
    measure: &'a M,
    sinks: PinSet,
    costs: Vec<Vec<M::Cost>>,
    touched: Vec<Vertex>,
    queue: BinaryHeap<Reverse<(M::Cost, Vertex)>>,
    /// The least cost of hanging the set from a pin outside it.
    rehanging: Option<M::Cost>,
}

impl<'a, M: Measure> Front<'a, M> {
    fn new(grid: &'a Grid, measure: &'a M) -> Self {
        let (costs, queue) = (vec![Vec::new(); grid.vertex_count()], BinaryHeap::new());
        Self { grid, measure, sinks: 0, costs, touched: Vec::new(), queue, rehanging: None }
    }

    fn start(&mut self, sinks: PinSet) {
        self.sinks = sinks;
        self.rehanging = None;
        if sinks.is_power_of_two() {
            let pin = self.grid.pins[sinks.ilog2() as usize];
            self.offer(pin, self.measure.leaf(pin));
        }
    }

    fn can_rehang_for_less(&self, cost: M::Cost) -> bool {
        self.rehanging.is_some_and(|other| M::beats(other, cost))
    }

    /// Says whether nothing known so far beats `cost`.
    fn offer(&mut self, vertex: Vertex, cost: M::Cost) -> bool {
        let known = &self.costs[vertex as usize];
        if let Some(&other) = known.iter().find(|&&other| other == cost || M::beats(other, cost)) {
            return other == cost;
        }
        if self.can_rehang_for_less(cost) {
            return false;
        }
        let known = &mut self.costs[vertex as usize];
        if known.is_empty() {
            self.touched.push(vertex);
        }
        known.retain(|&other| !M::beats(cost, other));
        known.push(cost);
        if self.grid.pin_at(vertex) & !self.sinks == 0 {
            self.queue.push(Reverse((cost, vertex)));
        } else if M::MAY_REHANG {
            self.rehanging = Some(cost);
        }
        true
    }

    /// No subtree runs through a pin outside its set, so labels there are not spread.
    fn spread(&mut self, deadline: &Deadline) -> Result<()> {
        let mut count = 0;
        while let Some(Reverse((cost, vertex))) = self.queue.pop() {
            count += 1;
            if count % CLOCK_INTERVAL == 0 {
                may_go_on(deadline, count * size_of::<M::Cost>())?;
            }
            let Some(index) = self.costs[vertex as usize].iter().position(|&other| other == cost) else {
                continue;
            };
            if self.can_rehang_for_less(cost) {
                self.costs[vertex as usize].swap_remove(index);
                continue;
            }
            for step in self.grid.steps_from(vertex) {
                if let Some(cost) = self.measure.extend(cost, step) {
                    self.offer(self.grid.to(step), cost);
                }
            }
        }
        Ok(())
    }
}
