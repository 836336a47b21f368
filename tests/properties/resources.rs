//! What the methods do with no time, with little memory, and with nets past the engines' sizes.

use std::time::Duration;

use hanan_checker::certificate::{Conclusion, Proof};
use hanan_model::{Blocks, Case, Deadline, Net, Obstacle, Point, Polygon, Rect};
use hanan_oracle::{Judge, Layout, Method, Outcome, ProofKind, Status, Verdict, certify};
use hanan_solver::posts::{Filter, PostsError, Table, TreeSet};

use crate::support::*;

fn passed() -> Deadline {
    Deadline::after(Duration::ZERO)
}

fn rect(x1: i64, y1: i64, x2: i64, y2: i64) -> Obstacle {
    Obstacle::rect(Rect::new(Point::new(x1, y1), Point::new(x2, y2)))
}

/// Each path may be `spare` longer than the pin's distance.
fn limited(net: Net, spare: i64) -> Net {
    let limits = net.pins().iter().map(|&pin| Some(net.source_point().distance(pin) + spare)).collect();
    net.with_limits(limits).unwrap()
}

#[test]
fn the_plain_engines_heed_the_memory_limit() {
    let net = generated(Layout::Uniform, 7..=7, 1000, 1);
    // The limits must bind, or the bare pins would prove the optimum.
    let nets = (1..).map(|seed| generated(Layout::Uniform, 7..=7, 1000, seed));
    let mut nets = nets.map(|bare| (optimum(&bare), limited(bare, 200)));
    let (_, bound) = nets.find(|(bare, limited)| *bare < optimum(limited)).unwrap();
    for (engine, net) in ["ilp", "branch-and-bound", "dreyfus-wagner"]
        .into_iter()
        .flat_map(|engine| [(engine, net.clone()), (engine, bound.clone())])
    {
        let starved = solve_with(engine, &net, |settings| settings.memory_limit = 1000);
        assert_eq!(starved.status(), Status::Bounded, "{engine}");
        assert!((starved.lower()..=starved.length()).contains(&optimum(&net)), "{engine}");
    }
}

/// With the dual ascent's bound alone, the search fills many times this memory.
#[test]
fn dp_proves_large_nets_and_far_clusters_under_limits_in_little_memory() {
    let uniform = |pins| generated(Layout::Uniform, pins..=pins, 1000, 1);
    let apart = |(pin, at): (i64, &Point)| Point::new(at.x + pin % 2 * 1_000_000, at.y + pin % 2 * 500_000);
    let clusters = Net::new((0..).zip(uniform(30).pins()).map(apart).collect()).unwrap();
    for net in [limited(clusters, 0), limited(uniform(45), 40), limited(uniform(70), 10)] {
        let within = |bytes| solve_with("dp", &net, |settings| settings.memory_limit = bytes);
        let proved = within(256 << 20);
        assert_eq!(proved.status(), Status::Optimal, "{net:?}");
        for starved in [1 << 20, 1 << 22, 1 << 24].map(within) {
            assert!((starved.lower()..=starved.length()).contains(&proved.length()), "{net:?}");
        }
    }
}

#[test]
fn ilp_closes_a_gap_that_floats_cannot_see() {
    let case = case(
        r#"{"pins": [[-499999999992, -749999999997], [-999999999997, -749999999997], [-499999999995, -749999999989],
        [-749999999997, -749999999995], [-249999999990, -749999999999], [-1000000000000, -999999999998],
        [-499999999992, -1000000000000]],
        "max_path": [3, 500000000007, 17, 250000000011, 250000000005, 750000000010, 250000000007]}"#,
    );
    assert_eq!([optimum_by("ilp", &case.net), optimum(&case.net)], [Some(1_250_000_000_024); 2]);
    let certificate =
        certify(&case, solve("dp", &case.net).tree(), ProofKind::Grid, &Deadline::never()).unwrap();
    assert_eq!(certificate.check(&case).unwrap().conclusion(), Conclusion::Optimal);
}

#[test]
fn a_limit_that_is_missed_by_a_hair_needs_little_branching() {
    let case = case(&std::fs::read_to_string(repository("corpus/limits/fuzzed.json")).unwrap());
    let certificate =
        certify(&case, solve("dp", &case.net).tree(), ProofKind::Grid, &Deadline::never()).unwrap();
    assert!(matches!(certificate.proof, Proof::Grid(steps) if steps.len() < 20));
    assert_eq!(certificate.status, Conclusion::Optimal);
}

#[test]
fn a_limited_net_that_no_engine_takes_is_still_bounded_or_refuted() {
    let free = generated(Layout::Uniform, 130..=130, 1000, 1);
    let loose = limited(free.clone(), 1_000_000);
    let mut judge = Judge::default();
    judge.methods = Vec::from_iter(Method::named("star"));
    assert_eq!(judge.verify(&Case::new("", loose)).lower, optimum_by("fst", &free).map(Into::into));

    let row = Net::new((0..130).map(|x| Point::new(10 * x, 0)).collect()).unwrap();
    let walled = limited(row, 5).with_obstacles(vec![rect(3, -3, 7, 3)]).unwrap();
    assert_eq!(solve("exact", &walled).status(), Status::Infeasible);
    let verification = judge.verify(&Case::new("", walled));
    assert_eq!((verification.verdict, verification.status), (Verdict::Pass, Status::Infeasible));
}

