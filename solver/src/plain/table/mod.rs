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
#[cfg(target_arch = "x86_64")]
mod limbs;
mod portable;
#[cfg(target_arch = "x86_64")]
mod ranked;
mod stored;
#[cfg(test)]
mod tests;

use hanan_model::{Length, Point, Rect};

#[cfg(target_arch = "x86_64")]
use self::avx2::look_up;
#[cfg(not(target_arch = "x86_64"))]
use self::portable::look_up_portably as look_up;
#[cfg(target_arch = "x86_64")]
pub(super) use self::ranked::{is_narrow, length_of_ranked};

use self::format::LANES;
pub use self::format::MAX_PINS;
pub use self::generate::generate;
use self::stored::MAX_NODES;
pub(super) use self::stored::{Branches, Nets};
use super::small_tree::{SmallTree, hang_from_first, median};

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

/// [`find`] for each of the `chosen` nets, which all have `count` pins.
#[inline(always)]
pub(super) fn find_singly<const TREE: bool>(count: usize, chosen: &[u16], nets: &mut impl Nets) {
    let mut tree = Branches::default();
    for &net in chosen {
        let length = find::<TREE>(count, nets.pins(net, count), Length::MAX, &mut tree);
        nets.take::<TREE>(net, count, length, &tree);
    }
}

/// As [`find_singly`], but faster for many nets.
pub(super) fn find_each<const TREE: bool>(count: usize, chosen: &[u16], nets: &mut impl Nets) {
    fn by_eights<const N: usize, const TREE: bool>(chosen: &[u16], nets: &mut impl Nets) {
        for group in chosen.chunks(LANES) {
            #[cfg(target_arch = "x86_64")]
            if group.try_into().is_ok_and(|group| eights::look_up::<N, TREE>(group, nets)) {
                continue;
            }
            find_singly::<TREE>(N, group, nets);
        }
    }
    match count {
        2 => find_singly::<TREE>(2, chosen, nets),
        3 => find_singly::<TREE>(3, chosen, nets),
        4 => by_eights::<4, TREE>(chosen, nets),
        5 => by_eights::<5, TREE>(chosen, nets),
        6 => by_eights::<6, TREE>(chosen, nets),
        7 => by_eights::<7, TREE>(chosen, nets),
        8 => by_eights::<8, TREE>(chosen, nets),
        9 => by_eights::<9, TREE>(chosen, nets),
        _ => find_singly::<TREE>(count, chosen, nets),
    }
}

/// [`find`] for the tree of a slice, compiled once for all callers.
pub(super) fn tree(pins: &[Point], bound: Length, tree: &mut Branches) -> Length {
    find::<true>(pins.len(), move |pin| pins[pin], bound, tree)
}

impl Branches {
    /// Adds this tree to `small`, where its pins are these `nodes`, so that it hangs from the first of them.
    #[inline]
    pub fn graft(mut self, nodes: &[u8], small: &mut SmallTree) {
        hang_from_first(&mut self.parent);
        let mut names = [0; MAX_NODES];
        names[..nodes.len()].copy_from_slice(nodes);
        for (name, &at) in names[nodes.len()..].iter_mut().zip(&self.steiner[..nodes.len() - 2]) {
            *name = small.add(at);
        }
        for node in 1..2 * nodes.len() - 2 {
            small.parent[usize::from(names[node])] = names[usize::from(self.parent[node])];
        }
    }
}

/// The optimal length over 2 to [`MAX_PINS`] terminals. If it is under `bound`, `small` gets the tree.
#[inline]
pub(super) fn solve(terminals: &[Point], bound: Length, small: &mut SmallTree) -> Length {
    let mut branches = Branches::default();
    let length = tree(terminals, bound, &mut branches);
    if length < bound {
        small.reset(terminals);
        branches.graft(&[0, 1, 2, 3, 4, 5, 6, 7, 8][..terminals.len()], small);
    }
    length
}
