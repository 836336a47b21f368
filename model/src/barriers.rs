//! What the obstacles mean for wires of one direction, as open rectangles.
//!
//! The work is done for horizontal wires, and transposed for vertical ones. A polygon is cut into
//! columns: a horizontal wire cannot run along such a cut, so the cuts leave no seams. A closed seam
//! is covered by a rectangle one step to each side of it, which lies inside the two obstacles.

use crate::{Direction, Net, Point, Rect, Seams, Shape};

impl Net {
    /// Rectangles, which may overlap, such that a wire in `direction` is illegal exactly when it meets
    /// the interior of one. They account for polygons and seams. O(n log n) for n corners.
    ///
    /// The rectangle over a closed seam has two sides that are not on the Hanan grid.
    pub fn barriers(&self, direction: Direction) -> Vec<Rect> {
        let orient = |rect: Rect| rect.map(|point| direction.orient(point));
        let mut barriers = Vec::new();
        for obstacle in self.obstacles().iter().filter(|obstacle| obstacle.blocks.stops(direction)) {
            match &obstacle.shape {
                Shape::Rect(rect) => barriers.push(orient(*rect)),
                Shape::Polygon(polygon) => barriers.extend(polygon.columns(direction)),
            }
        }
        barriers.retain(|rect| rect.has_area());
        if self.seams() == Seams::Closed {
            barriers.extend(seam_covers(&barriers));
        }
        barriers.into_iter().map(orient).collect()
    }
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
