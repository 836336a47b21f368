//! The trees seen so far that no other beats in both length and delay.

use super::tree::{Shape, Tree};

pub(super) struct Entry {
    pub length: f64,
    pub delay: f64,
    /// The driver's part of the delay.
    pub driven: f64,
    pub shape: Shape,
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
                [Entry { length, delay, driven: delay - whole.delay, shape: tree.shape() }],
            );
        }
        is_new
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
