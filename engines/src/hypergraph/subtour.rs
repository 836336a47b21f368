//! The rows of the linear program (Warme, "Spanning trees in hypergraphs with applications to Steiner
//! trees", 1998).
//!
//! Within a set S of vertices, an edge e makes |e ∩ S| − 1 links if it meets S, and a tree makes at
//! most |S| − 1 in all. For the set of all vertices that is an equation. Less that equation, a large
//! set's row speaks only of the edges that meet the rest, T: Σ (|e ∩ T| − [e ⊆ T]) xₑ ≥ |T|.

use smallvec::SmallVec;

use super::edges::Hypergraph;
use crate::lists::Lists;
use crate::simplex::Entry;

type Vertices = SmallVec<[u32; 6]>;

/// A set of vertices, given by its members or by the rest, whichever are fewer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Subtour {
    /// Sorted.
    pub listed: Vertices,
    pub lists_the_rest: bool,
}

impl Subtour {
    /// `None` for a set whose row says nothing new: a single vertex, or all.
    pub fn new(members: impl ExactSizeIterator<Item = u32>, vertices: usize) -> Option<Self> {
        if !(2..vertices).contains(&members.len()) {
            return None;
        }
        Some(match 2 * members.len() > vertices {
            true => Self { listed: others(members, vertices), lists_the_rest: true },
            false => Self { lists_the_rest: false, ..Self::without(members) },
        })
    }

    /// All vertices but these.
    pub fn without(rest: impl IntoIterator<Item = u32>) -> Self {
        let mut listed = Vertices::from_iter(rest);
        listed.sort_unstable();
        Self { listed, lists_the_rest: true }
    }

    /// The set of all vertices, as an equation.
    pub fn all(vertices: usize) -> Self {
        Self { listed: (0..vertices as u32).collect(), lists_the_rest: false }
    }

    pub fn members(&self, vertices: usize) -> Vertices {
        if self.lists_the_rest { others(self.listed.iter().copied(), vertices) } else { self.listed.clone() }
    }

    /// Those listed, as a certificate has them.
    pub fn ranks(&self) -> Vec<usize> {
        self.listed.iter().map(|&vertex| vertex as usize).collect()
    }

    fn size(&self) -> usize {
        self.listed.len()
    }

    /// Of the row as an upper bound.
    pub fn right_side(&self) -> f64 {
        if self.lists_the_rest { -(self.size() as f64) } else { self.size() as f64 - 1.0 }
    }
}

fn others(some: impl Iterator<Item = u32>, vertices: usize) -> Vertices {
    let mut is_other = vec![true; vertices];
    some.for_each(|vertex| is_other[vertex as usize] = false);
    (0..vertices as u32).filter(|&vertex| is_other[vertex as usize]).collect()
}

/// Writes rows over the edges of one hypergraph.
#[derive(Clone)]
pub(super) struct RowWriter {
    incidence: Lists<u32>,
    /// For each edge, its size, and how many of its vertices are listed. The count is zero between rows.
    counts: Vec<[u32; 2]>,
    met: Vec<u32>,
    entries: Vec<Entry>,
}

impl RowWriter {
    pub fn new(graph: &Hypergraph) -> Self {
        let counts = graph.edges.iter().map(|edge| [edge.len() as u32, 0]).collect();
        let room = graph.costs.len() + 1;
        Self { incidence: graph.incidence(), counts, met: vec![0; room], entries: vec![(0, 0.0); room] }
    }

    /// Each edge with its coefficient, a whole number other than zero. No branch depends on the counts,
    /// since they cannot be foreseen.
    pub fn write(&mut self, subtour: &Subtour) -> &[Entry] {
        let (mut met, mut written) = (0, 0);
        for &vertex in &subtour.listed {
            for &edge in &self.incidence[vertex as usize] {
                let count = &mut self.counts[edge as usize][1];
                self.met[met] = edge;
                met += usize::from(*count == 0);
                *count += 1;
            }
        }
        for &edge in &self.met[..met] {
            let [size, count] = &mut self.counts[edge as usize];
            let count = std::mem::take(count) as i32;
            let times =
                if subtour.lists_the_rest { i32::from(count == *size as i32) - count } else { count - 1 };
            self.entries[written] = (edge, times.into());
            written += usize::from(times != 0);
        }
        &self.entries[..written]
    }
}
