//! A cheap tree for a net of any size: follow a short tree of the plane, then solve one window after another exactly.

mod grow;
mod improve;
mod link;
mod piece;
mod rooted;

use hanan_model::layered::Segment;
use hanan_model::{Answer, Deadline, Point, Rect};

use super::grid::Lines;
use super::ground::{Ground, bounds_of};
use super::lowered;
use super::plane::Plane;
use super::skeleton::Skeleton;
use crate::budget::Budget;
pub(super) use grow::grown;

/// The pins of a cell, for which the plane's optimum is quick to find.
const CELL_PINS: usize = 200;
/// The most pieces of a window, in each pass. Small windows take most of the gain at little cost.
const PIECES: [usize; 2] = [4, 8];
/// With so few vertices for each pin, ties stall the windows, and the graph engine is quick.
const CROWDED: usize = 60;
/// The work that it then gets for each arc.
const EFFORT: usize = 200;

pub(super) fn solve(ground: &Ground, budget: &Budget) -> Answer<Segment> {
    let mut tree = match grown(ground, &forks(ground, budget), budget) {
        Ok(tree) => polished(ground, tree, &budget.deadline),
        Err(no_tree) => return no_tree,
    };
    let lines = Lines::of_pins(ground, ground.net.extent());
    if lines.vertices() <= CROWDED * ground.pins.len().min(CELL_PINS)
        && let Some((Some(better), _)) =
            lowered::search(ground, lines, [0, tree.cost()], Some(EFFORT), budget)
    {
        tree = better;
    }
    Answer::Tree { wires: tree.segments(), lower: 0 }
}

/// A tree that costs no more.
pub(super) fn polished(ground: &Ground, tree: Skeleton, deadline: &Deadline) -> Skeleton {
    PIECES.into_iter().fold(tree, |tree, pieces| improve::improved(ground, tree, pieces, deadline))
}

/// Where a short tree of the plane forks or turns.
pub(super) fn forks(ground: &Ground, budget: &Budget) -> Vec<Point> {
    let mut points = Vec::from_iter(ground.pins.iter().map(|pin| bounds_of(pin).middle()));
    let (plane, mut cells, mut forks) = (Plane::new(ground), vec![&mut points[..]], Vec::new());
    while let Some(cell) = cells.pop().filter(|_| !budget.deadline.has_passed()) {
        if let Some(Rect { min, max }) = Rect::around(cell.iter().copied()).filter(|_| cell.len() > CELL_PINS)
        {
            let (half, is_wide) = (cell.len() / 2, max.x - min.x > max.y - min.y);
            cell.select_nth_unstable_by_key(half, |&at| if is_wide { at } else { at.transposed() });
            cells.extend(<[_; 2]>::from(cell.split_at_mut(half)));
        } else {
            forks.extend(plane.solve(cell, Some(budget)).1);
        }
    }
    forks
}
