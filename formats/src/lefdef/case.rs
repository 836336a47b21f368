//! The case that one net makes.

use std::sync::Arc;

use super::cells::{Component, IO};
use super::contacts;
use super::design::Design;
use super::library::MacroPin;
use super::members::Loss;
use super::netlist::{Place, Statement};
use super::obstacles::Obstacles;
use crate::LineError;
use crate::context::NO_PINS;
use crate::draft::{Draft, DraftPoint, DraftShape};
use crate::placement::centre;
use crate::remarks::Remarks;
use hanan_model::routing::{Conductor, FINE, Layout, Piece, Placement, Terminal};
use hanan_model::{Case, Net, NetError, Obstacle, Point, Rect, Routing, Seams, Units};

/// A pin of the net, in its place.
pub(super) struct Pin<'a> {
    of: &'a MacroPin,
    /// The one port that it stands for, where each needs a wire.
    port: Option<usize>,
    /// `None` for a virtual pin.
    owner: Option<&'a Component>,
    /// Its centre is the pin.
    bounds: Rect,
}

impl<'a> Pin<'a> {
    pub fn of_virtual(of: &'a MacroPin) -> Option<Self> {
        Some(Self { of, port: None, owner: None, bounds: of.bounds? })
    }

    fn name(&self) -> String {
        let name = [self.owner.map_or("VPIN", |owner| &owner.name), "/", &self.of.name].concat();
        self.port.map(|port| format!("{name} (port {})", port + 1)).unwrap_or(name)
    }

    pub fn terminal(&self) -> Terminal {
        let placement = self.owner.and_then(|owner| owner.placement).unwrap_or_default();
        let ports = self.port.map_or(&self.of.ports[..], |port| &self.of.ports[port..=port]);
        let placed = |port: &Vec<Piece>| port.iter().map(|piece| piece.placed(placement)).collect();
        Terminal {
            name: self.name(),
            ports: ports.iter().map(placed).collect(),
            is_virtual: self.of.is_virtual,
        }
    }
}

pub(super) fn pins<'a>(
    places: &[Place],
    statement: &'a Statement,
    design: &'a Design,
) -> Result<Vec<Pin<'a>>, Loss> {
    let mut pins = Vec::with_capacity(places.len());
    for place in places {
        let component = &design.cells.components[place.component as usize];
        let cell = component.cell.as_ref().expect("its pin was found in it");
        let (of, name) = (&cell.pins[place.pin as usize], &component.name);
        let lacks = |cause: String, remark| match places.len() + statement.virtual_pins.len() {
            1 => Loss::Skipped("nets skipped because their one pin has no place"),
            _ => Loss::Lacks(LineError::new(component.line, cause).0.into(), remark),
        };
        let Some(placement) = component.placement else {
            let what =
                if &**name == IO { format!("I/O pin `{}`", of.name) } else { format!("component `{name}`") };
            return Err(lacks(
                format!("the {what} is not placed"),
                "nets skipped because a cell or an I/O pin is not placed",
            ));
        };
        let Some(bounds) = of.bounds.filter(|_| of.flaw.is_none()) else {
            let flaw = of.flaw.clone().unwrap_or_else(|| format!("has no shape for its pin `{}`", of.name));
            let cause = format!("the macro `{}` of `{name}` {flaw}", cell.name);
            return Err(lacks(cause, "nets skipped because the shape of a pin is not known"));
        };
        let pin = |port, bounds| Pin {
            of,
            port,
            owner: Some(component),
            bounds: Placement::rect(placement, bounds),
        };
        if of.needs_all_ports && of.ports.len() > 1 {
            let hulls = of
                .ports
                .iter()
                .filter_map(|port| port.iter().map(|it| it.region.bounds()).reduce(Rect::union));
            pins.extend(hulls.enumerate().map(|(port, hull)| pin(Some(port), hull)));
        } else {
            pins.push(pin(None, bounds));
        }
    }
    pins.extend(statement.virtual_pins.iter().filter_map(Pin::of_virtual));
    if pins.is_empty() { Err(Loss::Skipped(NO_PINS)) } else { Ok(pins) }
}

/// A virtual pin on a piece of wiring, for a net that has no other.
pub(super) fn stand_in(piece: Piece) -> MacroPin {
    let (name, bounds) = ("wire".into(), Some(piece.region.bounds()));
    MacroPin { name, bounds, ports: vec![vec![piece]], is_virtual: true, ..MacroPin::default() }
}

