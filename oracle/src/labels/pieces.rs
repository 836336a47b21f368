//! A legal tree's wires, cut wherever they meet a pin or each other.
//!
//! Labelling should cost little beside solving, so a usual tree's points are hashed and nothing long is sorted.

use std::collections::BTreeMap;

use hanan_model::{Coord, Direction, Net, Point, Wire};

/// Up to this many wires, each point is tried with all that have its line's hash. More take a sweep.
const FEW_WIRES: usize = 255;
const NONE: u32 = u32::MAX;

pub(super) struct Pieces {
    /// The pins, the ends and the crossings.
    pub points: Vec<Point>,
    /// For each point, what is there.
    pub spots: Vec<Spot>,
    /// Each pin's point.
    pub of_pin: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Spot {
    /// Of the pins that are here, the source or else the first.
    pub pin: Option<u32>,
    degree: u32,
    neighbours: [u32; 4],
}

impl Spot {
    /// Along the horizontal wires in their order, then along the vertical ones.
    pub fn neighbours(&self) -> &[u32] {
        &self.neighbours[..self.degree.min(4) as usize]
    }
}

/// A wire on `line`, with the numbers of its ends.
struct Run {
    line: Coord,
    from: Coord,
    to: Coord,
    ends: [u32; 2],
}

/// A run's index, a place between its ends, and the number of that point.
type Cut = (u32, Coord, u32);

impl Pieces {
    pub fn new(net: &Net, wires: &[Wire]) -> Self {
        let mut numbers = Numbers::new(wires.len(), net.pins().len());
        let mut runs = [(); 2].map(|()| Vec::with_capacity(wires.len()));
        for wire in wires.iter().filter(|wire| wire.a != wire.b) {
            let low = Point::new(wire.a.x.min(wire.b.x), wire.a.y.min(wire.b.y));
            let high = Point::new(wire.a.x.max(wire.b.x), wire.a.y.max(wire.b.y));
            let (ends, axis) = ([numbers.of(low), numbers.of(high)], usize::from(low.x == high.x));
            let [low, high] = [low, high].map(|end| [end.x, end.y]);
            runs[axis].push(Run { line: low[1 - axis], from: low[axis], to: high[axis], ends });
        }
        let of_pin = Vec::from_iter(net.pins().iter().map(|&pin| numbers.of(pin)));
        let few = (wires.len() <= FEW_WIRES)
            .then(|| [0, 1].map(|axis| cuts_at(&numbers.points, &runs[axis], axis)));
        // A tree has one piece fewer than points. If some are missing, wires cross.
        let is_whole = |[a, b]: &[Vec<Cut>; 2]| {
            runs[0].len() + runs[1].len() + a.len() + b.len() + 1 == numbers.points.len()
        };
        let cuts =
            few.filter(is_whole).unwrap_or_else(|| [0, 1].map(|axis| all_cuts(&mut numbers, &runs, axis)));

        let mut spots = vec![Spot::default(); numbers.points.len()];
        for pin in (0..of_pin.len()).rev().chain([net.source()]) {
            spots[of_pin[pin] as usize].pin = Some(pin as u32);
        }
        let mut join = |a: u32, b: u32| {
            for (own, other) in [(a, b), (b, a)] {
                let spot = &mut spots[own as usize];
                spot.neighbours[spot.degree as usize % 4] = other;
                spot.degree += 1;
            }
        };
        for (runs, mut cuts) in runs.iter().zip(cuts) {
            cuts.sort_unstable();
            cuts.dedup();
            let mut cuts = cuts.iter().peekable();
            for (run, index) in runs.iter().zip(0..) {
                let mut last = run.ends[0];
                while let Some(&(.., point)) = cuts.next_if(|cut| cut.0 == index) {
                    join(std::mem::replace(&mut last, point), point);
                }
                join(last, run.ends[1]);
            }
        }
        Self { points: numbers.points, spots, of_pin }
    }
}

fn hash(value: Coord) -> u64 {
    (value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Numbers points as they come. A general hash map takes twice as long.
struct Numbers {
    points: Vec<Point>,
    slots: Vec<u32>,
}

impl Numbers {
    fn new(wires: usize, pins: usize) -> Self {
        // A tree has fewer crossings than wires, so the slots never fill.
        let slots = vec![NONE; 2 * (3 * wires + pins).next_power_of_two()];
        Self { points: Vec::with_capacity(wires + pins + 1), slots }
    }

    #[inline(always)]
    fn of(&mut self, point: Point) -> u32 {
        let mixed = hash(hash(point.x).rotate_left(32) as Coord ^ point.y);
        let (mut slot, count) =
            ((mixed >> (self.slots.len().leading_zeros() + 1)) as usize, self.points.len());
        // An empty slot finds the point itself. So no branch depends on whether it is new, which could not be predicted.
        self.points.push(point);
        loop {
            let number = self.slots[slot].min(count as u32);
            if self.points[number as usize] == point {
                self.slots[slot] = number;
                self.points.truncate(count + usize::from(number as usize == count));
                return number;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }
}

/// Where the `points` are inside a few `runs` along `axis`.
fn cuts_at(points: &[Point], runs: &[Run], axis: usize) -> Vec<Cut> {
    let (bucket, end) = (|line: Coord| (hash(line) >> 56) as usize, FEW_WIRES as u8);
    let (mut first, mut next, mut cuts) = ([end; 256], [end; 256], Vec::with_capacity(runs.len()));
    // The end of one run is inside no other. The ends were numbered first.
    let mut is_end = [false; 2 * FEW_WIRES];
    for (run, index) in runs.iter().zip(0..end) {
        next[usize::from(index)] = std::mem::replace(&mut first[bucket(run.line)], index);
        run.ends.iter().for_each(|&point| is_end[point as usize] = true);
    }
    for (&point, number) in points.iter().zip(0..) {
        let Point { x, y } = Direction::BOTH[axis].orient(point);
        let mut index = first[bucket(y)] | (u8::from(is_end.get(number as usize) == Some(&true)) * end);
        while let Some(run) = runs.get(usize::from(index)) {
            if run.line == y && run.from < x && x < run.to {
                cuts.push((index.into(), x, number));
            }
            index = next[usize::from(index)];
        }
    }
    cuts
}

/// A sweep from the left. At each x, rows end, then columns and points meet those that go on, then rows start.
fn all_cuts(numbers: &mut Numbers, runs: &[Vec<Run>; 2], axis: usize) -> Vec<Cut> {
    let orient = |point| Direction::BOTH[axis].orient(point);
    let points = numbers.points.iter().map(|&point| orient(point));
    let mut events = Vec::from_iter(points.map(|point| (point.x, 1, point.y, point.y)));
    events.extend(runs[1 - axis].iter().map(|column| (column.line, 1, column.from, column.to)));
    for (row, index) in runs[axis].iter().zip(0..) {
        events.extend([(row.to, 0, row.line, index), (row.from, 2, row.line, index)]);
    }
    events.sort_unstable();
    let (mut open, mut cuts) = (BTreeMap::new(), Vec::new());
    for (x, event, y, top_or_row) in events {
        match event {
            0 => _ = open.remove(&y),
            1 => cuts.extend(
                open.range(y..=top_or_row).map(|(&y, &row)| (row, x, numbers.of(orient(Point::new(x, y))))),
            ),
            _ => _ = open.insert(y, top_or_row as u32),
        }
    }
    cuts
}
