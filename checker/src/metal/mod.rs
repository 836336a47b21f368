//! Judges routed metal layer by layer, by its exact outlines.
//!
//! A net is judged by itself, against the design that its [`Routing`] shares with the other nets. Spacing, widths,
//! areas, enclosures and antennas are not judged.

mod area;
mod delay;
mod holes;
mod joints;
mod report;
mod skeleton;
mod surroundings;

use hanan_model::routing::{Part, Piece};
use hanan_model::{FaultKind, Net, Routing};

use crate::{Fault, WarningKind};
use joints::Joints;
pub use report::Report;
use report::Sheet;
use skeleton::Skeleton;

/// Finds every fault and warning of a net's metal, and holds it to the net's path limits.
///
/// O(n log n) in the net's pieces and the places where they touch, and one search of the design for each piece.
pub fn check(net: &Net, routing: &Routing) -> Report {
    let (mut sheet, metal) = (Sheet::new(net), routing.metal());
    if routing.pins.len() == net.pins().len() {
        check_tree(net, &Joints::new(net, routing, &metal), &metal, &mut sheet);
    } else if routing.pins.is_empty() {
        sheet.report.vias = routing.conductor().vias.len();
    } else {
        sheet.report.faults.push(Fault::new(FaultKind::NoTree, "the wires are those of another net".into()));
    }
    surroundings::check(routing, &metal, &mut sheet);
    sheet.report.faults.sort_by_key(|fault| fault.kind);
    sheet.report
}

fn check_tree(net: &Net, joints: &Joints, metal: &[(Part, Piece)], sheet: &mut Sheet) {
    let routing = joints.routing;
    sheet.report.vias = routing.conductor().vias.len();
    for wire in routing.wires().filter(|wire| wire.direction().is_none()) {
        sheet.fault(FaultKind::Diagonal, wire.a, |at| format!("the wire at {at} is diagonal"));
    }
    if !sheet.report.faults.is_empty() {
        return;
    }
    let (cut_off, passed_through) = joints.cut_off();
    if !cut_off.is_empty() && routing.conductor().is_bare() {
        return sheet.report.faults.push(Fault::new(FaultKind::NoTree, "the net is not routed".into()));
    }
    for part in cut_off {
        sheet.fault(FaultKind::Open, joints.centre(part).min, |at| match part {
            Part::Port { pin, .. } => format!("pin {} at {at} is not connected", routing.pins[pin].name),
            _ => format!("the metal at {at} is not connected"),
        });
    }
    let mut skeleton = Skeleton::new(joints);
    let loops = if skeleton.loops.is_empty() { &holes::find(joints, metal) } else { &skeleton.loops };
    for &at in loops {
        sheet.fault(FaultKind::Cycle, at, |at| format!("the wire at {at} closes a loop"));
    }
    for at in joints.loose_ends() {
        sheet.warn(WarningKind::Dangling, at, |at| format!("a wire ends loose at {at}"));
    }
    for &at in &skeleton.overlaps {
        sheet.warn(WarningKind::Overlap, at, |at| format!("wire is drawn twice from {at}"));
    }
    for pin in passed_through {
        sheet.warn(WarningKind::FeedThrough, net.pins()[pin], |at| {
            format!("the net is joined only between two ports of pin {} at {at}", routing.pins[pin].name)
        });
    }
    sheet.report.length = Some(skeleton.length);
    sheet.report.length_by_layer = std::mem::take(&mut skeleton.length_by_layer);
    if sheet.report.faults.is_empty() {
        (sheet.report.paths, sheet.report.spanned) = skeleton.paths(net);
        sheet.report.delays = delay::of(net, routing, &skeleton);
        check_limits(net, routing, sheet);
    }
}

fn check_limits(net: &Net, routing: &Routing, sheet: &mut Sheet) {
    for (pin, terminal) in routing.pins.iter().enumerate() {
        let path = sheet.report.paths[pin];
        if let Some(limit) = net.limit(pin).filter(|&limit| path > limit) {
            let [path, limit] = [path, limit].map(|length| net.units().decimal(length));
            sheet.fault(FaultKind::PathTooLong, net.pins()[pin], |at| {
                format!("the path to pin {} at {at} is {path} long, over its limit of {limit}", terminal.name)
            });
        }
    }
}
