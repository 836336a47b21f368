//! A macro: its size, its pins and its obstructions.

use super::super::library::{Class, Library, Macro, MacroPin};
use super::super::names::Spelling;
use super::super::tokens::{Parsed, Tokens};
use super::geometry::Pen;
use hanan_model::routing::Placement;
use hanan_model::{Coord, Point, Rect};

pub(super) fn read(
    tokens: &mut Tokens,
    library: &mut Library,
    scale: Coord,
    spelling: Spelling,
) -> Parsed<Macro> {
    let mut cell = Macro { name: tokens.name()?, ..Macro::default() };
    let (mut origin, mut joins) = (Point::default(), Vec::new());
    while let Some(keyword) = tokens.statement_in(&cell.name)? {
        match keyword.as_str() {
            "PIN" => {
                let index = add_pin(&mut cell, tokens.name()?, spelling);
                let others = read_pin(&mut cell.pins[index], tokens, library, scale)?;
                joins.extend(others.into_iter().map(|other| (index, other)));
            }
            "OBS" => {
                let pen = Pen::read(tokens, library, scale)?;
                cell.obstructions.extend(pen.shapes);
                cell.flaw = cell.flaw.or(pen.flaw);
            }
            "DENSITY" => while tokens.keyword()? != "END" {},
            "TIMING" => tokens.skip_flat_block("TIMING")?,
            "ORIGIN" => origin = tokens.point(scale)?,
            "SIZE" => {
                let width = tokens.size(scale)?;
                tokens.expect("BY")?;
                cell.size = Some(Point::new(width, tokens.size(scale)?));
            }
            "PROPERTY" => drop(tokens.properties("MACRO", library)?),
            "CLASS" => {
                cell.class = match tokens.keyword()?.as_str() {
                    "CORE" | "ENDCAP" => Class::Core,
                    "BLOCK" => Class::Block,
                    _ => Class::Other,
                };
                tokens.skip_unless(&["ORIGIN", "SIZE", "PIN", "OBS"])?;
            }
            "MACRO" => return Err(tokens.error(format!("the macro `{}` lacks its END", cell.name))),
            "LAYER" | "RECT" | "PORT" => {
                return Err(tokens.error(format!("{keyword} is outside a PIN and an OBS")));
            }
            _ => tokens.skip_unless(&["ORIGIN", "SIZE", "PIN", "OBS"])?,
        }
    }
    for (pin, other) in joins {
        match cell.find_pin(&other, spelling) {
            Some(other) => join(&mut cell.pins, [pin, other]),
            None => {
                cell.pins[pin].flaw = Some(format!("has MUSTJOIN `{other}`, which is not one of its pins"))
            }
        }
    }
    let pieces = cell.pins.iter_mut().flat_map(|pin| &mut pin.ports).flatten();
    for piece in pieces.chain(cell.obstructions.iter_mut().map(|(piece, _)| piece)) {
        *piece = piece.placed(Placement::shift(origin));
    }
    for pin in &mut cell.pins {
        pin.bounds = pin.ports.iter().flatten().map(|piece| piece.region.bounds()).reduce(Rect::union);
        cell.flaw = cell.flaw.or(pin.flaw.clone());
    }
    Ok(cell)
}

/// A name that comes again adds ports to its pin.
fn add_pin(cell: &mut Macro, name: String, spelling: Spelling) -> usize {
    let standard = spelling.standard(&name).into_owned();
    cell.pin_names.exact(&standard).unwrap_or_else(|| {
        let index = cell.pins.len();
        if standard != name {
            cell.pin_names.add_form(&name, index);
        }
        cell.pin_names.insert(standard.into(), index);
        cell.pins.push(MacroPin { name, ..MacroPin::default() });
        index
    })
}

/// Gives the names of the pins that it must join.
fn read_pin(
    pin: &mut MacroPin,
    tokens: &mut Tokens,
    library: &mut Library,
    scale: Coord,
) -> Parsed<Vec<String>> {
    let mut joins = Vec::new();
    while let Some(keyword) = tokens.statement_in(&pin.name)? {
        match keyword.as_str() {
            "PORT" => {
                let pen = Pen::read(tokens, library, scale)?;
                pin.ports.push(pen.shapes.into_iter().map(|(piece, _)| piece).collect());
                pin.flaw = pin.flaw.take().or(pen.flaw);
                continue;
            }
            "PROPERTY" => {
                pin.needs_all_ports |= tokens
                    .properties("PIN", library)?
                    .iter()
                    .any(|(name, _)| name == "LEF58_MUSTJOINALLPORTS");
                continue;
            }
            "DIRECTION" => pin.is_driver = tokens.take("OUTPUT")?,
            "USE" => pin.is_supply = tokens.take("POWER")? || tokens.take("GROUND")?,
            "MUSTJOIN" => joins.push(tokens.name()?),
            "LAYER" | "RECT" | "POLYGON" => return Err(tokens.error(format!("{keyword} is outside a PORT"))),
            "PIN" | "OBS" => return Err(tokens.error(format!("the pin `{}` lacks its END", pin.name))),
            _ => {}
        }
        tokens.skip_unless(&["PORT", "PIN", "OBS", "END", "MUSTJOIN", "DIRECTION", "PROPERTY"])?;
    }
    pin.ports.retain(|port| !port.is_empty());
    Ok(joins)
}

/// Unites the sets of two pins.
fn join(pins: &mut [MacroPin], pair: [usize; 2]) {
    let mut set = [&pair[..], &pins[pair[0]].must_join, &pins[pair[1]].must_join].concat();
    set.sort_unstable();
    set.dedup();
    for &pin in &set {
        pins[pin].must_join = set.iter().copied().filter(|&other| other != pin).collect();
    }
}
