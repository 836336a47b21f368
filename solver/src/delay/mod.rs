//! `refined` for length against Elmore delay, on a net of any size.
//!
//! Floats guide it, and it vouches for no delay: its caller measures the trees, and drops those that are too slow.
//!
//! ```
//! use hanan_model::{Goal, Net, Parasitics, Point};
//! use hanan_solver::{delay, limits::Effort};
//!
//! let [resistance, capacitance, driver] = [1, 1, 0].map(Into::into);
//! let rc = Parasitics { resistance, capacitance, driver, loads: vec![50.into(); 3] };
//! let net = Net::new(vec![Point::new(0, 0), Point::new(10, 0), Point::new(10, 6)])?.with_rc(rc)?;
//! // The path through both sinks is the shortest, and a wire to each is the fastest.
//! assert_eq!(delay::refined(&net, Goal::Curve, &Effort::default())?.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod graft;
mod ground;
mod moves;
mod physics;
mod search;
mod tree;

use hanan_model::{Goal, Net, Topology};

use crate::SolveError;
use crate::limits::Effort;
use crate::limits::ladder::ladder;
use crate::limits::rooted::Rooted;
use ground::Ground;
use physics::Physics;
use search::Search;
use tree::Tree;

/// Trees that keep the net's path limits, among which are the best that were found for `goal`. They are on the Hanan grid.
/// A tree's nodes start with the pins, and an edge names the end that is nearer to the source first.
pub fn refined(net: &Net, goal: Goal, effort: &Effort) -> Result<Vec<Topology>, SolveError> {
    let physics = Physics::of(net, goal).ok_or(SolveError::NoParasitics)?;
    let starts = ladder(&net.clone().without_max_delay(), effort)?;
    let graph = net.has_obstacles().then(|| ground::graph(net, &starts)).flatten();
    if net.pins().len() == 1 || (net.has_obstacles() && graph.is_none()) {
        return Ok(starts.iter().map(|start| with_pins(net, start)).collect());
    }
    let ground = Ground::new(net, graph.as_ref());
    let search = Search::new(net, Tree::new(net, &ground, physics), goal, effort.deadline.clone());
    Ok(search.run(&Vec::from_iter(starts.iter().map(|start| tree::shape_of(net, start))), effort))
}

/// The pins, and then the tree's own nodes.
fn with_pins(net: &Net, tree: &Rooted) -> Topology {
    let (pins, homes) = (net.pins().len(), tree::homes(net, tree));
    let to_pin =
        |(pin, home): (usize, usize)| if pin == net.source() { [pin, pins] } else { [pins + home, pin] };
    let edges = (1..tree.points.len()).map(|node| [pins + tree.parents[node], pins + node]);
    let edges = homes.into_iter().enumerate().map(to_pin).chain(edges).collect();
    Topology::new([net.pins(), &tree.points].concat(), edges).expect("each edge joins two of the nodes")
}
