//! The union of drawn wires, as maximal straight runs. Runs of one direction never touch.

use hanan_model::{Coord, Direction, Point, Wire};

/// A stretch of the line at `line`, seen as if it were horizontal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    pub line: Coord,
    pub from: Coord,
    pub to: Coord,
}

impl Run {
    /// The wire must run in `direction`.
    pub fn of(wire: Wire, direction: Direction) -> Self {
        let (a, b) = (direction.orient(wire.a), direction.orient(wire.b));
        Self { line: a.y, from: a.x.min(b.x), to: a.x.max(b.x) }
    }

    /// Whether it starts at `point` or before, in the order of runs. It has no branch to mispredict.
    fn starts_by(self, point: Point) -> bool {
        (self.line < point.y) | (self.line == point.y) & (self.from <= point.x)
    }

    pub fn point(self, along: Coord, direction: Direction) -> Point {
        direction.orient(Point::new(along, self.line))
    }
}

/// Runs are numbered: the horizontal ones in sorted order, then the vertical ones.
pub(crate) struct Runs {
    all: Vec<Run>,
    horizontal_count: usize,
}

impl Runs {
    /// Calls `on_overlap` where wire is drawn twice. Wires with no direction are left out.
    pub fn merge(wires: &[Wire], mut on_overlap: impl FnMut(Point)) -> Self {
        let mut runs = Self { all: Vec::with_capacity(wires.len()), horizontal_count: 0 };
        let mut pieces = Vec::with_capacity(wires.len());
        for direction in Direction::BOTH {
            runs.horizontal_count = runs.all.len();
            pieces.extend(
                wires.iter().filter(|w| w.direction() == Some(direction)).map(|&w| Run::of(w, direction)),
            );
            pieces.sort_unstable();
            pieces.dedup_by(|next, run| {
                let joins = next.line == run.line && next.from <= run.to;
                if joins {
                    if next.from < run.to {
                        on_overlap(next.point(next.from, direction));
                    }
                    run.to = run.to.max(next.to);
                }
                joins
            });
            runs.all.append(&mut pieces);
        }
        runs
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The runs of one direction, and the number of the first.
    pub fn of(&self, direction: Direction) -> (&[Run], usize) {
        match direction {
            Direction::Horizontal => (&self.all[..self.horizontal_count], 0),
            Direction::Vertical => (&self.all[self.horizontal_count..], self.horizontal_count),
        }
    }

    pub fn ends(&self, number: usize) -> [Point; 2] {
        let direction =
            if number < self.horizontal_count { Direction::Horizontal } else { Direction::Vertical };
        let run = self.all[number];
        [run.point(run.from, direction), run.point(run.to, direction)]
    }

    /// The numbers of the runs through `point`: at most one for each direction.
    pub fn through(&self, point: Point) -> impl Iterator<Item = usize> {
        Direction::BOTH.into_iter().filter_map(move |direction| {
            let ((runs, first), point) = (self.of(direction), direction.orient(point));
            let index = runs.partition_point(|run| run.starts_by(point)).checked_sub(1)?;
            (runs[index].line == point.y && point.x <= runs[index].to).then_some(first + index)
        })
    }
}
