//! The two forms of a tree. Neither is known to be legal until the checker has seen it.

use crate::{Point, Wire};

/// A tree, or something offered as one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// Drawn wires. Those that touch or cross are joined, and the length is that of their union.
    Wires(Vec<Wire>),
    /// Nodes and edges. An edge stands for a shortest rectilinear path, and the length is their sum.
    Topology(Topology),
}

/// Nodes, told apart by index, and edges between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topology {
    nodes: Vec<Point>,
    edges: Vec<[usize; 2]>,
}

/// Why some values cannot be judged as a tree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum TreeError {
    #[error("edge {edge} names node {node}, but there are {nodes} nodes; nodes count from 0")]
    NodeRange { edge: usize, node: usize, nodes: usize },
    #[error("the tree's coordinate {0} is past the limit of ±10^12")]
    CoordinateRange(String),
    #[error("the tree is too far from the net, or too long, to be measured in the net's units")]
    TooLong,
    #[error("this is a tree of a graph, but the case is a net in the plane")]
    OfGraph,
    #[error("the case is a graph, so its tree is just `edges`: pairs of the graph's vertices")]
    OfPlane,
    #[error("the case has no source, so its tree can claim no `depth`")]
    Depth,
    #[error("this is a tree on layers, but the case has no `layers`")]
    OnLayers,
    #[error("the case has layers, so its tree is `segments`: each is [x1, y1, layer1, x2, y2, layer2]")]
    NotOnLayers,
    #[error("segment {segment} is on layer {layer}, but there are {layers} layers; both count from 0")]
    LayerRange { segment: usize, layer: u32, layers: usize },
}

impl Topology {
    /// Each edge is a pair of indices into `nodes`.
    pub fn new(nodes: Vec<Point>, edges: Vec<[usize; 2]>) -> Result<Self, TreeError> {
        check_edges(&edges, nodes.len())?;
        Ok(Self { nodes, edges })
    }

    /// The nodes' places.
    pub fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    /// Pairs of indices into the nodes.
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.edges
    }
}

impl Tree {
    /// The wires, or a straight line for each edge.
    pub fn lines(&self) -> impl Iterator<Item = Wire> + '_ {
        let (wires, nodes, edges) = match self {
            Self::Wires(wires) => (&wires[..], &[][..], &[][..]),
            Self::Topology(Topology { nodes, edges }) => (&[][..], &nodes[..], &edges[..]),
        };
        wires.iter().copied().chain(edges.iter().map(|&[a, b]| Wire::new(nodes[a], nodes[b])))
    }
}

pub(crate) fn check_edges(edges: &[[usize; 2]], nodes: usize) -> Result<(), TreeError> {
    match edges.iter().map(|&[a, b]| a.max(b)).enumerate().find(|&(_, node)| node >= nodes) {
        Some((edge, node)) => Err(TreeError::NodeRange { edge, node, nodes }),
        None => Ok(()),
    }
}
