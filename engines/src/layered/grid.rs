//! The stacked Hanan grid of a window, which holds a cheapest tree of those that stay in the window.
//!
//! A vertex's number follows from its layer and its lines, as in a certificate, so no graph is stored.

use std::ops::Range;

use hanan_model::layered::{LayerIndex, Patch, Site};
use hanan_model::{Coord, Direction, Length, Rect};
use smallvec::SmallVec;

use super::ground::{Ground, Group, UP};
use crate::network::{Edge, UNREACHED, Vertex};

/// The lines of a grid, from which its size can be told before it is built.
pub(super) struct Lines {
    window: Rect,
    axes: [SmallVec<[Coord; 16]>; 2],
    layers: Range<LayerIndex>,
    /// Whether no obstacle meets the window.
    pub is_open: bool,
}

pub(super) struct Grid {
    pub lines: Lines,
    /// For each vertex, the cost of the step to the next along each axis, or [`UNREACHED`].
    pub steps: Vec<[Length; 3]>,
    /// For x and y, a bit for each layer that allows such wire, from the grid's lowest.
    pub carriers: [u64; 2],
    /// At least the cost of any way across the open window.
    pub span: Length,
    /// For each group, where its vertices are in `sites`, and whether they are joined.
    groups: SmallVec<[(Range<usize>, bool); 8]>,
    sites: SmallVec<[usize; 16]>,
}

impl Lines {
    pub fn new<'a>(ground: &Ground, window: Rect, groups: impl Iterator<Item = Group<'a>>) -> Self {
        let mut axes = [SmallVec::new(), SmallVec::new()];
        let mut add = |Rect { min, max }: Rect| {
            for (lines, ends, [low, high]) in [
                (0, [min.x, max.x], [window.min.x, window.max.x]),
                (1, [min.y, max.y], [window.min.y, window.max.y]),
            ] {
                for &line in &ends[usize::from(ends[0] == ends[1])..] {
                    if low < line && line < high {
                        axes[lines].push(line);
                    }
                }
            }
        };
        groups.flat_map(|group| group.0).filter(|patch| patch.rect.meets(window)).for_each(|at| add(at.rect));
        let is_open = ground.corners(window).map(|corner| add(Rect::new(corner, corner))).count() == 0;
        for (lines, ends) in axes.iter_mut().zip([[window.min.x, window.max.x], [window.min.y, window.max.y]])
        {
            lines.extend(ends);
            lines.sort_unstable();
            lines.dedup();
        }
        Self { window, axes, layers: ground.layers.clone(), is_open }
    }

    pub fn of_pins(ground: &Ground, window: Rect) -> Self {
        Self::new(ground, window, ground.groups())
    }

    pub fn vertices(&self) -> usize {
        self.axes[0].len().saturating_mul(self.axes[1].len()).saturating_mul(self.layers.len())
    }

    /// How far on the next vertex along each axis is.
    #[inline]
    pub fn strides(&self) -> [usize; 3] {
        [self.axes[1].len(), 1, self.axes[0].len() * self.axes[1].len()]
    }

    #[inline]
    pub fn site(&self, vertex: usize) -> Site {
        let ([rows, _, plane], vertex) = (self.strides().map(|stride| stride as u32), vertex as u32);
        let [x, y] = [vertex % plane / rows, vertex % plane % rows].map(|line| line as usize);
        Site::new(self.axes[0][x], self.axes[1][y], self.layers.start + vertex / plane)
    }

    /// The vertices in each patch, added up.
    pub fn sites(&self, patches: &[Patch]) -> usize {
        let count = |patch: &Patch| self.ranges(patch.rect, [[0; 2]; 2]).map(|lines| lines.len());
        patches.iter().map(count).fold(0, |sum, [columns, rows]| sum.saturating_add(columns * rows))
    }

    /// The lines through a rectangle, less the margins at the lower and the upper end of x and of y.
    fn ranges(&self, Rect { min, max }: Rect, margins: [[Coord; 2]; 2]) -> [Range<usize>; 2] {
        [(0, min.x, max.x), (1, min.y, max.y)].map(|(axis, low, high)| {
            let before = |end: Coord| self.axes[axis].partition_point(|&line| line < end);
            before(low + margins[axis][0])..before(high + 1 - margins[axis][1])
        })
    }

    /// The vertices on those lines, in runs.
    fn within(&self, patch: Patch, margins: [[Coord; 2]; 2]) -> impl Iterator<Item = Range<usize>> + use<> {
        let ([columns, run], [rows, _, plane]) = (self.ranges(patch.rect, margins), self.strides());
        let floor = (patch.layer - self.layers.start) as usize * plane;
        let starts = columns.map(move |column| floor + column * rows);
        starts.map(move |start| start + run.start..start + run.end)
    }
}

