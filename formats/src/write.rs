//! Writes the JSON case format. Fields at their defaults are left out.

use serde::ser::{Error, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use hanan_model::layered::{LayerSet, LayeredNet, LayeredObstacle, Patch, WrittenSegment};
use hanan_model::{
    AnyCase, Blocks, Case, Decimal, Expect, Form, Graph, Kind, Net, Obstacle, Point, Seams, Shape,
    Submission, View,
};

/// A [`Case`] or a [`Submission`] in the JSON case format, with its numbers as they were written.
#[derive(Clone, Copy, Debug)]
pub struct Json<T>(pub T);

impl<K: Kind> Serialize for Json<&Case<K>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(Case { name, net, tree, expect, meta, .. }) = self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", name)?;
        match net.view() {
            View::Net(net) => net_fields(&mut map, net)?,
            View::Graph(graph) => graph_fields(&mut map, graph)?,
            View::Layered(net) => layered_fields(&mut map, net)?,
        }
        optional(&mut map, "tree", tree.as_ref().map(Json))?;
        optional(&mut map, "expect", (*expect != Expect::default()).then_some(Json(expect)))?;
        optional(&mut map, "meta", raw(meta)?)?;
        map.end()
    }
}

impl Serialize for Json<&AnyCase> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            AnyCase::Net(case) => Json(case).serialize(serializer),
            AnyCase::Graph(case) => Json(case).serialize(serializer),
            AnyCase::Layered(case) => Json(case).serialize(serializer),
        }
    }
}

fn net_fields<M: SerializeMap>(map: &mut M, net: &Net) -> Result<(), M::Error> {
    // A router whose pins are whole steps expects its limits to be so too.
    let limit = |pin: usize| match net.lines() {
        Some(_) => net.written_limit(pin),
        None => net.limit(pin).map(|limit| net.units().decimal(limit)).min(net.written_limit(pin)),
    };
    let limits = || (0..net.pins().len()).map(limit);
    let obstacles =
        || net.obstacles().iter().map(|obstacle| ObstacleJson::new(obstacle, |corner| net.place(corner)));
    map.serialize_entry("pins", &Vec::from_iter(net.pins().iter().map(|&pin| net.place(pin))))?;
    optional(map, "source", Some(net.source()).filter(|&source| source != 0))?;
    optional(map, "max_path", limits().any(|limit| limit.is_some()).then(|| Vec::from_iter(limits())))?;
    optional(map, "rc", net.rc())?;
    optional(map, "max_delay", net.max_delay())?;
    optional(map, "obstacles", net.has_obstacles().then(|| Vec::from_iter(obstacles())))?;
    optional(map, "seams", (net.seams() == Seams::Closed).then_some("closed"))
}

fn graph_fields<M: SerializeMap>(map: &mut M, graph: &Graph) -> Result<(), M::Error> {
    let name = |vertex: u32| graph.names()[vertex as usize];
    let edges =
        graph.edges().iter().map(|it| (name(it.ends[0]), name(it.ends[1]), graph.units().decimal(it.cost)));
    let terminal = |set: &Vec<u32>| Several::of(set.iter().copied().map(name));
    map.serialize_entry("graph", &std::collections::BTreeMap::from([("edges", Vec::from_iter(edges))]))?;
    map.serialize_entry("terminals", &Vec::from_iter(graph.terminals().iter().map(terminal)))
}

