//! The Hanan grid (SIAM J. Applied Math. 14, 1966), less what the source cannot reach.
//!
//! Without path limits it holds an optimum. Under limits it may not, and it is the default scope.

use std::collections::BTreeMap;

use hanan_model::{Answer, Deadline, Direction, Length, MAX_LENGTH, Net, Point, Wire};

use crate::network::{Edge, Network, UNREACHED, Vertex};

const MAX_VERTICES: usize = 1_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Sink {
    pub vertex: Vertex,
    /// The tightest limit of the pins at this vertex.
    pub max_path: Option<Length>,
}

impl Sink {
    /// No path of a tree is over this.
    pub fn limit(&self) -> Length {
        self.max_path.map_or(MAX_LENGTH, |limit| limit.min(MAX_LENGTH))
    }
}

/// A feasible net with at least one sink.
pub(crate) struct Grid {
    /// Its pins are the sinks.
    pub graph: Network,
    /// The place of each vertex, in sorted order.
    pub points: Vec<Point>,
    pub source: Vertex,
    pub sinks: Vec<Sink>,
    /// Each vertex's distance from the source.
    pub from_source: Vec<Length>,
}

impl Grid {
    /// The grid, or the answer if the net needs no search: it is one point, infeasible or too large.
    pub fn new(net: &Net) -> Result<Self, Answer> {
        if net.max_delay().is_some() {
            return Err(Answer::Unsupported("it cannot honour max_delay".into()));
        }
        let (mut points, mut edges) = whole(net)?;
        let find = |points: &[Point], point| points.binary_search(&point).ok().map(|vertex| vertex as Vertex);
        let source = |points: &[Point]| find(points, net.source_point()).expect("it is a pin");
        let from_source = if net.has_obstacles() {
            keep_reached(source(&points), &mut points, &mut edges)
        } else {
            points.iter().map(|&point| net.source_point().distance(point)).collect()
        };
        let (source, mut limits) = (source(&points), BTreeMap::<_, Option<Length>>::new());
        for (pin, &point) in net.pins().iter().enumerate() {
            let vertex = find(&points, point);
            if let Some(reason) = net.why_unreachable(pin, vertex.map(|at| from_source[at as usize])) {
                return Err(Answer::Infeasible(reason));
            }
            if let Some(tightest) = vertex.filter(|&at| at != source).map(|at| limits.entry(at).or_default())
            {
                *tightest = tightest.iter().copied().chain(net.limit(pin)).min();
            }
        }
        if limits.is_empty() {
            return Err(Answer::Tree { wires: Vec::new(), lower: 0 });
        }
        let graph = Network::new(points.len(), &edges, limits.keys().copied().collect());
        let sinks = limits.into_iter().map(|(vertex, max_path)| Sink { vertex, max_path }).collect();
        Ok(Self { graph, points, source, sinks, from_source })
    }

    pub fn point(&self, vertex: Vertex) -> Point {
        self.points[vertex as usize]
    }

    pub fn vertex_at(&self, point: Point) -> Option<Vertex> {
        self.points.binary_search(&point).ok().map(|vertex| vertex as Vertex)
    }

    /// The tree of shortest paths over the arcs that are allowed, if it keeps the limits. If any tree over those
    /// arcs does, this one does. Its bound is the farthest sink.
    pub fn tree_within(&self, is_allowed: impl Fn(usize) -> bool) -> Option<Answer> {
        let cost = |arc: usize| if is_allowed(arc) { self.graph.arcs[arc].length } else { UNREACHED };
        let paths = self.graph.distances(&[self.source], cost, &Deadline::never())?;
        let (mut is_joined, mut wires) = (vec![false; paths.len()], Vec::new());
        for &Sink { mut vertex, max_path } in &self.sinks {
            (paths[vertex as usize] <= max_path.unwrap_or(MAX_LENGTH)).then_some(())?;
            while !std::mem::replace(&mut is_joined[vertex as usize], true)
                && let Some(back) = self.graph.arcs_from(vertex).iter().find(|back| {
                    is_allowed(back.twin as usize)
                        && paths[back.to as usize] + back.length == paths[vertex as usize]
                })
            {
                wires.push(Wire::new(self.point(vertex.min(back.to)), self.point(vertex.max(back.to))));
                vertex = back.to;
            }
        }
        let farthest = self.sinks.iter().map(|sink| self.from_source[sink.vertex as usize]).max();
        Some(Answer::Tree { wires: lengthened(wires), lower: farthest? })
    }

