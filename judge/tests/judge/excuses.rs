//! `expect.faults`, the baseline, and what `check` leaves.

use hanan_judge::{Baseline, Change, Finding, Statement};
use hanan_model::FaultKind::{self, Cycle, NoTree, NotOptimal, Open, Regression, WrongLength};

use crate::*;

fn fault(kind: FaultKind, method: Option<&str>) -> Finding {
    Finding::fault(kind, method, String::new())
}

fn baseline(length: &str, faults: &[FaultKind]) -> Baseline {
    Baseline {
        digest: None,
        degree: 4,
        scope: Scope::Plane,
        lower: Some(30.into()),
        upper: Some(30.into()),
        error_bound: Decimal::default(),
        lengths: vec![("dp".into(), Some(1.into())), (GIVEN.into(), length.parse().ok())],
        faults: faults.iter().map(|kind| (Some(GIVEN.into()), kind.name().into(), 1)).collect(),
        by_total: false,
    }
}

#[test]
fn just_the_expected_faults_must_be_found_in_the_case_s_own_tree() {
    let (square, open) = (case(SQUARE), fault(Open, Some(GIVEN)));
    let pending = Claim::settled(Problem::of(&square.net, Scope::Plane), false);
    for (found, expected, is_pending, outcome) in [
        (vec![open.clone(), open.clone()], vec![Open], false, "pass open open"),
        (vec![fault(Open, None)], vec![Open], true, "undecided open"),
        (vec![open.clone()], vec![Open, Cycle], false, "fail open wrong-expectation"),
        (vec![open.clone()], vec![Open, Cycle], true, "undecided open"),
        (vec![open.clone()], vec![], true, "fail open wrong-expectation"),
        (vec![open.clone(), fault(Open, Some("prim"))], vec![Open], false, "fail open open"),
        (vec![fault(Cycle, Some("prim"))], vec![], false, "fail cycle"),
        (vec![open.clone(), fault(Regression, Some(GIVEN))], vec![Open], false, "fail open regression"),
    ] {
        let claims = Vec::from_iter(
            [Claim::plain(Statement::Faultless(found))]
                .into_iter()
                .chain(is_pending.then(|| pending.clone())),
        );
        let excuses = Excuses { expected: Some(&expected), baseline: None };
        assert_eq!(summary(&Judgement::of(&claims, &Facts::default(), &excuses)), outcome);
    }
}

#[test]
fn a_baseline_excuses_as_many_faults_of_a_kind_as_it_had() {
    let own = |kind| fault(kind, Some(GIVEN));
    for (before, now, verdict, change) in [
        (&[Open, Open][..], vec![own(Open), own(Open)], "pass", Change::Same),
        (&[Open, Open], vec![own(Open)], "pass", Change::Better),
        (&[Open], vec![own(Open), own(Open)], "fail", Change::Worse),
        (&[Open, Open], vec![own(Open), own(Cycle)], "fail", Change::Worse),
        (&[Open, Open], vec![own(Open), fault(Open, Some("other"))], "fail", Change::Worse),
        (&[Open, Cycle], vec![own(Cycle), own(Open)], "pass", Change::Same),
        (&[Regression], vec![own(Regression)], "fail", Change::Worse),
        (&[Regression], vec![], "pass", Change::Same),
    ] {
        let (baseline, claims) = (baseline("30", before), [Claim::plain(Statement::Faultless(now.clone()))]);
        let judgement =
            Judgement::of(&claims, &Facts::default(), &Excuses { expected: None, baseline: Some(&baseline) });
        assert_eq!(
            (judgement.verdict().to_string().as_str(), baseline.change(&now, false)),
            (verdict, change),
            "{now:?}"
        );
    }
    assert_eq!(baseline("30", &[]).change(&[], true), Change::Better);
}

#[test]
fn a_legal_tree_may_not_grow_by_more_than_the_tolerance() {
    let square = case(SQUARE);
    let terms = terms(&square, Some("0.5"));
    let compared = |baseline: &Baseline, length: &str| {
        let (claim, is_shorter) = baseline.claim(GIVEN, length.parse().unwrap(), &terms)?;
        Some(outcome(&[claim], &Facts::default()) + if is_shorter { " shorter" } else { "" })
    };
    let plain = baseline("33", &[WrongLength, NotOptimal]);
    let outcomes = ["33.5", "33.6", "32.5", "32.4"].map(|length| compared(&plain, length).unwrap());
    assert_eq!(outcomes, ["pass", "fail regression", "pass", "pass shorter"]);
    assert_eq!(
        [baseline("10", &[Open]), baseline("", &[])].map(|baseline| compared(&baseline, "33")),
        [None, None]
    );
    assert_eq!([plain.has(GIVEN), plain.has("other")], [true, false]);

    let mut rounded =
        Baseline { error_bound: 1.into(), faults: vec![(None, Open.name().into(), 1)], ..plain };
    assert_eq!(
        ["37.5", "37.6"].map(|length| compared(&rounded, length).unwrap()),
        ["pass", "fail regression"]
    );
    rounded.digest = Some("a".into());
    assert_eq!(compared(&rounded, "33.6").unwrap(), "fail regression");
}

