//! The rows of the heuristics for path limits.

use hanan_model::{Decimal, Net};
use hanan_solver::limits::{self, Weights};

use crate::Promise::{AlwaysFinds, ShortestPaths, WithinSpanningTree};
use crate::method::Size;
use crate::{Answer, Method, Settings};

pub(super) const ROWS: &[Method] = &[
    Method::heuristic("star", |net, _| limits::star(net).into())
        .with_limits()
        .promising(&[AlwaysFinds, ShortestPaths]),
    Method::heuristic("pomspt", |net, settings| limits::pomspt(net, &settings.deadline).into())
        .with_limits()
        .up_to(50_000)
        .promising(&[AlwaysFinds, WithinSpanningTree])
        .taking(spanning_seconds),
    Method::heuristic("prim-dijkstra", prim_dijkstra)
        .with_limits()
        .up_to(50_000)
        .promising(&[AlwaysFinds])
        .taking(spanning_seconds),
    Method::heuristic("shallow-light", |net, settings| limits::shallow_light(net, &settings.deadline).into())
        .with_limits()
        .promising(&[AlwaysFinds, WithinSpanningTree])
        .taking(|size| 6e-6 * size.pins as f64),
    Method::heuristic("pomrst", |net, settings| {
        limits::pomrst(net, Weights::default(), &settings.deadline).into()
    })
    .with_limits()
    .up_to(500)
    .promising(&[AlwaysFinds])
    .taking(|size| 2e-8 * (size.pins as f64).powf(3.5) + 1e-5 * size.pins as f64),
];

fn spanning_seconds(size: Size) -> f64 {
    size.pins as f64 * (3e-6 + 2e-9 * size.pins as f64)
}

/// The default α is OpenROAD's.
fn prim_dijkstra(net: &Net, settings: &Settings) -> Answer {
    limits::prim_dijkstra(net, settings.alpha.unwrap_or(Decimal::new(3, 1)), &settings.deadline).into()
}
