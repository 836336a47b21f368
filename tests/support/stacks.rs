//! Random nets on layers, made to have ties and corner cases.

use std::ops::RangeInclusive;

use hanan_model::layered::{Layer, LayerSet, LayeredNet, LayeredObstacle, Patch, Stack};
use hanan_model::{Blocks, Obstacle, Point, Polygon, Rect, Seams};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A net with this many pins, whose coordinates take up to `lines` values on each axis.
pub fn layered_net(seed: u64, pins: RangeInclusive<usize>, lines: i64) -> LayeredNet {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (stack, side) = (stack(rng), rng.random_range(lines.min(3)..=lines));
    // Wide pitches reach the limit of coordinates, and that of a table of 32 bits.
    let pitch = [1, 1, 3, 60_000_000 / side, 1_000_000_000_000 / side][rng.random_range(0..5)];
    let place = |at: Point| Point::new(at.x * pitch, (at.y - side / 2) * pitch);
    let (layers, is_low, form) = (stack.indices(), rng.random_bool(0.3), rng.random_range(0..4));
    let patch = |rng: &mut ChaCha8Rng| {
        let size = if form & 1 == 1 && rng.random_bool(0.6) { 3 } else { 0 };
        let rect = rect(rng, side, 0..=size).map(place);
        Patch { rect, layer: if is_low { 0 } else { rng.random_range(layers.clone()) } }
    };
    let mut pin = |_| Vec::from_iter((0..rng.random_range(1..=1 + (form & 2))).map(|_| patch(rng)));
    let pins = Vec::from_iter((0..*pins.start() + (seed / 7) as usize % pins.count()).map(&mut pin));
    let count = [0, 0, 1, 2, 4, 7][rng.random_range(0..6)];
    let mut obstacle = |_| {
        let own = layers.clone().filter(|_| rng.random_bool(0.5)).collect();
        let blocks = [Blocks::All, Blocks::All, Blocks::Horizontal, Blocks::Vertical][rng.random_range(0..4)];
        let obstacle = outline(rng, side, place).blocking(blocks);
        LayeredObstacle { obstacle, layers: if rng.random_bool(0.3) { LayerSet::ALL } else { own } }
    };
    let obstacles = (0..count).map(&mut obstacle).collect();
    let net = LayeredNet::new(stack.into(), pins).unwrap().with_obstacles(obstacles).unwrap();
    net.with_feed_through(rng.random()).with_seams(if rng.random() { Seams::Open } else { Seams::Closed })
}

fn stack(rng: &mut ChaCha8Rng) -> Stack {
    let (count, least) = (rng.random_range(1..=5), i64::from(rng.random_bool(0.75)));
    if rng.random_bool(0.2) {
        return Stack::alternating(count, rng.random_range(0..4));
    }
    let mut rate = || rng.random_bool(0.65).then(|| rng.random_range(least..4));
    let layers = (0..count).map(|_| Layer::new(rate(), rate())).collect();
    Stack::new(layers, (1..count).map(|_| rng.random_range(least..4)).collect()).unwrap()
}

fn rect(rng: &mut ChaCha8Rng, side: i64, sizes: RangeInclusive<i64>) -> Rect {
    let [x, y] = [(); 2].map(|()| {
        let size = rng.random_range(sizes.clone()).min(side - 1);
        let low = rng.random_range(0..side - size);
        [low, low + size]
    });
    Rect::new(Point::new(x[0], y[0]), Point::new(x[1], y[1]))
}

/// A rectangle, or one with a corner cut out.
fn outline(rng: &mut ChaCha8Rng, side: i64, place: impl Fn(Point) -> Point) -> Obstacle {
    let whole = rect(rng, side, 1..=1 + side / 2);
    let Rect { min, max } = whole;
    if max.x - min.x < 2 || max.y - min.y < 2 || rng.random() {
        return Obstacle::rect(whole.map(place));
    }
    let (x, y) = (rng.random_range(min.x + 1..max.x), rng.random_range(min.y + 1..max.y));
    let (corners, turn) = (whole.corners(), rng.random_range(0..4));
    let [a, b] = [corners[turn], corners[(turn + 2) % 4]];
    let corners = [(a.x, a.y), (b.x, a.y), (b.x, y), (x, y), (x, b.y), (a.x, b.y)];
    Obstacle::polygon(Polygon::new(corners.map(|corner| place(corner.into())).to_vec()).unwrap())
}
