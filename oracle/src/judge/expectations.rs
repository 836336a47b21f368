//! Holds a case's `expect` to what was proved, and gives the verdict.

use std::collections::BTreeSet;

use hanan_checker::certificate::Certified;
use hanan_model::{Case, Decimal, Expect, FaultKind, Net};

use super::evidence::{Evidence, solve_aside};
use super::{Finding, Given, Judge, Verdict};
use crate::{Outcome, Scope, Status, exact};

const CERTIFICATE: &str = "the certificate";

fn wrong(message: String) -> Finding {
    Finding::new(FaultKind::WrongExpectation.name(), None, message)
}

/// A field of `expect`, and the least and the most that it says the optimum is.
struct Stated {
    field: &'static str,
    at_least: Option<Decimal>,
    at_most: Option<Decimal>,
}

fn stated_on_grid(expect: &Expect) -> [Stated; 3] {
    [
        Stated { field: "length", at_least: expect.length, at_most: expect.length },
        Stated { field: "lower", at_least: expect.lower, at_most: None },
        Stated { field: "upper", at_least: None, at_most: expect.upper },
    ]
}

fn stated_in_plane(expect: &Expect) -> Stated {
    Stated { field: "plane_length", at_least: expect.plane_length, at_most: expect.plane_length }
}

/// What is known of the optimum in one scope.
struct Optimum {
    lower: Decimal,
    /// The shortest tree, and whose it is.
    upper: Option<(Decimal, String)>,
    /// Why there is no tree.
    infeasible: Option<String>,
}

impl Optimum {
    /// Under limits the two scopes differ, so the one that was not judged needs a solve of its own. Also says
    /// whether the optimum is decided.
    fn in_scope(scope: Scope, judge: &Judge, net: &Net, evidence: &Evidence) -> (Self, bool) {
        let units = net.units();
        let upper = evidence.upper.as_ref().map(|known| (known.length, known.by.clone()));
        let infeasible = evidence.infeasible.clone().map(|(_, reason)| reason);
        if scope == evidence.scope || !net.has_limits() || evidence.infeasible.is_some() {
            return (Self { lower: units.decimal(evidence.lower), upper, infeasible }, evidence.is_decided());
        }
        let outcome = solve_aside(net, scope, judge).unwrap_or(Outcome::Undecided { lower: 0 });
        let own = outcome.length().map(|length| (units.decimal(length), exact::NAME.to_owned()));
        // A tree on the grid is one in the plane too.
        let upper = own.into_iter().chain(upper.filter(|_| scope == Scope::Plane)).min();
        (Self { lower: units.decimal(outcome.lower().unwrap_or(0)), upper, infeasible }, outcome.is_decided())
    }

    /// A fault for each field that this contradicts.
    fn refute(&self, fields: &[Stated], judge: &Judge, net: &Net) -> Vec<Finding> {
        // A known answer of a case with decimals may have been summed in floats.
        let slack =
            if net.units().is_integer() { Decimal::default() } else { net.tolerance(judge.tolerance) };
        let refute = |&Stated { field, at_least, at_most }: &Stated| {
            let (stated, fact) = match (at_least.zip(self.upper.as_ref()), at_most, &self.infeasible) {
                (Some((stated, (length, by))), ..) if stated.widened(slack)[0] > *length => {
                    (stated, format!("{by} found a tree of {length}"))
                }
                (_, Some(stated), Some(reason)) => (stated, format!("there is no tree: {reason}")),
                (_, Some(stated), None) if stated.widened(slack)[1] < self.lower => {
                    (stated, format!("no tree is under {}", self.lower))
                }
                _ => return None,
            };
            Some(wrong(format!("expect.{field} is {stated}, but {fact}")))
        };
        fields.iter().filter_map(refute).collect()
    }

    fn refute_feasibility(&self, expect: &Expect) -> Option<Finding> {
        Some(wrong(match (expect.infeasible?, &self.upper, &self.infeasible) {
            (true, Some((length, by)), _) => {
                format!("expect.infeasible is true, but {by} found a tree of {length}")
            }
            (false, _, Some(reason)) => format!("expect.infeasible is false, but {reason}"),
            _ => return None,
        }))
    }
}

/// A fault for each known answer that a certificate contradicts.
pub(super) fn against_certificate(judge: &Judge, case: &Case, certified: &Certified) -> Vec<Finding> {
    let units = case.net.units();
    let optimum = Optimum {
        lower: units.decimal(certified.lower.unwrap_or(0)),
        upper: certified.tree.as_ref().map(|tree| (units.decimal(tree.length()), CERTIFICATE.into())),
        infeasible: certified.lower.is_none().then(|| format!("{CERTIFICATE} proves it infeasible")),
    };
    let mut faults = optimum.refute(&stated_on_grid(&case.expect), judge, &case.net);
    // Under limits the plane may have a shorter tree than the certificate's bound.
    let mut in_plane = stated_in_plane(&case.expect);
    in_plane.at_most.take_if(|_| case.net.has_limits());
    faults.extend(optimum.refute(&[in_plane], judge, &case.net));
    faults.extend(optimum.refute_feasibility(&case.expect));
    faults
}

/// Adds a fault for each known answer that is contradicted. Says whether the exact ones are all confirmed. Bounds
/// need not be, since they are given for cases that nobody can decide.
pub(super) fn judge(judge: &Judge, case: &Case, evidence: &Evidence, faults: &mut Vec<Finding>) -> bool {
    let expect = &case.expect;
    let mut are_lengths_known = true;
    for (scope, fields, length) in [
        (Scope::HananGrid, &stated_on_grid(expect)[..], expect.length),
        (Scope::Plane, &[stated_in_plane(expect)], expect.plane_length),
    ] {
        if fields.iter().any(|stated| stated.at_least.or(stated.at_most).is_some()) {
            let (optimum, is_decided) = Optimum::in_scope(scope, judge, &case.net, evidence);
            faults.extend(optimum.refute(fields, judge, &case.net));
            are_lengths_known &= is_decided || length.is_none();
        }
    }
    if expect.infeasible.is_some() {
        faults.extend(
            Optimum::in_scope(evidence.scope, judge, &case.net, evidence).0.refute_feasibility(expect),
        );
    }
    let is_feasibility_known = expect.infeasible.is_none() || evidence.status() != Status::Failed;
    is_feasibility_known && are_lengths_known
}

/// With `expected` kinds, a case passes when exactly those are found; without, when none is. They are about the
/// case and its own tree, so a method's fault neither counts as one nor is excused.
pub(super) fn settle(
    expected: Option<Vec<FaultKind>>,
    faults: &mut Vec<Finding>,
    is_undecided: bool,
) -> Verdict {
    let is_own = |fault: &&Finding| fault.method.as_deref().is_none_or(|method| method == Given::NAME);
    let found: BTreeSet<&str> = faults.iter().filter(is_own).map(|fault| fault.kind).collect();
    let wanted: BTreeSet<&str> = expected.iter().flatten().map(|kind| kind.name()).collect();
    if found == wanted || (is_undecided && found.is_subset(&wanted)) {
        return match faults.iter().all(|fault| is_own(&fault)) {
            false => Verdict::Fail,
            true if is_undecided => Verdict::Undecided,
            true => Verdict::Pass,
        };
    }
    if expected.is_some() {
        let list = |kinds: BTreeSet<&str>| format!("[{}]", Vec::from_iter(kinds).join(", "));
        faults.push(wrong(format!("expect.faults is {}, but {} were found", list(wanted), list(found))));
    }
    Verdict::Fail
}
