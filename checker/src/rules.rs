//! Whether a tree is legal.

use hanan_model::{FaultKind, Length, Net, Point, Tree};

use crate::report::{Findings, Report};
use crate::{delay, drawn, paths, topology};

/// Distances between points within this range cannot overflow. No net comes near it.
const MAX_MAGNITUDE: u64 = 1 << 59;

/// Finds every fault and warning of a tree.
///
/// O(n log n) in the wires, pins and obstacle corners, however often the wires cross. An edge of a
/// topology with both of its L shapes blocked adds a sweep over the obstacles in its box.
pub fn check(net: &Net, tree: Tree) -> Report {
    let mut findings = Findings::new(net);
    let length = check_shape(net, &tree, &mut findings);
    if length.is_some() && net.has_limits() && findings.has_paths() {
        check_limits(net, &paths::lengths(net, &tree), &mut findings);
    }
    if length.is_some() && net.max_delay().is_some() && findings.has_paths() {
        for (at, message) in delay::of(net, &tree).iter().flat_map(|delays| delays.too_slow(net)) {
            findings.fault(FaultKind::TooSlow, at, |_| message);
        }
    }
    findings.into_report(tree, length)
}

/// All the rules but the limits. They depend only on the order of the coordinates.
pub(crate) fn check_shape(net: &Net, tree: &Tree, findings: &mut Findings) -> Option<Length> {
    let is_far = |end: &Point| end.x.unsigned_abs().max(end.y.unsigned_abs()) > MAX_MAGNITUDE;
    if let Some(far) = tree.lines().flat_map(|line| [line.a, line.b]).find(is_far) {
        findings
            .fault(FaultKind::NoTree, far, |at| format!("the point {at} is past the limit of coordinates"));
        return None;
    }
    let length = match tree {
        Tree::Wires(wires) => drawn::check(net, wires, findings)?,
        Tree::Topology(topology) => topology::check(net, topology, findings),
    };
    check_lone_pin(net, findings);
    Some(length)
}

/// A net at a single point needs no wire, so no wire shows that it is inside an obstacle.
fn check_lone_pin(net: &Net, findings: &mut Findings) {
    if net.bounds().half_perimeter() == 0
        && let Some((pin, obstacle)) = net.buried_pin()
    {
        findings.fault(FaultKind::CrossesObstacle, net.pins()[pin], |at| {
            format!("pin {pin} at {at} is inside obstacle {obstacle}")
        });
    }
}

fn check_limits(net: &Net, paths: &[Length], findings: &mut Findings) {
    for (pin, &path) in paths.iter().enumerate() {
        if let Some(limit) = net.limit(pin).filter(|&limit| path > limit) {
            let [path, limit] = [path, limit].map(|length| net.units().decimal(length));
            findings.fault(FaultKind::PathTooLong, net.pins()[pin], |at| {
                format!("the path to pin {pin} at {at} is {path} long, over its limit of {limit}")
            });
        }
    }
}
