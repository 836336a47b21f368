//! The trees seen so far that no other beats in both length and delay.

use super::physics::Step;
use super::tree::{Shape, Tree};

/// A step's price, as a share of the slope to the next slower point. Under 1, a search is drawn into the corner between.
const TILT: f64 = 0.4;
/// A tree that is longer than the shortest by this share gets half the walks: the short end has the most rival trees.
const SHORT: f64 = 0.08;
/// A tree beside a jump of this share, in length or delay, gets twice the walks.
const JUMP: f64 = 0.04;

pub(super) struct Entry {
    pub length: f64,
    pub delay: f64,
    /// The driver's part of the delay.
    pub driven: f64,
    pub shape: Shape,
    /// How many have started here.
    walks: u32,
}

/// By rising length and falling delay.
#[derive(Default)]
pub(super) struct Archive(pub Vec<Entry>);

impl Archive {
    /// Whether it keeps the tree.
    pub fn offer(&mut self, tree: &Tree) -> bool {
        let whole = tree.whole();
        let (length, delay) = (whole.length, whole.delay + tree.physics.driven(&whole));
        let shorter = &self.0[..self.0.partition_point(|entry| entry.length <= length)];
        // One tree's delay can be added up in several orders.
        let is_new =
            whole.excess <= 0.0 && shorter.last().is_none_or(|entry| delay < entry.delay * (1.0 - 1e-12));
        if is_new {
            let start = self.0.partition_point(|entry| entry.length < length);
            let beaten = self.0[start..].partition_point(|entry| entry.delay >= delay);
            self.0.splice(
                start..start + beaten,
                [Entry { length, delay, driven: delay - whole.delay, shape: tree.shape(), walks: 0 }],
            );
        }
        is_new
    }

    /// Its points. `price` is that of delay past the slow end.
    pub fn steps(&self, price: f64) -> Vec<Step> {
        let slopes =
            self.0.windows(2).map(|two| (two[1].length - two[0].length) / (two[0].delay - two[1].delay));
        let step = |(entry, slope): (&Entry, f64)| Step {
            length: entry.length,
            delay: entry.delay,
            price: TILT * slope,
        };
        self.0.iter().zip([price].into_iter().chain(slopes)).map(step).collect()
    }

    /// The tree whose turn it is to start a walk, and whether that is its first.
    pub fn next_start(&mut self) -> (Shape, bool) {
        let (entries, last) = (&self.0, self.0.len() - 1);
        let over = |a: f64, b: f64| if a > b { (a - b) / a } else { 0.0 };
        let turn = |at: usize| {
            let (entry, slower, longer) =
                (&entries[at], &entries[at.saturating_sub(1)], &entries[last.min(at + 1)]);
            // Nothing else moves the fast end.
            let far = if at == last { 1.0 } else { over(entry.length, entries[0].length) / SHORT };
            let jump = over(slower.delay, entry.delay) + over(longer.length, entry.length);
            f64::from(entry.walks + 1) * (1.0 + far * far) / (1.0 + jump / JUMP)
        };
        let next = (0..=last).map(|at| (turn(at), at)).min_by(|a, b| a.0.total_cmp(&b.0));
        let entry = &mut self.0[next.map_or(0, |(_, at)| at)];
        entry.walks = entry.walks.saturating_add(1);
        (entry.shape.clone(), entry.walks == 1)
    }

    /// Drops trees that gain little, until there are at most about `most`. The ends stay.
    pub fn thin(&mut self, most: usize) {
        let [first, last] = [0, self.0.len() - 1].map(|end| (self.0[end].length, self.0[end].delay));
        let along = |entry: &Entry| {
            (entry.length - first.0) / (last.0 - first.0) + (first.1 - entry.delay) / (first.1 - last.1)
        };
        if self.0.len() > most {
            self.0
                .dedup_by(|next, kept| next.length < last.0 && along(next) - along(kept) < 2.0 / most as f64);
        }
    }
}
