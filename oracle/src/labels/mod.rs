//! Labels for learned models: a tree as Steiner points, nodes and edges, and many of them as NumPy's arrays.

mod arrays;
mod pieces;
pub(crate) mod topology;

use hanan_checker::LegalTree;
use hanan_model::{Decimal, Net, Point, Status, Topology};
use serde::ser::{Serialize, SerializeStruct, Serializer};

pub use arrays::{ARRAYS, Array, Rows, Sizes, TooRagged};

/// One net's labels. They serialise to the fields of `solve --topology`, all but `pins` being null if there is no tree.
#[derive(Clone, Debug)]
pub struct Labels<'a> {
    net: &'a Net,
    /// Its nodes are the pins, then the Steiner points.
    topology: Option<Topology>,
}

/// The checker did not find the same tree in the nodes and edges.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("its topology fails the checker; please report it")]
pub struct BadTopology;

impl<'a> Labels<'a> {
    /// `tree` must have been checked against `net`.
    pub fn new(net: &'a Net, tree: Option<&LegalTree>) -> Result<Self, BadTopology> {
        Ok(Self { net, topology: tree.map(|tree| topology::of(net, tree).ok_or(BadTopology)).transpose()? })
    }

    /// The pins and the Steiner points.
    fn points(&self) -> (&[Point], &[Point]) {
        self.topology.as_ref().map_or(self.net.pins(), Topology::nodes).split_at(self.net.pins().len())
    }

    /// Adds its part of each of [`ARRAYS`].
    pub fn add_to(
        &self,
        rows: &mut Rows,
        name: &str,
        status: Status,
        length: Option<Decimal>,
        lower: Option<Decimal>,
    ) {
        let ((pins, steiner_points), status) = (self.points(), <&str>::from(status));
        let nodes = pins.len() + steiner_points.len();
        rows.reserve(4 * (name.len() + status.len()) + 24 * (nodes + 1));
        for text in [name, status] {
            rows.add(text.chars().map(|it| u32::from(it).to_le_bytes()));
        }
        for number in [length, lower] {
            rows.add([number.map_or(f64::NAN, Decimal::to_f64).to_le_bytes()]);
        }
        for points in [pins, steiner_points] {
            rows.add([(points.len() as i32).to_le_bytes()]);
        }
        for points in [pins, steiner_points] {
            rows.add(points.iter().map(|point| {
                let (x, y) = (self.net.written(0, point.x).to_f64(), self.net.written(1, point.y).to_f64());
                (u128::from(y.to_bits()) << 64 | u128::from(x.to_bits())).to_le_bytes()
            }));
        }
        rows.repeat_last(if self.topology.is_some() { 2 } else { 0 });
        let edges = self.topology.as_ref().map_or(&[][..], Topology::edges);
        rows.add(edges.as_flattened().iter().map(|&node| (node as i32).to_le_bytes()));
    }
}

impl Serialize for Labels<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ((pins, steiner_points), topology) = (self.points(), self.topology.as_ref());
        let nodes = Vec::from_iter(pins.iter().chain(steiner_points).map(|&point| self.net.place(point)));
        let mut fields = serializer.serialize_struct("Labels", 4)?;
        fields.serialize_field("pins", &nodes[..pins.len()])?;
        fields.serialize_field("steiner_points", &topology.map(|_| &nodes[pins.len()..]))?;
        fields.serialize_field("nodes", &topology.map(|_| &nodes))?;
        fields.serialize_field("edges", &topology.map(Topology::edges))?;
        fields.end()
    }
}
