//! Turns what is blocked on each layer into obstacles in the plane. A direction is blocked only where all of
//! its routing layers are. All that is off the die is blocked.

use super::cells::Component;
use super::contacts::nearest;
use super::design::Design;
use super::library::{ADD_TECHNOLOGY, Class, LayerKind, Library};
use super::sweep::{in_play, sweep};
use crate::context::Context;
use hanan_model::routing::{FINE, Piece, Region};
use hanan_model::{Blocks, Coord, Direction, Point, Rect};

#[derive(Default)]
pub(super) struct Obstacles {
    /// Rectangles that do not overlap. They are cut from larger regions, so no wire may run between them.
    pub all: Vec<(Rect, Blocks)>,
    layers: Vec<usize>,
    /// The layers that hold outlines, and no metal.
    outlines: Vec<usize>,
    die: Vec<Rect>,
}

impl Obstacles {
    /// An error is a cause.
    pub fn find(design: &Design, context: &Context) -> Result<Self, String> {
        let (library, layers) = (&design.library, routing_layers(design, context)?);
        let outlines = (0..library.layers.len()).filter(|&it| library.layers[it].kind == LayerKind::Overlap);
        let die = design.die.iter().flatten().map(|region| match region {
            Region::Rect(rect) => Ok(*rect),
            _ => Err("DIEAREA has a slanted side, and obstacles in the plane cannot".to_owned()),
        });
        let (outlines, die) = (outlines.collect(), die.collect::<Result<_, _>>()?);
        let mut found = Self { all: Vec::new(), layers, outlines, die };
        let of_direction = |direction: Direction| {
            // Routed wires may run across a layer's direction, and so may the optimum that they are held to.
            let takes = |&layer: &usize| library.layers[layer].direction.is_none_or(|own| own == direction);
            let own = Vec::from_iter(found.layers.iter().copied().filter(takes));
            // With no layer of its own, a direction has to use the others.
            if own.is_empty() || context.options.routed { found.layers.clone() } else { own }
        };
        let needed = Direction::BOTH.map(of_direction);
        let mut pieces = Vec::from_iter(design.blockages.iter().map(|(piece, _)| piece.clone()));
        pieces.retain(|piece| found.layers.contains(&piece.layer));
        pieces.extend(design.cells.components.iter().flat_map(|component| found.blocked_by(component)));
        let frame = found.frame(design);
        let obstacles = |counts: fn(&&Piece) -> bool, frame: &[Rect]| {
            let shapes = pieces.iter().filter(counts).map(|piece| (piece.layer, piece.region.bounds()));
            let mut shapes = in_play(shapes.filter(|(_, rect)| rect.has_area()).collect(), &needed);
            shapes
                .extend(found.layers.iter().flat_map(|&layer| frame.iter().map(move |&rect| (layer, rect))));
            sweep(shapes, &needed)
        };
        let is_square = |piece: &&Piece| matches!(piece.region, Region::Rect(_));
        let all = obstacles(is_square, &frame);
        // A slanted shape is harmless if the obstacles are the same without it and with all of its box.
        if let Some(slanted) = pieces.iter().find(|piece| !is_square(piece))
            && obstacles(|_| true, &frame) != all
        {
            return Err(format!(
                "a POLYGON of a blockage or an obstruction, on `{}` for one, has a slanted side, and obstacles in the plane cannot",
                library.layers[slanted.layer].name
            ));
        }
        if all == obstacles(|_| false, &frame) {
            context.remarks.add(
                "designs with no obstacle on the die, since nothing blocks all the layers of a direction (see --layers)",
            );
        }
        found.all = all;
        Ok(found)
    }

    /// A macro that is no standard cell blocks its obstructions. If a block has none, nothing is known of its
    /// inside, so it blocks its outline on all layers.
    fn blocked_by(&self, component: &Component) -> Vec<Piece> {
        let Some((cell, placement)) = component.placed().filter(|(cell, _)| cell.class != Class::Core) else {
            return Vec::new();
        };
        let mut pieces = Vec::from_iter(cell.obstructions.iter().map(|(piece, _)| piece.placed(placement)));
        if cell.class == Class::Block && pieces.iter().all(|piece| self.outlines.contains(&piece.layer)) {
            let mut outline = Vec::from_iter(pieces.drain(..).map(|piece| piece.region));
            let size = cell.size.filter(|_| outline.is_empty());
            outline.extend(size.map(|size| Region::Rect(placement.rect(Rect::new(Point::default(), size)))));
            for &layer in &self.layers {
                pieces.extend(outline.iter().map(|region| Piece { layer, region: region.clone() }));
            }
        }
        pieces.retain(|piece| self.layers.contains(&piece.layer));
        pieces
    }

