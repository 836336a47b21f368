//! Sets of short rows whose sum is odd on the right, and even on the left at nearly all fractional edges (Koster, Zymolka
//! and Kutschka, Algorithmica 55, 2009). Half of such a sum, rounded down, is a short row that the solution breaks.
//!
//! Gaussian elimination modulo 2 finds them. It starts with the edges that are most in doubt, since those cost most if
//! they are left odd.

use rustc_hash::FxHashSet;

use super::support::NOTHING;
use crate::simplex::Simplex;

/// A longer row would make the new ones long too, and the program slow.
const MAX_ENTRIES: usize = 400;
/// A sum's slack and the doubts of its odd edges may come to this. At 1 the solution would not break its row.
const MAX_LOSS: f64 = 0.8;
/// For each fractional edge. An array has thousands, and the program has room for a few dozen.
const SETS_PER_EDGE: usize = 2;

/// A sum of rows, modulo 2. An edge that is nearer to 1 counts as 1 less its value.
#[derive(Default)]
struct Sum {
    rows: Vec<u32>,
    /// The ranks of the fractional edges whose coefficients are odd. Both lists are sorted.
    odd_edges: Vec<u32>,
    is_odd: bool,
    slack: f64,
    was_pivot: bool,
}

/// The sets that promise most, each sorted.
pub(super) fn odd_sums(simplex: &Simplex, solution: &[f64]) -> Vec<Vec<u32>> {
    let doubt = |edge: usize| solution[edge].min(1.0 - solution[edge]);
    let mut fractional = Vec::from_iter((0..solution.len()).filter(|&edge| doubt(edge) > NOTHING));
    fractional.sort_by(|&a, &b| doubt(b).total_cmp(&doubt(a)));
    let mut sums = short_rows(simplex, solution, &fractional);
    // For each rank, the sums that have had it odd.
    let mut holders = vec![Vec::new(); fractional.len()];
    for (index, sum) in sums.iter().enumerate() {
        sum.odd_edges.iter().for_each(|&rank| holders[rank as usize].push(index));
    }
    let entries = |sum: &Sum| sum.rows.iter().map(|&row| simplex.row(row as usize).0.len()).sum::<usize>();
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    let mut offer = |sum: &Sum| {
        let doubts = sum.odd_edges.iter().map(|&rank| doubt(fractional[rank as usize]));
        let loss = sum.slack + doubts.sum::<f64>();
        if sum.is_odd && loss < MAX_LOSS && seen.insert(sum.rows.clone()) {
            found.push(((1.0 - loss).powi(2) / entries(sum) as f64, sum.rows.clone()));
        }
    };
    sums.iter().for_each(&mut offer);
    for rank in 0..fractional.len() as u32 {
        let mut having = std::mem::take(&mut holders[rank as usize]);
        having.sort_unstable();
        having.dedup();
        having.retain(|&index| sums[index].odd_edges.binary_search(&rank).is_ok());
        let tight = having.iter().filter(|&&index| !sums[index].was_pivot && sums[index].slack < NOTHING);
        let Some(&shortest) = tight.min_by_key(|&&index| entries(&sums[index])) else { continue };
        let pivot = std::mem::take(&mut sums[shortest]);
        for &index in having.iter().filter(|&&index| index != shortest) {
            let sum = &mut sums[index];
            pivot.odd_edges.iter().for_each(|&rank| holders[rank as usize].push(index));
            toggle(&mut sum.odd_edges, &pivot.odd_edges);
            toggle(&mut sum.rows, &pivot.rows);
            sum.is_odd ^= pivot.is_odd;
            offer(sum);
        }
        sums[shortest] = Sum { was_pivot: true, ..pivot };
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(SETS_PER_EDGE * fractional.len()).map(|(_, rows)| rows).collect()
}

fn short_rows(simplex: &Simplex, solution: &[f64], fractional: &[usize]) -> Vec<Sum> {
    let mut ranks = vec![None; solution.len()];
    (0..).zip(fractional).for_each(|(rank, &edge)| ranks[edge] = Some(rank));
    let is_odd = |number: f64| number as i64 % 2 != 0;
    let mut sums = Vec::new();
    for (row, (entries, right_side)) in simplex.rows().enumerate() {
        let slack = simplex.slack(row);
        if slack < MAX_LOSS && entries.len() <= MAX_ENTRIES {
            let mut sum = Sum { is_odd: is_odd(right_side), slack, ..Sum::default() };
            for &(edge, _) in
                entries.iter().filter(|&&(edge, times)| solution[edge as usize] > NOTHING && is_odd(times))
            {
                sum.is_odd ^= solution[edge as usize] > 0.5;
                sum.odd_edges.extend(ranks[edge as usize]);
            }
            if !sum.odd_edges.is_empty() {
                sum.odd_edges.sort_unstable();
                sums.push(Sum { rows: vec![row as u32], ..sum });
            }
        }
    }
    sums
}

/// Of a sorted list, takes out the items that it has, and puts in the others.
fn toggle(list: &mut Vec<u32>, items: &[u32]) {
    for item in items {
        match list.binary_search(item) {
            Ok(index) => _ = list.remove(index),
            Err(index) => list.insert(index, *item),
        }
    }
}
