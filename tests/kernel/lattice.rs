//! The rules of the geometry, applied one unit step at a time.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use hanan_model::{FaultKind, Net, Obstacle, Point, Rect, Seams, Wire};

/// The unit steps of a wire, each from its lower end.
pub fn unit_steps(wire: Wire) -> Vec<Wire> {
    let (from, to) = (wire.a.min(wire.b), wire.a.max(wire.b));
    let at = |step: i64| {
        Point::new(from.x + step * (to.x - from.x).signum(), from.y + step * (to.y - from.y).signum())
    };
    (0..wire.length()).map(|step| Wire::new(at(step), at(step + 1))).collect()
}

/// Whether the unit square with this lower left corner is inside, by the parity of the sides to its left.
pub fn covers(obstacle: &Obstacle, square: Point) -> bool {
    let corners: Vec<Point> = obstacle.corners().collect();
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    sides.filter(|(a, b)| a.x <= square.x && (a.y <= square.y) != (b.y <= square.y)).count() % 2 == 1
}

pub fn is_blocked(net: &Net, step: Wire) -> bool {
    let start = step.a.min(step.b);
    let beside = if step.a.y == step.b.y {
        Point::new(start.x, start.y - 1)
    } else {
        Point::new(start.x - 1, start.y)
    };
    let blocking =
        || net.obstacles().iter().filter(|obstacle| obstacle.blocks.stops(step.direction().unwrap()));
    match net.seams() {
        Seams::Open => blocking().any(|obstacle| covers(obstacle, start) && covers(obstacle, beside)),
        Seams::Closed => {
            [start, beside].iter().all(|&square| blocking().any(|obstacle| covers(obstacle, square)))
        }
    }
}

pub fn distances(neighbours: &BTreeMap<Point, Vec<Point>>, start: Point) -> BTreeMap<Point, i64> {
    let (mut distance, mut queue) = (BTreeMap::from([(start, 0)]), VecDeque::from([start]));
    while let Some(point) = queue.pop_front() {
        for &next in &neighbours[&point] {
            if !distance.contains_key(&next) {
                distance.insert(next, distance[&point] + 1);
                queue.push_back(next);
            }
        }
    }
    distance
}

pub fn has_staircase(net: &Net, from: Point, to: Point, dead_ends: &mut BTreeSet<Point>) -> bool {
    let onward = [
        Point::new(from.x + (to.x - from.x).signum(), from.y),
        Point::new(from.x, from.y + (to.y - from.y).signum()),
    ];
    let mut open = onward.into_iter().filter(|&next| next != from && !is_blocked(net, Wire::new(from, next)));
    from == to || (dead_ends.insert(from) && open.any(|next| has_staircase(net, next, to, dead_ends)))
}

/// The unit steps of a shortest path to each pin. That tree is legal if any is.
pub fn shortest_path_tree(net: &Net) -> Option<Vec<Wire>> {
    let (source, extent) = (net.source_point(), net.extent());
    let (mut parent, mut queue) = (BTreeMap::from([(source, source)]), VecDeque::from([source]));
    while let Some(at) = queue.pop_front() {
        for next in [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Point::new(at.x + x, at.y + y)) {
            let is_inside = extent.union(Rect::new(next, next)) == extent;
            if is_inside && !parent.contains_key(&next) && !is_blocked(net, Wire::new(at, next)) {
                parent.insert(next, at);
                queue.push_back(next);
            }
        }
    }
    let mut steps = BTreeSet::new();
    for (pin, mut at) in net.pins().iter().copied().enumerate() {
        let mut path = 0;
        while at != source {
            let next = *parent.get(&at)?;
            steps.insert(Wire::new(at.min(next), at.max(next)));
            (at, path) = (next, path + 1);
        }
        net.limit(pin).is_none_or(|limit| path <= limit).then_some(())?;
    }
    Some(Vec::from_iter(steps))
}

pub fn neighbours<'a>(net: &Net, steps: impl IntoIterator<Item = &'a Wire>) -> BTreeMap<Point, Vec<Point>> {
    let mut neighbours: BTreeMap<_, _> = net.pins().iter().map(|&pin| (pin, Vec::new())).collect();
    for step in steps {
        neighbours.entry(step.a).or_default().push(step.b);
        neighbours.entry(step.b).or_default().push(step.a);
    }
    neighbours
}

/// The length, the kinds of fault, and whether there is a loose end and an overlap.
pub fn by_the_rules(net: &Net, wires: &[Wire]) -> (i64, BTreeSet<FaultKind>, [bool; 2]) {
    let drawn: Vec<Wire> = wires.iter().copied().flat_map(unit_steps).collect();
    let steps = BTreeSet::from_iter(drawn.iter().copied());
    let neighbours = neighbours(net, &steps);
    let (mut unseen, mut pieces) = (BTreeSet::from_iter(neighbours.keys().copied()), 0);
    while let Some(&start) = unseen.first() {
        pieces += 1;
        let reached = distances(&neighbours, start);
        unseen.retain(|point| !reached.contains_key(point));
    }
    let (is_open, is_looped) = (pieces > 1, steps.len() + pieces > neighbours.len());
    let path = distances(&neighbours, net.source_point());
    let is_late = |pin: usize| net.limit(pin).is_some_and(|limit| path[&net.pins()[pin]] > limit);
    let is_lone_and_buried = net.distinct_pins().len() == 1 && net.buried_pin().is_some();
    let rules = [
        (FaultKind::Open, is_open),
        (FaultKind::Cycle, is_looped),
        (FaultKind::CrossesObstacle, is_lone_and_buried || steps.iter().any(|&step| is_blocked(net, step))),
        (FaultKind::PathTooLong, !is_open && !is_looped && (0..net.pins().len()).any(is_late)),
    ];
    let dangles = neighbours.iter().any(|(point, next)| next.len() == 1 && !net.pins().contains(point));
    (
        steps.len() as i64,
        rules.iter().filter(|rule| rule.1).map(|rule| rule.0).collect(),
        [dangles, drawn.len() > steps.len()],
    )
}
