//! A design's wire in microns, beside the totals in its own units.

use std::collections::BTreeMap;
use std::sync::Arc;

use hanan_model::routing::Levels;
use hanan_model::{Amount, Case, Decimal, Direction, Kind};

use crate::Verification;
use crate::cli::console::{count, printable};

/// Sums are given to a ten-thousandth of a micron.
const PLACES: u32 = 4;

/// What a run on routed metal leaves to other tools.
pub const NOT_CHECKED: &str =
    "not checked: spacing, widths, areas, enclosures, antennas, and all but shorts in power and ground";

/// How to read the figures of a design's net.
pub struct Scale {
    units_per_micron: u32,
    /// Whether a tree costs just the length of its wire.
    is_length: bool,
    is_routed: bool,
    levels: Option<Arc<Levels>>,
}

/// A sum of lengths, by the units in a micron that they have.
#[derive(Default)]
struct Sum(BTreeMap<u32, Amount>);

#[derive(Default)]
pub(super) struct Microns {
    /// By given method.
    wire: BTreeMap<String, Sum>,
    /// Of routed metal, by the layer's place and name.
    layers: BTreeMap<(usize, String), Sum>,
    optimum: Sum,
    is_open: bool,
    /// `None` if no metal is judged.
    vias: Option<usize>,
}

impl Scale {
    pub fn of(case: &Case<impl Kind>) -> Option<Self> {
        let is_length = case.net.as_layered().map(|net| net.stack()).is_none_or(|stack| {
            let rates = stack.indices().flat_map(|layer| Direction::BOTH.map(|way| stack.rate(layer, way)));
            stack.via_costs().all(|cost| cost == 0)
                && rates.flatten().all(|rate| stack.rate_units().decimal(rate) == 1.into())
        });
        let levels = case.routing.as_ref().and_then(|routing| Some(routing.shapes.as_ref()?.levels.clone()));
        Some(Self {
            units_per_micron: case.units_per_micron?,
            is_length,
            is_routed: case.routing.is_some(),
            levels,
        })
    }
}

impl Sum {
    fn add(&mut self, length: Decimal, scale: &Scale) {
        let sum = self.0.entry(scale.units_per_micron).or_default();
        *sum = &*sum + &length.into();
    }

    /// Rounded down, so that a bound stays one.
    fn microns(&self) -> Decimal {
        Decimal::new(
            self.0.iter().map(|(&units, sum)| sum.to_decimal().floor(PLACES) / i128::from(units)).sum(),
            PLACES,
        )
    }
}

impl Microns {
    pub fn add(&mut self, scale: &Scale, case: &Verification) {
        if let Some(lower) = case.lower.filter(|_| scale.is_length) {
            self.optimum.add(lower, scale);
            self.is_open |= !case.is_proved();
        }
        for result in case.results.iter().filter(|result| result.is_given) {
            if let Some(wire) =
                result.usage.as_ref().map(|usage| usage.wire).or(result.length.filter(|_| scale.is_length))
            {
                self.wire.entry(result.method.clone()).or_default().add(wire, scale);
            }
            self.vias = result
                .vias
                .filter(|_| scale.is_routed)
                .map(|vias| vias + self.vias.unwrap_or(0))
                .or(self.vias);
            let Some((levels, usage)) = scale.levels.as_ref().zip(result.usage.as_ref()) else { continue };
            for (place, (name, &wire)) in levels.names.iter().zip(&usage.wire_by_layer).enumerate() {
                if wire != Decimal::default() {
                    self.layers.entry((place, name.clone())).or_default().add(wire, scale);
                }
            }
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        let own = |(name, sum): (&String, &Sum)| match self.wire.len() {
            1 => format!("{} of wire", sum.microns()),
            _ => format!("{} of wire by {}", sum.microns(), printable(name)),
        };
        let at_least = if self.is_open { "at least " } else { "" };
        let optimum = (!self.optimum.0.is_empty())
            .then(|| format!("{at_least}{} in the optima", self.optimum.microns()));
        let totals = Vec::from_iter(self.wire.iter().map(own).chain(optimum));
        let layers = Vec::from_iter(
            self.layers.iter().map(|((_, name), sum)| format!("{} {}", printable(name), sum.microns())),
        );
        let lists = [("microns", totals), ("microns by layer", layers)]
            .into_iter()
            .filter(|(_, items)| !items.is_empty());
        let unchecked = self.vias.map(|vias| format!("{}; {NOT_CHECKED}", count(vias, "via")));
        lists.map(|(title, items)| format!("{title}: {}", items.join(", "))).chain(unchecked)
    }
}
