//! Where each row of a program comes from, and the same as a certificate states it.

use std::sync::Arc;

use hanan_checker::certificate::{FullTree, Row};
use rustc_hash::FxHashMap;

use super::rounding::Recipe;
use super::subtour::Subtour;

/// A longer chain of roundings would take too much of the stack to write down, or to drop.
const MAX_RANK: usize = 500;

#[derive(Clone)]
pub(super) enum Origin {
    Set(Arc<Subtour>),
    /// With how it was made, if that is kept.
    Rounded(Option<Arc<Derivation>>),
}

pub(super) struct Derivation {
    divisor: i64,
    parts: Vec<(Origin, i64)>,
    raised: Vec<u32>,
    rank: usize,
}

impl Origin {
    pub fn set(&self) -> Option<&Subtour> {
        if let Self::Set(set) = self { Some(set) } else { None }
    }

    /// `None` if it is too far from the sets.
    pub fn derived<'a>(recipe: Recipe, origin_of: impl Fn(usize) -> &'a Self) -> Option<Self> {
        let Recipe { divisor, weights, raised } = recipe;
        let parts = Vec::from_iter(
            weights.into_iter().map(|(row, weight)| (origin_of(row as usize).clone(), weight)),
        );
        let rank_of = |part: &Self| if let Self::Rounded(Some(made)) = part { made.rank } else { 0 };
        let rank = 1 + parts.iter().map(|part| rank_of(&part.0)).max()?;
        (rank <= MAX_RANK).then(|| Self::Rounded(Some(Arc::new(Derivation { divisor, parts, raised, rank }))))
    }
}

/// The rows that a proof has needed so far.
#[derive(Default)]
pub(super) struct Ledger {
    pub rows: Vec<Row>,
    sets: FxHashMap<Arc<Subtour>, usize>,
    /// By address. Each is held, so that no other gets that.
    rounded: FxHashMap<usize, (usize, Arc<Derivation>)>,
}

impl Ledger {
    /// Enters the row, after those that it is made of, if it is new.
    pub fn index_of(&mut self, origin: &Origin, trees: &[FullTree]) -> usize {
        match origin {
            Origin::Set(set) => *self.sets.entry(set.clone()).or_insert_with(|| {
                self.rows.push(Row::Set { pins: set.ranks(), is_complement: set.lists_the_rest });
                self.rows.len() - 1
            }),
            Origin::Rounded(made) => {
                let made = made.as_ref().expect("a proof keeps its derivations");
                let address = Arc::as_ptr(made).addr();
                if !self.rounded.contains_key(&address) {
                    let parts = made
                        .parts
                        .iter()
                        .map(|(part, times)| (self.index_of(part, trees), *times as u32))
                        .collect();
                    let raised = made.raised.iter().map(|&edge| trees[edge as usize].pins.clone()).collect();
                    self.rounded.insert(address, (self.rows.len(), made.clone()));
                    self.rows.push(Row::Rounded { divisor: made.divisor as u32, parts, raised });
                }
                self.rounded[&address].0
            }
        }
    }
}
