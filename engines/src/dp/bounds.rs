//! What a subtree has paid of the dual ascent's bound, and what the rest of its tree must still pay.
//!
//! Here each sink's moat grows until it holds the source. We add path limits: a moat charges only the arcs that a
//! path within its sink's limit can use, and grows only along them.

use hanan_model::{Deadline, Length};

use super::space::{Set, Space, sinks_in};
use crate::ascent::{Dual, Moats};
use crate::lowering::hanan::Grid;
use crate::network::{Arc, Vertex};

pub(super) struct Bounds<'a> {
    grid: &'a Grid,
    pub dual: Dual,
    /// For each vertex and sink, the charges for the sink's cuts that leave the vertex out.
    paid: Vec<Length>,
    /// For each vertex, its distance from the source in reduced costs.
    uncharged: Vec<Length>,
}

impl<'a> Bounds<'a> {
    /// `to_sinks` has each sink's distances. At the deadline the bounds are weaker, and still hold.
    pub fn new(grid: &'a Grid, to_sinks: &[Vec<Length>], deadline: &Deadline) -> Self {
        let (sinks, mut moats) = (grid.sinks.len(), Moats::uncharged(&grid.graph, grid.source, deadline));
        let (mut paid, mut totals) = (vec![0; sinks * grid.points.len()], vec![0; sinks]);
        moats.take_turns(|moats, pin, max_rim| {
            let (sink, before) = (grid.graph.pin_at(pin)? as usize, moats.dual.total);
            let (limit, to_sink) = (grid.sinks[sink].max_path, &to_sinks[sink]);
            let may_take = |head: Vertex, back: &Arc| {
                limit.is_none_or(|limit| {
                    grid.from_source[back.to as usize] + back.length + to_sink[head as usize] <= limit
                })
            };
            let rim = moats.grow(pin, max_rim, |vertex| vertex == grid.source, may_take);
            let charge = moats.dual.total - before;
            totals[sink] += charge;
            moats
                .taken_in()
                .for_each(|(vertex, outside)| paid[vertex as usize * sinks + sink] += outside - charge);
            rim
        });
        paid.iter_mut().zip(totals.iter().cycle()).for_each(|(paid, total)| *paid += total);
        let uncharged =
            grid.graph.distances(&[grid.source], |arc| moats.dual.reduced[arc], &Deadline::never());
        Self { grid, dual: moats.dual, paid, uncharged: uncharged.expect("it has no deadline") }
    }

    /// What the sink's cuts that hold the vertex have charged.
    pub fn potential(&self, vertex: Vertex, sink: usize) -> Length {
        let paid = |vertex: Vertex| self.paid[vertex as usize * self.grid.sinks.len() + sink];
        paid(self.grid.source) - paid(vertex)
    }
}

impl Space for Bounds<'_> {
    fn nodes(&self) -> usize {
        self.grid.points.len()
    }

    fn vertex(&self, node: u32) -> Vertex {
        node
    }

    fn depth(&self, node: u32) -> Length {
        self.grid.from_source[node as usize]
    }

    fn steps(&self, node: u32, _: Set) -> impl Iterator<Item = (u32, Length)> {
        let arcs = if node == self.grid.source { &[] } else { self.grid.graph.arcs_from(node) };
        arcs.iter().map(|arc| (arc.to, arc.length))
    }

    fn scale(&self) -> Length {
        1
    }

    fn least(&self, node: u32) -> Length {
        self.dual.total + self.uncharged[node as usize]
    }

    fn paid_by(&self, set: Set, node: u32) -> Option<Length> {
        let row = &self.paid[node as usize * self.grid.sinks.len()..];
        Some(sinks_in(set).map(|sink| row[sink]).sum())
    }
}
