//! Greedy shrinking: drop pins, obstacles, limits and layers, then pull the grid lines toward zero.
//!
//! Whole lines move, so pins that share one go on sharing it. The boldest steps come first, since a step
//! that keeps a hang costs a time-out.

use hanan_model::layered::LayerSet;
use hanan_model::{Blocks, Coord, Direction, Point, Rect, Seams};

use super::layers::Layers;
use super::sketch::{Block, Sketch};

/// Gives a sketch, of which no simpler neighbour `fails`. That returns `None` to stop.
pub(super) fn shrink(mut sketch: Sketch, mut fails: impl FnMut(&Sketch) -> Option<bool>) -> Sketch {
    let passes: [fn(&Sketch) -> Vec<Sketch>; 5] =
        [fewer_parts, simpler_layers, smaller_grid, nearer_lines, nearer_pins];
    let mut idle_passes = 0;
    for simpler in passes.iter().cycle() {
        idle_passes += 1;
        'pass: loop {
            let (mut tried, bound) = (Vec::new(), size(&sketch));
            for candidate in simpler(&sketch).into_iter().filter(|candidate| size(candidate) < bound) {
                match if tried.contains(&candidate) { Some(false) } else { fails(&candidate) } {
                    None => return sketch,
                    Some(false) => tried.push(candidate),
                    Some(true) => {
                        (sketch, idle_passes) = (candidate, 1);
                        continue 'pass;
                    }
                }
            }
            break;
        }
        if idle_passes == passes.len() {
            break;
        }
    }
    sketch
}

/// Every step lowers it, so shrinking ends.
fn size(sketch: &Sketch) -> (usize, usize, i128) {
    let slacks = || sketch.pins.iter().filter_map(|pin| pin.slack);
    let directional = sketch.obstacles.iter().filter(|block| block.blocks != Blocks::All).count();
    let partial = sketch.obstacles.iter().filter(|block| block.layers != LayerSet::ALL).count();
    let heights = sketch.pins.iter().map(|pin| i128::from(pin.layer));
    let costs = heights.sum::<i128>() + sketch.layers.as_ref().map_or(0, Layers::weight);
    let features = slacks().count() + directional + partial + usize::from(sketch.seams == Seams::Closed);
    let numbers = sketch.points().flat_map(|point| [point.x, point.y]).chain(slacks());
    (
        sketch.points().count() + sketch.layers.as_ref().map_or(0, |layers| layers.rates.len()),
        features,
        numbers.map(|number| i128::from(2 * number.abs() + Coord::from(number < 0))).sum::<i128>() + costs,
    )
}

fn fewer_parts(sketch: &Sketch) -> Vec<Sketch> {
    let mut simpler = vec![
        sketch.changed(|sketch| sketch.obstacles.clear()),
        sketch.changed(|sketch| sketch.pins.iter_mut().for_each(|pin| pin.slack = None)),
        sketch.changed(|sketch| sketch.seams = Seams::Open),
    ];
    let pins = sketch.pins.len();
    for run in std::iter::successors(Some(pins / 2), |run| Some(run / 2)).take_while(|&run| run > 0) {
        let without =
            |start: usize| sketch.changed(|sketch| drop(sketch.pins.drain(start..pins.min(start + run))));
        simpler.extend((0..pins).step_by(run).rev().map(without));
    }
    for (index, Block { corners, .. }) in sketch.obstacles.iter().enumerate() {
        let bounds =
            Vec::from_iter(Rect::around(corners.iter().copied()).into_iter().flat_map(Rect::corners));
        simpler.push(sketch.changed(|sketch| drop(sketch.obstacles.remove(index))));
        simpler.push(sketch.changed(|sketch| sketch.obstacles[index].corners = bounds));
        simpler.push(sketch.changed(|sketch| sketch.obstacles[index].blocks = Blocks::All));
    }
    for (index, pin) in sketch.pins.iter().enumerate() {
        let slacks = [None, pin.slack.map(|_| 0), pin.slack.map(|slack| slack / 2)];
        simpler.extend(slacks.map(|slack| sketch.changed(|sketch| sketch.pins[index].slack = slack)));
    }
    simpler
}

