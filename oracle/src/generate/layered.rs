//! Random nets on layers: a net of the plane, put on a stack.

use hanan_model::layered::{
    Layer, LayerIndex, LayerSet, LayeredError, LayeredNet, LayeredObstacle, Patch, Stack,
};
use hanan_model::{Length, Net, Obstacle, Point, Rect};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::plane::Generator;

/// A recipe for nets on layers.
///
/// The layers take horizontal and vertical wire in turn, at 1 a unit; a single one takes both. A pin is a point, which is
/// on the lowest layer three times in four. An obstacle is on each layer by the toss of a coin, and on at least one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LayeredGenerator {
    /// Places the pins and the obstacles. Its path limits are not used.
    pub plane: Generator,
    /// The number of layers.
    pub layers: usize,
    /// The cost of a via. The default is a hundredth of the plane's `size`, and at least 1.
    pub via_cost: Option<Length>,
    /// Mix in other costs and directions, pins that are shapes or have several, and nets with no feed-through.
    pub is_mixed: bool,
}

impl Default for LayeredGenerator {
    fn default() -> Self {
        Self { plane: Generator::default(), layers: 6, via_cost: None, is_mixed: false }
    }
}

impl LayeredGenerator {
    /// The net with this number. With obstacles it may be infeasible.
    pub fn net(&self, number: u64) -> Result<LayeredNet, LayeredError> {
        // The plane's generator has the seed itself.
        let mut rng = ChaCha8Rng::seed_from_u64(!self.plane.seed);
        rng.set_stream(number);
        self.raise(&self.plane.net(number)?, &mut rng)
    }

    /// Puts any net on layers. No shape leaves the box of its pins.
    pub(crate) fn raise(&self, net: &Net, rng: &mut ChaCha8Rng) -> Result<LayeredNet, LayeredError> {
        let stack = self.stack(rng)?;
        let layers = stack.indices().end;
        let [has_shapes, has_sets, is_leaf] =
            [2, 2, 3].map(|odds| self.is_mixed && rng.random_ratio(1, odds));
        let (bounds, reach) =
            (net.bounds(), 1 + net.bounds().half_perimeter() / (4 + 2 * net.pins().len().isqrt() as Length));
        let near = |at: Point, rng: &mut ChaCha8Rng| {
            let [dx, dy] = [(); 2].map(|()| rng.random_range(-reach..=reach));
            Point::new(
                (at.x + dx).clamp(bounds.min.x, bounds.max.x),
                (at.y + dy).clamp(bounds.min.y, bounds.max.y),
            )
        };
        let patch = |at: Point, rng: &mut ChaCha8Rng| Patch {
            rect: Rect::new(at, if has_shapes && rng.random() { near(at, rng) } else { at }),
            layer: if rng.random_ratio(3, 4) { 0 } else { rng.random_range(layers.min(2) - 1..layers) },
        };
        let pin = |&at: &Point| {
            let others = if has_sets { rng.random_range(0..3) } else { 0 };
            Vec::from_iter((0..=others).map(|index| patch(if index == 0 { at } else { near(at, rng) }, rng)))
        };
        let pins = Vec::from_iter(net.pins().iter().map(pin));
        let obstacle = |obstacle: &Obstacle| {
            let sure = rng.random_range(0..layers);
            let layers =
                LayerSet::from_iter((0..layers).filter(|&layer: &LayerIndex| rng.random() || layer == sure));
            LayeredObstacle { obstacle: obstacle.clone(), layers }
        };
        let obstacles = net.obstacles().iter().map(obstacle).collect();
        LayeredNet::new(stack.into(), pins)?
            .with_feed_through(!is_leaf)
            .with_seams(net.seams())
            .with_obstacles(obstacles)
    }

    fn stack(&self, rng: &mut ChaCha8Rng) -> Result<Stack, LayeredError> {
        let [has_costs, is_turned] = [(); 2].map(|()| self.is_mixed && rng.random());
        let is_closed = self.is_mixed && self.layers > 2 && rng.random_ratio(1, 4);
        let layer = |index: usize| {
            let rate = if has_costs { rng.random_range(1..=4) } else { 1 };
            let across = if has_costs { rate * rng.random_range(1..=3) } else { rate };
            let across = (self.layers == 1 || (has_costs && rng.random_ratio(1, 3))).then_some(across);
            match (index == 0 && is_closed, index.is_multiple_of(2) != is_turned) {
                (true, _) => Layer::default(),
                (_, true) => Layer::new(Some(rate), across),
                (_, false) => Layer::new(across, Some(rate)),
            }
        };
        let layers = (0..self.layers).map(layer).collect();
        let usual = self.via_cost.unwrap_or((self.plane.size / 100).max(1));
        let via =
            |_| if has_costs && self.via_cost.is_none() { rng.random_range(0..=4 * usual) } else { usual };
        Stack::new(layers, (1..self.layers).map(via).collect())
    }
}
