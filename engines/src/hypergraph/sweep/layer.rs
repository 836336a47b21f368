//! The states of a sweep, and how one stage leads from each to the next.

use hanan_model::Length;
use rustc_hash::FxHashMap;

use super::order::SLOTS;
use crate::hypergraph::small::members;

/// For each slot of the frontier, the lowest slot of its group. A free slot is alone.
type Groups = [u8; SLOTS];

#[derive(Clone, Copy)]
pub(super) struct State {
    pub groups: Groups,
    pub cost: Length,
    /// In fixed point: the bound, and the same without what the subtours can still link.
    pub bound: i128,
    pub spent: i128,
    /// The last edge taken, in the trail.
    pub last: u32,
}

pub(super) struct Choice {
    pub edge: u32,
    pub slots: u64,
    pub cost: Length,
    /// What leaving it and taking it add to the bound, if that is allowed.
    pub rises: [Option<i128>; 2],
    /// The price of the links that it makes within subtours.
    pub linked: i128,
}

/// The work on one vertex.
pub(super) struct Stage {
    pub choices: Vec<Choice>,
    pub slot: u8,
    /// The price of the links that the subtours have made or lost if no two slots are joined, and each subtour's slots.
    pub passed: i128,
    pub subtours: Vec<(u64, i128)>,
}

/// The price of the links that the subtours cannot make, since their slots are joined already.
#[multiversion::multiversion(targets("x86_64+popcnt"))]
pub(super) fn lost(subtours: &[(u64, i128)], groups: &Groups) -> i128 {
    if subtours.is_empty() {
        return 0;
    }
    let (mut masks, mut joined, mut price) = ([0_u64; SLOTS], 0_u64, 0);
    for (slot, &group) in groups.iter().enumerate() {
        masks[usize::from(group)] |= 1 << slot;
        joined |= u64::from(usize::from(group) != slot) << group;
    }
    members(joined).enumerate().for_each(|(index, group)| masks[index] = masks[group]);
    for &(subtour, each) in subtours {
        let mut links = 0;
        for mask in &masks[..joined.count_ones() as usize] {
            links += (mask & subtour).count_ones().saturating_sub(1);
        }
        price += each * i128::from(links);
    }
    price
}

type Taken = smallvec::SmallVec<[u32; 4]>;

/// The states after one stage, each with the edges that it took there.
#[derive(Default)]
pub(super) struct Layer {
    pub states: Vec<(State, Taken)>,
    pub places: FxHashMap<Groups, u32>,
    pub taken: Taken,
    pub limit: i128,
    pub is_last: bool,
    pub work: usize,
    /// The calls that `expand` may still make. At zero, the layer lacks some states.
    pub ways_left: usize,
}

impl Layer {
    /// Makes the stage's choices from `first` on, in every way.
    pub fn expand(&mut self, stage: &Stage, first: usize, state: &State) {
        let Some(ways_left) = self.ways_left.checked_sub(1) else { return };
        self.ways_left = ways_left;
        let mut rise = 0;
        for (index, choice) in stage.choices.iter().enumerate().skip(first) {
            if let Some(rise) =
                choice.rises[1].map(|more| rise + more).filter(|rise| state.bound + rise <= self.limit)
                && let Some(groups) = joined(&state.groups, choice.slots)
            {
                let (cost, bound, spent) =
                    (state.cost + choice.cost, state.bound + rise, state.spent + rise - choice.linked);
                self.taken.push(choice.edge);
                self.expand(stage, index + 1, &State { groups, cost, bound, spent, last: state.last });
                self.taken.pop();
            }
            let Some(more) = choice.rises[0].filter(|more| state.bound + rise + more <= self.limit) else {
                return;
            };
            rise += more;
        }
        self.work += 1;
        let mut state = State { spent: state.spent + rise, ..*state };
        if !leave(&mut state.groups, stage.slot) && !self.is_last {
            return;
        }
        let place = *self.places.entry(state.groups).or_insert(self.states.len() as u32);
        match self.states.get_mut(place as usize) {
            None => self.states.push((state, self.taken.clone())),
            Some(known) if (state.cost, -state.spent) < (known.0.cost, -known.0.spent) => {
                *known = (state, self.taken.clone())
            }
            Some(_) => {}
        }
    }
}

/// `None` if two of the slots are in one group.
fn joined(groups: &Groups, slots: u64) -> Option<Groups> {
    let met = members(slots).fold(0_u64, |met, slot| met | 1 << groups[slot]);
    let lowest = (met.count_ones() == slots.count_ones()).then_some(met.trailing_zeros() as u8)?;
    Some(members(met).skip(1).fold(*groups, |groups, old| renamed(groups, old as u8, lowest)))
}

/// Frees the slot, and says whether others of its group stay.
fn leave(groups: &mut Groups, slot: u8) -> bool {
    let is_lowest = std::mem::replace(&mut groups[usize::from(slot)], u8::MAX) == slot;
    let next = is_lowest.then(|| groups.iter().position(|&group| group == slot));
    if let Some(Some(next)) = next {
        *groups = renamed(*groups, slot, next as u8);
    }
    groups[usize::from(slot)] = slot;
    next != Some(None)
}

fn renamed(mut groups: Groups, old: u8, new: u8) -> Groups {
    groups.iter_mut().for_each(|group| *group = if *group == old { new } else { *group });
    groups
}
