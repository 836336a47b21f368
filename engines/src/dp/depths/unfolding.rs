//! The grid, directed away from the source, with a vertex split into nodes by the depth at which a path comes to it.
//!
//! It holds every legal tree that is shorter than the best one known. That is, the tree's vertices map to nodes that are
//! no deeper than they are, and each of its edges to a link that is open to all the sinks beyond that edge. The converse
//! holds only as far as the nodes tell depths apart.

use std::ops::Range;

use hanan_model::{Deadline, Length};

use crate::dp::space::{Set, sinks_in};
use crate::lowering::hanan::Grid;
use crate::network::{UNREACHED, Vertex};

/// The node of the source.
pub(super) const ROOT: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub vertex: Vertex,
    pub depth: Length,
    /// The sinks whose paths may pass. Each has a *slot* here, and these are numbered on from `first`.
    pub sinks: Set,
    pub first: u32,
    /// Its number in the graph that this one was made from.
    pub origin: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The tail and the head.
    pub ends: [u32; 2],
    pub length: Length,
    /// The sinks that it is open to. Each has a *lane* here, and these are numbered on from `first`.
    pub sinks: Set,
    pub first: u32,
    /// The count of its sinks, which is slow to take without a processor's instruction for it.
    width: u32,
    pub origin: u32,
}

pub(super) struct Unfolding<'a> {
    pub grid: &'a Grid,
    /// In order of depth. The last are the sinks' goals, to which links of no length lead from the nodes of their vertices.
    pub nodes: Vec<Node>,
    /// In order of their heads.
    pub links: Vec<Link>,
    /// For each lane, its slots at the tail and at the head.
    pub lanes: Vec<[u32; 2]>,
    /// For each slot, its sink.
    pub slots: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    FromSource,
    ToSink,
}

/// A link takes about the memory of so many lanes.
const LANES_PER_LINK: usize = 3;

/// What a link that is open to these sinks adds to the size of a graph.
pub(super) fn size_of_link(sinks: Set) -> usize {
    if sinks == 0 { 0 } else { LANES_PER_LINK + sinks.count_ones() as usize }
}

fn rank(sinks: Set, sink: usize) -> usize {
    (sinks & ((1 << sink) - 1)).count_ones() as usize
}

impl Node {
    pub fn new(vertex: Vertex, depth: Length, origin: u32) -> Self {
        Self { vertex, depth, sinks: 0, first: 0, origin }
    }

    pub fn slot(&self, sink: usize) -> usize {
        self.first as usize + rank(self.sinks, sink)
    }

    pub fn slots(&self) -> Range<usize> {
        self.first as usize..(self.first + self.sinks.count_ones()) as usize
    }
}

impl Link {
    pub fn new(ends: [u32; 2], length: Length, sinks: Set, origin: u32) -> Self {
        Self { ends, length, sinks, first: 0, width: sinks.count_ones(), origin }
    }

    pub fn lane(&self, sink: usize) -> usize {
        self.first as usize + rank(self.sinks, sink)
    }

    pub fn lanes(&self) -> Range<usize> {
        self.first as usize..(self.first + self.width) as usize
    }

    /// The sinks that pass the test, which is also given their lanes.
    pub fn sinks_with(&self, passes: impl Fn(usize, usize) -> bool) -> Set {
        let passed = sinks_in(self.sinks).zip(self.lanes()).filter(|&(sink, lane)| passes(sink, lane));
        passed.fold(0, |sinks, (sink, _)| sinks | 1 << sink)
    }
}

