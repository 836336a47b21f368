//! What both kinds of proof share: the walk over a branching tree, and the sum at a leaf.
//!
//! A tree is a choice of items, arcs or full trees. A leaf rewrites its length as at least a constant
//! plus a reduced cost for each item that it has. The least that this can be is the leaf's bound.

use hanan_model::{Length, MAX_LENGTH};

use super::error::{Checked, bad, require};
use super::format::Step;

/// For each item, whether the branches so far have put it in the tree or out of it.
pub(super) type Fixed = [Option<bool>];

/// The least bound over the leaves. `None` says that no leaf has a tree. The steps are a flat list, so no
/// depth of branching can exhaust the stack.
pub(super) fn least_bound<Choice, Leaf>(
    steps: &[Step<Choice, Leaf>],
    item_count: usize,
    item_of: impl Fn(&Choice) -> Option<usize>,
    bound_of: impl Fn(&Leaf, &Fixed) -> Checked<Option<Length>>,
) -> Checked<Option<Length>> {
    let (mut fixed, mut trail, mut least) = (vec![None; item_count], Vec::new(), None);
    let mut is_complete = false;
    for step in steps {
        require(!is_complete, "the proof goes on after its last leaf")?;
        match step {
            Step::Branch(choice) => {
                let item = item_of(choice)
                    .ok_or_else(|| bad("the proof branches on something that is not there"))?;
                require(fixed[item].replace(true).is_none(), "the proof branches twice on the same thing")?;
                trail.push(item);
            }
            Step::Leaf(leaf) => {
                least = least.into_iter().chain(bound_of(leaf, &fixed)?).min();
                while let Some(finished) = trail.pop_if(|item| fixed[*item] == Some(false)) {
                    fixed[finished] = None;
                }
                match trail.last() {
                    Some(&item) => fixed[item] = Some(false),
                    None => is_complete = true,
                }
            }
        }
    }
    require(is_complete, "a branch of the proof has no leaf")?;
    Ok(least)
}

/// A sum of products that refuses to overflow.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum(i128);

impl Sum {
    pub fn add(&mut self, multiplier: i128, times: impl Into<i128>) -> Checked<()> {
        let sum = multiplier.checked_mul(times.into()).and_then(|product| product.checked_add(self.0));
        self.0 = sum.ok_or_else(|| bad("a sum in the proof overflows 128 bits"))?;
        Ok(())
    }

    pub fn value(self) -> i128 {
        self.0
    }
}

/// Each item's length, times the scale.
pub(super) fn scaled_costs(lengths: impl Iterator<Item = Length>, scale: i128) -> Checked<Vec<Sum>> {
    require(scale > 0, "a scale is not positive")?;
    let scaled = |length| {
        let mut cost = Sum::default();
        cost.add(scale, length).map(|()| cost)
    };
    lengths.map(scaled).collect()
}

/// Adds the reduced costs that a tree must pay or may gain.
pub(super) fn leaf_sum(mut total: Sum, reduced: &[Sum], fixed: &Fixed) -> Checked<Sum> {
    for (cost, fixed) in reduced.iter().zip(fixed) {
        total.add(cost.value(), fixed.unwrap_or(cost.value() < 0))?;
    }
    Ok(total)
}

/// Rounds that sum up to a multiple of `step`, as every tree's length is.
pub(super) fn leaf_bound(
    total: Sum,
    reduced: &[Sum],
    fixed: &Fixed,
    scale: i128,
    step: Length,
) -> Checked<Length> {
    let total = leaf_sum(total, reduced, fixed)?;
    let length = total.value().max(0).unsigned_abs().div_ceil(scale.unsigned_abs());
    Ok(length.next_multiple_of(step.max(1) as u128).min(MAX_LENGTH as u128) as Length)
}

/// The greatest length that divides all of these.
pub(super) fn common_step(lengths: impl Iterator<Item = Length>) -> Length {
    lengths.fold(0, num_integer::gcd)
}
