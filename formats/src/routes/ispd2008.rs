//! The input of the ISPD 2007 and 2008 contests, with its layers and capacities. A tile's edge costs 1, and so does a via.
//!
//! The capacities are known only at the end of the file, so the nets wait for them, at about 70 bytes each.

use std::sync::Arc;

use hanan_model::layered::{Axis, Berth, Capacities, Cell, Grid, GridEdge, MAX_LAYERS, Patch, Rules, Stack};
use hanan_model::{Case, Coord, Direction, LayeredNet, MAX_COORD};
use rustc_hash::FxHashSet;

use super::scan::Scan;
use crate::context::{Context, NO_PINS};
use crate::costs::{LayerPlan, Prices};
use crate::draft::check_room;
use crate::error::LineError;
use crate::records::Records;
use crate::source::{Line, Source};

/// The contests' largest design has ten million.
const MAX_CELLS: i64 = 1 << 27;
const MAX_SIDE: i64 = 1 << 20;
/// Of a capacity, a width or a spacing.
const MAX_AMOUNT: i64 = 1 << 30;
const HEADINGS: [&str; 5] =
    ["vertical capacity", "horizontal capacity", "minimum width", "minimum spacing", "via spacing"];

struct Heading {
    line: usize,
    number: u64,
    width: u32,
    pins: u32,
}

/// The nets, one after another. Each name ends with a line end.
#[derive(Default)]
struct Nets {
    headings: Vec<Heading>,
    names: String,
    pins: Vec<Cell>,
}

pub(crate) fn records(mut source: Source, context: Context) -> Result<Records<Case<LayeredNet>>, LineError> {
    let (mut grid, count) = header(&mut source)?;
    let mut nets = Nets::default();
    (0..count).try_for_each(|_| nets.read(&mut source, &grid, &context))?;
    let mut is_open =
        Vec::from_iter(grid.capacities.iter().map(|both| both.each_ref().map(|it| it.base > 0)));
    adjust(&mut source, &mut grid, &mut is_open)?;
    let plan = |(index, is_open): (usize, &[bool; 2])| LayerPlan {
        name: format!("layer {}", index + 1),
        is_closed: false,
        directions: Direction::BOTH.into_iter().zip(is_open).filter(|it| *it.1).map(|it| it.0).collect(),
    };
    let prices = Prices { wire: 1.into(), via: 1.into(), wrong_way: None };
    let stack = context.options.costs.stack(is_open.iter().enumerate().map(plan).collect(), prices, None, 0);
    let (stack, grid) = (Arc::new(stack.map_err(|cause| LineError::new(1, cause))?), Arc::new(grid));
    let (Nets { headings, names, pins }, mut name_start, mut pin_start) = (nets, 0, 0);
    Ok(Box::new(headings.into_iter().map(move |heading| {
        let name = names[name_start..].split('\n').next().unwrap_or_default();
        let cells = &pins[pin_start..][..heading.pins as usize];
        (name_start, pin_start) = (name_start + name.len() + 1, pin_start + cells.len());
        let berth =
            Berth { width: heading.width.into(), number: Some(heading.number), ..Berth::on(grid.clone()) };
        Ok(Case::new(name, net(&stack, berth, cells).map_err(|cause| LineError::new(heading.line, cause))?))
    })))
}

/// The contests ask for no route inside one tile. So such a net has one pin, which is on all its layers.
fn net(stack: &Arc<Stack>, berth: Berth, cells: &[Cell]) -> Result<LayeredNet, impl ToString + use<>> {
    let patches = cells.iter().map(|&cell| Patch::at(berth.grid.site(cell)));
    let net = if cells.iter().all(|cell| cell[..2] == cells[0][..2]) {
        LayeredNet::new(stack.clone(), [patches])
    } else {
        LayeredNet::new(stack.clone(), patches.map(|patch| [patch]))
    };
    net.map(|net| net.with_berth(berth))
}

