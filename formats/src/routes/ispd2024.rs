//! The `.net` and `.cap` files of the ISPD 2024 and 2025 contests. The nets stream.

use std::path::PathBuf;
use std::sync::Arc;

use hanan_model::layered::{Axis, Berth, Capacities, Grid, MAX_LAYERS, Patch, Rules, Stack};
use hanan_model::{Case, Coord, Decimal, Direction, LayeredNet, MAX_COORD, MAX_GRAPH_COST, Units};

use super::scan::Scan;
use crate::context::{Context, NO_PINS};
use crate::costs::{LayerPlan, Prices};
use crate::draft::check_room;
use crate::error::{LineError, ReadError};
use crate::format::unzipped;
use crate::json_value::shorten;
use crate::records::{Records, until_error};
use crate::source::{Line, Source};

const MAX_SIDE: i64 = 1 << 20;
const MAX_LENGTH_PLACES: u32 = 6;
const PIN: &str = "a pin's access points `[(layer, x, y), ...]`, or `)`";

pub(crate) fn recognises(source: &mut Source) -> bool {
    source.peek(1).is_some_and(|line| line.bytes.trim_ascii() == b"(")
        && source.peek(2).is_some_and(|line| line.bytes.contains(&b'[') || line.bytes.trim_ascii() == b")")
}

pub(crate) fn records(mut source: Source, context: Context) -> Result<Records<Case<LayeredNet>>, LineError> {
    let path = context.options.cap.clone().unwrap_or_else(|| beside(&context));
    let resources = context.open(&path).map_err(|LineError(error)| match context.options.cap {
        Some(_) => LineError(error),
        None => LineError(ReadError {
            cause: format!("{}; give the capacities with --cap", error.cause),
            ..error
        }),
    });
    let (stack, grid) = design(resources?, &context).map_err(|error| error.within(&path))?;
    let (stack, grid) = (Arc::new(stack), Arc::new(grid));
    let (mut line, mut patches, mut ends) = (Line { number: 0, bytes: Vec::new() }, Vec::new(), Vec::new());
    Ok(until_error(move || {
        while source.next_into(&mut line)? {
            let (name, start) = (line.text().into_owned(), line.number);
            if !source.next_into(&mut line)? {
                return Err(source.cut_off("the net's pins"));
            } else if line.bytes.trim_ascii() != b"(" {
                return Err(line.expected("`(` after a net's name"));
            }
            patches.clear();
            ends.clear();
            ends.push(0);
            while source
                .next_into(&mut line)?
                .then_some(&line)
                .ok_or_else(|| source.cut_off("the net's `)`"))?
                .bytes
                .trim_ascii()
                != b")"
            {
                access_points(&line, &grid, &mut patches)?;
                check_room(patches.len(), line.number)?;
                ends.push(patches.len());
            }
            if !patches.is_empty() {
                let pins = ends.windows(2).map(|pair| patches[pair[0]..pair[1]].iter().copied());
                let net =
                    LayeredNet::new(stack.clone(), pins).map_err(|cause| LineError::new(start, cause))?;
                return Ok(Some(Case::new(
                    name,
                    net.with_feed_through(false).with_berth(Berth::on(grid.clone())),
                )));
            }
            context.remarks.add(NO_PINS);
        }
        Ok(None)
    }))
}

fn beside(context: &Context) -> PathBuf {
    context.path.with_file_name(unzipped(&context.path).file_name().unwrap_or_default()).with_extension("cap")
}

/// In 2025 the list comes after the pin's name, which may have brackets of its own, and its slack.
fn access_points(line: &Line, grid: &Grid, patches: &mut Vec<Patch>) -> Result<(), LineError> {
    let start = memchr::memrchr(b'[', &line.bytes).ok_or_else(|| line.expected(PIN))?;
    let (mut scan, size) = (Scan(&line.bytes[start + 1..]), grid.size());
    if line.bytes[..start].windows(2).any(|pair| pair == b")]") {
        return Err(line.error("each pin has a line of its own"));
    }
    loop {
        let [layer, x, y] = scan.triple().ok_or_else(|| line.expected(PIN))?;
        if [x, y, layer].into_iter().zip(size).any(|(index, count)| !(0..count.into()).contains(&index)) {
            let [columns, rows, layers] = size;
            return Err(line.error(format!(
                "the access point ({layer}, {x}, {y}) is outside the {layers} layers of {columns} by {rows} cells; is --cap the right file?"
            )));
        }
        patches.push(Patch::at(grid.site([x, y, layer].map(|index| index as u32))));
        let has_comma = scan.take(b',').is_some();
        if scan.take(b']').is_some() || !has_comma {
            let is_closed = line.bytes.trim_ascii_end().ends_with(b"]");
            return scan.end(()).filter(|()| is_closed).ok_or_else(|| line.expected(PIN));
        }
    }
}

