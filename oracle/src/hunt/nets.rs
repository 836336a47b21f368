//! The nets that a hunt tries: families that break routers, and small changes to a net that is bad already.

use hanan_model::{Coord, Decimal, Point, Rect};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::plan::Hunt;
use super::sketch::Sketch;
use crate::{Generator, LayeredGenerator, Layout};

/// Exact answers among obstacles or under limits are quick up to about here.
const MAX_CONSTRAINED_PINS: usize = 6;
/// The largest net grows by a pin after this many tries, so that the first finds are small.
const TRIES_PER_PIN: u64 = 24;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    Spread(Layout),
    EqualPins,
    Collinear,
    Negative,
    Huge,
    Obstacles,
    Limits,
    /// On layers: other costs and directions, pins with shapes, and no feed-through.
    Mixed,
    /// Changes to the net with the worst gap.
    Climb,
}

pub(super) fn families(hunt: &Hunt, is_layered: bool) -> Vec<Family> {
    use Family::*;
    let layouts = [Layout::Uniform, Layout::Clustered, Layout::Lattice, Layout::Rows, Layout::Degenerate];
    let mut families = Vec::from_iter(layouts.map(Spread));
    families.extend([EqualPins, Collinear, Negative, Huge]);
    families.extend(hunt.obstacles.then_some(Obstacles));
    families.extend(if is_layered { vec![Mixed; 3] } else { Vec::from_iter(hunt.limits.then_some(Limits)) });
    families.extend([Climb; 6]);
    families
}

/// The net of this try. The first is an ordinary one, which shows how long an answer takes.
pub(super) fn fresh(
    hunt: &Hunt,
    family: Family,
    number: u64,
    is_layered: bool,
    rng: &mut ChaCha8Rng,
) -> Option<Sketch> {
    let (least, mut most) = (*hunt.pins.start(), *hunt.pins.end());
    most = most.min(least.max(3).saturating_add((number / TRIES_PER_PIN) as usize));
    if matches!(family, Family::Obstacles | Family::Limits) {
        most = most.min(least.max(MAX_CONSTRAINED_PINS));
    }
    let mut generator = Generator {
        seed: hunt.seed,
        pins: least..=most,
        size: *[4, 12, 100, 1000].choose(rng)?,
        ..Generator::default()
    };
    match family {
        _ if number == 0 => (generator.pins, generator.size) = (most..=most, 1000),
        Family::Spread(layout) => generator.layout = layout,
        // At 2^31 - 1 each coordinate fits 32 bits, and only a sum does not.
        Family::Huge => generator.size = *[(1 << 31) - 1, 1 << 33, hunt.max_coord].choose(rng)?,
        Family::Obstacles => {
            (generator.obstacles, generator.size) = (rng.random_range(1..=5), generator.size.max(12));
            generator.mixed_obstacles = rng.random_ratio(1, 3);
            generator.stretch =
                (hunt.limits && !is_layered && rng.random_ratio(1, 8)).then(|| Decimal::from(2));
        }
        Family::Limits => generator.stretch = Some(Decimal::new(*[10, 11, 13].choose(rng)?, 1)),
        _ => {}
    }
    let size = generator.size.min(hunt.max_coord);
    let mut sketch = Sketch::of(&Generator { size, ..generator }.net(number).ok()?);
    let (pins, first) = (sketch.pins.len(), sketch.pins[0].at);
    match family {
        Family::EqualPins => (0..rng.random_range(1..=pins.div_ceil(2))).for_each(|_| {
            sketch.pins[rng.random_range(0..pins)] = sketch.pins[rng.random_range(0..pins)].clone()
        }),
        Family::Collinear if rng.random() => sketch = sketch.mapped(|point| Point::new(point.x, first.y)),
        Family::Collinear => sketch = sketch.mapped(|point| Point::new(first.x, point.y)),
        Family::Negative | Family::Huge if family == Family::Negative || rng.random() => {
            let shift = rng.random_range(size / 2..=size);
            sketch = sketch.mapped(|point| Point::new(point.x - shift, point.y - shift));
        }
        _ => {}
    }
    if !is_layered {
        return Some(sketch);
    }
    let mut raiser = LayeredGenerator::default();
    (raiser.plane.size, raiser.layers) = (size, rng.random_range(hunt.layers.min(2)..=hunt.layers));
    raiser.is_mixed = family == Family::Mixed || (family == Family::Obstacles && rng.random_ratio(1, 3));
    raiser.via_cost = (!raiser.is_mixed).then_some(*[0, 1, 1 + size / 10].choose(rng)?);
    Some(Sketch::of_layered(&raiser.raise(&sketch.net()?, rng).ok()?))
}

/// Moves a pin a little, moves it onto another's line, drops it, or adds one.
pub(super) fn neighbour(hunt: &Hunt, sketch: &Sketch, rng: &mut ChaCha8Rng) -> Option<Sketch> {
    let span = Rect::around(sketch.points())?.half_perimeter();
    let reach: Coord = (span >> rng.random_range(1..7)).max(1);
    let (index, other) = (rng.random_range(0..sketch.pins.len()), sketch.pins.choose(rng)?.at);
    let (mut next, mut pin) = (sketch.clone(), sketch.pins[index].clone());
    let mut nudged =
        |coord: Coord| (coord + rng.random_range(-reach..=reach)).clamp(-hunt.max_coord, hunt.max_coord);
    let (old, new) = (pin.at, Point::new(nudged(pin.at.x), nudged(pin.at.y)));
    let places = [
        new,
        Point::new(new.x, old.y),
        Point::new(old.x, new.y),
        Point::new(other.x, old.y),
        Point::new(old.x, other.y),
    ];
    pin.at = *places.choose(rng)?;
    if let Some(layers) = sketch.layers.as_ref().filter(|_| rng.random_ratio(1, 4)) {
        pin.layer = rng.random_range(0..layers.rates.len() as u32);
    }
    let is_plain =
        if sketch.layers.is_some() { sketch.obstacles.is_empty() } else { sketch.net()?.is_plain() };
    let most = if is_plain { *hunt.pins.end() } else { MAX_CONSTRAINED_PINS.min(*hunt.pins.end()) };
    match rng.random_range(0..8) {
        0 if next.pins.len() > *hunt.pins.start().max(&1) => drop(next.pins.remove(index)),
        1 if next.pins.len() < most => next.pins.push(pin),
        _ => next.pins[index] = pin,
    }
    Some(next)
}
