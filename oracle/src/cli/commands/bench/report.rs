//! What is measured, and the table that shows it.

use std::time::Duration;

use hanan_model::Length;
use serde::Serialize;

use super::sets::Set;
use crate::cli::console::printable;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Output {
    /// Lengths alone, from the batch call
    Length,
    /// Nodes with parents, from the batch call
    Tree,
    /// Drawn wires that have passed the checker, as `solve` gives
    Wires,
}

/// One pass of a method or a peer over a set.
pub struct Pass {
    pub name: String,
    pub output: Option<Output>,
    pub is_router: bool,
    pub lengths: Vec<Length>,
    /// For each net, whether that length is proved optimal. Empty for none.
    pub is_proved: Vec<bool>,
    pub time: Duration,
}

/// A line of the report. Errors are percentages.
#[derive(Serialize)]
pub struct Row {
    /// `None` for a set of mixed sizes.
    pub pins: Option<usize>,
    pub nets: usize,
    pub method: String,
    pub output: Option<Output>,
    #[serde(skip)]
    pub is_router: bool,
    pub error: f64,
    pub worst_error: f64,
    /// The nets whose optimum is known. The others count from the shortest tree of the run.
    pub optima: usize,
    pub seconds_per_net: f64,
}

impl Row {
    pub fn new(set: &Set, pass: Pass, references: &[(Length, bool)]) -> Self {
        let error =
            |(length, &(best, _)): (&Length, _)| 100.0 * (length - best) as f64 / Length::max(best, 1) as f64;
        let (errors, nets) = (pass.lengths.iter().zip(references).map(error), set.cases.len());
        Self {
            pins: set.pins,
            nets,
            error: errors.clone().sum::<f64>() / nets as f64,
            worst_error: errors.fold(f64::MIN, f64::max),
            optima: references.iter().filter(|(_, is_optimum)| *is_optimum).count(),
            seconds_per_net: pass.time.as_secs_f64() / nets as f64,
            method: pass.name,
            output: pass.output,
            is_router: pass.is_router,
        }
    }

    pub fn describe(&self, width: usize) -> String {
        let mark = if self.optima < self.nets { "*" } else { "" };
        columns(
            width,
            [
                &self.pins.map_or("mixed".into(), |pins| pins.to_string()),
                &self.nets.to_string(),
                &printable(&self.method),
                &self.output.map_or(if self.is_router { "router" } else { "peer" }.into(), |output| {
                    output.to_string()
                }),
                &format!("{mark}{:.3}%", self.error),
                &format!("{:.2}%", self.worst_error),
                &duration(self.seconds_per_net),
            ],
        ) + "\n"
    }
}

/// `width` is that of the names.
pub fn columns(width: usize, [pins, nets, method, output, error, worst, time]: [&str; 7]) -> String {
    format!("{pins:>7} {nets:>7}  {method:width$} {output:6} {error:>9} {worst:>7} {time:>11}")
}

/// Three digits, in the unit that suits.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= 0.9995 * size).unwrap_or((1e-9, "ns"));
    let places = [99.95, 9.995].into_iter().filter(|&limit| seconds / size < limit).count();
    format!("{:.places$} {unit}", seconds / size)
}
