//! `check`: the same judge with fewer claims, and no engines.

use hanan_judge::{Claim, Entry, GIVEN, Judgement, Problem, Statement};
use hanan_model::{Amount, Case, Scope};

use super::gather::Evidence;
use super::given::Given;
use super::judge::Judge;
use super::report::Legality;
use super::subject::{Subject, rounded};
use crate::certify::Proven;

impl Judge {
    /// Runs the checker alone on the case's tree.
    pub fn check(&self, case: &Case<impl Subject>) -> Legality {
        self.check_against(case, None, None)
    }

    /// Runs the checker alone on this answer, in place of the case's own tree.
    pub fn check_given(&self, case: &Case<impl Subject>, given: &Given) -> Legality {
        self.check_against(case, Some(given), None)
    }

    /// Also holds the tree's claims and the known answers to a certificate. See [`Evidence::add_certificate`].
    pub(crate) fn check_against<K: Subject>(
        &self,
        case: &Case<K>,
        given: Option<&Given>,
        certificate: Option<Result<&Proven<K>, &str>>,
    ) -> Legality {
        let (net, mut evidence) = (&case.net, Evidence::new(self, case, given.map(std::slice::from_ref)));
        let (problem, answer) = (Problem::of(net, Scope::Plane), evidence.answers.pop());
        certificate.into_iter().for_each(|checked| evidence.add_certificate(checked));
        if answer.as_ref().is_some_and(|answer| answer.entry.length.is_none()) {
            evidence.add_plain_infeasibility(&rounded(problem.clone(), net), net);
        }
        // A case may count on its certificate for a tree, or for the proof that there is none. A bound alone is neither.
        let stands_in = |checked: &Result<&Proven<K>, _>| {
            checked
                .as_ref()
                .ok()
                .is_none_or(|certified| certified.tree.is_some() || certified.lower.is_none())
        };
        let stand_in = certificate.filter(|checked| answer.is_none() && stands_in(checked));
        let entry = match answer {
            Some(answer) => {
                let has_none =
                    answer.entry.length.is_none() && evidence.facts.about(&problem).infeasible.is_some();
                Some(answer.entry.needing_tree(has_none))
            }
            None => stand_in.is_none().then(|| Entry::lacking(GIVEN)),
        };

        let mut claims = entry.as_ref().map(|entry| evidence.terms.claims_of(entry)).unwrap_or_default();
        claims.append(&mut evidence.claims);
        claims.append(&mut evidence.terms.expectations(&case.expect, None));
        claims.reserve_exact(1);
        claims.push(Claim::plain(Statement::Consistent));
        let expected = case.expect.faults.as_deref().filter(|_| given.is_none());
        let judgement = Judgement::of_check(&claims, &evidence.facts, expected, entry.is_some());
        let certified = || stand_in?.ok()?.upper();
        Legality {
            name: case.name.clone(),
            verdict: judgement.verdict(),
            length: entry
                .as_ref()
                .and_then(|entry| entry.length.as_ref())
                .map(Amount::to_decimal)
                .or_else(certified),
            depth: entry.as_ref().and_then(Entry::depth).map(Amount::to_decimal),
            vias: entry.as_ref().and_then(|entry| entry.vias),
            usage: entry.as_ref().and_then(|entry| entry.usage.clone()),
            paths: entry.iter().flat_map(|entry| &entry.paths).map(Amount::to_decimal).collect(),
            delays: entry.as_ref().and_then(|entry| entry.delays.clone()),
            faults: judgement.faults,
            warnings: entry.into_iter().flat_map(|entry| entry.warnings).chain(judgement.warnings).collect(),
            message: judgement.open.into_iter().reduce(|all, next| format!("{all}; {next}")),
        }
    }
}
