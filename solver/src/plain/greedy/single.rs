//! One greedy tree, whose edges fill the lanes. Each subtree on a long edge then moves to a nearer one, if it can.

use hanan_model::Length;

use super::cells::Cells;
use super::grow::{median, sum_times};
use super::grown::{Grown, MAX_GREEDY, ROOM};
use super::lanes::{LANES, Lanes};
use super::shape::{FIRST, ROOT, Shape};
use super::slide::settle;

/// A key has a node or a pin in these bits, and a distance above them.
const NODE: u32 = ROOM as u32 - 1;

#[inline(never)]
pub(super) fn solve<L: Lanes<Number = u32>>(cells: &Cells<u32, MAX_GREEDY>, tree: &mut Grown) -> Length {
    let mut single =
        Single { lows: [0x7fff_7fff; ROOM], highs: [0; ROOM], at: [0; ROOM], shape: Shape::new(0, 0) };
    L::run(
        #[inline(always)]
        || {
            // Shorter edges than the tree's length for each pin seldom gain.
            let short = single.grow::<L>(cells, tree.at.len()) / tree.at.len() as u32;
            single.regraft::<L>(short);
        },
    );
    let mut forks = single.shape.forks();
    settle(&mut single.shape, &mut forks, tree)
}

/// A tree on the fine grid.
#[repr(C, align(32))]
struct Single {
    /// The corners of each edge's box. Those of a missing edge are further from a cell than any real one can be.
    lows: [u32; ROOM],
    highs: [u32; ROOM],
    at: [u32; ROOM],
    shape: Shape,
}

impl Single {
    /// Joins `count` pins from the middle one out. Gives the length past the first edge, as a key.
    #[inline(always)]
    fn grow<L: Lanes<Number = u32>>(
        &mut self,
        Cells { cells, numbers, .. }: &Cells<u32, MAX_GREEDY>,
        count: usize,
    ) -> u32 {
        let (cell, number) = (|pin: usize| L::all(cells[pin]), |pin: usize| usize::from(numbers[pin]));
        let (mut keys, root, mut length) = ([0; MAX_GREEDY], count / 2, 0);
        keys[..count].fill(u32::MAX);
        let (mut pin, mut middle) = (next_pin(cells, &mut keys, count, root, cell(root)), cell(root));
        self.shape = Shape::new(number(root), number(pin));
        (self.at[ROOT], self.at[FIRST]) = (cells[root], cells[pin]);
        self.set_box(FIRST, cell(pin), middle);
        for _ in 2..count {
            pin = next_pin(cells, &mut keys, count, pin, middle);
            let (own, mut edges, mut least) = (cell(pin), counting::<L>(), L::all(u32::MAX));
            for group in 0..self.shape.nodes.div_ceil(LANES) {
                least = least.min(distance(own, self.boxes(group)).or(edges));
                edges = edges.add(L::all(LANES as u32));
            }
            let edge = (least.least() & NODE) as usize;
            let (child, parent) = (L::all(self.at[edge]), L::all(self.at[self.shape.parent(edge)]));
            middle = median(L::all(self.lows[edge]), L::all(self.highs[edge]), own);
            let [fork, node] = self.shape.join(number(pin), edge);
            (self.at[fork], self.at[node]) = (middle.numbers()[0], cells[pin]);
            self.set_box(edge, child, middle);
            self.set_box(fork, middle, parent);
            self.set_box(node, own, middle);
            length += least.least() & !NODE;
        }
        length
    }

