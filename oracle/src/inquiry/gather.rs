//! Runs methods on a case's problems, and keeps what they show as facts.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use hanan_judge::{
    Among, Claim, Decision, Entry, Facts, Finding, GIVEN, Problem, Statement, Terms, Witness, decide,
};
use hanan_model::{Amount, Case, Deadline, FaultKind, Length, Scope, Submission, Tree};

use super::given::Given;
use super::judge::Judge;
use super::plan::Plan;
use super::subject::{Subject, rounded};
use crate::certify::Proven;
use crate::{Drawing, Legal, Method, MethodError, Outcome, Settings, bounds};

/// A case's answers and facts so far, and its claims.
pub(crate) struct Evidence<'a, K: Subject> {
    pub(super) judge: &'a Judge,
    pub(super) case: &'a Case<K>,
    pub(super) terms: Terms<'a, K>,
    pub(super) deadline: Deadline,
    pub(super) answers: Vec<Judged>,
    /// Whether the answers are the case's own tree, which `expect.faults` is about.
    pub(super) is_own: bool,
    pub(super) facts: Facts,
    pub(super) claims: Vec<Claim>,
    /// The case's own problem is the first.
    pub(super) solved: Vec<Solved<'a, K>>,
}

/// A given answer.
pub(super) struct Judged {
    pub entry: Entry,
    pub time: Duration,
    /// If trees are kept.
    pub drawing: Option<Drawing>,
}

/// A problem that methods have run on.
pub(super) struct Solved<'a, K: Subject> {
    /// As it is written.
    pub asked: Problem,
    /// As the methods had it, and the same in integers.
    pub problem: Problem,
    pub net: Cow<'a, K>,
    pub runs: Vec<Run<K::Tree>>,
}

pub(super) struct Run<T> {
    pub method: Method,
    pub outcome: Result<Outcome<T>, MethodError>,
    pub time: Duration,
    /// Whether its deadline had passed when it ended, which frees it from its promises.
    pub was_cut_short: bool,
}

impl<'a, K: Subject> Evidence<'a, K> {
    /// Checks the answers: `given`, or else the case's own tree.
    pub(super) fn new(judge: &'a Judge, case: &'a Case<K>, given: Option<&[Given]>) -> Self {
        let (net, mut terms) = (case.plane_net(), judge.terms(&case.net));
        let own = case.tree.iter().filter(|_| given.is_none());
        let mut submissions = own.clone().chain(given.into_iter().flatten().flat_map(|given| &given.answer));
        terms.asks_depth = submissions.any(|answer| !answer.has_tree() && answer.depth.is_some());
        let of = |name: &str, submission: &Submission, time| Judged {
            entry: K::entry(&terms, name, submission),
            drawing: judge.keep_trees.then(|| Drawing::of(submission, &case.net)).flatten(),
            time,
        };
        let of_given = |Given { name, answer, time }: &Given| match answer {
            Ok(submission) => of(name, submission, *time),
            Err(failure) => Judged {
                entry: Entry::failed(name, failure.kind(), failure.to_string()),
                time: *time,
                drawing: None,
            },
        };
        let mut answers: Vec<_> = match (given, net.zip(case.routing.as_ref())) {
            (Some(given), _) => given.iter().map(of_given).collect(),
            (None, Some((net, routing))) => {
                let drawing = judge.keep_trees.then(|| match routing.plane {
                    Some(_) => Drawing::Layered(routing.segments()),
                    None => Drawing::Plane(Tree::Wires(routing.wires().collect())),
                });
                vec![Judged { entry: Entry::routed(GIVEN, net, routing), time: Duration::ZERO, drawing }]
            }
            (None, None) => own.map(|tree| of(GIVEN, tree, Duration::ZERO)).collect(),
        };
        if let Some(guides) = case.guides.as_ref().filter(|_| given.is_none()) {
            answers = vec![match answers.pop() {
                Some(wires) => Judged { entry: wires.entry.within(guides), ..wires },
                None => Judged { entry: Entry::guided(GIVEN, guides), time: Duration::ZERO, drawing: None },
            }];
        }
        let mut facts = Facts::default();
        answers.iter().flat_map(|answer| answer.entry.fact.clone()).for_each(|fact| facts.add(fact));
        let deadline = judge.settings.deadline.within(judge.time_limit.unwrap_or(Duration::MAX));
        Self {
            judge,
            case,
            terms,
            deadline,
            answers,
            is_own: given.is_none(),
            facts,
            claims: Vec::new(),
            solved: Vec::new(),
        }
    }

