//! The judge: bound the optimum of a case, then hold every tree, method and expectation to it.

mod entry;
mod evidence;
mod expectations;
mod plan;
mod promises;
mod report;
mod tree_sets;

use std::time::{Duration, Instant};

use hanan_model::{Case, Decimal, FaultKind, Net};

use crate::{Method, Settings};
use entry::Entry;
use evidence::Evidence;
use plan::Plan;
pub use report::{Finding, Legality, MethodResult, Verdict, Verification};

/// The name of a case's own tree in reports.
const GIVEN: &str = "given";

/// How to judge. The default runs the built-in methods, with budgets set by each case's size.
///
/// ```
/// use hanan_model::{Case, Net, Point};
/// use hanan_oracle::{Judge, Verdict};
///
/// let net = Net::new(vec![Point::new(0, 0), Point::new(10, 4), Point::new(3, 9)])?;
/// let verification = Judge::default().verify(&Case::new("tee", net));
/// assert_eq!((verification.verdict, verification.upper), (Verdict::Pass, Some(19.into())));
/// # Ok::<(), hanan_model::NetError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judge {
    /// The methods to choose from.
    pub table: Vec<Method>,
    /// If not empty, run just these. An engine from `table` is added if none of them can find the optimum.
    pub methods: Vec<Method>,
    /// The time for each case. Without it, each method gets a budget from the case's size.
    pub time_limit: Option<Duration>,
    /// Fail a tree that is more than this percentage longer than a known one.
    pub max_gap: Option<Decimal>,
    /// See [`hanan_model::Submission::fit`].
    pub tolerance: Option<Decimal>,
    /// Passed to each method. Its deadline cuts all budgets short.
    pub settings: Settings,
}

impl Default for Judge {
    fn default() -> Self {
        let (table, settings) = (Method::all().to_vec(), Settings::default());
        Self { table, methods: Vec::new(), time_limit: None, max_gap: None, tolerance: None, settings }
    }
}

impl Judge {
    /// Judges the case's tree against the optimum. If it has none, finds the optimum, cross-checks the
    /// engines, and judges every heuristic that applies.
    pub fn verify(&self, case: &Case) -> Verification {
        let given = case.tree.iter().map(|tree| Entry::submitted(GIVEN, &case.net, tree, self));
        self.verify_entries(case, given.collect())
    }

    /// Runs the checker alone on the case's tree.
    pub fn check(&self, case: &Case) -> Legality {
        let tree = case.tree.as_ref().filter(|tree| tree.has_tree());
        let mut entry =
            tree.map_or_else(|| Entry::new(GIVEN), |tree| Entry::submitted(GIVEN, &case.net, tree, self));
        if tree.is_none() {
            entry.fault(FaultKind::NoTree, "the case has no tree to check".into());
        }
        // The other kinds need an optimum.
        let can_find = |kind: FaultKind| kind <= FaultKind::WrongLength || kind == FaultKind::NoTree;
        let expected =
            case.expect.faults.as_ref().map(|kinds| kinds.iter().copied().filter(|&k| can_find(k)).collect());
        let verdict = expectations::settle(expected, &mut entry.faults, false);
        Legality {
            name: case.name.clone(),
            verdict,
            length: entry.length,
            faults: entry.faults,
            warnings: entry.warnings,
        }
    }

    fn verify_entries(&self, case: &Case, mut entries: Vec<Entry>) -> Verification {
        let (net, has_tree) = (&case.net, !entries.is_empty());
        self.run_methods(net, has_tree, &mut entries);
        let evidence = Evidence::gather(net, &entries, self);
        let mut is_undecided = !has_tree && !evidence.is_decided();
        let (mut faults, mut warnings, mut results) = (Vec::new(), Vec::new(), Vec::new());
        let confirmed_by = evidence.confirmed_by(&entries);
        for mut entry in entries {
            is_undecided |= !evidence.judge(&mut entry, self.max_gap);
            promises::judge(net, &evidence, &mut entry);
            results.push(entry.result(&evidence));
            faults.append(&mut entry.faults);
            warnings.append(&mut entry.warnings);
        }
        let tree_set = tree_sets::judge(self, case, has_tree, &evidence, &mut faults);
        is_undecided |= !(tree_set.is_settled & expectations::judge(self, case, &evidence, &mut faults));
        let verdict = expectations::settle(case.expect.faults.clone(), &mut faults, is_undecided);

        let units = net.units();
        Verification {
            name: case.name.clone(),
            file: None,
            verdict,
            status: evidence.status(),
            scope: evidence.scope,
            lower: evidence.lower_decimal(),
            upper: evidence.upper.as_ref().map(|known| known.length),
            confirmed_by,
            trees: tree_set.count,
            message: evidence.infeasible.map(|(_, reason)| reason),
            grid: units.error_bound().map(|_| units.grid()),
            error_bound: units.error_bound().map(|bound| units.decimal(bound)),
            results,
            faults,
            warnings,
            meta: case.meta.clone().and_then(|meta| serde_json::value::RawValue::from_string(meta).ok()),
        }
    }

    /// The heuristics go first: they are quick, and an engine may use all the time that is left.
    fn run_methods(&self, net: &Net, has_tree: bool, entries: &mut Vec<Entry>) {
        let plan = Plan::new(self, net, has_tree);
        let case_deadline = self.settings.deadline.within(self.time_limit.unwrap_or(Duration::MAX));
        let run = |method: &Method| {
            let deadline = case_deadline.within(self.time_limit.unwrap_or(plan.budget));
            let (settings, start) = (Settings { deadline, ..self.settings.clone() }, Instant::now());
            let outcome = method.solve_alone(net, &settings);
            Entry::of_method(*method, net, outcome, start.elapsed(), &settings)
        };
        entries.extend(plan.methods.iter().map(run));
        let mut opinions = entries.iter().filter(|entry| entry.gives_bounds()).count();
        for (engine, seconds) in &plan.engines {
            if plan.wants_opinion(opinions, *seconds) && (opinions == 0 || !case_deadline.has_passed()) {
                let entry = run(engine);
                if entry.skipped.is_none() {
                    opinions += 1;
                    entries.push(entry);
                }
            }
        }
    }
}
