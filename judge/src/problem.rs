//! The problems that one case gives rise to, and the relations between them.
//!
//! An easier problem stands in for another only through [`Problem::covers`].

use hanan_model::{Amount, Kind, Net, Scope};

/// Where a tree may lie. Each holds the trees of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Among {
    /// On the Hanan grid.
    HananGrid,
    /// On whole coordinates, in the case's units.
    Plane,
    /// Anywhere. Nothing is claimed of these trees, but a given one may be such.
    Finer,
}

/// A set of trees for the case's pins and obstacles. Its optimum is the length of the shortest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// `None` for the numbers as written. For the rounded net, how far the rounding can lengthen a tree.
    pub rounding: Option<Amount>,
    /// Where they lie.
    pub among: Among,
    /// Whether they keep the case's path limits. It is false if the case has none.
    pub has_limits: bool,
    /// A limit on all their paths.
    pub depth: Option<Amount>,
    /// Whether they add no overflow to a global routing. It is false if the case is not held to that.
    pub keeps_capacity: bool,
    /// A limit on all their Elmore delays.
    pub delay: Option<Amount>,
}

/// Each says whether, in one respect, the first problem has all the trees of the second.
const RELATIONS: [fn(&Problem, &Problem) -> bool; 6] = [
    // Dropping the limits loses no tree.
    |wide, narrow| narrow.has_limits || !wide.has_limits,
    // Nor does allowing more depth.
    |wide, narrow| allows(&wide.depth, &narrow.depth),
    // Nor more delay.
    |wide, narrow| allows(&wide.delay, &narrow.delay),
    // Nor does dropping the capacities.
    |wide, narrow| narrow.keeps_capacity || !wide.keeps_capacity,
    // A tree on the grid is one in the plane. Where nothing is limited, the grid holds an optimum (Hanan, 1966).
    |wide, narrow| wide.among >= narrow.among || wide.is_free(),
    // Rounding keeps the order of the coordinates and loosens the limits, so it keeps every tree. It may add some.
    |wide, narrow| wide.rounding.is_some() || narrow.rounding.is_none(),
];

fn allows(wide: &Option<Amount>, narrow: &Option<Amount>) -> bool {
    wide.as_ref().is_none_or(|most| narrow.as_ref().is_some_and(|own| own <= most))
}

impl Problem {
    /// The case as it is written.
    pub fn of(net: &impl Kind, scope: Scope) -> Self {
        let among = if scope == Scope::Plane { Among::Plane } else { Among::HananGrid };
        Self {
            rounding: None,
            among,
            has_limits: net.has_limits(),
            depth: None,
            keeps_capacity: net.keeps_capacity(),
            delay: net.max_delay().cloned(),
        }
    }

    /// What the engines solve in its place, given that it is `net` in integers. Delays they take as written.
    pub fn rounded(self, net: &Net) -> Self {
        let error = || net.units().decimal(net.units().error_bound().unwrap_or(0)).into();
        Self { rounding: net.lines().filter(|_| self.delay.is_none()).map(|_| error()), ..self }
    }

    /// The same with no limit on any path or delay, and no capacities.
    pub fn freed(&self) -> Self {
        Self {
            rounding: self.rounding.clone(),
            among: Among::Plane,
            has_limits: false,
            depth: None,
            keeps_capacity: false,
            delay: None,
        }
    }

    /// Whether no path and no delay is limited.
    pub fn is_free(&self) -> bool {
        !self.has_limits && self.depth.is_none() && self.delay.is_none()
    }

    /// The scope that reports name.
    pub fn scope(&self) -> Scope {
        if self.among == Among::HananGrid && !self.is_free() { Scope::HananGrid } else { Scope::Plane }
    }

    /// If each tree of `narrow` has one of this problem that is at most so much longer, that margin. A lower bound then
    /// passes from this problem to `narrow`, and an upper bound back, each less sharp by the margin.
    pub fn covers(&self, narrow: &Self) -> Option<Amount> {
        let margin = || self.rounding.clone().filter(|_| narrow.rounding.is_none()).unwrap_or_default();
        RELATIONS.iter().all(|holds| holds(self, narrow)).then(margin)
    }

    /// Whether it has a tree if `narrow` does. The shortest paths to all the pins make a tree on the grid, and keep any
    /// limits that can be kept. So it does not matter where trees lie, unless delays are limited: the fastest tree may
    /// fork off the grid.
    pub(crate) fn is_feasible_with(&self, narrow: &Self) -> bool {
        Self { among: if self.delay.is_some() { self.among } else { Among::Finer }, ..self.clone() }
            .covers(narrow)
            .is_some()
    }
}