/// The grid, and the number of nets.
fn header(source: &mut Source) -> Result<(Grid, usize), LineError> {
    let first = source.require("the line `grid X Y LAYERS`")?;
    let mut scan = Scan(&first.bytes);
    let Some([columns, rows, layers]) =
        scan.word().filter(|_| first.opens_with("grid")).and_then(|_| scan.integers())
    else {
        return Err(first.expected("the line `grid X Y LAYERS` of a global routing file with layers"));
    };
    let is_in_range = [(columns, MAX_SIDE), (rows, MAX_SIDE), (layers, MAX_LAYERS as i64)]
        .iter()
        .all(|(count, most)| (1..=*most).contains(count));
    if !is_in_range || columns * rows * layers > MAX_CELLS {
        return Err(first
            .error("a grid has 1 to 2^20 tiles each way, 1 to 64 layers, and up to 2^27 tiles on them all"));
    }
    let (mut lists, mut tiling) = ([const { None }; HEADINGS.len()], None);
    let (last, count) = loop {
        let line = source.require("the line `num net N`")?;
        let text = line.text().to_ascii_lowercase();
        let words = Vec::from_iter(text.split_whitespace());
        let is_heading = |heading: &&str| heading.split(' ').eq(words.iter().copied().take(2));
        if let ["num", _, count] = words[..] {
            let count = line.whole(count)?;
            break (line, count);
        } else if let Some(list) = HEADINGS.iter().position(is_heading) {
            let amounts = words[2..].iter().map(|word| amount(&line, Scan(word.as_bytes()).integer()));
            lists[list] = Some(amounts.collect::<Result<Vec<_>, _>>()?);
            line.check_count(layers as usize, words.len() - 2, "layers")?;
        } else {
            let mut scan = Scan(&line.bytes);
            let fits = |&[x, y, width, height]: &[i64; 4]| {
                x.abs().max(y.abs()).max(width).max(height) <= MAX_COORD && width.min(height) > 0
            };
            let found = scan.integers().and_then(|four| scan.end(four)).filter(fits);
            tiling = Some(
                found
                    .ok_or_else(|| line.expected("the grid's corner and a tile's size, in whole numbers"))?,
            );
        }
    };
    let mut list = |index: usize| {
        lists[index].take().ok_or_else(|| last.error(format!("`{}` is missing", HEADINGS[index])))
    };
    let (vertical, horizontal, widths, spacings) = (list(0)?, list(1)?, list(2)?, list(3)?);
    let [x, y, width, height] =
        tiling.ok_or_else(|| last.error("the grid's corner and a tile's size are missing"))?;
    let even = |(across, up)| [across, up].map(|base| Capacities { base, extra: Vec::new() });
    let capacities = horizontal.into_iter().zip(vertical).map(even).collect();
    let axes = [axis(columns, x, width), axis(rows, y, height)];
    Ok((Grid { axes, rules: Rules::Ispd2008 { widths, spacings }, capacities }, count))
}

fn axis(count: i64, start: Coord, tile: Coord) -> Axis {
    let borders = Vec::from_iter((0..=count).map(|index| start + index * tile));
    let centres = borders[..count as usize].iter().map(|border| border + tile / 2).collect();
    Axis { lines: (0..count).collect(), borders, centres }
}

fn amount(line: &Line, value: Option<i64>) -> Result<i64, LineError> {
    let value = value.filter(|value| (0..=MAX_AMOUNT).contains(value));
    value.ok_or_else(|| line.error("a capacity, a width or a spacing is a whole number from 0 to 2^30"))
}

