//! The layout of `table.bin`, which the generator writes and the look-up reads in place.
//!
//! All numbers are little-endian. After [`MAGIC`] come:
//! 1. a `u16` for each position sequence of 4 to 9 pins, by its code: its class × 8 + its [`Symmetry`];
//! 2. a `u32` for each class, and for the unused ones up to [`MAX_CLASSES`]: its first [`Block`];
//! 3. the blocks;
//! 4. a [`StoredTree`] for each vector of each block.

/// The last byte is the version.
pub(super) const MAGIC: &[u8; 8] = b"HANANLT\x01";

/// The most pins that the table takes.
pub const MAX_PINS: usize = 9;
/// Smaller nets need no table: their length is their half-perimeter.
pub(super) const MIN_PINS: usize = 4;
/// The gaps between grid lines along one axis, less the outer two, which every optimal tree crosses once.
pub(super) const MAX_GAPS: usize = MAX_PINS - 3;
pub(super) const MAX_CLASSES: usize = 1 << 13;
pub(super) const LANES: usize = 8;

/// Eight wirelength vectors. Each has 2 bits for each inner gap, those along x first: its crossings less one.
pub(super) type Block = [u8; 4 * LANES];

/// A 4-bit parent for each node, counted from the first Steiner node, then a byte for each Steiner node:
/// its x rank + 16 × its y rank. The pins come first, by [`label`]. The root is its own parent.
pub(super) type StoredTree = [u8; 15];

/// A sequence's code adds up, over the pins, the weight of the pin's y rank times the number of lower
/// pins to its right. The order of the lowest two makes no difference to a tree, so it has no weight.
pub(super) const WEIGHTS: [i32; MAX_PINS + 1] = [0, 0, 1, 3, 12, 60, 360, 2520, 20160, 181_440];

/// Where the sequences of so many pins start among all.
pub(super) const fn first_code(pins: usize) -> usize {
    if pins <= MIN_PINS { 0 } else { first_code(pins - 1) + WEIGHTS[pins - 1] as usize }
}

/// What turns a net into its class's: bit 0 mirrors x, bit 1 mirrors y, and then bit 2 swaps the axes.
#[derive(Clone, Copy)]
pub(super) struct Symmetry(pub u8);

impl Symmetry {
    /// The net's axis that becomes the class's `axis`.
    #[inline(always)]
    pub fn source(self, axis: usize) -> usize {
        (axis ^ usize::from(self.0 >> 2)) & 1
    }

    /// Whether the net's `axis` is mirrored.
    #[inline(always)]
    pub fn mirrors(self, axis: usize) -> bool {
        (self.0 >> axis) & 1 == 1
    }
}

/// A pin's number in a stored tree, given the x rank in each row: its row, but with the lowest two and
/// the highest two in order of x, since pressing puts each pair on one line.
pub(super) fn label(columns: &[usize], row: usize) -> usize {
    let last = columns.len() - 1;
    match row {
        0 | 1 => usize::from(columns[row] > columns[1 - row]),
        _ if row + 1 < last => row,
        _ => last - usize::from(columns[row] < columns[2 * last - 1 - row]),
    }
}
