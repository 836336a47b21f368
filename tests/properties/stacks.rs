//! The methods and the proofs on layers, against the reference engines.

use std::time::Duration;

use hanan_checker::certificate::{LayeredCertificate, LayeredProof};
use hanan_checker::layered::check;
use hanan_engines::{Budget, layered};
use hanan_model::layered::{Layer, LayerSet, LayeredNet, LayeredObstacle, Patch, Site, Stack};
use hanan_model::{Deadline, Length, Obstacle, Point, Rect};
use hanan_oracle::{LayeredGenerator, LayeredOutcome, Method, Settings, Solvable};

use crate::support::*;

fn run(method: &str, net: &LayeredNet, settings: &Settings) -> LayeredOutcome {
    let outcome = net.solve_by(Method::named(method).unwrap(), settings).unwrap();
    assert!(outcome.tree().is_none_or(|tree| check(net, tree.segments()).warnings().is_empty()), "{net:?}");
    outcome
}

fn proved(engine: &str, net: &LayeredNet) -> Option<Length> {
    let outcome = run(engine, net, &Settings::default());
    assert!(outcome.is_decided(), "{engine} gave {outcome:?} for {net:?}");
    outcome.length()
}

fn generated(pins: usize, obstacles: usize, number: u64) -> LayeredNet {
    let mut generator = LayeredGenerator::default();
    (generator.plane.pins, generator.plane.obstacles, generator.is_mixed) = (pins..=pins, obstacles, true);
    generator.net(number).unwrap()
}

#[test]
fn the_engine_and_its_proofs_agree_with_the_recurrence() {
    let tiny = (0..1200).map(|seed| layered_net(seed, 1..=6, 7));
    for net in tiny.chain((0..20).map(|seed| layered_net(seed, 12..=12, 7))) {
        let (outcome, optimum) = (run("exact", &net, &Settings::default()), proved("dreyfus-wagner", &net));
        assert!(outcome.is_decided() && outcome.length() == optimum, "{outcome:?} for {net:?}");
        let file =
            LayeredCertificate::new("net", outcome.tree(), layered::prove(&net, optimum, &Budget::default()));
        assert_eq!((file.check("net", &net), file.lower), (Ok(outcome.tree().cloned()), optimum), "{net:?}");
        assert!(optimum.is_none_or(|optimum| layered::lower_bound(&net) <= optimum), "{net:?}");
    }
}

#[test]
fn the_ilp_agrees_too() {
    for net in
        (0..150).map(|seed| layered_net(seed, 2..=4, 5)).filter(|net| net.extent().half_perimeter() < 100)
    {
        assert_eq!(proved("ilp", &net), proved("exact", &net), "{net:?}");
    }
}

#[test]
fn no_changed_proof_gives_a_bound_over_the_optimum() {
    for net in (0..150).map(|seed| layered_net(seed, 2..=3, 4)) {
        let Some(optimum) = proved("dreyfus-wagner", &net) else { continue };
        assert!(LayeredProof::NoPiece.lower_bound(&net).is_err());
        // A proof with tolls is a false one for the same net with feed-through, if that costs less.
        let (joined, good) =
            (net.clone().with_feed_through(true), layered::prove(&net, Some(optimum), &Budget::default()));
        assert!(
            good.lower_bound(&joined).ok().is_none_or(|lower| lower <= proved("dreyfus-wagner", &joined))
        );
        let good = serde_json::to_value(good).unwrap();
        for (at, by) in pointers(&good, "").iter().take(30).flat_map(|at| [-1, 1, 1 << 62].map(|by| (at, by)))
        {
            let mut proof = good.clone();
            *proof.pointer_mut(at).unwrap() = changed(good.pointer(at).unwrap(), by);
            if let Ok(Ok(lower)) =
                serde_json::from_value(proof).map(|proof: LayeredProof| proof.lower_bound(&net))
            {
                assert!(lower.is_some_and(|lower| lower <= optimum), "{at} by {by} for {net:?}");
            }
        }
    }
}

#[test]
fn with_no_time_or_no_room_there_is_a_tree_and_a_true_bound() {
    let (mut late, mut cramped, mut sums) = (Settings::default(), Settings::default(), [0; 2]);
    (late.deadline, cramped.memory_limit) = (Deadline::after(Duration::ZERO), 1000);
    for net in (0..20).map(|number| generated(13, number as usize % 3, number)) {
        let Some(optimum) = proved("exact", &net) else { continue };
        for outcome in [run("exact", &net, &late), run("exact", &net, &cramped)] {
            assert!(
                outcome.lower() <= Some(optimum) && Some(optimum) <= outcome.length(),
                "{outcome:?} for {net:?}"
            );
        }
        sums = [sums[0] + optimum, sums[1] + run("refined", &net, &Settings::default()).length().unwrap()];
    }
    assert!(sums[0] <= sums[1] && 1000 * sums[1] <= 1003 * sums[0], "{sums:?}");
}

#[test]
fn a_net_too_large_for_a_grid_gets_a_tree_or_the_pin_that_is_shut_in() {
    let pins = generated(600, 0, 1).pins().map(|pin| [Patch::at(pin[0].corner())]).collect::<Vec<_>>();
    let mut cramped = Settings::default();
    cramped.memory_limit = 10 << 20;
    // With free vias, the plane's optimum is the net's.
    let net = LayeredNet::new(Stack::alternating(6, 0).into(), pins.clone()).unwrap();
    assert!(run("exact", &net, &cramped).is_decided());

    let Point { x, y } = pins[77][0].rect.min;
    let obstacle = Obstacle::rect(Rect::new(Point::new(x - 1, y - 1), Point::new(x + 1, y + 1)));
    let obstacles = vec![LayeredObstacle { obstacle, layers: LayerSet::ALL }];
    let tall = pins.iter().map(|&[patch]| [patch, Patch { layer: (patch.layer + 1) % 6, ..patch }]);
    let tall = LayeredNet::new(net.stack().clone(), tall).unwrap().with_feed_through(false);
    for (net, method) in [(&net, "exact"), (&net, "refined"), (&tall, "exact")] {
        let outcome = run(method, &net.clone().with_obstacles(obstacles.clone()).unwrap(), &cramped);
        let is_named =
            matches!(&outcome, LayeredOutcome::Infeasible { reason } if reason.contains("pin 77 "));
        assert!(is_named, "{outcome:?}");
    }
}

/// The costs of the grid's edges add up to more than 64 bits hold.
#[test]
fn costs_at_the_limit_only_scale_the_optimum() {
    for has_feed_through in [true, false] {
        let net = |scale: Length| {
            let layer = |index: i64| Layer::new(Some(scale * (3 - index % 3)), Some(scale * (1 + index % 3)));
            let stack = Stack::new((0..12).map(layer).collect(), vec![scale; 11]).unwrap();
            let pin =
                |at: i64| [0, 1].map(|up| Patch::at(Site::new(at * 5 % 13 + up, at * 8 % 13, at as u32)));
            LayeredNet::new(stack.into(), (0..12).map(pin)).unwrap().with_feed_through(has_feed_through)
        };
        let scale = (1 << 60) / (24 * (25 * 3 + 33));
        assert_eq!(proved("exact", &net(scale)), proved("exact", &net(1)).map(|optimum| optimum * scale));
    }
}
