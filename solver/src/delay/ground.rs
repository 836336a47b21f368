//! Where forks may lie, and how far apart they are: in the open, or in a graph among obstacles.

use hanan_model::{Coord, Deadline, Length, MAX_LENGTH, Net, Point};
use petgraph::graph::NodeIndex;
use rand::Rng;
use rustc_hash::FxHashMap;

use crate::limits::graph_space::GraphSpace;
use crate::limits::rooted::Rooted;
use crate::limits::space::{Fork, Space};
use crate::obstacles::path_graph::{Graph, PathGraph};
use crate::plain::small_tree::median;

/// Each vertex may come to keep its distance to every other.
const MAX_VERTICES: usize = 5000;

/// The whole Hanan grid if that is small, or else a graph around the nodes of the `starts`, unless that is large too.
pub(super) fn graph(net: &Net, starts: &[Rooted]) -> Option<Graph> {
    let (xs, ys) = net.grid_lines();
    let mut places = Vec::from_iter(starts.iter().flat_map(|start| start.points.iter().copied()));
    if xs.len() * ys.len() <= MAX_VERTICES / 2 {
        places.extend(xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y))));
    } else if net.pins().len() + 4 * net.obstacles().len() > MAX_VERTICES {
        return None;
    }
    let keys = Net::new(places).ok()?.with_obstacles(net.obstacles().to_vec()).ok()?.with_seams(net.seams());
    Some(PathGraph::new(&keys, &Deadline::never()).ok()?.graph)
        .filter(|graph| graph.node_count() <= MAX_VERTICES)
}

pub(super) struct Ground<'a> {
    lines: [Vec<Coord>; 2],
    roads: Option<(GraphSpace<'a>, FxHashMap<Point, NodeIndex>)>,
}

impl<'a> Ground<'a> {
    pub fn new(net: &Net, graph: Option<&'a Graph>) -> Self {
        let sites = |graph: &Graph| graph.node_indices().map(|site| (graph[site], site)).collect();
        Self {
            lines: net.grid_lines().into(),
            roads: graph.map(|graph| (GraphSpace::new(graph), sites(graph))),
        }
    }

    #[inline]
    pub fn distance(&self, from: Point, to: Point) -> f64 {
        (match &self.roads {
            None => from.distance(to),
            Some((space, sites)) => space.distance(sites[&from], sites[&to]),
        }) as f64
    }

    /// The fork that joins three places with the least wire.
    #[inline]
    pub fn middle(&self, parent: Point, a: Point, b: Point) -> Point {
        let middle = median(parent, a, b);
        let Some((space, sites)) = &self.roads else { return middle };
        let ends = [parent, a, b].map(|end| sites[&end]);
        let is_clear = |&site: &NodeIndex| {
            ends.iter().all(|&end| space.distance(end, site) == space.point(end).distance(middle))
        };
        if sites.get(&middle).is_some_and(is_clear) {
            return middle;
        }
        let (children, budgets) = ([ends[1], ends[2]], [MAX_LENGTH; 2]);
        let place = space.place(&Fork { parent: ends[0], children, budgets, to_beat: Length::MAX });
        place.map_or(parent, |(site, _)| space.point(site))
    }

    /// A random place for a fork that is `now` somewhere. On each axis it stays, or goes to a line from its `parent`'s to
    /// that of its `middle`.
    pub fn between(&self, parent: Point, middle: Point, now: Point, rng: &mut impl Rng) -> Point {
        let mut pick = |lines: &[Coord], ends: [Coord; 2], now| match rng.random_range(0..6) {
            end @ 0..2 => ends[end],
            2 | 3 => now,
            _ => {
                let [a, b] = ends.map(|end| lines.partition_point(|&line| line < end).min(lines.len() - 1));
                lines[rng.random_range(a.min(b)..=a.max(b))]
            }
        };
        let x = pick(&self.lines[0], [parent.x, middle.x], now.x);
        let place = Point::new(x, pick(&self.lines[1], [parent.y, middle.y], now.y));
        if self.allows(now, place) { place } else { now }
    }

    /// Whether a fork may move between two places on the net's lines.
    pub fn allows(&self, from: Point, to: Point) -> bool {
        self.roads.as_ref().is_none_or(|(_, sites)| {
            sites.contains_key(&to) && self.distance(from, to) <= MAX_LENGTH as f64 / 2.0
        })
    }

    /// The vertices that a shortest path passes between its ends, where obstacles may bend it.
    pub fn bends(&self, from: Point, to: Point) -> Vec<Point> {
        let Some((space, sites)) = &self.roads else { return Vec::new() };
        space.wires([sites[&from], sites[&to]]).iter().rev().skip(1).map(|wire| wire.b).collect()
    }

    /// The work done so far in finding distances and places, in units of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.roads.as_ref().map_or(0, |(space, _)| space.work())
    }
}
