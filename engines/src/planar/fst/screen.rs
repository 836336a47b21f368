//! Rejects a comb if some pin has nowhere to hang.
//!
//! In a tree that holds the comb, every pin of the net hangs from one of the comb's pins. Take out an
//! edge, and the tree falls into two sides.
//! - A pin that is within the edge's length of the comb's wire on one side is on that side. Otherwise
//!   a wire from it could replace the edge. At equal length that still raises the sum of the pins'
//!   degrees, unless the pin hung from the edge's own end: then the lower pin number decides.
//! - Pins that are close in the spanning tree are on the same side: see [`Neighbours::agree`].
//!
//! This implies the empty lunes and corner rectangles, and the test of bottleneck distances. The pins
//! are tested eight at a time, in loops that vectorise.

use std::array::from_fn;

use hanan_model::{Length, Point};
use num_traits::{AsPrimitive, PrimInt, Signed};

use super::comb::{Seen, foot};
use crate::planar::neighbours::{Hooks, Neighbours};
use crate::planar::spanning::Spanning;

const LANES: usize = 8;
/// The test of clusters seldom rejects a comb that has fewer pins around it, and costs more than the rest.
const MIN_NEIGHBOURS: usize = 20;

/// A coordinate, a length, a pin's number or a set of hooks. It must hold four times the net's half-perimeter.
pub(super) trait Lane: PrimInt + Signed + Default + AsPrimitive<i64> {
    fn of(value: i64) -> Self;
}

impl Lane for i32 {
    #[inline(always)]
    fn of(value: i64) -> Self {
        value as Self
    }
}

impl Lane for i64 {
    #[inline(always)]
    fn of(value: i64) -> Self {
        value
    }
}

/// Pins that follow each other in the view. Their coordinates are relative to its first pin.
struct Batch<L> {
    xs: [L; LANES],
    ys: [L; LANES],
    pins: [L; LANES],
}

/// A leg, or a piece of spine. One with the jog may be drawn anywhere in its box.
#[derive(Clone, Copy, Default)]
struct Edge<L> {
    xs: [L; 2],
    ys: [L; 2],
    length: L,
}

/// A pin of the comb, with its leg and the piece of spine after it. The first and last legs are mere points.
#[derive(Clone, Copy, Default)]
struct Tooth<L> {
    pin: L,
    y: L,
    leg: Edge<L>,
    piece: Edge<L>,
    /// The distances of a batch from the leg, from the piece, and from all that comes after the piece.
    distances: [[L; LANES]; 3],
}

pub(super) struct Screen<'a, L> {
    spanning: &'a Spanning,
    origin: Point,
    batches: Vec<Batch<L>>,
    teeth: Vec<Tooth<L>>,
    /// The hooks of the batches near the comb.
    near: Vec<(usize, [L; LANES])>,
    neighbours: Neighbours,
}

impl<'a, L: Lane> Screen<'a, L> {
    /// A longer comb has more pins than there are hooks, and is let through.
    const MAX_TEETH: usize = 8 * size_of::<L>() - 2;

    pub fn new(spanning: &'a Spanning) -> Self {
        let (teeth, near) = (Vec::with_capacity(8), Vec::with_capacity(8));
        let (origin, batches, neighbours) = (Point::new(0, 0), Vec::new(), Neighbours::default());
        Self { spanning, origin, batches, teeth, near, neighbours }
    }

    /// `view` is sorted by x. Its last pin fills the last batch.
    pub fn look_at(&mut self, view: &[Seen]) {
        self.origin = view[0].at;
        self.batches.clear();
        self.batches.extend(view.chunks(LANES).map(|chunk| {
            let seen = |lane: usize| chunk[lane.min(chunk.len() - 1)];
            Batch {
                xs: from_fn(|lane| L::of(seen(lane).at.x - view[0].at.x)),
                ys: from_fn(|lane| L::of(seen(lane).at.y - view[0].at.y)),
                pins: from_fn(|lane| L::of(seen(lane).pin.into())),
            }
        }));
    }

    /// Whether the comb passes with its jog at this place and at each earlier one.
    pub fn passes(&mut self, comb: &[Seen], jog: usize) -> bool {
        comb.len() > Self::MAX_TEETH || passes(self, comb, jog)
    }

    /// Gives the box around the comb, with the length of its longest edge.
    #[inline(always)]
    fn draw(&mut self, comb: &[Seen], jog: usize) -> Edge<L> {
        if self.teeth.len() < comb.len() {
            self.teeth.resize(comb.len(), Tooth::default());
        }
        let origin = self.origin;
        let edge = |from: Point, to: Point| Edge {
            xs: [from.x, to.x].map(|x| L::of(x - origin.x)),
            ys: [from.y.min(to.y), from.y.max(to.y)].map(|y| L::of(y - origin.y)),
            length: L::of(from.distance(to)),
        };
        let last = comb.len() - 1;
        let (mut around, foot) =
            (edge(comb[0].at, comb[last].at), |pin| foot(|i| comb[i].at, last, jog, pin));
        around.length = L::zero();
        for (index, (tooth, seen)) in self.teeth.iter_mut().zip(comb).enumerate() {
            (tooth.pin, tooth.y) = (L::of(seen.pin.into()), L::of(seen.at.y - origin.y));
            (tooth.leg, tooth.piece) =
                (edge(foot(index), seen.at), edge(foot(index), foot(last.min(index + 1))));
            around.ys = [around.ys[0].min(tooth.y), around.ys[1].max(tooth.y)];
            around.length = around.length.max(tooth.leg.length).max(tooth.piece.length);
        }
        around
    }

