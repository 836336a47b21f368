//! A graph with lengths and pins, in flat arrays: the searches spend all their time in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use hanan_model::{Deadline, Length, MAX_LENGTH};

/// Longer than any tree, and safe to add to another length.
pub(crate) const UNREACHED: Length = MAX_LENGTH + 1;

pub(crate) type Vertex = u32;
/// Two different vertices and the length between them.
pub(crate) type Edge = ([Vertex; 2], Length);

/// No vertex, pin or joint.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(crate) struct Arc {
    pub to: Vertex,
    /// The arc that runs the other way.
    pub twin: u32,
    pub length: Length,
}

#[derive(Clone)]
pub(crate) struct Network {
    starts: Vec<u32>,
    pub arcs: Vec<Arc>,
    /// The vertex of each pin. No two are the same.
    pub pins: Vec<Vertex>,
    pin_at: Vec<u32>,
}

impl Network {
    pub fn new(vertices: usize, edges: &[Edge], pins: Vec<Vertex>) -> Self {
        let mut starts = vec![0; vertices + 2];
        edges.iter().flat_map(|edge| edge.0).for_each(|end| starts[end as usize + 2] += 1);
        (2..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut arcs = vec![Arc::default(); 2 * edges.len()];
        for &(ends, length) in edges {
            let slots = ends.map(|end| {
                starts[end as usize + 1] += 1;
                starts[end as usize + 1] - 1
            });
            for side in 0..2 {
                arcs[slots[side] as usize] = Arc { to: ends[1 - side], twin: slots[1 - side], length };
            }
        }
        starts.pop();
        let mut pin_at = vec![NONE; vertices];
        (0..).zip(&pins).for_each(|(pin, &vertex)| pin_at[vertex as usize] = pin);
        Self { starts, arcs, pins, pin_at }
    }

    pub fn vertices(&self) -> Range<Vertex> {
        0..self.pin_at.len() as Vertex
    }

    #[inline]
    pub fn pin_at(&self, vertex: Vertex) -> Option<u32> {
        Some(self.pin_at[vertex as usize]).filter(|&pin| pin != NONE)
    }

    #[inline]
    pub fn is_pin(&self, vertex: Vertex) -> bool {
        self.pin_at[vertex as usize] != NONE
    }

    #[inline]
    pub fn tail(&self, arc: u32) -> Vertex {
        self.arcs[self.arcs[arc as usize].twin as usize].to
    }

    #[inline]
    pub fn ends(&self, arc: u32) -> [Vertex; 2] {
        [self.tail(arc), self.arcs[arc as usize].to]
    }

    /// Of each edge, the arc that leaves its lower end.
    pub fn edges(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.arcs).filter(|(number, arc)| *number < arc.twin).map(|(number, _)| number)
    }

    pub fn length_of(&self, arcs: &[u32]) -> Length {
        arcs.iter().map(|&arc| self.arcs[arc as usize].length).sum()
    }

    /// Or [`MAX_LENGTH`] if that is less, which no shortest tree is over.
    pub fn total_length(&self) -> Length {
        self.edges().fold(0, |sum, arc| MAX_LENGTH.min(sum + self.arcs[arc as usize].length))
    }

    /// The greatest length of which every tree's is a multiple.
    pub fn step(&self) -> Length {
        let divisor = |step, arc: &Arc| Some(num_integer::gcd(step, arc.length)).filter(|&step| step != 1);
        self.arcs.iter().try_fold(0, divisor).unwrap_or(1).max(1)
    }

    /// Marks the twins of the marked arcs too.
    pub fn with_twins(&self, arcs: &[bool]) -> Vec<bool> {
        self.arcs.iter().zip(arcs).map(|(arc, &is_marked)| is_marked || arcs[arc.twin as usize]).collect()
    }

    /// For each vertex, whether the marked arcs lead to it from `start`.
    pub fn reach(&self, start: Vertex, arcs: &[bool]) -> Vec<bool> {
        let (mut is_met, mut stack) = (vec![false; self.vertices().len()], vec![start]);
        is_met[start as usize] = true;
        while let Some(vertex) = stack.pop() {
            let heads = self.slots(vertex).filter(|&slot| arcs[slot]).map(|slot| self.arcs[slot].to);
            stack.extend(heads.filter(|&head| !std::mem::replace(&mut is_met[head as usize], true)));
        }
        is_met
    }

    /// Whether the marked arcs lead from `root` to every pin.
    pub fn spans(&self, root: Vertex, arcs: &[bool]) -> bool {
        let is_reached = self.reach(root, arcs);
        self.pins.iter().all(|&pin| is_reached[pin as usize])
    }

    /// The numbers of the arcs that leave the vertex.
    #[inline]
    pub fn slots(&self, vertex: Vertex) -> Range<usize> {
        self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize
    }

