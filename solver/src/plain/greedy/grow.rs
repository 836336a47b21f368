//! A tree for each lane, in which each new pin joins the nearest point of any edge's bounding box.

use arrayvec::ArrayVec;

use super::lanes::{LANES, Lanes, Number};

/// Trees of at most `EDGES` edges. The second and third pin hang from a fork, and that from the first. Each later
/// pin splits an edge at a fork: the lower part keeps the edge's number, and the fork's edge and the pin's get the next two.
pub(super) struct Trees<L, const EDGES: usize> {
    /// The cells of each edge's child and parent.
    edges: ArrayVec<[L; 2], EDGES>,
    /// The edge that the last pin split, and the fork that the next pass makes its parent.
    split: L,
    fork: L,
    /// Each tree's length × [`LANES`] + its lane. There is room for 16 sides of the grid, and a tree has about 8
    /// at most. One that overflowed would only be chosen wrongly.
    totals: L,
}

impl<L: Lanes<Number = u16>, const EDGES: usize> Trees<L, EDGES> {
    /// A key holds a distance of up to 9 bits, and then an edge. [`sum_times`] can make room for only 6 bits.
    const EDGE_BITS: u32 = if EDGES <= 64 { 6 } else { 7 };

    #[inline(always)]
    pub fn new() -> Self {
        let totals = L::of(std::array::from_fn(|lane| lane as u16));
        Self { edges: ArrayVec::new(), split: L::all(u32::MAX), fork: L::all(0), totals }
    }

    #[inline(always)]
    pub fn start(&mut self, [a, b, c]: [L; 3]) {
        let fork = median(a, b, c);
        self.edges.extend([[b, fork], [fork, a], [c, fork]]);
        let sides = a.max_halves(b).max_halves(c).sub(a.min_halves(b).min_halves(c));
        self.totals = self.totals.add(sum_times(sides, LANES as u32));
    }

    /// Joins a pin to each tree, and gives the edge that it splits.
    #[inline(always)]
    pub fn join(&mut self, pin: L) -> L {
        let (mut least, mut edge, mut ends) = (L::all(u32::MAX), L::all(0), [pin; 2]);
        for [child, parent] in &mut self.edges {
            *parent = parent.replace(edge, self.split, self.fork);
            let (low, high) = (child.min_halves(*parent), child.max_halves(*parent));
            let distance = sum_times(pin.max_halves(low).sub(pin.min_halves(high)), 1 << 6);
            let key = if Self::EDGE_BITS == 6 { distance } else { distance.add(distance) }.or(edge);
            least = least.min(key);
            ends = [ends[0].replace(least, key, *child), ends[1].replace(least, key, *parent)];
            edge = edge.add(L::all(1));
        }
        self.split = least.and(L::all((1 << Self::EDGE_BITS) - 1));
        self.fork = median(ends[0], ends[1], pin);
        self.edges.push([self.fork, ends[1]]);
        self.edges.push([pin, self.fork]);
        self.totals = self.totals.add(least.sub(self.split).shift_down(Self::EDGE_BITS - LANES.ilog2()));
        self.split
    }

    /// The lane of the shortest tree, and its length in cells.
    #[inline(always)]
    pub fn best(&self) -> (usize, usize) {
        let least = self.totals.least() as usize;
        (least % LANES, least / LANES)
    }
}

/// The sum of the halves, times `factor`.
#[inline(always)]
pub(super) fn sum_times<L: Lanes>(sides: L, factor: u32) -> L {
    sides.weigh_halves(L::all(factor << L::Number::HALF | factor))
}

#[inline(always)]
pub(super) fn median<L: Lanes>(a: L, b: L, c: L) -> L {
    c.max_halves(a.min_halves(b)).min_halves(a.max_halves(b))
}
