//! The time and memory that the combs have used.

use crate::budget::Budget;

/// The pins looked at between two readings of the clock.
const WORK_PER_CHECK: usize = 1 << 16;

pub(super) struct Meter<'a> {
    budget: &'a Budget,
    work: usize,
    pub bytes: usize,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, work: 0, bytes: 0 }
    }

    /// `None` once time or memory has run out.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        let is_late = self.work > WORK_PER_CHECK
            && std::mem::take(&mut self.work) > 0
            && self.budget.deadline.has_passed();
        (!is_late && self.bytes <= self.budget.memory_limit).then_some(())
    }
}
