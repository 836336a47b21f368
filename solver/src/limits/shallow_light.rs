//! The shallow-light tree of Chen and Young ("SALT: Provably Good Routing Topology by a Novel Steiner
//! Shallow-Light Tree Algorithm", IEEE Trans. CAD 39, 2020).
//!
//! A walk around a light tree breaks it at each sink whose path is too long, and lets nearby nodes hang
//! on that sink where that shortens their paths. An arborescence then joins the breakpoints to the source.
//!
//! The paper has one stretch for all sinks and starts from FLUTE. Here each sink's own limit decides, and
//! the light tree is the spanning tree with its edges sharing wire. With no limits, that is the result.

use hanan_model::{Net, Point, Wire};

use super::binary::Binary;
use super::rooted::{FREE, Rooted, SOURCE, Terminals};
use crate::SolveError;
use crate::plain::spanning::minimum_tree;

/// A shallow-light tree of a net with no obstacles. O(n log n).
pub fn shallow_light(net: &Net) -> Result<Vec<Wire>, SolveError> {
    let terminals = Terminals::in_the_open(net)?;
    let broken = break_long_paths(&terminals, &light_tree(&terminals, &terminals.points));
    Ok(Binary::sharing_wire(&terminals, &broken).rooted().draw(net))
}

/// The spanning tree of `points`, which start with the terminals, with its edges sharing wire.
pub(super) fn light_tree(terminals: &Terminals, points: &[Point]) -> Rooted {
    let mut neighbours = vec![Vec::new(); points.len()];
    for [a, b] in minimum_tree(points) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let (mut spanning, mut pending) = (Rooted::star(points), vec![SOURCE]);
    while let Some(node) = pending.pop() {
        let parent = spanning.parents[node];
        for &child in neighbours[node].iter().filter(|&&other| other != parent) {
            spanning.parents[child] = node;
            pending.push(child);
        }
    }
    Binary::sharing_wire(terminals, &spanning).rooted()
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
