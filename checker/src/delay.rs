//! Elmore delays (J. Applied Physics 19, 1948), exactly, on the numbers as they were written.
//!
//! A wire adds its resistance times all the capacitance beyond it and half of its own. The driver adds its resistance
//! times all the capacitance, but for the source's own load.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Amount, Decimal, Net, Parasitics, Point, Tree, Wire};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::contacts::Contacts;
use crate::paths::{distance_as_written, nodes_of_pins};
use crate::runs::Runs;

/// A tree's delays. In JSON they are the fields `delays`, `max_delay` and `mean_delay`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delays {
    /// For each pin, the source too.
    pub pins: Vec<Amount>,
    /// The greatest.
    pub max: Amount,
    /// The sum over the sinks.
    pub sum: Amount,
}

impl Delays {
    /// From each pin's delay. None is under the source's.
    pub fn new(pins: Vec<Amount>) -> Self {
        let [least, max] = [pins.iter().min(), pins.iter().max()].map(|end| end.cloned().unwrap_or_default());
        Self { sum: &pins.iter().cloned().sum::<Amount>() - &least, max, pins }
    }

    /// The mean over the sinks, to 20 digits or more.
    pub fn mean(&self) -> Amount {
        self.sum.share(self.pins.len().saturating_sub(1))
    }
}

impl Serialize for Delays {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("delays", &self.pins)?;
        map.serialize_entry("max_delay", &self.max)?;
        map.serialize_entry("mean_delay", &self.mean())?;
        map.end()
    }
}

/// A conductor between two nodes, with its capacitance spread along it.
#[derive(Default)]
pub(crate) struct Branch {
    pub ends: [usize; 2],
    pub resistance: Amount,
    pub capacitance: Amount,
    /// Whether it feeds its second end only.
    pub is_one_way: bool,
}

impl Branch {
    pub fn wire(ends: [usize; 2], length: &Amount, [resistance, capacitance]: [Decimal; 2]) -> Self {
        let (resistance, capacitance) = (length * &resistance.into(), length * &capacitance.into());
        Self { ends, resistance, capacitance, is_one_way: false }
    }
}

/// The delays at the nodes of the `pins`, which the branches must join to that of the `source`.
///
/// A loop can pass through a pin's own metal. Each node is then fed by its path of least resistance, and a branch that is
/// on no such path is half a load at each end.
pub(crate) fn solve(branches: &[Branch], pins: &[usize], source: usize, rc: &Parasitics) -> Delays {
    let count = 1 + branches.iter().flat_map(|branch| &branch.ends).chain(pins).max().unwrap_or(&0);
    let (mut below, half) = (vec![Amount::default(); count], Amount::new(5, 1));
    let mut arcs = Vec::with_capacity(2 * branches.len());
    for (index, Branch { ends: [a, b], capacitance, is_one_way, .. }) in branches.iter().enumerate() {
        let share = capacitance * &half;
        [a, b].into_iter().for_each(|&end| below[end] = &below[end] + &share);
        arcs.extend([(*a, *b, index), (*b, *a, index)].into_iter().take(2 - usize::from(*is_one_way)));
    }
    arcs.sort_unstable();
    for (pin, &node) in pins.iter().enumerate().filter(|&(pin, _)| pin != source) {
        below[node] = &below[node] + &rc.loads[pin].into();
    }

    // Each node that is reached, with its parent and its branch, after its parent.
    let (mut order, mut is_reached, root) = (Vec::with_capacity(count), vec![false; count], pins[source]);
    let mut queue = BinaryHeap::from([Reverse((Amount::default(), root, None))]);
    while let Some(Reverse((way, node, feed))) = queue.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            order.extend(feed.map(|(parent, branch)| (node, parent, branch)));
            let onward =
                arcs[arcs.partition_point(|arc| arc.0 < node)..].iter().take_while(|arc| arc.0 == node);
            for &(_, next, branch) in onward.filter(|arc| !is_reached[arc.1]) {
                let way = if branches.len() < count {
                    Amount::default()
                } else {
                    &way + &branches[branch].resistance
                };
                queue.push(Reverse((way, next, Some((node, branch)))));
            }
        }
    }
    order.iter().rev().for_each(|&(node, parent, _)| below[parent] = &below[parent] + &below[node]);
    let mut delays = below;
    delays[root] = &delays[root] * &rc.driver.into();
    for (node, parent, branch) in order {
        delays[node] = &delays[parent] + &(&branches[branch].resistance * &delays[node]);
    }
    Delays::new(pins.iter().map(|&node| delays[node].clone()).collect())
}

/// The runs, which must have no loop, cut at their joints and at each of the `stops` that is on one.
pub(crate) fn pieces(runs: &Runs, stops: impl Iterator<Item = Point>) -> Vec<Wire> {
    let ends = (0..runs.len()).flat_map(|run| runs.ends(run).map(|end| (run, end)));
    let joints = Contacts::find(runs).joints.into_iter().flat_map(|(at, both)| both.map(|run| (run, at)));
    let stops = stops.flat_map(|at| runs.through(at).map(move |run| (run, at)));
    let mut cuts = Vec::from_iter(ends.chain(joints).chain(stops));
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2)
        .filter(|pair| pair[0].0 == pair[1].0)
        .map(|pair| Wire::new(pair[0].1, pair[1].1))
        .collect()
}

/// Of a tree that is neither open nor looped. `None` if the net has no `rc`.
pub(crate) fn of(net: &Net, tree: &Tree) -> Option<Delays> {
    let rc = net.rc()?;
    let branch = |ends @ [a, b]: [usize; 2], nodes: &[Point]| {
        Branch::wire(ends, &distance_as_written(net, nodes[a], nodes[b]), [rc.resistance, rc.capacitance])
    };
    let (branches, pins): (Vec<_>, Vec<_>) = match tree {
        Tree::Topology(topology) => (
            topology.edges().iter().map(|&ends| branch(ends, topology.nodes())).collect(),
            nodes_of_pins(net, topology.nodes())?,
        ),
        Tree::Wires(wires) => {
            let pieces = pieces(&Runs::merge(wires, drop), net.pins().iter().copied());
            let mut nodes = Vec::from_iter(pieces.iter().flat_map(|piece| [piece.a, piece.b]));
            nodes.sort_unstable();
            nodes.dedup();
            let node = |point: &Point| nodes.partition_point(|other| other < point);
            let branches = pieces.iter().map(|piece| branch([node(&piece.a), node(&piece.b)], &nodes));
            (branches.collect(), net.pins().iter().map(node).collect())
        }
    };
    Some(solve(&branches, &pins, net.source(), rc))
}

impl Delays {
    /// Each pin that is over the net's limit, with a sentence that says so.
    pub fn too_slow<'a>(&'a self, net: &'a Net) -> impl Iterator<Item = (Point, String)> {
        let over = move |(pin, delay): (usize, &Amount)| {
            let limit = net.max_delay().filter(|&limit| delay > limit)?;
            let ([delay, limit], pin_name) = ([delay, limit].map(Amount::scientific), net.describe_pin(pin));
            Some((net.pins()[pin], format!("the delay of {pin_name} is {delay}, over the limit of {limit}")))
        };
        self.pins.iter().enumerate().filter_map(over)
    }
}
