//! Fills the table.

use std::ops::Add;

use hanan_model::{Deadline, Length};
use smallvec::SmallVec;

use crate::layered::grid::Grid;
use crate::layered::ground::UP;
use crate::network::UNREACHED;

pub(super) const LANES: usize = 8;
/// A smaller grid is finished whatever the clock says, so that a first tree is found at any deadline.
const LARGE_GRID: usize = 300_000;

/// An entry. Two of them can be added.
pub(super) trait Cost: Copy + Ord + Add<Output = Self> {
    /// Stands for this much or more.
    const FAR: Self;

    fn of(length: Length) -> Self;

    fn length(self) -> Length;
}

impl Cost for i32 {
    const FAR: Self = Self::MAX / 2;

    #[inline]
    fn of(length: Length) -> Self {
        length.min(Self::FAR.into()) as Self
    }

    #[inline]
    fn length(self) -> Length {
        if self < Self::FAR { self.into() } else { UNREACHED }
    }
}

impl Cost for i64 {
    const FAR: Self = UNREACHED;

    #[inline]
    fn of(length: Length) -> Self {
        length
    }

    #[inline]
    fn length(self) -> Length {
        self.min(UNREACHED)
    }
}

/// The terminal of a row that has just one.
#[inline]
pub(super) fn lone_terminal(set: usize) -> Option<usize> {
    (set & set.wrapping_sub(1) == 0).then(|| (usize::BITS - set.leading_zeros()) as usize)
}

/// One side of each way to part a set in two.
#[inline]
pub(super) fn parts(set: usize) -> impl Iterator<Item = usize> {
    let rest = set & set.wrapping_sub(1);
    std::iter::successors(Some(rest), move |&part| Some(part.wrapping_sub(1) & rest))
        .take_while(|&part| part > 0)
}

/// The rows, and the best tree's cost with a vertex at which its first terminal meets the rest.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(super) fn fill<C: Cost>(
    grid: &Grid,
    width: usize,
    all: usize,
    deadline: &Deadline,
) -> Option<(Vec<C>, (Length, usize))> {
    let (mut rows, mut lanes) = (vec![C::FAR; (all + 1) * width], vec![[C::FAR; LANES]; grid.steps.len()]);
    // The last set needs no sweeps, unless it is a single terminal.
    let mut sets = SmallVec::<[usize; 16]>::from_iter(0..all.max(2));
    let size = |set: &usize| set.count_ones().max(1);
    sets.sort_unstable_by_key(size);
    for batch in sets.chunk_by(|a, b| size(a) == size(b)).flat_map(|alike| alike.chunks(LANES)) {
        for (lane, &set) in batch.iter().enumerate() {
            if let Some(terminal) = lone_terminal(set) {
                lanes.iter_mut().for_each(|entries| entries[lane] = C::FAR);
                grid.sites(terminal).iter().for_each(|&site| lanes[site][lane] = C::of(0));
            } else {
                merge(&mut rows, width, set);
                lanes.iter_mut().zip(&rows[set * width..]).for_each(|(entries, &cost)| entries[lane] = cost);
            }
        }
        spread(grid, &mut lanes, deadline)?;
        for (lane, &set) in batch.iter().enumerate() {
            rows[set * width..].iter_mut().zip(&lanes).for_each(|(cost, entries)| *cost = entries[lane]);
        }
    }
    merge(&mut rows, width, all);
    let trees = rows[all * width..].iter().zip(&rows).map(|(&rest, &first)| rest + first);
    let (vertex, cost) = trees.enumerate().min_by_key(|tree| tree.1)?;
    Some((rows, (cost.length(), vertex)))
}

#[inline(always)]
fn merge<C: Cost>(rows: &mut [C], width: usize, set: usize) {
    let (smaller, row) = rows.split_at_mut(set * width);
    let of = |part: usize| smaller[part * width..][..width].as_chunks::<LANES>().0;
    let row = row[..width].as_chunks_mut::<LANES>().0;
    for part in parts(set) {
        for ((least, one), other) in row.iter_mut().zip(of(part)).zip(of(set ^ part)) {
            *least = lesser(*least, *one, *other);
        }
    }
}

#[inline(always)]
fn lesser<C: Cost>(mut least: [C; LANES], one: [C; LANES], other: [C; LANES]) -> [C; LANES] {
    for lane in 0..LANES {
        let sum = one[lane] + other[lane];
        least[lane] = if sum < least[lane] { sum } else { least[lane] };
    }
    least
}

/// Lowers each entry to the least of another plus the way from there.
#[inline(always)]
fn spread<C: Cost>(grid: &Grid, lanes: &mut [[C; LANES]], deadline: &Deadline) -> Option<()> {
    // In open ground some cheapest way has one run along x and one along y, in either order.
    let axes: &[usize] = if grid.lines.is_open { &[UP, 0, UP, 1, UP, 0, UP] } else { &[0, UP, 1, UP] };
    let mut before = Vec::new();
    loop {
        (lanes.len() < LARGE_GRID || !deadline.has_passed()).then_some(())?;
        if !grid.lines.is_open {
            lanes.clone_into(&mut before);
        }
        for &axis in axes {
            sweep(grid, lanes, axis);
        }
        let mut has_changed = !grid.lines.is_open && before != lanes;
        for sites in grid.ties().map(|group| grid.sites(group)) {
            let mut least = lanes[sites[0]];
            for &site in sites {
                least = lesser(least, lanes[site], [C::of(0); LANES]);
            }
            for &site in sites {
                has_changed |= std::mem::replace(&mut lanes[site], least) != least;
            }
        }
        if !has_changed {
            return Some(());
        }
    }
}

/// Takes the steps along one axis, there and back.
#[inline(always)]
fn sweep<C: Cost>(grid: &Grid, lanes: &mut [[C; LANES]], axis: usize) {
    let strides = grid.lines.strides();
    let (stride, block) = (strides[axis], if axis == UP { lanes.len() } else { strides[UP] });
    for (layer, start) in (0..lanes.len()).step_by(block).enumerate() {
        if axis == UP || grid.carriers[axis] >> layer & 1 == 1 {
            let (lanes, steps) = (&mut lanes[start..][..block], &grid.steps[start..][..block - stride]);
            for (low, step) in steps.iter().enumerate() {
                lanes[low + stride] = lesser(lanes[low + stride], lanes[low], [C::of(step[axis]); LANES]);
            }
            for (low, step) in steps.iter().enumerate().rev() {
                lanes[low] = lesser(lanes[low], lanes[low + stride], [C::of(step[axis]); LANES]);
            }
        }
    }
}
