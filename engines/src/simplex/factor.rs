//! The LU factors of a simplex basis, with product-form updates.
//!
//! Rows and columns are both known by the step at which they were eliminated, so that the solves run over plain
//! triangles. They go only where the vector is not zero.

use super::vector::{Entry, Vector};
use crate::lists::Lists;

const MAX_UPDATES: usize = 1000;
/// Making the factors costs about as much as going through so many entries of updates for each of theirs.
const DETOURS_PER_ENTRY: usize = 40;
/// Far below `TINY`, since duals need all their digits.
const NOTHING: f64 = 1e-15;
const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Factor {
    pub step_of_row: Vec<u32>,
    pub row_of_step: Vec<u32>,
    inverse_pivots: Vec<f64>,
    /// Each triangle by columns, and by rows.
    lower: [Lists<Entry>; 2],
    upper: [Lists<Entry>; 2],
    /// The columns that have entered since, each with its step and the inverse of its pivot.
    updates: Lists<Entry>,
    update_pivots: Vec<Entry>,
    /// The same entries by step, as chains from the newest: each has its update and the entry before it.
    newest: Vec<u32>,
    chains: Vec<[u32; 2]>,
    /// The entries of updates that solves have gone through.
    detours: usize,
    sums: Vec<f64>,
}

impl Factor {
    /// From each step's row and inverse pivot, and the two triangles by columns, whose entries still name rows.
    pub fn new(row_of_step: Vec<u32>, inverse_pivots: Vec<f64>, triangles: [Lists<Entry>; 2]) -> Self {
        let size = row_of_step.len();
        let mut step_of_row = vec![0; size];
        (0..).zip(&row_of_step).for_each(|(step, &row)| step_of_row[row as usize] = step);
        let [lower, upper] = triangles.map(|mut columns| {
            columns.items_mut().iter_mut().for_each(|entry| entry.0 = step_of_row[entry.0 as usize]);
            let rows = columns.transposed(size, |(row, value), column| (row, (column, value)));
            [columns, rows]
        });
        Self {
            step_of_row,
            row_of_step,
            inverse_pivots,
            lower,
            upper,
            newest: vec![NONE; size],
            ..Self::default()
        }
    }

    pub fn updates(&self) -> usize {
        self.update_pivots.len()
    }

    /// Whether the updates have come to cost more than new factors would.
    pub fn is_stale(&self) -> bool {
        let size = self.lower[0].items().len() + self.upper[0].items().len() + self.row_of_step.len();
        self.updates() >= MAX_UPDATES || self.detours > DETOURS_PER_ENTRY * size
    }

    /// Replaces the column at `step` by one whose solve gave `solved`.
    pub fn update(&mut self, step: u32, solved: &[Entry], pivot: f64) {
        let update = self.updates() as u32;
        self.updates.push(solved.iter().copied().filter(|entry| entry.0 != step));
        self.update_pivots.push((step, 1.0 / pivot));
        for &(other, _) in &self.updates[update as usize] {
            let before = std::mem::replace(&mut self.newest[other as usize], self.chains.len() as u32);
            self.chains.push([update, before]);
        }
    }

    /// Undoes all but so many updates.
    pub fn keep_updates(&mut self, count: usize, detours: usize) {
        for &(step, _) in (count..self.updates()).rev().flat_map(|update| self.updates[update].iter().rev()) {
            self.newest[step as usize] = self.chains.pop().map_or(NONE, |[_, before]| before);
        }
        self.updates.truncate(count);
        self.update_pivots.truncate(count);
        self.detours = detours;
    }

    pub fn detours(&self) -> usize {
        self.detours
    }

    /// Solves Bx = v in place.
    pub fn solve(&mut self, vector: &mut Vector) {
        vector.rise(|vector, step| _ = eliminate(vector, step, || (1.0, &self.lower[0][step as usize])));
        vector.fall(|vector, step| {
            _ = eliminate(vector, step, || {
                (self.inverse_pivots[step as usize], &self.upper[0][step as usize])
            })
        });
        for (update, &(step, inverse)) in self.update_pivots.iter().enumerate() {
            self.detours += 1 + eliminate(vector, step, || (inverse, &self.updates[update]));
        }
    }

    /// Solves Bᵀy = v in place.
    pub fn solve_transposed(&mut self, vector: &mut Vector) {
        // For each update, the product of its column and the vector.
        let Self { sums, newest, chains, updates, detours, .. } = self;
        sums.clear();
        sums.resize(updates.len(), 0.0);
        let mut spread = |sums: &mut [f64], step: u32, change: f64| {
            let mut entry = newest[step as usize] as usize;
            while let Some(&[update, before]) = chains.get(entry) {
                sums[update as usize] += change * updates.items()[entry].1;
                (entry, *detours) = (before as usize, *detours + 1);
            }
        };
        vector.rise(|vector, step| spread(sums, step, vector.get(step)));
        for (update, &(step, inverse)) in self.update_pivots.iter().enumerate().rev() {
            let (old, new) = (vector.get(step), (vector.get(step) - sums[update]) * inverse);
            if (new - old).abs() > NOTHING {
                vector.set(step, new);
                spread(sums, step, new - old);
            }
        }
        vector.rise(|vector, step| {
            _ = eliminate(vector, step, || {
                (self.inverse_pivots[step as usize], &self.upper[1][step as usize])
            })
        });
        vector.fall(|vector, step| _ = eliminate(vector, step, || (1.0, &self.lower[1][step as usize])));
    }
}

/// Gives the number of entries that it went through.
#[inline(always)]
fn eliminate<'a>(vector: &mut Vector, step: u32, line: impl FnOnce() -> (f64, &'a [Entry])) -> usize {
    if vector.get(step).abs() <= NOTHING {
        return 0;
    }
    let (inverse, entries) = line();
    vector.set(step, vector.get(step) * inverse);
    vector.add_all(entries, -vector.get(step));
    entries.len()
}
