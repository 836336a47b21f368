//! Which facts reach which problems, and what they decide.

use hanan_judge::{Among, Decision, Statement, decide};
use hanan_model::{Net, Point, Tree, Wire};

use crate::*;

/// Its words are a place, and any of `limits`, `capacity`, `rounded` and a depth.
fn problem(words: &str) -> Problem {
    let among = [("grid", Among::HananGrid), ("plane", Among::Plane), ("finer", Among::Finer)];
    Problem {
        keeps_capacity: words.contains("capacity"),
        rounding: words.contains("rounded").then(|| amount("2")),
        among: among.into_iter().find(|(word, _)| words.starts_with(word)).unwrap().1,
        has_limits: words.contains("limits"),
        delay: words.split(' ').find_map(|word| word.strip_prefix("delay=")).map(amount),
        depth: words.split(' ').find_map(|word| Some(word.parse::<Decimal>().ok()?.into())),
    }
}

#[test]
fn a_problem_stands_in_only_for_those_whose_trees_it_has() {
    for (wide, narrow, margin) in [
        ("grid", "finer limits 5", Some("0")),
        ("grid rounded", "finer delay=5", Some("2")),
        ("plane delay=5", "grid delay=5", Some("0")),
        ("plane delay=4", "grid delay=5", None),
        ("plane delay=5", "grid", None),
        ("grid delay=5", "plane delay=5", None),
        ("plane", "plane capacity", Some("0")),
        ("plane capacity", "plane", None),
        ("plane limits", "plane", None),
        ("plane limits", "grid limits", Some("0")),
        ("grid limits", "grid limits", Some("0")),
        ("grid limits", "plane limits", None),
        ("plane limits", "finer limits", None),
        ("grid 5", "plane 5", None),
        ("grid 5", "grid 5", Some("0")),
        ("grid 5", "grid 4", Some("0")),
        ("grid 5", "grid 6", None),
        ("grid 5", "grid", None),
        ("plane rounded", "plane", Some("2")),
        ("plane rounded", "plane rounded", Some("0")),
        ("plane", "plane rounded", None),
    ] {
        assert_eq!(problem(wide).covers(&problem(narrow)), margin.map(amount), "{wide} over {narrow}");
    }
    assert_eq!(problem("grid limits rounded capacity 5").freed(), problem("plane rounded"));
    let scopes =
        ["grid", "grid 5", "grid limits", "plane limits"].map(|words| problem(words).scope() == Scope::Plane);
    assert_eq!(scopes, [true, false, false, true]);
}

