//! The engine `fst`: generate full Steiner trees, then join some of them into a shortest tree (Warme,
//! Winter and Zachariasen, "Exact algorithms for plane Steiner tree problems", 2000).
//!
//! `generate` knows geometry and nothing of the search. `hypergraph` joins, and knows no geometry.

mod comb;
mod generate;
mod grow;
mod meter;
mod screen;
mod view;

use hanan_model::{Answer, Net};

use super::spanning::{Spanning, lower_bound};
use crate::budget::Budget;
use crate::hypergraph::{Joining, greedy_tree};
use generate::FullTrees;

/// Past this, the steps that do not read the clock take most of a second.
pub const MAX_PINS: usize = 200_000;

/// For a net with no obstacles or limits. In a shortest tree no two full trees cross or overlap; in another they may.
pub fn solve(net: &Net, budget: &Budget) -> Answer {
    let pins = net.distinct_pins();
    let spanning = Spanning::new(&pins);
    let FullTrees { combs, is_complete } = generate::full_trees(&pins, &spanning, budget);
    let graph = &combs.graph;
    let mut lower = lower_bound(net, spanning.length());
    let mut tree = greedy_tree(graph).expect("the spanning tree's links are among the edges");
    if is_complete {
        let mut joining = Joining::new(graph, &tree, budget.memory_limit).helped_by(&budget.helpers);
        joining.run(&budget.deadline, usize::MAX, |bound, upper| {
            budget.progress.report(bound.max(lower), upper)
        });
        (lower, tree) = (lower.max(joining.lower()), joining.tree());
    }
    Answer::Tree { wires: combs.wires(&tree, &pins), lower }
}
