//! Reads a whole DEF. Its sections may stand in any order, and any of them can change a net.

use super::arrays::{Room, ViaParameters};
use super::cells::Cells;
use super::lef;
use super::library::{LayerKind, Library};
use super::names::Spelling;
use super::netlist::{Link, Netlist, Statement};
use super::reach::Reach;
use super::ruling::Ruling;
use super::tokens::{Parsed, Tokens};
use crate::ReadOptions;
use crate::context::Context;
use crate::json_value::shorten;
use hanan_model::routing::{Piece, Placement, Region};
use hanan_model::{Coord, Rect};

const MAX_UNITS_PER_MICRON: Coord = 1_000_000;

/// These cannot change a pin, a wire or an obstacle.
const SKIPPED_STATEMENTS: [&str; 10] = [
    "VERSION",
    "DESIGN",
    "TECHNOLOGY",
    "TECH",
    "ARRAY",
    "FLOORPLAN",
    "ROW",
    "CANPLACE",
    "CANNOTOCCUPY",
    "COMPONENTMASKSHIFT",
];
const SKIPPED_SECTIONS: [&str; 12] = [
    "PROPERTYDEFINITIONS",
    "REGIONS",
    "GROUPS",
    "SCANCHAINS",
    "PINPROPERTIES",
    "DEFAULTCAP",
    "IOTIMINGS",
    "CONSTRAINTS",
    "ASSERTIONS",
    "FLOORPLANCONSTRAINTS",
    "TIMINGDISABLES",
    "PARTITIONS",
];

#[derive(Default)]
pub(super) struct Design {
    pub library: Library,
    pub spelling: Spelling,
    pub cells: Cells,
    pub netlist: Netlist,
    pub die: Option<Vec<Region>>,
    /// Each with whether power and ground may enter it.
    pub blockages: Vec<(Piece, bool)>,
    pub fills: Vec<Piece>,
    pub slots: Vec<Piece>,
    pub tracks: Vec<Ruling>,
    pub gcells: Vec<Ruling>,
    pub units_per_micron: Option<u32>,
    /// That of the LEF's wires and vias. The DEF's own vias are mostly those of the power grid.
    pub reach: Reach,
}

impl Design {
    /// After an error, the design has what came before it.
    pub fn read(&mut self, tokens: &mut Tokens, context: &Context) -> Parsed<()> {
        let is_physical = context.options.is_physical();
        self.library.room = Room::new(is_physical);
        let mut has_nets = false;
        loop {
            let keyword = tokens.keyword()?;
            let needs_units = match keyword.as_str() {
                "COMPONENTS" => true,
                "VIAS" | "PINS" | "BLOCKAGES" | "FILLS" | "NETS" | "SPECIALNETS" => is_physical,
                _ => false,
            };
            if needs_units && self.units_per_micron.is_none() {
                return Err(
                    tokens.error(format!("UNITS DISTANCE MICRONS is missing; it must come before {keyword}"))
                );
            }
            match keyword.as_str() {
                "UNITS" => self.units(tokens, context)?,
                "BUSBITCHARS" | "DIVIDERCHAR" => self.spelling.read(&keyword, tokens)?,
                "NAMESCASESENSITIVE" => self.netlist.ignores_case = tokens.statement_has(&["OFF"])?,
                "DIEAREA" => {
                    self.die =
                        Some(outline(tokens)?).filter(|die| die.iter().any(|it| it.bounds().has_area()))
                }
                "TRACKS" => self.tracks.push(Ruling::read(tokens)?),
                "GCELLGRID" => self.gcells.push(Ruling::read(tokens)?),
                "COMPONENTS" | "PINS" | "VIAS" | "STYLES" | "NONDEFAULTRULES" | "BLOCKAGES" | "FILLS"
                | "SLOTS" | "SPECIALNETS" | "NETS" => {
                    has_nets |= keyword == "NETS";
                    self.section(&keyword, tokens, context)?;
                }
                "HISTORY" => tokens.skip_text(";")?,
                "BEGINEXT" => tokens.skip_text("ENDEXT")?,
                "END" if tokens.take("DESIGN")? || tokens.peek()?.is_empty() => break,
                ";" => {}
                skipped if SKIPPED_STATEMENTS.contains(&skipped) => {
                    tokens.skip_unless(&["UNITS", "DIEAREA"])?
                }
                skipped if SKIPPED_SECTIONS.contains(&skipped) => tokens.skip_block(skipped)?,
                other => return Err(tokens.error(format!("`{}` is not a statement of DEF", shorten(other)))),
            }
        }
        let is_signal = |net: &Statement| {
            !net.conductor.is_supply && net.links.iter().any(|link| matches!(link, Link::Found(_)))
        };
        if !has_nets && !self.netlist.nets.iter().any(is_signal) {
            return Err(tokens.error("the design has no NETS").foreign());
        }
        match tokens.peek()?.to_ascii_uppercase().as_str() {
            "VERSION" | "DESIGN" | "NETS" | "SPECIALNETS" | "BLOCKAGES" | "PINS" | "COMPONENTS" => {
                Err(tokens.unexpected("nothing after END DESIGN"))
            }
            _ => Ok(()),
        }
    }

