//! The shallow-light tree of Chen and Young ("SALT: Provably Good Routing Topology by a Novel Steiner
//! Shallow-Light Tree Algorithm", IEEE Trans. CAD 39, 2020).
//!
//! A walk around a light tree breaks it at each sink whose path is too long, and lets nearby nodes hang
//! on that sink where that shortens their paths. An arborescence then joins the breakpoints to the source.
//!
//! The light tree is FLUTE's, as in the paper. That has one stretch for all sinks; here each sink's own
//! limit decides.

use hanan_model::{Deadline, Net, Point, Wire};

use super::binary::Binary;
use super::rooted::{FREE, Rooted, SOURCE, Terminals};
use crate::SolveError;
use crate::plain::{Batch, Branch, Heuristic, node_count};

/// A shallow-light tree of a net with no obstacles. O(n log n).
pub fn shallow_light(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    let terminals = Terminals::in_the_open(net)?;
    let light = light_tree(&terminals, Heuristic::flute(Heuristic::FLUTE_ACCURACY), deadline);
    let broken = break_long_paths(&terminals, &light);
    Ok(Binary::sharing_wire(&terminals, &broken).rooted().draw(net))
}

/// A short tree that heeds no limit.
pub(super) fn light_tree(terminals: &Terminals, heuristic: Heuristic, deadline: &Deadline) -> Rooted {
    let (xs, ys): (Vec<_>, Vec<_>) = terminals.points.iter().map(|point| (point.x, point.y)).unzip();
    let mut nodes = vec![Branch::default(); node_count(terminals.count())];
    Batch::new(&xs, &ys, &[0, terminals.count()])
        .and_then(|batch| batch.until(deadline.clone()).trees(heuristic, &mut [0], &mut nodes))
        .expect("a net's pins are a valid batch");
    let (points, mut parents): (_, Vec<_>) =
        nodes.iter().map(|node| (Point::new(node.x, node.y), node.parent as usize)).unzip();
    // Turning the path from the source to the root makes the source the root.
    let (mut below, mut node) = (SOURCE, std::mem::replace(&mut parents[SOURCE], SOURCE));
    while node != below {
        (below, node) = (node, std::mem::replace(&mut parents[node], below));
    }
    Rooted { points, parents }
}

/// The breakpoints become children of the source.
pub(super) fn break_long_paths(terminals: &Terminals, light: &Rooted) -> Rooted {
    let (points, mut children) = (&light.points, light.children());
    let (mut parents, mut paths) = (light.parents.clone(), vec![FREE + 1; points.len()]);
    paths[SOURCE] = 0;
    let mut here = SOURCE;
    while let Some(next) = children[here].pop().or((here != SOURCE).then_some(light.parents[here])) {
        let path = paths[here] + points[here].distance(points[next]);
        if path < paths[next] {
            (parents[next], paths[next]) = (here, path);
        }
        if terminals.limits.get(next).is_some_and(|&limit| paths[next] > limit) {
            (parents[next], paths[next]) = (SOURCE, points[SOURCE].distance(points[next]));
        }
        here = next;
    }
    Rooted { points: points.clone(), parents }
}
