//! The quickest way to a good tree of a few dozen pins. Sixteen trees grow side by side, one in each lane of a
//! vector, each taking the pins in its own order. The shortest is kept.
//!
//! One greedy tree is about 1.5% over the optimum, but other orders make other mistakes. The lanes work on a coarse
//! grid, and only choose. The tree that wins is then built again from the pins themselves.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod cells;
mod grow;
mod lanes;
mod orders;
mod recipes;

use arrayvec::ArrayVec;
use hanan_model::{Length, Point};

#[cfg(target_arch = "x86_64")]
use self::avx2::Avx2;
use self::grow::Trees;
use self::lanes::{LANES, Lanes, Portable};
use self::orders::Orders;
pub(super) use self::recipes::{MAX_GREEDY, MIN_GREEDY};
use super::small_tree::median;

/// The room for a tree's nodes.
const ROOM: usize = (2 * MAX_GREEDY).next_power_of_two();

/// The pins, and after [`solve`] the Steiner nodes, of which the first is the root and its own parent.
pub(super) struct Grown {
    pub at: ArrayVec<Point, ROOM>,
    pub parent: [u8; ROOM],
}

impl Grown {
    #[inline(always)]
    pub fn new() -> Self {
        Self { at: ArrayVec::new(), parent: [0; ROOM] }
    }
}

/// Joins the pins of `tree`, from [`MIN_GREEDY`] to [`MAX_GREEDY`], and gives the length. Their order makes no
/// difference. It fails only if they `must_differ`, and two do not.
pub(super) fn solve(tree: &mut Grown, must_differ: bool) -> Option<Length> {
    #[cfg(target_arch = "x86_64")]
    if super::wide::has_avx2() {
        return super::wide::widely(
            #[inline(always)]
            || solve_with::<Avx2<u16, 1>, Avx2<u32, 2>>(tree, must_differ),
        );
    }
    solve_with::<Portable<u16, 2>, Portable<u32, 4>>(tree, must_differ)
}

#[inline(always)]
fn solve_with<Narrow: Lanes, Wide: Lanes>(tree: &mut Grown, must_differ: bool) -> Option<Length> {
    let length = match tree.at.len() {
        MIN_GREEDY => solve_in::<Narrow, 16, 32, false>(tree, must_differ),
        0..=16 => solve_in::<Narrow, 16, 32, true>(tree, must_differ),
        17..=32 => solve_in::<Narrow, 32, 64, true>(tree, must_differ),
        _ => solve_in::<Narrow, 48, 96, true>(tree, must_differ),
    };
    // A closure here would not be compiled for AVX2.
    if length.is_some() { length } else { solve_in::<Wide, 48, 96, true>(tree, must_differ) }
}

/// For up to `N` pins, in whole vectors. See [`Orders::next`] for `UPDATE`.
#[inline(always)]
fn solve_in<L: Lanes, const N: usize, const EDGES: usize, const UPDATE: bool>(
    tree: &mut Grown,
    must_differ: bool,
) -> Option<Length> {
    let (count, mut cells, mut numbers) = (tree.at.len(), [L::Number::default(); N], [0; N]);
    assert!((MIN_GREEDY..=N).contains(&count));
    cells::sort::<L, N>(&tree.at, must_differ, &mut cells, &mut numbers)?;
    let (mut orders, mut trees) = (Orders::<L, N>::new(count), Trees::<L, EDGES>::new());
    for &cell in &cells[..count] {
        orders.add(cell);
    }
    let mut steps = ArrayVec::<_, N>::new();
    let [a, b, c] =
        [orders.next::<true>(&cells), orders.next::<UPDATE>(&cells), orders.next::<UPDATE>(&cells)];
    trees.start([a.1, b.1, c.1]);
    // The orders run a step ahead, so that the trees never wait for them.
    let mut next = orders.next::<UPDATE>(&cells);
    for _ in 4..count {
        let (pin, cell) = std::mem::replace(&mut next, orders.next::<UPDATE>(&cells));
        steps.push([pin.numbers(), trees.join(cell).numbers()]);
    }
    steps.push([next.0.numbers(), trees.join(next.1).numbers()]);
    let lane = trees.best();
    let own = |lanes: &[L::Number; LANES]| lanes[lane].into() as usize;
    let number = |pins: &_| usize::from(numbers[own(pins)]);
    let firsts = [number(&a.0.numbers()), number(&b.0.numbers()), number(&c.0.numbers())];
    Some(build(tree, firsts, steps.iter().map(|[pins, edges]| (number(pins), own(edges)))))
}

