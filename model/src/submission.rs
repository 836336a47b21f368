//! A tree as its maker wrote it.

use std::borrow::Cow;

use crate::amount::Amount;
use crate::decimal::Decimal;
use crate::geometry::{Coord, MAX_COORD, Point, Wire};
use crate::graph::VertexName;
use crate::kind::View;
use crate::layered::{LayeredNet, WrittenSegment};
use crate::net::Net;
use crate::scope::Scope;
use crate::tree::{Topology, Tree, TreeError, check_edges};
use crate::units::Units;

/// Someone's answer to a case, in the input's unit: a tree, a claimed length, or both.
/// The default has neither, and says that there is no tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submission {
    /// The tree.
    pub form: Option<Form>,
    /// The length that its maker claims.
    pub length: Option<Decimal>,
    /// The longest path from the source that its maker claims.
    pub depth: Option<Decimal>,
    /// Whether its maker claims that it is optimal.
    pub optimal: bool,
    /// The trees among which it is to be judged, if it names them.
    pub scope: Option<Scope>,
}

/// A [`Tree`] in the input's unit, a tree of a graph, or one on layers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Form {
    /// Each is `[x1, y1, x2, y2]`.
    Wires(Vec<[Decimal; 4]>),
    /// Without `nodes`, the edges join the net's pins.
    Topology { nodes: Option<Vec<[Decimal; 2]>>, edges: Vec<[usize; 2]> },
    /// Pairs of a graph's vertices.
    Edges(Vec<[VertexName; 2]>),
    /// Wires and stacks of vias.
    Segments(Vec<WrittenSegment>),
}

/// One way to take a written tree, within the tolerance, in integers that the checker can use.
#[derive(Clone, Debug)]
pub struct Reading<'a> {
    /// The net in the tree's integers. [`Net::place`] gives what they stand for.
    pub net: Cow<'a, Net>,
    /// The tree after any moves, with its stubs.
    pub tree: Tree,
    /// The length of all the stubs.
    pub stubs: Amount,
    /// For each pin, how much of its path runs on stubs. Empty if there are none.
    pub stub_paths: Vec<Amount>,
    /// The sum, over the pins, of how far each is from where the tree was written to meet it.
    pub pin_moves: Amount,
    /// The sum of the moves of all the ends of its wires or edges.
    pub end_moves: Amount,
}

impl Submission {
    /// Drawn wires, each `[x1, y1, x2, y2]`.
    pub fn from_wires(wires: Vec<[Decimal; 4]>) -> Self {
        Self { form: Some(Form::Wires(wires)), ..Self::default() }
    }

    /// A topology. Without `nodes`, the edges join the net's pins.
    pub fn from_topology(nodes: Option<Vec<[Decimal; 2]>>, edges: Vec<[usize; 2]>) -> Self {
        Self { form: Some(Form::Topology { nodes, edges }), ..Self::default() }
    }

    /// A tree of a graph, as pairs of vertices.
    pub fn from_edges(edges: Vec<[VertexName; 2]>) -> Self {
        Self { form: Some(Form::Edges(edges)), ..Self::default() }
    }

    /// The tree, if there is one, as an answer to a graph. It refuses what only an answer to a net can have.
    pub fn edges(&self) -> Result<Option<&[[VertexName; 2]]>, TreeError> {
        match &self.form {
            _ if self.depth.is_some() => Err(TreeError::Depth),
            None => Ok(None),
            Some(Form::Edges(edges)) => Ok(Some(edges)),
            Some(_) => Err(TreeError::OfPlane),
        }
    }

    /// A tree on layers.
    pub fn from_segments(segments: Vec<WrittenSegment>) -> Self {
        Self { form: Some(Form::Segments(segments)), ..Self::default() }
    }