/// Reads a `.cap` file.
fn design(mut source: Source, context: &Context) -> Result<(Stack, Grid), LineError> {
    source.doubt_its_end(&context.remarks);
    let first = source.require("the numbers of layers, columns and rows")?;
    let mut scan = Scan(&first.bytes);
    let fits = |&[layers, columns, rows]: &[i64; 3]| {
        (1..=MAX_LAYERS as i64).contains(&layers) && columns.min(rows) > 0 && columns.max(rows) <= MAX_SIDE
    };
    let size = scan.integers().and_then(|size| scan.end(size)).filter(fits);
    let size = size
        .ok_or_else(|| first.expected("the numbers of layers (up to 64), columns and rows (up to 2^20)"))?;
    let [layers, columns, rows] = size.map(|count| count as usize);
    let mut costs = Vec::new();
    let line =
        numbers(&mut source, layers + 2, "costs of wire, of a via and of each layer's overflow", |it| {
            costs.push(it)
        })?;
    if costs.iter().any(|cost| cost.is_negative()) {
        return Err(LineError::new(line, "a cost is negative"));
    }
    let (mut lengths, mut lines) = ([Vec::new(), Vec::new()], [0; 2]);
    for (axis, count, what) in
        [(0, columns, "lengths of horizontal edges"), (1, rows, "lengths of vertical edges")]
    {
        lines[axis] = numbers(&mut source, count - 1, what, |length| lengths[axis].push(length))?;
    }
    let places =
        lengths.iter().flatten().map(|length| length.places()).max().unwrap_or(0).min(MAX_LENGTH_PLACES);
    let [across, up] = [0, 1].map(|index| axis(&lengths[index], places).ok_or_else(|| {
        LineError::new(lines[index], "lengths of edges are above zero, have up to 6 decimal places, and add up to at most 10^12 steps")
    }));
    let axes = [across?, up?];

    let (mut plans, mut directions, mut capacities) = (Vec::new(), Vec::new(), Vec::new());
    for layer in 0..layers {
        let line = source.require("the last of the announced layers")?;
        let (name, axis) = match Vec::from_iter(line.text().split_whitespace())[..] {
            [name, way @ ("0" | "1"), _] if name.parse::<f64>().is_err() => {
                (name.to_owned(), usize::from(way == "1"))
            }
            _ => return Err(line.expected("a layer: its name, its direction (0 or 1) and its least length")),
        };
        if plans.iter().any(|plan: &LayerPlan| plan.name == name) {
            return Err(line.error(format!("two layers are named `{}`", shorten(&name))));
        }
        let mut both = <[Capacities; 2]>::default();
        for _ in 0..rows {
            // A million wires is more than any edge is given, and keeps the sums in range.
            let stored = |it: Decimal| it.floor(Grid::CAPACITY_PLACES).clamp(0, 10_i128.pow(18)) as i64;
            numbers(&mut source, columns, "capacities", |it| {
                both[axis].extra.extend((layer > 0).then(|| stored(it)))
            })?;
        }
        both[axis].extra.shrink_to_fit();
        plans.push(LayerPlan { name, is_closed: layer == 0, directions: vec![Direction::BOTH[axis]] });
        directions.push(Direction::BOTH[axis]);
        capacities.push(both);
    }
    source.require_end()?;
    let prices = fitted([costs[0], costs[1]], &axes, places, layers, context);
    let stack = context
        .options
        .costs
        .stack(plans, prices, None, places)
        .map_err(|cause| LineError::new(line, cause))?;
    Ok((
        stack,
        Grid {
            axes,
            rules: Rules::Ispd2024 { directions, prices: [costs[0], costs[1]], weights: costs.split_off(2) },
            capacities,
        },
    ))
}

/// Costs that were printed from doubles have more places than the sums over a large net have room for. They keep at least
/// nine, and as many more as a net of 4,096 pins across the die allows.
fn fitted(
    costs: [Decimal; 2],
    axes: &[Axis; 2],
    step_places: u32,
    layers: usize,
    context: &Context,
) -> Prices {
    let steps: Coord = axes.iter().filter_map(|axis| axis.lines.last()).sum();
    let fits = |&places: &u32| {
        let wire = costs[0].ceil(places).saturating_mul(steps.into());
        let vias = costs[1].ceil(places + step_places).saturating_mul(3 * layers as i128);
        wire.saturating_add(vias) <= i128::from(MAX_GRAPH_COST / 4096)
    };
    let places = (9..=Units::MAX_PLACES - step_places).rfind(fits).unwrap_or(9);
    let [wire, via] = costs
        .map(|cost| if cost.places() > places { Decimal::new(cost.round(places), places) } else { cost });
    if [wire, via] != costs {
        context
            .remarks
            .add(format!("designs whose costs were rounded to {places} places, except in the score"));
    }
    Prices { wire, via, wrong_way: None }
}

/// Reads a line of `count` numbers, and gives its number. A line of none is blank, and so is passed over.
fn numbers(
    source: &mut Source,
    count: usize,
    what: &str,
    mut take: impl FnMut(Decimal),
) -> Result<usize, LineError> {
    if count == 0 {
        return Ok(source.line_number());
    }
    let (line, mut found) = (source.require(&format!("the last of the {what}"))?, 0);
    for word in line.text().split_ascii_whitespace() {
        take(
            word.parse()
                .map_err(|_| line.error(format!("`{}` among the {what} is not a number", shorten(word))))?,
        );
        found += 1;
    }
    if found != count {
        return Err(line.error(format!("expected {count} {what}, but found {found}")));
    }
    Ok(line.number)
}

fn axis(lengths: &[Decimal], places: u32) -> Option<Axis> {
    let mut lines = vec![0];
    for length in lengths {
        let steps = Coord::try_from(length.floor(places))
            .ok()
            .filter(|&steps| steps > 0 && length.places() <= places)?;
        lines.push(steps.checked_add(lines[lines.len() - 1]).filter(|&line| line <= MAX_COORD)?);
    }
    let count = lines.len() as Coord;
    Some(Axis { lines, borders: (0..=count).collect(), centres: (0..count).collect() })
}
