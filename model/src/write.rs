//! Writes the JSON case format. Fields at their defaults are left out.

use serde::ser::{Error, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::submission::Form;
use crate::{Blocks, Case, Decimal, Expect, Obstacle, Seams, Shape, Submission, Units, Wire};

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (net, units) = (&self.net, self.net.units());
        let limits = || (0..net.pins().len()).map(|pin| net.limit(pin).map(|limit| units.decimal(limit)));
        let obstacles = || net.obstacles().iter().map(|obstacle| ObstacleJson::new(obstacle, units));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("pins", &Vec::from_iter(net.pins().iter().map(|&pin| units.point(pin))))?;
        optional(&mut map, "source", Some(net.source()).filter(|&source| source != 0))?;
        optional(
            &mut map,
            "max_path",
            limits().any(|limit| limit.is_some()).then(|| Vec::from_iter(limits())),
        )?;
        optional(&mut map, "obstacles", net.has_obstacles().then(|| Vec::from_iter(obstacles())))?;
        optional(&mut map, "seams", (net.seams() == Seams::Closed).then_some("closed"))?;
        optional(&mut map, "tree", self.tree.as_ref())?;
        optional(&mut map, "expect", Some(&self.expect).filter(|&expect| *expect != Expect::default()))?;
        optional(&mut map, "meta", raw(&self.meta)?)?;
        map.end()
    }
}

impl Serialize for Submission {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match &self.form {
            Some(Form::Wires(wires)) => map.serialize_entry("wires", wires)?,
            Some(Form::Topology { nodes, edges }) => {
                optional(&mut map, "nodes", nodes.as_ref())?;
                map.serialize_entry("edges", edges)?;
            }
            None => {}
        }
        optional(&mut map, "length", self.length)?;
        optional(&mut map, "depth", self.depth)?;
        optional(&mut map, "optimal", self.optimal.then_some(true))?;
        map.end()
    }
}

impl Serialize for Expect {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        optional(&mut map, "length", self.length)?;
        optional(&mut map, "plane_length", self.plane_length)?;
        optional(&mut map, "lower", self.lower)?;
        optional(&mut map, "upper", self.upper)?;
        optional(&mut map, "trees", raw(&self.trees)?)?;
        optional(&mut map, "infeasible", self.infeasible)?;
        optional(&mut map, "faults", self.faults.as_ref())?;
        map.end()
    }
}

#[derive(Serialize)]
struct ObstacleJson {
    #[serde(flatten)]
    shape: ShapeJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum ShapeJson {
    Rect([Decimal; 4]),
    Polygon(Vec<[Decimal; 2]>),
}

impl ObstacleJson {
    fn new(obstacle: &Obstacle, units: Units) -> Self {
        let shape = match &obstacle.shape {
            Shape::Rect(rect) => ShapeJson::Rect(units.wire(Wire::new(rect.min, rect.max))),
            Shape::Polygon(_) => {
                ShapeJson::Polygon(obstacle.corners().map(|corner| units.point(corner)).collect())
            }
        };
        Self {
            shape,
            blocks: (obstacle.blocks != Blocks::All).then(|| Blocks::NAMES[obstacle.blocks as usize].0),
        }
    }
}

fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

fn raw<E: Error>(json: &Option<String>) -> Result<Option<&RawValue>, E> {
    json.as_deref().map(serde_json::from_str).transpose().map_err(E::custom)
}
