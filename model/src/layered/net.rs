//! The problem on layers: pins with shapes, and obstacles by layer.

use std::sync::Arc;

use super::demand::{Berth, Room};
use super::error::LayeredError;
use super::geometry::{LayerIndex, LayerSet, Patch, Segment, Site, WrittenSegment};
use super::grid::Rules;
use super::stack::Stack;
use crate::barriers::{via_barriers, wire_barriers};
use crate::net::check_size;
use crate::{
    Coord, Decimal, DelayError, Direction, Length, MAX_GRAPH_COST, NetError, Obstacle, Parasitics, Point,
    Rect, Seams,
};

/// An obstacle on some of the layers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct LayeredObstacle {
    pub obstacle: Obstacle,
    pub layers: LayerSet,
}

/// A valid net on layers. It has a pin, and no tree that is worth finding costs more than [`MAX_GRAPH_COST`].
///
/// A tree may meet a pin at any of its points. With *feed-through*, all of a pin's points are joined at no cost, and so
/// are pins that touch on a layer. Without it a pin joins nothing: the tree is one piece, which may be a single point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayeredNet {
    stack: Arc<Stack>,
    patches: Vec<Patch>,
    /// For each pin, where its patches end.
    ends: Vec<u32>,
    bounds: Rect,
    has_feed_through: bool,
    obstacles: Vec<LayeredObstacle>,
    seams: Seams,
    /// If the coordinates are only ranks: what each stands for.
    ranked: Option<Arc<[Vec<Decimal>; 2]>>,
    berth: Option<Berth>,
    rc: Option<Arc<Parasitics>>,
}

impl LayeredNet {
    /// A net with feed-through and no obstacles. Each pin is a list of patches.
    pub fn new<P: IntoIterator<Item = Patch>>(
        stack: Arc<Stack>,
        pins: impl IntoIterator<Item = P>,
    ) -> Result<Self, LayeredError> {
        let (pins, layers) = (pins.into_iter(), stack.layers().len());
        let count = pins.size_hint().0;
        let (mut patches, mut ends) = (Vec::<Patch>::with_capacity(count), Vec::with_capacity(count));
        for (pin, parts) in pins.enumerate() {
            let start = patches.len();
            patches.extend(parts);
            let layer = patches[start..].iter().map(|patch| patch.layer).max();
            match layer.ok_or(LayeredError::EmptyPin(pin))? {
                layer if layer as usize >= layers => {
                    return Err(LayeredError::LayerRange { what: format!("pin {pin}"), layer, layers });
                }
                _ => ends.push(patches.len() as u32),
            }
        }
        let bounds = patches.iter().map(|patch| patch.rect).reduce(Rect::union).ok_or(NetError::NoPins)?;
        let (obstacles, seams, ranked, berth, rc) = Default::default();
        Self { stack, patches, ends, bounds, has_feed_through: true, obstacles, seams, ranked, berth, rc }
            .within_limits()
    }

    /// Says whether a pin's own points are joined.
    pub fn with_feed_through(self, has_feed_through: bool) -> Self {
        Self { has_feed_through, ..self }
    }

    /// Gives the net delays, from its first pin. A layer's own resistance and capacitance come before those of `rc`.
    pub fn with_rc(self, rc: Parasitics) -> Result<Self, DelayError> {
        rc.validate(self.ends.len()).map(|()| Self { rc: Some(Arc::new(rc)), ..self })
    }

    /// What its delays depend on, if it has any.
    pub fn rc(&self) -> Option<&Parasitics> {
        self.rc.as_deref()
    }

    /// Replaces the obstacles.
    pub fn with_obstacles(self, obstacles: Vec<LayeredObstacle>) -> Result<Self, LayeredError> {
        Self { obstacles, ..self }.within_limits()
    }

    /// Says whether wires and vias may go between obstacles that touch.
    pub fn with_seams(self, seams: Seams) -> Self {
        Self { seams, ..self }
    }

    /// Makes it a net of a global routing. It has no obstacles, and the corners of its pins are on the grid's cells.
    pub fn with_berth(self, berth: Berth) -> Self {
        Self { berth: Some(berth), ..self }
    }

    /// Holds a net of a global routing to the capacities, or frees it from them.
    pub fn with_room(self, room: Option<Room>) -> Self {
        Self { berth: self.berth.map(|berth| Berth { room: room.map(Arc::new), ..berth }), ..self }
    }

    /// Its tie to the grid, if it is a net of a global routing.
    #[inline]
    pub fn berth(&self) -> Option<&Berth> {
        self.berth.as_ref()
    }

    /// What it may take from the grid, if it is held to the capacities.
    #[inline]
    pub fn room(&self) -> Option<&Room> {
        self.berth.as_ref()?.room.as_deref()
    }

    /// Each path of a cheapest tree turns round each corner at most once on each layer.
    fn within_limits(self) -> Result<Self, LayeredError> {
        let (corners, extent) = (self.corners().count(), self.extent());
        check_size(extent, self.patches.len() + corners)?;
        let top = self.stack.indices().end - 1;
        let wire = extent.half_perimeter().saturating_mul(self.stack.top_rate());
        let path = wire.saturating_add(self.stack.via_cost(0, top).saturating_mul(3));
        let paths = self.patches.len() + corners * self.stack.layers().len();
        if path.saturating_mul(paths as Length) > MAX_GRAPH_COST {
            Err(LayeredError::TooCostly)
        } else {
            Ok(self)
        }
    }

