//! The star: each sink is wired to the source on its own (Ozdal, "Routing Topology Algorithms").
//!
//! Every path is as short as it can be, so the star keeps any limits that can be kept. All wires leave
//! the source along its row, where they merge, so the drawing is a comb.

use hanan_model::{Net, Wire};

use crate::SolveError;
use crate::draw::{self, Keep};
use crate::error::require_no_obstacles;

/// A shortest path from the source to each pin, for a net with no obstacles. O(n log n).
pub fn star(net: &Net) -> Result<Vec<Wire>, SolveError> {
    require_no_obstacles(net)?;
    let source = net.source_point();
    let is_out_of_reach = |(index, &pin)| net.limit(index).is_some_and(|limit| limit < source.distance(pin));
    if net.pins().iter().enumerate().any(is_out_of_reach) {
        return Err(SolveError::NoTree);
    }
    Ok(draw::links(net, net.pins().iter().map(|&pin| [source, pin]), Keep::Paths))
}
