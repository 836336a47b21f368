//! The Hanan grid as flat arrays. A vertex is numbered row by row.

use hanan_model::{Coord, Direction, Length, Net, Point, Rect, Wire};

use super::error::{PostsError, Result, at_most};

const MAX_VERTICES: usize = 4_000_000;
const MAX_PINS: usize = 64;
const NO_PIN: u8 = u8::MAX;

pub(super) type Vertex = u32;
/// A bit for each of the grid's pins.
pub(super) type PinSet = u64;

/// An edge, taken from one of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Step(u32);

impl Step {
    /// The headings 0 to 3 are right, up, left and down.
    pub fn new(from: Vertex, heading: u8) -> Self {
        Self(from << 2 | u32::from(heading))
    }

    pub fn from(self) -> Vertex {
        self.0 >> 2
    }

    pub fn heading(self) -> u8 {
        (self.0 & 3) as u8
    }

    /// 0 along x, and 1 along y.
    pub fn axis(self) -> usize {
        (self.0 & 1) as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Site {
    /// Its column and its row.
    cell: [u32; 2],
    /// A bit for each heading that has an edge.
    exits: u8,
    pin: u8,
}

#[derive(Debug)]
pub(super) struct Grid {
    /// The x of each column, and the y of each row.
    pub lines: [Vec<Coord>; 2],
    /// Each place once. The source is first.
    pub pins: Vec<Vertex>,
    sites: Vec<Site>,
    strides: [i32; 4],
}

impl Grid {
    pub fn new(net: &Net) -> Result<Self> {
        let (xs, ys) = net.grid_lines();
        let mut pins = net.distinct_pins();
        at_most(MAX_PINS, pins.len(), "pins")?;
        at_most(MAX_VERTICES, xs.len().saturating_mul(ys.len()), "vertices in the Hanan grid")?;
        pins.sort_by_key(|&pin| pin != net.source_point());

        let (width, height) = (xs.len() as u32, ys.len() as u32);
        let site = |vertex| {
            let (x, y) = (vertex % width, vertex / width);
            let has_edge = [x + 1 < width, y + 1 < height, x > 0, y > 0];
            let exits = (0..4).map(|heading| u8::from(has_edge[heading]) << heading).sum();
            Site { cell: [x, y], exits, pin: NO_PIN }
        };
        let (sites, strides) =
            ((0..width * height).map(site).collect(), [1, width as i32, -1, -(width as i32)]);
        let mut grid = Self { lines: [xs, ys], pins: Vec::new(), sites, strides };
        for (number, pin) in (0..).zip(pins) {
            let vertex = grid.vertex_at(pin);
            grid.sites[vertex as usize].pin = number;
            grid.pins.push(vertex);
        }
        for (axis, direction) in Direction::BOTH.into_iter().enumerate() {
            grid.block(&net.barriers(direction), axis);
        }
        Ok(grid)
    }

    /// Removes the edges along `axis` that meet the inside of a barrier.
    fn block(&mut self, barriers: &[Rect], axis: usize) {
        if barriers.is_empty() {
            return;
        }
        // Each marks its four corners, so that the sum over all below and to the left counts those that cover a place.
        let [width, height] = [self.lines[0].len(), self.lines[1].len()];
        let mut marks = vec![0_i32; (width + 1) * (height + 1)];
        for barrier in barriers {
            let (min, max) = ([barrier.min.x, barrier.min.y], [barrier.max.x, barrier.max.y]);
            let [[left, right], [bottom, top]] = [0, 1].map(|of| {
                let first_inside = self.lines[of].partition_point(|&line| line <= min[of]);
                [
                    first_inside.saturating_sub(usize::from(of == axis)),
                    self.lines[of].partition_point(|&line| line < max[of]),
                ]
            });
            for (column, row, sign) in
                [(left, bottom, 1), (right, bottom, -1), (left, top, -1), (right, top, 1)]
            {
                marks[row * (width + 1) + column] += sign;
            }
        }
        let mut below = vec![0; width];
        for row in 0..height {
            let mut covers = 0;
            for (column, below) in below.iter_mut().enumerate() {
                *below += marks[row * (width + 1) + column];
                covers += *below;
                let step = Step::new((row * width + column) as Vertex, axis as u8);
                if covers > 0 && self.has(step) {
                    for step in [step, self.reversed(step)] {
                        self.sites[step.from() as usize].exits &= !(1 << step.heading());
                    }
                }
            }
        }
    }

    /// `point` must be a vertex.
    pub fn vertex_at(&self, point: Point) -> Vertex {
        let rank = |axis: usize, coord| self.lines[axis].partition_point(|&line| line < coord);
        (rank(1, point.y) * self.lines[0].len() + rank(0, point.x)) as Vertex
    }

    pub fn vertex_count(&self) -> usize {
        self.sites.len()
    }

    pub fn cell(&self, vertex: Vertex) -> [u32; 2] {
        self.sites[vertex as usize].cell
    }

    pub fn point(&self, vertex: Vertex) -> Point {
        let [column, row] = self.cell(vertex);
        Point::new(self.lines[0][column as usize], self.lines[1][row as usize])
    }

    /// The pin at `vertex`, or the empty set.
    pub fn pin_at(&self, vertex: Vertex) -> PinSet {
        PinSet::checked_shl(1, self.sites[vertex as usize].pin.into()).unwrap_or(0)
    }

    /// Every pin but the source.
    pub fn sinks(&self) -> PinSet {
        PinSet::MAX >> (MAX_PINS - self.pins.len()) & !1
    }

    pub fn has(&self, step: Step) -> bool {
        self.sites[step.from() as usize].exits >> step.heading() & 1 != 0
    }

    pub fn steps_from(&self, vertex: Vertex) -> impl Iterator<Item = Step> {
        (0..4).map(move |heading| Step::new(vertex, heading)).filter(|&step| self.has(step))
    }

    /// Each edge once, to the right or up.
    pub fn edges(&self) -> impl Iterator<Item = Step> {
        let steps = (0..self.sites.len() as Vertex).flat_map(|vertex| self.steps_from(vertex));
        steps.filter(|step| step.heading() < 2)
    }

    pub fn to(&self, step: Step) -> Vertex {
        step.from().wrapping_add_signed(self.strides[usize::from(step.heading())])
    }

    pub fn reversed(&self, step: Step) -> Step {
        Step::new(self.to(step), step.heading() ^ 2)
    }

    /// A number below twice that of the vertices, the same from both ends.
    pub fn edge_number(&self, step: Step) -> usize {
        2 * step.from().min(self.to(step)) as usize + step.axis()
    }

    /// From the lesser end to the greater.
    pub fn wire(&self, step: Step) -> Wire {
        let (from, to) = (step.from(), self.to(step));
        Wire::new(self.point(from.min(to)), self.point(from.max(to)))
    }

    pub fn length(&self, step: Step) -> Length {
        let (lines, low) = (&self.lines[step.axis()], self.lower_line(step));
        lines[low + 1] - lines[low]
    }

    /// The step's place in a wirelength vector.
    pub fn gap(&self, step: Step) -> usize {
        self.lower_line(step) + step.axis() * (self.lines[0].len() - 1)
    }

    pub fn gap_count(&self) -> usize {
        self.lines[0].len() + self.lines[1].len() - 2
    }

    pub fn check_vector(&self, vector: &[u32]) -> Result<()> {
        let (found, gaps) = (vector.len(), self.gap_count());
        if found == gaps { Ok(()) } else { Err(PostsError::VectorLength { found, gaps }) }
    }

    /// The rank of the lesser of the two lines that the step joins.
    pub fn lower_line(&self, step: Step) -> usize {
        (self.cell(step.from())[step.axis()] - u32::from(step.heading() / 2)) as usize
    }
}
