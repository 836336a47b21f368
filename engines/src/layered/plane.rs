//! The net as it is seen from above, where wire costs what it does on the cheapest layers. With the fewest vias, its
//! optimum is a lower bound. Its forks show a heuristic where to go.

use hanan_model::{Answer, BoxTree, Coord, Direction, Length, Net, Point, Rect};

use super::ground::{Ground, bounds_of};
use crate::budget::{Budget, Progress};
use crate::planar::{self, fst};

/// A plane that is stretched so that a step costs the same both ways.
pub(super) struct Plane {
    stretch: [Coord; 2],
    rate: Length,
}

impl Plane {
    pub fn new(ground: &Ground) -> Self {
        let [across, along] = ground.least_rates().map(|rate| rate.unwrap_or(0));
        let (rate, even) =
            (num_integer::gcd(across, along), Self { stretch: [1; 2], rate: across.min(along) });
        let plane = Self { stretch: [across, along].map(|own| own / rate.max(1)), rate };
        let Rect { min, max } = ground.net.bounds();
        // The model's limit on costs keeps the lengths in range, but not the coordinates.
        if Net::new(vec![plane.image(min), plane.image(max)]).is_ok() { plane } else { even }
    }

    pub fn image(&self, Point { x, y }: Point) -> Point {
        Point::new(x.saturating_mul(self.stretch[0]), y.saturating_mul(self.stretch[1]))
    }

    /// A bound on the cost of joining the points, and where a short tree forks or turns. With no budget there is no search.
    pub fn solve(&self, points: &[Point], budget: Option<&Budget>) -> (Length, Vec<Point>) {
        let Ok(net) = Net::new(points.iter().map(|&point| self.image(point)).collect()) else {
            return (0, Vec::new());
        };
        let answer = match budget.filter(|_| points.len() <= fst::MAX_PINS) {
            Some(budget) => fst::solve(&net, &Budget { progress: Progress::default(), ..budget.clone() }),
            None => Answer::NoTree { lower: planar::lower_bound(&net, planar::spanning_length(&net)) },
        };
        let back = |Point { x, y }| {
            Some(Point::new(x.checked_div(self.stretch[0])?, y.checked_div(self.stretch[1])?))
        };
        let wires = if let Answer::Tree { wires, .. } = &answer { &wires[..] } else { &[] };
        (
            self.rate * answer.lower(),
            wires.iter().flat_map(|wire| [wire.a, wire.b]).filter_map(back).collect(),
        )
    }

    /// A bound on the net with no obstacles, and the forks as for [`Self::solve`].
    ///
    /// Put the pins in boxes that do not meet. A tree, with the boxes' outlines, joins their corners.
    pub fn bound(&self, ground: &Ground, budget: Option<&Budget>) -> (Length, Vec<Point>) {
        let boxes = boxes(ground);
        let (wire, forks) = self.solve(&Vec::from_iter(boxes.iter().map(|own| own.0.min)), budget);
        let outline = |own: &(Rect, _)| 2 * self.rate * own.0.map(|point| self.image(point)).half_perimeter();
        let wire = boxes.iter().fold(wire, |left, own| (left - outline(own)).max(0));
        (wire + least_vias(ground, &boxes), forks)
    }
}

/// Boxes that hold the pins and do not meet. With each goes the lowest layer that some pin in it does not reach above.
fn boxes(ground: &Ground) -> Vec<(Rect, u32)> {
    let top = |pin: &[hanan_model::layered::Patch]| pin.iter().map(|patch| patch.layer).max().unwrap_or(0);
    let mut boxes = Vec::from_iter(ground.pins.iter().map(|pin| (bounds_of(pin), top(pin))));
    loop {
        let (index, mut merged) = (BoxTree::new(boxes.iter().map(|own| own.0)), Vec::new());
        let mut left = Vec::from_iter(boxes.iter().copied().map(Some));
        for first in 0..left.len() {
            let Some(mut own) = left[first].take() else { continue };
            let mut searched = None;
            while searched.replace(own.0) != Some(own.0) {
                for (rect, top) in
                    index.meeting(own.0).into_iter().filter_map(|(other, _)| left[other].take())
                {
                    own = (own.0.union(rect), own.1.min(top));
                }
            }
            merged.push(own);
        }
        if merged.len() == boxes.len() {
            return merged;
        }
        boxes = merged;
    }
}

/// A tree has a via above a layer that parts the pins. If no wire can run that low, it has one in each box with a pin there.
fn least_vias(ground: &Ground, boxes: &[(Rect, u32)]) -> Length {
    let (stack, mut is_wireless) = (ground.net.stack(), boxes.len() > 1);
    let above = |layer: u32| {
        let mut sides = [false; 3];
        for pin in &ground.pins {
            let low = pin.iter().filter(|patch| patch.layer <= layer).count();
            sides[usize::from(low > 0) + usize::from(low == pin.len())] = true;
        }
        let [has_high, has_both, has_low] = sides;
        is_wireless &= Direction::BOTH.iter().all(|&way| stack.rate(layer, way).is_none());
        let vias = match () {
            () if has_both && ground.net.has_feed_through() => 0,
            () if is_wireless => boxes.iter().filter(|own| own.1 <= layer).count(),
            () => usize::from(has_high && has_low),
        };
        vias as Length * stack.via_cost(layer, layer + 1)
    };
    (ground.layers.start..ground.layers.end - 1).map(above).sum()
}
