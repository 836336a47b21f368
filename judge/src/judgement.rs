//! The verdict on a case.

use std::collections::BTreeSet;

use hanan_model::FaultKind;
use serde::{Deserialize, Serialize};

use crate::baseline::{Baseline, kinds};
use crate::claim::{Claim, Decision, Statement, decide, decide_on};
use crate::facts::Facts;
use crate::finding::{Finding, GIVEN};
use crate::problem::{Among, Problem};

/// How a case ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    /// Every claim is proved, or its refutation is excused.
    Pass,
    /// A claim is refuted.
    Fail,
    /// None is refuted, but one stayed open.
    Undecided,
}

/// The refutations that do not fail a case.
#[derive(Clone, Copy, Debug, Default)]
pub struct Excuses<'a> {
    /// `expect.faults`: just these kinds must be found in the case and its own tree. A method's fault is not one of them.
    pub expected: Option<&'a [FaultKind]>,
    /// An earlier run of the same net.
    pub baseline: Option<&'a Baseline>,
}

/// The verdict, and what it rests on.
#[derive(Clone, Debug)]
pub struct Judgement {
    verdict: Verdict,
    /// Every refutation, the excused ones too.
    pub faults: Vec<Finding>,
    /// An `unchecked` for each claim that was allowed to stay open.
    pub warnings: Vec<Finding>,
    /// A sentence for each claim that had to be decided, and was not.
    pub open: Vec<String>,
}

impl Judgement {
    /// Decides all the claims.
    pub fn of(claims: &[Claim], facts: &Facts, excuses: &Excuses) -> Self {
        Self::asking(claims, facts, excuses, |_| true)
    }

    /// Decides what needs no engine: the claims that the checker can tell, and those that a certificate can, if the
    /// facts have one. The others are `unchecked`. `has_answer` is false if the certificate's own answer stands in.
    pub fn of_check(
        claims: &[Claim],
        facts: &Facts,
        expected: Option<&[FaultKind]>,
        has_answer: bool,
    ) -> Self {
        let has_certificate = facts.has_certificate();
        let is_asked = |claim: &Claim| match &claim.statement {
            Statement::Count { .. } => false,
            Statement::Infeasible(_) if claim.whose.is_some() => true,
            _ => has_certificate || claim.problem().is_none(),
        };
        let (mut asked, left) = (claims.to_vec(), claims.iter().filter(|claim| !is_asked(claim)));
        asked.retain(is_asked);
        // Under limits a certificate covers only the grid. It can refute `expect.plane_length`, but never confirm it.
        for claim in asked.iter_mut().filter(|claim| claim.whose.is_none()) {
            let is_length = matches!(claim.statement, Statement::AtLeast(..) | Statement::AtMost(..));
            claim.is_outside |= is_length && claim.problem().is_some_and(is_off_grid);
        }
        use FaultKind::{
            CrossesObstacle, Cycle, Diagonal, NoSuchEdge, NoTree, Open, PathTooLong, Short, TooSlow,
            WrongLength, WrongWay,
        };
        let can_find = |kind: FaultKind| {
            [
                Open,
                Cycle,
                Diagonal,
                CrossesObstacle,
                PathTooLong,
                WrongLength,
                Short,
                NoSuchEdge,
                WrongWay,
                TooSlow,
            ]
            .contains(&kind)
                || (kind == NoTree && has_answer)
                || asked.iter().any(|claim| claim.fault == kind && claim.whose.is_some())
        };
        let mut judgement = Self::asking(&asked, facts, &Excuses { expected, baseline: None }, can_find);
        judgement.warnings.extend(left.map(|claim| unchecked(claim, "`check` does not find the optimum")));
        judgement.warnings.dedup();
        judgement
    }

    /// An expected fault is missed only if it is one that these claims `can_find`.
    fn asking(
        claims: &[Claim],
        facts: &Facts,
        excuses: &Excuses,
        can_find: impl Fn(FaultKind) -> bool,
    ) -> Self {
        let (mut faults, mut warnings, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for claim in claims {
            match decide(claim, facts) {
                Decision::Proved(_) => {}
                Decision::Refuted(findings) => faults.extend(findings),
                Decision::Open if claim.is_outside => {
                    warnings.push(unchecked(claim, &why_open(claim, facts)))
                }
                Decision::Open => open.push(format!("{}, but {}", claim.words, why_open(claim, facts))),
            }
        }
        open.dedup();

        let is_own = |fault: &Finding| {
            fault.method.as_deref().is_none_or(|method| method == GIVEN)
                && fault.kind != FaultKind::Regression.name()
        };
        let found = BTreeSet::from_iter(faults.iter().filter(|fault| is_own(fault)).map(|fault| fault.kind));
        let expected = excuses.expected.unwrap_or_default();
        let wanted = BTreeSet::from_iter(expected.iter().map(|kind| kind.name()));
        let (missed, unsought): (Vec<FaultKind>, _) =
            expected.iter().filter(|kind| !found.contains(kind.name())).partition(|&&kind| can_find(kind));
        warnings.extend(unsought.iter().map(|kind| {
            Finding::warning(
                UNCHECKED,
                None,
                format!("expect.faults has {kind}, but `check` does not look for it"),
            )
        }));
        let is_wrong = excuses.expected.is_some()
            && (!found.is_subset(&wanted) || (open.is_empty() && !missed.is_empty()));
        let list = |kinds: &BTreeSet<&str>| Vec::from_iter(kinds.iter().copied()).join(", ");
        let message = || format!("expect.faults is [{}], but [{}] were found", list(&wanted), list(&found));
        let wrong = is_wrong.then(|| Finding::fault(FaultKind::WrongExpectation, None, message()));
        faults.extend(wrong);

        let is_expected = |fault: &Finding| !is_wrong && is_own(fault) && wanted.contains(fault.kind);
        let is_old =
            |fault: &Finding| excuses.baseline.is_some_and(|baseline| baseline.excuses(fault, &faults));
        let verdict = match kinds(&faults).all(|fault| is_expected(fault) || is_old(fault)) {
            false => Verdict::Fail,
            true if open.is_empty() => Verdict::Pass,
            true => Verdict::Undecided,
        };
        Self { verdict, faults, warnings, open }
    }

    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }
}

const UNCHECKED: &str = "unchecked";

fn unchecked(claim: &Claim, reason: &str) -> Finding {
    Finding::warning(UNCHECKED, claim.whose.as_deref(), format!("{}, but {reason}", claim.words))
}

fn is_off_grid(problem: &Problem) -> bool {
    problem.among != Among::HananGrid && !problem.is_free()
}

fn why_open(claim: &Claim, facts: &Facts) -> String {
    let Some(problem) = claim.problem() else { return "the trees were not all counted".into() };
    let is_decided_on_grid = || {
        let on_grid = Problem { among: Among::HananGrid, ..problem.clone() };
        decide_on(claim, &facts.about(&on_grid), facts) != Decision::Open
    };
    let known = facts.about(problem);
    match (known.lower, known.upper) {
        _ if matches!(claim.statement, Statement::Settled { by_certificate: true, .. }) => {
            "it proves only a bound".into()
        }
        _ if claim.whose.is_some() && is_off_grid(problem) && is_decided_on_grid() => {
            "that is decided only on the Hanan grid; --scope hanan-grid asks about the grid".into()
        }
        (Some((lower, _)), Some((upper, _))) => {
            format!("the optimum is only known to be from {} to {upper}", lower.max(Default::default()))
        }
        _ => "neither the optimum nor a proof that there is no tree was found".into(),
    }
}
