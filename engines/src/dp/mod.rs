//! The engine `dp`: a search over subtrees that is pruned by bounds, for all three problems.

mod bounds;
mod depths;
mod search;
mod space;
#[cfg(test)]
mod tests;

use hanan_model::{Answer, Length, Net, Point, Rect, Wire};

use crate::budget::Budget;
use crate::lowering::hanan::Grid;
use bounds::Bounds;
use depths::Closing;
use search::Search;
use space::{Set, Target};

/// A set of sinks is the bits of an integer.
pub const MAX_PINS: usize = Set::BITS as usize;
/// Under limits the search first runs on the ascent's bound, for this work times the vertices over the sinks. With few
/// sinks that is all it needs, and with many it soon leaves the net to the flows.
const FIRST_WORK: u64 = 40_000;

/// Under path limits, it is the optimum on the Hanan grid. `first_tree` is asked for only if the bounds need it, and
/// must be legal and on that grid.
pub fn solve(net: &Net, first_tree: impl FnOnce() -> Answer, budget: &Budget) -> Answer {
    if net.pins().len() <= 3 && net.is_plain() {
        return through_median(net);
    }
    let grid = match Grid::new(net) {
        Ok(grid) => grid,
        Err(answer) => return answer,
    };
    let shortest_paths = || grid.tree_within(|_| true).expect("the grid was found feasible");
    if grid.sinks.len() == 1 {
        return shortest_paths();
    }
    // The sinks' distances and their moats take a length for each vertex.
    let tables = 2 * size_of::<Length>() * grid.sinks.len() * grid.points.len();
    let in_time =
        grid.sinks.iter().take_while(|_| tables <= budget.memory_limit && !budget.deadline.has_passed());
    let to_sinks: Vec<_> = in_time.map(|sink| grid.graph.lengths_from(sink.vertex)).collect();
    if to_sinks.len() < grid.sinks.len() {
        return shortest_paths();
    }
    let bounds = Bounds::new(&grid, &to_sinks, &budget.deadline);
    // The arcs that are used up reach every sink, unless time ran out.
    let tree = grid.tree_within(|arc| bounds.dual.reduced[arc] == 0).unwrap_or_else(shortest_paths);
    let mut best = tree.with(Answer::NoTree { lower: bounds.dual.total });
    if !best.is_decided() {
        best = best.with(first_tree());
    }
    let budget = Budget { memory_limit: budget.memory_limit - tables, ..budget.clone() };
    let search = |best: Answer, max_work| {
        Search::new(&grid, &bounds, &to_sinks, Target::under(&grid, &best))
            .run(max_work, &budget)
            .0
            .with(best)
    };
    if net.has_limits() && !best.is_decided() {
        best = search(best, FIRST_WORK * grid.points.len() as u64 / grid.sinks.len() as u64);
        if !best.is_decided()
            && let Some(closing) = Closing::new(&grid, &to_sinks, &bounds, &budget)
        {
            return closing.run(best);
        }
    }
    if best.is_decided() { best } else { search(best, u64::MAX) }
}

/// Most nets of a design have two or three pins. A trunk at their middle height joins them at the half-perimeter.
fn through_median(net: &Net) -> Answer {
    let (Rect { min, max }, pins) = (net.bounds(), net.pins());
    let y =
        if pins.len() == 3 { pins.iter().map(|pin| pin.y).sum::<Length>() - min.y - max.y } else { min.y };
    let trunk = Wire::new(Point::new(min.x, y), Point::new(max.x, y));
    let wires = pins.iter().map(|&pin| Wire::new(pin, Point::new(pin.x, y))).chain([trunk]);
    Answer::Tree {
        wires: wires.filter(|wire| wire.a != wire.b).collect(),
        lower: net.bounds().half_perimeter(),
    }
}
