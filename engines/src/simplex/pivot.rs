//! The steps of the dual simplex method.

use hanan_model::Deadline;

use super::program::{Candidate, FEASIBILITY, Scratch, Simplex, Variable};
use super::vector::TINY;

const MIN_PIVOT: f64 = 1e-7;
/// After this many groups of flips, the ratio test sorts what is left.
const UNSORTED_PASSES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Pivoted {
    Done,
    /// Nothing can enter. The prices have been moved past the cutoff.
    Infeasible,
    /// The factors have drifted, and nothing was changed.
    Unstable,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Optimal,
    /// The objective has passed the cutoff, or the rows are infeasible.
    CutOff,
    /// Out of pivots or of time.
    Unfinished,
}

impl Simplex {
    /// Solves from the last basis. The prices are of use however it stops.
    pub fn solve(&mut self, cutoff: f64, max_pivots: usize, deadline: &Deadline) -> Stop {
        debug_assert!(!self.has_new_rows());
        self.recompute();
        self.iterate(cutoff, max_pivots, deadline)
    }

    /// The objective after a few pivots with one column fixed, or infinity if that passes the cutoff.
    /// The column must be basic in a solved program, which is left as it was.
    pub fn probe(&mut self, column: usize, value: f64, cutoff: f64, max_pivots: usize) -> f64 {
        let (saved, updates, detours) = (self.state.clone(), self.factor.updates(), self.factor.detours());
        self.set_bounds(column, [value; 2]);
        let step = self.state.basis.iter().position(|&basic| basic as usize == column);
        step.into_iter().for_each(|step| self.state.rate(step));
        for _ in 0..max_pivots {
            let Some(step) = self.state.most_urgent().filter(|_| self.state.objective <= cutoff) else {
                break;
            };
            match self.pivot(step, cutoff) {
                Pivoted::Done => {}
                Pivoted::Infeasible => self.state.objective = f64::INFINITY,
                Pivoted::Unstable => break,
            }
        }
        self.factor.keep_updates(updates, detours);
        let objective = std::mem::replace(&mut self.state, saved).objective;
        if objective > cutoff { f64::INFINITY } else { objective }
    }

    fn iterate(&mut self, cutoff: f64, max_pivots: usize, deadline: &Deadline) -> Stop {
        for count in 1..=max_pivots {
            let Some(step) = self.state.most_urgent() else { return Stop::Optimal };
            let pivoted = self.pivot(step, cutoff);
            if self.state.objective > cutoff {
                self.state.objective = self.objective();
            }
            if pivoted == Pivoted::Infeasible || self.state.objective > cutoff {
                return Stop::CutOff;
            }
            if pivoted == Pivoted::Unstable || self.factor.is_stale() {
                self.refactor();
                self.recompute();
            }
            if count % 32 == 0 && deadline.has_passed() {
                break;
            }
        }
        Stop::Unfinished
    }

    fn pivot(&mut self, step: usize, cutoff: f64) -> Pivoted {
        let mut scratch = std::mem::take(&mut self.scratch);
        let pivoted = self.pivot_with(step, cutoff, &mut scratch);
        self.work += 250 + 2 * (scratch.inverse_row.len() + scratch.column.len()) + scratch.tableau_row.len();
        self.scratch = scratch;
        pivoted
    }

    fn pivot_with(&mut self, step: usize, cutoff: f64, scratch: &mut Scratch) -> Pivoted {
        let leaving = self.state.basis[step] as usize;
        let Variable { bounds, value, .. } = self.state.variables[leaving];
        let is_high = value > bounds[1];
        let excess = value - bounds[usize::from(is_high)];
        let weight = self.find_tableau_row(step, excess.signum(), scratch);
        let entering = match self.ratio_test(excess.abs(), scratch) {
            Ok(entering) => entering,
            Err(_) if self.factor.updates() > 0 => return Pivoted::Unstable,
            Err(slope) => {
                let last_flip = scratch.flips.iter().map(|flip| flip.ratio).fold(0.0, f64::max);
                let rise = (cutoff - self.objective()).max(0.0) + 1.0;
                self.move_prices(excess.signum() * (last_flip + rise / slope), scratch);
                return Pivoted::Infeasible;
            }
        };
        let index = entering.variable as usize;
        self.add_column(index, 1.0, &mut scratch.by_step);
        self.factor.solve(&mut scratch.by_step);
        let pivot = scratch.by_step.get(step as u32);
        scratch.by_step.drain_into(&mut scratch.column);
        let expected = entering.rate * excess.signum() * self.state.freedom[index];
        if (pivot - expected).abs() > 1e-7 * pivot.abs() && (self.factor.updates() > 0 || pivot.abs() < TINY)
        {
            return Pivoted::Unstable;
        }
        let flipped: f64 =
            scratch.flips.iter().map(|flip| self.fall(flip) * (entering.ratio - flip.ratio)).sum();
        self.state.objective += excess.abs() * entering.ratio - flipped;
        self.move_prices(excess.signum() * entering.ratio.max(0.0), scratch);
        self.flip(scratch);

        let state = &mut self.state;
        let shift = (state.variables[leaving].value - bounds[usize::from(is_high)]) / pivot;
        scratch.by_step.add_all(&scratch.inverse_row, 1.0);
        self.factor.solve(&mut scratch.by_step);
        for &(other, value) in &scratch.column {
            let (variable, ratio) =
                (&mut state.variables[state.basis[other as usize] as usize], value / pivot);
            variable.value -= shift * value;
            variable.weight += ratio * (ratio * weight - 2.0 * scratch.by_step.get(other));
            variable.weight = variable.weight.max(1e-4).max(0.1 * ratio * ratio);
            state.rate(other as usize);
        }
        scratch.by_step.drain(|_, _| ());
        state.variables[leaving].is_basic = false;
        state.rest(leaving, is_high);
        let variable = &mut state.variables[index];
        (variable.is_basic, variable.weight) = (true, weight / (pivot * pivot));
        variable.value += shift;
        (state.basis[step], state.freedom[index], state.reduced[index]) = (entering.variable, 0.0, 0.0);
        state.rate(step);
        self.factor.update(step as u32, &scratch.column, pivot);
        Pivoted::Done
    }

