//! One thread's share of a batch. The nets of each run are taken by size, so that the table can look up eight
//! at a time, and no branch on a net's size is mispredicted.

use hanan_model::{Deadline, Length, Point};

use super::large::LargeNets;
use super::node::{Branch, Coordinate, branch, node_count};
use crate::plain::Heuristic;
use crate::plain::greedy::{self, Grown};
use crate::plain::table::{self, Branches, MAX_PINS, Nets};

/// The nets that are sorted by size together.
const RUN: usize = 1024;
/// Fewer nets than this are taken as they come.
const FEW: usize = 32;

/// Memory that is made when first needed, and kept from share to share.
#[derive(Default)]
pub(super) struct Worker {
    large: Option<Box<LargeNets>>,
    /// The nets of each size in the run, and last those too large for the table.
    by_size: Vec<[u16; RUN]>,
    first_nodes: Vec<usize>,
}

/// Some nets, and the room for their results.
pub(super) struct Share<'a, C> {
    pub starts: &'a [usize],
    pub lengths: &'a mut [Length],
    /// Empty if only lengths are wanted.
    pub nodes: &'a mut [Branch<C>],
}

struct Run<'a, C, const STRIDE: usize> {
    xs: &'a [C],
    ys: &'a [C],
    starts: &'a [usize],
    lengths: &'a mut [Length],
    first_nodes: &'a [usize],
    nodes: &'a mut [Branch<C>],
}

impl Worker {
    pub fn solve<C: Coordinate, const TREES: bool, const STRIDE: usize>(
        &mut self,
        [xs, ys]: [&[C]; 2],
        deadline: &Deadline,
        heuristic: Heuristic,
        share: Share<C>,
    ) {
        let Share { starts, lengths, nodes } = share;
        let mut large = |run: &mut Run<C, STRIDE>, net: u16| {
            if heuristic.is_only_grown(run.size(net)) && run.grow::<TREES>(net) {
                return;
            }
            run.route::<TREES>(net, self.large.get_or_insert_default(), heuristic, deadline);
        };
        let mut next_node = 0;
        if lengths.len() < FEW {
            for (starts, lengths) in starts.windows(2).zip(lengths.chunks_mut(1)) {
                let mut run = Run::<C, STRIDE> { xs, ys, starts, lengths, first_nodes: &[next_node], nodes };
                match starts[1] - starts[0] {
                    pins @ ..=MAX_PINS => table::find_each::<TREES>(pins, &[0], &mut run),
                    _ => large(&mut run, 0),
                }
                next_node += node_count(starts[1] - starts[0]);
            }
            return;
        }
        self.by_size.resize(MAX_PINS + 2, [0; RUN]);
        self.first_nodes.resize(RUN, 0);
        for (first, lengths) in (0..).step_by(RUN).zip(lengths.chunks_mut(RUN)) {
            let (starts, mut counts) = (&starts[first..=first + lengths.len()], [0; MAX_PINS + 2]);
            let by_size = &mut self.by_size[..MAX_PINS + 2];
            for ((ends, first_node), net) in starts.windows(2).zip(&mut self.first_nodes).zip(0..) {
                let size = (ends[1] - ends[0]).min(MAX_PINS + 1);
                by_size[size][counts[size] % RUN] = net;
                counts[size] += 1;
                if TREES {
                    (*first_node, next_node) = (next_node, next_node + node_count(ends[1] - ends[0]));
                }
            }
            let mut run = Run::<C, STRIDE> { xs, ys, starts, lengths, first_nodes: &self.first_nodes, nodes };
            (0..=MAX_PINS)
                .for_each(|pins| table::find_each::<TREES>(pins, &by_size[pins][..counts[pins]], &mut run));
            by_size[MAX_PINS + 1][..counts[MAX_PINS + 1]].iter().for_each(|&net| large(&mut run, net));
        }
    }
}

/// Solves a share of one net that the table takes.
#[inline(always)]
pub(super) fn look_up_one<C: Coordinate, const TREE: bool, const STRIDE: usize>(
    [xs, ys]: [&[C]; 2],
    Share { starts, lengths, nodes }: Share<C>,
) {
    let mut run = Run::<C, STRIDE> { xs, ys, starts, lengths, first_nodes: &[0], nodes };
    table::find_singly::<TREE>(run.size(0), &[0], &mut run);
}

impl<C: Coordinate, const STRIDE: usize> Run<'_, C, STRIDE> {
    #[inline(always)]
    fn size(&self, net: u16) -> usize {
        self.starts[usize::from(net) + 1] - self.starts[usize::from(net)]
    }

    fn nodes(&mut self, net: u16) -> &mut [Branch<C>] {
        let count = node_count(self.size(net));
        &mut self.nodes[self.first_nodes[usize::from(net)]..][..count]
    }

    /// What [`Self::route`] would do, but with no allocation. It fails for equal pins, which must count once.
    fn grow<const TREE: bool>(&mut self, net: u16) -> bool {
        let mut tree = Grown::new();
        tree.at.extend((0..self.size(net)).map(self.pins(net, self.size(net))));
        let Some(length) = greedy::solve(&mut tree, true, false) else { return false };
        self.lengths[usize::from(net)] = length;
        if TREE {
            for ((node, at), parent) in self.nodes(net).iter_mut().zip(&tree.at).zip(&tree.parent) {
                *node = branch(*at, (*parent).into());
            }
        }
        true
    }

    fn route<const TREE: bool>(
        &mut self,
        net: u16,
        large: &mut LargeNets,
        heuristic: Heuristic,
        deadline: &Deadline,
    ) {
        large.load((0..self.size(net)).map(self.pins(net, self.size(net))));
        self.lengths[usize::from(net)] = large.route(heuristic, deadline);
        if TREE {
            large.write(self.nodes(net));
        }
    }
}

impl<'a, C, const STRIDE: usize> Run<'a, C, STRIDE> {
    #[inline(always)]
    fn coordinates(&self, net: u16, count: usize) -> (&'a [C], &'a [C]) {
        // Slicing both to one length, and the mask, each save a bounds check.
        let start = (self.starts[usize::from(net)] * STRIDE) & isize::MAX as usize;
        let end = start + count * STRIDE;
        (&self.xs[start..end], &self.ys[..self.xs.len()][start..end])
    }
}

impl<C: Coordinate, const STRIDE: usize> Nets for Run<'_, C, STRIDE> {
    #[inline(always)]
    fn pins(&self, net: u16, count: usize) -> impl Fn(usize) -> Point + Copy {
        let (xs, ys) = self.coordinates(net, count);
        #[inline(always)]
        move |pin: usize| Point::new(xs[pin * STRIDE].into(), ys[pin * STRIDE + STRIDE - 1].into())
    }

    #[inline(always)]
    fn take<const TREE: bool>(&mut self, net: u16, count: usize, length: Length, tree: &Branches) {
        self.lengths[usize::from(net)] = length;
        if TREE {
            let first = self.first_nodes[usize::from(net)];
            let (xs, ys) = self.coordinates(net, count);
            for (node, out) in self.nodes[first..first + node_count(count)].iter_mut().enumerate() {
                let parent = tree.parent[node].into();
                *out = match node.checked_sub(count) {
                    Some(steiner) => branch(tree.steiner[steiner], parent),
                    None => Branch { x: xs[node * STRIDE], y: ys[node * STRIDE + STRIDE - 1], parent },
                };
            }
        }
    }
}
