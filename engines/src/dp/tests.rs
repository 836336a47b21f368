use hanan_model::Decimal;
use hanan_oracle::{Generator, Layout, Method, Settings};

use super::*;

/// Of so many nets, many of them full of ties, those that have a grid, with the plain recurrence's optimum.
pub(super) fn small_nets(count: usize) -> impl Iterator<Item = (Net, Grid, Length)> {
    let reference = Method::named("dreyfus-wagner").unwrap();
    let layouts = [Layout::Uniform, Layout::Lattice, Layout::Rows, Layout::Clustered, Layout::Degenerate];
    (0..count).filter_map(move |number| {
        let mut generator = Generator::default();
        generator.layout = layouts[number % 5];
        generator.pins = 2..=9;
        generator.size = [8, 30, 1_000_000_000_000][number % 3];
        generator.obstacles = [0, 2][number % 2];
        generator.mixed_obstacles = true;
        generator.stretch = [None, None, Some(10), Some(11), Some(13), Some(16), Some(20)][number % 7]
            .map(|tenths| Decimal::new(tenths, 1));
        let net = generator.net(number as u64).unwrap();
        let some =
            (0..net.pins().len()).map(|pin| net.limit(pin).filter(|_| (number + pin) % 11 > 2)).collect();
        let net = net.with_limits(some).unwrap();
        let grid = Grid::new(&net).ok()?;
        let optimum = reference.solve(&net, &Settings::default()).unwrap().length().unwrap();
        Some((net, grid, optimum))
    })
}

pub(super) fn distances_to_sinks(grid: &Grid) -> Vec<Vec<Length>> {
    grid.sinks.iter().map(|sink| grid.graph.lengths_from(sink.vertex)).collect()
}

/// A good first tree hides a search that prunes too much. So the search is run here alone, with no tree to beat.
#[test]
fn the_search_alone_finds_the_plain_recurrence_s_optimum() {
    let (budget, mut compared) = (Budget::default(), 0);
    for (net, grid, optimum) in small_nets(3000) {
        let to_sinks = distances_to_sinks(&grid);
        let bounds = Bounds::new(&grid, &to_sinks, &budget.deadline);
        assert!(bounds.dual.total <= optimum, "{net:?}");
        let search = Search::new(&grid, &bounds, &to_sinks, Target::new(&grid, 0, 2 * optimum));
        let (found, _) = search.run(u64::MAX, &budget);
        assert_eq!((found.length(), found.lower()), (Some(optimum), optimum), "{net:?}");
        compared += 1;
    }
    assert!(compared > 2000, "{compared}");
}