    fn net_of(&self, problem: &Problem) -> Option<Cow<'a, K>> {
        K::under(&self.terms, problem, self.judge.tolerance.is_some())
    }

    /// Runs the plan's methods on a problem, and keeps what they show.
    pub(super) fn solve(&mut self, asked: Problem, plan: impl FnOnce(&K) -> Plan) {
        let Some(net) = self.net_of(&asked) else {
            return self.facts.add_infeasible(asked, "no path is under zero".into(), Witness::Geometry);
        };
        let (runs, problem) = (self.run(&plan(&net), &net, asked.scope()), rounded(asked.clone(), &*net));
        runs.iter().for_each(|run| self.learn(run, &problem, &net));
        self.add_plain_facts(&problem, &net);
        self.solved.push(Solved { asked, problem, net, runs });
    }

    /// The heuristics go first: they are quick, and an engine may use all the time that is left.
    fn run(&self, plan: &Plan, net: &K, scope: Scope) -> Vec<Run<K::Tree>> {
        let run = |method: Method, parts| {
            let deadline = self.deadline.share(parts).within(self.judge.time_limit.unwrap_or(plan.budget));
            let (settings, start) =
                (Settings { deadline, scope, ..self.judge.settings.clone() }, Instant::now());
            let outcome = net.solve_only_by(method, &settings);
            Run { method, outcome, time: start.elapsed(), was_cut_short: settings.deadline.has_passed() }
        };
        let mut runs = Vec::from_iter(plan.methods.iter().map(|&method| run(method, 1)));
        let mut opinions = runs.iter().skip(plan.suspects).filter(|run| run.proof().is_some()).count();
        for &(engine, seconds) in &plan.engines {
            if plan.wants_opinion(opinions, seconds) && (opinions == 0 || !self.deadline.has_passed()) {
                // A further opinion leaves time for the questions that come after it.
                let run = run(engine, if opinions == 0 { 1 } else { 2 });
                if !matches!(run.outcome, Err(MethodError::Unsupported(_))) {
                    opinions += 1;
                    runs.push(run);
                }
            }
        }
        runs
    }

    /// Has an engine solve a problem, unless the facts settle it or it has been tried.
    pub(super) fn settle(&mut self, asked: Problem) {
        let is_same = |other: &Problem| other.covers(&asked).and(asked.covers(other)).is_some();
        if self.facts.about(&asked).settled().is_none()
            && !self.solved.iter().any(|solved| is_same(&solved.asked))
        {
            let judge = self.judge;
            self.solve(asked, |net| Plan::of_one_engine(judge, net));
        }
    }

    /// Solves the problems of the claims that are still open: first without limits, which is quick and often enough. No
    /// engine searches the plane under a limit on delay, so the grid and the plane without that limit stand in.
    pub(super) fn pursue_open_claims(&mut self) {
        for index in 0..self.claims.len() {
            let Some(problem) = self.claims[index].problem().cloned() else { continue };
            let free = matches!(self.claims[index].statement, Statement::Gap { .. } | Statement::AtMost(..));
            let own = match problem.delay.is_some() && problem.scope() == Scope::Plane {
                true => vec![
                    Problem { among: Among::HananGrid, ..problem.clone() },
                    Problem { delay: None, ..problem.clone() },
                ],
                false => vec![problem.clone()],
            };
            for problem in free.then(|| problem.freed()).into_iter().chain(own) {
                if decide(&self.claims[index], &self.facts) == Decision::Open {
                    self.settle(problem);
                }
            }
            if decide(&self.claims[index], &self.facts) == Decision::Open {
                self.seek_sure_tree(&problem);
            }
        }
    }

    /// A rounded net's limits are loosened, so its best tree may break them as written. One under tightened limits does not.
    fn seek_sure_tree(&mut self, asked: &Problem) -> Option<()> {
        let net = self
            .net_of(asked)
            .filter(|net| net.has_limits() && asked.delay.is_none() && !self.deadline.has_passed())?;
        let problem = rounded(asked.clone(), &*net);
        self.facts.about(&problem).settled()?;
        let tight = net.tightened()?;
        for run in self.run(&Plan::of_one_engine(self.judge, &tight), &tight, asked.scope()) {
            let by = Witness::Engine(run.method.name().into());
            self.add_tree(run.tree(), &problem, &tight, &by);
        }
        Some(())
    }

    fn learn(&mut self, run: &Run<K::Tree>, problem: &Problem, net: &K) {
        let name = run.method.name();
        let by = if run.method.is_exact() { Witness::Engine } else { Witness::Tree }(name.into());
        let failed = |kind, error: &MethodError| vec![Finding::fault(kind, Some(name), error.to_string())];
        let faults = match &run.outcome {
            Ok(outcome) => {
                self.add_tree(outcome.tree(), problem, net, &by);
                match run.proof() {
                    Some(Outcome::Infeasible { reason }) => {
                        self.facts.add_infeasible(problem.clone(), reason.clone(), by)
                    }
                    Some(Outcome::Optimal(tree)) => {
                        self.facts.add_lower(problem.clone(), length_in(problem, net, tree), by)
                    }
                    proof => self.add_lower(proof.and_then(Outcome::lower), problem, net, by),
                }
                return;
            }
            Err(MethodError::Unsupported(_)) => return,
            Err(MethodError::Illegal(faults)) => {
                faults.iter().map(|fault| Finding::of_fault(net, name, fault.clone())).collect()
            }
            Err(error @ MethodError::FalseBound { .. }) => failed(FaultKind::BelowOptimum, error),
            Err(error @ MethodError::Crashed(_)) => failed(FaultKind::Crash, error),
        };
        self.claims.push(Claim::plain(Statement::Faultless(faults)));
    }

    fn add_tree(&mut self, tree: Option<&K::Tree>, problem: &Problem, net: &K, by: &Witness) {
        let facts = tree.map(|tree| K::facts_of(&self.terms, tree, (problem, net), by.clone()));
        facts.into_iter().flatten().for_each(|fact| self.facts.add(fact));
    }

    fn add_lower(&mut self, lower: Option<Length>, problem: &Problem, net: &K, by: Witness) {
        if let Some(lower) = lower {
            self.facts.add_lower(problem.clone(), net.units().decimal(lower).into(), by);
        }
    }

    /// What needs no search, where the methods have left it open.
    fn add_plain_facts(&mut self, problem: &Problem, net: &K) {
        // Under a limit on delay an engine settles only the grid, and these hold in the plane.
        if self.facts.about(problem).settled().is_none() || problem.delay.is_some() {
            self.add_plain_infeasibility(problem, net);
            let free = rounded(problem.freed(), net);
            self.add_lower(Some(bounds::plain_lower(net.view())), &free, net, Witness::Geometry);
        }
        if let Some(net) = net.as_net().filter(|net| net.lines().is_some()) {
            let half_perimeter = bounds::half_perimeter(net);
            self.facts.add_lower(Problem::of(net, Scope::Plane).freed(), half_perimeter, Witness::Geometry);
        }
    }

    pub(super) fn add_plain_infeasibility(&mut self, problem: &Problem, net: &K) {
        if let Some(reason) = bounds::why_infeasible(net.view()) {
            self.facts.add_infeasible(
                Problem { among: Among::Finer, ..problem.clone() },
                reason,
                Witness::Geometry,
            );
        }
    }

    /// Takes what a certificate proves, or why it proves nothing.
    pub(crate) fn add_certificate(&mut self, checked: Result<&Proven<K>, &str>) {
        let certified @ Proven { net, .. } = match checked {
            Ok(checked) => checked,
            Err(cause) => {
                let fault = Finding::fault(FaultKind::BadCertificate, None, cause.into());
                return self.claims.push(Claim::plain(Statement::Faultless(vec![fault])));
            }
        };
        let (problem, by) = (rounded(Problem::of(net, Scope::HananGrid), net), Witness::Certificate);
        // Another rounding may have merged two pins, or loosened the limits too little for its bound to hold as written.
        let keeps_order = net
            .as_net()
            .and_then(|net| net.lines())
            .is_none_or(|lines| lines.axes.iter().all(|axis| axis.is_sorted_by(|a, b| a.0 < b.0)));
        let is_loose =
            net.view() == self.case.net.view() || !net.has_limits() || net.units().error_bound().is_none();
        self.add_tree(certified.tree.as_ref().filter(|_| keeps_order), &problem, net, &by);
        if let Some(tree) = certified.tree.as_ref().and_then(Legal::in_plane).filter(|_| !keeps_order) {
            let mended =
                K::entry(&self.terms, &by.to_string(), &Submission::from_tree(tree.tree(), net.units()));
            mended.fact.into_iter().for_each(|fact| self.facts.add(fact));
        }
        match certified.lower {
            None => self.facts.add_infeasible(problem, "the certificate proves it".into(), by),
            lower => self.add_lower(lower.filter(|_| is_loose).or(Some(0)), &problem, net, by),
        }
    }
}

