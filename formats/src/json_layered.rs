//! The parts of a JSON case that only a net on layers has.

use hanan_model::layered::{LayerIndex, LayerSet, LayeredError, LayeredNet, LayeredObstacle, Patch, Stack};
use hanan_model::{
    Coord, Decimal, Length, MAX_COORD, MAX_POINTS, NetError, Point, Rect, Seams, Submission, Units,
};

use crate::draft::{self, DraftPoint, DraftShape};
use crate::json_geometry::{OBSTACLE, coordinate, integer_rows, outline};
use crate::json_rc::quantity;
use crate::json_value::{Parsed, Value};

const PIN: &str = "a pin: a point [x, y, layer], a shape [x1, y1, x2, y2, layer], or a list of those";

/// The fields of a case that make a net on layers.
pub(crate) struct Fields<'a> {
    pub layers: Value<'a>,
    pub pins: Value<'a>,
    pub via_cost: Option<Value<'a>>,
    pub feed_through: Option<Value<'a>>,
    pub obstacles: Option<Value<'a>>,
    pub seams: Seams,
}

struct DraftLayer {
    name: Option<String>,
    rates: [Option<Decimal>; 2],
    /// Its resistance, its capacitance and the resistance of its vias.
    parasitics: [Option<Decimal>; 3],
}

type DraftPatch = ([DraftPoint; 2], LayerIndex);

/// Nothing is rounded: a step is the finest place of any coordinate.
pub(crate) fn net(fields: Fields) -> Parsed<LayeredNet> {
    let layers = fields.layers.list("a list of layers", layer)?;
    if !(1..=hanan_model::layered::MAX_LAYERS).contains(&layers.len()) {
        return Err(fields.layers.error(LayeredError::LayerCount(layers.len())));
    } else if memchr::memchr_iter(b'[', fields.pins.text().as_bytes()).count() > 2 * MAX_POINTS + 1 {
        return Err(fields.pins.error(NetError::TooManyPoints));
    }
    let pins = fields.pins.list("a list of pins", |value| pin(value, layers.len()))?;
    let obstacle = |value| obstacle(value, layers.len());
    let obstacles =
        fields.obstacles.map_or(Ok(Vec::new()), |all| all.list("a list of obstacles", obstacle))?;

    let corners = obstacles.iter().flat_map(|obstacle| obstacle.shape.corners());
    let coordinates = pins.iter().flatten().flat_map(|patch| &patch.0).chain(corners).flatten().copied();
    let places = step_places(coordinates).map_err(|cause| fields.pins.error(cause))?;
    let point = |&[x, y]: &DraftPoint| Point::new(x.floor(places) as Coord, y.floor(places) as Coord);
    let patch = |([a, b], layer): &DraftPatch| Patch { rect: Rect::new(point(a), point(b)), layer: *layer };
    let obstacle = |(index, draft): (usize, &DraftObstacle)| {
        let obstacle = draft
            .shape
            .to_obstacle(index, draft.shape.corners().iter().map(point).collect())
            .map_err(|cause| draft.value.error(cause))?;
        Ok(LayeredObstacle { obstacle: obstacle.blocking(draft.blocks), layers: draft.layers })
    };
    let obstacles = obstacles.iter().enumerate().map(obstacle).collect::<Parsed<_>>()?;
    let feed_through = fields.feed_through.map_or(Ok(true), |value| value.parse("true or false"))?;

    LayeredNet::new(stack(&fields, layers, places)?.into(), pins.iter().map(|pin| pin.iter().map(patch)))
        .and_then(|net| {
            net.with_feed_through(feed_through).with_seams(fields.seams).with_obstacles(obstacles)
        })
        .map_err(|cause| fields.pins.error(cause))
}

pub(crate) fn tree(segments: Value) -> Parsed<Submission> {
    const SEGMENT: &str = "a segment [x1, y1, layer1, x2, y2, layer2]";
    let ends =
        |[x1, y1, from, x2, y2, to]: [Decimal; 6]| Some([([x1, y1], whole(from)?), ([x2, y2], whole(to)?)]);
    let quick = integer_rows(segments.text()).and_then(|rows| rows.into_iter().map(ends).collect());
    let segment = |value: Value| {
        ends(value.tuple(SEGMENT, coordinate)?)
            .ok_or_else(|| value.expected("a segment whose layers are whole, from 0"))
    };
    quick.map_or_else(|| segments.list("a list of segments", segment), Ok).map(Submission::from_segments)
}

fn step_places(coordinates: impl Iterator<Item = Decimal> + Clone) -> Result<u32, String> {
    let places = coordinates.clone().map(Decimal::places).max().unwrap_or(0);
    let fits = |&places: &u32| coordinates.clone().all(|value| value.round(places).abs() <= MAX_COORD.into());
    match (0..=places.min(Units::MAX_PLACES)).rev().find(fits).unwrap_or(0) {
        most if most == places => Ok(places),
        most => Err(format!(
            "a net on layers is never rounded, and its coordinates have {places} decimal places; round them to {most}"
        )),
    }
}

