//! The table of methods. The command line, the judge and the property tests all read it, so a new
//! method is one file and one row.

use hanan_solver as solver;

use crate::Promise::{AlwaysFinds, OptimalTo, ShortestPaths, WithinSpanningTree};
use crate::engines::{branch_and_bound, dreyfus_wagner, ilp};
use crate::{Method, exact};

pub(crate) const METHODS: &[Method] = &[
    // Exact.
    Method::engine(exact::NAME, exact::solve).with_obstacles().with_limits(),
    Method::engine("ilp", ilp::solve).with_obstacles().with_limits().up_to(60).taking(ilp::seconds),
    Method::engine("dp", dreyfus_wagner::solve)
        .with_obstacles()
        .with_limits()
        .up_to(20)
        .taking(dreyfus_wagner::seconds),
    Method::engine("branch-and-bound", branch_and_bound::solve)
        .with_obstacles()
        .with_limits()
        .up_to(8)
        .taking(branch_and_bound::seconds),
    // For plain nets.
    Method::heuristic("star", |net, _| solver::star(net).into())
        .with_limits()
        .promising(&[AlwaysFinds, ShortestPaths]),
    Method::heuristic("kruskal", |net, _| solver::kruskal(net).into())
        .promising(&[AlwaysFinds, WithinSpanningTree]),
    Method::heuristic("prim", |net, _| solver::prim(net).into())
        .promising(&[AlwaysFinds, WithinSpanningTree]),
    Method::heuristic("one-steiner", |net, settings| solver::one_steiner(net, &settings.deadline).into())
        .up_to(2000)
        .promising(&[AlwaysFinds, WithinSpanningTree, OptimalTo(4)])
        .taking(|size| 1e-6 * size.vertices),
    Method::heuristic("pressing", |net, _| solver::pressing(net).into()).promising(&[
        AlwaysFinds,
        WithinSpanningTree,
        OptimalTo(4),
    ]),
];
