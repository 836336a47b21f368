//! The rows of the heuristics for plain nets.

use hanan_solver::plain::{self, Heuristic, TABLE_PINS};

use crate::Method;
use crate::Promise::{AlwaysFinds, OptimalTo, WithinSpanningTree};

pub(super) const ROWS: &[Method] = &[
    Method::heuristic("kruskal", |net, _| plain::kruskal(net).into())
        .promising(&[AlwaysFinds, WithinSpanningTree]),
    Method::heuristic("prim", |net, _| plain::prim(net).into()).promising(&[AlwaysFinds, WithinSpanningTree]),
    Method::heuristic("pressing", |net, settings| plain::pressing(net, &settings.deadline).into())
        .promising(&[AlwaysFinds, WithinSpanningTree, OptimalTo(TABLE_PINS)]),
    Method::heuristic("one-steiner", |net, settings| plain::one_steiner(net, &settings.deadline).into())
        .up_to(2000)
        .promising(&[AlwaysFinds, WithinSpanningTree, OptimalTo(4)])
        .taking(|size| 1e-6 * size.vertices),
    Method::heuristic("bga", |net, settings| plain::bga(net, &settings.deadline).into())
        .promising(&[AlwaysFinds, WithinSpanningTree, OptimalTo(3)])
        .taking(|size| 1e-5 * size.pins as f64),
    Method::heuristic("flute", |net, settings| {
        let accuracy = settings.accuracy.unwrap_or(Heuristic::FLUTE_ACCURACY);
        Heuristic::flute(accuracy).draw(net, &settings.deadline).into()
    })
    .promising(&[AlwaysFinds, OptimalTo(TABLE_PINS)])
    .taking(|size| 4e-6 * size.pins as f64),
];