    /// A tree within these edges, which may repeat and must hold a legal one.
    pub fn tree_among(&self, edges: impl IntoIterator<Item = [Vertex; 2]>) -> Answer {
        let mut is_chosen = vec![false; self.graph.arcs.len()];
        for [from, to] in edges.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            self.graph.slots(from).for_each(|arc| is_chosen[arc] |= self.graph.arcs[arc].to == to);
        }
        self.tree_within(|arc| is_chosen[arc]).expect("the edges hold a legal tree")
    }
}

/// All crossings of the grid's lines, and the edges that enter no obstacle.
fn whole(net: &Net) -> Result<(Vec<Point>, Vec<Edge>), Answer> {
    let (xs, ys) = net.grid_lines();
    if xs.len().saturating_mul(ys.len()) > MAX_VERTICES {
        return Err(Answer::Unsupported(format!("the Hanan grid has over {MAX_VERTICES} vertices")));
    }
    let points = Vec::from_iter(xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y))));
    let mut edges = Vec::with_capacity(2 * points.len());
    for (direction, stride) in [(Direction::Horizontal, ys.len()), (Direction::Vertical, 1)] {
        // An edge goes by its lower end. A barrier's near side has the edges that enter it, and no other side has any.
        let (mut is_free, side) = (vec![true; points.len()], direction.orient(Point::new(0, 1)));
        for barrier in net.barriers(direction) {
            let within = |lines: &[_], from, to| {
                lines.partition_point(|&at| at < from)..lines.partition_point(|&at| at < to)
            };
            let rows = within(&ys, barrier.min.y + side.y, barrier.max.y);
            for column in within(&xs, barrier.min.x + side.x, barrier.max.x) {
                is_free[column * ys.len()..][..rows.end]
                    .iter_mut()
                    .skip(rows.start)
                    .for_each(|edge| *edge = false);
            }
        }
        let steps = (0..).zip(points.iter().zip(&points[stride..]));
        let steps = steps.filter(|&(from, (a, b))| {
            is_free[from as usize] && Wire::new(*a, *b).direction() == Some(direction)
        });
        edges.extend(steps.map(|(from, (a, b))| ([from, from + stride as Vertex], a.distance(*b))));
    }
    Ok((points, edges))
}

/// Drops what `source` cannot reach, and gives the distances of the rest.
fn keep_reached(source: Vertex, points: &mut Vec<Point>, edges: &mut Vec<Edge>) -> Vec<Length> {
    let distances = Network::new(points.len(), edges, Vec::new()).lengths_from(source);
    let kept = Vec::from_iter((0..points.len()).filter(|&vertex| distances[vertex] < UNREACHED));
    let mut numbers = vec![0; points.len()];
    (0..).zip(&kept).for_each(|(number, &vertex)| numbers[vertex] = number);
    edges.retain(|&([end, _], _)| distances[end as usize] < UNREACHED);
    edges.iter_mut().for_each(|(ends, _)| *ends = ends.map(|end| numbers[end as usize]));
    *points = kept.iter().map(|&vertex| points[vertex]).collect();
    kept.iter().map(|&vertex| distances[vertex]).collect()
}

/// Joins edges that go on in one line.
fn lengthened(mut wires: Vec<Wire>) -> Vec<Wire> {
    wires.sort_unstable_by_key(
        |wire| if wire.a.y == wire.b.y { (0, wire.a.transposed()) } else { (1, wire.a) },
    );
    wires.dedup_by(|next, kept| {
        let goes_on = kept.b == next.a && kept.direction() == next.direction();
        goes_on.then(|| kept.b = next.b).is_some()
    });
    wires
}
