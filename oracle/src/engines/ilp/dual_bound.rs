//! An exact lower bound from inexact duals.
//!
//! Take any potentials πₖ and any μₖ ≥ 0. Along the path to sink k, Σ (Δπₖ − μₖc) ≥ πₖ(sink) − πₖ(source)
//! − μₖ·limit. So with r = c − Σₖ max(0, Δπₖ − μₖc) on each arc, a tree is at least as long as the sum of
//! those right-hand sides plus r over its arcs. This holds whatever the multipliers are, so HiGHS's are
//! rounded to fixed point, and the sum is made in integers.

use hanan_model::Length;

use super::model::Model;

/// The fixed-point 1. Lengths are under 2^62, which leaves the sums room in 128 bits.
const ONE: i128 = 1 << 52;
/// Multipliers past these come only from a failed solve.
const MAX_POTENTIAL: f64 = (1_u64 << 52) as f64;
const MAX_PRICE: f64 = 1024.0;

/// A bound on every tree that has the arcs fixed to `true` and lacks those fixed to `false`.
pub(super) fn dual_bound(model: &Model, duals: &[f64], fixed: &[Option<bool>]) -> Length {
    // NaN becomes 0.
    let fixed_point = |value: f64| (value * ONE as f64) as i128;
    let mut reduced: Vec<i128> = model.arcs.iter().map(|arc| i128::from(arc.length) * ONE).collect();
    let mut total = 0_i128;
    let sinks = model.grid.sinks.iter().zip(&model.is_usable);
    for ((sink, is_usable), (flow_duals, limit_dual)) in sinks.zip(model.duals_by_sink(duals)) {
        let potential = |vertex: usize| {
            fixed_point((flow_duals[vertex] * model.unit).clamp(-MAX_POTENTIAL, MAX_POTENTIAL))
        };
        let price = fixed_point((-limit_dual).clamp(0.0, MAX_PRICE));
        let allowance = price * i128::from(model.reachable(sink.max_path.unwrap_or(0)));
        total = total.saturating_add(potential(sink.vertex) - potential(model.grid.source) - allowance);
        for ((arc, reduced), _) in
            model.arcs.iter().zip(&mut reduced).zip(is_usable).filter(|&(_, &is_usable)| is_usable)
        {
            *reduced -= (potential(arc.to) - potential(arc.from) - price * i128::from(arc.length)).max(0);
        }
    }
    for (&reduced, fixed) in reduced.iter().zip(fixed) {
        total = total.saturating_add(if fixed.unwrap_or(reduced < 0) { reduced } else { 0 });
    }
    let step = i128::from(model.common_step);
    Length::try_from(num_integer::div_ceil(total.max(0), ONE * step) * step).unwrap_or(0)
}
