//! How `exact` takes a net that is held to the capacities.

use hanan_checker::layered::{LegalTree, check};
use hanan_engines::capacity::{self, Solution};
use hanan_model::layered::{LayeredNet, Segment};
use hanan_model::{Answer, Length};

use crate::{Settings, exact};

/// What `exact` says of the net with no capacities, in half of the time.
pub(crate) fn free(net: &LayeredNet, settings: &Settings) -> Answer<Segment> {
    let settings =
        Settings { deadline: settings.deadline.share(2), progress: Default::default(), ..settings.clone() };
    exact::ROW
        .on_layers
        .map_or(Answer::NoTree { lower: 0 }, |run| run(&net.clone().with_room(None), &settings))
}

/// `free` answers for the same net with no capacities. That is a lower bound, and its tree often fits.
pub(crate) fn solve(net: &LayeredNet, free: Answer<Segment>, settings: &Settings) -> Answer<Segment> {
    let (tree, lower) = match free {
        Answer::Tree { wires, lower } => (check(net, &wires).into_legal().ok(), lower),
        Answer::NoTree { lower } => (None, lower),
        no_bounds => return no_bounds,
    };
    let known = present_route(net).into_iter().chain(tree).min_by_key(LegalTree::length);
    let upper = known.as_ref().map(LegalTree::length);
    let Solution { segments, lower } = capacity::solve(net, lower, upper, &settings.budget());
    match (segments.or_else(|| Some(known?.segments().to_vec())), lower) {
        (Some(wires), lower) => Answer::Tree { wires, lower: lower.unwrap_or(Length::MAX) },
        (None, Some(lower)) => Answer::NoTree { lower },
        (None, None) => Answer::Infeasible("every route adds overflow".into()),
    }
}

/// The route that the net has now, if it is legal.
fn present_route(net: &LayeredNet) -> Option<LegalTree> {
    check(net, &net.berth()?.grid.segments(net.room()?.route())).into_legal().ok()
}
