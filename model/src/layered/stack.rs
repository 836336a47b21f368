//! The layers, and what wire and vias cost on them. The nets of a design share one stack.

use std::ops::Range;

use super::error::LayeredError;
use super::geometry::{LayerIndex, MAX_LAYERS};
use crate::{Decimal, Direction, Length, MAX_GRAPH_COST, Units};

/// One layer of a [`Stack`]. The default carries no wire.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layer {
    /// Its name in messages and pictures.
    pub name: Option<String>,
    /// The cost of one step of horizontal wire. `None` forbids such wire.
    pub horizontal: Option<Length>,
    /// The same for vertical wire.
    pub vertical: Option<Length>,
    /// Of a unit of its wire, if that is not the net's own.
    pub resistance: Option<Decimal>,
    /// The same for the capacitance.
    pub capacitance: Option<Decimal>,
    /// Of a via up from it. The default is 0.
    pub via_resistance: Option<Decimal>,
}

impl Layer {
    /// A layer with these costs of a step, and no name.
    pub fn new(horizontal: Option<Length>, vertical: Option<Length>) -> Self {
        Self { horizontal, vertical, ..Self::default() }
    }

    /// The same layer with a name.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The cost of one step of wire, or `None` if the direction is forbidden.
    #[inline]
    pub fn rate(&self, direction: Direction) -> Option<Length> {
        match direction {
            Direction::Horizontal => self.horizontal,
            Direction::Vertical => self.vertical,
        }
    }
}

/// Layers from the bottom up, with the costs of the vias between them. All costs are integers of zero or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stack {
    layers: Vec<Layer>,
    /// For each layer, the cost of the vias from the bottom up to it.
    heights: Vec<Length>,
    top_rate: Length,
    places: Units,
    costs: Units,
}

impl Stack {
    /// `via_costs` has one cost for each pair of neighbouring layers.
    pub fn new(layers: Vec<Layer>, via_costs: Vec<Length>) -> Result<Self, LayeredError> {
        if !(1..=MAX_LAYERS).contains(&layers.len()) {
            return Err(LayeredError::LayerCount(layers.len()));
        } else if via_costs.len() + 1 != layers.len() {
            return Err(LayeredError::ViaCount { layers: layers.len(), vias: via_costs.len() });
        }
        let rates = || layers.iter().flat_map(|layer| [layer.horizontal, layer.vertical]).flatten();
        if rates().chain(via_costs.iter().copied()).any(|cost| cost < 0) {
            return Err(LayeredError::NegativeCost);
        }
        let (mut heights, top_rate) = (vec![0], rates().max().unwrap_or(0));
        via_costs.iter().for_each(|cost| heights.push(cost.saturating_add(heights[heights.len() - 1])));
        if top_rate.max(heights[via_costs.len()]) > MAX_GRAPH_COST {
            return Err(LayeredError::TooCostly);
        }
        Ok(Self { layers, heights, top_rate, places: Units::default(), costs: Units::default() })
    }

    /// Layers that take horizontal and vertical wire in turn, at 1 a step. The lowest is horizontal.
    ///
    /// # Panics
    /// If [`Self::new`] would refuse them.
    pub fn alternating(layers: usize, via_cost: Length) -> Self {
        let layer =
            |index: usize| Layer::new(index.is_multiple_of(2).then_some(1), (index % 2 == 1).then_some(1));
        Self::new((0..layers).map(layer).collect(), vec![via_cost; layers.saturating_sub(1)])
            .expect("the layers and the cost are within the limits")
    }

    /// Says that a step is 10^-`step_places` of the input's unit of length, and a cost of 1 is 10^-`cost_places` of its
    /// unit of cost. The second must be at least the first.
    pub fn with_places(self, step_places: u32, cost_places: u32) -> Self {
        debug_assert!(step_places <= cost_places);
        Self { places: Units::new(step_places, None), costs: Units::new(cost_places, None), ..self }
    }

    /// The link between coordinates and the numbers in the file.
    pub fn step_units(&self) -> Units {
        self.places
    }

    /// The link between costs and the numbers in the file.
    pub fn cost_units(&self) -> Units {
        self.costs
    }

    /// The link between the layers' rates and the costs of a unit of wire in the file.
    pub fn rate_units(&self) -> Units {
        Units::new(self.costs.places() - self.places.places(), None)
    }

    /// From the bottom up.
    #[inline]
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The layers' indices.
    #[inline]
    pub fn indices(&self) -> Range<LayerIndex> {
        0..self.layers.len() as LayerIndex
    }

    /// The cost of one step of wire on `layer`, or `None` if the direction is forbidden there.
    #[inline]
    pub fn rate(&self, layer: LayerIndex, direction: Direction) -> Option<Length> {
        self.layers[layer as usize].rate(direction)
    }

    /// The highest cost of one step.
    pub fn top_rate(&self) -> Length {
        self.top_rate
    }

    /// The cost of the stack of vias between two layers, in either order.
    #[inline]
    pub fn via_cost(&self, from: LayerIndex, to: LayerIndex) -> Length {
        (self.heights[from as usize] - self.heights[to as usize]).abs()
    }

    /// The cost of each single via, from the bottom up.
    pub fn via_costs(&self) -> impl Iterator<Item = Length> + '_ {
        self.heights.windows(2).map(|pair| pair[1] - pair[0])
    }

    /// The layer's name, or else `layer N`.
    pub fn describe(&self, layer: LayerIndex) -> String {
        let name = self.layers.get(layer as usize).and_then(|layer| layer.name.clone());
        name.unwrap_or_else(|| format!("layer {layer}"))
    }
}