    #[inline]
    pub fn arcs_from(&self, vertex: Vertex) -> &[Arc] {
        &self.arcs[self.slots(vertex)]
    }

    /// The distance of each vertex from the nearest source, where each arc costs what `cost` says. `None` at the deadline.
    pub fn distances(
        &self,
        sources: &[Vertex],
        cost: impl Fn(usize) -> Length,
        deadline: &Deadline,
    ) -> Option<Vec<Length>> {
        let mut front = Front::new(self);
        sources.iter().for_each(|&source| front.offer(source, 0));
        while let Some((vertex, distance)) = front.pop() {
            if vertex.is_multiple_of(4096) && deadline.has_passed() {
                return None;
            }
            self.slots(vertex).for_each(|arc| front.offer(self.arcs[arc].to, distance + cost(arc)));
        }
        Some(front.distances)
    }

    /// The distance of each vertex from `source`.
    pub fn lengths_from(&self, source: Vertex) -> Vec<Length> {
        self.distances(&[source], |arc| self.arcs[arc].length, &Deadline::never())
            .expect("it has no deadline")
    }

    /// The arcs of a shortest path between each pair, which must be connected. No length may be zero.
    pub fn paths(&self, pairs: impl Iterator<Item = [Vertex; 2]>) -> Vec<u32> {
        let (mut front, mut arcs) = (Front::new(self), Vec::new());
        for [start, mut end] in pairs {
            front.clear();
            front.offer(start, 0);
            while front.advance(self).is_some_and(|(vertex, _)| vertex != end) {}
            let is_back = |from, arc: &Arc| front.distance(arc.to) + arc.length == front.distance(from);
            while let Some(slot) = self.slots(end).find(|&slot| is_back(end, &self.arcs[slot])) {
                arcs.push(slot as u32);
                end = self.arcs[slot].to;
            }
        }
        arcs
    }
}

/// The state of Dijkstra's algorithm. It can be cleared in the time that it took to fill.
pub(crate) struct Front {
    distances: Vec<Length>,
    touched: Vec<Vertex>,
    queue: BinaryHeap<Reverse<(Length, Vertex)>>,
    /// The vertices at the distance of the last one taken. Reduced costs are mostly zero.
    level: (Length, Vec<Vertex>),
}

impl Front {
    pub fn new(graph: &Network) -> Self {
        let distances = vec![UNREACHED; graph.vertices().len()];
        Self { distances, touched: Vec::new(), queue: BinaryHeap::new(), level: (0, Vec::new()) }
    }

    pub fn clear(&mut self) {
        self.touched.drain(..).for_each(|vertex| self.distances[vertex as usize] = UNREACHED);
        self.queue.clear();
        self.level.0 = 0;
        self.level.1.clear();
    }

    /// Lets vertices be offered at less than the distance of the last one taken.
    pub fn rewind(&mut self) {
        let (distance, vertices) = &mut self.level;
        self.queue.extend(vertices.drain(..).map(|vertex| Reverse((*distance, vertex))));
        *distance = 0;
    }

    #[inline]
    pub fn distance(&self, vertex: Vertex) -> Length {
        self.distances[vertex as usize]
    }

    /// Sets the distance, and does not queue the vertex.
    #[inline]
    pub fn note(&mut self, vertex: Vertex, distance: Length) {
        if std::mem::replace(&mut self.distances[vertex as usize], distance) == UNREACHED {
            self.touched.push(vertex);
        }
    }

    /// Queues the vertex if this distance is the least so far.
    #[inline]
    pub fn offer(&mut self, vertex: Vertex, distance: Length) {
        if distance < self.distance(vertex) {
            self.note(vertex, distance);
            if distance == self.level.0 {
                self.level.1.push(vertex);
            } else {
                self.queue.push(Reverse((distance, vertex)));
            }
        }
    }

    /// Takes the nearest vertex, and offers its neighbours at the arcs' own lengths.
    #[inline]
    pub fn advance(&mut self, graph: &Network) -> Option<(Vertex, Length)> {
        let (vertex, distance) = self.pop()?;
        graph.arcs_from(vertex).iter().for_each(|arc| self.offer(arc.to, distance + arc.length));
        Some((vertex, distance))
    }

    /// The nearest vertex that has not been taken.
    #[inline]
    pub fn pop(&mut self) -> Option<(Vertex, Length)> {
        if let Some(vertex) = self.level.1.pop() {
            return Some((vertex, self.level.0));
        }
        loop {
            let Reverse((distance, vertex)) = self.queue.pop()?;
            if distance == self.distance(vertex) {
                self.level.0 = distance;
                return Some((vertex, distance));
            }
        }
    }
}
