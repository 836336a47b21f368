//! Proofs over full Steiner trees, for plain nets (the rows are Warme's, in his 1998 thesis).
//!
//! Some optimal tree is a set of [`full_trees`] that joins the n pins with no loop. A full tree makes one
//! join less than it has pins. So there are n − 1 joins in all, and at most |S| − 1 within any set S.

use hanan_model::{Deadline, Length, MAX_LENGTH, Net};

use super::branching::{Fixed, Sum, common_step, leaf_bound, leaf_sum, least_bound, scaled_costs};
use super::error::{Checked, require};
use super::format::{Step, Subtours};
use super::full_trees::{FullTree, full_trees};
use super::under::{Item, least_by_sweep, least_in_lattice};

pub(super) fn lower_bound(net: &Net, steps: &[Step<Vec<usize>, Subtours>]) -> Checked<Option<Length>> {
    let trees = full_trees(net, &Deadline::never())?;
    let mut trees_at = vec![Vec::new(); net.distinct_pins().len()];
    for (index, tree) in trees.iter().enumerate() {
        tree.pins.iter().for_each(|&pin| trees_at[pin].push(index));
    }
    let item_of = |pins: &Vec<usize>| trees.binary_search_by(|tree| tree.pins.cmp(pins)).ok();
    least_bound(steps, trees.len(), item_of, |leaf, fixed| bound(&trees, &trees_at, leaf, fixed).map(Some))
}

fn bound(trees: &[FullTree], trees_at: &[Vec<usize>], leaf: &Subtours, fixed: &Fixed) -> Checked<Length> {
    let pin_count = trees_at.len();
    let joins = |pins: usize| pins.saturating_sub(1) as i64;
    let mut reduced = scaled_costs(trees.iter().map(|tree| tree.length), leaf.scale)?;
    // What each join of every tree adds to its reduced cost. A set then needs only the trees that it lists.
    let (mut total, mut per_join) = (Sum::default(), Sum::default());
    total.add(leaf.joins, joins(pin_count))?;
    per_join.add(leaf.joins, -1)?;
    let mut listed = vec![0; trees.len()];
    for set in &leaf.sets {
        require(set.weight >= 0, "a weight is negative")?;
        let is_a_set =
            set.pins.is_sorted_by(|a, b| a < b) && set.pins.last().is_none_or(|&last| last < pin_count);
        require(is_a_set, "a set of pins is not sorted, or names a pin that is not there")?;
        let within = |listed: usize, of: usize| if set.is_complement { of - listed } else { listed };
        total.add(set.weight, -joins(within(set.pins.len(), pin_count)))?;
        per_join.add(set.weight, set.is_complement)?;
        let met = || set.pins.iter().flat_map(|&pin| trees_at[pin].iter().copied());
        met().for_each(|tree| listed[tree] += 1);
        for tree in met() {
            let joins_within = |listed| joins(within(listed, trees[tree].pins.len()));
            reduced[tree]
                .add(set.weight, joins_within(std::mem::take(&mut listed[tree])) - joins_within(0))?;
        }
    }
    for (tree, reduced) in trees.iter().zip(&mut reduced) {
        reduced.add(per_join.value(), joins(tree.pins.len()))?;
    }
    let step = common_step(trees.iter().map(|tree| tree.length)).max(1);
    let lower = leaf_bound(total, &reduced, fixed, leaf.scale, step)?;
    require(leaf.under.is_some() || leaf.sweep.is_none(), "a sweep needs a length to stay under")?;
    let Some(under) = leaf.under.filter(|&under| lower < under) else { return Ok(lower) };
    require(under <= MAX_LENGTH, "a leaf asks about trees that are too long")?;

    // How far the sum can rise for a tree that is shorter than `under`.
    let mut room = Sum::default();
    room.add(leaf.scale, (under - 1) / step * step)?;
    room.add(leaf_sum(total, &reduced, fixed)?.value(), -1)?;
    let (room, mut items) = (room.value(), Vec::new());
    for ((tree, reduced), fixed) in trees.iter().zip(&reduced).zip(fixed) {
        let [out, within] = [reduced.value().saturating_neg(), reduced.value()].map(|rise| rise.max(0));
        match fixed {
            Some(true) => items.push(Item { tree, out: None, within: 0 }),
            None if within <= room => items.push(Item { tree, out: (out <= room).then_some(out), within }),
            _ => {}
        }
    }
    let least = match &leaf.sweep {
        Some(sweep) => least_by_sweep(&items, pin_count, &leaf.sets, sweep, room)?.map(i128::from),
        None => least_in_lattice(&items, pin_count, lower),
    };
    Ok(least.map_or(under, |least| least.min(under.into()) as Length))
}
