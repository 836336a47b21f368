//! A curve as results report it, with someone's trees placed against it.

use hanan_checker::{Delays, LegalTree};
use hanan_model::{Amount, Decimal, Net};
use serde::Serialize;

use super::curve::{Curve, Measure};
use crate::paths::Paths;
use crate::{Finding, Legality, Scope, Status, TreeFields, Verdict};

/// The fields of a line of `oracle tradeoff --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Trace {
    pub by: Measure,
    pub status: Status,
    pub scope: Scope,
    pub points: Vec<TracePoint>,
    /// See [`Curve::floors`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub floors: Vec<Floor>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trees: Vec<Placed>,
}

/// A length and a greatest delay that some trees cannot be under.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs)]
pub struct Floor {
    pub length: Amount,
    pub max_delay: Amount,
}

/// A tree on the curve.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs)]
pub struct TracePoint {
    #[serde(flatten)]
    pub figures: Figures,
    #[serde(flatten)]
    pub tree: TreeFields,
}

/// What a legal tree measures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Figures {
    pub length: Amount,
    pub max_path: Decimal,
    #[serde(flatten)]
    pub paths: Paths,
    #[serde(flatten)]
    pub delays: Option<Delays>,
}

/// Someone's tree. Its gaps are to the curve's points. One is negative, or there is none, if the tree beats them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Placed {
    /// Its name in reports.
    pub method: String,
    /// The checker's.
    pub verdict: Verdict,
    /// If it is legal.
    #[serde(flatten)]
    pub figures: Option<Figures>,
    /// The percentage by which it is longer than the shortest point that is no worse in the measure.
    pub gap: Option<f64>,
    /// The percentage by which its measure is over that of the best point that is no longer.
    pub measure_gap: Option<f64>,
    /// Every fault.
    pub faults: Vec<Finding>,
}

impl Figures {
    pub(super) fn new(length: Amount, paths: Paths, delays: Option<Delays>) -> Self {
        Self { length, max_path: paths.max_path(), paths, delays }
    }

    /// What its length is traded against.
    pub fn measure(&self, by: Measure) -> Amount {
        match by {
            Measure::Path => self.max_path.into(),
            Measure::Stretch => self.paths.max_stretch.unwrap_or(1.0).to_string().parse().unwrap_or_default(),
            Measure::Delay => self.delays.as_ref().map(|delays| delays.max.clone()).unwrap_or_default(),
        }
    }
}

impl Trace {
    /// One with no points.
    pub fn failed(by: Measure, scope: Scope) -> Self {
        Self { by, status: Status::Failed, scope, points: Vec::new(), floors: Vec::new(), trees: Vec::new() }
    }

    /// `curve` is that of `net` in `scope`.
    pub fn of(net: &Net, curve: &Curve, scope: Scope) -> Self {
        let point = |(index, (tree, paths)): (usize, &(LegalTree, Paths))| {
            let (length, paths) = match curve.measure {
                Measure::Delay if net.lines().is_some() => {
                    (tree.written_length(net), Paths::unsnapped(net, tree))
                }
                _ => (net.units().decimal(tree.length()).into(), paths.clone()),
            };
            let delays = curve.delays.get(index).cloned().or_else(|| tree.delays(net));
            TracePoint { figures: Figures::new(length, paths, delays), tree: TreeFields::of(net, tree) }
        };
        let floors =
            curve.floors.iter().cloned().map(|cost| Floor { length: cost.length, max_delay: cost.delay });
        let points = curve.points.iter().enumerate().map(point).collect();
        Self { status: curve.status, points, floors: floors.collect(), ..Self::failed(curve.measure, scope) }
    }

    /// Adds a tree of `net` that has been through the checker.
    pub fn place(&mut self, net: &Net, method: &str, checked: Legality) {
        let Legality { verdict, length, paths, delays, faults, .. } = checked;
        let length = length.filter(|_| !paths.is_empty());
        let figures = length.map(|length| Figures::new(length.into(), Paths::as_written(net, paths), delays));
        let both = |figures: &Figures| [figures.length.clone(), figures.measure(self.by)];
        let gap = |axis: usize| {
            let (own, points) =
                (both(figures.as_ref()?), self.points.iter().map(|point| both(&point.figures)));
            let best = points
                .filter(|point| point[1 - axis] <= own[1 - axis])
                .map(|point| point[axis].clone())
                .min()?;
            let over = &own[axis] - &best;
            if over.is_zero() {
                Some(0.0)
            } else {
                Some(100.0 * over.to_f64() / best.to_f64()).filter(|gap| gap.is_finite())
            }
        };
        let (gap, measure_gap) = (gap(0), gap(1));
        self.trees.push(Placed { method: method.into(), verdict, figures, gap, measure_gap, faults });
    }
}
