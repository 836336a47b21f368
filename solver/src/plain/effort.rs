//! What each accuracy of `flute` and `refined` does. The values were tuned on uniform random nets.

use super::search::Reach;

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

    pub(super) fn effort(self, pins: usize) -> Effort {
        let accuracy = self.accuracy;
        if self.is_refined {
            // What the windows leave in a small net is too little to pay for exchanges at first.
            let skipped = match pins {
                _ if accuracy >= 7 => 0,
                0..=11 => 3,
                12..=15 => 2,
                16..=30 => 1,
                _ => 0,
            };
            let stages =
                &REFINED_STAGES[..(accuracy as usize).saturating_sub(skipped).min(REFINED_STAGES.len())];
            let exact_window = if accuracy >= 8 { accuracy as usize + 3 } else { 0 };
            return Effort {
                is_broken_whole: pins <= 15,
                breaks: 4,
                part: 9,
                stride: 3,
                stages,
                exact_window,
            };
        }
        let stage = (accuracy as usize).saturating_sub(if pins <= 12 { 11 } else { 5 }) / 2;
        Effort {
            is_broken_whole: pins <= 15,
            breaks: accuracy.min(4),
            part: 9,
            stride: [0, 0, 7, 3][accuracy.min(4) as usize - 1],
            stages: &FLUTE_STAGES[stage.saturating_sub(1)..stage],
            exact_window: 0,
        }
    }
}

/// The steps that build one tree.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Whether the net is broken as it is, or its spanning tree is partitioned first.
    pub is_broken_whole: bool,
    /// The accuracy of net breaking.
    pub breaks: u32,
    /// The most terminals in a part of the spanning tree.
    pub part: usize,
    /// One window is solved for about this many nodes; 0 for no windows.
    pub stride: usize,
    /// The searches for exchanges, in order.
    pub stages: &'static [Reach],
    /// The terminals in the windows that the exact search solves last; 0 for none.
    pub exact_window: usize,
}

const fn plain(sixteenths: i64, cuts: usize, passes: u32) -> Reach {
    Reach { sixteenths, cuts, chain: 0, loss: 0, passes }
}

const fn chained(sixteenths: i64, chain: u32, loss: i64) -> Reach {
    Reach { sixteenths, cuts: 3, chain, loss, passes: 4 }
}

/// One of these, by accuracy.
const FLUTE_STAGES: [Reach; 6] =
    [plain(16, 1, 1), plain(14, 1, 2), plain(12, 1, 3), plain(11, 2, 3), plain(10, 2, 4), plain(8, 2, 4)];

/// The first so many of these, by accuracy.
const REFINED_STAGES: [Reach; 7] = [
    plain(13, 1, 1),
    plain(8, 3, 2),
    chained(7, 1, 8),
    chained(5, 1, 20),
    chained(4, 2, 16),
    chained(3, 2, 32),
    chained(2, 3, 24),
];
