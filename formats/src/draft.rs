//! A net as it is written. Every reader fills one, and gets the net in integers.

use crate::LineError;
use crate::rounding::{Rounding, with_limits};
use hanan_model::{
    Amount, Blocks, Case, Coord, Decimal, MAX_POINTS, Net, NetError, Obstacle, Point, Polygon, Rect, Seams,
    Shape,
};

pub(crate) type DraftPoint = [Decimal; 2];

pub(crate) enum DraftShape {
    Rect([DraftPoint; 2]),
    Polygon(Vec<DraftPoint>),
}

impl DraftShape {
    pub fn corners(&self) -> &[DraftPoint] {
        match self {
            Self::Rect(corners) => corners,
            Self::Polygon(corners) => corners,
        }
    }

    /// The obstacle whose corners have become these. `index` is its place among the obstacles, for an error.
    pub fn to_obstacle(&self, index: usize, corners: Vec<Point>) -> Result<Obstacle, NetError> {
        match self {
            Self::Rect(_) => Ok(Obstacle::rect(Rect::new(corners[0], corners[1]))),
            Self::Polygon(_) => Polygon::new(corners)
                .map(Obstacle::polygon)
                .map_err(|cause| NetError::Polygon { index, cause }),
        }
    }
}

#[derive(Default)]
pub(crate) struct Draft {
    pub pins: Vec<DraftPoint>,
    pub source: usize,
    pub limits: Option<Vec<Option<Decimal>>>,
    pub obstacles: Vec<(DraftShape, Blocks)>,
    pub seams: Seams,
}

/// Refuses a net that is too large before all of it is held.
pub(crate) fn check_room(points: usize, line: usize) -> Result<(), LineError> {
    if points > MAX_POINTS { Err(LineError::new(line, NetError::TooManyPoints)) } else { Ok(()) }
}

impl Draft {
    pub fn of_pins(pins: Vec<DraftPoint>) -> Self {
        Self { pins, ..Self::default() }
    }

    /// An error is charged to `line`.
    pub fn into_case(self, name: &str, line: usize) -> Result<Case, LineError> {
        Ok(Case::new(name, self.into_net().map_err(|cause| LineError::new(line, cause))?))
    }

    pub fn into_net(self) -> Result<Net, NetError> {
        self.rounded(false)
    }

    fn rounded(mut self, holds_all: bool) -> Result<Net, NetError> {
        let whole = |value: Decimal| Coord::try_from(value.floor(0)).ok().filter(|_| value.places() == 0);
        // Most nets are plain and have nothing to scale.
        if self.limits.is_none() && self.obstacles.is_empty() {
            let mut pins = Vec::with_capacity(self.pins.len());
            pins.extend(self.pins.iter().map_while(|&[x, y]| Some(Point::new(whole(x)?, whole(y)?))));
            if pins.len() == self.pins.len() {
                return Ok(Net::new(pins)?.with_source(self.source)?.with_seams(self.seams));
            }
        }
        for (shape, _) in &mut self.obstacles {
            if let DraftShape::Polygon(corners) = shape {
                straighten(corners);
            }
        }
        let corners = Vec::from_iter(self.obstacles.iter().map(|(shape, _)| shape.corners()));
        let (rounding, mut points) =
            Rounding::new(&self.pins, &corners, self.limits.as_deref().unwrap_or_default(), holds_all)?;
        let mut rest = points.split_off(self.pins.len()).into_iter();
        let obstacle = |(index, (shape, blocks)): (usize, &(DraftShape, Blocks))| {
            let corners = rest.by_ref().take(shape.corners().len()).collect();
            shape.to_obstacle(index, corners).map(|obstacle| obstacle.blocking(*blocks))
        };
        let net = Net::new(points)?.with_source(self.source)?;
        let net =
            net.with_obstacles(self.obstacles.iter().enumerate().map(obstacle).collect::<Result<_, _>>()?)?;
        let net = rounding.finish(net.with_seams(self.seams));
        match self.limits {
            Some(limits) => with_limits(net, limits, None),
            None => Ok(net),
        }
    }
}

/// The same net with no far obstacle pulled in, in steps as coarse as that takes.
pub fn holding_all_obstacles(net: &Net) -> Result<Net, NetError> {
    let obstacle = |obstacle: &Obstacle| match &obstacle.shape {
        Shape::Rect(rect) => {
            (DraftShape::Rect([rect.min, rect.max].map(|corner| net.place(corner))), obstacle.blocks)
        }
        Shape::Polygon(_) => (
            DraftShape::Polygon(obstacle.corners().map(|corner| net.place(corner)).collect()),
            obstacle.blocks,
        ),
    };
    let draft = Draft {
        pins: net.pins().iter().map(|&pin| net.place(pin)).collect(),
        source: net.source(),
        limits: Some((0..net.pins().len()).map(|pin| net.written_limit(pin)).collect()),
        obstacles: net.obstacles().iter().map(obstacle).collect(),
        seams: net.seams(),
    };
    draft.rounded(true).map(|held| held.timed_as(net))
}

/// A side that slants only by the error of doubles is meant to be straight.
pub(crate) fn straighten(corners: &mut [DraftPoint]) {
    for next in 1..corners.len() {
        let neighbours = [Some(next - 1), (next + 1 == corners.len()).then_some(0)];
        for (other, axis) in neighbours.into_iter().flatten().flat_map(|other| [(other, 0), (other, 1)]) {
            let [own, theirs] = [next, other].map(|corner| corners[corner][axis]);
            let noise = || &Amount::default().apart(&own.into()) * &Amount::new(1, 14);
            let slants = own != theirs && corners[next][1 - axis] != corners[other][1 - axis];
            if slants && Amount::from(own).apart(&theirs.into()) <= noise() {
                corners[next][axis] = theirs;
            }
        }
    }
}
