//! Where a net's pins lie in two opposite quadrants, an optimal tree passes through a point between them. Each side
//! is then solved alone with that point, on a finer grid or by the table. Clusters often lie so, and a line does.

use arrayvec::ArrayVec;
use hanan_model::{Coord, Length, Point};

use super::grown::{Grown, MAX_GREEDY, MIN_GREEDY, ROOM};
use crate::plain::small_tree::{hang_from_first, median};
use crate::plain::table::{self, Branches};

/// To take fewer pins off a net costs more time than it saves.
const MIN_SIDE: usize = 3;

/// Cuts the `order` of the `pins`, which is roughly that along x, into the most even such sides.
#[inline(never)]
pub(super) fn find<'a>(pins: &[Point], order: &'a [u8]) -> Option<[&'a [u8]; 2]> {
    let (count, at) = (order.len(), |place: usize| pins[usize::from(order[place])]);
    // The y's that a side spans.
    let widen = |[low, high]: [Coord; 2], place: usize| [low.min(at(place).y), high.max(at(place).y)];
    let outer = |first: usize| (first..first + MIN_SIDE).fold([Coord::MAX, Coord::MIN], widen);
    let (mut left, mut right) = (outer(0), outer(count - MIN_SIDE));
    // Most nets end here. A split along a row that has pins of both sides seldom pays, unless all are on it.
    if (left[1] >= right[0]) & (left[0] <= right[1]) & (left[0].min(right[0]) < left[1].max(right[1])) {
        return None;
    }
    // The x at which the right side starts, and that at which the left one ends.
    let xs = |first: usize| (first..first + MIN_SIDE).map(|place| at(place).x);
    let (mut start, mut end) = (xs(count - MIN_SIDE).min()?, xs(0).max()?);
    let (mut rights, mut best) = (ArrayVec::<_, MAX_GREEDY>::new(), 0);
    for cut in (MIN_SIDE..count - MIN_SIDE + 1).rev() {
        (right, start) = (widen(right, cut), start.min(at(cut).x));
        rights.push((right, start));
    }
    for (cut, &(right, start)) in (MIN_SIDE..).zip(rights.iter().rev()) {
        let is_apart = ((left[1] <= right[0]) | (left[0] >= right[1])) & (end <= start);
        best = std::hint::select_unpredictable(is_apart & (cut + best < count), cut, best);
        (left, end) = (widen(left, cut), end.max(at(cut).x));
    }
    (best > 0).then(|| order.split_at(best).into())
}

/// Joins the pins of `tree`, and gives the length. `grow` gets the sides that the table cannot take.
#[inline(never)]
pub(super) fn solve(tree: &mut Grown, sides: [&[u8]; 2], grow: fn(&mut Grown) -> Length) -> Length {
    let left = sides[0].iter().map(|&pin| tree.at[usize::from(pin)]);
    let right = tree.at[usize::from(sides[1][0])];
    // The corner of the left pins' box that is nearest to those on the right.
    let joint = left.reduce(|a, b| median(a, b, right)).expect("a side has pins");
    // The joint lies between the forks beside it, so the right one hangs from the left one in its stead.
    let (mut length, mut names) = (0, [0; ROOM]);
    for (pins, is_right) in sides.into_iter().zip([false, true]) {
        let (mut side, first_fork) = (Grown::new(), pins.len() + 1);
        side.at.push(joint);
        for (&pin, name) in pins.iter().zip(&mut names[1..]) {
            side.at.push(tree.at[usize::from(pin)]);
            *name = pin;
        }
        length += if side.at.len() < MIN_GREEDY { look_up(&mut side) } else { grow(&mut side) };
        for (&at, name) in side.at[first_fork..].iter().zip(&mut names[first_fork..]) {
            *name = tree.at.len() as u8;
            tree.at.push(at);
        }
        if is_right {
            hang_from_first(&mut side.parent);
        }
        for (&name, &parent) in names[1..side.at.len()].iter().zip(&side.parent[1..]) {
            tree.parent[usize::from(name)] = names[usize::from(parent)];
        }
        names[0] = names[usize::from(side.parent[0])];
    }
    length
}

fn look_up(side: &mut Grown) -> Length {
    let (count, mut branches) = (side.at.len(), Branches::default());
    let length = table::tree(&side.at, Length::MAX, &mut branches);
    side.at.extend(branches.steiner[..count - 2].iter().copied());
    side.parent[..branches.parent.len()].copy_from_slice(&branches.parent);
    length
}
