//! One minimum spanning tree, and the bottleneck distances: the longest link on the tree's path between
//! two pins.
//!
//! The links come from a sweep for each pin's nearest neighbour in four octants (Zhou, Shenoy and
//! Nicholls, Inf. Process. Lett. 81, 2002). Kruskal's algorithm then lines the pins up so that each of
//! its clusters is a run, and a bottleneck distance is the widest gap between two places in that line.
//! Few pins get Prim's algorithm over all pairs, whose order is such a line too.

use std::collections::BTreeMap;

use hanan_model::{Length, Net, Point};
use petgraph::unionfind::UnionFind;

const MAX_PINS_FOR_PRIM: usize = 400;

/// The length of the pins' minimum spanning tree. O(n log n).
pub fn spanning_length(net: &Net) -> Length {
    Spanning::new(&net.distinct_pins()).length()
}

/// The half-perimeter, or two thirds of the `spanning` tree (Hwang, SIAM J. Applied Math. 30, 1976).
/// Obstacles and limits only lengthen a tree, so it holds for every net.
pub fn lower_bound(net: &Net, spanning: Length) -> Length {
    net.bounds().half_perimeter().max(spanning - spanning / 3)
}

pub(crate) struct Spanning {
    /// Shortest first.
    pub links: Vec<(Length, [u32; 2])>,
    places: Vec<u32>,
    /// Level l has, for each place, the widest of the 2^l gaps that follow it. The levels are end to end.
    widest: Vec<Length>,
}

impl Spanning {
    /// The pins must be distinct. O(n log n).
    pub fn new(pins: &[Point]) -> Self {
        if pins.len() > MAX_PINS_FOR_PRIM {
            return Self::among(pins.len(), octant_links(pins));
        }
        let (mut links, mut places) = (prim_links(pins), vec![0; pins.len()]);
        (1..).zip(&links).for_each(|(place, link)| places[link.1[1] as usize] = place);
        let widest = widest_gaps(links.iter().map(|link| link.0), pins.len());
        links.iter_mut().for_each(|(_, pair)| *pair = [pair[0].min(pair[1]), pair[0].max(pair[1])]);
        links.sort_unstable_by_key(|link| link.0);
        Self { links, places, widest }
    }

    /// Of the pins' graph with these links, which must be connected.
    pub fn among(count: usize, mut links: Vec<(Length, [u32; 2])>) -> Self {
        links.sort_unstable();
        let mut clusters = UnionFind::<u32>::new(count);
        let mut ends: Vec<[u32; 2]> = (0..count as u32).map(|pin| [pin; 2]).collect();
        let mut following = vec![(0, 0); count];
        links.retain(|&(length, pair)| {
            let [left, right] = pair.map(|pin| ends[clusters.find_mut(pin) as usize]);
            let joins = clusters.union(pair[0], pair[1]);
            if joins {
                following[left[1] as usize] = (right[0], length);
                ends[clusters.find_mut(pair[0]) as usize] = [left[0], right[1]];
            }
            joins
        });
        let (mut places, mut gaps) = (vec![0; count], Vec::with_capacity(count));
        let mut pin = ends[clusters.find(0) as usize][0];
        for place in 1..count as u32 {
            let (next, gap) = following[pin as usize];
            gaps.push(gap);
            (pin, places[next as usize]) = (next, place);
        }
        Self { links, places, widest: widest_gaps(gaps.into_iter(), count) }
    }

    pub fn length(&self) -> Length {
        self.links.iter().map(|link| link.0).sum()
    }

    pub fn longest_link(&self) -> Length {
        self.links.last().map_or(0, |link| link.0)
    }

    /// Where the pin stands in the line in which every cluster is a run.
    #[inline]
    pub fn place(&self, pin: u32) -> u32 {
        self.places[pin as usize]
    }

    /// The bottleneck distance of two different pins.
    #[inline]
    pub fn bottleneck(&self, a: u32, b: u32) -> Length {
        self.between(self.place(a), self.place(b))
    }

