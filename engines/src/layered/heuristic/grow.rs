//! A first tree: links along a spanning tree of the pins and of some points to fork at.

use hanan_model::layered::{Segment, Site};
use hanan_model::{Answer, Point, Rect};

use super::link::{Linker, Miss};
use super::piece::{Piece, add_to};
use crate::budget::Budget;
use crate::layered::ground::{Ground, bounds_of, is_one_site};
use crate::layered::lowered::common_piece;
use crate::layered::plane::Plane;
use crate::layered::skeleton::{Draft, Skeleton};
use crate::planar::spanning::Spanning;

/// A node with more links offers only so many patches of them to the next.
const MAX_PATCHES: usize = 64;
/// The obstacles' corners that may be near one link.
const MAX_CORNERS: usize = 400;

/// The error says that there is no tree, or that there was no time or room to find one.
pub(in crate::layered) fn grown(
    ground: &Ground,
    forks: &[Point],
    budget: &Budget,
) -> Result<Skeleton, Answer<Segment>> {
    let (linker, pins, unknown) = (Linker::new(ground, budget), &ground.pins, Answer::NoTree { lower: 0 });
    let root = pins.iter().position(|pin| is_one_site(pin));
    let mut grown = grow(ground, &linker, forks, root.unwrap_or(0), root.map(|root| pins[root][0].corner()));
    if matches!(grown, Err((Miss::Apart, _))) && root.is_none() && !ground.net.has_feed_through() {
        // Obstacles may part a pin's own sites, and the tree may have started on the wrong side.
        let pieces = Vec::from_iter((0..pins.len()).map(|pin| Piece::of_pin(ground, pin)));
        let Ok(whole) = linker.grid(ground.net.extent(), &pieces) else { return Err(unknown) };
        let Some(start) = common_piece(&whole) else {
            return Err(Answer::Infeasible("no one piece of wire can meet all the pins".into()));
        };
        grown = grow(ground, &linker, forks, 0, Some(start));
    }
    let ends = match grown {
        Ok(draft) => return Ok(Skeleton::new(ground, &draft)),
        Err((Miss::Unknown, _)) => return Err(unknown),
        Err((Miss::Apart, pin)) => [pin, root.unwrap_or(0)],
        Err((Miss::Shut { side, far }, pin)) => [[pin, root.unwrap_or(0)][side], far],
    };
    let [pin, other] = ends.map(|pin| ground.describe(pin));
    Err(Answer::Infeasible(format!("no wire can join {pin} to {other}")))
}

/// The tree meets the root at `start`, if that is given. The error has the pin that it could not reach.
fn grow(
    ground: &Ground,
    linker: &Linker,
    forks: &[Point],
    root: usize,
    start: Option<Site>,
) -> Result<Draft, (Miss, usize)> {
    let (pins, mut draft) = (ground.pins.len(), Draft::default());
    let mut points =
        Vec::from_iter(ground.pins.iter().map(|pin| bounds_of(pin).middle()).chain(forks.iter().copied()));
    let neighbours = neighbours(ground, &mut points);
    // For each node that is in the tree: what the tree has near it, and a box that meets that.
    let mut hosts = vec![(Piece::default(), ground.net.bounds()); points.len()];
    hosts[root] = (Piece::of_pin(ground, root), bounds_of(ground.pins[root]));
    if let Some(start) = start.filter(|_| hosts[root].0.is_leaf) {
        hosts[root].0 = Piece::at(start);
        draft.contacts.push((root, start));
    }
    let mut pending = vec![(root, root, root)];
    while let Some((node, parent, mut host)) = pending.pop() {
        let mut own = if node < pins { Piece::of_pin(ground, node) } else { Piece::default() };
        if node >= pins {
            let [low, high] =
                [ground.layers.start, ground.layers.end - 1].map(|layer| Site { at: points[node], layer });
            own.add_segment(Segment::new(low, high));
            own.is_leaf = true;
        }
        let bounds = bounds_of(&own.patches);
        let (window, mut pieces) =
            (linker.around(bounds.union(hosts[host].1)), vec![own, hosts[host].0.clone()]);
        let way = match node {
            _ if node == root || (node >= pins && pieces[1].is_leaf) => None,
            _ if node >= pins => linker.within(window, &pieces),
            _ => Some(linker.anywhere(window, &mut pieces).map_err(|miss| (miss, node))?),
        };
        if let Some(way) = way {
            add_to(&mut draft, &way, &pieces);
            hosts[node] = (pieces.swap_remove(0), bounds);
            for (side, end) in [node, host].into_iter().enumerate() {
                extend(&mut hosts[end], &way, side);
            }
            host = node;
        }
        pending
            .extend(neighbours[node].iter().filter(|&&next| next != parent).map(|&next| (next, node, host)));
    }
    Ok(draft)
}

/// Adds a link to what the tree has near one of its two ends.
fn extend((piece, bounds): &mut (Piece, Rect), way: &Draft, side: usize) {
    if piece.is_leaf
        && let Some(&(_, site)) = way.contacts.iter().find(|contact| contact.0 == side)
    {
        (*piece, *bounds) = (Piece::at(site), Rect::new(site.at, site.at));
    }
    if piece.patches.len() < MAX_PATCHES {
        way.segments.iter().for_each(|&segment| piece.add_segment(segment));
    }
}

/// A minimum spanning tree. Pins at one point are in a chain, and a fork at the point of another node is left out.
/// A link past many obstacles gets more points on its way.
fn neighbours(ground: &Ground, points: &mut Vec<Point>) -> Vec<Vec<usize>> {
    let (plane, pins) = (Plane::new(ground), ground.pins.len());
    let mut nodes = Vec::from_iter(points.iter().map(|&point| plane.image(point)).zip(0..));
    nodes.sort_unstable();
    let alike = nodes.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[1].1 < pins);
    let mut links = Vec::from_iter(alike.map(|pair| [pair[0].1, pair[1].1]));
    nodes.dedup_by_key(|node| node.0);
    let spanning = Spanning::new(&Vec::from_iter(nodes.iter().map(|node| node.0)));
    links.extend(spanning.links.iter().map(|link| link.1.map(|end| nodes[end as usize].1)));
    let mut neighbours = vec![Vec::new(); points.len()];
    while let Some([a, b]) = links.pop() {
        let span = Rect::new(points[a], points[b]);
        let (middle, half) = (span.middle(), span.half_perimeter() / 2);
        let near = Rect::new(
            Point::new(middle.x - half, middle.y - half),
            Point::new(middle.x + half, middle.y + half),
        );
        if half > 1
            && ground.corners(near).filter(|&at| near.meets(Rect::new(at, at))).nth(MAX_CORNERS).is_some()
        {
            links.extend([[a, points.len()], [points.len(), b]]);
            points.push(middle);
            neighbours.push(Vec::new());
        } else {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
    }
    neighbours
}
