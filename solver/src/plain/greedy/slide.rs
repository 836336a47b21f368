//! The best places for the forks of a tree. Growth leaves each fork where it was made, though a trunk may do
//! better to slide, or to trade its branches. That is most of the error among clusters.
//!
//! From any point, a subtree costs its least length plus the distance to some box. The boxes are found from the
//! leaves up, and the places from the root down.

use arrayvec::ArrayVec;
use hanan_model::{Length, Point};
use wide::f64x2;

use super::float;
use super::grown::{Grown, ROOM};
use super::shape::{ROOT, Shape};

/// A box, in [`float`]s.
#[derive(Clone, Copy)]
struct Span {
    low: f64x2,
    high: f64x2,
}

impl Span {
    #[inline(always)]
    fn at(point: Point) -> Self {
        let at = float::of(point);
        Self { low: at, high: at }
    }

    /// The box of two subtrees together, and the wire between them along each axis.
    #[inline(always)]
    fn join(self, other: Self) -> (Self, f64x2) {
        let (a, b) = (self.low.fast_max(other.low), self.high.fast_min(other.high));
        let low = a.fast_min(b);
        (Self { low, high: a.fast_max(b) }, a - low)
    }
}

/// How far apart two pairs of boxes lie. To join each pair first saves that much.
#[inline(always)]
fn apart(near: [Span; 2], far: [Span; 2]) -> f64 {
    let around = |[a, b]: [Span; 2]| Span { low: a.low.fast_min(b.low), high: a.high.fast_max(b.high) };
    around(near).join(around(far)).1.reduce_add()
}

/// Improves `shape`, adds its `forks` to the pins of `tree`, and gives the length.
#[inline(never)]
pub(super) fn settle(shape: &mut Shape, forks: &mut [u8], tree: &mut Grown) -> Length {
    let (count, mut spans, mut rests) =
        (tree.at.len(), ArrayVec::<_, ROOM>::new(), ArrayVec::<_, ROOM>::new());
    let root = Span::at(tree.at[shape.pin(ROOT)]);
    for pin in 0..count {
        let span = Span::at(tree.at[shape.pin(2 * pin % ROOM)]);
        spans.push(span);
        spans.push(span);
        rests.push(root);
    }
    let mut sides = find_spans(shape, forks, &mut spans);
    if trade_branches(shape, forks, &mut spans, &mut rests) {
        sides = find_spans(shape, forks, &mut spans);
    }
    for fork in forks.iter().map(|&fork| usize::from(fork)) {
        spans[fork].low = spans[shape.parent(fork)].low.fast_max(spans[fork].low).fast_min(spans[fork].high);
    }
    let name = |fork: usize| (count + fork / 2 - 1) as u8;
    for pin in 1..count {
        tree.parent[shape.pin(2 * pin % ROOM)] = name(shape.parent(2 * pin % ROOM));
    }
    for fork in (1..count - 1).map(|pin| (2 * pin + 1) % ROOM) {
        tree.at.push(float::point(spans[fork].low));
        tree.parent[usize::from(name(fork))] = name(shape.parent(fork));
    }
    let top = name(forks[0].into());
    (tree.parent[usize::from(top)], tree.parent[shape.pin(ROOT)]) = (top, top);
    sides.reduce_add() as Length
}

/// Finds the box of each fork's subtree, and gives the tree's length along each axis.
#[inline(always)]
fn find_spans(shape: &Shape, forks: &[u8], spans: &mut [Span]) -> f64x2 {
    let mut sides = f64x2::ZERO;
    for fork in forks.iter().rev().map(|&fork| usize::from(fork)) {
        let [a, b] = shape.children(fork);
        let (span, wire) = spans[a].join(spans[b]);
        (spans[fork], sides) = (span, sides + wire);
    }
    sides + spans[usize::from(forks[0])].join(spans[ROOT]).1
}

/// Four subtrees meet at each edge between forks, and can be paired in three ways. This takes the best, from the top
/// down, and gives whether any changed. At half a fork's number, `rests` gets the box of all that is not below it.
#[inline(always)]
fn trade_branches(shape: &mut Shape, forks: &mut [u8], spans: &mut [Span], rests: &mut [Span]) -> bool {
    let mut has_changed = false;
    for index in 1..forks.len() {
        let fork = usize::from(forks[index]);
        let (children, parent) = (shape.children(fork), shape.parent(fork));
        let [a, b, c, rest] =
            [spans[children[0]], spans[children[1]], spans[shape.sibling(fork)], rests[parent / 2]];
        let (with_a, with_b) = (apart([a, c], [b, rest]), apart([b, c], [a, rest]));
        rests[fork / 2] = c.join(rest).0;
        let best = if with_a < with_b { with_b } else { with_a };
        if best > apart([a, b], [c, rest]) {
            let (kept, lifted) = if with_a < with_b { (children[1], a) } else { (children[0], b) };
            shape.trade_sibling(kept);
            (spans[fork], rests[fork / 2], has_changed) = (spans[kept].join(c).0, lifted.join(rest).0, true);
            // The fork must now come before its new child.
            for place in (1..index).rev() {
                if usize::from(forks[place]) == parent {
                    break;
                }
                forks.swap(place, place + 1);
            }
        }
    }
    has_changed
}
