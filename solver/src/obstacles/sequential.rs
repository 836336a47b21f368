//! The sequential approach, the baseline of Shen, Chu and Li: a minimum spanning tree that ignores the
//! obstacles, with each edge drawn as whichever of its two L shapes needs the shorter detours.
//!
//! The paper walks round one blockage at a time. Ours may overlap, so a detour is the shortest path from
//! where the L is stopped to where it is free again. If both shapes lead into a closed pocket, the edge
//! is a shortest path among the obstacles near it.

use hanan_model::{Deadline, Net, Obstacle, Point, Rect, Wire};

use super::field::Field;
use super::index::Index;
use super::path_graph::PathGraph;
use super::steiner;
use crate::SolveError;
use crate::draw::{self, Keep, l_shape, length_of};
use crate::error::require_no_limits;
use crate::plain::spanning::minimum_tree;

/// How often the window of a detour, and of a whole edge, may grow.
const DETOUR_ROUNDS: usize = 3;
const EDGE_ROUNDS: usize = 8;
/// The corners that all windows together may hold: so many, and so many for each pin and corner of the net. Each
/// detour round a tooth of a large polygon takes in all of it, so there one graph for the whole net is quicker.
const BASE_KEYS: usize = 100_000;
const KEYS_PER_POINT: usize = 64;

/// A tree among obstacles. `NoTree` means that there is none, unless the deadline has passed.
pub fn sequential(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    require_no_limits(net)?;
    let corners: Vec<Point> = net.obstacles().iter().flat_map(Obstacle::corners).collect();
    let mut router = Router {
        deadline,
        keys_left: BASE_KEYS + KEYS_PER_POINT * (net.pins().len() + corners.len()),
        field: Field::new(net),
        outlines: Index::new(net.obstacles().iter().map(Obstacle::bounds).collect()),
        corners: Index::of_points(&corners),
    };
    let pins = net.distinct_pins();
    let mut wires = Vec::new();
    for [a, b] in minimum_tree(&pins) {
        if deadline.has_passed() {
            return Err(SolveError::NoTree);
        }
        match router.route(pins[a], pins[b]) {
            Some(route) => wires.extend(route),
            None => return steiner::by_shortest_paths(net, &router.field, deadline),
        }
    }
    Ok(draw::clean(net, wires, Keep::Length))
}

struct Router<'a> {
    deadline: &'a Deadline,
    field: Field,
    outlines: Index,
    corners: Index,
    keys_left: usize,
}

impl Router<'_> {
    fn route(&mut self, a: Point, b: Point) -> Option<Vec<Wire>> {
        let routes = [l_shape(a, b), l_shape(b, a)].into_iter().filter_map(|legs| self.with_detours(legs));
        routes.min_by_key(|route| length_of(route)).or_else(|| self.path(a, b, EDGE_ROUNDS))
    }

    fn with_detours(&mut self, legs: [Wire; 2]) -> Option<Vec<Wire>> {
        let (mut route, mut reached) = (Vec::new(), legs[0].a);
        let parts = legs.map(|leg| self.field.free_parts(leg));
        for part in parts.into_iter().flatten().chain([Wire::new(legs[1].b, legs[1].b)]) {
            if reached != part.a {
                route.extend(self.path(reached, part.a, DETOUR_ROUNDS)?);
            }
            route.push(part);
            reached = part.b;
        }
        Some(route)
    }

    /// A shortest path past the corners in a window. Each round, the window takes in the obstacles it meets.
    fn path(&mut self, a: Point, b: Point, rounds: usize) -> Option<Vec<Wire>> {
        let mut window = Rect::new(a, b);
        (0..rounds).find_map(|_| {
            let met = self.outlines.meeting(window);
            window = met.iter().copied().fold(window, Rect::union);
            let mut keys: Vec<Point> = self.corners.meeting(window).iter().map(|corner| corner.min).collect();
            self.keys_left = self.keys_left.saturating_sub(keys.len());
            (self.keys_left > 0).then_some(())?;
            // A path may also leave a directional obstacle straight through a side.
            for end in [a, b] {
                let holding = met.iter().filter(|outline| outline.interior_meets(Rect::new(end, end)));
                let corners = holding.flat_map(|outline| [outline.min, outline.max]);
                keys.extend(corners.flat_map(|far| [Point::new(far.x, end.y), Point::new(end.x, far.y)]));
            }
            steiner::wires(&PathGraph::over(&self.field, &[a, b], keys, self.deadline).ok()?, self.deadline)
                .ok()
        })
    }
}
