//! The dual simplex method on a dense tableau, for programs of some hundreds of columns.
//!
//! There a pivot is a few hundred vector instructions, a new row is a sum of old ones, and nothing is
//! ever factored. The entries are small fractions, so single precision holds them. The costs need double.
//!
//! Each variable lies between 0 and a bound, and is zero unless it is basic: a column x that rests at 1
//! is replaced by 1 − x.

mod steps;

use std::array::from_fn;

const LANES: usize = 8;
type Block = [f32; LANES];

/// A row with more room than this is dropped.
const MIN_ROOM: f64 = 0.1;
const FEASIBILITY: f64 = 2e-5;

#[derive(Clone, Copy)]
enum Place {
    /// It is basic in this line of the tableau.
    Line(u32),
    Slot(u32),
    /// The logical of a row that has been dropped.
    Gone,
}

#[derive(Clone, Copy)]
struct Variable {
    place: Place,
    is_flipped: bool,
    bound: f32,
}

/// A basic variable: `value`, less each entry of the line times its slot's variable.
#[derive(Clone, Copy)]
struct Line {
    variable: u32,
    bound: f32,
    value: f64,
    /// The squared norm of the entries, or zero if it is not known.
    weight: f32,
}

#[derive(Clone)]
pub(crate) struct Tableau {
    /// The columns come first, then a logical for each row that there has been.
    variables: Vec<Variable>,
    columns: usize,
    lines: Vec<Line>,
    /// So many blocks for each line.
    width: usize,
    entries: Vec<Block>,
    /// For each slot: its variable, its reduced cost, and infinity if it may not enter.
    slots: Vec<u32>,
    reduced: Vec<[f64; LANES]>,
    barriers: Vec<Block>,
    objective: f64,
    /// The blocks of the pivot's line that are not zero.
    pivot_line: Vec<(usize, Block)>,
    touched: Vec<(u32, f32)>,
}

impl Tableau {
    /// Columns between 0 and 1, with no rows yet. No cost is negative, and a usual one is 1.
    pub fn new(costs: impl ExactSizeIterator<Item = f64>, expected_rows: usize) -> Self {
        let (columns, width) = (costs.len(), costs.len().div_ceil(LANES));
        let mut reduced = vec![[0.0; LANES]; width];
        reduced.as_flattened_mut().iter_mut().zip(costs).for_each(|(slot, cost)| *slot = cost);
        let mut variables = Vec::with_capacity(columns + 2 * expected_rows);
        variables.extend((0..columns as u32).map(|slot| Variable {
            place: Place::Slot(slot),
            is_flipped: false,
            bound: 1.0,
        }));
        Self {
            variables,
            columns,
            lines: Vec::with_capacity(expected_rows),
            width,
            entries: Vec::with_capacity(expected_rows * width),
            slots: (0..columns as u32).collect(),
            reduced,
            barriers: vec![[0.0; LANES]; width],
            objective: 0.0,
            pivot_line: vec![(0, [0.0; LANES]); width],
            touched: Vec::with_capacity(expected_rows),
        }
    }

    /// Appends `Σ entries ≤ right_side`, or the first time that as an equation. Says whether the solution breaks it.
    pub fn add_row(&mut self, entries: &[(u32, f64)], right_side: f64) -> bool {
        add_row(
            self,
            entries,
            right_side,
            if self.variables.len() == self.columns { 0.0 } else { f32::INFINITY },
        );
        self.lines[self.lines.len() - 1].value < -FEASIBILITY
    }

    /// Drops the rows that have room to spare.
    pub fn drop_loose_rows(&mut self) {
        for line in (0..self.lines.len()).rev() {
            let Line { variable, value, .. } = self.lines[line];
            if variable as usize > self.columns && value > MIN_ROOM {
                let last = self.lines.len() - 1;
                self.variables[self.lines[last].variable as usize].place = Place::Line(line as u32);
                self.variables[variable as usize].place = Place::Gone;
                self.lines.swap_remove(line);
                self.entries.copy_within(last * self.width.., line * self.width);
                self.entries.truncate(last * self.width);
            }
        }
    }

