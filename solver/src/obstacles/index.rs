//! A static tree of bounding boxes, for finding the rectangles near a place.

use hanan_model::{Coord, Length, MAX_COORD, Point, Rect};

const LEAF_SIZE: usize = 4;

/// Node 1 holds all the rectangles. Nodes 2n and 2n + 1 hold the two halves of node n's.
pub(super) struct Index {
    rects: Vec<Rect>,
    boxes: Vec<Rect>,
}

impl Index {
    /// O(n log n).
    pub fn new(mut rects: Vec<Rect>) -> Self {
        let nodes = 2 * rects.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut boxes = vec![square(Point::default(), 0); nodes];
        split(&mut rects, 1, &mut boxes);
        Self { rects, boxes }
    }

    pub fn of_points(points: &[Point]) -> Self {
        Self::new(points.iter().map(|&point| square(point, 0)).collect())
    }

    /// Whether some point of `area` is strictly inside one of the rectangles.
    pub fn interior_meets(&self, area: Rect) -> bool {
        self.interior_meets_under(1, &self.rects, &area)
    }

    fn interior_meets_under(&self, node: usize, rects: &[Rect], area: &Rect) -> bool {
        if !self.boxes[node].interior_meets(*area) {
            return false;
        }
        if rects.len() <= LEAF_SIZE {
            return rects.iter().any(|rect| rect.interior_meets(*area));
        }
        let (low, high) = rects.split_at(rects.len() / 2);
        self.interior_meets_under(2 * node, low, area) || self.interior_meets_under(2 * node + 1, high, area)
    }

    /// The rectangles that have a point in common with `area`.
    pub fn meeting(&self, mut area: Rect) -> Vec<Rect> {
        let mut found = Vec::new();
        self.scan(area.min, &mut area, Rect::meets, |rect, _| found.push(rect));
        found
    }

    /// The distance from `point`, along the longer axis, within which `count` rectangles begin.
    /// If there are fewer, it is longer than any net.
    pub fn radius_holding(&self, point: Point, count: usize) -> Length {
        let mut nearest = vec![4 * MAX_COORD; count];
        self.scan(point, &mut square(point, 4 * MAX_COORD), Rect::meets, |rect, area| {
            let distance = gap(point, rect);
            nearest.insert(nearest.partition_point(|&other| other <= distance), distance);
            nearest.pop();
            *area = square(point, nearest[count - 1]);
        });
        nearest[count - 1]
    }

    /// Visits the rectangles that `hit` the area, roughly from `origin` outwards. A visit may shrink the area.
    /// A box around a rectangle that hits must hit too.
    pub fn scan(
        &self,
        origin: Point,
        area: &mut Rect,
        hit: impl Fn(Rect, Rect) -> bool + Copy,
        mut visit: impl FnMut(Rect, &mut Rect),
    ) {
        self.scan_under(1, &self.rects, origin, area, hit, &mut visit);
    }

    fn scan_under(
        &self,
        node: usize,
        rects: &[Rect],
        origin: Point,
        area: &mut Rect,
        hit: impl Fn(Rect, Rect) -> bool + Copy,
        visit: &mut impl FnMut(Rect, &mut Rect),
    ) {
        if rects.len() <= LEAF_SIZE {
            for &rect in rects {
                if hit(rect, *area) {
                    visit(rect, area);
                }
            }
            return;
        }
        let (low, high) = rects.split_at(rects.len() / 2);
        let mut halves = [(2 * node, low), (2 * node + 1, high)];
        if gap(origin, self.boxes[2 * node + 1]) < gap(origin, self.boxes[2 * node]) {
            halves.reverse();
        }
        for (child, half) in halves {
            if hit(self.boxes[child], *area) {
                self.scan_under(child, half, origin, area, hit, visit);
            }
        }
    }
}

fn split(rects: &mut [Rect], node: usize, boxes: &mut [Rect]) {
    let Some(bounds) = rects.iter().copied().reduce(Rect::union) else { return };
    boxes[node] = bounds;
    if rects.len() > LEAF_SIZE {
        let centre = |rect: &Rect| Point::new(rect.min.x + rect.max.x, rect.min.y + rect.max.y);
        let spread = Rect::around(rects.iter().map(centre)).unwrap_or(bounds);
        // The spread counts in the rectangles' own size, or long teeth of unequal height would be cut lengthwise.
        let size = |rect: &Rect| [rect.max.x - rect.min.x + 1, rect.max.y - rect.min.y + 1].map(i128::from);
        let [widths, heights] = rects.iter().map(size).fold([0, 0], |[w, h], [x, y]| [w + x, h + y]);
        let is_wide = size(&spread)[0] * heights >= size(&spread)[1] * widths;
        let half = rects.len() / 2;
        rects.select_nth_unstable_by_key(half, |rect| if is_wide { centre(rect).x } else { centre(rect).y });
        let (low, high) = rects.split_at_mut(half);
        split(low, 2 * node, boxes);
        split(high, 2 * node + 1, boxes);
    }
}

fn square(centre: Point, radius: Coord) -> Rect {
    Rect::new(
        Point::new(centre.x - radius, centre.y - radius),
        Point::new(centre.x + radius, centre.y + radius),
    )
}

fn gap(point: Point, rect: Rect) -> Length {
    (rect.min.x - point.x)
        .max(point.x - rect.max.x)
        .max(rect.min.y - point.y)
        .max(point.y - rect.max.y)
        .max(0)
}
