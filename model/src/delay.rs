//! What a net's Elmore delays depend on, and what can be asked about them.

use serde::Serialize;

use crate::{Amount, Decimal};

/// The field `rc` of a case. Any units will do that agree: ohms and farads give seconds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Parasitics {
    /// Of a unit of wire.
    pub resistance: Decimal,
    /// Of a unit of wire.
    pub capacitance: Decimal,
    /// The resistance that drives the source.
    pub driver: Decimal,
    /// The capacitance of each pin. The source's own is not driven, and does not count.
    pub loads: Vec<Decimal>,
}

/// Why a net cannot have some [`Parasitics`], or a limit on its delay.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DelayError {
    #[error("{pins} pins but {loads} loads; give one for each pin, the source too")]
    LoadCount { pins: usize, loads: usize },
    #[error("{0} must not be negative")]
    Negative(&'static str),
    #[error("a delay needs `rc` in the case, or --resistance and --capacitance")]
    NoParasitics,
}

impl Parasitics {
    /// Refuses values that a net of so many pins cannot have.
    pub fn validate(&self, pins: usize) -> Result<(), DelayError> {
        let own =
            [("resistance", self.resistance), ("capacitance", self.capacitance), ("driver", self.driver)];
        let mut values = own.into_iter().chain(self.loads.iter().map(|&load| ("a load", load)));
        match values.find(|(_, value)| value.is_negative()) {
            Some((name, _)) => Err(DelayError::Negative(name)),
            None if self.loads.len() != pins => Err(DelayError::LoadCount { pins, loads: self.loads.len() }),
            None => Ok(()),
        }
    }
}

/// What is sought among the trees that keep a net's limits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// The shortest tree.
    #[default]
    Shortest,
    /// The least greatest delay.
    Fastest,
    /// The least mean delay of the sinks.
    FastestOnAverage,
    /// Each tree that no other beats in both length and greatest delay.
    Curve,
}

/// A length and a delay, in the input's units. For [`Goal::FastestOnAverage`] the delay is the sum over the sinks,
/// which is exact where the mean is not.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Cost {
    pub length: Amount,
    pub delay: Amount,
}
