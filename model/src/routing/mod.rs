//! The metal of a routed design, layer by layer.
//!
//! Lengths are in millionths of the design's unit ([`FINE`]), so that half a width, and a library that is finer
//! than the design, stay exact. Layers are told apart by number.

mod figure;
mod index;
mod layout;
mod placement;
mod region;
mod shapes;

use std::sync::Arc;

use crate::{BoxTree, Coord, Decimal, Net, Point, Rect, Wire, layered};
pub use figure::{Figure, Piece};
pub use layout::{Conductor, Film, Instance, Layout, Master, Owner, Patch, Role, Segment, Via, ViaKind};
pub use placement::{FINE, Orientation, Placement};
pub use region::Region;
pub use shapes::{Levels, Shapes};

/// Up to this many pieces, trying every pair is quicker than a search.
const FEW_PIECES: usize = 64;

/// One net of a [`Layout`], with the shapes of its pins.
#[derive(Clone, Debug)]
pub struct Routing {
    /// The whole design, which its nets share.
    pub layout: Arc<Layout>,
    /// The index among [`Layout::nets`].
    pub net: usize,
    /// One for each pin of the [`Net`]. A net with none is no tree: it can only be shorted.
    pub pins: Vec<Terminal>,
    /// The steps of the [`Net`] in one unit of the design. It divides [`FINE`], and the net's
    /// centre lines are on whole steps.
    pub steps: Coord,
    /// What the metal is held to. `None` for a net that is no tree.
    pub shapes: Option<Shapes>,
    /// The net in the plane, once its case has been [put over the shapes](crate::Case::over_shapes).
    pub plane: Option<Net>,
    /// For delays, the resistance that drives the source.
    pub driver: Decimal,
    /// And the capacitance of each sink.
    pub load: Decimal,
}

/// What the wires must reach of one pin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terminal {
    /// Such as `u1/A`.
    pub name: String,
    /// The pieces of one port are joined. Ports are joined only inside the cell.
    pub ports: Vec<Vec<Piece>>,
    /// A place with no metal of its own, so it joins nothing and shorts nothing.
    pub is_virtual: bool,
}

/// What a piece of a net's metal belongs to, by its index. All the pieces of one part are connected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Part {
    Segment(usize),
    Via(usize),
    Patch(usize),
    Port { pin: usize, port: usize },
}

impl Routing {
    /// The net's wires and vias.
    pub fn conductor(&self) -> &Conductor {
        &self.layout.nets()[self.net]
    }

    /// The centre lines in the net's steps, without their layers.
    pub fn wires(&self) -> impl Iterator<Item = Wire> + '_ {
        let ends = |segment: &Segment| [segment.wire.a, segment.wire.b].map(|end| self.nearest_step(end));
        self.conductor().segments.iter().map(ends).map(|[a, b]| Wire::new(a, b))
    }

    /// The centre lines and the vias, for a picture over the shapes. Where one layer stands for all, these are above it.
    pub fn segments(&self) -> Vec<layered::Segment> {
        let Some(Shapes { levels, is_priced, .. }) = &self.shapes else { return Vec::new() };
        let site = |at, layer: usize| layered::Site {
            at: self.nearest_step(at),
            layer: levels.of_layer[layer] + u32::from(!is_priced),
        };
        let wires = self
            .conductor()
            .segments
            .iter()
            .map(|it| [it.wire.a, it.wire.b].map(|end| site(end, it.piece.layer)));
        let vias = self.conductor().vias.iter().map(|via| via.kind.layers.map(|layer| site(via.at, layer)));
        wires.chain(vias).map(|[a, b]| layered::Segment::new(a, b)).collect()
    }

    /// The step that is nearest to a point of the design.
    pub fn nearest_step(&self, point: Point) -> Point {
        let nearest = |step: Coord| {
            Point::new((point.x + step / 2).div_euclid(step), (point.y + step / 2).div_euclid(step))
        };
        // Division by a constant is much quicker.
        if self.steps == 1 { nearest(FINE) } else { nearest(FINE / self.steps) }
    }

    /// Every piece of the net, in the order of the parts.
    pub fn metal(&self) -> Vec<(Part, Piece)> {
        let Conductor { segments, vias, patches, .. } = self.conductor();
        let mut metal = Vec::with_capacity(segments.len() + 3 * vias.len() + 4 * self.pins.len());
        metal.extend(segments.iter().enumerate().map(|(at, it)| (Part::Segment(at), it.piece.clone())));
        for (at, via) in vias.iter().enumerate() {
            metal.extend(via.pieces().map(|piece| (Part::Via(at), piece)));
        }
        for (at, patch) in patches.iter().enumerate() {
            metal.extend(patch.pieces.iter().map(|piece| (Part::Patch(at), piece.clone())));
        }
        for (pin, terminal) in self.pins.iter().enumerate() {
            for (port, pieces) in terminal.ports.iter().enumerate() {
                metal.extend(pieces.iter().map(|piece| (Part::Port { pin, port }, piece.clone())));
            }
        }
        metal
    }
}

/// Two nets are equal only within one reading of a design.
impl PartialEq for Routing {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.layout, &other.layout)
            && (self.net, self.steps, &self.pins) == (other.net, other.steps, &other.pins)
    }
}

impl Eq for Routing {}

/// The indices of each pair of pieces of different parts that share a point. The second is the greater, and is
/// at least `from`.
pub fn touching(metal: &[(Part, Piece)], from: usize) -> Vec<[usize; 2]> {
    let boxes = Vec::<Rect>::from_iter(metal.iter().map(|(_, piece)| piece.region.bounds()));
    let tree = (metal.len() > FEW_PIECES).then(|| BoxTree::new(boxes.iter().copied()));
    let mut pairs = Vec::new();
    for (second, (part, piece)) in metal.iter().enumerate().skip(from) {
        let touches = |&first: &usize| {
            let (other_part, other) = &metal[first];
            other.layer == piece.layer && other_part != part && other.region.meets(&piece.region)
        };
        let pair = |first: usize| [first, second];
        if let Some(tree) = &tree {
            let near = tree.meeting(boxes[second]).into_iter().map(|(first, _)| first);
            pairs.extend(near.filter(|&first| first < second).filter(touches).map(pair));
        } else {
            let near = (0..second).filter(|&first| boxes[first].meets(boxes[second]));
            pairs.extend(near.filter(touches).map(pair));
        }
    }
    pairs
}
