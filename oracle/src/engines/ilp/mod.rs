//! The engine `ilp`: the flow model of [`model`], solved by HiGHS.
//!
//! HiGHS works in floats, so it only suggests. Its trees are measured again in integers, and
//! [`dual_bound`] turns its duals into an exact bound. The relaxation nearly always proves the optimum.
//! Where it does not, the branching is done here, since HiGHS's own would prune by float bounds.

mod dual_bound;
mod model;

use std::io;

use hanan_model::{Deadline, Length, Net};

use super::grid::{Grid, GridTree};
use super::highs::Highs;
use crate::method::Size;
use crate::{Answer, Settings};
use dual_bound::dual_bound;
use model::Model;

/// Flow variables. A larger model takes over a gigabyte.
const MAX_FLOWS: usize = 600_000;

pub(crate) fn seconds(size: Size) -> f64 {
    let flows = 4.0 * size.vertices * (size.pins as f64 - 1.0);
    1e-3 + 6e-6 * flows + 3e-9 * flows * flows
}

pub(crate) fn solve(net: &Net, settings: &Settings) -> Answer {
    let grid = match checked_grid(net) {
        Ok(grid) => grid,
        Err(answer) => return answer,
    };
    let model = Model::scaled(&grid);
    let mut highs = model.build();
    highs.set("solve_relaxation", true);
    highs.set("dual_feasibility_tolerance", 1e-9);
    if model.unit > model.common_step as f64 {
        // With large coordinates, HiGHS's perturbation of the costs swamps the differences between trees.
        highs.set("dual_simplex_cost_perturbation_multiplier", 0.0);
    }
    let fixed = vec![None; model.arcs.len()];
    let mut search =
        Search { model: &model, highs, fixed, best: grid.first_tree(), deadline: &settings.deadline };
    let (mut lower, arc) = search.relax();
    if lower < search.best.length && !settings.deadline.has_passed() {
        lower = lower.max(search.branch_on(arc));
    }
    grid.answer(&search.best, lower.min(search.best.length))
}

fn checked_grid(net: &Net) -> Result<Grid, Answer> {
    let grid = Grid::new(net)?;
    if 2 * grid.graph.edge_count() * grid.sinks.len() > MAX_FLOWS {
        return Err(Answer::Unsupported(format!("its model would have over {MAX_FLOWS} flow variables")));
    }
    Ok(grid)
}

struct Search<'a> {
    model: &'a Model<'a>,
    highs: Highs,
    /// The arcs that the branches so far have put in the tree, or out of it.
    fixed: Vec<Option<bool>>,
    best: GridTree,
    deadline: &'a Deadline,
}

impl Search<'_> {
    /// Solves the relaxation. Gives an exact bound, and the free arc that is most in doubt.
    fn relax(&mut self) -> (Length, Option<usize>) {
        self.highs.run(self.deadline);
        let solution = self.highs.solution();
        self.take_tree(&solution.columns);
        let doubt = |&arc: &usize| {
            let y = solution.columns[arc];
            (y.min(1.0 - y) + 1e-6 * y) * self.model.arcs[arc].length as f64
        };
        let free = (0..self.fixed.len()).filter(|&arc| self.fixed[arc].is_none());
        (
            dual_bound(self.model, &solution.duals, &self.fixed),
            free.max_by(|a, b| doubt(a).total_cmp(&doubt(b))),
        )
    }

    /// Keeps the tree within the arcs that `y` uses, if it is legal in integers and the best so far.
    fn take_tree(&mut self, y: &[f64]) {
        for least in [0.5, 1e-9] {
            let tree = self.model.grid.tree_within(|step| y[self.model.arc(step)] > least);
            if let Some(tree) = tree.filter(|tree| tree.length < self.best.length) {
                self.best = tree;
            }
        }
    }

    /// Gives a bound on the trees under both branches.
    fn branch_on(&mut self, arc: Option<usize>) -> Length {
        let Some(arc) = arc else { return 0 };
        let bounds = [true, false].map(|is_used| {
            self.fixed[arc] = Some(is_used);
            self.highs.set_column_bounds(arc, f64::from(is_used), f64::from(is_used));
            // An arc that is put in only costs, so a branch is infeasible just when the paths say so.
            if self.model.grid.tree_within(|step| self.fixed[self.model.arc(step)] != Some(false)).is_none() {
                return Length::MAX;
            }
            let (bound, next) = self.relax();
            if bound >= self.best.length || self.deadline.has_passed() {
                bound
            } else {
                bound.max(self.branch_on(next))
            }
        });
        self.fixed[arc] = None;
        self.highs.set_column_bounds(arc, 0.0, 1.0);
        bounds[0].min(bounds[1])
    }
}

/// A file format for integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IlpFormat {
    /// CPLEX's LP format.
    Lp,
    /// The MPS format.
    Mps,
}

/// The text of the engine `ilp`'s model of `net`, whose objective is the length in the net's steps.
///
/// `y_U_V` says that the tree has the arc from vertex U to vertex V, and `fK_U_V` is its flow to sink K.
/// A vertex is named `XxY` by the ranks of its two grid lines, from 0.
///
/// # Errors
/// If the net needs no model, because it is one point or infeasible, or if the model is too large.
pub fn write_ilp(net: &Net, format: IlpFormat) -> io::Result<String> {
    let grid = checked_grid(net).map_err(|answer| match answer {
        Answer::Unsupported(reason) => io::Error::other(reason),
        Answer::Infeasible(reason) => {
            io::Error::other(format!("the net is infeasible, so it has no model: {reason}"))
        }
        _ => io::Error::other("the net is a single point, so it has no model"),
    })?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(if format == IlpFormat::Lp { "net.lp" } else { "net.mps" });
    let model = Model::in_steps(&grid);
    if !model.build().write(&path, model.column_names(net)) {
        return Err(io::Error::other("HiGHS could not write the model"));
    }
    std::fs::read_to_string(path)
}
