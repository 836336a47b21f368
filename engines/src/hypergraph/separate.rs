//! Finds the subtours whose rows a fractional solution breaks.
//!
//! Flows find one if there is any, but the solution dodges their sets a vertex at a time. The rows
//! that bind in the end are nested clusters, as they are for a plain spanning tree. So we also try clusters: those
//! that the program's prices form, or else those of the best tree known and of the solution itself. The papers do
//! not, and on large nets it saves hundreds of rounds.

use hanan_model::{Deadline, Length};

use super::block::Block;
use super::closeness::Duals;
use super::clusters::Clusters;
use super::flow::Flow;
use super::subtour::Subtour;
use super::support::{MIN_VIOLATION, Support};
use crate::lists::Lists;

/// Up to here another round costs less than the flows, if the clusters have found a few rows.
const MAX_VERTICES_TO_SPARE_FLOWS: usize = 150;

#[derive(Clone)]
pub(super) struct Separator {
    by_share: Vec<u32>,
    support: Support,
    of_solution: Clusters,
    /// With the cost of the tree that they are from.
    of_tree: (Clusters, Option<Length>),
}

impl Separator {
    /// `by_share` is [`Hypergraph::by_share`](super::Hypergraph::by_share).
    pub fn new(block: &Block, by_share: Vec<u32>) -> Self {
        Self {
            by_share,
            support: Support::new(&block.graph),
            of_solution: Clusters::default(),
            of_tree: Default::default(),
        }
    }

    /// Subtours that the solution breaks, in order. It must keep the equation.
    pub fn broken(
        &mut self,
        block: &Block,
        solution: &[f64],
        duals: Option<&Duals>,
        deadline: &Deadline,
    ) -> Vec<Subtour> {
        let (support, vertices) = (&mut self.support, block.graph.vertices);
        support.take(&block.graph, &self.by_share, solution);
        self.of_solution.merge(vertices, support.edges.iter());
        if self.tree().is_some() {
            return Vec::new();
        }
        let (support, mut broken) = (&self.support, Vec::with_capacity(16));
        let incidence = support.incidence();
        add_crowded_pairs(support, &incidence, &mut broken);
        if let Some(duals) = duals {
            // The same vertices end up together, in a better order.
            self.of_solution.merge(vertices, duals.closest_first(support).iter().map(|pair| &pair[..]));
        } else {
            if self.of_tree.1.replace(block.upper) != Some(block.upper) {
                let is_in_tree = block.is_in_tree();
                let tree = self.by_share.iter().filter(|&&edge| is_in_tree[edge as usize]);
                self.of_tree.0.merge(vertices, tree.map(|&edge| &block.graph.edges[edge as usize]));
            }
            self.of_tree.0.add_broken(support, &mut broken);
        }
        self.of_solution.add_broken(support, &mut broken);
        self.of_solution.add_cut_off(&mut broken);
        if vertices > MAX_VERTICES_TO_SPARE_FLOWS || broken.len() <= vertices / 32 {
            let mut flow = Flow::new(support, &incidence);
            for vertex in
                (0..vertices as u32).take_while(|vertex| vertex % 256 != 255 || !deadline.has_passed())
            {
                broken.extend(flow.add(vertex).and_then(|set| Subtour::new(set.iter().copied(), vertices)));
            }
        }
        broken.sort_unstable();
        broken.dedup();
        broken
    }

    /// The edges of the last solution, if they are a spanning tree.
    pub fn tree(&self) -> Option<&[u32]> {
        let Support { edges, vertices, numbers, .. } = &self.support;
        (self.of_solution.spans() && edges.items().len() - edges.len() == vertices - 1)
            .then(|| &numbers[..edges.len()])
    }
}

fn add_crowded_pairs(support: &Support, incidence: &Lists<u32>, broken: &mut Vec<Subtour>) {
    // For each vertex, the last one that shared edges with it, and their sum.
    let mut shared = vec![(u32::MAX, 0.0); support.vertices];
    for (vertex, edges) in (0..).zip(incidence.iter()).filter(|(_, edges)| edges.len() > 1) {
        for &edge in edges {
            for &other in &support.edges[edge as usize] {
                let (last, sum) = &mut shared[other as usize];
                (*last, *sum) =
                    (vertex, support.values[edge as usize] + if *last == vertex { *sum } else { 0.0 });
                if (*sum > 1.0 + MIN_VIOLATION) & (vertex < other) {
                    *sum = f64::MIN;
                    broken.extend(Subtour::new([vertex, other].into_iter(), support.vertices));
                }
            }
        }
    }
}
