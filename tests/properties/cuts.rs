//! `cuts` against the other engines, and its bounds when it is stopped.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hanan_model::{Coord, Deadline, Net, Point};
use hanan_oracle::{Generator, Layout, Outcome, Progress};
use proptest::prelude::*;

use crate::support::*;

fn among_obstacles(
    layout: Layout,
    pins: RangeInclusive<usize>,
    obstacles: usize,
    size: Coord,
    number: u64,
) -> Net {
    let mut generator = Generator::default();
    (generator.layout, generator.pins, generator.size) = (layout, pins, size);
    (generator.obstacles, generator.mixed_obstacles) = (obstacles, number.is_multiple_of(2));
    generator.net(number).unwrap()
}

fn laid_out(pins: RangeInclusive<usize>, obstacles: RangeInclusive<usize>) -> impl Strategy<Value = Net> {
    let sizes = prop::sample::select(&[12, 20, 50, 1000, 1_000_000_000_000][..]);
    (prop::sample::select(&LAYOUTS[..]), obstacles, sizes, any::<u64>()).prop_map(
        move |(layout, obstacles, size, number)| {
            among_obstacles(layout, pins.clone(), obstacles, size, number)
        },
    )
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn agrees_with_dp(net in prop_oneof![obstacle_nets(2..=9, 0..14, 6), laid_out(2..=14, 1..=6)]) {
        prop_assert_eq!(optimum_by("cuts", &net), optimum(&net));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    // The two make their full trees in wholly different ways.
    #[test]
    fn agrees_with_fst(net in laid_out(15..=45, 0..=0)) {
        prop_assert_eq!(optimum_by("cuts", &net), optimum_by("fst", &net));
    }

    // Turning a net changes the root, the order of the pins and so every tie.
    #[test]
    fn the_optimum_is_the_same_from_every_side(net in laid_out(15..=35, 3..=20), turn in 1..8_u8) {
        let turned = transformed(&net, turn, 1, Point::default());
        prop_assert_eq!(optimum_by("cuts", &net), optimum_by("cuts", &turned));
    }
}

#[test]
fn every_bound_on_the_way_holds() {
    let net = among_obstacles(Layout::Uniform, 60..=60, 40, 100_000, 1);
    let heard = Arc::new(Mutex::new(Vec::new()));
    let listener = Arc::clone(&heard);
    let progress = Progress::to(move |lower, upper| listener.lock().unwrap().push((lower, upper)));
    let optimum = solve_with("cuts", &net, |settings| settings.progress = progress).length();
    let heard = heard.lock().unwrap();
    assert!(heard.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[1].1 <= pair[0].1), "{heard:?}");
    assert!(heard[0].0 < heard[0].1);
    assert_eq!(heard.last().copied(), optimum.zip(optimum));

    let brackets = |outcome: &Outcome| outcome.lower() <= optimum && optimum <= outcome.length();
    let starved = solve_with("cuts", &net, |settings| settings.memory_limit = 0);
    assert!(!starved.is_decided() && brackets(&starved), "{starved:?}");
    for doublings in 0..4 {
        assert!(brackets(
            &solve_with("cuts", &net, |settings| settings.memory_limit = 1_000_000 << doublings)
        ));
        let deadline = Deadline::after(Duration::from_millis(1 << (2 * doublings)));
        assert!(brackets(&solve_with("cuts", &net, |settings| settings.deadline = deadline)));
    }
}
