//! The steps of the dual simplex method on the tableau, in loops that vectorise.

use std::array::from_fn;

use super::{FEASIBILITY, LANES, Line, Place, Tableau};
use crate::simplex::pivot::Stop;

/// Less than this is rounding noise.
const NOISE: f32 = 1e-4;
const MIN_PIVOT: f32 = 4e-3;

impl Tableau {
    /// Pivots until no variable is out of its bounds or the objective is past the cutoff, and takes the blocks that
    /// it touches from the work that is left. It is also unfinished if the rows are infeasible.
    pub fn solve(&mut self, cutoff: f64, work_left: &mut usize) -> Stop {
        solve(self, cutoff, work_left)
    }

    /// By steepest edge.
    #[inline(always)]
    fn most_urgent(&mut self) -> Option<usize> {
        let (mut best, mut most) = (None, 0.0);
        for (index, line) in self.lines.iter_mut().enumerate() {
            let excess = (-line.value).max(line.value - f64::from(line.bound));
            if excess > FEASIBILITY {
                if line.weight == 0.0 {
                    let entries = &self.entries[index * self.width..][..self.width];
                    let sums =
                        entries.iter().fold([0.0; LANES], |sums, a| from_fn(|i| sums[i] + a[i] * a[i]));
                    line.weight = 1.0 + sums.iter().sum::<f32>();
                }
                let urgency = (excess * excess) as f32 / line.weight;
                (best, most) = if urgency > most { (Some(index), urgency) } else { (best, most) };
            }
        }
        best
    }

    /// The slot that enters, for a line whose variable is negative, or with `sign` −1 over its bound.
    #[inline(always)]
    fn ratio_test(&self, line: usize, sign: f32) -> Option<usize> {
        let entries = &self.entries[line * self.width..][..self.width];
        let (mut least, mut blocks) = ([f32::INFINITY; LANES], [0; LANES]);
        for (index, ((entries, reduced), barriers)) in
            (0_u32..).zip(entries.iter().zip(&self.reduced).zip(&self.barriers))
        {
            for lane in 0..LANES {
                let rate = -sign * entries[lane];
                // The constant makes the larger pivot win a tie.
                let ratio = (reduced[lane] as f32 + barriers[lane] + 1e-12) / rate;
                let is_better = (rate > MIN_PIVOT) & (ratio < least[lane]);
                least[lane] = if is_better { ratio } else { least[lane] };
                blocks[lane] = if is_better { index } else { blocks[lane] };
            }
        }
        let lane = (1..LANES).fold(0, |best, lane| if least[lane] < least[best] { lane } else { best });
        least[lane].is_finite().then_some(blocks[lane] as usize * LANES + lane)
    }

    /// Gives its work.
    #[inline(always)]
    fn pivot(&mut self, line: usize, slot: usize) -> usize {
        let (block, lane, width) = (slot / LANES, slot % LANES, self.width);
        let entries = &mut self.entries[line * width..][..width];
        let pivot = snapped(std::mem::replace(&mut entries[block][lane], 1.0));
        let mut count = 0;
        for (index, entries) in entries.iter_mut().enumerate() {
            *entries = entries.map(|entry| snapped(entry * (1.0 / pivot)));
            self.pivot_line[count] = (index, *entries);
            count += usize::from(
                (entries.iter().fold(0, |bits, entry| bits | entry.to_bits()) != 0) | (index == block),
            );
        }
        let (pivot_line, value) = (&self.pivot_line[..count], self.lines[line].value / f64::from(pivot));
        let price = std::mem::take(&mut self.reduced[block][lane]);
        for &(index, entries) in pivot_line {
            let reduced = &mut self.reduced[index];
            *reduced = from_fn(|lane| reduced[lane] - price * f64::from(entries[lane]));
        }
        self.objective += price * value;

        self.touched.resize(self.lines.len(), (0, 0.0));
        let mut count = 0;
        for (other, entries) in self.entries.chunks_exact_mut(width).enumerate() {
            self.touched[count] = (other as u32, entries[block][lane]);
            count += usize::from((entries[block][lane].abs() > NOISE) & (other != line));
        }
        // One more in the pivot's own slot takes the old entry out.
        let own = pivot_line.partition_point(|entry| entry.0 < block);
        let blocks = pivot_line.len();
        let pivot_line = &mut self.pivot_line[..blocks];
        pivot_line[own].1[lane] += 1.0;
        for &(other, times) in &self.touched[..count] {
            let (entries, times) = (&mut self.entries[other as usize * width..][..width], snapped(times));
            for (index, block) in &*pivot_line {
                let entries = &mut entries[*index];
                *entries = from_fn(|lane| entries[lane] - times * block[lane]);
            }
            let other = &mut self.lines[other as usize];
            (other.value, other.weight) = (other.value - f64::from(times) * value, 0.0);
        }
        let (leaving, entering) = (self.lines[line], self.slots[slot]);
        let bound = self.variables[entering as usize].bound;
        (self.lines[line], self.slots[slot]) =
            (Line { variable: entering, bound, value, weight: 0.0 }, leaving.variable);
        self.variables[entering as usize].place = Place::Line(line as u32);
        self.variables[leaving.variable as usize].place = Place::Slot(slot as u32);
        self.barriers[block][lane] = if leaving.bound == 0.0 { f32::INFINITY } else { 0.0 };
        count * blocks + 4 * width + self.lines.len()
    }
}

/// Most entries are twelfths. Putting them back there keeps the errors from growing.
#[inline(always)]
fn snapped(entry: f32) -> f32 {
    // Adding this rounds to a whole number.
    const ROUNDER: f32 = (3 << 22) as f32;
    let twelfths = (entry * 12.0 + ROUNDER - ROUNDER) * (1.0 / 12.0);
    if (entry - twelfths).abs() < NOISE { twelfths } else { entry }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn solve(tableau: &mut Tableau, cutoff: f64, work_left: &mut usize) -> Stop {
    while *work_left > 0 {
        if tableau.objective > cutoff {
            return Stop::CutOff;
        }
        let Some(line) = tableau.most_urgent() else { return Stop::Optimal };
        let Line { value, bound, .. } = tableau.lines[line];
        if value > 0.0 && bound > 0.0 {
            tableau.flip(line);
        }
        let Some(slot) = tableau.ratio_test(line, -tableau.lines[line].value.signum() as f32) else { break };
        *work_left = work_left.saturating_sub(tableau.pivot(line, slot));
    }
    Stop::Unfinished
}
