//! A DEF as a global router sees it: a grid of cells, in which a pin is every cell that its shapes touch.

use std::ops::RangeInclusive;
use std::sync::Arc;

use hanan_model::layered::{Axis, Berth, Grid, Patch, Rules, Site, Stack};
use hanan_model::routing::{FINE, Piece, Region, Terminal};
use hanan_model::{Coord, LayeredNet, Point, Rect};

use super::design::Design;
use super::metals::Metals;
use super::tracks;
use crate::{LineError, ReadOptions};

const MAX_SIDE: usize = 1 << 20;
const MAX_CELLS: usize = 1 << 27;
const TOO_MANY: &str = "there are over 2^20 cells one way, or over 2^27 on all the layers; use larger cells";

pub(super) struct Gcells {
    metals: Metals,
    stack: Arc<Stack>,
    grid: Arc<Grid>,
}

impl Gcells {
    pub fn of(design: &Design, options: &ReadOptions) -> Result<Self, LineError> {
        let error = |cause: &str| LineError::new(design.gcells.first().map_or(1, |it| it.line), cause);
        let metals = Metals::of(design, options).map_err(|cause| error(&cause))?;
        let die = design.die.iter().flatten().map(|part| part.bounds()).reduce(Rect::union);
        let die = die.map(|die| {
            [[die.min.x, die.max.x], [die.min.y, die.max.y]].map(|ends| ends.map(|end| end / FINE))
        });
        let borders = |axis: usize| match (options.gcell, die.map(|die| die[axis])) {
            (Some(_), None) => Err(error("--gcell needs the design's DIEAREA")),
            (Some(size), Some([start, end])) => match ((end - start) / size).max(1) {
                count if count as usize > MAX_SIDE => Err(error(TOO_MANY)),
                count => Ok((0..count).map(|index| start + index * size).chain([end]).collect()),
            },
            (None, ends) => stated_borders(design, axis, ends.map(|[_, end]| end)),
        };
        let borders: [Vec<Coord>; 2] = [borders(0)?, borders(1)?];
        if borders.iter().any(|borders| borders.len() < 2 || borders[0] >= borders[1]) {
            return Err(error(
                "the design has no cells for global routes; give GCELLGRID for X and Y, or --gcell SIZE",
            ));
        } else if borders[0].len() * borders[1].len() * metals.layers.len() > MAX_CELLS {
            return Err(error(TOO_MANY));
        }
        let stack = metals.stack(&options.costs, 0).map_err(|cause| error(&cause))?.into();
        let axes = borders.map(|borders| axis(borders, options.gcell));
        let capacities = match options.counts_tracks {
            true => tracks::free(design, &metals, &axes)?,
            false => vec![Default::default(); metals.layers.len()],
        };
        let grid = Grid { axes, rules: Rules::Tracks { are_counted: options.counts_tracks }, capacities };
        Ok(Self { metals, stack, grid: grid.into() })
    }

    pub fn net(&self, pins: &[Terminal]) -> Result<LayeredNet, String> {
        let patches = |pin: &Terminal| {
            let mut patches =
                Vec::from_iter(pin.ports.iter().flatten().flat_map(|piece| self.cells_of(piece)));
            patches.sort_unstable();
            patches.dedup();
            Some(patches)
                .filter(|it| !it.is_empty())
                .ok_or_else(|| format!("the pin {} is on no routing layer", pin.name))
        };
        let pins = pins.iter().map(patches).collect::<Result<Vec<_>, _>>()?;
        let net = LayeredNet::new(self.stack.clone(), pins).map_err(|cause| cause.to_string())?;
        // A route that is to replace a router's must be one piece, or OpenROAD would not read it.
        let net = net.with_feed_through(self.grid.rules != Rules::Tracks { are_counted: true });
        Ok(net.with_berth(Berth::on(self.grid.clone())))
    }

    /// A slanted shape may miss some of the cells that its box touches.
    fn cells_of(&self, piece: &Piece) -> Vec<Patch> {
        let Some(all) = self.metals.patch(piece).map(|shape| self.touched(shape)) else { return Vec::new() };
        if matches!(piece.region, Region::Rect(_)) {
            return vec![all];
        }
        // Each line, with the two sides of its cell.
        let cells = |axis: usize, range: RangeInclusive<Coord>| {
            let Axis { lines, borders, .. } = &self.grid.axes[axis];
            let cells = lines.iter().zip(borders.windows(2)).filter(move |(line, _)| range.contains(line));
            cells.map(|(&line, sides)| (line, sides[0] * FINE, sides[1] * FINE))
        };
        let (Rect { min, max }, mut met) = (all.rect, Vec::new());
        for (x, left, right) in cells(0, min.x..=max.x) {
            for (y, bottom, top) in cells(1, min.y..=max.y) {
                let cell = Region::Rect(Rect::new(Point::new(left, bottom), Point::new(right, top)));
                met.extend(piece.region.meets(&cell).then(|| Patch::at(Site::new(x, y, all.layer))));
            }
        }
        if met.is_empty() { vec![all] } else { met }
    }

    /// The centres of the cells that a shape touches. The outermost cells also have all that is beyond them.
    fn touched(&self, Patch { rect, layer }: Patch) -> Patch {
        let [[x1, x2], [y1, y2]] =
            [(0, rect.min.x, rect.max.x), (1, rect.min.y, rect.max.y)].map(|(axis, low, high)| {
                let Axis { lines, borders, .. } = &self.grid.axes[axis];
                let inner = &borders[1..lines.len()];
                [
                    inner.partition_point(|border| border * FINE < low),
                    inner.partition_point(|border| border * FINE <= high),
                ]
                .map(|cell| lines[cell])
            });
        Patch { rect: Rect::new(Point::new(x1, y1), Point::new(x2, y2)), layer }
    }
}

/// The lines of `GCELLGRID`. OpenROAD leaves out the one on the die's far `edge`.
fn stated_borders(design: &Design, axis: usize, edge: Option<Coord>) -> Result<Vec<Coord>, LineError> {
    let mut borders = Vec::new();
    for statement in &design.gcells {
        let (own, lines) = statement.lines()?;
        borders.extend(lines.filter(|_| own == axis).map(|line| line / FINE));
        if borders.len() > MAX_SIDE {
            return Err(LineError::new(statement.line, TOO_MANY));
        }
    }
    borders.sort_unstable();
    borders.extend(edge.filter(|edge| borders.last().is_some_and(|last| last < edge)));
    borders.dedup();
    Ok(borders)
}

/// A last cell that reaches the die's edge has its centre where OpenROAD puts it: as if it were like the one before.
fn axis(borders: Vec<Coord>, size: Option<Coord>) -> Axis {
    let mut widths = Vec::from_iter(borders.windows(2).map(|pair| pair[1] - pair[0]));
    let usual = size.or(widths.iter().rev().nth(1).copied());
    widths.last_mut().into_iter().zip(usual).for_each(|(last, usual)| *last = usual.min(*last));
    let centres = Vec::from_iter(borders.iter().zip(widths).map(|(border, width)| border + width / 2));
    Axis { lines: centres.clone(), borders, centres }
}
