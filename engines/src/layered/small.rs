//! The nets that need no search: two pins have a formula, and a few have a table.

use hanan_model::Answer;
use hanan_model::layered::{LayeredNet, Segment};

use super::dense::{self, Table};
use super::grid::{Grid, Lines};
use super::ground::Ground;
use super::pair;
use super::skeleton::Skeleton;
use crate::budget::Budget;

/// In nanoseconds. Under the first nothing is quicker than a table. Over the second it is not made.
const TABLE_WORK: [f64; 2] = [1e5, 1e8];
/// Where a table takes more than this for each vertex, the graph engine is quicker. That is from 11 pins on.
const MAX_WORK_PER_VERTEX: f64 = 3000.0;
/// A table takes at most so many bytes for each nanosecond of its work.
const BYTES_PER_WORK: f64 = 12.0;
/// Where the obstacles outside the pins' box make the grid so many times as large, a window is found first.
const FAR_OBSTACLES: usize = 4;

/// The cheapest tree, if there is one and the net is small. The error is for a search to start from.
pub(super) fn solve<'a>(net: &'a LayeredNet, budget: &Budget) -> Result<Answer<Segment>, Ground<'a>> {
    if let Some(answer) = by_formula(net) {
        return Ok(answer);
    }
    let ground = Ground::new(net);
    let lines = Lines::of_pins(&ground, net.extent());
    let is_wasteful = !lines.is_open
        && work(&ground, &lines) > TABLE_WORK[0]
        && lines.vertices() / FAR_OBSTACLES > Lines::of_pins(&ground, net.bounds()).vertices();
    if is_wasteful { None } else { by_table(&ground, lines, budget) }.ok_or(ground)
}

fn by_formula(net: &LayeredNet) -> Option<Answer<Segment>> {
    let first = net.pin(0);
    let mut others = net.pins().filter(|&pin| pin != first);
    let Some(second) = others.next() else { return Some(Answer::Tree { wires: Vec::new(), lower: 0 }) };
    let is_pair = net.obstacles().is_empty() && others.all(|pin| pin == second);
    is_pair.then(|| pair::solve(net.stack(), first, second))?
}

fn work(ground: &Ground, lines: &Lines) -> f64 {
    dense::work(lines, ground.pins.len(), ground.net.has_feed_through() && !ground.has_only_points())
}

/// The cheapest tree on these lines, if there is one and a table is the quickest way to it.
pub(super) fn by_table(ground: &Ground, lines: Lines, budget: &Budget) -> Option<Answer<Segment>> {
    let most =
        (MAX_WORK_PER_VERTEX * lines.vertices() as f64).min(budget.memory_limit as f64 / BYTES_PER_WORK);
    (work(ground, &lines) <= most.clamp(TABLE_WORK[0], TABLE_WORK[1])).then_some(())?;
    let grid = Grid::new(ground, lines, ground.groups());
    let table = Table::new(&grid, ground.pins.len(), &budget.deadline)?;
    let (lower, draft) = (table.cost()?, table.tree());
    let wires =
        if ground.has_free_steps() { Skeleton::new(ground, &draft).segments() } else { draft.segments };
    Some(Answer::Tree { wires, lower })
}
