//! The rows as the method sees them: each with multiples of some others added, so that most of its entries cancel.
//!
//! That changes no solution and no reduced cost. A logical then has entries in the sums that its row is part of.

use super::program::Simplex;
use super::vector::{Entry, Vector};
use crate::lists::Lists;
use crate::threads::Helpers;

/// About so many entries of rows are one task.
const ENTRIES_PER_TASK: usize = 1 << 16;

impl Simplex {
    /// Whether rows have come or gone since [`Self::sum_rows`], which must then be called before the next solve.
    pub fn has_new_rows(&self) -> bool {
        self.sums.len() == 0
    }

    /// For each row, `parts` has the multiples of others to add to it. No row may be a part of itself, even through others.
    pub fn sum_rows(&mut self, parts: &Lists<Entry>, helpers: &Helpers) {
        let terms = |row: usize| [(row as u32, 1.0)].into_iter().chain(parts[row].iter().copied());
        let rows = Vec::from_iter(0..parts.len());
        let tasks = rows.chunks(rows.len().div_ceil(1 + self.entries() / ENTRIES_PER_TASK));
        let shares = Vec::from_iter(helpers.map(tasks, |rows| {
            let (mut sums, mut sum, mut entries) = (Lists::default(), Vector::default(), Vec::new());
            sum.reset(self.column_count);
            for &row in *rows {
                let entries = if parts[row].is_empty() {
                    &self.rows[row]
                } else {
                    terms(row).for_each(|(row, times)| sum.add_all(&self.rows[row as usize], times));
                    sum.drain_into(&mut entries);
                    &entries
                };
                let logicals = terms(row).map(|(row, times)| (self.column_count as u32 + row, times));
                sums.push(entries.iter().copied().chain(logicals));
            }
            sums
        }));
        self.sums.clear();
        shares.iter().flat_map(Lists::iter).for_each(|sum| self.sums.push(sum.iter().copied()));
        let side = |row| terms(row).map(|(row, times)| times * self.right_sides[row as usize]).sum();
        self.sum_sides = rows.into_iter().map(side).collect();
        self.columns =
            self.sums.transposed(self.state.variables.len(), |(column, value), row| (column, (row, value)));
        self.work += self.entries() / 2;
        self.refactor();
    }

    /// Makes the rows their own sums.
    pub(super) fn part_rows(&mut self) {
        let mut parts = Lists::default();
        self.right_sides.iter().for_each(|_| parts.push([]));
        self.sum_rows(&parts, Helpers::NONE);
    }

    /// For each of these basic columns, the multiples of the rows that add up to its line of the tableau.
    pub fn inverse_rows(&self, columns: &[usize]) -> impl Iterator<Item = Vec<Entry>> {
        let (mut factor, first) = (self.factor.clone(), self.column_count as u32);
        let [mut by_step, mut by_row] = [(); 2].map(|()| Vector::default());
        by_step.reset(self.sums.len());
        by_row.reset(self.sums.len());
        columns.iter().map(move |&column| {
            let step = self.state.basis.iter().position(|&basic| basic as usize == column);
            step.into_iter().for_each(|step| by_step.add(step as u32, 1.0));
            factor.solve_transposed(&mut by_step);
            let mut multiples = Vec::new();
            by_step.drain_into(&mut multiples);
            for &(step, times) in &multiples {
                let sum = &self.sums[factor.row_of_step[step as usize] as usize];
                let logicals = sum.iter().rev().take_while(|entry| entry.0 >= first);
                logicals.for_each(|&(logical, value)| by_row.add(logical - first, times * value));
            }
            by_row.drain_into(&mut multiples);
            multiples
        })
    }
}