    /// From the bottom up. The files beside a design may hold several technologies, and its tracks tell which is its own.
    pub fn routing_layers(&self, options: &ReadOptions) -> Vec<usize> {
        let all = &self.library.layers;
        let mut layers =
            Vec::from_iter((0..all.len()).filter(|&layer| all[layer].kind == LayerKind::Routing));
        layers.sort_by_key(|&layer| all[layer].rank);
        let has_tracks = |&layer: &usize| self.tracks.iter().any(|it| it.words.contains(&all[layer].name));
        if options.lef.is_empty() && layers.iter().any(has_tracks) {
            layers.retain(has_tracks);
        }
        layers
    }

    fn units(&mut self, tokens: &mut Tokens, context: &Context) -> Parsed<()> {
        tokens.expect("DISTANCE")?;
        tokens.expect("MICRONS")?;
        let units = tokens.count("the units in a micron")?;
        if !(1..=MAX_UNITS_PER_MICRON).contains(&units) {
            return Err(tokens.error("expected the units in a micron, from 1 to 1000000"));
        } else if self.units_per_micron.replace(units as u32).is_some() {
            return Err(tokens.error("a design has one UNITS statement"));
        }
        tokens.expect(";")?;
        lef::load(&mut self.library, context, units)?;
        self.reach = Reach::of(&self.library);
        Ok(())
    }

    fn section(&mut self, name: &str, tokens: &mut Tokens, context: &Context) -> Parsed<()> {
        let (announced, mut count) = (tokens.count("the number of items in the section")?, 0);
        tokens.expect(";")?;
        while tokens.has_item(name)? {
            count += 1;
            match name {
                "COMPONENTS" => self.cells.read_component(tokens, &self.library)?,
                "PINS" => self.cells.read_pin(tokens, &mut self.library)?,
                "VIAS" => self.via(tokens)?,
                "STYLES" => self.style(tokens)?,
                "NONDEFAULTRULES" => self.rule(tokens)?,
                "BLOCKAGES" | "FILLS" | "SLOTS" => self.shapes(name, tokens, &context.options)?,
                _ => {
                    let wires =
                        (context.options.routed || context.options.counts_tracks).then_some(&self.library);
                    self.netlist.read(tokens, name == "SPECIALNETS", &self.cells, self.spelling, wires)?;
                }
            }
        }
        // Tools accept a wrong count, and edited files often have one.
        if name == "NETS" && count != announced {
            context.remarks.add("designs whose NETS line announces another number of nets than follow");
        }
        Ok(())
    }

