//! Ranking and scoring in eight 32-bit lanes. The results are those of the portable code, ties included.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use hanan_model::{Length, Point};

use super::format::{Block, LANES, WEIGHTS};
use super::limbs::{Least, exceeds, joined, limb, reach, vector};
use super::portable::look_up_portably;
use super::stored::{Branches, Order, Ranks, finish};
use crate::plain::wide::has_avx2;

/// [`look_up_portably`], but faster if the processor has AVX2.
#[inline(always)]
pub(super) fn look_up<const N: usize, const TREE: bool>(
    pin: impl Fn(usize) -> Point + Copy,
    bound: Length,
    tree: &mut Branches,
) -> Length {
    // SAFETY: the processor has the features that `run` asks for.
    if has_avx2() {
        unsafe { run::<N, TREE, 1>(pin, bound, tree) }
    } else {
        look_up_any(&std::array::from_fn::<_, N, _>(pin), TREE, bound, tree)
    }
}

/// For the nets that one limb cannot hold. It is compiled once for all callers.
#[inline(never)]
fn look_up_any(pins: &[Point], wants_tree: bool, bound: Length, tree: &mut Branches) -> Length {
    fn sized<const N: usize>(pins: &[Point], bound: Length, tree: &mut Branches) -> Length {
        let pins = &pins[..N];
        // SAFETY: the processor has the features that `run` asks for.
        if has_avx2() {
            unsafe { run::<N, true, 2>(|pin| pins[pin], bound, tree) }
        } else {
            look_up_portably::<N, true>(|pin| pins[pin], bound, tree)
        }
    }
    let sized = [sized::<4>, sized::<5>, sized::<6>, sized::<7>, sized::<8>, sized::<9>];
    sized[pins.len() - 4](pins, if wants_tree { bound } else { 0 }, tree)
}

/// All in one function, so that little passes through memory.
#[target_feature(enable = "avx2,bmi2,popcnt")]
fn run<const N: usize, const TREE: bool, const L: usize>(
    pin: impl Fn(usize) -> Point + Copy,
    bound: Length,
    tree: &mut Branches,
) -> Length {
    // Reading the last pin first leaves one bounds check for all.
    let (_last, origin) = (pin(N - 1), pin(0));
    let ([mut xs, mut ys], mut all, reach) = ([[[0; LANES + 1]; L]; 2], 0, reach::<L>());
    for index in 0..N {
        let (x, y) = (pin(index).x - origin.x + reach, pin(index).y - origin.y + reach);
        all |= x | y;
        for own in 0..L {
            (xs[own][index], ys[own][index]) = (limb::<L>(x, own), limb::<L>(y, own));
        }
    }
    if L == 1 && !(0..2 * reach).contains(&all) {
        return look_up_any(&std::array::from_fn::<_, N, _>(pin), TREE, bound, tree);
    }
    debug_assert!((0..2 * reach).contains(&all), "no net is so wide");
    // SAFETY: this function has the features that those two need.
    unsafe {
        finish::<N, TREE>(
            pin,
            rank::<N, L>(xs, ys),
            #[inline(always)]
            |blocks, gaps| score::<N, L>(blocks, |own, axis, gap| limb::<L>(gaps[axis][gap], own)),
            bound,
            tree,
        )
    }
}

/// By row. The weight of row 8 stands in for that of row 0, which has no lower pin to count.
#[inline(always)]
pub(super) fn weights() -> __m256i {
    let [_, w1, w2, w3, w4, w5, w6, w7, w8, _] = WEIGHTS;
    vector([w8, w1, w2, w3, w4, w5, w6, w7])
}

/// Folds all lanes into each.
macro_rules! across {
    ($lanes:expr, $fold:ident) => {{
        let lanes = $lanes;
        let lanes = $fold(lanes, _mm256_permute2x128_si256::<1>(lanes, lanes));
        let lanes = $fold(lanes, _mm256_shuffle_epi32::<0b0100_1110>(lanes));
        $fold(lanes, _mm256_shuffle_epi32::<0b1011_0001>(lanes))
    }};
}

pub(super) use across;

