//! A net on layers as a graph for the plain engines: every crossing of the Hanan grid's lines, on every layer.
//!
//! With feed-through a pin is a terminal of many vertices. Without it, a pin of many vertices is one more vertex, with an
//! edge to each of them. Those edges cost more than any tree, so a cheapest tree of the graph has just one at each pin.

use std::collections::{BTreeMap, BTreeSet};

use hanan_model::layered::{LayeredNet, Patch, Segment, Site};
use hanan_model::{Answer, Direction, Graph, Length, Rect, VertexName};
use petgraph::unionfind::UnionFind;

use crate::GraphAnswer;

/// Each step is tried against each barrier, and each vertex against each patch.
const MAX_TRIES: f64 = 2e8;
const MAX_VERTICES: f64 = 1e6;

pub(crate) struct Stacked {
    pub graph: Graph,
    /// The first vertices, by layer, x and y.
    sites: Vec<Site>,
    /// The cost of an edge to a pin's own vertex, and how many pins have one.
    toll: Length,
    tolled_pins: usize,
}

impl Stacked {
    /// The error is the answer, if the net has no tree or is too large.
    pub fn new(net: &LayeredNet) -> Result<Self, Answer<Segment>> {
        let [xs, ys] = net.grid_lines();
        let vertices = xs.len() as f64 * ys.len() as f64 * net.stack().layers().len() as f64;
        if vertices > MAX_VERTICES
            || vertices * (net.obstacles().len() + net.patches().len()) as f64 > MAX_TRIES
        {
            return Err(Answer::Unsupported("the stacked grid is too large".into()));
        }
        let mut sites = Vec::new();
        for layer in net.stack().indices() {
            xs.iter().for_each(|&x| sites.extend(ys.iter().map(|&y| Site::new(x, y, layer))));
        }
        let mut edges = edges(net, &sites, [ys.len(), 1, xs.len() * ys.len()]);
        let has = |pin: &[Patch], site: Site| pin.iter().any(|patch| patch.meets(Patch::at(site)));
        let vertices_of =
            |pin| (0..).zip(&sites).filter(|(_, site)| has(pin, **site)).map(|(vertex, _)| vertex).collect();
        let mut terminals: Vec<Vec<VertexName>> = net.pins().map(vertices_of).collect();

        // No cheapest tree costs more than a minimum spanning forest of the whole grid.
        edges.sort_by_key(|edge| edge.1);
        let mut parts = UnionFind::new(sites.len());
        let forest = edges.iter().filter(|([a, b], _)| parts.union(*a as usize, *b as usize));
        let toll = forest.fold(1, |sum: Length, edge| sum.saturating_add(edge.1));
        if let Some(reason) = why_apart(net, &terminals, parts) {
            return Err(Answer::Infeasible(reason));
        }
        let (mut tolled_pins, has_tolls) = (0, !net.has_feed_through() && terminals.len() > 1);
        for set in terminals.iter_mut().filter(|set| has_tolls && set.len() > 1) {
            let own = (sites.len() + tolled_pins) as VertexName;
            edges.extend(std::mem::replace(set, vec![own]).into_iter().map(|vertex| ([vertex, own], toll)));
            tolled_pins += 1;
        }
        let graph = Graph::new(edges, terminals).map_err(|cause| Answer::Unsupported(cause.to_string()))?;
        Ok(Self { graph, sites, toll, tolled_pins })
    }

    /// What every tree of the graph costs beyond its segments.
    pub fn tolls(&self) -> Length {
        self.toll * self.tolled_pins as Length
    }

    /// The net's answer, from a method for graphs.
    pub fn solve(
        net: &LayeredNet,
        method: impl FnOnce(&Graph) -> Result<GraphAnswer, String>,
    ) -> Answer<Segment> {
        Self::new(net).map_or_else(
            |answer| answer,
            |stacked| method(&stacked.graph).map_or_else(Answer::Unsupported, |found| stacked.answer(&found)),
        )
    }

    fn answer(&self, GraphAnswer { edges, lower }: &GraphAnswer) -> Answer<Segment> {
        let site = |vertex: VertexName| self.sites.get(vertex as usize).copied();
        let wires = Vec::from_iter(edges.iter().filter_map(|&[a, b]| Some(Segment::new(site(a)?, site(b)?))));
        let lower = (lower - self.tolls()).max(0);
        // The tree of a search that was cut short may pass through a pin.
        if edges.len() - wires.len() == self.tolled_pins {
            Answer::Tree { wires, lower }
        } else {
            Answer::NoTree { lower }
        }
    }
}

/// The steps between neighbours that are allowed, and enter no obstacle.
fn edges(net: &LayeredNet, sites: &[Site], strides: [usize; 3]) -> Vec<([VertexName; 2], Length)> {
    let stack = net.stack();
    let of_wires =
        Vec::from_iter(stack.indices().map(|layer| Direction::BOTH.map(|way| net.barriers(layer, way))));
    let of_vias = Vec::from_iter(stack.indices().map(|layer| net.via_barriers(layer)));
    let cost = |step: Segment| {
        let (wire, [low, high]) = (step.wire(), step.layers());
        let is_clear =
            |barriers: &[Rect]| !barriers.iter().any(|rect| rect.interior_meets(Rect::new(wire.a, wire.b)));
        match wire.direction() {
            _ if step.is_diagonal() || step.b < step.a => None,
            Some(way) => {
                let barriers = &of_wires[low as usize][usize::from(way == Direction::Vertical)];
                stack.rate(low, way).filter(|_| is_clear(barriers)).map(|rate| rate * wire.length())
            }
            None => (is_clear(&of_vias[low as usize]) && is_clear(&of_vias[high as usize]))
                .then(|| stack.via_cost(low, high)),
        }
    };
    let pairs = strides.into_iter().flat_map(|stride| (stride..sites.len()).map(move |to| [to - stride, to]));
    let edge = |[a, b]: [usize; 2]| {
        Some(([a as VertexName, b as VertexName], cost(Segment::new(sites[a], sites[b]))?))
    };
    pairs.filter_map(edge).collect()
}

/// Why there is no tree, if no part of the grid has a vertex of every pin.
fn why_apart(net: &LayeredNet, terminals: &[Vec<VertexName>], mut parts: UnionFind<usize>) -> Option<String> {
    for set in terminals.iter().filter(|_| net.has_feed_through()) {
        set.iter().for_each(|&vertex| _ = parts.union(set[0] as usize, vertex as usize));
    }
    let mut pins_in = BTreeMap::<_, BTreeSet<_>>::new();
    for (pin, set) in terminals.iter().enumerate() {
        set.iter()
            .for_each(|&vertex| _ = pins_in.entry(parts.find(vertex as usize)).or_default().insert(pin));
    }
    let most = pins_in.values().max_by_key(|pins| pins.len())?;
    let pin = (0..terminals.len()).find(|pin| !most.contains(pin))?;
    Some(format!("no wire can join {} to all the others", net.describe_pin(pin)))
}