/// A method's tree as `problem` measures it. Under a limit on delay, that is as it was written.
pub(super) fn length_in<K: Subject>(problem: &Problem, net: &K, tree: &K::Tree) -> Amount {
    match net.as_net().zip(tree.in_plane()).filter(|_| problem.delay.is_some()) {
        Some((net, tree)) => tree.written_length(net),
        None => net.units().decimal(tree.length()).into(),
    }
}

impl<T: Legal> Run<T> {
    /// The outcome, if this is an exact engine that ran.
    pub fn proof(&self) -> Option<&Outcome<T>> {
        self.outcome.as_ref().ok().filter(|_| self.method.is_exact())
    }

    pub fn tree(&self) -> Option<&T> {
        self.outcome.as_ref().ok()?.tree()
    }
}

impl<K: Subject> Solved<'_, K> {
    pub fn length_of(&self, tree: &K::Tree) -> Amount {
        length_in(&self.problem, &*self.net, tree)
    }

    /// The problem of a heuristic's tree, if that is held to the trees that are no slower.
    pub fn own_problem(&self, run: &Run<K::Tree>, terms: &Terms<K>) -> Option<Problem> {
        let tree = run.tree().filter(|_| terms.at_equal_delay && !run.method.is_exact())?;
        terms.no_slower_than(&tree.delays_in(&*self.net)?)
    }

    /// The shortest tree of any method that is one of this problem's.
    pub fn best(&self) -> Option<&K::Tree> {
        let trees = self.runs.iter().filter_map(Run::tree);
        let is_in_scope = |tree: &&K::Tree| {
            let both = self.net.as_net().zip(tree.in_plane());
            both.is_none_or(|(net, tree)| self.problem.scope().holds(net, tree.tree()))
        };
        trees.filter(is_in_scope).min_by_key(|tree| tree.length())
    }
}
