//! What each accuracy of `flute` and `refined` does. The values were tuned on uniform random nets.

use super::greedy::{MAX_GREEDY, MIN_GREEDY};
use super::search::Reach;
use super::small_tree::MAX_TERMINALS;
use super::table::MAX_PINS;

/// A heuristic for plain nets, with its accuracy. Every one is optimal to 9 distinct pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heuristic {
    is_refined: bool,
    accuracy: u32,
}

impl Heuristic {
    /// The accuracy of `flute` where none is asked for.
    pub const FLUTE_ACCURACY: u32 = 12;
    /// The accuracy of `refined` where none is asked for.
    pub const REFINED_ACCURACY: u32 = 3;

    /// FLUTE. The accuracy runs from 1 to 18, and a number outside that counts as the nearest within.
    pub fn flute(accuracy: u32) -> Self {
        Self { is_refined: false, accuracy: accuracy.clamp(1, 18) }
    }

    /// FLUTE and then a deeper search. The accuracy runs from 1 to 9, and a number outside that counts as
    /// the nearest within. A higher one never gives a longer tree.
    pub fn refined(accuracy: u32) -> Self {
        Self { is_refined: true, accuracy: accuracy.clamp(1, 9) }
    }

    /// Whether no step follows the greedy tree.
    pub(super) fn is_only_grown(self, pins: usize) -> bool {
        !self.is_refined && self.accuracy <= 3 && (MIN_GREEDY..=MAX_GREEDY).contains(&pins)
    }

    pub(super) fn effort(self, pins: usize) -> Effort {
        if !self.is_refined {
            return Effort::of_flute(self.accuracy as usize, pins);
        }
        let accuracy = self.accuracy as usize;
        let stages = match (accuracy, pins) {
            (7.., _) => REFINED_STAGES.len(),
            (..=3, ..=MAX_SMALL) => 0,
            (3, ..=32) => 2,
            _ => accuracy,
        };
        Effort {
            stages: &REFINED_STAGES[..stages],
            exact_window: if accuracy >= 8 { accuracy + 3 } else { 0 },
            ..Effort::of_flute(Self::FLUTE_ACCURACY as usize, pins)
        }
    }
}

/// To this size, windows leave so little to find that exchanges wait for a higher accuracy.
const MAX_SMALL: usize = 16;

/// The steps that build one tree.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The accuracy with which a part is broken, unless it is grown greedily.
    pub breaks: Option<u32>,
    /// The most terminals in a part of the spanning tree.
    pub part: usize,
    /// One window is solved for about this many nodes; 0 for no windows.
    pub stride: usize,
    /// The searches for exchanges, in order.
    pub stages: &'static [Reach],
    /// The terminals in the windows that the exact search solves last; 0 for none.
    pub exact_window: usize,
}

impl Effort {
    fn of_flute(accuracy: usize, pins: usize) -> Self {
        let stage = if pins <= MAX_SMALL {
            accuracy.checked_sub(14).map(|past| 2 + past / 2)
        } else {
            accuracy.checked_sub(6).map(|past| past / 3)
        };
        let breaks = (!(3..=5).contains(&accuracy)).then_some(accuracy as u32 / 3);
        Self {
            breaks,
            part: if breaks.is_some() { MAX_PINS.max(accuracy + 4) } else { MAX_TERMINALS - 1 },
            stride: match accuracy {
                1 => 0,
                2 | 3 => 7,
                _ => 3,
            },
            stages: stage.map_or(&[], |stage| &FLUTE_STAGES[stage..=stage]),
            exact_window: 0,
        }
    }
}

const fn plain(sixteenths: i64, cuts: usize, passes: u32) -> Reach {
    Reach { sixteenths, cuts, chain: 0, loss: 0, passes }
}

const fn chained(sixteenths: i64, chain: u32, loss: i64) -> Reach {
    Reach { sixteenths, cuts: 3, chain, loss, passes: 4 }
}

/// `flute` runs one of these.
const FLUTE_STAGES: [Reach; 5] =
    [plain(16, 1, 1), plain(14, 1, 2), plain(12, 1, 3), plain(10, 2, 3), plain(8, 2, 4)];

/// `refined` runs the first so many of these.
const REFINED_STAGES: [Reach; 7] = [
    FLUTE_STAGES[2],
    plain(8, 2, 2),
    chained(7, 1, 12),
    chained(5, 1, 24),
    chained(4, 2, 16),
    chained(3, 2, 32),
    chained(2, 3, 24),
];
