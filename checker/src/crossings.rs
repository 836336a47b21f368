//! Which straight runs enter a barrier, by a sweep across their lines.
//!
//! The barriers on the sweep line are open intervals that may overlap. Those that hold the start of a
//! run are the ones that have begun less the ones that have ended, which a Fenwick tree counts.

use std::collections::BTreeSet;

use hanan_model::{Coord, Direction, Rect};

use crate::runs::Run;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Leave,
    Run,
    Enter,
}

/// For each run, the first coordinate along it from which it is inside a barrier. O(n log n).
pub(crate) fn first_entries(runs: &[Run], barriers: &[Rect], direction: Direction) -> Vec<Option<Coord>> {
    let barriers: Vec<Rect> = barriers.iter().map(|rect| rect.map(|point| direction.orient(point))).collect();
    let mut events: Vec<_> =
        runs.iter().enumerate().map(|(index, run)| (run.line, Event::Run, index)).collect();
    for (index, barrier) in barriers.iter().enumerate() {
        events.extend([(barrier.min.y, Event::Enter, index), (barrier.max.y, Event::Leave, index)]);
    }
    events.sort_unstable();

    let mut depth = Depth::over(barriers.iter().flat_map(|barrier| [barrier.min.x, barrier.max.x]).collect());
    let mut starts = BTreeSet::new();
    let mut entries = vec![None; runs.len()];
    for (_, event, index) in events {
        match event {
            Event::Enter => {
                depth.cover(barriers[index], 1);
                starts.insert((barriers[index].min.x, index));
            }
            Event::Leave => {
                depth.cover(barriers[index], -1);
                starts.remove(&(barriers[index].min.x, index));
            }
            Event::Run => {
                let Run { from, to, .. } = runs[index];
                let next_start = starts.range((from, 0)..).next().map(|&(start, _)| start);
                let entry = if depth.just_after(from) > 0 { Some(from) } else { next_start };
                entries[index] = entry.filter(|&entry| entry < to);
            }
        }
    }
    entries
}

/// How many intervals cover each place, as a Fenwick tree of changes over their ends.
struct Depth {
    ends: Vec<Coord>,
    sums: Vec<isize>,
}

impl Depth {
    fn over(mut ends: Vec<Coord>) -> Self {
        ends.sort_unstable();
        ends.dedup();
        Self { sums: vec![0; ends.len() + 1], ends }
    }

    fn cover(&mut self, barrier: Rect, times: isize) {
        for (x, change) in [(barrier.min.x, times), (barrier.max.x, -times)] {
            let mut slot = self.slot(x);
            while slot < self.sums.len() {
                self.sums[slot] += change;
                slot += 1 << slot.trailing_zeros();
            }
        }
    }

    fn just_after(&self, x: Coord) -> isize {
        let (mut slot, mut depth) = (self.slot(x), 0);
        while slot > 0 {
            depth += self.sums[slot];
            slot &= slot - 1;
        }
        depth
    }

    fn slot(&self, x: Coord) -> usize {
        self.ends.partition_point(|&end| end <= x)
    }
}
