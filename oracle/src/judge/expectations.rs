//! Holds a case's `expect` to what was proved, and gives the verdict.

use std::collections::BTreeSet;

use hanan_model::{Case, Decimal, FaultKind, Net};

use super::evidence::{Evidence, solve_aside};
use super::{Finding, Judge, Verdict};
use crate::{Outcome, Scope, exact};

fn wrong(message: String) -> Finding {
    Finding::new(FaultKind::WrongExpectation.name(), None, message)
}

/// What is known of the optimum in one scope.
struct Optimum {
    lower: Decimal,
    /// The shortest tree, and whose it is.
    upper: Option<(Decimal, String)>,
    is_decided: bool,
}

impl Optimum {
    /// Under limits the two scopes differ, so the one that was not judged needs a solve of its own.
    fn in_scope(scope: Scope, judge: &Judge, net: &Net, evidence: &Evidence) -> Self {
        let units = net.units();
        let upper = evidence.upper.as_ref().map(|known| (known.length, known.by.clone()));
        if scope == evidence.scope || !net.has_limits() || evidence.infeasible.is_some() {
            return Self { lower: units.decimal(evidence.lower), upper, is_decided: evidence.is_decided() };
        }
        let outcome = solve_aside(net, scope, judge).unwrap_or(Outcome::Undecided { lower: 0 });
        let own = outcome.length().map(|length| (units.decimal(length), exact::NAME.to_owned()));
        Self {
            lower: units.decimal(outcome.lower().unwrap_or(0)),
            // A tree on the grid is one in the plane too.
            upper: own.into_iter().chain(upper.filter(|_| scope == Scope::Plane)).min(),
            is_decided: outcome.is_decided(),
        }
    }
}

/// A field of `expect`, and the least and the most that it says the optimum is.
type Stated = (&'static str, Option<Decimal>, Option<Decimal>);

fn judge_length(
    (field, at_least, at_most): Stated,
    optimum: &Optimum,
    evidence: &Evidence,
) -> Option<Finding> {
    let units = evidence.units;
    // A known answer of a case with decimals may have been summed in floats.
    let range = |stated: Decimal| {
        let on_grid = if units.is_integer() {
            stated
        } else {
            Decimal::new(stated.round(units.places()), units.places())
        };
        on_grid.widened(units.decimal(units.error_bound().unwrap_or(0)))
    };
    let (stated, fact) = match (at_least.zip(optimum.upper.as_ref()), at_most, &evidence.infeasible) {
        (Some((stated, (length, by))), ..) if range(stated)[0] > *length => {
            (stated, format!("{by} found a tree of {length}"))
        }
        (_, Some(stated), Some((_, reason))) => (stated, format!("there is no tree: {reason}")),
        (_, Some(stated), None) if range(stated)[1] < optimum.lower => {
            (stated, format!("no tree is under {}", optimum.lower))
        }
        _ => return None,
    };
    Some(wrong(format!("expect.{field} is {stated}, but {fact}")))
}

/// Adds a fault for each known answer that is contradicted. Says whether the rest are all confirmed.
pub(super) fn judge(judge: &Judge, case: &Case, evidence: &Evidence, faults: &mut Vec<Finding>) -> bool {
    let expect = &case.expect;
    let on_grid = [
        ("length", expect.length, expect.length),
        ("lower", expect.lower, None),
        ("upper", None, expect.upper),
    ];
    let in_plane = [("plane_length", expect.plane_length, expect.plane_length)];
    let mut are_lengths_known = true;
    for (scope, fields) in [(Scope::HananGrid, &on_grid[..]), (Scope::Plane, &in_plane[..])] {
        if fields.iter().any(|(_, at_least, at_most)| at_least.or(*at_most).is_some()) {
            let optimum = Optimum::in_scope(scope, judge, &case.net, evidence);
            faults.extend(fields.iter().filter_map(|&stated| judge_length(stated, &optimum, evidence)));
            are_lengths_known &= optimum.is_decided || fields[0].1.is_none();
        }
    }
    let is_feasibility_known = match (expect.infeasible, &evidence.upper, &evidence.infeasible) {
        (Some(true), Some(known), _) => {
            faults.push(wrong(format!(
                "expect.infeasible is true, but {} found a tree of {}",
                known.by, known.length
            )));
            true
        }
        (Some(false), _, Some((_, reason))) => {
            faults.push(wrong(format!("expect.infeasible is false, but {reason}")));
            true
        }
        (asked, upper, infeasible) => asked.is_none() || upper.is_some() || infeasible.is_some(),
    };
    is_feasibility_known && are_lengths_known
}

/// With `expected` kinds, a case passes when exactly those are found; without, when none is.
pub(super) fn settle(
    expected: Option<Vec<FaultKind>>,
    faults: &mut Vec<Finding>,
    is_undecided: bool,
) -> Verdict {
    let found: BTreeSet<&str> = faults.iter().map(|fault| fault.kind).collect();
    let wanted: BTreeSet<&str> = expected.iter().flatten().map(|kind| kind.name()).collect();
    if is_undecided && found.is_subset(&wanted) {
        return Verdict::Undecided;
    }
    if found == wanted {
        return Verdict::Pass;
    }
    if expected.is_some() {
        let list = |kinds: BTreeSet<&str>| format!("[{}]", Vec::from_iter(kinds).join(", "));
        faults.push(wrong(format!("expect.faults is {}, but {} were found", list(wanted), list(found))));
    }
    Verdict::Fail
}
