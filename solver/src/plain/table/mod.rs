//! Optimal trees of up to 9 pins by table look-up (Chu, "FLUTE: Fast lookup table based wirelength
//! estimation technique", ICCAD 2004).
//!
//! The order of the pins along x and y leaves only a few ways to cross the gaps between grid lines that
//! can be optimal. The table lists these wirelength vectors, each with a tree, and the look-up takes the
//! cheapest. Unlike the paper's, this table has one entry for all sequences that pressing or a symmetry
//! makes equal, up to 128 of them, and is read where it lies in the program, with nothing to unpack.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod format;
mod generate;
mod portable;
#[cfg(test)]
mod tests;

use hanan_model::{Coord, Length, Point};

pub use self::format::MAX_PINS;
use self::format::{Block, LANES, MAGIC, MAX_CLASSES, MAX_GAPS, StoredTree, Symmetry, first_code, label};
pub use self::generate::generate;
use super::shape::{Shape, median};

static TABLE: &[u8; include_bytes!("table.bin").len()] = include_bytes!("table.bin");

/// The most nodes in a tree from the table.
pub(super) const MAX_NODES: usize = 2 * MAX_PINS - 2;

/// The inner gaps along the class's two axes.
type Gaps = [[Length; MAX_GAPS]; 2];

#[derive(Default)]
struct Ranks {
    /// Each pin's rank along x, and along y.
    along: [[u32; MAX_PINS]; 2],
    code: usize,
}

/// The four parts of the file.
struct Sections {
    classes: &'static [[u8; 2]],
    starts: &'static [[u8; 4]],
    blocks: &'static [Block],
    trees: &'static [StoredTree],
}

impl Sections {
    /// All sizes are constants, so this costs nothing at run time.
    #[inline(always)]
    fn new() -> Self {
        let (classes, rest) = TABLE[MAGIC.len()..].split_at(2 * const { first_code(MAX_PINS + 1) });
        let (starts, rest) = rest.split_at(4 * MAX_CLASSES);
        let count = rest.len() / (size_of::<Block>() + LANES * size_of::<StoredTree>());
        let (blocks, trees) = rest.split_at(count * size_of::<Block>());
        Self {
            classes: classes.as_chunks().0,
            starts: starts.as_chunks().0,
            blocks: blocks.as_chunks().0,
            trees: trees.as_chunks().0,
        }
    }

    /// The symmetry that leads a sequence to its class, and the numbers of that class's blocks.
    #[inline(always)]
    fn class<const N: usize>(&self, code: usize) -> (Symmetry, std::ops::Range<usize>) {
        let entry = u16::from_le_bytes(self.classes[const { first_code(N) } + code]);
        let start = |class: u16| u32::from_le_bytes(self.starts[usize::from(class)]) as usize;
        (Symmetry(entry as u8 & 7), start(entry >> 3)..start((entry >> 3) + 1))
    }
}

/// The best entry of the table for N pins.
struct Match<const N: usize> {
    length: Length,
    tree: usize,
    symmetry: Symmetry,
    ranks: Ranks,
    /// The sorted x and y. Their size lets a 4-bit rank index them with no check.
    lines: [[Coord; 16]; 2],
}

impl<const N: usize> Match<N> {
    #[inline(always)]
    fn find(pins: &[Point; N], ranks: Ranks, score: impl Fn(&[Block], &Gaps) -> (Length, usize)) -> Self {
        let table = Sections::new();
        let (symmetry, blocks) = table.class::<N>(ranks.code);
        let mut lines = [[0; 16]; 2];
        for (index, pin) in pins.iter().enumerate() {
            lines[0][ranks.along[0][index] as usize & 15] = pin.x;
            lines[1][ranks.along[1][index] as usize & 15] = pin.y;
        }
        let mut gaps = Gaps::default();
        for (axis, gaps) in gaps.iter_mut().enumerate() {
            let lines = &lines[symmetry.source(axis)];
            for (gap, width) in gaps[..N - 3].iter_mut().enumerate() {
                let low = symmetry.rank(axis, gap + 1, N - 1) & 7;
                *width = lines[low + 1] - lines[low];
            }
        }
        let (extra, vector) = score(&table.blocks[blocks.clone()], &gaps);
        let length = lines[0][N - 1] - lines[0][0] + lines[1][N - 1] - lines[1][0] + extra;
        Self { length, tree: blocks.start * LANES + vector, symmetry, ranks, lines }
    }