fn simpler_layers(sketch: &Sketch) -> Vec<Sketch> {
    let Some(layers) = &sketch.layers else { return Vec::new() };
    let removable = (0..layers.rates.len() as u32).rev().filter(|_| layers.rates.len() > 1);
    let mut simpler =
        Vec::from_iter(removable.map(|layer| sketch.changed(|sketch| sketch.remove_layer(layer))));
    simpler.extend(
        layers.simpler().into_iter().map(|layers| sketch.changed(|sketch| sketch.layers = Some(layers))),
    );
    for (index, pin) in sketch.pins.iter().enumerate() {
        simpler.push(sketch.changed(|sketch| sketch.pins[index].far = None));
        simpler.extend((0..pin.layer).map(|layer| sketch.changed(|sketch| sketch.pins[index].layer = layer)));
        let without = |other| sketch.changed(|sketch| _ = sketch.pins[index].others.remove(other));
        simpler.extend((0..pin.others.len()).map(without));
    }
    let on_all = |index: usize| sketch.changed(|sketch| sketch.obstacles[index].layers = LayerSet::ALL);
    simpler.into_iter().chain((0..sketch.obstacles.len()).map(on_all)).collect()
}

fn lines(sketch: &Sketch, axis: Direction) -> Vec<Coord> {
    let mut lines = Vec::from_iter(sketch.points().map(|point| axis.orient(point).x));
    lines.sort_unstable();
    lines.dedup();
    lines
}

fn along(sketch: &Sketch, axis: Direction, image: impl Fn(Coord) -> Coord) -> Sketch {
    sketch.mapped(|point| {
        let Point { x, y } = axis.orient(point);
        axis.orient(Point::new(image(x), y))
    })
}

fn smaller_grid(sketch: &Sketch) -> Vec<Sketch> {
    let ranked = |sketch: &Sketch, axis| {
        let lines = lines(sketch, axis);
        along(sketch, axis, |coord| lines.partition_point(|&line| line < coord) as Coord)
    };
    let from_zero = |sketch: &Sketch, axis| {
        let first = lines(sketch, axis)[0];
        along(sketch, axis, |coord| coord - first)
    };
    let mut simpler =
        vec![Direction::BOTH.into_iter().fold(sketch.clone(), |so_far, axis| ranked(&so_far, axis))];
    simpler.push(Direction::BOTH.into_iter().fold(sketch.clone(), |so_far, axis| from_zero(&so_far, axis)));
    for divisor in [1000, 10, 2] {
        let mut scaled = sketch.mapped(|point| Point::new(point.x / divisor, point.y / divisor));
        scaled.pins.iter_mut().filter_map(|pin| pin.slack.as_mut()).for_each(|slack| *slack /= divisor);
        simpler.push(scaled);
    }
    for axis in Direction::BOTH {
        simpler.extend([along(sketch, axis, |_| 0), ranked(sketch, axis), from_zero(sketch, axis)]);
    }
    simpler
}

/// Closes each gap between lines, or a part of it, by moving all that lies beyond it as seen from zero.
fn nearer_lines(sketch: &Sketch) -> Vec<Sketch> {
    let mut simpler = Vec::new();
    for (axis, sign) in Direction::BOTH.into_iter().flat_map(|axis| [(axis, 1), (axis, -1)]) {
        let mut side = Vec::from_iter(
            lines(sketch, axis).iter().map(|line| line * sign).filter(|&line| line > 0).chain([0]),
        );
        side.sort_unstable();
        for (inner, outer) in side.iter().zip(&side[1..]) {
            let gap = outer - inner;
            for step in [gap, gap - 1, gap / 2, (gap + 7) / 8] {
                simpler.push(along(sketch, axis, |coord| {
                    if coord * sign >= *outer { coord - sign * step } else { coord }
                }));
            }
        }
    }
    simpler
}

/// Moves one pin onto the next line toward zero.
fn nearer_pins(sketch: &Sketch) -> Vec<Sketch> {
    let mut simpler = Vec::new();
    for axis in Direction::BOTH {
        let lines = lines(sketch, axis);
        for (index, pin) in sketch.pins.iter().enumerate() {
            let Point { x, y } = axis.orient(pin.at);
            let line =
                lines.iter().copied().filter(|line| line.abs() < x.abs()).min_by_key(|line| (line - x).abs());
            simpler.push(
                sketch
                    .changed(|sketch| sketch.pins[index].at = axis.orient(Point::new(line.unwrap_or(0), y))),
            );
        }
    }
    simpler
}