impl Nets {
    fn read(&mut self, source: &mut Source, grid: &Grid, context: &Context) -> Result<(), LineError> {
        let heading = source.require("the last of the announced nets")?;
        let mut scan = Scan(&heading.bytes);
        let Some((name, [number @ (0..), count @ (0..)])) = scan.word().zip(scan.integers()) else {
            return Err(
                heading.expected("a net: its name, its number, the number of its pins, and its width")
            );
        };
        let width =
            amount(&heading, scan.end(0).or_else(|| scan.integer().and_then(|width| scan.end(width))))?;
        check_room(count as usize, heading.number)?;
        let (start, mut seen) = (self.pins.len(), FxHashSet::default());
        for _ in 0..count {
            let cell = pin(&source.require("the net's last pin")?, grid)?;
            // Most nets are too small to gain from a set.
            if if count < 16 { !self.pins[start..].contains(&cell) } else { seen.insert(cell) } {
                self.pins.push(cell);
            }
        }
        if count == 0 {
            context.remarks.add(NO_PINS);
            return Ok(());
        }
        self.names.extend([&*String::from_utf8_lossy(name), "\n"]);
        let pins = (self.pins.len() - start) as u32;
        self.headings.push(Heading {
            line: heading.number,
            number: number as u64,
            width: width as u32,
            pins,
        });
        Ok(())
    }
}

fn pin(line: &Line, grid: &Grid) -> Result<Cell, LineError> {
    let mut scan = Scan(&line.bytes);
    let whole = scan.integers().and_then(|numbers| scan.end(numbers));
    // Tiles have whole borders, so the floor of a decimal is in the same tile.
    let [x, y, layer] = match (whole, whole.map_or_else(|| line.text(), |_| "".into())) {
        (Some(numbers), _) => numbers,
        (None, text) => match Vec::from_iter(text.split_whitespace())[..] {
            [x, y, layer] => {
                let [x, y] = line.point(x, y)?.map(|value| value.floor(0) as i64);
                [x, y, line.whole(layer)? as i64]
            }
            _ => return Err(line.expected("a pin: x, y and its layer")),
        },
    };
    let tile = grid.axes[0].cell_around(x).zip(grid.axes[1].cell_around(y));
    let (x, y) = tile.ok_or_else(|| line.error("the pin is outside the grid"))?;
    Ok([x, y, layer_of(line, layer, grid)?])
}

fn layer_of(line: &Line, layer: i64, grid: &Grid) -> Result<u32, LineError> {
    let layers = grid.size()[2];
    let index =
        u32::try_from(layer).ok().and_then(|layer| layer.checked_sub(1)).filter(|&index| index < layers);
    index.ok_or_else(|| line.error(format!("there is no layer {layer}; they count from 1 to {layers}")))
}

/// Reads the capacities of single edges. One that is above zero opens its layer in its direction.
fn adjust(source: &mut Source, grid: &mut Grid, is_open: &mut [[bool; 2]]) -> Result<(), LineError> {
    let Some(first) = source.next_data().transpose()? else { return Ok(()) };
    let mut scan = Scan(&first.bytes);
    let count = scan.integer().and_then(|count| scan.end(count));
    let [columns, rows, _] = grid.size();
    for _ in 0..count.ok_or_else(|| first.error("there is more data than the counts announce"))? {
        let line = source.require("the last of the announced capacity adjustments")?;
        let mut scan = Scan(&line.bytes);
        let Some([x1, y1, layer, x2, y2, other, capacity]) = scan.integers().and_then(|all| scan.end(all))
        else {
            return Err(line.expected("a capacity adjustment: `x1 y1 layer x2 y2 layer capacity`"));
        };
        let is_inside =
            x1.min(x2).min(y1).min(y2) >= 0 && x1.max(x2) < columns.into() && y1.max(y2) < rows.into();
        if !is_inside || layer != other || (x1 - x2).abs() + (y1 - y2).abs() != 1 {
            return Err(
                line.error("a capacity adjustment is for two neighbouring tiles of the grid, on one layer")
            );
        }
        let from = [x1.min(x2) as u32, y1.min(y2) as u32, layer_of(&line, layer, grid)?];
        let edge = GridEdge { from, axis: usize::from(x1 == x2) };
        let (slot, capacity) = (grid.slot(edge), amount(&line, Some(capacity))?);
        let Capacities { base, extra } = &mut grid.capacities[from[2] as usize][edge.axis];
        if extra.is_empty() {
            *extra = vec![0; columns as usize * rows as usize];
        }
        extra[slot] = capacity - *base;
        is_open[from[2] as usize][edge.axis] |= capacity > 0;
    }
    source.require_end()
}