    /// Lists the hooks of the pins near the comb, and gives how many it narrows. `None` if one is left with none.
    #[inline(always)]
    fn hang_pins(&mut self, teeth: usize, around: &Edge<L>) -> Option<usize> {
        let (reach, all, mut narrowed) = (around.length, L::of((1 << teeth) - 1), 0);
        let start = self.batches.partition_point(|batch| batch.xs[LANES - 1] < around.xs[0] - reach);
        self.near.clear();
        for (index, batch) in self.batches.iter().enumerate().skip(start) {
            if batch.xs[0] > around.xs[1] + reach {
                break;
            }
            if batch.distances(around).iter().fold(false, |is_near, &distance| is_near | (distance <= reach))
            {
                let hooks = batch.hooks(&mut self.teeth[..teeth], all);
                if hooks.iter().fold(false, |is_lost, hooks| is_lost | hooks.is_zero()) {
                    return None;
                }
                narrowed += hooks.iter().map(|&hooks| u32::from(hooks != all)).sum::<u32>();
                self.near.push((index, hooks));
            }
        }
        Some(narrowed as usize)
    }

    fn clusters_agree(&mut self, teeth: usize) -> bool {
        let (all, mut last) = (L::of((1 << teeth) - 1), None);
        self.neighbours.clear();
        for (index, hooks) in &self.near {
            for (&pin, &hooks) in self.batches[*index].pins.iter().zip(hooks) {
                if hooks != all && last.replace(pin) != Some(pin) {
                    self.neighbours.push(pin.as_() as u32, hooks.as_() as Hooks);
                }
            }
        }
        let edges = self.teeth[..teeth - 1].iter().enumerate().flat_map(|(index, tooth)| {
            [(tooth.leg.length.as_() as Length, 1 << index), (tooth.piece.length.as_(), (2 << index) - 1)]
        });
        self.neighbours.agree(self.spanning, edges.skip(1))
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn passes<L: Lane>(screen: &mut Screen<L>, comb: &[Seen], mut jog: usize) -> bool {
    loop {
        let around = screen.draw(comb, jog);
        match screen.hang_pins(comb.len(), &around) {
            Some(narrowed) if narrowed < MIN_NEIGHBOURS || screen.clusters_agree(comb.len()) => {}
            _ => return false,
        }
        if jog < 2 || comb[0].at.y == comb[comb.len() - 1].at.y {
            return true;
        }
        jog -= 2;
    }
}

#[inline(always)]
fn lanes<L: Lane>(value: impl Fn(usize) -> L) -> [L; LANES] {
    let mut lanes = [L::zero(); LANES];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}

impl<L: Lane> Batch<L> {
    #[inline(always)]
    fn distances(&self, to: &Edge<L>) -> [L; LANES] {
        let outside = |at: L, [low, high]: [L; 2]| at.max(low) - at.min(high);
        lanes(|lane| outside(self.xs[lane], to.xs) + outside(self.ys[lane], to.ys))
    }

    /// For each pin, the teeth from which it may hang.
    #[inline(always)]
    fn hooks(&self, teeth: &mut [Tooth<L>], all: L) -> [L; LANES] {
        let last = teeth.len() - 1;
        let (first_pin, last_pin) = (teeth[0].pin, teeth[last].pin);
        let mut after = self.distances(&teeth[last].leg);
        for tooth in teeth[..last].iter_mut().rev() {
            let [leg, piece] = [self.distances(&tooth.leg), self.distances(&tooth.piece)];
            tooth.distances = [leg, piece, after];
            after = lanes(|lane| after[lane].min(leg[lane]).min(piece[lane]));
        }
        // A pin whose number is under the limit wins a tie.
        let narrow = |hooks: [L; LANES], distances: [L; LANES], length: L, limit: L, side: L| {
            lanes(|lane| {
                let is_on = distances[lane] < length + L::of((self.pins[lane] < limit).into());
                hooks[lane] & if is_on { side } else { all }
            })
        };
        let own = |hooks: [L; LANES], pin: L, hook: L| {
            lanes(|lane| hooks[lane] & if self.pins[lane] == pin { hook } else { all })
        };
        let (mut hooks, mut before) =
            (own([all; LANES], last_pin, L::one() << last), [L::max_value(); LANES]);
        for (index, tooth) in teeth[..last].iter().enumerate() {
            let (hook, any, [leg, piece, after]) = (L::one() << index, L::max_value(), tooth.distances);
            hooks = own(hooks, tooth.pin, hook);
            if index > 0 {
                let tip =
                    lanes(|lane| (self.xs[lane] - tooth.leg.xs[0]).abs() + (self.ys[lane] - tooth.y).abs());
                let rest = lanes(|lane| before[lane].min(piece[lane]).min(after[lane]));
                hooks = narrow(hooks, tip, tooth.leg.length, any, hook);
                hooks = narrow(hooks, rest, tooth.leg.length, tooth.pin, !hook);
            }
            before = lanes(|lane| before[lane].min(leg[lane]));
            let (side, length) = (hook + hook - L::one(), tooth.piece.length);
            hooks = narrow(hooks, before, length, if index + 1 == last { last_pin } else { any }, side);
            hooks = narrow(hooks, after, length, if index == 0 { first_pin } else { any }, !side);
            before = lanes(|lane| before[lane].min(piece[lane]));
        }
        hooks
    }
}
