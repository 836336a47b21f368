//! Batches of nets on layers, and of whole cases. Each is solved on its own, on all cores.

use hanan_model::layered::{LayeredNet, Patch, Site};
use hanan_model::{AnyCase, Deadline, Decimal, Kind};
use hanan_oracle::{LengthsError, Outcome, Solvable};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::case::Case;
use crate::errors::{UndecidedError, bad_input, internal, of_method, to_json};
use crate::options::Options;
use crate::threads::gather;

/// Each case's length as a JSON list, with `null` for one that has no tree.
#[pyfunction]
pub fn case_costs(py: Python<'_>, cases: Vec<Py<Case>>, jobs: usize, options: Options) -> PyResult<String> {
    each(py, cases.len(), jobs, |index, cancelled| match &cases[index].get().0 {
        AnyCase::Net(case) => cost(index, &case.net, &options, cancelled),
        AnyCase::Graph(case) => cost(index, &case.net, &options, cancelled),
        AnyCase::Layered(case) => cost(index, &case.net, &options, cancelled),
    })
}

/// The same for nets whose pins are points `[x, y, layer]`, with the layers and the feed-through of `model`.
#[pyfunction]
pub fn point_costs(
    model: &Case,
    points: &Bound<'_, PyAny>,
    offsets: Vec<usize>,
    jobs: usize,
    options: Options,
) -> PyResult<String> {
    let (py, numbers) = (points.py(), PyBuffer::<i64>::get(points)?.to_vec(points.py())?);
    let model = model.0.view();
    let model = model.as_layered().ok_or_else(|| internal("the model has no layers"))?;
    each(py, offsets.len().saturating_sub(1), jobs, |index, cancelled| {
        let pins = &numbers.as_chunks().0[offsets[index]..offsets[index + 1]];
        let pin =
            |&[x, y, layer]: &[i64; 3]| [Patch::at(Site::new(x, y, layer.try_into().unwrap_or(u32::MAX)))];
        let net = LayeredNet::new(model.stack().clone(), pins.iter().map(pin))
            .map_err(|cause| bad_input(format_args!("net {index}: {cause}")))?;
        cost(index, &net.with_feed_through(model.has_feed_through()), &options, cancelled)
    })
}

fn each(
    py: Python<'_>,
    count: usize,
    jobs: usize,
    cost: impl Fn(usize, &Deadline) -> PyResult<Option<Decimal>> + Sync,
) -> PyResult<String> {
    let add =
        |index, cancelled: &Deadline, costs: &mut Vec<_>| cost(index, cancelled).map(|it| costs.push(it));
    to_json(&gather(py, count, jobs, add)?.concat())
}

fn cost(
    index: usize,
    net: &impl Solvable,
    options: &Options,
    cancelled: &Deadline,
) -> PyResult<Option<Decimal>> {
    let undecided = || UndecidedError::new_err(LengthsError::Undecided { net: index }.to_string());
    if cancelled.has_passed() {
        return Err(undecided());
    }
    let outcome = net.solve_only_by(options.method()?, &options.settings(options.deadline(cancelled))?);
    match outcome.map_err(|cause| of_method(&cause, format!("net {index}: {cause}")))? {
        Outcome::Bounded { .. } | Outcome::Undecided { .. } => Err(undecided()),
        outcome => Ok(outcome.length().map(|length| net.units().decimal(length))),
    }
}
