//! Sixteen trees grow side by side on the coarse grid, one in each lane of a vector, each taking the pins in its own
//! order. The shortest is kept.

use arrayvec::ArrayVec;
use hanan_model::{Length, Point};

use super::cells::Cells;
use super::grow::Trees;
use super::grown::{Grown, MIN_GREEDY, ROOM};
use super::lanes::{LANES, Lanes};
use super::orders::Orders;
use super::recipes::MAX_SIXTEEN;
use super::shape::{FIRST, Shape};
use super::slide::settle;
use crate::plain::small_tree::median;

/// For up to `N` pins, in whole vectors. See [`Orders::next`] for `UPDATE`.
pub(super) fn solve<L: Lanes<Number = u16>, const N: usize, const EDGES: usize, const UPDATE: bool>(
    cells: &Cells<u16, N>,
    tree: &mut Grown,
) -> Length {
    L::run(
        #[inline(always)]
        || grow::<L, N, EDGES, UPDATE>(cells, tree),
    )
}

#[inline(always)]
fn grow<L: Lanes<Number = u16>, const N: usize, const EDGES: usize, const UPDATE: bool>(
    Cells { cells, numbers, breadth }: &Cells<u16, N>,
    tree: &mut Grown,
) -> Length {
    let count = tree.at.len();
    assert!((MIN_GREEDY..=N).contains(&count));
    let (mut orders, mut trees) = (Orders::<L, N>::new(count), Trees::<L, EDGES>::new());
    for &cell in &cells[..count] {
        orders.add(cell);
    }
    let mut steps = ArrayVec::<_, N>::new();
    let [a, b, c] = [orders.next::<true>(cells), orders.next::<UPDATE>(cells), orders.next::<UPDATE>(cells)];
    trees.start([a.1, b.1, c.1]);
    // The orders run a step ahead, so that the trees never wait for them.
    let mut next = orders.next::<UPDATE>(cells);
    for _ in 4..count {
        let (pin, cell) = std::mem::replace(&mut next, orders.next::<UPDATE>(cells));
        steps.push([pin.numbers(), trees.join(cell).numbers()]);
    }
    steps.push([next.0.numbers(), trees.join(next.1).numbers()]);
    let (lane, length) = trees.best();
    let own = |lanes: &[u16; LANES]| usize::from(lanes[lane]);
    let number = |pins: &_| usize::from(numbers[own(pins)]);
    let firsts = [number(&a.0.numbers()), number(&b.0.numbers()), number(&c.0.numbers())];
    let steps = steps.iter().map(|[pins, edges]| (number(pins), own(edges)));
    // Settling takes half as long again as growth. It is needed where the net is long and thin or in clusters, so
    // that its tree is short for its box. The limit was tuned on placed designs, and spares most uniform nets.
    if 5 * (length + 2 * breadth).pow(2) > 6 * count.min(20) * 256_usize.pow(2) {
        return build(tree, firsts, steps);
    }
    let mut shape = Shape::new(firsts[0], firsts[1]);
    shape.join(firsts[2], FIRST);
    for (pin, edge) in steps {
        shape.join(pin, (FIRST + edge) % ROOM);
    }
    let mut forks = shape.grown_forks();
    settle(&mut shape, &mut forks, tree)
}

/// Grows a tree as [`Trees`] did, from its first three pins, and each later one with the edge that it splits.
#[inline(always)]
fn build(tree: &mut Grown, firsts: [usize; 3], steps: impl Iterator<Item = (usize, usize)>) -> Length {
    let Grown { at, parent } = tree;
    let [root, b, c] = firsts;
    let (mut children, mut top, middle) = ([0; 2 * MAX_SIXTEEN], at.len(), median(at[root], at[b], at[c]));
    at.push(middle);
    children[..3].copy_from_slice(&[b as u8, top as u8, c as u8]);
    (parent[top], parent[b], parent[c]) = (root as u8, top as u8, top as u8);
    let mut sides = firsts.into_iter().fold([0; 2], |sides, pin| add_leg(sides, at[pin], middle));
    for (step, (pin, edge)) in steps.enumerate().take(MAX_SIXTEEN - 3) {
        let (child, fork) = (usize::from(children[edge % children.len()]), at.len());
        let above = parent[child];
        let (own, middle) = (at[pin], median(at[child], at[usize::from(above)], at[pin]));
        at.push(middle);
        sides = add_leg(sides, own, middle);
        top = std::hint::select_unpredictable(child == top, fork, top);
        (parent[fork], parent[child], parent[pin]) = (above, fork as u8, fork as u8);
        (children[2 * step + 3], children[2 * step + 4]) = (fork as u8, pin as u8);
    }
    (parent[top], parent[root]) = (top as u8, top as u8);
    sides[0] + sides[1]
}

/// With the axes apart, both go in one vector.
#[inline(always)]
fn add_leg([x, y]: [Length; 2], a: Point, b: Point) -> [Length; 2] {
    [x + (a.x - b.x).abs(), y + (a.y - b.y).abs()]
}
