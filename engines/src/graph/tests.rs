//! A good first tree hides a search that prunes too much. So each part is also run here alone, with no tree to beat.
//!
//! `PROPTEST_CASES` sets the number of graphs.

use std::time::Duration;

use hanan_checker::certificate::GraphCertificate;
use hanan_checker::graph::check;
use proptest::prelude::*;

use super::components::{Listed, Listing};
use super::flows::Flows;
use super::headroom::{Headroom, needed_forks};
use super::labels::Labelling;
use super::near::{NEAR_PINS, Near};
use super::problem::Change;
use super::samples::{optimum_of, random_graph, random_problem, seeded};
use super::*;
use crate::ascent::Dual;
use crate::hypergraph::{Hypergraph, Joining, greedy_tree};

/// The solution's length, after the checker has found its tree that long and without waste.
fn checked(graph: &Graph, solution: &Solution) -> Length {
    let report = check(graph, &solution.edges);
    assert_eq!(
        (report.faults(), report.warnings(), report.length()),
        (&[][..], &[][..], Some(solution.length))
    );
    solution.length
}

/// The cheapest tree that the listed components make.
fn listed(network: &Network, headroom: Option<&Headroom>) -> Length {
    let (never, mut hypergraph) = (Deadline::never(), Hypergraph::new(network.pins.len()));
    let near = Near::new(network, NEAR_PINS, &never).unwrap();
    let Listed::All(components) = Listing::new(network, &near, headroom, usize::MAX).run(usize::MAX, &never)
    else {
        panic!("nothing limits it");
    };
    components.iter().for_each(|component| hypergraph.push(component.pins.iter().copied(), component.cost));
    let mut joining = Joining::new(&hypergraph, &greedy_tree(&hypergraph).unwrap(), usize::MAX);
    joining.run(&never, usize::MAX, |_, _| ());
    joining.lower()
}

fn optimum_left(problem: &Problem) -> Length {
    problem.offset + if problem.network.pins.len() > 1 { listed(&problem.network, None) } else { 0 }
}

