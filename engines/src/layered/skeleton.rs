//! Makes a legal tree of segments that may overlap, cross, close loops and lead nowhere.

use hanan_model::layered::{Segment, Site};
use hanan_model::{BoxTree, Coord, Direction, Length, Point, Rect};

use super::ground::{Ground, UP, axis_of};
use crate::graph::pruned;

/// Segments that join the pins, and where they meet each. Without feed-through a pin has one contact.
#[derive(Default)]
pub(super) struct Draft {
    pub segments: Vec<Segment>,
    pub contacts: Vec<(usize, Site)>,
}

/// A tree whose leaves are all pins. Its nodes are the sites, and then the pins.
pub(super) struct Skeleton {
    pub sites: Vec<Site>,
    /// The lesser node comes first, and the edges along a line come in their order.
    pub edges: Vec<([usize; 2], Length)>,
}

impl Skeleton {
    /// It costs no more than the draft. O(n log n) in the segments and their crossings.
    pub fn new(ground: &Ground, Draft { segments, contacts }: &Draft) -> Self {
        let mut sites = crossings(ground, segments);
        sites.extend(contacts.iter().map(|contact| contact.1));
        for segment in segments {
            let [low, high] = segment.layers();
            sites.extend((low..=high).map(|layer| Site { layer, ..segment.a }).chain([segment.b]));
        }
        sites.sort_unstable();
        sites.dedup();
        let node = |site: Site| sites.partition_point(|&other| other < site);
        let mut edges = Vec::from_iter(contacts.iter().map(|&(pin, at)| ([node(at), sites.len() + pin], 0)));
        let (mut order, mut changes) = (Vec::with_capacity(sites.len()), vec![0; sites.len()]);
        for axis in 0..=UP {
            for segment in segments.iter().filter(|&&segment| axis_of(segment) == axis) {
                changes[node(segment.a.min(segment.b))] += 1;
                changes[node(segment.a.max(segment.b))] -= 1;
            }
            order.clear();
            order.extend(0..sites.len());
            order.sort_unstable_by_key(|&node| by_line(sites[node], axis));
            let mut depth = 0;
            for (place, &from) in order.iter().enumerate() {
                depth += std::mem::take(&mut changes[from]);
                let to = (depth > 0).then(|| order[place + 1]);
                edges.extend(to.map(|to| ([from, to], ground.cost(Segment::new(sites[from], sites[to])))));
            }
        }
        let mut kept = Vec::from_iter(0..edges.len() as u32);
        kept.sort_by_key(|&edge| edges[edge as usize].1);
        let ends = |edge: u32| edges[edge as usize].0.map(|end| end as u32);
        kept = pruned(kept, sites.len() + ground.pins.len(), ends, |node| node as usize >= sites.len());
        kept.sort_unstable();
        Self { edges: kept.into_iter().map(|edge| edges[edge as usize]).collect(), sites }
    }

    pub fn cost(&self) -> Length {
        self.edges.iter().map(|edge| edge.1).sum()
    }

    /// The pin that a node stands for, if it is no site.
    pub fn pin(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.sites.len())
    }

    /// The edges that pass, with those that go on in one line joined.
    pub fn draft(&self, is_kept: impl Fn(usize) -> bool) -> Draft {
        let mut draft = Draft::default();
        for (_, &([a, b], _)) in self.edges.iter().enumerate().filter(|&(edge, _)| is_kept(edge)) {
            match self.pin(b) {
                Some(pin) => draft.contacts.push((pin, self.sites[a])),
                None => draft.segments.push(Segment::new(self.sites[a], self.sites[b])),
            }
        }
        draft.segments.dedup_by(|next, kept| {
            (kept.b == next.a && axis_of(*kept) == axis_of(*next)).then(|| kept.b = next.b).is_some()
        });
        draft
    }

    pub fn segments(&self) -> Vec<Segment> {
        self.draft(|_| true).segments
    }
}

/// Sorts the sites line by line, for the lines along an axis.
fn by_line(Site { at: Point { x, y }, layer }: Site, axis: usize) -> [Coord; 3] {
    [[layer.into(), y, x], [layer.into(), x, y], [x, y, layer.into()]][axis]
}

/// Where two wires of one layer cross.
fn crossings(ground: &Ground, segments: &[Segment]) -> Vec<Site> {
    let mut found = Vec::new();
    let is_two_way =
        |&layer: &_| Direction::BOTH.iter().all(|&way| ground.net.stack().rate(layer, way).is_some());
    for layer in ground.layers.clone().filter(is_two_way) {
        let wires = |axis: usize| {
            let own = segments.iter().filter(move |&&wire| wire.a.layer == layer && axis_of(wire) == axis);
            own.map(|wire| Rect::new(wire.a.at, wire.b.at))
        };
        let upright = BoxTree::new(wires(1));
        for wire in wires(0) {
            found.extend(
                upright.meeting(wire).iter().map(|other| Site::new(other.1.min.x, wire.min.y, layer)),
            );
        }
    }
    found
}
