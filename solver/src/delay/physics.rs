//! Elmore's model in floats, and what a search aims at.

use hanan_model::{Goal, Net};

/// What a subtree shows to the rest of its tree.
#[derive(Clone, Copy, Default)]
pub(super) struct Below {
    pub length: f64,
    pub capacitance: f64,
    /// How often a delay above it counts: once, or once for each of its sinks.
    pub weight: f64,
    /// From its top: the greatest delay, or the sum.
    pub delay: f64,
    /// The same, but a branch that is nearly the slowest counts too, so that the search sees a gain in either.
    pub blurred: f64,
    /// The most that a path from its top is over its limit.
    pub excess: f64,
}

/// Lengths are in the net's steps.
#[derive(Clone, Copy)]
pub(super) struct Physics {
    pub resistance: f64,
    pub capacitance: f64,
    pub driver: f64,
    /// Whether the delay that is sought is the sum over the sinks.
    pub adds: bool,
    /// Delays that are nearer than this blur.
    pub blur: f64,
}

impl Physics {
    pub fn of(net: &Net, goal: Goal) -> Option<Self> {
        let (rc, step) = (net.rc()?, net.units().step().to_f64());
        Some(Self {
            resistance: rc.resistance.to_f64() * step,
            capacitance: rc.capacitance.to_f64() * step,
            driver: rc.driver.to_f64(),
            adds: goal == Goal::FastestOnAverage,
            blur: 0.0,
        })
    }

    /// The subtree with a wire on its top.
    #[inline]
    pub fn wired(&self, below: &Below, length: f64) -> Below {
        let own = self.capacitance * length;
        let delay = self.resistance * length * (0.5 * own + below.capacitance) * below.weight;
        Below {
            length: below.length + length,
            capacitance: below.capacitance + own,
            weight: below.weight,
            delay: below.delay + delay,
            blurred: below.blurred + delay,
            excess: below.excess + length,
        }
    }

    #[inline]
    pub fn combined(&self, a: f64, b: f64) -> f64 {
        if self.adds { a + b } else { greater(a, b) }
    }

    /// Two subtrees with one top.
    #[inline]
    pub fn joined(&self, a: &Below, b: &Below) -> Below {
        let near = self.blur - (a.blurred - b.blurred).abs();
        let blur = if near > 0.0 { near * near / (4.0 * self.blur) } else { 0.0 };
        Below {
            length: a.length + b.length,
            capacitance: a.capacitance + b.capacitance,
            weight: self.combined(a.weight, b.weight),
            delay: self.combined(a.delay, b.delay),
            blurred: self.combined(a.blurred, b.blurred) + blur,
            excess: greater(a.excess, b.excess),
        }
    }

    /// What the driver adds to the delay of a whole tree.
    #[inline]
    pub fn driven(&self, whole: &Below) -> f64 {
        self.driver * whole.capacitance * whole.weight
    }
}

/// What a search makes least: length, and delay at a price. With a `front`, it is the length over that front's at the
/// same delay.
#[derive(Default)]
pub(super) struct Aim {
    /// The length that a unit of delay is worth.
    pub price: f64,
    /// A delay under this is worth nothing more.
    pub target: f64,
    /// By rising length and falling delay. Past its fast end, `price` holds.
    pub front: Vec<Step>,
}

/// A point of a front.
pub(super) struct Step {
    pub length: f64,
    pub delay: f64,
    /// The price of delay from here to the next slower point.
    pub price: f64,
}

impl Aim {
    #[inline]
    pub fn worth(&self, length: f64, delay: f64) -> f64 {
        let Some(last) = self.front.last() else {
            return length + self.price * greater(delay, self.target);
        };
        let step = self.front.get(self.front.partition_point(|step| step.delay > delay));
        let (step, price) = step.map_or((last, self.price), |step| (step, step.price));
        length - step.length + price * (delay - step.delay)
    }
}

/// It is one instruction, which `f64::max` is not.
#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
