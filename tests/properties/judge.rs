//! The judge must catch each kind of wrong answer, and blame no right one.

use std::collections::BTreeSet;
use std::time::Duration;

use hanan_model::{Case, Net, Submission, Wire};
use hanan_oracle::{Answer, Given, Judge, Method, Promise, Settings, Status, Verdict, Verification};
use proptest::prelude::*;

use crate::support::*;

/// The optimum is 20, and the spanning tree 30.
const CROSS: &str = r#""pins": [[0, 5], [10, 5], [5, 0], [5, 10]]"#;
const BEST: &str = r#""wires": [[0, 5, 10, 5], [5, 0, 5, 10]]"#;
/// Legal, and 25 long.
const LONGER: &str = r#""wires": [[0, 5, 10, 5], [5, 5, 5, 10], [0, 5, 0, 0], [0, 0, 5, 0]]"#;
/// The Hanan grid's optimum is 23, and the plane's 21.
const OFF_GRID: &str =
    r#""pins": [[3, 1], [1, 12], [6, 3], [7, 7], [6, 11]], "max_path": [null, 17, 7, 12, null]"#;

fn faults(verification: &Verification) -> Vec<String> {
    let named = verification
        .faults
        .iter()
        .map(|fault| format!("{} {}", fault.method.as_deref().unwrap_or("case"), fault.kind));
    Vec::from_iter(BTreeSet::from_iter(named))
}

fn verify(fields: &str) -> Verification {
    Judge::default().verify(&case(&format!("{{{fields}}}")))
}

fn with_planted(method: Method) -> Verification {
    let mut judge = Judge::default();
    judge.table.push(method);
    judge.verify(&case(&format!("{{{CROSS}}}")))
}

fn wires_of(method: &str, net: &Net) -> Vec<Wire> {
    solve(method, net).tree().unwrap().tree().lines().collect()
}

/// Four wires around the cross's box: legal, and 35 long.
fn long_way_round(_: &Net, _: &Settings) -> Answer {
    let wires = [[5, 0, 0, 0], [0, 0, 0, 10], [0, 10, 10, 10], [10, 10, 10, 0]];
    Answer::Tree {
        wires: wires.map(|[a, b, c, d]| Wire::new((a, b).into(), (c, d).into())).to_vec(),
        lower: 35,
    }
}

#[test]
fn a_bug_planted_in_a_heuristic_is_caught() {
    let drops_a_wire = Method::heuristic("buggy", |net, _| Answer::Tree {
        wires: wires_of("prim", net)[1..].to_vec(),
        lower: 0,
    });
    let gives_up = Method::heuristic("buggy", |_, _| Answer::NoTree { lower: 0 });
    let long = Method::heuristic("buggy", long_way_round);
    let planted = [
        (drops_a_wire, "buggy open"),
        (long.promising(&[Promise::OptimalTo(4)]), "buggy not-optimal"),
        (long.promising(&[Promise::WithinSpanningTree]), "buggy broken-promise"),
        (long.promising(&[Promise::ShortestPaths]), "buggy broken-promise"),
        (gives_up.promising(&[Promise::AlwaysFinds]), "buggy no-tree"),
        (Method::heuristic("buggy", |_, _| Answer::Infeasible("it says so".into())), "buggy no-tree"),
        (Method::heuristic("buggy", |_, _| panic!("planted")), "buggy crash"),
    ];
    for (method, fault) in planted {
        let verification = with_planted(method);
        assert_eq!((verification.verdict, faults(&verification)), (Verdict::Fail, vec![fault.to_owned()]));
    }
    for blameless in [gives_up, long.promising(&[Promise::OptimalTo(3), Promise::AlwaysFinds])] {
        assert_eq!(with_planted(blameless).verdict, Verdict::Pass);
    }
}

#[test]
fn a_bug_planted_in_an_engine_is_caught_and_not_believed() {
    let too_high = Method::engine("buggy", |net, _| Answer::Tree { wires: wires_of("dp", net), lower: 21 });
    let planted = [
        (Method::engine("buggy", long_way_round), "buggy engines-disagree"),
        (Method::engine("buggy", |_, _| Answer::Infeasible("it says so".into())), "buggy engines-disagree"),
        (Method::engine("buggy", |_, _| Answer::NoTree { lower: 21 }), "buggy engines-disagree"),
        (too_high, "buggy below-optimum"),
    ];
    for (method, fault) in planted {
        let verification = with_planted(method);
        assert!(faults(&verification).contains(&fault.to_owned()), "{verification:?}");
        assert_eq!((verification.verdict, verification.lower), (Verdict::Fail, Some(20.into())));
        assert!(!verification.confirmed_by.contains(&"buggy".to_owned()));
    }
}

#[test]
fn a_heuristic_exposes_an_engine_that_runs_alone() {
    let mut judge = Judge::default();
    judge.methods = vec![Method::engine("buggy", long_way_round), Method::named("pressing").unwrap()];
    let verification = judge.verify(&case(&format!("{{{CROSS}}}")));
    assert_eq!(
        (verification.verdict, faults(&verification)),
        (Verdict::Fail, vec!["pressing below-optimum".to_owned()])
    );
}

