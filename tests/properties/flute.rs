//! The table, `flute`, `refined`, `bga` and the batch calls, on plain nets.

use std::collections::BTreeMap;
use std::time::Duration;

use hanan_checker::check;
use hanan_formats::{ReadOptions, read_file};
use hanan_model::{Coord, Deadline, Length, MAX_COORD, Net, Point, Topology, Tree};
use hanan_oracle::Layout;
use hanan_solver::plain::{Batch, BatchError, Branch, Heuristic, node_count, spanning_length};
use hanan_solver::posts::Pattern;
use proptest::prelude::*;

use crate::support::*;

fn flat(nets: &[Net]) -> (Vec<Coord>, Vec<Coord>, Vec<usize>) {
    let (xs, ys) = nets.iter().flat_map(Net::pins).map(|pin| (pin.x, pin.y)).unzip();
    let mut starts = vec![0];
    nets.iter().for_each(|net| starts.push(starts[starts.len() - 1] + net.pins().len()));
    (xs, ys, starts)
}

/// The length and the edges of the batch call's tree, once the checker has passed it.
fn batch_tree(net: &Net, heuristic: Heuristic) -> (Length, Vec<[Point; 2]>) {
    let (xs, ys, starts) = flat(std::slice::from_ref(net));
    let batch = Batch::new(&xs, &ys, &starts).unwrap();
    let (mut alone, mut length, mut nodes) = ([0], [0], vec![Branch::default(); batch.node_count()]);
    batch.lengths(heuristic, &mut alone).unwrap();
    batch.trees(heuristic, &mut length, &mut nodes).unwrap();
    let places: Vec<_> = nodes.iter().map(|node| Point::new(node.x, node.y)).collect();
    assert_eq!(&places[..xs.len()], net.pins());
    let edges: Vec<_> = nodes.iter().enumerate().map(|(index, node)| [index, node.parent as usize]).collect();
    assert_eq!(edges.iter().filter(|[node, parent]| node == parent).count(), 1);
    let mut links: Vec<_> =
        edges.iter().map(|edge| edge.map(|end| places[end])).filter(|[a, b]| a != b).collect();
    links.iter_mut().for_each(|link| link.sort_unstable());
    links.sort_unstable();
    let tree = check(net, Tree::Topology(Topology::new(places, edges).unwrap())).into_legal().unwrap();
    assert_eq!((alone, length), ([tree.length()], [tree.length()]));
    (tree.length(), links)
}

fn drawn_length(net: &Net, heuristic: Heuristic, deadline: &Deadline) -> Length {
    let report = check(net, Tree::Wires(heuristic.draw(net, deadline).unwrap()));
    assert!(report.warnings().is_empty(), "{report:?}");
    report.into_legal().unwrap().length()
}

fn assert_optimal(net: &Net) {
    let best = optimum(net).unwrap();
    assert_eq!(batch_tree(net, Heuristic::flute(1)).0, best, "{:?}", net.pins());
    assert_eq!(drawn_length(net, Heuristic::flute(1), &Deadline::never()), best, "{:?}", net.pins());
}

#[test]
fn the_table_is_optimal_on_every_sequence_to_7_pins() {
    let sequences = (2..=7).flat_map(|pins| "X".repeat(pins).parse::<Pattern>().unwrap().sequences());
    for (sequence, number) in sequences.zip(0..) {
        let pins = sequence.ranks().len();
        let (xs, ys) = generated(Layout::Uniform, pins..=pins, 1_000_000_000, number).grid_lines();
        let pins = sequence.ranks().iter().zip(ys).map(|(&rank, y)| Point::new(xs[usize::from(rank) - 1], y));
        assert_optimal(&Net::new(pins.collect()).unwrap());
    }
}

fn assert_optimal_on_random_nets(count: u64) {
    for number in 0..count {
        let size = [4, 12, 1000, 100_000_000, 400_000_000, MAX_COORD][number as usize % 6];
        assert_optimal(&generated(LAYOUTS[number as usize % 7 % 5], 1..=9, size, number));
    }
}

#[test]
fn the_table_is_optimal_on_random_nets() {
    assert_optimal_on_random_nets(5000);
}

#[test]
#[ignore = "takes minutes"]
fn the_table_is_optimal_on_a_million_random_nets() {
    assert_optimal_on_random_nets(1_000_000);
}

