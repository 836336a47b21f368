//! Judges a tree by the checker alone, with no solver.

use hanan_checker::certificate::Certified;
use hanan_model::{Case, FaultKind};

use super::entry::{Entry, Job, Standing};
use super::{Given, Judge, Legality, expectations};
use crate::bounds;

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
        let best = proof.and_then(|proof| proof.tree.as_ref()).map(|tree| net.units().decimal(tree.length()));
        let own = || self.own_entry(case, Job::Check);
        let entry = given.map_or_else(own, |given| Some(Entry::of_given(given, net, self, Job::Check)));
        let is_missing = entry.is_none();
        let takes_certified_tree = is_missing && proof.is_some();
        let mut entry = entry.unwrap_or_else(|| Entry::given(Given::NAME));
        match entry.standing {
            _ if takes_certified_tree => entry.length = best,
            Standing::Nothing | Standing::BareLength if entry.faults.is_empty() => {
                let is_infeasible = || {
                    proof.is_some_and(|proof| proof.lower.is_none())
                        || bounds::plainly_infeasible(net).is_some()
                };
                if entry.length.take().is_some() || is_missing || !is_infeasible() {
                    entry.fault(FaultKind::NoTree, "the case has no tree to check".into());
                }
            }
            Standing::InScope | Standing::OutOfScope if entry.claims_optimal => {
                if let Some((length, best)) = entry.length.zip(best)
                    && length.widened(entry.slack)[0] > best
                {
                    let message = format!(
                        "the tree claims to be optimal, but it is {length} long and the certificate has one of {best}"
                    );
                    entry.fault(FaultKind::NotOptimal, message);
                }
            }
            _ => {}
        }
        entry
            .faults
            .extend(proof.into_iter().flat_map(|proof| expectations::against_certificate(self, case, proof)));
        // The other kinds need an optimum, so they are excused but not asked for.
        let is_asked = |kind: &FaultKind| {
            *kind <= FaultKind::WrongLength
                || (*kind == FaultKind::NoTree && !takes_certified_tree)
                || entry.faults.iter().any(|fault| fault.kind == kind.name())
        };
        let expected = case.expect.faults.as_ref().filter(|_| given.is_none());
        let expected = expected.map(|kinds| kinds.iter().copied().filter(is_asked).collect());
        let verdict = expectations::settle(expected, &mut entry.faults, false);
        let Entry { length, depth, faults, warnings, .. } = entry;
        Legality { name: case.name.clone(), verdict, length, depth, faults, warnings }
    }
}
