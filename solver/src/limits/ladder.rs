//! Trees from the lightest to the shallowest, from which a search for short delays starts. All keep the net's limits.

use hanan_model::{Decimal, Length, Net, Wire};

use super::binary::Binary;
use super::rooted::{Rooted, SOURCE, Terminals};
use super::search::Effort;
use super::shallow_light::{break_long_paths, light_tree};
use super::{refined, spanning};
use crate::plain::Heuristic;
use crate::{SolveError, draw, obstacles};

/// Limits on each path, in hundredths of its shortest.
const STRETCHES: [Length; 10] = [100, 130, 110, 170, 250, 105, 120, 145, 200, 320];
/// The most pins for which Prim–Dijkstra is quick beside the search, and the search has time for twice the rungs.
const MAX_SMALL_PINS: usize = 3000;

/// Among obstacles, each edge is a straight wire.
pub(crate) fn ladder(net: &Net, effort: &Effort) -> Result<Vec<Rooted>, SolveError> {
    let quick = Effort { deadline: effort.deadline.share(2), use_all_time: false, accuracy: Some(1) };
    if net.has_obstacles() { among_obstacles(net, &quick) } else { in_the_open(net, &quick) }
}

fn stretched(shortest: Length, hundredths: Length) -> Length {
    (shortest as f64 * hundredths as f64 / 100.0) as Length
}

fn in_the_open(net: &Net, effort: &Effort) -> Result<Vec<Rooted>, SolveError> {
    let (terminals, deadline) = (Terminals::in_the_open(net)?, &effort.deadline);
    let light = light_tree(&terminals, Heuristic::refined(Heuristic::REFINED_ACCURACY), deadline);
    let shared = |terminals: &Terminals, tree: Rooted| Binary::sharing_wire(terminals, &tree).rooted();
    let (mut trees, other) = (Vec::new(), light_tree(&terminals, Heuristic::flute(4), deadline));
    let rungs = STRETCHES.into_iter().zip([&light, &other].into_iter().cycle());
    let is_small = terminals.count() <= MAX_SMALL_PINS;
    let swapped = STRETCHES.into_iter().zip([&other, &light].into_iter().cycle()).filter(|_| is_small);
    for (stretch, light) in rungs.chain(swapped).take_while(|_| !deadline.has_passed()) {
        let mut tight = terminals.clone();
        for (limit, &point) in tight.limits.iter_mut().zip(&terminals.points).skip(1) {
            *limit = stretched(terminals.points[SOURCE].distance(point), stretch).min(*limit);
        }
        trees.push(shared(&tight, break_long_paths(&tight, light)));
    }
    for tenths in [0, 1, 2, 4, 7].into_iter().filter(|_| is_small) {
        trees.push(shared(&terminals, spanning::grow(&terminals, Decimal::new(tenths, 1), deadline)));
    }
    trees.extend((!net.has_limits()).then_some(other));
    trees.push(if net.has_limits() { rooted(net, &refined(net, effort)?) } else { light });
    Ok(trees)
}

fn among_obstacles(net: &Net, effort: &Effort) -> Result<Vec<Rooted>, SolveError> {
    let light = match net.has_limits() {
        true => refined(net, effort)?,
        false => obstacles::refined(net, obstacles::Effort::Quick, &effort.deadline)?,
    };
    let (mut trees, shortest) = (vec![rooted(net, &light)], obstacles::shortest_distances(net)?);
    for stretch in STRETCHES.into_iter().take(3).take_while(|_| !effort.deadline.has_passed()) {
        let limit = |pin: usize| Some(stretched(shortest[pin]?, stretch).max(shortest[pin]?));
        let limits = (0..shortest.len()).map(|pin| limit(pin).into_iter().chain(net.limit(pin)).min());
        let tight = net.clone().with_limits(limits.collect()).expect("each pin has one");
        trees.push(rooted(net, &refined(&tight, effort)?));
    }
    Ok(trees)
}

/// A drawn tree, with a node at each pin, bend and fork.
fn rooted(net: &Net, wires: &[Wire]) -> Rooted {
    let drawing = draw::cut_at_contacts(wires, &net.distinct_pins());
    let (mut tree, mut numbers) = (Rooted::star(&[net.source_point()]), vec![None; drawing.node_count()]);
    let mut pending =
        Vec::from_iter(drawing.node_indices().find(|&node| drawing[node] == net.source_point()));
    pending.iter().for_each(|root| numbers[root.index()] = Some(SOURCE));
    while let Some(node) = pending.pop() {
        for next in drawing.neighbors(node) {
            if let (Some(parent), None) = (numbers[node.index()], numbers[next.index()]) {
                numbers[next.index()] = Some(tree.push(drawing[next], parent));
                pending.push(next);
            }
        }
    }
    tree
}
