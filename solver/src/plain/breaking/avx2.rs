//! Cuts and look-ups in a net of up to 16 pins, whose order fits a register with a byte for each pin. The pins are
//! ranked once, and each subnet's order is picked from that. The results are those of the plain code.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use hanan_model::{Length, Point};

use super::cuts::{Ranked, Set, weights};
use crate::plain::small_tree::MAX_TERMINALS;
use crate::plain::table;
use crate::plain::wide::has_avx2;

const MAX_PINS: usize = 16;

/// For each byte, the places of its bits, a byte each.
static PLACES: [u64; 256] = {
    let (mut places, mut bits) = ([0; 256], 1_usize);
    while bits < 256 {
        let rest = bits & (bits - 1);
        places[bits] = places[rest] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    places
};

/// It is made only where the processor has AVX2, which is what makes its methods safe.
#[derive(Clone, Copy)]
pub(super) struct Sixteen {
    /// [`Ranked::across`].
    across: [__m128i; 2],
    /// Whether [`Ranked::steps`] are true.
    pub is_narrow: bool,
}

/// The same step for each of these shifts.
macro_rules! for_each {
    ($shift:ident in $($by:literal)*; $step:expr) => {$({ const $shift: i32 = $by; $step; })*};
}

/// Of 16 numbers, those at the first eight `places`.
///
/// # Safety
/// The processor must have AVX2, and there must be 16.
#[inline(always)]
unsafe fn pick(numbers: *const f32, places: __m128i) -> __m256 {
    // SAFETY: the caller's.
    unsafe {
        let places = _mm256_cvtepu8_epi32(places);
        let low = _mm256_permutevar8x32_ps(_mm256_loadu_ps(numbers), places);
        let high = _mm256_permutevar8x32_ps(_mm256_loadu_ps(numbers.add(8)), places);
        _mm256_blendv_ps(low, high, _mm256_castsi256_ps(_mm256_slli_epi32::<28>(places)))
    }
}

impl Sixteen {
    #[inline(always)]
    pub fn of(ranked: &Ranked, pins: &[Point; MAX_TERMINALS]) -> Option<Self> {
        let Ranked { across, count, .. } = ranked;
        if *count > MAX_PINS || !has_avx2() {
            return None;
        }
        let height = pins[usize::from(across[1][count - 1])].y - pins[usize::from(across[1][0])].y;
        let is_narrow = table::is_narrow((pins[count - 1].x - pins[0].x).max(height));
        // SAFETY: each array has more than 16 bytes.
        Some(Self {
            across: [0, 1].map(|axis| unsafe { _mm_loadu_si128(across[axis].as_ptr().cast()) }),
            is_narrow,
        })
    }

    /// For x and for y: the members' ranks in the whole net, in order, and which ranks those are.
    #[inline(always)]
    fn members(self, set: Set) -> ([__m128i; 2], [__m128i; 2]) {
        // SAFETY: see the type.
        unsafe {
            let list = |bits: u32| {
                let [low, high] = [bits & 255, bits >> 8 & 255].map(|byte| PLACES[byte as usize]);
                let shift = 8 * (bits & 255).count_ones();
                transmute::<u128, __m128i>(u128::from(low) | u128::from(high + u64::MAX / 255 * 8) << shift)
            };
            let bit = _mm_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            let spread =
                _mm_shuffle_epi8(_mm_cvtsi32_si128(set as i32), _mm_set_epi64x(0x0101_0101_0101_0101, 0));
            let columns = _mm_cmpeq_epi8(_mm_and_si128(spread, bit), bit);
            // Past the net's own pins these are stale, but those come after all the members.
            let rows = _mm_shuffle_epi8(columns, self.across[1]);
            ([list(set), list(_mm_movemask_epi8(rows) as u32)], [columns, rows])
        }
    }

    /// The optimal length of a subnet of 3 to `MOST` pins, if the net is narrow.
    #[inline(always)]
    pub fn length<const MOST: usize>(self, ranked: &Ranked, set: Set) -> Length {
        let ((members, _), count) = (self.members(set), set.count_ones() as usize);
        // SAFETY: see the type. Each array of lines has more than 16 numbers.
        unsafe {
            let (by_y, mut lower_right) = (_mm_shuffle_epi8(self.across[1], members[1]), _mm_setzero_si128());
            for_each!(BY in 1 2 3 4 5 6 7 8; if (BY as usize) < MOST {
                lower_right = _mm_sub_epi8(lower_right, _mm_cmpgt_epi8(_mm_slli_si128::<BY>(by_y), by_y))
            });
            let is_gap = _mm256_cmpgt_epi32(
                _mm256_set1_epi32(count as i32),
                _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8),
            );
            let mut gaps = [is_gap; 2];
            for axis in 0..2 {
                let lines = ranked.steps[axis].as_ptr().cast();
                let [low, high] =
                    [pick(lines, members[axis]), pick(lines, _mm_srli_si128::<1>(members[axis]))];
                gaps[axis] = _mm256_and_si256(
                    _mm256_sub_epi32(_mm256_castps_si256(high), _mm256_castps_si256(low)),
                    is_gap,
                );
            }
            table::length_of_ranked::<MOST>(count, gaps, lower_right)
        }
    }

    /// As [`Ranked::score_cuts`], with the least number where there is no cut.
    #[inline(always)]
    pub fn score_cuts(self, ranked: &Ranked, set: Set) -> [i32; 2 * MAX_PINS] {
        let ((members, is_member), count) = (self.members(set), set.count_ones() as i8);
        let ((balance_weight, size_weight), mut cuts) = (weights(count as usize), [[i32::MIN; 8]; 4]);
        // SAFETY: see the type. Each array of lines has more than 16 floats.
        unsafe {
            let (byte, float) = (_mm_set1_epi8, _mm256_set1_ps);
            let ranks = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            macro_rules! apart {
                ($axis:expr, $low:expr, $high:expr) => {
                    _mm256_sub_ps(
                        pick(ranked.lines[$axis].as_ptr(), _mm_shuffle_epi8(members[$axis], $high)),
                        pick(ranked.lines[$axis].as_ptr(), _mm_shuffle_epi8(members[$axis], $low)),
                    )
                };
            }
            let steps = [apart!(0, byte(1), byte(count - 2)), apart!(1, byte(1), byte(count - 2))];
            macro_rules! imbalance {
                ($axis:expr, $ranks:expr) => {{
                    let ranks = _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32($ranks));
                    let off = _mm256_andnot_ps(
                        float(-0.0),
                        _mm256_sub_ps(ranks, float(f32::from(count - 1) / 2.0)),
                    );
                    _mm256_mul_ps(_mm256_mul_ps(float(balance_weight), steps[$axis]), off)
                }};
            }
            for (axis, other) in [(0, 1), (1, 0)] {
                let mut before = _mm_slli_si128::<1>(_mm_and_si128(is_member[other], byte(1)));
                for_each!(BY in 1 2 4 8; before = _mm_add_epi8(before, _mm_slli_si128::<BY>(before)));
                let across = _mm_shuffle_epi8(before, _mm_shuffle_epi8(self.across[axis], members[axis]));
                // The highest and, turned over, the lowest rank across: up to each member, and from it on.
                let is_used = _mm_cmpgt_epi8(byte(count), ranks);
                let mut up_to =
                    [_mm_and_si128(across, is_used), _mm_and_si128(_mm_xor_si128(across, byte(15)), is_used)];
                let mut from = up_to;
                for end in 0..2 {
                    for_each!(BY in 1 2 4 8; up_to[end] = _mm_max_epu8(up_to[end], _mm_slli_si128::<BY>(up_to[end])));
                    for_each!(BY in 1 2 4 8; from[end] = _mm_max_epu8(from[end], _mm_srli_si128::<BY>(from[end])));
                }
                let span = apart!(axis, byte(0), byte(count - 1));
                for (cuts, first) in
                    cuts[2 * axis..].iter_mut().zip([2, 10]).take(1 + usize::from(count > 12))
                {
                    let own = _mm_add_epi8(ranks, byte(first));
                    macro_rules! size {
                        ($ends:expr) => {
                            apart!(
                                other,
                                _mm_xor_si128(_mm_shuffle_epi8($ends[1], own), byte(15)),
                                _mm_shuffle_epi8($ends[0], own)
                            )
                        };
                    }
                    let room = apart!(axis, _mm_sub_epi8(own, byte(1)), _mm_add_epi8(own, byte(1)));
                    let across = _mm_shuffle_epi8(across, own);
                    let low =
                        _mm_min_epi8(_mm_max_epi8(_mm_sub_epi8(across, byte(1)), byte(1)), byte(count - 3));
                    let high =
                        _mm_min_epi8(_mm_max_epi8(_mm_add_epi8(across, byte(1)), byte(2)), byte(count - 2));
                    let is_outer = _mm256_cvtepi8_epi32(_mm_cmpeq_epi8(_mm_sub_epi8(high, low), byte(1)));
                    let share = _mm256_blendv_ps(float(0.3), float(0.6), _mm256_castsi256_ps(is_outer));
                    let along = _mm256_add_ps(
                        _mm256_mul_ps(share, apart!(other, low, high)),
                        imbalance!(other, across),
                    );
                    let sizes = _mm256_add_ps(span, _mm256_add_ps(size!(up_to), size!(from)));
                    let score = _mm256_sub_ps(_mm256_sub_ps(room, imbalance!(axis, own)), along);
                    let bits =
                        _mm256_castps_si256(_mm256_sub_ps(score, _mm256_mul_ps(float(size_weight), sizes)));
                    let order = _mm256_xor_si256(bits, _mm256_srli_epi32::<1>(_mm256_srai_epi32::<31>(bits)));
                    let whole = _mm_shuffle_epi8(members[axis], own);
                    let name =
                        _mm256_cvtepu8_epi32(_mm_add_epi8(_mm_add_epi8(whole, whole), byte(axis as i8)));
                    let keys = _mm256_or_si256(_mm256_and_si256(order, _mm256_set1_epi32(!63)), name);
                    let is_cut = _mm256_cvtepi8_epi32(_mm_cmpgt_epi8(byte(count - 2), own));
                    *cuts = transmute::<__m256i, [i32; 8]>(_mm256_blendv_epi8(
                        _mm256_set1_epi32(i32::MIN),
                        keys,
                        is_cut,
                    ));
                }
            }
            transmute(cuts)
        }
    }
}
