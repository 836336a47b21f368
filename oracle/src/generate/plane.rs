//! Random nets in the plane.

use std::ops::RangeInclusive;

use hanan_model::{
    Blocks, Coord, Decimal, Length, MAX_COORD, Net, NetError, Obstacle, Point, Polygon, Rect, Seams,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// How pins are spread.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case", parse_err_ty = String, parse_err_fn = crate::unknown_name::<Self>)]
#[non_exhaustive]
pub enum Layout {
    /// Evenly over the square.
    #[default]
    Uniform,
    /// In a few tight groups.
    Clustered,
    /// On a few rows, as the pins of placed standard cells are.
    Rows,
    /// On a lattice with about twice as many points as there are pins.
    Lattice,
    /// On one line, on a diagonal, on a cross, or on a tiny lattice, and often on each other.
    Degenerate,
    /// Normal around the middle of the square, with a deviation of a sixth of its side, and cut off at its edge.
    Normal,
    /// The same, with a correlation of a half between x and y.
    NonIsotropic,
}

/// A recipe for nets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generator {
    /// Equal seeds give equal nets.
    pub seed: u64,
    /// How pins are spread.
    pub layout: Layout,
    /// Each net draws its number of pins from here.
    pub pins: RangeInclusive<usize>,
    /// Coordinates run from 0 to this.
    pub size: Coord,
    /// The number of obstacles. They may touch and overlap, and none has a pin inside.
    pub obstacles: usize,
    /// Whether to mix in polygons, directional obstacles and closed seams.
    pub mixed_obstacles: bool,
    /// Limit each path to this many times the pin's rectilinear distance from the source.
    pub stretch: Option<Decimal>,
}

impl Default for Generator {
    fn default() -> Self {
        Self {
            seed: 0,
            layout: Layout::Uniform,
            pins: 8..=8,
            size: 1000,
            obstacles: 0,
            mixed_obstacles: false,
            stretch: None,
        }
    }
}

impl Generator {
    /// The net with this number. With obstacles it may be infeasible.
    pub fn net(&self, number: u64) -> Result<Net, NetError> {
        if !(0..=MAX_COORD).contains(&self.size) {
            return Err(NetError::CoordinateRange(self.size.to_string()));
        }
        if self.pins.is_empty() {
            return Err(NetError::NoPins);
        }
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(number);
        let mut net = Net::new(self.place_pins(&mut rng))?;
        if let Some(stretch) = self.stretch {
            let limit = |pin: &Point| {
                let steps =
                    stretch.floor(9).saturating_mul(net.source_point().distance(*pin).into()) / 1_000_000_000;
                Some(Length::try_from(steps).unwrap_or(Length::MAX))
            };
            let limits = net.pins().iter().map(limit).collect();
            net = net.with_limits(limits)?;
        }
        if self.obstacles > 0 {
            let pins = net.distinct_pins();
            let obstacles = (0..self.obstacles).map(|_| self.place_obstacle(&pins, &mut rng)).collect();
            let is_closed = self.mixed_obstacles && rng.random_ratio(1, 3);
            net = net.with_obstacles(obstacles)?.with_seams(if is_closed {
                Seams::Closed
            } else {
                Seams::Open
            });
        }
        Ok(net)
    }

    fn anywhere(&self, rng: &mut ChaCha8Rng) -> Point {
        Point::new(rng.random_range(0..=self.size), rng.random_range(0..=self.size))
    }

    /// y takes `shares`, in thousandths, of the deviate of x and of its own. A deviate is the sum of twelve uniform
    /// numbers, since the logarithms of an exact method differ from machine to machine.
    fn normal(&self, shares: [Coord; 2], rng: &mut ChaCha8Rng) -> Point {
        loop {
            let [x, own] =
                [(); 2].map(|()| (0..12).map(|_| rng.random_range(-self.size..=self.size)).sum::<Coord>());
            let y = (shares[0] * x + shares[1] * own) / 1000;
            let [x, y] = [x, y].map(|deviate| (deviate + 6 * self.size + 6).div_euclid(12));
            if [x, y].iter().all(|coord| (0..=self.size).contains(coord)) {
                return Point::new(x, y);
            }
        }
    }

