//! Holds a tree to the best one that is no deeper, since a timing-driven tree spends wire to be shallow.

use hanan_model::{Decimal, Length, Net};

use super::entry::{Entry, Standing};
use super::evidence::Evidence;
use super::{AtDepth, Judge, MethodResult, best_tree};

/// Gives the entry's result and whether it is settled, or `None` if it has no depth.
pub(super) fn judge(
    judge: &Judge,
    net: &Net,
    entry: &mut Entry,
    rivals: &[Entry],
) -> Option<(MethodResult, bool)> {
    let depth = entry.depth?;
    let limited = no_deeper_than(net, depth)?;
    let mut own = Entry { standing: Standing::OutOfScope, faults: Vec::new(), ..entry.clone() };
    if entry.standing == Standing::InScope && entry.is_on_grid {
        own.standing = Standing::InScope;
    }
    let mut entries = vec![own];
    // An optimum that is shallow enough is also the optimum at this depth.
    let is_shallow = |rival: &&Entry| {
        let tree = rival.proof().filter(|proof| proof.is_decided()).and_then(|proof| proof.tree());
        tree.is_some_and(|tree| tree.path_lengths(net).iter().all(|&path| net.units().decimal(path) <= depth))
    };
    match rivals.iter().find(is_shallow) {
        Some(optimum) => entries.push(optimum.clone()),
        None => Judge { methods: Vec::new(), ..judge.clone() }.run_methods(&limited, true, &mut entries),
    }
    let evidence = Evidence::gather(&limited, &entries, judge);
    entry.standing = entries[0].standing;
    let is_settled = evidence.judge(entry, judge.max_gap);
    entries.iter_mut().for_each(|engine| entry.faults.append(&mut engine.faults));
    let upper = evidence.upper.as_ref().map(|known| known.length);
    let at_depth =
        AtDepth { status: evidence.status(), scope: evidence.scope, lower: evidence.lower_decimal(), upper };
    let best = judge.keep_trees.then(|| best_tree(&entries)).flatten();
    Some((MethodResult { at_depth: Some(at_depth), best, ..entry.result(&evidence) }, is_settled))
}

fn no_deeper_than(net: &Net, depth: Decimal) -> Option<Net> {
    let depth = Length::try_from(depth.ceil(net.units().places())).ok()?;
    let limit = |pin: usize| Some(net.limit(pin).map_or(depth, |own| own.min(depth)));
    net.clone().with_limits((0..net.pins().len()).map(limit).collect()).ok()
}
