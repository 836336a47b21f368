//! A set of full Steiner trees that is sure to hold an optimal tree's.
//!
//! Of the optimal trees, take one with the most full components. By Hwang's theorem (SIAM J. Applied
//! Math. 30, 1976) each can be drawn as a comb: a straight spine from a root pin, with teeth on alternate
//! sides. The last tooth may have no length, or one branch that points on along the spine. Combs are
//! grown in four directions, and one is dropped only if a tree that has it could be made strictly shorter,
//! or as short with more components. So ties cannot make two tests remove every optimum between them.

use std::collections::BTreeMap;

use hanan_model::{Deadline, Length, Net, Point, Rect, Wire};

use super::error::{BadCertificate, Checked, require};
use super::screen::{distance, has_spare_edge};

/// The bottleneck distances of all pairs are kept.
const MAX_PINS: usize = 5000;
/// A net that ties in ways that make more combs than this for each pin is refused.
const MAX_COMBS_PER_PIN: usize = 2000;
/// Screening takes about the square of a comb's pins, times the pins near it. So much of that counts as one more comb.
const SCREENING_PER_COMB: usize = 256;

/// A tree whose pins are all leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FullTree {
    /// Sorted ranks among [`Net::distinct_pins`].
    pub pins: Vec<usize>,
    /// The length of the shortest comb on these pins that passed the tests.
    pub length: Length,
}

/// The full trees of a plain net that a proof must cover, sorted by their pins.
///
/// # Errors
/// If the net is not plain or is too large, or once the deadline has passed.
pub fn full_trees(net: &Net, deadline: &Deadline) -> Result<Vec<FullTree>, BadCertificate> {
    list(net, false, deadline)
}

/// The same, less those that fail a stronger test. On arrays and clusters that leaves far fewer.
///
/// # Errors
/// As [`full_trees`].
pub fn screened_trees(net: &Net, deadline: &Deadline) -> Result<Vec<FullTree>, BadCertificate> {
    list(net, true, deadline)
}

pub(super) fn index_of(trees: &[FullTree], pins: &[usize]) -> Option<usize> {
    trees.binary_search_by(|tree| tree.pins[..].cmp(pins)).ok()
}

fn list(net: &Net, is_screened: bool, deadline: &Deadline) -> Checked<Vec<FullTree>> {
    require(net.is_plain(), "full trees prove nothing about obstacles or limits")?;
    let pins = net.distinct_pins();
    require(pins.len() <= MAX_PINS, "the net has too many pins for a proof over full trees")?;
    let (mut found, bottleneck) = spanning_tree(&pins);
    let longest_edge = found.values().copied().max().unwrap_or(0);
    let mut combs_left = MAX_COMBS_PER_PIN * pins.len();
    let turns: [fn(Point) -> Point; 4] =
        [|p| p, |p| Point::new(-p.x, p.y), Point::transposed, |p| Point::new(-p.y, p.x)];
    for turn in turns {
        let mut sorted: Vec<Pin> = pins.iter().map(|&pin| turn(pin)).zip(0..).collect();
        sorted.sort_unstable();
        let mut search = Search {
            sorted: &sorted,
            bottleneck: &bottleneck,
            longest_edge,
            is_screened,
            found: &mut found,
            combs_left: &mut combs_left,
            deadline,
        };
        for &(root, rank) in &sorted {
            search.grow(&Comb::of_root((root, rank)))?;
        }
    }
    Ok(found.into_iter().map(|(pins, length)| FullTree { pins, length }).collect())
}

/// The edges of the minimum spanning tree that is first in the order (length, rank, rank), which are
/// the only full trees of two pins that are needed, and the longest edge on its path between each pair.
fn spanning_tree(pins: &[Point]) -> (BTreeMap<Vec<usize>, Length>, Vec<Vec<Length>>) {
    let link = |a: usize, b: usize| (pins[a].distance(pins[b]), a.min(b), a.max(b));
    let (mut edges, mut bottleneck) = (BTreeMap::new(), vec![vec![0; pins.len()]; pins.len()]);
    // Prim's algorithm. Each pin that waits has its first link to those that are joined.
    let mut waiting = Vec::from_iter((1..pins.len()).map(|pin| (link(0, pin), pin)));
    let mut joined = vec![0];
    while let Some(next) = (0..waiting.len()).min_by_key(|&place| waiting[place]) {
        let ((length, a, b), pin) = waiting.swap_remove(next);
        for &other in &joined {
            let longest = length.max(bottleneck[if pin == a { b } else { a }][other]);
            (bottleneck[pin][other], bottleneck[other][pin]) = (longest, longest);
        }
        waiting.iter_mut().for_each(|(first, other)| *first = link(pin, *other).min(*first));
        joined.push(pin);
        edges.insert(vec![a, b], length);
    }
    (edges, bottleneck)
}

