//! An exact lower bound from inexact prices.
//!
//! For rows Ax ≤ b and any prices p ≥ 0, a tree costs at least (c + Aᵀp)ᵀx − pᵀb. The equation's price
//! may have either sign. This holds whatever the prices are, so they are rounded to fixed point, and
//! the sum is made in integers.

use hanan_model::Length;
use num_integer::Integer;

use super::edges::Hypergraph;
use super::subtour::Subtour;
use crate::simplex::Entry;

/// The fixed-point 1.
pub(super) const ONE: i128 = 1 << 30;
/// With prices under this, and fewer than 2^40 coefficients in all, the sums fit in 128 bits.
const MAX_PRICE: f64 = (1_u64 << 52) as f64;

/// A row's price in fixed point. NaN becomes 0.
pub(super) fn multiplier(price: f64, is_equation: bool) -> i128 {
    let scaled = price.clamp(if is_equation { -MAX_PRICE } else { 0.0 }, MAX_PRICE) * ONE as f64;
    // The narrow conversion is one instruction.
    if scaled.abs() < 1e18 { (scaled as i64).into() } else { scaled as i128 }
}

pub(super) struct Bound {
    total: i128,
    reduced: Vec<i128>,
    /// Every tree's cost is a multiple of this.
    step: Length,
}

/// A bound, and the subtours that have a fair price in it.
pub(super) struct Prices {
    pub bound: Bound,
    pub subtours: Vec<(Subtour, i128)>,
}

/// A bound whose rows are still being added.
pub(super) struct Sum(Bound);

impl Sum {
    /// The row has whole coefficients, a whole right side, and its [`multiplier`].
    pub fn add(&mut self, entries: &[Entry], right_side: f64, multiplier: i128) {
        self.0.total -= multiplier * i128::from(right_side as i64);
        for &(edge, times) in entries {
            self.0.reduced[edge as usize] += multiplier * i128::from(times as i64);
        }
    }

    /// For the trees that agree with `fixed`.
    pub fn finish(mut self, fixed: &[Option<bool>]) -> Bound {
        for (&reduced, fixed) in self.0.reduced.iter().zip(fixed) {
            self.0.total += if fixed.unwrap_or(reduced < 0) { reduced } else { 0 };
        }
        self.0
    }
}

impl Bound {
    pub fn sum(costs: &[Length], step: Length) -> Sum {
        Sum(Self { total: 0, reduced: costs.iter().map(|&cost| i128::from(cost) * ONE).collect(), step })
    }

    pub fn lower(&self) -> Length {
        let step = i128::from(self.step);
        Length::try_from(num_integer::div_ceil(self.total.max(0), ONE * step) * step).unwrap_or(Length::MAX)
    }

    /// A bound on the trees that cost less than `upper`, or `upper` if there is none. It is at least [`Self::lower`], up to that.
    ///
    /// Those trees can choose only among the edges that [`Self::verdict`] leaves open, and all make the same number of
    /// links. So their costs differ by what the open edges' whole multiples cost when their links cancel.
    pub fn lower_under(&self, upper: Length, graph: &Hypergraph, fixed: &[Option<bool>]) -> Length {
        let lower = self.lower().min(upper);
        if lower == upper {
            return upper;
        }
        let (mut lattice, mut links, mut cost) = (Lattice::default(), graph.vertices as i128 - 1, 0);
        for (edge, (ends, &price)) in graph.edges.iter().zip(&graph.costs).enumerate() {
            match fixed[edge].or_else(|| self.verdict(edge, upper)) {
                Some(false) => {}
                Some(true) => (links, cost) = (links - (ends.len() as i128 - 1), cost + i128::from(price)),
                None if lattice.add(ends.len() - 1, price).is_fine(self.step) => return lower,
                None => {}
            }
        }
        let least = lattice.least_cost(links, i128::from(lower) - cost).map(|least| least + cost);
        least.map_or(upper, |least| least.min(upper.into()) as Length)
    }

    /// What a tree that costs less than `upper` must do with an edge that was not fixed, if that follows.
    pub fn verdict(&self, edge: usize, upper: Length) -> Option<bool> {
        let reduced = self.reduced[edge];
        (self.total + reduced.abs() > i128::from(upper - self.step) * ONE).then_some(reduced < 0)
    }

    /// In fixed point.
    pub fn total(&self) -> i128 {
        self.total
    }

    /// What leaving an edge that was not fixed, and what taking it, adds to the total.
    pub fn rises(&self, edge: usize) -> [i128; 2] {
        [-self.reduced[edge], self.reduced[edge]].map(|rise| rise.max(0))
    }

    /// What taking the edge adds to the bound, roughly.
    pub fn reduced_cost(&self, edge: usize) -> f64 {
        let reduced = self.reduced[edge];
        (reduced >> 30) as i64 as f64 + f64::from(reduced as u32 & (ONE as u32 - 1)) / ONE as f64
    }
}

/// The sums of whole multiples of some pairs (links, cost). It is spanned by `first` and by (0, `period`).
#[derive(Default)]
struct Lattice {
    first: [i128; 2],
    period: i128,
}

impl Lattice {
    /// Euclid's algorithm on the links.
    fn add(&mut self, links: usize, cost: Length) -> &Self {
        let mut other = [links as i128, cost.into()];
        while other[0] != 0 {
            let times = self.first[0] / other[0];
            (self.first, other) = (other, [0, 1].map(|axis| self.first[axis] - times * other[axis]));
        }
        self.period = self.period.gcd(&other[1]);
        self
    }

    /// Whether it has every multiple of `step`, for any number of links.
    fn is_fine(&self, step: Length) -> bool {
        (self.first[0], self.period) == (1, step.into())
    }

    /// The least cost from `lower` on that goes with so many links.
    fn least_cost(&self, links: i128, lower: i128) -> Option<i128> {
        let times = links.checked_div(self.first[0]).unwrap_or(0);
        let cost = (times * self.first[0] == links).then_some(times * self.first[1])?;
        match self.period {
            0 => (cost >= lower).then_some(cost),
            period => Some(lower + (cost - lower).rem_euclid(period)),
        }
    }
}
