//! `--baseline`: reads an earlier run's results, and counts how the nets have changed.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use hanan_judge::{Baseline, Comparison, Total};
use hanan_model::{AnyCase, Case, Kind, Scope};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::small_baseline;
use super::stored::{Number, decimal};
use crate::cli::console::{count, printable};
use crate::cli::inputs::{Input, Inputs, by_kind};
use crate::inquiry::digest;
use crate::{Finding, Method, TreeFile, Verification};

/// The parts of a line of `verify --json` that are compared.
#[derive(Deserialize)]
struct Line {
    digest: Option<String>,
    degree: usize,
    scope: Scope,
    lower: Option<Number>,
    upper: Option<Number>,
    error_bound: Option<Number>,
    results: Vec<Row>,
    faults: Vec<Fault>,
}

#[derive(Deserialize)]
struct Row {
    method: String,
    length: Option<Number>,
}

#[derive(Deserialize)]
struct Fault {
    kind: String,
    method: Option<String>,
}

pub struct BaselineFile {
    file: TreeFile,
    by_total: bool,
}

/// A run beside its baseline.
#[derive(Default)]
pub struct Changes {
    /// By their [`Change`](hanan_judge::Change).
    nets: [usize; 5],
    totals: BTreeMap<String, Total>,
}

impl From<Line> for Baseline {
    fn from(line: Line) -> Self {
        Self {
            digest: line.digest,
            degree: line.degree,
            scope: line.scope,
            lower: decimal(line.lower),
            upper: decimal(line.upper),
            error_bound: decimal(line.error_bound).unwrap_or_default(),
            lengths: line.results.into_iter().map(|row| (row.method, decimal(row.length))).collect(),
            faults: line.faults.into_iter().map(|fault| (fault.method, fault.kind, 1)).collect(),
            by_total: false,
        }
    }
}

fn parse(text: &str) -> serde_json::Result<Baseline> {
    #[derive(Deserialize)]
    struct Probe {
        lengths: Option<IgnoredAny>,
    }
    match serde_json::from_str::<Probe>(text)?.lengths {
        Some(_) => serde_json::from_str::<small_baseline::Line>(text).map(Into::into),
        None => serde_json::from_str::<Line>(text).map(Into::into),
    }
}

impl BaselineFile {
    pub fn open(path: &Path, by_total: bool) -> io::Result<Self> {
        Ok(Self { file: TreeFile::open(path).map_err(io::Error::other)?, by_total })
    }

    /// The result with the case's name, and its line.
    pub fn find(&self, input: &Input<Case<impl Kind>>) -> io::Result<Option<(Baseline, usize)>> {
        let Some((_, text)) = self.file.find(&input.case.name, input.index)? else { return Ok(None) };
        let baseline = parse(&text.text).map_err(|cause| {
            io::Error::other(format!(
                "{}:{}: expected a line of `verify --json` or of --save-baseline: {cause}",
                self.file.path, text.line
            ))
        })?;
        Ok(Some((Baseline { by_total: self.by_total, ..baseline }, text.line)))
    }

    /// Refuses trees that the baseline knows by other names, since they could never regress.
    pub fn check_names(&self, (earlier, line): &(Baseline, usize), now: &Verification) -> io::Result<()> {
        match now
            .judged()
            .find(|result| has_trees(earlier) && result.is_given && !earlier.has(&result.method))
        {
            Some(stranger) => Err(io::Error::other(format!(
                "{}:{line}: the baseline has no tree named `{}`, but other names; make it with the same --trees or --router",
                self.file.path, stranger.method
            ))),
            None => Ok(()),
        }
    }

    /// A baseline that has none of the nets would let every regression pass. The few that flags choose may all be new,
    /// so the rest of the input is then searched.
    pub fn check_overlap(&self, changes: &Changes, inputs: &Inputs, judges_trees: bool) -> io::Result<()> {
        let [0, 0, 0, new, replaced] = changes.nets else { return Ok(()) };
        let is_known = |input: Box<Input<AnyCase>>| {
            by_kind!(*input, |input| match self.find(&input) {
                Ok(Some((earlier, _)))
                    if has_trees(&earlier) != judges_trees && inputs.case_name.is_none() =>
                {
                    false
                }
                Ok(Some((Baseline { digest: Some(own), .. }, _))) => own == digest(&input.case),
                Ok(Some((Baseline { degree, .. }, _))) =>
                    replaced == 0 && Some(degree) == input.case.net.as_net().map(Kind::degree),
                _ => false,
            })
        };
        let is_related = || {
            inputs.is_selective()
                && inputs.are_stored()
                && inputs.unselected().stream().flatten().any(is_known)
        };
        if new + replaced == 0 || is_related() {
            return Ok(());
        }
        Err(io::Error::other(
            "the baseline has none of these nets, or none of these methods; make it with the same input",
        ))
    }
}

fn has_trees(earlier: &Baseline) -> bool {
    earlier.lengths.iter().any(|(name, _)| Method::named(name).is_none())
}

impl Changes {
    pub fn add(&mut self, comparison: Comparison) {
        self.nets[comparison.change as usize] += 1;
        for shift in comparison.shifts {
            self.totals.entry(shift.name.clone()).or_default().add(&shift);
        }
    }

    /// A line for each name's total.
    pub fn total_lines(&self) -> impl Iterator<Item = String> {
        self.totals.iter().map(|(name, Total { before, now, nets, .. })| {
            let (name, nets) = (printable(name), count(*nets, "net"));
            let percent = 100.0 * (now - before).to_decimal().to_f64() / before.to_decimal().to_f64();
            let percent = if percent.is_finite() { format!(" ({percent:+.3}%)") } else { String::new() };
            format!("the total of {name} on {nets}: {now}, and {before} in the baseline{percent}")
        })
    }

    /// A fault for each total that has grown.
    pub fn regressions(&self) -> Vec<Finding> {
        self.totals.iter().flat_map(|(name, total)| total.judgement(name).faults).collect()
    }

    pub fn line(&self) -> String {
        let [worse, better, same, new, replaced] = self.nets;
        let replaced =
            if replaced > 0 { format!(", {replaced} whose net has changed") } else { String::new() };
        format!(
            "against the baseline: {worse} worse, {better} better, {same} the same, {new} not in it{replaced}"
        )
    }
}
