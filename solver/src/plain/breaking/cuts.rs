//! The score of each cut of a subnet, in plain Rust.

use crate::plain::small_tree::MAX_TERMINALS;
use crate::plain::table::MAX_PINS;

/// Pins, by their rank along x.
pub(super) type Set = u32;

const MASK: usize = MAX_TERMINALS - 1;

/// The order of a whole net's pins, and their lines.
#[derive(Default)]
pub(super) struct Ranked {
    /// For x and for y, by rank: the distance from the first terminal, roughly. These only choose the cuts to try.
    pub lines: [[f32; MAX_TERMINALS]; 2],
    /// The same distances, in their low 32 bits.
    pub steps: [[i32; MAX_TERMINALS]; 2],
    /// Likewise, the pin's rank along the other axis.
    pub across: [[u8; MAX_TERMINALS]; 2],
    pub count: usize,
}

/// A subnet's pins in order along one axis.
#[derive(Default)]
struct Axis {
    coord: [f32; MAX_TERMINALS],
    /// The pin's rank in the subnet along the other axis.
    across: [u8; MAX_TERMINALS],
    /// Its rank in the whole net along this one.
    whole: [u8; MAX_TERMINALS],
}

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

/// The weights of a cut's imbalance, and of the half-perimeters of its halves.
#[inline(always)]
pub(super) fn weights(count: usize) -> (f32, f32) {
    let pins = count as i32 as f32;
    let balance = 7.5 / ((pins + 10.0) * (pins - 3.0));
    (balance, 12.0 * balance)
}

impl Ranked {
    #[inline(always)]
    fn axes(&self, set: Set) -> [Axis; 2] {
        let [mut x, mut y] = [Axis::default(), Axis::default()];
        let (mut column, mut rows) = ([0; MAX_TERMINALS], 0);
        for (rank, pin) in members(set).enumerate() {
            (x.coord[rank & MASK], x.whole[rank & MASK], column[pin]) =
                (self.lines[0][pin], pin as u8, rank as u8);
            rows |= 1 << self.across[0][pin];
        }
        for (rank, row) in members(rows).enumerate() {
            let column = column[usize::from(self.across[1][row]) & MASK];
            (y.coord[rank & MASK], y.whole[rank & MASK]) = (self.lines[1][row], row as u8);
            (y.across[rank & MASK], x.across[usize::from(column) & MASK]) = (column, rank as u8);
        }
        [x, y]
    }

    /// Gives each cut of `set` a number that orders it by score. The low 6 bits are its rank in the whole net × 2 + its axis.
    #[inline(always)]
    pub fn score_cuts<'a>(&self, set: Set, cuts: &'a mut [i32; 2 * MAX_TERMINALS]) -> &'a mut [i32] {
        let (axes, count) = (self.axes(set), set.count_ones() as usize);
        assert!((MAX_PINS..=MAX_TERMINALS).contains(&count));
        let (pins, (balance_weight, size_weight)) = (count as f32, weights(count));
        // The terms that come from a pin's rank along one axis: for a cut across that axis, and for one along it.
        let mut terms = [[[0.0; 2]; MAX_TERMINALS]; 2];
        for (terms, Axis { coord, .. }) in terms.iter_mut().zip(&axes) {
            let step = balance_weight * (coord[count - 2] - coord[1]);
            let imbalance = |rank: usize| step * (rank as i32 as f32 - (pins - 1.0) / 2.0).abs();
            for rank in 2..count - 2 {
                let room = coord[rank + 1] - coord[rank - 1];
                terms[rank] = [room - imbalance(rank), 0.3 * room + imbalance(rank)];
            }
            for (rank, inner) in [(0, 1), (1, 1), (count - 2, count - 3), (count - 1, count - 3)] {
                terms[rank][1] = 0.6 * (coord[inner + 1] - coord[inner]) + imbalance(rank);
            }
        }
        for (number, cuts) in cuts.chunks_mut(count - 4).take(2).enumerate() {
            let (along, other) = (&axes[number], &axes[1 - number]);
            let across = |rank: usize| usize::from(along.across[rank]) % MAX_TERMINALS;
            // The sum of both halves' half-perimeters, for each cut.
            let (span, mut sizes) = (along.coord[count - 1] - along.coord[0], [0.0; MAX_TERMINALS]);
            let [mut before, mut after] = [[MAX_TERMINALS - 1, 0]; 2];
            for rank in 0..count - 2 {
                for ([low, high], rank) in [(&mut before, rank), (&mut after, count - 1 - rank)] {
                    (*low, *high) = (across(rank).min(*low), across(rank).max(*high));
                    sizes[rank] += other.coord[*high] - other.coord[*low];
                }
            }
            for (rank, cut) in (2..count - 2).zip(cuts) {
                let score = terms[number][rank][0]
                    - terms[1 - number][across(rank)][1]
                    - size_weight * (span + sizes[rank]);
                let bits = score.to_bits() as i32;
                *cut = ((bits ^ ((bits >> 31) & i32::MAX)) & !63)
                    | (2 * usize::from(along.whole[rank]) + number) as i32;
            }
        }
        &mut cuts[..2 * (count - 4)]
    }
}
