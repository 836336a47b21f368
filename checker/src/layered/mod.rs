//! The rules for a tree on layers.
//!
//! Each segment is a wire in a direction that its layer allows, or a stack of vias. Segments that touch on a layer are
//! joined, and they may close no loop. They keep out of the obstacles, and join all the pins.
//!
//! ```
//! use hanan_checker::layered::check;
//! use hanan_model::FaultKind;
//! use hanan_model::layered::{LayeredNet, Patch, Segment, Site, Stack};
//!
//! let way = [Site::new(0, 0, 0), Site::new(8, 0, 0), Site::new(8, 0, 1), Site::new(8, 5, 1)];
//! let net = LayeredNet::new(Stack::alternating(2, 3).into(), [[Patch::at(way[0])], [Patch::at(way[3])]])?;
//! let segments = [0, 1, 2].map(|index| Segment::new(way[index], way[index + 1]));
//! assert_eq!(check(&net, &segments).into_legal().unwrap().length(), 16);
//! assert_eq!(check(&net, &segments[1..]).faults()[0].kind, FaultKind::Open);
//! # Ok::<(), hanan_model::layered::LayeredError>(())
//! ```

mod capacity;
mod delay;
mod findings;
mod pins;
mod union;
mod usage;

use hanan_model::layered::{LayeredNet, Segment, Site};
use hanan_model::{BoxTree, Direction, FaultKind, Length, MAX_COORD, MAX_LENGTH, Rect};

use crate::crossings::first_entries;
use crate::{Fault, Warning, WarningKind};
pub use delay::delays;
use findings::Findings;
use union::Union;
pub use usage::Usage;

/// A tree on layers that passed the checker. The fields are private, so only [`check`] can make one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LegalTree {
    segments: Vec<Segment>,
    length: Length,
}

impl LegalTree {
    /// As [`Inspection::union`].
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The cost of its wire and vias.
    pub fn length(&self) -> Length {
        self.length
    }
}

/// The result of [`check`]. A tree with a diagonal segment or a wrong-way wire has no length.
pub type Report = crate::Report<LegalTree>;

/// The result of [`inspect`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// Every fault. A diagonal segment stands alone, since nothing else can be told of such a tree.
    pub faults: Vec<Fault>,
    /// Every warning.
    pub warnings: Vec<Warning>,
    /// The union of the segments, unless one is diagonal or out of range: the longest straight wires, layer by layer, and
    /// then the tallest stacks of vias. Each goes from its lesser end. [`Usage::of`] measures it.
    pub union: Option<Vec<Segment>>,
}

/// Finds every fault and warning of a tree, and its cost.
pub fn check(net: &LayeredNet, segments: &[Segment]) -> Report {
    let Inspection { mut faults, warnings, union } = inspect(net, segments);
    let cost = union.as_deref().and_then(|union| usage::cost(net.stack(), union));
    let length = cost.and_then(|cost| Length::try_from(cost).ok()).filter(|&cost| cost <= MAX_LENGTH);
    if cost.is_some() && length.is_none() {
        faults.push(Fault::new(FaultKind::NoTree, "the tree costs more than the limit of 2^61".into()));
    }
    let legal = union.zip(length).filter(|_| faults.is_empty());
    Report { length, legal: legal.map(|(segments, length)| LegalTree { segments, length }), faults, warnings }
}

/// All the rules. They depend only on the order of the coordinates.
///
/// O(n log n) in the segments and the obstacles' corners, plus the places where a pin meets a segment or another pin.
pub fn inspect(net: &LayeredNet, segments: &[Segment]) -> Inspection {
    let mut findings = Findings::new(net);
    segments.iter().for_each(|&segment| check_form(segment, &mut findings));
    if !findings.faults.is_empty() {
        return findings.into_inspection(None);
    }
    let mut union = Union::of(segments, &mut findings);
    pins::check(&mut union, &mut findings);
    for &wire in &union.parts {
        if let Some(way) =
            wire.wire().direction().filter(|&way| net.stack().rate(wire.a.layer, way).is_none())
        {
            let way = name(way);
            findings.fault(FaultKind::WrongWay, wire.a, |at| {
                format!("the wire from {at} is {way}, which that layer forbids")
            });
        }
    }
    if !net.obstacles().is_empty() {
        check_obstacles(&union, &mut findings);
    }
    capacity::check(&union.parts, &mut findings);
    union.loose_ends().for_each(|end| findings.warn(WarningKind::Dangling, end));
    findings.into_inspection(Some(union.parts))
}

impl Findings<'_> {
    fn into_inspection(mut self, union: Option<Vec<Segment>>) -> Inspection {
        self.faults.sort_by_key(|fault| fault.kind);
        Inspection { faults: self.faults, warnings: self.warnings, union }
    }
}

fn check_form(segment: Segment, findings: &mut Findings) {
    let (net, Segment { a, b }) = (findings.net, segment);
    let is_far = |end: &Site| end.at.x.unsigned_abs().max(end.at.y.unsigned_abs()) > 1000 * MAX_COORD as u64;
    if let Some(end) =
        [a, b].into_iter().find(|end| is_far(end) || !net.stack().indices().contains(&end.layer))
    {
        findings.fault(FaultKind::NoTree, end, |at| {
            format!("the point {at} is past the layers or the limit of coordinates")
        });
    } else if segment.is_diagonal() {
        let end = net.describe(b);
        findings.fault(FaultKind::Diagonal, a, |at| format!("the segment from {at} to {end} is diagonal"));
    }
}

fn check_obstacles(union: &Union, findings: &mut Findings) {
    let net = findings.net;
    for (layer, runs, _) in &union.layers {
        for direction in Direction::BOTH {
            let (runs, way) = (runs.of(direction).0, name(direction));
            let barriers = if runs.is_empty() { Vec::new() } else { net.barriers(*layer, direction) };
            for (run, entry) in runs.iter().zip(first_entries(runs, &barriers, direction)) {
                if let Some(at) = entry.map(|entry| Site { at: run.point(entry, direction), layer: *layer }) {
                    findings.fault(FaultKind::CrossesObstacle, at, |at| {
                        format!("a {way} wire enters an obstacle at {at}")
                    });
                }
            }
        }
    }
    let barriers = Vec::from_iter(net.stack().indices().map(|layer| BoxTree::new(net.via_barriers(layer))));
    for stack in union.stacks() {
        let spot = Rect::new(stack.a.at, stack.a.at);
        let is_inside = |&layer: &u32| {
            barriers[layer as usize].meeting(spot).iter().any(|found| found.1.interior_meets(spot))
        };
        if let Some(layer) = (stack.a.layer..=stack.b.layer).find(is_inside) {
            findings.fault(FaultKind::CrossesObstacle, Site { layer, ..stack.a }, |at| {
                format!("a via is inside an obstacle at {at}")
            });
        }
    }
}

fn name(direction: Direction) -> &'static str {
    if direction == Direction::Horizontal { "horizontal" } else { "vertical" }
}
