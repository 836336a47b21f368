//! Gathers a design's metal for the checker.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::design::Design;
use super::library::Macro;
use super::members::Owners;
use hanan_model::routing::{Conductor, Figure, Instance, Layout, Master, Piece, Placement, Role};

/// Takes the wires out of the design's statements. After their nets comes a supply with no name, which has the fill
/// and the power pins that no net lists: any supply may touch those.
pub(super) fn gather(design: &mut Design, owners: &Owners) -> Layout {
    let unlisted = Some(design.netlist.nets.len() as u32);
    let mut masters = FxHashMap::default();
    let mut instances = Vec::with_capacity(design.cells.components.len() + 1);
    for (index, component) in design.cells.components.iter().enumerate() {
        if let Some((cell, placement)) = component.placed() {
            let master = masters.entry(Arc::as_ptr(cell)).or_insert_with(|| of_macro(cell)).clone();
            let pins = owners.of_component(index).iter().zip(&cell.pins);
            let nets = pins.map(|(net, pin)| net.or(unlisted.filter(|_| pin.is_supply))).collect();
            instances.push(Instance { name: component.name.clone(), master, placement, nets });
        }
    }
    // A pin is there once for each of its nets, so that each meets the others.
    for &(place, net) in &owners.shared {
        let component = &design.cells.components[place.component as usize];
        if let Some((cell, placement)) = component.placed() {
            let pin = &cell.pins[place.pin as usize];
            let metal = pin.ports.concat().into_iter().map(|piece| (piece, Role::Pin(0)));
            let master = master(metal, &[], vec![pin.name.clone()]);
            instances.push(Instance {
                name: component.name.clone(),
                master,
                placement,
                nets: [Some(net)].into(),
            });
        }
    }
    let fill = std::mem::take(&mut design.fills).into_iter().map(|piece| (piece, Role::Pin(0)));
    let own = master(fill, &design.blockages, vec!["FILLS".into()]);
    instances.push(Instance {
        name: "".into(),
        master: own,
        placement: Placement::default(),
        nets: [unlisted].into(),
    });
    let layers = design.library.layers.iter().map(|layer| layer.name.clone()).collect();
    let nets = design.netlist.nets.iter_mut().map(|net| std::mem::take(&mut net.conductor));
    let nets = nets.chain([Conductor { is_supply: true, ..Conductor::default() }]).collect();
    let films =
        design.library.layers.iter().map(|layer| layer.film(design.units_per_micron?.into())).collect();
    Layout::new(layers, nets, instances, design.die.clone()).with_films(films)
}

fn of_macro(cell: &Macro) -> Arc<Master> {
    let real = cell.pins.iter().enumerate().filter(|(_, pin)| !pin.is_virtual);
    let metal =
        real.flat_map(|(index, pin)| pin.ports.concat().into_iter().map(move |it| (it, Role::Pin(index))));
    master(metal, &cell.obstructions, cell.pins.iter().map(|pin| pin.name.clone()).collect())
}

fn master(
    metal: impl Iterator<Item = (Piece, Role)>,
    obstructions: &[(Piece, bool)],
    pins: Vec<String>,
) -> Arc<Master> {
    let blocked = obstructions
        .iter()
        .map(|&(ref piece, spares_supply)| (piece.clone(), Role::Obstruction { spares_supply }));
    let (pieces, roles) = metal.chain(blocked).unzip();
    Arc::new(Master { figure: Figure::new(pieces), roles, pins })
}
