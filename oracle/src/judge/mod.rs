//! The judge: bound the optimum of a case, then hold every tree, method and expectation to it.

mod check;
mod depth;
mod entry;
mod evidence;
mod expectations;
mod given;
mod plan;
mod promises;
mod report;
mod routed;
mod tree_sets;

use std::time::{Duration, Instant};

use hanan_model::{Case, Deadline, Decimal, FaultKind, Net, Tree};

use crate::{Method, Settings};
use entry::{Entry, Job, Standing};
use evidence::Evidence;
pub use given::{Failure, Given};
use plan::Plan;
pub(crate) use report::seconds;
pub use report::{AtDepth, Finding, Legality, MethodResult, Verdict, Verification};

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
    /// Hold each given tree to the best one whose longest path from the source is no longer than its own.
    pub at_equal_depth: bool,
    /// Keep the trees in the results, for pictures.
    pub keep_trees: bool,
    /// Passed to each method. Its deadline cuts all budgets short.
    pub settings: Settings,
}

impl Default for Judge {
    fn default() -> Self {
        let (table, settings) = (Method::all().to_vec(), Settings::default());
        Self {
            table,
            methods: Vec::new(),
            time_limit: None,
            max_gap: None,
            tolerance: None,
            at_equal_depth: false,
            keep_trees: false,
            settings,
        }
    }
}

impl Judge {
    /// Judges the case's tree against the optimum. If it has none, finds the optimum, cross-checks the
    /// engines, and judges every heuristic that applies.
    pub fn verify(&self, case: &Case) -> Verification {
        self.verify_entries(
            case,
            Vec::from_iter(self.own_entry(case, Job::Verify)),
            case.expect.faults.clone(),
        )
    }

    /// Judges these answers side by side, in place of the case's own tree. `expect.faults` is about that tree,
    /// and excuses nothing in these.
    pub fn verify_given(&self, case: &Case, given: &[Given]) -> Verification {
        let entries = given.iter().map(|given| Entry::of_given(given, &case.net, self, Job::Verify));
        self.verify_entries(case, entries.collect(), None)
    }

    /// Judges one method, and its promises, against another engine.
    pub(crate) fn verify_method(&self, case: &Case, method: Method) -> Verification {
        let entry = self.run_method(
            method,
            &case.net,
            self.settings.deadline.within(self.time_limit.unwrap_or(Duration::MAX)),
        );
        let mut others = self.clone();
        others.table.retain(|other| other.name() != method.name());
        others.verify_entries(case, vec![entry], None)
    }

    fn own_entry(&self, case: &Case, job: Job) -> Option<Entry> {
        let routed = case.routing.as_ref().map(|routing| routed::entry(&case.net, routing, self));
        routed.or_else(|| Some(Entry::submitted(Given::NAME, &case.net, case.tree.as_ref()?, self, job)))
    }

    fn verify_entries(
        &self,
        case: &Case,
        entries: Vec<Entry>,
        expected: Option<Vec<FaultKind>>,
    ) -> Verification {
        // The time limit is for all the steps together.
        let Some(limit) = self.time_limit else { return self.judge_entries(case, entries, expected) };
        let mut timed = self.clone();
        timed.settings.deadline = self.settings.deadline.within(limit);
        timed.judge_entries(case, entries, expected)
    }

