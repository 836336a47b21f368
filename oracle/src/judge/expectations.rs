//! Holds a case's `expect` to what was proved, and gives the verdict.

use std::collections::BTreeSet;

use hanan_model::{Case, Decimal, FaultKind};

use super::evidence::Evidence;
use super::{Finding, Judge, Verdict};
use crate::Scope;

fn wrong(message: String) -> Finding {
    Finding::new(FaultKind::WrongExpectation.name(), None, message)
}

/// Adds a fault for each known answer that is contradicted. Says whether the rest are all confirmed.
pub(super) fn judge(_judge: &Judge, case: &Case, evidence: &Evidence, faults: &mut Vec<Finding>) -> bool {
    let (expect, units) = (&case.expect, evidence.units);
    let plane_floor = expect.plane_length.filter(|_| evidence.scope == Scope::Plane);
    // A known answer of a case with decimals may have been summed in floats.
    let range = |stated: Decimal| {
        let on_grid = if units.is_integer() {
            stated
        } else {
            Decimal::new(stated.round(units.places()), units.places())
        };
        on_grid.widened(units.decimal(units.error_bound().unwrap_or(0)))
    };
    let lengths = [
        ("length", expect.length, expect.length),
        ("plane_length", expect.plane_length, plane_floor),
        ("lower", expect.lower, None),
        ("upper", None, expect.upper),
    ];
    for (field, at_least, at_most) in lengths {
        let too_high =
            at_least.zip(evidence.upper.as_ref()).filter(|(stated, known)| range(*stated)[0] > known.length);
        if let Some((stated, known)) = too_high {
            faults.push(wrong(format!(
                "expect.{field} is {stated}, but {} found a tree of {}",
                known.by, known.length
            )));
        }
        match (at_most, &evidence.infeasible, units.decimal(evidence.lower)) {
            (Some(stated), Some((_, reason)), _) => {
                faults.push(wrong(format!("expect.{field} is {stated}, but there is no tree: {reason}")));
            }
            (Some(stated), None, lower) if range(stated)[1] < lower => {
                faults.push(wrong(format!("expect.{field} is {stated}, but no tree is under {lower}")));
            }
            _ => {}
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
    is_feasibility_known && (evidence.is_decided() || expect.length.or(expect.plane_length).is_none())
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
