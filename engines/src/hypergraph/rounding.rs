//! Rows that come of rounding a sum of others down (Gomory, Bull. AMS 64, 1958; Chvátal, Discrete Math. 4, 1973).
//!
//! The subtours let a solution take halves of the trees around an odd ring, and on a regular array it always can.
//! `halves` finds most such rings. For the rest, a fractional edge's row of the basis's inverse names the rows to add up.
//! Both only guide: the sum is made in integers, so the new row holds for every spanning tree whatever the weights are.

use hanan_model::Deadline;
use rustc_hash::FxHashSet;

use super::halves;
use crate::simplex::{Entry, Simplex};
use crate::threads::Helpers;

/// An edge this near to 0 or 1 gives no row.
const MIN_DOUBT: f64 = 0.02;
const MIN_EXCESS: f64 = 0.1;
/// The basis gives long rows, and slowly. It is asked where there are fewer halves than this.
const ENOUGH_HALVES: usize = 10;
const EDGES_PER_TASK: usize = 32;
const MAX_DIVISOR: i64 = 60;
/// Larger coefficients make the floats drift.
const MAX_COEFFICIENT: i64 = 200;

/// `Σ entries ≤ right_side` for every spanning tree. The numbers are whole.
#[derive(Clone)]
pub(super) struct Cut {
    pub entries: Vec<Entry>,
    pub right_side: f64,
}

/// How a cut comes of the program's rows.
pub(super) struct Recipe {
    pub divisor: i64,
    pub weights: Vec<(u32, i64)>,
    /// The edges that are rounded up.
    pub raised: Vec<u32>,
}

/// Rows that the solution breaks, deepest first.
pub(super) fn broken(
    simplex: &Simplex,
    solution: &[f64],
    deadline: &Deadline,
    helpers: &Helpers,
) -> Vec<(Cut, Recipe)> {
    let mut adder =
        Adder { sums: vec![0; solution.len()], is_met: vec![false; solution.len()], met: Vec::new() };
    let mut round = |(divisor, weights): Weights| {
        let (cut, raised) = adder.round(simplex, solution, divisor, &weights)?;
        let left_side: f64 = cut.entries.iter().map(|&(edge, times)| times * solution[edge as usize]).sum();
        let norm = cut.entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        (left_side - cut.right_side > MIN_EXCESS)
            .then_some(((left_side - cut.right_side) / norm, (cut, Recipe { divisor, weights, raised })))
    };
    let halves = halves::odd_sums(simplex, solution).into_iter().take_while(|_| !deadline.has_passed());
    let mut found =
        Vec::from_iter(halves.filter_map(|rows| round((2, rows.into_iter().map(|row| (row, 1)).collect()))));
    if found.len() < ENOUGH_HALVES {
        found.extend(of_basis(simplex, solution, deadline, helpers).into_iter().filter_map(round));
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, cut)| cut).collect()
}

/// A divisor, and rows with their weights.
type Weights = (i64, Vec<(u32, i64)>);

/// Those of the fractional edges, each once.
fn of_basis(simplex: &Simplex, solution: &[f64], deadline: &Deadline, helpers: &Helpers) -> Vec<Weights> {
    let is_fit = |value: f64| value.min(1.0 - value) > MIN_DOUBT && denominator([value]).is_some();
    let edges = Vec::from_iter((0..solution.len()).filter(|&edge| is_fit(solution[edge])));
    let shares = helpers.map(edges.chunks(EDGES_PER_TASK), |&mut edges| {
        let lines = edges.iter().take_while(|_| !deadline.has_passed()).zip(simplex.inverse_rows(edges));
        Vec::from_iter(lines.filter_map(|(&edge, multiples)| whole_weights(&multiples, solution[edge])))
    });
    let mut seen = FxHashSet::default();
    shares.flatten().filter(|weights| seen.insert(weights.clone())).collect()
}

/// The least that they have in common, if it is small.
fn denominator(numbers: impl IntoIterator<Item = f64>) -> Option<i64> {
    let is_whole = |number: f64| (number - number.round()).abs() < 1e-6;
    numbers.into_iter().try_fold(1, |divisor, number| {
        (divisor..=MAX_DIVISOR).step_by(divisor as usize).find(|&larger| is_whole(number * larger as f64))
    })
}

/// A divisor, and weights under it whose sum of the rows has the greatest remainder. `None` if the multiples have no small
/// common denominator.
fn whole_weights(multiples: &[Entry], value: f64) -> Option<Weights> {
    let divisor = denominator(multiples.iter().map(|entry| entry.1).chain([value]))?;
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
    Some((divisor / common, weights))
}

/// Adds rows up. It is all zero between sums.
struct Adder {
    sums: Vec<i64>,
    is_met: Vec<bool>,
    met: Vec<u32>,
}

impl Adder {
    /// An edge that is near 1 is rounded up, by adding its bound of 1, and is listed. `None` if the numbers grow large.
    fn round(
        &mut self,
        simplex: &Simplex,
        solution: &[f64],
        divisor: i64,
        weights: &[(u32, i64)],
    ) -> Option<(Cut, Vec<u32>)> {
        let (mut total, mut entries, mut raised, mut largest) = (0, Vec::new(), Vec::new(), 0);
        for &(row, weight) in weights {
            let (entries, right_side) = simplex.row(row as usize);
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
                raised.push(edge);
            }
            let times = sum.div_euclid(divisor);
            entries.extend((times != 0).then_some((edge, times as f64)));
            largest = largest.max(times.abs());
        }
        (largest <= MAX_COEFFICIENT)
            .then(|| (Cut { entries, right_side: total.div_euclid(divisor) as f64 }, raised))
    }
}
