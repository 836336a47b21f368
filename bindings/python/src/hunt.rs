//! Hunts a Python function, or a built-in method.

use std::time::Duration;

use hanan_model::{AnyCase, Coord, Deadline, LayeredNet, Net};
use hanan_oracle::hunt::{Find, Game, Hunt, Reply};
use hanan_oracle::{Failure, svg};
use pyo3::prelude::*;

use crate::case::Case;
use crate::errors::{UndecidedError, UnsupportedError, to_json};
use crate::options::Options;
use crate::threads::interruptibly;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Plan {
    seed: u64,
    tries: u64,
    pins: (usize, usize),
    max_coord: Coord,
    obstacles: bool,
    limits: bool,
    layers: Option<usize>,
    patience: f64,
    /// A net with the `rc` of the hunt.
    timed: Option<Py<Case>>,
}

/// The kind, whether it is a fault, the message, the case, its verification as JSON, and its picture.
type Found = (&'static str, bool, String, Case, String, String);

/// Without `route`, it hunts the method in `options`. `route` gets a case and its patience in seconds, and gives
/// `("tree", json)`, or `"crash"`, `"timeout"` or `"unreadable"` with a sentence.
#[pyfunction]
pub fn hunt(py: Python<'_>, route: Option<Py<PyAny>>, plan: Plan, options: Options) -> PyResult<Vec<Found>> {
    match plan.layers {
        Some(_) if route.is_none() && !options.method()?.takes_layers() => {
            Err(UnsupportedError::new_err(format!("{} cannot honour layers", options.method()?.name())))
        }
        Some(_) => hunt_on::<LayeredNet>(py, route, plan, options, AnyCase::Layered),
        None => hunt_on::<Net>(py, route, plan, options, AnyCase::Net),
    }
}

fn hunt_on<K: Game + Send>(
    py: Python<'_>,
    route: Option<Py<PyAny>>,
    plan: Plan,
    options: Options,
    any: fn(hanan_model::Case<K>) -> AnyCase,
) -> PyResult<Vec<Found>> {
    let mut finds = Vec::new();
    let tally = if let Some(route) = route {
        // The function runs on the calling thread, where its own state is, and where signals arrive.
        let (hunt, mut raised) = (plan.hunt(&options, &Deadline::never())?, Ok(()));
        let ask = |case: &hanan_model::Case<K>, patience| {
            Python::attach(|py| ask(route.bind(py), any(case.clone()), patience))
                .map_err(|error| raised = Err(error))
                .ok()?
        };
        let tally = py.detach(|| hunt.router_on(ask, |find| finds.push(find)));
        raised.map(|()| tally)?
    } else {
        interruptibly(py, |cancelled| {
            Ok(plan.hunt(&options, &cancelled)?.method_on(options.method()?, |find| finds.push(find)))
        })?
    };
    if !tally.is_conclusive() && !finds.iter().any(|find| find.is_fault) {
        return Err(UndecidedError::new_err(
            "the hunt ended before it could show anything; give it more time",
        ));
    }
    let found = |Find { kind, is_fault, message, case, verification, .. }| {
        let picture = svg::comparison(&case.net, &verification, &verification.results[0]);
        Ok((kind, is_fault, message, Case(any(case)), to_json(&verification)?, picture))
    };
    finds.into_iter().map(found).collect()
}

impl Plan {
    fn hunt(&self, options: &Options, cancelled: &Deadline) -> PyResult<Hunt> {
        let (mut hunt, asked) = (Hunt::default(), options.judge(options.deadline(cancelled))?);
        (hunt.seed, hunt.tries, hunt.pins) = (self.seed, self.tries, self.pins.0..=self.pins.1);
        (hunt.max_coord, hunt.obstacles, hunt.limits) = (self.max_coord, self.obstacles, self.limits);
        hunt.layers = self.layers.unwrap_or(hunt.layers);
        hunt.rc = self.timed.as_ref().and_then(|case| case.get().0.as_net()?.net.rc().cloned());
        hunt.patience = Duration::try_from_secs_f64(self.patience).unwrap_or(Duration::MAX);
        (hunt.judge.max_gap, hunt.judge.settings) = (asked.max_gap, asked.settings);
        Ok(hunt)
    }
}

fn ask(route: &Bound<'_, PyAny>, case: AnyCase, patience: Duration) -> PyResult<Reply> {
    let py = route.py();
    // A Ctrl-C that came while the judge worked ends the hunt here, and is not charged to the function.
    py.check_signals()?;
    let case = Bound::new(py, Case(case))?;
    let (kind, text): (String, String) = route.call1((&case, patience.as_secs_f64()))?.extract()?;
    Ok(Some(match kind.as_str() {
        "tree" => case.get().answer(text).map_err(|error| Failure::Unreadable(error.value(py).to_string())),
        "crash" => Err(Failure::Crash(text)),
        "timeout" => Err(Failure::Timeout(text)),
        _ => Err(Failure::Unreadable(text)),
    }))
}
