//! How many trees use each edge (Lin and Kim, section 4.2): the ways to finish a tree above a choice,
//! times the ways below and beside it.

use std::collections::BTreeMap;

use hanan_model::Wire;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::TreeSet;

/// The use of each edge by the trees of one set or several.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The number of trees.
    pub trees: BigUint,
    /// Every edge of the grid, from its lesser end, with the number of trees that have it.
    pub edges: BTreeMap<Wire, BigUint>,
}

impl Usage {
    /// `trees` as a share of all the trees, or 0 if there is none.
    pub fn share(&self, trees: &BigUint) -> f64 {
        let spare_bits = self.trees.bits().saturating_sub(64);
        let [part, all] = [trees, &self.trees].map(|count| (count >> spare_bits).to_f64().unwrap_or(0.0));
        part / all.max(1.0)
    }

    /// Counts the trees of `set` too.
    pub fn add(&mut self, set: &TreeSet) {
        let (grid, dag, counts) = (&*set.grid, set.dag(), set.counts());
        let mut above = vec![BigUint::ZERO; counts.len()];
        let mut uses = vec![BigUint::ZERO; 2 * grid.vertex_count()];
        set.roots.iter().for_each(|&root| above[root as usize] += 1_u8);
        for node in dag.nodes().rev() {
            let ways = std::mem::take(&mut above[node as usize]);
            for choice in dag.choices_of(node) {
                let (below, beside) = (choice.below as usize, choice.beside as usize);
                let around_below = &ways * &counts[beside];
                uses[grid.edge_number(choice.step)] += &around_below * &counts[below];
                above[below] += around_below;
                above[beside] += &ways * &counts[below];
            }
        }
        self.trees += set.count();
        for step in grid.edges() {
            *self.edges.entry(grid.wire(step)).or_default() += &uses[grid.edge_number(step)];
        }
    }
}

impl TreeSet {
    /// The use of each edge by these trees.
    pub fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        usage.add(self);
        usage
    }
}
