//! Elmore delay: the checker against unit steps, the engine against the reference, and the heuristic against both.

use std::collections::{BTreeMap, BTreeSet};

use hanan_engines::Budget;
use hanan_model::{Amount, Cost, Decimal, Goal, Net, Parasitics, Point, Tree};
use hanan_oracle::{Front, Generator, Method, Settings, Status};
use hanan_solver::obstacles::shortest_distances;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

const GOALS: [Goal; 4] = [Goal::Curve, Goal::Shortest, Goal::Fastest, Goal::FastestOnAverage];

fn front(method: &str, net: &Net, goal: Goal) -> Front {
    Method::named(method).unwrap().front(net, goal, &Settings::default()).unwrap()
}

/// What the goal asks for.
fn answer(front: &Front) -> Vec<Cost> {
    match front.goal {
        Goal::Curve => front.trees.iter().map(|timed| timed.cost.clone()).collect(),
        _ => Vec::from_iter(front.best().map(|timed| timed.cost.clone())),
    }
}

fn timed(net: Net, rng: &mut ChaCha8Rng) -> Net {
    let mut pick = |values: &[&str]| values.choose(rng).unwrap().parse::<Decimal>().unwrap();
    let [resistance, capacitance] =
        [(); 2].map(|()| pick(&["0", "0.25", "1", "1", "2", "3", "0.30000000000000004"]));
    let (driver, pins) = (pick(&["0", "0", "1.5", "12"]), net.pins().len());
    let loads = (0..pins).map(|_| pick(&["0", "1", "24", "200.5"])).collect();
    net.with_source(rng.random_range(0..pins))
        .unwrap()
        .with_rc(Parasitics { resistance, capacitance, driver, loads })
        .unwrap()
}

/// In a small box, so that pins share lines and places. Some have obstacles, path limits or a limit on delay.
fn awkward(number: u64) -> Net {
    let (mut rng, mut generator) = (ChaCha8Rng::seed_from_u64(number), Generator::default());
    let has_obstacles = number.is_multiple_of(3);
    generator.pins = if has_obstacles { 2..=4 } else { 1 + number as usize % 6..=6 };
    (generator.obstacles, generator.mixed_obstacles) = (if has_obstacles { 2 } else { 0 }, true);
    generator.size = if has_obstacles { 12 } else { *[3, 12, 1_000_000_000_000].choose(&mut rng).unwrap() };
    let mut net = timed(generator.net(number).unwrap(), &mut rng);
    if rng.random_ratio(1, 4) {
        let limit = |least: Option<i64>| Some(least? + least? * rng.random_range(0..4) / 6);
        net = net
            .clone()
            .with_limits(shortest_distances(&net).unwrap().into_iter().map(limit).collect())
            .unwrap();
    }
    let points = front("dp", &net, Goal::Curve).trees;
    match points.choose(&mut rng).filter(|_| number % 2 == 1) {
        Some(point) => {
            let under = &point.cost.delay * &Amount::new(rng.random_range(0..2), 30);
            net.with_max_delay(&point.cost.delay - &under).unwrap()
        }
        None => net,
    }
}

#[test]
fn the_engine_agrees_with_the_reference_on_every_goal() {
    let mut statuses = BTreeSet::new();
    for (number, goal) in (0..260).zip(GOALS.into_iter().flat_map(|goal| [goal; 5]).cycle()) {
        let net = awkward(number);
        let (fast, plain) = (front("exact", &net, goal), front("dreyfus-wagner", &net, goal));
        assert_eq!((fast.status(), answer(&fast)), (plain.status(), answer(&plain)), "{goal:?} {net:?}");
        statuses.insert(fast.status().to_string());
        // A heuristic's tree has passed the checker, so it need only be no better.
        for found in front("refined", &net, goal).trees.iter().filter(|_| goal == Goal::Curve) {
            let is_as_good = |best: &Cost| best.length <= found.cost.length && best.delay <= found.cost.delay;
            assert!(answer(&plain).iter().any(is_as_good), "{net:?}");
        }
    }
    assert_eq!(Vec::from_iter(statuses), ["infeasible", "optimal"]);
}

#[test]
fn a_net_with_too_many_digits_is_solved_as_it_was_written() {
    for number in 0..6 {
        let third = |point: &Point| [point.x, point.y].map(|value| value as f64 / 3.0);
        let pins = Vec::from_iter(generated(LAYOUTS[0], 5..=5, 20, number).pins().iter().map(third));
        let net = case(&serde_json::json!({"pins": pins}).to_string()).net;
        assert!(net.lines().is_some());
        let net = timed(net, &mut ChaCha8Rng::seed_from_u64(number));
        let (fast, plain) = (front("dp", &net, Goal::Curve), front("dreyfus-wagner", &net, Goal::Curve));
        assert_eq!((fast.status(), answer(&fast)), (Status::Optimal, answer(&plain)), "{net:?}");
    }
}

#[test]
fn the_floors_of_a_few_sinks_are_under_the_curve() {
    for (number, goal) in (0..60).zip([Goal::Curve, Goal::Curve, Goal::FastestOnAverage].into_iter().cycle())
    {
        let net = timed(generated(LAYOUTS[0], 7..=7, 40, number), &mut ChaCha8Rng::seed_from_u64(number));
        let least = Amount::new(if number % 2 == 0 { optimum(&net).unwrap().into() } else { 0 }, 0);
        let floors =
            hanan_engines::delay::floors(&net, goal, number as usize % 5 + 1, &least, &Budget::default());
        let floors = floors.unwrap().unwrap();
        for point in answer(&front("dp", &net, goal)) {
            assert!(
                floors.iter().any(|floor| floor.length <= point.length && floor.delay <= point.delay),
                "{net:?}"
            );
        }
    }
}

