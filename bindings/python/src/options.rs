//! The choice of a method and its dials.

use std::time::Duration;

use hanan_model::{Deadline, Decimal};
use hanan_oracle::{Judge, Method, Promise, Scope, Settings};
use pyo3::prelude::*;

use crate::errors::{bad_input, to_json};

/// The dataclass `hanan._options.Options`, which has checked the types and the ranges.
#[derive(FromPyObject)]
pub struct Options {
    methods: Vec<String>,
    time_limit: Option<f64>,
    memory_limit: Option<usize>,
    pub accuracy: Option<u32>,
    alpha: Option<f64>,
    scope: Option<String>,
    max_gap: Option<f64>,
    tolerance: Option<f64>,
}

impl Options {
    pub fn method(&self) -> PyResult<Method> {
        method_named(self.methods.first().map_or("exact", String::as_str))
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    }

    /// Passes with `cancelled`, or at the time limit from now.
    pub fn deadline(&self, cancelled: &Deadline) -> Deadline {
        cancelled.within(self.time_limit().unwrap_or(Duration::MAX))
    }

    pub fn settings(&self, deadline: Deadline) -> PyResult<Settings> {
        let mut settings = Settings::default();
        (settings.deadline, settings.accuracy, settings.alpha) =
            (deadline, self.accuracy, decimal(self.alpha)?);
        settings.memory_limit = self.memory_limit.unwrap_or(settings.memory_limit);
        settings.scope = if self.scope.as_deref() == Some("plane") { Scope::Plane } else { Scope::HananGrid };
        Ok(settings)
    }

    pub fn judge(&self, deadline: Deadline) -> PyResult<Judge> {
        let mut judge = Judge::default();
        judge.methods = self.methods.iter().map(|name| method_named(name)).collect::<PyResult<_>>()?;
        (judge.max_gap, judge.tolerance) = (decimal(self.max_gap)?, decimal(self.tolerance)?);
        (judge.time_limit, judge.settings) = (self.time_limit(), self.settings(deadline)?);
        judge.scope_of_claims = self.scope.as_ref().map_or(Scope::Plane, |_| judge.settings.scope);
        Ok(judge)
    }
}

/// The number as it was written: 0.1 is one tenth.
fn decimal(value: Option<f64>) -> PyResult<Option<Decimal>> {
    value.map(|value| format!("{value:e}").parse().map_err(bad_input)).transpose()
}

pub fn method_named(name: &str) -> PyResult<Method> {
    Method::named(name).ok_or_else(|| {
        let names = Vec::from_iter(Method::all().iter().map(Method::name)).join(", ");
        bad_input(format_args!("there is no method `{name}`; the methods are {names}"))
    })
}

/// The table of methods, as JSON.
#[pyfunction]
pub fn methods() -> PyResult<String> {
    let row = |method: &Method| {
        serde_json::json!({
            "name": method.name(),
            "is_exact": method.is_exact(),
            "takes_obstacles": method.takes_obstacles(),
            "takes_limits": method.takes_limits(),
            "takes_delay": method.takes_delay(),
            "takes_graphs": method.takes_graphs(),
            "max_pins": method.max_pins(),
            "promises": Vec::from_iter(method.promises().iter().map(Promise::to_string)),
        })
    };
    to_json(&Vec::from_iter(Method::all().iter().map(row)))
}
