//! A small tree with no root, in which a set of nodes is a word. Hardly a branch here depends on the pins.

use std::hint::select_unpredictable;

use hanan_model::{Length, Point};
use num_traits::{PrimInt, WrappingSub};

use crate::plain::small_tree::SmallTree;
use crate::plain::table::{Branches, MAX_NODES, MAX_PINS, Nets};

/// Nodes, a bit each.
pub(super) trait Set: PrimInt + WrappingSub {}

impl Set for u64 {}
impl Set for u128 {}

#[inline(always)]
pub(super) fn only<S: Set>(node: usize) -> S {
    S::one() << node
}

/// Takes the lowest node out of `set`.
#[inline(always)]
fn pop<S: Set>(set: &mut S) -> usize {
    let node = set.trailing_zeros() as usize % (8 * size_of::<S>());
    *set = *set & set.wrapping_sub(&S::one());
    node
}

/// `set`, unless it is empty.
#[inline(always)]
fn or_else<S: Set>(set: S, other: S) -> S {
    select_unpredictable(set.is_zero(), other, set)
}

/// The pins come first and are leaves. The Steiner nodes have three edges each. `S` has `NODES` bits.
pub(super) struct Graph<'a, S, const NODES: usize> {
    pub at: &'a mut [Point; NODES],
    pub beside: [S; NODES],
    parents: &'a mut [u8; NODES],
    steiner: S,
    /// The Steiner nodes that no window has had yet. When there are none, all but the last window's count again.
    fresh: S,
    /// The open window: its Steiner nodes, and all its nodes as the table numbers them.
    inside: S,
    nodes: [u8; MAX_NODES],
}

impl<'a, S: Set, const NODES: usize> Graph<'a, S, NODES> {
    /// The `pins` with no edges yet, in the room of `small`.
    #[inline(always)]
    pub fn new(pins: &[Point], small: &'a mut SmallTree) -> Self {
        small.reset(pins);
        small.nodes = 2 * pins.len() - 2;
        let steiner = only::<S>(small.nodes) - only(pins.len());
        Self {
            at: small.at.first_chunk_mut().expect("it has room"),
            beside: [S::zero(); NODES],
            parents: small.parent.first_chunk_mut().expect("it has room"),
            steiner,
            fresh: steiner,
            inside: S::zero(),
            nodes: [0; MAX_NODES],
        }
    }

    /// Opens a window as large as the table takes, breadth first, and over fresh nodes where it can.
    #[inline(always)]
    pub fn open(&mut self) {
        let Self { steiner, fresh, .. } = *self;
        let centre = pop(&mut { fresh });
        let (mut inside, mut around, mut level) = (only::<S>(centre), self.beside[centre], S::zero());
        for _ in 1..MAX_PINS - 2 {
            let open = around & steiner & !inside;
            level = or_else(level, or_else(open & fresh, open));
            let node = pop(&mut level);
            (inside, around) = (inside | only(node), around | self.beside[node]);
        }
        let (mut outer, mut inner) = (around & !inside, inside);
        for (slot, node) in self.nodes.iter_mut().enumerate() {
            *node = pop(if slot < MAX_PINS { &mut outer } else { &mut inner }) as u8;
        }
        (self.inside, self.fresh) = (inside, or_else(fresh & !inside, steiner & !inside));
    }

    /// Puts `tree` into the open window. To ask first whether it is shorter would cost as much.
    #[inline(always)]
    fn close(&mut self, tree: &Branches) {
        let (inside, mut nodes) = (self.inside, [0; MAX_NODES]);
        (0..MAX_NODES).for_each(|slot| nodes[slot] = usize::from(self.nodes[slot]) % NODES);
        let mut children = [S::zero(); MAX_NODES];
        for (&node, &parent) in nodes.iter().zip(&tree.parent) {
            let siblings = &mut children[usize::from(parent) % MAX_NODES];
            *siblings = *siblings | only(node);
        }
        let parent = |slot: usize| only::<S>(nodes[usize::from(tree.parent[slot]) % MAX_NODES]);
        for (slot, &node) in nodes[..MAX_PINS].iter().enumerate() {
            self.beside[node] = (self.beside[node] & !inside) | parent(slot);
        }
        // The root is its own parent and its own child, which cancels.
        for (slot, &at) in (MAX_PINS..MAX_NODES).zip(&tree.steiner) {
            (self.at[nodes[slot]], self.beside[nodes[slot]]) = (at, children[slot] ^ parent(slot));
        }
    }

    /// Gives each node its parent toward pin 0. Gives the length.
    #[inline(always)]
    pub fn hang(&mut self) -> Length {
        let (steiner, parents) = (self.steiner, &mut *self.parents);
        let (mut waiting, mut seen) = (self.beside[0], only::<S>(0));
        let forks = steiner.count_ones() as usize;
        parents[pop(&mut { waiting })] = 0;
        for _ in 0..forks {
            let node = pop(&mut waiting);
            let mut children = self.beside[node] & !seen;
            (waiting, seen) = (waiting | (children & steiner), seen | only(node));
            parents[pop(&mut children)] = node as u8;
            parents[pop(&mut children)] = node as u8;
        }
        let edges = self.at.iter().zip(&*parents).take(2 * forks + 2);
        edges.map(|(at, &parent)| at.distance(self.at[usize::from(parent) % NODES])).sum()
    }
}

/// Each graph's open window is a net for the table.
impl<S: Set, const NODES: usize> Nets for &mut [Graph<'_, S, NODES>] {
    #[inline(always)]
    fn pins(&self, net: u16, _: usize) -> impl Fn(usize) -> Point + Copy {
        let graph = &self[usize::from(net)];
        #[inline(always)]
        move |pin: usize| graph.at[usize::from(graph.nodes[pin % MAX_NODES]) % NODES]
    }

    #[inline(always)]
    fn take<const TREE: bool>(&mut self, net: u16, _: usize, _: Length, tree: &Branches) {
        self[usize::from(net)].close(tree);
    }
}
