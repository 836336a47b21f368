//! How far wires and vias reach past their centres.

use hanan_model::routing::Piece;
use hanan_model::{Coord, Point, Rect};

use super::library::Library;

/// For each layer, how far metal reaches past its centre in x and in y.
#[derive(Clone, Default)]
pub(super) struct Reach(Vec<Point>);

impl Reach {
    /// That of the wires and vias that the library has so far.
    pub fn of(library: &Library) -> Self {
        let half = |width: Option<Coord>| Point::new(width.unwrap_or(0) / 2, width.unwrap_or(0) / 2);
        let mut reach =
            Self(library.layers.iter().map(|layer| half(layer.width.max(layer.wrong_way_width))).collect());
        let pads = library.vias.values().flat_map(|via| via.kind.figure.pieces());
        pads.for_each(|pad| reach.cover(pad, Rect::new(Point::default(), Point::default())));
        reach
    }

    pub fn on(&self, layer: usize) -> Point {
        self.0.get(layer).copied().unwrap_or_default()
    }

    pub fn cover(&mut self, piece: &Piece, centre: Rect) {
        let Rect { min, max } = piece.region.bounds();
        if self.0.len() <= piece.layer {
            self.0.resize(piece.layer + 1, Point::default());
        }
        let Point { x, y } = &mut self.0[piece.layer];
        *x = (*x).max(centre.min.x - min.x).max(max.x - centre.max.x);
        *y = (*y).max(centre.min.y - min.y).max(max.y - centre.max.y);
    }
}
