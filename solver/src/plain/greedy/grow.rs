//! A tree for each lane, in which each new pin joins the nearest point of any edge's bounding box.

use arrayvec::ArrayVec;

use super::lanes::{LANES, Lanes, Number};

/// Trees of at most `EDGES` edges. The first three pins hang from a root. Each later pin splits an edge at a
/// fork: the lower part keeps the edge's number, and the fork's edge and the pin's get the next two.
pub(super) struct Trees<L, const EDGES: usize> {
    /// The cells of each edge's child and parent.
    edges: ArrayVec<[L; 2], EDGES>,
    /// The edge that the last pin split, and the fork that the next pass makes its parent.
    split: L,
    fork: L,
    /// Each tree's length × [`LANES`] + its lane. A narrow lane has room for 16 sides of the grid.
    totals: L,
}

impl<L: Lanes, const EDGES: usize> Trees<L, EDGES> {
    /// A key holds a distance, and then an edge.
    const EDGE_BITS: u32 = if EDGES <= 64 { 6 } else { 7 };

    #[inline(always)]
    pub fn new() -> Self {
        let totals = L::of(std::array::from_fn(|lane| Number::of(lane as u32)));
        Self { edges: ArrayVec::new(), split: L::all(u32::MAX), fork: L::all(0), totals }
    }

    #[inline(always)]
    pub fn start(&mut self, [a, b, c]: [L; 3]) {
        for pin in [a, b, c] {
            self.edges.push([pin, median(a, b, c)]);
        }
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

    /// The lane of the shortest tree.
    #[inline(always)]
    pub fn best(&self) -> usize {
        let least = self.totals.numbers().into_iter().fold(Number::of(u32::MAX), Ord::min);
        least.into() as usize % LANES
    }
}

/// The sum of the halves, times `factor`.
#[inline(always)]
fn sum_times<L: Lanes>(sides: L, factor: u32) -> L {
    sides.weigh_halves(L::all(factor << L::Number::HALF | factor))
}

#[inline(always)]
fn median<L: Lanes>(a: L, b: L, c: L) -> L {
    c.max_halves(a.min_halves(b)).min_halves(a.max_halves(b))
}
