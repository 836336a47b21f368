//! One move of the local search: cut the key paths near a pin, and join the pieces in the best way.
//!
//! With two pieces that is a key-path exchange, and with three or four it inserts, moves or removes a
//! Steiner point. A piece may be joined anywhere that it enters the window, however far along the tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Length, Point, Rect};
use rand::Rng;
use rand::seq::SliceRandom;

use super::forest::Forest;
use super::join::{Arc, Joiner, Pieces};
use crate::obstacles::mesh::Step;

/// A window stops growing at this many vertices for each piece.
const MAX_VERTICES_PER_PIECE: usize = 4000;

/// A value for some vertices, which is cleared in constant time.
struct Marks {
    marks: Vec<(u32, u32)>,
    generation: u32,
}

impl Marks {
    fn new(vertices: usize) -> Self {
        Self { marks: vec![(0, 0); vertices], generation: 1 }
    }

    fn clear(&mut self) {
        self.generation += 1;
    }

    fn get(&self, vertex: u32) -> Option<u32> {
        let (generation, value) = self.marks[vertex as usize];
        (generation == self.generation).then_some(value)
    }

    /// Says whether the vertex had no value before.
    fn set(&mut self, vertex: u32, value: u32) -> bool {
        std::mem::replace(&mut self.marks[vertex as usize], (self.generation, value)).0 != self.generation
    }
}

pub(super) struct Search<'a> {
    pub forest: Forest<'a>,
    /// Steps of work so far. Unlike time, it is the same on every machine.
    pub work: usize,
    /// The pins that have lain wholly inside a window.
    is_covered: Vec<bool>,
    in_window: Marks,
    piece_of: Marks,
    joiner: Joiner,
}

impl<'a> Search<'a> {
    pub fn new(forest: Forest<'a>) -> Self {
        let vertices = forest.mesh.points.len();
        let (in_window, piece_of) = (Marks::new(vertices), Marks::new(vertices));
        Self {
            forest,
            work: 0,
            is_covered: vec![false; vertices],
            in_window,
            piece_of,
            joiner: Joiner::default(),
        }
    }

    /// Cuts the tree into at most `pieces` around the pin `seed`, unless an earlier window covered it.
    pub fn improve(&mut self, seed: u32, pieces: usize, rng: &mut impl Rng) {
        if self.is_covered[seed as usize] {
            return;
        }
        let removed = self.cut_around(seed, pieces, rng);
        let length: Length = removed.iter().map(|&step| self.forest.mesh.wire(step).length()).sum();
        let is_whole = pieces >= self.forest.pins.len();
        let margin = if is_whole { length } else { length / (2 * pieces as Length) + 1 };
        let window = self.window(&removed, margin, pieces * MAX_VERTICES_PER_PIECE);
        let graph = self.contract(&window, rng);
        let joined = self.joiner.join(&graph, length);
        self.work += 2 * window.len() + std::mem::take(&mut self.joiner.work);
        joined.unwrap_or(removed).into_iter().for_each(|step| self.forest.link(step));
    }

    /// Cuts the key paths in the order that a wave from `seed` meets them. The wave runs faster along the
    /// tree, by a random factor, so that some windows follow a branch and others take in its neighbours.
    fn cut_around(&mut self, seed: u32, pieces: usize, rng: &mut impl Rng) -> Vec<Step> {
        let speed = [1, 2, 16, 16][rng.random_range(0..4)];
        let mut cuts_left = pieces.min(self.forest.pins.len()) - 1;
        let (mut queue, mut removed) = (BinaryHeap::from([Reverse((0, seed))]), Vec::new());
        self.in_window.clear();
        while cuts_left > 0
            && let Some(Reverse((distance, vertex))) = queue.pop()
        {
            if !self.in_window.set(vertex, 0) {
                continue;
            }
            self.work += 1;
            while cuts_left > 0
                && let Some(cut) = self.forest.cut(vertex, &mut removed)
            {
                cuts_left -= 1;
                queue.extend(cut.ends.map(|(end, length)| Reverse((distance + length / speed, end))));
            }
            let unseen =
                self.forest.mesh.around(vertex).filter(|&(_, to, _)| self.in_window.get(to).is_none());
            queue.extend(unseen.map(|(_, to, length)| Reverse((distance + length, to))));
        }
        removed
    }

    /// The vertices around the removed wire, within `margin` of its bounding box.
    fn window(&mut self, removed: &[Step], margin: Length, limit: usize) -> Vec<u32> {
        let mesh = self.forest.mesh;
        self.in_window.clear();
        let mut window: Vec<u32> = removed.iter().flat_map(|&step| [step.from, mesh.end(step)]).collect();
        window.retain(|&vertex| self.in_window.set(vertex, 0));
        for &vertex in &window {
            self.is_covered[vertex as usize] |= self.forest.wired(vertex).next().is_none();
        }
        let reach = |vertex: u32| [-margin, margin].map(|m| shifted(mesh.points[vertex as usize], m));
        let Some(area) = Rect::around(window.iter().copied().flat_map(reach)) else { return window };
        let mut next = 0;
        while next < window.len() && window.len() < limit {
            for (_, to, _) in mesh.around(window[next]) {
                let point = mesh.points[to as usize];
                if area.meets(Rect::new(point, point)) && self.in_window.set(to, 0) {
                    window.push(to);
                }
            }
            next += 1;
        }
        window
    }

    /// The window as a graph in which each piece is one node. Their order is random, to vary the ties.
    fn contract(&mut self, window: &[u32], rng: &mut impl Rng) -> Pieces {
        let (held, free): (Vec<u32>, Vec<u32>) =
            window.iter().partition(|&&vertex| self.forest.holds(vertex));
        self.piece_of.clear();
        let mut members: Vec<Vec<u32>> = Vec::new();
        for vertex in held {
            let piece = self.piece(vertex, members.len() as u32) as usize;
            members.resize(members.len().max(piece + 1), Vec::new());
            members[piece].push(vertex);
        }
        members.shuffle(rng);
        let nodes = || members.iter().map(Vec::as_slice).chain(free.chunks(1)).zip(0..);
        for (vertices, node) in nodes() {
            vertices.iter().for_each(|&vertex| _ = self.in_window.set(vertex, node));
        }
        let mut graph =
            Pieces { count: members.len(), starts: vec![0], arcs: Vec::with_capacity(4 * window.len()) };
        for (vertices, node) in nodes() {
            for (step, to, length) in vertices.iter().flat_map(|&vertex| self.forest.mesh.around(vertex)) {
                let to = self.in_window.get(to).filter(|&to| to != node);
                graph.arcs.extend(to.map(|to| Arc { to, length, step }));
            }
            graph.starts.push(graph.arcs.len() as u32);
        }
        graph
    }

    /// The number of the piece that holds `vertex`. A piece not seen before gets `unused`.
    fn piece(&mut self, vertex: u32, unused: u32) -> u32 {
        let upwards = || std::iter::successors(Some(vertex), |&vertex| self.forest.parent(vertex));
        let piece = upwards().find_map(|vertex| self.piece_of.get(vertex)).unwrap_or(unused);
        self.work += upwards().take_while(|&vertex| self.piece_of.set(vertex, piece)).count() / 4;
        piece
    }
}

fn shifted(point: Point, by: Length) -> Point {
    Point::new(point.x + by, point.y + by)
}