#[test]
fn claims_and_expectations_are_held_to_the_optimum() {
    let rows = [
        (format!(r#""tree": {{{BEST}, "optimal": true, "length": 20}}"#), ""),
        (format!(r#""tree": {{{LONGER}}}"#), ""),
        (format!(r#""tree": {{{LONGER}, "optimal": true}}"#), "given not-optimal"),
        (format!(r#""tree": {{{BEST}, "length": 20.000000001}}"#), "given wrong-length"),
        (r#""tree": {"length": 19}"#.into(), "given below-optimum"),
        (r#""tree": {"length": 20, "optimal": true}"#.into(), ""),
        (r#""tree": {"length": 21, "optimal": true}"#.into(), "given not-optimal"),
        (r#""expect": {"length": 20, "lower": 20, "upper": 20, "infeasible": false}"#.into(), ""),
        (r#""expect": {"length": 19}"#.into(), "case wrong-expectation"),
        (r#""expect": {"length": 21}"#.into(), "case wrong-expectation"),
        (r#""expect": {"lower": 21}"#.into(), "case wrong-expectation"),
        (r#""expect": {"upper": 19}"#.into(), "case wrong-expectation"),
        (r#""expect": {"infeasible": true}"#.into(), "case wrong-expectation"),
        (r#""max_path": 9, "expect": {"length": 20}"#.into(), "case wrong-expectation"),
        (r#""max_path": 9, "expect": {"infeasible": false}"#.into(), "case wrong-expectation"),
        (format!(r#""tree": {{{BEST}}}, "expect": {{"faults": ["open"]}}"#), "case wrong-expectation"),
    ];
    for (fields, fault) in rows {
        let verification = verify(&format!("{CROSS}, {fields}"));
        let verdict = if fault.is_empty() { Verdict::Pass } else { Verdict::Fail };
        assert_eq!(
            (faults(&verification).join(", ").as_str(), verification.verdict),
            (fault, verdict),
            "{fields}"
        );
    }
}

#[test]
fn the_largest_gap_is_decided_exactly() {
    let longer = case(&format!(r#"{{{CROSS}, "tree": {{{LONGER}}}}}"#));
    for (gap, verdict) in [("25", Verdict::Pass), ("24.999999999", Verdict::Fail)] {
        let mut judge = Judge::default();
        judge.max_gap = Some(gap.parse().unwrap());
        assert_eq!(judge.verify(&longer).verdict, verdict);
    }
}

#[test]
fn a_tree_may_beat_the_grid_by_leaving_it() {
    let wires = "[3, 1, 3, 3], [3, 3, 6, 3], [5, 3, 5, 11], [5, 7, 7, 7], [5, 11, 6, 11], [5, 11, 1, 11], [1, 11, 1, 12]";
    let verification = verify(&format!(r#"{OFF_GRID}, "tree": {{"wires": [{wires}], "optimal": true}}"#));
    assert_eq!(
        (verification.verdict, verification.lower, verification.upper),
        (Verdict::Pass, Some(23.into()), Some(23.into()))
    );
    assert_eq!(verification.results[0].length, Some(21.into()));
    assert_eq!(verify(&format!(r#"{OFF_GRID}, "tree": {{"length": 21}}"#)).verdict, Verdict::Pass);
    assert_eq!(faults(&verify(&format!(r#"{OFF_GRID}, "tree": {{"length": 16}}"#))), ["given below-optimum"]);
}

#[test]
fn a_tree_may_be_finer_than_its_net() {
    let verification = verify(
        r#""pins": [[0, 0], [5, 1]], "tree": {"wires": [[0, 0, 2.5, 0], [2.5, 0, 2.5, 1], [2.5, 1, 5, 1]], "length": 6, "optimal": true}"#,
    );
    assert_eq!(verification.verdict, Verdict::Pass);
    for end in ["4.9999999999", "4.999999999999999", "4.99999999999999999999999"] {
        let gap = verify(&format!(r#""pins": [[0, 0], [5, 0]], "tree": {{"wires": [[0, 0, {end}, 0]]}}"#));
        assert_eq!(faults(&gap), ["given open"], "{end}");
    }
    let noise = verify(
        r#""pins": [[0, 0], [0.3, 0]], "tree": {"wires": [[0, 0, 0.29999999999999993, 0]], "length": 0.30000000000000004}"#,
    );
    assert_eq!(noise.verdict, Verdict::Pass);
}

#[test]
fn running_out_of_time_is_neither_a_pass_nor_a_fault() {
    let mut generator = hanan_oracle::Generator::default();
    generator.pins = 200..=200;
    let mut judge = Judge::default();
    judge.time_limit = Some(Duration::ZERO);
    let verification = judge.verify(&Case::new("large", generator.net(0).unwrap()));
    assert_eq!((verification.verdict, verification.status), (Verdict::Undecided, Status::Bounded));
    assert!(verification.lower < verification.upper && verification.confirmed_by.is_empty());

    // Such a length is over the bound, and may well be under the optimum.
    let mut bare = Submission::default();
    bare.length = verification.lower;
    let unproved =
        judge.verify_given(&Case::new("large", generator.net(0).unwrap()), &[Given::new("bare", Ok(bare))]);
    assert_eq!(unproved.verdict, Verdict::Undecided);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_method_keeps_its_promises(net in any_nets(1..=7, 0..14)) {
        let verification = Judge::default().verify(&Case::new("random", net));
        prop_assert_eq!(verification.verdict, Verdict::Pass, "{:?}", verification.faults);
        prop_assert!(verification.confirmed_by.len() >= 2);
    }
}