    /// Moves each subtree whose edge is longer than `short` to the nearest edge outside it, if that saves wire. Its
    /// top may slide between its children.
    #[inline(always)]
    fn regraft<L: Lanes<Number = u32>>(&mut self, short: u32) {
        // In depth-first order a subtree is a range. Moves spoil that a little, so the shape checks each.
        // A place has that order in its top byte, and its node in the lowest.
        let (forks, mut sizes, mut places) = (self.shape.grown_forks(), [1_u8; ROOM], [0_u32; ROOM]);
        for fork in forks.iter().rev().map(|&fork| usize::from(fork)) {
            let [a, b] = self.shape.children(fork);
            sizes[fork] = 1 + sizes[a] + sizes[b];
        }
        places[usize::from(forks[0])] = forks[0].into();
        for fork in forks.iter().map(|&fork| usize::from(fork)) {
            let ([a, b], next) = (self.shape.children(fork), (places[fork] >> 24) + 1);
            (places[a], places[b]) = (next << 24 | a as u32, (next + u32::from(sizes[a])) << 24 | b as u32);
        }
        let (mut long, mut count, groups) = ([0; ROOM], 0, self.shape.nodes.div_ceil(LANES));
        let mut lengths = [[0; LANES]; ROOM / LANES];
        for (group, lengths) in lengths.iter_mut().enumerate().take(groups) {
            let [low, high] = self.boxes::<L>(group);
            *lengths = sum_times(high.sub(low), NODE + 1).numbers();
        }
        for (node, &length) in lengths.as_flattened()[..self.shape.nodes].iter().enumerate().skip(FIRST) {
            long[count % ROOM] = node as u8;
            count += usize::from(length > short);
        }
        for node in long[..count].iter().rev().map(|&node| usize::from(node)) {
            let (own, size) = (self.box_of::<L>(self.shape.children(node)), u32::from(sizes[node]));
            let (end, outside) = (L::all(((places[node] >> 24) + size) << 24), L::all((NODE - size) << 24));
            let mut least = L::all(u32::MAX);
            for (group, &places) in places.as_chunks().0.iter().enumerate().take(groups) {
                // Counted from the subtree's end, its own edges come last, and only they keep a top byte.
                let edges = L::of(places).sub(end).max_halves(outside).sub(outside);
                least = least.min(gap(own, self.boxes(group)).add(edges));
            }
            let (least, fork, sibling) = (least.least(), self.shape.parent(node), self.shape.sibling(node));
            let saved = gap(own, self.box_of([sibling, self.shape.parent(fork)]));
            let edge = (least & NODE) as usize;
            if fork != ROOT && least < saved.numbers()[0] && self.shape.regraft(node, edge) {
                let near = median(own[0], own[1], L::all(self.at[edge]));
                let middle = median(L::all(self.lows[edge]), L::all(self.highs[edge]), near);
                self.at[fork] = middle.numbers()[0];
                self.at[node] = median(own[0], own[1], middle).numbers()[0];
                let [a, b] = self.shape.children(node);
                for edge in [sibling, fork, edge, node, a, b] {
                    self.set_box(edge, L::all(self.at[edge]), L::all(self.at[self.shape.parent(edge)]));
                }
            }
        }
    }

    #[inline(always)]
    fn boxes<L: Lanes<Number = u32>>(&self, group: usize) -> [L; 2] {
        let group = group % (ROOM / LANES);
        [L::of(self.lows.as_chunks().0[group]), L::of(self.highs.as_chunks().0[group])]
    }

    #[inline(always)]
    fn box_of<L: Lanes<Number = u32>>(&self, [a, b]: [usize; 2]) -> [L; 2] {
        around(L::all(self.at[a]), L::all(self.at[b]))
    }

    #[inline(always)]
    fn set_box<L: Lanes<Number = u32>>(&mut self, edge: usize, a: L, b: L) {
        let [low, high] = around(a, b);
        (self.lows[edge], self.highs[edge]) = (low.numbers()[0], high.numbers()[0]);
    }
}

/// Gives the pin that follows `last`, which joined the tree at `middle`. It is the nearest by the sum of its
/// distances to a pin and to that pin's edge, which gives shorter trees than either alone. The key of a pin that
/// waits ends in its rank plus one, and that of any other is zero.
#[inline(always)]
fn next_pin<L: Lanes<Number = u32>>(
    cells: &[u32; MAX_GREEDY],
    keys: &mut [u32; MAX_GREEDY],
    count: usize,
    last: usize,
    middle: L,
) -> usize {
    let (at, mut ranks, mut least) = (L::all(cells[last]), counting::<L>().add(L::all(1)), L::all(u32::MAX));
    for (&cell, keys) in cells.as_chunks().0.iter().zip(keys.as_chunks_mut().0).take(count.div_ceil(LANES)) {
        let sum = distance(L::of(cell), [at; 2]).add(distance(L::of(cell), around(at, middle)));
        let key = L::of(*keys).min(sum.or(ranks)).replace(ranks, L::all(last as u32 + 1), L::all(0));
        (*keys, least) = (key.numbers(), least.min(key.sub(L::all(1))));
        ranks = ranks.add(L::all(LANES as u32));
    }
    least.least() as usize % MAX_GREEDY
}

#[inline(always)]
fn around<L: Lanes>(a: L, b: L) -> [L; 2] {
    [a.min_halves(b), a.max_halves(b)]
}

/// From a cell to a box, as a key.
#[inline(always)]
fn distance<L: Lanes>(cell: L, [low, high]: [L; 2]) -> L {
    sum_times(cell.max_halves(low).sub(cell.min_halves(high)), NODE + 1)
}

/// Between two boxes, as a key.
#[inline(always)]
fn gap<L: Lanes>(a: [L; 2], b: [L; 2]) -> L {
    let (low, high) = (a[0].max_halves(b[0]), a[1].min_halves(b[1]));
    sum_times(low.max_halves(high).sub(high), NODE + 1)
}

#[inline(always)]
fn counting<L: Lanes<Number = u32>>() -> L {
    L::of(std::array::from_fn(|lane| lane as u32))
}