    fn via(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        let (name, mut parameters, mut drawn) = (tokens.name()?, ViaParameters::default(), Vec::new());
        while let Some(option) = tokens.option()? {
            match option.as_str() {
                "RECT" | "POLYGON" => {
                    let layer = self.library.layer(tokens.word()?);
                    tokens.skip_settings()?;
                    drawn.extend(tokens.shape(&option, layer)?);
                }
                "PATTERNNAME" => drop(tokens.word()?),
                _ if parameters.read(&option, tokens, 1, |name| self.library.layer(name))? => {}
                _ => return Err(tokens.unknown_option(&option, "a via")),
            }
        }
        let pieces = parameters.pieces(drawn, &self.library.room);
        self.library.add_via(name, pieces, None, true);
        Ok(())
    }

    fn style(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        tokens.expect("STYLE")?;
        self.library.styles.insert(tokens.count("the style's number")?, tokens.points(1)?);
        tokens.expect(";")
    }

    fn rule(&mut self, tokens: &mut Tokens) -> Parsed<()> {
        let (name, mut widths) = (tokens.name()?, Vec::new());
        while let Some(option) = tokens.option()? {
            match option.as_str() {
                "LAYER" => {
                    let layer = self.library.layer(tokens.word()?);
                    tokens.expect("WIDTH")?;
                    widths.push((layer, Some(tokens.size(1)?)));
                }
                "HARDSPACING" | "VIA" | "VIARULE" | "MINCUTS" | "PROPERTY" => {}
                _ => return Err(tokens.unknown_option(&option, "a rule")),
            }
            tokens.skip_values()?;
        }
        self.library.add_rule(name, widths, true);
        Ok(())
    }

    /// An item of `BLOCKAGES`, `FILLS` or `SLOTS`. Blockages of placement, of fill and of slots do not stop a wire.
    fn shapes(&mut self, section: &str, tokens: &mut Tokens, options: &ReadOptions) -> Parsed<()> {
        if section != "BLOCKAGES" && !options.routed || tokens.take("PLACEMENT")? {
            return tokens.skip_unless(&["-"]);
        } else if section == "FILLS" && tokens.take("VIA")? {
            let via = self.library.read_via(tokens, true)?;
            while tokens.peek()? != "(" && tokens.word()? != ";" {}
            for at in tokens.points(1)? {
                self.fills.extend(via.figure.pieces().iter().map(|piece| piece.placed(Placement::shift(at))));
            }
            return tokens.expect(";");
        }
        tokens.expect("LAYER")?;
        let layer = self.library.layer(tokens.word()?);
        let (mut stops_wires, mut spares_supply, mut pieces) = (true, false, Vec::new());
        loop {
            match tokens.keyword()?.as_str() {
                ";" => break,
                "+" | "PUSHDOWN" | "OPC" => {}
                "COMPONENT" | "SPACING" | "DESIGNRULEWIDTH" | "MASK" => drop(tokens.word()?),
                "SLOTS" | "FILLS" => stops_wires = false,
                "EXCEPTPGNET" => spares_supply = true,
                "BEGINEXT" => tokens.skip_text("ENDEXT")?,
                "PROPERTY" => drop((tokens.name()?, tokens.name()?)),
                keyword @ ("RECT" | "POLYGON") => pieces.extend(tokens.shape(keyword, layer)?),
                "-" => return Err(tokens.unended()),
                other => return Err(tokens.unknown_option(other, section)),
            }
        }
        if let Some(name) = self.library.undefined_layer(&pieces).filter(|_| stops_wires)
            && options.is_physical()
        {
            return Err(tokens.error(format!("{section} has the layer `{name}`, which no LEF file defines")));
        }
        match section {
            _ if !stops_wires => {}
            "BLOCKAGES" => self.blockages.extend(pieces.into_iter().map(|piece| (piece, spares_supply))),
            "FILLS" => self.fills.extend(pieces),
            _ => self.slots.extend(pieces),
        }
        Ok(())
    }
}

/// Two corners, or a polygon.
fn outline(tokens: &mut Tokens) -> Parsed<Vec<Region>> {
    let points = tokens.points(1)?;
    tokens.expect(";")?;
    match points[..] {
        [_] => Err(tokens.error("DIEAREA has two corners, or those of a polygon")),
        [a, b] => Ok(vec![Region::Rect(Rect::new(a, b))]),
        _ => Ok(Region::polygon(&points)),
    }
}
