//! A net in a form that is easy to change. A path limit is held as its slack over the pin's distance from
//! the source, so that it keeps its meaning when pins move.

use hanan_model::{Blocks, Length, Net, Obstacle, Point, Polygon, Rect, Seams};

#[derive(Clone, PartialEq)]
pub(super) struct Pin {
    pub at: Point,
    pub slack: Option<Length>,
}

/// The first pin is the source.
#[derive(Clone, PartialEq)]
pub(super) struct Sketch {
    pub pins: Vec<Pin>,
    /// The corners of each.
    pub obstacles: Vec<(Vec<Point>, Blocks)>,
    pub seams: Seams,
}

impl Sketch {
    pub fn of(net: &Net) -> Self {
        let pin = |(index, &at): (usize, &Point)| Pin {
            at,
            slack: net.limit(index).map(|limit| limit - at.distance(net.source_point())),
        };
        Self {
            pins: net.pins().iter().enumerate().map(pin).collect(),
            obstacles: net
                .obstacles()
                .iter()
                .map(|obstacle| (obstacle.corners().collect(), obstacle.blocks))
                .collect(),
            seams: net.seams(),
        }
    }

    /// `None` if it is no valid net, or has a pin inside an obstacle, which no router is to blame for.
    pub fn net(&self) -> Option<Net> {
        let source = self.pins.first()?.at;
        let limits = self.pins.iter().map(|pin| Some(pin.slack? + pin.at.distance(source))).collect();
        let obstacle = |(corners, blocks): &(Vec<Point>, Blocks)| {
            let shape = match corners.len() {
                4 => Obstacle::rect(Rect::around(corners.iter().copied())?),
                _ => Obstacle::polygon(Polygon::new(corners.clone()).ok()?),
            };
            Some(shape.blocking(*blocks))
        };
        let net = Net::new(self.pins.iter().map(|pin| pin.at).collect()).ok()?.with_limits(limits).ok()?;
        let net = net.with_obstacles(self.obstacles.iter().map(obstacle).collect::<Option<_>>()?).ok()?;
        net.buried_pin()
            .is_none()
            .then(|| net.with_seams(if self.obstacles.is_empty() { Seams::Open } else { self.seams }))
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.pins
            .iter()
            .map(|pin| pin.at)
            .chain(self.obstacles.iter().flat_map(|(corners, _)| corners.clone()))
    }

    pub fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    pub fn mapped(&self, image: impl Fn(Point) -> Point) -> Self {
        self.changed(|sketch| {
            let corners = sketch.obstacles.iter_mut().flat_map(|(corners, _)| corners);
            sketch
                .pins
                .iter_mut()
                .map(|pin| &mut pin.at)
                .chain(corners)
                .for_each(|point| *point = image(*point));
        })
    }

    /// The mirror image in the line x = y.
    pub fn transposed(&self) -> Self {
        let mut sketch = self.mapped(Point::transposed);
        for (_, blocks) in &mut sketch.obstacles {
            *blocks = match blocks {
                Blocks::All => Blocks::All,
                Blocks::Horizontal => Blocks::Vertical,
                Blocks::Vertical => Blocks::Horizontal,
            };
        }
        sketch
    }
}

/// A change to a net that leaves its optimum as it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Disguise {
    Repeat,
    Shift,
    MirrorX,
    MirrorY,
    Transpose,
    Reorder,
}

impl Disguise {
    /// `Repeat` is first: where a second run differs, the others show nothing.
    pub const ALL: [Self; 6] =
        [Self::Repeat, Self::Shift, Self::MirrorX, Self::MirrorY, Self::Transpose, Self::Reorder];

    /// The kind of the find, and the change in words.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Repeat => ("second-run", "in a second run"),
            Self::Shift => ("shift", "when the net is shifted by (1009, 503)"),
            Self::MirrorX => ("symmetry", "when left and right are swapped"),
            Self::MirrorY => ("symmetry", "when top and bottom are swapped"),
            Self::Transpose => ("symmetry", "when x and y are swapped"),
            Self::Reorder => ("pin-order", "when the sinks are listed in reverse"),
        }
    }

    pub fn apply(self, sketch: &Sketch) -> Sketch {
        let Some(Rect { min, max, .. }) = Rect::around(sketch.points()) else { return sketch.clone() };
        match self {
            Self::Repeat => sketch.clone(),
            Self::Shift => sketch.mapped(|point| Point::new(point.x + 1009, point.y + 503)),
            Self::MirrorX => sketch.mapped(|point| Point::new(min.x + max.x - point.x, point.y)),
            Self::MirrorY => sketch.mapped(|point| Point::new(point.x, min.y + max.y - point.y)),
            Self::Transpose => sketch.transposed(),
            Self::Reorder => sketch.changed(|sketch| sketch.pins[1..].reverse()),
        }
    }
}
