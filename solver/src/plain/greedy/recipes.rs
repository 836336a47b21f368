//! What makes the lanes' orders differ. Each lane draws its first pin and its weights from a seed.

use super::grown::MIN_GREEDY;
use super::lanes::LANES;

/// The most pins for sixteen trees.
pub(super) const MAX_SIXTEEN: usize = 40;

/// The most pins that each set of seeds is for. Any seeds give a legal tree. These were picked from the first few
/// thousand, by swapping one at a time for that which most shortened the best of the 16 trees, on other uniform nets
/// than the manual's. That takes up to a third off the error, which a change in how they are used would undo.
const SEEDS: [(usize, [u16; LANES]); 7] = [
    (10, [163, 206, 258, 412, 653, 1840, 2089, 2283, 2594, 2763, 2868, 3399, 3507, 3578, 3807, 3955]),
    (11, [288, 373, 1227, 1635, 1850, 1989, 2820, 3112, 3350, 3680, 3918, 4360, 4841, 5397, 5894, 6054]),
    (13, [45, 151, 255, 569, 583, 594, 659, 717, 889, 1224, 1305, 1320, 1404, 1520, 1529, 1683]),
    (16, [80, 86, 115, 177, 235, 239, 369, 394, 473, 474, 643, 658, 659, 706, 815, 1022]),
    (25, [61, 65, 213, 222, 236, 283, 307, 347, 355, 606, 721, 753, 832, 879, 910, 926]),
    (32, [167, 214, 245, 253, 261, 324, 339, 340, 355, 363, 386, 394, 637, 839, 871, 997]),
    (MAX_SIXTEEN, [222, 245, 261, 269, 331, 355, 362, 394, 402, 418, 621, 652, 769, 801, 902, 926]),
];

static RECIPES: [Recipe; MAX_SIXTEEN + 1 - MIN_GREEDY] = {
    let (mut recipes, mut count, mut row) = ([Recipe::BLANK; MAX_SIXTEEN + 1 - MIN_GREEDY], MIN_GREEDY, 0);
    while count <= MAX_SIXTEEN {
        row += (count > SEEDS[row].0) as usize;
        recipes[count - MIN_GREEDY] = Recipe::draw(count, SEEDS[row].1);
        count += 1;
    }
    recipes
};

#[repr(align(32))]
pub(super) struct Recipe {
    /// By its rank along x.
    pub firsts: [u16; LANES],
    /// For each place in the list of waiting pins, those of x and of y as halves, in 256ths.
    pub weights: [[u16; LANES]; MAX_SIXTEEN],
}

impl Recipe {
    const BLANK: Self = Self { firsts: [0; LANES], weights: [[0; LANES]; MAX_SIXTEEN] };

    #[inline(always)]
    pub fn of(count: usize) -> &'static Self {
        &RECIPES[count - MIN_GREEDY]
    }

    const fn draw(count: usize, seeds: [u16; LANES]) -> Self {
        let (mut recipe, mut lane) = (Self::BLANK, 0);
        while lane < LANES {
            let (state, mut place) = (&mut (seeds[lane] as u64), 0);
            recipe.firsts[lane] = below(count as u64, state) as u16;
            // A lane's weights differ from place to place by up to (176 / 64)², and between the axes by up to 2.
            let (spread, tilt) = (1 + below(112, state), 1 + below(64, state));
            while place < count {
                // Roughly even in its logarithm, and at most 127, since weights have a sign bit.
                let weight = 127 * 64 * 64 / (64 + below(spread, state)).pow(2);
                let [y, x] = [128 - below(tilt, state), 128 - below(tilt, state)];
                recipe.weights[place][lane] =
                    u16::from_le_bytes([(weight * y / 128) as u8, (weight * x / 128) as u8]);
                place += 1;
            }
            lane += 1;
        }
        recipe
    }
}

/// A random number under `end`, by Fibonacci hashing. The crates' generators cannot run at compile time.
const fn below(end: u64, state: &mut u64) -> u64 {
    *state = state.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((*state >> 32) * end) >> 32
}
