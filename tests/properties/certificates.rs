//! Every optimum gets a proof that checks, and no change to a proof makes it prove more than is true.

use std::time::Duration;

use hanan_checker::certificate::{Certificate, Conclusion, Proof};
use hanan_model::{Case, Deadline, Net};
use hanan_oracle::{ProofKind, certify};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::*;

fn certified(net: &Net, kind: ProofKind) -> (Case, Certificate) {
    let case = Case::new("net", net.clone());
    let certificate = certify(&case, solve("dp", net).tree(), kind, &Deadline::never()).unwrap();
    (case, certificate)
}

fn kinds() -> impl Strategy<Value = ProofKind> {
    prop::sample::select(&[ProofKind::Grid, ProofKind::FullTrees][..])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_answer_is_certified(net in any_nets(1..=7, 0..14), kind in kinds()) {
        let (case, certificate) = certified(&net, kind);
        let stored = Certificate::from_json(&serde_json::to_vec(&certificate).unwrap()).unwrap();
        prop_assert_eq!(stored.check(&case).unwrap().lower, optimum(&net));
        prop_assert_ne!(stored.status, Conclusion::Bounded);
    }

    #[test]
    fn a_poor_tree_or_a_time_out_certifies_a_true_bound(net in plain_nets(4..=9, 0..50), kind in kinds(), micros in 0..600_u64) {
        let case = Case::new("net", net.clone());
        let certificate = certify(&case, solve("star", &net).tree(), kind, &Deadline::after(Duration::from_micros(micros))).unwrap();
        prop_assert!(certificate.check(&case).unwrap().lower.unwrap() <= optimum(&net).unwrap());
    }

    #[test]
    fn no_changed_proof_passes_the_optimum(
        net in any_nets(3..=6, 0..14), kind in kinds(), changes in prop::collection::vec((any::<Index>(), -40..40_i64), 40),
    ) {
        let (certificate, optimum) = (certified(&net, kind).1, optimum(&net).unwrap_or(i64::MAX));
        let mut proof = serde_json::to_value(&certificate.proof).unwrap();
        for (place, by) in changes.into_iter().filter(|_| certificate.proof != Proof::HalfPerimeter && certificate.proof != Proof::BuriedPin) {
            let mut attempt = proof.clone();
            let target = attempt.pointer_mut(place.get::<String>(&pointers(&proof, ""))).unwrap();
            *target = changed(target, by);
            if let Ok(Ok(lower)) = serde_json::from_value::<Proof>(attempt.clone()).map(|proof| proof.lower_bound(&net)) {
                prop_assert!(lower.unwrap_or(i64::MAX) <= optimum, "{attempt}");
                proof = attempt;
            }
        }
    }

    #[test]
    fn a_proof_for_one_net_never_overstates_another(net in any_nets(5..=5, 0..9), other in any_nets(5..=5, 0..9), kind in kinds()) {
        if let Ok(lower) = certified(&net, kind).1.proof.lower_bound(&other) {
            prop_assert!(lower.unwrap_or(i64::MAX) <= optimum(&other).unwrap_or(i64::MAX));
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn the_full_trees_hold_an_optimum(net in prop_oneof![plain_nets(1..=9, 0..5), plain_nets(5..=9, 0..12), plain_nets(5..=9, 0..1000)]) {
        for list in [hanan_checker::certificate::full_trees, hanan_checker::certificate::screened_trees] {
            prop_assert_eq!(Some(best_joining(&net, &list(&net, &Deadline::never()).unwrap())), optimum(&net));
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    // With no tree to cap it, the bound is the optimum over the checker's own full trees.
    #[test]
    fn the_full_trees_of_larger_nets_hold_an_optimum(net in prop_oneof![plain_nets(10..=30, 0..9), plain_nets(10..=40, 0..30), plain_nets(10..=40, 0..9999)]) {
        let certificate = certify(&Case::new("net", net.clone()), None, ProofKind::FullTrees, &Deadline::never()).unwrap();
        prop_assert_eq!(certificate.lower, optimum_by("fst", &net));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn cuts_prove_larger_grids(
        net in prop_oneof![plain_nets(13..=13, 0..1_000_000), plain_nets(16..=16, 0..1_000_000_000_000), obstacle_nets(8..=8, 0..200, 20)],
        kind in prop::sample::select(&[ProofKind::Grid, ProofKind::Auto][..]),
    ) {
        let (case, certificate) = certified(&net, kind);
        prop_assert_eq!(certificate.check(&case).unwrap().lower, optimum(&net));
    }
}
