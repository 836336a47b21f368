//! The 8 symmetries of the square, and the classes that they make of position sequences.

use super::compaction::Cell;

/// A sequence as a number: its ranks are the hexadecimal digits. Keys of one size sort as the sequences do.
pub(super) type Key = u64;

/// Mirrors x if bit 0 is set and y if bit 1 is, and then swaps them if bit 2 is.
#[derive(Clone, Copy)]
pub(super) struct Symmetry(u8);

impl Symmetry {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..8).map(Self)
    }

    fn has(self, bit: usize) -> bool {
        self.0 >> bit & 1 != 0
    }

    /// On a grid of `size` lines each way.
    pub fn cell(self, cell: Cell, size: usize) -> Cell {
        let [x, y] =
            [0, 1].map(|axis| if self.has(axis) { size as u32 - 1 - cell[axis] } else { cell[axis] });
        if self.has(2) { [y, x] } else { [x, y] }
    }

    pub fn heading(self, heading: u8) -> u8 {
        heading ^ u8::from(self.has(usize::from(heading & 1))) << 1 ^ u8::from(self.has(2))
    }

    /// The key of a sequence's image.
    pub fn key(self, ranks: &[u8]) -> Key {
        let cells =
            ranks.iter().zip(0..).map(|(&rank, row)| self.cell([u32::from(rank) - 1, row], ranks.len()));
        cells.map(|[x, y]| Key::from(x + 1) << (4 * (ranks.len() as u32 - 1 - y))).sum()
    }
}

pub(super) fn key_of(ranks: &[u8]) -> Key {
    Symmetry(0).key(ranks)
}

pub(super) fn ranks_of(key: Key, pins: usize) -> Vec<u8> {
    (0..pins).rev().map(|place| (key >> (4 * place) & 15) as u8).collect()
}

/// The least key in a sequence's class, which stands for the class.
pub(super) fn class_of(ranks: &[u8]) -> Key {
    Symmetry::all().map(|symmetry| symmetry.key(ranks)).fold(Key::MAX, Key::min)
}

pub(super) fn stands_for_class(ranks: &[u8]) -> bool {
    let key = key_of(ranks);
    Symmetry::all().skip(1).all(|symmetry| symmetry.key(ranks) >= key)
}

/// The number of sequences in a sequence's class.
pub(super) fn class_size(ranks: &[u8]) -> u64 {
    8 / Symmetry::all().filter(|symmetry| symmetry.key(ranks) == key_of(ranks)).count() as u64
}