    /// Also lists the candidates to enter, and gives the leaving variable's true weight.
    fn find_tableau_row(&mut self, step: usize, sign: f64, scratch: &mut Scratch) -> f64 {
        let Scratch { inverse_row, tableau_row, by_step, by_variable, candidates, .. } = scratch;
        by_step.add(step as u32, 1.0);
        self.factor.solve_transposed(by_step);
        by_step.drain_into(inverse_row);
        for &(step, times) in inverse_row.iter() {
            by_variable.add_all(&self.sums[self.factor.row_of_step[step as usize] as usize], times);
        }
        by_variable.drain_into(tableau_row);
        candidates.clear();
        for &(variable, value) in tableau_row.iter() {
            let freedom = self.state.freedom[variable as usize];
            let rate = sign * freedom * value;
            if rate > MIN_PIVOT {
                candidates.push(Candidate {
                    variable,
                    rate,
                    ratio: freedom * self.state.reduced[variable as usize] / rate,
                });
            }
        }
        inverse_row.iter().map(|entry| entry.1 * entry.1).sum()
    }

    /// What flipping the candidate takes off the objective's slope.
    fn fall(&self, candidate: &Candidate) -> f64 {
        let bounds = self.state.variables[candidate.variable as usize].bounds;
        candidate.rate * (bounds[1] - bounds[0])
    }

    /// Passes candidates, to be flipped, while the objective still rises with this slope. Of those that
    /// tie within the tolerance, the largest pivot enters. If all are passed, gives the slope that is left.
    fn ratio_test(&self, mut slope: f64, scratch: &mut Scratch) -> Result<Candidate, f64> {
        let Scratch { candidates, flips, .. } = scratch;
        let fall = |candidate: &Candidate| self.fall(candidate);
        flips.clear();
        for pass in 1.. {
            if pass == UNSORTED_PASSES {
                candidates.sort_unstable_by(|a, b| b.ratio.total_cmp(&a.ratio));
                while let Some(next) = candidates.pop_if(|next| slope - fall(next) > FEASIBILITY) {
                    slope -= fall(&next);
                    flips.push(next);
                }
            }
            let reach =
                candidates.iter().map(|c| c.ratio + self.tolerance / c.rate).fold(f64::INFINITY, f64::min);
            let passed = flips.len();
            flips.extend(candidates.extract_if(.., |candidate| candidate.ratio <= reach));
            let Some(&best) = flips[passed..].iter().max_by(|a, b| a.rate.total_cmp(&b.rate)) else { break };
            slope -= flips[passed..].iter().map(fall).sum::<f64>();
            if slope <= FEASIBILITY {
                flips.truncate(passed);
                return Ok(best);
            }
        }
        Err(slope)
    }

    fn move_prices(&mut self, length: f64, scratch: &Scratch) {
        for &(variable, value) in &scratch.tableau_row {
            self.state.reduced[variable as usize] -= length * value;
        }
    }

    fn flip(&mut self, scratch: &mut Scratch) {
        if scratch.flips.is_empty() {
            return;
        }
        for flip in &scratch.flips {
            let index = flip.variable as usize;
            let before = self.state.variables[index].value;
            self.state.rest(index, self.state.freedom[index] > 0.0);
            self.add_column(index, before - self.state.variables[index].value, &mut scratch.by_step);
        }
        let state = &mut self.state;
        self.factor.solve(&mut scratch.by_step);
        scratch.by_step.drain(|step, change| {
            state.variables[state.basis[step as usize] as usize].value += change;
            state.rate(step as usize);
        });
    }
}
