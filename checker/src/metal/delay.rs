//! The Elmore delays of routed metal, in seconds, from the values of its layers and vias.
//!
//! Each wire has its own width. Pins, pads and patches have no resistance and no capacitance. A resistance is a quotient,
//! so these delays are not exact, and no verdict rests on them.

use std::collections::BTreeMap;

use hanan_model::routing::FINE;
use hanan_model::{Amount, BoxTree, Decimal, Net, Parasitics, Rect, Routing, Wire};

use super::skeleton::{Site, Skeleton};
use crate::delay::{Branch, Delays, solve};

/// The skeleton must have been connected. `None` if a layer with wire has no values. The net's own `rc` comes before them.
pub(super) fn of(net: &Net, routing: &Routing, skeleton: &Skeleton) -> Option<Delays> {
    let (conductor, films) = (routing.conductor(), routing.layout.films());
    if net.pins().len() < 2 || (net.rc().is_none() && films.iter().all(Option::is_none)) {
        return None;
    }
    let lines = BoxTree::new(routing.wires().map(|wire| Rect::new(wire.a, wire.b)));
    let vias = conductor
        .vias
        .iter()
        .map(|via| ((routing.nearest_step(via.at), via.kind.layers), via.kind.resistance));
    let (vias, mut known) = (BTreeMap::from_iter(vias), BTreeMap::new());
    let mut per_unit = |layer: usize, wire: Wire| {
        if let Some(rc) = net.rc() {
            return Some([rc.resistance, rc.capacitance]);
        }
        let (span, direction) = (Rect::new(wire.a, wire.b), wire.direction()?);
        let over = lines.meeting(span).into_iter().filter(|(_, line)| line.union(span) == *line);
        let pieces =
            over.map(|(segment, _)| &conductor.segments[segment].piece).filter(|it| it.layer == layer);
        let outlines = pieces.map(|piece| piece.region.bounds().map(|corner| direction.orient(corner)));
        let width = outlines.map(|Rect { min, max }| max.y - min.y).max()?;
        *known.entry((layer, width)).or_insert_with(|| {
            let (film, width) = (films.get(layer).copied()??, width as f64 / FINE as f64);
            let decimal = |value: f64| format!("{value:.14e}").parse::<Decimal>().ok();
            Some([decimal(film.per_square / width)?, decimal(film.per_area * width + 2.0 * film.per_edge)?])
        })
    };
    let mut branches =
        Vec::from_iter(skeleton.bridged.iter().map(|&ends| Branch { ends, ..Branch::default() }));
    for &ends in &skeleton.edges {
        let [(Site::Layer(low), a), (Site::Layer(high), b)] = ends.map(|end| skeleton.nodes[end]) else {
            return None;
        };
        branches.push(match vias.get(&(a, [low, high])).filter(|_| low != high) {
            Some(&resistance) => Branch { ends, resistance: resistance.into(), ..Branch::default() },
            None => Branch::wire(
                ends,
                &net.units().decimal(a.distance(b)).into(),
                per_unit(low, Wire::new(a, b))?,
            ),
        });
    }
    let pins =
        Vec::from_iter((0..net.pins().len()).map(|pin| skeleton.index((Site::Pin(pin), net.pins()[pin]))));
    let rc =
        Parasitics { driver: routing.driver, loads: vec![routing.load; pins.len()], ..Parasitics::default() };
    let rounded = |delay: &Amount| format!("{:.11e}", delay.to_f64()).parse().ok();
    solve(&branches, &pins, net.source(), &rc)
        .pins
        .iter()
        .map(rounded)
        .collect::<Option<_>>()
        .map(Delays::new)
}
