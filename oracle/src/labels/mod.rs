//! Labels for learned models: a tree as Steiner points, nodes and edges, and many of them as NumPy's arrays.

mod arrays;
pub(crate) mod topology;

use hanan_checker::LegalTree;
use hanan_model::{Decimal, Net, Status};
use serde::ser::{Serialize, SerializeStruct, Serializer};

pub use arrays::{ARRAYS, Array, Row, Sizes, TooRagged};

/// One net's labels. They serialise to the fields of `solve --topology`, all but `pins` being null if there is no tree.
#[derive(Clone, Debug)]
pub struct Labels {
    /// The pins, then the Steiner points.
    nodes: Vec<[Decimal; 2]>,
    pins: usize,
    edges: Option<Vec<[usize; 2]>>,
}

/// The checker did not find the same tree in the nodes and edges.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("its topology fails the checker; please report it")]
pub struct BadTopology;

impl Labels {
    /// `tree` must have been checked against `net`.
    pub fn new(net: &Net, tree: Option<&LegalTree>) -> Result<Self, BadTopology> {
        let topology = tree.map(|tree| topology::of(net, tree).ok_or(BadTopology)).transpose()?;
        let nodes = topology.as_ref().map_or(net.pins(), |topology| topology.nodes());
        Ok(Self {
            nodes: nodes.iter().map(|&node| net.place(node)).collect(),
            pins: net.pins().len(),
            edges: topology.map(|topology| topology.edges().to_vec()),
        })
    }

    /// Its part of each of [`ARRAYS`].
    pub fn row(&self, name: &str, status: Status, length: Option<Decimal>, lower: Option<Decimal>) -> Row {
        let mut row = Row::with_capacity(4 * name.len() + 64 + 48 * self.nodes.len());
        for text in [name, &status.to_string()] {
            row.add(text.chars().map(|it| u32::from(it).to_le_bytes()));
        }
        for number in [length, lower] {
            row.add([number.map_or(f64::NAN, Decimal::to_f64).to_le_bytes()]);
        }
        let (pins, steiner_points) = self.nodes.split_at(self.pins);
        for points in [pins, steiner_points] {
            row.add([(points.len() as i32).to_le_bytes()]);
        }
        for points in [pins, steiner_points] {
            row.add(points.as_flattened().iter().map(|it| it.to_f64().to_le_bytes()));
        }
        row.repeat_last(if self.edges.is_some() { 2 } else { 0 });
        row.add(self.edges.iter().flatten().flatten().map(|&node| (node as i32).to_le_bytes()));
        row
    }
}

impl Serialize for Labels {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut fields, nodes) =
            (serializer.serialize_struct("Labels", 4)?, self.edges.as_ref().map(|_| &self.nodes));
        fields.serialize_field("pins", &self.nodes[..self.pins])?;
        fields.serialize_field("steiner_points", &nodes.map(|nodes| &nodes[self.pins..]))?;
        fields.serialize_field("nodes", &nodes)?;
        fields.serialize_field("edges", &self.edges)?;
        fields.end()
    }
}
