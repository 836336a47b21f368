//! Turns any connected set of wires into a clean drawn tree.
//!
//! Wires drawn one by one overlap and cross. Their union is cut into a graph at every contact, a
//! spanning tree of it is kept, and the loose ends are trimmed. No step adds wire.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use hanan_model::{Coord, Direction, Length, Net, Point, Wire};
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

pub(crate) type Drawing = UnGraph<Point, ()>;

/// What to keep where the wires close a loop.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    /// The least wire.
    Length,
    /// Each pin's shortest path from the source, so that no path grows.
    Paths,
}

/// The two legs from `a` to `b`, horizontal first. A leg may have no length.
pub(crate) fn l_shape(a: Point, b: Point) -> [Wire; 2] {
    let corner = Point::new(b.x, a.y);
    [Wire::new(a, corner), Wire::new(corner, b)]
}

/// Draws each link as an L shape, and cleans the result. For nets with no obstacles.
pub(crate) fn links(net: &Net, links: impl IntoIterator<Item = [Point; 2]>, keep: Keep) -> Vec<Wire> {
    clean(net, links.into_iter().flat_map(|[a, b]| l_shape(a, b)).collect(), keep)
}

/// A tree within `wires`, which must be axis-parallel and connect the pins. It is sorted, and each wire
/// is as long as it can be. O((n + k) log n) for n wires with k contacts.
pub(crate) fn clean(net: &Net, wires: Vec<Wire>, keep: Keep) -> Vec<Wire> {
    let pins = net.distinct_pins();
    let drawing = cut_at_contacts(&merge(wires), &pins);
    let mut is_kept = match keep {
        _ if drawing.edge_count() < drawing.node_count() => vec![true; drawing.edge_count()],
        Keep::Length => least_wire(&drawing),
        Keep::Paths => shortest_paths(&drawing, net.source_point()),
    };
    trim(&drawing, &pins, &mut is_kept);
    merge(
        drawing
            .edge_indices()
            .filter(|edge| is_kept[edge.index()])
            .map(|edge| wire(&drawing, edge))
            .collect(),
    )
}

/// Unites collinear wires that touch, and drops those with no length.
pub(crate) fn merge(mut wires: Vec<Wire>) -> Vec<Wire> {
    wires.retain(|wire| wire.a != wire.b);
    wires.iter_mut().for_each(|wire| *wire = Wire::new(wire.a.min(wire.b), wire.a.max(wire.b)));
    debug_assert!(wires.iter().all(|wire| wire.direction().is_some()));
    let line = |wire: &Wire| if wire.a.y == wire.b.y { (false, wire.a.y) } else { (true, wire.a.x) };
    wires.sort_unstable_by_key(|wire| (line(wire), wire.a));
    wires.dedup_by(|next, kept| {
        let touches = line(next) == line(kept) && next.a <= kept.b;
        if touches {
            kept.b = kept.b.max(next.b);
        }
        touches
    });
    wires
}

fn wire(drawing: &Drawing, edge: EdgeIndex) -> Wire {
    let edge = &drawing.raw_edges()[edge.index()];
    Wire::new(drawing[edge.source()], drawing[edge.target()])
}

