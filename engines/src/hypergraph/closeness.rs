//! How close a program's prices hold two vertices to be: the sum of the prices of the sets that have both.
//!
//! For a plain spanning tree, the best prices are on Kruskal's clusters, and the shorter a link is the closer are its ends.
//! So closeness does for the pairs within an edge what length does for links. The clusters that it forms are the priced
//! sets with their crossings undone, and their rows are stronger.

use super::subtour::Subtour;
use super::support::Support;
use crate::lists::Lists;

/// Closeness is compared to this part of a usual cost, so that rounding does not break ties.
const GRAIN: f64 = 1e-9;

/// The prices of a solved program.
pub(super) struct Duals<'a> {
    pub sets: Vec<(&'a Subtour, f64)>,
    /// For each edge. Where it is negative, it is the price of the edge's bound of 1.
    pub reduced_costs: &'a [f64],
}

impl Duals<'_> {
    /// The pairs of vertices that share an edge of the support. Those that tie keep the order of their edges.
    pub fn closest_first(&self, support: &Support) -> Vec<[u32; 2]> {
        let (mut pairs, mut closeness) = (Lists::default(), Vec::new());
        for (edge, &number) in support.edges.iter().zip(&support.numbers) {
            for (index, &vertex) in edge.iter().enumerate() {
                edge[..index].iter().for_each(|&other| pairs.push([vertex, other]));
            }
            let share = (-self.reduced_costs[number as usize]).max(0.0) / (edge.len() - 1) as f64;
            closeness.resize(pairs.len(), share);
        }
        let incidence = pairs.transposed(support.vertices, |vertex, pair| (vertex, pair));
        let mut last_set = vec![usize::MAX; pairs.len()];
        for (index, &(set, price)) in self.sets.iter().enumerate() {
            // For the first and the second end that is listed. To take from the pairs that meet the rest is to add to the others.
            let gains = if set.lists_the_rest { [-price, 0.0] } else { [0.0, price] };
            for &pair in set.listed.iter().flat_map(|&vertex| &incidence[vertex as usize]) {
                let is_second = std::mem::replace(&mut last_set[pair as usize], index) == index;
                closeness[pair as usize] += gains[usize::from(is_second)];
            }
        }
        let mut order =
            Vec::from_iter(closeness.iter().map(|close| (-close / GRAIN).round() as i64).zip(0..));
        order.sort_unstable();
        order.into_iter().map(|(_, pair)| [pairs[pair][0], pairs[pair][1]]).collect()
    }
}
