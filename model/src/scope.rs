//! Which trees a result is about, and how much it says of them.

use serde::{Deserialize, Serialize};

use crate::{Coord, Direction, Net, Point, Tree};

/// How much is known about an optimum, as reports name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Status {
    Optimal,
    Bounded,
    Heuristic,
    Infeasible,
    Failed,
}

/// The trees among which an optimum is the shortest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    /// All trees; under path limits, all with integer coordinates.
    Plane,
    /// The trees on the Hanan grid. Under path limits, a tree off the grid may be shorter.
    HananGrid,
}

impl Scope {
    /// Whether this scope's optimum is a lower bound for a legal `tree`.
    pub fn holds(self, net: &Net, tree: &Tree) -> bool {
        if self == Self::Plane {
            return true;
        }
        let (xs, ys) = net.grid_lines();
        let is_among = |lines: &[Coord], coord| lines.binary_search(&coord).is_ok();
        let is_vertex = |point: Point| is_among(&xs, point.x) && is_among(&ys, point.y);
        tree.lines().all(|line| match (tree, line.direction()) {
            (Tree::Topology(_), _) => is_vertex(line.a) && is_vertex(line.b),
            (Tree::Wires(_), Some(Direction::Horizontal)) => is_among(&ys, line.a.y),
            (Tree::Wires(_), Some(Direction::Vertical)) => is_among(&xs, line.a.x),
            (Tree::Wires(_), None) => true,
        })
    }
}
