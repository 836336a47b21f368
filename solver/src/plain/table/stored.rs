//! Reads the embedded table: from ranked pins to their class, its cheapest vector, and that vector's tree.

use std::hint::select_unpredictable;

use hanan_model::{Length, Point};

use super::format::{Block, LANES, MAGIC, MAX_CLASSES, MAX_GAPS, MAX_PINS, StoredTree, Symmetry, first_code};

pub(super) static TABLE: &[u8; include_bytes!("table.bin").len()] = include_bytes!("table.bin");

/// The most nodes in a tree from the table.
pub(super) const MAX_NODES: usize = 2 * MAX_PINS - 2;

/// The inner gaps along the class's two axes.
pub(super) type Gaps<'a> = [&'a [Length; MAX_GAPS]; 2];

/// The pins in order along an axis, in 4 bits each.
#[derive(Clone, Copy)]
pub(super) struct Order(pub u64);

impl Order {
    #[inline(always)]
    pub fn get(self, rank: usize) -> usize {
        (self.0 >> (4 * rank)) as usize & 15
    }

    #[inline(always)]
    pub fn reversed_if(self, is_reversed: bool, pins: usize) -> Self {
        const LOW: u64 = u64::MAX / 17;
        let reversed = ((self.0 & LOW) << 4 | (self.0 >> 4) & LOW).swap_bytes() >> (64 - 4 * pins);
        Self(select_unpredictable(is_reversed, reversed, self.0))
    }
}

pub(super) struct Ranks {
    /// Along x, and along y.
    pub orders: [Order; 2],
    pub code: usize,
}

/// The four parts of the file.
pub(super) struct Sections {
    pub classes: &'static [[u8; 2]],
    pub starts: &'static [[u8; 4]],
    pub blocks: &'static [Block],
    pub trees: &'static [StoredTree],
}

impl Sections {
    /// All sizes are constants, so this costs nothing at run time.
    #[inline(always)]
    pub fn new() -> Self {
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
    pub fn class<const N: usize>(&self, code: usize) -> (Symmetry, std::ops::Range<usize>) {
        self.class_at(const { first_code(N) } + code)
    }

    /// The same, by the sequence's place among those of all sizes.
    #[inline(always)]
    pub fn class_at(&self, place: usize) -> (Symmetry, std::ops::Range<usize>) {
        let entry = u16::from_le_bytes(self.classes[place]);
        let start = |class: u16| u32::from_le_bytes(self.starts[usize::from(class)]) as usize;
        (Symmetry(entry as u8 & 7), start(entry >> 3)..start((entry >> 3) + 1))
    }
}

/// The optimal length of ranked pins. If a `TREE` is wanted and is under `bound`, `tree` gets it.
#[inline(always)]
pub(super) fn finish<const N: usize, const TREE: bool>(
    pin: impl Fn(usize) -> Point + Copy,
    Ranks { orders, code }: Ranks,
    score: impl Fn(&[Block], Gaps) -> (Length, usize),
    bound: Length,
    tree: &mut Branches,
) -> Length {
    let table = Sections::new();
    let (symmetry, blocks) = table.class::<N>(code);
    // The gaps forward and backward. They do not wait for the class, which may be far away in memory.
    let (mut gaps, mut length) = ([[[0; MAX_GAPS]; 2]; 2], 0);
    for (axis, [forward, backward]) in gaps.iter_mut().enumerate() {
        let line = |rank| if axis == 0 { pin(orders[0].get(rank)).x } else { pin(orders[1].get(rank)).y };
        length += line(N - 1) - line(0);
        for gap in 0..N - 3 {
            forward[gap] = line(gap + 2) - line(gap + 1);
            backward[N - 4 - gap] = forward[gap];
        }
    }
    let along = |axis: usize| &gaps[axis][usize::from(symmetry.mirrors(axis))];
    let (extra, vector) =
        score(&table.blocks[blocks.clone()], [along(symmetry.source(0)), along(symmetry.source(1))]);
    if TREE && length + extra < bound {
        unpack::<N>(&table.trees[blocks.start * LANES + vector], pin, orders, symmetry, tree);
    }
    length + extra
}

#[inline(always)]
pub(super) fn unpack<const N: usize>(
    stored: &StoredTree,
    pin: impl Fn(usize) -> Point,
    [xs, ys]: [Order; 2],
    symmetry: Symmetry,
    tree: &mut Branches,
) {
    let (parents, places) = stored.split_first_chunk().expect("it has 15 bytes");
    let parent = |node: usize| (N + Order(u64::from_le_bytes(*parents)).get(node)) as u8;
    let (xs, ys) = (xs.reversed_if(symmetry.mirrors(0), N), ys.reversed_if(symmetry.mirrors(1), N));
    let is_swapped = symmetry.source(0) == 1;
    let rows = select_unpredictable(is_swapped, xs, ys);
    for row in 2..N - 2 {
        tree.parent[rows.get(row)] = parent(row);
    }
    // As `label` numbers them. Two that tie are pressed onto one point, where either way will do.
    for row in [0, N - 2] {
        let (a, b) = (pin(rows.get(row)), pin(rows.get(row + 1)));
        let is_crossed =
            select_unpredictable(is_swapped, a.y > b.y, a.x > b.x) != symmetry.mirrors(symmetry.source(0));
        tree.parent[rows.get(row + usize::from(is_crossed))] = parent(row);
        tree.parent[rows.get(row + usize::from(!is_crossed))] = parent(row + 1);
    }
    for (steiner, &place) in places[..N - 2].iter().enumerate() {
        let place = usize::from(place.rotate_left(4 * u32::from(is_swapped)));
        tree.steiner[steiner] = Point::new(pin(xs.get(place & 15)).x, pin(ys.get(place >> 4)).y);
        tree.parent[N + steiner] = parent(N + steiner);
    }
}

/// A tree over n pins. Nodes 0..n are the pins, and the n − 2 Steiner nodes follow. The root is its own parent.
#[derive(Default)]
pub(crate) struct Branches {
    pub steiner: [Point; MAX_PINS - 2],
    pub parent: [u8; MAX_NODES],
}

/// Numbered nets, and what takes their results.
pub(crate) trait Nets {
    fn pins(&self, net: u16, count: usize) -> impl Fn(usize) -> Point + Copy;
    /// `tree` means nothing unless a `TREE` is wanted.
    fn take<const TREE: bool>(&mut self, net: u16, count: usize, length: Length, tree: &Branches);
}
