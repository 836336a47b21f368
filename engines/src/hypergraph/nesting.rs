//! Which rows to take from which, so that what is left of each is short.
//!
//! The sets that bind are clusters within clusters. A large one's row has an entry for each edge inside it. Less the rows of
//! the sets that it holds, it has them only for the edges between those. A row that lists the rest nests in the same way,
//! with the other sign.

use super::subtour::Subtour;
use crate::lists::Lists;
use crate::simplex::Entry;

/// The row of a smaller set is too short to be worth taking away.
const MIN_SIZE: usize = 8;
/// A part may have one vertex in so many outside the set.
const VERTICES_PER_STRAY: usize = 100;
const NONE: u32 = u32::MAX;

/// For each row, the multiples of others to add to it. Those come earlier in the order of size, so no circle forms.
pub(super) fn parts<'a>(
    rows: impl ExactSizeIterator<Item = Option<&'a Subtour>>,
    vertices: usize,
) -> Lists<Entry> {
    let count = rows.len();
    let large =
        |(row, set): (u32, Option<&'a Subtour>)| Some((row, set.filter(|set| set.listed.len() >= MIN_SIZE)?));
    let mut sets = Vec::from_iter((0..).zip(rows).filter_map(large));
    sets.sort_by_key(|(_, set)| set.listed.len());
    // The sets so far are in chains, by the middle vertex of each.
    let middle = |set: &Subtour| set.listed[set.listed.len() / 2] as usize;
    let (mut newest, mut before) = (vec![NONE; vertices], Vec::new());
    // For each vertex, the set in hand if that has it and no part for it yet.
    let (mut holders, mut met, mut parts) = (vec![NONE; vertices], Vec::new(), Lists::default());
    for (index, &(_, set)) in (0..).zip(&sets) {
        for &vertex in &set.listed {
            holders[vertex as usize] = index;
            let mut next = newest[vertex as usize];
            while next != NONE {
                met.push(next);
                next = before[next as usize];
            }
        }
        met.sort_unstable();
        parts.push(met.drain(..).rev().filter_map(|other| {
            let (row, part) = sets[other as usize];
            let mut strays = part.listed.iter().filter(|&&vertex| holders[vertex as usize] != index);
            if holders[middle(part)] != index || strays.nth(part.listed.len() / VERTICES_PER_STRAY).is_some()
            {
                return None;
            }
            part.listed.iter().for_each(|&vertex| holders[vertex as usize] = NONE);
            Some((row, if part.lists_the_rest == set.lists_the_rest { -1.0 } else { 1.0 }))
        }));
        before.push(std::mem::replace(&mut newest[middle(set)], index));
    }
    let (mut of_row, mut by_row) = (vec![&[][..]; count], Lists::with_capacity(count, parts.items().len()));
    sets.iter().zip(parts.iter()).for_each(|(&(row, _), parts)| of_row[row as usize] = parts);
    of_row.into_iter().for_each(|parts| by_row.push(parts.iter().copied()));
    by_row
}