    #[inline(always)]
    fn unpack(&self, tree: &mut Branches) {
        let Self { symmetry, ranks, lines, .. } = self;
        let (parents, places) =
            Sections::new().trees[self.tree].split_first_chunk().expect("it has 15 bytes");
        let parent = |node: usize| N as u8 + ((u64::from_le_bytes(*parents) >> (4 * node)) & 15) as u8;
        let (mut columns, mut pin_in_row) = ([0; 16], [0; 16]);
        for pin in 0..N {
            let rank = |axis| symmetry.rank(axis, ranks.along[symmetry.source(axis)][pin] as usize, N) & 15;
            (columns[rank(1)], pin_in_row[rank(1)]) = (rank(0), pin);
        }
        for (row, pin) in pin_in_row[..N].iter().enumerate() {
            tree.parent[pin & 15] = parent(label(&columns[..N], row));
        }
        for (steiner, &place) in places[..N - 2].iter().enumerate() {
            let coord = |axis: usize| {
                let class_axis = symmetry.source(axis);
                lines[axis][symmetry.rank(class_axis, usize::from(place >> (4 * class_axis)) & 15, N) & 15]
            };
            tree.steiner[steiner] = Point::new(coord(0), coord(1));
            tree.parent[N + steiner] = parent(N + steiner);
        }
    }
}

/// A tree over n pins. Nodes 0..n are the pins, and the n − 2 Steiner nodes follow. The root is its own parent.
#[derive(Default)]
pub(super) struct Branches {
    pub steiner: [Point; MAX_PINS - 2],
    pub parent: [u8; MAX_NODES],
}

#[inline(always)]
fn look_up<const N: usize, T>(pins: &[Point; N], mut finish: impl FnMut(&Match<N>) -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(result) = avx2::look_up(pins, &mut finish) {
        return result;
    }
    finish(&find_portably(pins))
}

#[inline(never)]
fn find_portably<const N: usize>(pins: &[Point; N]) -> Match<N> {
    Match::find(pins, portable::rank(pins), portable::score::<N>)
}

/// Evaluates `$body` with `$array` as an array of 4 to 9 pins.
macro_rules! with_array {
    ($count:expr, $pin:expr, |$array:ident| $body:expr) => {
        with_array!($count, $pin, |$array| $body, 4 5 6 7 8 9)
    };
    ($count:expr, $pin:expr, |$array:ident| $body:expr, $($size:literal)*) => {
        match $count {
            $($size => {
                let $array: [Point; $size] = std::array::from_fn($pin);
                $body
            })*
            count => unreachable!("the table has no nets of {count} pins"),
        }
    };
}

/// The length of an optimal tree over `count` pins, at most [`MAX_PINS`].
#[inline(always)]
pub(super) fn length(count: usize, pin: impl Fn(usize) -> Point) -> Length {
    match count {
        0 | 1 => 0,
        2 => pin(0).distance(pin(1)),
        3 => (pin(0).distance(pin(1)) + pin(1).distance(pin(2)) + pin(2).distance(pin(0))) >> 1,
        _ => with_array!(count, pin, |pins| length_of(&pins)),
    }
}

fn length_of<const N: usize>(pins: &[Point; N]) -> Length {
    look_up(pins, |found| found.length)
}

/// The same, and the tree itself if it is shorter than `bound`.
#[inline(always)]
pub(super) fn tree(count: usize, pin: impl Fn(usize) -> Point, bound: Length, tree: &mut Branches) -> Length {
    match count {
        0..=2 => tree.parent[..2].fill(0),
        3 => {
            tree.steiner[0] = median(pin(0), pin(1), pin(2));
            tree.parent[..4].fill(3);
        }
        _ => return with_array!(count, pin, |pins| tree_of(&pins, bound, tree)),
    }
    length(count, pin)
}

fn tree_of<const N: usize>(pins: &[Point; N], bound: Length, tree: &mut Branches) -> Length {
    look_up(pins, |found| {
        if found.length < bound {
            found.unpack(tree);
        }
        found.length
    })
}

impl Branches {
    /// Adds this tree to `shape`, where its pins are these `nodes`, so that it hangs from the first of them.
    #[inline]
    pub fn graft(mut self, nodes: &[u8], shape: &mut Shape) {
        let (mut below, mut node) = (0, self.parent[0]);
        while node != below {
            (below, node) = (node, std::mem::replace(&mut self.parent[usize::from(node)], below));
        }
        let mut names = [0; MAX_NODES];
        names[..nodes.len()].copy_from_slice(nodes);
        for (name, &at) in names[nodes.len()..].iter_mut().zip(&self.steiner[..nodes.len() - 2]) {
            *name = shape.add(at);
        }
        for node in 1..2 * nodes.len() - 2 {
            shape.parent[usize::from(names[node])] = names[usize::from(self.parent[node])];
        }
    }
}

/// The optimal length over 2 to [`MAX_PINS`] terminals. If it is under `bound`, `shape` gets the tree.
#[inline]
pub(super) fn solve(terminals: &[Point], bound: Length, shape: &mut Shape) -> Length {
    let mut branches = Branches::default();
    let length = tree(terminals.len(), |pin| terminals[pin], bound, &mut branches);
    if length < bound {
        shape.reset(terminals);
        branches.graft(&[0, 1, 2, 3, 4, 5, 6, 7, 8][..terminals.len()], shape);
    }
    length
}
