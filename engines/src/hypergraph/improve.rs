//! Better trees from a fractional solution.

use hanan_model::Length;

use super::block::{Block, Hints};
use super::bound::Bound;
use super::edges::{Forest, Hypergraph};
use super::relaxation::{Allowance, WHOLE};
use super::split::{Split, split};

/// The whole search, for use on a part, with a bound that is known: it gives its best tree, and the pivots spent.
pub(super) type Join = fn(Split, Length, Allowance) -> (Vec<u32>, usize);

/// The tree that takes edges in order of their value in the solution, then of their reduced cost.
pub(super) fn round(graph: &Hypergraph, solution: &[f64], bound: &Bound) -> Option<Vec<u32>> {
    let (mut forest, mut tree) = (Forest::new(graph.vertices), Vec::new());
    for is_used in [true, false] {
        let key = |edge: usize| if is_used { -solution[edge] } else { bound.reduced_cost(edge) };
        let fits =
            |&edge: &usize| (solution[edge] > WHOLE) == is_used && !forest.closes_cycle(&graph.edges[edge]);
        let mut order: Vec<_> = (0..solution.len()).filter(fits).map(|edge| (key(edge), edge)).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let taken = order.into_iter().filter(|&(_, edge)| forest.try_add(&graph.edges[edge]));
        tree.extend(taken.map(|(_, edge)| edge as u32));
        if forest.pieces == 1 {
            return Some(tree);
        }
    }
    None
}

/// Keeps the edges on which the solution and the best tree agree, and solves what is left (Danna,
/// Rothberg and Le Pape, Math. Programming 102, 2005). Gives the pivots spent too. `None` if they agree on too few.
pub(super) fn polish(
    block: &Block,
    solution: &[f64],
    hints: &Hints,
    lower: Length,
    allowance: Allowance,
    join: Join,
) -> Option<(Vec<u32>, usize)> {
    let is_agreed = |(&value, is_in_tree): (&f64, bool)| (is_in_tree && value > 1.0 - WHOLE).then_some(true);
    let agreed: Vec<_> = solution.iter().zip(block.is_in_tree()).map(is_agreed).collect();
    (2 * agreed.iter().flatten().count() > block.tree.len())
        .then(|| join(split(&Block::whole(&block.graph, &block.tree), &agreed, hints), lower, allowance))
}
