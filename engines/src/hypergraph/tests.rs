//! Random hypergraphs have far weaker linear programs than nets do, so they reach the branching.

use hanan_model::{Deadline, Length};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::Block;
use super::bound::{Bound, Prices};
use super::branch::Search;
use super::closeness::Duals;
use super::relaxation::{Allowance, Relaxation, Rounding};
use super::subtour::{RowWriter, Subtour};
use super::support::Support;
use super::sweep::Sweep;
use super::wander::Walk;
use super::{Hypergraph, Joining, halves, nesting};
use crate::Helpers;
use crate::lists::Lists;
use crate::simplex::{Simplex, Stop};

/// The first edges are a costly chain that spans. Costs are a multiple of `scale`, and a little more.
fn random_hypergraph(rng: &mut ChaCha8Rng, scale: Length) -> (Hypergraph, Vec<u32>) {
    let links = rng.random_range(2..=5);
    let mut graph = Hypergraph::new(2 * links as usize + 1);
    (0..links).for_each(|link| graph.push(2 * link..2 * link + 3, 20 * scale));
    for _ in 0..rng.random_range(1..150) {
        let size = [2, 3, 3, 3, 3, 4, 4, 5][rng.random_range(0..8)];
        let cost = (2 + size as Length + rng.random_range(0..4)) * scale + rng.random_range(0..3);
        graph.push(sample(rng, graph.vertices, size).into_iter().map(|vertex| vertex as u32), cost);
    }
    (graph, (0..links).collect())
}

/// Grows a tree from vertex 0 in every way, an edge at a time.
fn cheapest_by_subsets(graph: &Hypergraph) -> Length {
    let edges: Vec<usize> =
        graph.edges.iter().map(|edge| edge.iter().map(|vertex| 1 << vertex).sum()).collect();
    let mut cheapest = vec![Length::MAX; 1 << graph.vertices];
    cheapest[1] = 0;
    for set in (1..cheapest.len()).step_by(2) {
        for (edge, &cost) in
            edges.iter().zip(&graph.costs).filter(|(edge, _)| (*edge & set).is_power_of_two())
        {
            cheapest[set | edge] = cheapest[set | edge].min(cheapest[set].saturating_add(cost));
        }
    }
    cheapest[cheapest.len() - 1]
}

#[test]
fn finds_the_cheapest_tree_and_never_reports_a_false_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // At the last scale, floats cannot tell the best trees apart.
    for scale in [0, 1, 1000, 1 << 40, 1 << 48].into_iter().cycle().take(1000) {
        let (graph, tree) = random_hypergraph(&mut rng, scale);
        let optimum = cheapest_by_subsets(&graph);
        let mut joining = Joining::new(&graph, &tree, usize::MAX);
        joining.run(&Deadline::never(), usize::MAX, |lower, upper| {
            assert!((lower..=upper).contains(&optimum), "at scale {scale}")
        });
        assert_eq!(joining.lower(), optimum);
        assert_eq!(graph.first_tree(joining.tree()), Some(joining.tree()));
        assert_eq!(graph.cost_of(&joining.tree()), optimum);
    }
}

/// Random hypergraphs as blocks, each with its optimum. At the last scale, floats cannot tell the best trees apart.
fn random_blocks(count: usize) -> impl Iterator<Item = (Block, Length)> {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    [0, 1, 7, 1000, 1 << 48].into_iter().cycle().take(count).map(move |scale| {
        let (graph, tree) = random_hypergraph(&mut rng, scale);
        (Block::whole(&graph, &tree), cheapest_by_subsets(&graph))
    })
}

/// Above, a dive ends most searches before they begin.
#[test]
fn so_does_branch_and_cut_alone() {
    let never = Deadline::never();
    for (mut block, optimum) in random_blocks(1000) {
        let mut search = Search::new(&block, 0);
        while search.lower() < block.upper {
            assert!(search.lower() <= optimum);
            if let Some(parts) = search.step(&mut block, Allowance::until(&never), Joining::of_parts) {
                block.offer(Joining::of_parts(parts, 0, Allowance::until(&never)).0);
                break;
            }
        }
        assert_eq!(block.graph.first_tree(block.tree.clone()), Some(block.tree));
        assert_eq!(block.upper, optimum);
    }
}

