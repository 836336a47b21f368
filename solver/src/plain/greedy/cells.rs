//! A net on a square grid, so that a pin's cell is one number, with x in the high half. A narrow lane holds a grid
//! of 2⁸ cells a side, and a wide one of 2¹⁵.

use std::cmp::Ordering;
use std::mem::{replace, swap};

use hanan_model::Point;

use super::lanes::{LANES, Lanes, Number};

/// Gives the `cells` in order, and the number of each one's pin. It fails if the lanes are narrow and the net is
/// crowded, or if two pins are equal and must not be.
#[inline(always)]
pub(super) fn sort<L: Lanes, const N: usize>(
    pins: &[Point],
    must_differ: bool,
    cells: &mut [L::Number; N],
    numbers: &mut [u8; N],
) -> Option<()> {
    let [mut given, mut ranks] = [[L::Number::default(); N]; 2];
    let is_crowded = place(pins, &mut given);
    if is_crowded && L::Number::IS_NARROW {
        return None;
    }
    for (&own, ranks) in given.as_chunks::<LANES>().0.iter().zip(ranks.as_chunks_mut().0) {
        let (own, mut rank) = (L::of(own), L::all(0));
        for &other in &given[..pins.len()] {
            rank = rank.add(L::all(1).replace(own.min(L::all(other.into())), own, L::all(0)));
        }
        *ranks = rank.numbers();
    }
    let mut taken = 0_u64;
    for pin in 0..pins.len() {
        let (mut rank, mut number) = (ranks[pin].into() as usize, pin as u8);
        // The pins of one cell go by their true places.
        while taken >> rank & 1 == 1 {
            match pins[usize::from(number)].cmp(&pins[usize::from(numbers[rank])]) {
                Ordering::Less => swap(&mut number, &mut numbers[rank]),
                Ordering::Equal if must_differ => return None,
                _ => {}
            }
            rank += 1;
        }
        (cells[rank], numbers[rank], taken) = (given[pin], number, taken | 1 << rank);
    }
    Some(())
}

/// Finds each pin's cell. Gives whether the net is crowded: of the grid's 16 by 16 blocks, it takes up only one row or
/// column, or no more than one for every two pins.
// Inlined, it is compiled to 64-bit vector code, which is slower.
#[inline(never)]
fn place<T: Number>(pins: &[Point], cells: &mut [T]) -> bool {
    let (mut low, mut high) = (pins[0], pins[0]);
    for pin in pins {
        low = Point::new(low.x.min(pin.x), low.y.min(pin.y));
        high = Point::new(high.x.max(pin.x), high.y.max(pin.y));
    }
    let (width, height) = (high.x - low.x, high.y - low.y);
    let (scale, bits) = (u64::MAX / (width.max(height) as u64 + 1), T::HALF.min(15));
    let (mut is_used, mut blocks) = ([false; 256], 0);
    for (cell, pin) in cells.iter_mut().zip(pins) {
        let [x, y] = [pin.x - low.x, pin.y - low.y].map(|offset| (offset as u64 * scale) >> (64 - bits));
        *cell = T::of((x << T::HALF | y) as u32);
        let block = x >> (bits - 4) << 4 | y >> (bits - 4);
        blocks += usize::from(!replace(&mut is_used[block as usize], true));
    }
    16 * width.min(height) <= width.max(height) || 2 * blocks <= pins.len()
}
