//! Trees, curves and their pictures.

use std::time::Instant;

use hanan_formats::Json;
use hanan_model::layered::WrittenSegment;
use hanan_model::{AnyCase, Deadline, Decimal, Net, VertexName, Wire};
use hanan_oracle::svg::{self, Panel};
use hanan_oracle::tradeoff::{Curve, Measure, Paths};
use hanan_oracle::{Drawing, Legal, Lengths, MethodError, Outcome, Scope, Solvable, Status, Usage};
use pyo3::prelude::*;
use serde::Serialize;

use crate::case::Case;
use crate::errors::{of_method, to_json};
use crate::options::Options;
use crate::threads::interruptibly;

#[derive(Serialize)]
struct Solution<'a> {
    status: Status,
    scope: Scope,
    length: Option<Decimal>,
    lower: Option<Decimal>,
    wires: Option<Vec<[Decimal; 4]>>,
    edges: Option<&'a [[VertexName; 2]]>,
    segments: Option<Json<Vec<WrittenSegment>>>,
    vias: Option<usize>,
    #[serde(flatten)]
    usage: Option<Usage>,
    seconds: f64,
    message: Option<&'a str>,
}

#[derive(Serialize)]
struct Tradeoff<'a> {
    status: Status,
    scope: Scope,
    points: Vec<CurvePoint<'a>>,
    message: Option<&'a str>,
}

#[derive(Serialize)]
struct CurvePoint<'a> {
    length: Decimal,
    wires: Vec<[Decimal; 4]>,
    #[serde(flatten)]
    paths: &'a Paths,
}

pub fn in_units(net: &Net, wires: impl IntoIterator<Item = Wire>) -> Vec<[Decimal; 4]> {
    wires.into_iter().map(|wire| net.units().wire(wire)).collect()
}

fn refusal(error: MethodError) -> PyErr {
    of_method(&error, error.to_string())
}

/// A [`Solution`] as JSON.
#[pyfunction]
pub fn solve(py: Python<'_>, case: &Case, options: Options) -> PyResult<String> {
    match &case.0 {
        AnyCase::Net(case) => solved(py, &case.net, &options),
        AnyCase::Graph(case) => solved(py, &case.net, &options),
        AnyCase::Layered(case) => solved(py, &case.net, &options),
    }
}

fn solved(py: Python<'_>, net: &(impl Solvable + Sync), options: &Options) -> PyResult<String> {
    let method = options.method()?;
    let work = |cancelled| {
        let (mut settings, start) = (options.settings(options.deadline(&cancelled))?, Instant::now());
        settings.use_all_time = options.time_limit().is_some();
        let outcome = net.solve_by(method, &settings).map_err(refusal)?;
        let layered = net.as_layered().zip(outcome.tree().and_then(Legal::on_layers));
        let usage = layered.map(|(net, legal)| Usage::of(net, legal.segments()));
        to_json(&Solution {
            segments: layered.map(|(net, legal)| Json(net.written(legal.segments()))),
            vias: usage.as_ref().map(Usage::vias),
            usage,
            seconds: start.elapsed().as_secs_f64(),
            status: outcome.status(),
            scope: settings.scope_for(net),
            length: outcome.length().map(|length| net.units().decimal(length)),
            lower: outcome.lower().map(|lower| net.units().decimal(lower)),
            wires: net
                .as_net()
                .zip(outcome.tree().and_then(Legal::in_plane))
                .map(|(net, legal)| in_units(net, legal.tree().lines())),
            edges: outcome.tree().and_then(Legal::in_graph).map(|legal| legal.edges()),
            message: match &outcome {
                Outcome::Infeasible { reason } => Some(reason),
                Outcome::Undecided { .. } => Some("no legal tree was found"),
                _ => None,
            },
        })
    };
    let is_quick = net.as_net().is_some_and(Net::is_plain) && Lengths::by(method).looks_up(net.degree());
    if is_quick { work(Deadline::never()) } else { interruptibly(py, work) }
}

/// A [`Tradeoff`] as JSON.
#[pyfunction]
pub fn tradeoff(py: Python<'_>, case: &Case, by_stretch: bool, options: Options) -> PyResult<String> {
    let (net, measure) = (case.net("tradeoff")?, if by_stretch { Measure::Stretch } else { Measure::Path });
    interruptibly(py, |cancelled| {
        let mut settings = options.settings(options.deadline(&cancelled))?;
        settings.use_all_time = options.time_limit().is_some();
        let curve = Curve::find(net, measure, &settings).map_err(refusal)?;
        let points = curve.points.iter().map(|(legal, paths)| CurvePoint {
            length: net.units().decimal(legal.length()),
            wires: in_units(net, legal.tree().lines()),
            paths,
        });
        let (status, message) = (curve.status, curve.reason.as_deref());
        to_json(&Tradeoff { status, scope: settings.scope, points: points.collect(), message })
    })
}

/// An SVG document with a panel for each caption and tree.
#[pyfunction]
pub fn draw(case: &Case, panels: Vec<(String, String)>) -> PyResult<String> {
    let net = case.drawable()?;
    let panel = |(caption, tree): (String, String)| {
        Ok(Panel::of(&caption, &net, Drawing::of(&case.answer(tree)?, &net).as_ref()))
    };
    Ok(svg::sheet(&panels.into_iter().map(panel).collect::<PyResult<Vec<_>>>()?))
}