fn heuristics() -> impl Strategy<Value = Heuristic> {
    prop_oneof![(0..20_u32).prop_map(Heuristic::flute), (0..5_u32).prop_map(Heuristic::refined)]
}

fn nets() -> impl Strategy<Value = Net> {
    let sizes = prop::sample::select(&[(1, 9), (10, 20), (10, 20), (21, 70), (120, 135), (250, 300)][..]);
    let spread = (prop::sample::select(&LAYOUTS[..]), sizes, any::<u64>())
        .prop_map(|(layout, (low, high), number)| generated(layout, low..=high, 10_000, number));
    prop_oneof![4 => spread, 1 => plain_nets(1..=40, 0..4), 1 => plain_nets(1..=40, -MAX_COORD..MAX_COORD)]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn trees_are_legal_and_within_the_spanning_tree(net in nets(), heuristic in heuristics()) {
        let length = batch_tree(&net, heuristic).0;
        prop_assert!(length <= spanning_length(&net) || (1..4).map(Heuristic::flute).any(|hasty| hasty == heuristic));
        prop_assert!(drawn_length(&net, heuristic, &Deadline::never()) <= length);
    }

    #[test]
    fn the_order_of_the_pins_makes_no_difference(
        (net, pins) in nets().prop_flat_map(|net| (Just(net.clone()), Just(net.pins().to_vec()).prop_shuffle())),
        heuristic in heuristics(),
    ) {
        prop_assert_eq!(batch_tree(&net, heuristic), batch_tree(&Net::new(pins).unwrap(), heuristic));
    }

    #[test]
    fn bga_and_pressing_are_within_the_spanning_tree(net in nets()) {
        for method in ["bga", "pressing"] {
            prop_assert!(solve(method, &net).length().unwrap() <= spanning_length(&net));
        }
    }

    // The sweeps against the definition.
    #[test]
    fn the_spanning_tree_is_minimal(net in nets()) {
        let mut waiting: Vec<_> = net.pins().iter().map(|&pin| (pin.distance(net.pins()[0]), pin)).collect();
        let mut length = 0;
        while let Some(nearest) = (0..waiting.len()).min_by_key(|&index| waiting[index]) {
            let (distance, joined) = waiting.swap_remove(nearest);
            waiting.iter_mut().for_each(|(distance, pin)| *distance = pin.distance(joined).min(*distance));
            length += distance;
        }
        prop_assert_eq!(spanning_length(&net), length);
    }
}

#[test]
fn a_higher_accuracy_of_refined_is_never_longer_and_the_highest_is_optimal_to_12_pins() {
    for number in 0..40 {
        let net = generated(LAYOUTS[number as usize % 4], 10..=16, 1000, number);
        let lengths: Vec<_> =
            (1..=9).map(|accuracy| batch_tree(&net, Heuristic::refined(accuracy)).0).collect();
        assert!(lengths.is_sorted_by(|a, b| a >= b), "{lengths:?}");
        assert!(net.distinct_pins().len() > 12 || Some(lengths[8]) == optimum(&net));
    }
}

#[test]
fn accuracy_3_is_nearer_the_optimum_than_flute_3_1_and_accuracy_4_is_never_longer() {
    // The limits are FLUTE 3.1's mean errors, in percent.
    for (layout, pins, count, limit) in [
        (Layout::Uniform, 10, 2000, 0.12),
        (Layout::Rows, 10, 2000, 0.15),
        (Layout::Uniform, 12, 2000, 0.25),
        (Layout::Uniform, 50, 100, 1.0),
        (Layout::Rows, 100, 30, 0.9),
        (Layout::Clustered, 10, 2000, 0.015),
        (Layout::Clustered, 16, 2000, 0.07),
        (Layout::Clustered, 30, 400, 0.26),
        // Those of its call for lengths, which has less error here than that for trees.
        (Layout::Clustered, 50, 100, 1.1),
        (Layout::Clustered, 100, 30, 1.8),
    ] {
        let error = |number| {
            let net = generated(layout, pins..=pins, 1_000_000, number);
            let [three, four] = [3, 4].map(|accuracy| batch_tree(&net, Heuristic::flute(accuracy)).0);
            assert!(four <= three, "{:?}", net.pins());
            100.0 * (three as f64 / batch_tree(&net, Heuristic::refined(4)).0 as f64 - 1.0)
        };
        let mean = (0..count).map(error).sum::<f64>() / count as f64;
        assert!(mean <= limit, "{mean}% at {pins} pins of {layout:?}");
    }
}

