//! The checker of trees against the rules themselves.

use std::collections::BTreeSet;

use hanan_checker::{Report, WarningKind, check};
use hanan_model::{Blocks, FaultKind, Net, Obstacle, Point, Rect, Topology, Tree, Wire};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::lattice::*;
use crate::nets::*;

fn kinds(report: &Report) -> BTreeSet<FaultKind> {
    report.faults().iter().map(|fault| fault.kind).collect()
}

fn assert_follows_the_rules(net: &Net, wires: Vec<Wire>) {
    let expected = by_the_rules(net, &wires);
    let report = check(net, Tree::Wires(wires));
    let warns = [WarningKind::Dangling, WarningKind::Overlap]
        .map(|kind| report.warnings().iter().any(|w| w.kind == kind));
    assert_eq!((report.length().unwrap(), kinds(&report), warns), expected);
    assert_eq!(report.legal().is_some(), expected.1.is_empty());
}

fn wires(most: usize) -> impl Strategy<Value = Vec<Wire>> {
    let wire = (points(0..10), 0..10_i64, any::<bool>()).prop_map(|(a, to, is_level)| {
        Wire::new(a, if is_level { Point::new(to, a.y) } else { Point::new(a.x, to) })
    });
    prop::collection::vec(wire, 0..=most)
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_wires_get_the_faults_that_the_rules_give(net in any_nets(1..=3, 0..10), wires in wires(40)) {
        assert_follows_the_rules(&net, wires);
    }

    #[test]
    fn nearly_right_trees_do_too(net in any_nets(1..=5, 0..10), extra in wires(1)) {
        let mut wires = shortest_path_tree(&Net::new(net.pins().to_vec()).unwrap()).unwrap();
        wires.extend(extra);
        assert_follows_the_rules(&net, wires);
    }

    #[test]
    fn an_edge_is_legal_just_when_a_staircase_is(net in obstacle_nets(2..=2, 0..14, 8)) {
        let [a, b] = [net.pins()[0], net.pins()[1]];
        prop_assume!(a != b);
        let report = check(&net, Tree::Topology(Topology::new(vec![a, b], vec![[0, 1]]).unwrap()));
        prop_assert_eq!(report.legal().is_some(), has_staircase(&net, a, b, &mut BTreeSet::new()));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn damage_fails_a_good_tree(net in any_nets(2..=6, 0..12), which in any::<Index>()) {
        let steps = shortest_path_tree(&net).unwrap_or_default();
        if steps.is_empty() {
            return Ok(());
        }
        let faults = |wires: Vec<Wire>| kinds(&check(&net, Tree::Wires(wires)));
        prop_assert_eq!(faults(steps.clone()), BTreeSet::new());

        let Wire { a, b } = *which.get(&steps);
        let without = steps.iter().copied().filter(|step| step != which.get(&steps)).collect();
        prop_assert_eq!(faults(without), BTreeSet::from([FaultKind::Open]));

        let aside = |point: Point| Point::new(point.x + (b.y - a.y), point.y + (b.x - a.x));
        let bypass = [Wire::new(a, aside(a)), Wire::new(aside(a), aside(b)), Wire::new(aside(b), b)];
        prop_assert!(faults([&steps[..], &bypass].concat()).contains(&FaultKind::Cycle));
        prop_assert_eq!(faults([&steps[..], &[Wire::new(a, aside(b))]].concat()), BTreeSet::from([FaultKind::Diagonal]));
    }

    #[test]
    fn both_forms_of_a_tree_have_its_length_and_paths(net in any_nets(2..=6, 0..12)) {
        let Some(steps) = shortest_path_tree(&net).filter(|steps| !steps.is_empty()) else { return Ok(()) };
        let path = distances(&neighbours(&net, &steps), net.source_point());
        let nodes = Vec::from_iter(path.keys().copied());
        let edges = steps.iter().map(|step| [step.a, step.b].map(|end| nodes.binary_search(&end).unwrap())).collect();
        for tree in [Tree::Topology(Topology::new(nodes.clone(), edges).unwrap()), Tree::Wires(steps.clone())] {
            let report = check(&net, tree.clone());
            prop_assert_eq!(report.warnings(), []);
            let legal = report.into_legal().unwrap();
            prop_assert_eq!((legal.tree(), legal.length()), (&tree, steps.len() as i64));
            prop_assert_eq!(legal.path_lengths(&net), Vec::from_iter(net.pins().iter().map(|pin| path[pin])));
        }
    }

    #[test]
    fn a_topology_is_legal_just_when_it_is_a_tree(
        pins in prop::collection::btree_set(points(0..9), 5), edges in prop::collection::vec([0..5_usize, 0..5], 3..=6),
    ) {
        let net = Net::new(Vec::from_iter(pins)).unwrap();
        let (mut piece, mut expected) = (Vec::from_iter(0..5), BTreeSet::new());
        for &[a, b] in edges.iter().filter(|[a, b]| a != b) {
            let (old, new) = (piece[a], piece[b]);
            expected.extend((old == new).then_some(FaultKind::Cycle));
            piece.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
        expected.extend(piece.iter().any(|&label| label != piece[0]).then_some(FaultKind::Open));
        let report = check(&net, Tree::Topology(Topology::new(net.pins().to_vec(), edges.clone()).unwrap()));
        prop_assert_eq!(kinds(&report), expected);
        prop_assert_eq!(report.length(), Some(edges.iter().map(|&[a, b]| net.pins()[a].distance(net.pins()[b])).sum()));
    }
}

/// It has 10^10 crossings, so a checker that visits them never ends.
#[test]
fn a_mesh_is_checked_without_visiting_its_crossings() {
    let side = 100_000;
    let line = |at| {
        [
            Wire::new(Point::new(0, at), Point::new(side, at)),
            Wire::new(Point::new(at, 0), Point::new(at, side)),
        ]
    };
    let net = Net::new(vec![Point::new(0, 0), Point::new(side, side)]).unwrap();
    let report = check(&net, Tree::Wires((0..=side).flat_map(line).collect()));
    assert_eq!(
        (kinds(&report), report.length()),
        (BTreeSet::from([FaultKind::Cycle]), Some(2 * side * (side + 1)))
    );
}

#[test]
fn a_point_that_would_overflow_is_a_fault() {
    let net = Net::new(vec![Point::new(0, 0)]).unwrap();
    let wire = Wire::new(Point::new(i64::MIN, 0), Point::new(i64::MAX, 0));
    assert_eq!(kinds(&check(&net, Tree::Wires(vec![wire]))), BTreeSet::from([FaultKind::NoTree]));
    let length = |x| check(&net, Tree::Wires(vec![Wire::new(Point::new(0, 0), Point::new(x, 0))])).length();
    assert_eq!([length(1 << 59), length((1 << 59) + 1)], [Some(1 << 59), None]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    // Two blocks rule out the L shapes, which settle most edges.
    #[test]
    fn a_staircase_may_squeeze_between_obstacles(rects in prop::collection::vec((points(-1..7), points(1..4), 0..3_usize), 1..=7)) {
        let [a, b] = [Point::new(0, 0), Point::new(7, 7)];
        let corners = [(6, -1), (-1, 6)].map(|corner| (corner.into(), Point::new(2, 2), 0));
        let obstacles = rects.into_iter().chain(corners).map(|(min, size, blocks): (Point, _, _)| {
            let rect = Obstacle::rect(Rect::new(min, Point::new(min.x + size.x, min.y + size.y)));
            rect.blocking([Blocks::All, Blocks::Horizontal, Blocks::Vertical][blocks])
        });
        let net = Net::new(vec![a, b]).unwrap().with_obstacles(obstacles.collect()).unwrap();
        let report = check(&net, Tree::Topology(Topology::new(vec![a, b], vec![[0, 1]]).unwrap()));
        prop_assert_eq!(report.legal().is_some(), has_staircase(&net, a, b, &mut BTreeSet::new()));
    }

    #[test]
    fn the_buried_pin_is_the_first_that_an_obstacle_contains(net in obstacle_nets(1..=12, 0..10, 3)) {
        let solid = net.obstacles().iter().enumerate().filter(|(_, obstacle)| obstacle.blocks == Blocks::All);
        let pairs = solid.flat_map(|(index, obstacle)| {
            net.pins().iter().zip(0..).filter(|(at, _)| obstacle.contains(**at)).map(move |pin| (index, pin))
        });
        prop_assert_eq!(net.buried_pin(), pairs.min().map(|(obstacle, (_, pin))| (pin, obstacle)));
    }
}
