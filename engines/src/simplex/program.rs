//! A linear program, and its basis.

use super::elimination::Elimination;
use super::factor::Factor;
use super::vector::{Entry, Vector};
use crate::lists::Lists;

/// How far a variable may be outside its bounds.
pub(super) const FEASIBILITY: f64 = 1e-7;

/// The steps that share a peak.
const RUN: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) bounds: [f64; 2],
    pub(super) value: f64,
    /// While it is basic, the squared norm of its row of the basis's inverse.
    pub(super) weight: f64,
    pub(super) is_basic: bool,
}

/// All that pivots change, but the factors. The columns come first among the variables, then a logical for each row.
#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) variables: Vec<Variable>,
    pub(super) reduced: Vec<f64>,
    /// The way each variable can move: 1 up, -1 down, and 0 if it is basic or fixed.
    pub(super) freedom: Vec<f64>,
    /// For each step of the factors, the basic variable, and how much it asks to leave.
    pub(super) basis: Vec<u32>,
    pub(super) urgency: Vec<f64>,
    /// The greatest urgency in each run of steps, or more.
    pub(super) peaks: Vec<f64>,
    /// Summed pivot by pivot, so it drifts.
    pub(super) objective: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    pub(super) rows: Lists<Entry>,
    pub(super) right_sides: Vec<f64>,
    /// The rows that the method works on, each with its logicals last, and the same by variable. `sums` is empty if rows
    /// have come or gone since they were made.
    pub(super) sums: Lists<Entry>,
    pub(super) sum_sides: Vec<f64>,
    pub(super) columns: Lists<Entry>,
    pub(super) column_count: usize,
    /// How far a reduced cost may have the wrong sign.
    pub(super) tolerance: f64,
    pub(super) state: State,
    pub(super) factor: Factor,
    pub(super) elimination: Elimination,
    pub(super) scratch: Scratch,
    /// The numbers that its pivots have touched, and a fixed part for each.
    pub work: usize,
}

/// A variable whose reduced cost falls towards zero, at this rate, as the prices move.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) variable: u32,
    pub(super) rate: f64,
    pub(super) ratio: f64,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    /// The leaving variable's row of the basis's inverse, and of the tableau.
    pub(super) inverse_row: Vec<Entry>,
    pub(super) tableau_row: Vec<Entry>,
    pub(super) column: Vec<Entry>,
    /// These are zero between uses.
    pub(super) by_step: Vector,
    pub(super) by_variable: Vector,
    pub(super) candidates: Vec<Candidate>,
    pub(super) flips: Vec<Candidate>,
}

impl Simplex {
    /// Columns between 0 and 1, with no costs and no rows yet.
    pub fn new(column_count: usize) -> Self {
        let column = Variable { cost: 0.0, bounds: [0.0, 1.0], value: 0.0, weight: 1.0, is_basic: false };
        let state = State { variables: vec![column; column_count], ..State::default() };
        Self { column_count, state, ..Self::default() }
    }

    pub fn set_costs(&mut self, costs: impl Iterator<Item = f64>, tolerance: f64) {
        self.state.variables.iter_mut().zip(costs).for_each(|(variable, cost)| variable.cost = cost);
        self.tolerance = tolerance;
    }

    pub fn set_bounds(&mut self, column: usize, bounds: [f64; 2]) {
        self.state.variables[column].bounds = bounds;
    }

    /// Appends `right_side − range ≤ Σ entries ≤ right_side`.
    pub fn add_row(&mut self, entries: impl Iterator<Item = Entry>, right_side: f64, range: f64) {
        self.rows.push(entries);
        self.right_sides.push(right_side);
        let logical = Variable { cost: 0.0, bounds: [0.0, range], value: 0.0, weight: 1.0, is_basic: true };
        self.state.variables.push(logical);
        self.sums.clear();
    }

