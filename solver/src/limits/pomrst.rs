//! The grow heuristic of Lim, Cheng and Wu, "Performance Oriented Rectilinear Steiner Trees", section 3.
//!
//! The tree grows by one grid edge at a time. Before each step the other sinks are joined to it by a
//! spanning tree that keeps the limits, and the step goes the way that most of those edges go. Without
//! limits any pin can be the source, so the best tree from one pin in each quadrant is taken.
//!
//! Where the paper leaves a choice: a step must bring the tree nearer to a sink that hangs on its start,
//! which makes the growth end; distances in the pull of the sinks are scaled to a net of 100 by 100; and
//! each quadrant's source is its pin farthest from the middle. The paper's figures come from the growth
//! "with some improvement" that it does not describe. Ours is [`regraft`], which reaches them.

use hanan_model::{Coord, Deadline, Decimal, Length, Net, Point, Rect, Wire};

use super::binary::Binary;
use super::rooted::{Rooted, SOURCE, Terminals};
use super::space::Plane;
use super::spanning::{Waiting, span};
use crate::SolveError;
use crate::draw::length_of;

/// The time grows faster than n³.
const MAX_PINS: usize = 500;
/// The half-perimeter of the plane in the paper's experiments.
const PAPER_HALF_PERIMETER: f64 = 200.0;

/// The paper's four parameters, to which it gives no values. The example `limits tune` finds the defaults: it changes one at
/// a time until the mean gap to the optimum stops falling.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// A grid edge's score for each spanning edge that leaves its start in its direction.
    pub alpha: f64,
    /// The strength with which a sink pulls at the end of a grid edge.
    pub gamma: f64,
    /// Added to a sink's distance before its pull is divided by it.
    pub delta: f64,
    /// Taken from each score.
    pub sigma: f64,
}

impl Default for Weights {
    fn default() -> Self {
        Self { alpha: 4.0, gamma: 40.0, delta: 0.5, sigma: 8.0 }
    }
}

/// A Steiner tree of a net of up to 500 pins with no obstacles. At the deadline, the sinks that are left
/// are joined by the spanning tree.
pub fn pomrst(net: &Net, weights: Weights, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    let terminals = Terminals::in_the_open(net)?;
    if terminals.count() > MAX_PINS {
        return Err(SolveError::TooLarge);
    }
    let sources = if net.has_limits() { vec![SOURCE] } else { quadrant_sources(&terminals.points) };
    let from = |source: usize| {
        let mut terminals = terminals.clone();
        terminals.points.swap(SOURCE, source);
        if source != SOURCE {
            terminals = terminals.without_limits();
        }
        let grown = grow(&terminals, weights, deadline);
        let mut tree = Binary::sharing_wire(&terminals, &grown);
        regraft(&mut tree);
        tree.rooted().draw(net)
    };
    sources.into_iter().map(from).min_by_key(|wires| length_of(wires)).ok_or(SolveError::NoTree)
}

/// Moves each subtree in turn, alone and then with its sibling, to the cheapest place that keeps the limits,
/// until a pass gains nothing.
fn regraft(tree: &mut Binary<Plane>) {
    let mut before = Length::MAX;
    while tree.length() < before {
        before = tree.length();
        for (top, with_sibling) in (1..tree.nodes().len()).flat_map(|top| [(top, false), (top, true)]) {
            let length = tree.length();
            tree.parent(top).filter(|_| with_sibling).into_iter().for_each(|fork| tree.cut(fork));
            tree.cut(top);
            while let Some(loose) = tree.loose.pop() {
                tree.graft(loose, || false);
            }
            if tree.length() > length {
                tree.roll_back();
            }
            tree.commit();
        }
    }
}

fn quadrant_sources(points: &[Point]) -> Vec<usize> {
    let (xs, ys) = lines_through(points.iter().copied());
    let middle = Point::new(xs[xs.len() / 2], ys[ys.len() / 2]);
    let farthest = |(across, up): (Coord, Coord)| {
        let is_inside = |point: Point| across * (point.x - middle.x) >= 0 && up * (point.y - middle.y) >= 0;
        (0..points.len())
            .filter(|&pin| is_inside(points[pin]))
            .max_by_key(|&pin| middle.distance(points[pin]))
    };
    [(1, 1), (-1, 1), (-1, -1), (1, -1)].into_iter().filter_map(farthest).collect()
}

fn lines_through(points: impl Iterator<Item = Point>) -> (Vec<Coord>, Vec<Coord>) {
    let (mut xs, mut ys): (Vec<_>, Vec<_>) = points.map(|point| (point.x, point.y)).unzip();
    for lines in [&mut xs, &mut ys] {
        lines.sort_unstable();
        lines.dedup();
    }
    (xs, ys)
}

