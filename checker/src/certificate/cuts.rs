//! Proofs by cuts, on any graph. `docs/certificate-format.md` has the three rules and the reason for each.
//!
//! Suppose that a tree is under the bound. Point its edges away from the root, and drop its loose ends. The steps keep
//! a set of arcs that holds that tree and a set of vertices that it must have, until no such tree is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Graph, Length};
use serde::{Deserialize, Serialize};

use super::error::{Checked, require};

/// A proof that no tree of a graph is under a bound. It names a vertex by its index.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CutProof {
    /// `None` says that there is no tree at all.
    pub bound: Option<Length>,
    /// The first vertex of some terminal.
    pub root: u32,
    /// They list a binary tree of branches, in preorder.
    pub steps: Vec<CutStep>,
}

/// A step of a [`CutProof`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum CutStep {
    /// Deletes the arcs that these moats make too dear.
    Prune {
        /// The denominator of the potentials.
        scale: u64,
        /// Together they may not charge an arc more than it costs.
        moats: Vec<Moat>,
    },
    /// First come the trees that have this vertex, and then those that lack it.
    Branch(u32),
    /// The arcs that are left do not reach some needed vertex. This ends a branch.
    CutOff,
}

/// Nested cuts that every path from the root to one vertex must enter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moat {
    /// A needed vertex.
    pub around: u32,
    /// `[vertex, potential]`, by rising vertex. That of any other vertex is 0.
    pub potentials: Vec<(u32, u64)>,
}

/// Arcs 2i and 2i + 1 are the two ways along edge i.
struct State {
    root: usize,
    heads: Vec<u32>,
    costs: Vec<Length>,
    /// The arcs that leave vertex v are `leaving[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    leaving: Vec<u32>,
    is_live: Vec<bool>,
    /// The arcs that are not live, in the order in which they went.
    deleted: Vec<usize>,
    needed: Vec<usize>,
}

impl CutProof {
    /// The bound that this proves for `graph`, or `None` if it proves that there is no tree.
    ///
    /// A terminal's first vertex is needed, and has an edge of no cost to each of its others.
    pub fn lower_bound(&self, graph: &Graph) -> Checked<Option<Length>> {
        let needed = graph.terminals().iter().map(|set| set[0] as usize).collect();
        let ties =
            graph.terminals().iter().flat_map(|set| set[1..].iter().map(|&other| ([set[0], other], 0)));
        let edges = graph.edges().iter().map(|edge| (edge.ends, edge.cost)).chain(ties);
        self.bound_among(graph.names().len(), edges, needed)
    }

    /// The same for the trees that join the `needed` vertices.
    pub(super) fn bound_among(
        &self,
        vertices: usize,
        edges: impl Iterator<Item = ([u32; 2], Length)>,
        needed: Vec<usize>,
    ) -> Checked<Option<Length>> {
        if self.bound == Some(0) && self.steps.is_empty() {
            return Ok(self.bound);
        }
        require(self.bound.is_none_or(|bound| bound > 0), "a proof with steps has no bound over 0")?;
        let mut state = State::new(vertices, edges, needed, self.root as usize)?;
        let step = state.costs.iter().fold(0, |step, &cost| num_integer::gcd(step, cost)).max(1);
        let longest = self.bound.map(|bound| (bound - 1) / step * step);
        // For each branch whose second side is still to come: its vertex, and where the two lists stood.
        let (mut waiting, mut is_complete) = (Vec::new(), false);
        for step in &self.steps {
            require(!is_complete, "the proof goes on after its last branch has ended")?;
            match *step {
                CutStep::Prune { scale, ref moats } => {
                    require(longest.is_some(), "a proof that there is no tree cannot prune")?;
                    state.prune(scale.into(), moats, longest.unwrap_or(0))?;
                }
                CutStep::Branch(vertex) => {
                    require((vertex as usize) < vertices, "the proof branches on no vertex")?;
                    waiting.push((vertex as usize, state.deleted.len(), state.needed.len()));
                    state.needed.push(vertex as usize);
                }
                CutStep::CutOff => {
                    let reached = state.distances(&[state.root], 0, 0, |_| 0);
                    let is_cut_off = state.needed.iter().any(|&vertex| reached[vertex].is_none());
                    require(is_cut_off, "a branch ends, but its arcs still reach every needed vertex")?;
                    is_complete = waiting.pop().map(|branch| state.take_other_side(branch)).is_none();
                }
            }
        }
        require(is_complete, "a branch of the proof has no end").map(|()| self.bound)
    }
}

