//! Net breaking, FLUTE-LD (Wong and Chu, "A Scalable and Accurate Rectilinear Steiner Minimal Tree
//! Algorithm", section 2).
//!
//! A net that is too large for the table is cut along a line through one pin, which both halves keep.
//! Each cut gets the paper's score; the best A are tried, and each half is solved with accuracy A/2.
//! Here a subnet is a set of bits, so one that comes up again is solved only once. The paper's cut at a
//! point that is no pin is left out: the windows that follow find those trees.

use hanan_model::{Coord, Length, Point};
use rustc_hash::FxHashMap;

use super::shape::{MAX_TERMINALS, Shape};
use super::table::{self, Branches};

/// Pins, by their rank along x.
type Set = u32;

/// The best way found to solve a subnet.
#[derive(Clone, Copy)]
struct Plan {
    length: Length,
    accuracy: u32,
    halves: [Set; 2],
}

#[derive(Default)]
pub(super) struct Breaker {
    /// Sorted.
    pins: [Point; MAX_TERMINALS],
    /// The terminal that each pin is.
    terminal: [u8; MAX_TERMINALS],
    by_y: [u8; MAX_TERMINALS],
    count: usize,
    plans: FxHashMap<Set, Plan>,
}

/// A subnet's pins in order along one axis.
#[derive(Default)]
struct Axis {
    coord: [Coord; MAX_TERMINALS],
    /// The pin's rank along the other axis.
    across: [u8; MAX_TERMINALS],
    /// The pin and all before it.
    prefix: [Set; MAX_TERMINALS],
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

impl Breaker {
    /// The length of a tree over up to [`MAX_TERMINALS`] terminals. If it is under `bound`, `shape` gets the tree.
    pub fn solve(&mut self, terminals: &[Point], accuracy: u32, bound: Length, shape: &mut Shape) -> Length {
        if terminals.len() <= table::MAX_PINS {
            return table::solve(terminals, bound, shape);
        }
        self.count = terminals.len();
        let (x_ranks, y_ranks) = (ranks(terminals, |pin| pin.x), ranks(terminals, |pin| pin.y));
        for (index, &pin) in terminals.iter().enumerate() {
            let rank = usize::from(x_ranks[index]);
            (self.pins[rank], self.terminal[rank]) = (pin, index as u8);
            self.by_y[usize::from(y_ranks[index])] = rank as u8;
        }
        self.plans.clear();
        let all = Set::MAX >> (Set::BITS as usize - self.count);
        let length = self.length(all, accuracy.max(1));
        if length < bound {
            shape.reset(terminals);
            self.build(all, x_ranks[0].into(), self.terminal, shape);
            return shape.length();
        }
        length
    }

    fn length(&mut self, set: Set, accuracy: u32) -> Length {
        let count = set.count_ones() as usize;
        if count <= table::MAX_PINS {
            let mut pins = [Point::default(); table::MAX_PINS];
            pins.iter_mut().zip(members(set)).for_each(|(pin, member)| *pin = self.pins[member]);
            return table::length(count, |pin| pins[pin]);
        }
        let known = self.plans.get(&set).copied();
        if let Some(plan) = known.filter(|plan| plan.accuracy >= accuracy) {
            return plan.length;
        }
        let mut best = Plan { length: Length::MAX, accuracy, halves: [0; 2] };
        let (axes, mut cuts) = (self.axes(set), [0; 2 * MAX_TERMINALS]);
        let cuts = score_cuts(&axes, count, &mut cuts);
        for _ in 0..cuts.len().min(accuracy as usize) {
            let cut = cuts.iter().copied().max().unwrap_or(0);
            cuts.iter_mut().for_each(|other| *other = if *other == cut { i32::MIN } else { *other });
            let (prefix, rank) = (&axes[cut as usize & 1].prefix, (cut as usize >> 1) % MAX_TERMINALS);
            let halves = [prefix[rank], set & !prefix[rank - 1]];
            let length = halves.into_iter().map(|half| self.length(half, (accuracy / 2).max(1))).sum();
            if length < best.length {
                best = Plan { length, accuracy, halves };
            }
        }
        self.plans.insert(set, best);
        best.length
    }

    #[inline]
    fn axes(&self, set: Set) -> [Axis; 2] {
        const MASK: usize = MAX_TERMINALS - 1;
        let [mut x, mut y] = [Axis::default(), Axis::default()];
        let mut column = [0; MAX_TERMINALS];
        for (rank, pin) in members(set).enumerate() {
            (x.coord[rank & MASK], x.prefix[rank & MASK]) =
                (self.pins[pin].x, set & (Set::MAX >> (31 - pin)));
            column[pin] = rank as u8;
        }
        // A pin outside the set is written too, and then written over.
        let (mut order, mut rank) = ([0; 2 * MAX_TERMINALS], 0);
        for &pin in &self.by_y[..self.count] {
            order[rank] = pin;
            rank += (set >> pin) as usize & 1;
        }
        let mut below = 0;
        for (rank, pin) in order[..rank].iter().map(|&pin| usize::from(pin) & MASK).enumerate() {
            below |= 1 << pin;
            (y.coord[rank & MASK], y.prefix[rank & MASK]) = (self.pins[pin].y, below);
            (y.across[rank & MASK], x.across[usize::from(column[pin]) & MASK]) = (column[pin], rank as u8);
        }
        [x, y]
    }

