//! Every optimum gets a proof that checks, and no change to a proof makes it prove more than is true.

use std::time::Duration;

use hanan_checker::certificate::{Certificate, Claim, GridLeaf, Proof, Step, Subtour, Subtours, full_trees};
use hanan_model::{Case, Deadline, Net};
use hanan_oracle::{ProofKind, certify};
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};

use crate::support::*;

fn certified(net: &Net, kind: ProofKind) -> (Case, Certificate) {
    let case = Case::new("net", net.clone());
    let certificate = certify(&case, solve("dp", net).tree(), kind, &Deadline::never()).unwrap();
    (case, certificate)
}

fn kinds() -> impl Strategy<Value = ProofKind> {
    prop::sample::select(&[ProofKind::Grid, ProofKind::FullTrees][..])
}

/// The JSON pointer of every value within `value`.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| (format!("{at}/{index}"), item)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(name, item)| (format!("{at}/{name}"), item)).collect(),
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|(at, child)| [vec![at.clone()], pointers(child, &at)].concat()).collect()
}

fn changed(value: &Value, by: i64) -> Value {
    match value {
        Value::Number(number) => json!(number.as_i64().unwrap().saturating_add(by)),
        Value::Bool(flag) => json!(!flag),
        Value::String(text) => json!(if text == "optimal" { "bounded" } else { "optimal" }),
        Value::Array(items) if by < 0 && !items.is_empty() => json!(items[1..]),
        Value::Array(items) => json!([&items[..], &[items.first().cloned().unwrap_or(json!(0))]].concat()),
        Value::Object(_) => json!({}),
        Value::Null => json!(by),
    }
}