/// Each lane compares one of the first eight pins with all others; a ninth is put in its place after.
///
/// # Safety
/// As for [`exceeds`].
#[inline(always)]
unsafe fn rank<const N: usize, const L: usize>(
    xs: [[i32; LANES + 1]; L],
    ys: [[i32; LANES + 1]; L],
) -> Ranks {
    // SAFETY: the caller's.
    unsafe {
        let lanes = vector([0, 1, 2, 3, 4, 5, 6, 7]);
        let [mut x, mut y, mut other_x, mut other_y] = [[lanes; L]; 4];
        for limb in 0..L {
            let ([first_xs @ .., _], [first_ys @ .., _]) = (xs[limb], ys[limb]);
            (x[limb], y[limb]) = (vector(first_xs), vector(first_ys));
        }
        let is_used = _mm256_cmpgt_epi32(_mm256_set1_epi32(N as i32), lanes);
        let [mut column, mut row, mut lower_right, mut is_right, mut is_above] = [_mm256_setzero_si256(); 5];
        let mut among_eight = [column, row];
        for other in 0..N {
            for limb in 0..L {
                (other_x[limb], other_y[limb]) =
                    (_mm256_set1_epi32(xs[limb][other]), _mm256_set1_epi32(ys[limb][other]));
            }
            let is_later = _mm256_cmpgt_epi32(lanes, _mm256_set1_epi32(other as i32));
            let wins_tie = exceeds(&y, &other_y, is_later);
            is_right = exceeds(&x, &other_x, wins_tie);
            is_above = exceeds(&y, &other_y, is_right);
            (column, row) = (_mm256_sub_epi32(column, is_right), _mm256_sub_epi32(row, is_above));
            lower_right = _mm256_sub_epi32(lower_right, _mm256_andnot_si256(is_right, is_above));
            if other < LANES {
                among_eight = [column, row];
            }
        }
        let weights = _mm256_permutevar8x32_epi32(weights(), row);
        let terms = _mm256_mullo_epi32(_mm256_and_si256(lower_right, is_used), weights);
        let code = _mm256_cvtsi256_si32(across!(terms, _mm256_add_epi32));
        let mut ranks = Ranks { orders: [Order(0); 2], code: code as usize };
        for (order, rank) in ranks.orders.iter_mut().zip(among_eight) {
            let placed = _mm256_sllv_epi32(_mm256_and_si256(lanes, is_used), _mm256_slli_epi32::<2>(rank));
            order.0 = u64::from(_mm256_cvtsi256_si32(across!(placed, _mm256_or_si256)) as u32);
        }
        if N > LANES {
            let right = _mm256_movemask_ps(_mm256_castsi256_ps(is_right)) as u8;
            let above = _mm256_movemask_ps(_mm256_castsi256_ps(is_above)) as u8;
            ranks.code +=
                (right & !above).count_ones() as usize * WEIGHTS[above.count_zeros() as usize] as usize;
            for (Order(order), rank) in
                ranks.orders.iter_mut().zip([right.count_zeros(), above.count_zeros()])
            {
                let later = *order & u64::MAX << (4 * rank);
                *order = (*order ^ later) | (LANES as u64) << (4 * rank) | later << 4;
            }
        }
        ranks
    }
}

/// Each lane scores one vector. Two bits of it pick 0, 1, 2 or 3 times a gap out of a register.
///
/// # Safety
/// As for [`exceeds`].
#[inline(always)]
pub(super) unsafe fn score<const N: usize, const L: usize>(
    blocks: &[Block],
    width: impl Fn(usize, usize, usize) -> i32,
) -> (Length, usize) {
    // SAFETY: the caller's, and that of `vector`.
    unsafe {
        let times = vector([0, 1, 2, 3, 0, 1, 2, 3]);
        let (mut least, mut index) = (Least::<L>::new(), vector([0, 1, 2, 3, 4, 5, 6, 7]));
        // To 6 pins, a class has one block.
        for &block in if N <= 6 { &blocks[..1] } else { blocks } {
            let (mut vectors, mut extra) = (transmute::<Block, __m256i>(block), [_mm256_setzero_si256(); L]);
            for axis in 0..2 {
                for gap in 0..N - 3 {
                    for (limb, extra) in extra.iter_mut().enumerate() {
                        let multiples = _mm256_mullo_epi32(times, _mm256_set1_epi32(width(limb, axis, gap)));
                        let chosen = _mm256_permutevar_ps(_mm256_castsi256_ps(multiples), vectors);
                        *extra = _mm256_add_epi32(*extra, _mm256_castps_si256(chosen));
                    }
                    vectors = _mm256_srli_epi32::<2>(vectors);
                }
            }
            least.offer(extra, index);
            index = _mm256_add_epi32(index, _mm256_set1_epi32(LANES as i32));
        }
        // A lane that has lost is all ones, which is the greatest number with no sign.
        let (mut has_lost, mut best) = (_mm256_setzero_si256(), [0; L]);
        for limb in (0..L).rev() {
            let lowest = across!(_mm256_or_si256(least.sum[limb], has_lost), _mm256_min_epu32);
            has_lost = _mm256_or_si256(has_lost, _mm256_cmpgt_epi32(least.sum[limb], lowest));
            best[limb] = _mm256_cvtsi256_si32(lowest);
        }
        let first = across!(_mm256_or_si256(least.index, has_lost), _mm256_min_epu32);
        (joined::<L>(|limb| best[limb]), _mm256_cvtsi256_si32(first) as usize)
    }
}
