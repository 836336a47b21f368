//! The Elmore delays of a tree on layers. The first pin is the source, and a pin's own metal has no resistance.

use hanan_model::layered::{LayeredNet, Segment, Site};
use hanan_model::{Amount, Point, Rect};

use super::pins::{Finder, join_touching, patches};
use crate::delay::{Branch, Delays, pieces, solve};
use crate::runs::Runs;

/// `union` must be that of a legal tree. `None` if the net has no `rc`.
pub fn delays(net: &LayeredNet, union: &[Segment]) -> Option<Delays> {
    let (rc, layers, parts) = (net.rc()?, net.stack().layers(), Finder::new(union, |&part| part));
    // Each pin, and the first and the last place at which it meets each part.
    let mut contacts = Vec::new();
    for (pin, patch) in patches(net) {
        let Rect { min, max } = patch.rect;
        let on_pin = |end: Site| Point::new(end.at.x.clamp(min.x, max.x), end.at.y.clamp(min.y, max.y));
        let ends = |part: usize| {
            [union[part].a, union[part].b].map(|end| Site { at: on_pin(end), layer: patch.layer })
        };
        parts.each_met(patch, |part| contacts.extend(ends(part).map(|site| (pin, site))));
    }
    contacts.sort_unstable();
    contacts.dedup();

    let stacks =
        union.iter().flat_map(|part| (part.a.layer..part.b.layer).map(|layer| Site { layer, ..part.a }));
    let mut cut = Vec::from_iter(stacks.map(|low| Segment::new(low, Site { layer: low.layer + 1, ..low })));
    let stops =
        Vec::from_iter(cut.iter().flat_map(|via| [via.a, via.b]).chain(contacts.iter().map(|it| it.1)));
    for layer in net.stack().indices() {
        let wires = Vec::from_iter(union.iter().filter(|part| part.a.layer == layer).map(|part| part.wire()));
        let stops = stops.iter().filter(|stop| stop.layer == layer).map(|stop| stop.at);
        let pieces = pieces(&Runs::merge(&wires, drop), stops).into_iter();
        cut.extend(pieces.map(|wire| Segment::new(Site { at: wire.a, layer }, Site { at: wire.b, layer })));
    }
    let mut sites = Vec::from_iter(cut.iter().flat_map(|part| [part.a, part.b]));
    sites.sort_unstable();
    sites.dedup();

    // The pins are the first nodes.
    let pins = net.pins().len();
    let node = |site: Site| pins + sites.partition_point(|&other| other < site);
    let branch = |&Segment { a, b }: &Segment| {
        let (ends, layer) = ([node(a), node(b)], &layers[a.layer as usize]);
        let per_unit =
            [layer.resistance.unwrap_or(rc.resistance), layer.capacitance.unwrap_or(rc.capacitance)];
        match a.layer == b.layer {
            true => Branch::wire(ends, &Amount::between(net.place(a.at), net.place(b.at)), per_unit),
            false => Branch {
                ends,
                resistance: layer.via_resistance.unwrap_or_default().into(),
                ..Branch::default()
            },
        }
    };
    let mut branches = Vec::from_iter(cut.iter().map(branch));
    let mut tie = |ends, is_one_way| branches.push(Branch { ends, is_one_way, ..Branch::default() });
    if net.has_feed_through() {
        contacts.iter().for_each(|&(pin, site)| tie([pin, node(site)], false));
        join_touching(net, |a, b| tie([a, b], false));
    } else {
        // The source drives wherever the tree meets it. A sink joins nothing, and is fed at its nearest contact.
        contacts
            .iter()
            .for_each(|&(pin, site)| tie(if pin == 0 { [0, node(site)] } else { [node(site), pin] }, true));
        (1..pins).filter(|_| union.is_empty()).for_each(|pin| tie([0, pin], true));
    }
    Some(solve(&branches, &Vec::from_iter(0..pins), 0, rc))
}
