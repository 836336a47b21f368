//! The figures of Table 1 in Lin and Kim.

use super::TreeSet;
use super::symmetry::{Key, class_size, ranks_of};

/// Totals over the position sequences of one size, or over a shard of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The pins of each sequence.
    pub pins: usize,
    /// The sequences that were solved: one for each class under the 8 symmetries.
    pub classes: u64,
    /// The sequences that those stand for.
    pub sequences: u64,
    /// The POWVs of all those sequences.
    pub powvs: u128,
    /// Their POSTs.
    pub posts: u128,
    /// The fewest and the most POWVs of a sequence.
    pub powvs_per_sequence: Option<[u64; 2]>,
    /// The fewest and the most POSTs of a POWV.
    pub posts_per_powv: Option<[u64; 2]>,
}

/// The figures of one sequence.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tally {
    pub class: Key,
    pub powvs: u64,
    pub posts: u64,
    pub posts_per_powv: [u64; 2],
}

impl Tally {
    /// `None` if a count passes 64 bits.
    pub fn new(class: Key, set: &TreeSet) -> Option<Self> {
        let counts = set.dag().fold(1_u64, |choices, counts| {
            let products = choices
                .iter()
                .map(|choice| counts[choice.below as usize].saturating_mul(counts[choice.beside as usize]));
            products.fold(0, u64::saturating_add)
        });
        let of_powvs = || set.roots.iter().map(|&root| counts[root as usize]);
        let posts = Some(of_powvs().fold(0, u64::saturating_add)).filter(|&posts| posts < u64::MAX)?;
        Some(Self {
            class,
            powvs: set.roots.len() as u64,
            posts,
            posts_per_powv: [of_powvs().min()?, of_powvs().max()?],
        })
    }
}

impl Totals {
    pub(super) fn new(pins: usize) -> Self {
        Self { pins, ..Self::default() }
    }

    pub(super) fn add(&mut self, tally: &Tally) {
        let sequences = class_size(&ranks_of(tally.class, self.pins));
        let widen = |range: &mut Option<[u64; 2]>, [low, high]: [u64; 2]| {
            *range = Some(range.map_or([low, high], |[least, most]| [least.min(low), most.max(high)]));
        };
        self.classes += 1;
        self.sequences += sequences;
        self.powvs += u128::from(sequences) * u128::from(tally.powvs);
        self.posts += u128::from(sequences) * u128::from(tally.posts);
        widen(&mut self.powvs_per_sequence, [tally.powvs; 2]);
        widen(&mut self.posts_per_powv, tally.posts_per_powv);
    }
}
