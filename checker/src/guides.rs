//! The rules for guides. They are regions and no tree, so they may overlap and close loops.
//!
//! Two guides are joined if they share more than a point on a layer, or an area on neighbouring layers. A pin joins the
//! guides and the pins that its shapes touch, on their layers. All the pins must be joined.

use hanan_model::layered::{Guides, Patch, Segment};
use hanan_model::routing::FINE;
use hanan_model::{BoxTree, Coord, Decimal, Direction, FaultKind, Point, Rect};
use petgraph::unionfind::UnionFind;

/// A fault or a warning, with its place in the design's unit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Remark {
    pub kind: &'static str,
    pub message: String,
    pub at: Option<[Decimal; 2]>,
}

/// The faults, and the warnings: `dangling` for guides that are apart from every pin, and `outside-guides` for wire.
pub fn check(guides: &Guides) -> [Vec<Remark>; 2] {
    let (pieces, pins) = (joined(guides), guides.pins.len());
    let remark = |kind, patch: Option<Patch>, message: &dyn Fn(String) -> String| {
        let at = patch.map(|patch| [patch.rect.min.x, patch.rect.min.y].map(in_units));
        let place = at
            .zip(patch)
            .map(|([x, y], patch)| format!(" at ({x}, {y}) on {}", guides.layers[patch.layer as usize]));
        Remark { kind, message: message(place.unwrap_or_default()), at }
    };
    let mut pins_in = vec![0; pieces.len()];
    pieces[..pins].iter().for_each(|&piece| pins_in[piece] += 1);
    // Of pieces with as many pins, one that has guides is the net.
    let main = (0..pieces.len()).max_by_key(|&item| (pins_in[pieces[item]], item)).map(|item| pieces[item]);
    let open = guides.pins.iter().zip(&pieces).filter(|&(_, &piece)| Some(piece) != main).map(
        |((name, shapes), _)| {
            remark(FaultKind::Open.name(), shapes.first().copied(), &|at| {
                format!("the guides do not join the pin {name}{at}")
            })
        },
    );
    let mut faults = Vec::from_iter(open);
    if guides.regions.is_empty() && !faults.is_empty() {
        faults = vec![remark(FaultKind::NoTree.name(), None, &|_| "the net has no guides".into())];
    }
    let mut warnings = Vec::new();
    for (&region, &piece) in guides.regions.iter().zip(&pieces[pins..]) {
        if std::mem::replace(&mut pins_in[piece], 1) == 0 {
            warnings.push(remark("dangling", Some(region), &|at| format!("the guide{at} leads to no pin")));
        }
    }
    let index =
        (!guides.wires.is_empty()).then(|| BoxTree::new(guides.regions.iter().map(|region| region.rect)));
    for part in index
        .iter()
        .flat_map(|index| guides.wires.iter().flat_map(|&wire| outside(wire, &guides.regions, index)))
    {
        let length = in_units(part.rect.half_perimeter());
        warnings.push(remark("outside-guides", Some(part), &|at| {
            format!("{length} of wire is outside the guides,{at}")
        }));
    }
    [faults, warnings]
}

fn in_units(fine: Coord) -> Decimal {
    Decimal::new(fine.into(), FINE.ilog10())
}

/// The piece of each pin, and then of each guide.
fn joined(guides: &Guides) -> Vec<usize> {
    let pins = guides.pins.len();
    let shapes = guides
        .pins
        .iter()
        .zip(0..)
        .flat_map(|((_, shapes), pin)| shapes.iter().map(move |&shape| (shape, pin)));
    let all = Vec::from_iter(shapes.chain(guides.regions.iter().copied().zip(pins..)));
    let (index, mut pieces) =
        (BoxTree::new(all.iter().map(|(it, _)| it.rect)), UnionFind::new(pins + guides.regions.len()));
    for &(one, item) in &all {
        for (other, other_item) in index.meeting(one.rect).into_iter().map(|(found, _)| all[found]) {
            let (a, b) = (one.rect, other.rect);
            let shared =
                [a.max.x.min(b.max.x) > a.min.x.max(b.min.x), a.max.y.min(b.max.y) > a.min.y.max(b.min.y)];
            let is_joined = match (one.layer.abs_diff(other.layer), item.min(other_item) < pins) {
                (0, has_pin) => has_pin || shared.contains(&true),
                (1, false) => shared == [true; 2],
                _ => false,
            };
            is_joined.then(|| pieces.union(item, other_item));
        }
    }
    pieces.into_labeling()
}

/// The parts of a wire that no guide of its layer covers. A slanted wire is a fault of its own.
fn outside(wire: Segment, regions: &[Patch], index: &BoxTree) -> Vec<Patch> {
    let Some(way) = wire.wire().direction() else { return Vec::new() };
    let (rect, layer) = (Rect::new(wire.a.at, wire.b.at), wire.a.layer);
    let along = |rect: Rect| [rect.min, rect.max].map(|end| Direction::orient(way, end).x);
    let met = index.meeting(rect).into_iter().filter(|&(region, _)| regions[region].layer == layer);
    let (mut covered, [mut next, end]) = (Vec::from_iter(met.map(|(_, rect)| along(rect))), along(rect));
    covered.sort_unstable();
    let (mut parts, point) = (Vec::new(), |at| way.orient(Point::new(at, way.orient(rect.min).y)));
    for [low, high] in covered.into_iter().chain([[end; 2]]) {
        parts.extend((next < low).then(|| Patch { rect: Rect::new(point(next), point(low)), layer }));
        next = next.max(high);
    }
    parts
}
