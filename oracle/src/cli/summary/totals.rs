//! One method's totals over a run: its wire by net degree, and its gaps.

use hanan_model::Decimal;

use crate::{MethodResult, Verification};

/// Sums are exact to this many decimal places, which is as fine as a net can be.
const PLACES: u32 = 18;
/// Each with its most pins.
pub(super) const DEGREES: [(&str, usize); 7] =
    [("1-2", 2), ("3", 3), ("4", 4), ("5-9", 9), ("10-19", 19), ("20-49", 49), ("50+", usize::MAX)];
/// Each with its largest gap.
pub const GAP_BINS: [(&str, f64); 8] = [
    ("none", 0.0),
    ("to 1%", 1.0),
    ("to 2%", 2.0),
    ("to 5%", 5.0),
    ("to 10%", 10.0),
    ("to 20%", 20.0),
    ("to 50%", 50.0),
    ("more", f64::INFINITY),
];
const WORST_NETS: usize = 5;

/// How much longer a legal tree is than the best known one.
pub fn wasted(case: &Verification, result: &MethodResult) -> Option<Decimal> {
    let (length, best) = (result.legal_length()?, case.best_for(result).0?);
    if result.gap == Some(0.0) {
        return Some(Decimal::default());
    }
    let places = length.places().max(best.places()).min(PLACES);
    Some(Decimal::new(length.floor(places).saturating_sub(best.floor(places)).max(0), places))
}

/// The sums over some legal trees.
#[derive(Clone, Copy, Default)]
pub struct WireTotals {
    pub nets: usize,
    pub optimal: usize,
    length: i128,
    best: i128,
    wasted: i128,
}

impl WireTotals {
    pub const HEADINGS: [&str; 6] = ["nets", "optimal", "length", "optimum", "wasted", "gap"];

    pub fn wasted(&self) -> Decimal {
        Decimal::new(self.wasted, PLACES)
    }

    pub fn percent(&self) -> f64 {
        if self.wasted == 0 { 0.0 } else { 100.0 * self.wasted as f64 / self.best as f64 }
    }

    pub fn cells(&self) -> [String; 6] {
        let [length, best, wasted] =
            [self.length, self.best, self.wasted].map(|sum| Decimal::new(sum, PLACES).to_string());
        [
            self.nets.to_string(),
            self.optimal.to_string(),
            length,
            best,
            wasted,
            if self.percent().is_finite() { format!("{:.3}%", self.percent()) } else { "-".into() },
        ]
    }

    fn plus(self, other: Self) -> Self {
        Self {
            nets: self.nets + other.nets,
            optimal: self.optimal + other.optimal,
            length: self.length.saturating_add(other.length),
            best: self.best.saturating_add(other.best),
            wasted: self.wasted.saturating_add(other.wasted),
        }
    }
}

#[derive(Default)]
pub struct MethodTotals {
    pub is_given: bool,
    /// Whether it ran for its own sake, and not just to find the optimum.
    pub is_judged: bool,
    pub trees: usize,
    pub optimal: usize,
    pub skipped: usize,
    /// Trees that are held to a best known length, and not to a proved one.
    pub unproved: usize,
    pub gap_sum: f64,
    pub worst_gap: Option<(f64, String)>,
    /// The nets that waste most, from the worst.
    pub most_wasteful: Vec<(Decimal, String)>,
    pub seconds: f64,
    pub histogram: [usize; GAP_BINS.len()],
    wire: [WireTotals; DEGREES.len()],
}

impl MethodTotals {
    /// The tree is left out of the sums unless it `counts`.
    pub fn add(&mut self, result: &MethodResult, case: &Verification, counts: bool) {
        self.is_given |= result.is_given;
        self.is_judged |= result.skipped.is_none() && case.results[0].is_given == result.is_given;
        self.seconds += result.seconds;
        self.skipped += usize::from(result.skipped.is_some());
        if !counts {
            return;
        }
        let is_optimal = result.is_optimal;
        if let Some(gap) = result.gap {
            self.trees += 1;
            self.optimal += usize::from(is_optimal);
            self.gap_sum += gap;
            self.histogram[GAP_BINS.partition_point(|&(_, most)| most < gap)] += 1;
            if gap > self.worst_gap.as_ref().map_or(0.0, |(worst, _)| *worst) {
                self.worst_gap = Some((gap, case.name.clone()));
            }
        }
        let (Some(wasted), Some(length), (Some(best), is_proved)) =
            (wasted(case, result), result.length, case.best_for(result))
        else {
            return;
        };
        self.unproved += usize::from(!is_proved);
        let place = self.most_wasteful.partition_point(|(other, _)| *other >= wasted);
        if place < WORST_NETS && wasted > Decimal::default() {
            self.most_wasteful.insert(place, (wasted, case.name.clone()));
            self.most_wasteful.truncate(WORST_NETS);
        }
        let [length, best, wasted] = [length, best, wasted].map(|value| value.floor(PLACES));
        let wire = &mut self.wire[DEGREES.partition_point(|&(_, most)| most < case.degree)];
        *wire = wire.plus(WireTotals { nets: 1, optimal: is_optimal.into(), length, best, wasted });
    }

    pub fn by_degree(&self) -> impl Iterator<Item = (&str, &WireTotals)> {
        DEGREES.iter().map(|&(label, _)| label).zip(&self.wire).filter(|(_, wire)| wire.nets > 0)
    }

    pub fn all(&self) -> WireTotals {
        self.wire.into_iter().fold(WireTotals::default(), WireTotals::plus)
    }
}