    /// The tree, if there is one, as an answer to a net on layers. It refuses what is no tree of that net at all.
    pub fn segments(&self, net: &LayeredNet) -> Result<Option<&[WrittenSegment]>, TreeError> {
        let segments = match &self.form {
            _ if self.depth.is_some() => return Err(TreeError::Depth),
            None => return Ok(None),
            Some(Form::Segments(segments)) => segments,
            Some(_) => return Err(TreeError::NotOnLayers),
        };
        let layers = net.stack().layers().len();
        for (segment, [(a, from), (b, to)]) in segments.iter().enumerate() {
            if *from.max(to) as usize >= layers {
                return Err(TreeError::LayerRange { segment, layer: *from.max(to), layers });
            }
            check_range(a.iter().chain(b))?;
        }
        Ok(Some(segments))
    }

    /// A tree in the steps of `units`.
    pub fn from_tree(tree: &Tree, units: Units) -> Self {
        match tree {
            Tree::Wires(wires) => Self::from_wires(wires.iter().map(|&wire| units.wire(wire)).collect()),
            Tree::Topology(topology) => {
                let nodes = topology.nodes().iter().map(|&node| units.point(node)).collect();
                Self::from_topology(Some(nodes), topology.edges().to_vec())
            }
        }
    }

    /// Whether there is a tree, and not just a length.
    pub fn has_tree(&self) -> bool {
        self.form.is_some()
    }

    /// The tree's coordinates: an x, a y, an x and so on.
    pub fn coordinates(&self) -> &[Decimal] {
        match &self.form {
            Some(Form::Wires(wires)) => wires.as_flattened(),
            Some(Form::Topology { nodes: Some(nodes), .. }) => nodes.as_flattened(),
            _ => &[],
        }
    }

    /// Refuses what is no answer to a problem of this kind.
    pub fn suits(&self, problem: View) -> Result<(), TreeError> {
        match problem {
            View::Net(net) => self.validate(net),
            View::Graph(_) => self.edges().map(drop),
            View::Layered(net) => self.segments(net).map(drop),
        }
    }

    /// Refuses what is no tree at all: an edge to a missing node, or a coordinate past the limit.
    pub fn validate(&self, net: &Net) -> Result<(), TreeError> {
        match &self.form {
            Some(Form::Topology { nodes, edges }) => {
                check_edges(edges, nodes.as_ref().map_or(net.pins().len(), Vec::len))?
            }
            Some(Form::Edges(_)) => return Err(TreeError::OfGraph),
            Some(Form::Segments(_)) => return Err(TreeError::OnLayers),
            Some(Form::Wires(_)) | None => {}
        }
        check_range(self.coordinates())
    }

    /// The tree in the integers that `coord` gives for an axis and a coordinate. `pins` are the net's, in those
    /// integers. `None` if there is no tree, or it is not [valid](Self::validate).
    pub fn tree(&self, pins: &[Point], coord: impl Fn(usize, Decimal) -> Coord) -> Option<Tree> {
        let point = |x, y| Point::new(coord(0, x), coord(1, y));
        Some(match self.form.as_ref()? {
            Form::Wires(wires) => Tree::Wires(
                wires.iter().map(|&[x1, y1, x2, y2]| Wire::new(point(x1, y1), point(x2, y2))).collect(),
            ),
            Form::Topology { nodes, edges } => {
                let given = nodes.as_ref().map(|nodes| nodes.iter().map(|&[x, y]| point(x, y)).collect());
                Tree::Topology(Topology::new(given.unwrap_or_else(|| pins.to_vec()), edges.clone()).ok()?)
            }
            Form::Edges(_) | Form::Segments(_) => return None,
        })
    }

    /// The tree on the nearest of the net's steps, for a picture.
    pub fn drawing(&self, net: &Net) -> Option<Tree> {
        self.tree(net.pins(), |axis, value| net.nearest(axis, value))
    }
}

fn check_range<'a>(coordinates: impl IntoIterator<Item = &'a Decimal>) -> Result<(), TreeError> {
    let allowed = Decimal::from(-MAX_COORD)..=Decimal::from(MAX_COORD);
    // Digits that are in range stay so wherever the point is, and that is far quicker to tell.
    let is_small = |value: &Decimal| value.floor(value.places()).unsigned_abs() <= MAX_COORD as u128;
    match coordinates.into_iter().find(|value| !is_small(value) && !allowed.contains(value)) {
        Some(value) => Err(TreeError::CoordinateRange(value.to_string())),
        None => Ok(()),
    }
}
