//! Judges a tree by the checker alone, with no solver.

use hanan_checker::certificate::Certified;
use hanan_model::{Case, FaultKind, Net};

use super::entry::{Entry, Job, Standing};
use super::{Given, Judge, Legality, expectations};
use crate::bounds;

/// The faults that need no optimum.
const CHECKED_KINDS: [FaultKind; 6] = {
    use FaultKind::{CrossesObstacle, Cycle, Diagonal, Open, PathTooLong, WrongLength};
    [Open, Cycle, Diagonal, CrossesObstacle, PathTooLong, WrongLength]
};

impl Judge {
    /// Runs the checker alone on the case's tree.
    pub fn check(&self, case: &Case) -> Legality {
        self.check_against(case, None, None)
    }

    /// Runs the checker alone on this answer, in place of the case's own tree.
    pub fn check_given(&self, case: &Case, given: &Given) -> Legality {
        self.check_against(case, Some(given), None)
    }

    /// Also holds the tree's claim and the known answers to what a certificate proves.
    pub(crate) fn check_against(
        &self,
        case: &Case,
        given: Option<&Given>,
        proof: Option<&Certified>,
    ) -> Legality {
        let net = &case.net;
        let own = || self.own_entry(case, Job::Check);
        let answer = given.map_or_else(own, |given| Some(Entry::of_given(given, net, self, Job::Check)));
        let stand_in = proof.filter(|_| answer.is_none()).and_then(|proof| certified_answer(net, proof));
        let is_stood_in_for = stand_in.is_some();
        let mut entry = match answer {
            Some(entry) => require_tree(entry, net, proof),
            None => stand_in.unwrap_or_else(|| lacking_tree(Entry::given(Given::NAME))),
        };
        let is_settled = proof.is_none_or(|proof| judge_claim(&mut entry, net, proof));
        entry
            .faults
            .extend(proof.into_iter().flat_map(|proof| expectations::against_certificate(self, case, proof)));
        // The other kinds need an optimum, so they are excused but not asked for.
        let is_asked = |kind: &FaultKind| {
            CHECKED_KINDS.contains(kind)
                || (*kind == FaultKind::NoTree && !is_stood_in_for)
                || (*kind == FaultKind::NotOptimal && proof.is_some() && entry.claims_optimal)
                || entry.faults.iter().any(|fault| fault.kind == kind.name())
        };
        let expected = case.expect.faults.as_ref().filter(|_| given.is_none());
        let expected = expected.map(|kinds| kinds.iter().copied().filter(is_asked).collect());
        let verdict = expectations::settle(expected, &mut entry.faults, !is_settled);
        let Entry { length, depth, faults, warnings, .. } = entry;
        Legality { name: case.name.clone(), verdict, length, depth, faults, warnings }
    }
}

/// The certificate's tree, or its proof that there is none. A bound alone is no answer.
fn certified_answer(net: &Net, proof: &Certified) -> Option<Entry> {
    let length = proof.tree.as_ref().map(|tree| net.units().decimal(tree.length()));
    (length.is_some() || proof.lower.is_none()).then(|| Entry { length, ..Entry::given(Given::NAME) })
}

/// An answer with no tree is right only if it says so, of a net that is known to have none.
fn require_tree(entry: Entry, net: &Net, proof: Option<&Certified>) -> Entry {
    let is_infeasible =
        || proof.is_some_and(|proof| proof.lower.is_none()) || bounds::plainly_infeasible(net).is_some();
    match entry.standing {
        Standing::BareLength => lacking_tree(entry),
        Standing::Nothing if entry.faults.is_empty() && !is_infeasible() => lacking_tree(entry),
        _ => entry,
    }
}

fn lacking_tree(mut entry: Entry) -> Entry {
    entry.fault(FaultKind::NoTree, "the case has no tree to check".into());
    Entry { length: None, ..entry }
}

/// Says whether the certificate settles a legal tree's claim to be optimal, or there is no such claim.
fn judge_claim(entry: &mut Entry, net: &Net, proof: &Certified) -> bool {
    let Some(length) = entry.length.filter(|_| entry.is_legal() && entry.claims_optimal) else { return true };
    let ([least, _], units) = (length.widened(entry.slack), net.units());
    let best = proof.tree.as_ref().map(|tree| units.decimal(tree.length()));
    let Some(best) = best.filter(|&best| least > best) else {
        return proof.lower.is_some_and(|lower| least <= units.decimal(lower));
    };
    let message = format!(
        "the tree claims to be optimal, but it is {length} long and the certificate has one of {best}"
    );
    entry.fault(FaultKind::NotOptimal, message);
    true
}
