//! The layout of labels as NumPy's arrays, with a row for each net. Short rows are padded at their end.

use smallvec::SmallVec;

/// Past this size, the arrays may not be mostly padding.
const FREE_BYTES: usize = 1 << 30;
const MAX_GROWTH: usize = 20;
const NO_POINT: &[u8] = [f64::NAN.to_le_bytes(); 2].as_flattened();

/// One of the arrays.
#[derive(Clone, Copy, Debug)]
pub struct Array {
    /// Its key.
    pub name: &'static str,
    kind: &'static str,
    has_pairs: bool,
    /// The item that pads short rows.
    pad: &'static [u8],
}

/// All of them, in the order of [`Rows`].
pub const ARRAYS: [Array; 10] = [
    Array::new("name", "<U", false, &[0; 4]),
    Array::new("status", "<U", false, &[0; 4]),
    Array::new("length", "<f8", false, &[0; 8]),
    Array::new("lower", "<f8", false, &[0; 8]),
    Array::new("pin_count", "<i4", false, &[0; 4]),
    Array::new("steiner_count", "<i4", false, &[0; 4]),
    Array::new("pins", "<f8", true, NO_POINT),
    Array::new("steiner_points", "<f8", true, NO_POINT),
    Array::new("nodes", "<f8", true, NO_POINT),
    Array::new("edges", "<i4", true, &[0xff; 8]),
];

impl Array {
    const fn new(name: &'static str, kind: &'static str, has_pairs: bool, pad: &'static [u8]) -> Self {
        Self { name, kind, has_pairs, pad }
    }

    /// NumPy's name for its type, if its rows are `width` bytes.
    pub fn dtype(&self, width: usize) -> String {
        if self.kind == "<U" { format!("<U{}", (width / self.pad.len()).max(1)) } else { self.kind.into() }
    }

    /// Its shape, with so many rows of `width` bytes.
    pub fn shape(&self, rows: usize, width: usize) -> Vec<usize> {
        if self.has_pairs { vec![rows, width / self.pad.len(), 2] } else { vec![rows] }
    }

    /// A row of nothing but padding.
    pub fn padding(&self, width: usize) -> Vec<u8> {
        self.pad.repeat(width / self.pad.len())
    }
}

/// Some nets' bytes for each of [`ARRAYS`]. Many that are kept share one block, since a block for each slows the allocator.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    bytes: Vec<u8>,
    /// Where each part of each row starts and ends.
    spans: SmallVec<[[usize; 2]; ARRAYS.len()]>,
}

impl Rows {
    pub(super) fn reserve(&mut self, bytes: usize) {
        self.bytes.reserve(bytes);
    }

    pub(super) fn add<const SIZE: usize>(&mut self, items: impl IntoIterator<Item = [u8; SIZE]>) {
        let start = self.bytes.len();
        for item in items {
            self.bytes.extend_from_slice(&item);
        }
        self.spans.push([start, self.bytes.len()]);
    }

    /// Adds a part that is the last `parts` together.
    pub(super) fn repeat_last(&mut self, parts: usize) {
        let start = self.spans.get(self.spans.len() - parts).map_or(self.bytes.len(), |span| span[0]);
        self.spans.push([start, self.bytes.len()]);
    }

    /// Each net's bytes for the array with this index.
    pub fn parts(&self, array: usize) -> impl Iterator<Item = &[u8]> {
        self.spans.chunks(ARRAYS.len()).map(move |row| &self.bytes[row[array][0]..row[array][1]])
    }
}

/// How large the arrays are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sizes {
    /// The number of nets.
    pub rows: usize,
    /// For each array, the bytes of its longest row.
    pub widths: [usize; ARRAYS.len()],
    bytes: usize,
}

/// The arrays would be huge, and nearly all padding.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("each net is padded to the largest, and these differ too much")]
pub struct TooRagged;

impl Sizes {
    /// Makes room for more nets.
    pub fn add(&mut self, rows: &Rows) -> Result<(), TooRagged> {
        for row in rows.spans.chunks(ARRAYS.len()) {
            for (width, [start, end]) in self.widths.iter_mut().zip(row) {
                (*width, self.bytes) = ((end - start).max(*width), self.bytes + end - start);
            }
            self.rows += 1;
            if self.rows * self.widths.iter().sum::<usize>() > FREE_BYTES.max(MAX_GROWTH * self.bytes) {
                return Err(TooRagged);
            }
        }
        Ok(())
    }
}
