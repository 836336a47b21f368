//! The row of our best heuristic, which is another one for each kind of problem.

use hanan_model::Net;
use hanan_solver::plain::Heuristic;
use hanan_solver::{limits, obstacles};

use super::obstacles::answer;
use super::{delay, graphs, layered};
use crate::Promise::{AlwaysFinds, WithinSpanningTree};
use crate::method::Size;
use crate::{Answer, Method, Settings};

pub(super) const ROW: Method = Method::heuristic("refined", refine)
    .with_obstacles()
    .with_limits()
    .with_delay(delay::REFINED)
    .with_graphs(graphs::refine)
    .with_layers(layered::refine)
    .promising(&[AlwaysFinds, WithinSpanningTree])
    .taking(seconds);

fn refine(net: &Net, settings: &Settings) -> Answer {
    let Settings { deadline, use_all_time, accuracy, .. } = settings;
    let built = if net.has_limits() {
        let mut effort = limits::Effort::default();
        (effort.deadline, effort.use_all_time, effort.accuracy) =
            (deadline.clone(), *use_all_time, *accuracy);
        limits::refined(net, &effort)
    } else if net.has_obstacles() {
        let effort = if *use_all_time { obstacles::Effort::Thorough } else { obstacles::Effort::Quick };
        obstacles::refined(net, effort, deadline)
    } else {
        let usual = if *use_all_time { u32::MAX } else { Heuristic::REFINED_ACCURACY };
        Heuristic::refined(accuracy.unwrap_or(usual)).draw(net, deadline)
    };
    answer(net, built, settings)
}

fn seconds(size: Size) -> f64 {
    let (pins, obstacles) = (size.pins as f64, size.obstacles as f64);
    if size.is_graph {
        5e-6 * size.vertices
    } else if size.layers > 0 {
        2e-4 * (pins + obstacles) * size.layers as f64
    } else if size.has_limits {
        (5e-4 * pins * (1.0 + obstacles)).min(1.0) + 2.5e-5 * pins + 3e-4 * obstacles
    } else if size.obstacles > 0 {
        let round = 1e-4 * (pins + obstacles);
        (round * pins).min(1.0).max(round)
    } else {
        1.5e-5 * pins
    }
}
