//! Lists a set like an odometer: the last choice that has a successor moves on, and the rest start over.

use hanan_model::Wire;

use super::TreeSet;
use super::dag::{EMPTY, Node};
use crate::draw;

/// The trees of a [`TreeSet`], in memory for one tree. Each comes as merged wires in sorted order.
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    set: &'a TreeSet,
    roots: std::slice::Iter<'a, Node>,
    /// One for each edge of the current tree. Those below an edge come before those beside it.
    dials: Vec<Dial>,
    edges: Vec<Wire>,
}

#[derive(Clone, Copy, Debug)]
struct Dial {
    choice: u32,
    end: u32,
    /// The dial whose `beside` is next once this one's subtree is drawn.
    waiting: Option<u32>,
}

impl TreeSet {
    /// Every tree once.
    pub fn list(&self) -> Listing<'_> {
        Listing { set: self, roots: self.roots.iter(), dials: Vec::new(), edges: Vec::new() }
    }
}

impl Listing<'_> {
    /// The next tree as edges of the grid, in no order. It is much faster than [`Iterator::next`], since it
    /// redraws only the part that has changed.
    pub fn next_edges(&mut self) -> Option<&[Wire]> {
        let dial = loop {
            match self.dials.pop() {
                Some(dial) if dial.choice + 1 == dial.end => {}
                Some(dial) => break Some(Dial { choice: dial.choice + 1, ..dial }),
                None => {
                    let root = *self.roots.next()?;
                    break self.first_dial(root, None);
                }
            }
        };
        self.edges.truncate(self.dials.len());
        self.draw_from(dial);
        Some(&self.edges)
    }

    fn draw_from(&mut self, mut next: Option<Dial>) {
        let (grid, choices) = (&*self.set.grid, &self.set.dag().choices[..]);
        while let Some(dial) = next {
            let choice = choices[dial.choice as usize];
            let waiting = if choice.beside == EMPTY { dial.waiting } else { Some(self.dials.len() as u32) };
            self.dials.push(dial);
            self.edges.push(grid.wire(choice.step));
            next = self.first_dial(choice.below, waiting).or_else(|| {
                let resumed = self.dials[waiting? as usize];
                self.first_dial(choices[resumed.choice as usize].beside, resumed.waiting)
            });
        }
    }

    fn first_dial(&self, node: Node, waiting: Option<u32>) -> Option<Dial> {
        let span = self.set.dag().span(node);
        (node != EMPTY).then_some(Dial { choice: span.start as u32, end: span.end as u32, waiting })
    }
}

impl Iterator for Listing<'_> {
    type Item = Vec<Wire>;

    fn next(&mut self) -> Option<Vec<Wire>> {
        self.next_edges().map(|edges| draw::merge(edges.to_vec()))
    }
}