/// The case of a net's pins as they are placed.
pub(super) fn placed(
    statement: &Statement,
    pins: &[Pin],
    obstacles: &Obstacles,
    remarks: &Remarks,
) -> Result<Case, LineError> {
    let mut places = Vec::from_iter(pins.iter().map(|pin| pin.bounds));
    let meta = move_out(&mut places, pins, obstacles, remarks);
    let obstacle =
        |&(rect, blocks): &(Rect, _)| (DraftShape::Rect([exactly(rect.min), exactly(rect.max)]), blocks);
    let draft = Draft {
        source: source(pins),
        obstacles: obstacles.all.iter().map(obstacle).collect(),
        seams: seams(obstacles),
        ..Draft::of_pins(places.into_iter().map(centre).collect())
    };
    Ok(Case { meta, ..draft.into_case(&statement.conductor.name, statement.line)? })
}

/// The case of a net's metal, in the coarsest steps that hold its centre lines and the obstacles.
pub(super) fn routed(
    layout: &Arc<Layout>,
    net: usize,
    pins: &[Pin],
    obstacles: &Obstacles,
    remarks: &Remarks,
) -> Result<Case, NetError> {
    let Conductor { name, segments, vias, .. } = &layout.nets()[net];
    let ends = segments.iter().flat_map(|it| [it.wire.a, it.wire.b]).chain(vias.iter().map(|via| via.at));
    let corners = obstacles.all.iter().flat_map(|(rect, _)| [rect.min, rect.max]);
    let mut step = FINE;
    for point in ends.chain(corners).filter(|point| point.x % FINE != 0 || point.y % FINE != 0) {
        while point.x % step != 0 || point.y % step != 0 {
            step /= 10;
        }
    }
    let routing = Routing {
        layout: layout.clone(),
        net,
        pins: pins.iter().map(Pin::terminal).collect(),
        steps: FINE / step,
        shapes: None,
        plane: None,
        driver: 0.into(),
        load: 0.into(),
    };
    let in_steps = |place: &Rect| routing.nearest_step(place.middle());
    let centres = Vec::from_iter(pins.iter().map(|pin| in_steps(&pin.bounds)));
    let contacts =
        contacts::find(&routing, &centres).into_iter().map(|at| Point::new(at.x * step, at.y * step));
    let mut places = Vec::from_iter(contacts.map(|at| Rect::new(at, at)));
    let meta = move_out(&mut places, pins, obstacles, remarks);
    let obstacle = |&(rect, blocks): &(Rect, _)| {
        Obstacle::rect(rect.map(|at| routing.nearest_step(at))).blocking(blocks)
    };
    let net = Net::new(places.iter().map(in_steps).collect())?.with_source(source(pins))?;
    let net = net.with_obstacles(obstacles.all.iter().map(obstacle).collect())?.with_seams(seams(obstacles));
    let net = net.with_units(Units::new(routing.steps.ilog10(), None));
    Ok(Case { meta, routing: Some(routing.into()), ..Case::new(name, net) })
}

fn source(pins: &[Pin]) -> usize {
    pins.iter().position(|pin| pin.of.is_driver).unwrap_or(0)
}

fn seams(obstacles: &Obstacles) -> Seams {
    if obstacles.all.len() > 1 { Seams::Closed } else { Seams::Open }
}

/// Moves each pin, which is at the centre of its place, to where wires in the plane can reach it. Gives the
/// case's `meta`.
fn move_out(places: &mut [Rect], pins: &[Pin], obstacles: &Obstacles, remarks: &Remarks) -> Option<String> {
    let mut moves = Vec::new();
    for (place, pin) in places.iter_mut().zip(pins) {
        if let Some(exit) = obstacles.way_out(place.middle(), pin.bounds, pin.owner) {
            remarks.add("pins moved to the boundary of their macro or of the die (`meta` lists them)");
            let ([from_x, from_y], [x, y]) =
                (centre(std::mem::replace(place, Rect::new(exit, exit))), exactly(exit));
            let name = serde_json::Value::from(pin.name());
            moves.push(format!(r#"{{"pin":{name},"from":[{from_x},{from_y}],"to":[{x},{y}]}}"#));
        }
    }
    (!moves.is_empty()).then(|| format!(r#"{{"moved_pins":[{}]}}"#, moves.join(",")))
}

/// A net that is no tree has a case only to show its shorts. Its one pin is a point of its metal.
pub(super) fn of_shorts(layout: &Arc<Layout>, net: usize, place: Rect) -> Result<Case, NetError> {
    let routing = Routing {
        layout: layout.clone(),
        net,
        pins: Vec::new(),
        steps: 1,
        shapes: None,
        plane: None,
        driver: 0.into(),
        load: 0.into(),
    };
    let case = Case::new(&routing.conductor().name, Net::new(vec![routing.nearest_step(place.middle())])?);
    Ok(Case { routing: Some(routing.into()), ..case })
}

fn exactly(point: Point) -> DraftPoint {
    centre(Rect::new(point, point))
}