#[test]
fn a_wide_sweep_finds_the_cheapest_tree_and_a_narrow_one_bounds_it() {
    let (never, mut crowded) = (Deadline::never(), 0);
    for (attempt, (block, optimum)) in random_blocks(600).enumerate() {
        let (mut relaxation, free) =
            (Relaxation::new(&block, Rounding::Freely), vec![None; block.names.len()]);
        let mut stop = relaxation.solve(Length::MAX / 2, Allowance::until(&never));
        for _ in 0..attempt % 7 {
            relaxation.refine(&block, stop, true, Allowance::until(&never));
            stop = relaxation.solve(Length::MAX / 2, Allowance::until(&never));
        }
        let prices =
            Prices { bound: relaxation.bound(&block.graph, &free), subtours: relaxation.dear_subtours() };
        let target = optimum + block.graph.step() * (1 + attempt as Length % 3);
        assert!(prices.bound.lower_under(target, &block.graph, &free) <= optimum);
        let sweep = Sweep::new(&block.graph, &free, &prices, target, attempt).unwrap();
        let [narrow, wide] = [1, usize::MAX].map(|width| sweep.run(width, Allowance::until(&never)));
        let tree = wide.tree.unwrap();
        assert_eq!((block.graph.cost_of(&tree), wide.lower), (optimum, optimum));
        assert_eq!(block.graph.first_tree(tree.clone()), Some(tree));
        assert!(narrow.lower <= optimum);
        crowded += usize::from(narrow.was_crowded);
    }
    assert!(crowded > 100, "{crowded}");
}

/// The first vertex has 2^40 choices of its edges, and no price rules one out.
#[test]
fn a_sweep_gives_up_where_one_state_has_too_many_ways_on() {
    let mut graph = Hypergraph::new(41);
    (0..41).for_each(|vertex| (0..vertex).for_each(|other| graph.push([other, vertex], 1)));
    let free = vec![None; graph.costs.len()];
    let prices = Prices { bound: Bound::sum(&graph.costs, 1).finish(&free), subtours: Vec::new() };
    let sweep = Sweep::new(&graph, &free, &prices, 41, 0).unwrap();
    let swept = sweep.run(1, Allowance::until(&Deadline::never()));
    assert_eq!((swept.tree, swept.lower, swept.states), (None, 0, 0));
}

#[test]
fn pairs_come_in_order_of_the_prices_of_the_sets_that_have_them() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..100 {
        let graph = random_hypergraph(&mut rng, 1).0;
        let (vertices, edges) = (graph.vertices, graph.costs.len());
        let sets = Vec::from_iter((0..10).filter_map(|_| {
            let size = rng.random_range(2..vertices);
            Subtour::new(sample(&mut rng, vertices, size).into_iter().map(|vertex| vertex as u32), vertices)
        }));
        let duals = Duals {
            sets: sets.iter().map(|set| (set, rng.random_range(1..50).into())).collect(),
            reduced_costs: &vec![0.0; edges],
        };
        let mut support = Support::new(&graph);
        support.take(&graph, &graph.by_share(), &vec![0.5; edges]);
        let closeness = |pair: [u32; 2]| {
            let has_both = |set: &Subtour| pair.iter().all(|end| set.members(vertices).contains(end));
            duals.sets.iter().filter(|(set, _)| has_both(set)).map(|(_, price)| price).sum::<f64>()
        };
        let pairs = duals.closest_first(&support);
        assert_eq!(
            pairs.len(),
            graph.edges.iter().map(|edge| edge.len() * (edge.len() - 1) / 2).sum::<usize>()
        );
        assert!(pairs.into_iter().map(closeness).rev().is_sorted());
    }
}

