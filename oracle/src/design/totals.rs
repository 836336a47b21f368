//! The sums over one design's routes. Their size is that of the grid, however many nets there are.

use std::sync::Arc;

use hanan_formats::{ReadError, RouteFile};
use hanan_model::layered::{Cell, Demand, Grid, LayeredNet, Overflow, Rules, Stack};
use hanan_model::{Amount, Decimal, Direction, Length};

/// Wire, vias and demand.
#[derive(Clone, Debug)]
pub struct Totals {
    stack: Arc<Stack>,
    demand: Demand,
    nets: usize,
    routed_nets: usize,
    /// For each layer, the steps of wire and the vias up from it. What a net repeats counts once.
    by_layer: Vec<[i128; 2]>,
    /// What those cost. Wire in a forbidden direction has no cost.
    costs: [i128; 2],
    /// The steps of wire and the vias as the contests count them: all that is written.
    written: [i128; 2],
}

/// A contest's own figures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// What the wire and the vias cost at the contest's prices, with repeated segments. `None` for a DEF.
    pub costs: Option<[Decimal; 2]>,
    /// `None` if the grid has no capacities.
    pub overflow: Option<Overflow>,
}

/// The axis along which a span runs, unless it is a point or diagonal.
fn axis_of([a, b]: [Cell; 2]) -> Option<usize> {
    let mut changes = (0..3).filter(|&axis| a[axis] != b[axis]);
    changes.next().filter(|_| changes.next().is_none())
}

/// The steps of wire, or the vias, between two places along an axis.
fn extent(grid: &Grid, axis: usize, from: u32, to: u32) -> Length {
    grid.axes.get(axis).map_or((to - from).into(), |it| it.lines[to as usize] - it.lines[from as usize])
}

/// What a route costs as it is written, with its repeats. `None` if a segment is diagonal or runs the wrong way.
pub(super) fn written_cost(grid: &Grid, stack: &Stack, spans: &[[Cell; 2]]) -> Option<Length> {
    spans.iter().filter(|[a, b]| a != b).try_fold(0, |sum: Length, &[a, b]| {
        sum.checked_add(match axis_of([a, b])? {
            2 => stack.via_cost(a[2], b[2]),
            axis => {
                stack.rate(a[2], Direction::BOTH[axis])?.checked_mul(extent(grid, axis, a[axis], b[axis]))?
            }
        })
    })
}

impl Totals {
    /// No routes yet, for the design of this net. `None` if it is not on a grid.
    pub fn for_design_of(net: &LayeredNet) -> Option<Self> {
        let (stack, demand) = (net.stack().clone(), Demand::on(net.berth()?.grid.clone()));
        let by_layer = vec![[0; 2]; stack.layers().len()];
        Some(Self { stack, demand, nets: 0, routed_nets: 0, by_layer, costs: [0; 2], written: [0; 2] })
    }

    /// Whether the net is of this design.
    pub fn covers(&self, net: &LayeredNet) -> bool {
        net.berth().is_some_and(|berth| Arc::ptr_eq(&berth.grid, self.demand.grid()))
    }

    /// Adds the route of a net of this design.
    pub fn add(&mut self, net: &LayeredNet, spans: &[[Cell; 2]]) {
        self.nets += 1;
        self.routed_nets += usize::from(!spans.is_empty());
        self.add_written(spans, net.berth().map_or(0, |berth| berth.width));
        // Each run has its axis, its line, and its ends along that.
        let run = |&[mut a, b]: &[Cell; 2]| {
            let axis = axis_of([a, b])?;
            let from = std::mem::take(&mut a[axis]);
            Some((axis, a, from, b[axis]))
        };
        let (mut runs, mut last) = (Vec::with_capacity(spans.len()), None);
        runs.extend(spans.iter().filter_map(run));
        runs.sort_unstable();
        for (axis, line, from, to) in runs {
            let from = last.filter(|&(on, _)| on == (axis, line)).map_or(from, |(_, end)| from.max(end));
            let (to, layer) = (to.max(from), line[2]);
            last = Some(((axis, line), to));
            if axis == 2 {
                (from..to).for_each(|layer| self.by_layer[layer as usize][1] += 1);
                self.costs[1] += i128::from(self.stack.via_cost(from, to));
            } else {
                let steps = i128::from(extent(self.demand.grid(), axis, from, to));
                self.by_layer[layer as usize][0] += steps;
                self.costs[0] +=
                    steps * i128::from(self.stack.rate(layer, Direction::BOTH[axis]).unwrap_or(0));
            }
        }
    }

    /// Adds the routes that no net has taken. The contests count those too.
    pub fn add_leftovers(&mut self, file: &RouteFile) -> Result<(), ReadError> {
        let (grid, stack) = (self.demand.grid().clone(), self.stack.clone());
        file.leftover_spans(&grid, &stack)
            .try_for_each(|route| route.map(|(spans, width)| self.add_written(&spans, width)))
    }

    fn add_written(&mut self, spans: &[[Cell; 2]], width: i64) {
        self.demand.add(spans, width, 1);
        for (axis, [a, b]) in spans.iter().filter_map(|&span| Some((axis_of(span)?, span))) {
            self.written[axis / 2] += i128::from(extent(self.demand.grid(), axis, a[axis], b[axis]));
        }
    }

    /// All the nets, and those that have a segment.
    pub fn nets(&self) -> [usize; 2] {
        [self.nets, self.routed_nets]
    }

    /// What the wire costs, and the vias.
    pub fn costs(&self) -> [Decimal; 2] {
        self.costs.map(|cost| Decimal::new(cost, self.stack.cost_units().places()))
    }

    /// Their sum.
    pub fn cost(&self) -> Decimal {
        Decimal::new(self.costs[0] + self.costs[1], self.stack.cost_units().places())
    }

    /// Each layer's name, the length of its wire, and the number of the vias up from it.
    pub fn by_layer(&self) -> impl Iterator<Item = (String, Decimal, i128)> {
        let places = self.stack.step_units().places();
        (0..)
            .zip(&self.by_layer)
            .map(move |(layer, &[wire, vias])| (self.stack.describe(layer), Decimal::new(wire, places), vias))
    }

    /// It takes time for each cell of the grid.
    pub fn score(&self) -> Score {
        let prices = match self.demand.grid().rules {
            Rules::Ispd2008 { .. } => Some([1.into(); 2]),
            Rules::Ispd2024 { prices, .. } => Some(prices),
            Rules::Tracks { .. } => None,
        };
        let amounts =
            [Amount::new(self.written[0], self.stack.step_units().places()), Amount::new(self.written[1], 0)];
        let costs =
            prices.map(|prices| [0, 1].map(|part| (&amounts[part] * &prices[part].into()).to_decimal()));
        Score { costs, overflow: self.demand.overflow() }
    }

    /// What all the routes take from the grid.
    pub fn into_demand(self) -> Demand {
        self.demand
    }
}
