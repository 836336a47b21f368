//! Finds a design's LEF files, and reads their layers, vias and rules. Statements that do not bear on where
//! the metal is, or on its delay, are passed over.

mod blocks;
mod cell;
mod geometry;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arrays::{Room, ViaParameters};
use super::library::{Layer, LayerKind, Library, Macro};
use super::names::Spelling;
use super::tokens::{Parsed, Tokens};
use crate::context::Context;
use crate::format::has_extension;
use crate::placement::fine;
use geometry::Pen;
use hanan_model::{Coord, Decimal, Direction};

pub(in super::super) fn is_library(path: &Path) -> bool {
    has_extension(path, "lef") || has_extension(path, "tlef")
}

/// Reads the files that the options name, in order, or else those beside the DEF. A later one wins.
pub(super) fn load(library: &mut Library, context: &Context, scale: Coord) -> Parsed<()> {
    let files = files(context);
    // Cells may come before the technology that they use. They are then read again.
    for _ in 0..2 {
        library.macros.clear();
        library.room = Room::new(context.options.is_physical());
        for (path, is_chosen) in &files {
            let mut tokens = Tokens::new(context.open(path)?);
            read(&mut tokens, library, scale, *is_chosen).map_err(|error| error.within(path))?;
        }
        let mut flaws = library.macros.values().flatten().map(|cell| &cell.flaw);
        if flaws.all(Option::is_none) && library.vias.values().all(|via| via.undefined_layer.is_none()) {
            break;
        }
    }
    Ok(())
}

/// Each file, and whether the user chose it or it shares the DEF's name. Technology files come first.
fn files(context: &Context) -> Vec<(PathBuf, bool)> {
    if !context.options.lef.is_empty() {
        return context.options.lef.iter().map(|path| (path.clone(), true)).collect();
    }
    let stem = |path: &Path| path.file_name()?.to_str()?.split('.').next().map(str::to_owned);
    let nearby = context.neighbours().into_iter().filter(|path| is_library(path));
    let mut files = Vec::from_iter(nearby.map(|path| (stem(&path) == stem(&context.path), path)));
    files.sort_by_key(|(is_namesake, path)| (*is_namesake, !has_extension(path, "tlef")));
    if !files.is_empty() {
        context.remarks.add("designs read with the LEF files beside them, since no --lef was given");
    }
    files.into_iter().map(|(is_namesake, path)| (path, is_namesake)).collect()
}

/// `scale` is the DEF's units in a micron.
fn read(tokens: &mut Tokens, library: &mut Library, scale: Coord, is_chosen: bool) -> Parsed<()> {
    let mut spelling = Spelling::default();
    while !tokens.peek()?.is_empty() {
        match tokens.keyword()?.as_str() {
            "MACRO" => {
                let cell = cell::read(tokens, library, scale, spelling)?;
                let differs = |known: &Option<Arc<Macro>>| known.as_deref() != Some(&cell);
                let is_in_doubt = !is_chosen && library.macros.get(&cell.name).is_some_and(differs);
                library.macros.insert(cell.name.clone(), (!is_in_doubt).then(|| Arc::new(cell)));
            }
            "LAYER" => layer(tokens, library, scale, is_chosen)?,
            "VIA" => via(tokens, library, scale, is_chosen)?,
            "NONDEFAULTRULE" => rule(tokens, library, scale, is_chosen)?,
            keyword @ ("BUSBITCHARS" | "DIVIDERCHAR") => spelling.read(keyword, tokens)?,
            "MANUFACTURINGGRID" => {
                library.manufacturing_grid = Some(tokens.size(scale)?).filter(|&it| it > 0)
            }
            "SITE" | "VIARULE" => tokens.name().and_then(|name| tokens.skip_flat_block(&name))?,
            "ARRAY" => tokens.name().and_then(|name| tokens.skip_block(&name))?,
            block @ ("UNITS" | "SPACING" | "IRDROP" | "NOISETABLE" | "CORRECTIONTABLE") => {
                tokens.skip_flat_block(block)?;
            }
            "PROPERTYDEFINITIONS" => tokens.define_properties(library)?,
            "BEGINEXT" => tokens.skip_text("ENDEXT")?,
            // Libraries are often joined end to end.
            "END" => tokens.end_of("LIBRARY")?,
            ";" => {}
            _ => tokens.skip_unless(&["MACRO", "END"])?,
        }
    }
    Ok(())
}

