//! Placed and routed designs in LEF and DEF (version 5.8), in database units.
//!
//! The whole design is read before its first net is given, since any section can add a pin, a wire or an obstacle.
//! A cell's pin is the centre of the box around its shapes, and an I/O pin the centre of its first shape.
//! The source is the first cell output or design input.

mod arrays;
mod case;
mod cells;
mod contacts;
mod design;
mod gcells;
mod guides;
mod layout;
mod lef;
mod library;
mod members;
mod metals;
mod names;
mod netlist;
mod obstacles;
mod places;
mod reach;
mod ruling;
mod shapes;
mod shorts;
mod strokes;
mod sweep;
mod tokens;
mod tracks;
mod wiring;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::source::Source;
use crate::{LineError, ReadError, Records};
use case::Pin;
use cells::IO;
use design::Design;
use gcells::Gcells;
use guides::GuideFile;
use hanan_model::routing::{Figure, Layout, Placement};
use hanan_model::{AnyCase, Case, Rect};
pub(super) use lef::is_library;
use members::{Loss, Members};
use obstacles::Obstacles;
use shapes::Grower;
use tokens::{Parsed, Tokens};

/// The remark on a DEF that has wires, if they were not asked for.
pub const WIRES_NOT_READ: &str = "designs whose wires were not judged, since --routed was not given";

/// A design that is not placed at all would otherwise give an error for every net.
const MAX_SHARED_ERRORS: usize = 10;

struct Nets {
    design: Design,
    context: Context,
    members: Vec<Members>,
    layout: Option<Arc<Layout>>,
    /// There is one if there is a layout.
    grower: Option<Grower>,
    slots: Figure,
    /// Where each net that is no tree has a short. Empty without a layout.
    shorts: Vec<Option<Rect>>,
    /// Empty unless they are asked for.
    obstacles: Obstacles,
    /// If the nets are taken as a global router sees them.
    gcells: Option<Gcells>,
    guides: Option<GuideFile>,
    /// The errors of [`Loss::Lacks`] that have been given.
    reported: Vec<Arc<ReadError>>,
}

pub(super) fn recognises(source: &mut Source) -> bool {
    const OPENINGS: [&str; 5] = ["VERSION", "DESIGN", "DIVIDERCHAR", "BUSBITCHARS", "NAMESCASESENSITIVE"];
    source
        .peek(0)
        .is_some_and(|line| OPENINGS.iter().any(|word| line.opens_with(word)) && line.bytes.contains(&b';'))
}

pub(super) fn records(source: Source, context: Context) -> Parsed<Records<AnyCase>> {
    let (mut tokens, mut design, options) = (Tokens::new(source), Design::default(), &context.options);
    let is_physical = options.is_physical();
    // What was not read could short a net, or block it.
    let last_error = match design.read(&mut tokens, &context) {
        Err(error) if is_physical || options.has_cells() || error.0.is_foreign => return Err(error),
        read => read.err(),
    };
    let (members, owners) = members::settle(&mut design);
    let errors = if is_physical { unknown_metal(&design, &context) } else { Vec::new() };
    if design.netlist.has_wires && !options.routed {
        context.remarks.add(WIRES_NOT_READ);
    }
    let obstacles = options.obstacles.then(|| Obstacles::find(&design, &context)).transpose();
    let obstacles = obstacles.map_err(|cause| tokens.error(cause))?.unwrap_or_default();
    let gcells = options.has_cells().then(|| Gcells::of(&design, options)).transpose()?;
    let guides = options.guides.as_ref().map(|path| GuideFile::open(path, &design, &context)).transpose()?;
    let layout = options.routed.then(|| layout::gather(&mut design, &owners).into());
    let grower = options.routed.then(|| Grower::new(&design, options));
    let grower = grower.transpose().map_err(|cause| tokens.error(cause))?;
    // Nets come in the order of NETS, wherever SPECIALNETS stands.
    let mut order = Vec::from_iter(0..members.len());
    order.sort_by_key(|&net| (!design.netlist.nets[net].is_regular, design.netlist.nets[net].line));
    let slots = Figure::new(std::mem::take(&mut design.slots));
    let reported = errors.iter().map(|error| error.0.clone().into()).collect();
    let mut nets = Nets {
        design,
        context,
        members,
        layout,
        grower,
        slots,
        shorts: Vec::new(),
        obstacles,
        gcells,
        guides,
        reported,
    };
    if let Some(layout) = &nets.layout {
        nets.shorts = shorts::find(layout, &Vec::from_iter((0..order.len()).map(|net| nets.is_no_tree(net))));
    }
    let cases = order.into_iter().map(Some).chain([None]).filter_map(move |net| match net {
        Some(net) => nets.record(net),
        None => nets.guides.as_ref()?.remark_on_leftovers(&nets.context).err().map(Err),
    });
    Ok(Box::new(errors.into_iter().map(Err).chain(cases).chain(last_error.map(Err))))
}

