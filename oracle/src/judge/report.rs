//! The judge's results. They serialise to the lines of `--json`, with numbers in the input's unit.

use hanan_model::Decimal;
use serde::Serialize;
use serde_json::value::RawValue;

use crate::{Scope, Status};

/// The judgement of a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    /// No fault, or just the expected ones, and every question is settled.
    Pass,
    /// A fault.
    Fail,
    /// No fault so far, but a question stayed open in the time given.
    Undecided,
}

/// A fault or a warning.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its name, such as `open` or `dangling`.
    pub kind: &'static str,
    /// Whose tree it is in. `None` if it is in the case itself.
    pub method: Option<String>,
    /// A sentence.
    pub message: String,
    /// The place, if it has one.
    pub at: Option<[Decimal; 2]>,
}

impl Finding {
    pub(super) fn new(kind: &'static str, method: Option<&str>, message: String) -> Self {
        Self { kind, method: method.map(str::to_owned), message, at: None }
    }
}

/// How one method, or one given tree, did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MethodResult {
    /// The method's name, or `given`.
    pub method: String,
    /// The tree's length, legal or not.
    pub length: Option<Decimal>,
    /// For a legal tree or a bare length, the percentage above the lower bound.
    pub gap: Option<f64>,
    /// The time that it took.
    pub seconds: f64,
    /// For a built-in method, what it showed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Status>,
    /// Why a method that was asked for could not take the case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped: Option<String>,
}

/// The result of [`Judge::verify`](crate::Judge::verify).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The case's name.
    pub name: String,
    /// Where the case came from. The judge leaves it for its caller to fill.
    pub file: Option<String>,
    /// The judgement.
    pub verdict: Verdict,
    /// How much is known about the optimum.
    pub status: Status,
    /// The trees among which `lower` holds.
    pub scope: Scope,
    /// A proved lower bound. `None` for an infeasible case.
    pub lower: Option<Decimal>,
    /// The shortest legal tree in scope.
    pub upper: Option<Decimal>,
    /// The engines that each proved the optimum, or that there is none.
    pub confirmed_by: Vec<String>,
    /// The number of optimal trees on the Hanan grid, where they were counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<Box<RawValue>>,
    /// Why the case is infeasible.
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
    /// The case's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Box<RawValue>>,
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
    /// Every fault, the expected ones too.
    pub faults: Vec<Finding>,
    /// Every warning.
    pub warnings: Vec<Finding>,
}
