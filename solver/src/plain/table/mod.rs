//! Optimal trees of up to 9 pins by table look-up (Chu, "FLUTE: Fast lookup table based wirelength
//! estimation technique", ICCAD 2004).
//!
//! The order of the pins along x and y leaves only a few ways to cross the gaps between grid lines that
//! can be optimal. The table lists these wirelength vectors, each with a tree, and the look-up takes the
//! cheapest. Unlike the paper's, this table has one entry for all sequences that pressing or a symmetry
//! makes equal, up to 128 of them, and is read where it lies in the program, with nothing to unpack.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod eights;
mod format;
mod generate;
mod portable;
#[cfg(test)]
mod tests;

use std::hint::select_unpredictable;

use hanan_model::{Length, Point, Rect};

#[cfg(target_arch = "x86_64")]
use self::avx2::look_up;
#[cfg(not(target_arch = "x86_64"))]
use self::look_up_portably as look_up;

pub use self::format::MAX_PINS;
use self::format::{Block, LANES, MAGIC, MAX_CLASSES, MAX_GAPS, StoredTree, Symmetry, first_code};
pub use self::generate::generate;
use super::shape::{Shape, median};

static TABLE: &[u8; include_bytes!("table.bin").len()] = include_bytes!("table.bin");

/// The most nodes in a tree from the table.
pub(super) const MAX_NODES: usize = 2 * MAX_PINS - 2;

/// The inner gaps along the class's two axes.
type Gaps<'a> = [&'a [Length; MAX_GAPS]; 2];

/// The pins in order along an axis, in 4 bits each.
#[derive(Clone, Copy)]
struct Order(u64);

impl Order {
    #[inline(always)]
    fn get(self, rank: usize) -> usize {
        (self.0 >> (4 * rank)) as usize & 15
    }

    #[inline(always)]
    fn reversed_if(self, is_reversed: bool, pins: usize) -> Self {
        const LOW: u64 = u64::MAX / 17;
        let reversed = ((self.0 & LOW) << 4 | (self.0 >> 4) & LOW).swap_bytes() >> (64 - 4 * pins);
        Self(select_unpredictable(is_reversed, reversed, self.0))
    }
}

struct Ranks {
    /// Along x, and along y.
    orders: [Order; 2],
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

/// The optimal length of ranked pins. If a `TREE` is wanted and is under `bound`, `tree` gets it.
#[inline(always)]
fn finish<const N: usize, const TREE: bool>(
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
fn unpack<const N: usize>(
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

#[inline(never)]
fn look_up_portably<const N: usize, const TREE: bool>(
    pin: impl Fn(usize) -> Point,
    bound: Length,
    tree: &mut Branches,
) -> Length {
    look_up_array::<N, TREE>(&std::array::from_fn(pin), bound, tree)
}

fn look_up_array<const N: usize, const TREE: bool>(
    pins: &[Point; N],
    bound: Length,
    tree: &mut Branches,
) -> Length {
    finish::<N, TREE>(|pin| pins[pin], portable::rank(pins), portable::score::<N>, bound, tree)
}

/// A tree over n pins. Nodes 0..n are the pins, and the n − 2 Steiner nodes follow. The root is its own parent.
#[derive(Default)]
pub(super) struct Branches {
    pub steiner: [Point; MAX_PINS - 2],
    pub parent: [u8; MAX_NODES],
}

/// The length of an optimal tree over `count` pins, at most [`MAX_PINS`]. If a `TREE` is wanted and is
/// under `bound`, `tree` gets it.
#[inline(always)]
pub(super) fn find<const TREE: bool>(
    count: usize,
    pin: impl Fn(usize) -> Point + Copy,
    bound: Length,
    tree: &mut Branches,
) -> Length {
    if count <= 2 {
        if TREE {
            tree.parent[..2].fill(0);
        }
        return if count == 2 { pin(0).distance(pin(1)) } else { 0 };
    }
    match count {
        3 => {
            if TREE {
                tree.steiner[0] = median(pin(0), pin(1), pin(2));
                tree.parent[..4].fill(3);
            }
            Rect::new(pin(2), pin(1)).union(Rect::new(pin(0), pin(0))).half_perimeter()
        }
        4 => look_up::<4, TREE>(pin, bound, tree),
        5 => look_up::<5, TREE>(pin, bound, tree),
        6 => look_up::<6, TREE>(pin, bound, tree),
        7 => look_up::<7, TREE>(pin, bound, tree),
        8 => look_up::<8, TREE>(pin, bound, tree),
        9 => look_up::<9, TREE>(pin, bound, tree),
        _ => unreachable!("the table has no nets of {count} pins"),
    }
}

/// Numbered nets, and what takes their results.
pub(super) trait Nets {
    fn pins(&self, net: u16, count: usize) -> impl Fn(usize) -> Point + Copy;
    /// `tree` means nothing unless a `TREE` is wanted.
    fn take<const TREE: bool>(&mut self, net: u16, count: usize, length: Length, tree: &Branches);
}

/// [`find`] for each of the `chosen` nets, which all have `count` pins.
pub(super) fn find_each<const TREE: bool>(count: usize, chosen: &[u16], nets: &mut impl Nets) {
    #[inline(always)]
    fn singly<const TREE: bool>(count: usize, chosen: &[u16], nets: &mut impl Nets) {
        let mut tree = Branches::default();
        for &net in chosen {
            let length = find::<TREE>(count, nets.pins(net, count), Length::MAX, &mut tree);
            nets.take::<TREE>(net, count, length, &tree);
        }
    }
    fn by_eights<const N: usize, const TREE: bool>(chosen: &[u16], nets: &mut impl Nets) {
        for group in chosen.chunks(LANES) {
            #[cfg(target_arch = "x86_64")]
            if group.try_into().is_ok_and(|group| eights::look_up::<N, TREE>(group, nets)) {
                continue;
            }
            singly::<TREE>(N, group, nets);
        }
    }
    match count {
        2 => singly::<TREE>(2, chosen, nets),
        3 => singly::<TREE>(3, chosen, nets),
        4 => by_eights::<4, TREE>(chosen, nets),
        5 => by_eights::<5, TREE>(chosen, nets),
        6 => by_eights::<6, TREE>(chosen, nets),
        7 => by_eights::<7, TREE>(chosen, nets),
        8 => by_eights::<8, TREE>(chosen, nets),
        9 => by_eights::<9, TREE>(chosen, nets),
        _ => singly::<TREE>(count, chosen, nets),
    }
}

/// [`find`] for the tree of a slice, compiled once for all callers.
pub(super) fn tree(pins: &[Point], bound: Length, tree: &mut Branches) -> Length {
    find::<true>(pins.len(), move |pin| pins[pin], bound, tree)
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
    let length = tree(terminals, bound, &mut branches);
    if length < bound {
        shape.reset(terminals);
        branches.graft(&[0, 1, 2, 3, 4, 5, 6, 7, 8][..terminals.len()], shape);
    }
    length
}
