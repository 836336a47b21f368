//! `refined` for nets with both limits and obstacles.
//!
//! A small net gets the local search on its whole Hanan grid. A larger one gets the best tree that need not
//! keep the limits, mended on a sparse graph, which has the escape graph in it if that is small. Both graphs
//! hold a shortest path to each sink, so a tree is found whenever there is one.

use hanan_model::{Deadline, Length, Net, Point, Wire};
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use super::binary::Binary;
use super::graph_space::{GraphSpace, distances_from};
use super::reroute::GraphTree;
use super::rooted::{SOURCE, Terminals};
use super::search::{Effort, Search};
use crate::draw::{self, Keep};
use crate::obstacles::clock::Clock;
use crate::obstacles::path_graph::{Graph, PathGraph};
use crate::{SolveError, obstacles};

const MAX_GRID_VERTICES: usize = 3000;
/// The local search keeps a row of distances for each node, so it runs only up to this many terminals
/// times vertices.
const MAX_SEARCH_SIZE: usize = 1_000_000;
/// So many sinks are mended whatever the deadline, unless the graph is large.
const SURE_SINKS: usize = 1000;

pub(super) fn refined(net: &Net, effort: &Effort) -> Result<Vec<Wire>, SolveError> {
    crate::error::require_no_max_delay(net)?;
    let (xs, ys) = net.grid_lines();
    let (roads, mut trees) = if xs.len() * ys.len() <= MAX_GRID_VERTICES
        && net.distinct_pins().len() * MAX_GRID_VERTICES <= MAX_SEARCH_SIZE
    {
        let crossings = xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y)));
        (Roads::new(net, crossings, &effort.deadline)?, Vec::new())
    } else {
        // Half of the time is kept for the mending.
        let (unlimited, half) = (net.clone().without_limits(), effort.deadline.share(2));
        let light = obstacles::refined_until(&unlimited, obstacles::Effort::Quick, &half, &effort.deadline)?;
        let joints = draw::cut_at_contacts(&light, &net.distinct_pins());
        let most = MAX_GRID_VERTICES.min(MAX_SEARCH_SIZE / (4 * net.pins().len()));
        let crossings = obstacles::escape_vertices(net, most).unwrap_or_default();
        let roads = Roads::new(net, joints.node_weights().copied().chain(crossings), &effort.deadline)?;
        let mended = roads.mend(&light, effort);
        (roads, mended)
    };
    if roads.sites.len() * roads.graph.node_count() <= MAX_SEARCH_SIZE {
        trees.push(roads.search(effort));
    }
    let cleaned = trees.into_iter().map(|wires| draw::clean(net, wires, Keep::Paths));
    cleaned.min_by_key(|wires| draw::length_of(wires)).ok_or(SolveError::NoTree)
}

/// A graph in which each sink is within its limit of the source.
struct Roads {
    graph: Graph,
    terminals: Terminals,
    /// The vertex of each terminal.
    sites: Vec<NodeIndex>,
    from_source: Vec<Length>,
}

impl Roads {
    /// The graph also has a vertex at each of `places`, and every legal wire between two of them.
    fn new(net: &Net, places: impl Iterator<Item = Point>, deadline: &Deadline) -> Result<Self, SolveError> {
        let terminals = Terminals::of(net);
        let keys = Net::new(terminals.points.iter().copied().chain(places).collect())
            .and_then(|keys| keys.with_obstacles(net.obstacles().to_vec()))
            .map_err(|_| SolveError::TooLarge)?;
        let PathGraph { graph, pins: mut sites } = PathGraph::new(&keys.with_seams(net.seams()), deadline)?;
        sites.truncate(terminals.count());
        let from_source = distances_from(&graph, sites[SOURCE], deadline)?;
        let is_out_of_reach = |sink: usize| from_source[sites[sink].index()] > terminals.limits[sink];
        if net.buried_pin().is_some() || terminals.sinks().any(is_out_of_reach) {
            return Err(SolveError::NoTree);
        }
        Ok(Self { graph, terminals, sites, from_source })
    }

    /// The sinks from the nearest to the farthest, and the other way.
    fn orders(&self) -> [Vec<usize>; 2] {
        let mut sinks: Vec<usize> = self.terminals.sinks().collect();
        sinks.sort_by_key(|&sink| self.from_source[self.sites[sink].index()]);
        [sinks.clone(), sinks.into_iter().rev().collect()]
    }

    fn search(&self, effort: &Effort) -> Vec<Wire> {
        let space = GraphSpace::new(&self.graph);
        let start = |order: Vec<usize>| {
            let mut tree = Binary::unjoined(&space, &self.sites, &self.terminals.limits);
            tree.loose.clear();
            order.into_iter().for_each(|sink| tree.graft(sink, || false));
            tree.commit();
            tree
        };
        let best = Search::new(&self.terminals.points, effort).best_from(self.orders().map(start).into());
        best.links().flat_map(|link| space.wires(link)).collect()
    }

    /// A sink that is too far is brought just within its limit, or onto a shortest path, which may serve
    /// those behind it too.
    fn mend(&self, light: &[Wire], effort: &Effort) -> Vec<Vec<Wire>> {
        let sinks: Vec<_> =
            self.terminals.sinks().map(|sink| (self.sites[sink], self.terminals.limits[sink])).collect();
        let bare = || GraphTree::new(&self.graph, self.sites[SOURCE], &self.from_source, &sinks);
        let (mut start, edges) = (bare(), self.edges_along(light));
        start.follow(|a, b| edges.contains(&[a.min(b), a.max(b)]));
        let [outward, inward] = self.orders();
        let (mut trees, clock) = (Vec::new(), Clock::new(self.graph.node_count(), &effort.deadline));
        for (order, takes_shortest) in
            [(&inward, false), (&outward, false), (&outward, true), (&inward, true)]
        {
            let mut tree = start.clone();
            for (count, (site, limit)) in order.iter().map(|&sink| sinks[sink - 1]).enumerate() {
                if (count >= SURE_SINKS && effort.deadline.has_passed()) || clock.check().is_err() {
                    tree = bare();
                    tree.follow_shortest_paths();
                    break;
                }
                tree.mend(site, if takes_shortest { self.from_source[site.index()] } else { limit });
            }
            tree.shorten(&effort.deadline);
            trees.push(tree.wires().collect());
            if effort.deadline.has_passed() {
                break;
            }
        }
        trees
    }

    /// Each edge has its lesser end first. The vertices are in sorted order.
    fn edges_along(&self, wires: &[Wire]) -> FxHashSet<[NodeIndex; 2]> {
        let (graph, mut edges) = (&self.graph, FxHashSet::default());
        for wire in wires {
            let (start, end) = (wire.a.min(wire.b), wire.a.max(wire.b));
            let mut node = NodeIndex::new(graph.raw_nodes().partition_point(|node| node.weight < start));
            while let Some(next) = graph.neighbors(node).find(|&next| {
                next > node && start.distance(graph[next]) + graph[next].distance(end) == wire.length()
            }) {
                edges.insert([node, next]);
                node = next;
            }
        }
        edges
    }
}
