//! A random walk over trees of about the best cost, for blocks in which nearly everything ties.
//!
//! The best tree of a regular array is a tiling by its cheapest edge, with a few flaws. It gets cheaper only
//! where flaws meet, and the linear program cannot see where that might be. So we take out some edges
//! around a flaw, put others in, and let the flaws drift.

use hanan_model::{Deadline, Length};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::Block;
use super::edges::{Forest, Hypergraph};
use crate::lists::Lists;

/// The pieces into which a move may break the tree.
const MAX_PIECES: usize = 32;
const MAX_TAKEN_OUT: usize = 6;
/// The orders in which a move tries to mend the tree.
const TRIES: usize = 8;

/// An edge that joins different pieces.
#[derive(Clone, Copy)]
struct Patch {
    pieces: u32,
    edge: u32,
    key: f32,
}

pub(super) struct Walk {
    tree: Vec<u32>,
    cost: Length,
    incidence: Lists<u32>,
    shares: Vec<f32>,
    /// What each edge costs over the least share.
    flaws: Vec<f32>,
    is_in_tree: Vec<bool>,
    rng: ChaCha8Rng,
}

impl Walk {
    pub fn new(graph: &Hypergraph) -> Self {
        let joins = || graph.edges.iter().map(|edge| (edge.len() - 1) as f32);
        let shares: Vec<f32> = joins().zip(&graph.costs).map(|(joins, &cost)| cost as f32 / joins).collect();
        let incidence = graph.incidence();
        let least_at = Vec::from_iter(
            incidence
                .iter()
                .map(|edges| edges.iter().map(|&edge| shares[edge as usize]).fold(f32::MAX, f32::min)),
        );
        let flaw = |(edge, share): (&[u32], &f32)| {
            let least = edge.iter().map(|&vertex| least_at[vertex as usize]).fold(0.0, f32::max);
            (share - least + 0.002 * share) * (edge.len() - 1) as f32
        };
        let flaws = graph.edges.iter().zip(&shares).map(flaw).collect();
        let (is_in_tree, rng) = (vec![false; shares.len()], ChaCha8Rng::seed_from_u64(0));
        Self { tree: Vec::new(), cost: Length::MAX, incidence, shares, flaws, is_in_tree, rng }
    }

    /// Makes so many moves, or stops at a tree that costs `lower`. Gives its tree if that beats the block's.
    pub fn run(
        &mut self,
        block: &Block,
        lower: Length,
        moves: usize,
        deadline: &Deadline,
    ) -> Option<Vec<u32>> {
        if block.upper < self.cost {
            (self.tree, self.cost, self.is_in_tree) = (block.tree.clone(), block.upper, block.is_in_tree());
        }
        for count in 0..moves {
            if self.cost <= lower || (count % 16 == 0 && deadline.has_passed()) {
                break;
            }
            self.make_move(&block.graph);
        }
        (self.cost < block.upper).then(|| self.tree.clone())
    }

    fn make_move(&mut self, graph: &Hypergraph) {
        let mut out = self.take_out(graph);
        if out.is_empty() {
            return;
        }
        let (mut patches, pieces) = self.patches(graph, &out);
        let (before, mut order) = (graph.cost_of(&out), Vec::new());
        let mut cost = before;
        for _ in 0..TRIES {
            let noise = [0.001, 0.1, 0.3].choose(&mut self.rng).expect("there are three");
            for patch in &mut patches {
                let was_in = out.contains(&patch.edge);
                patch.key = self.shares[patch.edge as usize]
                    * (1.0 + noise * (self.rng.random::<f32>() + 0.5 * f32::from(u8::from(was_in))));
            }
            patches.sort_unstable_by_key(|patch| patch.key.to_bits());
            if mend(&patches, pieces, &mut order) && graph.cost_of(&order) <= cost {
                cost = graph.cost_of(&order);
                std::mem::swap(&mut out, &mut order);
            }
        }
        out.iter().for_each(|&edge| self.is_in_tree[edge as usize] = true);
        self.tree.extend(out);
        self.cost += cost - before;
    }

    /// Takes some edges that are near each other out of the tree. It takes none if the first is too large.
    fn take_out(&mut self, graph: &Hypergraph) -> Vec<u32> {
        let mut left =
            self.rng.random::<f32>() * self.tree.iter().map(|&edge| self.flaws[edge as usize]).sum::<f32>();
        let first = self.tree.iter().find(|&&edge| {
            left -= self.flaws[edge as usize];
            left <= 0.0
        });
        let (mut edge, mut out, mut pieces) = (*first.unwrap_or(&self.tree[0]), Vec::new(), 1);
        let wanted = self.rng.random_range(2..=MAX_TAKEN_OUT);
        for _ in 0..40 * wanted {
            let ends = &graph.edges[edge as usize];
            if self.is_in_tree[edge as usize] && pieces + ends.len() <= MAX_PIECES + 1 {
                self.is_in_tree[edge as usize] = false;
                pieces += ends.len() - 1;
                out.push(edge);
            }
            let Some(&from) = out.choose(&mut self.rng).filter(|_| out.len() < wanted) else { break };
            edge = from;
            for is_last in [false, true] {
                let vertex = *graph.edges[edge as usize].choose(&mut self.rng).expect("an edge has vertices");
                let edges = &self.incidence[vertex as usize];
                let start = self.rng.random_range(0..edges.len());
                let mut turned = edges[start..].iter().chain(edges);
                edge = *turned.find(|&&edge| !is_last || self.is_in_tree[edge as usize]).unwrap_or(&from);
            }
        }
        self.tree.retain(|&edge| self.is_in_tree[edge as usize]);
        out
    }

    /// Also gives the number of pieces.
    fn patches(&self, graph: &Hypergraph, out: &[u32]) -> (Vec<Patch>, usize) {
        let mut forest = Forest::new(graph.vertices);
        self.tree.iter().for_each(|&edge| _ = forest.try_add(&graph.edges[edge as usize]));
        let (mut bits, mut pieces) = (vec![0_u32; graph.vertices], 0);
        for &vertex in out.iter().flat_map(|&edge| &graph.edges[edge as usize]) {
            let bit = &mut bits[forest.piece_of(vertex) as usize];
            if *bit == 0 {
                (*bit, pieces) = (1 << pieces, pieces + 1);
            }
        }
        (0..graph.vertices).for_each(|vertex| bits[vertex] = bits[forest.piece_of(vertex as u32) as usize]);
        let patch = |(edge, ends): (u32, &[u32])| {
            let add =
                |met: u32, &end: &u32| (met & bits[end as usize] == 0).then(|| met | bits[end as usize]);
            Some(Patch { pieces: ends.iter().try_fold(0, add)?, edge, key: 0.0 })
        };
        ((0..).zip(graph.edges.iter()).filter_map(patch).collect(), pieces)
    }
}

/// Takes, in this order, each patch that closes no cycle, and says whether they join all the pieces.
fn mend(patches: &[Patch], pieces: usize, taken: &mut Vec<u32>) -> bool {
    let (mut groups, mut joins) = (Vec::<u32>::with_capacity(pieces), 0);
    taken.clear();
    for patch in patches {
        if groups.iter().all(|group| (group & patch.pieces).count_ones() < 2) {
            let joined =
                groups.extract_if(.., |group| *group & patch.pieces != 0).fold(patch.pieces, |a, b| a | b);
            groups.push(joined);
            taken.push(patch.edge);
            joins += patch.pieces.count_ones() as usize - 1;
            if joins + 1 == pieces {
                return true;
            }
        }
    }
    false
}
