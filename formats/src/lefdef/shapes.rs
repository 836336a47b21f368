//! Grows a net's pins to all the places from which metal can touch them.
//!
//! A wire reaches past its centre line by half its width, and a via by its pad. On each layer a pin grows by the most
//! that the layer's wire, any via of the LEF, or one of the net's own wires and vias reaches.

use std::sync::Arc;

use hanan_model::layered::{Layer, LayerIndex, LayeredNet, Patch, Stack};
use hanan_model::routing::{FINE, Levels, Piece, Shapes};
use hanan_model::{Point, Rect, Routing};

use super::design::Design;
use super::metals::Metals;
use super::reach::Reach;
use crate::options::ReadOptions;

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
    pub fn new(design: &Design, options: &ReadOptions) -> Result<Self, String> {
        let (library, costs, reach) = (&design.library, &options.costs, design.reach.clone());
        let routing =
            Vec::from_iter(design.routing_layers(options).into_iter().map(|layer| &library.layers[layer]));
        let level =
            |rank| routing.partition_point(|layer| layer.rank < rank).min(routing.len().saturating_sub(1));
        let levels = Arc::new(Levels {
            names: routing.iter().map(|layer| layer.name.clone()).collect(),
            of_layer: library.layers.iter().map(|layer| level(layer.rank) as LayerIndex).collect(),
        });
        let metals = costs.are_set().then(|| Metals::of(design, options)).transpose()?;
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
            let (Rect { min, max }, by) = (piece.region.bounds(), reach.on(piece.layer));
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
