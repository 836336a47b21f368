//! A second checker of proofs, written from the formulas in `docs/certificate-format.md`. On any multipliers
//! and any branching, it and the kernel give the same bound.

use std::collections::BTreeMap;

use hanan_checker::certificate::{
    Flow, FullTree, GridLeaf, Proof, Row, Step, Subtour, Subtours, Sweep, full_trees, screened_trees,
};
use hanan_model::{Deadline, Length, Net, Point, Wire};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

use crate::joining::best_joining;
use crate::lattice::{is_blocked, unit_steps};
use crate::nets::*;

type Fixed = BTreeMap<usize, bool>;
/// `Err` if the proof is refused, and `Ok(None)` if there is no tree.
type Bound = Result<Option<Length>, ()>;

/// Appends a random branching tree over so many items, and gives the least bound of its leaves.
fn branch<Leaf>(
    random: &mut TestRng,
    items: usize,
    fixed: &Fixed,
    steps: &mut Vec<Step<usize, Leaf>>,
    leaf: &impl Fn(&mut TestRng, &Fixed) -> (Leaf, Bound),
) -> Bound {
    let item = random.random_range(0..=items);
    if item == items || fixed.contains_key(&item) || random.random_range(0..5) <= fixed.len() + 1 {
        let (leaf, bound) = leaf(random, fixed);
        steps.push(Step::Leaf(leaf));
        return bound;
    }
    steps.push(Step::Branch(item));
    let [with, without] = [true, false].map(|is_in| {
        branch(random, items, &fixed.clone().into_iter().chain([(item, is_in)]).collect(), steps, leaf)
    });
    Ok(with?.into_iter().chain(without?).min())
}

fn named<Choice, Leaf>(
    steps: Vec<Step<usize, Leaf>>,
    name: impl Fn(usize) -> Choice,
) -> Vec<Step<Choice, Leaf>> {
    let rename = |step| match step {
        Step::Branch(item) => Step::Branch(name(item)),
        Step::Leaf(leaf) => Step::Leaf(leaf),
    };
    steps.into_iter().map(rename).collect()
}

fn common_step(lengths: impl Iterator<Item = Length>) -> Length {
    lengths.fold(0, num_integer::gcd).max(1)
}

fn leaf_bound(
    constant: i64,
    reduced: impl Iterator<Item = i64>,
    fixed: &Fixed,
    scale: i64,
    step: Length,
) -> Bound {
    let paid = reduced
        .enumerate()
        .map(|(item, cost)| fixed.get(&item).map_or(cost.min(0), |&is_in| cost * i64::from(is_in)));
    let total = constant + paid.sum::<i64>();
    Ok((0..).map(|steps| steps * step).find(|bound| bound * scale >= total))
}

struct Grid<'a> {
    net: &'a Net,
    vertices: Vec<Point>,
    arcs: Vec<Wire>,
}

impl<'a> Grid<'a> {
    fn of(net: &'a Net) -> Self {
        let (xs, ys) = net.grid_lines();
        let vertices = Vec::from_iter(xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y))));
        let across = xs
            .windows(2)
            .flat_map(|x| ys.iter().map(move |&y| Wire::new((x[0], y).into(), (x[1], y).into())));
        let upright = ys
            .windows(2)
            .flat_map(|y| xs.iter().map(move |&x| Wire::new((x, y[0]).into(), (x, y[1]).into())));
        let free = across
            .chain(upright)
            .filter(|&edge| unit_steps(edge).into_iter().all(|step| !is_blocked(net, step)));
        Self { net, vertices, arcs: free.flat_map(|edge| [edge, Wire::new(edge.b, edge.a)]).collect() }
    }

    fn distances(&self, start: Point, fixed: &Fixed) -> BTreeMap<Point, Length> {
        let (mut distance, mut is_settled) = (BTreeMap::from([(start, 0)]), false);
        while !std::mem::replace(&mut is_settled, true) {
            for (_, arc) in self.arcs.iter().enumerate().filter(|(item, _)| fixed.get(item) != Some(&false)) {
                let Some(via) = distance.get(&arc.a).map(|before| before + arc.length()) else { continue };
                if distance.get(&arc.b).is_none_or(|&known| via < known) {
                    distance.insert(arc.b, via);
                    is_settled = false;
                }
            }
        }
        distance
    }

    fn unreachable(&self, pin: usize, fixed: &Fixed) -> (GridLeaf, Bound) {
        let path = self.distances(self.net.source_point(), fixed).get(&self.net.pins()[pin]).copied();
        let is_reached = path.is_some_and(|path| path <= self.net.limit(pin).unwrap_or(Length::MAX));
        (GridLeaf::Unreachable(pin), if is_reached { Err(()) } else { Ok(None) })
    }

    /// Each flow's potentials are near a multiple of the distance from the source, so that bounds are above zero.
    fn flows(&self, random: &mut TestRng, fixed: &Fixed) -> (GridLeaf, Bound) {
        let (source, scale) = (self.net.source_point(), random.random_range(3..9));
        let (from_source, step) =
            (self.distances(source, &Fixed::new()), common_step(self.arcs.iter().map(|arc| arc.length())));
        let (mut constant, mut flows) = (0, Vec::new());
        let mut reduced = Vec::from_iter(self.arcs.iter().map(|arc| scale * arc.length()));
        for (pin, &sink) in self.net.pins().iter().enumerate() {
            let (limit, to_sink) = (self.net.limit(pin), self.distances(sink, &Fixed::new()));
            let price = limit.map_or(0, |_| random.random_range(0..3));
            let slope = price + random.random_range(0..4);
            let potential = BTreeMap::from_iter(
                self.vertices.iter().map(|&at| (at, slope * at.distance(source) + random.random_range(0..3))),
            );
            constant += potential[&sink] - potential[&source] - price * (limit.unwrap_or(0) / step * step);
            for (arc, reduced) in
                self.arcs.iter().zip(&mut reduced).filter(|(arc, _)| arc.b != source && arc.a != sink)
            {
                let Some(before) = from_source.get(&arc.a) else { continue };
                if limit.is_none_or(|limit| {
                    to_sink.get(&arc.b).is_some_and(|after| before + arc.length() + after <= limit)
                }) {
                    *reduced -= (potential[&arc.b] - potential[&arc.a] - price * arc.length()).max(0);
                }
            }
            let values = Vec::from_iter(potential.values().map(|&value| i128::from(value)));
            let potentials = values.chunk_by(|a, b| a == b).map(|run| (run.len(), run[0])).collect();
            flows.push(Flow { pin, price: price.into(), potentials });
        }
        (
            GridLeaf::Flows { scale: scale.into(), flows },
            leaf_bound(constant, reduced.into_iter(), fixed, scale, step),
        )
    }
}

