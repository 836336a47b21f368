//! The graph of a net's centre lines and vias, which gives its length, its loops and its paths.
//!
//! Where metal is joined away from the centre lines, as on a pin or a wide pad, a bridge spans the distance.
//! Wires and the bridges that they need make a connected figure through the net's pins. That is why their sum
//! is no less than the optimum.

use hanan_model::routing::Part;
use hanan_model::{Direction, Length, Net, Point, Wire};
use petgraph::unionfind::UnionFind;

use super::area::clamp;
use super::joints::{Joint, Joints};

/// A mesh has a loop for each of its cells, and a few of them tell the story.
pub(super) const MAX_LOOPS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Site {
    Layer(usize),
    Patch(usize),
    Pin(usize),
}

type Node = (Site, Point);

pub(super) struct Skeleton {
    /// Sorted.
    pub nodes: Vec<Node>,
    /// A forest of wires and vias, by the indices of nodes.
    pub edges: Vec<[usize; 2]>,
    /// The bridges that connect it, once [`Self::paths`] has chosen them.
    pub bridged: Vec<[usize; 2]>,
    pieces: UnionFind<usize>,
    bridges: Vec<[Node; 2]>,
    /// The sum of the regular segments, and of the special wire that does not repeat them.
    pub length: Length,
    pub length_by_layer: Vec<[Length; 2]>,
    pub loops: Vec<Point>,
    /// Where regular wire starts to be drawn twice.
    pub overlaps: Vec<Point>,
}

impl Skeleton {
    /// No segment may be diagonal.
    pub fn new(joints: &Joints) -> Self {
        let (routing, conductor) = (joints.routing, joints.routing.conductor());
        let layers = conductor.segments.iter().map(|segment| Site::Layer(segment.piece.layer));
        let segments = Vec::from_iter(layers.zip(routing.wires()));
        let vias = conductor.vias.iter();
        let vias =
            vias.map(|via| via.kind.layers.map(|layer| (Site::Layer(layer), routing.nearest_step(via.at))));
        let mut vias = Vec::from_iter(vias);
        vias.sort_unstable();
        vias.dedup();
        let mut bridges = Vec::from_iter(joints.all.iter().map(|joint| bridge(joints, joint)));
        let ends = segments.iter().map(|&(layer, wire)| [(layer, wire.a), (layer, wire.b)]);
        let mut nodes = Vec::from_iter(ends.chain(vias.iter().chain(&bridges).copied()).flatten());
        nodes.sort_unstable();
        nodes.dedup();
        bridges.retain(|[a, b]| a != b);

        let (pieces, (edges, length, length_by_layer, loops, overlaps)) =
            (UnionFind::new(nodes.len()), Default::default());
        let mut skeleton = Self {
            nodes,
            edges,
            bridged: Vec::new(),
            pieces,
            bridges,
            length,
            length_by_layer,
            loops,
            overlaps,
        };
        for direction in Direction::BOTH {
            let all = segments.iter().zip(&conductor.segments);
            let along = all.filter(|((_, wire), _)| wire.direction() == Some(direction));
            skeleton.lay(along.map(|(&(layer, wire), it)| (layer, wire, it.is_special)), direction);
        }
        for ends in vias.into_iter().filter(|[below, above]| below != above) {
            skeleton.join(ends.map(|end| skeleton.index(end)));
        }
        skeleton
    }

