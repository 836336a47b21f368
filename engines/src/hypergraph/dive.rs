//! Branch and cut for a block of middle size: depth first, on a dense tableau.
//!
//! Most such blocks need no branch at all, so it spends nothing on what pays only in a long search. Where
//! the search does grow long, or the floats fail, it gives up and leaves the block to `branch`.

use hanan_model::Length;

use super::block::Block;
use super::bound::{Bound, multiplier};
use super::improve;
use super::relaxation::WHOLE;
use super::separate::Separator;
use super::subtour::{RowWriter, Subtour};
use crate::lists::Lists;
use crate::simplex::{Entry, Stop, Tableau};

/// Past this, the sparse method is faster.
const MAX_EDGES: usize = 1400;
/// The work that it may do for each vertex and edge that could meet, and about that of a sparse pivot for each edge.
const WORK_PER_PAIR: usize = 40;
const WORK_PER_PIVOT: usize = 8;
/// For the tableaus of all depths.
const BYTES_PER_PAIR: usize = 100;
/// The share by which the objective may be off.
const DRIFT: f64 = 1e-5;
const MAX_DEPTH: usize = 12;

struct Dive<'a> {
    block: &'a mut Block,
    writer: RowWriter,
    /// All that have been added, the equation first.
    rows: Lists<Entry>,
    right_sides: Vec<f64>,
    solution: Vec<f64>,
    fixed: Vec<Option<bool>>,
    separator: Separator,
    /// The length that the program calls 1, the costs' greatest common divisor, and the most noise on a cost.
    unit: f64,
    step: Length,
    noise: f64,
    work_left: usize,
}

/// Gives the pivots spent, and whether the block's tree is now proved the cheapest.
pub(super) fn solve(block: &mut Block, bytes: usize) -> (usize, bool) {
    let (graph, vertices) = (&block.graph, block.graph.vertices);
    if graph.costs.len() > MAX_EDGES || bytes < BYTES_PER_PAIR * vertices * graph.costs.len() {
        return (0, false);
    }
    let (unit, step) = ((block.upper as f64 / vertices as f64).max(1.0), graph.step());
    let noise = (0.2 * step as f64 / (unit * vertices as f64)).min(1e-4);
    let costs =
        graph.costs.iter().enumerate().map(|(edge, &cost)| cost as f64 / unit + noise * scatter(edge));
    let mut tableau = Tableau::new(costs, 3 * vertices);
    let mut dive = Dive {
        writer: RowWriter::new(graph),
        rows: Lists::with_capacity(3 * vertices, 12 * graph.costs.len()),
        right_sides: Vec::with_capacity(3 * vertices),
        solution: Vec::new(),
        fixed: vec![None; graph.costs.len()],
        separator: Separator::new(block, graph.by_share()),
        unit,
        step,
        noise,
        work_left: WORK_PER_PAIR * vertices * graph.costs.len(),
        block,
    };
    let rows = Vec::from_iter([Subtour::all(vertices)].into_iter().chain(dive.block.first_rows()));
    rows.iter().for_each(|row| _ = dive.add(&mut tableau, row));
    let is_proved = dive.close(tableau, 0).is_some();
    ((WORK_PER_PAIR * vertices - dive.work_left / dive.fixed.len()) / WORK_PER_PIVOT, is_proved)
}

/// Between 0 and 1, and unlike the next.
fn scatter(edge: usize) -> f64 {
    let mixed = (edge as u32 + 1).wrapping_mul(0x9e37_79b9);
    f64::from((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b)) / f64::from(u32::MAX)
}

