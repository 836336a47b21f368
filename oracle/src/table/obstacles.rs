//! The rows of the heuristics for obstacles.

use hanan_model::{Length, Net, Wire};
use hanan_solver::{SolveError, obstacles};

use crate::Promise::{AlwaysFinds, WithinSpanningTree};
use crate::method::Size;
use crate::{Answer, Method, bounds};

pub(super) const ROWS: &[Method] = &[
    Method::heuristic("sequential", |net, settings| {
        answer(net, obstacles::sequential(net, &settings.deadline))
    })
    .with_obstacles()
    .promising(&[AlwaysFinds, WithinSpanningTree])
    .taking(|size| 2e-5 * items(size)),
    Method::heuristic("maze", |net, settings| answer(net, obstacles::maze(net, &settings.deadline)))
        .with_obstacles()
        .promising(&[AlwaysFinds, WithinSpanningTree])
        .taking(|size| 1e-4 * items(size) + 3e-7 * size.vertices.min(1e6)),
    Method::heuristic("spanning-graph", |net, _| answer(net, obstacles::spanning_graph(net)))
        .with_obstacles()
        .promising(&[AlwaysFinds])
        .taking(|size| 1.5e-5 * items(size)),
];

fn items(size: Size) -> f64 {
    (size.pins + size.obstacles) as f64
}

/// A lack of a tree is called infeasible only once a pin is shown to have no path that will do.
pub(super) fn answer(net: &Net, built: Result<Vec<Wire>, SolveError>) -> Answer {
    let out_of_reach = |(pin, shortest): (usize, Option<Length>)| {
        let Some(shortest) = shortest else {
            return Some(bounds::cut_off(net, pin));
        };
        let limit = net.limit(pin).filter(|&limit| limit < shortest)?;
        let [shortest, limit] = [shortest, limit].map(|length| net.units().decimal(length));
        let pin = bounds::describe_pin(net, pin);
        Some(format!("the shortest path to {pin} is {shortest} long, over its limit of {limit}"))
    };
    if built == Err(SolveError::NoTree)
        && let Ok(distances) = obstacles::shortest_distances(net)
        && let Some(reason) = distances.into_iter().enumerate().find_map(out_of_reach)
    {
        return Answer::Infeasible(reason);
    }
    built.into()
}
