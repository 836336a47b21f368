//! The judge's results. They serialise to the lines of `--json`, with numbers in the input's unit.

use std::time::Duration;

use hanan_checker::Delays;
use hanan_checker::layered::Usage;
use hanan_judge::{Finding, Verdict};
use hanan_model::Decimal;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::paths::Paths;
use crate::{Certification, Drawing, Scope, Status};

/// A time as the reports give it.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

/// How one method, or one given tree, did.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MethodResult {
    /// The method's name, or `given`.
    pub method: String,
    /// The tree's length, legal or not.
    pub length: Option<Decimal>,
    /// For a legal tree or a bare length, the percentage above the lower bound: that of `at_depth` or `at_delay`, if any.
    pub gap: Option<f64>,
    /// Whether it is proved that no tree in the bound's scope is shorter, within the tolerance.
    pub is_optimal: bool,
    /// The time that it took.
    pub seconds: f64,
    /// For a built-in method, what it showed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Status>,
    /// Why a method that was asked for could not take the case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped: Option<String>,
    /// For a given tree that is legal, its longest path from the source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<Decimal>,
    /// Of routed metal or a tree on layers, the number of vias.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vias: Option<usize>,
    /// Of a tree on layers, its wire and vias by layer.
    #[serde(flatten)]
    pub usage: Option<Usage>,
    /// Each pin's path, in a given tree that is legal, and in any tree of a net with path limits or delays.
    #[serde(flatten)]
    pub paths: Option<Paths>,
    /// With [`Judge::at_equal_depth`](crate::Judge::at_equal_depth), the best tree that is no deeper.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_depth: Option<AtDepth>,
    /// The tree's Elmore delays, if its net has any.
    #[serde(flatten)]
    pub delays: Option<Delays>,
    /// With [`Judge::at_equal_delay`](crate::Judge::at_equal_delay), the best tree that is no slower.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_delay: Option<AtDepth>,
    /// Whether it came from outside, and not from a built-in method.
    #[serde(skip)]
    pub is_given: bool,
    /// Whether it is a legal tree, or a bare length that is not refuted.
    #[serde(skip)]
    pub is_legal: bool,
    /// With [`Judge::keep_trees`](crate::Judge::keep_trees), its tree in the net's steps.
    #[serde(skip)]
    pub tree: Option<Drawing>,
    /// Likewise, the shortest tree that a built-in method found.
    #[serde(skip)]
    pub best: Option<Drawing>,
}

impl MethodResult {
    /// The best tree that it is held to, if that is not the case's own, and how reports say so.
    pub fn held_to(&self) -> Option<(&AtDepth, &'static str)> {
        let at_depth = self.at_depth.as_ref().map(|at| (at, " at equal depth"));
        at_depth.or(self.at_delay.as_ref().map(|at| (at, " at equal delay")))
    }

    /// The length of a legal tree, or a bare one.
    pub fn legal_length(&self) -> Option<Decimal> {
        self.length.filter(|_| self.is_legal)
    }
}

/// What is known of the shortest tree that is no deeper, or no slower, than a given one. The fields are those of a
/// [`Verification`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct AtDepth {
    pub status: Status,
    pub scope: Scope,
    pub lower: Option<Decimal>,
    pub upper: Option<Decimal>,
}

/// The result of [`Judge::verify`](crate::Judge::verify).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The case's name.
    pub name: String,
    /// Where the case came from. The judge leaves it for its caller to fill.
    pub file: Option<String>,
    /// The number of pins, or of a graph's terminals.
    pub degree: usize,
    /// The judgement.
    pub verdict: Verdict,
    /// How much is known about the optimum.
    pub status: Status,
    /// The trees among which `lower` holds.
    pub scope: Scope,
    /// Whether those are only the routes that add no overflow, with all the other nets in place.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub keeps_capacity: bool,
    /// A proved lower bound. `None` for an infeasible case.
    pub lower: Option<Decimal>,
    /// The shortest legal tree in scope.
    pub upper: Option<Decimal>,
    /// The engines that each proved the optimum, or that there is none.
    pub confirmed_by: Vec<String>,
    /// What a certificate proves. The judge leaves it for its caller to fill.
    #[serde(flatten)]
    pub certification: Option<Certification>,
    /// The digits of the number of optimal trees on the Hanan grid, where they were counted.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_json")]
    pub trees: Option<String>,
    /// Why the case is infeasible, and what stayed undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The grid that the case was snapped to, if it was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid: Option<Decimal>,
    /// How far snapping can have moved a length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_bound: Option<Decimal>,
    /// A line for each tree and method.
    pub results: Vec<MethodResult>,
    /// Every fault, the expected ones too.
    pub faults: Vec<Finding>,
    /// Every warning.
    pub warnings: Vec<Finding>,
    /// What tells this net from any other, so that a baseline knows when it has changed.
    pub digest: String,
    /// The case's `meta`, as JSON.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_json")]
    pub meta: Option<String>,
}

fn as_json<S: Serializer>(text: &Option<String>, serializer: S) -> Result<S::Ok, S::Error> {
    text.as_deref().and_then(|text| serde_json::from_str::<&RawValue>(text).ok()).serialize(serializer)
}

/// The results that a case is about: the given trees, or all if there is none.
pub(super) fn judged(results: &[MethodResult]) -> impl Iterator<Item = &MethodResult> {
    let has_given = results.iter().any(|result| result.is_given);
    results.iter().filter(move |result| result.is_given == has_given && result.skipped.is_none())
}

impl Verification {
    /// Whether the optimum that each result is held to is proved, or that there is none.
    pub(crate) fn is_proved(&self) -> bool {
        let at_depth = self.results.iter().flat_map(MethodResult::held_to).map(|(at, _)| at.status);
        at_depth.chain([self.status]).all(|status| matches!(status, Status::Optimal | Status::Infeasible))
    }

    pub(crate) fn judged(&self) -> impl Iterator<Item = &MethodResult> {
        judged(&self.results)
    }

    /// The faults in this result's tree.
    pub(crate) fn faults_of<'a>(&'a self, result: &'a MethodResult) -> impl Iterator<Item = &'a Finding> {
        self.faults.iter().filter(|fault| fault.method.as_ref() == Some(&result.method))
    }

    /// The length of the best known tree that `result` is held to, and whether that is proved optimal.
    pub(crate) fn best_for(&self, result: &MethodResult) -> (Option<Decimal>, bool) {
        let (upper, status) =
            result.held_to().map_or((self.upper, self.status), |(at, _)| (at.upper, at.status));
        (upper, status == Status::Optimal)
    }
}

/// The result of [`Judge::check`](crate::Judge::check).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Legality {
    /// The case's name.
    pub name: String,
    /// The judgement.
    pub verdict: Verdict,
    /// The tree's length, legal or not.
    pub length: Option<Decimal>,
    /// A legal tree's longest path from the source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<Decimal>,
    /// Of routed metal or a tree on layers, the number of vias.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vias: Option<usize>,
    /// Of a tree on layers, its wire and vias by layer.
    #[serde(flatten)]
    pub usage: Option<Usage>,
    /// A legal tree's path to each pin.
    #[serde(skip)]
    pub paths: Vec<Decimal>,
    /// The tree's Elmore delays, if its net has any.
    #[serde(flatten)]
    pub delays: Option<Delays>,
    /// Every fault, the expected ones too.
    pub faults: Vec<Finding>,
    /// Every warning.
    pub warnings: Vec<Finding>,
    /// What stayed undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}