fn subtours(random: &mut TestRng, net: &Net, fixed: &Fixed) -> (Subtours, Bound) {
    let (trees, pins) = (full_trees(net, &Deadline::never()).unwrap(), net.distinct_pins().len());
    let (scale, price) = (random.random_range(1..4), random.random_range(-5..60_i64));
    let joins = |pins: usize| pins.saturating_sub(1) as i64;
    let (mut constant, mut sets) = (price * joins(pins), Vec::new());
    let mut reduced =
        Vec::from_iter(trees.iter().map(|tree| scale * tree.length - price * joins(tree.pins.len())));
    for _ in 0..random.random_range(0..4) {
        let (weight, is_complement) = (random.random_range(0..15_i64), random.random());
        let listed = Vec::from_iter((0..pins).filter(|_| random.random()));
        let is_in = |pin: &usize| listed.contains(pin) != is_complement;
        constant -= weight * joins((0..pins).filter(is_in).count());
        for (tree, reduced) in trees.iter().zip(&mut reduced) {
            *reduced += weight * joins(tree.pins.iter().copied().filter(is_in).count());
        }
        sets.push(Subtour { weight: weight.into(), pins: listed, is_complement });
    }
    let step = common_step(trees.iter().map(|tree| tree.length));
    (
        Subtours {
            scale: scale.into(),
            joins: price.into(),
            sets,
            rows: Vec::new(),
            under: None,
            sweep: None,
        },
        leaf_bound(constant, reduced.into_iter(), fixed, scale, step),
    )
}

/// A coefficient for each tree, and the right side.
type Meaning = (Vec<i64>, i64);

fn random_row(
    random: &mut TestRng,
    trees: &[FullTree],
    pin_count: usize,
    earlier: &[Meaning],
) -> (Row, Meaning) {
    if earlier.len() < 2 || random.random_bool(0.3) {
        let (pins, is_complement) =
            (Vec::from_iter((0..pin_count).filter(|_| random.random())), random.random());
        let joins = |among: &[usize]| {
            let within = among.iter().filter(|pin| pins.contains(pin) != is_complement).count();
            within.saturating_sub(1) as i64 - i64::from(is_complement) * (among.len() as i64 - 1)
        };
        let meaning =
            (trees.iter().map(|tree| joins(&tree.pins)).collect(), joins(&Vec::from_iter(0..pin_count)));
        return (Row::Set { pins, is_complement }, meaning);
    }
    let divisor = random.random_range(1..5_u32);
    let parts = Vec::from_iter(
        (0..3).map(|_| (random.random_range(0..earlier.len()), random.random_range(0..4_u32))),
    );
    let sum = |of: &dyn Fn(&Meaning) -> i64| {
        parts.iter().map(|&(row, times)| i64::from(times) * of(&earlier[row])).sum::<i64>()
    };
    let (mut each, mut most, mut raised) = (Vec::new(), sum(&|row| row.1), Vec::new());
    for (index, tree) in trees.iter().enumerate() {
        let mut sum = sum(&|row| row.0[index]);
        if random.random_bool(0.3) {
            raised.push(tree.pins.clone());
            while sum % i64::from(divisor) != 0 {
                (sum, most) = (sum + 1, most + 1);
            }
        }
        each.push(sum.div_euclid(divisor.into()));
    }
    (Row::Rounded { divisor, parts, raised }, (each, most.div_euclid(divisor.into())))
}

