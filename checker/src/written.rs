//! Checks and measures a tree on the numbers as they were written, for which a net's integers may only stand.

use hanan_model::{Amount, Net, Point, Tree, Wire};

use crate::delay::{self, Delays};
use crate::paths;
use crate::report::{Fault, Findings, LegalTree, Warning};
use crate::rules::check_shape;
use crate::runs::Runs;

/// A tree's lengths, exactly, in the input's unit.
#[derive(Clone, Debug, Default)]
pub struct Measures {
    /// Diagonal wires count as if they went round a corner.
    pub length: Amount,
    /// For each pin, its path from the source. Empty if the tree is open or diagonal, or has a loop.
    pub paths: Vec<Amount>,
    /// If it has paths, and its net has `rc`.
    pub delays: Option<Delays>,
}

/// The result of [`inspect`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// Every fault, but for paths and delays that are over their limits.
    pub faults: Vec<Fault>,
    /// Every warning.
    pub warnings: Vec<Warning>,
    /// The lengths, whether or not there are faults.
    pub measures: Measures,
}

/// As [`check`](crate::check), but it measures between the points that [`Net::place`] gives, and leaves the limits to
/// its caller.
pub fn inspect(net: &Net, tree: &Tree) -> Inspection {
    let mut findings = Findings::new(net);
    let has_paths = check_shape(net, tree, &mut findings).is_some() && findings.has_paths();
    let (faults, warnings) = findings.into_lists();
    Inspection { faults, warnings, measures: measure(net, tree, has_paths) }
}

impl LegalTree {
    /// Its lengths between the points that [`Net::place`] gives. `net` is the one that it was checked against.
    pub fn measures(&self, net: &Net) -> Measures {
        measure(net, self.tree(), true)
    }

    /// Its length alone, measured so.
    pub fn written_length(&self, net: &Net) -> Amount {
        match net.lines() {
            Some(_) => measure(net, self.tree(), false).length,
            None => net.units().decimal(self.length()).into(),
        }
    }

    /// Its Elmore delays, if the net has `rc`.
    pub fn delays(&self, net: &Net) -> Option<Delays> {
        delay::of(net, self.tree())
    }
}

fn measure(net: &Net, tree: &Tree, has_paths: bool) -> Measures {
    let distance = |a: Point, b: Point| paths::distance_as_written(net, a, b);
    let along = |wire: Wire| distance(wire.a, wire.b);
    let length = match tree {
        Tree::Topology(_) => tree.lines().map(along).sum(),
        Tree::Wires(wires) => {
            let (runs, slanted) =
                (Runs::merge(wires, drop), tree.lines().filter(|wire| wire.direction().is_none()));
            (0..runs.len())
                .map(|run| runs.ends(run))
                .map(|[a, b]| distance(a, b))
                .chain(slanted.map(along))
                .sum()
        }
    };
    match has_paths {
        true => Measures { length, paths: paths::by(net, tree, distance), delays: delay::of(net, tree) },
        false => Measures { length, ..Measures::default() },
    }
}
