//! The paths for large nets, on nets that are small enough for a table.

#[path = "../../../tests/support/stacks.rs"]
mod stacks;

use hanan_checker::layered::check;

use super::*;

/// The cost and the bound of a tree that has no fault and no waste. `None` says that there is no tree.
fn bounds(net: &LayeredNet, answer: Answer<Segment>) -> Option<[Length; 2]> {
    let Answer::Tree { wires, lower } = answer else {
        assert!(matches!(answer, Answer::Infeasible(_)), "{answer:?} for {net:?}");
        return None;
    };
    let report = check(net, &wires);
    assert!(report.warnings().is_empty(), "{report:?} for {net:?}");
    Some([report.into_legal().unwrap().length(), lower])
}

#[test]
fn the_search_the_heuristic_and_the_bounds_agree_with_the_table() {
    let (budget, mut misses) = (Budget::default(), 0);
    for net in (0..3000).map(|seed| stacks::layered_net(seed, 2..=7, 8)) {
        let (ground, best) = (Ground::new(&net), bounds(&net, solve(&net, &budget)));
        if ground.pins.len() > 1 {
            assert_eq!(bounds(&net, search::solve(&ground, &budget)), best, "{net:?}");
            assert_eq!(bounds(&net, search::from_first_tree(&ground, 0, &budget)), best, "{net:?}");
            let (found, optimum) =
                (bounds(&net, heuristic::solve(&ground, &budget)), best.map(|best| best[0]));
            assert_eq!(found.is_some(), best.is_some(), "{net:?}");
            misses += usize::from(found.map(|found| found[0]) != optimum);
            let lower =
                Plane::new(&ground).bound(&ground, Some(&budget)).0.max(coarse::bound(&ground, 200, &budget));
            assert!(optimum.is_none_or(|optimum| lower <= optimum), "{net:?}");
        }
    }
    assert!(misses < 10, "{misses}");
}
