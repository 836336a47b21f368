//! What the searches need of a net: its distinct pins, the layers that are worth using, and its obstacles by place.

use std::ops::Range;

use hanan_model::layered::{LayerIndex, LayeredNet, Patch, Segment};
use hanan_model::{BoxTree, Direction, Length, Point, Rect};

/// Axes 0 and 1 are x and y. This one goes up through the layers.
pub(super) const UP: usize = 2;

/// Patches that a tree may meet anywhere, and whether they are joined at no cost.
pub(super) type Group<'a> = (&'a [Patch], bool);

pub(super) struct Ground<'a> {
    pub net: &'a LayeredNet,
    pub pins: Vec<&'a [Patch]>,
    pub layers: Range<LayerIndex>,
    obstacles: BoxTree,
    barriers: BoxTree,
    /// The layer of each barrier, and the axis that it stops.
    stopped: Vec<(LayerIndex, usize)>,
}

impl<'a> Ground<'a> {
    /// Has the same optimum as the net.
    pub fn new(net: &'a LayeredNet) -> Self {
        let mut pins = Vec::from_iter(net.pins());
        pins.sort_unstable();
        pins.dedup();
        Self::of(net, pins, useful_layers(net))
    }

    /// With every pin and every layer, as a proof needs.
    pub fn whole(net: &'a LayeredNet) -> Self {
        Self::of(net, net.pins().collect(), net.stack().indices())
    }

    fn of(net: &'a LayeredNet, pins: Vec<&'a [Patch]>, layers: Range<LayerIndex>) -> Self {
        let (mut rects, mut stopped) = (Vec::new(), Vec::new());
        for layer in layers.clone().filter(|_| !net.obstacles().is_empty()) {
            let [across, along] = Direction::BOTH.map(|direction| net.barriers(layer, direction));
            for (axis, barriers) in [across, along, net.via_barriers(layer)].into_iter().enumerate() {
                rects.extend(barriers);
                stopped.resize(rects.len(), (layer, axis));
            }
        }
        let obstacles = BoxTree::new(net.obstacles().iter().map(|part| part.obstacle.bounds()));
        Self { net, pins, layers, obstacles, barriers: BoxTree::new(rects), stopped }
    }

    pub fn groups(&self) -> impl Iterator<Item = Group<'a>> {
        self.pins.iter().map(|&pin| (pin, self.net.has_feed_through()))
    }

    pub fn has_only_points(&self) -> bool {
        self.pins.iter().all(|pin| is_one_site(pin))
    }

    /// Those of each obstacle that meets the window.
    pub fn corners(&self, window: Rect) -> impl Iterator<Item = Point> {
        let near = self.obstacles.meeting(window).into_iter();
        near.flat_map(|(index, _)| self.net.obstacles()[index].obstacle.corners())
    }

    /// Each barrier that meets the window, with its layer and the axis that it stops.
    pub fn barriers(&self, window: Rect) -> impl Iterator<Item = (Rect, (LayerIndex, usize))> {
        self.barriers.meeting(window).into_iter().map(|(index, rect)| (rect, self.stopped[index]))
    }

    /// The least cost of a step along x and along y, if any layer allows one.
    pub fn least_rates(&self) -> [Option<Length>; 2] {
        Direction::BOTH.map(|way| self.layers.clone().filter_map(|at| self.net.stack().rate(at, way)).min())
    }

    /// Whether some wire or via costs nothing, so that a cheapest way may have loops and loose ends.
    pub fn has_free_steps(&self) -> bool {
        let is_free = |layer| self.net.stack().via_cost(layer - 1, layer) == 0;
        self.least_rates().contains(&Some(0)) || self.layers.clone().skip(1).any(is_free)
    }

    /// The segment must be in a direction that its layer allows.
    pub fn cost(&self, segment: Segment) -> Length {
        let (stack, wire) = (self.net.stack(), segment.wire());
        match wire.direction().and_then(|way| stack.rate(segment.a.layer, way)) {
            Some(rate) => rate * wire.length(),
            None => stack.via_cost(segment.a.layer, segment.b.layer),
        }
    }

    /// Whether the segment enters an obstacle.
    pub fn blocks(&self, segment: Segment) -> bool {
        let (rect, [low, high]) = (Rect::new(segment.a.at, segment.b.at), segment.layers());
        self.barriers(rect).any(|(barrier, (layer, axis))| {
            axis == axis_of(segment) && (low..=high).contains(&layer) && barrier.interior_meets(rect)
        })
    }

    /// Names one of [`Self::pins`] in a message.
    pub fn describe(&self, pin: usize) -> String {
        self.net.describe_pin(self.net.pins().position(|own| own == self.pins[pin]).unwrap_or(0))
    }
}

/// An outer layer with no pin is of no use if one of the next two is as cheap and as open: fold its wires onto that
/// one. So of any number of alternating layers with equal costs, pins on the lowest need only two.
fn useful_layers(net: &LayeredNet) -> Range<LayerIndex> {
    let stack = net.stack();
    let folds = |outer: LayerIndex, next: LayerIndex, onto: LayerIndex| {
        let is_as_cheap = |way| {
            stack.rate(outer, way).is_none_or(|old| stack.rate(onto, way).is_some_and(|new| new <= old))
        };
        Direction::BOTH.into_iter().all(is_as_cheap)
            && stack.via_cost(next, onto) <= stack.via_cost(next, outer)
            && net.obstacles().iter().all(|part| part.layers.contains(outer) || !part.layers.contains(onto))
    };
    let layers = || net.patches().iter().map(|patch| patch.layer);
    let (lowest, highest) = (layers().min().unwrap_or(0), layers().max().unwrap_or(0));
    let (mut low, mut high) = (0, stack.indices().end - 1);
    while high > highest && (1..=high.min(2)).any(|depth| folds(high, high - 1, high - depth)) {
        high -= 1;
    }
    while low < lowest && (1..=(high - low).min(2)).any(|depth| folds(low, low + 1, low + depth)) {
        low += 1;
    }
    low..high + 1
}

pub(super) fn axis_of(Segment { a, b }: Segment) -> usize {
    usize::from(a.at.x == b.at.x) + usize::from(a.at == b.at)
}

/// The box around some patches, of which there must be one.
pub(super) fn bounds_of(patches: &[Patch]) -> Rect {
    patches.iter().fold(patches[0].rect, |bounds, patch| bounds.union(patch.rect))
}

/// Whether a pin is a single point on one layer.
pub(super) fn is_one_site(pin: &[Patch]) -> bool {
    pin.iter().all(|&patch| patch == Patch::at(pin[0].corner()))
}

/// The rectangle with these margins along x and y, as far as `within` goes.
pub(super) fn widened(Rect { min, max }: Rect, [x, y]: [Length; 2], within: Rect) -> Rect {
    Rect {
        min: Point::new(within.min.x.max(min.x - x), within.min.y.max(min.y - y)),
        max: Point::new(within.max.x.min(max.x + x), within.max.y.min(max.y + y)),
    }
}
