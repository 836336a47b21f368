//! Net breaking, FLUTE-LD (Wong and Chu, "A Scalable and Accurate Rectilinear Steiner Minimal Tree
//! Algorithm", section 2).
//!
//! A part that is too large for the table is cut along a line through one pin, which both halves keep.
//! Each cut gets the paper's score; the best A are tried, and each half is solved with accuracy A/2.
//! Here a subnet is a set of bits, so one that comes up again is solved only once. The paper's cut at a
//! point that is no pin is left out: the windows that follow find those trees.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod cuts;

use hanan_model::{Length, Point};
use rustc_hash::FxHashMap;

use self::cuts::{Ranked, Set, members};
use super::order::ranks;
use super::small_tree::{MAX_TERMINALS, SmallTree};
use super::table::{self, Branches};
use super::wide::widely;

/// The smaller half of most cuts has no more pins, and a quicker look-up.
const FEW: usize = 6;

/// The best way found to solve a subnet.
#[derive(Clone, Copy, Default)]
struct Plan {
    length: Length,
    accuracy: u32,
    halves: [Set; 2],
}

#[derive(Default)]
pub(super) struct Breaker {
    /// Sorted.
    pins: [Point; MAX_TERMINALS],
    ranked: Ranked,
    /// The terminal that each pin is.
    terminal: [u8; MAX_TERMINALS],
    /// For each rank along y, the pins up to it.
    below: [Set; MAX_TERMINALS],
    /// That of the whole net, and those of the subnets.
    whole: Plan,
    plans: FxHashMap<Set, Plan>,
    branches: Branches,
}

impl Breaker {
    /// The length of a tree over up to [`MAX_TERMINALS`] terminals. If it is under `bound`, `small` gets the tree.
    pub fn solve(
        &mut self,
        terminals: &[Point],
        accuracy: u32,
        bound: Length,
        small: &mut SmallTree,
    ) -> Length {
        if terminals.len() <= table::MAX_PINS {
            return table::solve(terminals, bound, small);
        }
        let x_ranks = ranks::<MAX_TERMINALS>(terminals, |pin| pin.x);
        let (y_ranks, Ranked { lines, steps, across, count }) =
            (ranks::<MAX_TERMINALS>(terminals, |pin| pin.y), &mut self.ranked);
        *count = terminals.len();
        for (((&pin, index), x_rank), y_rank) in terminals.iter().zip(0..).zip(x_ranks).zip(y_ranks) {
            let [column, row] = [x_rank, y_rank].map(|rank| usize::from(rank) % MAX_TERMINALS);
            (self.pins[column], self.terminal[column]) = (pin, index);
            let (x, y) = (pin.x - terminals[0].x, pin.y - terminals[0].y);
            (lines[0][column], lines[1][row], steps[0][column], steps[1][row]) =
                (x as f32, y as f32, x as i32, y as i32);
            (across[0][column], across[1][row]) = (y_rank, x_rank);
        }
        let mut all = 0;
        for (below, column) in self.below.iter_mut().zip(&across[1][..*count]) {
            all |= 1 << column;
            *below = all;
        }
        self.plans.clear();
        self.whole = self.best_plan(all, accuracy.max(1));
        if self.whole.length < bound {
            small.reset(terminals);
            self.build(all, x_ranks[0].into(), &mut self.terminal.clone(), small);
        }
        self.whole.length
    }

    fn best_plan(&mut self, set: Set, accuracy: u32) -> Plan {
        widely(
            #[inline(always)]
            || {
                #[cfg(target_arch = "x86_64")]
                if let Some(sixteen) = avx2::Sixteen::of(&self.ranked, &self.pins) {
                    let mut cuts = sixteen.score_cuts(&self.ranked, set);
                    let tries = accuracy.min(2 * set.count_ones() - 8);
                    return self.try_cuts(
                        set,
                        accuracy,
                        tries,
                        &mut cuts,
                        #[inline(always)]
                        |own, set, is_few| match (sixteen.is_narrow, is_few) {
                            (false, _) => own.look_up(set),
                            (true, true) => sixteen.length::<FEW>(&own.ranked, set),
                            (true, false) => sixteen.length::<{ table::MAX_PINS }>(&own.ranked, set),
                        },
                    );
                }
                let mut cuts = [0; 2 * MAX_TERMINALS];
                let cuts = self.ranked.score_cuts(set, &mut cuts);
                self.try_cuts(
                    set,
                    accuracy,
                    accuracy.min(cuts.len() as u32),
                    cuts,
                    #[inline(always)]
                    |own, set, _| own.look_up(set),
                )
            },
        )
    }