fn stack(fields: &Fields, layers: Vec<DraftLayer>, step_places: u32) -> Parsed<Stack> {
    let vias = match fields.via_cost {
        Some(costs) if costs.is_list() => costs.list("a list of costs", cost)?,
        one => vec![one.map_or(Ok(0.into()), cost)?; layers.len() - 1],
    };
    let rates = layers.iter().flat_map(|layer| layer.rates).flatten();
    let places = rates.map(|rate| step_places + rate.places()).chain(vias.iter().map(|via| via.places()));
    let places = places.fold(step_places, u32::max);
    if places > Units::MAX_PLACES {
        return Err(fields.layers.error(format!(
            "a tree's cost would have {places} decimal places, past the limit of 18; round the costs"
        )));
    }
    let steps = |cost: Decimal, places| Length::try_from(cost.floor(places)).unwrap_or(Length::MAX);
    let layer = |DraftLayer { name, rates, parasitics }| {
        let [horizontal, vertical] = rates.map(|rate| rate.map(|rate| steps(rate, places - step_places)));
        let mut layer = hanan_model::layered::Layer::new(horizontal, vertical);
        layer.name = name;
        [layer.resistance, layer.capacitance, layer.via_resistance] = parasitics;
        layer
    };
    let made = Stack::new(
        layers.into_iter().map(layer).collect(),
        vias.into_iter().map(|via| steps(via, places)).collect(),
    );
    made.map(|stack| stack.with_places(step_places, places))
        .map_err(|cause| fields.via_cost.unwrap_or(fields.layers).error(cause))
}

fn layer(value: Value) -> Parsed<DraftLayer> {
    let what = "a layer: an object with the costs of `horizontal` and `vertical` wire";
    // A direction that is misspelt would be forbidden, even where unknown fields are skipped.
    value.object(what)?.refuse_misspelt(&["horizontal", "vertical"])?;
    let [name, horizontal, vertical, parasitics @ ..] = value
        .fields(what, ["name", "horizontal", "vertical", "resistance", "capacitance", "via_resistance"])?;
    let [resistance, capacitance, via] = parasitics.map(|value| value.map(quantity).transpose());
    let name = name.map(|name| name.parse("a name in quotes")).transpose()?;
    let rates = [horizontal.map(cost).transpose()?, vertical.map(cost).transpose()?];
    Ok(DraftLayer { name, rates, parasitics: [resistance?, capacitance?, via?] })
}

fn cost(value: Value) -> Parsed<Decimal> {
    let cost = value.number()?;
    if cost.is_negative() { Err(value.error(LayeredError::NegativeCost)) } else { Ok(cost) }
}

fn pin(value: Value, layers: usize) -> Parsed<Vec<DraftPatch>> {
    let parts = value.list(PIN, Ok)?;
    if parts.first().ok_or_else(|| value.expected(PIN))?.is_list() {
        parts.into_iter().map(|part| patch(part, &part.list(PIN, Ok)?, layers)).collect()
    } else {
        patch(value, &parts, layers).map(|patch| vec![patch])
    }
}

fn patch(value: Value, numbers: &[Value], layers: usize) -> Parsed<DraftPatch> {
    let (&[x1, y1, x2, y2, layer] | &[x1 @ x2, y1 @ y2, layer]) = numbers else {
        return Err(value.expected(PIN));
    };
    let corners = [[coordinate(x1)?, coordinate(y1)?], [coordinate(x2)?, coordinate(y2)?]];
    Ok((corners, layer_among(layer, layers, "the pin")?))
}

struct DraftObstacle<'a> {
    value: Value<'a>,
    shape: DraftShape,
    blocks: hanan_model::Blocks,
    layers: LayerSet,
}

fn obstacle(value: Value<'_>, layers: usize) -> Parsed<DraftObstacle<'_>> {
    let [rect, polygon, blocks, on] = value.fields(OBSTACLE, ["rect", "polygon", "blocks", "layers"])?;
    let (mut shape, blocks) = outline(value, [rect, polygon, blocks])?;
    if let DraftShape::Polygon(corners) = &mut shape {
        draft::straighten(corners);
    }
    let listed = on.map(|on| on.list("a list of layers", |layer| layer_among(layer, layers, "the obstacle")));
    Ok(DraftObstacle {
        value,
        shape,
        blocks,
        layers: listed.transpose()?.map_or(LayerSet::ALL, LayerSet::from_iter),
    })
}

fn layer_among(value: Value, layers: usize, what: &str) -> Parsed<LayerIndex> {
    match value
        .number()
        .ok()
        .and_then(whole)
        .ok_or_else(|| value.expected("a layer: a whole number, from 0"))?
    {
        layer if (layer as usize) < layers => Ok(layer),
        layer => Err(value.error(LayeredError::LayerRange { what: what.into(), layer, layers })),
    }
}

fn whole(number: Decimal) -> Option<LayerIndex> {
    number.floor(0).try_into().ok().filter(|_| number.places() == 0)
}
