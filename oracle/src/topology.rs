//! Topologies as the methods for delay give them, and trees as the fields of a line.

use hanan_checker::LegalTree;
use hanan_model::{Decimal, Net, Topology, Tree};
use serde::Serialize;

/// The same tree without the nodes that say nothing: a fork at its neighbour's place, and a point on a shortest path.
/// The nodes must start with the pins, and each edge must name its end that is nearer to the source first.
pub fn tidy(net: &Net, tree: &Topology) -> Topology {
    let (places, pins) = (tree.nodes(), net.pins().len());
    let mut edges = tree.edges().to_vec();
    edges.sort_unstable();
    let children = |node| {
        edges[edges.partition_point(|edge| edge[0] < node)..].iter().take_while(move |edge| edge[0] == node)
    };
    // Nodes that are merged have one head, and at most one pin.
    let (mut heads, mut pin_at) = (
        Vec::from_iter(0..places.len()),
        Vec::from_iter((0..places.len()).map(|node| (node < pins).then_some(node))),
    );
    let (mut below, mut pending) = (vec![Vec::new(); places.len()], vec![net.source()]);
    while let Some(node) = pending.pop() {
        for &[_, child] in children(node) {
            let head = heads[node];
            if places[head] == places[child] && pin_at[head].and(pin_at[child]).is_none() {
                (heads[child], pin_at[head]) = (head, pin_at[head].or(pin_at[child]));
            } else {
                below[head].push(child);
            }
            pending.push(child);
        }
    }
    let (mut nodes, mut kept) = (net.pins().to_vec(), Vec::new());
    let mut pending = Vec::from_iter(below[net.source()].iter().map(|&head| (net.source(), head)));
    while let Some((mut above, head)) = pending.pop() {
        let (from, at) = (nodes[above], places[head]);
        let is_on_the_way =
            |next: usize| from.distance(at) + at.distance(places[next]) == from.distance(places[next]);
        if pin_at[head].is_some() || !matches!(below[head][..], [next] if is_on_the_way(next)) {
            let node = pin_at[head].unwrap_or(nodes.len());
            nodes.extend(pin_at[head].is_none().then_some(at));
            kept.push([std::mem::replace(&mut above, node), node]);
        }
        pending.extend(below[head].iter().map(|&next| (above, next)));
    }
    Topology::new(nodes, kept).expect("each edge joins two of the nodes")
}

/// A tree of a net as the fields of a line. They are `null` where there is no tree.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[allow(missing_docs)]
pub enum TreeFields {
    Drawn { wires: Option<Vec<[Decimal; 4]>> },
    Topology { nodes: Option<Vec<[Decimal; 2]>>, edges: Option<Vec<[usize; 2]>> },
}

impl TreeFields {
    /// The fields of a legal tree of `net`.
    pub fn of(net: &Net, tree: &LegalTree) -> Self {
        match tree.tree() {
            Tree::Wires(wires) => {
                Self::Drawn { wires: Some(wires.iter().map(|&wire| net.units().wire(wire)).collect()) }
            }
            Tree::Topology(tree) => Self::Topology {
                nodes: Some(tree.nodes().iter().map(|&node| net.place(node)).collect()),
                edges: Some(tree.edges().to_vec()),
            },
        }
    }
}
