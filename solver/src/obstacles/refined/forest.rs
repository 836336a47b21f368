//! A tree in a mesh, which can be cut into pieces and joined again.

use hanan_model::{Length, Point, Wire};

use crate::draw;
use crate::obstacles::mesh::{Mesh, Step, heading};

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// A bit for each heading that has wire.
    wired: u8,
    /// The way to the root of its piece. Any vertex may be the root.
    up: Option<u8>,
    is_pin: bool,
}

pub(super) struct Forest<'a> {
    pub mesh: &'a Mesh,
    pub pins: Vec<u32>,
    vertices: Vec<Vertex>,
}

/// A path that was cut out.
pub(super) struct Cut {
    /// Each end, with its distance along the path from where the cut began.
    pub ends: [(u32, Length); 2],
}

impl<'a> Forest<'a> {
    /// `tree` must be clean, with its wires running up or right, and lie in the mesh.
    pub fn new(mesh: &'a Mesh, tree: &[Wire], pins: &[Point]) -> Self {
        let vertex_at = mesh.locate(pins.iter().copied().chain(tree.iter().map(|wire| wire.a)));
        let pins: Vec<u32> = pins.iter().map(|pin| vertex_at[pin]).collect();
        let mut forest = Self { mesh, pins, vertices: vec![Vertex::default(); mesh.points.len()] };
        forest.pins.iter().for_each(|&pin| forest.vertices[pin as usize].is_pin = true);
        for wire in tree {
            let mut step = Step { from: vertex_at[&wire.a], heading: heading(wire.a, wire.b) as u8 };
            while mesh.points[step.from as usize] != wire.b {
                forest.toggle(step);
                step.from = mesh.end(step);
            }
        }
        let mut stack = vec![forest.pins[0]];
        while let Some(from) = stack.pop() {
            let up = forest.vertices[from as usize].up;
            for step in forest.wired(from).filter(|step| Some(step.heading) != up) {
                forest.vertices[mesh.end(step) as usize].up = Some(step.heading ^ 1);
                stack.push(mesh.end(step));
            }
        }
        forest
    }

    pub fn wires(&self) -> Vec<Wire> {
        let steps = (0..self.vertices.len() as u32).filter_map(|vertex| self.step_up(vertex));
        draw::merge(steps.map(|step| self.mesh.wire(step)).collect())
    }

    /// The steps from `from` that have wire.
    pub fn wired(&self, from: u32) -> impl Iterator<Item = Step> + use<> {
        let wired = self.vertices[from as usize].wired;
        (0..4).filter(move |heading| wired >> heading & 1 == 1).map(move |heading| Step { from, heading })
    }

    /// Whether the vertex is a pin or has wire.
    pub fn holds(&self, vertex: u32) -> bool {
        let Vertex { wired, is_pin, .. } = self.vertices[vertex as usize];
        is_pin || wired != 0
    }

    pub fn parent(&self, vertex: u32) -> Option<u32> {
        self.step_up(vertex).map(|step| self.mesh.end(step))
    }

    /// Cuts out a key path at `vertex`: a run between pins or branch points. That makes one more piece,
    /// and leaves no loose end. Its steps are appended to `removed`.
    pub fn cut(&mut self, vertex: u32, removed: &mut Vec<Step>) -> Option<Cut> {
        let first = self.cut_from(self.wired(vertex).next()?, removed);
        let second = self.loose_step(vertex).map_or((vertex, 0), |step| self.cut_from(step, removed));
        Some(Cut { ends: [first, second] })
    }

    /// Joins two pieces. It is quickest where one end has no wire yet.
    pub fn link(&mut self, step: Step) {
        let back = Step { from: self.mesh.end(step), heading: step.heading ^ 1 };
        let mut turned = if self.parent(step.from).is_none() { step } else { back };
        self.toggle(step);
        while let Some(heading) = self.vertices[turned.from as usize].up.replace(turned.heading) {
            turned = Step { from: self.mesh.end(Step { from: turned.from, heading }), heading: heading ^ 1 };
        }
    }

    fn cut_from(&mut self, mut step: Step, removed: &mut Vec<Step>) -> (u32, Length) {
        let mut length = 0;
        loop {
            let end = self.mesh.end(step);
            let child = if self.parent(end) == Some(step.from) { end } else { step.from };
            self.vertices[child as usize].up = None;
            self.toggle(step);
            removed.push(step);
            length += self.mesh.wire(step).length();
            let Some(next) = self.loose_step(end) else { return (end, length) };
            step = next;
        }
    }

    fn loose_step(&self, vertex: u32) -> Option<Step> {
        let Vertex { wired, is_pin, .. } = self.vertices[vertex as usize];
        self.wired(vertex).next().filter(|_| !is_pin && wired.is_power_of_two())
    }

    fn step_up(&self, from: u32) -> Option<Step> {
        self.vertices[from as usize].up.map(|heading| Step { from, heading })
    }

    fn toggle(&mut self, step: Step) {
        self.vertices[step.from as usize].wired ^= 1 << step.heading;
        self.vertices[self.mesh.end(step) as usize].wired ^= 1 << (step.heading ^ 1);
    }
}
