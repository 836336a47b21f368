//! Path limits: the heuristics, the pruned search, the plane, and the curve.

use std::time::Duration;

use hanan_checker::LegalTree;
use hanan_model::{Deadline, Decimal, Length, Net, Obstacle, Point, Rect};
use hanan_oracle::tradeoff::{Curve, Measure, Paths};
use hanan_oracle::{Generator, Method, Outcome, Scope, Settings, Status};
use hanan_solver::obstacles::shortest_distances;
use hanan_solver::plain::spanning_length;
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

const HEURISTICS: [&str; 6] = ["star", "pomspt", "pomrst", "prim-dijkstra", "shallow-light", "refined"];

fn solve_with(method: &str, net: &Net, set: impl FnOnce(&mut Settings)) -> Outcome {
    let mut settings = Settings::default();
    set(&mut settings);
    Method::named(method).unwrap().solve(net, &settings).unwrap()
}

fn plane_optimum(net: &Net) -> Option<Length> {
    let outcome = solve_with("exact", net, |settings| settings.scope = Scope::Plane);
    assert!(outcome.is_decided(), "{outcome:?} for {net:?}");
    outcome.length()
}

/// Obstacles with no area put a grid line on every integer.
fn on_every_integer(net: &Net) -> Net {
    let Rect { min, max, .. } = net.extent();
    let marks = (0..=(max.x - min.x).max(max.y - min.y))
        .map(|step| Point::new(max.x.min(min.x + step), max.y.min(min.y + step)))
        .map(|point| Obstacle::rect(Rect::new(point, point)));
    net.clone().with_obstacles(net.obstacles().iter().cloned().chain(marks).collect()).unwrap()
}

/// Limits each pin that can be reached to `limit` of its shortest possible path.
fn with_limits(net: &Net, mut limit: impl FnMut(Length) -> Option<Length>) -> Net {
    let limits = shortest_distances(net).unwrap().into_iter().map(|least| limit(least?)).collect();
    net.clone().with_limits(limits).unwrap()
}

fn generated(pins: usize, size: i64, obstacles: usize, number: u64) -> Net {
    let mut generator = Generator::default();
    (generator.pins, generator.size, generator.obstacles) = (pins..=pins, size, obstacles);
    generator.mixed_obstacles = true;
    generator.net(number).unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    // `solve` has the checker measure every path.
    #[test]
    fn each_heuristic_finds_a_legal_tree(net in limited(plain_nets(1..=14, -6..12), 5), scale in 1..80_000_000_000_i64) {
        let net = transformed(&net, 0, scale, Point::default());
        for method in HEURISTICS {
            prop_assert_eq!(solve(method, &net).status(), Status::Heuristic, "{}", method);
        }
    }

    #[test]
    fn refined_finds_a_tree_among_obstacles_if_there_is_one(net in limited(obstacle_nets(2..=6, 0..12, 4), 8)) {
        let (found, optimum) = (solve("refined", &net).length(), optimum(&net));
        prop_assert!(found.is_some() == optimum.is_some() && found >= optimum);
    }

    #[test]
    fn alpha_runs_from_the_spanning_tree_to_shortest_paths(net in plain_nets(1..=30, 0..25)) {
        let tree = |alpha: i64| solve_with("prim-dijkstra", &net, |settings| settings.alpha = Some(alpha.into()));
        prop_assert!(tree(0).length().unwrap() <= spanning_length(&net));
        prop_assert_eq!(Paths::of(&net, tree(1).tree().unwrap()).max_stretch, Some(1.0));
    }

    #[test]
    fn reported_paths_are_the_checker_s(net in plain_nets(1..=24, 0..12)) {
        for method in ["star", "kruskal", "pomrst"] {
            let tree = solve(method, &net).tree().unwrap().clone();
            let measured: Vec<Decimal> = tree.path_lengths(&net).into_iter().map(Decimal::from).collect();
            prop_assert_eq!(Paths::of(&net, &tree).paths, measured);
        }
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn dp_agrees_with_the_plain_recurrence(net in prop_oneof![any_nets(9..=11, 0..9), any_nets(9..=11, 0..60)]) {
        prop_assert_eq!(optimum_by("dp", &net), optimum_by("dreyfus-wagner", &net));
    }

    #[test]
    fn the_curve_has_the_optimum_under_every_limit(net in any_nets(1..=7, 0..16), by_stretch: bool) {
        let measure = if by_stretch { Measure::Stretch } else { Measure::Path };
        let curve = Curve::find(&net, measure, &Settings::default()).unwrap();
        prop_assert_eq!(curve.status == Status::Infeasible, optimum(&net).is_none());
        let worst = |paths: &Paths| if by_stretch { paths.max_stretch.unwrap() } else { paths.max_path().to_f64() };
        prop_assert!(curve.points.is_sorted_by(|a, b| a.0.length() < b.0.length() && worst(&a.1) > worst(&b.1)));
        for level in 0..50 {
            let asked = with_limits(&net, |least| Some(if by_stretch { least + least * level / 20 } else { level }));
            let both = (0..net.pins().len()).map(|pin| asked.limit(pin).into_iter().chain(net.limit(pin)).min());
            let tighter = net.clone().with_limits(both.collect()).unwrap();
            let keeps = |tree: &&LegalTree| hanan_checker::check(&tighter, tree.tree().clone()).legal().is_some();
            let first = curve.points.iter().map(|(tree, _)| tree).find(keeps);
            prop_assert_eq!(first.map(LegalTree::length), optimum(&tighter), "level {}", level);
        }
    }
}

#[test]
fn the_plane_s_optimum_is_that_of_the_grid_on_every_integer() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for (obstacles, count) in [(0, 1500), (2, 1500)] {
        let mut off_grid = 0;
        for number in 0..count {
            let net = generated(4 + number as usize % 3, 16, obstacles, number);
            let net =
                with_limits(&net, |least| rng.random_ratio(4, 5).then(|| least + rng.random_range(0..=4)));
            let plane = plane_optimum(&net);
            assert_eq!(plane, optimum_by("dreyfus-wagner", &on_every_integer(&net)), "{net:?}");
            if plane < optimum(&net) {
                off_grid += 1;
                let scale = 30_000_000_001;
                let scaled = plane_optimum(&transformed(&net, number as u8, scale, Point::default()));
                assert!(scaled <= plane.map(|length| length * scale), "{net:?}");
            }
        }
        assert!(
            off_grid >= 5,
            "only {off_grid} nets with {obstacles} obstacles tell the plane from the grid"
        );
    }
}