#[test]
fn a_baseline_knows_another_net() {
    let square = case(SQUARE);
    let terms = terms(&square, Some("0.5"));
    let (solved, mut none) = (knowing(&terms, "30", &[BEST]), Facts::default());
    none.add_infeasible(Problem::of(&square.net, Scope::Plane), "so".into(), engine());
    let bounded = |lower: &str, upper: &str| Baseline {
        lower: lower.parse().ok(),
        upper: upper.parse().ok(),
        ..baseline("30", &[])
    };
    for (baseline, expected) in [
        (bounded("30.5", "40"), [true, false, true]),
        (bounded("30.6", "40"), [false, false, true]),
        (bounded("20", "29.5"), [true, false, true]),
        (bounded("20", "29.4"), [false, false, true]),
        (bounded("20", ""), [true; 3]),
        (bounded("", ""), [false, true, true]),
        (Baseline { degree: 5, ..bounded("20", "") }, [false; 3]),
        (Baseline { digest: Some("a".into()), ..bounded("99", "99") }, [true; 3]),
        (Baseline { digest: Some("b".into()), ..bounded("20", "") }, [false; 3]),
    ] {
        assert_eq!(
            [&solved, &none, &Facts::default()].map(|facts| baseline.is_of("a", &terms, facts)),
            expected,
            "{baseline:?}"
        );
    }
}

#[test]
fn check_asks_what_the_checker_or_a_certificate_can_tell() {
    let boast = format!(r#"{BEST}, "optimal": true"#);
    // The outcome with no certificate, and with one that bounds the grid by 30.
    for (limit, tree, expect, alone, certified) in [
        ("null", &boast[..], r#""length": 30"#, "pass unchecked unchecked", "pass"),
        ("25", &boast, "", "pass unchecked", "undecided"),
        (
            "null",
            BEST,
            r#""length": 29, "trees": 9"#,
            "pass unchecked unchecked",
            "fail wrong-expectation unchecked",
        ),
        ("25", BEST, r#""plane_length": 30"#, "pass unchecked", "pass unchecked"),
        ("25", BEST, r#""plane_length": 31"#, "pass unchecked", "fail wrong-expectation"),
        (
            "25",
            OPEN,
            r#""faults": ["open"], "length": 30"#,
            "pass open open unchecked",
            "undecided open open",
        ),
        (
            "null",
            OPEN,
            r#""faults": ["open"], "plane_length": 30"#,
            "pass open open unchecked",
            "undecided open open",
        ),
        (
            "25",
            OPEN,
            r#""faults": ["open"], "infeasible": false"#,
            "pass open open unchecked",
            "undecided open open",
        ),
        ("25", r#""length": 30"#, "", "pass unchecked", "undecided"),
        ("null", "", "", "undecided", "undecided"),
        ("null", BEST, r#""infeasible": true"#, "pass unchecked", "fail wrong-expectation"),
        ("null", BEST, r#""faults": ["cycle"]"#, "fail wrong-expectation", "fail wrong-expectation"),
        (
            "null",
            BEST,
            r#""faults": ["not-optimal"], "length": 30"#,
            "pass unchecked unchecked",
            "pass unchecked",
        ),
        (
            "null",
            BEST,
            r#""faults": ["wrong-expectation"], "length": 30"#,
            "pass unchecked unchecked",
            "pass unchecked",
        ),
        (
            "null",
            &boast,
            r#""faults": ["not-optimal"]"#,
            "pass unchecked unchecked",
            "fail wrong-expectation",
        ),
        ("null", &boast, r#""faults": ["timeout"]"#, "pass unchecked unchecked", "pass unchecked"),
    ] {
        let case = case(&format!(r#"{SQUARE}, "max_path": {limit}, "expect": {{{expect}}}"#));
        let terms = terms(&case, None);
        let (entry, mut facts) = (entry(&terms, GIVEN, tree), Facts::default());
        let claims = [terms.claims_of(&entry), terms.expectations(&case.expect, None)].concat();
        entry.fact.into_iter().for_each(|fact| facts.add(fact));
        let outcome = |facts: &Facts| {
            summary(&Judgement::of_check(&claims, facts, case.expect.faults.as_deref(), true))
        };
        assert_eq!(outcome(&facts), alone, "{tree} {expect}");
        facts.add_lower(Problem::of(&case.net, Scope::HananGrid), amount("30"), Witness::Certificate);
        assert_eq!(outcome(&facts), certified, "{tree} {expect}");
    }
    let lacking = [true, false]
        .map(|has_answer| summary(&Judgement::of_check(&[], &Facts::default(), Some(&[NoTree]), has_answer)));
    assert_eq!(lacking, ["fail wrong-expectation", "pass unchecked"]);
}

#[test]
fn an_open_claim_says_why() {
    let case = case(&format!(r#"{SQUARE}, "max_path": 25, "expect": {{"plane_length": 30}}"#));
    let (terms, grid) = (terms(&case, None), Problem::of(&case.net, Scope::HananGrid));
    let mut facts = knowing(&terms, "20", &[BEST]);
    let why =
        |claims: &[Claim], facts: &Facts| Judgement::of(claims, facts, &Excuses::default()).open.concat();
    let (boast, bounds) = (
        claims(&terms, &format!(r#"{BEST}, "optimal": true"#)),
        "the optimum is only known to be from 20 to 30",
    );
    assert_eq!(why(&boast, &facts), format!("the tree is 30 long and claims to be optimal, but {bounds}"));
    assert!(why(&boast, &Facts::default()).ends_with("that there is no tree was found"));
    assert_eq!(
        why(&[Claim::settled(grid.clone(), true)], &facts),
        "a certificate is asked for, but it proves only a bound"
    );
    assert_eq!(
        why(&[Claim::settled(grid.clone(), false)], &facts),
        format!("the optimum is asked for, but {bounds}")
    );
    facts.add_lower(grid, amount("30"), engine());
    assert_eq!(
        why(&terms.expectations(&case.expect, None), &facts),
        format!("expect.plane_length is 30, but {bounds}")
    );
}
