//! A net as a graph, for a proof by cuts. The checker builds it from the net alone.

use hanan_model::{Direction, Graph, Net, Point, Wire};

use super::error::{Checked, bad, require};
use crate::crossings::first_entries;
use crate::runs::Run;

/// The most vertices of a grid that a proof is about.
pub const MAX_VERTICES: usize = 4_000_000;

/// Which lines of the Hanan grid a net's graph has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stretches {
    /// All of them.
    Hanan,
    /// The stretches that touch a pin, or an obstacle's side of their own direction.
    Escape,
}

/// The crossings of the Hanan grid's lines, by x and then y. Those inside obstacles are here too.
pub(super) struct Crossings {
    pub points: Vec<Point>,
    rows: usize,
}

impl Crossings {
    pub fn of(net: &Net) -> Checked<Self> {
        let (xs, ys) = net.grid_lines();
        require(xs.len().saturating_mul(ys.len()) <= MAX_VERTICES, "the grid is too large for a grid proof")?;
        let points = xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y))).collect();
        Ok(Self { points, rows: ys.len() })
    }

    pub fn at(&self, point: Point) -> usize {
        self.points.partition_point(|&other| other < point)
    }

    fn stride(&self, direction: Direction) -> usize {
        if direction == Direction::Horizontal { self.rows } else { 1 }
    }

    /// The neighbours in one direction between which no obstacle blocks the way, by their lower end.
    pub fn open_edges(&self, net: &Net, direction: Direction) -> Vec<[usize; 2]> {
        let stride = self.stride(direction);
        let wire = |&[from, to]: &[usize; 2]| Wire::new(self.points[from], self.points[to]);
        let mut edges: Vec<_> = (stride..self.points.len()).map(|to| [to - stride, to]).collect();
        edges.retain(|edge| wire(edge).direction() == Some(direction));
        let runs: Vec<Run> = edges.iter().map(|edge| Run::of(wire(edge), direction)).collect();
        let mut entries = first_entries(&runs, &net.barriers(direction), direction).into_iter();
        edges.retain(|_| entries.next().is_some_and(|entry| entry.is_none()));
        edges
    }

    /// For each crossing, whether it is on a pin or on a side in this direction, or an open way leads from it to one.
    fn escape_lines(&self, net: &Net, direction: Direction, edges: &[[usize; 2]]) -> Vec<bool> {
        let mut is_on_line = vec![false; self.points.len()];
        net.pins().iter().for_each(|&pin| is_on_line[self.at(pin)] = true);
        for corners in net.obstacles().iter().map(|obstacle| Vec::from_iter(obstacle.corners())) {
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                if direction.orient(a).y == direction.orient(b).y {
                    let side = (self.at(a.min(b))..=self.at(a.max(b))).step_by(self.stride(direction));
                    side.for_each(|crossing| is_on_line[crossing] = true);
                }
            }
        }
        edges.iter().for_each(|&[from, to]| is_on_line[to] |= is_on_line[from]);
        edges.iter().rev().for_each(|&[from, to]| is_on_line[from] |= is_on_line[to]);
        is_on_line
    }
}

/// The graph that a proof by cuts is about. It has a shortest tree of the net, if path limits are left aside.
pub fn graph_of(net: &Net, lines: Stretches) -> Checked<Graph> {
    let (crossings, directions) = (Crossings::of(net)?, [Direction::Horizontal, Direction::Vertical]);
    let (points, open) =
        (&crossings.points, directions.map(|direction| crossings.open_edges(net, direction)));
    let on_line = [0, 1].map(|way| match lines {
        Stretches::Hanan => vec![true; points.len()],
        Stretches::Escape => crossings.escape_lines(net, directions[way], &open[way]),
    });
    let mut edges = Vec::new();
    for open in open {
        // For each crossing, the last vertex at or before it along its line.
        let is_vertex = |crossing: usize| on_line[0][crossing] && on_line[1][crossing];
        let mut last: Vec<_> = (0..points.len()).map(|at| is_vertex(at).then_some(at as u32)).collect();
        for [from, to] in open {
            match last[from] {
                Some(start) if is_vertex(to) => {
                    edges.push(([start.into(), to as u64], points[start as usize].distance(points[to])));
                }
                before => last[to] = last[to].or(before),
            }
        }
    }
    let pins = net.pins().iter().map(|&pin| vec![crossings.at(pin) as u64]);
    Graph::new(edges, pins.collect()).map_err(|cause| bad(cause.to_string()))
}