#[test]
fn accuracy_3_sees_into_a_cluster_beside_a_far_pin_and_along_a_row() {
    let length = |pins: Vec<Point>| batch_tree(&Net::new(pins).unwrap(), Heuristic::flute(3)).0;
    let (mut alone, mut with_far_pin) = (0, 0);
    for number in 0..200 {
        let mut pins = generated(Layout::Uniform, 10..=39, 1000, number).distinct_pins();
        let (first, last) = (pins[0], pins[pins.len() - 1]);
        assert_eq!(length(pins.iter().map(|pin| Point::new(pin.x, 7)).collect()), last.x - first.x);
        alone += length(pins.clone());
        pins.push(Point::new(last.x + 200_000, last.y));
        with_far_pin += length(pins) - 200_000;
    }
    assert!(100 * with_far_pin <= 101 * alone, "{with_far_pin} against {alone}");
}

#[test]
fn accuracy_3_is_optimal_on_a_line_and_on_a_staircase_whatever_the_gaps() {
    for number in 0..600 {
        let (pins, size) = (generated(Layout::Uniform, 10..=128, 1_000_000, number), 1 << (number % 20));
        // Near pairs share a cell of the grid.
        let spots = pins.pins().iter().map(|pin| pin.x / size * size * 1000 + pin.y % 1000);
        let [dx, dy] = [[1, 0], [0, 1], [1, 1], [1, -1], [100, 1]][number as usize / 20 % 5];
        let net = Net::new(spots.map(|spot| Point::new(dx * spot, dy * spot)).collect()).unwrap();
        assert_eq!(batch_tree(&net, Heuristic::flute(3)).0, spanning_length(&net), "{:?}", net.pins());
    }
}

#[test]
fn a_net_that_splits_again_and_again_fits_the_stack_that_musl_gives_a_thread() {
    let net = Net::new((0..128).map(|pin| Point::new(pin, pin)).collect()).unwrap();
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    assert_eq!(thread.spawn(move || batch_tree(&net, Heuristic::flute(3)).0).unwrap().join().unwrap(), 254);
}

#[test]
fn accuracy_3_joins_a_pin_to_a_speck_in_the_far_corner() {
    for (count, far) in [(9, 1 << 30), (40, 1 << 30), (127, MAX_COORD)] {
        let pins = (0..count).map(|pin| Point::new(pin, 0)).chain([Point::new(far, far)]);
        let net = Net::new(pins.collect()).unwrap();
        // Accuracy 3 does not see into one cell of its grid, so each pin may take a wire across the speck.
        assert!(batch_tree(&net, Heuristic::flute(3)).0 <= 2 * far + count * count);
        assert_eq!(batch_tree(&net, Heuristic::flute(4)).0, 2 * far);
    }
}

#[test]
fn a_passed_deadline_still_gives_a_tree() {
    let net = generated(Layout::Uniform, 5000..=5000, 1_000_000, 0);
    let hurried = drawn_length(&net, Heuristic::refined(9), &Deadline::after(Duration::ZERO));
    assert!(drawn_length(&net, Heuristic::flute(3), &Deadline::never()) < hurried);
    assert!(hurried <= spanning_length(&net));
}

fn assert_each_net_gets_its_own_tree(heuristic: Heuristic) {
    let net = |number| {
        generated(LAYOUTS[number as usize % 5], 1..=if number % 9 == 0 { 40 } else { 9 }, 500, number)
    };
    let nets: Vec<_> = (0..3000).map(net).collect();
    let (xs, ys, starts) = flat(&nets);
    let [xs, ys] = [xs, ys].map(|coords| Vec::from_iter(coords.into_iter().map(|coord| coord as i32)));
    let run = |batch: Batch<i32>| {
        let (mut lengths, mut nodes) =
            (vec![0; batch.net_count()], vec![Branch::default(); batch.node_count()]);
        batch.trees(heuristic, &mut lengths, &mut nodes).unwrap();
        let mut alone = vec![0; batch.net_count()];
        batch.lengths(heuristic, &mut alone).unwrap();
        assert_eq!(alone, lengths);
        (lengths, nodes)
    };
    let (mut lengths, mut nodes) = (Vec::new(), Vec::new());
    for ends in starts.windows(2) {
        let (length, tree) =
            run(Batch::new(&xs[ends[0]..ends[1]], &ys[ends[0]..ends[1]], &[0, ends[1] - ends[0]]).unwrap());
        lengths.extend(length);
        nodes.extend(tree);
    }
    let batch = Batch::new(&xs, &ys, &starts).unwrap();
    assert!(run(batch.clone()) == (lengths.clone(), nodes.clone()));
    assert!(run(batch.on_one_thread()) == (lengths.clone(), nodes.clone()));

    let points: Vec<_> = xs.iter().zip(&ys).map(|(&x, &y)| [x, y]).collect();
    let mut in_place = (vec![0; lengths.len()], vec![Branch::default(); nodes.len()]);
    let batch = Batch::of_points(&points, &starts).unwrap();
    batch.trees(heuristic, &mut in_place.0, &mut in_place.1).unwrap();
    assert!(in_place == (lengths, nodes));
}