    /// Keeps the marked rows. The others must be loose.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        debug_assert!((0..keep.len()).all(|row| keep[row] || self.is_loose(row)));
        self.rows.retain(|row| keep[row]);
        let mut marks = keep.iter();
        self.right_sides.retain(|_| marks.next() == Some(&true));
        let mut marks = std::iter::repeat_n(&true, self.column_count).chain(keep);
        self.state.variables.retain(|_| marks.next() == Some(&true));
        self.sums.clear();
    }

    /// Whether the row's logical is basic, so that the row has no price.
    pub fn is_loose(&self, row: usize) -> bool {
        self.state.variables[self.column_count + row].is_basic
    }

    pub fn slack(&self, row: usize) -> f64 {
        self.state.variables[self.column_count + row].value
    }

    /// Each row's entries and its right side.
    pub fn rows(&self) -> impl Iterator<Item = (&[Entry], f64)> {
        self.rows.iter().zip(self.right_sides.iter().copied())
    }

    pub fn row(&self, row: usize) -> (&[Entry], f64) {
        (&self.rows[row], self.right_sides[row])
    }

    /// The multiple of each row that, added to the costs, gives the reduced costs.
    pub fn prices(&self) -> &[f64] {
        &self.state.reduced[self.column_count..]
    }

    pub fn reduced_costs(&self) -> &[f64] {
        &self.state.reduced[..self.column_count]
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.state.variables[..self.column_count].iter().map(|variable| variable.value)
    }

    pub fn objective(&self) -> f64 {
        self.state.variables[..self.column_count].iter().map(|variable| variable.cost * variable.value).sum()
    }

    pub fn entries(&self) -> usize {
        self.rows.items().len()
    }

    pub(super) fn refactor(&mut self) {
        let (State { variables, basis, .. }, factor) = (&mut self.state, &mut self.factor);
        let (logicals, columns) = (self.column_count..variables.len(), &self.columns);
        let is_unit = |index: usize| logicals.contains(&index) && columns[index].len() == 1;
        let has_logical =
            Vec::from_iter(logicals.clone().map(|index| variables[index].is_basic && is_unit(index)));
        let basic = Vec::from_iter(
            (0..variables.len()).filter(|&index| variables[index].is_basic && !is_unit(index)),
        );
        let order;
        (*factor, order) =
            self.elimination.run(&has_logical, &Vec::from_iter(basic.iter().map(|&index| &columns[index])));
        // Only a logical with a single entry can stand in for a dependent column.
        if order
            .iter()
            .zip(&factor.row_of_step)
            .any(|(column, &row)| column.is_none() && !is_unit(logicals.start + row as usize))
        {
            return self.part_rows();
        }
        basic.iter().for_each(|&column| variables[column].is_basic = false);
        basis.clear();
        for (column, &row) in order.into_iter().zip(&factor.row_of_step) {
            let variable = column.map_or(self.column_count + row as usize, |index| basic[index as usize]);
            variables[variable].is_basic = true;
            basis.push(variable as u32);
        }
    }

    /// Makes the reduced costs afresh, puts each other variable at the bound that they ask for, and
    /// solves for the basic ones.
    pub(super) fn recompute(&mut self) {
        let state = &mut self.state;
        self.scratch.by_variable.reset(state.variables.len());
        let mut vector = std::mem::take(&mut self.scratch.by_step);
        vector.reset(state.basis.len());
        (0..)
            .zip(&state.basis)
            .for_each(|(step, &basic)| vector.set(step, -state.variables[basic as usize].cost));
        self.factor.solve_transposed(&mut vector);
        state.reduced.clear();
        state.reduced.extend(state.variables.iter().map(|variable| variable.cost));
        for (row, &step) in self.factor.step_of_row.iter().enumerate() {
            let price = vector.get(step);
            vector.set(step, self.sum_sides[row]);
            if price.abs() > 1e-15 {
                self.sums[row]
                    .iter()
                    .for_each(|&(column, value)| state.reduced[column as usize] += price * value);
            }
        }
        state.freedom.resize(state.variables.len(), 0.0);
        for index in 0..state.variables.len() {
            let (Variable { bounds, value, is_basic, .. }, reduced) =
                (self.state.variables[index], self.state.reduced[index]);
            if is_basic {
                (self.state.reduced[index], self.state.freedom[index]) = (0.0, 0.0);
                continue;
            }
            let is_high =
                if reduced.abs() > 10.0 * self.tolerance { reduced < 0.0 } else { value > bounds[0] };
            self.state.rest(index, is_high);
            self.add_column(index, -self.state.variables[index].value, &mut vector);
        }
        let state = &mut self.state;
        self.factor.solve(&mut vector);
        state.urgency.resize(state.basis.len(), 0.0);
        state.peaks = vec![0.0; state.basis.len().div_ceil(RUN)];
        vector.drain(|step, value| {
            state.variables[state.basis[step as usize] as usize].value = value;
            state.rate(step as usize);
        });
        self.scratch.by_step = vector;
        self.state.objective = self.objective();
    }

    /// Adds a multiple of a variable's column to a vector that is indexed by step.
    pub(super) fn add_column(&self, variable: usize, times: f64, vector: &mut Vector) {
        let steps = &self.factor.step_of_row;
        if times != 0.0 {
            self.columns[variable]
                .iter()
                .for_each(|&(row, value)| vector.add(steps[row as usize], times * value));
        }
    }
}

impl State {
    /// Puts a variable that is not basic at one of its bounds.
    pub(super) fn rest(&mut self, index: usize, is_high: bool) {
        let variable = &mut self.variables[index];
        variable.value = variable.bounds[usize::from(is_high)];
        let is_fixed = variable.bounds[0] == variable.bounds[1];
        self.freedom[index] = if is_fixed {
            0.0
        } else if is_high {
            -1.0
        } else {
            1.0
        };
    }

    #[inline]
    pub(super) fn rate(&mut self, step: usize) {
        let Variable { bounds, value, weight, .. } = self.variables[self.basis[step] as usize];
        let excess = (bounds[0] - value).max(value - bounds[1]);
        self.urgency[step] = if excess > FEASIBILITY { excess * excess / weight } else { 0.0 };
        self.peaks[step / RUN] = self.peaks[step / RUN].max(self.urgency[step]);
    }

    pub(super) fn most_urgent(&mut self) -> Option<usize> {
        let greatest = |values: &[f64]| {
            (0..)
                .zip(values)
                .fold((0, 0.0), |best, (index, &value)| if value > best.1 { (index, value) } else { best })
        };
        loop {
            let (run, peak) = Some(greatest(&self.peaks)).filter(|best: &(usize, f64)| best.1 > 0.0)?;
            let (offset, most) = greatest(&self.urgency[run * RUN..self.urgency.len().min((run + 1) * RUN)]);
            self.peaks[run] = most;
            // Nearly the greatest will do.
            if most >= 0.9 * peak {
                return Some(run * RUN + offset);
            }
        }
    }
}