    /// All that is off the die, out to a unit past every pin.
    fn frame(&self, design: &Design) -> Vec<Rect> {
        let Some(hull) = self.die.iter().copied().reduce(Rect::union) else { return Vec::new() };
        let placed = design.cells.components.iter().filter_map(Component::placed);
        let pins =
            placed.flat_map(|(cell, at)| cell.pins.iter().filter_map(move |pin| Some(at.rect(pin.bounds?))));
        let Rect { min, max } = pins.fold(hull, Rect::union);
        let past = |side: Coord| (side.div_euclid(FINE) - 1) * FINE;
        let (low, high) = (Point::new(past(min.x), past(min.y)), Point::new(-past(-max.x), -past(-max.y)));
        // One outline that goes round the outside, and the other way round each part of the die.
        let mut corners = [&Rect::new(low, high).corners()[..], &[low]].concat();
        for rect in &self.die {
            let ([a, b, c, d], elbow) = (rect.corners(), Point::new(rect.min.x, low.y));
            corners.extend([elbow, a, d, c, b, a, elbow, low]);
        }
        Region::polygon(&corners).iter().map(Region::bounds).collect()
    }

    /// Where a pin at `at` moves to: onto the die if its shapes reach that, or out of its own macro's obstructions.
    pub fn way_out(&self, at: Point, bounds: Rect, owner: Option<&Component>) -> Option<Point> {
        let covers = |rect: &Rect| nearest(*rect, at) == at;
        if !self.die.is_empty() && !self.die.iter().any(covers) {
            let reached = self.die.iter().filter(|rect| rect.meets(bounds));
            return reached.map(|&rect| nearest(rect, at)).min_by_key(|exit| exit.distance(at));
        } else if !self.all.iter().any(|(rect, _)| covers(rect)) {
            return None;
        }
        let own = Vec::from_iter(self.blocked_by(owner?).iter().map(|piece| piece.region.bounds()));
        let exit = |direction: Direction, sign: Coord| {
            let turned =
                |point: Point| Point { x: sign * direction.orient(point).x, ..direction.orient(point) };
            let start = turned(at);
            let ahead =
                own.iter().map(|rect| rect.map(turned)).filter(|it| (it.min.y..=it.max.y).contains(&start.y));
            let mut ahead = Vec::from_iter(ahead);
            ahead.sort_unstable();
            let x = ahead.iter().fold(start.x, |x, rect| if rect.min.x <= x { x.max(rect.max.x) } else { x });
            direction.orient(Point::new(sign * x, start.y))
        };
        let exits =
            Direction::BOTH.into_iter().flat_map(|direction| [-1, 1].map(|sign| exit(direction, sign)));
        exits.min_by_key(|exit| exit.distance(at)).filter(|&exit| exit != at)
    }
}

fn routing_layers(design: &Design, context: &Context) -> Result<Vec<usize>, String> {
    let library = &design.library;
    let layers = design.routing_layers(&context.options);
    if layers.is_empty() {
        return Err(format!("--obstacles needs the routing layers; {ADD_TECHNOLOGY}"));
    }
    let chosen = context.options.layers.iter().map(|name| named_layers(name, &layers, library));
    let chosen = chosen.collect::<Result<Vec<_>, _>>()?.concat();
    Ok(if chosen.is_empty() { layers } else { chosen })
}

fn named_layers(name: &str, all: &[usize], library: &Library) -> Result<Vec<usize>, String> {
    let names = || all.iter().map(|&layer| library.layers[layer].name.as_str());
    let place = |name: &str| names().position(|known| known == name);
    let range = place(name).map(|at| (at, at)).or_else(|| {
        let (low, high) = name.split_once("..").or_else(|| name.split_once(['-', ':']))?;
        place(low).zip(place(high))
    });
    let unknown = || {
        format!(
            "`{name}` in --layers is not among the routing layers: {}",
            Vec::from_iter(names()).join(", ")
        )
    };
    range.map(|(a, b)| all[a.min(b)..=a.max(b)].to_vec()).ok_or_else(unknown)
}
