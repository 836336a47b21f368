//! The recurrence of Dreyfus and Wagner (Networks 1, 1971) on a small grid, with no queue and no pruning.
//!
//! For each set of terminals but the first, a row has the cheapest tree that joins the set to each vertex. Two rows
//! merge in one pass. On a grid the ways between vertices are found by sweeps too, for eight sets at once. So nearly
//! all the work is in vector instructions.

mod fill;
mod trace;

use hanan_model::{Deadline, Length};

use super::grid::{Grid, Lines};
use super::skeleton::Draft;
use crate::network::UNREACHED;
use fill::{Cost, LANES, fill};

/// What a table for two terminals takes with its grid, for each vertex.
pub(super) const BYTES_PER_VERTEX: usize = 128;

enum Rows {
    Narrow(Vec<i32>),
    Wide(Vec<i64>),
}

/// Row 0 is that of the first terminal. In the other rows' numbers, bit i stands for terminal i + 1.
pub(super) struct Table<'a> {
    grid: &'a Grid,
    rows: Rows,
    width: usize,
    all: usize,
    /// The least cost of a tree, and a vertex of that tree.
    best: (Length, usize),
}

/// A guess of a table's time, in nanoseconds. Among obstacles and through pins the sweeps must be repeated.
pub(super) fn work(lines: &Lines, terminals: usize, has_ties: bool) -> f64 {
    let (others, rounds) = (terminals.min(64) as i32 - 1, if lines.is_open && !has_ties { 1.0 } else { 3.0 });
    lines.vertices() as f64 * (0.06 * 3_f64.powi(others) + 1.5 * rounds * (2_f64.powi(others) + 8.0))
}

impl<'a> Table<'a> {
    /// The grid's first groups are the terminals, which are at least two. A tree may pass through the others. `None` at
    /// the deadline, which only a large grid heeds.
    pub fn new(grid: &'a Grid, terminals: usize, deadline: &Deadline) -> Option<Self> {
        let (width, all) = (grid.steps.len().next_multiple_of(LANES), (1 << (terminals - 1)) - 1);
        let table = |rows, best| Self { grid, rows, width, all, best };
        if grid.span < Length::from(i32::FAR) / 2 {
            let (rows, best) = fill(grid, width, all, deadline)?;
            if best.0 < UNREACHED {
                return Some(table(Rows::Narrow(rows), best));
            }
        }
        fill(grid, width, all, deadline).map(|(rows, best)| table(Rows::Wide(rows), best))
    }

    /// `None` if the grid has no tree.
    pub fn cost(&self) -> Option<Length> {
        Some(self.best.0).filter(|&cost| cost < UNREACHED)
    }

    /// A cheapest tree, which must exist. Its contacts name groups. Only steps that are free can be repeated or needless.
    pub fn tree(&self) -> Draft {
        trace::tree(self)
    }

    /// Whether a way leads from the first or the second terminal to the vertex.
    pub fn reaches(&self, terminal: usize, vertex: usize) -> bool {
        self.at(terminal, vertex) < UNREACHED
    }

    #[inline]
    fn at(&self, row: usize, vertex: usize) -> Length {
        match &self.rows {
            Rows::Narrow(rows) => rows[row * self.width + vertex].length(),
            Rows::Wide(rows) => rows[row * self.width + vertex],
        }
    }
}