#[test]
fn a_proof_with_no_time_lists_no_full_trees_and_builds_no_model() {
    let case = Case::new("", generated(Layout::Uniform, 30..=30, 1000, 1));
    for kind in [ProofKind::FullTrees, ProofKind::Grid] {
        let certificate = certify(&case, solve("exact", &case.net).tree(), kind, &passed()).unwrap();
        assert!(matches!(certificate.proof, Proof::HalfPerimeter), "{kind}");
    }
}

#[test]
fn heuristics_with_no_time_stop_early_with_legal_trees() {
    let open = limited(generated(Layout::Uniform, 1500..=1500, 100_000, 1), 5000);
    let blocked = open.clone().with_obstacles(vec![rect(-9, -9, -5, -5)]).unwrap();
    for (method, net) in [("pomspt", &open), ("prim-dijkstra", &open), ("refined", &blocked)] {
        let hurried = solve_with(method, net, |settings| settings.deadline = passed());
        assert!(hurried.length() > solve("shallow-light", &open).length(), "{method}");
    }
    assert!(matches!(
        Table::new(11).run(&passed(), |_, _| panic!("it got past the classes")),
        Err(PostsError::Stopped)
    ));
}

#[test]
fn the_search_for_a_first_tree_of_a_large_net_stops_and_refutes_nothing() {
    let posts =
        (0..10_000).map(|at| (at % 100 * 10, at / 100 * 10)).map(|(x, y)| rect(x + 1, y + 1, x + 5, y + 5));
    let pins = (0..1000).map(|at| Point::new(at % 50 * 20, at / 50 * 50)).collect();
    let free = Net::new(pins).unwrap().with_obstacles(posts.collect()).unwrap();
    let bound = limited(free.clone(), 100);
    let runs = ["sequential", "maze", "spanning-graph", "refined"].map(|method| (method, &free));
    for (method, net) in runs.into_iter().chain([("refined", &bound)]) {
        let hurried = solve_with(method, net, |settings| settings.deadline = passed());
        assert!(matches!(hurried, Outcome::Undecided { .. }), "{method}");
    }
    let mut judge = Judge::default();
    (judge.methods, judge.time_limit) = (Vec::from_iter(Method::named("refined")), Some(Duration::ZERO));
    assert_ne!(judge.verify(&Case::new("", bound)).verdict, Verdict::Fail);
    assert!(solve("spanning-graph", &free).tree().is_some());
}

#[test]
fn sequential_finds_a_tree_where_each_detour_takes_in_a_whole_comb() {
    let teeth =
        (0..400).flat_map(|at| [(0, 9), (2, 9), (2, 1), (4, 1)].map(|(x, y)| Point::new(4 * at + x, y)));
    let comb = Polygon::new(teeth.chain([Point::new(1600, 0), Point::new(0, 0)]).collect()).unwrap();
    let net = Net::new(vec![Point::new(-1, 5), Point::new(1601, 5)]).unwrap();
    assert_eq!(
        solve("sequential", &net.with_obstacles(vec![Obstacle::polygon(comb)]).unwrap()).length(),
        Some(1610)
    );
}

#[test]
fn refined_builds_no_mesh_of_all_the_crossings_of_a_power_grid() {
    let stripes = (0..3000).flat_map(|at| {
        let [level, upright] = [rect(0, 10 * at, 30_000, 10 * at + 4), rect(10 * at, 0, 10 * at + 4, 30_000)];
        [level.blocking(Blocks::Horizontal), upright.blocking(Blocks::Vertical)]
    });
    let net = Net::new((0..12).map(|at| Point::new(2000 * at + 7, 700 * at + 7)).collect()).unwrap();
    let case = serde_json::to_string(&hanan_formats::Json(&Case::new(
        "grid",
        net.with_obstacles(stripes.collect()).unwrap(),
    )))
    .unwrap();
    Folder::new()
        .with("a.json", case)
        .run_after("ulimit -v 2000000;", "solve a.json --method refined --jobs 1")
        .exits(0);
}

#[test]
fn a_filter_may_reach_to_the_end_of_the_integers() {
    let net = Net::new(vec![Point::new(0, 0), Point::new(2, 2)]).unwrap();
    let all = TreeSet::of_net(&net, &Deadline::never()).unwrap();
    let line = Rect::new(Point::new(i64::MIN, 1), Point::new(i64::MAX, 1));
    let mut filter = Filter::default();
    filter.uses.push(line);
    assert!(all.filtered(&filter, &Deadline::never()).unwrap().is_empty());
    std::mem::swap(&mut filter.uses, &mut filter.avoids);
    assert_eq!(all.filtered(&filter, &Deadline::never()).unwrap().count(), 2_u32.into());
}
