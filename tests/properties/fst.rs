//! `fst` against `dp`, above all where lengths tie.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hanan_checker::certificate::{Certificate, Proof, Row};
use hanan_model::{Case, Coord, Deadline, Net, Point};
use hanan_oracle::{Layout, Outcome, Progress, ProofKind, certify};
use proptest::prelude::*;

use crate::support::*;

/// Every layout, in boxes from tiny to huge.
fn laid_out(pins: RangeInclusive<usize>) -> impl Strategy<Value = Net> {
    let sizes = prop::sample::select(&[5, 8, 12, 20, 50, 1000, 1_000_000_000_000][..]);
    (prop::sample::select(&LAYOUTS[..]), sizes, any::<u64>())
        .prop_map(move |(layout, size, number)| generated(layout, pins.clone(), size, number))
}

/// A lattice with a wide pitch, each pin a step or two off its place: floats can barely tell its trees apart.
fn nearly_tied(pins: RangeInclusive<usize>, lines: Coord) -> impl Strategy<Value = Net> {
    let pitch = 999_999_999_990 / lines;
    let pin = (points(0..lines), points(0..3))
        .prop_map(move |(at, off)| Point::new(at.x * pitch + off.x, at.y * pitch + off.y));
    prop::collection::vec(pin, pins).prop_map(|pins| Net::new(pins).unwrap())
}

