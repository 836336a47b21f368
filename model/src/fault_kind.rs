//! The names of faults, as they stand in `expect.faults` and in reports.

use std::fmt;

use serde::{Serialize, Serializer};

macro_rules! fault_kinds {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A way in which a tree, a method or a case can be wrong.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum FaultKind {
            $($(#[$doc])* $variant,)*
        }

        impl FaultKind {
            #[allow(missing_docs)]
    pub const NAMES: &[(&str, Self)] = &[$(($name, Self::$variant),)*];
        }
    };
}

fault_kinds! {
    /// A pin, or a piece of wire, is not connected to the rest.
    Open = "open",
    /// The wires, or the edges, close a loop.
    Cycle = "cycle",
    /// A drawn wire is not axis-parallel, or a segment changes its place and its layer.
    Diagonal = "diagonal",
    /// A wire enters an obstacle that blocks its direction.
    CrossesObstacle = "crosses-obstacle",
    /// A pin's path from the source is over its limit.
    PathTooLong = "path-too-long",
    /// A pin's Elmore delay is over the limit.
    TooSlow = "too-slow",
    /// The claimed length is not the tree's.
    WrongLength = "wrong-length",
    /// A tree is longer than it claims, promises or is allowed to be.
    NotOptimal = "not-optimal",
    /// A length is under a proved bound.
    BelowOptimum = "below-optimum",
    /// A set of trees lacks one.
    MissingPost = "missing-post",
    /// A set of trees has one that does not belong.
    ExtraPost = "extra-post",
    /// Two exact engines contradict each other.
    EnginesDisagree = "engines-disagree",
    /// `expect` contradicts what was proved.
    WrongExpectation = "wrong-expectation",
    /// A proof does not prove its claim for this case.
    BadCertificate = "bad-certificate",
    /// No tree was given for a feasible case.
    NoTree = "no-tree",
    /// The router or the method died.
    Crash = "crash",
    /// The router hung.
    Timeout = "timeout",
    /// A built-in method broke a promise other than optimality.
    BrokenPromise = "broken-promise",
    /// A tree is longer than it was in an earlier run.
    Regression = "regression",
    /// A net's metal touches another net's.
    Short = "short",
    /// A tree of a graph has an edge that the graph lacks.
    NoSuchEdge = "no-such-edge",
    /// A wire runs in a direction that its layer forbids.
    WrongWay = "wrong-way",
    /// A route that is held to the capacities adds overflow.
    Overflow = "overflow",
}

impl FaultKind {
    /// The name in files and reports, such as `crosses-obstacle`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl Serialize for FaultKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
