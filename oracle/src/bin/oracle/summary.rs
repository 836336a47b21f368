//! The totals at the end of a run. Their size does not grow with the number of cases.

use std::collections::BTreeMap;
use std::time::Instant;

use hanan_oracle::{Method, MethodResult, Status, Verdict, Verification};

use crate::console::{BAD, BOLD, DIM, DOUBTFUL, GOOD, count, printable};

/// Cases by verdict.
pub struct Verdicts {
    start: Instant,
    passed: usize,
    failed: usize,
    undecided: usize,
}

impl Verdicts {
    pub fn start() -> Self {
        Self { start: Instant::now(), passed: 0, failed: 0, undecided: 0 }
    }

    pub fn add(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::Pass => self.passed += 1,
            Verdict::Fail => self.failed += 1,
            Verdict::Undecided => self.undecided += 1,
        }
    }

    pub fn line(&self) -> String {
        let parts = [
            (self.passed, "passed", GOOD),
            (self.failed, "failed", BAD),
            (self.undecided, "undecided", DOUBTFUL),
        ];
        let shown = parts
            .iter()
            .filter(|part| part.0 > 0)
            .map(|(number, word, style)| format!(", {style}{number} {word}{style:#}"));
        let total = count(self.passed + self.failed + self.undecided, "case");
        format!("{total} in {:.1} s{}", self.start.elapsed().as_secs_f64(), shown.collect::<String>())
    }
}

#[derive(Default)]
struct MethodTotals {
    trees: usize,
    optimal: usize,
    skipped: usize,
    gap_sum: f64,
    worst: Option<(f64, String)>,
    seconds: f64,
}

/// The totals of `verify`.
pub struct Summary {
    verdicts: Verdicts,
    /// By place in the table of methods, given trees first.
    methods: BTreeMap<(Option<usize>, String), MethodTotals>,
    proved: usize,
    cross_checked: usize,
}

impl Summary {
    pub fn start() -> Self {
        Self { verdicts: Verdicts::start(), methods: BTreeMap::new(), proved: 0, cross_checked: 0 }
    }

    pub fn add(&mut self, verification: &Verification) {
        self.verdicts.add(verification.verdict);
        self.proved += usize::from(matches!(verification.status, Status::Optimal | Status::Infeasible));
        self.cross_checked += usize::from(verification.confirmed_by.len() >= 2);
        for result in &verification.results {
            let place = Method::all().iter().position(|method| method.name() == result.method);
            self.methods.entry((place, result.method.clone())).or_default().add(result, verification);
        }
    }

    pub fn text(&self) -> String {
        let width =
            self.methods.keys().map(|(_, name)| printable(name).chars().count()).max().unwrap_or(0).max(6);
        let mut text = String::new();
        if !self.methods.is_empty() {
            text += &format!(
                "{BOLD}{:width$}    trees  optimal  mean gap  worst gap   seconds  worst case{BOLD:#}\n",
                "method"
            );
        }
        for ((_, name), totals) in &self.methods {
            let MethodTotals { trees, optimal, skipped, seconds, .. } = *totals;
            let mean = totals.gap_sum / trees.max(1) as f64;
            let (worst, case) =
                totals.worst.as_ref().map_or((0.0, String::new()), |(gap, case)| (*gap, printable(case)));
            let skipped = if skipped > 0 {
                format!(" (could not take {})", count(skipped, "case"))
            } else {
                String::new()
            };
            let row = format!(
                "{:width$} {trees:8} {optimal:8} {mean:8.3}% {worst:9.3}% {seconds:9.2}",
                printable(name)
            );
            let remarks = format!("{case}{skipped}");
            text += &if remarks.is_empty() {
                format!("{row}\n")
            } else {
                format!("{row}  {DIM}{}{DIM:#}\n", remarks.trim_start())
            };
        }
        text + &format!(
            "{}; {} proved, {} by two or more engines",
            self.verdicts.line(),
            self.proved,
            self.cross_checked
        )
    }
}

impl MethodTotals {
    fn add(&mut self, result: &MethodResult, verification: &Verification) {
        self.seconds += result.seconds;
        self.skipped += usize::from(result.skipped.is_some());
        let Some(gap) = result.gap else { return };
        self.trees += 1;
        self.optimal += usize::from(result.length <= verification.lower);
        self.gap_sum += gap;
        if gap > self.worst.as_ref().map_or(0.0, |(worst, _)| *worst) {
            self.worst = Some((gap, verification.name.clone()));
        }
    }
}