    /// The same net with each coordinate replaced by its rank among `axes`. Those must rise, and include the net's own.
    /// What is legal depends on nothing more. Costs must be measured between the points that [`Self::place`] gives.
    pub fn ranked(&self, axes: [Vec<Decimal>; 2]) -> Self {
        let rank = |point: Point| {
            let place = self.place(point);
            let [x, y] = [0, 1].map(|axis| axes[axis].partition_point(|&line| line < place[axis]) as Coord);
            Point::new(x, y)
        };
        let patches =
            self.patches.iter().map(|&patch| Patch { rect: patch.rect.map(rank), ..patch }).collect();
        let obstacle = |old: &LayeredObstacle| LayeredObstacle {
            obstacle: old.obstacle.map(rank).expect("its order is kept"),
            layers: old.layers,
        };
        let (obstacles, bounds) = (self.obstacles.iter().map(obstacle).collect(), self.bounds.map(rank));
        Self { patches, obstacles, bounds, ranked: Some(Arc::new(axes)), ..self.clone() }
    }

    /// The layers and their costs.
    #[inline]
    pub fn stack(&self) -> &Arc<Stack> {
        &self.stack
    }

    /// The patches of each pin, in the input's order. None is empty.
    pub fn pins(&self) -> impl ExactSizeIterator<Item = &[Patch]> + Clone {
        (0..self.ends.len()).map(|pin| self.pin(pin))
    }

    /// The patches of the pin with this index.
    #[inline]
    pub fn pin(&self, pin: usize) -> &[Patch] {
        let start = pin.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.patches[start as usize..self.ends[pin] as usize]
    }

    /// The patches of all the pins, one pin after another.
    #[inline]
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// Whether a pin's own points are joined.
    #[inline]
    pub fn has_feed_through(&self) -> bool {
        self.has_feed_through
    }

    /// The obstacles, in the input's order.
    pub fn obstacles(&self) -> &[LayeredObstacle] {
        &self.obstacles
    }

    /// Whether wires and vias may go between obstacles that touch.
    pub fn seams(&self) -> Seams {
        self.seams
    }

    /// As [`Net::barriers`](crate::Net::barriers), for the wires of one layer.
    pub fn barriers(&self, layer: LayerIndex, direction: Direction) -> Vec<Rect> {
        wire_barriers(self.obstacles_on(layer), self.seams, direction)
    }

    /// Rectangles, which may overlap, such that no via may end on or pass `layer` strictly inside one.
    pub fn via_barriers(&self, layer: LayerIndex) -> Vec<Rect> {
        via_barriers(self.obstacles_on(layer), self.seams)
    }

    /// The bounding box of the pins.
    #[inline]
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The bounding box of the pins and the obstacles.
    pub fn extent(&self) -> Rect {
        self.obstacles.iter().map(|part| part.obstacle.bounds()).fold(self.bounds, Rect::union)
    }

    /// The x and the y of the Hanan grid's lines, sorted: one through each corner of a patch or an obstacle.
    pub fn grid_lines(&self) -> [Vec<Coord>; 2] {
        let points = self.patches.iter().flat_map(|patch| [patch.rect.min, patch.rect.max]);
        let (xs, ys) = points.chain(self.corners()).map(|point| (point.x, point.y)).unzip();
        [xs, ys].map(|mut lines: Vec<Coord>| {
            lines.sort_unstable();
            lines.dedup();
            lines
        })
    }

    /// Whether the coordinates are only [ranks](Self::ranked).
    pub fn is_ranked(&self) -> bool {
        self.ranked.is_some()
    }

    /// A point in the input's unit.
    pub fn place(&self, point: Point) -> [Decimal; 2] {
        match &self.ranked {
            Some(axes) => [axes[0][point.x as usize], axes[1][point.y as usize]],
            None => self.stack.step_units().point(point),
        }
    }

    /// The point that is nearest to a place in the input's unit, for a picture.
    pub fn nearest(&self, place: [Decimal; 2]) -> Point {
        let far = 1000 * i128::from(crate::MAX_COORD);
        let [x, y] =
            [0, 1].map(|axis| self.stack.step_units().steps(axis, place[axis]).clamp(-far, far) as Coord);
        Point::new(x, y)
    }

    /// Segments in the input's unit.
    pub fn written(&self, segments: &[Segment]) -> Vec<WrittenSegment> {
        let place = |Site { at, layer }| match (&self.ranked, self.stack.step_units().places()) {
            (None, 0) => ([at.x.into(), at.y.into()], layer),
            _ => (self.place(at), layer),
        };
        segments.iter().map(|segment| [place(segment.a), place(segment.b)]).collect()
    }

    /// `(x, y) on LAYER`, for messages. A cell of a global routing is named as its files name it.
    pub fn describe(&self, site: Site) -> String {
        let grid = self.berth.as_ref().filter(|_| !self.is_ranked()).map(|berth| &berth.grid);
        let cell = grid.and_then(|grid| grid.written(site.at));
        let [x, y] = cell.map_or_else(|| self.place(site.at), |cell| cell.map(Decimal::from));
        let is_numbered = grid.is_some_and(|grid| matches!(grid.rules, Rules::Ispd2024 { .. }));
        let number = if is_numbered { format!(" (layer {})", site.layer) } else { String::new() };
        format!("({x}, {y}) on {}{number}", self.stack.describe(site.layer))
    }

    /// Names a pin in a message, with its first place.
    pub fn describe_pin(&self, pin: usize) -> String {
        format!("pin {pin} at {}", self.describe(self.pin(pin)[0].corner()))
    }

    fn obstacles_on(&self, layer: LayerIndex) -> impl Iterator<Item = &Obstacle> {
        self.obstacles.iter().filter(move |part| part.layers.contains(layer)).map(|part| &part.obstacle)
    }

    fn corners(&self) -> impl Iterator<Item = Point> + '_ {
        self.obstacles.iter().flat_map(|part| part.obstacle.corners())
    }
}
