//! Some cells of the grid as a graph, with the wires and the vias that a net has room for.
//!
//! A pin of several cells is a vertex of its own, with an edge to each. With feed-through those edges are free. Without it
//! they have a toll, which a way through the pin would pay twice.

use std::ops::RangeInclusive;

use hanan_model::layered::{Berth, Cell, GridEdge, LayeredNet, Room, Site};
use hanan_model::{Direction, Length, MAX_GRAPH_COST};

use crate::budget::{Budget, Progress};
use crate::graph::pruned;
use crate::graph::search::{BYTES_PER_ARC, Search};
use crate::network::{Edge, Network, UNREACHED, Vertex};

const BYTES_PER_CELL: usize = 5 * BYTES_PER_ARC;
/// Arcs are numbered in 32 bits.
const MAX_CELLS: usize = 1 << 28;

/// The columns and the rows of some cells.
pub type Block = [RangeInclusive<u32>; 2];

/// Single edges and vias, and their cost.
pub(super) type Route = (Vec<[Cell; 2]>, Length);

/// What a branch of the search has settled.
#[derive(Clone, Default)]
pub(super) struct Choices {
    /// The route has these.
    pub wires: Vec<GridEdge>,
    pub barred_wires: Vec<GridEdge>,
    /// It has no via up from these cells.
    pub barred_vias: Vec<Cell>,
}

/// The cheapest route of a branch, whether its vias fit or not.
pub(super) struct Relaxed {
    /// `None` if none was found under the cost to beat.
    pub route: Option<Route>,
    pub lower: Length,
    pub is_proved: bool,
}

pub(super) struct Window<'a> {
    net: &'a LayeredNet,
    berth: &'a Berth,
    room: &'a Room,
    origin: [u32; 2],
    size: Cell,
    /// Sorted. Each goes from its lesser end.
    edges: Vec<Edge>,
    pins: Vec<Vec<Vertex>>,
    /// More than any tree costs.
    ceiling: Length,
    /// Where vias are free, all costs are so many times greater, and a via costs 1. Of the cheapest routes, one with the
    /// fewest vias is then found.
    scale: Length,
}