    /// The bottleneck distance of the pins at two different places.
    #[inline(always)]
    pub fn between(&self, a: u32, b: u32) -> Length {
        let level = (a.abs_diff(b) | 1).ilog2();
        let start = level as usize * self.places.len();
        self.widest[start + a.min(b) as usize].max(self.widest[start + a.max(b) as usize - (1 << level)])
    }
}

fn widest_gaps(gaps: impl Iterator<Item = Length>, count: usize) -> Vec<Length> {
    let mut widest = vec![0; count * (1 + count.ilog2() as usize)];
    widest.iter_mut().zip(gaps).for_each(|(slot, gap)| *slot = gap);
    for level in 0..count.ilog2() as usize {
        let (below, above) = widest[level * count..].split_at_mut(count);
        for (slot, (a, b)) in above.iter_mut().zip(below.iter().zip(&below[1 << level..])) {
            *slot = *a.max(b);
        }
    }
    widest
}

/// Each link's second pin is the one that it joins to those before, from pin 0 on.
fn prim_links(pins: &[Point]) -> Vec<(Length, [u32; 2])> {
    // A link is packed as its length, the pin that is joined, and the waiting pin's index.
    const BITS: u32 = MAX_PINS_FOR_PRIM.ilog2() + 1;
    const MASK: Length = (1 << BITS) - 1;
    let mut waiting: Vec<_> = (1..).zip(&pins[1..]).map(|(pin, &at)| (at, Length::MAX, pin)).collect();
    let (mut links, mut newest) = (Vec::with_capacity(pins.len()), 0_u32);
    while !waiting.is_empty() {
        let (from, mut best) = (pins[newest as usize], Length::MAX);
        for (index, (at, link, _)) in (0..).zip(&mut waiting) {
            *link = (at.distance(from) << BITS | Length::from(newest)).min(*link);
            best = best.min(*link << BITS | index);
        }
        let (_, link, pin) = waiting.swap_remove((best & MASK) as usize);
        links.push((link >> BITS, [(link & MASK) as u32, pin]));
        newest = pin;
    }
    links
}

fn octant_links(pins: &[Point]) -> Vec<(Length, [u32; 2])> {
    let views: [fn(Point) -> Point; 4] =
        [|p| p, Point::transposed, |p| Point::new(-p.x, p.y), |p| Point::new(p.y, -p.x)];
    let mut links = Vec::with_capacity(4 * pins.len());
    for view in views {
        let mut seen: Vec<(Point, u32)> = pins.iter().map(|&pin| view(pin)).zip(0..).collect();
        seen.sort_unstable_by_key(|&(at, pin)| (at.x + at.y, pin));
        // The pins that still lack a neighbour, by y.
        let mut waiting = BTreeMap::<_, (Point, u32)>::new();
        for (at, pin) in seen {
            while let Some((&y, &(from, other))) = waiting.range(..=at.y).next_back()
                && at.y - from.y <= at.x - from.x
            {
                links.push((at.distance(from), [other.min(pin), other.max(pin)]));
                waiting.remove(&y);
            }
            waiting.insert(at.y, (at, pin));
        }
    }
    links
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_bottleneck_is_the_least_longest_hop_over_all_paths() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for side in [3, 6, 12, 1000].into_iter().cycle().take(400) {
            let place = |_| Point::new(rng.random_range(0..side), rng.random_range(0..side));
            let pins = Vec::from_iter((0..20).map(place).collect::<std::collections::BTreeSet<_>>());
            let mut hops: Vec<Vec<_>> =
                pins.iter().map(|a| pins.iter().map(|&b| a.distance(b)).collect()).collect();
            let pairs = || (0..pins.len()).flat_map(|a| (0..pins.len()).map(move |b| (a, b)));
            for via in 0..pins.len() {
                pairs().for_each(|(a, b)| hops[a][b] = hops[a][b].min(hops[a][via].max(hops[via][b])));
            }
            let spanning = Spanning::new(&pins);
            assert_eq!(spanning.links.len(), pins.len() - 1);
            for (a, b) in pairs().filter(|(a, b)| a != b) {
                assert_eq!(spanning.bottleneck(a as u32, b as u32), hops[a][b], "{pins:?}");
            }
        }
    }
}
