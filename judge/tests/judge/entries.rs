//! What is made of an answer, and what it claims.

use hanan_judge::Among;

use crate::*;

/// The verdict on a tree with no facts but its own, and its length and depth.
fn checked(fields: &str, tolerance: Option<&str>, tree: &str) -> String {
    let case = case(fields);
    let terms = terms(&case, tolerance);
    let entry = entry(&terms, GIVEN, tree);
    let measures =
        [entry.length.as_ref(), entry.depth()].map(|measure| measure.map_or("-".into(), Amount::to_string));
    let warnings = String::from_iter(entry.warnings.iter().map(|warning| format!(" {}", warning.kind)));
    format!("{}{warnings} {}", outcome(&terms.claims_of(&entry), &Facts::default()), measures.join(" "))
}

#[test]
fn a_tree_is_held_to_the_rules_and_to_its_own_claims() {
    let claiming = |claims: &str| format!("{BEST}, {claims}");
    for (tolerance, tree, expected) in [
        (None, claiming(r#""length": 30, "depth": 20"#), "pass 30 20"),
        (None, claiming(r#""length": 30.0000000001"#), "fail wrong-length 30 20"),
        (Some("1"), claiming(r#""length": 29, "depth": 21"#), "pass 30 20"),
        (Some("1"), claiming(r#""length": 31.1, "depth": 18.9"#), "fail wrong-length wrong-length 30 20"),
        (None, LONGER.into(), "pass dangling 33 20"),
        (None, format!(r#"{OPEN}, "length": 9, "optimal": true"#), "fail open open wrong-length 10 -"),
        (None, r#""wires": [[0, 0, 10, 10]], "length": 1"#.into(), "fail diagonal - -"),
    ] {
        assert_eq!(checked(SQUARE, tolerance, &tree), expected, "{tree}");
    }
    let mut invalid = hanan_model::Submission::from_topology(None, vec![[0, 9]]);
    invalid.length = Some(5.into());
    let square = case(SQUARE);
    let terms = terms(&square, None);
    let claims = terms.claims_of(&terms.entry(GIVEN, &invalid, [].into_iter()));
    let judgement = Judgement::of(&claims, &Facts::default(), &Excuses::default());
    assert_eq!(summary(&judgement), "fail no-tree");
    assert!(judgement.faults[0].message.contains("names node 9"));
}

#[test]
fn routed_metal_is_measured_but_bounds_nothing() {
    let (lef, def) = (include_str!("../../../examples/tiny.lef"), include_str!("../../../examples/tiny.def"));
    let fan = |def: &str| {
        let mut options = ReadOptions::default();
        (options.routed, options.lef) = (true, vec!["a.lef".into()]);
        let mut cases =
            hanan_formats::read_bundle(&[("a.def", def.as_bytes()), ("a.lef", lef.as_bytes())], &options);
        let case = cases.find_map(|case| case.ok().filter(|case| case.name == "fan")).unwrap();
        let entry = Entry::routed(GIVEN, &case.net, case.routing.as_ref().unwrap());
        assert!(entry.fact.is_none());
        let measures = [entry.length.as_ref(), entry.depth()]
            .map(|measure| measure.map_or("-".into(), Amount::to_string));
        let judgement =
            Judgement::of(&terms(&case, None).claims_of(&entry), &Facts::default(), &Excuses::default());
        let outcome = summary(&judgement)
            + &String::from_iter(
                judgement.faults.iter().flat_map(|fault| &fault.other).map(|net| format!(" with {net}")),
            );
        format!("{outcome} {} {:?} {}", measures.join(" "), entry.vias, entry.warnings.len())
    };
    assert_eq!(fan(def), "pass 2500 1800 Some(6) 0");
    assert_eq!(fan(&def.replace("( * 1150 ) v12", "( * 900 )")), "fail open 2250 - Some(5) 1");
    assert_eq!(
        fan(&def.replace("( * 50 ) v12 ;", "( * 50 ) v12 ( 300 * ) ;")),
        "fail short with in 2500 - Some(6) 0"
    );
}

#[test]
fn a_finding_says_whose_it_is_and_where() {
    let case =
        case(r#""pins": [[0, 0], [4, 0.5]], "max_path": 4, "obstacles": [{"rect": [1, -1, 2, 0.25]}]"#);
    let terms = terms(&case, None);
    let entry = entry(&terms, "mine", r#""wires": [[0, 0, 4.125, 0], [4, 0, 4, 0.5]]"#);
    let faults = Judgement::of(&terms.claims_of(&entry), &Facts::default(), &Excuses::default()).faults;
    let describe = |found: &hanan_judge::Finding| {
        format!("{} {:?} {:?}", found.kind, found.method, found.at.map(|at| at.map(|c| c.to_f64())))
    };
    let expected =
        [("crosses-obstacle", [1.0, 0.0]), ("path-too-long", [4.0, 0.5]), ("dangling", [4.125, 0.0])];
    let expected = expected.map(|(kind, at)| format!(r#"{kind} Some("mine") Some({at:?})"#));
    assert_eq!(Vec::from_iter(faults.iter().chain(&entry.warnings).map(describe)), expected);
}

#[test]
fn a_tree_within_the_tolerance_is_measured_as_it_was_written() {
    let (halves, wall) =
        (r#""pins": [[10.5, 0], [11.25, 50]]"#, r#""obstacles": [{"rect": [0, 20, 11.25, 30]}]"#);
    let (straight, limited) =
        (r#""wires": [[11, 0, 11, 50]]"#, |limit| format!(r#"{halves}, "max_path": {limit}"#));
    for (fields, tolerance, tree, expected) in [
        (halves.into(), "0.5", straight, "pass 50 50"),
        (halves.into(), "0.49", straight, "fail open dangling 50 -"),
        (limited("49.5"), "0.5", straight, "pass 50 50"),
        (limited("49.4"), "0.5", straight, "fail path-too-long 50 -"),
        (format!("{halves}, {wall}"), "0.5", straight, "pass 50 50"),
        (
            halves.into(),
            "0.5",
            r#""nodes": [[11, 0], [11, 50]], "edges": [[0, 1]], "length": 50"#,
            "pass 50 50",
        ),
        (
            halves.into(),
            "0.5",
            r#""wires": [[10.5, -0.5, 10.5, 50], [10.5, 50, 11.25, 50]]"#,
            "pass 51.25 50.75",
        ),
        (
            halves.into(),
            "0.1",
            r#""wires": [[10.5, 0, 10.55, 50], [10.5, 50, 11.25, 50]]"#,
            "pass 50.8 50.75",
        ),
        (r#""pins": [[0, 0], [0.5, 0]]"#.into(), "0.5", r#""wires": []"#, "pass 0 0"),
    ] {
        assert_eq!(checked(&fields, Some(tolerance), tree), expected, "{fields} {tree}");
    }
    // By default, a tree in its net's own steps has no excuse for a long path.
    let (fields, detour) = (r#""pins": [[0, 0], [0.5, 0]], "max_path": 0.6999999999"#, |y| {
        format!(r#""wires": [[0, 0, 0, {y}], [0, {y}, 0.5, {y}], [0.5, {y}, 0.5, 0]]"#)
    });
    assert_eq!(checked(fields, None, &detour("0.1")), "fail path-too-long 0.7 -");
    assert_eq!(checked(fields, None, &detour("0.10000000001")), "pass 0.70000000002 0.70000000002");
}

#[test]
fn a_gap_allows_for_the_moves_but_not_for_wires_that_they_merge() {
    // The least optimum that proves the claim, and one just under it.
    for (fields, tree, least, under) in [
        (r#""pins": [[0.5, 0], [9.5, 0]]"#, r#""wires": [[0, 0, 10, 0]]"#, "8.5", "8.49"),
        (r#""pins": [[0.5, 0], [0.5, 9]]"#, r#""wires": [[0, 0, 0, 9]]"#, "7.5", "7.49"),
        (
            r#""pins": [[0, 0], [9, 0]], "obstacles": [{"rect": [4, -9, 5, 2.5]}]"#,
            r#""wires": [[0, 0, 0, 3], [0, 3, 9, 3], [9, 3, 9, 0], [9, 0, 9.1, 0]]"#,
            "13.5",
            "13.49",
        ),
        (
            r#""pins": [[0, 0], [9, 0]]"#,
            r#""wires": [[0, 0, 9, 0], [9, 0, 9, 0.1], [9, 0.1, 2, 0.1]]"#,
            "15.3",
            "15.29",
        ),
    ] {
        let case = case(fields);
        let terms = terms(&case, Some("0.5"));
        let claims = claims(&terms, &format!(r#"{tree}, "optimal": true"#));
        assert_eq!(
            [least, under].map(|lower| outcome(&claims, &knowing(&terms, lower, &[]))),
            ["pass", "undecided"],
            "{tree}"
        );
    }
}

#[test]
fn a_tree_bounds_only_the_problems_that_hold_it() {
    let narrowest = |limit: &str, tolerance, tree: &str| {
        let case = case(&format!(r#""pins": [[0, 0], [{limit}, 4]], "max_path": 14"#));
        let terms = terms(&case, tolerance);
        let facts = knowing(&terms, "0", &[tree]);
        let holds = |&among: &Among| {
            facts.about(&Problem { among, ..Problem::of(&case.net, Scope::Plane) }).upper.is_some()
        };
        [Among::HananGrid, Among::Plane, Among::Finer].into_iter().find(holds)
    };
    let through =
        |x: &str, y: &str| format!(r#""nodes": [[0, 0], [{x}, 4], [0, {y}]], "edges": [[0, 2], [2, 1]]"#);
    assert_eq!(narrowest("10", None, &through("10", "4")), Some(Among::HananGrid));
    assert_eq!(narrowest("10", None, &through("10", "2")), Some(Among::Plane));
    assert_eq!(narrowest("10", None, &through("10", "2.5")), Some(Among::Finer));
    assert_eq!(
        narrowest("10", None, r#""nodes": [[0, 0], [10, 4], [0, 2.5]], "edges": [[2, 0], [2, 1]]"#),
        Some(Among::Finer)
    );
    assert_eq!(narrowest("10", Some("2"), &through("10", "-1")), None);
    let (noisy, fine) = ("10.000000000000002", "2.00000000000000001");
    assert_eq!(narrowest(noisy, None, &through(noisy, fine)), Some(Among::Plane));
}

#[test]
fn noise_does_not_count_against_a_tree_s_depth() {
    let case = case(r#""pins": [[0, 0], [0.30000000000000004, 0]], "max_path": 1"#);
    let holds = |tolerance, depth| {
        let facts = knowing(&terms(&case, tolerance), "0", &[r#""edges": [[0, 1]]"#]);
        facts
            .about(&Problem { depth: Some(amount(depth)), ..Problem::of(&case.net, Scope::Plane) })
            .upper
            .is_some()
    };
    assert_eq!([holds(None, "0.3"), holds(Some("0"), "0.3"), holds(None, "0.2999")], [true, false, false]);
}

#[test]
fn claims_are_about_the_plane_unless_the_grid_is_named() {
    let case = case(&format!(r#"{SQUARE}, "max_path": 25"#));
    let (mut terms, mut facts) = (terms(&case, None), Facts::default());
    facts.add_lower(Problem::of(&case.net, Scope::HananGrid), amount("30"), engine());
    let boast = |scope: &str| format!(r#"{BEST}, "optimal": true{scope}"#);
    let open = Judgement::of(&claims(&terms, &boast("")), &facts, &Excuses::default()).open;
    assert!(open.len() == 1 && open[0].contains("--scope hanan-grid"), "{open:?}");
    assert_eq!(outcome(&claims(&terms, &boast(r#", "scope": "hanan-grid""#)), &facts), "pass");
    let mut insisting = terms.clone();
    (insisting.max_gap, insisting.insists_on_plane) = (Some(0.into()), true);
    for tree in [boast(r#", "scope": "hanan-grid""#), format!(r#"{BEST}, "scope": "hanan-grid""#)] {
        assert_eq!(Judgement::of(&claims(&insisting, &tree), &facts, &Excuses::default()).open.len(), 1);
    }
    terms.scope = Scope::HananGrid;
    assert_eq!(outcome(&claims(&terms, &boast(r#", "scope": "plane""#)), &facts), "pass");

    (terms.scope, terms.at_equal_depth) = (Scope::Plane, true);
    let at_depth = Problem { depth: Some(amount("20")), ..Problem::of(&case.net, Scope::HananGrid) };
    assert_eq!(terms.problem_of(&entry(&terms, GIVEN, BEST)), at_depth);
    assert_eq!(
        terms.problem_of(&entry(&terms, GIVEN, r#""length": 30"#)),
        Problem::of(&case.net, Scope::HananGrid)
    );
}

#[test]
fn an_answer_with_no_tree_claims_something_of_the_optimum() {
    let square = case(SQUARE);
    let mut terms = terms(&square, Some("0.5"));
    (terms.asks_depth, terms.max_gap) = (true, Some(10.into()));
    let mut facts = knowing(&terms, "30", &[BEST]);
    facts.add_infeasible(
        Problem { depth: Some(amount("19.99")), ..Problem::of(&square.net, Scope::Plane) },
        "so".into(),
        engine(),
    );
    for (tree, expected) in [
        (r#""wires": null, "length": 30"#, "fail no-tree"),
        (r#""length": 29.5"#, "pass"),
        (r#""length": 29.4"#, "fail below-optimum"),
        (r#""length": 33.5"#, "pass"),
        (r#""length": 33.6"#, "fail not-optimal"),
        (r#""length": 30.6, "optimal": true"#, "fail not-optimal"),
        (r#""length": 30, "depth": 19.5"#, "pass"),
        (r#""length": 30, "depth": 19.4"#, "fail wrong-length below-optimum"),
    ] {
        assert_eq!(outcome(&claims(&terms, tree), &facts), expected, "{tree}");
    }
    let most = |tree| entry(&terms, GIVEN, tree).most().map(Amount::to_string);
    let short = r#""wires": [[0, 9.75, 0, 0], [0, 0, 10, 0], [10, 0, 10, 10]]"#;
    assert_eq!([r#""length": 7"#, short, OPEN].map(most), [Some("7".into()), Some("30".into()), None]);
    for (tree, is_proved, expected) in [
        ("", true, "undecided"),
        ("", false, "fail no-tree"),
        (r#""length": 30"#, true, "fail no-tree"),
        (OPEN, false, "fail open open"),
    ] {
        let entry = entry(&terms, GIVEN, tree).needing_tree(is_proved);
        assert_eq!(outcome(&terms.claims_of(&entry), &Facts::default()), expected, "{tree}");
    }
}

#[test]
fn known_answers_must_be_confirmed_but_for_bounds() {
    for (expect, loose, tight) in [
        (r#""length": 30.5"#, "undecided", "pass"),
        (r#""length": 30.6"#, "fail wrong-expectation", "fail wrong-expectation"),
        (r#""plane_length": 29.4"#, "undecided", "fail wrong-expectation"),
        (r#""lower": 25"#, "pass unchecked", "pass"),
        (r#""lower": 31"#, "fail wrong-expectation", "fail wrong-expectation"),
        (r#""upper": 25"#, "pass unchecked", "fail wrong-expectation"),
        (r#""upper": 40"#, "pass", "pass"),
        (r#""infeasible": false, "trees": 4"#, "pass", "pass"),
        (
            r#""infeasible": true, "trees": 5"#,
            "fail wrong-expectation wrong-expectation",
            "fail wrong-expectation wrong-expectation",
        ),
    ] {
        let case = case(&format!(r#"{SQUARE}, "expect": {{{expect}}}"#));
        let terms = terms(&case, Some("0.5"));
        let claims = terms.expectations(&case.expect, Some("4"));
        assert_eq!(
            ["20", "30"].map(|lower| outcome(&claims, &knowing(&terms, lower, &[BEST]))),
            [loose, tight],
            "{expect}"
        );
    }
}
