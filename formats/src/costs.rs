//! From a design's layers and the user's costs to a [`Stack`].

use std::str::FromStr;

use hanan_model::layered::{Layer, LayeredError, Stack};
use hanan_model::{Amount, Decimal, Direction, Length, Units};

/// Costs that replace a design's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// Of one via, in the design's unit of cost.
    pub via: Option<Decimal>,
    /// How many times as much a wire costs if it runs across its layer's direction.
    pub wrong_way: Option<Decimal>,
    /// A contest's weights. The two fields above replace their part of these.
    pub weights: Option<Weights>,
}

/// Wire costs 0.5 for each pitch of the second metal, and three times that the wrong way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// A via costs 2.
    Ispd2018,
    /// A via costs 4.
    Ispd2019,
}

/// A layer as its file has it.
pub(crate) struct LayerPlan {
    pub name: String,
    /// Whether it has no wire at any cost.
    pub is_closed: bool,
    /// Those that are not the wrong way.
    pub directions: Vec<Direction>,
}

/// A design's own costs.
pub(crate) struct Prices {
    /// Of a unit of length.
    pub wire: Decimal,
    pub via: Decimal,
    /// `None` forbids such wire.
    pub wrong_way: Option<Decimal>,
}

impl FromStr for Weights {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "ispd18" => Ok(Self::Ispd2018),
            "ispd19" => Ok(Self::Ispd2019),
            _ => Err("the weights are ispd18 and ispd19"),
        }
    }
}

impl Weights {
    /// Half over a pitch may have no end, so it keeps seven digits. A via follows it, and costs just as many pitches of
    /// wire as in the contest. Every gap is then the contest's.
    fn prices(self, pitch: Decimal) -> Prices {
        let half = |places: u32| 5 * 10_i128.pow(places + pitch.places() - 1);
        let digits = |places| (2 * half(places) / pitch.floor(pitch.places()) + 1) / 2;
        let places =
            (1..Units::MAX_PLACES).find(|&places| digits(places) >= 1_000_000).unwrap_or(Units::MAX_PLACES);
        let (wire, pitches) =
            (Decimal::new(digits(places), places), if self == Self::Ispd2018 { 4 } else { 8 });
        Prices { wire, via: times(times(wire, pitch), pitches.into()), wrong_way: Some(3.into()) }
    }
}

fn times(a: Decimal, b: Decimal) -> Decimal {
    (&Amount::from(a) * &b.into()).to_decimal()
}

impl Costs {
    /// Whether any is given.
    pub fn are_set(&self) -> bool {
        *self != Self::default()
    }

    /// `pitch` is that of the second metal, above zero. A step of the nets is 10^-`step_places` of the unit of length.
    pub(crate) fn stack(
        &self,
        plans: Vec<LayerPlan>,
        own: Prices,
        pitch: Option<Decimal>,
        step_places: u32,
    ) -> Result<Stack, String> {
        let no_pitch =
            "--costs needs the PITCH of the second routing layer of a LEF; --via-cost and --wrong-way do not";
        let own = self
            .weights
            .map_or(Ok(own), |weights| pitch.map(|pitch| weights.prices(pitch)).ok_or(no_pitch))?;
        let (via, wrong_way) = (self.via.unwrap_or(own.via), self.wrong_way.or(own.wrong_way));
        let across = wrong_way.map(|factor| times(own.wire, factor));
        let rate_places = own.wire.places().max(across.map_or(0, Decimal::places));
        let places = via.places().max(rate_places + step_places);
        if places > Units::MAX_PLACES {
            return Err("the costs have over 18 decimal places; round them".into());
        }
        let whole = |cost: Decimal, places| {
            Length::try_from(cost.floor(places)).map_err(|_| LayeredError::TooCostly.to_string())
        };
        let rate = |cost| whole(cost, places - step_places);
        let (along, across, via) = (rate(own.wire)?, across.map(rate).transpose()?, whole(via, places)?);
        let layer = |plan: LayerPlan| {
            let rate = |way| if plan.directions.contains(&way) { Some(along) } else { across };
            let [horizontal, vertical] = Direction::BOTH.map(|way| rate(way).filter(|_| !plan.is_closed));
            Layer::new(horizontal, vertical).named(plan.name)
        };
        let vias = vec![via; plans.len().saturating_sub(1)];
        let stack =
            Stack::new(plans.into_iter().map(layer).collect(), vias).map_err(|cause| cause.to_string())?;
        Ok(stack.with_places(step_places, places))
    }
}
