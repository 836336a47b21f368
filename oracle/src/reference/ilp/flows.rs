//! The model's relaxation, solved by HiGHS.

use hanan_model::Deadline;

use super::dual_bound::Duals;
use super::model::Model;
use crate::reference::grid::Sink;
use crate::reference::highs::Highs;

/// The model with y free between 0 and 1.
pub(crate) struct Flows<'a, P> {
    model: &'a Model<'a, P>,
    highs: Highs,
}

impl<'a, P> Flows<'a, P> {
    pub fn new(model: &'a Model<P>) -> Self {
        let mut highs = model.build();
        highs.set("dual_feasibility_tolerance", 1e-9);
        if model.unit > model.common_step as f64 {
            // A path that is one step over its limit must not pass for one within it.
            highs.set("primal_feasibility_tolerance", 1e-10);
            // With large coordinates, HiGHS's perturbation of the costs swamps the differences between trees.
            highs.set("dual_simplex_cost_perturbation_multiplier", 0.0);
        }
        highs.set("solve_relaxation", true);
        Self { model, highs }
    }

    /// Puts an arc in the tree, takes it out, or frees it.
    pub fn fix(&mut self, arc: usize, is_used: Option<bool>) {
        self.highs.fix_column(arc, is_used);
    }

    /// A value for each arc, and duals for each sink.
    pub fn solve(&mut self, deadline: &Deadline) -> (Vec<f64>, Vec<Duals>) {
        self.highs.run(deadline);
        let (solution, Model { grid, arcs, unit, .. }) = (self.highs.solution(), self.model);
        // The rows are in the order of `build`.
        let mut rows = solution.duals.into_iter();
        let duals = |sink: &Sink| {
            let potentials = rows.by_ref().take(grid.vertices().len()).map(|dual| dual * unit).collect();
            rows.nth(arcs.len() - 1);
            Duals { potentials, price: sink.max_path.and_then(|_| rows.next()).map_or(0.0, |dual| -dual) }
        };
        (solution.columns, grid.sinks.iter().map(duals).collect())
    }
}
