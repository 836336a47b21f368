//! The rows of the heuristics for plain nets.

use hanan_solver::plain;

use crate::Method;
use crate::Promise::{AlwaysFinds, OptimalTo, WithinSpanningTree};

pub(super) const ROWS: &[Method] = &[
    Method::heuristic("kruskal", |net, _| plain::kruskal(net).into())
        .promising(&[AlwaysFinds, WithinSpanningTree]),
    Method::heuristic("prim", |net, _| plain::prim(net).into()).promising(&[AlwaysFinds, WithinSpanningTree]),
    Method::heuristic("pressing", |net, _| plain::pressing(net).into()).promising(&[
        AlwaysFinds,
        WithinSpanningTree,
        OptimalTo(4),
    ]),
    Method::heuristic("one-steiner", |net, settings| plain::one_steiner(net, &settings.deadline).into())
        .up_to(2000)
        .promising(&[AlwaysFinds, WithinSpanningTree, OptimalTo(4)])
        .taking(|size| 1e-6 * size.vertices),
];

pub(super) const REFINED: Option<Method> = None;
