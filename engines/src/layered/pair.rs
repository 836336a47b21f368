//! Two pins with no obstacle, by a formula.
//!
//! All of a path's horizontal wire can move to the cheapest layer that it visits, and so can its vertical wire. So some
//! cheapest path has one run of each, between the nearest points of two patches.

use hanan_model::layered::{LayerIndex, Patch, Segment, Site, Stack};
use hanan_model::{Answer, Coord, Direction, Length, Point};

/// Past this many pairs of patches a grid is quicker.
const MAX_PAIRS: usize = 4096;

/// `None` if there is no path, or the pins have too many patches.
pub(super) fn solve(stack: &Stack, from: &[Patch], to: &[Patch]) -> Option<Answer<Segment>> {
    (from.len() * to.len() <= MAX_PAIRS).then_some(())?;
    // Of equal paths, one with the fewest vias has none that turn back.
    let (mut least, mut best) = ((Length::MAX, 0), None);
    for [a, b] in from.iter().flat_map(|&one| to.iter().map(move |&other| nearest(one, other))) {
        let runs = |way: Direction, from: Coord, to: Coord| {
            let layers = if from == to { a.layer..a.layer + 1 } else { stack.indices() };
            let rate = move |layer| if from == to { Some(0) } else { stack.rate(layer, way) };
            layers.filter_map(move |layer| Some((layer, rate(layer)? * (from - to).abs())))
        };
        for (across, wire) in runs(Direction::Horizontal, a.at.x, b.at.x) {
            for (along, more) in runs(Direction::Vertical, a.at.y, b.at.y) {
                for (first, second, corner) in
                    [(across, along, Point::new(b.at.x, a.at.y)), (along, across, Point::new(a.at.x, b.at.y))]
                {
                    let vias = [[a.layer, first], [first, second], [second, b.layer]];
                    let cost = wire
                        + more
                        + vias.iter().map(|&[low, high]| stack.via_cost(low, high)).sum::<Length>();
                    let key = (cost, vias.iter().map(|&[low, high]| low.abs_diff(high)).sum::<LayerIndex>());
                    if key < least {
                        (least, best) = (key, Some((a, first, corner, second, b)));
                    }
                }
            }
        }
    }
    let (a, first, corner, second, b) = best?;
    let turns = [(a.at, first), (corner, first), (corner, second), (b.at, second), (b.at, b.layer)];
    let (mut wires, mut last) = (Vec::with_capacity(turns.len()), a);
    for site in turns.map(|(at, layer)| Site { at, layer }) {
        if site != last {
            wires.push(Segment::new(std::mem::replace(&mut last, site), site));
        }
    }
    Some(Answer::Tree { wires, lower: least.0 })
}

fn nearest(one: Patch, other: Patch) -> [Site; 2] {
    let onto = |Patch { rect, layer }: Patch, Point { x, y }| {
        Site::new(x.clamp(rect.min.x, rect.max.x), y.clamp(rect.min.y, rect.max.y), layer)
    };
    let start = onto(one, other.rect.min);
    [start, onto(other, start.at)]
}