    /// Adds the planned tree of `set`, hanging from its pin `root`. Each pin stands for the node in `nodes`.
    fn build(&self, set: Set, root: usize, mut nodes: [u8; MAX_TERMINALS], shape: &mut Shape) {
        let count = set.count_ones() as usize;
        if count <= table::MAX_PINS {
            let mut pins = [root; table::MAX_PINS];
            pins[1..].iter_mut().zip(members(set & !(1 << root))).for_each(|(pin, member)| *pin = member);
            let mut branches = Branches::default();
            table::tree(count, |pin| self.pins[pins[pin]], Length::MAX, &mut branches);
            return branches.graft(&pins.map(|pin| nodes[pin])[..count], shape);
        }
        let halves = self.plans[&set].halves;
        let shared = (halves[0] & halves[1]).trailing_zeros() as usize;
        let (pin, fork) = (nodes[shared], shape.add(self.pins[shared]));
        let [child, parent] = if shared == root { [fork, pin] } else { [pin, fork] };
        shape.parent[usize::from(child)] = parent;
        nodes[shared] = fork;
        for half in halves {
            self.build(half, if half & (1 << root) == 0 { shared } else { root }, nodes, shape);
        }
    }
}

/// Counting beats sorting at this size, since it has no branch to mispredict.
#[inline]
pub(super) fn ranks(points: &[Point], coord: impl Fn(Point) -> Coord) -> [u8; MAX_TERMINALS] {
    let mut keys = [0; MAX_TERMINALS];
    for (index, (key, &point)) in keys.iter_mut().zip(points).enumerate() {
        *key = coord(point) * MAX_TERMINALS as Coord + index as Coord;
    }
    let keys = &keys[..points.len()];
    let mut ranks = [0; MAX_TERMINALS];
    for (rank, key) in ranks.iter_mut().zip(keys) {
        *rank = keys.iter().map(|other| u8::from(other < key)).sum();
    }
    ranks
}

/// Gives each cut a number that orders it by score, with its rank × 2 + its axis in the low 6 bits.
#[inline]
fn score_cuts<'a>(axes: &[Axis; 2], count: usize, cuts: &'a mut [i32; 2 * MAX_TERMINALS]) -> &'a mut [i32] {
    let pins = count as f32;
    let weight = 7.5 / (pins + 10.0);
    let pitch = |axis: &Axis| (axis.coord[count - 2] - axis.coord[1]) as f32 / (pins - 3.0);
    let off_centre = |rank: usize| (rank as f32 - (pins - 1.0) / 2.0).abs();
    let mut total = 0;
    for (number, [along, other]) in [[&axes[0], &axes[1]], [&axes[1], &axes[0]]].into_iter().enumerate() {
        // The sum of both halves' half-perimeters, for each cut.
        let mut sizes = [along.coord[count - 1] - along.coord[0]; MAX_TERMINALS];
        let [mut before, mut after] = [[Coord::MAX, Coord::MIN]; 2];
        for rank in 0..count - 2 {
            for (range, rank) in [(&mut before, rank), (&mut after, count - 1 - rank)] {
                let coord = other.coord[usize::from(along.across[rank]) % MAX_TERMINALS];
                *range = [range[0].min(coord), range[1].max(coord)];
                sizes[rank] += range[1] - range[0];
            }
        }
        let (step, other_step) = (pitch(along), pitch(other));
        for (rank, &size) in (2..).zip(&sizes[2..count - 2]) {
            let across = usize::from(along.across[rank]);
            let sideways =
                other.coord[across.clamp(1, count - 3) + 1] - other.coord[across.clamp(2, count - 2) - 1];
            let at_edge = u8::from(!(2..count - 2).contains(&across));
            let imbalance = off_centre(across) * other_step + off_centre(rank) * step;
            let score = (along.coord[rank + 1] - along.coord[rank - 1]) as f32
                - 0.3 * (sideways << at_edge) as f32
                - weight * (imbalance + 12.0 / (pins - 3.0) * size as f32);
            let bits = score.to_bits() as i32;
            let ordered = bits ^ ((bits >> 31) & i32::MAX);
            cuts[total] = (ordered & !63) | (2 * rank + number) as i32;
            total += 1;
        }
    }
    &mut cuts[..total]
}