/// The shortest tree over the checker's full trees, by trying every way to join them.
fn best_joining(net: &Net) -> i64 {
    let trees = full_trees(net).unwrap();
    let mut best = vec![i64::MAX / 2; 1 << net.distinct_pins().len()];
    best[1] = 0;
    for joined in 1..best.len() {
        for tree in &trees {
            let pins: usize = tree.pins.iter().map(|pin| 1 << pin).sum();
            if (pins & joined).count_ones() == 1 {
                best[joined | pins] = best[joined | pins].min(best[joined] + tree.length);
            }
        }
    }
    best[best.len() - 1]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_answer_is_certified(net in any_nets(1..=7, 0..14), kind in kinds()) {
        let (case, certificate) = certified(&net, kind);
        let stored = Certificate::from_json(&serde_json::to_vec(&certificate).unwrap()).unwrap();
        prop_assert_eq!(stored.check(&case).unwrap().lower, optimum(&net));
        prop_assert_ne!(stored.status, Claim::Bounded);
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
        prop_assert_eq!(Some(best_joining(&net)), optimum(&net));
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
    #![proptest_config(seeded(6))]

    #[test]
    fn gradient_steps_prove_larger_grids(net in prop_oneof![plain_nets(13..=13, 0..1_000_000), obstacle_nets(8..=8, 0..200, 8)]) {
        let (case, certificate) = certified(&net, ProofKind::Grid);
        prop_assert_eq!(certificate.check(&case).unwrap().lower, optimum(&net));
    }
}

fn square() -> Net {
    case("[[0, 0], [4, 0], [0, 5], [4, 5]]").net
}

#[test]
fn a_change_to_any_field_outside_the_proof_is_refused() {
    let net = case(r#"{"pins": [[0, 0], [10, 4], [3, 9]], "max_path": [null, 14, null], "obstacles": [{"rect": [2, 1, 6, 5]}]}"#).net;
    let (case, certificate) = certified(&net, ProofKind::Grid);
    let good = serde_json::to_value(&certificate).unwrap();
    // A wire that is given twice leaves the same tree.
    for place in pointers(&good, "").into_iter().filter(|place| !place.starts_with("/proof/")) {
        for by in [-1, 1].into_iter().filter(|&by| (place.as_str(), by) != ("/wires", 1)) {
            let mut bad = good.clone();
            *bad.pointer_mut(&place).unwrap() = changed(good.pointer(&place).unwrap(), by);
            assert!(
                Certificate::from_json(bad.to_string().as_bytes()).and_then(|c| c.check(&case)).is_err(),
                "{place} {by}"
            );
        }
    }
}

#[test]
fn each_rule_has_a_proof_that_it_refuses() {
    let flows = |scale: &str, flows: &str| {
        format!(r#"{{"leaf": {{"flows": {{"scale": {scale}, "flows": [{flows}]}}}}}}"#)
    };
    let flow = |pin: u8, price: i8, runs: &str| {
        format!(r#"{{"pin": {pin}, "price": {price}, "potentials": [{runs}]}}"#)
    };
    let grid = |steps: &[&str]| format!(r#"{{"grid": [{}]}}"#, steps.join(", "));
    let sets = |joins: i128, weight: i8, pins: &str| {
        let set = format!(r#"{{"weight": {weight}, "pins": {pins}, "is_complement": false}}"#);
        format!(r#"{{"full-trees": [{{"leaf": {{"scale": 1, "joins": {joins}, "sets": [{set}]}}}}]}}"#)
    };
    let (leaf, branch, zero) = (&*flows("1", ""), r#"{"branch": [0, 0, 4, 0]}"#, flow(1, 0, "[4, 0]"));
    let rows = [
        (r#""buried-pin""#.into(), "no pin is inside"),
        (r#"{"distant-pin": 9}"#.into(), "not farther"),
        (grid(&[]), "has no leaf"),
        (grid(&[branch, leaf]), "has no leaf"),
        (grid(&[leaf, leaf]), "after its last leaf"),
        (grid(&[branch, branch, leaf, leaf, leaf]), "branches twice"),
        (grid(&[r#"{"branch": [0, 0, 4, 5]}"#, leaf, leaf]), "not there"),
        (grid(&[branch, leaf, r#"{"leaf": {"unreachable": 1}}"#]), "can be reached"),
        (grid(&[&flows("0", "")]), "not positive"),
        (grid(&[&flows(&i128::MAX.to_string(), "")]), "overflows"),
        (grid(&[&flows("1", &flow(4, 0, "[4, 0]"))]), "not there"),
        (grid(&[&flows("1", &flow(1, 1, "[4, 0]"))]), "has no limit"),
        (grid(&[&flows("1", &flow(1, -1, "[4, 0]"))]), "negative"),
        (grid(&[&flows("1", &format!("{zero}, {zero}"))]), "not in order"),
        (grid(&[&flows("1", &flow(1, 0, "[3, 0]"))]), "for each vertex"),
        (grid(&[&flows("1", &flow(1, 0, &format!("[{}, 0], [5, 0]", usize::MAX)))]), "for each vertex"),
        (grid(&[&flows("1", &flow(1, 0, &format!("[1, {}], [3, {}]", i128::MIN, i128::MAX)))]), "overflows"),
        (sets(0, -1, "[0, 1]"), "negative"),
        (sets(0, 1, "[1, 1]"), "not sorted"),
        (sets(0, 1, "[0, 4]"), "not there"),
        (sets(i128::MAX, 1, "[0, 1]"), "overflows"),
    ];
    for (proof, reason) in rows {
        let refusal = serde_json::from_str::<Proof>(&proof).unwrap().lower_bound(&square()).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{proof}: {refusal}");
    }
    let limited = square().with_limits(vec![Some(9); 4]).unwrap();
    assert!(serde_json::from_str::<Proof>(&sets(0, 0, "[]")).unwrap().lower_bound(&limited).is_err());
}

/// The spanning tree's edges are 4, 4 and 5 long, and are the square's only full trees.
#[test]
fn a_leaf_adds_up_as_the_manual_says() {
    let bound = |joins, sets| {
        Proof::FullTrees(vec![Step::Leaf(Subtours { scale: 2, joins, sets })]).lower_bound(&square()).unwrap()
    };
    assert_eq!(bound(8, vec![]), Some(12));
    assert_eq!(bound(10, vec![]), Some(13));
    assert_eq!(bound(10, vec![Subtour { weight: 4, pins: vec![1, 3], is_complement: true }]), Some(12));
}

#[test]
fn depth_cannot_exhaust_the_stack() {
    assert!(
        Certificate::from_json(
            format!(r#"{{"hanan_certificate": 1, "proof": {}"#, "[".repeat(1_000_000)).as_bytes()
        )
        .is_err()
    );
    let net = Net::new((0..150).map(|at| (at, at).into()).collect()).unwrap();
    let arcs = (0..149).flat_map(|x| (0..150).map(move |y| Step::Branch([x, y, x + 1, y])));
    let steps = arcs.chain([Step::Leaf(GridLeaf::Flows { scale: 1, flows: Vec::new() })]).collect();
    assert!(Proof::Grid(steps).lower_bound(&net).unwrap_err().to_string().contains("has no leaf"));
}
