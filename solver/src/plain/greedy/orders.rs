//! An order of the pins for each lane. It is that of Prim's algorithm, from the lane's own first pin and with its
//! own weights on the distances. In the smallest nets, the distances from the first pin alone do as well.

use arrayvec::ArrayVec;

use super::lanes::{Lanes, Number};
use super::recipes::Recipe;

/// The pins that have yet to come, of at most `N`.
pub(super) struct Orders<L, const N: usize> {
    /// Each one's cell and key. A key has a weighted distance in its high half, and a pin in its low one.
    waiting: ArrayVec<[L; 2], N>,
    /// The key of the next.
    least: L,
    recipe: &'static Recipe,
}

impl<L: Lanes<Number = u16>, const N: usize> Orders<L, N> {
    const PIN: u32 = u16::LOW;

    #[inline(always)]
    pub fn new(count: usize) -> Self {
        let recipe = Recipe::of(count);
        let least = L::of(recipe.firsts).or(L::all(!Self::PIN));
        Self { waiting: ArrayVec::new(), least, recipe }
    }

    /// Adds the next pin of the net.
    #[inline(always)]
    pub fn add(&mut self, cell: u16) {
        self.waiting.push([L::all(cell.into()), L::all(!Self::PIN | self.waiting.len() as u32)]);
    }

    /// Gives each lane's next pin, and its cell. The distances from it are taken into the keys if `UPDATE`, which
    /// must be so at first, and never again once it is not.
    #[inline(always)]
    pub fn next<const UPDATE: bool>(&mut self, cells: &[u16]) -> (L, L) {
        let [last_cell, last_key] = self.waiting.pop().expect("a pin waits");
        let mut taken = if UPDATE { self.least } else { last_key };
        if !UPDATE {
            for [_, key] in &mut self.waiting {
                (taken, *key) = (taken.min(*key), taken.max(*key));
            }
        }
        let pin = taken.and(L::all(Self::PIN));
        let (at, mut least) = (pin.pick(cells), L::all(u32::MAX));
        if UPDATE {
            for ([cell, key], &weights) in self.waiting.iter_mut().zip(&self.recipe.weights) {
                // The last pin moves to the place of the one that is taken.
                (*cell, *key) = (cell.replace(*key, taken, last_cell), key.replace(*key, taken, last_key));
                let distance = cell.max_halves(at).sub(cell.min_halves(at)).weigh_halves(L::of(weights));
                *key = key.min_halves(distance.or(L::all(Self::PIN)));
                least = least.min(*key);
            }
            self.least = least;
        }
        (pin, at)
    }
}
