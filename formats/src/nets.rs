//! Net lists. OpenROAD's have `Net name driver`, then `pin x y` for each pin. SALT's have
//! `Net id name pins [-cap]`, then `index x y [capacitance]`, and the driver comes first. Its `PARAMETERS`
//! give the wire and the driver.

use crate::context::NO_PINS;
use crate::draft::Draft;
use crate::error::LineError;
use crate::records::Records;
use crate::remarks::Remarks;
use crate::source::{Line, Source};
use hanan_model::{Case, Decimal, Parasitics};

/// SALT's names for the wire's resistance, its capacitance and the driver's resistance, each with its unit.
pub const SALT_PARAMETERS: [(&str, &str); 3] =
    [("unit_resistance", "Ohm/dbu"), ("unit_capacitance", "Farad/dbu"), ("driver_resistance", "Ohm")];
const UNTIMED: &str = "nets read without their capacitances, since no unit_resistance in Ohm/dbu and unit_capacitance in \
                       Farad/dbu are given (--resistance and --capacitance give them)";

type Parameters = [Option<Decimal>; 3];

fn starts_a_net(line: &Line) -> bool {
    line.words().next() == Some(b"Net")
}

pub(crate) fn recognises(source: &mut Source) -> bool {
    // A table may have the headings `Net X Y`.
    let is_heading =
        |line: &Line| starts_a_net(line) && line.words().skip(2).any(|word| word[0].is_ascii_digit());
    source
        .peek(0)
        .is_some_and(|line| is_heading(line) || line.opens_with("PARAMETERS") || line.opens_with("UCLA"))
}

pub(crate) fn records(
    mut source: Source,
    wire: [Option<Decimal>; 2],
    remarks: Remarks,
) -> Result<Records, LineError> {
    let (mut parameters, mut names_wire) = ([wire[0], wire[1], Some(Decimal::default())], false);
    if let Some(first) = source.peek(0) {
        if first.opens_with("UCLA") || first.opens_with("NumNets") {
            return Err(first.error("this is a part of a Bookshelf design; give its .aux file").foreign());
        } else if first.opens_with("PARAMETERS") || first.opens_with("NETS") {
            for line in source.lines_until(starts_a_net)? {
                names_wire |= read_parameter(&line, &mut parameters)?;
            }
        }
    }
    let mut next_net = move || {
        while let Some(heading) = source.next_data().transpose()? {
            let pins = source.lines_until(starts_a_net)?;
            match net(&heading, &pins, parameters, names_wire, &remarks)? {
                None => remarks.add(NO_PINS),
                case => return Ok(case),
            }
        }
        Ok(None)
    };
    Ok(Box::new(std::iter::from_fn(move || next_net().transpose())))
}

/// A value in another unit is not taken. Says whether the line is about the wire.
fn read_parameter(line: &Line, parameters: &mut Parameters) -> Result<bool, LineError> {
    let text = line.text().replace([':', '='], " ");
    let words = Vec::from_iter(text.split_whitespace().take_while(|word| !word.starts_with('#')));
    let is_named = |(name, _): &(&str, _)| words.first().is_some_and(|key| key.eq_ignore_ascii_case(name));
    if let Some(index) = SALT_PARAMETERS.iter().position(is_named) {
        let value = quantity(line, words.get(1).unwrap_or(&""))?;
        let has_unit = words.get(2).is_none_or(|unit| unit.eq_ignore_ascii_case(SALT_PARAMETERS[index].1));
        match (has_unit, index) {
            (true, _) => parameters[index] = Some(value),
            (false, 2) => return Err(line.expected("the driver's resistance in Ohm")),
            _ => {}
        }
        return Ok(index < 2);
    }
    Ok(false)
}

fn quantity(line: &Line, text: &str) -> Result<Decimal, LineError> {
    let value = text.parse().ok().filter(|value: &Decimal| !value.is_negative());
    value.ok_or_else(|| line.expected("a resistance or a capacitance of 0 or more"))
}

fn net(
    heading: &Line,
    pins: &[Line],
    parameters: Parameters,
    names_wire: bool,
    remarks: &Remarks,
) -> Result<Option<Case>, LineError> {
    let text = heading.text();
    let (name, source, width) = match Vec::from_iter(text.split_whitespace())[..] {
        ["Net", name, driver] => (name, heading.whole(driver)?, 3),
        ["Net", _, name, count, ref cap @ ..] if matches!(cap, [] | ["-cap"]) => {
            heading.check_count(heading.whole(count)?, pins.len(), "pins")?;
            (name, 0, 3 + cap.len())
        }
        _ => return Err(heading.expected("`Net name driver` or `Net id name pins`")),
    };
    let pin = |line: &Line| match Vec::from_iter(line.text().split_whitespace()) {
        words if words.len() == width => line.point(words[1], words[2]),
        _ if width == 3 => Err(line.expected("a pin: its name, x and y")),
        _ => Err(line.expected("a pin: its index, x, y and its capacitance")),
    };
    let draft = Draft { source, ..Draft::of_pins(pins.iter().map(pin).collect::<Result<_, _>>()?) };
    if pins.is_empty() {
        return Ok(None);
    }
    let mut case = draft.into_case(name, heading.number)?;
    let load =
        |line: &Line| line.text().split_whitespace().nth(3).map_or(Ok(0.into()), |word| quantity(line, word));
    if let [Some(resistance), Some(capacitance), Some(driver)] = parameters {
        let loads = pins.iter().map(load).collect::<Result<_, _>>()?;
        let rc = Parasitics { resistance, capacitance, driver, loads };
        case.net = case.net.with_rc(rc).map_err(|cause| heading.error(cause))?;
    } else if width == 4 || names_wire {
        remarks.add(UNTIMED);
    }
    Ok(Some(case))
}
