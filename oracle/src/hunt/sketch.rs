//! A net in a form that is easy to change. A path limit is held as its slack over the pin's distance from
//! the source, so that it keeps its meaning when pins move.

use hanan_model::layered::{LayerIndex, LayerSet, LayeredNet, LayeredObstacle, Patch};
use hanan_model::{Blocks, Length, Net, Obstacle, Point, Polygon, Rect, Seams};

use super::layers::{Layers, lowered, set_without};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Pin {
    pub at: Point,
    pub slack: Option<Length>,
    pub layer: LayerIndex,
    /// If it is a shape, the corner opposite `at`.
    pub far: Option<Point>,
    pub others: Vec<Patch>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Block {
    pub corners: Vec<Point>,
    pub blocks: Blocks,
    pub layers: LayerSet,
}

/// The first pin is the source.
#[derive(Clone, PartialEq)]
pub struct Sketch {
    pub(super) pins: Vec<Pin>,
    pub(super) obstacles: Vec<Block>,
    pub(super) seams: Seams,
    pub(super) layers: Option<Layers>,
}

impl Block {
    fn of(obstacle: &Obstacle, layers: LayerSet) -> Self {
        Self { corners: obstacle.corners().collect(), blocks: obstacle.blocks, layers }
    }

    fn obstacle(&self) -> Option<Obstacle> {
        let shape = match self.corners.len() {
            4 => Obstacle::rect(Rect::around(self.corners.iter().copied())?),
            _ => Obstacle::polygon(Polygon::new(self.corners.clone()).ok()?),
        };
        Some(shape.blocking(self.blocks))
    }
}

impl Sketch {
    pub(super) fn of(net: &Net) -> Self {
        let pin = |(index, &at): (usize, &Point)| Pin {
            at,
            slack: net.limit(index).map(|limit| limit - at.distance(net.source_point())),
            ..Pin::default()
        };
        Self {
            pins: net.pins().iter().enumerate().map(pin).collect(),
            obstacles: net.obstacles().iter().map(|obstacle| Block::of(obstacle, LayerSet::ALL)).collect(),
            seams: net.seams(),
            layers: None,
        }
    }

    pub(super) fn of_layered(net: &LayeredNet) -> Self {
        let pin = |patches: &[Patch]| {
            let Patch { rect: Rect { min, max }, layer } = patches[0];
            Pin {
                at: min,
                slack: None,
                layer,
                far: (min != max).then_some(max),
                others: patches[1..].to_vec(),
            }
        };
        Self {
            pins: net.pins().map(pin).collect(),
            obstacles: net.obstacles().iter().map(|part| Block::of(&part.obstacle, part.layers)).collect(),
            seams: net.seams(),
            layers: Some(Layers::of(net.stack(), net.has_feed_through())),
        }
    }

    /// `None` if it is no valid net, or has a pin inside an obstacle, which no router is to blame for.
    pub(super) fn net(&self) -> Option<Net> {
        let source = self.pins.first()?.at;
        let limits = self.pins.iter().map(|pin| Some(pin.slack? + pin.at.distance(source))).collect();
        let net = Net::new(self.pins.iter().map(|pin| pin.at).collect()).ok()?.with_limits(limits).ok()?;
        let net =
            net.with_obstacles(self.obstacles.iter().map(Block::obstacle).collect::<Option<_>>()?).ok()?;
        net.buried_pin().is_none().then(|| net.with_seams(self.seams()))
    }

    /// The same on layers, where a pin is buried if its first corner is.
    pub(super) fn layered_net(&self) -> Option<LayeredNet> {
        let layers = self.layers.as_ref()?;
        let patches = |pin: &Pin| {
            let first = Patch { rect: Rect::new(pin.at, pin.far.unwrap_or(pin.at)), layer: pin.layer };
            [first].into_iter().chain(pin.others.clone())
        };
        let part =
            |block: &Block| Some(LayeredObstacle { obstacle: block.obstacle()?, layers: block.layers });
        let net = LayeredNet::new(layers.stack()?.into(), self.pins.iter().map(patches)).ok()?;
        let net = net.with_obstacles(self.obstacles.iter().map(part).collect::<Option<_>>()?).ok()?;
        let buries = |part: &LayeredObstacle| {
            let is_inside = |pin: &Pin| part.layers.contains(pin.layer) && part.obstacle.contains(pin.at);
            part.obstacle.blocks == Blocks::All && self.pins.iter().any(is_inside)
        };
        (!net.obstacles().iter().any(buries))
            .then(|| net.with_seams(self.seams()).with_feed_through(layers.has_feed_through))
    }

    fn seams(&self) -> Seams {
        if self.obstacles.is_empty() { Seams::Open } else { self.seams }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        let pins = self.pins.iter().flat_map(|pin| {
            let others = pin.others.iter().flat_map(|patch| [patch.rect.min, patch.rect.max]);
            [pin.at].into_iter().chain(pin.far).chain(others)
        });
        pins.chain(self.obstacles.iter().flat_map(|block| block.corners.iter().copied()))
    }

    /// Takes a layer out, of two or more. Its pins go to the one below, or else above.
    pub(super) fn remove_layer(&mut self, removed: LayerIndex) {
        self.layers.iter_mut().for_each(|layers| layers.remove(removed));
        self.obstacles.iter_mut().for_each(|block| block.layers = set_without(block.layers, removed));
        for Pin { layer, others, .. } in &mut self.pins {
            let all = others.iter_mut().map(|patch| &mut patch.layer).chain([layer]);
            all.for_each(|layer| *layer = lowered(*layer, removed));
        }
    }

    pub(super) fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    pub(super) fn mapped(&self, image: impl Fn(Point) -> Point) -> Self {
        self.changed(|sketch| {
            for Pin { at, far, others, .. } in &mut sketch.pins {
                (*at, *far) = (image(*at), far.map(&image));
                others.iter_mut().for_each(|patch| patch.rect = patch.rect.map(&image));
            }
            sketch
                .obstacles
                .iter_mut()
                .flat_map(|block| &mut block.corners)
                .for_each(|corner| *corner = image(*corner));
        })
    }

    /// The mirror image in the line x = y.
    fn transposed(&self) -> Self {
        let mut sketch = self.mapped(Point::transposed);
        sketch.layers.iter_mut().flat_map(|layers| &mut layers.rates).for_each(|rates| rates.reverse());
        for Block { blocks, .. } in &mut sketch.obstacles {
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
