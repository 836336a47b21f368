//! Draws a tree's links as wires. A short tree seldom touches itself, and then it needs no cleaning.

use hanan_model::{Coord, Length, MAX_COORD, Net, Point, Wire};

use crate::draw::{self, Keep};

/// Up to this many wires, counting their contacts in pairs is quicker than cleaning them.
const FEW_WIRES: usize = 1500;
/// A coordinate of a net, made positive, fits in so many bits.
const BITS: u32 = (2 * MAX_COORD).ilog2() + 1;

/// A clean drawing of `links`, which form a tree whose leaves are pins.
pub(super) fn of_tree(net: &Net, links: Vec<[Point; 2]>) -> Vec<Wire> {
    let length: Length = links.iter().map(|&[a, b]| a.distance(b)).sum();
    let wires = of_optimum(links.into_iter());
    let overlaps = draw::length_of(&wires) < length;
    if overlaps || wires.len() > FEW_WIRES || contacts(&wires) + 1 != wires.len() {
        return draw::clean(net, wires, Keep::Length);
    }
    wires
}

/// The wires of `links`, as [`draw::merge`] gives them. If those of an optimal tree overlapped or crossed,
/// there would be a shorter one.
pub(super) fn of_optimum(links: impl ExactSizeIterator<Item = [Point; 2]>) -> Vec<Wire> {
    // Plain integers sort several times faster than wires.
    let pack = |is_vertical: bool, line: Coord, a: Coord, b: Coord| {
        let fields = [line, a.min(b), a.max(b)].map(|coord| (coord + MAX_COORD) as u128);
        fields.into_iter().fold(u128::from(is_vertical), |packed, field| packed << BITS | field)
    };
    let (mut legs, mut count) = (vec![0; 2 * links.len()], 0);
    for [a, b] in links {
        legs[count] = pack(false, a.y, a.x, b.x);
        count += usize::from(a.x != b.x);
        legs[count] = pack(true, b.x, a.y, b.y);
        count += usize::from(a.y != b.y);
    }
    legs.truncate(count);
    legs.sort_unstable();
    let field = |leg: u128, place: u32| ((leg >> (place * BITS)) as Coord & ((1 << BITS) - 1)) - MAX_COORD;
    legs.dedup_by(|next, kept| {
        let touches = (*next ^ *kept) >> (2 * BITS) == 0 && field(*next, 1) <= field(*kept, 0);
        if touches {
            *kept += (field(*next, 0) - field(*kept, 0)).max(0) as u128;
        }
        touches
    });
    let unpack = |leg: u128| {
        let [a, b] = [1, 0].map(|end| Point::new(field(leg, end), field(leg, 2)));
        if leg >> (3 * BITS) == 0 { Wire::new(a, b) } else { Wire::new(a.transposed(), b.transposed()) }
    };
    legs.into_iter().map(unpack).collect()
}

/// The pairs of merged wires that meet.
fn contacts(wires: &[Wire]) -> usize {
    let (rows, columns) = wires.split_at(wires.partition_point(|wire| wire.a.y == wire.b.y));
    let met = |Wire { a: bottom, b: top }: &Wire| {
        let [first, end] = [bottom.y, top.y + 1].map(|y| rows.partition_point(|row| row.a.y < y));
        rows[first..end].iter().filter(|row| (row.a.x <= top.x) & (top.x <= row.b.x)).count()
    };
    columns.iter().map(met).sum()
}