/// A pin's place, turned so that spines run toward rising x, and its rank.
type Pin = (Point, usize);

struct Comb {
    /// Each pin's rank, and the longest edge on its way to the last joint.
    pins: Vec<(usize, Length)>,
    /// From each pin's joint to the pin. The root and the last pin are their own joints.
    teeth: Vec<Wire>,
    length: Length,
}

impl Comb {
    fn of_root((place, rank): Pin) -> Self {
        Self { pins: vec![(rank, 0)], teeth: vec![Wire::new(place, place)], length: 0 }
    }

    /// Where the spine ends so far, and the pin of the last tooth.
    fn end(&self) -> (Point, Point) {
        let last = self.teeth[self.teeth.len() - 1];
        (last.a, last.b)
    }

    /// With an edge to a new joint, and one from there to a pin.
    fn with(&self, joint: Point, (place, rank): Pin) -> Self {
        let (step, tooth) = (self.end().0.distance(joint), joint.distance(place));
        let pins =
            self.pins.iter().map(|&(taken, longest)| (taken, longest.max(step))).chain([(rank, tooth)]);
        let teeth = self.teeth.iter().copied().chain([Wire::new(joint, place)]).collect();
        Self { pins: pins.collect(), teeth, length: self.length + step + tooth }
    }
}

struct Search<'a> {
    sorted: &'a [Pin],
    bottleneck: &'a [Vec<Length>],
    /// The largest of the bottleneck distances.
    longest_edge: Length,
    is_screened: bool,
    found: &'a mut BTreeMap<Vec<usize>, Length>,
    combs_left: &'a mut usize,
    deadline: &'a Deadline,
}

impl<'a> Search<'a> {
    fn grow(&mut self, comb: &Comb) -> Checked<()> {
        *self.combs_left = self.combs_left.saturating_sub(1);
        require(*self.combs_left > 0, "the net has too many full trees for a proof over them")?;
        require(!self.deadline.has_passed(), "the time ran out")?;
        let (is_root, (joint, last)) = (comb.pins.len() == 1, comb.end());
        let side = |point: Point| (point.y - joint.y).signum();
        for &(place, rank) in self.pins_from(joint.x + i64::from(is_root)) {
            let foot = Point::new(place.x, joint.y);
            // What fails these fails them for every longer spine too.
            if !self.is_lune_empty(joint, foot) || !self.is_box_empty(last, foot) {
                break;
            }
            if side(place) * side(last) > 0 || comb.pins.iter().any(|&(taken, _)| taken == rank) {
                continue;
            }
            if !is_root {
                self.end_with(comb, (place, rank));
                self.end_with_branch(comb, (place, rank));
            }
            // Without its last tooth, the comb so far could give way to edges of the spanning tree.
            let tooth = self.join(comb, foot, (place, rank)).filter(|_| self.is_box_empty(joint, place));
            if let Some(longer) = tooth
                && longer.length - foot.distance(place) + Length::from(self.is_screened)
                    <= self.spanning(&longer)
                && !self.is_screened_out(&longer)
            {
                self.grow(&longer)?;
            }
        }
        Ok(())
    }

    /// The last tooth and the last piece of spine are one edge, with a bend.
    fn end_with(&mut self, comb: &Comb, (place, rank): Pin) {
        let joint = comb.end().0;
        let edge = joint.distance(place);
        if self.is_within_bottlenecks(&comb.pins, rank, edge) && self.is_lune_empty(joint, place) {
            self.keep(&comb.with(place, (place, rank)));
        }
    }

    /// The last tooth goes to `tip`, and has a branch to a pin that is farther along and nearer the spine.
    fn end_with_branch(&mut self, comb: &Comb, tip: Pin) {
        let joint = comb.end().0;
        // The way from the spine to the branch and on to the tip is two edges.
        if comb.pins.iter().any(|&(rank, _)| joint.distance(tip.0) > 2 * self.bottleneck[rank][tip.1]) {
            return;
        }
        let reach = self.longest_edge;
        for &(place, rank) in
            self.pins_from(tip.0.x + 1).iter().take_while(|(place, _)| place.x - tip.0.x <= reach)
        {
            let is_between = (place.y - joint.y).signum() * (tip.0.y - place.y).signum() > 0;
            let fork = Point::new(tip.0.x, place.y);
            // The branch is tested again later, but most fail here for less.
            let may_branch =
                || fork.distance(place) <= self.bottleneck[tip.1][rank] && self.is_lune_empty(fork, place);
            if is_between
                && may_branch()
                && let Some(forked) = self.join(comb, fork, tip)
            {
                self.end_with(&forked, (place, rank));
            }
        }
    }

