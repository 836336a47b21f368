use hanan_model::Deadline;

use super::*;
use crate::dp::tests::{distances_to_sinks, small_nets};

/// The optimum is the only tree that is sure to meet the target, so any step that loses too much loses it.
#[test]
fn narrowing_and_splitting_keep_an_optimum_that_only_just_meets_the_target() {
    let (budget, never) = (Budget::default(), Deadline::never());
    let (mut splits, mut narrowings) = (0, 0);
    for (number, (net, grid, optimum)) in small_nets(1500).enumerate() {
        let (to_sinks, target) = (distances_to_sinks(&grid), Target::new(&grid, 0, optimum + 1));
        let start = Bounds::new(&grid, &to_sinks, &never);
        let mut closing = Closing::new(&grid, &to_sinks, &start, &budget).unwrap();
        for turn in 0..3 {
            let grain = |sink| ((number + turn + sink) % 3 > 0).then(|| (optimum >> (3 + 2 * turn)).max(1));
            let grains = Vec::from_iter((0..grid.sinks.len()).map(grain));
            if let Some(finer) =
                closing.graph.split(&grains, 20_000, &never).filter(|_| (number + turn) % 4 > 0)
            {
                splits += usize::from(finer.nodes.len() > closing.graph.nodes.len());
                closing.move_to(finer).unwrap();
            }
            // The bound must hold however badly the flows do.
            closing.flows.run(
                &closing.graph,
                optimum as f64 * [0.01, 0.001, 10.0][(number + turn) % 3],
                &never,
            );
            let prices = Prices::new(&closing.graph, &closing.flows.potentials, target, &never).unwrap();
            assert!(prices.value() <= optimum as f64, "{net:?}");
            let whole = prices.over(|_| true, &never).unwrap();
            let (found, _) = Search::new(&grid, &whole, &to_sinks, target).run(u64::MAX, &budget);
            assert_eq!((found.length(), found.lower()), (Some(optimum), optimum), "{net:?}");
            let narrowed = closing.graph.narrowed(&prices.open(target, &never).unwrap(), &never).unwrap();
            narrowings += usize::from(narrowed.lanes.len() < closing.graph.lanes.len());
            closing.move_to(narrowed).unwrap();
        }
    }
    assert!(splits > 200 && narrowings > 1000, "{splits} {narrowings}");
}

#[test]
fn the_gap_closes_from_the_tree_of_shortest_paths() {
    for (net, grid, optimum) in small_nets(800) {
        let progress = Progress::to(move |lower, upper| assert!(lower <= optimum && optimum <= upper));
        let (budget, to_sinks) = (Budget { progress, ..Budget::default() }, distances_to_sinks(&grid));
        let start = Bounds::new(&grid, &to_sinks, &budget.deadline);
        let closing = Closing::new(&grid, &to_sinks, &start, &budget).unwrap();
        let best = closing.run(grid.tree_within(|_| true).unwrap());
        assert_eq!((best.length(), best.lower()), (Some(optimum), optimum), "{net:?}");
    }
}