#[test]
fn a_large_net_gets_a_bound_for_the_plane() {
    let net = with_limits(&generated(16, 24, 0, 1), |least| Some(least + 2));
    let outcome = solve_with("exact", &net, |settings| settings.scope = Scope::Plane);
    assert_eq!((outcome.status(), outcome.length()), (Status::Bounded, optimum(&net)));
    assert!(outcome.lower() >= optimum(&net.clone().without_limits()));
    assert!(outcome.lower() <= optimum(&on_every_integer(&net)));
}

#[test]
fn dp_gives_bounds_when_memory_or_time_runs_out() {
    let net = with_limits(&generated(16, 1000, 0, 3), |least| Some(least + least / 10));
    let stops: [fn(&mut Settings); 3] = [
        |settings| settings.memory_limit = 1,
        |settings| settings.memory_limit = 100_000,
        |settings| settings.deadline = Deadline::after(Duration::ZERO),
    ];
    let optimum = optimum(&net);
    for stop in stops {
        let outcome = solve_with("dp", &net, stop);
        assert_eq!(outcome.status(), Status::Bounded);
        assert!(outcome.lower() <= optimum && optimum <= outcome.length());
    }
}

#[test]
fn refined_keeps_the_limits_of_large_nets_even_with_no_time() {
    for (pins, obstacles, number) in [(400, 0, 0), (12, 40, 1), (40, 30, 2), (150, 80, 3), (60, 200, 4)] {
        let net = generated(pins, 100_000, obstacles, number);
        let is_feasible = shortest_distances(&net).unwrap().iter().all(Option::is_some);
        for (percent, time) in
            [(0, Duration::ZERO), (5, Duration::from_millis(200)), (40, Duration::from_millis(200))]
        {
            let net = with_limits(&net, |least| Some(least + least * percent / 100));
            let outcome = solve_with("refined", &net, |settings| settings.deadline = Deadline::after(time));
            assert_eq!(outcome.tree().is_some(), is_feasible);
        }
    }
}

#[test]
fn the_worst_stretch_among_many_obstacles_is_that_of_all_pins() {
    for number in 0..40 {
        let net = generated(40, if number % 2 == 0 { 60 } else { 10_000 }, 120, number);
        let Some(tree) = solve("spanning-graph", &net).tree().cloned() else { continue };
        let shortest = shortest_distances(&net).unwrap().into_iter().flatten();
        let stretches = tree
            .path_lengths(&net)
            .into_iter()
            .zip(shortest)
            .map(|(path, least)| path as f64 / least.max(1) as f64);
        assert_eq!(Paths::of(&net, &tree).max_stretch, Some(stretches.fold(1.0, f64::max)), "{net:?}");
    }
}
