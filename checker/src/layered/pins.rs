//! Whether the segments join the pins.

use hanan_model::layered::{LayeredNet, Patch, Segment, Site};
use hanan_model::{BoxTree, FaultKind, Point, Rect};

use super::findings::Findings;
use super::union::Union;

/// Up to this many boxes, trying each is quicker than an index.
const FEW_BOXES: usize = 48;

/// Finds the items that a patch meets. Each item is the box between a segment's ends.
pub(super) struct Finder<'a, T> {
    items: &'a [T],
    span: fn(&T) -> Segment,
    index: Option<BoxTree>,
}

impl<'a, T> Finder<'a, T> {
    pub(super) fn new(items: &'a [T], span: fn(&T) -> Segment) -> Self {
        let boxes = items.iter().map(span).map(|Segment { a, b }| Rect { min: a.at, max: b.at });
        Self { items, span, index: (items.len() > FEW_BOXES).then(|| BoxTree::new(boxes)) }
    }

    pub(super) fn each_met(&self, patch: Patch, visit: impl FnMut(usize)) {
        let is_met = |&item: &usize| {
            let Segment { a, b } = (self.span)(&self.items[item]);
            (a.layer <= patch.layer)
                & (patch.layer <= b.layer)
                & patch.rect.meets(Rect { min: a.at, max: b.at })
        };
        match &self.index {
            Some(index) => {
                index.meeting(patch.rect).into_iter().map(|found| found.0).filter(is_met).for_each(visit)
            }
            None => (0..self.items.len()).filter(is_met).for_each(visit),
        }
    }
}

pub(super) fn check(union: &mut Union, findings: &mut Findings) {
    let (net, first_pin) = (findings.net, union.parts.len());
    // Each pin and a part that it meets.
    let (mut contacts, parts) =
        (Vec::with_capacity(net.patches().len()), Finder::new(&union.parts, |&part| part));
    for (pin, patch) in patches(net) {
        parts.each_met(patch, |part| contacts.push((pin, part, patch)));
    }
    contacts.iter().for_each(|&(_, part, patch)| union.hold(part, |end| patch.meets(Patch::at(end))));

    // Each piece that meets a pin, and that pin.
    let mut homes: Vec<(usize, usize)> = if net.has_feed_through() {
        contacts.iter().for_each(|&(pin, part, _)| _ = union.pieces.union(first_pin + pin, part));
        let home = union.pieces.find_mut(first_pin);
        if (0..union.pieces.len()).all(|item| union.pieces.find_mut(item) == home) {
            return;
        }
        join_touching(net, |a, b| _ = union.pieces.union(first_pin + a, first_pin + b));
        (0..net.pins().len()).map(|pin| (union.pieces.find_mut(first_pin + pin), pin)).collect()
    } else if union.parts.is_empty() {
        return check_common_point(findings);
    } else {
        contacts.iter().map(|&(pin, part, _)| (union.pieces.find_mut(part), pin)).collect()
    };
    homes.sort_unstable();
    homes.dedup();
    report_opens(union, &homes, findings);
}

pub(super) fn patches(net: &LayeredNet) -> impl Iterator<Item = (usize, Patch)> {
    net.pins().enumerate().flat_map(|(pin, patches)| patches.iter().map(move |&patch| (pin, patch)))
}

/// Many pins may be the same point, so each patch is looked up once.
pub(super) fn join_touching(net: &LayeredNet, mut join: impl FnMut(usize, usize)) {
    let mut distinct = Vec::from_iter(patches(net));
    distinct.sort_unstable_by_key(|&(_, patch)| patch);
    distinct.dedup_by(|next, kept| (next.1 == kept.1).then(|| join(next.0, kept.0)).is_some());
    let finder = Finder::new(&distinct, |&(_, it)| {
        Segment::new(it.corner(), Site { at: it.rect.max, layer: it.layer })
    });
    distinct.iter().for_each(|&(pin, patch)| finder.each_met(patch, |other| join(pin, distinct[other].0)));
}

/// With no feed-through and no segments, the tree is one point.
fn check_common_point(findings: &mut Findings) {
    let (net, mut common) = (findings.net, findings.net.pin(0).to_vec());
    for (pin, patches) in net.pins().enumerate().skip(1) {
        let pairs =
            common.iter().flat_map(|&a| patches.iter().map(move |&b| (a, b))).filter(|&(a, b)| a.meets(b));
        let mut shared = Vec::from_iter(pairs.map(|(a, b)| Patch { rect: overlap(a.rect, b.rect), ..a }));
        shared.sort_unstable();
        shared.dedup();
        if shared.is_empty() { report_open_pin(pin, findings) } else { common = shared }
    }
}

fn overlap(a: Rect, b: Rect) -> Rect {
    let low = Point::new(a.min.x.max(b.min.x), a.min.y.max(b.min.y));
    Rect::new(low, Point::new(a.max.x.min(b.max.x), a.max.y.min(b.max.y)))
}

/// The piece with the most pins counts as the tree, so that the faults point at what is cut off.
fn report_opens(union: &Union, homes: &[(usize, usize)], findings: &mut Findings) {
    let by_piece = || homes.chunk_by(|a, b| a.0 == b.0);
    let main = by_piece().max_by_key(|pins| (pins.len(), std::cmp::Reverse(pins[0].1))).unwrap_or_default();
    let is_open = |pin: usize| main.binary_search_by_key(&pin, |home| home.1).is_err();
    if main.len() < findings.net.pins().len() {
        (0..findings.net.pins().len())
            .filter(|&pin| is_open(pin))
            .for_each(|pin| report_open_pin(pin, findings));
    }
    // A piece with an open pin has been reported through that pin.
    let is_told =
        |pins: &&[(usize, usize)]| pins[0].0 == main[0].0 || pins.iter().any(|home| is_open(home.1));
    let told = Vec::from_iter(by_piece().filter(is_told).map(|pins| pins[0].0));
    let mut strays = Vec::from_iter(
        (0..union.parts.len())
            .map(|part| (union.pieces.find(part), part))
            .filter(|(piece, _)| told.binary_search(piece).is_err()),
    );
    strays.sort_unstable();
    strays.dedup_by_key(|stray| stray.0);
    for (piece, part) in strays {
        let cause = match homes.binary_search_by_key(&piece, |home| home.0) {
            Ok(_) => "is joined to the rest only through a pin, and the net has no feed-through",
            Err(_) => "reaches no pin",
        };
        findings.fault(FaultKind::Open, union.parts[part].a, |at| format!("the segment at {at} {cause}"));
    }
}

fn report_open_pin(pin: usize, findings: &mut Findings) {
    let site = findings.net.pin(pin)[0].corner();
    findings.fault(FaultKind::Open, site, |at| format!("pin {pin} at {at} is not connected"));
}
