//! Each pin's path from the source, in a tree that is neither open nor looped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Length, Net, Point, Tree, Wire};
use petgraph::graph::{NodeIndex, UnGraph};

use crate::contacts::Contacts;
use crate::runs::Runs;
use crate::topology::NodesByPlace;

pub(crate) fn lengths(net: &Net, tree: &Tree) -> Vec<Length> {
    match tree {
        Tree::Topology(topology) => measure(net, topology.nodes(), topology.edges()),
        Tree::Wires(wires) => {
            let (nodes, edges) = split_at_joints(net, wires);
            measure(net, &nodes, &edges)
        }
    }
}

/// A node for each pin and each joint, and an edge between neighbours along a run.
fn split_at_joints(net: &Net, wires: &[Wire]) -> (Vec<Point>, Vec<[usize; 2]>) {
    let runs = Runs::merge(wires, drop);
    let mut nodes = net.distinct_pins();
    let mut stops = Vec::new();
    for (node, &pin) in nodes.iter().enumerate() {
        stops.extend(runs.through(pin).take(1).map(|run| (run, pin, node)));
    }
    for (place, joined) in Contacts::find(&runs).joints {
        stops.extend(joined.map(|run| (run, place, nodes.len())));
        nodes.push(place);
    }
    stops.sort_unstable();
    let edges =
        stops.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].2, pair[1].2]).collect();
    (nodes, edges)
}

/// Several nodes may lie on the source, or on a pin. The nearest pair counts.
fn measure(net: &Net, nodes: &[Point], edges: &[[usize; 2]]) -> Vec<Length> {
    let graph = UnGraph::<(), (), usize>::from_edges(edges.iter().map(|&[a, b]| (a, b)));
    let by_place = NodesByPlace::new(nodes);
    let mut path = vec![None; nodes.len()];
    let mut queue: BinaryHeap<_> = by_place.at(net.source_point()).map(|node| Reverse((0, node))).collect();
    while let Some(Reverse((length, node))) = queue.pop() {
        if path[node].is_none() {
            path[node] = Some(length);
            for next in
                graph.neighbors(NodeIndex::new(node)).map(NodeIndex::index).filter(|&n| path[n].is_none())
            {
                queue.push(Reverse((nodes[node].distance(nodes[next]).saturating_add(length), next)));
            }
        }
    }
    let places = net.distinct_pins();
    let nearest =
        |&place: &Point| by_place.at(place).filter_map(|node| path[node]).min().unwrap_or(Length::MAX);
    let to_place: Vec<Length> = places.iter().map(nearest).collect();
    net.pins().iter().map(|pin| to_place[places.partition_point(|place| place < pin)]).collect()
}
