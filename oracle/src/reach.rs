//! Proves a net infeasible by the solver's shortest paths. A net has a tree if each pin has a path within its limit.

use hanan_model::{Length, Net};
use hanan_solver::obstacles;

use crate::bounds;

/// Names a pin that has no path, or none within its limit. It needs no Hanan grid, so the net may be large.
pub(crate) fn unreachable_pin(net: &Net) -> Option<String> {
    let out_of_reach = |(pin, shortest): (usize, Option<Length>)| match shortest {
        None => Some(bounds::cut_off(net, pin)),
        Some(shortest) => (net.limit(pin)? < shortest).then(|| bounds::out_of_reach(net, pin, shortest)),
    };
    obstacles::shortest_distances(net).ok()?.into_iter().enumerate().find_map(out_of_reach)
}
