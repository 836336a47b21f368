//! Lists a set like an odometer: the last choice that has a successor moves on, and the rest start over.
//!
//! Only that part of the tree is redrawn. Each edge flips a bit at both of its ends, so the bits that
//! stay set are the ends of the merged wires, and they are read off in sorted order.

use hanan_model::{Point, Wire};

use super::TreeSet;
use super::compaction::bits;
use super::dag::{EMPTY, Node};

/// The trees of a [`TreeSet`], each as merged wires. Its memory does not grow with their number.
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    set: &'a TreeSet,
    roots: std::slice::Iter<'a, Node>,
    /// One for each edge of the current tree. Those below an edge come before those beside it.
    dials: Vec<Dial>,
    /// For each choice, the bit of its edge's lesser end. The next bit is that of the other end.
    places: Vec<u32>,
    /// A bit for each vertex row by row, and then one for each column by column.
    ends: Vec<u64>,
    /// The vertex of each bit.
    points: Vec<Point>,
    wires: Vec<Wire>,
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
        let (grid, [xs, ys]) = (&*self.grid, &self.grid.lines);
        let by_row = ys.iter().flat_map(|&y| xs.iter().map(move |&x| Point::new(x, y)));
        let by_column = xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y)));
        let points = Vec::from_iter(by_row.chain(by_column));
        let places = self.dag().choices.iter().map(|choice| {
            let lesser = choice.step.from().min(grid.to(choice.step));
            let [column, row] = grid.cell(lesser);
            [lesser, grid.vertex_count() as u32 + column * ys.len() as u32 + row][choice.step.axis()]
        });
        let (ends, dials, wires) = (vec![0; points.len().div_ceil(64)], Vec::new(), Vec::new());
        Listing { set: self, roots: self.roots.iter(), dials, places: places.collect(), ends, points, wires }
    }
}

impl Listing<'_> {
    /// As [`Iterator::next`], but it lends the tree and allocates nothing.
    pub fn next_wires(&mut self) -> Option<&[Wire]> {
        let moved = loop {
            let Some(dial) = self.dials.pop() else {
                let root = *self.roots.next()?;
                break self.first_dial(root, None);
            };
            self.flip(dial);
            if dial.choice + 1 < dial.end {
                break Some(Dial { choice: dial.choice + 1, ..dial });
            }
        };
        self.draw_from(moved);

        self.wires.clear();
        let mut start = None;
        for (&word, points) in self.ends.iter().zip(self.points.chunks(64)) {
            for point in bits(word).map(|bit| points[bit as usize]) {
                match start.take() {
                    Some(start) => self.wires.push(Wire::new(start, point)),
                    None => start = Some(point),
                }
            }
        }
        Some(&self.wires)
    }

    fn flip(&mut self, dial: Dial) {
        let lesser = self.places[dial.choice as usize] as usize;
        for bit in [lesser, lesser + 1] {
            self.ends[bit / 64] ^= 1 << (bit % 64);
        }
    }

    fn draw_from(&mut self, mut next: Option<Dial>) {
        let choices = &self.set.dag().choices[..];
        while let Some(dial) = next {
            let choice = choices[dial.choice as usize];
            let waiting = if choice.beside == EMPTY { dial.waiting } else { Some(self.dials.len() as u32) };
            self.dials.push(dial);
            self.flip(dial);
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
        self.next_wires().map(<[Wire]>::to_vec)
    }
}
