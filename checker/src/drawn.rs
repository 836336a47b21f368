//! The rules for drawn wires.

use hanan_model::{Direction, FaultKind, Length, Net, Wire};

use crate::WarningKind;
use crate::contacts::Contacts;
use crate::crossings::first_entries;
use crate::report::Findings;
use crate::runs::Runs;

/// Gives the length of the wires' union, unless one is diagonal.
pub(crate) fn check(net: &Net, wires: &[Wire], findings: &mut Findings) -> Option<Length> {
    for wire in wires.iter().filter(|wire| wire.a != wire.b && wire.direction().is_none()) {
        let end = findings.units.describe(wire.b);
        findings.fault(FaultKind::Diagonal, wire.a, |at| format!("the wire from {at} to {end} is diagonal"));
    }
    if findings.has(FaultKind::Diagonal) {
        return None;
    }
    let runs = Runs::merge(wires, |at| findings.warn(WarningKind::Overlap, at));
    let contacts = Contacts::find(&runs);
    check_connection(net, &runs, &contacts, findings);
    for &at in &contacts.loops {
        findings.fault(FaultKind::Cycle, at, |at| format!("the wires close a loop through {at}"));
    }
    if net.has_obstacles() {
        check_obstacles(net, &runs, findings);
    }
    let pins = net.distinct_pins();
    let ends = || (0..runs.len()).map(|run| runs.ends(run));
    for end in ends().flatten() {
        if runs.through(end).count() == 1 && pins.binary_search(&end).is_err() {
            findings.warn(WarningKind::Dangling, end);
        }
    }
    Some(ends().map(|[a, b]| a.distance(b)).fold(0, Length::saturating_add))
}

/// The piece with the most pins counts as the tree, so that the faults point at what is cut off.
fn check_connection(net: &Net, runs: &Runs, contacts: &Contacts, findings: &mut Findings) {
    let piece_at = |&pin| runs.through(pin).next().map(|run| contacts.pieces.find(run));
    let piece_of_pin: Vec<Option<usize>> = net.pins().iter().map(piece_at).collect();
    let mut pins_in = vec![0_usize; runs.len()];
    piece_of_pin.iter().flatten().for_each(|&piece| pins_in[piece] += 1);
    let rank = |&piece: &usize| (pins_in[piece], Some(piece) == piece_of_pin[net.source()]);
    let main = piece_of_pin.iter().flatten().copied().max_by_key(rank);

    for (pin, &at) in net.pins().iter().enumerate() {
        let is_connected = if main.is_some() { piece_of_pin[pin] == main } else { at == net.source_point() };
        if !is_connected {
            findings.open_pin(pin, at);
        }
    }
    for run in (0..runs.len()).filter(|&run| contacts.pieces.find(run) == run && pins_in[run] == 0) {
        findings.fault(FaultKind::Open, runs.ends(run)[0], |at| format!("the wire at {at} reaches no pin"));
    }
}

fn check_obstacles(net: &Net, runs: &Runs, findings: &mut Findings) {
    for (direction, name) in Direction::BOTH.into_iter().zip(["horizontal", "vertical"]) {
        let (runs, _) = runs.of(direction);
        for (run, entry) in runs.iter().zip(first_entries(runs, &net.barriers(direction), direction)) {
            if let Some(entry) = entry {
                findings.fault(FaultKind::CrossesObstacle, run.point(entry, direction), |at| {
                    format!("a {name} wire enters an obstacle at {at}")
                });
            }
        }
    }
}
