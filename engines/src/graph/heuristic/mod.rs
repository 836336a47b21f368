//! Quick trees of a connected graph whose lengths are over zero.

mod cleaning;
mod exchange;

use hanan_model::{Deadline, Length};
use petgraph::unionfind::UnionFind;

use super::problem::Edges;
use super::regions::Regions;
use crate::network::{Front, NONE, Network, Vertex};
pub(super) use cleaning::cleaned;
pub(crate) use cleaning::pruned;
pub(super) use exchange::improved;

/// A minimum spanning tree of the pins under their distances (Mehlhorn, Inf. Process. Lett. 27, 1988). It is at most
/// twice the optimum, and takes O(m log m).
pub(super) fn spanning_tree(network: &Network) -> Edges {
    let mut regions = Regions::new(network);
    let owners = |regions: &Regions, arc: u32| network.ends(arc).map(|end| regions.owners[end as usize]);
    let borders = network.edges().filter(|&arc| matches!(owners(&regions, arc), [a, b] if a != b));
    let mut borders: Vec<_> = borders.map(|arc| (regions.span(network, arc), arc)).collect();
    borders.sort_unstable();
    let (mut sets, mut tree) = (UnionFind::new(network.pins.len()), Vec::new());
    for (_, arc) in borders {
        let [a, b] = owners(&regions, arc);
        if sets.union(a, b) {
            regions.take_way(network, arc, &mut tree);
        }
    }
    tree
}

/// Grows from `root` to the nearest pin, again and again, where each arc costs what `cost` says (Takahashi and
/// Matsuyama, Math. Japonica 24, 1980). `None` at the deadline, or if a pin is out of reach.
pub(super) fn grown_tree(
    network: &Network,
    root: Vertex,
    cost: impl Fn(usize) -> Length,
    deadline: &Deadline,
) -> Option<Edges> {
    let (mut front, mut tree) = (Front::new(network), Vec::new());
    let mut back = vec![NONE; network.vertices().len()];
    let (mut pins_left, mut steps) = (network.pins.len() - 1, 0_usize);
    front.offer(root, 0);
    while pins_left > 0 {
        steps += 1;
        let (mut vertex, distance) = front.pop().filter(|_| steps % 4096 > 0 || !deadline.has_passed())?;
        if distance > 0 && network.is_pin(vertex) {
            pins_left -= 1;
            front.rewind();
            while front.distance(vertex) > 0 {
                front.offer(vertex, 0);
                tree.push(back[vertex as usize]);
                vertex = network.arcs[back[vertex as usize] as usize].to;
            }
            continue;
        }
        for (slot, arc) in network.slots(vertex).zip(network.arcs_from(vertex)) {
            let farther = distance + cost(slot).max(1);
            if farther < front.distance(arc.to) {
                front.offer(arc.to, farther);
                back[arc.to as usize] = arc.twin;
            }
        }
    }
    Some(tree)
}

/// The vertex to branch on: of those that are not pins, the one with the most edges in a tree, and then with the most
/// arcs whose reduced cost is zero (Pajor, Uchoa and Werneck, Math. Programming Computation 10, 2018).
pub(super) fn greatest_fork(network: &Network, tree: &[u32], reduced: &[Length]) -> Option<Vertex> {
    let mut scores = vec![[0_u32; 2]; network.vertices().len()];
    tree.iter().flat_map(|&arc| network.ends(arc)).for_each(|end| scores[end as usize][0] += 1);
    let tight = (0..).zip(reduced).filter(|&(_, &reduced)| reduced == 0);
    tight.flat_map(|(arc, _)| network.ends(arc)).for_each(|end| scores[end as usize][1] += 1);
    network.vertices().filter(|&vertex| !network.is_pin(vertex)).max_by_key(|&vertex| scores[vertex as usize])
}
