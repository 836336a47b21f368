//! What the obstacles mean for wires of one direction, as open rectangles.
//!
//! The work is done for horizontal wires, and transposed for vertical ones. A polygon is cut into
//! columns: a horizontal wire cannot run along such a cut, so the cuts leave no seams. A closed seam
//! is covered by a rectangle one step to each side of it, which lies inside the two obstacles.

use crate::{Blocks, Direction, Obstacle, Point, Rect, Seams, Shape};

pub(crate) fn wire_barriers<'a>(
    obstacles: impl Iterator<Item = &'a Obstacle>,
    seams: Seams,
    direction: Direction,
) -> Vec<Rect> {
    let orient = |rect: Rect| rect.map(|point| direction.orient(point));
    let mut barriers = Vec::new();
    for obstacle in obstacles.filter(|obstacle| obstacle.blocks.stops(direction)) {
        match &obstacle.shape {
            Shape::Rect(rect) => barriers.push(orient(*rect)),
            Shape::Polygon(polygon) => barriers.extend(polygon.columns(direction)),
        }
    }
    barriers.retain(|rect| rect.has_area());
    if seams == Seams::Closed {
        barriers.extend(seam_covers(&barriers));
    }
    barriers.into_iter().map(orient).collect()
}

/// A point is strictly inside a region if the region stops a horizontal wire on both sides of it. The region is each
/// obstacle that blocks all wires or, with closed seams, their union.
pub(crate) fn via_barriers<'a>(obstacles: impl Iterator<Item = &'a Obstacle>, seams: Seams) -> Vec<Rect> {
    let solid = Vec::from_iter(obstacles.filter(|obstacle| obstacle.blocks == Blocks::All));
    let inside = |region: &[&Obstacle]| {
        let mut barriers = wire_barriers(region.iter().copied(), seams, Direction::Horizontal);
        let mut covers =
            seam_covers(&Vec::from_iter(barriers.iter().map(|rect| rect.map(Point::transposed))));
        covers.dedup_by(|next, cover| {
            let goes_on = (next.min.x, next.min.y) == (cover.max.x, cover.min.y);
            cover.max.x = if goes_on { next.max.x } else { cover.max.x };
            goes_on
        });
        barriers.extend(covers.into_iter().map(|rect| rect.map(Point::transposed)));
        barriers
    };
    solid.chunks(if seams == Seams::Closed { usize::MAX } else { 1 }).flat_map(inside).collect()
}

/// A cover for each stretch that is on the top of one rectangle and on the bottom of another.
fn seam_covers(rects: &[Rect]) -> Vec<Rect> {
    let mut events = Vec::with_capacity(4 * rects.len());
    for rect in rects {
        for (kind, y) in [rect.min.y, rect.max.y].into_iter().enumerate() {
            events.extend([(y, rect.min.x, kind, 1), (y, rect.max.x, kind, -1)]);
        }
    }
    events.sort_unstable();
    let (mut depth, mut covers) = ([0; 2], Vec::new());
    for pair in events.windows(2) {
        let ((y, x, kind, change), next_x) = (pair[0], pair[1].1);
        depth[kind] += change;
        if depth[0] > 0 && depth[1] > 0 && x < next_x {
            covers.push(Rect::new(Point::new(x, y - 1), Point::new(next_x, y + 1)));
        }
    }
    covers
}
