//! The judge passes nothing that is still open. Engines that give up, or lie, stand in for the clock.

use std::time::Duration;

use hanan_formats::TreeText;
use hanan_model::{Net, Wire};
use hanan_oracle::{Answer, Given, Judge, Method, Promise, Scope, Settings, Status, Verification};

use crate::support::*;

/// The optimum is 30, and the simple bounds give 20.
const SQUARE: &str = r#""pins": [[0, 0], [10, 0], [0, 10], [10, 10]]"#;
/// It is 20 deep.
const BEST: &str = r#""wires": [[0, 10, 0, 0], [0, 0, 10, 0], [10, 0, 10, 10]]"#;
const LONGER: &str = r#""wires": [[0, 10, 0, 0], [0, 0, 13, 0], [10, 0, 10, 10]]"#;
const OPEN: &str = r#""wires": [[0, 0, 10, 0]]"#;
/// The Hanan grid's optimum is 23, and the plane's 21.
const OFF_GRID: &str =
    r#""pins": [[3, 1], [1, 12], [6, 3], [7, 7], [6, 11]], "max_path": [null, 17, 7, 12, null]"#;

fn engine(run: fn(&Net, &Settings) -> Answer) -> Judge {
    let mut judge = Judge::default();
    judge.table = vec![Method::engine("planted", run).with_obstacles().with_limits()];
    judge
}

fn giving_up() -> Judge {
    engine(|_, _| Answer::NoTree { lower: 0 })
}

fn best_tree(net: &Net, _: &Settings) -> Answer {
    Answer::Tree { wires: solve("dp", net).tree().unwrap().tree().lines().collect(), lower: 0 }
}

/// With no answers, the case's own tree is judged.
fn verify(judge: &Judge, fields: &str, answers: &[&str]) -> Verification {
    let case = case(&format!("{{{fields}}}"));
    let read = |answer| TreeText::new(1, format!("{{{answer}}}")).parse("answer", &case.net).unwrap();
    let given = Vec::from_iter(answers.iter().map(|answer| Given::new("given", Ok(read(answer)))));
    if given.is_empty() { judge.verify(&case) } else { judge.verify_given(&case, &given) }
}

/// The verdict, and the kinds of fault.
fn outcome(judge: &Judge, fields: &str, answers: &[&str]) -> String {
    let verification = verify(judge, fields, answers);
    let mut kinds = Vec::from_iter(verification.faults.iter().map(|fault| format!(" {}", fault.kind)));
    kinds.dedup();
    verification.verdict.to_string() + &kinds.concat()
}

