//! Sorting by an integer key, and a set of ranks, for the sweeps.

use hanan_model::{Coord, Point};

use super::wide::widely;

/// The indices of `keys` from the least key to the greatest, ties by index.
pub(super) fn sorted_indices(keys: impl ExactSizeIterator<Item = i64>) -> Vec<u32> {
    let index_bits = usize::BITS - keys.len().leading_zeros();
    let mut keys: Vec<i64> = keys.collect();
    let (low, high) = keys.iter().fold((0, 0), |(low, high), &key| (key.min(low), key.max(high)));
    if high.abs_diff(low).leading_zeros() <= index_bits {
        let mut indices: Vec<u32> = (0..keys.len() as u32).collect();
        indices.sort_by_key(|&index| keys[index as usize]);
        return indices;
    }
    // Plain integers sort several times faster than pairs.
    keys.iter_mut().zip(0..).for_each(|(key, index)| *key = (*key - low) << index_bits | index);
    keys.sort_unstable();
    keys.into_iter().map(|key| (key & ((1 << index_bits) - 1)) as u32).collect()
}

/// The rank of each of a few points in sorted order, or `None` if they are too many or too far apart.
pub(super) fn columns<const MOST: usize>(points: &[Point]) -> Option<[u8; MOST]> {
    const REACH: Coord = 1 << 27;
    let origin = *points.first().filter(|_| points.len() <= MOST)?;
    let offsets = |point: &Point| [point.x - origin.x + REACH, point.y - origin.y + REACH];
    let all = points.iter().map(offsets).fold(0, |all, [x, y]| all | x | y);
    (0..2 * REACH)
        .contains(&all)
        .then(|| ranks(points, |point| offsets(point)[0] * 2 * REACH + offsets(point)[1]))
}

/// The rank of each of a few points by `key`, ties by index. Counting beats sorting at this size, since it has
/// no branch to mispredict.
pub(super) fn ranks<const MOST: usize>(points: &[Point], key: impl Fn(&Point) -> i64) -> [u8; MOST] {
    let (mut keys, mut ranks) = ([0; MOST], [0; MOST]);
    for ((slot, point), index) in keys.iter_mut().zip(points).zip(0..) {
        *slot = key(point) * MOST as i64 + index;
    }
    widely(
        #[inline(always)]
        || {
            let quads = keys.as_chunks::<4>().0.iter().zip(ranks.as_chunks_mut::<4>().0);
            for (quad, ranks) in quads.take(points.len().div_ceil(4)) {
                let mut counts = [0_u64; 4];
                for other in &keys[..points.len()] {
                    (0..4).for_each(|lane| counts[lane] += u64::from(*other < quad[lane]));
                }
                *ranks = counts.map(|count| count as u8);
            }
        },
    );
    ranks
}

/// A set of small numbers that finds predecessors in O(log₆₄ n).
pub(super) struct RankSet {
    /// A bit for each number, then a bit for each word of the level before that is not empty.
    levels: Vec<Vec<u64>>,
}

impl RankSet {
    /// An empty set for numbers under `capacity`.
    pub fn new(capacity: usize) -> Self {
        let words = std::iter::successors(Some(capacity.div_ceil(64)), |&words| {
            (words > 1).then(|| words.div_ceil(64))
        });
        Self { levels: words.map(|words| vec![0; words]).collect() }
    }

    #[inline]
    pub fn insert(&mut self, mut rank: usize) {
        for level in &mut self.levels {
            level[rank / 64] |= 1 << (rank % 64);
            rank /= 64;
        }
    }

    #[inline]
    pub fn remove(&mut self, mut rank: usize) {
        let mut is_empty = true;
        for level in &mut self.levels {
            level[rank / 64] &= !(u64::from(is_empty) << (rank % 64));
            is_empty = level[rank / 64] == 0;
            rank /= 64;
        }
    }

    /// The greatest member that is at most `rank`.
    #[inline]
    pub fn at_most(&self, mut rank: usize) -> Option<usize> {
        for (height, level) in self.levels.iter().enumerate() {
            if let Some(bit) = (level[rank / 64] & (u64::MAX >> (63 - rank % 64))).checked_ilog2() {
                let descend = |word: usize, level: &Vec<u64>| 64 * word + level[word].ilog2() as usize;
                return Some(self.levels[..height].iter().rfold(rank / 64 * 64 + bit as usize, descend));
            }
            rank = (rank / 64).checked_sub(1)?;
        }
        None
    }
}
