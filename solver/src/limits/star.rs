//! The star: each sink is wired to the source on its own (Ozdal, "Routing Topology Algorithms").
//!
//! Every path is as short as it can be, so the star keeps any limits that can be kept. All wires leave
//! the source along its row, where they merge, so the drawing is a comb.

use hanan_model::{Net, Wire};

use super::rooted::{Rooted, Terminals};
use crate::SolveError;
use crate::draw::{self, Keep};

/// A shortest path from the source to each pin, for a net with no obstacles. O(n log n).
pub fn star(net: &Net) -> Result<Vec<Wire>, SolveError> {
    let terminals = Terminals::in_the_open(net)?;
    Ok(draw::links(net, Rooted::star(&terminals.points).links(), Keep::Paths))
}
