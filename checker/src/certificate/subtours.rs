//! Proofs over full Steiner trees, for plain nets (the rows are Warme's, in his 1998 thesis).
//!
//! Some optimal tree is a set of full trees that joins the n pins with no loop. A full tree makes one
//! join less than it has pins. So there are n − 1 joins in all, and at most |S| − 1 within any set S.

use hanan_model::{Length, MAX_LENGTH, Net};

use super::branching::{Fixed, Sum, common_step, leaf_bound, leaf_sum, least_bound, scaled_costs};
use super::error::{Checked, require};
use super::format::{Row, Step, Subtours};
use super::full_trees::{FullTree, index_of};
use super::rows::{Inequality, Rows};
use super::under::{Item, least_by_sweep, least_in_lattice};

pub(super) fn lower_bound(
    net: &Net,
    trees: &[FullTree],
    rows: &[Row],
    steps: &[Step<Vec<usize>, Subtours>],
) -> Checked<Option<Length>> {
    let pin_count = net.distinct_pins().len();
    let rows = Rows::new(trees, pin_count, rows)?;
    let bound_of = |leaf: &Subtours, fixed: &Fixed| bound(trees, pin_count, &rows, leaf, fixed).map(Some);
    least_bound(steps, trees.len(), |pins| index_of(trees, pins), bound_of)
}

fn bound(
    trees: &[FullTree],
    pin_count: usize,
    rows: &Rows,
    leaf: &Subtours,
    fixed: &Fixed,
) -> Checked<Length> {
    let joins = |pins: usize| pins.saturating_sub(1) as i64;
    let mut reduced = scaled_costs(trees.iter().map(|tree| tree.length), leaf.scale)?;
    let (mut total, mut per_join) = (Sum::default(), Sum::default());
    let mut add = |weight: i128, row: Inequality| {
        require(weight >= 0, "a weight is negative")?;
        total.add(-weight, row.most)?;
        row.entries.iter().try_for_each(|&(tree, each)| reduced[tree as usize].add(weight, each))
    };
    // What each join of every tree adds to its reduced cost. A complement's row has left that out.
    per_join.add(leaf.joins, -1)?;
    for set in &leaf.sets {
        add(set.weight, rows.of_set(&set.pins, set.is_complement)?)?;
        per_join.add(set.weight, set.is_complement)?;
    }
    leaf.rows.iter().try_for_each(|&(row, weight)| add(weight, rows.get(row)?))?;
    total.add(per_join.value(), -joins(pin_count))?;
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
