//! What a method says of a net, and the reasons that it gives for a net with no tree.

use crate::{Length, Net, Wire};

/// What a method says, before anything has been checked. On layers, its wires are [segments](crate::layered::Segment).
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Answer<W = Wire> {
    /// A tree, and a lower bound on the optimum. A heuristic's bound is not read.
    Tree { wires: Vec<W>, lower: Length },
    /// No tree was found.
    NoTree { lower: Length },
    /// No legal tree exists, for this reason.
    Infeasible(String),
    /// The method cannot take this net, for this reason.
    Unsupported(String),
}

impl Answer {
    /// The length of its wires, which must not overlap.
    pub fn length(&self) -> Option<Length> {
        let Self::Tree { wires, .. } = self else { return None };
        Some(wires.iter().map(|wire| wire.length()).sum())
    }

    /// Its lower bound, or 0.
    pub fn lower(&self) -> Length {
        if let Self::Tree { lower, .. } | Self::NoTree { lower } = self { *lower } else { 0 }
    }

    /// Whether it claims the optimum, or that there is no tree.
    pub fn is_decided(&self) -> bool {
        matches!(self, Self::Infeasible(_)) || self.length() == Some(self.lower())
    }

    /// The shorter tree and the higher bound of two answers for one net.
    ///
    /// # Panics
    /// If one has a tree and the other says that there is none.
    pub fn with(self, other: Self) -> Self {
        let lower = self.lower().max(other.lower());
        let refutes =
            |one: &Self, other: &Self| one.length().is_some() && matches!(other, Self::Infeasible(_));
        assert!(
            !refutes(&self, &other) && !refutes(&other, &self),
            "a net with a tree was called infeasible"
        );
        let is_better = other.length().is_some_and(|new| self.length().is_none_or(|old| new < old));
        match if is_better { other } else { self } {
            Self::Tree { wires, .. } => Self::Tree { wires, lower },
            Self::NoTree { .. } => Self::NoTree { lower },
            no_bounds => no_bounds,
        }
    }
}

impl<E: Into<Self>> From<Result<Vec<Wire>, E>> for Answer {
    fn from(built: Result<Vec<Wire>, E>) -> Self {
        built.map_or_else(E::into, |wires| Self::Tree { wires, lower: 0 })
    }
}

impl Net {
    /// Names a pin in a message, with its place in the net's unit.
    pub fn describe_pin(&self, pin: usize) -> String {
        format!("pin {pin} at {}", self.describe(self.pins()[pin]))
    }

    /// Why no legal tree reaches `pin`, if none does, given its `shortest` path from the source or the lack of one.
    pub fn why_unreachable(&self, pin: usize, shortest: Option<Length>) -> Option<String> {
        let Some(shortest) = shortest else {
            return Some(format!("obstacles cut {} off from the source", self.describe_pin(pin)));
        };
        let limit = self.limit(pin).filter(|&limit| limit < shortest).and(self.written_limit(pin))?;
        let (shortest, pin) = (self.units().decimal(shortest), self.describe_pin(pin));
        Some(format!("every path to {pin} is at least {shortest} long, over its limit of {limit}"))
    }
}