    /// Adds an edge to a new Steiner point, and one from there to a pin, if both pass the tests.
    fn join(&self, comb: &Comb, steiner: Point, (place, rank): Pin) -> Option<Comb> {
        let joint = comb.end().0;
        let (step, tooth) = (joint.distance(steiner), steiner.distance(place));
        // The shorter is the quicker to test.
        let edges = if step < tooth { [joint, place] } else { [place, joint] };
        let passes = self.is_within_bottlenecks(&comb.pins, rank, step.max(tooth))
            && self.sorted.binary_search_by_key(&steiner, |pin| pin.0).is_err()
            && edges.iter().all(|&end| self.is_lune_empty(steiner, end));
        passes.then(|| comb.with(steiner, (place, rank)))
    }

    /// A comb that is no shorter than edges of the spanning tree can give way to them, for more components.
    fn keep(&mut self, comb: &Comb) {
        if comb.length < self.spanning(comb) && !self.is_screened_out(comb) {
            let mut pins: Vec<usize> = comb.pins.iter().map(|pin| pin.0).collect();
            pins.sort_unstable();
            let length = self.found.entry(pins).or_insert(comb.length);
            *length = comb.length.min(*length);
        }
    }

    /// What rules out the start of a comb rules out all of it.
    fn is_screened_out(&mut self, comb: &Comb) -> bool {
        self.is_screened && {
            let around = Rect::around(comb.teeth.iter().map(|tooth| tooth.b)).expect("a comb has pins");
            let reach = comb.pins.iter().map(|pin| pin.1).max().unwrap_or(0);
            let beside =
                self.pins_from(around.min.x - reach).iter().take_while(|pin| pin.0.x <= around.max.x + reach);
            let near = Vec::from_iter(beside.copied().filter(|pin| distance(pin.0, around) <= reach));
            let work = comb.pins.len().pow(2) * near.len() / SCREENING_PER_COMB;
            *self.combs_left = self.combs_left.saturating_sub(work);
            has_spare_edge(&comb.teeth, &near, self.bottleneck)
        }
    }

    /// The minimum spanning tree of the comb's pins under bottleneck distances. Those are an ultrametric,
    /// so each pin may simply join the nearest one before it.
    fn spanning(&self, comb: &Comb) -> Length {
        let nearest = |index: usize| {
            comb.pins[..index].iter().map(|pin| self.bottleneck[pin.0][comb.pins[index].0]).min()
        };
        (1..comb.pins.len()).filter_map(nearest).sum()
    }

    /// No edge between two pins is longer than their bottleneck distance, or a shorter one could replace it.
    fn is_within_bottlenecks(&self, pins: &[(usize, Length)], rank: usize, edge: Length) -> bool {
        pins.iter().all(|&(other, longest)| longest.max(edge) <= self.bottleneck[other][rank])
    }

    /// A pin that is nearer to both ends of an edge than they are to each other could replace the edge.
    fn is_lune_empty(&self, a: Point, b: Point) -> bool {
        let length = a.distance(b);
        let mut near = self
            .pins_from(a.x.max(b.x) - length + 1)
            .iter()
            .take_while(|pin| pin.0.x < a.x.min(b.x) + length);
        !near.any(|&(pin, _)| pin.distance(a) < length && pin.distance(b) < length)
    }

    /// Two edges at a right angle span a box. A pin inside it could shorten the tree.
    fn is_box_empty(&self, a: Point, b: Point) -> bool {
        let Rect { min, max, .. } = Rect::new(a, b);
        !self
            .pins_from(min.x + 1)
            .iter()
            .take_while(|pin| pin.0.x < max.x)
            .any(|pin| min.y < pin.0.y && pin.0.y < max.y)
    }

    fn pins_from(&self, x: i64) -> &'a [Pin] {
        &self.sorted[self.sorted.partition_point(|pin| pin.0.x < x)..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No net that is quick to check uses up the real allowance.
    #[test]
    fn a_search_that_has_used_up_its_combs_is_refused() {
        let (root, found) = (Point::new(0, 0), &mut BTreeMap::new());
        let mut search = Search {
            sorted: &[],
            bottleneck: &[],
            longest_edge: 0,
            is_screened: false,
            found,
            combs_left: &mut 2,
            deadline: &Deadline::never(),
        };
        let comb = Comb::of_root((root, 0));
        assert_eq!([(); 2].map(|()| search.grow(&comb).is_ok()), [true, false]);
    }
}
