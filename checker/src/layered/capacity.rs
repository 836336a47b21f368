//! The rule for a net that is held to the capacities: it takes no more from any edge than its room allows.

use hanan_model::FaultKind;
use hanan_model::layered::Segment;

use super::findings::Findings;

pub(super) fn check(union: &[Segment], findings: &mut Findings) {
    let net = findings.net;
    let Some((berth, room)) = net.berth().zip(net.room()).filter(|_| !union.is_empty()) else { return };
    let Some(spans) = berth.grid.spans(union).filter(|_| !net.is_ranked()) else {
        let message =
            |_| "the route does not run from cell to cell, so it has no place in the capacities".into();
        return findings.fault(FaultKind::Overflow, union[0].a, message);
    };
    for (edge, _) in berth.load(&spans).into_iter().filter(|&(edge, amount)| amount > room.allowance(edge)) {
        let end = net.describe(berth.grid.site(edge.to()));
        findings.fault(FaultKind::Overflow, berth.grid.site(edge.from), |at| {
            format!("the route adds overflow to the edge from {at} to {end}")
        });
    }
}