impl<'a> Unfolding<'a> {
    /// One node for each vertex. `None` past `max_size`, or at the deadline.
    pub fn of(
        grid: &'a Grid,
        to_sinks: &[Vec<Length>],
        max_size: usize,
        deadline: &Deadline,
    ) -> Option<Self> {
        let vertices = grid.graph.vertices().chain(grid.sinks.iter().map(|sink| sink.vertex));
        let nodes = vertices.map(|vertex| Node::new(vertex, grid.from_source[vertex as usize], vertex));
        let link = |ends, length, sinks| Link::new(ends, length, sinks, 0);
        let (mut links, mut size) = (Vec::new(), grid.points.len());
        for tail in grid.graph.vertices() {
            for arc in grid.graph.arcs_from(tail).iter().filter(|arc| arc.to != grid.source) {
                let depth = grid.from_source[tail as usize] + arc.length;
                let is_open = |&sink: &usize| {
                    grid.sinks[sink].vertex != tail
                        && depth + to_sinks[sink][arc.to as usize] <= grid.sinks[sink].limit()
                };
                let sinks =
                    (0..grid.sinks.len()).filter(is_open).fold(0 as Set, |sinks, sink| sinks | 1 << sink);
                size += size_of_link(sinks);
                links.extend((sinks != 0).then(|| link([tail, arc.to], arc.length, sinks)));
            }
            if size > max_size || (tail % 4096 == 0 && deadline.has_passed()) {
                return None;
            }
        }
        let goals = (grid.points.len() as u32..).zip(&grid.sinks).enumerate();
        links.extend(goals.map(|(index, (goal, sink))| link([sink.vertex, goal], 0, 1 << index)));
        Some(Self::assemble(grid, nodes.collect(), links))
    }

    /// Drops what no sink can use, and numbers the rest. One node must be the source's, and the goals must be last.
    pub fn assemble(grid: &'a Grid, mut nodes: Vec<Node>, mut links: Vec<Link>) -> Self {
        let (goals, all) =
            (nodes.len() - grid.sinks.len(), Set::MAX >> (Set::BITS as usize - grid.sinks.len()));
        // A tree that comes to a sink's vertex has come to that sink.
        links.retain(|link| {
            let sink = grid.graph.pin_at(nodes[link.ends[1] as usize].vertex);
            link.sinks & sink.map_or(all, |sink| 1 << sink) != 0
        });
        nodes.iter_mut().for_each(|node| node.sinks = if node.vertex == grid.source { all } else { 0 });
        nodes[goals..].iter_mut().enumerate().for_each(|(sink, goal)| goal.sinks = 1 << sink);
        for link in &links {
            link.ends.iter().for_each(|&end| nodes[end as usize].sinks |= link.sinks);
        }
        let mut order = Vec::from_iter((0..goals).filter(|&node| nodes[node].sinks != 0));
        order.sort_by_key(|&node| nodes[node].depth);
        order.extend(goals..nodes.len());
        let (mut numbers, mut slots, mut lanes) = (vec![0; nodes.len()], Vec::new(), Vec::new());
        let nodes = Vec::from_iter((0..).zip(order).map(|(number, old)| {
            let first = slots.len() as u32;
            numbers[old] = number;
            slots.extend(sinks_in(nodes[old].sinks).map(|sink| sink as u8));
            Node { first, ..nodes[old] }
        }));
        debug_assert_eq!(nodes[ROOT as usize].vertex, grid.source);
        links.iter_mut().for_each(|link| link.ends = link.ends.map(|end| numbers[end as usize]));
        links.sort_unstable_by_key(|link| (link.ends[1], link.ends[0]));
        for link in &mut links {
            link.first = lanes.len() as u32;
            let ends = link.ends.map(|end| nodes[end as usize]);
            lanes.extend(sinks_in(link.sinks).map(|sink| ends.map(|end| end.slot(sink) as u32)));
        }
        Self { grid, nodes, links, lanes, slots }
    }

    /// A measure of its memory.
    pub fn size(&self) -> usize {
        self.lanes.len() + LANES_PER_LINK * self.links.len()
    }

    /// The number of the first goal.
    pub fn first_goal(&self) -> usize {
        self.nodes.len() - self.grid.sinks.len()
    }

