//! Two ways to raise a leaf's bound over full trees, for nets in which many trees tie.
//!
//! Both ask only about the trees that are shorter than a stated length. The leaf's sum leaves those few
//! choices, since going against a reduced cost raises it.

use std::collections::HashMap;

use hanan_model::Length;
use num_integer::Integer;

use super::error::{Checked, bad, require};
use super::format::{Subtour, Sweep};
use super::full_trees::FullTree;

const MAX_STATES: usize = 1 << 22;

/// A full tree that such a tree may have.
pub(super) struct Item<'a> {
    pub tree: &'a FullTree,
    /// What lacking it and having it add to the leaf's sum. Lacking it may be ruled out.
    pub out: Option<i128>,
    pub within: i128,
}

/// The least length from `lower` on that whole multiples of the open items can give, when there are n − 1 joins in all.
pub(super) fn least_in_lattice(items: &[Item], pin_count: usize, lower: Length) -> Option<i128> {
    // The sums of the pairs (joins, length) are spanned by `first` and (0, `period`). They must come to `rest`.
    let (mut first, mut period, mut rest) = ([0; 2], 0, [pin_count as i128 - 1, lower.into()]);
    for Item { tree, out, .. } in items {
        let mut pair = [tree.pins.len() as i128 - 1, tree.length.into()];
        if out.is_none() {
            rest = [rest[0] - pair[0], rest[1] - pair[1]];
            continue;
        }
        while pair[0] != 0 {
            let times = first[0] / pair[0];
            (first, pair) = (pair, [first[0] - times * pair[0], first[1] - times * pair[1]]);
        }
        period = pair[1].gcd(&period);
    }
    let times = rest[0].checked_div(first[0]).unwrap_or(0);
    let over = times * first[1] - rest[1];
    let over = over.checked_rem_euclid(period).unwrap_or(over);
    (times * first[0] == rest[0] && over >= 0).then_some(i128::from(lower) + over)
}

/// The groups of two pins or more into which the items taken join the pins in hand. A pin is a bit.
type Groups = Vec<u64>;
/// The least length that leads to each state, and what the sum may then still rise by.
type States = HashMap<Groups, (Length, i128)>;

/// The least length of a tree of these items that raises the leaf's sum by at most `room`.
pub(super) fn least_by_sweep(
    items: &[Item],
    pin_count: usize,
    sets: &[Subtour],
    sweep: &Sweep,
    room: i128,
) -> Checked<Option<Length>> {
    let mut turns = vec![None; pin_count];
    let is_new =
        |(turn, &pin): (usize, &usize)| turns.get_mut(pin).is_some_and(|slot| slot.replace(turn).is_none());
    require(
        sweep.order.len() == pin_count && sweep.order.iter().enumerate().all(is_new),
        "a sweep does not list each pin once",
    )?;
    let sets = sets.get(..sweep.sets).ok_or_else(|| bad("a sweep watches more sets than its leaf has"))?;
    let has = |set: &Subtour, pin: usize| set.pins.binary_search(&pin).is_ok() != set.is_complement;
    let last_of = |set| sweep.order.iter().copied().rfind(|&pin| has(set, pin));
    let lasts = Vec::from_iter(sets.iter().map(last_of));
    let mut items = Vec::from_iter(
        items.iter().map(|item| (item.tree.pins.iter().map(|&pin| turns[pin]).min().flatten(), item)),
    );
    items.sort_by_key(|entry| entry.0);

    let (mut items, mut in_hand) = (items.into_iter().peekable(), [None; 64]);
    let mut states = States::from([(Groups::new(), (0, room))]);
    for (turn, &pin) in sweep.order.iter().enumerate() {
        let members = |in_hand: &[Option<usize>], set| {
            (0..).zip(in_hand).map(|(bit, pin)| u64::from(pin.is_some_and(|pin| has(set, pin))) << bit).sum()
        };
        while let Some((_, item)) = items.next_if(|entry| entry.0 == Some(turn)) {
            let pins = item.tree.pins.iter().map(|&pin| bit_of(&mut in_hand, pin)).sum::<Checked<u64>>()?;
            let sets = Vec::from_iter(sets.iter().map(|set| (members(&in_hand, set), set.weight)));
            states = decide(states, item, pins, &sets);
            require(states.len() <= MAX_STATES, "a sweep has too many states")?;
        }
        let bit = bit_of(&mut in_hand, pin)?;
        let goes_on = sets.iter().zip(&lasts).filter(|&(set, &last)| has(set, pin) && last != Some(pin));
        let sets = Vec::from_iter(goes_on.map(|(set, _)| (members(&in_hand, set), set.weight)));
        in_hand[bit.trailing_zeros() as usize] = None;
        if turn + 1 < pin_count {
            states = finish(states, bit, &sets);
        }
    }
    Ok(states.into_values().map(|(length, _)| length).min())
}

fn bit_of(in_hand: &mut [Option<usize>; 64], pin: usize) -> Checked<u64> {
    let place = [Some(pin), None].iter().find_map(|wanted| in_hand.iter().position(|held| held == wanted));
    let place = place.ok_or_else(|| bad("a sweep has over 64 pins in hand"))?;
    in_hand[place] = Some(pin);
    Ok(1 << place)
}

fn keep(states: &mut States, mut groups: Groups, length: Length, room: i128) {
    if room >= 0 {
        groups.sort_unstable();
        states
            .entry(groups)
            .and_modify(|known| *known = (length, room).min(*known))
            .or_insert((length, room));
    }
}

/// Goes on both without the item and with it. A set loses a join for each two of its groups that the item joins from outside.
fn decide(states: States, item: &Item, pins: u64, sets: &[(u64, i128)]) -> States {
    let mut next = States::with_capacity(states.len());
    for (groups, (length, room)) in states {
        if room >= item.within && groups.iter().all(|group| (group & pins).count_ones() < 2) {
            let (met, mut others): (Groups, Groups) = groups.iter().partition(|&group| group & pins != 0);
            let lost = |&(set, weight): &(u64, i128)| {
                let direct = (set & pins).count_ones();
                let all = direct
                    + met.iter().filter(|&group| group & set != 0 && group & set & pins == 0).count() as u32;
                weight.saturating_mul((all.max(1) - direct.max(1)).into())
            };
            let room = sets.iter().map(lost).fold(room - item.within, i128::saturating_sub);
            others.push(met.iter().fold(pins, |joined, group| joined | group));
            keep(&mut next, others, length + item.tree.length, room);
        }
        item.out.into_iter().for_each(|rise| keep(&mut next, groups.clone(), length, room - rise));
    }
    next
}

/// Lets a pin go, which must be joined to one that stays. A set that goes on loses a join unless it has such a pin.
fn finish(states: States, pin: u64, sets: &[(u64, i128)]) -> States {
    let mut next = States::with_capacity(states.len());
    for (mut groups, (length, room)) in states {
        if let Some(place) = groups.iter().position(|group| group & pin != 0) {
            let rest = groups.swap_remove(place) & !pin;
            groups.extend((rest.count_ones() > 1).then_some(rest));
            let lost = sets.iter().filter(|(set, _)| set & rest == 0).map(|&(_, weight)| weight);
            keep(&mut next, groups, length, lost.fold(room, i128::saturating_sub));
        }
    }
    next
}
