use hanan_model::{Deadline, Decimal, Net, Point};
use hanan_oracle::Generator;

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
    for (net, grid, optimum) in small_nets(1500) {
        let progress = Progress::to(move |lower, upper| assert!(lower <= optimum && optimum <= upper));
        let (budget, to_sinks) = (Budget { progress, ..Budget::default() }, distances_to_sinks(&grid));
        let start = Bounds::new(&grid, &to_sinks, &budget.deadline);
        let closing = Closing::new(&grid, &to_sinks, &start, &budget).unwrap();
        let best = closing.run(grid.tree_within(|_| true).unwrap());
        assert_eq!((best.length(), best.lower()), (Some(optimum), optimum), "{net:?}");
    }
}

fn solve_within(net: &Net, memory_limit: usize) -> Answer {
    crate::dp::solve(net, || Answer::NoTree { lower: 0 }, &Budget { memory_limit, ..Budget::default() })
}

fn uniform(pins: usize, number: u64) -> Net {
    let mut generator = Generator::default();
    (generator.pins, generator.stretch) = (pins..=pins, Some(Decimal::new(11, 1)));
    generator.net(number).unwrap()
}

/// With the dual ascent's bound alone, the search fills many times this memory.
#[test]
fn large_nets_and_far_clusters_are_proved_in_little_memory() {
    let apart = |(pin, at): (usize, &Point)| {
        Point::new(at.x + pin as Length % 2 * 1_000_000, at.y + pin as Length % 2 * 500_000)
    };
    let pins = Vec::from_iter(uniform(30, 0).pins().iter().enumerate().map(apart));
    let limits = pins.iter().map(|pin| Some(pin.distance(pins[0]))).collect();
    let clusters = Net::new(pins).unwrap().with_limits(limits).unwrap();
    for net in [clusters, uniform(40, 1), uniform(70, 2)] {
        let answer = solve_within(&net, 128 << 20);
        assert!(answer.is_decided(), "{} to {:?}", answer.lower(), answer.length());
    }
}

#[test]
fn too_little_memory_ends_in_bounds() {
    let net = uniform(30, 3);
    let optimum = solve_within(&net, 1 << 30).lower();
    let answers = [1 << 19, 1 << 21, 1 << 22, 1 << 23].map(|bytes| solve_within(&net, bytes));
    assert!(answers.iter().all(|answer| answer.lower() <= optimum && answer.length() >= Some(optimum)));
    assert!(!answers[0].is_decided());
}