/// Sweeps from left to right, with a node at each pin and contact. Wire past the last of these is left out.
pub(crate) fn cut_at_contacts(merged: &[Wire], pins: &[Point]) -> Drawing {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Event {
        Start,
        Vertical { top: Coord },
        Pin,
        End,
    }
    let mut events = Vec::with_capacity(2 * merged.len() + pins.len());
    for wire in merged {
        match wire.direction() {
            Some(Direction::Horizontal) => {
                events.extend([(wire.a.x, Event::Start, wire.a.y), (wire.b.x, Event::End, wire.a.y)]);
            }
            _ => events.push((wire.a.x, Event::Vertical { top: wire.b.y }, wire.a.y)),
        }
    }
    events.extend(pins.iter().map(|pin| (pin.x, Event::Pin, pin.y)));
    events.sort_unstable();

    let mut drawing = Drawing::with_capacity(2 * pins.len(), 2 * pins.len());
    // For each horizontal wire on the sweep line, its last node so far.
    let mut rows: BTreeMap<Coord, Option<NodeIndex>> = BTreeMap::new();
    let mut stops = Vec::new();
    for (x, event, y) in events {
        match event {
            Event::Start => drop(rows.insert(y, None)),
            Event::End => drop(rows.remove(&y)),
            Event::Pin => {
                let is_new = |last: &&mut Option<NodeIndex>| last.is_none_or(|node| drawing[node].x != x);
                if let Some(last) = rows.get_mut(&y).filter(is_new) {
                    let node = drawing.add_node(Point::new(x, y));
                    extend(&mut drawing, last, node);
                }
            }
            Event::Vertical { top } => {
                let pins_on_it = &pins[pins.partition_point(|&pin| pin < Point::new(x, y))..];
                stops
                    .extend(pins_on_it.iter().take_while(|&&pin| pin <= Point::new(x, top)).map(|pin| pin.y));
                stops.extend(rows.range(y..=top).map(|(&row, _)| row));
                stops.sort_unstable();
                stops.dedup();
                let mut below = None;
                for stop in stops.drain(..) {
                    let node = drawing.add_node(Point::new(x, stop));
                    extend(&mut drawing, &mut below, node);
                    if let Some(last) = rows.get_mut(&stop) {
                        extend(&mut drawing, last, node);
                    }
                }
            }
        }
    }
    drawing
}

fn extend(drawing: &mut Drawing, last: &mut Option<NodeIndex>, node: NodeIndex) {
    if let Some(previous) = last.replace(node) {
        drawing.add_edge(previous, node, ());
    }
}

fn least_wire(drawing: &Drawing) -> Vec<bool> {
    let mut edges: Vec<_> = drawing.edge_references().collect();
    edges.sort_by_cached_key(|edge| wire(drawing, edge.id()).length());
    let mut pieces = UnionFind::new(drawing.node_count());
    let mut is_kept = vec![false; edges.len()];
    for edge in edges {
        is_kept[edge.id().index()] = pieces.union(edge.source(), edge.target());
    }
    is_kept
}

fn shortest_paths(drawing: &Drawing, source: Point) -> Vec<bool> {
    let mut is_kept = vec![false; drawing.edge_count()];
    let mut is_reached = vec![false; drawing.node_count()];
    let root = drawing.node_indices().find(|&node| drawing[node] == source);
    let mut queue: BinaryHeap<_> =
        root.into_iter().map(|root| Reverse((0, 0, root, None::<EdgeIndex>))).collect();
    while let Some(Reverse((path, _, node, via))) = queue.pop() {
        if std::mem::replace(&mut is_reached[node.index()], true) {
            continue;
        }
        via.into_iter().for_each(|edge| is_kept[edge.index()] = true);
        for edge in drawing.edges(node).filter(|edge| !is_reached[edge.target().index()]) {
            // Of two equal paths, the one with the shorter last edge wastes less.
            let step = wire(drawing, edge.id()).length();
            queue.push(Reverse((path + step, step, edge.target(), Some(edge.id()))));
        }
    }
    is_kept
}

fn trim(drawing: &Drawing, pins: &[Point], is_kept: &mut [bool]) {
    for mut node in drawing.node_indices() {
        loop {
            let mut kept = drawing.edges(node).filter(|edge| is_kept[edge.id().index()]);
            match (kept.next(), kept.next()) {
                (Some(only), None) if pins.binary_search(&drawing[node]).is_err() => {
                    is_kept[only.id().index()] = false;
                    node = only.target();
                }
                _ => break,
            }
        }
    }
}

pub(crate) fn length_of(wires: &[Wire]) -> Length {
    wires.iter().map(|wire| wire.length()).sum()
}

/// A clean drawn tree within `wires`, which must be axis-parallel and connect the pins. It is no longer than they are.
pub fn clean_tree(net: &Net, wires: Vec<Wire>) -> Vec<Wire> {
    clean(net, wires, Keep::Length)
}
