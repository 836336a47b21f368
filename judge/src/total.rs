//! The wire of a whole run against that of its baseline.

use hanan_model::{Amount, FaultKind};

use crate::baseline::Shift;
use crate::claim::{Claim, Statement};
use crate::facts::Facts;
use crate::judgement::{Excuses, Judgement};

/// The sums of one name's trees, over the nets on which they are legal in both runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Total {
    /// In the baseline.
    pub before: Amount,
    /// In this run.
    pub now: Amount,
    /// How many nets they cover.
    pub nets: usize,
    /// Only a net that has grown brings its tolerance, so those that stay the same cannot hide it.
    margin: Amount,
}

impl Total {
    /// Adds a net.
    pub fn add(&mut self, shift: &Shift) {
        let (before, now) = (Amount::from(shift.before), Amount::from(shift.now));
        self.margin = &self.margin + &(&now - &before).clamp(Amount::default(), shift.margin.into());
        (self.before, self.now, self.nets) = (&self.before + &before, &self.now + &now, self.nets + 1);
    }

    /// Decides the claim that it has not grown.
    pub fn judgement(&self, name: &str) -> Judgement {
        let range = [(&self.now).min(&self.before).clone(), &self.before + &self.margin];
        let statement = Statement::Within { range, measure: self.now.clone() };
        let words = format!("the total length was {} in the baseline", self.before);
        let claim = Claim::new(statement, Some(name), FaultKind::Regression, words);
        Judgement::of(&[claim], &Facts::default(), &Excuses::default())
    }
}
