//! The rows of the heuristics for obstacles.

use hanan_model::{Deadline, Net, Wire};
use hanan_solver::{SolveError, obstacles};

use crate::Promise::{AlwaysFinds, WithinSpanningTree};
use crate::method::Size;
use crate::{Answer, Method, Settings};

pub(super) const ROWS: &[Method] = &[
    Method::heuristic("sequential", |net, settings| {
        answer(net, obstacles::sequential(net, &settings.deadline), settings)
    })
    .with_obstacles()
    .promising(&[AlwaysFinds, WithinSpanningTree])
    .taking(|size| 2e-5 * items(size)),
    Method::heuristic("maze", |net, settings| {
        answer(net, obstacles::maze(net, &settings.deadline), settings)
    })
    .with_obstacles()
    .promising(&[AlwaysFinds, WithinSpanningTree])
    .taking(|size| 1e-4 * items(size) + 3e-7 * size.vertices.min(1e6)),
    Method::heuristic("spanning-graph", |net, settings| {
        answer(net, obstacles::spanning_graph(net, &settings.deadline), settings)
    })
    .with_obstacles()
    .promising(&[AlwaysFinds])
    .taking(|size| 1.5e-5 * items(size)),
];

fn items(size: Size) -> f64 {
    (size.pins + size.obstacles) as f64
}

/// A lack of a tree is called infeasible only once a pin is shown to have no path that will do.
pub(super) fn answer(net: &Net, built: Result<Vec<Wire>, SolveError>, settings: &Settings) -> Answer {
    let reason =
        (built == Err(SolveError::NoTree)).then(|| unreachable_pin(net, &settings.deadline)).flatten();
    reason.map_or_else(|| built.into(), Answer::Infeasible)
}

/// Names a pin that has no path, or none within its limit. A net has a tree if there is none. It needs no Hanan grid,
/// so the net may be large; but then it names none after the deadline.
pub(crate) fn unreachable_pin(net: &Net, deadline: &Deadline) -> Option<String> {
    let distances = obstacles::shortest_distances_by(net, deadline).ok()?;
    distances.into_iter().enumerate().find_map(|(pin, shortest)| net.why_unreachable(pin, shortest))
}
