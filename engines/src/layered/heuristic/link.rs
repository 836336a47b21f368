//! Joins a pin to the tree by a cheapest way within a window. The window grows until there is a way, or one side is
//! seen to be shut in. So the grid stays small however large the net is.

use std::cell::OnceCell;

use hanan_model::{BoxTree, Point, Rect};

use super::piece::{Piece, groups};
use crate::budget::Budget;
use crate::layered::dense::{BYTES_PER_VERTEX, Table};
use crate::layered::grid::{Grid, Lines};
use crate::layered::ground::{Ground, bounds_of, is_one_site, widened};
use crate::layered::skeleton::Draft;

/// Vertices are numbered in 32 bits.
const MAX_GRID: usize = 1 << 30;

pub(super) enum Miss {
    /// No way leads from the one to the other.
    Apart,
    /// The first or the second is a pin with no feed-through, and no way leads from any of its sites to this other pin.
    Shut { side: usize, far: usize },
    /// There is no time or room to tell.
    Unknown,
}

pub(super) struct Linker<'a> {
    ground: &'a Ground<'a>,
    budget: &'a Budget,
    extent: Rect,
    pins: OnceCell<BoxTree>,
}

impl<'a> Linker<'a> {
    pub fn new(ground: &'a Ground<'a>, budget: &'a Budget) -> Self {
        Self { ground, budget, extent: ground.net.extent(), pins: OnceCell::new() }
    }

    /// The box, with some room to go round the obstacles that meet it.
    pub fn around(&self, bounds: Rect) -> Rect {
        let margin = self.ground.corners(bounds).next().map_or(0, |_| bounds.half_perimeter() / 5);
        widened(bounds, [margin; 2], self.extent)
    }

    pub fn grid(&self, window: Rect, pieces: &[Piece]) -> Result<Grid, Miss> {
        let lines = Lines::new(self.ground, window, groups(pieces));
        let size = pieces
            .iter()
            .map(|piece| lines.sites(&piece.patches))
            .fold(lines.vertices(), usize::saturating_add);
        // A few megabytes are always at hand, and most windows need far less.
        let fits = size <= (self.budget.memory_limit / BYTES_PER_VERTEX).clamp(1 << 15, MAX_GRID);
        fits.then(|| Grid::new(self.ground, lines, groups(pieces))).ok_or(Miss::Unknown)
    }

    /// A way between two pieces, in a window that meets both.
    pub fn within(&self, window: Rect, pieces: &[Piece]) -> Option<Draft> {
        let grid = self.grid(window, pieces).ok()?;
        let table = Table::new(&grid, 2, &self.budget.deadline)?;
        table.cost().map(|_| table.tree())
    }

    /// The same in any window. The pins that it might pass through are added to the pieces.
    pub fn anywhere(&self, mut window: Rect, pieces: &mut Vec<Piece>) -> Result<Draft, Miss> {
        if let Some(way) = self.within(window, pieces) {
            return Ok(way);
        }
        let ground = self.ground;
        loop {
            pieces.truncate(2);
            if ground.net.has_feed_through() {
                let pins =
                    self.pins.get_or_init(|| BoxTree::new(ground.pins.iter().map(|pin| bounds_of(pin))));
                let near =
                    pins.meeting(window).into_iter().filter(|&(pin, _)| !is_one_site(ground.pins[pin]));
                pieces.extend(near.map(|(pin, _)| Piece::of_pin(ground, pin)));
            }
            let grid = self.grid(window, pieces)?;
            let table = Table::new(&grid, 2, &self.budget.deadline).ok_or(Miss::Unknown)?;
            if table.cost().is_some() {
                return Ok(table.tree());
            }
            let wanted = [0, 1].map(|side| self.wanted(window, &grid, pieces, |at| table.reaches(side, at)));
            if wanted.contains(&window) {
                let side = (0..2).find(|&side| pieces[side].is_leaf && wanted[side] == window);
                let far = ground.pins.iter().position(|pin| !bounds_of(pin).meets(window));
                return Err(side.zip(far).map_or(Miss::Apart, |(side, far)| Miss::Shut { side, far }));
            }
            window = wanted[0].union(wanted[1]);
        }
    }

    /// The window, made larger wherever a way from the vertices that are reached could leave it: by wire or through a pin.
    fn wanted(
        &self,
        window: Rect,
        grid: &Grid,
        pieces: &[Piece],
        is_reached: impl Fn(usize) -> bool,
    ) -> Rect {
        let points = (0..grid.steps.len()).filter(|&at| is_reached(at)).map(|at| grid.lines.site(at).at);
        let Rect { min, max } = Rect::around(points).unwrap_or(window);
        let far = widened(
            window,
            grid.carriers.map(|layers| i64::from(layers != 0) * (1 + window.half_perimeter() / 2)),
            self.extent,
        );
        let side = |reached, near, far| if reached == near { far } else { near };
        let by_wire = Rect {
            min: Point::new(side(min.x, window.min.x, far.min.x), side(min.y, window.min.y, far.min.y)),
            max: Point::new(side(max.x, window.max.x, far.max.x), side(max.y, window.max.y, far.max.y)),
        };
        let met = grid.groups().filter(|&piece| grid.sites(piece).iter().any(|&site| is_reached(site)));
        met.map(|piece| bounds_of(&pieces[piece].patches)).fold(by_wire, Rect::union)
    }
}
