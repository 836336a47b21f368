//! The quickest way to a good tree of a few dozen pins: it is grown greedily, and then the table solves a few
//! windows of it again.

mod graph;
mod grow;
mod lanes;

use hanan_model::{Length, Point};

use self::graph::{Graph, Set};
use self::grow::grow;
use self::lanes::{LANES, Lanes, Portable};
use super::small_tree::SmallTree;
use super::table;

/// The most pins of a [`Task`].
pub(super) const MAX_GREEDY: usize = 5 * LANES;
/// The table looks up the windows of so many nets together, which is quicker.
pub(super) const GROUP: usize = 8;

pub(super) struct Task<'a> {
    /// Sorted, and too many for the table.
    pub pins: &'a [Point],
    pub windows: usize,
    /// Gets the tree.
    pub small: &'a mut SmallTree,
}

/// The lengths of the trees. No net's tree depends on the others.
pub(super) fn solve<const N: usize>(tasks: [Task; N]) -> [Length; N] {
    #[cfg(target_arch = "x86_64")]
    if super::wide::has_avx2() {
        return super::wide::widely(
            #[inline(always)]
            || solve_with::<lanes::avx2::Avx2, N>(tasks),
        );
    }
    solve_with::<Portable, N>(tasks)
}

#[inline(always)]
fn solve_with<L: Lanes, const N: usize>(tasks: [Task; N]) -> [Length; N] {
    if tasks.iter().all(|task| task.pins.len() <= 4 * LANES) {
        solve_in::<L, N, u64, 64>(tasks)
    } else {
        solve_in::<L, N, u128, 128>(tasks)
    }
}

#[inline(always)]
fn solve_in<L: Lanes, const N: usize, S: Set, const NODES: usize>(tasks: [Task; N]) -> [Length; N] {
    let sizes = tasks.each_ref().map(|task| (task.pins.len(), task.windows));
    let mut graphs = tasks.map(|task| Graph::<S, NODES>::new(task.pins, task.small));
    for (graph, (pins, _)) in graphs.iter_mut().zip(sizes) {
        assert!(pins > table::MAX_PINS);
        match pins.div_ceil(LANES) {
            2 => grow::<L, 2, S, NODES>(pins, graph),
            3 => grow::<L, 3, S, NODES>(pins, graph),
            4 => grow::<L, 4, S, NODES>(pins, graph),
            _ => grow::<L, 5, S, NODES>(pins, graph),
        }
    }
    for round in 0..sizes.iter().fold(0, |most, size| size.1.max(most)) {
        let (mut chosen, mut count) = ([0; N], 0);
        for net in (0..N).filter(|&net| round < sizes[net].1) {
            graphs[net].open();
            (chosen[count], count) = (net as u16, count + 1);
        }
        table::find_each::<true>(table::MAX_PINS, &chosen[..count], &mut &mut graphs[..]);
    }
    let mut lengths = [0; N];
    for (length, graph) in lengths.iter_mut().zip(&mut graphs) {
        *length = graph.hang();
    }
    lengths
}

#[cfg(test)]
#[test]
fn any_processor_and_any_earlier_net_give_the_same_tree_and_windows_never_lengthen_it() {
    use rand::{Rng, SeedableRng};
    let (mut rng, mut used) = (rand_chacha::ChaCha8Rng::seed_from_u64(0), SmallTree::default());
    for reach in [2, 9, 1000, 1 << 17, 1 << 30, hanan_model::MAX_COORD].repeat(300) {
        let (count, mut coord) = (rng.random_range(10..=MAX_GREEDY), || rng.random_range(-reach..=reach));
        let mut pins = Vec::from_iter((0..count).map(|_| Point::new(coord(), coord())));
        pins.sort_unstable();
        let mut last = Length::MAX;
        for windows in [0, 1, 2, 5] {
            let (length, mut plain) =
                (solve([Task { pins: &pins, windows, small: &mut used }])[0], SmallTree::default());
            assert_eq!(
                solve_with::<Portable, 1>([Task { pins: &pins, windows, small: &mut plain }]),
                [length],
                "{pins:?}"
            );
            assert!(used.links().eq(plain.links()) && used.at[..count] == pins, "{pins:?}");
            assert_eq!(used.links().map(|[a, b]| a.distance(b)).sum::<Length>(), length, "{pins:?}");
            for node in 1..used.nodes {
                let children =
                    used.parent[1..used.nodes].iter().filter(|&&parent| usize::from(parent) == node);
                assert_eq!(children.count(), if node < count { 0 } else { 2 }, "{pins:?}");
                assert_eq!((0..count).fold(node, |node, _| used.parent[node].into()), 0, "{pins:?}");
            }
            assert!(length <= last, "{pins:?}");
            last = length;
        }
    }
}
