//! A set of trees: how to get one, count it, and draw from it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use hanan_model::{Deadline, Length, Net, Wire};
use num_bigint::BigUint;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::dag::{Dag, Node};
use super::error::{Result, without_max_delay};
use super::grid::{Grid, Step};
use super::labels::shortest_trees;
use super::measure::{Shortest, WithinLimits};
use crate::draw;

/// Trees on one Hanan grid, held with their parts shared, so that the set may be far larger than memory.
///
/// Two trees differ if their drawings do. A clone is cheap.
#[derive(Clone, Debug)]
pub struct TreeSet {
    pub(super) grid: Arc<Grid>,
    shared: Arc<Shared>,
    /// Disjoint sets, each of trees of one length.
    pub(super) roots: Vec<Node>,
}

#[derive(Debug)]
struct Shared {
    dag: Dag,
    counts: OnceLock<Vec<BigUint>>,
}

impl TreeSet {
    /// All shortest trees on the Hanan grid of a net, within its obstacles and path limits. The set is
    /// empty if the net is infeasible. The time is exponential in the pins, of which there may be 64.
    pub fn of_net(net: &Net, deadline: &Deadline) -> Result<Self> {
        without_max_delay(net)?;
        let grid = Arc::new(Grid::new(net)?);
        let (dag, roots) = match net.buried_pin() {
            Some(_) => (Dag::new(), Vec::new()),
            None if net.has_limits() => shortest_trees(&grid, &WithinLimits { grid: &grid, net }, deadline)?,
            None => shortest_trees(&grid, &Shortest(&grid), deadline)?,
        };
        Ok(Self::new(grid, dag, roots))
    }

    pub(super) fn new(grid: Arc<Grid>, dag: Dag, roots: Vec<Node>) -> Self {
        Self { grid, shared: Arc::new(Shared { dag, counts: OnceLock::new() }), roots }
    }

    pub(super) fn with_roots(&self, roots: Vec<Node>) -> Self {
        Self { roots, ..self.clone() }
    }

    /// The number of trees.
    pub fn count(&self) -> BigUint {
        self.roots.iter().map(|&root| &self.counts()[root as usize]).sum()
    }

    /// Whether there is no tree.
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    /// The length of the shortest tree.
    pub fn length(&self) -> Option<Length> {
        self.roots.iter().map(|&root| self.length_of(root)).min()
    }

    /// The trees of each wirelength vector, in rising order of the vectors. A vector gives the number of
    /// edges across each x gap of the grid, then across each y gap.
    pub fn by_vector(&self, deadline: &Deadline) -> Result<Vec<(Vec<u32>, Self)>> {
        self.by_vector_where(|_| true, deadline)
    }

    /// `may_grow` sees the vector of each subtree, and says whether a wanted tree can have it.
    pub(super) fn by_vector_where(
        &self,
        may_grow: impl Fn(&[u32]) -> bool,
        deadline: &Deadline,
    ) -> Result<Vec<(Vec<u32>, Self)>> {
        let add = |step, below: &Vec<u32>, beside: &Vec<u32>| {
            let mut sum = Vec::from_iter(below.iter().zip(beside).map(|(a, b)| a + b));
            sum[self.grid.gap(step)] += 1;
            Some(sum).filter(|sum| may_grow(sum))
        };
        let gaps = self.grid.gap_count();
        let refined =
            self.dag().refine(&self.roots, vec![0; gaps], gaps * size_of::<u32>(), add, deadline)?;
        let none = Self::new(self.grid.clone(), refined.dag, Vec::new());
        let mut sets = BTreeMap::new();
        for root in refined.roots {
            sets.entry(refined.keys[root as usize].clone()).or_insert_with(|| none.clone()).roots.push(root);
        }
        Ok(sets.into_iter().collect())
    }

    /// The tree at this place, from 0, in the order of listing.
    pub fn nth(&self, index: &BigUint) -> Option<Vec<Wire>> {
        let (counts, mut index) = (self.counts(), index.clone());
        let root = *self.roots.iter().find(|&&root| falls_in(&mut index, &counts[root as usize]))?;
        let (mut steps, mut stack) = (Vec::new(), vec![(root, index)]);
        while let Some((node, mut index)) = stack.pop() {
            for choice in self.dag().choices_of(node) {
                let besides = &counts[choice.beside as usize];
                if falls_in(&mut index, &(&counts[choice.below as usize] * besides)) {
                    steps.push(choice.step);
                    stack.extend([(choice.below, &index / besides), (choice.beside, &index % besides)]);
                    break;
                }
            }
        }
        Some(self.wires_of(&steps))
    }

    /// Independent draws, each exactly uniform. They end only if the set is empty.
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = Vec<Wire>> + use<> {
        let (set, count, mut random) = (self.clone(), self.count(), ChaCha8Rng::seed_from_u64(seed));
        let mut bytes = vec![0; count.bits().div_ceil(8) as usize];
        let spare_bits = 8 * bytes.len() as u64 - count.bits();
        let draws = std::iter::from_fn(move || {
            random.fill_bytes(&mut bytes);
            (!set.is_empty()).then(|| set.nth(&(BigUint::from_bytes_le(&bytes) >> spare_bits)))
        });
        // A draw past the count is thrown away.
        draws.flatten()
    }

    pub(super) fn dag(&self) -> &Dag {
        &self.shared.dag
    }

    /// The number of subtrees of each node.
    pub(super) fn counts(&self) -> &[BigUint] {
        self.shared.counts.get_or_init(|| {
            self.dag().fold(BigUint::from(1_u8), |choices, counts| {
                choices
                    .iter()
                    .map(|choice| &counts[choice.below as usize] * &counts[choice.beside as usize])
                    .sum()
            })
        })
    }

    pub(super) fn length_of(&self, root: Node) -> Length {
        self.first_steps(root).into_iter().map(|step| self.grid.length(step)).sum()
    }

    pub(super) fn wires_of(&self, steps: &[Step]) -> Vec<Wire> {
        draw::merge(steps.iter().map(|&step| self.grid.wire(step)).collect())
    }

    pub(super) fn first_steps(&self, root: Node) -> Vec<Step> {
        self.dag().steps(root, |node| self.dag().choices_of(node)[0])
    }
}

/// Whether `index` is among the next `count` places. If not, it is moved past them.
fn falls_in(index: &mut BigUint, count: &BigUint) -> bool {
    let is_inside = *index < *count;
    if !is_inside {
        *index -= count;
    }
    is_inside
}