    /// Tries so many of the best `cuts`. `look_up` hears whether a half is sure to have [`FEW`] pins at most.
    #[inline(always)]
    fn try_cuts(
        &mut self,
        set: Set,
        accuracy: u32,
        tries: u32,
        cuts: &mut [i32],
        look_up: impl Fn(&mut Self, Set, bool) -> Length,
    ) -> Plan {
        let mut best = Plan { length: Length::MAX, accuracy, halves: [0; 2] };
        for _ in 0..tries {
            let cut = cuts.iter().copied().fold(i32::MIN, i32::max);
            cuts.iter_mut().for_each(|other| *other = if *other == cut { i32::MIN } else { *other });
            let rank = (cut as usize >> 1) % MAX_TERMINALS;
            let up_to = |rank: usize| {
                std::hint::select_unpredictable(cut & 1 == 0, Set::MAX >> (31 - rank), self.below[rank])
            };
            let [low, high] = [set & up_to(rank), set & !up_to(rank - 1)];
            let [small, large] = std::hint::select_unpredictable(
                low.count_ones() < high.count_ones(),
                [low, high],
                [high, low],
            );
            let (halves, mut length) = ([low, high], 0);
            for (half, is_small) in [(small, true), (large, false)] {
                length += match half.count_ones() as usize {
                    pins @ ..=table::MAX_PINS => look_up(self, half, is_small && pins <= FEW),
                    _ => self.plan(half, (accuracy / 2).max(1)),
                };
            }
            best = std::hint::select_unpredictable(
                length < best.length,
                Plan { length, accuracy, halves },
                best,
            );
        }
        best
    }

    fn plan(&mut self, set: Set, accuracy: u32) -> Length {
        if let Some(plan) = self.plans.get(&set).filter(|plan| plan.accuracy >= accuracy) {
            return plan.length;
        }
        let plan = self.best_plan(set, accuracy);
        self.plans.insert(set, plan);
        plan.length
    }

    #[inline(always)]
    fn look_up(&mut self, set: Set) -> Length {
        let (pins, mut rest, mut picked) = (&self.pins, set, 0_u64);
        for slot in 0..table::MAX_PINS {
            picked |= u64::from(rest.trailing_zeros()) << (6 * slot);
            rest &= rest.wrapping_sub(1);
        }
        let pin = move |slot: usize| pins[(picked >> (6 * slot)) as usize % MAX_TERMINALS];
        table::find::<false>(set.count_ones() as usize, pin, 0, &mut self.branches)
    }

    /// Adds the planned tree of `set`, hanging from its pin `root`. Each pin stands for the node in `nodes`.
    fn build(&self, set: Set, root: usize, nodes: &mut [u8; MAX_TERMINALS], small: &mut SmallTree) {
        let count = set.count_ones() as usize;
        if count <= table::MAX_PINS {
            let (mut pins, mut names) = ([self.pins[root]; table::MAX_PINS], [nodes[root]; table::MAX_PINS]);
            for (slot, member) in (1..table::MAX_PINS).zip(members(set & !(1 << root))) {
                (pins[slot], names[slot]) = (self.pins[member], nodes[member]);
            }
            let mut branches = Branches::default();
            table::tree(&pins[..count], Length::MAX, &mut branches);
            return branches.graft(&names[..count], small);
        }
        let halves = if count == self.ranked.count { self.whole.halves } else { self.plans[&set].halves };
        let shared = (halves[0] & halves[1]).trailing_zeros() as usize;
        let (pin, fork) = (nodes[shared], small.add(self.pins[shared]));
        let [child, parent] = if shared == root { [fork, pin] } else { [pin, fork] };
        small.parent[usize::from(child)] = parent;
        for half in halves {
            nodes[shared] = fork;
            self.build(half, if half & (1 << root) == 0 { shared } else { root }, nodes, small);
        }
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
#[test]
fn the_vector_code_scores_and_looks_up_as_the_plain_code_does() {
    use rand::{Rng, SeedableRng};
    let (mut rng, mut breaker) = (rand_chacha::ChaCha8Rng::seed_from_u64(0), Breaker::default());
    for reach in [2, 9, 1000, (1 << 26) - 1].repeat(500) {
        // The larger nets leave stale ranks behind.
        let (count, mut coord) = (rng.random_range(10..=20), || rng.random_range(-reach..=reach));
        let mut pins = Vec::from_iter((0..count).map(|_| Point::new(coord(), coord())));
        pins.sort_unstable();
        breaker.solve(&pins, 1, 0, &mut SmallTree::default());
        let Some(sixteen) = avx2::Sixteen::of(&breaker.ranked, &breaker.pins) else { continue };
        let mut set = Set::MAX >> (32 - count);
        for size in (3..=count).rev() {
            if size > table::MAX_PINS {
                let mut fast = sixteen.score_cuts(&breaker.ranked, set).to_vec();
                fast.retain(|&cut| cut != i32::MIN);
                assert_eq!(fast, breaker.ranked.score_cuts(set, &mut [0; 2 * MAX_TERMINALS]), "{pins:?}");
            } else {
                let length = breaker.look_up(set);
                assert_eq!(sixteen.length::<{ table::MAX_PINS }>(&breaker.ranked, set), length, "{pins:?}");
                assert!(size > FEW || sixteen.length::<FEW>(&breaker.ranked, set) == length, "{pins:?}");
            }
            set ^= 1 << members(set).nth(rng.random_range(0..size)).unwrap();
        }
    }
}
