//! Joins the runs that touch or cross: a few by trying pairs, and many by a sweep from left to right.
//!
//! A mesh of n runs has n² crossings, so they are not all visited. Once a vertical run has closed a
//! loop, it skips each horizontal run that is known to be joined to the one below. Every other visit
//! either joins two pieces or clears a mark, and there are O(n) of both.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Unbounded};

use hanan_model::{Coord, Direction, Point};
use petgraph::unionfind::UnionFind;

use crate::runs::{Run, Runs};

/// Up to this many runs, trying every pair is quicker than the sweep.
const FEW_RUNS: usize = 400;

pub(crate) struct Contacts {
    /// The connected pieces, over the runs' numbers.
    pub pieces: UnionFind<usize>,
    /// Where two runs meet, and their numbers. If there is no loop, these are all such places.
    pub joints: Vec<(Point, [usize; 2])>,
    /// A point on a loop, for each vertical run that closes one.
    pub loops: Vec<Point>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Start,
    Vertical,
    End,
}

/// The horizontal runs that meet the sweep line.
#[derive(Default)]
struct Rows {
    runs: BTreeMap<Coord, usize>,
    /// The rows that are not known to be joined to the row below.
    marked: BTreeSet<Coord>,
}

impl Rows {
    fn insert(&mut self, y: Coord, run: usize) {
        self.runs.insert(y, run);
        self.marked.insert(y);
        self.mark_above(y);
    }

    fn remove(&mut self, y: Coord) {
        self.runs.remove(&y);
        if self.marked.remove(&y) {
            self.mark_above(y);
        }
    }

    fn mark_above(&mut self, y: Coord) {
        self.marked.extend(self.runs.range((Excluded(y), Unbounded)).next().map(|(&above, _)| above));
    }
}

impl Contacts {
    pub fn find(runs: &Runs) -> Self {
        let joints = Vec::with_capacity(runs.len());
        let mut contacts = Self { pieces: UnionFind::new(runs.len()), joints, loops: Vec::new() };
        if runs.len() <= FEW_RUNS {
            contacts.try_pairs(runs);
        } else {
            contacts.sweep(runs);
        }
        contacts
    }

    fn try_pairs(&mut self, runs: &Runs) {
        let (horizontal, _) = runs.of(Direction::Horizontal);
        let (vertical, first_vertical) = runs.of(Direction::Vertical);
        for (column, number) in vertical.iter().zip(first_vertical..) {
            let lowest = horizontal.partition_point(|row| row.line < column.from);
            let level =
                horizontal[lowest..].iter().zip(lowest..).take_while(|(row, _)| row.line <= column.to);
            let mut loop_at = None;
            for (row, index) in level.filter(|(row, _)| (row.from <= column.line) & (column.line <= row.to)) {
                let at = Point::new(column.line, row.line);
                if self.pieces.union(number, index) {
                    self.joints.push((at, [index, number]));
                } else {
                    loop_at.get_or_insert(at);
                }
            }
            self.loops.extend(loop_at);
        }
    }

    fn sweep(&mut self, runs: &Runs) {
        let (horizontal, _) = runs.of(Direction::Horizontal);
        let (vertical, first_vertical) = runs.of(Direction::Vertical);
        let mut events = Vec::with_capacity(runs.len() + horizontal.len());
        for (index, run) in horizontal.iter().enumerate() {
            events.extend([(run.from, Event::Start, index), (run.to, Event::End, index)]);
        }
        events.extend(vertical.iter().enumerate().map(|(index, run)| (run.line, Event::Vertical, index)));
        events.sort_unstable();

        let mut rows = Rows::default();
        for (_, event, index) in events {
            match event {
                Event::Start => rows.insert(horizontal[index].line, index),
                Event::Vertical => self.join(vertical[index], first_vertical + index, &mut rows),
                Event::End => rows.remove(horizontal[index].line),
            }
        }
    }

    fn join(&mut self, vertical: Run, number: usize, rows: &mut Rows) {
        let mut loop_at = None;
        for (&y, &row) in rows.runs.range(vertical.from..=vertical.to) {
            if !self.pieces.union(number, row) {
                loop_at = Some(y);
                break;
            }
            self.joints.push((Point::new(vertical.line, y), [row, number]));
        }
        let Some(y) = loop_at else { return };
        self.loops.push(Point::new(vertical.line, y));
        while let Some(&above) = rows.marked.range(y..=vertical.to).next() {
            rows.marked.remove(&above);
            self.pieces.union(number, rows.runs[&above]);
        }
    }
}

#[cfg(test)]
mod tests {
    use hanan_model::Wire;

    use super::*;

    /// The property tests hold small drawings to the rules, and those never reach the sweep.
    #[test]
    fn the_sweep_finds_what_the_pairs_do() {
        let mut state = 1_u64;
        let mut random = |bound: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            ((state >> 33) % bound) as Coord
        };
        for _ in 0..5000 {
            let (count, side) = (random(60), 2 + random(30) as u64);
            let wire = |index: Coord| {
                let run = Run { line: random(side), from: random(side), to: random(side) };
                let direction = Direction::BOTH[index as usize % 2];
                Wire::new(run.point(run.from, direction), run.point(run.to, direction))
            };
            let runs = Runs::merge(&Vec::from_iter((0..count).map(wire)), drop);
            let [paired, swept] = [Contacts::try_pairs, Contacts::sweep].map(|find| {
                let mut found =
                    Contacts { pieces: UnionFind::new(runs.len()), joints: vec![], loops: vec![] };
                find(&mut found, &runs);
                let first_of_piece = |run| (0..run).find(|&other| found.pieces.equiv(run, other));
                let pieces = Vec::from_iter((0..runs.len()).map(first_of_piece));
                (pieces, found.loops.is_empty().then_some(found.joints), found.loops)
            });
            assert_eq!(paired, swept);
        }
    }
}
