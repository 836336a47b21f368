//! A bound for a net whose grid is too large to search soon.
//!
//! Keep some of the lines, grow each pin out to those, and allow feed-through. Every tree still joins the pins, so dual
//! ascent on that smaller grid gives a bound. Unlike the plane's, it knows the pins' shapes and the layers.

use hanan_model::layered::{LayeredNet, Patch};
use hanan_model::{Coord, Length, Point, Rect};

use super::grid::Lines;
use super::ground::Ground;
use super::lowered;
use crate::budget::Budget;

/// The lines on each axis, in multiples of the square root of the pins. A pin grows by about this share of its distance
/// from the next.
const LINES_PER_GAP: usize = 24;

/// It holds for the net with no obstacles. Its grid has at most about a quarter of `vertices`.
pub(super) fn bound(ground: &Ground, vertices: usize, budget: &Budget) -> Length {
    let room = (vertices / 4).min(lowered::room(budget) / 2) / ground.layers.len();
    let most = (LINES_PER_GAP * ground.pins.len().isqrt()).min(room.isqrt()).max(2);
    let corners = || ground.net.patches().iter().flat_map(|patch| [patch.rect.min, patch.rect.max]);
    let [xs, ys] = [corners().map(|at| at.x).collect(), corners().map(|at| at.y).collect()]
        .map(|all| thinned(all, most));
    let grown = |&Patch { rect: Rect { min, max }, layer }: &Patch| {
        let below = |lines: &[Coord], at| lines[lines.partition_point(|&line| line <= at) - 1];
        let above = |lines: &[Coord], at| lines[lines.partition_point(|&line| line < at)];
        let [min, max] = [
            Point::new(below(&xs, min.x), below(&ys, min.y)),
            Point::new(above(&xs, max.x), above(&ys, max.y)),
        ];
        Patch { rect: Rect { min, max }, layer }
    };
    let net =
        LayeredNet::new(ground.net.stack().clone(), ground.pins.iter().map(|pin| pin.iter().map(grown)));
    let net = net.expect("it has the same box, and no more patches");
    let ground = Ground::new(&net);
    lowered::ascent(&ground, Lines::of_pins(&ground, net.bounds()), budget).unwrap_or(0)
}

/// About `most` of the lines at even ranks, with the first and the last.
fn thinned(mut lines: Vec<Coord>, most: usize) -> Vec<Coord> {
    lines.sort_unstable();
    lines.dedup();
    lines.iter().step_by(lines.len().div_ceil(most)).chain(lines.last()).copied().collect()
}
