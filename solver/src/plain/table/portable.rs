//! Ranking and scoring in plain Rust, for any processor and for coordinates of any size.

use hanan_model::{Length, Point};

use super::format::{Block, WEIGHTS};
use super::{Gaps, Ranks};

/// Ties in one coordinate go by the other, so the order of the pins makes no difference.
#[inline(always)]
pub(super) fn rank<const N: usize>(pins: &[Point; N]) -> Ranks {
    let mut ranks = Ranks::default();
    let mut lower_right = [0; N];
    for i in 0..N {
        for j in 0..i {
            let (a, b) = (pins[i], pins[j]);
            let is_right = a.x + Length::from(a.y >= b.y) > b.x;
            let is_above = a.y + Length::from(is_right) > b.y;
            for (along, is_past) in ranks.along.iter_mut().zip([is_right, is_above]) {
                along[i] += u32::from(is_past);
                along[j] += u32::from(!is_past);
            }
            lower_right[i] += i32::from(is_above & !is_right);
            lower_right[j] += i32::from(is_right & !is_above);
        }
    }
    ranks.code =
        (0..N).map(|pin| lower_right[pin] * WEIGHTS[ranks.along[1][pin] as usize]).sum::<i32>() as usize;
    ranks
}

/// The least wire beyond the half-perimeter, and the first vector that gives it.
#[inline(always)]
pub(super) fn score<const N: usize>(blocks: &[Block], gaps: &Gaps) -> (Length, usize) {
    let mut best = (Length::MAX, 0);
    for (index, &vector) in blocks.as_flattened().as_chunks().0.iter().enumerate() {
        let (mut vector, mut extra) = (u32::from_le_bytes(vector), 0);
        for gap in gaps.iter().flat_map(|gaps| &gaps[..N - 3]) {
            extra += gap * Length::from(vector & 3);
            vector >>= 2;
        }
        best = std::hint::select_unpredictable(extra < best.0, (extra, index), best);
    }
    best
}