    fn judge_entries(
        &self,
        case: &Case,
        mut entries: Vec<Entry>,
        expected: Option<Vec<FaultKind>>,
    ) -> Verification {
        let (net, has_tree) = (&case.net, !entries.is_empty());
        self.run_methods(net, has_tree, &mut entries);
        let evidence = Evidence::gather(net, &entries, self);
        let mut is_undecided = !has_tree && !evidence.is_decided();
        let (mut faults, mut warnings, mut results) = (Vec::new(), Vec::new(), Vec::new());
        let confirmed_by = evidence.confirmed_by(&entries);
        let best = self.keep_trees.then(|| best_tree(&entries)).flatten();
        let rivals = if self.at_equal_depth { entries.clone() } else { Vec::new() };
        for mut entry in entries {
            let at_depth =
                self.at_equal_depth.then(|| depth::judge(self, net, &mut entry, &rivals)).flatten();
            let (result, is_settled) =
                at_depth.unwrap_or_else(|| self.judge_entry(net, &mut entry, &evidence, &best));
            is_undecided |= !is_settled;
            results.push(result);
            faults.append(&mut entry.faults);
            warnings.append(&mut entry.warnings);
        }
        let tree_set = tree_sets::judge(self, case, has_tree, &evidence, &mut faults);
        is_undecided |= !(tree_set.is_settled & expectations::judge(self, case, &evidence, &mut faults));
        let verdict = expectations::settle(expected, &mut faults, is_undecided);

        let units = net.units();
        Verification {
            name: case.name.clone(),
            file: None,
            degree: net.pins().len(),
            verdict,
            status: evidence.status(),
            scope: evidence.scope,
            lower: evidence.lower_decimal(),
            upper: evidence.upper.as_ref().map(|known| known.length),
            confirmed_by,
            certification: None,
            trees: tree_set.count,
            message: evidence.infeasible.map(|(_, reason)| reason),
            grid: units.error_bound().map(|_| units.grid()),
            error_bound: units.error_bound().map(|bound| units.decimal(bound)),
            results,
            faults,
            warnings,
            meta: case.meta.clone(),
            is_undecided,
        }
    }

    /// Gives the entry's result, and whether all that was asked of it is settled.
    fn judge_entry(
        &self,
        net: &Net,
        entry: &mut Entry,
        evidence: &Evidence,
        best: &Option<Tree>,
    ) -> (MethodResult, bool) {
        let is_settled = evidence.judge(entry, self.max_gap);
        promises::judge(net, evidence, entry);
        if entry.standing == Standing::Routed && entry.length < evidence.lower_decimal() {
            let message = "the wires are shorter than the optimum, since the shape of a pin or of a via spans a part of the way";
            entry.warnings.push(Finding::new("shortcut", Some(&entry.name), message.into()));
        }
        if self.keep_trees && !entry.is_given {
            entry.tree = entry.built_tree().cloned();
        }
        (MethodResult { best: best.clone(), ..entry.result(evidence) }, is_settled)
    }

    fn run_method(&self, method: Method, net: &Net, deadline: Deadline) -> Entry {
        let (settings, start) = (Settings { deadline, ..self.settings.clone() }, Instant::now());
        let outcome = method.solve_alone(net, &settings);
        Entry::of_method(method, net, outcome, start.elapsed(), &settings)
    }

    /// The heuristics go first: they are quick, and an engine may use all the time that is left.
    fn run_methods(&self, net: &Net, has_tree: bool, entries: &mut Vec<Entry>) {
        let plan = Plan::new(self, net, has_tree);
        let case_deadline = &self.settings.deadline;
        let run = |method: &Method, parts| {
            self.run_method(
                *method,
                net,
                case_deadline.share(parts).within(self.time_limit.unwrap_or(plan.budget)),
            )
        };
        let first = entries.len();
        entries.extend(plan.methods.iter().map(|method| run(method, 1)));
        let mut opinions = entries[first..].iter().filter(|entry| entry.gives_bounds()).count();
        for (engine, seconds) in &plan.engines {
            if plan.wants_opinion(opinions, *seconds) && (opinions == 0 || !case_deadline.has_passed()) {
                // A further opinion leaves time for the questions that come after it.
                let entry = run(engine, if opinions == 0 { 1 } else { 2 });
                if entry.skipped.is_none() {
                    opinions += 1;
                    entries.push(entry);
                }
            }
        }
    }
}

/// The shortest tree in scope of any built-in method.
fn best_tree(entries: &[Entry]) -> Option<Tree> {
    let built = entries.iter().filter(|entry| entry.standing == Standing::InScope && !entry.is_given);
    built.min_by_key(|entry| entry.length)?.built_tree().cloned()
}