/// A sink enters the tree as a leaf, on the node at its place. So no spanning edge that starts at a sink
/// starts in the tree.
pub(super) fn grow(terminals: &Terminals, weights: Weights, deadline: &Deadline) -> Rooted {
    let (mut tree, mut depths) = (Rooted::star(&terminals.points), vec![0; terminals.count()]);
    let mut waiting = Waiting::at_the_source(terminals);
    let size = Rect::around(terminals.points.iter().copied()).map_or(1, Rect::half_perimeter);
    while !waiting.is_empty() {
        let mut edges = Vec::with_capacity(waiting.len());
        span(waiting.clone(), Decimal::default(), &Deadline::never(), |&sink| edges.push(sink));
        edges.iter().for_each(|sink| tree.parents[sink.node] = sink.parent);
        if deadline.has_passed() {
            break;
        }
        let guide =
            Guide { tree: &tree, edges, terminals, weights, scale: PAPER_HALF_PERIMETER / size as f64 };
        let (start, end) = guide.no_choice().unwrap_or_else(|| guide.heaviest_step());
        depths.push(depths[start] + tree.points[start].distance(end));
        let node = tree.push(end, start);
        waiting.retain_mut(|sink| {
            sink.consider(node, end, depths[node], 0);
            tree.parents[sink.node] = sink.parent;
            sink.edge > 0
        });
    }
    without_dangling_wire(tree, terminals.count())
}

/// The spanning edges, which choose the next step.
struct Guide<'a> {
    tree: &'a Rooted,
    edges: Vec<Waiting>,
    terminals: &'a Terminals,
    weights: Weights,
    scale: f64,
}

impl Guide<'_> {
    fn start_of(&self, edge: &Waiting) -> Point {
        self.tree.points[edge.parent]
    }

    fn edges_from_the_tree(&self) -> impl Iterator<Item = &Waiting> {
        self.edges.iter().filter(|edge| !self.terminals.sinks().contains(&edge.parent))
    }

    /// A straight edge that uses up its sink's limit must be in the tree, so it goes first.
    fn no_choice(&self) -> Option<(usize, Point)> {
        let is_forced = |edge: &&Waiting| {
            edge.path == edge.limit && Wire::new(self.start_of(edge), edge.point).direction().is_some()
        };
        let edge = self.edges_from_the_tree().filter(is_forced).min_by_key(|edge| edge.limit)?;
        self.steps(std::iter::once(edge)).pop()
    }

    fn heaviest_step(&self) -> (usize, Point) {
        let steps = self.steps(self.edges_from_the_tree());
        let weighed = steps.chunk_by(|a, b| a == b).map(|same| (self.weight(same[0], same.len()), same[0]));
        weighed.max_by(|a, b| a.0.total_cmp(&b.0)).expect("some spanning edge starts in the tree").1
    }

    /// For each of `edges`, the one or two grid edges that start along it, as a node and an end. Sorted.
    fn steps<'a>(&self, edges: impl Iterator<Item = &'a Waiting>) -> Vec<(usize, Point)> {
        let (xs, ys) = lines_through(self.edges.iter().flat_map(|edge| [self.start_of(edge), edge.point]));
        let next = |lines: &[Coord], from: Coord, to: Coord| {
            let here = lines.partition_point(|&line| line < from);
            (from != to).then(|| lines[if from < to { here + 1 } else { here - 1 }])
        };
        let mut steps = Vec::new();
        for edge in edges {
            let Point { x, y } = self.start_of(edge);
            steps.extend(next(&xs, x, edge.point.x).map(|x| (edge.parent, Point::new(x, y))));
            steps.extend(next(&ys, y, edge.point.y).map(|y| (edge.parent, Point::new(x, y))));
        }
        steps.sort_unstable();
        steps
    }

    fn weight(&self, (start, end): (usize, Point), sharers: usize) -> f64 {
        let Weights { alpha, gamma, delta, sigma } = self.weights;
        let score_of_end = |edge: &Waiting| {
            let is_in_box = self.start_of(edge).distance(end) + end.distance(edge.point) == edge.edge;
            let (across, up) = ((edge.point.x - end.x) as f64, (edge.point.y - end.y) as f64);
            f64::from(is_in_box) + gamma / (self.scale * (across * across + up * up).sqrt() + delta)
        };
        let score = sharers as f64 * alpha + self.edges.iter().map(score_of_end).sum::<f64>();
        self.tree.points[start].distance(end) as f64 * (score - sigma)
    }
}

/// Folds each Steiner point that leads to no sink onto the source, where it has no length.
fn without_dangling_wire(mut tree: Rooted, terminals: usize) -> Rooted {
    let mut is_used = vec![false; tree.points.len()];
    tree.parents[..terminals].iter().for_each(|&parent| is_used[parent] = true);
    for node in (terminals..tree.points.len()).rev() {
        if is_used[node] {
            is_used[tree.parents[node]] = true;
        } else {
            (tree.points[node], tree.parents[node]) = (tree.points[SOURCE], SOURCE);
        }
    }
    tree
}
