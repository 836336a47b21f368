//! The best tree of a set by a second measure, in a pass over the DAG.

use std::ops::Add;

use hanan_model::{Deadline, Length, Wire};

use super::TreeSet;
use super::dag::{Choice, Dag, Node};
use super::error::Result;
use super::grid::Step;

/// A tree, and the value that it minimises. Of equal trees, the same one is given on every run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Best<T> {
    pub value: T,
    pub wires: Vec<Wire>,
}

/// The edges at a vertex along x, and along y.
type Degree = [u8; 2];
const BEND: Degree = [1, 1];

impl TreeSet {
    /// The tree with the least sum of `cost` over its grid edges, each given from its lesser end.
    /// The default of `T` must be zero.
    pub fn cheapest<T: Clone + Default + Ord + Add<Output = T>>(
        &self,
        cost: impl Fn(Wire) -> T,
    ) -> Option<Best<T>> {
        let sum = |choice: Choice, below: &T, beside: &T| {
            cost(self.grid.wire(choice.step)) + below.clone() + beside.clone()
        };
        self.least(self.dag(), &self.roots, sum, |_, value| value)
    }

    /// The tree with the fewest bends: points, pins too, at which just two edges meet at a right angle.
    pub fn fewest_bends(&self, deadline: &Deadline) -> Result<Option<Best<usize>>> {
        let with = |mut degree: Degree, step: Step| {
            degree[step.axis()] += 1;
            degree
        };
        let refined = self.dag().refine(
            &self.roots,
            [0, 0],
            0,
            |step, _, &beside| Some(with(beside, step)),
            deadline,
        )?;
        let degree = |node: Node| refined.keys[node as usize];
        let bends = |choice: Choice, below: &usize, beside: &usize| {
            below + beside + usize::from(with(degree(choice.below), choice.step) == BEND)
        };
        Ok(self.least(&refined.dag, &refined.roots, bends, |root, bends| {
            bends + usize::from(degree(root) == BEND)
        }))
    }

    /// The tree whose longest path from the source is shortest.
    pub fn shallowest(&self, deadline: &Deadline) -> Result<Option<Best<Length>>> {
        // A stored tree may hang from any pin. So a subtree that holds the source is keyed by the path
        // down to it, and its value is the longest path from the source. Any other's is its height.
        let (grid, source) = (&*self.grid, self.grid.pins[0]);
        let to_source = |step: Step, below: Option<Length>, beside: Option<Length>| {
            let below = if grid.to(step) == source { Some(0) } else { below };
            (below.map(|path| path + grid.length(step)), if step.from() == source { Some(0) } else { beside })
        };
        let key = |step, &below: &_, &beside: &_| {
            let (through_step, beside) = to_source(step, below, beside);
            Some(through_step.or(beside))
        };
        let refined = self.dag().refine(&self.roots, None, 0, key, deadline)?;
        let longest = |choice: Choice, &below: &Length, &beside: &Length| match to_source(
            choice.step,
            refined.keys[choice.below as usize],
            refined.keys[choice.beside as usize],
        ) {
            (Some(path), _) => below.max(path + beside),
            (None, path) => beside.max(path.unwrap_or(0) + grid.length(choice.step) + below),
        };
        Ok(self.least(&refined.dag, &refined.roots, longest, |_, value| value))
    }

    /// `value` must not fall as the values below and beside rise.
    fn least<T: Clone + Default + Ord>(
        &self,
        dag: &Dag,
        roots: &[Node],
        value: impl Fn(Choice, &T, &T) -> T,
        at_root: impl Fn(Node, T) -> T,
    ) -> Option<Best<T>> {
        let best = dag.fold((T::default(), 0), |choices, best| {
            let of = |&choice: &Choice| {
                value(choice, &best[choice.below as usize].0, &best[choice.beside as usize].0)
            };
            choices.iter().map(of).zip(0..).min().expect("a node has a choice")
        });
        let (value, root) =
            roots.iter().map(|&root| (at_root(root, best[root as usize].0.clone()), root)).min()?;
        let steps = dag.steps(root, |node| dag.choices_of(node)[best[node as usize].1]);
        Some(Best { value, wires: self.wires_of(&steps) })
    }
}
