//! The totals at the end of a run. Their size does not grow with the number of cases.

mod design;
mod microns;
mod timing;
mod totals;

use std::collections::BTreeMap;
use std::time::Instant;

use crate::cli::console::{BAD, BOLD, DIM, DOUBTFUL, GOOD, count, printable};
use crate::{Method, Verdict, Verification};
pub use design::{DesignSummary, Optima, cost_sentence, score_sentences};
use microns::Microns;
pub use microns::{NOT_CHECKED, Scale};
use timing::TimingTotals;
pub use totals::{GAP_BINS, MethodTotals, WireTotals, wasted};

/// Cases by verdict.
pub struct Verdicts {
    start: Instant,
    passed: usize,
    pub failed: usize,
    pub undecided: usize,
}

impl Verdicts {
    pub fn start() -> Self {
        Self { start: Instant::now(), passed: 0, failed: 0, undecided: 0 }
    }

    /// Counts time that was spent before this process began.
    pub fn backdate(&mut self, time: std::time::Duration) {
        self.start = self.start.checked_sub(time).unwrap_or(self.start);
    }

    pub fn add(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::Pass => self.passed += 1,
            Verdict::Fail => self.failed += 1,
            Verdict::Undecided => self.undecided += 1,
        }
    }

    pub fn total(&self) -> usize {
        self.passed + self.failed + self.undecided
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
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
        format!("{} in {:.1} s{}", count(self.total(), "case"), self.seconds(), shown.collect::<String>())
    }
}

/// The totals of `verify`.
pub struct Summary {
    pub verdicts: Verdicts,
    /// By place in the table of methods, given trees first.
    methods: BTreeMap<(Option<usize>, String), MethodTotals>,
    pub proved: usize,
    cross_checked: usize,
    /// How the trees are held to the optimum, if not plainly.
    among: &'static str,
    timing: BTreeMap<(Option<usize>, String), TimingTotals>,
    /// The nets on which only some of the given trees are legal.
    left_out: usize,
    /// `None` if no certificates are made.
    certified: Option<usize>,
    microns: Microns,
}

impl Summary {
    pub fn start() -> Self {
        Self {
            verdicts: Verdicts::start(),
            methods: BTreeMap::new(),
            proved: 0,
            cross_checked: 0,
            among: "",
            timing: BTreeMap::new(),
            left_out: 0,
            certified: None,
            microns: Microns::default(),
        }
    }

    pub fn add(&mut self, verification: &Verification, scale: Option<&Scale>) {
        scale.into_iter().for_each(|scale| self.microns.add(scale, verification));
        self.verdicts.add(verification.verdict);
        self.among =
            verification.results.iter().find_map(|result| result.held_to()).map_or(self.among, |it| it.1);
        self.proved += usize::from(verification.is_proved());
        self.cross_checked += usize::from(verification.is_proved() && verification.confirmed_by.len() >= 2);
        // Totals that stand side by side must be over the same nets.
        let given = || verification.results.iter().filter(|result| result.is_given);
        let is_shared = given().all(|result| result.is_legal);
        self.left_out += usize::from(!is_shared && given().any(|result| result.is_legal));
        if let Some(proof) = verification.certification {
            *self.certified.get_or_insert(0) += usize::from(proof.certified);
        }
        for result in &verification.results {
            let place = Method::all().iter().position(|method| method.name() == result.method);
            if result.paths.is_some() || result.delays.is_some() {
                let timing = self.timing.entry((place, result.method.clone())).or_default();
                (is_shared || !result.is_given).then(|| timing.add(result, verification));
            }
            self.methods.entry((place, result.method.clone())).or_default().add(
                result,
                verification,
                is_shared || !result.is_given,
            );
        }
    }

    pub fn judged_methods(&self) -> impl Iterator<Item = (&str, &MethodTotals)> {
        self.methods
            .iter()
            .filter(|(_, totals)| totals.is_judged)
            .map(|((_, name), totals)| (name.as_str(), totals))
    }

    /// Says which nets the totals lack, what they are in microns, and what the verdicts do not cover.
    pub fn caveats(&self) -> impl Iterator<Item = String> {
        let nets = count(self.left_out, "net");
        let lacking = format!("the totals leave out {nets} on which not every tree is legal");
        (self.left_out > 0).then_some(lacking).into_iter().chain(self.microns.lines())
    }

    pub fn text(&self) -> String {
        let given = self.judged_methods().filter(|(_, totals)| totals.is_given && totals.all().nets > 1);
        let tables: String = given.map(|(name, totals)| wire_table(name, totals)).collect();
        let caveat = String::from_iter(self.caveats().map(|caveat| caveat + "\n"));
        let Self { proved, cross_checked, among, .. } = self;
        let certified = self.certified.map(|count| format!(", {count} certified")).unwrap_or_default();
        format!(
            "{tables}{}{}{caveat}{}; {proved} proved{among}, {cross_checked} by two or more engines{certified}",
            self.timing_table(),
            self.method_table(),
            self.verdicts.line()
        )
    }

    /// For nets with delays, and wherever routers are compared by their paths.
    fn timing_table(&self) -> String {
        let judged = self.timing.iter().filter(|(key, _)| self.methods[key].is_judged);
        let given = judged.clone().filter(|(key, totals)| self.methods[key].is_given && totals.has_paths());
        let is_compared = given.count() > usize::from(self.among.is_empty()) && self.verdicts.total() > 1;
        let mut methods = Vec::from_iter(judged.map(|((_, name), totals)| (name.as_str(), totals)));
        // The engines' trees are alike, so the first stands for all.
        let is_engine = |name: &str| Method::named(name).is_some_and(|method| method.is_exact());
        methods.dedup_by(|next, kept| is_engine(next.0) && is_engine(kept.0));
        if is_compared || methods.iter().any(|it| it.1.has_delays()) {
            timing::table(&methods)
        } else {
            String::new()
        }
    }

    fn method_table(&self) -> String {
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
                totals.worst_gap.as_ref().map_or((0.0, String::new()), |(gap, case)| (*gap, printable(case)));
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
        text
    }
}

/// A given method's wire by degree, and the nets on which it wastes most.
fn wire_table(name: &str, totals: &MethodTotals) -> String {
    let all = totals.all();
    let mut rows = vec![("pins", WireTotals::HEADINGS.map(String::from))];
    rows.extend(totals.by_degree().chain([("all", &all)]).map(|(pins, wire)| (pins, wire.cells())));
    let width = |column: usize| rows.iter().map(|(_, cells)| cells[column].len()).max().unwrap_or(0) + 2;
    let mut text = format!("{BOLD}{}{BOLD:#}\n", printable(name));
    for (pins, cells) in &rows {
        let cells = cells.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column)));
        text += &format!("{pins:>7}{}\n", cells.collect::<String>());
    }
    if totals.unproved > 0 {
        text += &format!(
            "  for {} the optimum is not proved, and the best known tree stands in\n",
            count(totals.unproved, "net")
        );
    }
    if !totals.most_wasteful.is_empty() {
        let nets = totals.most_wasteful.iter().map(|(wasted, net)| format!("{} ({wasted})", printable(net)));
        text += &format!("  wastes most on {}\n", Vec::from_iter(nets).join(", "));
    }
    text + "\n"
}
