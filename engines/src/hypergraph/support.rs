//! The part of a hypergraph that a fractional solution uses.

use super::edges::Hypergraph;
use crate::lists::Lists;

/// Less than this is not in the support, and no flow.
pub(super) const NOTHING: f64 = 1e-6;
pub(super) const MIN_VIOLATION: f64 = 5e-4;

/// The edges that a solution uses.
#[derive(Clone)]
pub(super) struct Support {
    pub vertices: usize,
    pub edges: Lists<u32>,
    pub values: Vec<f64>,
    /// Their numbers in the whole, and room for the rest.
    pub numbers: Vec<u32>,
}

impl Support {
    pub fn new(whole: &Hypergraph) -> Self {
        let (vertices, numbers) = (whole.vertices, vec![0; whole.costs.len()]);
        let edges = Lists::with_capacity(2 * vertices, 6 * vertices);
        Self { vertices, edges, values: Vec::with_capacity(2 * vertices), numbers }
    }

    /// `order` lists the edges by their cost for each link.
    pub fn take(&mut self, whole: &Hypergraph, order: &[u32], solution: &[f64]) {
        let mut count = 0;
        for &edge in order {
            self.numbers[count] = edge;
            count += usize::from(solution[edge as usize] > NOTHING);
        }
        self.edges.clear();
        self.values.clear();
        for &edge in &self.numbers[..count] {
            self.edges.push(whole.edges[edge as usize].iter().copied());
            self.values.push(solution[edge as usize]);
        }
    }

    /// For each vertex, the edges that have it.
    pub fn incidence(&self) -> Lists<u32> {
        self.edges.transposed(self.vertices, |vertex, edge| (vertex, edge))
    }
}