    /// Fixes a basic column at 0 or 1.
    pub fn fix(&mut self, column: usize, is_one: bool) {
        let Variable { place: Place::Line(line), is_flipped, .. } = self.variables[column] else {
            unreachable!("a fractional column is basic")
        };
        if is_flipped != is_one {
            self.flip(line as usize);
        }
        (self.variables[column].bound, self.lines[line as usize].bound) = (0.0, 0.0);
    }

    pub fn objective(&self) -> f64 {
        self.objective
    }

    pub fn write_values(&self, values: &mut Vec<f64>) {
        values.clear();
        values.extend(
            self.variables[..self.columns].iter().map(|column| f64::from(u8::from(column.is_flipped))),
        );
        for line in &self.lines {
            values
                .get_mut(line.variable as usize)
                .into_iter()
                .for_each(|value| *value = (*value - line.value).abs());
        }
    }

    /// The rows that have a price, by their number among all that were added.
    pub fn prices(&self) -> impl Iterator<Item = (usize, f64)> {
        let slots = self.slots.iter().zip(self.reduced.as_flattened());
        slots.filter_map(|(&variable, &price)| Some(((variable as usize).checked_sub(self.columns)?, price)))
    }

    /// Corrects the values, given the room that they truly leave in each row.
    pub fn refine_values(&mut self, true_room: impl Fn(usize) -> f64) {
        let room = |variable: u32| (variable as usize).checked_sub(self.columns).map(&true_room);
        let errors: Vec<_> = self
            .slots
            .iter()
            .enumerate()
            .filter_map(|(slot, &variable)| Some((slot, room(variable)?)))
            .collect();
        for (line, entries) in self.lines.iter_mut().zip(self.entries.chunks_exact(self.width)) {
            let shifts = errors.iter().map(|&(slot, error)| error * f64::from(entries.as_flattened()[slot]));
            line.value = room(line.variable).unwrap_or(line.value) + shifts.sum::<f64>();
        }
    }

    /// Corrects the prices, given the reduced cost that they truly leave on each column.
    pub fn refine_prices(&mut self, true_reduced: impl Fn(usize) -> f64) {
        let turned = |variable: u32| {
            let sign = if self.variables[variable as usize].is_flipped { -1.0 } else { 1.0 };
            ((variable as usize) < self.columns).then(|| sign * true_reduced(variable as usize))
        };
        let reduced = self.reduced.as_flattened_mut();
        reduced
            .iter_mut()
            .zip(&self.slots)
            .for_each(|(cost, &variable)| *cost = turned(variable).unwrap_or(*cost));
        for (line, entries) in self.lines.iter().zip(self.entries.chunks_exact(self.width)) {
            if let Some(error) = turned(line.variable) {
                reduced
                    .iter_mut()
                    .zip(entries.as_flattened())
                    .for_each(|(cost, &a)| *cost -= error * f64::from(a));
            }
        }
    }

    /// Replaces the basic variable z by its bound less z.
    #[inline(always)]
    fn flip(&mut self, line: usize) {
        self.entries[line * self.width..][..self.width]
            .iter_mut()
            .for_each(|block| *block = block.map(|entry| -entry));
        let line = &mut self.lines[line];
        line.value = f64::from(line.bound) - line.value;
        self.variables[line.variable as usize].is_flipped ^= true;
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn add_row(tableau: &mut Tableau, entries: &[(u32, f64)], mut value: f64, bound: f32) {
    let (count, width) = (tableau.lines.len(), tableau.width);
    tableau.entries.resize((count + 1) * width, [0.0; LANES]);
    let (old, new) = tableau.entries.split_at_mut(count * width);
    for &(column, times) in entries {
        let Variable { place, is_flipped, .. } = tableau.variables[column as usize];
        value -= if is_flipped { times } else { 0.0 };
        let times = if is_flipped { -times } else { times };
        match place {
            Place::Line(line) => {
                value -= times * tableau.lines[line as usize].value;
                for (new, old) in new.iter_mut().zip(&old[line as usize * width..]) {
                    *new = from_fn(|lane| new[lane] - times as f32 * old[lane]);
                }
            }
            Place::Slot(slot) => new.as_flattened_mut()[slot as usize] += times as f32,
            Place::Gone => {}
        }
    }
    tableau.lines.push(Line { variable: tableau.variables.len() as u32, bound, value, weight: 0.0 });
    tableau.variables.push(Variable { place: Place::Line(count as u32), is_flipped: false, bound });
}
