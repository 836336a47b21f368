//! What a sketch has only if its net is on layers, and the ways to make that simpler.

use hanan_model::Length;
use hanan_model::layered::{Layer, LayerIndex, LayerSet, Stack};

#[derive(Clone, PartialEq)]
pub(super) struct Layers {
    /// For each layer, the cost of horizontal and of vertical wire.
    pub rates: Vec<[Option<Length>; 2]>,
    pub via_costs: Vec<Length>,
    pub has_feed_through: bool,
}

impl Layers {
    pub fn of(stack: &Stack, has_feed_through: bool) -> Self {
        let rates = stack.layers().iter().map(|layer| [layer.horizontal, layer.vertical]).collect();
        Self { rates, via_costs: stack.via_costs().collect(), has_feed_through }
    }

    /// `None` if some direction has no layer, which no router is to blame for.
    pub fn stack(&self) -> Option<Stack> {
        let has_both = [0, 1].iter().all(|&way| self.rates.iter().any(|rates| rates[way].is_some()));
        let layers = self.rates.iter().map(|&[horizontal, vertical]| Layer::new(horizontal, vertical));
        Stack::new(layers.collect(), self.via_costs.clone()).ok().filter(|_| has_both)
    }

    /// Each of [`Self::simpler`] has less.
    pub fn weight(&self) -> i128 {
        let rates = self.rates.iter().flatten().flatten().map(|rate| 1 + rate);
        rates.chain(self.via_costs.iter().copied()).map(i128::from).sum::<i128>()
            + i128::from(!self.has_feed_through)
    }

    pub fn simpler(&self) -> Vec<Self> {
        let changed = |change: &dyn Fn(&mut Self)| {
            let mut copy = self.clone();
            change(&mut copy);
            copy
        };
        let mut simpler = vec![
            changed(&|it| it.has_feed_through = true),
            changed(&|it| it.rates.iter_mut().flatten().flatten().for_each(|rate| *rate = 1)),
        ];
        for lessen in [|_| 0, |cost: Length| cost.min(1), |cost| cost / 2, |cost: Length| (cost - 1).max(0)] {
            simpler.push(changed(&|it| it.via_costs.iter_mut().for_each(|cost| *cost = lessen(*cost))));
            simpler.extend(
                (0..self.via_costs.len())
                    .map(|via| changed(&|it| it.via_costs[via] = lessen(it.via_costs[via]))),
            );
        }
        for (layer, way) in (0..self.rates.len()).flat_map(|layer| [(layer, 0), (layer, 1)]) {
            let rates = [None, Some(1), self.rates[layer][way].map(|rate| (rate - 1).max(1))];
            simpler.extend(rates.map(|rate| changed(&|it| it.rates[layer][way] = rate)));
        }
        simpler
    }

    /// Takes a layer out, of two or more.
    pub fn remove(&mut self, layer: LayerIndex) {
        self.rates.remove(layer as usize);
        self.via_costs.remove((layer as usize).saturating_sub(1));
    }
}

/// Where something on `layer` is once `removed` is gone.
pub(super) fn lowered(layer: LayerIndex, removed: LayerIndex) -> LayerIndex {
    if layer >= removed { layer.saturating_sub(1) } else { layer }
}

pub(super) fn set_without(set: LayerSet, removed: LayerIndex) -> LayerSet {
    let rest = set.iter().filter(|&layer| layer != removed);
    if set == LayerSet::ALL { set } else { rest.map(|layer| lowered(layer, removed)).collect() }
}
