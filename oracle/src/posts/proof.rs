//! The two steps of a proof: that no length or vector is missing, and then that no tree is.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use hanan_judge::{Claim, Excuses, Facts, Finding, Judgement, Statement};
use hanan_model::{Deadline, FaultKind, Length, Net, Submission, Wire};
use hanan_solver::posts::Sequence;

use super::branching::{Halt, for_each_tree};
use super::listed::Edges;
use super::relaxation::{MAX_FLOWS, Relaxation};
use crate::reference::grid::{Grid, GridTree};
use crate::{Answer, MethodError, Verdict};

/// The search ends once it has found this many missing trees.
const MAX_MISSING: usize = 100;

/// What was shown about a listed set of trees.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The number of trees that were listed.
    pub listed: usize,
    /// The true number of trees. `None` if time ran out first, or if 100 trees are missing.
    pub trees: Option<usize>,
    /// For a net that has a tree, the optimum, if it was proved.
    pub length: Option<Length>,
    /// For a sequence, its POWVs in rising order, if they were proved.
    pub vectors: Option<Vec<Vec<u32>>>,
    /// Each is certain, even if the proof is not whole.
    pub faults: Vec<SetFault>,
}

/// A tree that a set lacks, or one that does not belong in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum SetFault {
    Missing {
        wires: Vec<Wire>,
    },
    /// `index` counts the listed trees from 0. `reason` ends a sentence whose subject is the tree.
    Extra {
        index: usize,
        reason: String,
    },
}

impl SetFault {
    /// `missing-post` or `extra-post`.
    pub fn kind(&self) -> FaultKind {
        match self {
            Self::Missing { .. } => FaultKind::MissingPost,
            Self::Extra { .. } => FaultKind::ExtraPost,
        }
    }
}

impl Proof {
    /// A pass says that the set is exactly right.
    pub fn verdict(&self) -> Verdict {
        let faults = self.faults.iter().map(|fault| Finding::fault(fault.kind(), None, String::new()));
        let (claimed, counted) = (self.listed.to_string(), self.trees.map(|trees| trees.to_string()));
        let claims =
            [Statement::Faultless(faults.collect()), Statement::Count { claimed, counted }].map(Claim::plain);
        Judgement::of(&claims, &Facts::default(), &Excuses::default()).verdict()
    }
}

/// Judges whether `trees` are exactly the shortest trees on the Hanan grid of `net`, each once.
///
/// # Errors
/// If the net is too large for the integer program.
pub fn prove_optimal_trees(
    net: &Net,
    trees: impl IntoIterator<Item = Submission>,
    deadline: &Deadline,
) -> Result<Proof, MethodError> {
    prove(net, trees, deadline, |prover, grid, _| prover.shortest_trees(grid))
}

/// Judges whether `trees`, drawn on [`Sequence::net`], are exactly the POSTs of `sequence`, each once.
pub fn prove_posts(
    sequence: &Sequence,
    trees: impl IntoIterator<Item = Submission>,
    deadline: &Deadline,
) -> Result<Proof, MethodError> {
    let mut proof = prove(&sequence.net(), trees, deadline, |prover, grid, edges| prover.posts(grid, edges))?;
    if proof.length.take().is_some() {
        // A single pin has no gap, so its one vector has no place.
        proof.vectors = Some(vec![Vec::new()]);
    }
    Ok(proof)
}

fn prove(
    net: &Net,
    trees: impl IntoIterator<Item = Submission>,
    deadline: &Deadline,
    search: impl FnOnce(&mut Prover, &Grid, &Edges) -> ControlFlow<Halt>,
) -> Result<Proof, MethodError> {
    if net.max_delay().is_some() {
        return Err(MethodError::Unsupported("sets of trees cannot honour max_delay".into()));
    }
    let grid = match Grid::new(net) {
        Err(Answer::Unsupported(reason)) => return Err(MethodError::Unsupported(reason)),
        Ok(grid) if 2 * grid.graph.edge_count() * grid.sinks.len() > MAX_FLOWS => {
            return Err(MethodError::Unsupported(format!(
                "its model would have over {MAX_FLOWS} flow variables"
            )));
        }
        other => other,
    };
    let edges = Edges::new(grid.as_ref().ok());
    let mut prover =
        Prover { net, deadline, listed: BTreeMap::new(), missing: BTreeSet::new(), proof: Proof::default() };
    for tree in trees {
        if deadline.has_passed() {
            return Ok(prover.proof);
        }
        prover.take(edges.of(net, &tree));
    }
    let outcome = match grid {
        Ok(grid) => search(&mut prover, &grid, &edges),
        Err(Answer::Tree { .. }) if net.buried_pin().is_none() => prover.lone_point(),
        Err(_) => ControlFlow::Continue(()),
    };
    prover.proof.trees = outcome.is_continue().then(|| prover.listed.len() + prover.missing.len());
    prover.proof.faults.sort_by_key(|fault| match fault {
        SetFault::Extra { index, .. } => Some(*index),
        _ => None,
    });
    Ok(prover.proof)
}

struct Prover<'a> {
    net: &'a Net,
    deadline: &'a Deadline,
    /// The listed trees that have no fault so far, by their edges: their index and their length.
    listed: BTreeMap<Vec<usize>, (usize, Length)>,
    missing: BTreeSet<Vec<usize>>,
    proof: Proof,
}

