//! Eight unsigned numbers at a time, in plain Rust and in AVX2. Compilers do not find this vector code alone.
#![allow(unsafe_code)]

use std::array::from_fn;

pub(super) const LANES: usize = 8;

pub(super) trait Lanes: Copy {
    fn of(numbers: [u32; LANES]) -> Self;
    fn first(self) -> u32;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    /// All ones where the two are equal.
    fn equals(self, other: Self) -> Self;
    /// The least lane, in each.
    fn least(self) -> Self;

    #[inline(always)]
    fn all(number: u32) -> Self {
        Self::of([number; LANES])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Portable([u32; LANES]);

macro_rules! by_lane {
    ($($name:ident: $step:expr),*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(from_fn(|lane| $step(self.0[lane], other.0[lane])))
        }
    )*};
}

impl Lanes for Portable {
    fn of(numbers: [u32; LANES]) -> Self {
        Self(numbers)
    }

    fn first(self) -> u32 {
        self.0[0]
    }

    by_lane!(min: u32::min, max: u32::max, add: u32::wrapping_add, sub: u32::wrapping_sub);
    by_lane!(or: |a, b| a | b, and: |a, b| a & b, equals: |a, b| if a == b { u32::MAX } else { 0 });

    fn least(self) -> Self {
        Self::all(self.0.into_iter().fold(u32::MAX, u32::min))
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2 {
    use std::arch::x86_64::*;

    use super::{LANES, Lanes};

    /// It must be used only where the processor has AVX2, which is what makes its methods safe.
    #[derive(Clone, Copy)]
    pub(in super::super) struct Avx2(__m256i);

    macro_rules! by_instruction {
        ($($name:ident: $step:ident),*) => {$(
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                // SAFETY: see the type.
                Self(unsafe { $step(self.0, other.0) })
            }
        )*};
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn of(numbers: [u32; LANES]) -> Self {
            // SAFETY: both types are 32 bytes, and any bits are valid for either.
            Self(unsafe { std::mem::transmute::<[u32; LANES], __m256i>(numbers) })
        }

        #[inline(always)]
        fn all(number: u32) -> Self {
            // SAFETY: see the type.
            Self(unsafe { _mm256_set1_epi32(number as i32) })
        }

        #[inline(always)]
        fn first(self) -> u32 {
            // SAFETY: see the type.
            unsafe { _mm256_cvtsi256_si32(self.0) as u32 }
        }

        by_instruction!(min: _mm256_min_epu32, max: _mm256_max_epu32, add: _mm256_add_epi32);
        by_instruction!(sub: _mm256_sub_epi32, or: _mm256_or_si256, and: _mm256_and_si256);
        by_instruction!(equals: _mm256_cmpeq_epi32);

        #[inline(always)]
        fn least(self) -> Self {
            // SAFETY: see the type.
            unsafe {
                let four = self.min(Self(_mm256_permute2x128_si256::<1>(self.0, self.0)));
                let two = four.min(Self(_mm256_shuffle_epi32::<0b0100_1110>(four.0)));
                two.min(Self(_mm256_shuffle_epi32::<0b1011_0001>(two.0)))
            }
        }
    }
}
