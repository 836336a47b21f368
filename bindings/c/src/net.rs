//! Nets and wires as C sees them.

use hanan_model::{Blocks, MAX_COORD, Net, NetError, Obstacle, Point, Polygon, Rect, Seams, Wire};

use crate::error::{Result, bad_input};
use crate::memory::{input, require_zero};

/// In `max_path`, a pin with no limit.
pub const HANAN_NO_LIMIT: i64 = -1;

/// An obstacle keeps out all wires.
pub const HANAN_BLOCKS_ALL: u32 = 0;
/// An obstacle keeps out only horizontal wires.
pub const HANAN_BLOCKS_HORIZONTAL: u32 = 1;
/// An obstacle keeps out only vertical wires.
pub const HANAN_BLOCKS_VERTICAL: u32 = 2;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct HananPoint {
    pub x: i64,
    pub y: i64,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct HananWire {
    pub a: HananPoint,
    pub b: HananPoint,
}

/// An open region: a wire may run along its boundary, and a pin may lie on it.
#[repr(C)]
pub struct HananObstacle {
    /// Two opposite corners of a rectangle, or all corners of a simple rectilinear polygon.
    pub corners: *const HananPoint,
    pub corner_count: usize,
    /// One of the HANAN_BLOCKS values.
    pub blocks: u32,
}

/// A problem. With the fields after `pin_count` at zero, it is a plain net.
#[repr(C)]
pub struct HananNet {
    /// At least one. Equal pins are allowed.
    pub pins: *const HananPoint,
    pub pin_count: usize,
    /// The pin from which paths are measured.
    pub source: usize,
    /// NULL, or for each pin its longest allowed path from the source, or HANAN_NO_LIMIT.
    pub max_path: *const i64,
    pub obstacles: *const HananObstacle,
    pub obstacle_count: usize,
    /// Whether a wire may not run between two obstacles that touch.
    pub closed_seams: bool,
    /// Room for later fields. Leave it zero.
    pub reserved: [u64; 8],
}

impl HananPoint {
    pub(crate) fn read(self) -> Result<Point> {
        match [self.x, self.y].into_iter().find(|coord| !(-MAX_COORD..=MAX_COORD).contains(coord)) {
            Some(coord) => Err(bad_input(NetError::CoordinateRange(coord.to_string()))),
            None => Ok(Point::new(self.x, self.y)),
        }
    }
}

impl From<Point> for HananPoint {
    fn from(Point { x, y }: Point) -> Self {
        Self { x, y }
    }
}

impl From<Wire> for HananWire {
    fn from(wire: Wire) -> Self {
        Self { a: wire.a.into(), b: wire.b.into() }
    }
}

pub(crate) unsafe fn read_points(name: &str, points: *const HananPoint, count: usize) -> Result<Vec<Point>> {
    unsafe { input(name, points, count) }?.iter().map(|point| point.read()).collect()
}

pub(crate) unsafe fn read_net(net: *const HananNet) -> Result<Net> {
    let given = &unsafe { input("net", net, 1) }?[0];
    require_zero("net", given.reserved)?;
    let pins = unsafe { read_points("pins", given.pins, given.pin_count) }?;
    let mut net = Net::new(pins).and_then(|net| net.with_source(given.source)).map_err(bad_input)?;
    if !given.max_path.is_null() {
        let limits = unsafe { input("max_path", given.max_path, given.pin_count) }?;
        let limits = limits.iter().map(|&limit| (limit != HANAN_NO_LIMIT).then_some(limit)).collect();
        let negative = |_| bad_input("a limit in max_path is negative; write HANAN_NO_LIMIT for none");
        net = net.with_limits(limits).map_err(negative)?;
    }
    let obstacles = unsafe { input("obstacles", given.obstacles, given.obstacle_count) }?.iter().enumerate();
    let obstacles = obstacles.map(|(index, obstacle)| unsafe { read_obstacle(index, obstacle) });
    let net = net.with_obstacles(obstacles.collect::<Result<_>>()?).map_err(bad_input)?;
    Ok(net.with_seams(if given.closed_seams { Seams::Closed } else { Seams::Open }))
}

unsafe fn read_obstacle(index: usize, given: &HananObstacle) -> Result<Obstacle> {
    let corners = unsafe { read_points("corners", given.corners, given.corner_count) }?;
    let obstacle = match corners[..] {
        [a, b] => Obstacle::rect(Rect::new(a, b)),
        _ => Obstacle::polygon(
            Polygon::new(corners).map_err(|cause| bad_input(NetError::Polygon { index, cause }))?,
        ),
    };
    Ok(obstacle.blocking(match given.blocks {
        HANAN_BLOCKS_ALL => Blocks::All,
        HANAN_BLOCKS_HORIZONTAL => Blocks::Horizontal,
        HANAN_BLOCKS_VERTICAL => Blocks::Vertical,
        other => return Err(bad_input(format_args!("obstacle {index}: {other} is no HANAN_BLOCKS value"))),
    }))
}