/// An error for each placed macro whose shapes are not all known. A filler that is in no LEF stops nothing.
fn unknown_metal(design: &Design, context: &Context) -> Vec<LineError> {
    let mut seen = FxHashSet::default();
    let mut errors = Vec::from_iter(design.cells.unsettled.values().map(|it| LineError((**it).clone())));
    for component in design.cells.components.iter().filter(|component| component.placement.is_some()) {
        let is_io = &*component.name == IO;
        match &component.cell {
            Err(_) => context.remarks.add("cells whose metal was not seen, since their macro is not known"),
            Ok(cell) if !seen.insert(Arc::as_ptr(cell)) || is_io && !context.options.routed => {}
            Ok(cell) => {
                let pins = cell.pins.iter().flat_map(|pin| &pin.ports).flatten();
                let pieces = pins.chain(cell.obstructions.iter().map(|(piece, _)| piece));
                if let Some(flaw) = &cell.flaw {
                    let what = if is_io { "I/O pin" } else { "macro" };
                    errors.push(LineError::new(component.line, format!("the {what} `{}` {flaw}", cell.name)));
                } else if let Some(layer) = design.library.undefined_layer(pieces) {
                    context
                        .remarks
                        .add(format!("macros with shapes on `{layer}`, which is no layer of the technology"));
                }
            }
        }
    }
    errors.truncate(MAX_SHARED_ERRORS);
    errors
}

impl Nets {
    fn record(&mut self, net: usize) -> Option<Result<AnyCase, LineError>> {
        let loss = self.members[net].loss.take().filter(|_| !self.is_supply_grid(net));
        match loss.map_or_else(|| self.case(net), |loss| Err(*loss)) {
            Ok(case) => case.map(Ok).or_else(|| self.shorts_only(net)),
            Err(Loss::Error(error)) => Some(Err(error)),
            Err(Loss::Skipped(reason)) => {
                self.context.remarks.add(reason);
                self.shorts_only(net)
            }
            Err(Loss::Lacks(error, reason)) => {
                self.context.remarks.add(reason);
                let is_new = self.reported.len() < MAX_SHARED_ERRORS && !self.reported.contains(&error);
                is_new.then(|| {
                    self.reported.push(error.clone());
                    Err(LineError(Arc::unwrap_or_clone(error)))
                })
            }
        }
    }

    /// Power and ground in special wiring are meshes, and no trees. Pins that `NETS` ties to one still
    /// have a tree in the plane.
    fn is_supply_grid(&self, net: usize) -> bool {
        let statement = &self.design.netlist.nets[net];
        let conductor = self.layout.as_ref().map_or(&statement.conductor, |layout| &layout.nets()[net]);
        conductor.is_supply && (!statement.is_regular || statement.is_special && self.layout.is_some())
    }

    /// `None` if there is no such net to speak of, as where just one I/O pin names it.
    fn case(&self, net: usize) -> Result<Option<AnyCase>, Loss> {
        let (statement, places) = (&self.design.netlist.nets[net], &self.members[net].pins);
        if !statement.is_declared() && self.is_no_tree(net) {
            return Ok(None);
        } else if self.is_supply_grid(net) {
            return Err(Loss::Skipped(match self.layout {
                Some(_) => "power and ground nets of SPECIALNETS, checked for shorts only",
                None => "nets skipped because they are power or ground in SPECIALNETS",
            }));
        }
        // Wires with no pin to reach can still be cut, loop, short or be blocked.
        let stand_in = || self.layout.as_ref()?.nets()[net].pieces().next().map(case::stand_in);
        let wire;
        let pins = match case::pins(places, statement, &self.design) {
            Err(skipped @ Loss::Skipped(_)) => {
                wire = stand_in().ok_or(skipped)?;
                Vec::from_iter(Pin::of_virtual(&wire))
            }
            pins => pins?,
        };
        let error = |cause: String| Loss::Error(LineError::new(statement.line, cause));
        let units_per_micron = self.design.units_per_micron;
        let terminals = || Vec::from_iter(pins.iter().map(Pin::terminal));
        if let Some(gcells) = &self.gcells {
            let net = gcells.net(&terminals()).map_err(error)?;
            return Ok(Some(AnyCase::Layered(Case {
                units_per_micron,
                ..Case::new(&statement.conductor.name, net)
            })));
        }
        let conductor = self.layout.as_ref().map_or(&statement.conductor, |layout| &layout.nets()[net]);
        let guides = self.guides.as_ref().map(|file| file.of(conductor, terminals()).map(Box::new));
        let guides = guides.transpose().map_err(Loss::Error)?;
        let Some((layout, grower)) = self.layout.as_ref().zip(self.grower.as_ref()) else {
            let case = case::placed(statement, &pins, &self.obstacles, &self.context.remarks);
            return Ok(Some(AnyCase::Net(Case { guides, units_per_micron, ..case.map_err(Loss::Error)? })));
        };
        let is_slotted = |piece| self.slots.meeting(Placement::default(), &piece).next().is_some();
        if !self.slots.pieces().is_empty() && layout.nets()[net].pieces().any(is_slotted) {
            return Err(error("SLOTS cut this net's wires, and are not read".into()));
        }
        let case = case::routed(layout, net, &pins, &self.obstacles, &self.context.remarks);
        let mut case = case.map_err(|cause| error(cause.to_string()))?;
        if let Some(routing) = &mut case.routing {
            routing.shapes = Some(grower.shapes(routing).map_err(error)?);
        }
        Ok(Some(AnyCase::Net(Case { guides, units_per_micron, ..case })))
    }

    fn is_no_tree(&self, net: usize) -> bool {
        self.is_supply_grid(net)
            || !self.design.netlist.nets[net].is_declared() && self.members[net].pins.len() < 2
    }

    /// A net that is no tree is still given if it has a short that no tree would show.
    fn shorts_only(&self, net: usize) -> Option<Result<AnyCase, LineError>> {
        let case = case::of_shorts(self.layout.as_ref()?, net, self.shorts[net]?);
        Some(
            case.map(AnyCase::Net).map_err(|cause| LineError::new(self.design.netlist.nets[net].line, cause)),
        )
    }
}
