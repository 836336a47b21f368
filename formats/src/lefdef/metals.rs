//! A design's routing layers, from the bottom up, and their costs.

use hanan_model::layered::{LayerIndex, Patch, Stack};
use hanan_model::routing::{FINE, Piece};
use hanan_model::{Decimal, Direction};

use super::design::Design;
use super::library::{ADD_TECHNOLOGY, IN_DOUBT, Layer};
use crate::costs::{Costs, LayerPlan, Prices};
use crate::options::ReadOptions;

pub(super) struct Metals {
    pub layers: Vec<Layer>,
    /// For each of the library's layers, its place among these.
    places: Vec<Option<LayerIndex>>,
}

impl Metals {
    pub fn of(design: &Design, options: &ReadOptions) -> Result<Self, String> {
        let (library, order) = (&design.library, design.routing_layers(options));
        let place = |layer| order.iter().position(|&other| other == layer).map(|place| place as LayerIndex);
        let layers = Vec::from_iter(order.iter().map(|&layer| library.layers[layer].clone()));
        match layers.iter().find(|layer| layer.is_in_doubt) {
            Some(layer) => Err(format!("the layer `{}` {IN_DOUBT}", layer.name)),
            None if layers.is_empty() => Err(format!("no routing layer is defined; {ADD_TECHNOLOGY}")),
            None => Ok(Self { layers, places: (0..library.layers.len()).map(place).collect() }),
        }
    }

    /// The place of one of the library's layers, if it is for routing.
    pub fn place(&self, layer: usize) -> Option<LayerIndex> {
        self.places.get(layer).copied().flatten()
    }

    /// The box around a piece, if it is on a routing layer.
    pub fn patch(&self, piece: &Piece) -> Option<Patch> {
        Some(Patch { rect: piece.region.bounds(), layer: self.place(piece.layer)? })
    }

    /// Unless `costs` say otherwise, a database unit of wire costs 1 in either direction, and vias are free. A step of the
    /// nets is 10^-`step_places` of that unit.
    pub fn stack(&self, costs: &Costs, step_places: u32) -> Result<Stack, String> {
        let plan = |layer: &Layer| LayerPlan {
            name: layer.name.clone(),
            is_closed: false,
            directions: layer.direction.map_or(Direction::BOTH.into(), |way| vec![way]),
        };
        // Vertical tracks are a pitch apart in x.
        let pitch =
            |layer: &Layer| Some(layer.pitch?[usize::from(layer.direction == Some(Direction::Horizontal))]);
        let pitch = self.layers.get(1).and_then(pitch).filter(|&pitch| pitch > 0);
        let own = Prices { wire: 1.into(), via: 0.into(), wrong_way: Some(1.into()) };
        let pitch = pitch.map(|pitch| Decimal::new(pitch.into(), FINE.ilog10()));
        costs.stack(self.layers.iter().map(plan).collect(), own, pitch, step_places)
    }
}
