//! The engine `fst`: generate full Steiner trees, then join some of them into a shortest tree (Warme,
//! Winter and Zachariasen, "Exact algorithms for plane Steiner tree problems", 2000).
//!
//! `generate` knows geometry and nothing of the search. `join` knows only a hypergraph.

mod generate;
mod join;
mod lists;
mod simplex;

use hanan_model::{Length, Net};

use crate::method::Size;
use crate::{Answer, Settings, bounds};
use generate::FullTrees;
pub(crate) use generate::{Hooks, Neighbours, Spanning};
pub(crate) use join::{Hypergraph, Joining, greedy_tree, prove};

/// Past this, the steps that do not read the clock take most of a second.
pub(crate) const MAX_PINS: usize = 200_000;

pub(crate) fn seconds(size: Size) -> f64 {
    let pins = size.pins as f64;
    1e-6 * pins + 4e-7 * pins * pins
}

pub(crate) fn solve(net: &Net, settings: &Settings) -> Answer {
    let pins = net.distinct_pins();
    let spanning = Spanning::new(&pins);
    let FullTrees { combs, is_complete } = generate::full_trees(&pins, &spanning, settings);
    let mut graph = Hypergraph::new(pins.len());
    combs.iter().for_each(|(comb, length)| graph.push(comb.pins.iter().copied(), *length));

    let mut lower = bounds::from_spanning_tree(net, spanning.length());
    let mut tree = greedy_tree(&graph).expect("the spanning tree's links are among the edges");
    if is_complete {
        let mut joining = Joining::new(&graph, &tree, settings.memory_limit);
        joining.run(&settings.deadline, usize::MAX, |bound, upper| {
            settings.progress.report(bound.max(lower), upper)
        });
        (lower, tree) = (lower.max(joining.lower()), joining.tree());
    }
    let chosen = || tree.iter().map(|&edge| &combs[edge as usize]);
    let wires = chosen().flat_map(|(comb, _)| comb.wires(&pins)).collect();
    // In a shortest tree, no two full trees cross or overlap.
    let is_clean = lower == chosen().map(|(_, length)| length).sum::<Length>();
    Answer::Tree { wires: if is_clean { wires } else { hanan_solver::clean_tree(net, wires) }, lower }
}
