//! Maze routing for many pins, on the escape graph (Ganley and Cohoon, ISCAS 1994): a wave spreads from
//! the tree so far, and the first pin that it meets is joined by the way that it came.
//!
//! The wave is never started again: the new path's vertices just rejoin it at distance 0. Where the
//! escape graph would be too large, its lines are cut short, as in [`super::rays`].

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hanan_model::{Deadline, Length, Net, Wire};

use super::clock::{Clock, has_time_for, timed};
use super::field::Field;
use super::mesh::{Mesh, NO_VERTEX, Step};
use super::rays::Rays;
use super::steiner;
use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_no_limits;

const MAX_VERTICES: usize = 1_000_000;

/// A tree among obstacles, grown from the source. `NoTree` means that there is none, unless the deadline
/// has passed.
pub fn maze(net: &Net, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    require_no_limits(net)?;
    let (field, pins) = (Field::new(net), net.distinct_pins());
    if pins.len() == 1 {
        return Ok(Vec::new());
    }
    let on = |lines: Vec<Wire>| {
        Some(draw::clean(net, grow(&Mesh::new(&lines, &pins), net, deadline)?, Keep::Length))
    };
    let clock = Clock::for_keys(pins.len() + 4 * net.obstacles().len(), deadline);
    clock.check()?;
    let lines = field.escape_lines(net);
    clock.check()?;
    if !Mesh::would_exceed(&lines, MAX_VERTICES) {
        return on(lines).ok_or(SolveError::NoTree);
    }
    let (connecting, time) = timed(|| steiner::by_shortest_paths(net, &field, deadline));
    let connecting = connecting?;
    // Laying the rays and their mesh takes about as long as that did.
    let rays = has_time_for(time, deadline).then(|| Rays::new(net, &field, &pins));
    Ok(rays
        .and_then(|rays| rays.around(&connecting, &pins, |reach| reach))
        .and_then(on)
        .unwrap_or(connecting))
}

fn grow(mesh: &Mesh, net: &Net, deadline: &Deadline) -> Option<Vec<Wire>> {
    let mut unjoined = mesh.locate(net.pins().iter().copied());
    let source = unjoined.remove(&net.source_point()).filter(|&source| source != NO_VERTEX)?;
    let mut wave: Vec<(Length, Option<Step>)> = vec![(Length::MAX, None); mesh.points.len()];
    wave[source as usize].0 = 0;
    let (mut queue, mut wires) = (BinaryHeap::from([Reverse((0, source))]), Vec::new());
    while !unjoined.is_empty() {
        let Reverse((distance, mut vertex)) = queue.pop()?;
        if distance > wave[vertex as usize].0 {
            continue;
        }
        if unjoined.remove(&mesh.points[vertex as usize]).is_some() {
            while let (_, Some(step)) = std::mem::take(&mut wave[vertex as usize]) {
                wires.push(mesh.wire(step));
                queue.push(Reverse((0, vertex)));
                vertex = step.from;
            }
            if deadline.has_passed() && !unjoined.is_empty() {
                return None;
            }
            continue;
        }
        for (step, to, length) in mesh.around(vertex) {
            if distance + length < wave[to as usize].0 {
                wave[to as usize] = (distance + length, Some(step));
                queue.push(Reverse((distance + length, to)));
            }
        }
    }
    Some(wires)
}
