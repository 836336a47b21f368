//! The cells of a global router, and the capacities of the edges between them.

use std::fmt;

use super::geometry::{LayerIndex, Segment, Site};
use crate::{Coord, Decimal, Direction, Point};

/// A column, a row and a layer.
pub type Cell = [u32; 3];

/// The way from a cell to the next one on its layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GridEdge {
    /// The cell at its lesser end.
    pub from: Cell,
    /// 0 to the next column, and 1 to the next row.
    pub axis: usize,
}

/// The columns or the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axis {
    /// Where each cell is for a net. These rise, and their differences are the lengths of the edges.
    pub lines: Vec<Coord>,
    /// In a file of routes: where each cell starts, and then where the last one ends.
    pub borders: Vec<Coord>,
    /// In a file of routes: the point that stands for each cell.
    pub centres: Vec<Coord>,
}

/// How routes take up capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rules {
    /// A wire takes the greater of its net's width and its layer's, plus the layer's spacing. Vias take nothing.
    #[allow(missing_docs)]
    Ispd2008 { widths: Vec<i64>, spacings: Vec<i64> },
    /// Demand is counted in halves, on the layers from 1, and a wire takes two. A via up from a cell where its net has no
    /// wire takes one from each of the two edges there, or two from the only one.
    Ispd2024 {
        /// Of each layer's edges.
        directions: Vec<Direction>,
        /// Of each layer's overflow in the score.
        weights: Vec<Decimal>,
        /// Of a unit of wire and of a via, in the score.
        prices: [Decimal; 2],
    },
    /// A wire takes one track. There are capacities only if the tracks were counted.
    #[allow(missing_docs)]
    Tracks { are_counted: bool },
}

/// The capacities of one layer's edges along one axis.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Capacities {
    /// What all of them have.
    pub base: i64,
    /// What each has besides, row by row. It may be empty.
    pub extra: Vec<i64>,
}

/// What the nets of one globally routed design share.
#[derive(Clone, PartialEq, Eq)]
pub struct Grid {
    /// The columns and the rows.
    pub axes: [Axis; 2],
    /// How routes take up capacity.
    pub rules: Rules,
    /// For each layer and axis. Under the rules of 2024 a wire's worth is 10^[`Self::CAPACITY_PLACES`].
    pub capacities: Vec<[Capacities; 2]>,
}

/// The last of the rising `values` that is at most `value`. They are mostly even, so that is tried first.
fn place_among(values: &[Coord], value: Coord) -> Option<usize> {
    let offset = value.checked_sub(values[0]).filter(|&offset| offset >= 0)?;
    let guess = values.get(1).map_or(0, |second| offset / (second - values[0])) as usize;
    let fits = values.get(guess).is_some_and(|&at| at <= value)
        && values.get(guess + 1).is_none_or(|&next| value < next);
    Some(if fits { guess } else { values.partition_point(|&at| at <= value) - 1 })
}

impl Axis {
    /// The cell whose line this is.
    pub fn cell_on(&self, line: Coord) -> Option<u32> {
        place_among(&self.lines, line).filter(|&cell| self.lines[cell] == line).map(|cell| cell as u32)
    }

    /// The cell that holds a coordinate of a file of routes.
    pub fn cell_around(&self, written: Coord) -> Option<u32> {
        place_among(&self.borders, written).filter(|&cell| cell < self.lines.len()).map(|cell| cell as u32)
    }
}

impl Grid {
    /// The decimal places that a capacity of 2024 keeps. It is rounded down, which changes no comparison with a demand.
    pub const CAPACITY_PLACES: u32 = 12;

    /// The numbers of columns, rows and layers.
    pub fn size(&self) -> Cell {
        [self.axes[0].lines.len(), self.axes[1].lines.len(), self.capacities.len()].map(|count| count as u32)
    }

    /// Where a cell is for a net.
    #[inline]
    pub fn site(&self, [x, y, layer]: Cell) -> Site {
        Site::new(self.axes[0].lines[x as usize], self.axes[1].lines[y as usize], layer)
    }

    /// The cell that is just there.
    #[inline]
    pub fn cell(&self, Site { at, layer }: Site) -> Option<Cell> {
        let cell = [self.axes[0].cell_on(at.x)?, self.axes[1].cell_on(at.y)?, layer];
        ((layer as usize) < self.capacities.len()).then_some(cell)
    }

    /// The cells at the ends of each segment, the lesser first. `None` if one is not on a cell.
    pub fn spans(&self, segments: &[Segment]) -> Option<Vec<[Cell; 2]>> {
        let span = |it: &Segment| Some([self.cell(it.a.min(it.b))?, self.cell(it.a.max(it.b))?]);
        segments.iter().map(span).collect()
    }

