//! The table, in 32 bits where its costs fit.

use hanan_model::{Deadline, Length};

use super::fill::{Cost, LANES, fill};
use crate::layered::grid::{Grid, Lines};
use crate::network::UNREACHED;

/// What a table for two terminals takes with its grid, for each vertex.
pub(in crate::layered) const BYTES_PER_VERTEX: usize = 128;

enum Rows {
    Narrow(Vec<i32>),
    Wide(Vec<i64>),
}

/// Row 0 is that of the first terminal. In the other rows' numbers, bit i stands for terminal i + 1.
pub(in crate::layered) struct Table<'a> {
    pub(super) grid: &'a Grid,
    rows: Rows,
    width: usize,
    pub(super) all: usize,
    /// The least cost of a tree, and a vertex of that tree.
    pub(super) best: (Length, usize),
}

/// A guess of a table's time, in nanoseconds. Among obstacles and through pins the sweeps must be repeated.
pub(in crate::layered) fn work(lines: &Lines, terminals: usize, has_ties: bool) -> f64 {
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

    /// Whether a way leads from the first or the second terminal to the vertex.
    pub fn reaches(&self, terminal: usize, vertex: usize) -> bool {
        self.at(terminal, vertex) < UNREACHED
    }

    #[inline]
    pub(super) fn at(&self, row: usize, vertex: usize) -> Length {
        match &self.rows {
            Rows::Narrow(rows) => rows[row * self.width + vertex].length(),
            Rows::Wide(rows) => rows[row * self.width + vertex],
        }
    }
}