fn is_within(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

impl Prover<'_> {
    fn take(&mut self, tree: Result<GridTree, String>) {
        let index = self.proof.listed;
        self.proof.listed += 1;
        let reason = match tree {
            Ok(tree) if self.listed.entry(tree.edges.clone()).or_insert((index, tree.length)).0 == index => {
                return;
            }
            Ok(_) => "repeats an earlier one".into(),
            Err(reason) => reason,
        };
        self.proof.faults.push(SetFault::Extra { index, reason });
    }

    fn reject(&mut self, reason: impl Fn(&[usize], Length) -> Option<String>) {
        self.listed.retain(|edges, &mut (index, length)| {
            reason(edges, length)
                .map(|reason| self.proof.faults.push(SetFault::Extra { index, reason }))
                .is_none()
        });
    }

    fn lone_point(&mut self) -> ControlFlow<Halt> {
        self.proof.length = Some(0);
        if self.listed.is_empty() {
            self.missing.insert(Vec::new());
            self.proof.faults.push(SetFault::Missing { wires: Vec::new() });
        }
        ControlFlow::Continue(())
    }

    fn shortest_trees(&mut self, grid: &Grid) -> ControlFlow<Halt> {
        let (mut relaxation, units) = (Relaxation::new(grid, Vec::new()), self.net.units());
        let mut best =
            self.listed.values().map(|&(_, length)| length).fold(grid.first_tree().length, Length::min);
        loop {
            self.reject(|_, length| {
                let [own, shortest] = [length, best].map(|length| units.decimal(length));
                (length > best).then(|| format!("is {own} long, but a tree of {shortest} exists"))
            });
            let Some(shorter) = self.find(&mut relaxation, best - 1)? else { break };
            best = shorter.length;
        }
        self.proof.length = Some(best);
        self.find_missing(&mut relaxation, best)
    }

    /// A vector that none of the known ones is within has, for each of them, a smaller place. Those
    /// vectors fill some boxes, and each box is one integer program.
    fn posts(&mut self, grid: &Grid, edges: &Edges) -> ControlFlow<Halt> {
        let gaps = edges.by_gap();
        let mut boxes = vec![Vec::from_iter(gaps.iter().map(|edges| edges.len() as u32))];
        let mut relaxation = Relaxation::new(grid, gaps);
        let vector = |relaxation: &Relaxation, edges: &[usize]| {
            relaxation.vector(|edge| edges.binary_search(&edge).is_ok())
        };
        let sum = |vector: &[u32]| vector.iter().copied().map(Length::from).sum();

        let mut known = BTreeSet::from_iter(self.listed.keys().map(|edges| vector(&relaxation, edges)));
        known.iter().for_each(|vector| cut_out(&mut boxes, vector));
        while let Some(caps) = boxes.last() {
            relaxation.set_caps(caps);
            match self.find(&mut relaxation, sum(caps))?.map(|tree| vector(&relaxation, &tree.edges)) {
                Some(found) => {
                    cut_out(&mut boxes, &found);
                    known.insert(found);
                }
                None => drop(boxes.pop()),
            }
        }

        // The first in sorted order is itself a POWV.
        let dominating =
            |vector: &Vec<u32>| known.range::<Vec<u32>, _>(..vector).find(|other| is_within(other, vector));
        self.reject(|edges, _| {
            let own = vector(&relaxation, edges);
            dominating(&own).map(|better| format!("has the vector {own:?}, which {better:?} dominates"))
        });
        let powvs = Vec::from_iter(known.iter().filter(|vector| dominating(vector).is_none()).cloned());
        self.proof.vectors = Some(powvs.clone());
        powvs.iter().try_for_each(|powv| {
            relaxation.set_caps(powv);
            self.find_missing(&mut relaxation, sum(powv))
        })
    }

    /// Any tree within the caps and the ceiling.
    fn find(&self, relaxation: &mut Relaxation, ceiling: Length) -> ControlFlow<Halt, Option<GridTree>> {
        let mut found = None;
        match for_each_tree(relaxation, ceiling, self.deadline, |tree| {
            found = Some(tree);
            ControlFlow::Break(Halt::Enough)
        }) {
            ControlFlow::Break(Halt::Deadline) => ControlFlow::Break(Halt::Deadline),
            _ => ControlFlow::Continue(found),
        }
    }

    fn find_missing(&mut self, relaxation: &mut Relaxation, ceiling: Length) -> ControlFlow<Halt> {
        let grid = relaxation.grid;
        for_each_tree(relaxation, ceiling, self.deadline, |tree| {
            if !self.listed.contains_key(&tree.edges)
                && self.missing.insert(tree.edges.clone())
                && let Answer::Tree { wires, .. } = grid.answer(&tree, 0)
            {
                self.proof.faults.push(SetFault::Missing { wires });
            }
            if self.missing.len() < MAX_MISSING {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(Halt::Enough)
            }
        })
    }
}

/// Takes out of the boxes, each given by its top corner, all that `vector` is within. No place is ever 0.
fn cut_out(boxes: &mut Vec<Vec<u32>>, vector: &[u32]) {
    let mut pieces = BTreeSet::new();
    for corner in boxes.extract_if(.., |corner| is_within(vector, corner)) {
        for (gap, &edges) in vector.iter().enumerate().filter(|&(_, &edges)| edges > 1) {
            let mut piece = corner.clone();
            piece[gap] = edges - 1;
            pieces.insert(piece);
        }
    }
    // A box that holds another comes before it here.
    for piece in pieces.into_iter().rev() {
        if !boxes.iter().any(|corner| is_within(&piece, corner)) {
            boxes.push(piece);
        }
    }
}
