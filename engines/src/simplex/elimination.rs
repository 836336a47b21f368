//! Makes the factors of a basis. It takes the shortest row, and in it the shortest column whose entry is not small.

use super::factor::Factor;
use super::vector::{Entry, TINY};
use crate::lists::Lists;

/// A pivot is at least this share of its row's largest entry, and at least `MIN_PIVOT`.
const PIVOT_SHARE: f64 = 0.2;
const MIN_PIVOT: f64 = 1e-8;
/// Rows this short wait in buckets. Longer ones are searched for.
const SHORT_ROW: usize = 6;

/// The matrix that is left to eliminate. It is kept between uses for its allocations.
#[derive(Clone, Default)]
pub(super) struct Elimination {
    /// For each column, its entries in the rows that are left, and in those that are done.
    active: Vec<Vec<Entry>>,
    done: Vec<Vec<Entry>>,
    /// For each row, the columns that have had an entry in it, and how many have one now.
    patterns: Vec<Vec<u32>>,
    counts: Vec<usize>,
    buckets: [Vec<u32>; SHORT_ROW + 1],
    rows_left: Vec<u32>,
    is_done: Vec<bool>,
    /// The pivot's column over the pivot, by row. Zero between steps.
    multipliers: Vec<f64>,
    met_by: Vec<u32>,
}

impl Elimination {
    /// Factors the basis of these columns and of the logicals of the rows that `has_logical` marks. Gives,
    /// for each step, its column's index, or `None` for the logical of its row. Dependent columns are left
    /// out, and logicals take their place.
    pub fn run(&mut self, has_logical: &[bool], columns: &[&[Entry]]) -> (Factor, Vec<Option<u32>>) {
        let size = has_logical.len();
        self.load(has_logical, columns);
        let entries = columns.iter().map(|column| column.len()).sum();
        let [mut lower, mut upper] = [(); 2].map(|()| Lists::with_capacity(size, entries));
        let mut steps: Vec<(u32, Option<u32>, f64)> = Vec::with_capacity(size);
        for row in (0..size as u32).filter(|&row| has_logical[row as usize]) {
            steps.push((row, None, 1.0));
            lower.push([]);
            upper.push([]);
        }
        let (mut taken, mut unmatched) = (Vec::new(), Vec::new());
        while let Some(row) = self.shortest_row() {
            let Some((column, pivot)) = self.take_row(row, &mut taken) else {
                unmatched.push(row);
                continue;
            };
            steps.push((row, Some(column), 1.0 / pivot));
            lower.push(self.active[column as usize].drain(..).map(|(row, value)| (row, value / pivot)));
            upper.push(self.done[column as usize].drain(..));
            self.subtract(row, &lower[steps.len() - 1], &taken);
        }
        if !unmatched.is_empty() {
            let mut has_logical = has_logical.to_vec();
            unmatched.iter().for_each(|&row| has_logical[row as usize] = true);
            let kept: Vec<u32> = steps.iter().filter_map(|step| step.1).collect();
            let (factor, order) =
                self.run(&has_logical, &Vec::from_iter(kept.iter().map(|&c| columns[c as usize])));
            return (factor, order.into_iter().map(|column| Some(kept[column? as usize])).collect());
        }
        let (rows, inverse_pivots) = steps.iter().map(|step| (step.0, step.2)).unzip();
        let factor = Factor::new(rows, inverse_pivots, [lower, upper]);
        (factor, steps.into_iter().map(|step| step.1).collect())
    }

    fn load(&mut self, has_logical: &[bool], columns: &[&[Entry]]) {
        fn reset<T>(lists: &mut Vec<Vec<T>>, count: usize) {
            lists.resize_with(count.max(lists.len()), Vec::new);
            lists.iter_mut().for_each(Vec::clear);
        }
        let size = has_logical.len();
        reset(&mut self.active, columns.len());
        reset(&mut self.done, columns.len());
        reset(&mut self.patterns, size);
        for (column, entries) in columns.iter().enumerate() {
            for &(row, value) in *entries {
                if has_logical[row as usize] {
                    self.done[column].push((row, value));
                } else {
                    self.active[column].push((row, value));
                    self.patterns[row as usize].push(column as u32);
                }
            }
        }
        self.counts.clear();
        self.counts.extend(self.patterns[..size].iter().map(Vec::len));
        has_logical.clone_into(&mut self.is_done);
        self.multipliers.resize(size, 0.0);
        self.met_by.resize(size, u32::MAX);
        self.rows_left.clear();
        self.rows_left.extend((0..size as u32).filter(|&row| !has_logical[row as usize]));
        (0..self.rows_left.len()).for_each(|index| self.file(self.rows_left[index]));
    }

    fn file(&mut self, row: u32) {
        if let Some(bucket) = self.buckets.get_mut(self.counts[row as usize]) {
            bucket.push(row);
        }
    }

    fn shortest_row(&mut self) -> Option<u32> {
        for (count, bucket) in self.buckets.iter_mut().enumerate() {
            while let Some(row) = bucket.pop() {
                if !self.is_done[row as usize] && self.counts[row as usize] == count {
                    return Some(row);
                }
            }
        }
        self.rows_left.retain(|&row| !self.is_done[row as usize]);
        self.rows_left.iter().copied().min_by_key(|&row| self.counts[row as usize])
    }

    /// Takes the row out of the matrix, and gives its pivot. Its other entries go to `taken`.
    fn take_row(&mut self, row: u32, taken: &mut Vec<Entry>) -> Option<Entry> {
        self.is_done[row as usize] = true;
        taken.clear();
        for &column in &self.patterns[row as usize] {
            let entries = &mut self.active[column as usize];
            if let Some(index) = entries.iter().position(|entry| entry.0 == row) {
                taken.push((column, entries.swap_remove(index).1));
            }
        }
        let least = taken.iter().map(|entry| PIVOT_SHARE * entry.1.abs()).fold(MIN_PIVOT, f64::max);
        let eligible = (0..taken.len()).filter(|&index| taken[index].1.abs() >= least);
        let best = eligible.min_by_key(|&index| self.active[taken[index].0 as usize].len())?;
        Some(taken.swap_remove(best))
    }

    /// Subtracts multiples of the pivot's column from the other columns of the pivot's row.
    fn subtract(&mut self, pivot_row: u32, multipliers: &[Entry], taken: &[Entry]) {
        multipliers.iter().for_each(|&(row, value)| self.multipliers[row as usize] = value);
        for &(column, factor) in taken {
            self.done[column as usize].push((pivot_row, factor));
            let entries = &mut self.active[column as usize];
            entries.retain_mut(|(row, value)| {
                *value -= factor * self.multipliers[*row as usize];
                self.met_by[*row as usize] = column;
                let stays = value.abs() > TINY || self.multipliers[*row as usize] == 0.0;
                self.counts[*row as usize] -= usize::from(!stays);
                stays
            });
            for &(row, value) in multipliers {
                if std::mem::replace(&mut self.met_by[row as usize], u32::MAX) != column {
                    entries.push((row, -factor * value));
                    self.patterns[row as usize].push(column);
                    self.counts[row as usize] += 1;
                }
            }
            entries.iter().for_each(|entry| self.met_by[entry.0 as usize] = u32::MAX);
        }
        for &(row, _) in multipliers {
            self.multipliers[row as usize] = 0.0;
            self.counts[row as usize] -= 1;
            self.file(row);
        }
    }
}
