//! Random graphs.

use std::ops::RangeInclusive;

use hanan_model::{Graph, GraphError, Length};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Makes connected graphs with about two edges for each vertex. The vertices count from 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphGenerator {
    /// Equal seeds give equal graphs.
    pub seed: u64,
    /// The number of terminals. It must not be empty.
    pub terminals: RangeInclusive<usize>,
    /// The number of vertices, if not four for each terminal. There is at least one for each.
    pub vertices: Option<usize>,
    /// Costs run from 1 to this.
    pub max_cost: Length,
    /// Mix in edges that cost nothing, and terminals that are sets.
    pub is_mixed: bool,
}

impl Default for GraphGenerator {
    fn default() -> Self {
        Self { seed: 0, terminals: 8..=8, vertices: None, max_cost: 1000, is_mixed: false }
    }
}

impl GraphGenerator {
    /// The graph with this number.
    pub fn graph(&self, number: u64) -> Result<Graph, GraphError> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(number);
        let terminals = rng.random_range(self.terminals.clone());
        let vertices = self.vertices.unwrap_or(4 * terminals).max(terminals) as u64;
        let mut edges = Vec::new();
        for vertex in 2..=vertices {
            // The first edge keeps it connected.
            for other in [rng.random_range(1..vertex), rng.random_range(1..=vertices)] {
                let is_free = self.max_cost < 1 || (self.is_mixed && rng.random_ratio(1, 6));
                edges.push(([vertex, other], if is_free { 0 } else { rng.random_range(1..=self.max_cost) }));
            }
        }
        let mut order = Vec::from_iter(1..=vertices);
        let terminal = |place: usize| {
            order.swap(place, rng.random_range(place as u64..vertices) as usize);
            let others = if self.is_mixed && rng.random_ratio(1, 4) { rng.random_range(1..=2) } else { 0 };
            [order[place]].into_iter().chain((0..others).map(|_| rng.random_range(1..=vertices))).collect()
        };
        Graph::new(edges, (0..terminals).map(terminal).collect())
    }
}
