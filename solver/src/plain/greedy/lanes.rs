//! Sixteen unsigned numbers at a time, on any processor. Compilers do not find this vector code alone.

use std::marker::PhantomData;

use bytemuck::{Pod, cast};
use wide::{i16x8, u8x16, u16x8, u32x4};

pub(super) const LANES: usize = 16;

/// What a lane holds. It is often two halves, such as the x and y of a cell.
pub(super) trait Number: Pod + Default + Ord + Into<u32> {
    /// The bits of a half.
    const HALF: u32 = 4 * size_of::<Self>() as u32;
    /// All ones in the low half.
    const LOW: u32 = (1 << Self::HALF) - 1;
    const IS_NARROW: bool = Self::HALF == 8;

    /// The low bits of `number`.
    fn of(number: u32) -> Self;
}

impl Number for u16 {
    #[inline(always)]
    fn of(number: u32) -> Self {
        number as Self
    }
}

impl Number for u32 {
    #[inline(always)]
    fn of(number: u32) -> Self {
        number
    }
}

pub(super) trait Lanes: Copy {
    type Number: Number;

    /// Runs `work`, which must be marked to be inlined, as a function that is compiled for these lanes.
    fn run<R>(work: impl FnOnce() -> R) -> R;
    fn of(numbers: [Self::Number; LANES]) -> Self;
    fn numbers(self) -> [Self::Number; LANES];
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Both wrap.
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn shift_down(self, bits: u32) -> Self;
    /// This, but `new` where `a` equals `b`.
    fn replace(self, a: Self, b: Self, new: Self) -> Self;
    fn min_halves(self, other: Self) -> Self;
    fn max_halves(self, other: Self) -> Self;
    /// The sum of each half times its weight, held below the lane's top bit. No weight may have the top bit of its half,
    /// and in a wide lane no other half may.
    fn weigh_halves(self, weights: Self) -> Self;

    #[inline(always)]
    fn all(number: u32) -> Self {
        Self::of([Self::Number::of(number); LANES])
    }

    #[inline(always)]
    fn least(self) -> u32 {
        self.numbers().into_iter().fold(Number::of(u32::MAX), Ord::min).into()
    }

    /// The entries of `table` at these places, for narrow lanes. Its length must be a multiple of 8.
    #[inline(always)]
    fn pick(self, table: &[Self::Number]) -> Self {
        Self::of(self.numbers().map(|place| table[place.into() as usize]))
    }
}

/// In the 16-byte vectors that every processor of its kind has. `V` is 2 for `u16`, and 4 for `u32`.
#[derive(Clone, Copy)]
pub(super) struct Portable<T, const V: usize>([u8x16; V], PhantomData<T>);

impl<T, const V: usize> Portable<T, V> {
    #[inline(always)]
    fn zip<A: Pod>(mut self, other: Self, step: impl Fn(A, A) -> A) -> Self {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = cast(step(cast(*own), cast(other)));
        }
        self
    }
}

macro_rules! by_vector {
    ($($name:ident: $narrow:ty, $wide:ty, $step:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            if T::IS_NARROW { self.zip::<$narrow>(other, $step) } else { self.zip::<$wide>(other, $step) }
        }
    )*};
}

impl<T: Number, const V: usize> Lanes for Portable<T, V> {
    type Number = T;

    #[inline(never)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn of(numbers: [T; LANES]) -> Self {
        Self(cast(numbers), PhantomData)
    }

    #[inline(always)]
    fn numbers(self) -> [T; LANES] {
        cast(self.0)
    }

    by_vector!(
        min: u16x8, u32x4, |a, b| a.min(b);
        max: u16x8, u32x4, |a, b| a.max(b);
        add: u16x8, u32x4, |a, b| a + b;
        sub: u16x8, u32x4, |a, b| a - b;
        or: u16x8, u32x4, |a, b| a | b;
        and: u16x8, u32x4, |a, b| a & b;
        min_halves: u8x16, u16x8, |a, b| a.min(b);
        max_halves: u8x16, u16x8, |a, b| a.max(b);
    );

    #[inline(always)]
    fn weigh_halves(self, weights: Self) -> Self {
        let (low, most) = (u16x8::splat(0xff), u16x8::splat(0x7fff));
        if T::IS_NARROW {
            self.zip::<u16x8>(weights, |a, b| ((a >> 8_u32) * (b >> 8_u32) + (a & low) * (b & low)).min(most))
        } else {
            self.zip::<i16x8>(weights, |a, b| cast(a.dot(b)))
        }
    }

    #[inline(always)]
    fn shift_down(self, bits: u32) -> Self {
        if T::IS_NARROW {
            self.zip::<u16x8>(self, |a, _| a >> bits)
        } else {
            self.zip::<u32x4>(self, |a, _| a >> bits)
        }
    }

    #[inline(always)]
    fn replace(self, a: Self, b: Self, new: Self) -> Self {
        let mask = if T::IS_NARROW { a.zip(b, u16x8::cmp_eq) } else { a.zip(b, u32x4::cmp_eq) };
        Self(std::array::from_fn(|i| mask.0[i].blend(new.0[i], self.0[i])), PhantomData)
    }
}
