//! Drawn wires as nodes and edges, which is how a learned model takes a tree.

use hanan_checker::LegalTree;
use hanan_model::{Net, Topology, Tree};

use super::pieces::Pieces;

/// The nodes are the pins in order, then the forks, and any bend at which a path turns back. So each edge is as long
/// as its ends are apart. An edge names its end that is nearer to the source first.
///
/// `None` if the checker does not find the same tree in the result.
pub(crate) fn of(net: &Net, tree: &LegalTree) -> Option<Topology> {
    // The methods for delay give this form, and their branches may run side by side.
    let wires = match tree.tree() {
        Tree::Topology(topology) => return Some(topology.clone()),
        Tree::Wires(wires) => wires,
    };
    let Pieces { points, spots, of_pin } = Pieces::new(net, wires);
    let (mut nodes, mut edges) = (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
    nodes.extend_from_slice(net.pins());
    for (pin, &point) in of_pin.iter().enumerate() {
        let first = spots[point as usize].pin? as usize;
        if first != pin {
            edges.push([first, pin]);
        }
    }
    // Each step to take, with the last node before it.
    let (root, mut steps) = (of_pin[net.source()], Vec::with_capacity(points.len()));
    steps.extend(spots[root as usize].neighbours().iter().map(|&to| (root, to, net.source())));
    // The count ends a walk that wires drawn twice would lead round and round.
    for _ in 1..points.len() {
        let (from, to, last) = steps.pop()?;
        let (spot, at) = (&spots[to as usize], points[to as usize]);
        let is_on_the_way = |next: u32| {
            let (start, end) = (nodes[last], points[next as usize]);
            start.distance(at) + at.distance(end) == start.distance(end)
        };
        let node = match (spot.pin, spot.neighbours()) {
            (Some(pin), _) => pin as usize,
            (None, &[a, b]) if is_on_the_way(a ^ b ^ from) => {
                steps.push((to, a ^ b ^ from, last));
                continue;
            }
            (None, _) => {
                nodes.push(at);
                nodes.len() - 1
            }
        };
        edges.push([last, node]);
        steps.extend(spot.neighbours().iter().filter(|&&next| next != from).map(|&next| (to, next, node)));
    }
    let checked =
        hanan_checker::check(net, Tree::Topology(Topology::new(nodes, edges).ok()?)).into_legal().ok()?;
    match (checked.length() == tree.length(), checked.into_tree()) {
        (true, Tree::Topology(topology)) => Some(topology),
        _ => None,
    }
}
