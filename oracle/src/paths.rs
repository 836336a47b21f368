//! How long a tree's paths are, beside the shortest that they could be.

use hanan_checker::LegalTree;
use hanan_model::{Decimal, Length, MAX_LENGTH, Net, Obstacle, Point, Rect, Tree, Wire};
use hanan_solver::obstacles::shortest_distances;
use serde::Serialize;
use smallvec::SmallVec;

/// Up to this many wires, trying every pair is quicker than the checker's sweep.
const FEW_WIRES: usize = 32;
/// Up to this many obstacles, the shortest paths are found among all at once.
const FEW_OBSTACLES: usize = 50;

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
        let paths = path_lengths(net, tree);
        let shortest = near_distances(net, &paths).or_else(|| shortest_distances(net).ok());
        Self::beside(net, &paths, &shortest.unwrap_or_default())
    }

    /// As [`Self::of`], but a snapped net's are measured as it was written, like its delays.
    pub(crate) fn unsnapped(net: &Net, tree: &LegalTree) -> Self {
        match net.lines() {
            Some(_) => {
                Self::as_written(net, tree.measures(net).paths.iter().map(|path| path.to_decimal()).collect())
            }
            None => Self::of(net, tree),
        }
    }

    /// For a given tree whose paths have been measured. They may be finer than the net's steps.
    pub(crate) fn as_written(net: &Net, paths: Vec<Decimal>) -> Self {
        let finer = paths
            .iter()
            .map(|path| path.places().saturating_sub(net.units().places()))
            .max()
            .unwrap_or(0)
            .min(3);
        let in_steps = |more| {
            Vec::from_iter(
                paths
                    .iter()
                    .map(|path| path.round(net.units().places() + more).min(MAX_LENGTH.into()) as Length),
            )
        };
        let shortest = near_distances(net, &in_steps(0)).or_else(|| shortest_distances(net).ok());
        let scaled = |least: Option<Length>| Some(least?.saturating_mul(10_i64.pow(finer)));
        let stretch = |shortest: Vec<_>| {
            worst_stretch(&in_steps(finer), &Vec::from_iter(shortest.into_iter().map(scaled)))
        };
        Self { max_stretch: shortest.map(stretch), paths }
    }

    /// The longest path.
    pub fn max_path(&self) -> Decimal {
        self.paths.iter().copied().max().unwrap_or_default()
    }

    pub(crate) fn beside(net: &Net, paths: &[Length], shortest: &[Option<Length>]) -> Self {
        Self {
            paths: paths.iter().map(|&path| net.units().decimal(path)).collect(),
            max_stretch: (!shortest.is_empty()).then(|| worst_stretch(paths, shortest)),
        }
    }
}

/// The shortest distances of the pins near the source, if no other pin can have a worse stretch. That is
/// the usual case, and among many obstacles the whole graph takes longer to build than a heuristic's tree.
///
/// A path of at most `radius` meets only the obstacles within that radius, so the others can be left out.
fn near_distances(net: &Net, paths: &[Length]) -> Option<Vec<Option<Length>>> {
    if net.obstacles().len() <= FEW_OBSTACLES {
        return None;
    }
    let source = net.source_point();
    let mut radius = net.pins().iter().map(|&pin| source.distance(pin)).filter(|&apart| apart > 0).min()?;
    loop {
        radius *= 2;
        let is_near = |obstacle: &&Obstacle| source.distance(nearest(obstacle.bounds(), source)) <= radius;
        let obstacles: Vec<_> = net.obstacles().iter().filter(is_near).cloned().collect();
        if 2 * obstacles.len() > net.obstacles().len() {
            return None;
        }
        let near: Vec<_> =
            (0..paths.len()).filter(|&pin| source.distance(net.pins()[pin]) <= radius).collect();
        let pins = std::iter::once(source).chain(near.iter().map(|&pin| net.pins()[pin])).collect();
        let part = Net::new(pins).ok()?.with_obstacles(obstacles).ok()?.with_seams(net.seams());
        let mut shortest = vec![None; paths.len()];
        for (&pin, &distance) in near.iter().zip(&shortest_distances(&part).ok()?[1..]) {
            shortest[pin] = distance.filter(|&distance| distance <= radius);
        }
        let worst = worst_stretch(paths, &shortest);
        let is_within =
            |pin: usize| paths[pin] as f64 / source.distance(net.pins()[pin]).max(radius) as f64 <= worst;
        if (0..paths.len()).all(|pin| shortest[pin].is_some() || is_within(pin)) {
            return Some(shortest);
        }
    }
}

fn worst_stretch(paths: &[Length], shortest: &[Option<Length>]) -> f64 {
    let stretch = |(&path, &least): (&Length, &Option<Length>)| {
        least.filter(|&least| least > 0).map(|least| path as f64 / least as f64)
    };
    paths.iter().zip(shortest).filter_map(stretch).fold(1.0, f64::max)
}

pub(crate) fn path_lengths(net: &Net, tree: &LegalTree) -> Vec<Length> {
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