    /// Joins each pair of neighbouring nodes along these segments, which run in `direction`.
    fn lay(&mut self, segments: impl Iterator<Item = (Site, Wire, bool)>, direction: Direction) {
        let key = |(site, at): Node| (site, direction.orient(at).transposed());
        let mut order = Vec::from_iter(self.nodes.iter().map(|&node| key(node)).zip(0..));
        order.sort_unstable();
        // At each node, the change in the number of regular and of special segments.
        let mut changes = vec![[0_isize; 2]; order.len()];
        for (layer, Wire { a, b }, is_special) in segments {
            for (end, change) in [(a.min(b), 1), (a.max(b), -1)] {
                let place = order.partition_point(|&(other, _)| other < key((layer, end)));
                changes[place][usize::from(is_special)] += change;
            }
        }
        let (mut regular, mut special) = (0, 0);
        for (pair, change) in order.windows(2).zip(changes) {
            let (ends, was_doubled) = ([pair[0].1, pair[1].1], regular > 1);
            (regular, special) = (regular + change[0], special + change[1]);
            if regular + special > 0 {
                let drawn = self.distance(ends).saturating_mul(regular.max(1) as Length);
                self.length = self.length.saturating_add(drawn);
                if let Site::Layer(layer) = self.nodes[ends[0]].0 {
                    self.length_by_layer.resize(self.length_by_layer.len().max(layer + 1), [0; 2]);
                    let own = &mut self.length_by_layer[layer][direction as usize];
                    *own = own.saturating_add(drawn);
                }
                self.overlaps.extend((regular > 1 && !was_doubled).then_some(self.nodes[ends[0]].1));
                self.join(ends);
            }
        }
    }

    fn join(&mut self, [a, b]: [usize; 2]) {
        if self.pieces.union(a, b) {
            self.edges.push([a, b]);
        } else if self.loops.len() < MAX_LOOPS {
            self.loops.push(self.nodes[a].1);
        }
    }

    pub fn index(&self, node: Node) -> usize {
        self.nodes.partition_point(|&other| other < node)
    }

    fn distance(&self, [a, b]: [usize; 2]) -> Length {
        self.nodes[a].1.distance(self.nodes[b].1)
    }

    /// Of a connected net, each pin's path from the source, and the sum of the shortest bridges that connect it.
    pub fn paths(&mut self, net: &Net) -> (Vec<Length>, Length) {
        if net.pins().len() == 1 {
            return (vec![0], 0);
        }
        let mut bridges = Vec::from_iter(self.bridges.iter().map(|ends| ends.map(|end| self.index(end))));
        bridges.sort_unstable_by_key(|&ends| (self.distance(ends), ends));
        bridges.retain(|&[a, b]| self.pieces.union(a, b));
        let spanned = bridges.iter().map(|&ends| self.distance(ends)).fold(0, Length::saturating_add);

        let mut arcs = Vec::from_iter(self.edges.iter().chain(&bridges).flat_map(|&[a, b]| [[a, b], [b, a]]));
        arcs.sort_unstable();
        let node_of = |pin: usize| self.index((Site::Pin(pin), net.pins()[pin]));
        let mut paths: Vec<Length> = vec![0; self.nodes.len()];
        let mut pending = vec![[node_of(net.source()); 2]];
        while let Some([parent, node]) = pending.pop() {
            paths[node] = paths[parent].saturating_add(self.distance([parent, node]));
            let onward = arcs[arcs.partition_point(|arc| arc[0] < node)..].iter();
            pending.extend(onward.take_while(|arc| arc[0] == node).filter(|arc| arc[1] != parent));
        }
        let paths = (0..net.pins().len()).map(|pin| paths[node_of(pin)]).collect();
        self.bridged = bridges;
        (paths, spanned)
    }
}

/// The nearest points of the joint's two feet. Where centre lines cross, they are one node.
fn bridge(joints: &Joints, joint: &Joint) -> [Node; 2] {
    let second = clamp(joint.feet[0].min, joint.feet[1]);
    let points = [clamp(second, joint.feet[0]), second];
    [0, 1].map(|side| {
        let site = match joints.parts[joint.parts[side]] {
            Part::Segment(_) => Site::Layer(joint.layer),
            Part::Via(via) => {
                // A cut is on neither end's layer.
                let layers = joints.routing.conductor().vias[via].kind.layers;
                Site::Layer(layers[usize::from(layers[1] == joint.layer)])
            }
            Part::Patch(patch) => Site::Patch(patch),
            Part::Port { pin, .. } => Site::Pin(pin),
        };
        (site, points[side])
    })
}
