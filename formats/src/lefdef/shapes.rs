//! Grows a net's pins to all the places from which metal can touch them.
//!
//! A wire reaches past its centre line by half its width, and a via by its pad. On each layer a pin grows by the most
//! that the layer's wire, any via of the LEF, or one of the net's own wires and vias reaches.

use std::sync::Arc;

use hanan_model::layered::{Layer, LayerIndex, LayeredNet, Patch, Stack};
use hanan_model::routing::{FINE, Levels, Piece, Shapes};
use hanan_model::{Coord, Point, Rect, Routing};

use super::library::{LayerKind, Library};
use super::metals::Metals;
use crate::costs::Costs;

/// For each layer, how far metal reaches past its centre in x and in y.
#[derive(Clone, Default)]
pub(super) struct Reach(Vec<Point>);

impl Reach {
    /// That of the wires and vias that the library has so far.
    pub fn of(library: &Library) -> Self {
        let half = |width: Option<Coord>| Point::new(width.unwrap_or(0) / 2, width.unwrap_or(0) / 2);
        let mut reach =
            Self(library.layers.iter().map(|layer| half(layer.width.max(layer.wrong_way_width))).collect());
        let pads = library.vias.values().flat_map(|via| via.kind.figure.pieces());
        pads.for_each(|pad| reach.cover(pad, Rect::new(Point::default(), Point::default())));
        reach
    }

    fn cover(&mut self, piece: &Piece, centre: Rect) {
        let Rect { min, max } = piece.region.bounds();
        if self.0.len() <= piece.layer {
            self.0.resize(piece.layer + 1, Point::default());
        }
        let Point { x, y } = &mut self.0[piece.layer];
        *x = (*x).max(centre.min.x - min.x).max(max.x - centre.max.x);
        *y = (*y).max(centre.min.y - min.y).max(max.y - centre.max.y);
    }
}

/// What all the nets of a design share.
pub(super) struct Grower {
    reach: Reach,
    levels: Arc<Levels>,
    is_priced: bool,
    /// For each number of decimal places that a net's steps can have.
    stacks: Vec<Result<Arc<Stack>, String>>,
}

impl Grower {
    /// An error is a cause.
    pub fn new(library: &Library, reach: Reach, costs: &Costs) -> Result<Self, String> {
        let mut routing = Vec::from_iter(library.layers.iter().filter(|it| it.kind == LayerKind::Routing));
        routing.sort_by_key(|layer| layer.rank);
        let level =
            |rank| routing.partition_point(|layer| layer.rank < rank).min(routing.len().saturating_sub(1));
        let levels = Arc::new(Levels {
            names: routing.iter().map(|layer| layer.name.clone()).collect(),
            of_layer: library.layers.iter().map(|layer| level(layer.rank) as LayerIndex).collect(),
        });
        let metals = costs.are_set().then(|| Metals::of(library)).transpose()?;
        let stack = |places| match &metals {
            Some(metals) => metals.stack(costs, places),
            None => Stack::new(vec![Layer::new(Some(1), Some(1)).named("any")], Vec::new())
                .map(|stack| stack.with_places(places, places))
                .map_err(|cause| cause.to_string()),
        };
        let stacks = Vec::from_iter((0..=FINE.ilog10()).map(|places| stack(places).map(Arc::new)));
        stacks[0].clone().map(|_| Self { reach, levels, is_priced: metals.is_some(), stacks })
    }

    /// A shape that is slanted, or off the net's steps, counts as the box of steps around it.
    pub fn shapes(&self, routing: &Routing) -> Result<Shapes, String> {
        let (mut reach, conductor, step) = (self.reach.clone(), routing.conductor(), FINE / routing.steps);
        conductor.segments.iter().for_each(|it| reach.cover(&it.piece, Rect::new(it.wire.a, it.wire.b)));
        for via in &conductor.vias {
            via.pieces().for_each(|pad| reach.cover(&pad, Rect::new(via.at, via.at)));
        }
        let patch = |piece: &Piece| {
            let (Rect { min, max }, by) =
                (piece.region.bounds(), reach.0.get(piece.layer).copied().unwrap_or_default());
            let [left, bottom, right, top] =
                [min.x - by.x, min.y - by.y, -max.x - by.x, -max.y - by.y].map(|side| side.div_euclid(step));
            let rect = Rect::new(Point::new(left, bottom), Point::new(-right, -top));
            Patch { rect, layer: if self.is_priced { self.levels.of_layer[piece.layer] } else { 0 } }
        };
        let pins = routing.pins.iter().map(|pin| pin.ports.iter().flatten().map(patch));
        let net = LayeredNet::new(self.stacks[routing.steps.ilog10() as usize].clone()?, pins);
        Ok(Shapes {
            net: net.map_err(|cause| cause.to_string())?,
            levels: self.levels.clone(),
            is_priced: self.is_priced,
        })
    }
}
