//! The capacities of a DEF's cells. It states none, so they are counted.
//!
//! An edge has its layer's tracks that run the layer's way, and on which a wire from one centre to the next would overlap
//! no pin, obstruction, blockage, or wire of power and ground.

use hanan_model::layered::{Axis, Capacities, Patch};
use hanan_model::routing::FINE;
use hanan_model::{Coord, Direction, Rect};

use super::design::Design;
use super::metals::Metals;
use crate::LineError;

pub(super) fn free(
    design: &Design,
    metals: &Metals,
    axes: &[Axis; 2],
) -> Result<Vec<[Capacities; 2]>, LineError> {
    if design.tracks.is_empty() {
        return Err(LineError::new(1, "the capacities of a DEF come from its TRACKS, and it has none"));
    }
    let cells = design.cells.components.iter().filter_map(|component| component.placed());
    let in_cells = cells.flat_map(|(cell, placement)| {
        let pins = cell.pins.iter().filter(|pin| !pin.is_virtual).flat_map(|pin| &pin.ports).flatten();
        pins.chain(cell.obstructions.iter().map(|(piece, _)| piece)).map(move |piece| piece.placed(placement))
    });
    let supplies = design
        .netlist
        .nets
        .iter()
        .filter(|net| net.conductor.is_supply)
        .flat_map(|net| net.conductor.pieces());
    let mut fixed = vec![Vec::new(); metals.layers.len()];
    let pieces = in_cells.chain(supplies).chain(design.blockages.iter().map(|(piece, _)| piece.clone()));
    pieces
        .filter_map(|piece| metals.patch(&piece))
        .for_each(|Patch { rect, layer }| fixed[layer as usize].push(rect));

    let mut all = Vec::new();
    for (layer, fixed) in metals.layers.iter().zip(&fixed) {
        let mut both = <[Capacities; 2]>::default();
        for axis in (0..2).filter(|&axis| layer.direction.is_none_or(|way| way == Direction::BOTH[axis])) {
            let mut tracks = Vec::new();
            for ruling in design
                .tracks
                .iter()
                .filter(|ruling| ruling.words.iter().skip(6).any(|word| *word == layer.name))
            {
                let (spaced, lines) = ruling.lines()?;
                tracks.extend(lines.filter(|_| spaced != axis));
            }
            tracks.sort_unstable();
            tracks.dedup();
            both[axis].extra = counted(&tracks, fixed, layer.width.unwrap_or(0) / 2, axis, axes);
        }
        all.push(both);
    }
    Ok(all)
}

/// For each edge along `axis`, the sorted `tracks` that keep `reach` away from all the `fixed` shapes.
fn counted(tracks: &[Coord], fixed: &[Rect], reach: Coord, axis: usize, axes: &[Axis; 2]) -> Vec<i64> {
    let (centres, across) = (&axes[axis].lines, &axes[1 - axis]);
    // For each track, the ranges of edges on which it is blocked.
    let mut blocked = vec![Vec::new(); tracks.len()];
    for rect in fixed.iter().map(|rect| rect.map(|point| Direction::BOTH[axis].orient(point))) {
        let first = centres[1..].partition_point(|centre| centre * FINE <= rect.min.x);
        let end = centres[..centres.len() - 1].partition_point(|centre| centre * FINE < rect.max.x);
        let start = tracks.partition_point(|&track| track <= rect.min.y - reach);
        let met = (start..tracks.len()).take_while(|&track| tracks[track] < rect.max.y + reach);
        met.for_each(|track| blocked[track].push((first, end)));
    }
    let (columns, mut free) = (axes[0].lines.len(), vec![0; centres.len() * across.lines.len()]);
    for (track, mut ranges) in tracks.iter().zip(blocked) {
        let Some(row) = across.cell_around(track.div_euclid(FINE)).map(|row| row as usize) else { continue };
        ranges.sort_unstable();
        let mut next = 0;
        for (first, end) in ranges.into_iter().chain([(centres.len() - 1, 0)]) {
            (next..first).for_each(|edge| {
                free[if axis == 0 { row * columns + edge } else { edge * columns + row }] += 1
            });
            next = next.max(first).max(end);
        }
    }
    free
}