#[test]
fn a_batch_gives_each_net_its_own_tree_on_any_number_of_threads() {
    [3, 12].map(Heuristic::flute).into_iter().for_each(assert_each_net_gets_its_own_tree);
}

#[test]
fn a_batch_takes_empty_nets_and_the_whole_range_of_i32() {
    let (xs, mut lengths) = ([7, i32::MIN, i32::MAX, i32::MIN, i32::MAX], [9; 3]);
    let batch = Batch::new(&xs, &[7, i32::MIN, i32::MIN, i32::MAX, i32::MAX], &[0, 0, 1, 5]).unwrap();
    batch.trees(Heuristic::flute(3), &mut lengths, &mut [Branch::default(); 7]).unwrap();
    assert_eq!(lengths, [0, 0, 3 * Length::from(u32::MAX)]);
    assert_eq!([0, 1, 2, 3, 10].map(node_count), [0, 1, 2, 4, 18]);
}

#[test]
fn a_batch_refuses_arrays_that_do_not_fit() {
    let error = |xs: &[i64], starts: &[usize]| Batch::new(xs, &[0, 0], starts).unwrap_err();
    assert_eq!(error(&[0], &[0, 1]), BatchError::CoordinateCount { xs: 1, ys: 2 });
    for starts in [&[][..], &[1, 2], &[0, 1], &[0, 3]] {
        assert_eq!(error(&[0, 0], starts), BatchError::Ends { pins: 2 });
    }
    assert_eq!(error(&[0, 0], &[0, 5, 2]), BatchError::FallingStarts { net: 1 });
    assert_eq!(error(&[0, 0], &[0, usize::MAX, 2]), BatchError::TooManyPins { net: 0 });
    assert_eq!(error(&[0, i64::MIN], &[0, 2]), BatchError::CoordinateRange { pin: 1, coord: i64::MIN });
    let far = Batch::of_points(&[[0, 1_000_000_000_000_i64], [0, 1_000_000_000_001]], &[0, 2]).unwrap_err();
    assert_eq!(far, BatchError::CoordinateRange { pin: 1, coord: 1_000_000_000_001 });
    let batch = Batch::new(&[0, 1], &[0, 1], &[0, 2]).unwrap();
    let too_small = |what, needed| Err(BatchError::OutputSize { what, given: 0, needed });
    assert_eq!(batch.lengths(Heuristic::flute(3), &mut []), too_small("lengths", 1));
    assert_eq!(batch.trees(Heuristic::flute(3), &mut [0], &mut []), too_small("nodes", 2));
}

#[test]
fn mean_errors_are_within_the_papers() {
    let Some(path) = shared("cases/medium.jsonl") else { return };
    let mut errors: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for case in read_file(&path, &ReadOptions::default()).map(Result::unwrap) {
        let best = case.expect.length.unwrap().floor(0) as f64;
        for method in ["flute", "refined", "bga"].into_iter().filter(|_| case.name.starts_with("uniform")) {
            let error = 100.0 * (solve(method, &case.net).length().unwrap() as f64 / best - 1.0);
            errors.entry((method, case.net.pins().len())).or_default().push(error);
        }
    }
    for (pins, flute) in [(10, 0.027), (20, 0.153), (30, 0.331), (50, 0.357), (100, 0.497), (500, 0.444)] {
        for (method, limit) in [("flute", flute), ("refined", 0.1), ("bga", 0.8)] {
            let errors = &errors[&(method, pins)];
            let mean = errors.iter().sum::<f64>() / errors.len() as f64;
            assert!(mean <= limit, "{method} is {mean}% over the optimum at {pins} pins");
        }
    }
}
