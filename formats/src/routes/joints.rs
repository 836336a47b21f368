//! Where the parts of a route meet.

use hanan_model::layered::{Cell, Grid, LayeredNet, Patch};
use rustc_hash::FxHashMap;

fn cells_of([a, b]: [Cell; 2]) -> impl Iterator<Item = Cell> {
    (a[0]..=b[0])
        .flat_map(move |x| (a[1]..=b[1]).flat_map(move |y| (a[2]..=b[2]).map(move |layer| [x, y, layer])))
}

/// Many routers write a line for each step. Joining those changes neither the route nor what it repeats, and halves the work.
pub(super) fn straightened(mut spans: Vec<[Cell; 2]>) -> Vec<[Cell; 2]> {
    let changes = |[a, b]: [Cell; 2]| {
        u8::from(a[0] != b[0]) | u8::from(a[1] != b[1]) << 1 | u8::from(a[2] != b[2]) << 2
    };
    spans.dedup_by(|&mut next, kept| {
        let is_in_line = changes(next) == changes(*kept) && changes(next).is_power_of_two();
        let end = (0..2).find(|&end| is_in_line && kept[end] == next[1 - end]);
        end.map(|end| kept[end] = next[end]).is_some()
    });
    spans
}

/// Cuts each wire where it meets another part or a pin, since tools look for joints at the ends of segments.
pub(super) fn cut_at_joints(spans: &[[Cell; 2]], net: &LayeredNet, grid: &Grid) -> Vec<[Cell; 2]> {
    let (mut parts, mut pieces) = (FxHashMap::<Cell, u8>::default(), Vec::new());
    spans
        .iter()
        .copied()
        .flat_map(cells_of)
        .for_each(|cell| _ = parts.entry(cell).and_modify(|it| *it = 2).or_insert(1));
    let is_joint =
        |cell: &Cell| parts[cell] > 1 || net.patches().iter().any(|it| it.meets(Patch::at(grid.site(*cell))));
    for &[mut start, end] in spans {
        for joint in cells_of([start, end]).skip(1).filter(|cell| *cell == end || is_joint(cell)) {
            pieces.push([std::mem::replace(&mut start, joint), joint]);
        }
    }
    pieces
}

/// The wires and the vias of a route that lists only its wires, and the cells that it passes on other layers.
///
/// A via may stand wherever the net has a cell on two neighbouring layers. Only those are taken that join something, so
/// two wires that cross close no loop. Places that are listed by themselves come first, and then the ends of wires.
pub(super) fn with_implied_vias(boxes: Vec<[Cell; 2]>) -> Vec<[Cell; 2]> {
    // For each cell, its piece, and how sure it is that a via ends there.
    let (mut cells, mut leaders) =
        (FxHashMap::<Cell, (usize, u8)>::default(), Vec::from_iter(0..boxes.len()));
    let mut join = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|mut piece| {
            while leaders[piece] != piece {
                (leaders[piece], piece) = (leaders[leaders[piece]], leaders[piece]);
            }
            piece
        });
        leaders[a] = b;
        a != b
    };
    for (piece, &[a, b]) in boxes.iter().enumerate().filter(|(_, [a, b])| a[0] == b[0] || a[1] == b[1]) {
        for cell in cells_of([a, b]) {
            let weight = if a == b { 3 } else { u8::from(cell == a || cell == b) };
            let (first, most) = cells.entry(cell).or_insert((piece, weight));
            *most = weight.max(*most);
            join(*first, piece);
        }
    }
    let above = |(&[x, y, layer], &(piece, weight)): (&Cell, &(usize, u8))| {
        let (&top, &(other, more)) = cells.get_key_value(&[x, y, layer + 1])?;
        Some((std::cmp::Reverse(weight + more), [[x, y, layer], top], [piece, other]))
    };
    let mut places = Vec::from_iter(cells.iter().filter_map(above));
    places.sort_unstable();
    let vias = places.into_iter().filter(|&(.., [piece, other])| join(piece, other)).map(|(_, via, _)| via);
    boxes.iter().copied().filter(|[a, b]| a != b).chain(vias).collect()
}
