//! Rows that come of rounding a sum of others down (Gomory, Bull. AMS 64, 1958; Chvátal, Discrete Math. 4, 1973).
//!
//! The subtours let a solution take halves of the trees around an odd ring, and on a regular array it always can.
//! A fractional edge's row of the basis's inverse names the rows that make that ring. It only guides: the
//! sum is made in integers, so the new row holds for every spanning tree whatever the weights are.

use hanan_model::Deadline;
use rustc_hash::FxHashSet;

use crate::simplex::{Entry, Simplex};

/// An edge this near to 0 or 1 gives no row.
const MIN_DOUBT: f64 = 0.02;
const MIN_EXCESS: f64 = 0.1;
const MAX_DIVISOR: i64 = 60;
/// Larger coefficients make the floats drift.
const MAX_COEFFICIENT: i64 = 200;

/// `Σ entries ≤ right_side` for every spanning tree. The numbers are whole.
#[derive(Clone)]
pub(super) struct Cut {
    pub entries: Vec<Entry>,
    pub right_side: f64,
}

/// Rows that the solution breaks, deepest first.
pub(super) fn broken(simplex: &mut Simplex, solution: &[f64], deadline: &Deadline) -> Vec<Cut> {
    let mut adder =
        Adder { sums: vec![0; solution.len()], is_met: vec![false; solution.len()], met: Vec::new() };
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    let fractional = (0..solution.len()).filter(|&edge| solution[edge].min(1.0 - solution[edge]) > MIN_DOUBT);
    for edge in fractional.take_while(|_| !deadline.has_passed()) {
        let Some((divisor, weights)) = whole_weights(&simplex.inverse_row(edge), solution[edge]) else {
            continue;
        };
        if seen.insert((divisor, weights.clone()))
            && let Some(cut) = adder.round(simplex, solution, divisor, &weights)
        {
            let excess =
                cut.entries.iter().map(|&(edge, times)| times * solution[edge as usize]).sum::<f64>()
                    - cut.right_side;
            let norm = cut.entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
            found.extend((excess > MIN_EXCESS).then_some((excess / norm, cut)));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, cut)| cut).collect()
}

/// A divisor, and weights under it whose sum of the rows has the greatest remainder. `None` if the multiples have no small
/// common denominator.
fn whole_weights(multiples: &[(usize, f64)], value: f64) -> Option<(i64, Vec<(usize, i64)>)> {
    let is_whole = |number: f64| (number - number.round()).abs() < 1e-6;
    let mut divisor = 1;
    for multiple in multiples.iter().map(|entry| entry.1).chain([value]) {
        divisor *= (1..=MAX_DIVISOR / divisor).find(|&more| is_whole(multiple * (divisor * more) as f64))?;
    }
    let remainder = (value * divisor as f64).round() as i64;
    let wholes = multiples.iter().map(|&(row, multiple)| (row, (multiple * divisor as f64).round() as i64));
    let depth = |times: i64| {
        let squares: i64 = wholes.clone().map(|(_, whole)| (times * whole).rem_euclid(divisor).pow(2)).sum();
        ((times * remainder % divisor) as f64).powi(2) / (squares + 1) as f64
    };
    let times = (1..divisor).map(|times| (depth(times), times)).max_by(|a, b| a.0.total_cmp(&b.0))?.1;
    let (common, mut weights) = (num_integer::gcd(times, divisor), Vec::new());
    weights.extend(
        wholes
            .map(|(row, whole)| (row, (times * whole).rem_euclid(divisor) / common))
            .filter(|entry| entry.1 > 0),
    );
    weights.sort_unstable();
    Some((divisor / common, weights))
}

/// Adds rows up. It is all zero between sums.
struct Adder {
    sums: Vec<i64>,
    is_met: Vec<bool>,
    met: Vec<u32>,
}

impl Adder {
    /// An edge that is near 1 is rounded up, by adding its bound of 1. `None` if the numbers grow large.
    fn round(
        &mut self,
        simplex: &Simplex,
        solution: &[f64],
        divisor: i64,
        weights: &[(usize, i64)],
    ) -> Option<Cut> {
        let (mut total, mut entries, mut largest) = (0, Vec::new(), 0);
        for &(row, weight) in weights {
            let (entries, right_side) = simplex.row(row);
            total += weight * right_side as i64;
            for &(edge, times) in entries {
                self.sums[edge as usize] += weight * times as i64;
                self.met.extend((!std::mem::replace(&mut self.is_met[edge as usize], true)).then_some(edge));
            }
        }
        for edge in self.met.drain(..) {
            let mut sum = std::mem::take(&mut self.sums[edge as usize]);
            self.is_met[edge as usize] = false;
            if solution[edge as usize] > 0.5 && sum % divisor != 0 {
                let weight = (-sum).rem_euclid(divisor);
                (sum, total) = (sum + weight, total + weight);
            }
            let times = sum.div_euclid(divisor);
            entries.extend((times != 0).then_some((edge, times as f64)));
            largest = largest.max(times.abs());
        }
        (largest <= MAX_COEFFICIENT).then(|| Cut { entries, right_side: total.div_euclid(divisor) as f64 })
    }
}
