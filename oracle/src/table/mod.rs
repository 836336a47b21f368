//! The table of methods. The command line, the judge and the property tests all read it, so a new
//! method is one file and one row.

mod engines;
mod limits;
mod obstacles;
mod plain;

use std::sync::LazyLock;

use hanan_model::Net;

use crate::engines::{cuts, labels};
use crate::method::Size;
use crate::{Answer, Method, Promise, Settings};

pub(crate) static METHODS: LazyLock<Vec<Method>> = LazyLock::new(|| {
    let best = REFINERS.into_iter().flatten().last().map(|widest| match widest {
        _ if widest.takes_limits() => REFINED.with_obstacles().with_limits(),
        _ if widest.takes_obstacles() => REFINED.with_obstacles(),
        _ => REFINED,
    });
    [engines::ROWS, labels::ROWS, cuts::ROWS, plain::ROWS, limits::ROWS, obstacles::ROWS, best.as_slice()]
        .concat()
});

/// Our best heuristic is one for each problem. The first of these that takes the net is used.
const REFINERS: [Option<Method>; 3] = [plain::REFINED, obstacles::REFINED, limits::REFINED];

const REFINED: Method = Method::heuristic("refined", refine)
    .promising(&[Promise::AlwaysFinds, Promise::WithinSpanningTree])
    .taking(refine_seconds);

fn refine(net: &Net, settings: &Settings) -> Answer {
    let refiner = REFINERS.into_iter().flatten().find(|refiner| refiner.refusal(net).is_none());
    refiner
        .map_or(Answer::Unsupported("the net is too large".into()), |refiner| refiner.answer(net, settings))
}

fn refine_seconds(size: Size) -> f64 {
    REFINERS.into_iter().flatten().find_map(|refiner| refiner.seconds_for(size)).unwrap_or(f64::INFINITY)
}