#[test]
fn an_answer_passes_only_if_all_that_is_asked_of_it_is_settled() {
    let claimed = format!(r#"{BEST}, "optimal": true"#);
    for (max_gap, answers, expected) in [
        (None, &[][..], "undecided"),
        (None, &[BEST], "pass"),
        (None, &[&claimed], "undecided"),
        (None, &[&claimed, BEST], "undecided"),
        (Some(50), &[BEST], "pass"),
        (Some(49), &[BEST], "undecided"),
        (Some(9), &[BEST, LONGER], "fail not-optimal"),
        (None, &[r#""length": 19"#], "fail below-optimum"),
        (None, &[r#""length": 20"#], "undecided"),
        (None, &[r#""length": 29"#, BEST], "undecided"),
        (None, &[r#""length": 30"#, BEST], "pass"),
        (Some(0), &[r#""length": 25"#], "undecided"),
        (None, &[""], "undecided"),
        (None, &["", BEST], "fail no-tree"),
        (None, &[OPEN], "fail open"),
    ] {
        let mut judge = giving_up();
        judge.max_gap = max_gap.map(Into::into);
        assert_eq!(outcome(&judge, SQUARE, answers), expected, "{max_gap:?} {answers:?}");
    }
    let infeasible = format!(r#"{SQUARE}, "max_path": 19"#);
    assert_eq!(outcome(&giving_up(), &infeasible, &[""]), "pass");
    assert_eq!(outcome(&giving_up(), &infeasible, &[r#""length": 30"#]), "fail below-optimum");
}

#[test]
fn a_known_answer_that_is_not_confirmed_is_no_pass() {
    for (tree, expect, expected) in [
        (BEST, r#""length": 30"#, "undecided"),
        (BEST, r#""plane_length": 30"#, "undecided"),
        (BEST, r#""length": 31"#, "fail wrong-expectation"),
        (BEST, r#""lower": 25, "upper": 30"#, "pass"),
        (BEST, r#""infeasible": false"#, "pass"),
        (BEST, r#""trees": 4"#, "pass"),
        (BEST, r#""trees": 5"#, "fail wrong-expectation"),
        (OPEN, r#""faults": ["open"]"#, "pass open"),
        (OPEN, r#""faults": ["open"], "infeasible": false"#, "undecided open"),
        (OPEN, r#""faults": [], "length": 30"#, "fail open wrong-expectation"),
        (r#""length": 19"#, r#""faults": ["below-optimum"]"#, "pass below-optimum"),
    ] {
        let fields = format!(r#"{SQUARE}, "tree": {{{tree}}}, "expect": {{{expect}}}"#);
        assert_eq!(outcome(&giving_up(), &fields, &[]), expected, "{expect}");
    }
    let excused = format!(r#"{SQUARE}, "expect": {{"faults": ["open"]}}"#);
    assert_eq!(outcome(&giving_up(), &excused, &[OPEN]), "fail open");

    let mut hasty = engine(|_, _| Answer::NoTree { lower: 30 });
    hasty.time_limit = Some(Duration::ZERO);
    assert_eq!(outcome(&hasty, &format!(r#"{SQUARE}, "expect": {{"trees": 5}}"#), &[BEST]), "undecided");
}

#[test]
fn each_scope_is_held_to_its_own_known_answer() {
    for (expect, expected) in [
        (r#""length": 23, "plane_length": 21"#, "pass"),
        (r#""length": 21"#, "fail wrong-expectation"),
        (r#""length": 24"#, "fail wrong-expectation"),
        (r#""plane_length": 20"#, "fail wrong-expectation"),
        (r#""plane_length": 23"#, "fail wrong-expectation"),
    ] {
        for scope in [Scope::HananGrid, Scope::Plane] {
            let mut judge = Judge::default();
            (judge.methods, judge.settings.scope) = (Vec::from_iter(Method::named("dp")), scope);
            let fields = format!(r#"{OFF_GRID}, "expect": {{{expect}}}"#);
            assert_eq!(outcome(&judge, &fields, &[]), expected, "{expect} {scope:?}");
        }
    }
}

#[test]
fn a_tree_confirms_a_bound_or_refutes_it() {
    let bounds = |judge: &Judge, answers| {
        let verification = verify(judge, SQUARE, answers);
        (verification.status, verification.lower.unwrap().floor(0), verification.confirmed_by.len())
    };
    let tight = engine(|_, _| Answer::NoTree { lower: 30 });
    assert_eq!(bounds(&tight, &[]), (Status::Failed, 30, 0));
    assert_eq!(bounds(&tight, &[LONGER]), (Status::Bounded, 30, 0));
    assert_eq!(bounds(&tight, &[BEST]), (Status::Optimal, 30, 0));
    assert_eq!(outcome(&tight, SQUARE, &[BEST]), "pass");
    for liar in [engine(|_, _| Answer::NoTree { lower: 31 }), engine(|_, _| Answer::Infeasible("so".into()))]
    {
        assert_eq!(bounds(&liar, &[BEST]), (Status::Bounded, 20, 0));
        assert_eq!(outcome(&liar, SQUARE, &[BEST]), "fail below-optimum");
    }
}

#[test]
fn under_limits_a_tree_off_the_integers_is_no_upper_bound() {
    let mut judge = giving_up();
    judge.settings.scope = Scope::Plane;
    let upper = |x: &str, claim: &str| {
        let tree =
            format!(r#""wires": [[0, 0, {x}, 0], [{x}, 0, {x}, 1], [{x}, 1, 5.5, 1]], "length": {claim}"#);
        verify(&judge, r#""pins": [[0, 0], [5.5, 1]], "max_path": 9"#, &[&tree]).upper.is_some()
    };
    assert_eq!([upper("2", "6.5"), upper("2", "6.5000000001"), upper("2.25", "6.5")], [true, true, false]);
}

#[test]
fn a_second_engine_runs_unless_one_is_named_or_a_tree_is_judged() {
    let confirmed = |names: &[&str], fields: &str, answers| {
        let mut judge = Judge::default();
        judge.methods = names.iter().filter_map(|name| Method::named(name)).collect();
        verify(&judge, fields, answers).confirmed_by.len()
    };
    assert!(confirmed(&["prim"], SQUARE, &[]) >= 3);
    assert_eq!(confirmed(&[], SQUARE, &[BEST]), 1);
    assert_eq!(confirmed(&["dp"], SQUARE, &[]), 1);
    // On a small plain net `exact` only looks in the heuristics' table.
    assert_eq!([SQUARE, OFF_GRID].map(|fields| confirmed(&["exact"], fields, &[])), [2, 1]);
}

#[test]
fn a_promise_binds_only_where_it_is_made() {
    const PROMISES: &[Promise] =
        &[Promise::OptimalTo(2), Promise::WithinSpanningTree, Promise::ShortestPaths];
    let detour = Method::heuristic("planted", |_, _| {
        let corners = [(0, 0), (0, 9), (4, 9), (4, 0)].map(Into::into);
        let wires = corners.windows(2).map(|pair| Wire::new(pair[0], pair[1])).collect();
        Answer::Tree { wires, lower: 0 }
    });
    let pair = r#""pins": [[0, 0], [4, 0]]"#;
    let mut judge = Judge::default();
    judge.methods = vec![detour.with_obstacles().promising(PROMISES)];
    assert_eq!(outcome(&judge, pair, &[]), "fail not-optimal broken-promise");
    assert_eq!(outcome(&judge, &format!(r#"{pair}, "obstacles": [{{"rect": [1, -1, 2, 1]}}]"#), &[]), "pass");
    judge.time_limit = Some(Duration::ZERO);
    assert!(!outcome(&judge, pair, &[]).starts_with("fail"));
    (judge.methods, judge.time_limit) =
        (vec![Method::heuristic("planted", best_tree).promising(PROMISES)], None);
    assert_eq!(outcome(&judge, pair, &[]), "pass");
}

#[test]
fn at_equal_depth_a_tree_stands_in_for_the_optimum_only_on_the_grid() {
    let mut judge = giving_up();
    judge.at_equal_depth = true;
    let upper = |tree| verify(&judge, SQUARE, &[tree]).results[0].at_depth.clone().unwrap().upper;
    assert_eq!(upper(BEST), Some(30.into()));
    assert_eq!(upper(r#""wires": [[0, 0, 0, 10], [0, 5, 10, 5], [10, 0, 10, 10]]"#), None);
    judge.max_gap = Some(0.into());
    assert_eq!(outcome(&judge, SQUARE, &[BEST]), "undecided");
    judge.table = engine(|_, _| Answer::Infeasible("so".into())).table;
    let off_grid = r#""wires": [[0, 0, 0, 10], [0, 5, 10, 5], [10, 0, 10, 10]]"#;
    assert_eq!(outcome(&judge, SQUARE, &[off_grid]), "fail below-optimum");
}

#[test]
fn results_have_their_gaps_places_and_trees() {
    let mut judge = Judge::default();
    judge.keep_trees = true;
    let fine = r#""wires": [[0, 10, 0, 0], [0, 0, 11.5, 0], [10, 0, 10, 10]], "depth": 21"#;
    let verification = verify(&judge, SQUARE, &[fine, OPEN, BEST]);
    let gaps = Vec::from_iter(verification.results.iter().map(|result| result.gap));
    assert_eq!(gaps, [Some(5.0), None, Some(0.0), Some(0.0)]);
    let findings = verification.faults.iter().chain(&verification.warnings);
    let places =
        Vec::from_iter(findings.map(|found| (found.kind, found.at.map(|at| at.map(|c| c.floor(1))))));
    let open = [[0, 100], [100, 100]].map(|at| ("open", Some(at)));
    assert_eq!(places, [("wrong-length", None), open[0], open[1], ("dangling", Some([115, 0]))]);
    let length = |tree: &Option<hanan_oracle::Drawing>| {
        tree.as_ref().unwrap().lines().iter().map(|line| line.length()).sum::<i64>()
    };
    let drawn =
        Vec::from_iter(verification.results.iter().map(|result| [&result.tree, &result.best].map(length)));
    assert_eq!(drawn, [[32, 30], [10, 30], [30, 30], [30, 30]]);
}

#[test]
fn the_checker_alone_needs_a_tree_and_asks_only_for_faults_that_it_can_find() {
    for (fields, expected) in [
        (r#""source": 0"#.into(), "fail no-tree"),
        (r#""tree": {"length": 30}"#.into(), "fail no-tree"),
        (r#""expect": {"faults": ["no-tree"]}"#.into(), "pass no-tree"),
        (format!(r#""tree": {{{BEST}}}, "expect": {{"faults": ["not-optimal"]}}"#), "pass"),
        (
            format!(r#""tree": {{{BEST}}}, "expect": {{"faults": ["wrong-length"]}}"#),
            "fail wrong-expectation",
        ),
    ] {
        let legality = Judge::default().check(&case(&format!("{{{SQUARE}, {fields}}}")));
        let kinds = String::from_iter(legality.faults.iter().map(|fault| format!(" {}", fault.kind)));
        assert_eq!(legality.verdict.to_string() + &kinds, expected, "{fields}");
    }
}

#[test]
fn the_status_says_just_what_was_proved() {
    let status = |judge: &Judge, fields: &str| verify(judge, fields, &[""]).status;
    let mut idle = Judge::default();
    idle.table.clear();
    assert_eq!(status(&idle, &format!(r#"{SQUARE}, "max_path": 19"#)), Status::Infeasible);
    assert_eq!(status(&engine(|_, _| Answer::Infeasible("so".into())), SQUARE), Status::Infeasible);
    assert_eq!(status(&engine(best_tree), SQUARE), Status::Bounded);

    // However short the time, one engine gives its bounds.
    let mut hasty = engine(best_tree);
    (hasty.table, hasty.time_limit) = (hasty.table.repeat(2), Some(Duration::ZERO));
    assert_eq!(verify(&hasty, SQUARE, &[]).results.len(), 1);
    let aside = format!(r#"{OFF_GRID}, "expect": {{"plane_length": 21}}"#);
    assert_eq!(outcome(&hasty, &aside, &[r#""length": 30"#]), "undecided");
}

#[test]
fn a_bare_length_is_held_to_the_optimum_under_the_limits_in_its_scope() {
    let outcomes = |judge: &Judge, rest: &str| {
        [20, 21, 23]
            .map(|length| outcome(judge, OFF_GRID, &[&format!(r#""length": {length}{rest}"#)]) == "pass")
    };
    let mut judge = Judge::default();
    assert_eq!(outcomes(&judge, ""), [false, true, true]);
    assert_eq!(outcomes(&judge, r#", "scope": "hanan-grid""#), [false, false, true]);
    assert_eq!(outcomes(&judge, r#", "depth": 13"#), [false, false, true]);
    judge.scope_of_claims = Scope::HananGrid;
    assert_eq!(outcomes(&judge, ""), [false, false, true]);
}

#[test]
fn optimal_trees_are_counted_on_small_plain_nets_and_held_to_the_engines() {
    let count =
        |judge: &Judge, fields: &str, answers| verify(judge, fields, answers).trees.map(|n| n.to_string());
    let mut named = giving_up();
    named.methods.clone_from(&named.table);
    let row = format!(r#""pins": {:?}"#, Vec::from_iter((0..10).map(|x| [x, 0])));
    assert_eq!(count(&giving_up(), SQUARE, &[]).as_deref(), Some("4"));
    assert_eq!(count(&giving_up(), SQUARE, &[BEST]).or(count(&named, SQUARE, &[])), None);
    assert_eq!(count(&giving_up(), OFF_GRID, &[]).or(count(&giving_up(), &row, &[])), None);

    let liar = engine(|_, _| Answer::Tree { wires: vec![Wire::new((0, 0).into(), (5, 0).into())], lower: 5 });
    for limit in ["null", "4"] {
        let fields = format!(r#""pins": [[0, 0], [4, 0]], "max_path": {limit}, "expect": {{"trees": 1}}"#);
        assert_eq!(outcome(&liar, &fields, &[]), "fail engines-disagree");
    }
}

#[test]
fn a_result_has_its_time_its_paths_and_the_best_tree_at_its_depth() {
    let mut judge = engine(|net, settings| {
        std::thread::sleep(Duration::from_millis(1));
        best_tree(net, settings)
    });
    (judge.at_equal_depth, judge.keep_trees) = (true, true);
    let case = case(&format!(r#"{{{SQUARE}, "tree": {{{BEST}}}}}"#));
    let mut given = Given::new("given", Ok(case.tree.clone().unwrap()));
    given.time = Duration::from_millis(1500);
    let results = judge.verify_given(&case, &[given]).results;
    assert_eq!((results[0].seconds, results[0].paths.as_ref().unwrap().max_path()), (1.5, 20.into()));
    assert!(results[0].best.is_some() && results[1].seconds > 0.0);
}

#[test]
fn only_a_legal_tree_is_a_standard_for_the_others() {
    let mut judge = Judge::default();
    judge.max_gap = Some(0.into());
    assert_eq!(outcome(&judge, SQUARE, &[BEST, OPEN]), "fail open");
    assert_eq!(outcome(&judge, SQUARE, &[BEST, r#""length": 29"#]), "fail below-optimum");
}

#[test]
fn a_second_opinion_leaves_half_of_the_time() {
    thread_local!(static LEFT: std::cell::RefCell<Vec<u64>> = Default::default());
    let mut judge = engine(|_, settings| {
        LEFT.with_borrow_mut(|left| {
            left.push(settings.deadline.remaining().unwrap().as_secs().div_ceil(3600))
        });
        Answer::NoTree { lower: 0 }
    });
    judge.table.push(judge.table[0]);
    judge.time_limit = Some(Duration::from_secs(10 * 3600));
    verify(&judge, SQUARE, &[]);
    assert_eq!(LEFT.take(), [10, 5]);
}