fn layered_fields<M: SerializeMap>(map: &mut M, net: &LayeredNet) -> Result<(), M::Error> {
    #[derive(Serialize)]
    struct LayerJson<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        horizontal: Option<Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        vertical: Option<Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        resistance: Option<Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        capacitance: Option<Decimal>,
        #[serde(skip_serializing_if = "Option::is_none")]
        via_resistance: Option<Decimal>,
    }
    let stack = net.stack();
    let layers = stack.layers().iter().map(|layer| {
        let [horizontal, vertical] =
            [layer.horizontal, layer.vertical].map(|rate| Some(stack.rate_units().decimal(rate?)));
        let (resistance, capacitance, via_resistance) =
            (layer.resistance, layer.capacitance, layer.via_resistance);
        LayerJson {
            name: layer.name.as_deref(),
            horizontal,
            vertical,
            resistance,
            capacitance,
            via_resistance,
        }
    });
    let vias = Vec::from_iter(stack.via_costs().map(|cost| stack.cost_units().decimal(cost)));
    let patch = |&Patch { rect, layer }: &Patch| {
        let corners = [rect.min].into_iter().chain((rect.min != rect.max).then_some(rect.max));
        Vec::from_iter(corners.flat_map(|corner| net.place(corner)).chain([i64::from(layer).into()]))
    };
    let obstacle = |LayeredObstacle { obstacle, layers }: &LayeredObstacle| ObstacleJson {
        layers: (*layers != LayerSet::ALL)
            .then(|| stack.indices().filter(|&layer| layers.contains(layer)).collect()),
        ..ObstacleJson::new(obstacle, |corner| net.place(corner))
    };
    map.serialize_entry("layers", &Vec::from_iter(layers))?;
    let is_uniform = vias.iter().all(|&cost| cost == vias[0]);
    optional(
        map,
        "via_cost",
        (!vias.is_empty())
            .then(|| if is_uniform { Several::One(vias[0]) } else { Several::Many(vias.clone()) }),
    )?;
    map.serialize_entry("pins", &Vec::from_iter(net.pins().map(|pin| Several::of(pin.iter().map(patch)))))?;
    optional(map, "rc", net.rc())?;
    optional(map, "feed_through", (!net.has_feed_through()).then_some(false))?;
    optional(
        map,
        "obstacles",
        Some(Vec::from_iter(net.obstacles().iter().map(obstacle))).filter(|all| !all.is_empty()),
    )?;
    optional(map, "seams", (net.seams() == Seams::Closed).then_some("closed"))
}

/// A list, or its only item.
#[derive(Serialize)]
#[serde(untagged)]
enum Several<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> Several<T> {
    fn of(items: impl Iterator<Item = T>) -> Self {
        <[T; 1]>::try_from(Vec::from_iter(items)).map_or_else(Self::Many, |[item]| Self::One(item))
    }
}

/// Each is `[x1, y1, layer1, x2, y2, layer2]`.
impl Serialize for Json<Vec<WrittenSegment>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Json(&self.0).serialize(serializer)
    }
}

impl Serialize for Json<&Vec<WrittenSegment>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_seq(self.0.iter().map(|&[([x1, y1], from), ([x2, y2], to)]| (x1, y1, from, x2, y2, to)))
    }
}

impl Serialize for Json<&Submission> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match &self.0.form {
            Some(Form::Wires(wires)) => map.serialize_entry("wires", wires)?,
            Some(Form::Topology { nodes, edges }) => {
                optional(&mut map, "nodes", nodes.as_ref())?;
                map.serialize_entry("edges", edges)?;
            }
            None if self.0.length.is_none() => map.serialize_entry("wires", &())?,
            Some(Form::Edges(edges)) => map.serialize_entry("edges", edges)?,
            Some(Form::Segments(segments)) => map.serialize_entry("segments", &Json(segments))?,
            None => {}
        }
        optional(&mut map, "length", self.0.length)?;
        optional(&mut map, "depth", self.0.depth)?;
        optional(&mut map, "optimal", self.0.optimal.then_some(true))?;
        optional(&mut map, "scope", self.0.scope)?;
        map.end()
    }
}

impl Serialize for Json<&Expect> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        optional(&mut map, "length", self.0.length)?;
        optional(&mut map, "plane_length", self.0.plane_length)?;
        optional(&mut map, "lower", self.0.lower)?;
        optional(&mut map, "upper", self.0.upper)?;
        optional(&mut map, "trees", raw(&self.0.trees)?)?;
        optional(&mut map, "infeasible", self.0.infeasible)?;
        optional(&mut map, "faults", self.0.faults.as_ref())?;
        map.end()
    }
}

#[derive(Serialize)]
struct ObstacleJson {
    #[serde(flatten)]
    shape: ShapeJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<Vec<u32>>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum ShapeJson {
    Rect([Decimal; 4]),
    Polygon(Vec<[Decimal; 2]>),
}

impl ObstacleJson {
    fn new(obstacle: &Obstacle, place: impl Fn(Point) -> [Decimal; 2]) -> Self {
        let shape = match &obstacle.shape {
            Shape::Rect(rect) => {
                let [[x1, y1], [x2, y2]] = [rect.min, rect.max].map(place);
                ShapeJson::Rect([x1, y1, x2, y2])
            }
            Shape::Polygon(_) => ShapeJson::Polygon(obstacle.corners().map(place).collect()),
        };
        Self {
            shape,
            blocks: (obstacle.blocks != Blocks::All).then(|| Blocks::NAMES[obstacle.blocks as usize].0),
            layers: None,
        }
    }
}

fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

fn raw<E: Error>(json: &Option<String>) -> Result<Option<&RawValue>, E> {
    json.as_deref().map(serde_json::from_str).transpose().map_err(E::custom)
}
