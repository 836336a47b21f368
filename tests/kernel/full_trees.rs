//! The set of full trees is just the one that `docs/certificate-format.md` specifies. This second reading of
//! that page builds every comb, and only then tests it.

use std::collections::BTreeMap;

use hanan_checker::certificate::{full_trees, screened_trees};
use hanan_model::{Deadline, Length, Net, Point};
use proptest::prelude::*;

use crate::nets::*;

/// The pins, turned so that spines run toward rising x, and their bottleneck distances.
struct Pins {
    at: Vec<Point>,
    bottleneck: Vec<Vec<Length>>,
    is_screened: bool,
}

/// The least, over all paths, of the longest step.
fn bottlenecks(pins: &[Point]) -> Vec<Vec<Length>> {
    let mut table = Vec::from_iter(pins.iter().map(|a| Vec::from_iter(pins.iter().map(|&b| a.distance(b)))));
    for (via, a, b) in
        (0..pins.len().pow(3)).map(|k| (k / pins.len().pow(2), k / pins.len() % pins.len(), k % pins.len()))
    {
        table[a][b] = table[a][b].min(table[a][via].max(table[via][b]));
    }
    table
}

fn kruskal(members: &[usize], length: impl Fn(usize, usize) -> Length) -> Vec<(Vec<usize>, Length)> {
    let pairs = members.iter().flat_map(|&a| members.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
    let mut pairs = Vec::from_iter(pairs.map(|(a, b)| (length(a, b), a, b)));
    pairs.sort();
    let mut piece = BTreeMap::from_iter(members.iter().map(|&pin| (pin, pin)));
    pairs.retain(|&(_, a, b)| {
        let (old, new) = (piece[&a], piece[&b]);
        piece.values_mut().filter(|label| **label == old).for_each(|label| *label = new);
        old != new
    });
    pairs.into_iter().map(|(length, a, b)| (vec![a, b], length)).collect()
}

impl Pins {
    fn spanning(&self, members: &[usize]) -> Length {
        kruskal(members, |a, b| self.bottleneck[a][b]).iter().map(|edge| edge.1).sum()
    }

    fn has_pin_in_lune(&self, a: Point, b: Point) -> bool {
        self.at.iter().any(|pin| pin.distance(a).max(pin.distance(b)) < a.distance(b))
    }

    fn has_pin_in_box(&self, a: Point, b: Point) -> bool {
        self.at.iter().any(|pin| (pin.x - a.x) * (pin.x - b.x) < 0 && (pin.y - a.y) * (pin.y - b.y) < 0)
    }

    fn is_bridged(
        &self,
        one: &[(Point, Point)],
        other: &[(Point, Point)],
        length: Length,
        ends_at_pin: bool,
    ) -> bool {
        let gap = |at: i64, a: i64, b: i64| (a.min(b) - at).max(at - a.max(b)).max(0);
        let near = |side: &[(Point, Point)]| {
            let distance = |pin: Point| {
                side.iter().map(|(a, b)| gap(pin.x, a.x, b.x) + gap(pin.y, a.y, b.y)).min().unwrap()
            };
            Vec::from_iter(
                (0..self.at.len())
                    .filter(|&pin| distance(self.at[pin]) < length + Length::from(!ends_at_pin)),
            )
        };
        near(one).iter().any(|&a| near(other).iter().any(|&b| self.bottleneck[a][b] <= length))
    }

    /// The length of the comb with this root, teeth and end, and perhaps a branch on its last tooth, if it is kept.
    fn kept(&self, along: &[usize], branch: Option<usize>) -> Option<Length> {
        let (last, line) = (along.len() - 1, self.at[along[0]].y);
        let feet = Vec::from_iter(along.iter().map(|&pin| Point::new(self.at[pin].x, line)));
        // Pin i hangs from joint i, and the joints form a path. The two end pins are their own joints.
        let members = Vec::from_iter(along.iter().copied().chain(branch));
        let mut joints = feet[..last].to_vec();
        joints.extend(branch.map(|pin| Point::new(feet[last].x, self.at[pin].y)));
        joints.push(self.at[members[members.len() - 1]]);
        let tooth = |i: usize| joints[i].distance(self.at[members[i]]);
        let link = |i: usize| joints[i].distance(joints[i + 1]);
        let (count, ends) = (members.len(), members.len() - 1);

        let is_on_a_pin = joints[1..ends].iter().any(|joint| self.at.contains(joint));
        let has_full_lune = (0..ends).any(|i| {
            self.has_pin_in_lune(joints[i], joints[i + 1])
                || self.has_pin_in_lune(joints[i], self.at[members[i]])
        }) || self.has_pin_in_lune(feet[last - 1], feet[last]);
        let has_full_box = (0..last).any(|i| {
            self.has_pin_in_box(self.at[along[i]], feet[i + 1])
                || (i + 1 < last && self.has_pin_in_box(feet[i], self.at[along[i + 1]]))
        });
        let has_long_edge = (0..count).any(|b| {
            (0..b).any(|a| {
                (a..b)
                    .map(link)
                    .chain([tooth(a), tooth(b)])
                    .any(|edge| edge > self.bottleneck[members[a]][members[b]])
            })
        });
        let up_to = |end: usize| (0..end).map(|i| tooth(i) + link(i)).sum::<Length>();
        let has_long_start = (1..last).any(|i| up_to(i) > self.spanning(&members[..=i]));
        let is_screened_out = || {
            let teeth = Vec::from_iter((0..count).map(|i| (joints[i], self.at[members[i]])));
            let links = Vec::from_iter((0..ends).map(|i| (joints[i], joints[i + 1])));
            let spares_tooth = |i: usize| {
                let rest = [&teeth[..i], &teeth[i + 1..], &links].concat();
                self.is_bridged(&[(teeth[i].1, teeth[i].1)], &rest, tooth(i), true)
            };
            let spares_link = |i: usize| {
                let [before, after] = [[&teeth[..=i], &links[..i]], [&teeth[i + 1..], &links[i + 1..]]]
                    .map(|side| side.concat());
                link(i) > 0 && self.is_bridged(&before, &after, link(i), i == 0 || i + 1 == ends)
            };
            (1..ends).any(spares_tooth)
                || (0..ends).any(spares_link)
                || (1..last).any(|i| up_to(i) == self.spanning(&members[..=i]))
        };
        let fails = is_on_a_pin || has_full_lune || has_full_box || has_long_edge || has_long_start;
        (!fails && up_to(ends) < self.spanning(&members) && !(self.is_screened && is_screened_out()))
            .then(|| up_to(ends))
    }

    fn grow(&self, along: &mut Vec<usize>, found: &mut BTreeMap<Vec<usize>, Length>) {
        let (root, end) = (self.at[along[0]], self.at[along[along.len() - 1]]);
        let is_branch =
            |&pin: &usize| self.at[pin].x > end.x && (self.at[pin].y - root.y) * (end.y - self.at[pin].y) > 0;
        for branch in (0..self.at.len()).filter(is_branch).map(Some).chain([None]).filter(|_| along.len() > 2)
        {
            let Some(length) = self.kept(along, branch) else { continue };
            let mut pins = Vec::from_iter(along.iter().copied().chain(branch));
            pins.sort();
            found.entry(pins).and_modify(|known| *known = length.min(*known)).or_insert(length);
        }
        for (next, at) in
            self.at.iter().enumerate().filter(|_| along.len() == 1 || end.y != root.y).collect::<Vec<_>>()
        {
            if at.x > root.x
                && at.x >= end.x
                && (at.y - root.y) * (end.y - root.y) <= 0
                && !along.contains(&next)
            {
                along.push(next);
                self.grow(along, found);
                along.pop();
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1200))]

    #[test]
    fn the_set_is_that_of_the_manual(net in prop_oneof![plain_nets(3..=9, -3..4), plain_nets(4..=9, 0..20), plain_nets(4..=9, 0..200)], is_screened: bool) {
        let pins = net.distinct_pins();
        let mut specified = BTreeMap::from_iter(kruskal(&Vec::from_iter(0..pins.len()), |a, b| pins[a].distance(pins[b])));
        for turn in [0, 1, 4, 6] {
            let turned = Pins { at: pins.iter().map(|&pin| symmetry(turn, pin)).collect(), bottleneck: bottlenecks(&pins), is_screened };
            (0..pins.len()).for_each(|root| turned.grow(&mut vec![root], &mut specified));
        }
        let list = if is_screened { screened_trees } else { full_trees };
        let built = list(&net, &Deadline::never()).unwrap().into_iter().map(|tree| (tree.pins, tree.length));
        prop_assert_eq!(Vec::from_iter(built), Vec::from_iter(specified));
    }
}

#[test]
fn the_allowance_of_combs_grows_with_the_net() {
    let row = Net::new((0..700).map(|x| Point::new(x, 0)).collect()).unwrap();
    assert_eq!(full_trees(&row, &Deadline::never()).unwrap().len(), 699);
}

#[test]
fn screening_long_combs_counts_against_it() {
    let zigzag =
        Net::new((0..300).map(|x| Point::new(10 * x, if x == 0 { 0 } else { 3 - x % 2 * 6 })).collect())
            .unwrap();
    assert!(
        screened_trees(&zigzag, &Deadline::never()).unwrap_err().to_string().contains("too many full trees")
    );
}