impl State {
    fn new(
        vertices: usize,
        edges: impl Iterator<Item = ([u32; 2], Length)>,
        needed: Vec<usize>,
        root: usize,
    ) -> Checked<Self> {
        require(needed.contains(&root), "the root is not the first vertex of a terminal")?;
        let (mut heads, mut costs) = (Vec::new(), Vec::new());
        for ([a, b], cost) in edges {
            heads.extend([b, a]);
            costs.extend([cost; 2]);
        }
        let tail = |arc: &u32| heads[*arc as usize ^ 1] as usize;
        let mut leaving: Vec<u32> = (0..heads.len() as u32).collect();
        leaving.sort_by_key(tail);
        let starts = (0..=vertices).map(|vertex| leaving.partition_point(|arc| tail(arc) < vertex));
        let (starts, is_live) = (starts.collect(), heads.iter().map(|&head| head as usize != root).collect());
        Ok(Self { root, heads, costs, starts, leaving, is_live, deleted: Vec::new(), needed })
    }

    /// The arcs that leave a vertex, each with its head. Their twins enter it.
    fn around(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        let arcs = &self.leaving[self.starts[vertex]..self.starts[vertex + 1]];
        arcs.iter().map(|&arc| (arc as usize, self.heads[arc as usize] as usize))
    }

    fn delete(&mut self, arc: usize) {
        if std::mem::take(&mut self.is_live[arc]) {
            self.deleted.push(arc);
        }
    }

    fn take_other_side(&mut self, (vertex, deleted, needed): (usize, usize, usize)) {
        self.deleted.drain(deleted..).for_each(|arc| self.is_live[arc] = true);
        self.needed.truncate(needed);
        for (arc, _) in Vec::from_iter(self.around(vertex)) {
            self.delete(arc);
            self.delete(arc ^ 1);
        }
    }

    /// No sum can overflow: a scale and a potential are under 2^64, and a length is under 2^63.
    fn prune(&mut self, scale: i128, moats: &[Moat], longest: Length) -> Checked<()> {
        let vertices = self.starts.len() - 1;
        let (mut potential, mut is_needed) = (vec![0; vertices], vec![false; vertices]);
        self.needed.iter().for_each(|&vertex| is_needed[vertex] = true);
        let mut reduced: Vec<i128> = self.costs.iter().map(|&cost| scale * i128::from(cost)).collect();
        let mut gap = scale * i128::from(longest);
        for Moat { around, potentials } in moats {
            require(is_needed.get(*around as usize) == Some(&true), "a moat is around no needed vertex")?;
            let is_listed = potentials.is_sorted_by(|a, b| a.0 < b.0)
                && potentials.last().is_none_or(|last| (last.0 as usize) < vertices);
            require(is_listed, "a moat does not list vertices in rising order")?;
            potentials.iter().for_each(|&(vertex, value)| potential[vertex as usize] = i128::from(value));
            require(potential[self.root] == 0, "a moat has the root")?;
            gap = (gap - potential[*around as usize]).max(-1);
            for &(vertex, _) in potentials {
                for (arc, other) in self.around(vertex as usize).filter(|&(arc, _)| self.is_live[arc ^ 1]) {
                    reduced[arc ^ 1] -= (potential[vertex as usize] - potential[other]).max(0);
                    require(reduced[arc ^ 1] >= 0, "the moats charge an arc more than it costs")?;
                }
            }
            potentials.iter().for_each(|&(vertex, _)| potential[vertex as usize] = 0);
        }
        let leaves = Vec::from_iter(self.needed.iter().copied().filter(|&vertex| vertex != self.root));
        let above = self.distances(&[self.root], 0, gap, |arc| reduced[arc]);
        let below = self.distances(&leaves, 1, gap, |arc| reduced[arc]);
        for (arc, reduced) in reduced.into_iter().enumerate() {
            let ways = above[self.heads[arc ^ 1] as usize].zip(below[self.heads[arc] as usize]);
            if ways.is_none_or(|(above, below)| reduced > gap - above - below) {
                self.delete(arc);
            }
        }
        Ok(())
    }

    /// Dijkstra's algorithm, as far as `limit`: along the live arcs if `flip` is 0, and against them if it is 1.
    fn distances(
        &self,
        starts: &[usize],
        flip: usize,
        limit: i128,
        cost: impl Fn(usize) -> i128,
    ) -> Vec<Option<i128>> {
        let mut distances = vec![None; self.starts.len() - 1];
        starts.iter().for_each(|&start| distances[start] = Some(0));
        let mut queue = BinaryHeap::from_iter(starts.iter().map(|&start| Reverse((0, start))));
        while let Some(Reverse((distance, vertex))) = queue.pop() {
            if distances[vertex] != Some(distance) {
                continue;
            }
            for (arc, next) in self.around(vertex).filter(|&(arc, _)| self.is_live[arc ^ flip]) {
                let room = distances[next].map_or(limit, |known| known - 1) - distance;
                if cost(arc ^ flip) <= room {
                    distances[next] = Some(distance + cost(arc ^ flip));
                    queue.push(Reverse((distance + cost(arc ^ flip), next)));
                }
            }
        }
        distances
    }
}
