//! How the methods take a net on layers.

use hanan_engines::layered;
use hanan_model::layered::{LayeredNet, Segment};

use crate::reference::stacked::Stacked;
use crate::reference::{dreyfus_wagner, ilp};
use crate::{Answer, Settings};

pub(crate) fn solve(net: &LayeredNet, settings: &Settings) -> Answer<Segment> {
    layered::solve(net, &settings.budget())
}

pub(super) fn refine(net: &LayeredNet, settings: &Settings) -> Answer<Segment> {
    layered::refine(net, &settings.budget())
}

pub(super) fn by_recurrence(net: &LayeredNet, settings: &Settings) -> Answer<Segment> {
    Stacked::solve(net, |graph| dreyfus_wagner::solve_graph(graph, settings))
}

pub(super) fn by_ilp(net: &LayeredNet, settings: &Settings) -> Answer<Segment> {
    Stacked::solve(net, |graph| ilp::solve_graph(graph, settings))
}
