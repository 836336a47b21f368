//! The rules for nodes and edges.

use hanan_model::{FaultKind, Length, Net, Point, Topology, Wire};
use petgraph::unionfind::UnionFind;

use crate::paths::{NodesByPlace, nodes_of_pins};
use crate::report::Findings;
use crate::{WarningKind, monotone};

/// Gives the sum over the edges.
pub(crate) fn check(net: &Net, topology: &Topology, findings: &mut Findings) -> Length {
    let nodes = topology.nodes();
    let mut pieces = UnionFind::new(nodes.len());
    let mut degree = vec![0_usize; nodes.len()];
    let (mut lines, mut piece_count) = (Vec::with_capacity(topology.edges().len()), nodes.len());
    for &[a, b] in topology.edges().iter().filter(|[a, b]| a != b) {
        if pieces.union(a, b) {
            piece_count -= 1;
        } else {
            findings.fault(FaultKind::Cycle, nodes[a], |at| {
                format!("the edge from node {a} at {at} to node {b} closes a loop")
            });
        }
        degree[a] += 1;
        degree[b] += 1;
        lines.push(Wire::new(nodes[a], nodes[b]));
    }
    let pins = std::cell::LazyCell::new(|| net.distinct_pins());
    // The usual tree is one piece whose first nodes are the pins, and needs no search for them.
    let own = if nodes.starts_with(net.pins()) { net.pins().len() } else { 0 };
    if own == 0 || piece_count > 1 {
        check_connection(net, &pins, nodes, &pieces.into_labeling(), &degree, findings);
    }
    if net.has_obstacles() {
        for edge in monotone::blocked_edges(net, &lines) {
            let end = findings.net.describe(edge.b);
            findings.fault(FaultKind::CrossesObstacle, edge.a, |at| {
                format!("every shortest path from {at} to {end} enters an obstacle")
            });
        }
    }
    for (&place, &degree) in nodes.iter().zip(&degree).skip(own) {
        if degree == 1 && pins.binary_search(&place).is_err() {
            findings.warn(WarningKind::Dangling, place);
        }
    }
    lines.into_iter().map(Wire::length).fold(0, Length::saturating_add)
}

/// The piece with the most pins counts as the tree. A node with no edge is no wire, so it may be spare.
fn check_connection(
    net: &Net,
    pins: &[Point],
    nodes: &[Point],
    piece: &[usize],
    degree: &[usize],
    findings: &mut Findings,
) {
    let by_place = NodesByPlace::new(nodes);
    let mut holds: Vec<(usize, Point)> =
        pins.iter().flat_map(|&pin| by_place.at(pin).map(move |node| (piece[node], pin))).collect();
    holds.sort_unstable();
    holds.dedup();
    let rank = |held: &&[(usize, Point)]| {
        (held.len(), degree[held[0].0] > 0, held.iter().any(|&(_, pin)| pin == net.source_point()))
    };
    let main = holds.chunk_by(|a, b| a.0 == b.0).max_by_key(rank).unwrap_or_default();
    let is_connected = |pin: Point| main.binary_search_by_key(&pin, |&(_, held)| held).is_ok();

    let own = nodes_of_pins(net, nodes);
    for (pin, &at) in net.pins().iter().enumerate() {
        if !is_connected(at) {
            findings.open_pin(pin, at);
        } else if let Some(node) = own.as_ref().map(|own| own[pin]).filter(|&node| piece[node] != main[0].0) {
            findings.fault(FaultKind::Open, at, |at| {
                format!("pin {pin} at {at} has its load at node {node}, which is not connected")
            });
        }
    }
    // A piece with a cut-off pin has been reported through that pin.
    let mut is_settled = vec![false; nodes.len()];
    for &(held_by, _) in main.iter().chain(holds.iter().filter(|&&(_, pin)| !is_connected(pin))) {
        is_settled[held_by] = true;
    }
    for node in (0..nodes.len()).filter(|&node| piece[node] == node && degree[node] > 0 && !is_settled[node])
    {
        findings.fault(FaultKind::Open, nodes[node], |at| {
            format!("the edges at node {node}, {at}, are not connected")
        });
    }
}