/// The best tree under `limit` that the labels find, where each dual in turn gets a little work.
fn labelled(network: &Network, headrooms: &[Headroom], mut limit: Length) -> Length {
    let (mut labels, mut headrooms) = (Labelling::new(network, limit).unwrap(), headrooms.iter().cycle());
    while labels.progress() < 1.0 {
        let end = 2 * labels.work;
        let (tree, _) =
            labels.run(headrooms.next().unwrap(), limit, |labels| labels.work <= end, &Deadline::never());
        limit = tree.map_or(limit, |tree| network.length_of(&heuristic::cleaned(network, &tree)));
    }
    limit
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn solves_and_proves_any_graph(seed: u64, (size, terminals) in prop::sample::select(&[(8, 5), (16, 7), (40, 8)][..])) {
        let graph = random_graph(seed, size, terminals);
        let (optimum, (solution, proof)) = (optimum_of(&graph), solve_and_prove(&graph, &Budget::default()));
        let tree = solution.as_ref().ok().map(|solution| check(&graph, &solution.edges).into_legal().unwrap());
        prop_assert_eq!(solution.ok().map(|solution| (checked(&graph, &solution), solution.lower)), optimum.zip(optimum));
        prop_assert_eq!(GraphCertificate::new("", tree.as_ref(), proof).check("", &graph).unwrap().lower, optimum);
    }

    #[test]
    fn the_heuristic_is_within_twice_the_optimum(seed: u64, has_time: bool) {
        let graph = random_graph(seed, 60, 7);
        let deadline = if has_time { Deadline::never() } else { Deadline::after(Duration::ZERO) };
        let (length, optimum) = (heuristic(&graph, &deadline).ok().map(|tree| checked(&graph, &tree)), optimum_of(&graph));
        prop_assert!(optimum <= length && length <= optimum.map(|optimum| 2 * optimum));
    }

    #[test]
    fn a_stop_or_a_poor_tree_leaves_true_bounds(seed: u64, micros in 0..300_u64, memory_limit in 0..200_000_usize, excess in 0..3_i64) {
        let graph = random_graph(seed, 50, 8);
        let budget = || Budget { deadline: Deadline::after(Duration::from_micros(micros)), memory_limit, ..Budget::default() };
        let Some(optimum) = optimum_of(&graph) else { return Ok(()) };
        let solution = solve(&graph, &budget()).unwrap();
        prop_assert!(solution.lower <= optimum && optimum <= checked(&graph, &solution));
        let cut_short = prove(&graph, Some(optimum + excess), &budget()).lower_bound(&graph).unwrap();
        prop_assert!(cut_short.unwrap() <= optimum);
        let given = Some(optimum * (1 + excess)).filter(|_| excess > 0);
        prop_assert_eq!(prove(&graph, given, &Budget::default()).lower_bound(&graph).unwrap(), Some(optimum));
    }

    #[test]
    fn labels_find_the_optimum_under_any_limit(seed: u64) {
        let Some((Problem { network, .. }, optimum)) = random_problem(seed) else { return Ok(()) };
        for limit in [UNREACHED, optimum + optimum / 20 + 1, optimum + 1] {
            let never = Deadline::never();
            let dual = |&root: &u32| Dual::ascend(&network, root, |_| true, &never);
            let duals = network.pins[..2].iter().map(|root| Headroom::new(&network, dual(root), limit - 1, &never).unwrap());
            prop_assert_eq!(labelled(&network, &Vec::from_iter(duals), limit), optimum);
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_tests_and_the_listing_keep_an_optimum(seed: u64) {
        let Some((problem, optimum)) = random_problem(seed) else { return Ok(()) };
        prop_assert_eq!(listed(&problem.network, None), optimum);
        prop_assert_eq!(optimum_left(&reduce::reduced(problem.clone(), &Deadline::never()).0), problem.offset + optimum);
    }

    #[test]
    fn flows_keep_an_optimum_however_soon_they_stop(seed: u64, sweeps in 0..60_usize) {
        let Some((problem, optimum)) = random_problem(seed) else { return Ok(()) };
        let (network, never) = (&problem.network, Deadline::never());
        let (root, all) = (network.pins[0], vec![true; network.arcs.len()]);
        let mut flows = Flows::new(network, root, &all, optimum + 1, 1..=1, &never).unwrap();
        for generosity in [1.0, 0.1, 0.0] {
            flows.run(sweeps, &never);
            let dual = flows.dual(generosity, &never);
            prop_assert!(dual.lower(1) <= optimum);
            let headroom = Headroom::new(network, dual, optimum, &never).unwrap();
            let arcs = headroom.possible_arcs(network, &never).unwrap();
            prop_assert_eq!(listed(network, Some(&headroom)), optimum);
            prop_assert_eq!(labelled(network, &[headroom], optimum + 1), optimum);
            let change = Change { new_pins: needed_forks(network, root, &arcs), ..Change::keeping(network.with_twins(&arcs)) };
            prop_assert_eq!(optimum_left(&problem.changed(change).unwrap()), problem.offset + optimum);
            flows.retain(&arcs);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    // These are past the plain recurrence. The proof is found without the tests, the labels and the listing.
    #[test]
    fn larger_graphs_are_proved_and_threads_do_not_change_the_tree(seed: u64) {
        let graph = random_graph(seed, 130, 24);
        let (solution, proof) = solve_and_prove(&graph, &Budget::default());
        prop_assert_eq!(proof.lower_bound(&graph).unwrap(), solution.as_ref().ok().map(|tree| checked(&graph, tree)));
        prop_assert_eq!(solve(&graph, &Budget { helpers: crate::Helpers::new(2), ..Budget::default() }), solution);
    }
}

/// A cube of five dimensions with a pin at every other corner has a wide gap and ties everywhere, so it is branched on.
#[test]
fn threads_do_not_change_the_tree_of_a_search_that_branches() {
    let edges = (0..32).flat_map(|corner| (0..5).map(move |bit| ([corner, corner ^ 1 << bit], 1)));
    let corners = (0..32_u64).filter(|corner| corner.count_ones() % 2 == 0);
    let graph = Graph::new(edges, corners.map(|corner| vec![corner]).collect()).unwrap();
    let (solution, proof) = solve_and_prove(&graph, &Budget::default());
    assert!(proof.steps.iter().any(|step| matches!(step, CutStep::Branch(_))));
    assert_eq!(proof.lower_bound(&graph).unwrap(), Some(checked(&graph, solution.as_ref().unwrap())));
    assert_eq!(solve(&graph, &Budget { helpers: crate::Helpers::new(3), ..Budget::default() }), solution);
}

/// A strip three vertices wide has small separators, so the labels take pins for every word of a set.
#[test]
fn labels_agree_with_the_listing_on_a_long_strip() {
    for (columns, spread) in [(66, 5), (130, 7), (200, 97)] {
        let cost = |[a, b]: [u64; 2]| ([a, b], (spread + (a * a + 3 * b) % spread) as Length);
        let across = (0..3 * columns).filter(|vertex| vertex % 3 > 0).map(|vertex| [vertex - 1, vertex]);
        let edges = (3..3 * columns).map(|vertex| [vertex - 3, vertex]).chain(across).map(cost);
        let terminals = (0..columns).map(|column| vec![3 * column + column % 2 * 2]).collect();
        let (network, never) = (network_of(&Graph::new(edges, terminals).unwrap()), Deadline::never());
        let optimum = listed(&network, None);
        let dual = Dual::ascend(&network, network.pins[network.pins.len() - 1], |_| true, &never);
        assert_eq!(
            labelled(&network, &[Headroom::new(&network, dual, optimum, &never).unwrap()], optimum + 1),
            optimum
        );
    }
}

#[test]
fn names_the_first_terminal_that_is_cut_off() {
    let graph = Graph::new([([1, 2], 1), ([3, 4], 1)], vec![vec![1], vec![2], vec![4], vec![9]]).unwrap();
    assert_eq!(solve(&graph, &Budget::default()), Err(CutOff { terminal: 2 }));
}

/// The `E` and `T` lines of an STP file.
fn read_graph(text: &str) -> Graph {
    let lines = |letter: &'static str| {
        let lines = text.lines().filter_map(move |line| line.strip_prefix(letter));
        lines.map(|line| line.split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<u64>>())
    };
    Graph::new(lines("E ").map(|line| ([line[0], line[1]], line[2] as Length)), lines("T ").collect())
        .unwrap()
}

/// These take seconds each.
const SLOW_GRAPHS: [&str; 2] = ["rc07", "rc09"];

#[test]
fn gives_the_optima_of_steinlib() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/steinlib");
    let Ok(table) = std::fs::read_to_string(folder.join("optima.tsv")) else {
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "skipped: this test needs ../shared/data/steinlib");
        return;
    };
    let graphs = table.lines().filter(|line| line.starts_with("graphs/"));
    let rows: Vec<Vec<&str>> = graphs.map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() > SLOW_GRAPHS.len());
    for row in rows.iter().filter(|row| !SLOW_GRAPHS.contains(&row[1])) {
        let graph = read_graph(&std::fs::read_to_string(folder.join(row[0])).unwrap());
        let solution = solve(&graph, &Budget::default()).unwrap();
        assert_eq!(
            [solution.lower, checked(&graph, &solution)],
            [row[3].parse::<Length>().unwrap(); 2],
            "{}",
            row[1]
        );
    }
}
