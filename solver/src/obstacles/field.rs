//! Where wires may run. Every wire that these heuristics draw has been cleared here.

use hanan_model::{Direction, Length, Net, Obstacle, Point, Rect, Wire};

use super::index::Index;

/// A net's barriers. Those of each direction are turned so that its wires run along x.
pub(super) struct Field {
    barriers: [Index; 2],
    /// No wire needs to leave this.
    pub extent: Rect,
}

impl Field {
    pub fn new(net: &Net) -> Self {
        let barriers = Direction::BOTH.map(|direction| {
            Index::new(net.barriers(direction).into_iter().map(|rect| turned(rect, direction)).collect())
        });
        Self { barriers, extent: net.extent() }
    }

    /// Whether an axis-parallel wire is legal. One with no length always is.
    pub fn allows(&self, wire: Wire) -> bool {
        wire.direction().is_none_or(|direction| {
            !self.barriers[direction as usize].interior_meets(turned(Rect::new(wire.a, wire.b), direction))
        })
    }

    /// The longest legal wire through `point` that reaches at most `reach` to each side. It runs upwards
    /// or to the right, and may have no length.
    pub fn span(&self, point: Point, direction: Direction, reach: Length) -> Wire {
        let (Point { x, y }, extent) = (direction.orient(point), turned(self.extent, direction));
        let ends = [x.saturating_sub(reach).max(extent.min.x), x.saturating_add(reach).min(extent.max.x)];
        let mut free = Rect::new(Point::new(ends[0], y), Point::new(ends[1], y));
        // Barriers that the line only touches are passed over in bulk: it may run along thousands.
        self.barriers[direction as usize].scan(
            Point::new(x, y),
            &mut free,
            Rect::interior_meets,
            |barrier, free| {
                if barrier.max.x > x {
                    free.max.x = barrier.min.x.clamp(x, free.max.x);
                }
                if barrier.min.x < x {
                    free.min.x = barrier.max.x.clamp(free.min.x, x);
                }
            },
        );
        Wire::new(direction.orient(free.min), direction.orient(free.max))
    }

    /// The legal stretches of an axis-parallel wire, in order from its first end to its second.
    pub fn free_parts(&self, wire: Wire) -> Vec<Wire> {
        let Some(direction) = wire.direction() else { return Vec::new() };
        let line = turned(Rect::new(wire.a, wire.b), direction);
        let mut barriers = Vec::new();
        let keep = |barrier, _: &mut Rect| barriers.push(barrier);
        self.barriers[direction as usize].scan(line.min, &mut { line }, Rect::interior_meets, keep);
        barriers.sort_unstable();
        let at = |x| direction.orient(Point::new(x, line.min.y));
        let (mut parts, mut start) = (Vec::new(), line.min.x);
        let blocked = barriers.iter().map(|barrier| (barrier.min.x, barrier.max.x));
        for (from, to) in blocked.chain([(line.max.x, line.max.x)]) {
            if start < from {
                parts.push(Wire::new(at(start), at(from)));
            }
            start = start.max(to);
        }
        if wire.b < wire.a {
            parts = parts.into_iter().rev().map(|part| Wire::new(part.b, part.a)).collect();
        }
        parts
    }

    /// The lines of the escape graph: each longest legal wire through a pin or along a side of an obstacle.
    ///
    /// They hold a shortest tree, and a shortest path between any two pins, because a straight run that
    /// is on none of them can slide sideways at no cost until it is (Ganley and Cohoon, ISCAS 1994).
    pub fn escape_lines(&self, net: &Net) -> Vec<Wire> {
        let through_pins =
            net.pins().iter().flat_map(|&pin| Direction::BOTH.map(|direction| (pin, direction)));
        let free_sides = net.obstacles().iter().flat_map(sides).flat_map(|side| self.free_parts(side));
        let along_sides = free_sides.filter_map(|part| Some((part.a, part.direction()?)));
        let lines =
            through_pins.chain(along_sides).map(|(at, direction)| self.span(at, direction, Length::MAX));
        crate::draw::merge(lines.collect())
    }
}

/// The outline of an obstacle.
pub(super) fn sides(obstacle: &Obstacle) -> impl Iterator<Item = Wire> {
    let next = obstacle.corners().skip(1).chain(obstacle.corners().take(1));
    obstacle.corners().zip(next).map(|(a, b)| Wire::new(a, b))
}

fn turned(rect: Rect, direction: Direction) -> Rect {
    rect.map(|point| direction.orient(point))
}