/// Pins to each side of a line in turn, whose shortest tree is often one long comb.
fn zigzags(pins: RangeInclusive<usize>) -> impl Strategy<Value = Net> {
    prop::collection::vec((2..6_i64, 0..5_i64), pins).prop_map(|steps| {
        let pins = steps.iter().zip([1, -1].iter().cycle()).scan(0, |x, (&(step, height), side)| {
            *x += step;
            Some(Point::new(*x, side * height))
        });
        Net::new(pins.collect()).unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn agrees_with_dp(
        net in prop_oneof![4 => laid_out(1..=10), 1 => nearly_tied(4..=9, 5), 1 => zigzags(4..=10)],
    ) {
        prop_assert_eq!(optimum_by("fst", &net), optimum(&net));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    // Turning a net changes the pins' numbers, the directions of growth and so every tie.
    #[test]
    fn the_optimum_is_the_same_from_every_side(
        net in prop_oneof![4 => laid_out(20..=90), 1 => nearly_tied(15..=40, 9), 1 => zigzags(20..=90)],
        turn in 1..8_u8,
    ) {
        let turned = transformed(&net, turn, 1, Point::default());
        prop_assert_eq!(optimum_by("fst", &net), optimum_by("fst", &turned));
    }
}

#[test]
fn a_full_lattice_needs_only_its_spanning_tree() {
    let net = Net::new((0..3600).map(|pin| Point::new(pin % 60 * 7, pin / 60 * 7)).collect()).unwrap();
    assert_eq!(optimum_by("fst", &net), Some(3599 * 7));
}

/// Rows of pins, every other one shifted by half the pitch.
fn staggered(count: Coord, columns: Coord, [pitch, rise]: [Coord; 2]) -> Net {
    let pin = |pin| Point::new(pin % columns * pitch + pin / columns % 2 * pitch / 2, pin / columns * rise);
    Net::new((0..count).map(pin).collect()).unwrap()
}

/// The checker's proof, over its own full trees, is what vouches for each length.
#[test]
fn regular_arrays_are_proved_and_certified() {
    let arrays = [
        (staggered(110, 11, [1000, 866]), 99_486),
        (staggered(144, 12, [1000, 866]), 130_404),
        (staggered(200, 10, [3000, 1000]), 332_500),
        (staggered(500, 23, [2000, 1000]), 666_000),
    ];
    for (net, optimum) in arrays {
        let (outcome, case) = (solve("fst", &net), Case::new("array", net));
        assert_eq!((outcome.lower(), outcome.length()), (Some(optimum), Some(optimum)));
        let certificate = certify(&case, outcome.tree(), ProofKind::FullTrees, &Deadline::never()).unwrap();
        assert_eq!(certificate.check(&case).unwrap().lower, Some(optimum));
    }
}

/// The checker's plain set of full trees is too large on the arrays, and the clusters need rounded rows.
#[test]
fn skewed_arrays_and_clusters_are_certified_over_screened_trees() {
    let skewed = |side: Coord, [along, up]: [(Coord, Coord); 2]| {
        let pin = |pin| {
            Point::new(pin % side * along.0 + pin / side * up.0, pin % side * along.1 + pin / side * up.1)
        };
        Net::new((0..side * side).map(pin).collect()).unwrap()
    };
    let arrays = [skewed(12, [(1000, 0), (200, 1000)]), skewed(10, [(2000, 1000), (-1000, 2000)])];
    let mut rounded = 0;
    for net in arrays.into_iter().chain([generated(Layout::Clustered, 400..=400, 1_000_000, 1)]) {
        let (outcome, case) = (solve("fst", &net), Case::new("net", net));
        let certificate = certify(&case, outcome.tree(), ProofKind::Auto, &Deadline::never()).unwrap();
        let stored: Certificate =
            serde_json::from_str(&serde_json::to_string(&certificate).unwrap()).unwrap();
        assert_eq!((stored.hanan_certificate, stored.check(&case).unwrap().lower), (2, outcome.length()));
        let Proof::ScreenedTrees { rows, .. } = stored.proof else {
            panic!("{:?} pins", case.net.pins().len())
        };
        rounded += rows.iter().filter(|row| matches!(row, Row::Rounded { .. })).count();
    }
    assert!(rounded > 0);
}

#[test]
fn threads_do_not_change_the_tree() {
    let nets = [Layout::Uniform, Layout::Clustered].map(|layout| generated(layout, 1000..=1000, 100_000, 3));
    for net in nets.into_iter().chain([staggered(256, 16, [2000, 1000])]) {
        let [one, three] = [0, 2].map(|count| {
            solve_with("fst", &net, |settings| settings.helpers = hanan_oracle::Helpers::new(count))
        });
        assert!(one.is_decided());
        assert_eq!(one.tree().unwrap().tree(), three.tree().unwrap().tree());
    }
}

#[test]
fn finds_a_comb_of_hundreds_of_legs() {
    let legs = (1..=300).map(|leg| Point::new(10 * leg, if leg % 2 == 0 { 3 } else { -3 }));
    let net = Net::new(legs.chain([Point::new(0, 0), Point::new(3010, 0)]).collect()).unwrap();
    assert_eq!(optimum_by("fst", &net), Some(3010 + 300 * 3));
}

#[test]
fn every_reported_bound_holds_and_they_close() {
    let net = generated(Layout::Uniform, 1000..=1000, 100_000, 1);
    let heard = Arc::new(Mutex::new(Vec::new()));
    let listener = Arc::clone(&heard);
    let progress = Progress::to(move |lower, upper| listener.lock().unwrap().push((lower, upper)));
    let optimum = solve_with("fst", &net, |settings| settings.progress = progress).length().unwrap();
    let heard = heard.lock().unwrap();
    assert!(heard.len() > 5, "{heard:?}");
    assert!(heard.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[1].1 <= pair[0].1), "{heard:?}");
    assert_eq!(heard.last(), Some(&(optimum, optimum)));
}

#[test]
fn running_out_of_memory_or_time_gives_true_bounds() {
    for layout in [Layout::Uniform, Layout::Clustered, Layout::Rows] {
        let net = generated(layout, 300..=300, 100_000, 2);
        let optimum = optimum_by("fst", &net);
        let brackets = |outcome: &Outcome| outcome.lower() <= optimum && optimum <= outcome.length();
        let starved = solve_with("fst", &net, |settings| settings.memory_limit = 0);
        assert!(!starved.is_decided() && brackets(&starved), "{starved:?}");
        let late = solve_with("fst", &net, |settings| settings.deadline = Deadline::after(Duration::ZERO));
        assert!(!late.is_decided() && brackets(&late), "{late:?}");
        for doublings in 0..6 {
            assert!(brackets(
                &solve_with("fst", &net, |settings| settings.memory_limit = 100_000 << doublings)
            ));
            let deadline = Deadline::after(Duration::from_millis(1 << doublings));
            assert!(brackets(&solve_with("fst", &net, |settings| settings.deadline = deadline)));
        }
    }
}
