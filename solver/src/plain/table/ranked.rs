//! The length of a net whose pins are already ranked. Its size is no constant here, since the halves of a broken net
//! come in sizes that no branch could foresee.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::hint::select_unpredictable;
use std::mem::transmute;

use hanan_model::Length;

use super::avx2::across;
use super::format::{Block, LANES, MAX_PINS, WEIGHTS, first_code};
use super::limbs::{reach, vector};
use super::stored::Sections;

const FIRST_CODES: [usize; MAX_PINS + 1] =
    [0, 0, 0, 0, 0, first_code(5), first_code(6), first_code(7), first_code(8), first_code(9)];

/// Whether [`length_of_ranked`] takes a net with no longer side.
#[inline(always)]
pub(crate) fn is_narrow(side: Length) -> bool {
    side < reach::<1>()
}

/// The optimal length over `count` pins, from 3 to `MOST`. `gaps` are those between their lines, along x and along y,
/// and then zeros. `lower_right` has a byte for each row: the number of lower pins to the right of its own.
///
/// # Safety
/// The processor must have AVX2.
#[inline(always)]
pub(crate) unsafe fn length_of_ranked<const MOST: usize>(
    count: usize,
    gaps: [__m256i; 2],
    lower_right: __m128i,
) -> Length {
    // SAFETY: the caller's. A block and eight lanes are 32 bytes, and any bits are valid for either.
    unsafe {
        let ([_, w1, w2, w3, w4, w5, w6, w7, w8, _], lanes) = (WEIGHTS, vector([0, 1, 2, 3, 4, 5, 6, 7]));
        let is_under = |end: usize| _mm256_cmpgt_epi32(_mm256_set1_epi32(end as i32), lanes);
        let weights = _mm256_and_si256(vector([w1, w2, w3, w4, w5, w6, w7, w8]), is_under(count - 1));
        let terms = _mm256_mullo_epi32(_mm256_cvtepu8_epi32(_mm_srli_si128::<1>(lower_right)), weights);
        let (table, code) =
            (Sections::new(), _mm256_cvtsi256_si32(across!(terms, _mm256_add_epi32)) as usize);
        // Three pins get some class of four, and have no inner gap for its vectors to count.
        let (symmetry, blocks) = table.class_at(FIRST_CODES[count] + code);
        let mut inner = [[0; LANES]; 2];
        for (axis, gaps) in gaps.into_iter().enumerate() {
            let (first, step) = select_unpredictable(symmetry.mirrors(axis), (count as i32 - 3, -1), (1, 1));
            let places =
                _mm256_add_epi32(_mm256_set1_epi32(first), _mm256_sign_epi32(lanes, _mm256_set1_epi32(step)));
            let own = _mm256_and_si256(_mm256_permutevar8x32_epi32(gaps, places), is_under(count - 3));
            inner[symmetry.source(axis)] = transmute::<__m256i, [i32; LANES]>(own);
        }
        let (times, mut least) = (vector([0, 1, 2, 3, 0, 1, 2, 3]), _mm256_set1_epi32(i32::MAX));
        // To 6 pins, a class has one block.
        for &block in &table.blocks[blocks.start..if MOST <= 6 { blocks.start + 1 } else { blocks.end }] {
            let (along_x, mut extra) = (transmute::<Block, __m256i>(block), _mm256_setzero_si256());
            let along_y = _mm256_srlv_epi32(along_x, _mm256_set1_epi32(2 * (count as i32 - 3)));
            for (mut vectors, widths) in [along_x, along_y].into_iter().zip(&inner) {
                for &width in &widths[..MOST - 3] {
                    let multiples = _mm256_castsi256_ps(_mm256_mullo_epi32(times, _mm256_set1_epi32(width)));
                    extra = _mm256_add_epi32(
                        extra,
                        _mm256_castps_si256(_mm256_permutevar_ps(multiples, vectors)),
                    );
                    vectors = _mm256_srli_epi32::<2>(vectors);
                }
            }
            least = _mm256_min_epi32(least, extra);
        }
        let spans = across!(_mm256_add_epi32(gaps[0], gaps[1]), _mm256_add_epi32);
        _mm256_cvtsi256_si32(_mm256_add_epi32(spans, across!(least, _mm256_min_epi32))).into()
    }
}
