//! The fields of a JSON case that delays depend on.

use hanan_model::{Decimal, DelayError, LayeredNet, Net, Parasitics};

use crate::json_value::{Parsed, Value};

const RC: &str = "an object with the `resistance` and the `capacitance` of a unit of wire";

/// The reader's own `wire`, its resistance and capacitance, will do for a limit that comes with no `rc`.
pub(crate) fn of_net(
    net: Net,
    rc: Option<Value>,
    max_delay: Option<Value>,
    wire: [Option<Decimal>; 2],
) -> Parsed<Net> {
    let net = match (rc, max_delay, wire) {
        (Some(value), ..) => {
            let rc = parasitics(value, net.pins().len(), [true; 2])?;
            net.with_rc(rc).map_err(|cause| value.error(cause))?
        }
        (None, Some(value), [Some(resistance), Some(capacitance)]) => {
            let loads = vec![0.into(); net.pins().len()];
            let rc = Parasitics { resistance, capacitance, driver: 0.into(), loads };
            net.with_rc(rc).map_err(|cause| value.error(cause))?
        }
        _ => net,
    };
    let Some(value) = max_delay else { return Ok(net) };
    // A limit may be a delay that was printed in full.
    let limit =
        value.text().parse().map_err(|_| value.expected("one number, the limit of every pin's delay"))?;
    net.with_max_delay(limit).map_err(|cause| value.error(cause))
}

/// A layer that takes wire needs a resistance and a capacitance, its own or those of `rc`, once anything has one.
pub(crate) fn of_layered(net: LayeredNet, rc: Option<Value>, layers: Value) -> Parsed<LayeredNet> {
    let all = net.stack().layers();
    let wired = || all.iter().filter(|layer| layer.horizontal.or(layer.vertical).is_some());
    let needs = [wired().any(|it| it.resistance.is_none()), wired().any(|it| it.capacitance.is_none())];
    let parasitics = match rc {
        Some(rc) => parasitics(rc, net.pins().len(), needs)?,
        None if all.iter().all(|it| it.resistance.or(it.capacitance).or(it.via_resistance).is_none()) => {
            return Ok(net);
        }
        None if needs != [false; 2] => {
            return Err(
                layers.error("for delays, each layer that takes wire needs `resistance` and `capacitance`")
            );
        }
        None => Parasitics { loads: vec![0.into(); net.pins().len()], ..Parasitics::default() },
    };
    net.with_rc(parasitics).map_err(|cause| rc.unwrap_or(layers).error(cause))
}

pub(crate) fn quantity(value: Value) -> Parsed<Decimal> {
    let number = value.number()?;
    if number.is_negative() {
        Err(value.error(DelayError::Negative("a resistance or a capacitance")))
    } else {
        Ok(number)
    }
}

/// `needs` says whether the resistance and the capacitance must be there. One load stands for each pin's.
fn parasitics(value: Value, pins: usize, needs: [bool; 2]) -> Parsed<Parasitics> {
    // A misspelt value would count as 0, even where unknown fields are skipped.
    value.object(RC)?.refuse_misspelt(&["driver", "loads"])?;
    let [resistance, capacitance, driver, loads] =
        value.fields(RC, ["resistance", "capacitance", "driver", "loads"])?;
    if (needs[0] && resistance.is_none()) || (needs[1] && capacitance.is_none()) {
        return Err(value.expected(RC));
    }
    let or_zero = |value: Option<Value>| value.map_or(Ok(Decimal::default()), quantity);
    let loads = match loads {
        Some(list) if list.is_list() => list.list("a list of loads", quantity)?,
        one => vec![or_zero(one)?; pins],
    };
    Ok(Parasitics {
        resistance: or_zero(resistance)?,
        capacitance: or_zero(capacitance)?,
        driver: or_zero(driver)?,
        loads,
    })
}
