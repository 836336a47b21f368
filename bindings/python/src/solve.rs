//! Trees, curves and their pictures.

use std::time::Instant;

use hanan_formats::Json;
use hanan_model::layered::WrittenSegment;
use hanan_model::{Amount, AnyCase, Deadline, Decimal, Goal, Net, VertexName};
use hanan_oracle::svg::{self, Panel};
use hanan_oracle::tradeoff::{Curve, Measure, Plot, Trace, sheet};
use hanan_oracle::{
    Delays, Drawing, Given, Judge, Legal, Lengths, MethodError, Outcome, Scope, Solvable, Status, TreeFields,
    Usage,
};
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
    #[serde(flatten)]
    in_plane: Option<TreeFields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edges: Option<&'a [[VertexName; 2]]>,
    segments: Option<Json<Vec<WrittenSegment>>>,
    vias: Option<usize>,
    #[serde(flatten)]
    usage: Option<Usage>,
    #[serde(flatten)]
    delays: Option<Delays>,
    lower_delay: Option<Amount>,
    seconds: f64,
    message: Option<&'a str>,
}

#[derive(Serialize)]
struct Tradeoff<'a> {
    #[serde(flatten)]
    trace: &'a Trace,
    message: Option<&'a str>,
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
            delays: outcome.tree().and_then(|tree| tree.delays_in(net)),
            lower_delay: None,
            in_plane: net
                .as_net()
                .zip(outcome.tree().and_then(Legal::in_plane))
                .map(|(net, legal)| TreeFields::of(net, legal)),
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

/// A [`Solution`] as JSON, with the least greatest delay or the least mean.
#[pyfunction]
pub fn fastest(py: Python<'_>, case: &Case, on_average: bool, options: Options) -> PyResult<String> {
    let (net, goal) =
        (case.timed("minimize")?, if on_average { Goal::FastestOnAverage } else { Goal::Fastest });
    interruptibly(py, |cancelled| {
        let (mut settings, start) = (options.settings(options.deadline(&cancelled))?, Instant::now());
        settings.use_all_time = options.time_limit().is_some();
        let front = options.method()?.front(net, goal, &settings).map_err(refusal)?;
        let best = front.best();
        to_json(&Solution {
            status: front.status(),
            scope: Scope::HananGrid,
            length: best.map(|best| best.cost.length.to_decimal()),
            lower: None,
            in_plane: best.map(|best| TreeFields::of(net, &best.tree)),
            edges: None,
            segments: None,
            vias: None,
            usage: None,
            delays: best.map(|best| best.delays.clone()),
            lower_delay: front.least_delay(net),
            seconds: start.elapsed().as_secs_f64(),
            message: front.message(net).as_deref(),
        })
    })
}

/// A [`Tradeoff`] as JSON, with the named `trees` placed against it. With `is_plotted`, also its plot.
#[pyfunction]
pub fn tradeoff(
    py: Python<'_>,
    case: &Case,
    by: &str,
    trees: Vec<(String, String)>,
    is_plotted: bool,
    options: Options,
) -> PyResult<(String, Option<String>)> {
    let (net, measure) = match by {
        "delay" => (case.timed("tradeoff")?, Measure::Delay),
        _ => (case.net("tradeoff")?, if by == "stretch" { Measure::Stretch } else { Measure::Path }),
    };
    let given = |(name, tree)| Ok(Given::new(name, Ok(case.answer(tree)?)));
    let given = trees.into_iter().map(given).collect::<PyResult<Vec<_>>>()?;
    interruptibly(py, |cancelled| {
        let mut settings = options.settings(options.deadline(&cancelled))?;
        settings.use_all_time = options.time_limit().is_some();
        let curve = Curve::find_by(options.method()?, net, measure, &settings).map_err(refusal)?;
        let (mut trace, bare) =
            (Trace::of(net, &curve, settings.scope), hanan_model::Case::new("", net.clone()));
        given
            .iter()
            .for_each(|given| trace.place(net, &given.name, Judge::default().check_given(&bare, given)));
        let plot =
            is_plotted.then(|| sheet(&[Plot::with_trees(case.0.name(), net, &curve, &trace, &cancelled)]));
        Ok((to_json(&Tradeoff { trace: &trace, message: curve.reason.as_deref() })?, plot))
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
