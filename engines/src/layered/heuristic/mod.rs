//! A cheap tree for a net of any size: follow a short tree of the plane, then solve one window after another exactly.

mod grow;
mod improve;
mod link;
mod piece;

use hanan_model::{Point, Rect};

use super::ground::{Ground, bounds_of};
use super::plane::Plane;
use crate::budget::Budget;
pub(super) use grow::grown;
pub(super) use improve::improved;

/// The pins of a cell, for which the plane's optimum is quick to find.
const CELL_PINS: usize = 200;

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
