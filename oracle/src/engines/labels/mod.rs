//! The engine `dp`: a search over subtrees that is pruned by bounds, for all three problems.
//!
//! The plain recurrence of [`dreyfus_wagner`] is faster on the smallest nets, and its time does not depend
//! on ties. So it takes those nets, and any on which the search has used up the time that it would need.

mod ascent;
mod search;

use hanan_model::{Length, Net};

use super::dreyfus_wagner;
use super::first_tree::refined_tree;
use super::grid::Grid;
use crate::method::Size;
use crate::{Answer, Method, Settings};
use ascent::Dual;
use search::{End, Search};

/// A set of sinks is the bits of a word.
const MAX_PINS: usize = 64;
const MAX_PLAIN_PINS: usize = 20;
/// Where the plain recurrence should take less than this, the search cannot make up for its bounds.
const PLAIN_SECONDS: f64 = 1e-3;

pub(crate) const ROWS: &[Method] = &[
    Method::engine("dp", solve).with_obstacles().with_limits().up_to(MAX_PINS).taking(seconds),
    Method::engine("dreyfus-wagner", solve_plainly)
        .with_obstacles()
        .with_limits()
        .up_to(MAX_PLAIN_PINS)
        // Where `dp` is this engine, it is no second opinion.
        .taking(|size| if is_tiny(size) { f64::INFINITY } else { dreyfus_wagner::seconds(size) }),
];

fn sinks_in(set: u64) -> impl Iterator<Item = usize> {
    let sets = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    sets.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

fn is_tiny(size: Size) -> bool {
    size.pins <= 3 || dreyfus_wagner::seconds(size) < PLAIN_SECONDS
}

fn seconds(size: Size) -> f64 {
    let growth: f64 = if size.has_limits { 1.4 } else { 1.2 };
    let search = PLAIN_SECONDS + size.vertices * (3e-6 + 3e-7 * growth.powi(size.pins as i32));
    search.min(0.99 * dreyfus_wagner::seconds(size))
}

/// Whether the plain recurrence has room for its table. Under limits an entry is at least one label, and the
/// recurrence itself stops where there are too many.
fn plain_table_fits(size: Size, settings: &Settings) -> bool {
    let bytes = size.vertices * if size.has_limits { 24.0 } else { 8.0 };
    size.pins <= MAX_PLAIN_PINS && bytes * 2_f64.powi(size.pins as i32 - 1) <= settings.memory_limit as f64
}

fn solve_plainly(net: &Net, settings: &Settings) -> Answer {
    if plain_table_fits(Size::of(net), settings) {
        dreyfus_wagner::solve(net, settings)
    } else {
        Answer::NoTree { lower: 0 }
    }
}

fn solve(net: &Net, settings: &Settings) -> Answer {
    let size = Size::of(net);
    if !plain_table_fits(size, settings) {
        return solve_pruned(net, settings, u64::MAX);
    }
    if is_tiny(size) {
        return dreyfus_wagner::solve(net, settings);
    }
    let pruned = solve_pruned(net, settings, (1e9 * dreyfus_wagner::seconds(size)) as u64);
    if pruned.is_decided() || settings.deadline.has_passed() {
        return pruned;
    }
    pruned.with(dreyfus_wagner::solve(net, settings))
}

fn solve_pruned(net: &Net, settings: &Settings, max_work: u64) -> Answer {
    let grid = match Grid::new(net) {
        Ok(grid) => grid,
        Err(answer) => return answer,
    };
    // The sinks' distances and their moats take a length for each vertex.
    let tables = 2 * size_of::<Length>() * grid.sinks.len() * grid.vertices().len();
    let in_time =
        grid.sinks.iter().take_while(|_| tables <= settings.memory_limit && !settings.deadline.has_passed());
    let to_sinks: Vec<_> = in_time.map(|sink| grid.paths_from(sink.vertex, |_| true).distance).collect();
    if to_sinks.len() < grid.sinks.len() {
        return grid.answer(&grid.first_tree(), 0);
    }
    let dual = Dual::ascend(&grid, &to_sinks, &settings.deadline);
    let tree = grid.tree_within(|step| dual.is_used_up(step)).unwrap_or_else(|| grid.first_tree());
    let mut best = grid.answer(&tree, dual.lower);
    if !best.is_decided() {
        best = best.with(refined_tree(net, settings));
    }
    let upper = best.length().unwrap_or(tree.length);
    let settings = Settings { memory_limit: settings.memory_limit - tables, ..settings.clone() };
    match Search::new(&grid, &dual, &to_sinks, upper).run(&settings, max_work) {
        End::Bound(lower) => best.with(Answer::NoTree { lower }),
        End::Found(edges) => {
            let tree = grid.tree_among(edges);
            grid.answer(&tree, tree.length)
        }
    }
}

#[cfg(test)]
mod tests {
    use hanan_model::Decimal;

    use super::*;
    use crate::{Generator, Layout};

    /// `dp` hands small nets to the plain recurrence, and a good heuristic hides a search that prunes too
    /// much. So the search is run here alone, with no tree to beat.
    #[test]
    fn the_search_alone_finds_the_plain_recurrence_s_optimum() {
        let (settings, mut compared) = (Settings::default(), 0);
        let layouts = [Layout::Uniform, Layout::Lattice, Layout::Rows, Layout::Clustered, Layout::Degenerate];
        for number in 0..3000 {
            let generator = Generator {
                layout: layouts[number % 5],
                pins: 2..=9,
                size: [8, 30, 1_000_000_000_000][number % 3],
                obstacles: [0, 2][number % 2],
                mixed_obstacles: true,
                stretch: [None, None, Some(10), Some(11), Some(13), Some(16), Some(20)][number % 7]
                    .map(|tenths| Decimal::new(tenths, 1)),
                ..Generator::default()
            };
            let net = generator.net(number as u64).unwrap();
            let some =
                (0..net.pins().len()).map(|pin| net.limit(pin).filter(|_| (number + pin) % 11 > 2)).collect();
            let net = net.with_limits(some).unwrap();
            let Ok(grid) = Grid::new(&net) else { continue };
            let to_sinks: Vec<_> =
                grid.sinks.iter().map(|sink| grid.paths_from(sink.vertex, |_| true).distance).collect();
            let dual = Dual::ascend(&grid, &to_sinks, &settings.deadline);
            let optimum = dreyfus_wagner::solve(&net, &settings).lower();
            assert!(dual.lower <= optimum, "{net:?}");
            match Search::new(&grid, &dual, &to_sinks, 2 * optimum).run(&settings, u64::MAX) {
                End::Found(edges) => assert_eq!(grid.tree_among(edges).length, optimum, "{net:?}"),
                End::Bound(_) => panic!("no tree for {net:?}"),
            }
            compared += 1;
        }
        assert!(compared > 2000, "{compared}");
    }
}
