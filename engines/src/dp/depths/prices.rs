//! An exact bound from inexact potentials.
//!
//! The potentials only share each link's length out among its lanes. A tree pays for a link once, so it is no shorter
//! than the sum, over the sinks, of the cheapest path in that sink's shares. Those paths are found in integers.

use hanan_model::{Deadline, Length, MAX_LENGTH};

use super::unfolding::{ROOT, Unfolding, Way};
use crate::dp::space::{Set, Space, Target, sinks_in};
use crate::network::{UNREACHED, Vertex};

/// So many times, what is left of each link is shared out too, and each sink gives back what its paths do not need.
const PASSES: usize = 2;

/// All its lengths are times `scale`.
pub(super) struct Prices<'a> {
    graph: &'a Unfolding<'a>,
    scale: Length,
    total: Length,
    /// For each slot, what its sink pays from there on, up to what it pays from the source.
    to_pay: Vec<Length>,
    /// For each link, the length that no sink pays for.
    reduced: Vec<Length>,
}

/// The graph and its prices, for the search.
pub(super) struct Priced<'a> {
    prices: &'a Prices<'a>,
    starts: Vec<u32>,
    is_open: Vec<bool>,
    uncharged: Vec<Length>,
}

impl<'a> Prices<'a> {
    /// `None` at the deadline.
    pub fn new(
        graph: &'a Unfolding,
        potentials: &[f64],
        target: Target,
        deadline: &Deadline,
    ) -> Option<Self> {
        let upper = target.upper;
        let scale = (MAX_LENGTH / 2 / upper).clamp(1, 1 << 16);
        let (mut shares, mut reduced) = (vec![0; graph.lanes.len()], Vec::with_capacity(graph.links.len()));
        let rise = |lane: usize| {
            let [tail, head] = graph.lanes[lane].map(|slot| potentials[slot as usize].max(0.0));
            (head - tail).max(0.0)
        };
        for link in &graph.links {
            let rate = (link.length as f64 / link.lanes().map(rise).sum::<f64>()).min(1.0) * scale as f64;
            let mut left = link.length.min(upper) * scale;
            for lane in link.lanes() {
                shares[lane] = ((rise(lane) * rate) as Length).clamp(0, left);
                left -= shares[lane];
            }
            reduced.push(left);
        }
        let mut prices = Self { graph, scale, total: 0, to_pay: Vec::new(), reduced };
        for _ in 0..PASSES {
            let spare = graph
                .links
                .iter()
                .zip(&prices.reduced)
                .map(|(link, left)| left / link.lanes().len() as Length);
            let spare = Vec::from_iter(spare);
            prices.to_pay =
                graph.distances(Way::ToSink, |link, lane| shares[lane] + spare[link], deadline)?;
            for (slot, &sink) in graph.slots.iter().enumerate() {
                prices.to_pay[slot] = prices.to_pay[slot].min(prices.to_pay[usize::from(sink)]);
            }
            for (index, link) in graph.links.iter().enumerate() {
                link.lanes().for_each(|lane| shares[lane] = prices.charge(lane));
                prices.reduced[index] =
                    link.length.min(upper) * scale - shares[link.lanes()].iter().sum::<Length>();
                debug_assert!(prices.reduced[index] >= 0);
            }
        }
        let paths = &prices.to_pay[graph.nodes[ROOT as usize].slots()];
        prices.total = paths.iter().fold(0, |total, path| (upper * scale).min(total + path));
        Some(prices)
    }

    fn charge(&self, lane: usize) -> Length {
        let [tail, head] = self.graph.lanes[lane].map(|slot| self.to_pay[slot as usize]);
        (tail - head).max(0)
    }

    /// The bound as a float, to measure progress by.
    pub fn value(&self) -> f64 {
        self.total as f64 / self.scale as f64
    }

    pub fn lower(&self, target: Target) -> Length {
        target.lower(self.total, self.scale)
    }

    /// For each link, the sinks that can use it in a tree that meets the target. Beside what the other sinks pay, such a
    /// tree pays this sink's shares and the reduced lengths, all along its path.
    pub fn open(&self, target: Target, deadline: &Deadline) -> Option<Vec<Set>> {
        let spare = target.most(self.scale) - self.total;
        let cost = |link: usize, lane| self.reduced[link] + self.charge(lane);
        let allowed = |sink: usize| (self.to_pay[sink] + spare).min(MAX_LENGTH);
        Some(self.graph.open_within(cost, allowed, deadline)?.0)
    }

    /// Over the links that pass. `None` at the deadline.
    pub fn over(&self, is_open: impl Fn(usize) -> bool, deadline: &Deadline) -> Option<Priced<'_>> {
        let (graph, is_open) = (self.graph, Vec::from_iter((0..self.reduced.len()).map(is_open)));
        let (mut uncharged, mut has_changed) = (vec![UNREACHED; graph.nodes.len()], true);
        uncharged[ROOT as usize] = 0;
        while std::mem::take(&mut has_changed) {
            (!deadline.has_passed()).then_some(())?;
            for link in (0..is_open.len()).chain((0..is_open.len()).rev()).filter(|&link| is_open[link]) {
                let [tail, head] = graph.links[link].ends.map(|end| end as usize);
                if uncharged[tail] + self.reduced[link] < uncharged[head] {
                    (uncharged[head], has_changed) = (uncharged[tail] + self.reduced[link], true);
                }
            }
        }
        Some(Priced { prices: self, starts: graph.starts(), is_open, uncharged })
    }
}

impl Space for Priced<'_> {
    fn nodes(&self) -> usize {
        self.prices.graph.first_goal()
    }

    fn vertex(&self, node: u32) -> Vertex {
        self.prices.graph.nodes[node as usize].vertex
    }

    fn depth(&self, node: u32) -> Length {
        self.prices.graph.nodes[node as usize].depth
    }

    fn steps(&self, node: u32, set: Set) -> impl Iterator<Item = (u32, Length)> {
        let links = self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize;
        let links = links.filter(|&link| self.is_open[link]).map(|link| &self.prices.graph.links[link]);
        links.filter(move |link| set & !link.sinks == 0).map(|link| (link.ends[0], link.length))
    }

    fn scale(&self) -> Length {
        self.prices.scale
    }

    fn least(&self, node: u32) -> Length {
        self.prices.total + self.uncharged[node as usize]
    }

    fn paid_by(&self, set: Set, node: u32) -> Option<Length> {
        let node = &self.prices.graph.nodes[node as usize];
        (set & !node.sinks == 0).then(|| sinks_in(set).map(|sink| self.prices.to_pay[node.slot(sink)]).sum())
    }
}