/// Each capacitance delays a pin by the resistance that their two paths share.
fn by_unit_steps(net: &Net, tree: &Tree) -> Vec<Amount> {
    let mut steps = BTreeSet::new();
    for wire in tree.lines() {
        let (low, high) = (wire.a.min(wire.b), wire.a.max(wire.b));
        let at = |step: i64| Point::new(high.x.min(low.x + step), high.y.min(low.y + step));
        steps
            .extend((0..wire.length()).flat_map(|step| [(at(step), at(step + 1)), (at(step + 1), at(step))]));
    }
    let mut paths = BTreeMap::from([(net.source_point(), Vec::new())]);
    while let Some(&(from, to)) =
        steps.iter().find(|(from, to)| paths.contains_key(from) && !paths.contains_key(to))
    {
        paths.insert(to, [&paths[&from][..], &[to]].concat());
    }
    let rc = net.rc().unwrap();
    let delay = |pin: &Point| {
        let through = |path: &[Point]| {
            let shared = path.iter().zip(&paths[pin]).take_while(|(a, b)| a == b).count();
            &(&Amount::from(rc.resistance) * &Amount::new(shared as i128, 0)) + &rc.driver.into()
        };
        let halves = paths
            .values()
            .filter(|path| !path.is_empty())
            .flat_map(|path| [&path[..], &path[..path.len() - 1]]);
        let wire = halves.map(|path| &through(path) * &(&Amount::from(rc.capacitance) * &Amount::new(5, 1)));
        let sinks = (0..net.pins().len()).filter(|&sink| sink != net.source());
        wire.chain(sinks.map(|sink| &through(&paths[&net.pins()[sink]]) * &rc.loads[sink].into())).sum()
    };
    net.pins().iter().map(delay).collect()
}

#[test]
fn the_checker_agrees_with_unit_steps() {
    for (number, method) in (0..90).zip(["star", "prim", "exact"].into_iter().cycle()) {
        let net = timed(generated(LAYOUTS[0], 1..=7, 9, number), &mut ChaCha8Rng::seed_from_u64(number));
        let outcome = solve(method, &net);
        let tree = outcome.tree().unwrap();
        assert_eq!(tree.delays(&net).unwrap().pins, by_unit_steps(&net, tree.tree()), "{net:?}");
    }
}

fn with_salts_values(pins: usize, number: u64) -> Net {
    let [resistance, capacitance, driver, load] =
        ["0.0012675", "8e-20", "25.35", "1e-15"].map(|it| it.parse().unwrap());
    let rc = Parasitics { resistance, capacitance, driver, loads: vec![load; pins] };
    generated(LAYOUTS[0], pins..=pins, 200_000, number).with_rc(rc).unwrap()
}

#[test]
fn refined_is_within_a_percent_of_the_exact_delay_at_equal_length() {
    let mut gaps = Vec::new();
    for net in (0..12).map(|number| with_salts_values(10, number)) {
        let found = answer(&front("refined", &net, Goal::Curve));
        for exact in answer(&front("exact", &net, Goal::Curve)) {
            let own = found.iter().rfind(|own| own.length <= exact.length).expect("it has a shortest tree");
            gaps.push(own.delay.to_f64() / exact.delay.to_f64() - 1.0);
        }
    }
    assert!(gaps.iter().sum::<f64>() < 0.01 * gaps.len() as f64, "{gaps:?}");
}

#[test]
fn past_the_engines_reach_come_bounds() {
    let net = with_salts_values(24, 0);
    let curve = front("exact", &net, Goal::Curve);
    let (floors, shortest) = (curve.floors.clone().unwrap(), &curve.trees[0].cost);
    assert_eq!((curve.status(), &floors[0].length), (Status::Bounded, &shortest.length));
    assert!(floors.last().unwrap().delay.to_f64() > 0.3 * curve.best().unwrap().cost.delay.to_f64());
    let under = |limit: &Amount| solve("exact", &net.clone().with_max_delay(limit.clone()).unwrap()).status();
    let limits = [
        &(&shortest.delay + &shortest.delay),
        &curve.trees[curve.trees.len() / 2].cost.delay,
        &Amount::new(1, 13),
    ];
    assert_eq!(limits.map(under), [Status::Optimal, Status::Bounded, Status::Infeasible]);
}

#[test]
fn refined_takes_large_nets_and_many_obstacles() {
    for (pins, obstacles) in [(1500, 0), (12, 6), (30, 30)] {
        let (mut generator, mut settings) = (Generator::default(), Settings::default());
        (generator.pins, generator.size, generator.obstacles) = (pins..=pins, 10_000, obstacles);
        let rc = Parasitics {
            resistance: 1.into(),
            capacitance: 1.into(),
            driver: 0.into(),
            loads: vec![9.into(); pins],
        };
        let net = generator.net(1).unwrap().with_rc(rc).unwrap();
        settings.accuracy = Some(1);
        let curve = Method::named("refined").unwrap().front(&net, Goal::Curve, &settings).unwrap();
        let light = solve("refined", &net).tree().unwrap().delays(&net).unwrap().max;
        assert!(curve.best().unwrap().delays.max.to_f64() < 0.7 * light.to_f64(), "{pins} pins");
    }
}
