//! `verify`: which facts are gathered, and which claims are asked.

use hanan_judge::{Baseline, Change, Claim, Comparison, Excuses, Judgement, Problem, Statement};
use hanan_model::{Case, Scope, Status};

use super::digest::digest;
use super::gather::Evidence;
use super::given::Given;
use super::judge::Judge;
use super::plan::Plan;
use super::report::{Verification, judged};
use super::subject::{Subject, rounded};
use super::{promises, results, tree_sets};
use crate::Method;

impl Judge {
    /// Judges the case's tree against the optimum. If it has none, finds the optimum, cross-checks the
    /// engines, and judges every heuristic that applies. Routed wires are held to [their pins' shapes](Case::over_shapes).
    pub fn verify(&self, case: &Case<impl Subject>) -> Verification {
        match case.over_shapes() {
            Some(shapes) => self.examine(&shapes, None).conclude(None).0,
            None => self.examine(case, None).conclude(None).0,
        }
    }

    /// Judges these answers side by side, in place of the case's own tree. `expect.faults` is about that tree,
    /// and excuses nothing in these.
    pub fn verify_given(&self, case: &Case<impl Subject>, given: &[Given]) -> Verification {
        self.examine(case, Some(given)).conclude(None).0
    }

    /// Judges one method, and its promises, against another engine.
    pub(crate) fn verify_method(&self, case: &Case<impl Subject>, method: Method) -> Verification {
        let mut evidence = Evidence::new(self, case, Some(&[]));
        evidence.solve(Problem::of(&case.net, self.settings.scope), |net| Plan::against(self, net, method));
        evidence.conclude(None).0
    }

    /// Checks the answers and solves the case. A certificate may be added before it is concluded.
    pub(crate) fn examine<'a, K: Subject>(
        &'a self,
        case: &'a Case<K>,
        given: Option<&[Given]>,
    ) -> Evidence<'a, K> {
        let mut evidence = Evidence::new(self, case, given);
        let has_tree = !evidence.answers.is_empty();
        evidence.solve(Problem::of(&case.net, self.settings.scope), |net| Plan::new(self, net, has_tree));
        if !has_tree {
            evidence.claims.push(Claim::settled(evidence.solved[0].problem.clone(), false));
        }
        evidence
    }
}

impl<K: Subject> Evidence<'_, K> {
    /// The shortest tree that a method found for the case.
    pub(crate) fn best(&self) -> Option<&K::Tree> {
        self.solved[0].best()
    }

    /// Claims that a certificate proves the optimum.
    pub(crate) fn demand_certificate(&mut self) {
        let net = &self.case.net;
        self.claims.push(Claim::settled(rounded(Problem::of(net, Scope::HananGrid), net), true));
    }

    /// Asks every claim, and reports. It also says how the case compares with `baseline`, which is of a net with its name.
    pub(crate) fn conclude(mut self, baseline: Option<&Baseline>) -> (Verification, Comparison) {
        let (case, digest) = (self.case, digest(self.case));
        let own = self.answers.iter().flat_map(|answer| self.terms.claims_of(&answer.entry));
        self.claims.splice(..0, own);
        self.claims.extend(promises::claims(&self.solved[0], &self.terms));
        let trees = tree_sets::count(&mut self);
        self.claims.extend(self.terms.expectations(&case.expect, trees.as_deref()));
        let of_answers = self.answers.iter().filter_map(|answer| self.terms.own_problem(&answer.entry));
        let of_runs =
            self.solved[0].runs.iter().filter_map(|run| self.solved[0].own_problem(run, &self.terms));
        Vec::from_iter(of_answers.chain(of_runs)).into_iter().for_each(|problem| self.settle(problem));
        self.pursue_open_claims();
        self.claims.push(Claim::plain(Statement::Consistent));

        let results = results::of(&self);
        let is_same_net = baseline.is_none_or(|baseline| baseline.is_of(&digest, &self.terms, &self.facts));
        let baseline = baseline
            .filter(|baseline| is_same_net && judged(&results).any(|result| baseline.has(&result.method)));
        let lengths = || judged(&results).filter_map(|result| Some((&result.method, result.legal_length()?)));
        let shifts =
            lengths().filter_map(|(name, length)| baseline?.shift(name, length, &self.terms)).collect();
        let compared = lengths().filter_map(|(name, length)| baseline?.claim(name, length, &self.terms));
        let (no_longer, is_shorter): (Vec<_>, Vec<bool>) = compared.unzip();
        self.claims.extend(no_longer);

        let expected = case.expect.faults.as_deref().filter(|_| self.is_own);
        let judgement = Judgement::of(&self.claims, &self.facts, &Excuses { expected, baseline });
        let change = match baseline {
            Some(baseline) => baseline.change(&judgement.faults, is_shorter.contains(&true)),
            None if is_same_net => Change::New,
            None => Change::Replaced,
        };
        let (main, units) = (&self.solved[0], self.solved[0].net.units());
        let (known, bounds) = (self.facts.about(&main.problem), results::bounds(&self.facts, &main.problem));
        let confirms = |proof: &crate::Outcome<K::Tree>| {
            let is_decided = matches!(bounds.status, Status::Optimal | Status::Infeasible);
            is_decided
                && proof.is_decided()
                && proof.tree().map(|tree| main.length_of(tree).to_decimal()) == bounds.lower
        };
        let confirming = main.runs.iter().filter(|run| run.proof().is_some_and(confirms));
        let reason = known.infeasible.map(|(reason, _)| reason.to_owned());
        let mut warnings =
            Vec::from_iter(self.answers.iter().flat_map(|answer| answer.entry.warnings.iter().cloned()));
        warnings.extend(
            results::shortcut(&self, &results, bounds.lower)
                .into_iter()
                .chain(judgement.warnings.iter().cloned()),
        );
        let verification = Verification {
            name: case.name.clone(),
            file: None,
            degree: case.net.degree(),
            verdict: judgement.verdict(),
            status: bounds.status,
            scope: bounds.scope,
            keeps_capacity: main.problem.keeps_capacity,
            lower: bounds.lower,
            upper: bounds.upper,
            confirmed_by: confirming.map(|run| run.method.name().into()).collect(),
            certification: None,
            trees,
            message: reason.into_iter().chain(judgement.open).reduce(|all, next| format!("{all}; {next}")),
            grid: units.error_bound().map(|_| units.step()),
            error_bound: units.error_bound().map(|bound| units.decimal(bound)),
            results,
            faults: judgement.faults,
            warnings,
            digest,
            meta: case.meta.clone(),
        };
        (verification, Comparison { change, shifts })
    }
}