impl Grid {
    /// The groups must be those of the lines. What they have outside the window is left out.
    pub fn new<'a>(ground: &Ground, lines: Lines, groups: impl Iterator<Item = Group<'a>>) -> Self {
        let (stack, [xs, ys]) = (ground.net.stack(), &lines.axes);
        let (mut steps, mut carriers) = (Vec::with_capacity(lines.vertices()), [0; 2]);
        for (bit, layer) in lines.layers.clone().enumerate() {
            let rates = Direction::BOTH.map(|direction| stack.rate(layer, direction));
            (0..2).for_each(|axis| carriers[axis] |= u64::from(rates[axis].is_some()) << bit);
            let step = |axis: usize, lines: &[Coord], line: usize| {
                rates[axis]
                    .zip(lines.get(line + 1))
                    .map_or(UNREACHED, |(rate, next)| rate * (next - lines[line]))
            };
            let up = if layer + 1 < lines.layers.end { stack.via_cost(layer, layer + 1) } else { UNREACHED };
            for across in (0..xs.len()).map(|column| step(0, xs, column)) {
                steps.extend((0..ys.len()).map(|row| [across, step(1, ys, row), up]));
            }
        }
        for (rect, (layer, axis)) in ground.barriers(lines.window) {
            // A step goes by its lower end, so one from a barrier's near side enters it.
            let margins = [0, 1].map(|side| [Coord::from(side != axis), 1]);
            let below = (axis == UP && layer > lines.layers.start).then(|| layer - 1);
            for layer in below.into_iter().chain([layer]) {
                lines
                    .within(Patch { rect, layer }, margins)
                    .flatten()
                    .for_each(|at| steps[at][axis] = UNREACHED);
            }
        }
        let vias = stack.via_cost(lines.layers.start, lines.layers.end - 1);
        let span = lines.window.half_perimeter() * stack.top_rate() + 3 * vias;
        let mut grid = Self { lines, steps, carriers, span, groups: SmallVec::new(), sites: SmallVec::new() };
        groups.for_each(|group| grid.add(group));
        grid
    }

    fn add(&mut self, (patches, joins): Group) {
        let start = self.sites.len();
        for &patch in patches {
            self.lines.within(patch, [[0; 2]; 2]).for_each(|run| self.sites.extend(run));
        }
        if patches.len() > 1 {
            let mut own = Vec::from_iter(self.sites.drain(start..));
            own.sort_unstable();
            own.dedup();
            self.sites.extend(own);
        }
        self.groups.push((start..self.sites.len(), joins));
    }

    pub fn groups(&self) -> Range<usize> {
        0..self.groups.len()
    }

    /// A group's vertices, in rising order.
    #[inline]
    pub fn sites(&self, group: usize) -> &[usize] {
        &self.sites[self.groups[group].0.clone()]
    }

    /// The groups through which a tree can pass from one vertex to another.
    #[inline]
    pub fn ties(&self) -> impl Iterator<Item = usize> {
        self.groups().filter(|&group| self.groups[group].1 && self.groups[group].0.len() > 1)
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let strides = self.lines.strides().map(|stride| stride as Vertex);
        let at = move |(from, steps): (Vertex, &[Length; 3])| {
            [1, 0, UP].map(|axis| ([from, from + strides[axis]], steps[axis]))
        };
        (0..).zip(&self.steps).flat_map(at).filter(|edge| edge.1 < UNREACHED)
    }
}