/// Grows a tree as [`Trees`] did, from its first three pins, and each later one with the edge that it splits.
#[inline(always)]
fn build(tree: &mut Grown, firsts: [usize; 3], steps: impl Iterator<Item = (usize, usize)>) -> Length {
    let Grown { at, parent } = tree;
    let (mut children, root) = ([0; ROOM], at.len());
    at.push(median(at[firsts[0]], at[firsts[1]], at[firsts[2]]));
    parent[root] = root as u8;
    let mut sides = [0; 2];
    for (child, pin) in children.iter_mut().zip(firsts) {
        (*child, parent[pin]) = (pin as u8, root as u8);
        sides = add_leg(sides, at[pin], at[root]);
    }
    for (step, (pin, edge)) in steps.enumerate().take(MAX_GREEDY) {
        let (child, fork) = (usize::from(children[edge % ROOM]), at.len());
        let above = parent[child];
        let (own, middle) = (at[pin], median(at[child], at[usize::from(above)], at[pin]));
        at.push(middle);
        sides = add_leg(sides, own, middle);
        (parent[fork], parent[child], parent[pin]) = (above, fork as u8, fork as u8);
        (children[2 * step + 3], children[2 * step + 4]) = (fork as u8, pin as u8);
    }
    sides[0] + sides[1]
}

/// With the axes apart, both go in one vector.
#[inline(always)]
fn add_leg([x, y]: [Length; 2], a: Point, b: Point) -> [Length; 2] {
    [x + (a.x - b.x).abs(), y + (a.y - b.y).abs()]
}

#[cfg(test)]
#[test]
fn any_processor_and_any_order_of_the_pins_give_the_same_tree() {
    use rand::seq::SliceRandom;
    use rand::{Rng, SeedableRng};
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let sorted_links = |tree: &Grown| {
        let mut links = Vec::from_iter(
            (0..tree.at.len()).map(|node| [tree.at[node], tree.at[usize::from(tree.parent[node])]]),
        );
        links.sort_unstable();
        links
    };
    for reach in [4, 100, 1000, 1 << 30, hanan_model::MAX_COORD / 2].repeat(600) {
        // Clusters about the corners give crowded nets, shared cells, and the longest distances.
        let (count, spread) =
            (rng.random_range(MIN_GREEDY..=MAX_GREEDY), 2 + (reach >> rng.random_range(0..20)));
        let corner = if rng.random() { reach - 2 } else { 0 };
        let mut coord = || rng.random_range(-spread..=spread) + if rng.random() { corner } else { -corner };
        let (mut pins, mut plain, mut used) =
            (Vec::from_iter((0..count).map(|_| Point::new(coord(), coord()))), Grown::new(), Grown::new());
        plain.at.extend(pins.iter().copied());
        pins.shuffle(&mut rng);
        used.at.extend(pins.iter().copied());
        let must_differ = rng.random();
        let length = solve(&mut used, must_differ);
        assert_eq!(
            solve_with::<Portable<u16, 2>, Portable<u32, 4>>(&mut plain, must_differ),
            length,
            "{pins:?}"
        );
        let has_equal_pins = (1..count).any(|pin| pins[..pin].contains(&pins[pin]));
        assert_eq!(length.is_none(), must_differ && has_equal_pins, "{pins:?}");
        let Some(length) = length else { continue };
        assert!(sorted_links(&used) == sorted_links(&plain) && used.at[..count] == pins, "{pins:?}");
        assert_eq!(
            sorted_links(&used).iter().map(|[a, b]| a.distance(*b)).sum::<Length>(),
            length,
            "{pins:?}"
        );
        for node in 0..used.at.len() {
            let children = used.parent[..used.at.len()].iter().filter(|&&parent| usize::from(parent) == node);
            // The root is its own fourth child.
            assert_eq!(children.count(), [0, 4, 2][(node + 1).saturating_sub(count).min(2)], "{pins:?}");
            assert_eq!((0..count).fold(node, |node, _| used.parent[node].into()), count, "{pins:?}");
        }
    }
}
