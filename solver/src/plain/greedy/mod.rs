//! The quickest way to a good tree of 10 to 128 pins, in which each pin in turn joins the nearest edge.
//!
//! One such tree is about 1.5% over the optimum, but other orders make other mistakes. So a small net grows
//! [`sixteen`] side by side, and a larger one mends a [`single`] tree. Both work on a grid, and only choose a shape.
//! The tree and its length come from the pins themselves.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod cells;
mod float;
mod grow;
mod grown;
mod lanes;
mod orders;
mod recipes;
mod shape;
mod single;
mod sixteen;
mod slide;
mod split;
#[cfg(test)]
mod tests;

use hanan_model::Length;

#[cfg(target_arch = "x86_64")]
use self::avx2::Avx2;
use self::cells::Cells;
pub(super) use self::grown::{Grown, MAX_GREEDY, MIN_GREEDY};
use self::lanes::{Lanes, Portable};
use self::recipes::MAX_SIXTEEN;

/// Joins the pins of `tree`, from [`MIN_GREEDY`] to [`MAX_GREEDY`], and gives the length. Their order makes no
/// difference. It fails only if they `must_differ`, and two do not.
///
/// Past 32 pins, one mended tree is as short as the best of sixteen, and quicker. But where the tree `is_a_start`
/// for windows, those mend the same faults, and sixteen do better.
#[inline(never)]
pub(super) fn solve(tree: &mut Grown, must_differ: bool, is_a_start: bool) -> Option<Length> {
    #[cfg(target_arch = "x86_64")]
    if super::wide::has_avx2() {
        return solve_with::<Avx2<u16, 1>, Avx2<u32, 2>>(tree, must_differ, is_a_start);
    }
    solve_with::<Portable<u16, 2>, Portable<u32, 4>>(tree, must_differ, is_a_start)
}

fn solve_with<Narrow: Lanes<Number = u16>, Wide: Lanes<Number = u32>>(
    tree: &mut Grown,
    must_differ: bool,
    is_a_start: bool,
) -> Option<Length> {
    let side = |side: &mut Grown| solve_with::<Narrow, Wide>(side, false, false).expect("pins may be equal");
    let length = match tree.at.len() {
        MIN_GREEDY => {
            split_or::<Narrow, 16>(tree, must_differ, side, sixteen::solve::<Narrow, 16, 32, false>)
        }
        0..=16 => split_or::<Narrow, 16>(tree, must_differ, side, sixteen::solve::<Narrow, 16, 32, true>),
        17..=32 => split_or::<Narrow, 32>(tree, must_differ, side, sixteen::solve::<Narrow, 32, 64, true>),
        33..=MAX_SIXTEEN if is_a_start => {
            split_or::<Narrow, 48>(tree, must_differ, side, sixteen::solve::<Narrow, 48, 96, true>)
        }
        _ => None,
    };
    length.or_else(|| split_or::<Wide, MAX_GREEDY>(tree, must_differ, side, single::solve::<Wide>))
}

/// Splits the net and solves each `side` if it can, and otherwise gives it to `grow`. It fails as [`Cells::sort`] does.
/// The sort and the growth are functions of their own, so that their large frames do not pile up from side to side.
#[inline(always)]
fn split_or<L: Lanes, const N: usize>(
    tree: &mut Grown,
    must_differ: bool,
    side: fn(&mut Grown) -> Length,
    grow: impl FnOnce(&Cells<L::Number, N>, &mut Grown) -> Length,
) -> Option<Length> {
    let mut cells = Cells::new();
    cells.sort::<L>(&tree.at, must_differ)?;
    Some(match split::find(&tree.at, &cells.numbers[..tree.at.len()]) {
        Some(sides) => split::solve(tree, sides, side),
        None => grow(&cells, tree),
    })
}
