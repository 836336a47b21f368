//! Whether a shortest rectilinear path between two points can avoid the obstacles.
//!
//! Such a path is a staircase. Most edges have a free L shape, and one sweep finds those. For the
//! rest, a sweep over the edge's box keeps the heights that some staircase has reached.

use hanan_model::{BoxTree, Coord, Direction, Net, Point, Rect, Wire};

use crate::crossings::first_entries;
use crate::runs::Run;

/// Closed ranges of y, sorted and disjoint.
type Heights = Vec<(Coord, Coord)>;

/// The edges that no staircase can draw.
pub(crate) fn blocked_edges(net: &Net, edges: &[Wire]) -> Vec<Wire> {
    let barriers = Direction::BOTH.map(|direction| net.barriers(direction));
    // For each edge, the legs that leave its first end and its second end in each direction.
    let [across, upright] = Direction::BOTH.map(|direction| {
        let legs = |edge: &Wire| [Run::of(*edge, direction), Run::of(Wire::new(edge.b, edge.a), direction)];
        let legs: Vec<Run> = edges.iter().flat_map(legs).collect();
        first_entries(&legs, &barriers[direction as usize], direction)
    });
    let has_free_l =
        |edge: usize| (0..2).any(|end| across[2 * edge + end].or(upright[2 * edge + 1 - end]).is_none());
    let barriers = barriers.map(BoxTree::new);
    let is_blocked = |&(index, &edge): &(usize, &Wire)| !has_free_l(index) && !has_staircase(edge, &barriers);
    edges.iter().enumerate().filter(is_blocked).map(|(_, &edge)| edge).collect()
}

fn has_staircase(edge: Wire, barriers: &[BoxTree; 2]) -> bool {
    // Mirror the plane so that the staircase climbs to the right.
    let sign = |from: Coord, to: Coord| if to < from { -1 } else { 1 };
    let mirror = |p: Point| Point::new(p.x * sign(edge.a.x, edge.b.x), p.y * sign(edge.a.y, edge.b.y));
    let span = Rect::new(edge.a, edge.b);
    let (start, goal) = (mirror(edge.a), mirror(edge.b));
    let [mut across, mut upright] = barriers.each_ref().map(|all| {
        Active::new(all.meeting(span).into_iter().map(|(_, barrier)| barrier.map(mirror)).collect())
    });
    let sides =
        across.waiting.iter().chain(&upright.waiting).flat_map(|barrier| [barrier.min.x, barrier.max.x]);
    let mut columns: Vec<Coord> = sides.map(|x| x.clamp(start.x, goal.x)).chain([start.x, goal.x]).collect();
    columns.sort_unstable();
    columns.dedup();

    let mut reached: Heights = vec![(start.y, start.y)];
    for x in columns {
        reached = climb(&reached, &upright.free(x - 1, x, start.y, goal.y));
        if x < goal.x {
            reached = intersect(&reached, &across.free(x, x, start.y, goal.y));
        }
    }
    reached.last().is_some_and(|&(_, top)| top == goal.y)
}

/// The barriers that the sweep is in, sorted by their bottoms, and those that it has yet to reach.
struct Active {
    waiting: Vec<Rect>,
    current: Vec<Rect>,
}

impl Active {
    fn new(mut waiting: Vec<Rect>) -> Self {
        waiting.sort_unstable_by(|a, b| b.cmp(a));
        Self { waiting, current: Vec::new() }
    }

    /// The heights outside each barrier that starts by `begun` and ends after `x`.
    fn free(&mut self, begun: Coord, x: Coord, mut bottom: Coord, top: Coord) -> Heights {
        while let Some(barrier) = self.waiting.pop_if(|barrier| barrier.min.x <= begun) {
            self.current.insert(self.current.partition_point(|other| other.min.y < barrier.min.y), barrier);
        }
        self.current.retain(|barrier| barrier.max.x > x);
        let mut free = Vec::new();
        for barrier in &self.current {
            free.extend((bottom <= barrier.min.y).then_some((bottom, barrier.min.y)));
            bottom = bottom.max(barrier.max.y);
        }
        free.extend((bottom <= top).then_some((bottom, top)));
        free
    }
}

/// Adds all that lies above a reached height within the same free range.
fn climb(reached: &Heights, free: &Heights) -> Heights {
    let mut all = reached.clone();
    for (bottom, _) in intersect(reached, free) {
        all.push((bottom, free[free.partition_point(|&(_, top)| top < bottom)].1));
    }
    all.sort_unstable();
    all.dedup_by(|next, kept| {
        let overlaps = next.0 <= kept.1;
        if overlaps {
            kept.1 = kept.1.max(next.1);
        }
        overlaps
    });
    all
}

fn intersect(these: &Heights, those: &Heights) -> Heights {
    let mut common = Vec::new();
    for &(bottom, top) in these {
        let meeting =
            those[those.partition_point(|range| range.1 < bottom)..].iter().take_while(|r| r.0 <= top);
        common.extend(meeting.map(|range| (bottom.max(range.0), top.min(range.1))));
    }
    common
}