    /// The slots of the goals, by sink. Those of the source are the sinks' own numbers.
    pub fn goal_slots(&self) -> Range<usize> {
        self.slots.len() - self.grid.sinks.len()..self.slots.len()
    }

    /// For each node, where its links in start, and then their number.
    pub fn starts(&self) -> Vec<u32> {
        let mut starts = vec![0; self.nodes.len() + 1];
        self.links.iter().for_each(|link| starts[link.ends[1] as usize + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        starts
    }

    /// For each slot, the least cost of its sink's lanes from the source or to the goal, up to [`UNREACHED`]. Most links
    /// run in the order of the nodes, so a few passes find them. `None` at the deadline.
    pub fn distances(
        &self,
        way: Way,
        cost: impl Fn(usize, usize) -> Length,
        deadline: &Deadline,
    ) -> Option<Vec<Length>> {
        let (mut distances, from) = (vec![UNREACHED; self.slots.len()], usize::from(way == Way::ToSink));
        distances[if way == Way::ToSink { self.goal_slots() } else { self.nodes[0].slots() }].fill(0);
        let mut changed_in = vec![0; self.nodes.len()];
        for pass in 1.. {
            let mut has_changed = false;
            for count in 0..self.links.len() {
                let index = if (pass + from) % 2 == 1 { count } else { self.links.len() - 1 - count };
                let link = &self.links[index];
                if changed_in[link.ends[from] as usize] + 1 < pass {
                    continue;
                }
                let mut is_nearer = false;
                for lane in link.lanes() {
                    let [near, far] = [from, 1 - from].map(|end| self.lanes[lane][end] as usize);
                    let distance = distances[near] + cost(index, lane);
                    is_nearer |= distance < distances[far];
                    distances[far] = distance.min(distances[far]);
                }
                if is_nearer {
                    (changed_in[link.ends[1 - from] as usize], has_changed) = (pass, true);
                }
            }
            if !has_changed {
                break;
            }
            (!deadline.has_passed()).then_some(())?;
        }
        Some(distances)
    }

    /// For each link, the sinks whose cheapest path through it costs no more than they are `allowed`. Gives the slots'
    /// costs from the source too.
    pub fn open_within(
        &self,
        cost: impl Fn(usize, usize) -> Length,
        allowed: impl Fn(usize) -> Length,
        deadline: &Deadline,
    ) -> Option<(Vec<Set>, Vec<Length>)> {
        let before = self.distances(Way::FromSource, &cost, deadline)?;
        let after = self.distances(Way::ToSink, &cost, deadline)?;
        let open = self.links.iter().enumerate().map(|(index, link)| {
            link.sinks_with(|sink, lane| {
                let [tail, head] = self.lanes[lane];
                before[tail as usize] + cost(index, lane) + after[head as usize] <= allowed(sink)
            })
        });
        Some((open.collect(), before))
    }

    /// With only these sinks on each link, and of those only the ones that can keep their limits.
    pub fn narrowed(&self, open: &[Set], deadline: &Deadline) -> Option<Self> {
        let length = |link: usize, lane: usize| {
            let sink = self.slots[self.lanes[lane][0] as usize];
            if open[link] >> sink & 1 == 1 { self.links[link].length } else { UNREACHED }
        };
        let (open, depths) = self.open_within(length, |sink| self.grid.sinks[sink].limit(), deadline)?;
        let nodes = (0..).zip(&self.nodes).map(|(origin, node)| {
            let least = depths[node.slots()].iter().fold(UNREACHED, |least, &depth| least.min(depth));
            Node::new(node.vertex, node.depth.max(least), origin)
        });
        let links = (0..)
            .zip(&self.links)
            .zip(open)
            .map(|((origin, link), sinks)| Link::new(link.ends, link.length, sinks, origin));
        Some(Self::assemble(self.grid, nodes.collect(), links.collect()))
    }
}
