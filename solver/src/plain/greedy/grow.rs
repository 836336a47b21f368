//! Grows a tree as Prim's algorithm does, but each pin joins the nearest point of any edge's bounding box.
//!
//! Each pin has a lane and each edge a row of keys, so the least key of all names the next pin and its edge.

use std::mem::MaybeUninit;

use hanan_model::Point;

use super::graph::{Graph, Set, only};
use super::lanes::{LANES, Lanes};
use crate::plain::small_tree::median;

/// A key holds a distance, then an edge, and then a pin.
const PIN_BITS: u32 = 6;
const NAME_BITS: u32 = 7 + PIN_BITS;
/// So that two sides fit a key, a larger net is measured in coarser steps. That only affects the choices.
const SIDE_BITS: u32 = u32::BITS - NAME_BITS - 1;

/// One point in all lanes, or a pin in each.
type Place<L> = [L; 2];

/// The pins, in `V` vectors.
struct Waiting<L, const V: usize> {
    places: [Place<L>; V],
    /// Each lane's number, or all ones if it has no pin that waits.
    names: [L; V],
}

impl<L: Lanes, const V: usize> Waiting<L, V> {
    /// The keys of `edge`, less the pins' names.
    #[inline(always)]
    fn row(&self, edge: usize, [ax, ay]: Place<L>, [bx, by]: Place<L>) -> [L; V] {
        let mut row = [L::all((edge as u32) << PIN_BITS); V];
        for (key, [x, y]) in row.iter_mut().zip(self.places) {
            let along_x = x.max(ax.min(bx)).sub(x.min(ax.max(bx)));
            *key = key.add(along_x).add(y.max(ay.min(by)).sub(y.min(ay.max(by))));
        }
        row
    }

    /// The pin and the edge of the least key. That pin waits no more.
    #[inline(always)]
    fn take(&mut self, keys: [L; V]) -> (usize, usize) {
        let mut least = L::all(u32::MAX);
        for (key, name) in keys.into_iter().zip(self.names) {
            least = least.min(key.or(name));
        }
        least = least.least();
        for name in &mut self.names {
            *name = name.or(name.equals(least.and(L::all((1 << PIN_BITS) - 1))));
        }
        let key = least.first() as usize;
        (key % (1 << PIN_BITS), (key % (1 << NAME_BITS)) >> PIN_BITS)
    }
}

#[inline(always)]
fn place<L: Lanes, const NODES: usize>(lines: &[[u32; NODES]; 2], node: usize) -> Place<L> {
    [L::all(lines[0][node]), L::all(lines[1][node])]
}

/// Joins `count` sorted pins, which are the first nodes of `graph`, and fill at most `V` vectors.
#[inline(always)]
pub(super) fn grow<L: Lanes, const V: usize, S: Set, const NODES: usize>(
    count: usize,
    graph: &mut Graph<S, NODES>,
) {
    assert!((3..=V * LANES).contains(&count));
    let Graph { at, beside, .. } = graph;
    let (mut bottom, mut top) = (at[0].y, at[0].y);
    at[..count].iter().for_each(|pin| (bottom, top) = (bottom.min(pin.y), top.max(pin.y)));
    let (left, side) = (at[0].x, (at[count - 1].x - at[0].x).max(top - bottom));
    let shift = (u64::BITS - side.leading_zeros()).saturating_sub(SIDE_BITS);
    // The lanes past the pins get the places of stale nodes, but no names.
    let mut lines = [[0; NODES]; 2];
    for (pin, Point { x, y }) in at[..V * LANES].iter().enumerate() {
        lines[0][pin] = (((x - left) as u64 >> shift) as u32) << NAME_BITS;
        lines[1][pin] = (((y - bottom) as u64 >> shift) as u32) << NAME_BITS;
    }
    let mut waiting = Waiting { places: [[L::all(0); 2]; V], names: [L::all(0); V] };
    for vector in 0..V {
        waiting.places[vector] =
            [L::of(lines[0].as_chunks().0[vector]), L::of(lines[1].as_chunks().0[vector])];
        let name = L::of([0, 1, 2, 3, 4, 5, 6, 7]).add(L::all((vector * LANES) as u32));
        waiting.names[vector] =
            name.or(name.equals(L::all(0))).or(name.equals(name.max(L::all(count as u32))));
    }
    let origin = place(&lines, 0);
    let (first, _) = waiting.take(waiting.row(0, origin, origin));
    let mut nearest = waiting.row(0, origin, place(&lines, first));
    let (mut rows, mut ends) = ([MaybeUninit::<[L; V]>::uninit(); NODES], [[0_u8; NODES]; 2]);
    ends[1][0] = first as u8;
    (beside[0], beside[first]) = (only(first), only(0));
    for step in 1..count - 1 {
        let (pin, edge) = waiting.take(nearest);
        let (edge, fork) = (edge % NODES, count + step - 1);
        let [a, b] = [usize::from(ends[0][edge]) % NODES, usize::from(ends[1][edge]) % NODES];
        let [own, one, other]: [Place<L>; 3] = [place(&lines, pin), place(&lines, a), place(&lines, b)];
        let mut middle = own;
        for axis in 0..2 {
            middle[axis] = own[axis].max(one[axis].min(other[axis])).min(one[axis].max(other[axis]));
            lines[axis][fork] = middle[axis].first();
        }
        // The edges that stay need not wait for the three new ones.
        let [onward, branch] = [2 * step - 1, 2 * step];
        nearest = *rows[edge].write([L::all(u32::MAX); V]);
        for row in &rows[..onward] {
            // SAFETY: the first step has just written row 0, the only edge, and each step writes the next two.
            #[allow(unsafe_code)]
            let row = unsafe { row.assume_init_ref() };
            for vector in 0..V {
                nearest[vector] = nearest[vector].min(row[vector]);
            }
        }
        for (edge, end, place) in [(edge, a, one), (onward, b, other), (branch, pin, own)] {
            let row = rows[edge].write(waiting.row(edge, place, middle));
            for vector in 0..V {
                nearest[vector] = nearest[vector].min(row[vector]);
            }
            (ends[0][edge], ends[1][edge]) = (end as u8, fork as u8);
        }
        at[fork] = median(at[a], at[b], at[pin]);
        (beside[pin], beside[fork]) = (only(fork), only::<S>(a) | only(b) | only(pin));
        beside[a] = (beside[a] ^ only(b)) | only(fork);
        beside[b] = (beside[b] ^ only(a)) | only(fork);
    }
}
