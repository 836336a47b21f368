//! The kinds of net that can be hunted.

use hanan_model::layered::LayeredObstacle;
use hanan_model::{Answer, Blocks, LayeredNet, Net, Obstacle, Parasitics, Seams, Shape, Tree};

use super::sketch::Sketch;
use crate::{Drawing, Method, Settings, Subject};

/// A kind of net that a hunt can make and shrink: a [`Net`] or a [`LayeredNet`].
pub trait Game: Subject + Sketched {}

impl Game for Net {}
impl Game for LayeredNet {}

/// It cannot be named from outside.
pub trait Sketched: Sized {
    const IS_LAYERED: bool;

    /// `None` if it is no valid net, or one that no router is to blame for.
    fn of(sketch: &Sketch) -> Option<Self>;

    /// The net with these values, and their first load at each pin, if it can be held to a curve of delay.
    fn timed(self, _rc: &Parasitics) -> Option<Self> {
        None
    }

    /// A bit for each thing that a router may not support.
    fn features(&self) -> u8;

    /// What a method draws, before the checker has seen it.
    fn unchecked(&self, method: Method, settings: &Settings) -> Option<Drawing>;
}

impl Sketched for Net {
    const IS_LAYERED: bool = false;

    fn of(sketch: &Sketch) -> Option<Self> {
        sketch.net()
    }

    fn timed(self, rc: &Parasitics) -> Option<Self> {
        let loads = vec![rc.loads.first().copied().unwrap_or_default(); self.pins().len()];
        self.with_rc(Parasitics { loads, ..*rc }).ok()
    }

    fn features(&self) -> u8 {
        let has_limit = (0..self.pins().len()).any(|pin| self.limit(pin).is_some());
        bits(self.obstacles().iter(), self.seams(), [has_limit])
    }

    fn unchecked(&self, method: Method, settings: &Settings) -> Option<Drawing> {
        let Answer::Tree { wires, .. } = method.answer(self, settings) else { return None };
        Some(Drawing::Plane(Tree::Wires(wires)))
    }
}

impl Sketched for LayeredNet {
    const IS_LAYERED: bool = true;

    fn of(sketch: &Sketch) -> Option<Self> {
        sketch.layered_net()
    }

    fn features(&self) -> u8 {
        let has_shape = self.patches().iter().any(|patch| patch.rect.min != patch.rect.max);
        let has_two_ways =
            self.stack().layers().iter().any(|layer| layer.horizontal.and(layer.vertical).is_some());
        let own =
            [has_shape, self.patches().len() > self.pins().len(), !self.has_feed_through(), has_two_ways];
        bits(self.obstacles().iter().map(|LayeredObstacle { obstacle, .. }| obstacle), self.seams(), own)
    }

    fn unchecked(&self, method: Method, settings: &Settings) -> Option<Drawing> {
        let Answer::Tree { wires, .. } = method.on_layers?(self, settings) else { return None };
        Some(Drawing::Layered(wires))
    }
}

fn bits<'a>(
    mut obstacles: impl Iterator<Item = &'a Obstacle> + Clone,
    seams: Seams,
    own: impl IntoIterator<Item = bool>,
) -> u8 {
    let has_polygon = obstacles.clone().any(|obstacle| matches!(obstacle.shape, Shape::Polygon(_)));
    let has_direction = obstacles.clone().any(|obstacle| obstacle.blocks != Blocks::All);
    let all = [obstacles.next().is_some(), has_polygon, has_direction, seams == Seams::Closed];
    all.into_iter().chain(own).fold(0, |bits, has| bits << 1 | u8::from(has))
}