impl Dive<'_> {
    fn add(&mut self, tableau: &mut Tableau, row: &Subtour) -> bool {
        let (entries, right_side) = (self.writer.write(row), row.right_side());
        // The column's own bound says as much.
        if entries.len() == 1 && right_side == 1.0 && !self.right_sides.is_empty() {
            return false;
        }
        self.rows.push(entries.iter().copied());
        self.right_sides.push(right_side);
        tableau.add_row(entries, right_side)
    }

    /// Proves that no tree that agrees with `fixed` beats the block's, which it may first improve. `None` if it gives up.
    fn close(&mut self, mut tableau: Tableau, depth: usize) -> Option<()> {
        let stop = self.cut(&mut tableau)?;
        let bound = self.bound(&tableau);
        if stop == Stop::Optimal && bound.lower() < self.block.upper {
            let whole = self.separator.tree().map(<[u32]>::to_vec);
            let tree = whole.or_else(|| improve::round(&self.block.graph, &self.solution, &bound));
            tree.into_iter().for_each(|tree| _ = self.block.offer(tree));
        }
        if bound.lower_under(self.block.upper, &self.block.graph, &self.fixed) >= self.block.upper {
            return Some(());
        }
        if tableau.objective() * self.unit * (1.0 + DRIFT) > (self.block.upper - self.step) as f64 {
            tableau.refine_prices(|edge| bound.reduced_cost(edge) / self.unit);
            if self.bound(&tableau).lower() >= self.block.upper {
                return Some(());
            }
        }
        let edge = self.choose().filter(|_| stop == Stop::Optimal && depth < MAX_DEPTH)?;
        let (rows, first) = (self.rows.len(), self.solution[edge] > 0.5);
        for (mut tableau, is_in) in [(tableau.clone(), first), (tableau, !first)] {
            self.rows.truncate(rows);
            self.right_sides.truncate(rows);
            self.fixed[edge] = Some(is_in);
            tableau.fix(edge, is_in);
            self.close(tableau, depth + 1)?;
        }
        self.fixed[edge] = None;
        Some(())
    }

    /// Solves and adds rows until the solution breaks none.
    fn cut(&mut self, tableau: &mut Tableau) -> Option<Stop> {
        let graph_noise = self.noise * self.block.graph.vertices as f64;
        let cutoff = ((self.block.upper - self.step) as f64 + 0.5 * self.step as f64) / self.unit
            * (1.0 + DRIFT)
            + graph_noise;
        let mut is_refined = false;
        loop {
            match tableau.solve(cutoff, &mut self.work_left) {
                Stop::Optimal => tableau.write_values(&mut self.solution),
                Stop::CutOff => return Some(Stop::CutOff),
                Stop::Unfinished => return None,
            }
            let broken = self.separator.broken(self.block, &self.solution, None, &Default::default());
            if broken.is_empty() {
                return Some(Stop::Optimal);
            }
            tableau.drop_loose_rows();
            if broken.iter().fold(false, |bites, row| self.add(tableau, row) | bites) {
                continue;
            }
            if std::mem::replace(&mut is_refined, true) {
                return Some(Stop::Optimal);
            }
            let left_side = |row: usize| {
                self.rows[row].iter().map(|&(edge, times)| times * self.solution[edge as usize]).sum::<f64>()
            };
            tableau.refine_values(|row| self.right_sides[row] - left_side(row));
        }
    }

    fn bound(&self, tableau: &Tableau) -> Bound {
        let mut sum = Bound::sum(&self.block.graph.costs, self.step);
        for (row, price) in tableau.prices() {
            let multiplier = multiplier(price * self.unit, row == 0);
            if multiplier != 0 {
                sum.add(&self.rows[row], self.right_sides[row], multiplier);
            }
        }
        sum.finish(&self.fixed)
    }

    /// The fractional edge that is most in doubt, for its size.
    fn choose(&self) -> Option<usize> {
        let doubt = |edge: usize| self.solution[edge].min(1.0 - self.solution[edge]);
        let score = |edge: usize| doubt(edge) * self.block.graph.costs[edge] as f64;
        (0..self.solution.len())
            .filter(|&edge| doubt(edge) > 100.0 * WHOLE)
            .max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}