/// A net, perhaps on a coarser lattice than its limits, and a source of more choices.
fn with_random(nets: BoxedStrategy<Net>) -> impl Strategy<Value = (Net, TestRng)> {
    (nets, 1..4_i64, 0..3_i64).prop_perturb(|(net, scale, spare), random| {
        let net = transformed(&net, 0, scale, Point::new(0, 0));
        let limits = (0..net.pins().len()).map(|pin| net.limit(pin).map(|limit| limit + spare)).collect();
        (net.with_limits(limits).unwrap(), random)
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn grid_proofs_have_the_bound_of_the_manual((net, mut random) in with_random(any_nets(2..=4, 0..7))) {
        let (grid, mut steps) = (Grid::of(&net), Vec::new());
        let leaf = |random: &mut TestRng, fixed: &Fixed| {
            let claim = grid.unreachable(random.random_range(0..net.pins().len()), fixed);
            if claim.1.is_ok() || random.random_range(0..12) == 0 { claim } else { grid.flows(random, fixed) }
        };
        let specified = branch(&mut random, grid.arcs.len(), &Fixed::new(), &mut steps, &leaf);
        let proof = Proof::Grid(named(steps, |item| [grid.arcs[item].a, grid.arcs[item].b].map(|end| [end.x, end.y]).concat().try_into().unwrap()));
        prop_assert_eq!(proof.lower_bound(&net).map_err(drop), specified);
    }

    #[test]
    fn proofs_over_full_trees_do_too((net, mut random) in with_random(plain_nets(2..=8, 0..12))) {
        let (trees, mut steps) = (full_trees(&net, &Deadline::never()).unwrap(), Vec::new());
        let specified = branch(&mut random, trees.len(), &Fixed::new(), &mut steps, &|random, fixed| subtours(random, &net, fixed));
        let proof = Proof::FullTrees(named(steps, |item| trees[item].pins.clone()));
        prop_assert_eq!(proof.lower_bound(&net).map_err(drop), specified);
    }

    #[test]
    fn so_do_rounded_rows_and_they_never_pass_the_optimum((net, mut random) in with_random(plain_nets(3..=8, 0..12))) {
        let trees = screened_trees(&net, &Deadline::never()).unwrap();
        let (mut rows, mut meanings, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..random.random_range(1..10) {
            let (row, meaning) = random_row(&mut random, &trees, net.distinct_pins().len(), &meanings);
            rows.push(row);
            meanings.push(meaning);
        }
        let specified = branch(&mut random, trees.len(), &Fixed::new(), &mut steps, &|random, fixed| {
            let (price, row, weight) = (random.random_range(0..30), random.random_range(0..rows.len()), random.random_range(0..9));
            let (each, most): &Meaning = &meanings[row];
            let reduced = trees.iter().zip(each).map(|(tree, each)| tree.length - price * (tree.pins.len() as i64 - 1) + weight * each);
            let (constant, step) = (price * (net.distinct_pins().len() as i64 - 1) - weight * most, common_step(trees.iter().map(|tree| tree.length)));
            let leaf = Subtours { scale: 1, joins: price.into(), sets: Vec::new(), rows: vec![(row, weight.into())], under: None, sweep: None };
            (leaf, leaf_bound(constant, reduced, fixed, 1, step))
        });
        let proof = Proof::ScreenedTrees { rows, steps: named(steps, |item| trees[item].pins.clone()) };
        prop_assert_eq!(proof.lower_bound(&net).map_err(drop), specified);
        prop_assert!(specified.unwrap() <= Some(best_joining(&net, &trees)));
    }

    #[test]
    fn a_sweep_finds_the_optimum_and_the_lattice_never_passes_it((net, mut random) in with_random(plain_nets(2..=9, 0..12))) {
        let trees = full_trees(&net, &Deadline::never()).unwrap();
        let optimum = best_joining(&net, &trees);
        let (under, is_swept, mut steps) = (optimum + random.random_range(0..4), random.random(), Vec::new());
        let plain = branch(&mut random, trees.len(), &Fixed::new(), &mut steps, &|random, fixed| {
            let (leaf, bound) = subtours(random, &net, fixed);
            let mut order = Vec::from_iter(0..net.distinct_pins().len());
            order.sort_by_cached_key(|_| random.random::<u32>());
            let sweep = Some(Sweep { order, sets: random.random_range(0..=leaf.sets.len()) }).filter(|_| is_swept);
            (Subtours { under: Some(under), sweep, ..leaf }, bound)
        });
        let lower = Proof::FullTrees(named(steps, |item| trees[item].pins.clone())).lower_bound(&net).unwrap();
        prop_assert!((plain.unwrap()..=Some(optimum)).contains(&lower));
        prop_assert!(!is_swept || lower == Some(optimum));
    }
}
