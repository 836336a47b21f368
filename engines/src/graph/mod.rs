//! The Steiner problem in any graph: the shortest tree, a proof that can be checked, and a quick heuristic.
//!
//! `search` runs the methods. `reduce` has the tests that need no bound, `flows` solves the relaxation by directed cuts,
//! `labels` sets labels on subtrees, and `components` lists full components. `prove` writes a certificate.
//!
//! ```
//! use hanan_engines::{Budget, graph};
//! use hanan_model::Graph;
//!
//! let edges = [([0, 3], 3), ([1, 3], 3), ([2, 3], 3), ([0, 1], 5), ([1, 2], 5)];
//! let fork = Graph::new(edges, vec![vec![0], vec![1], vec![2]])?;
//! let (solution, proof) = graph::solve_and_prove(&fork, &Budget::default());
//! assert_eq!(solution.map(|tree| (tree.length, tree.lower)), Ok((9, 9)));
//! assert_eq!(proof.lower_bound(&fork)?, Some(9));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod components;
mod flows;
mod headroom;
mod heuristic;
mod labels;
mod near;
mod problem;
mod prove;
mod reduce;
mod regions;
mod relaxation;
#[cfg(test)]
mod samples;
pub(crate) mod search;
#[cfg(test)]
mod tests;

use hanan_checker::certificate::{CutProof, CutStep};
use hanan_model::{Deadline, Graph, Length, VertexName};

use crate::budget::Budget;
use crate::network::{Network, UNREACHED};
pub(crate) use heuristic::pruned;
use problem::Problem;
pub(crate) use prove::prove_in;
use search::Search;

/// A tree of a graph, and a bound. The checker has not seen the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// Pairs of vertices, by their numbers in the file.
    pub edges: Vec<[VertexName; 2]>,
    /// The sum of their costs.
    pub length: Length,
    /// No tree costs less. The tree is optimal if this is its length.
    pub lower: Length,
}

/// Why a graph has no tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CutOff {
    /// The first terminal that has no path from terminal 0.
    pub terminal: usize,
}

/// The shortest tree. Where time or memory runs out, it gives the best so far and a proved bound.
pub fn solve(graph: &Graph, budget: &Budget) -> Result<Solution, CutOff> {
    let network = network_of(graph);
    let search = Search::run(&network, UNREACHED, false, budget).ok_or_else(|| cut_off(graph, &network))?;
    Ok(solution(graph, &network, &search.tree.unwrap_or_default(), search.lower))
}

/// A proof that no tree is shorter than `length`, which should be the optimum; or else that there is no tree.
///
/// If a tree is shorter, or time or memory runs out, it is a proof of a lower bound.
pub fn prove(graph: &Graph, length: Option<Length>, budget: &Budget) -> CutProof {
    let (network, root) = (network_of(graph), graph.terminals()[0][0]);
    if !network.spans(root, &vec![true; network.arcs.len()]) {
        return CutProof { bound: None, root, steps: vec![CutStep::CutOff] };
    }
    prove_in(network, length.unwrap_or(UNREACHED), budget)
}

/// [`solve`], with half of the time, and then [`prove`].
pub fn solve_and_prove(graph: &Graph, budget: &Budget) -> (Result<Solution, CutOff>, CutProof) {
    let solution = solve(graph, &Budget { deadline: budget.deadline.share(2), ..budget.clone() });
    let proof = prove(graph, solution.as_ref().ok().map(|solution| solution.length), budget);
    (solution, proof)
}

/// A short tree, quickly, with a bound of 0. It is at most twice the optimum, at any deadline.
pub fn heuristic(graph: &Graph, deadline: &Deadline) -> Result<Solution, CutOff> {
    let whole = network_of(graph);
    let problem = Problem::new(&whole).ok_or_else(|| cut_off(graph, &whole))?;
    let network = &problem.network;
    let grown = heuristic::grown_tree(network, network.pins[0], |arc| network.arcs[arc].length, deadline);
    let trees = grown.into_iter().chain([heuristic::spanning_tree(network)]);
    let best = trees
        .map(|tree| heuristic::improved(network, &tree, deadline))
        .min_by_key(|tree| network.length_of(tree));
    Ok(solution(graph, &whole, &problem.lift(&best.unwrap_or_default()), 0))
}

/// A terminal's first vertex is a pin, and has an edge of no length to each of the others.
fn network_of(graph: &Graph) -> Network {
    let ties = graph.terminals().iter().flat_map(|set| set.iter().map(|&vertex| [set[0], vertex]));
    let ties = ties.filter(|[a, b]| a != b).map(|ends| (ends, 0));
    let edges: Vec<_> = ties.chain(graph.edges().iter().map(|edge| (edge.ends, edge.cost))).collect();
    let mut pins: Vec<u32> = graph.terminals().iter().map(|set| set[0]).collect();
    pins.sort_unstable();
    pins.dedup();
    Network::new(graph.names().len(), &edges, pins)
}

fn cut_off(graph: &Graph, network: &Network) -> CutOff {
    let is_reached = network.reach(graph.terminals()[0][0], &vec![true; network.arcs.len()]);
    CutOff { terminal: graph.terminals().iter().position(|set| !is_reached[set[0] as usize]).unwrap_or(0) }
}

/// The graph's own edges among these, without any that the terminals make needless.
fn solution(graph: &Graph, network: &Network, tree: &[u32], lower: Length) -> Solution {
    let mut sets = petgraph::unionfind::UnionFind::new(graph.names().len());
    graph.terminals().iter().for_each(|set| set.iter().for_each(|&vertex| _ = sets.union(set[0], vertex)));
    let terminals = sets.into_labeling();
    // With each terminal as one vertex, the heuristic's cleaning drops the loops and the loose ends.
    let ends = |arc: u32| network.ends(arc).map(|end| terminals[end as usize]);
    let tree: Vec<u32> = tree.iter().copied().filter(|&arc| ends(arc)[0] != ends(arc)[1]).collect();
    let mut is_pin = vec![false; terminals.len()];
    network.pins.iter().for_each(|&pin| is_pin[terminals[pin as usize] as usize] = true);
    let tree = pruned(tree, is_pin.len(), ends, |vertex| is_pin[vertex as usize]);
    let edges = tree.iter().map(|&arc| network.ends(arc).map(|end| graph.names()[end as usize])).collect();
    Solution { edges, length: network.length_of(&tree), lower }
}