#[test]
fn a_case_names_its_problems() {
    let (limited, floats) = (
        case(&format!(r#"{SQUARE}, "max_path": 30"#)),
        case(r#""pins": [[0, 0], [0.30000000000000004, 1]]"#),
    );
    assert_eq!(Problem::of(&limited.net, Scope::HananGrid).rounded(&limited.net), problem("grid limits"));
    let rounded = Problem::of(&floats.net, Scope::Plane).rounded(&floats.net);
    assert_eq!(rounded, Problem { rounding: Some(amount("2e-12")), ..problem("plane") });
}

#[test]
fn the_best_bounds_count_and_rounding_blunts_them() {
    let square = case(SQUARE);
    let mut facts = knowing(&terms(&square, None), "20", &[LONGER, BEST]);
    facts.add(entry(&terms(&square, None), "late", BEST).fact.unwrap());
    for (lower, by) in [("27", "first"), ("27", "second"), ("23", "third")] {
        facts.add_lower(problem("plane rounded"), amount(lower), Witness::Engine(by.into()));
    }
    let bounds = |words| {
        let known = facts.about(&problem(words));
        [known.lower, known.upper]
            .map(|bound| bound.map(|(length, by)| format!("{length} {by}")).unwrap_or_default())
    };
    assert_eq!(bounds("plane"), ["25 first", "30 rival"]);
    assert_eq!(bounds("plane rounded"), ["27 first", "32 rival"]);
    assert_eq!(bounds("grid 20"), ["25 first", ""]);
}

#[test]
fn whether_there_is_a_tree_does_not_depend_on_where_it_lies() {
    let limited = case(&format!(r#"{SQUARE}, "max_path": 20"#));
    let mut facts = knowing(&terms(&limited, None), "0", &[ACROSS]);
    facts.add_infeasible(problem("grid 19"), "so".into(), engine());
    let known = |words| {
        let known = facts.about(&problem(words));
        [
            known.upper.is_some(),
            known.feasible.is_some(),
            known.infeasible.is_some(),
            known.settled().is_some(),
        ]
    };
    assert_eq!(known("plane limits"), [true, true, false, false]);
    assert_eq!(known("grid limits 20"), [false, true, false, false]);
    assert_eq!(known("finer limits 19"), [false, false, true, true]);
}

#[test]
fn a_bound_that_a_tree_contradicts_is_dropped_and_someone_is_blamed() {
    let (square, consistent) = (case(SQUARE), [Claim::plain(Statement::Consistent)]);
    let terms = terms(&square, None);
    let faults = |facts: &Facts| {
        let faults = Judgement::of(&consistent, facts, &Excuses::default()).faults;
        Vec::from_iter(
            faults
                .into_iter()
                .map(|fault| format!("{} {}: {}", fault.kind, fault.method.unwrap(), fault.message)),
        )
    };
    assert_eq!(outcome(&consistent, &knowing(&terms, "30", &[BEST])), "pass");
    let mut facts = knowing(&terms, "31", &[LONGER, BEST, ACROSS]);
    assert_eq!(
        faults(&facts),
        [
            "below-optimum rival: dp proved that no tree is under 31, but rival found that there is a tree of 30"
        ]
    );
    facts.add_lower(problem("plane rounded"), amount("32"), engine());
    facts.add_lower(problem("plane rounded"), amount("33"), engine());
    facts.add_lower(problem("grid 5"), amount("99"), engine());
    assert_eq!(facts.about(&problem("plane")).lower.unwrap().0, amount("30"));
    assert_eq!(facts.about(&problem("grid 5")).lower.unwrap().0, amount("99"));

    let mut facts = Facts::default();
    let wires = [[0, 10, 0, 0], [0, 0, 10, 0], [10, 0, 10, 10]]
        .map(|[a, b, c, d]| Wire::new((a, b).into(), (c, d).into()));
    let tree = hanan_checker::check(&square.net, Tree::Wires(wires.to_vec())).into_legal().unwrap();
    terms
        .facts_of(&tree, (&problem("plane"), &square.net), engine())
        .into_iter()
        .for_each(|fact| facts.add(fact));
    facts.add_infeasible(problem("grid"), "so".into(), Witness::Certificate);
    facts.add_infeasible(problem("grid 5"), "so".into(), Witness::Geometry);
    let message = "the certificate proved that there is no tree: so, but dp found that there is a tree of 30";
    assert_eq!(faults(&facts), [format!("engines-disagree the certificate: {message}")]);
    assert_eq!(facts.about(&problem("grid 5")).settled().unwrap().to_string(), "the geometry");
}

#[test]
fn each_statement_is_decided_on_its_edge() {
    let square = case(SQUARE);
    let (facts, mut none) = (knowing(&terms(&square, None), "20", &[BEST]), Facts::default());
    none.add_infeasible(problem("grid"), "so".into(), engine());
    let gap = |length, percent| Statement::Gap {
        problem: problem("plane"),
        length: amount(length),
        percent: amount(percent),
    };
    let at_most = |length| Statement::AtMost(problem("plane"), amount(length));
    let at_least = |length| Statement::AtLeast(problem("plane"), amount(length));
    let within = |measure| Statement::Within { measure: amount(measure), range: ["1", "2"].map(amount) };
    let count =
        |counted: Option<&str>| Statement::Count { claimed: "4".into(), counted: counted.map(Into::into) };
    // Proved, refuted or open: with the optimum from 20 to 30, with no tree, and with no facts.
    for (statement, expected) in [
        (at_most("30"), "PRO"),
        (at_most("29.9"), "ORO"),
        (at_most("20"), "ORO"),
        (at_most("19.9"), "RRO"),
        (at_least("20"), "PPO"),
        (at_least("20.1"), "OPO"),
        (at_least("30"), "OPO"),
        (at_least("30.1"), "RPO"),
        (gap("22", "10"), "POO"),
        (gap("22.001", "10"), "OOO"),
        (gap("33", "10"), "OOO"),
        (gap("33.001", "10"), "ROO"),
        (Statement::Feasible(problem("plane")), "PRO"),
        (Statement::Infeasible(problem("plane")), "RPO"),
        (Claim::settled(problem("plane"), false).statement, "OPO"),
        (Claim::settled(problem("plane"), true).statement, "OOO"),
        (within("1"), "PPP"),
        (within("2"), "PPP"),
        (within("0.9"), "RRR"),
        (within("2.1"), "RRR"),
        (count(Some("4")), "PPP"),
        (count(Some("5")), "RRR"),
        (count(None), "OOO"),
    ] {
        let letter = |facts: &Facts| match decide(&Claim::plain(statement.clone()), facts) {
            Decision::Proved(_) => 'P',
            Decision::Refuted(_) => 'R',
            Decision::Open => 'O',
        };
        assert_eq!(
            String::from_iter([&facts, &none, &Facts::default()].map(letter)),
            expected,
            "{statement:?}"
        );
    }
    let mut facts = knowing(&terms(&square, None), "30", &[BEST]);
    assert_eq!(decide(&Claim::settled(problem("grid"), false), &facts), Decision::Proved(engine()));
    facts.add_infeasible(problem("grid 5"), "so".into(), Witness::Certificate);
    assert_eq!(
        decide(&Claim::settled(problem("grid 5"), true), &facts),
        Decision::Proved(Witness::Certificate)
    );
}

#[test]
fn a_method_s_tree_is_measured_again_as_written() {
    let known = |fields: &str, asked: &str, wanted: &str| {
        let case = case(fields);
        let (net, [from, to]): (&Net, [Point; 2]) = (&case.net, [0, 1].map(|pin| case.net.pins()[pin]));
        let turns = [from, Point::new(from.x, to.y / 2), Point::new(to.x, to.y / 2), to];
        let turns =
            if asked.starts_with("grid") { &[from, Point::new(from.x, to.y), to][..] } else { &turns };
        let tree = Tree::Wires(turns.windows(2).map(|pair| Wire::new(pair[0], pair[1])).collect());
        let (tree, mut terms, mut facts) = (
            hanan_checker::check(net, tree).into_legal().unwrap(),
            terms(&case, Some("0")),
            Facts::default(),
        );
        terms.asks_depth = wanted.ends_with("14");
        terms.at_equal_depth = wanted.ends_with("15");
        terms.facts_of(&tree, (&problem(asked), net), engine()).into_iter().for_each(|fact| facts.add(fact));
        facts.about(&problem(wanted)).upper.map(|(upper, _)| upper.to_string()).unwrap_or_default()
    };
    let (whole, floats) = (r#""pins": [[0, 0], [10, 4]]"#, r#""pins": [[0, 0], [0.30000000000000004, 1]]"#);
    let kept = format!(r#"{floats}, "max_path": 1.30000000000000004"#);
    for (fields, asked, wanted, upper) in [
        (whole, "grid", "grid 14", "14"),
        (whole, "grid", "grid 15", "14"),
        (whole, "plane", "grid 14", ""),
        (whole, "plane", "plane 14", "14"),
        (whole, "grid", "grid 16", ""),
        (floats, "grid rounded", "plane", "1.30000000000000004"),
        (floats, "grid rounded", "plane rounded", "1.3"),
        (floats, "grid rounded 1.3", "grid rounded 1.3", "1.3"),
        (floats, "grid rounded 1.3", "grid 1.3", ""),
        (floats, "grid rounded", "grid rounded 1.4", "1.3"),
        (floats, "grid rounded limits", "grid rounded limits", "1.3"),
        (&kept, "grid rounded", "grid rounded limits", "1.3"),
        (&kept, "grid rounded limits", "grid limits", "1.30000000000000004"),
    ] {
        assert_eq!(known(fields, asked, wanted), upper, "{fields}: {asked} for {wanted}");
    }
}
