//! The rows of the heuristics for obstacles.

use hanan_model::{Net, Wire};
use hanan_solver::SolveError;
use hanan_solver::obstacles::{self, Effort};

use crate::Promise::{AlwaysFinds, WithinSpanningTree};
use crate::method::Size;
use crate::{Answer, Method, Settings, bounds};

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

pub(super) const REFINED: Option<Method> = Some(
    Method::heuristic("refined", refined)
        .with_obstacles()
        .taking(|size| (1e-4 * items(size) * size.pins as f64).min(1.0).max(1e-4 * items(size))),
);

fn refined(net: &Net, settings: &Settings) -> Answer {
    let effort = if settings.use_all_time { Effort::Thorough } else { Effort::Quick };
    answer(net, obstacles::refined(net, effort, &settings.deadline))
}

fn items(size: Size) -> f64 {
    (size.pins + size.obstacles) as f64
}

/// A lack of a tree is called infeasible only once a pin is shown to have no path from the source.
fn answer(net: &Net, built: Result<Vec<Wire>, SolveError>) -> Answer {
    if built == Err(SolveError::NoTree)
        && let Ok(distances) = obstacles::shortest_distances(net)
        && let Some(pin) = distances.iter().position(Option::is_none)
    {
        return Answer::Infeasible(format!(
            "obstacles cut {} off from the source",
            bounds::describe_pin(net, pin)
        ));
    }
    built.into()
}
