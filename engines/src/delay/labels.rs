//! What a subtree shows to the rest of its tree, and the fronts of those that no other beats.

use super::circuit::Number;

/// Where [`Label::costs`] has the greatest delay, if the first cost is the sum, and the most that a path is over its limit.
pub(super) const WORST: usize = 1;
pub(super) const EXCESS: usize = 2;

/// A subtree. Its capacitance follows from its sinks and its length.
#[derive(Clone, Copy)]
pub(super) struct Label<N, const K: usize> {
    pub length: N,
    /// From its top: the delay that is sought, and then what the limits need, if `K` is 3.
    pub costs: [N; K],
}

impl<N: Number, const K: usize> Label<N, K> {
    /// Two subtrees with one top. `adds` says that the delay is a sum over the sinks.
    #[inline]
    pub fn joined(&self, other: &Self, adds: bool) -> Self {
        let (a, b) = (&self.costs, &other.costs);
        let costs = std::array::from_fn(|at| if at == 0 && adds { a[at] + b[at] } else { a[at].max(b[at]) });
        Self { length: self.length + other.length, costs }
    }

    /// Whether it is as good in every tree, where each step of its length adds at least `slope` to the delay on the way
    /// from the source. So a subtree that is slower within can beat a longer one.
    #[inline]
    pub fn beats(&self, other: &Self, slope: N) -> bool {
        self.length <= other.length
            && self.costs[0] <= other.costs[0] + slope * (other.length - self.length)
            && self.costs[1..].iter().zip(&other.costs[1..]).all(|(a, b)| a <= b)
    }
}

/// Whether a label of `front`, which is in order of length, beats this one.
#[inline]
pub(super) fn is_beaten<N: Number, const K: usize>(
    front: &[Label<N, K>],
    label: &Label<N, K>,
    slope: N,
) -> bool {
    let shorter = front.iter().rev().skip_while(|other| other.length > label.length);
    // With one cost, the longest of these is the fastest.
    shorter.take(if K == 1 { 1 } else { usize::MAX }).any(|other| other.beats(label, slope))
}

/// Adds a label that is not beaten.
pub(super) fn insert<N: Number, const K: usize>(front: &mut Vec<Label<N, K>>, label: Label<N, K>, slope: N) {
    front.retain(|other| !label.beats(other, slope));
    front.insert(front.partition_point(|other| other.length < label.length), label);
}

/// Visits enough of the joins of two fronts that each other is beaten.
#[inline]
pub(super) fn for_each_join<N: Number, const K: usize>(
    [mut one, mut other]: [&[Label<N, K>]; 2],
    adds: bool,
    mut visit: impl FnMut(Label<N, K>),
) {
    if K > 1 || adds {
        return one.iter().for_each(|a| other.iter().for_each(|b| visit(a.joined(b, adds))));
    }
    // Only a faster label on the slower side can gain.
    while let ([a, ..], [b, ..]) = (one, other) {
        visit(a.joined(b, false));
        one = &one[usize::from(a.costs[0] >= b.costs[0])..];
        other = &other[usize::from(b.costs[0] >= a.costs[0])..];
    }
}

/// The fronts of one set of sinks.
#[derive(Default)]
pub(super) struct Row<N, const K: usize> {
    labels: Vec<Label<N, K>>,
    starts: Vec<u32>,
    /// A bit for each vertex that has a label. Empty if none has.
    held: Vec<u64>,
}

impl<N: Number, const K: usize> Row<N, K> {
    pub fn pack(fronts: &[Vec<Label<N, K>>]) -> Self {
        if fronts.iter().all(Vec::is_empty) {
            return Self::default();
        }
        let ends = fronts.iter().scan(0, |end, front| {
            *end += front.len() as u32;
            Some(*end)
        });
        let word =
            |fronts: &[Vec<_>]| fronts.iter().rev().fold(0, |word, it| 2 * word + u64::from(!it.is_empty()));
        let (starts, held) = ([0].into_iter().chain(ends).collect(), fronts.chunks(64).map(word).collect());
        Self { labels: fronts.concat(), starts, held }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..]) + size_of_val(&self.starts[..])
    }

    #[inline]
    pub fn at(&self, vertex: usize) -> &[Label<N, K>] {
        match self.starts.get(vertex..vertex + 2) {
            Some(ends) => &self.labels[ends[0] as usize..ends[1] as usize],
            None => &[],
        }
    }

    /// Visits the vertices at which both have labels.
    #[inline]
    pub fn for_each_shared(&self, other: &Self, mut visit: impl FnMut(usize)) {
        for (index, (a, b)) in self.held.iter().zip(&other.held).enumerate() {
            let mut word = a & b;
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}
