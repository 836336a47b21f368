//! Random hypergraphs have far weaker linear programs than nets do, so they reach the branching.

use hanan_model::{Deadline, Length};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::Block;
use super::bound::Prices;
use super::branch::Search;
use super::relaxation::{Allowance, Relaxation};
use super::sweep::Sweep;
use super::wander::Walk;
use super::{Hypergraph, Joining};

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

fn unlimited(deadline: &Deadline) -> Allowance<'_> {
    Allowance { deadline, bytes: usize::MAX, pivots: usize::MAX, jobs: 1 }
}

/// Above, a dive ends most searches before they begin.
#[test]
fn so_does_branch_and_cut_alone() {
    let never = Deadline::never();
    for (mut block, optimum) in random_blocks(1000) {
        let mut search = Search::new(&block, 0);
        while search.lower() < block.upper {
            assert!(search.lower() <= optimum);
            if let Some(parts) = search.step(&mut block, unlimited(&never), Joining::of_parts) {
                block.offer(Joining::of_parts(parts, 0, unlimited(&never)).0);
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
        let (mut relaxation, free) = (Relaxation::new(&block, true), vec![None; block.names.len()]);
        let mut stop = relaxation.solve(Length::MAX / 2, &never);
        for _ in 0..attempt % 7 {
            relaxation.refine(&block, stop, true, unlimited(&never));
            stop = relaxation.solve(Length::MAX / 2, &never);
        }
        let prices =
            Prices { bound: relaxation.bound(&block.graph, &free), subtours: relaxation.dear_subtours() };
        let target = optimum + block.graph.step() * (1 + attempt as Length % 3);
        assert!(prices.bound.lower_under(target, &block.graph, &free) <= optimum);
        let sweep = Sweep::new(&block.graph, &free, &prices, target, attempt).unwrap();
        let [narrow, wide] = [1, usize::MAX].map(|width| sweep.run(width, unlimited(&never)));
        let tree = wide.tree.unwrap();
        assert_eq!((block.graph.cost_of(&tree), wide.lower), (optimum, optimum));
        assert_eq!(block.graph.first_tree(tree.clone()), Some(tree));
        assert!(narrow.lower <= optimum);
        crowded += usize::from(narrow.was_crowded);
    }
    assert!(crowded > 100, "{crowded}");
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
