//! How long a tree's paths are, beside the shortest that they could be.

use hanan_checker::LegalTree;
use hanan_model::{Decimal, Length, Net, Point, Rect, Tree, Wire};
use hanan_solver::obstacles::shortest_distances;
use serde::Serialize;
use smallvec::SmallVec;

/// Up to this many wires, trying every pair is quicker than the checker's sweep.
const FEW_WIRES: usize = 32;

/// The paths of a legal tree, as results report them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Paths {
    /// For each pin, its path from the source, in the input's unit.
    pub paths: Vec<Decimal>,
    /// The greatest ratio of a pin's path to its shortest possible one, obstacles included. For display.
    /// `None` if there are too many directional obstacles to find those.
    pub max_stretch: Option<f64>,
}

impl Paths {
    /// `tree` must have been checked against `net`.
    pub fn of(net: &Net, tree: &LegalTree) -> Self {
        Self::beside(net, &path_lengths(net, tree), &shortest_distances(net).unwrap_or_default())
    }

    /// The longest path.
    pub fn max_path(&self) -> Decimal {
        self.paths.iter().copied().max().unwrap_or_default()
    }

    pub(super) fn beside(net: &Net, paths: &[Length], shortest: &[Option<Length>]) -> Self {
        let stretch = |(&path, &least): (&Length, &Option<Length>)| {
            least.filter(|&least| least > 0).map(|least| path as f64 / least as f64)
        };
        Self {
            paths: paths.iter().map(|&path| net.units().decimal(path)).collect(),
            max_stretch: (!shortest.is_empty())
                .then(|| paths.iter().zip(shortest).filter_map(stretch).fold(1.0, f64::max)),
        }
    }
}

pub(super) fn path_lengths(net: &Net, tree: &LegalTree) -> Vec<Length> {
    match tree.tree() {
        Tree::Wires(wires) if wires.len() <= FEW_WIRES => walk(net, wires),
        _ => tree.path_lengths(net),
    }
}

/// In a tree, every path to a wire enters it at the same point.
fn walk(net: &Net, wires: &[Wire]) -> Vec<Length> {
    let source = net.source_point();
    let mut unseen: SmallVec<[Rect; FEW_WIRES]> =
        wires.iter().map(|wire| Rect::new(wire.a, wire.b)).collect();
    let mut pending = SmallVec::<[(Rect, Point, Length); FEW_WIRES]>::new();
    pending.push((Rect::new(source, source), source, 0));
    let mut paths = vec![0; net.pins().len()];
    while let Some((wire, entry, path)) = pending.pop() {
        for (known, &pin) in paths.iter_mut().zip(net.pins()) {
            *known = if nearest(wire, pin) == pin { path + entry.distance(pin) } else { *known };
        }
        let mut next = 0;
        while let Some(&other) = unseen.get(next) {
            let contact = nearest(other, entry);
            if nearest(wire, contact) == contact {
                pending.push((unseen.swap_remove(next), contact, path + entry.distance(contact)));
            } else {
                next += 1;
            }
        }
    }
    paths
}

fn nearest(rect: Rect, point: Point) -> Point {
    Point::new(point.x.max(rect.min.x).min(rect.max.x), point.y.max(rect.min.y).min(rect.max.y))
}
