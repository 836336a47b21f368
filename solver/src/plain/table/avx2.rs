//! Ranking and scoring in eight 32-bit lanes. The results are those of the portable code, ties included.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use hanan_model::{Length, Point};

use super::format::{Block, LANES, WEIGHTS};
use super::{Gaps, Ranks};

/// Coordinates must be this near the first pin's, so that three times the half-perimeter fits a lane.
const REACH: i64 = 1 << 27;

/// Whether the processor has AVX2 and the pins fit its lanes.
#[inline(always)]
pub(super) fn takes<const N: usize>(pins: &[Point; N]) -> bool {
    let offsets = |pin: &Point| (pin.x - pins[0].x + REACH) | (pin.y - pins[0].y + REACH);
    let all = pins.iter().map(offsets).fold(0, |all, offsets| all | offsets);
    (0..2 * REACH).contains(&all) && is_x86_feature_detected!("avx2")
}

#[inline(always)]
fn vector(lanes: [i32; LANES]) -> __m256i {
    // SAFETY: both types are 32 bytes, and any bits are valid for either.
    unsafe { transmute(lanes) }
}

/// Each lane compares one of the first eight pins with all others. A ninth has what ranks are left.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn rank<const N: usize>(pins: &[Point; N]) -> Ranks {
    let (xs, ys) = (pins.map(|pin| (pin.x - pins[0].x) as i32), pins.map(|pin| (pin.y - pins[0].y) as i32));
    // Unused lanes lie below all pins, where they count nothing.
    let [x, y] =
        [xs, ys].map(|all| vector(std::array::from_fn(|lane| all.get(lane).copied().unwrap_or(-1 << 30))));
    let [mut x_rank, mut y_rank, mut lower_right] = [_mm256_setzero_si256(); 3];
    let mut ninth = [0; 3];
    for other in 0..N {
        let (other_x, other_y) = (_mm256_set1_epi32(xs[other]), _mm256_set1_epi32(ys[other]));
        // A true lane is −1, so taking it away breaks a tie.
        let is_later = vector(std::array::from_fn(|lane| -i32::from(lane > other)));
        let wins_tie = _mm256_cmpgt_epi32(_mm256_sub_epi32(y, is_later), other_y);
        let is_right = _mm256_cmpgt_epi32(_mm256_sub_epi32(x, wins_tie), other_x);
        let is_above = _mm256_cmpgt_epi32(_mm256_sub_epi32(y, is_right), other_y);
        x_rank = _mm256_sub_epi32(x_rank, is_right);
        y_rank = _mm256_sub_epi32(y_rank, is_above);
        lower_right = _mm256_sub_epi32(lower_right, _mm256_andnot_si256(is_right, is_above));
        if other == LANES {
            let [right, above] =
                [is_right, is_above].map(|mask| _mm256_movemask_ps(_mm256_castsi256_ps(mask)) as u8);
            ninth = [!right, !above, right & !above].map(u8::count_ones);
        }
    }
    // The weight of rank 8 stands in for that of rank 0, which has no lower pin to count.
    let weights = vector(std::array::from_fn(|lane| WEIGHTS[if lane == 0 { LANES } else { lane }]));
    let terms = _mm256_mullo_epi32(lower_right, _mm256_permutevar8x32_epi32(weights, y_rank));
    let code = _mm256_cvtsi256_si32(across(terms, |a, b| _mm256_add_epi32(a, b)));
    let mut ranks =
        Ranks { code: (code + ninth[2] as i32 * WEIGHTS[ninth[1] as usize]) as usize, ..Ranks::default() };
    for (axis, lanes) in [x_rank, y_rank].into_iter().enumerate() {
        // SAFETY: as in `vector`.
        ranks.along[axis][..LANES].copy_from_slice(&unsafe { transmute::<__m256i, [u32; LANES]>(lanes) });
        ranks.along[axis][LANES] = ninth[axis];
    }
    ranks
}

/// Each lane scores one vector. Two bits of it pick 0, 1, 2 or 3 times a gap out of a register.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn score<const N: usize>(blocks: &[Block], gaps: &Gaps) -> (Length, usize) {
    let times = vector([0, 1, 2, 3, 0, 1, 2, 3]);
    let (mut least, mut first) = (_mm256_set1_epi32(i32::MAX), _mm256_setzero_si256());
    let mut index = vector([0, 1, 2, 3, 4, 5, 6, 7]);
    for &block in blocks {
        // SAFETY: as in `vector`.
        let (mut vectors, mut extra) =
            (unsafe { transmute::<Block, __m256i>(block) }, _mm256_setzero_si256());
        for gaps in gaps {
            for &gap in &gaps[..N - 3] {
                let multiples = _mm256_castsi256_ps(_mm256_mullo_epi32(times, _mm256_set1_epi32(gap as i32)));
                extra =
                    _mm256_add_epi32(extra, _mm256_castps_si256(_mm256_permutevar_ps(multiples, vectors)));
                vectors = _mm256_srli_epi32::<2>(vectors);
            }
        }
        first = _mm256_blendv_epi8(first, index, _mm256_cmpgt_epi32(least, extra));
        least = _mm256_min_epi32(least, extra);
        index = _mm256_add_epi32(index, _mm256_set1_epi32(LANES as i32));
    }
    let best = across(least, |a, b| _mm256_min_epi32(a, b));
    let first =
        across(_mm256_or_si256(first, _mm256_cmpgt_epi32(least, best)), |a, b| _mm256_min_epu32(a, b));
    (_mm256_cvtsi256_si32(best).into(), _mm256_cvtsi256_si32(first) as usize)
}

/// Folds all lanes into each.
#[inline]
#[target_feature(enable = "avx2")]
fn across(lanes: __m256i, fold: impl Fn(__m256i, __m256i) -> __m256i) -> __m256i {
    let lanes = fold(lanes, _mm256_permute2x128_si256::<1>(lanes, lanes));
    let lanes = fold(lanes, _mm256_shuffle_epi32::<0b0100_1110>(lanes));
    fold(lanes, _mm256_shuffle_epi32::<0b1011_0001>(lanes))
}

/// [`super::Match::find`] in vector code, handed to `finish`, or `None` unless [`takes`] allows it.
#[inline(always)]
pub(super) fn look_up<const N: usize, T>(
    pins: &[Point; N],
    finish: impl FnOnce(&super::Match<N>) -> T,
) -> Option<T> {
    #[target_feature(enable = "avx2")]
    fn run<const N: usize, T>(pins: &[Point; N], finish: impl FnOnce(&super::Match<N>) -> T) -> T {
        finish(&super::Match::find(pins, rank(pins), |blocks, gaps| score::<N>(blocks, gaps)))
    }
    // SAFETY: `takes` has found AVX2.
    takes(pins).then(|| unsafe { run(pins, finish) })
}
