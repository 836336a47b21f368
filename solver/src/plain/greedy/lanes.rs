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

    fn of(numbers: [Self::Number; LANES]) -> Self;
    /// Each pair of bytes is the top of the low half, and of the high one.
    fn of_bytes(bytes: [[u8; 2]; LANES]) -> Self;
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

    /// The entries of `table` at these places. Its length must be a multiple of 8.
    #[inline(always)]
    fn pick(self, table: &[Self::Number]) -> Self {
        Self::of(look_up(self.numbers(), table))
    }
}

#[inline(always)]
pub(super) fn look_up<T: Number>(mut places: [T; LANES], table: &[T]) -> [T; LANES] {
    places.iter_mut().for_each(|place| *place = table[(*place).into() as usize]);
    places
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

    #[inline(always)]
    fn of(numbers: [T; LANES]) -> Self {
        Self(cast(numbers), PhantomData)
    }

    #[inline(always)]
    fn of_bytes(bytes: [[u8; 2]; LANES]) -> Self {
        let pairs = bytes.map(u16::from_le_bytes);
        let spread = |pair: u16| u32::from(pair >> 8) << 24 | u32::from(pair & 0xff) << 8;
        Self(if T::IS_NARROW { cast(pairs) } else { cast(pairs.map(spread)) }, PhantomData)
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
