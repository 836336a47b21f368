//! How to hunt, and what a hunt gives.

use std::ops::RangeInclusive;
use std::time::Duration;

use hanan_model::{Case, Coord, MAX_COORD, Net, Parasitics, Submission};

use crate::{Failure, Judge, Verification};

/// A router's answer, or `None` to end the hunt.
pub type Reply = Option<Result<Submission, Failure>>;

/// How to hunt. Equal settings give equal finds, unless time runs out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// Chooses the nets.
    pub seed: u64,
    /// How many nets to try, not counting those of shrinking.
    pub tries: u64,
    /// The pins in a net that is tried. A find may shrink to fewer.
    pub pins: RangeInclusive<usize>,
    /// The largest magnitude of a coordinate.
    pub max_coord: Coord,
    /// Whether to try nets with obstacles.
    pub obstacles: bool,
    /// Whether to try nets with path limits.
    pub limits: bool,
    /// The most layers of a net, in a hunt on layers.
    pub layers: usize,
    /// If given, the nets in the plane have these values, with the first load at each sink, and trees are held to the
    /// exact curve of length against delay.
    pub rc: Option<Parasitics>,
    /// How long a router must be silent for a hang to be reported.
    pub patience: Duration,
    /// Judges each net. The deadline in its settings bounds the whole hunt.
    pub judge: Judge,
}

/// A shrunk net, and what it shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Find<K = Net> {
    /// A kind of fault; `gap` for a small net whose tree is not optimal, `worst-gap` and `worst-delay`; or what changed a
    /// length: `second-run`, `shift`, `symmetry` or `pin-order`.
    pub kind: &'static str,
    /// Whether `kind` is a fault.
    pub is_fault: bool,
    /// A sentence.
    pub message: String,
    /// The net, with the tree that was given and the optimum.
    pub case: Case<K>,
    /// Its judgement, with the trees kept. The first result is that of the hunted router.
    pub verification: Verification,
}

/// How far a hunt got.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// The nets that were tried.
    pub tries: u64,
    /// The nets with obstacles, limits or other features for which a router gave no tree, as for all such nets before them.
    pub declined: u64,
    /// Whether it ended because the router kept hanging or dying.
    pub gave_up: bool,
}

impl Tally {
    /// Whether finding no fault says anything for the router.
    pub fn is_conclusive(&self) -> bool {
        self.tries > 0 && !self.gave_up
    }
}

impl Default for Hunt {
    fn default() -> Self {
        Self {
            seed: 0,
            tries: 3000,
            pins: 1..=12,
            max_coord: MAX_COORD,
            obstacles: true,
            limits: true,
            layers: 6,
            rc: None,
            patience: Duration::from_secs(2),
            judge: Judge { time_limit: Some(Duration::from_secs(2)), ..Judge::default() },
        }
    }
}
