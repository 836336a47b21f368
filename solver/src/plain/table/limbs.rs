//! Numbers in 32-bit lanes. Each takes `L` of them, its limbs, from the low one up. One does for most nets, and two for any.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use hanan_model::Length;

use super::format::LANES;

/// Coordinates must be this near the first pin's, so that three times the half-perimeter fits a lane.
const REACH: i64 = 1 << 27;
/// The bits of the low one of two limbs. The high one then holds any net within [`REACH`].
const LOW_BITS: i32 = 15;
const LOW_MASK: i32 = (1 << LOW_BITS) - 1;

pub(super) type Limbs<const L: usize> = [__m256i; L];

#[inline(always)]
pub(super) fn reach<const L: usize>() -> i64 {
    if L == 1 { REACH } else { REACH << LOW_BITS }
}

#[inline(always)]
pub(super) fn limb<const L: usize>(value: i64, limb: usize) -> i32 {
    match (L, limb) {
        (1, _) => value as i32,
        (_, 0) => value as i32 & LOW_MASK,
        _ => (value >> LOW_BITS) as i32,
    }
}

#[inline(always)]
pub(super) fn joined<const L: usize>(limb: impl Fn(usize) -> i32) -> Length {
    if L == 1 { limb(0).into() } else { (Length::from(limb(1)) << LOW_BITS) + Length::from(limb(0)) }
}

/// Whether `a` is over `b`, or is equal where `tie` is true. A true lane is −1.
///
/// # Safety
/// The processor must have AVX2. An attribute would say so, but could not force the inlining.
#[inline(always)]
pub(super) unsafe fn exceeds<const L: usize>(a: &Limbs<L>, b: &Limbs<L>, mut tie: __m256i) -> __m256i {
    for limb in 0..L {
        // SAFETY: the caller's.
        tie = unsafe { _mm256_cmpgt_epi32(_mm256_sub_epi32(a[limb], tie), b[limb]) };
    }
    tie
}

/// The least of the sums that each lane has seen, and the first index that gave it.
pub(super) struct Least<const L: usize> {
    pub sum: Limbs<L>,
    pub index: __m256i,
}

impl<const L: usize> Least<L> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { sum: [vector([i32::MAX - 1; LANES]); L], index: vector([0; LANES]) }
    }

    /// The low limb of `sum` may be past its bits, or under zero.
    ///
    /// # Safety
    /// As for [`exceeds`].
    #[inline(always)]
    pub unsafe fn offer(&mut self, mut sum: Limbs<L>, index: __m256i) {
        // SAFETY: the caller's.
        unsafe {
            if L > 1 {
                sum[L - 1] = _mm256_add_epi32(sum[L - 1], _mm256_srai_epi32::<LOW_BITS>(sum[0]));
                sum[0] = _mm256_and_si256(sum[0], _mm256_set1_epi32(LOW_MASK));
            }
            let is_less = exceeds(&self.sum, &sum, _mm256_setzero_si256());
            self.index = _mm256_blendv_epi8(self.index, index, is_less);
            if L > 1 {
                self.sum[0] = _mm256_blendv_epi8(self.sum[0], sum[0], is_less);
            }
            self.sum[L - 1] = _mm256_min_epi32(self.sum[L - 1], sum[L - 1]);
        }
    }
}

#[inline(always)]
pub(super) fn vector(lanes: [i32; LANES]) -> __m256i {
    // SAFETY: both types are 32 bytes, and any bits are valid for either.
    unsafe { transmute(lanes) }
}