impl<'a> Window<'a> {
    /// `block` holds the pins, on its lowest `layers`. `None` if it is past the budget.
    pub fn new(
        net: &'a LayeredNet,
        berth: &'a Berth,
        room: &'a Room,
        (block, layers): (&Block, u32),
        budget: &Budget,
    ) -> Option<Self> {
        let (grid, stack, origin) = (&berth.grid, net.stack(), block.each_ref().map(|range| *range.start()));
        let size = [block[0].end() - origin[0] + 1, block[1].end() - origin[1] + 1, layers];
        let cells = size.iter().map(|&count| count as usize).product::<usize>();
        if cells > MAX_CELLS.min(budget.memory_limit / BYTES_PER_CELL) || budget.deadline.has_passed() {
            return None;
        }
        let (edges, pins) = (Vec::with_capacity(2 * cells), Vec::new());
        let mut window = Self { net, berth, room, origin, size, edges, pins, ceiling: 1, scale: 1 };
        for vertex in 0..cells as Vertex {
            let cell @ [x, y, layer] = window.cell(vertex);
            for edge in [0, 1].map(|axis| GridEdge { from: cell, axis }) {
                let ends = || [vertex, vertex + [1, size[0]][edge.axis]];
                window.edges.extend(window.wire_cost(edge).map(|cost| (ends(), cost)));
            }
            if layer + 1 < size[2] && (window.fits_bare(cell) || window.wires_at(cell).next().is_some()) {
                window
                    .edges
                    .push(([vertex, window.vertex([x, y, layer + 1])], stack.via_cost(layer, layer + 1)));
            }
        }
        for pin in net.pins() {
            let mut sites = Vec::new();
            for patch in pin {
                let [low, high] =
                    [patch.rect.min, patch.rect.max].map(|at| grid.cell(Site { at, layer: patch.layer }));
                let (low, high) = (low?, high?);
                let cells =
                    (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y, patch.layer]));
                sites.extend(cells.map(|cell| window.vertex(cell)));
            }
            sites.sort_unstable();
            sites.dedup();
            window.pins.push(sites);
        }
        window.ceiling = window.edges.iter().try_fold(1, |sum: Length, edge| sum.checked_add(edge.1))?;
        let most = window
            .ceiling
            .checked_mul(net.patches().len() as Length + 2)
            .filter(|&it| it <= MAX_GRAPH_COST)?;
        if stack.via_costs().any(|cost| cost == 0) && most < MAX_GRAPH_COST / (2 * cells as Length) {
            window.scale = cells as Length;
        }
        Some(window)
    }

    fn vertex(&self, [x, y, layer]: Cell) -> Vertex {
        (layer * self.size[1] + y - self.origin[1]) * self.size[0] + x - self.origin[0]
    }

    fn cell(&self, vertex: Vertex) -> Cell {
        let row = vertex / self.size[0];
        [self.origin[0] + vertex % self.size[0], self.origin[1] + row % self.size[1], row / self.size[1]]
    }

    /// `None` if the wire is outside, the wrong way, or has no room.
    fn wire_cost(&self, edge @ GridEdge { from, axis }: GridEdge) -> Option<Length> {
        let rate = self.net.stack().rate(from[2], Direction::BOTH[axis])?;
        let is_inside = (self.origin[axis]..self.origin[axis] + self.size[axis] - 1).contains(&from[axis]);
        let fits =
            is_inside && self.room.allowance(edge) >= self.berth.grid.wire_demand(from[2], self.berth.width);
        let lines = &self.berth.grid.axes[axis].lines[from[axis] as usize..];
        fits.then(|| rate.saturating_mul(lines[1] - lines[0]))
    }

    /// The wires that a route may have at a cell.
    pub fn wires_at(&self, cell: Cell) -> impl Iterator<Item = GridEdge> {
        let edges = [0, 1].map(|axis| self.berth.grid.edges_at(cell, axis));
        edges.into_iter().flatten().flatten().filter(|&edge| self.wire_cost(edge).is_some())
    }

    /// Whether a via up from a cell fits with no wire beside it, if it is the only such via.
    pub fn fits_bare(&self, cell: Cell) -> bool {
        self.berth.grid.via_demand(cell).all(|(edge, amount)| amount <= self.room.allowance(edge))
    }

    /// Looks for a route under `upper`. The wires that it must have are paid for at the start.
    pub fn cheapest(&self, choices: &Choices, upper: Length, budget: &Budget) -> Relaxed {
        let ends_of = |edge: &GridEdge| [edge.from, edge.to()].map(|cell| self.vertex(cell));
        let vias = choices
            .barred_vias
            .iter()
            .map(|&[x, y, layer]| [layer, layer + 1].map(|z| self.vertex([x, y, z])));
        let barred =
            Vec::from_iter(vias.chain(choices.barred_wires.iter().chain(&choices.wires).map(ends_of)));
        let (layer, cells) = (self.size[0] * self.size[1], self.size.iter().product::<u32>());
        let weighed = |&([a, b], cost): &Edge| {
            ([a, b], cost * self.scale + Length::from(self.scale > 1 && b - a == layer))
        };
        let mut edges = Vec::from_iter(choices.wires.iter().map(|wire| (ends_of(wire), 0)));
        edges.extend(self.edges.iter().filter(|(ends, _)| !barred.contains(ends)).map(weighed));

        let (ceiling, mut vertices) = (upper.min(self.ceiling), cells);
        let toll = if self.net.has_feed_through() { 0 } else { ceiling * self.scale };
        let mut pins = Vec::from_iter(choices.wires.iter().flat_map(ends_of));
        for sites in &self.pins {
            pins.push(if sites.len() > 1 { vertices } else { sites[0] });
            if sites.len() > 1 {
                edges.extend(sites.iter().map(|&site| ([site, vertices], toll)));
                vertices += 1;
            }
        }
        pins.sort_unstable();
        pins.dedup();
        let bought = choices.wires.iter().filter_map(|&wire| self.wire_cost(wire)).sum::<Length>();
        let offset = toll * Length::from(vertices - cells) - bought * self.scale;
        let (network, limit) = (Network::new(vertices as usize, &edges, pins), ceiling * self.scale + offset);
        let budget = Budget { progress: Progress::default(), ..budget.clone() };
        let Some(search) = (ceiling > bought).then(|| Search::run(&network, limit, false, &budget)).flatten()
        else {
            return Relaxed { route: None, lower: UNREACHED, is_proved: true };
        };
        let route = search.tree.map(|tree| {
            let mut all = Vec::from_iter(choices.wires.iter().map(ends_of));
            all.extend(tree.iter().map(|&arc| network.ends(arc)));
            let (ends, is_pin) = (|index: u32| all[index as usize], |vertex| network.is_pin(vertex));
            let kept = pruned((0..all.len() as u32).collect(), vertices as usize, ends, is_pin);
            self.route(
                kept.into_iter().map(ends).map(|[a, b]| [a.min(b), a.max(b)]).filter(|ends| ends[1] < cells),
            )
        });
        Relaxed {
            route,
            lower: (search.lower - offset).max(0) / self.scale,
            is_proved: search.lower >= search.upper,
        }
    }

    fn route(&self, edges: impl Iterator<Item = [Vertex; 2]>) -> Route {
        let cost = |ends| self.edges[self.edges.partition_point(|edge| edge.0 < ends)].1;
        let (spans, costs): (_, Vec<_>) =
            edges.map(|ends| (ends.map(|end| self.cell(end)), cost(ends))).unzip();
        (spans, costs.into_iter().sum())
    }
}
