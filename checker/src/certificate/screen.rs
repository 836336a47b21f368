//! The test that makes the screened trees fewer than the full trees.
//!
//! Take an edge out of a tree, and it falls into two sides. Say that a wire goes from one side to a pin, edges of the
//! spanning tree go on to a second pin, and a wire goes from that to the other side. One of those steps joins the two sides
//! again. If it is shorter than the edge, the tree was not the shortest. If it is as long, and has more ends at pins, the
//! tree did not have the most components.

use hanan_model::{Length, Point, Rect, Wire};

/// Whether such steps can replace an edge of a comb, or of the start of one.
///
/// Each tooth goes from a joint to a pin, and the joints form a path. A pin at an end of it is its own joint. `near` has
/// the pins within the longest edge of the comb, with their ranks.
pub(super) fn has_spare_edge(teeth: &[Wire], near: &[(Point, usize)], bottleneck: &[Vec<Length>]) -> bool {
    // Teeth, and the links between them, in turn. A link that bends may be drawn anywhere in its box.
    let mut edges = vec![Rect::new(teeth[0].a, teeth[0].b)];
    for pair in teeth.windows(2) {
        edges.extend([Rect::new(pair[0].a, pair[1].a), Rect::new(pair[1].a, pair[1].b)]);
    }
    let length_of = |edge: usize| edges[edge].half_perimeter();
    (0..edges.len()).rev().filter(|&edge| length_of(edge) > 0).any(|edge| {
        let (length, before, after, is_tooth) =
            (length_of(edge), &edges[..edge], &edges[edge + 1..], edge % 2 == 0);
        let ends_at_pin = is_tooth || length_of(edge - 1) == 0 || length_of(edge + 1) == 0;
        let reached_from = |side: [&[Rect]; 2]| {
            let reaches = |at| {
                side.into_iter()
                    .flatten()
                    .any(|&wire| distance(at, wire) + Length::from(ends_at_pin) <= length)
            };
            let mut ranks = Vec::from_iter(near.iter().filter(|pin| reaches(pin.0)).map(|pin| pin.1));
            // Bottleneck distances are an ultrametric, so one of two that are this close will do.
            ranks.dedup_by(|a, b| bottleneck[*a][*b] <= length);
            ranks
        };
        let tip = [Rect::new(teeth[edge / 2].b, teeth[edge / 2].b)];
        let sides: [[&[Rect]; 2]; 2] =
            if is_tooth { [[&tip, &[]], [before, after]] } else { [[before, &[]], [after, &[]]] };
        let [one, other] = sides.map(reached_from);
        one.iter().any(|&a| other.iter().any(|&b| bottleneck[a][b] <= length))
    })
}

pub(super) fn distance(point: Point, Rect { min, max, .. }: Rect) -> Length {
    point.distance(Point::new(point.x.clamp(min.x, max.x), point.y.clamp(min.y, max.y)))
}
