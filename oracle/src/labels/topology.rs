//! Drawn wires as nodes and edges, which is how a learned model takes a tree.

use std::collections::BTreeSet;

use hanan_checker::LegalTree;
use hanan_model::{Direction, Net, Point, Topology, Tree, Wire};
use smallvec::SmallVec;

/// Up to this many pairs of a row and a column, trying each is quicker than a sweep.
const FEW_PAIRS: usize = 4096;

/// The nodes are the pins in order, then the forks, and any bend at which a path turns back. So each edge is as long
/// as its ends are apart. An edge names its end that is nearer to the source first.
///
/// `None` if the checker does not find the same tree in the result.
pub(crate) fn of(net: &Net, tree: &LegalTree) -> Option<Topology> {
    // The methods for delay give this form, and their branches may run side by side.
    if let Tree::Topology(topology) = tree.tree() {
        return Some(topology.clone());
    }
    let (points, neighbours) = pieces(net, &Vec::from_iter(tree.tree().lines()));
    let index = |point: &Point| place(&points, *point);
    let (mut nodes, mut edges) = (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
    nodes.extend_from_slice(net.pins());
    let mut pin_at = vec![None; points.len()];
    for pin in std::iter::once(net.source()).chain(0..nodes.len()) {
        let first = *pin_at[index(&nodes[pin])].get_or_insert(pin);
        edges.extend((first != pin).then_some([first, pin]));
    }
    // Each step to take, with the last node before it and the length of the way from there.
    let root = index(&net.source_point());
    let mut steps = Vec::from_iter(neighbours[root].iter().map(|&to| (root, to, net.source(), 0)));
    while let Some((from, to, mut last, way)) = steps.pop() {
        let mut way = way + points[from].distance(points[to]);
        let onward = || neighbours[to].iter().copied().filter(|&next| next != from);
        let turns_back =
            |next: usize| way + points[to].distance(points[next]) > nodes[last].distance(points[next]);
        if pin_at[to].is_some() || neighbours[to].len() != 2 || onward().any(turns_back) {
            let node = pin_at[to].unwrap_or(nodes.len());
            nodes.extend(pin_at[to].is_none().then_some(points[to]));
            edges.push([last, node]);
            (last, way) = (node, 0);
        }
        steps.extend(onward().map(|next| (to, next, last, way)));
    }
    let checked =
        hanan_checker::check(net, Tree::Topology(Topology::new(nodes, edges).ok()?)).into_legal().ok()?;
    match checked.tree() {
        Tree::Topology(topology) if checked.length() == tree.length() => Some(topology.clone()),
        _ => None,
    }
}

/// The pins, the ends and the crossings in order, each with its neighbours along the wires.
fn pieces(net: &Net, wires: &[Wire]) -> (Vec<Point>, Vec<SmallVec<[usize; 4]>>) {
    let [rows, columns] = [Direction::Horizontal, Direction::Vertical].map(|direction| {
        let mut parallel = Vec::with_capacity(wires.len());
        let along = wires.iter().filter(|wire| wire.direction() == Some(direction));
        parallel.extend(along.map(|wire| (wire.a.min(wire.b), wire.a.max(wire.b))));
        parallel
    });
    let mut points = Vec::with_capacity(3 * wires.len() + net.pins().len());
    points.extend(wires.iter().flat_map(|wire| [wire.a, wire.b]).chain(net.pins().iter().copied()));
    add_crossings(&rows, &columns, &mut points);
    points.sort_unstable_by_key(|&point| key(point));
    points.dedup();
    let mut neighbours = vec![SmallVec::new(); points.len()];
    let mut order = Vec::from_iter(points.iter().map(|point| key(point.transposed())).zip(0..));
    order.sort_unstable_by_key(|&(key, _)| key);
    let mut join = |a: usize, b: usize| {
        neighbours[a].push(b);
        neighbours[b].push(a);
    };
    for &(left, right) in &rows {
        let [left, right] = [left, right].map(|end| key(end.transposed()));
        let pairs = order[order.partition_point(|&(key, _)| key < left)..].windows(2);
        pairs.take_while(|pair| pair[0].0 < right).for_each(|pair| join(pair[0].1, pair[1].1));
    }
    for &(bottom, top) in &columns {
        (place(&points, bottom)..)
            .take_while(|&index| points[index] != top)
            .for_each(|index| join(index, index + 1));
    }
    (points, neighbours)
}

/// It has the order of the points, and one integer compares with no branch.
fn key(point: Point) -> i128 {
    (i128::from(point.x) << 64) + i128::from(point.y)
}

fn place(points: &[Point], point: Point) -> usize {
    points.partition_point(|&other| key(other) < key(point))
}

/// Where a column passes through a row. Any other contact is at the end of one.
fn add_crossings(rows: &[(Point, Point)], columns: &[(Point, Point)], points: &mut Vec<Point>) {
    if rows.len() * columns.len() <= FEW_PAIRS {
        for (bottom, top) in columns {
            let crossed = rows.iter().filter(|(left, right)| {
                (left.x < top.x) & (top.x < right.x) & (bottom.y < left.y) & (left.y < top.y)
            });
            points.extend(crossed.map(|(left, _)| Point::new(top.x, left.y)));
        }
        return;
    }
    // A sweep from the left. At each x, rows end, then columns cross those that go on, then rows start.
    let rows = rows.iter().flat_map(|(a, b)| [(b.x, 0, a.y, a.y), (a.x, 2, a.y, a.y)]);
    let mut events = Vec::from_iter(rows.chain(columns.iter().map(|(a, b)| (a.x, 1, a.y, b.y))));
    events.sort_unstable();
    let mut open = BTreeSet::new();
    for (x, event, low, high) in events {
        match event {
            0 => _ = open.remove(&low),
            1 => points.extend(open.range(low..=high).map(|&y| Point::new(x, y))),
            _ => _ = open.insert(low),
        }
    }
}