    /// The segments between these cells.
    pub fn segments(&self, spans: &[[Cell; 2]]) -> Vec<Segment> {
        spans.iter().map(|&[a, b]| Segment::new(self.site(a), self.site(b))).collect()
    }

    /// A cell's point as a file of routes has it.
    pub fn written(&self, point: Point) -> Option<[Coord; 2]> {
        let [x, y, _] = self.cell(Site { at: point, layer: 0 })?;
        Some([self.axes[0].centres[x as usize], self.axes[1].centres[y as usize]])
    }

    /// The place of an edge in [`Capacities::extra`].
    #[inline]
    pub fn slot(&self, GridEdge { from: [x, y, _], .. }: GridEdge) -> usize {
        y as usize * self.axes[0].lines.len() + x as usize
    }

    /// As it is stored.
    pub(super) fn stored_capacity(&self, edge: GridEdge) -> i64 {
        let Capacities { base, extra } = &self.capacities[edge.from[2] as usize][edge.axis];
        base + extra.get(self.slot(edge)).unwrap_or(&0)
    }

    /// The most demand that an edge takes with no overflow.
    #[inline]
    pub fn capacity(&self, edge: GridEdge) -> i64 {
        const HALF: i64 = 10_i64.pow(Grid::CAPACITY_PLACES) / 2;
        let stored = self.stored_capacity(edge);
        if matches!(self.rules, Rules::Ispd2024 { .. }) { stored.div_euclid(HALF) } else { stored }
    }

    /// What a wire of a net of this width takes from each edge that it crosses.
    pub fn wire_demand(&self, layer: LayerIndex, width: i64) -> i64 {
        match &self.rules {
            Rules::Ispd2008 { widths, spacings } => {
                width.max(widths[layer as usize]) + spacings[layer as usize]
            }
            Rules::Ispd2024 { .. } => 2 * i64::from(layer > 0),
            Rules::Tracks { .. } => 1,
        }
    }

    /// What a via up from a cell takes, if its net has no wire there.
    pub fn via_demand(&self, cell: Cell) -> impl Iterator<Item = (GridEdge, i64)> + use<> {
        let edges = match &self.rules {
            Rules::Ispd2024 { directions, .. } if cell[2] > 0 => {
                self.edges_at(cell, usize::from(directions[cell[2] as usize] == Direction::Vertical))
            }
            _ => [None; 2],
        };
        let amount = if edges.contains(&None) { 2 } else { 1 };
        edges.into_iter().flatten().map(move |edge| (edge, amount))
    }

    /// The edges before and after a cell along an axis, where the grid has them.
    pub fn edges_at(&self, cell: Cell, axis: usize) -> [Option<GridEdge>; 2] {
        let before = cell[axis].checked_sub(1).map(|index| with(cell, axis, index));
        let after = Some(cell).filter(|_| cell[axis] + 1 < self.size()[axis]);
        [before, after].map(|from| Some(GridEdge { from: from?, axis }))
    }

    /// Visits all that a route takes. A wire that is repeated takes its share again, and a diagonal one takes nothing.
    pub fn visit_demand(&self, spans: &[[Cell; 2]], width: i64, mut visit: impl FnMut(GridEdge, i64)) {
        let along = |axis: usize| {
            spans.iter().filter(move |[a, b]| a[axis] < b[axis] && with(*a, axis, b[axis]) == *b)
        };
        let mut vias = Vec::new();
        if matches!(self.rules, Rules::Ispd2024 { .. }) {
            vias.reserve(spans.len());
            along(2)
                .for_each(|&[a, b]| vias.extend((a[2].max(1)..b[2]).map(|layer| (with(a, 2, layer), true))));
            vias.sort_unstable();
            vias.dedup();
        }
        for axis in 0..2 {
            for &[a, b] in along(axis) {
                let amount = self.wire_demand(a[2], width);
                (a[axis]..b[axis])
                    .for_each(|index| visit(GridEdge { from: with(a, axis, index), axis }, amount));
                let first = vias.partition_point(|&(cell, _)| cell < a);
                for (cell, is_bare) in vias[first..].iter_mut().take_while(|(cell, _)| *cell <= b) {
                    *is_bare &= (cell[1 - axis], cell[2]) != (a[1 - axis], a[2]);
                }
            }
        }
        let bare = vias.into_iter().filter(|&(_, is_bare)| is_bare);
        bare.flat_map(|(cell, _)| self.via_demand(cell)).for_each(|(edge, amount)| visit(edge, amount));
    }
}

impl GridEdge {
    /// The cell at its greater end.
    pub fn to(self) -> Cell {
        with(self.from, self.axis, self.from[self.axis] + 1)
    }
}

#[inline]
fn with(mut cell: Cell, axis: usize, index: u32) -> Cell {
    cell[axis] = index;
    cell
}

/// A grid is too large to print with each of its nets.
impl fmt::Debug for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Grid of {:?} cells", self.size())
    }
}
