//! How much wire and how many vias a tree has, and what they cost.

use hanan_model::layered::{LayeredNet, Segment, Stack};
use hanan_model::routing::Shapes;
use hanan_model::{Amount, Decimal, Direction, Routing};
use serde::Serialize;

use crate::metal;

/// A tree's wire and vias, in the input's unit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Usage {
    /// What they cost. Wire in a forbidden direction has no cost, so then there is none.
    #[serde(skip)]
    pub cost: Option<Amount>,
    /// The length of all the wire.
    pub wire: Decimal,
    /// The same on each layer, from the bottom up.
    pub wire_by_layer: Vec<Decimal>,
    /// The vias up from each layer but the top one.
    pub vias_by_layer: Vec<usize>,
}

impl Usage {
    /// Measures segments that are not diagonal and do not overlap, between the points that [`LayeredNet::place`] gives.
    pub fn of(net: &LayeredNet, union: &[Segment]) -> Self {
        let (stack, mut usage) = (net.stack(), Self::default());
        usage.vias_by_layer = vec![0; stack.layers().len() - 1];
        for [low, high] in union.iter().map(|segment| segment.layers()) {
            (low..high).for_each(|layer| usage.vias_by_layer[layer as usize] += 1);
        }
        let on = |layer| union.iter().filter(move |segment| segment.a.layer == layer);
        if net.is_ranked() {
            let length =
                |segment: &Segment| Amount::between(net.place(segment.a.at), net.place(segment.b.at));
            let cost = |segment: &Segment| match segment.wire().direction() {
                Some(way) => Some(
                    &length(segment) * &stack.rate_units().decimal(stack.rate(segment.a.layer, way)?).into(),
                ),
                None => {
                    Some(stack.cost_units().decimal(stack.via_cost(segment.a.layer, segment.b.layer)).into())
                }
            };
            let total = |layer| on(layer).map(length).sum::<Amount>().to_decimal();
            (usage.cost, usage.wire_by_layer) =
                (union.iter().map(cost).sum(), stack.indices().map(total).collect());
            usage.wire = union.iter().map(length).sum::<Amount>().to_decimal();
        } else {
            let (length, places) =
                (|it: &Segment| i128::from(it.wire().length()), stack.step_units().places());
            usage.cost = cost(stack, union).map(|cost| Amount::new(cost, stack.cost_units().places()));
            usage.wire_by_layer =
                stack.indices().map(|layer| Decimal::new(on(layer).map(length).sum(), places)).collect();
            usage.wire = Decimal::new(union.iter().map(length).sum(), places);
        }
        usage
    }

    /// Measures routed metal by its routing layers, at the costs of its shapes.
    pub fn of_metal(
        report: &metal::Report,
        routing: &Routing,
        Shapes { net, levels, is_priced }: &Shapes,
    ) -> Self {
        let (stack, top) = (net.stack(), levels.names.len().saturating_sub(1));
        let priced = |level| if *is_priced { level } else { 0 };
        let (mut wire, mut vias_by_layer, mut cost) = (vec![0; top + 1], vec![0; top], Some(0_i128));
        let mut charge =
            |price: Option<i128>| cost = cost.zip(price).map(|(cost, price)| cost.saturating_add(price));
        for (&level, lengths) in levels.of_layer.iter().zip(&report.length_by_layer) {
            for (way, length) in Direction::BOTH.into_iter().zip(lengths.map(i128::from)) {
                wire[level as usize] += length;
                charge(stack.rate(priced(level), way).map(|rate| length * i128::from(rate)));
            }
        }
        for [low, high] in
            routing.conductor().vias.iter().map(|via| via.kind.layers.map(|layer| levels.of_layer[layer]))
        {
            (low..high).for_each(|level| vias_by_layer[level as usize] += 1);
            charge(Some(stack.via_cost(priced(low), priced(high)).into()));
        }
        let in_units = |length| Decimal::new(length, stack.step_units().places());
        Self {
            cost: cost.map(|cost| Amount::new(cost, stack.cost_units().places())),
            wire: in_units(wire.iter().sum()),
            wire_by_layer: wire.into_iter().map(in_units).collect(),
            vias_by_layer,
        }
    }

    /// The number of single vias. A stack through three layers has two.
    pub fn vias(&self) -> usize {
        self.vias_by_layer.iter().sum()
    }
}

/// In the stack's own integers. `None` if a wire goes the wrong way.
pub(super) fn cost(stack: &Stack, union: &[Segment]) -> Option<i128> {
    union.iter().try_fold(0, |sum: i128, segment| {
        let cost = match segment.wire().direction() {
            Some(way) => i128::from(stack.rate(segment.a.layer, way)?) * i128::from(segment.wire().length()),
            None => stack.via_cost(segment.a.layer, segment.b.layer).into(),
        };
        Some(sum.saturating_add(cost))
    })
}
