//! What routes take from a grid, and the room that they leave for one net.

use std::fmt;
use std::sync::Arc;

use super::grid::{Cell, Grid, GridEdge, Rules};
use crate::{Decimal, Direction};

/// A net's tie to the grid of a global router.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Berth {
    /// The net's pins are on its cells.
    pub grid: Arc<Grid>,
    /// The least width of its wires, under the rules of 2008.
    pub width: i64,
    /// Its number in its file, where files of routes repeat that.
    pub number: Option<u64>,
    /// If there is one, only a tree that runs from cell to cell and keeps within it is legal.
    pub room: Option<Arc<Room>>,
}

/// The sum of what some routes take from each edge.
#[derive(Clone, PartialEq, Eq)]
pub struct Demand {
    grid: Arc<Grid>,
    /// For each layer and axis. One is empty until it is used.
    taken: Vec<[Vec<i64>; 2]>,
}

/// By how much the demand is over the capacities, in the unit of the design's file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overflow {
    /// The edges that have some.
    pub edges: usize,
    /// Its sum over them.
    pub total: Decimal,
    /// The most on one.
    pub most: Decimal,
    /// Under the rules of 2024, its part of the score. It is for reports, and decides nothing.
    pub cost: Option<f64>,
}

/// How much one net may take from each edge so that no edge's overflow grows, while all other nets stay as they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    all: Arc<Demand>,
    route: Vec<[Cell; 2]>,
    /// What `route` takes.
    own: Vec<(GridEdge, i64)>,
}

impl Berth {
    /// For a net with no width and no number, which may overflow.
    pub fn on(grid: Arc<Grid>) -> Self {
        Self { grid, width: 0, number: None, room: None }
    }

    /// What a route of this net takes from each edge, sorted by the edge.
    pub fn load(&self, spans: &[[Cell; 2]]) -> Vec<(GridEdge, i64)> {
        let mut load = Vec::new();
        self.grid.visit_demand(spans, self.width, |edge, amount| load.push((edge, amount)));
        load.sort_unstable();
        load.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        load
    }
}

impl Demand {
    /// None yet.
    pub fn on(grid: Arc<Grid>) -> Self {
        Self { taken: vec![Default::default(); grid.capacities.len()], grid }
    }

    /// The grid that it is on.
    pub fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    /// Adds a route of a net with this width so many `times`. With -1 it is taken away.
    pub fn add(&mut self, spans: &[[Cell; 2]], width: i64, times: i64) {
        let ([columns, rows, _], Self { grid, taken }) = (self.grid.size(), self);
        grid.visit_demand(spans, width, |edge, amount| {
            let plane = &mut taken[edge.from[2] as usize][edge.axis];
            if plane.is_empty() {
                *plane = vec![0; columns as usize * rows as usize];
            }
            plane[grid.slot(edge)] += times * amount;
        });
    }

    fn of(&self, edge: GridEdge) -> i64 {
        self.taken[edge.from[2] as usize][edge.axis].get(self.grid.slot(edge)).copied().unwrap_or(0)
    }

    /// What is left of an edge's capacity. It is negative where the edge overflows.
    #[inline]
    pub fn spare(&self, edge: GridEdge) -> i64 {
        self.grid.capacity(edge) - self.of(edge)
    }

    /// The contest's own measure. `None` if the grid has no capacities.
    pub fn overflow(&self) -> Option<Overflow> {
        let (grid, [columns, rows, layers]) = (&self.grid, self.grid.size());
        let edges = |layer: u32, axis: usize| {
            (0..rows).flat_map(move |y| (0..columns).map(move |x| GridEdge { from: [x, y, layer], axis }))
        };
        let (places, step) = match grid.rules {
            Rules::Tracks { are_counted: false } => return None,
            Rules::Ispd2024 { .. } => (Grid::CAPACITY_PLACES, 10_i128.pow(Grid::CAPACITY_PLACES) / 2),
            _ => (0, 1),
        };
        let (mut count, mut total, mut most) = (0, 0, 0);
        let planes = (0..layers).flat_map(|layer| [(layer, 0), (layer, 1)]);
        for (layer, axis) in planes.filter(|&(layer, axis)| !self.taken[layer as usize][axis].is_empty()) {
            for edge in edges(layer, axis).filter(|&edge| self.of(edge) > 0) {
                let over = (step * i128::from(self.of(edge)) - i128::from(grid.stored_capacity(edge))).max(0);
                (count, total, most) = (count + usize::from(over > 0), total + over, most.max(over));
            }
        }
        let all = (1..layers).flat_map(|layer| edges(layer, 0).chain(edges(layer, 1)));
        let cost = matches!(grid.rules, Rules::Ispd2024 { .. })
            .then(|| all.fold(0.0, |sum, edge| sum + self.penalty(edge, 0)));
        Some(Overflow {
            edges: count,
            total: Decimal::new(total, places),
            most: Decimal::new(most, places),
            cost,
        })
    }

    /// What an edge adds to the score of 2024, if it has `more` demand than now. It is for reports and for choices, and
    /// decides no verdict.
    pub fn penalty(&self, edge: GridEdge, more: i64) -> f64 {
        let (Rules::Ispd2024 { directions, weights, .. }, layer) = (&self.grid.rules, edge.from[2] as usize)
        else {
            return 0.0;
        };
        let wire = 10_i64.pow(Grid::CAPACITY_PLACES) as f64;
        let exponent =
            match ((self.of(edge) + more) as f64 / 2.0, self.grid.stored_capacity(edge) as f64 / wire) {
                _ if directions[layer] != Direction::BOTH[edge.axis] => return 0.0,
                (demand, capacity) if capacity > 0.001 => 0.5 * (demand - capacity),
                (demand, _) if demand > 0.0 => 1.5 * demand,
                _ => return 0.0,
            };
        weights[layer].to_f64() * exponent.exp()
    }
}

impl Room {
    /// `all` has every net's route, and so `route`, which is that of the net in `berth`.
    pub fn new(all: Arc<Demand>, berth: &Berth, route: Vec<[Cell; 2]>) -> Self {
        Self { all, own: berth.load(&route), route }
    }

    /// The route that the net has now, which may be faulty or empty.
    pub fn route(&self) -> &[[Cell; 2]] {
        &self.route
    }

    /// The most that the net may take from an edge: what it has there, and what is spare.
    #[inline]
    pub fn allowance(&self, edge: GridEdge) -> i64 {
        let own = self.own.binary_search_by_key(&edge, |&(edge, _)| edge).map_or(0, |at| self.own[at].1);
        own + self.all.spare(edge).max(0)
    }
}

impl fmt::Debug for Demand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Demand on a {:?}", self.grid)
    }
}
