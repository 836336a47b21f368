//! An order in which to decide the edges, such that few vertices are half done at any time.

use std::cmp::Reverse;

use crate::lists::Lists;

/// The most vertices that may be half done.
pub(super) const SLOTS: usize = 64;
/// The first vertices that are tried.
const STARTS: usize = 24;
/// A guess at the factor by which each vertex of the frontier multiplies the states.
const STATES_PER_VERTEX: f64 = 1.5;

/// An order is good if it should take at most so many times as long as the best.
const GOOD_WORK: f64 = 3.0;

/// Each vertex in turn has its remaining edges decided. `None` if every order that was tried is too wide.
///
/// What rules a tiling out is often at one side, and is best met first. So each `attempt` gets another of the good orders.
pub(super) fn narrow_order(edges: &Lists<u32>, incidence: &Lists<u32>, attempt: usize) -> Option<Vec<u32>> {
    let mut neighbours = Lists::default();
    for at in incidence.iter() {
        let mut ends = Vec::from_iter(at.iter().flat_map(|&edge| &edges[edge as usize]).copied());
        ends.sort_unstable();
        ends.dedup();
        neighbours.push(ends);
    }
    // Corners have few neighbours.
    let mut starts = Vec::from_iter(0..incidence.len() as u32);
    starts.sort_by_key(|&vertex| neighbours[vertex as usize].len());
    let tries =
        starts.into_iter().take(STARTS).flat_map(|start| [false, true].map(|is_newest| (start, is_newest)));
    let orders = tries.filter_map(|(start, is_newest)| greedy_order(&neighbours, start, is_newest));
    let mut orders = Vec::from_iter(orders);
    let least = orders.iter().map(|order| order.0).reduce(f64::min)?;
    orders.retain(|order| order.0 <= GOOD_WORK * least);
    orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(orders.swap_remove(attempt % orders.len()).1)
}

/// Takes the vertex of the frontier that brings in the fewest others, and of those the oldest or the newest.
/// Gives a guess at the work too.
fn greedy_order(neighbours: &Lists<u32>, start: u32, is_newest: bool) -> Option<(f64, Vec<u32>)> {
    let mut unmet: Vec<usize> = neighbours.iter().map(<[u32]>::len).collect();
    let (mut is_met, mut frontier) = (vec![false; unmet.len()], Vec::new());
    let (mut order, mut work, mut next) = (Vec::new(), 0.0, start);
    loop {
        for &vertex in neighbours[next as usize].iter().chain([&next]) {
            if !std::mem::replace(&mut is_met[vertex as usize], true) {
                neighbours[vertex as usize].iter().for_each(|&other| unmet[other as usize] -= 1);
                frontier.push(vertex);
            }
        }
        (frontier.len() <= SLOTS).then_some(())?;
        work += (0..frontier.len()).fold(1.0, |states, _| states * STATES_PER_VERTEX);
        frontier.retain(|&vertex| vertex != next);
        order.push(next);
        let best = match is_newest {
            true => frontier.iter().max_by_key(|&&vertex| Reverse(unmet[vertex as usize])),
            false => frontier.iter().min_by_key(|&&vertex| unmet[vertex as usize]),
        };
        let Some(&best) = best else { return (order.len() == unmet.len()).then_some((work, order)) };
        next = best;
    }
}