fn layer(tokens: &mut Tokens, library: &mut Library, scale: Coord, is_chosen: bool) -> Parsed<()> {
    let name = tokens.name()?;
    let index = library.layer(&name);
    let known = &library.layers[index];
    let rank = known.rank.unwrap_or_else(|| library.layers.iter().filter(|it| it.rank.is_some()).count());
    let mut layer = Layer { rank: Some(rank), ..known.clone() };
    while let Some(keyword) = tokens.statement_in(&name)? {
        match keyword.as_str() {
            "TYPE" => {
                layer.kind = match tokens.keyword()?.as_str() {
                    "ROUTING" => LayerKind::Routing,
                    "CUT" => LayerKind::Cut,
                    "OVERLAP" => LayerKind::Overlap,
                    _ => LayerKind::Other,
                };
            }
            "DIRECTION" if tokens.take("HORIZONTAL")? => layer.direction = Some(Direction::Horizontal),
            "DIRECTION" if tokens.take("VERTICAL")? => layer.direction = Some(Direction::Vertical),
            "WIDTH" => layer.width = Some(tokens.size(scale)?),
            "PITCH" => {
                let x = tokens.size(scale)?;
                let has_y = tokens.peek()?.starts_with(|next: char| next.is_ascii_digit() || next == '.');
                layer.pitch = Some([x, if has_y { tokens.size(scale)? } else { x }]);
            }
            "RESISTANCE" => layer.resistance = quantity(tokens, "RPERSQ")?,
            "CAPACITANCE" => layer.capacitance[0] = quantity(tokens, "CPERSQDIST")?,
            "EDGECAPACITANCE" => layer.capacitance[1] = quantity(tokens, "CPERSQDIST")?,
            // A table goes on in statements of its own, and its WIDTH is not the layer's.
            "ACCURRENTDENSITY" | "DCCURRENTDENSITY" => {
                if tokens.statement_has(&["FREQUENCY", "WIDTH", "CUTAREA"])? {
                    while tokens.take("WIDTH")? && !tokens.statement_has(&["TABLEENTRIES"])? {}
                }
            }
            "PROPERTY" => {
                for (property, value) in tokens.properties("LAYER", library)? {
                    if matches!(property.as_str(), "LEF58_WIDTH" | "LEF58_WIDTHTABLE") {
                        widths(&mut layer, &value, scale, tokens.line)?;
                    }
                }
            }
            _ => tokens.skip_unless(&["TYPE", "DIRECTION", "END"])?,
        }
    }
    let shape = |layer: &Layer| (layer.kind, layer.direction, layer.width, layer.wrong_way_width);
    layer.is_in_doubt =
        !is_chosen && known.rank.is_some() && (known.is_in_doubt || shape(known) != shape(&layer));
    library.layers[index] = layer;
    Ok(())
}

/// The number of a statement, after any `kind`. `None` for anything else, such as a table by width.
fn quantity(tokens: &mut Tokens, kind: &str) -> Parsed<Option<Decimal>> {
    tokens.take(kind)?;
    let value = tokens.peek()?.parse().ok().filter(|value: &Decimal| !value.is_negative());
    tokens.skip_unless(&["TYPE", "DIRECTION", "LAYER", "RECT", "END"]).map(|()| value)
}

/// The first width of a rule that says `WRONGDIRECTION` is that of wires across the layer's direction.
fn widths(layer: &mut Layer, rules: &str, scale: Coord, line: usize) -> Parsed<()> {
    for rule in rules.to_ascii_uppercase().split(';') {
        match Vec::from_iter(rule.split_whitespace())[..] {
            ["WIDTH" | "WIDTHTABLE", width, ref rest @ ..] if rest.contains(&"WRONGDIRECTION") => {
                layer.wrong_way_width = Some(fine(width, scale, line)?.abs());
            }
            ["WIDTH", width] => layer.width = layer.width.or(Some(fine(width, scale, line)?.abs())),
            _ => {}
        }
    }
    Ok(())
}

fn via(tokens: &mut Tokens, library: &mut Library, scale: Coord, is_chosen: bool) -> Parsed<()> {
    let name = tokens.name()?;
    let (mut parameters, mut pen, mut resistance) = (ViaParameters::default(), Pen::default(), None);
    while let Some(keyword) = tokens.statement_in(&name)? {
        match keyword.as_str() {
            "DEFAULT" | "GENERATED" | "TOPOFSTACKONLY" => {}
            "RESISTANCE" => resistance = quantity(tokens, "RPERSQ")?,
            "FOREIGN" => tokens.skip_unless(&["LAYER", "RECT"])?,
            "PROPERTY" => drop(tokens.properties("VIA", library)?),
            _ if parameters.read(&keyword, tokens, scale, |name| library.layer(name))? => {
                tokens.expect(";")?
            }
            _ => pen.draw(&keyword, tokens, library, scale)?,
        }
    }
    let drawn = pen.shapes.into_iter().map(|(piece, _)| piece).collect();
    let pieces = pen.flaw.map_or_else(|| parameters.pieces(drawn, &library.room), Err);
    library.add_via(name, pieces, resistance, is_chosen);
    Ok(())
}

fn rule(tokens: &mut Tokens, library: &mut Library, scale: Coord, is_chosen: bool) -> Parsed<()> {
    let (name, mut widths) = (tokens.name()?, Vec::new());
    while let Some(keyword) = tokens.statement_in(&name)? {
        match keyword.as_str() {
            "LAYER" => {
                let (layer, mut width) = (tokens.name()?, None);
                while let Some(keyword) = tokens.statement_in(&layer)? {
                    if keyword == "WIDTH" {
                        width = Some(tokens.size(scale)?);
                    }
                    tokens.skip_unless(&["WIDTH", "END"])?;
                }
                widths.push((library.layer(&layer), width));
            }
            "VIA" => via(tokens, library, scale, is_chosen)?,
            "SPACING" => tokens.skip_flat_block("SPACING")?,
            "PROPERTY" => drop(tokens.properties("NONDEFAULTRULE", library)?),
            _ => tokens.skip_unless(&["LAYER", "END"])?,
        }
    }
    library.add_rule(name, widths, is_chosen);
    Ok(())
}
