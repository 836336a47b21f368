//! [`Lanes`] in AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::marker::PhantomData;

use bytemuck::cast;

use super::lanes::{LANES, Lanes, Number};

/// `V` is 1 for `u16`, and 2 for `u32`. It must be used only where `has_avx2` holds, which is what makes
/// its methods safe.
#[derive(Clone, Copy)]
pub(super) struct Avx2<T, const V: usize>([__m256i; V], PhantomData<T>);

/// `$step` for each vector.
macro_rules! each {
    ($index:ident => $step:expr) => {{
        // SAFETY: see the type.
        let mut vectors = [unsafe { _mm256_setzero_si256() }; V];
        for ($index, vector) in vectors.iter_mut().enumerate() {
            // SAFETY: see the type.
            *vector = unsafe { $step };
        }
        Avx2(vectors, PhantomData)
    }};
}

macro_rules! by_instruction {
    ($($name:ident: $narrow:ident or $wide:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            each!(i => if T::IS_NARROW { $narrow(self.0[i], other.0[i]) } else { $wide(self.0[i], other.0[i]) })
        }
    )*};
}

impl<T: Number, const V: usize> Lanes for Avx2<T, V> {
    type Number = T;

    #[inline(always)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: see the type.
        unsafe { run(work) }
    }

    #[inline(always)]
    fn of(numbers: [T; LANES]) -> Self {
        Self(cast(numbers), PhantomData)
    }

    #[inline(always)]
    fn numbers(self) -> [T; LANES] {
        cast(self.0)
    }

    by_instruction!(
        min: _mm256_min_epu16 or _mm256_min_epu32,
        max: _mm256_max_epu16 or _mm256_max_epu32,
        add: _mm256_add_epi16 or _mm256_add_epi32,
        sub: _mm256_sub_epi16 or _mm256_sub_epi32,
        or: _mm256_or_si256 or _mm256_or_si256,
        and: _mm256_and_si256 or _mm256_and_si256,
        min_halves: _mm256_min_epu8 or _mm256_min_epu16,
        max_halves: _mm256_max_epu8 or _mm256_max_epu16,
        weigh_halves: _mm256_maddubs_epi16 or _mm256_madd_epi16,
    );

    #[inline(always)]
    fn shift_down(self, bits: u32) -> Self {
        each!(i => {
            let bits = _mm_cvtsi32_si128(bits as i32);
            if T::IS_NARROW { _mm256_srl_epi16(self.0[i], bits) } else { _mm256_srl_epi32(self.0[i], bits) }
        })
    }

    #[inline(always)]
    fn replace(self, Self(a, _): Self, Self(b, _): Self, new: Self) -> Self {
        each!(i => {
            let mask = if T::IS_NARROW { _mm256_cmpeq_epi16(a[i], b[i]) } else { _mm256_cmpeq_epi32(a[i], b[i]) };
            _mm256_blendv_epi8(self.0[i], new.0[i], mask)
        })
    }

    #[inline(always)]
    fn least(self) -> u32 {
        // SAFETY: see the type.
        unsafe {
            if T::IS_NARROW {
                let [low, high] = cast(self.0[0]);
                return _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(low, high))) as u32 & 0xffff;
            }
            let [low, high] = cast(_mm256_min_epu32(self.0[0], self.0[V - 1]));
            let four = _mm_min_epu32(low, high);
            let two = _mm_min_epu32(four, _mm_shuffle_epi32::<0b0100_1110>(four));
            _mm_cvtsi128_si32(_mm_min_epu32(two, _mm_shuffle_epi32::<0b1011_0001>(two))) as u32
        }
    }

    #[inline(always)]
    fn pick(self, table: &[T]) -> Self {
        const { assert!(T::IS_NARROW) };
        each!(i => {
            let low_bytes = _mm256_mullo_epi16(self.0[i], _mm256_set1_epi16(0x0202));
            let mut bytes = _mm256_add_epi16(low_bytes, _mm256_set1_epi16(0x0100));
            let mut picked = _mm256_setzero_si256();
            for eight in table.as_chunks::<8>().0 {
                let eight = _mm256_broadcastsi128_si256(_mm_loadu_si128(eight.as_ptr().cast()));
                // A byte outside these 16 gets its top bit set, and so picks zero.
                let own = _mm256_adds_epu8(bytes, _mm256_set1_epi8(0x70));
                picked = _mm256_or_si256(picked, _mm256_shuffle_epi8(eight, own));
                bytes = _mm256_sub_epi8(bytes, _mm256_set1_epi8(16));
            }
            picked
        })
    }
}
