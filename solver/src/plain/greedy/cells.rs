//! A net on a square grid, so that a pin's cell is one number, with x in the high half. A narrow lane holds the coarse
//! grid, of 2⁸ cells a side, and a wide one the fine grid, of 2¹⁴.

use std::cmp::Ordering;
use std::mem::swap;

use hanan_model::Point;

use super::float;
use super::lanes::{LANES, Lanes, Number};

/// For up to `N` pins, in whole vectors.
pub(super) struct Cells<T, const N: usize> {
    /// In order, and the number of each one's pin.
    pub cells: [T; N],
    pub numbers: [u8; N],
    /// The net's shorter side, in cells. The longer one fills the grid.
    pub breadth: usize,
}

impl<T: Number, const N: usize> Cells<T, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { cells: [T::default(); N], numbers: [0; N], breadth: 0 }
    }

    /// It fails if the grid is too coarse for the net, or if two pins are equal and must not be.
    pub fn sort<L: Lanes<Number = T>>(&mut self, pins: &[Point], must_differ: bool) -> Option<()> {
        L::run(
            #[inline(always)]
            || self.sort_inline::<L>(pins, must_differ),
        )
    }

    #[inline(always)]
    fn sort_inline<L: Lanes<Number = T>>(&mut self, pins: &[Point], must_differ: bool) -> Option<()> {
        let [mut given, mut ranks] = [[T::default(); N]; 2];
        let (breadth, blocks) = place(pins, &mut given);
        // A sliver, or a net in a few blocks. On trial nets, tighter or looser limits gave no shorter trees.
        if T::IS_NARROW && (breadth < 8 || 6 * blocks <= pins.len() + 10) {
            return None;
        }
        for (&own, ranks) in
            given.as_chunks::<LANES>().0.iter().zip(ranks.as_chunks_mut().0).take(pins.len().div_ceil(LANES))
        {
            let (own, mut rank) = (L::of(own), L::all(0));
            for &other in &given[..pins.len()] {
                rank = rank.add(L::all(1).replace(own.min(L::all(other.into())), own, L::all(0)));
            }
            *ranks = rank.numbers();
        }
        let mut is_taken = [false; N];
        for pin in 0..pins.len() {
            let (mut rank, mut number) = (ranks[pin].into() as usize, pin as u8);
            // The pins of one cell go by their true places.
            while is_taken[rank] {
                match pins[usize::from(number)].cmp(&pins[usize::from(self.numbers[rank])]) {
                    Ordering::Less => swap(&mut number, &mut self.numbers[rank]),
                    Ordering::Equal if must_differ => return None,
                    _ => {}
                }
                rank += 1;
            }
            (self.cells[rank], self.numbers[rank], is_taken[rank]) = (given[pin], number, true);
        }
        self.breadth = breadth;
        Some(())
    }
}

/// Finds each pin's cell. Gives the breadth, and about how many of the grid's 16 by 16 blocks have a pin.
#[inline(always)]
fn place<T: Number>(pins: &[Point], cells: &mut [T]) -> (usize, usize) {
    let (mut low, mut high) = (float::of(pins[0]), float::of(pins[0]));
    for &pin in pins {
        (low, high) = (low.fast_min(float::of(pin)), high.fast_max(float::of(pin)));
    }
    let ([width, height], bits) = ((high - low).to_array(), T::HALF.min(14));
    let scale = f64::from((1 << bits) - 1) / width.max(height).max(1.0);
    let mut blocks = 0_u64;
    for (cell, &pin) in cells.iter_mut().zip(pins) {
        let Point { x, y } = float::point((float::of(pin) - low) * scale + float::ORIGIN);
        *cell = T::of((x << T::HALF | y) as u32);
        // Blocks that are half the grid apart share a bit.
        blocks |= 1 << ((x >> (bits - 4) & 7) * 8 + (y >> (bits - 4) & 7));
    }
    ((width.min(height) * scale) as usize, blocks.count_ones() as usize)
}