    fn place_pins(&self, rng: &mut ChaCha8Rng) -> Vec<Point> {
        let count = rng.random_range(self.pins.clone());
        let root = count.isqrt() as Coord;
        let centres: Vec<Point> = (0..=root / 2).map(|_| self.anywhere(rng)).collect();
        let pattern = rng.random_range(0..5);
        let on_line = |rng: &mut ChaCha8Rng, gaps: Coord| {
            rng.random_range(0..=gaps) * (self.size / gaps).max(1) % (self.size + 1)
        };
        let place = |_| {
            let Point { x, y } = self.anywhere(rng);
            match (self.layout, pattern) {
                (Layout::Uniform, _) => Point::new(x, y),
                (Layout::Normal, _) => self.normal([0, 1000], rng),
                (Layout::NonIsotropic, _) => self.normal([500, 866], rng),
                (Layout::Clustered, _) => {
                    let centre = centres[rng.random_range(0..centres.len())];
                    Point::new(centre.x + (x - centre.x) / (4 * root), centre.y + (y - centre.y) / (4 * root))
                }
                (Layout::Rows, _) => Point::new(x, on_line(rng, root)),
                (Layout::Lattice, _) => {
                    Point::new(on_line(rng, 1 + root * 7 / 5), on_line(rng, 1 + root * 7 / 5))
                }
                (Layout::Degenerate, 0) => Point::new(on_line(rng, 2 * root), centres[0].y),
                (Layout::Degenerate, 1) => Point::new(centres[0].x, y),
                (Layout::Degenerate, 2) => Point::new(x, x),
                (Layout::Degenerate, 3) if rng.random() => Point::new(x, centres[0].y),
                (Layout::Degenerate, 3) => Point::new(centres[0].x, y),
                (Layout::Degenerate, _) => Point::new(on_line(rng, root), on_line(rng, root)),
            }
        };
        (0..count).map(place).collect()
    }

    /// A box that would hold a pin is cut back to it, so pins on boundaries are common.
    fn place_obstacle(&self, sorted_pins: &[Point], rng: &mut ChaCha8Rng) -> Obstacle {
        let reach = (self.size / (1 + self.obstacles.isqrt() as Coord)).max(2);
        let [width, height] = [(); 2].map(|()| rng.random_range(1..=reach).min(self.size));
        let min =
            Point::new(rng.random_range(0..=self.size - width), rng.random_range(0..=self.size - height));
        let mut max = Point::new(min.x + width, min.y + height);
        let right_of_start = &sorted_pins[sorted_pins.partition_point(|pin| pin.x <= min.x)..];
        let inside =
            right_of_start.iter().take_while(|pin| pin.x < max.x).find(|pin| min.y < pin.y && pin.y < max.y);
        max.x = inside.map_or(max.x, |pin| pin.x);
        let rect = Rect::new(min, max);
        if !self.mixed_obstacles {
            return Obstacle::rect(rect);
        }
        let notch = Point::new(min.x.midpoint(max.x), min.y.midpoint(max.y));
        let l_shape = [
            (min.x, min.y),
            (max.x, min.y),
            (max.x, notch.y),
            (notch.x, notch.y),
            (notch.x, max.y),
            (min.x, max.y),
        ];
        let polygon = Polygon::new(l_shape.map(Point::from).to_vec()).ok().filter(|_| rng.random_ratio(1, 4));
        let blocks = [Blocks::All, Blocks::All, Blocks::Horizontal, Blocks::Vertical][rng.random_range(0..4)];
        polygon.map_or(Obstacle::rect(rect), Obstacle::polygon).blocking(blocks)
    }
}
