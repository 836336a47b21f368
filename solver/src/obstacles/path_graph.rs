//! A sparse graph that keeps a shortest legal path between every two pins (Clarkson, Kapoor and Vaidya,
//! "Rectilinear shortest paths through polygonal obstacles in O(n log² n) time", 1987).
//!
//! Among solid obstacles, a shortest path can be pushed against corners until each of its pieces crosses
//! an empty box between two key points: pins and corners. The key points are halved by a vertical line,
//! again and again, and each is projected onto the lines that it can see. The first line to part two
//! points then carries such a piece. That makes O(n log n) vertices.
//!
//! We add directional obstacles. Wherever an escape line meets a side of one, there is another key point.
//! Between those, a path of the escape graph is either straight or enters no obstacle at all.

use hanan_model::{Blocks, Deadline, Direction, Length, Net, Obstacle, Point, Rect, Wire};
use petgraph::graph::{NodeIndex, UnGraph};

use super::clock::Clock;
use super::field::{Field, sides};
use super::index::Index;
use super::nearest::nearest_sources;
use crate::SolveError;

/// Only directional obstacles can make more key points than the input has. These take about 2 GB.
const MAX_CROSSINGS: usize = 3_000_000;

/// Places, and the lengths of the legal links between them.
pub(crate) type Graph = UnGraph<Point, Length>;

/// A part of the Hanan grid. Each edge is a legal straight wire; edges may cross with no vertex there.
pub(crate) struct PathGraph {
    /// Its vertices are in sorted order.
    pub graph: Graph,
    /// The vertex of each pin.
    pub pins: Vec<NodeIndex>,
}

impl PathGraph {
    pub fn new(net: &Net, deadline: &Deadline) -> Result<Self, SolveError> {
        Self::in_field(net, &Field::new(net), deadline)
    }

    pub(super) fn in_field(net: &Net, field: &Field, deadline: &Deadline) -> Result<Self, SolveError> {
        let mut keys = directional_crossings(net, field, deadline)?;
        keys.extend(net.obstacles().iter().flat_map(Obstacle::corners));
        Self::over(field, net.pins(), keys, deadline)
    }

    /// The graph on some key points. It keeps only the shortest paths that need no others.
    pub(super) fn over(
        field: &Field,
        pins: &[Point],
        mut keys: Vec<Point>,
        deadline: &Deadline,
    ) -> Result<Self, SolveError> {
        keys.extend(pins);
        let clock = Clock::for_keys(keys.len(), deadline);
        clock.check()?;
        keys.sort_unstable();
        keys.dedup();
        let row = |(count, &key)| {
            clock.tick(count).map(|()| (key, field.span(key, Direction::Horizontal, Length::MAX)))
        };
        let rows = keys.iter().enumerate().map(row).collect::<Result<Vec<_>, _>>()?;
        let mut points = Vec::with_capacity(4 * keys.len());
        project(&rows, &mut points);
        let mut graph = Graph::with_capacity(points.len(), 2 * points.len());
        for &point in &points {
            graph.add_node(point);
        }
        for direction in Direction::BOTH {
            link_neighbours(&mut graph, field, direction, clock)?;
        }
        let pins =
            pins.iter().map(|pin| NodeIndex::new(points.partition_point(|point| point < pin))).collect();
        Ok(Self { graph, pins })
    }
}

/// Each pin's shortest legal path from the source, or `None` for a pin that the obstacles cut off.
///
/// Path limits play no part. O(n log² n) for n pins and corners; each meeting of a directional obstacle
/// with a line from a pin or a corner counts as one more.
///
/// ```
/// use hanan_model::{Net, Obstacle, Point, Rect};
///
/// let wall = Obstacle::rect(Rect::new(Point::new(2, -3), Point::new(4, 5)));
/// let net = Net::new(vec![Point::new(0, 0), Point::new(6, 0)])?.with_obstacles(vec![wall])?;
/// assert_eq!(hanan_solver::obstacles::shortest_distances(&net)?, [Some(0), Some(12)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn shortest_distances(net: &Net) -> Result<Vec<Option<Length>>, SolveError> {
    shortest_distances_by(net, &Deadline::never())
}

/// As [`shortest_distances`], but on a large net it gives up at the deadline.
pub fn shortest_distances_by(net: &Net, deadline: &Deadline) -> Result<Vec<Option<Length>>, SolveError> {
    if !net.has_obstacles() {
        return Ok(net.pins().iter().map(|&pin| Some(net.source_point().distance(pin))).collect());
    }
    let PathGraph { graph, pins } = PathGraph::new(net, deadline)?;
    let nearest = nearest_sources(&graph, &[pins[net.source()]], deadline)?;
    Ok(pins.iter().map(|pin| nearest[pin.index()].map(|found| found.distance)).collect())
}

fn directional_crossings(net: &Net, field: &Field, deadline: &Deadline) -> Result<Vec<Point>, SolveError> {
    let directional = net.obstacles().iter().filter(|obstacle| obstacle.blocks != Blocks::All);
    let outlines: Vec<Rect> = directional.flat_map(sides).map(|side| Rect::new(side.a, side.b)).collect();
    let mut crossings = Vec::new();
    if outlines.is_empty() {
        return Ok(crossings);
    }
    let outlines = Index::new(outlines);
    for Wire { a, b } in field.escape_lines(net) {
        let met = outlines.meeting(Rect::new(a, b));
        crossings.extend(met.iter().map(|side| Point::new(side.min.x.max(a.x), side.min.y.max(a.y))));
        Clock::for_keys(crossings.len(), deadline).check()?;
        if crossings.len() > MAX_CROSSINGS {
            return Err(SolveError::TooLarge);
        }
    }
    Ok(crossings)
}

/// Appends the sorted key points and their projections, in sorted order. Each key has its free row.
fn project(keys: &[(Point, Wire)], points: &mut Vec<Point>) {
    let Some(&(Point { x, .. }, _)) = keys.get(keys.len() / 2) else { return };
    project(&keys[..keys.partition_point(|(key, _)| key.x < x)], points);
    let seeing = keys.iter().filter(|(_, row)| (row.a.x..=row.b.x).contains(&x));
    let mut on_line: Vec<Point> = seeing.map(|(key, _)| Point::new(x, key.y)).collect();
    on_line.sort_unstable();
    on_line.dedup();
    points.extend(on_line);
    project(&keys[keys.partition_point(|(key, _)| key.x <= x)..], points);
}

/// Links each vertex to the next one in `direction`, if the wire is legal.
fn link_neighbours(
    graph: &mut Graph,
    field: &Field,
    direction: Direction,
    clock: Clock,
) -> Result<(), SolveError> {
    clock.check()?;
    let mut order: Vec<_> =
        graph.node_indices().map(|node| (direction.orient(graph[node]).transposed(), node)).collect();
    order.sort_unstable();
    for line in order.chunk_by(|a, b| a.0.x == b.0.x) {
        let mut free_until = None;
        for pair in line.windows(2) {
            clock.tick(pair[0].1.index())?;
            let (from, to) = (graph[pair[0].1], graph[pair[1].1]);
            if free_until <= Some(from) {
                free_until = Some(field.span(from, direction, Length::MAX).b);
            }
            if Some(to) <= free_until {
                graph.add_edge(pair[0].1, pair[1].1, from.distance(to));
            }
        }
    }
    Ok(())
}