#[test]
fn a_walk_keeps_a_tree_and_finds_cheaper_ones() {
    let improved = random_blocks(200).filter_map(|(block, optimum)| {
        let tree = Walk::new(&block.graph).run(&block, optimum, 30, &Deadline::never())?;
        assert!(block.graph.cost_of(&tree) < block.upper);
        assert_eq!(block.graph.first_tree(tree.clone()), Some(tree));
        Some(())
    });
    assert!(improved.count() > 100);
}

/// The program with the equation and these rows. If they are nested, also the number of their parts.
fn solved(graph: &Hypergraph, sets: &[Subtour], is_nested: bool) -> (Simplex, usize) {
    let (mut simplex, mut writer) = (Simplex::new(graph.costs.len()), RowWriter::new(graph));
    simplex.set_costs(graph.costs.iter().map(|&cost| cost as f64 / 1000.0), 1e-9);
    let sets = Vec::from_iter([Subtour::all(graph.vertices)].into_iter().chain(sets.iter().cloned()));
    for (row, set) in sets.iter().enumerate() {
        simplex.add_row(
            writer.write(set).iter().copied(),
            set.right_side(),
            if row == 0 { 0.0 } else { 1e4 },
        );
    }
    let parts: Lists<_> = nesting::parts(sets.iter().map(|set| is_nested.then_some(set)), graph.vertices);
    simplex.sum_rows(&parts, Helpers::NONE);
    assert_eq!(simplex.solve(1e9, usize::MAX, &Deadline::never()), Stop::Optimal);
    (simplex, parts.items().len())
}

#[test]
fn nested_rows_give_the_same_optimum_and_their_inverse_gives_its_columns() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..30 {
        let mut graph = Hypergraph::new(100);
        (0..99).for_each(|vertex| graph.push([vertex, vertex + 1], rng.random_range(1000..2000)));
        for _ in 0..400 {
            let (first, size) = (rng.random_range(0..94), rng.random_range(2..5));
            let ends = sample(&mut rng, 6, size).into_iter().map(|offset| first + offset as u32);
            graph.push(ends, rng.random_range(500..2000) * (size as Length - 1));
        }
        let starts = Vec::from_iter((0..150).map(|_| rng.random_range(0..98_u32)));
        let sets = Vec::from_iter(
            starts.into_iter().filter_map(|start| Subtour::new(start..rng.random_range(start + 2..101), 100)),
        );
        let [(plain, _), (nested, parts)] = [false, true].map(|is_nested| solved(&graph, &sets, is_nested));
        assert!(parts > 50, "{parts}");
        assert!((plain.objective() - nested.objective()).abs() < 1e-6);

        let basic = Vec::from_iter(
            nested
                .values()
                .enumerate()
                .filter(|&(_, value)| value.min(1.0 - value) > 1e-3)
                .map(|entry| entry.0),
        );
        for (&column, multiples) in basic.iter().zip(nested.inverse_rows(&basic)) {
            let mut line = vec![0.0; graph.costs.len()];
            for (row, times) in multiples {
                nested
                    .row(row as usize)
                    .0
                    .iter()
                    .for_each(|&(edge, value)| line[edge as usize] += times * value);
            }
            assert!(basic.iter().all(|&other| (line[other] - f64::from(other == column)).abs() < 1e-6));
        }
    }
}

#[test]
fn halves_finds_an_odd_ring() {
    // Any two of the three cheap edges share a pair, so a tree has one. The program takes half of each.
    let mut graph = Hypergraph::new(4);
    [[0, 1, 2], [0, 2, 3], [0, 1, 3]].into_iter().for_each(|ends| graph.push(ends, 1000));
    (1..4).for_each(|vertex| graph.push([0, vertex], 900));
    let pairs = Vec::from_iter((1..4).filter_map(|vertex| Subtour::new([0, vertex].into_iter(), 4)));
    let (simplex, _) = solved(&graph, &pairs, false);
    let sums = halves::odd_sums(&simplex, &Vec::from_iter(simplex.values()));
    assert!(sums.contains(&vec![1, 2, 3]), "{sums:?}");
}
