//! How far a written number may be off.

use crate::amount::Amount;
use crate::decimal::Decimal;
use crate::geometry::{Length, Rect};
use crate::graph::Graph;
use crate::layered::LayeredNet;
use crate::net::Net;

/// The margins within which an answer to one net is right. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tolerance {
    /// For a coordinate.
    pub coordinate: Amount,
    /// For a claim about a tree's own length or paths.
    pub distance: Amount,
    /// For a claim about the optimum.
    pub optimum: Amount,
    /// For a path against its limit, in a tree that is in its net's own steps and so has lost no digit.
    pub exact_path: Amount,
    /// The part that is only the error of doubles. A path that is no more over its limit keeps it in full, so
    /// that its tree is a standard for others.
    pub noise: Amount,
}

impl Tolerance {
    /// A `stated` tolerance always applies. Without one, a net of whole coordinates has none. Any other has 10^-9 of
    /// its half-perimeter, 10^-14 of its largest coordinate, and the error of its rounding.
    pub fn of(net: &Net, stated: Option<Decimal>) -> Self {
        let default = if net.has_decimals() { Self::for_decimals(net) } else { Self::default() };
        default.or_stated(stated)
    }

    /// The same for a graph. One with decimal costs has 10^-9 of its `span`, which is the greatest distance from its
    /// first terminal to another. That allows for a router that adds them up in doubles.
    pub fn of_graph(graph: &Graph, span: impl FnOnce() -> Length, stated: Option<Decimal>) -> Self {
        let span = if graph.units().places() > 0 { span() } else { 0 };
        let distance = &Amount::from(graph.units().decimal(span)) * &Amount::new(1, 9);
        Self { optimum: distance.clone(), distance, ..Self::default() }.or_stated(stated)
    }

    /// The same for a net on layers. With decimal coordinates, those have 10^-9 of its half-perimeter and 10^-14 of the
    /// largest. With any decimals, costs have what that much wire costs, and 10^-9 of a stack of vias.
    pub fn of_layered(net: &LayeredNet, stated: Option<Decimal>) -> Self {
        let stack = net.stack();
        if stack.cost_units().places() == 0 {
            return Self::default().or_stated(stated);
        }
        // These are in 10^-14 of a step, or of the least cost.
        let (Rect { min, max }, places) = (net.bounds(), stack.step_units().places());
        let magnitude = [min.x, min.y, max.x, max.y].into_iter().fold(0, |most, side| side.abs().max(most));
        let margin = 100_000 * i128::from(net.bounds().half_perimeter()) + i128::from(magnitude);
        let vias = 100_000 * i128::from(stack.via_costs().sum::<Length>());
        let wire = margin.saturating_mul(stack.top_rate().into());
        let distance = Amount::new(wire.saturating_add(vias), stack.cost_units().places() + 14);
        // Decimals in an obstacle must not let a wire miss a pin by a step.
        let coordinate =
            Amount::new(if places > 0 { margin.min(4 * 10_i128.pow(13)) } else { 0 }, places + 14);
        Self { coordinate, optimum: distance.clone(), distance, ..Self::default() }.or_stated(stated)
    }

    fn or_stated(self, stated: Option<Decimal>) -> Self {
        let Some(stated) = stated.map(|stated| Amount::from(stated.max(0.into()))) else { return self };
        Self {
            noise: self.noise.min(stated.clone()),
            optimum: stated.clone(),
            exact_path: stated.clone(),
            coordinate: stated.clone(),
            distance: stated,
        }
    }

    fn for_decimals(net: &Net) -> Self {
        let [low, high] = [net.bounds().min, net.bounds().max].map(|corner| net.place(corner));
        let (size, units) = (Amount::between(low, high), net.units());
        let noise = noise_at(low, high);
        // Steps end at 18 places, so they can be coarse beside a tiny net. That must not pass its wrong trees.
        let rounding = |steps| Amount::from(units.decimal(steps)).min(&size * &Amount::new(1, 6));
        let error = units.error_bound().unwrap_or(0);
        // Decimals in an obstacle must not let a wire miss a whole pin by a unit.
        let has_whole_pins =
            net.pins().iter().flat_map(|&pin| net.place(pin)).all(|value| value.places() == 0);
        let share = &size * &Amount::new(1, 9);
        let distance = &(if has_whole_pins { share.min(Amount::new(1, 3)) } else { share })
            + &(&noise + &rounding(error.min(1)));
        Self {
            optimum: &distance + &rounding(2 * error),
            coordinate: distance.clone(),
            distance,
            exact_path: noise.clone(),
            noise,
        }
    }
}

/// The error of doubles at the corners of a box.
fn noise_at(low: [Decimal; 2], high: [Decimal; 2]) -> Amount {
    let magnitude = low.into_iter().chain(high).map(|side| Amount::default().apart(&side.into())).max();
    &magnitude.unwrap_or_default() * &Amount::new(1, 14)
}
