//! What several commands say of a result in the same way.

use std::fmt;

use hanan_checker::layered::Usage;
use hanan_model::{Amount, Case, Decimal, Kind, Units};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::cli::console;
use crate::cli::exit::Exit;
use crate::paths::Paths;
use crate::{Delays, MethodError, Status};

/// The fields that a line has only where they apply.
#[derive(Serialize)]
pub struct Notes<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(flatten)]
    pub snapping: Snapping,
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<&'a RawValue>,
}

/// The fields of a case that was snapped.
#[derive(Serialize)]
pub struct Snapping {
    #[serde(skip_serializing_if = "Option::is_none")]
    grid: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_bound: Option<Decimal>,
}

impl<'a> Notes<'a> {
    pub fn new(case: &'a Case<impl Kind>, message: Option<String>) -> Self {
        let meta = case.meta.as_deref().and_then(|meta| serde_json::from_str(meta).ok());
        Self { message, snapping: Snapping::of(case.net.units()), meta }
    }
}

impl fmt::Display for Notes<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.iter().try_for_each(|message| write!(out, ": {message}"))?;
        self.snapping.fmt(out)
    }
}

impl Snapping {
    pub fn of(units: Units) -> Self {
        let error_bound = units.error_bound().map(|bound| units.decimal(bound));
        Self { grid: error_bound.map(|_| units.step()), error_bound }
    }
}

impl fmt::Display for Snapping {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let both = self.grid.zip(self.error_bound);
        both.map_or(Ok(()), |(grid, bound)| write!(out, " (snapped to {grid}, so ±{bound})"))
    }
}

/// With `--json` a case's message is on stdout, where a person may not look.
pub fn hint_at_scope(message: &str) {
    if message.contains("--scope") {
        console::note_once(
            "note: some claims are decided only on the Hanan grid; --scope hanan-grid asks about it".into(),
        );
    }
}

pub fn describe_paths(paths: &Paths) -> String {
    let stretch = paths.max_stretch.map(|stretch| format!(", worst stretch {stretch:.3}"));
    format!("longest path {}{}", paths.max_path(), stretch.unwrap_or_default())
}

/// What follows the length of a tree on layers.
pub fn describe_usage(usage: &Usage) -> String {
    format!(" (wire {}, {} via{})", usage.wire, usage.vias(), if usage.vias() == 1 { "" } else { "s" })
}

/// In full if that is short.
pub fn describe_delay(delay: &Amount) -> String {
    let text = delay.scientific();
    if text.len() <= 15 && !text.contains('e') { text } else { six_digits(delay.to_f64()) }
}

pub fn six_digits(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e9).contains(&value) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// What follows a tree's length.
pub fn describe_delays(delays: &Delays) -> String {
    format!(", max delay {}, mean delay {}", describe_delay(&delays.max), six_digits(delays.mean().to_f64()))
}

pub fn exit_of(result: Result<Status, &MethodError>) -> Exit {
    match result {
        Ok(Status::Bounded | Status::Failed) => Exit::Undecided,
        Ok(_) => Exit::Success,
        Err(MethodError::Unsupported(_)) => Exit::BadInput,
        Err(_) => Exit::Fault,
    }
}
