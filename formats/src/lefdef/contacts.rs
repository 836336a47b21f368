//! The points at which a net's wires meet its pins. Paths are measured between these.

use hanan_model::routing::{Part, touching};
use hanan_model::{Point, Rect, Routing, Wire};

/// In the net's steps. Of several contacts with one pin, that nearest to the
/// middle of the net is taken. With none, its centre is.
pub(super) fn find(routing: &Routing, centres: &[Point]) -> Vec<Point> {
    let (conductor, metal) = (routing.conductor(), routing.metal());
    let step = |at: Point| routing.nearest_step(at);
    let heart = Rect::around(centres.iter().copied()).map(Rect::middle).unwrap_or_default();
    let mut best = vec![None; centres.len()];
    let first_pin = metal.partition_point(|(part, _)| !matches!(part, Part::Port { .. }));
    for [a, b] in touching(&metal, first_pin).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        let Part::Port { pin, .. } = metal[a].0 else { continue };
        let [pad, other] = [a, b].map(|it| metal[it].1.region.bounds().map(step));
        // A wire's own end, or a via, tells better where the net stops than metal that just brushes the pin.
        let (rank, at) = match metal[b].0 {
            Part::Via(via) => (0, step(conductor.vias[via].at)),
            Part::Segment(segment) => {
                let Wire { a, b } = conductor.segments[segment].wire;
                meeting(Wire::new(step(a), step(b)), pad)
            }
            Part::Patch(patch) => (2, nearest(pad, step(conductor.patches[patch].at))),
            Part::Port { pin: same, .. } if same == pin => continue,
            Part::Port { .. } => (3, other.map(|corner| nearest(pad, corner)).middle()),
        };
        let found = (rank, at.distance(heart), at);
        best[pin] = Some(best[pin].map_or(found, |known| found.min(known)));
    }
    best.into_iter().zip(centres).map(|(best, &centre)| best.map_or(centre, |(.., at)| at)).collect()
}

pub(super) fn nearest(rect: Rect, to: Point) -> Point {
    Point::new(to.x.clamp(rect.min.x, rect.max.x), to.y.clamp(rect.min.y, rect.max.y))
}

/// Where a wire meets a pad, ranked first if it is an end that lies on the pad.
fn meeting(wire: Wire, pad: Rect) -> (u8, Point) {
    match [wire.a, wire.b].into_iter().find(|&end| nearest(pad, end) == end) {
        Some(end) => (0, end),
        None => (1, nearest(Rect::new(wire.a, wire.b), pad.middle())),
    }
}
