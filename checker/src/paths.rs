//! Each pin's path from the source, in a tree that is neither open nor looped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use hanan_model::{Amount, Length, Net, Point, Tree, Wire};
use petgraph::graph::{NodeIndex, UnGraph};

use crate::contacts::Contacts;
use crate::runs::Runs;

/// Finds nodes by their place.
pub(crate) struct NodesByPlace(Vec<(Point, usize)>);

impl NodesByPlace {
    pub fn new(nodes: &[Point]) -> Self {
        let mut sorted: Vec<_> = nodes.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        Self(sorted)
    }

    pub fn at(&self, place: Point) -> impl Iterator<Item = usize> {
        let from_here = &self.0[self.0.partition_point(|&(other, _)| other < place)..];
        from_here.iter().take_while(move |&&(other, _)| other == place).map(|&(_, node)| node)
    }
}

/// Under `rc` a pin is at one node alone: its own if the nodes start with the pins, or else the first at its place.
/// `None` if the net has no `rc`, or a pin has no node.
pub(crate) fn nodes_of_pins(net: &Net, nodes: &[Point]) -> Option<Vec<usize>> {
    net.rc()?;
    if nodes.starts_with(net.pins()) {
        return Some((0..net.pins().len()).collect());
    }
    let by_place = NodesByPlace::new(nodes);
    net.pins().iter().map(|&pin| by_place.at(pin).next()).collect()
}

/// Between the points that [`Net::place`] gives.
pub(crate) fn distance_as_written(net: &Net, a: Point, b: Point) -> Amount {
    match net.lines() {
        Some(_) => Amount::between(net.place(a), net.place(b)),
        None => Amount::new(a.distance(b).into(), net.units().places()),
    }
}

pub(crate) fn lengths(net: &Net, tree: &Tree) -> Vec<Length> {
    let paths = by(net, tree, |a, b| i128::from(a.distance(b)));
    paths.into_iter().map(|path| path.try_into().unwrap_or(Length::MAX)).collect()
}

/// The same, with any measure of the `distance` between two points.
pub(crate) fn by<L: Sum>(net: &Net, tree: &Tree, distance: impl Fn(Point, Point) -> L) -> Vec<L> {
    match tree {
        Tree::Topology(topology) => along_edges(net, topology.nodes(), topology.edges(), distance),
        Tree::Wires(wires) => along_runs(net, wires, distance),
    }
}

pub(crate) trait Sum: Clone + Default + Ord + Add<Output = Self> {}

impl<L: Clone + Default + Ord + Add<Output = L>> Sum for L {}

/// The runs and their joints form a tree, so every path to a run enters it at the same point.
fn along_runs<L: Sum>(net: &Net, wires: &[Wire], distance: impl Fn(Point, Point) -> L) -> Vec<L> {
    let (runs, source) = (Runs::merge(wires, drop), net.source_point());
    let Some(root) = runs.through(source).next() else { return vec![L::default(); net.pins().len()] };
    let joints = Contacts::find(&runs).joints;
    // Leaves are plucked off. A leaf's one joint is what is left of the XOR of the numbers of all its joints.
    let mut left = vec![(0_usize, 0); runs.len()];
    for (joint, (_, joined)) in joints.iter().enumerate() {
        joined.iter().for_each(|&run| left[run] = (left[run].0 + 1, left[run].1 ^ joint));
    }
    let mut plucked = Vec::with_capacity(runs.len());
    for mut run in 0..runs.len() {
        while run != root
            && let (1, joint) = left[run]
        {
            let (at, [a, b]) = joints[joint];
            let parent = a ^ b ^ run;
            plucked.push((run, parent, at));
            (left[run].0, left[parent]) = (0, (left[parent].0 - 1, left[parent].1 ^ joint));
            run = parent;
        }
    }
    let path_to = |point: Point, (entry, path): &(Point, L)| distance(*entry, point) + path.clone();
    let mut entries = vec![(source, L::default()); runs.len()];
    for (run, parent, at) in plucked.into_iter().rev() {
        entries[run] = (at, path_to(at, &entries[parent]));
    }
    let path = |&pin: &Point| path_to(pin, &entries[runs.through(pin).next().unwrap_or(root)]);
    net.pins().iter().map(path).collect()
}

/// Several nodes may lie on the source, or on a pin. The nearest pair counts, unless each pin has a node of its own.
fn along_edges<L: Sum>(
    net: &Net,
    nodes: &[Point],
    edges: &[[usize; 2]],
    distance: impl Fn(Point, Point) -> L,
) -> Vec<L> {
    let graph = UnGraph::<(), (), usize>::from_edges(edges.iter().map(|&[a, b]| (a, b)));
    let by_place = NodesByPlace::new(nodes);
    let mut path = vec![None; nodes.len()];
    let own = nodes_of_pins(net, nodes);
    let roots = by_place
        .at(net.source_point())
        .filter(|&node| own.as_ref().is_none_or(|own| own[net.source()] == node));
    let mut queue: BinaryHeap<_> = roots.map(|node| Reverse((L::default(), node))).collect();
    while let Some(Reverse((length, node))) = queue.pop() {
        if path[node].is_none() {
            path[node] = Some(length.clone());
            for next in
                graph.neighbors(NodeIndex::new(node)).map(NodeIndex::index).filter(|&n| path[n].is_none())
            {
                queue.push(Reverse((distance(nodes[node], nodes[next]) + length.clone(), next)));
            }
        }
    }
    if let Some(own) = own {
        return own.into_iter().map(|node| path[node].clone().unwrap_or_default()).collect();
    }
    let places = net.distinct_pins();
    let nearest =
        |&place: &Point| by_place.at(place).filter_map(|node| path[node].clone()).min().unwrap_or_default();
    let to_place: Vec<L> = places.iter().map(nearest).collect();
    net.pins().iter().map(|pin| to_place[places.partition_point(|place| place < pin)].clone()).collect()
}
