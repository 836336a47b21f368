//! Sets of optimal trees: the recurrence, the search, the database and the ILP agree, and each walk on a
//! set gives what listing it would.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use hanan_checker::{LegalTree, check};
use hanan_model::{Deadline, Decimal, FaultKind, Length, Net, Obstacle, Point, Rect, Submission, Tree, Wire};
use hanan_oracle::Verdict;
use hanan_oracle::posts::{SetFault, prove_optimal_trees, prove_posts, submissions};
use hanan_solver::posts::{
    BigUint, Database, Enumerator, Filter, Pattern, PostsError, Search, Sequence, Table, TreeSet,
};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::*;

fn never() -> Deadline {
    Deadline::never()
}

fn of_net(net: &Net) -> TreeSet {
    TreeSet::of_net(net, &never()).unwrap()
}

fn of_sequence(sequence: &Sequence) -> TreeSet {
    TreeSet::of_sequence(sequence, &never()).unwrap()
}

fn is_within(set: &TreeSet, trees: u32) -> bool {
    set.count() <= trees.into()
}

fn sorted(set: &TreeSet) -> Vec<Vec<Wire>> {
    let mut trees = Vec::from_iter(set.list());
    trees.sort();
    trees
}

fn vectors(set: &TreeSet) -> Vec<Vec<u32>> {
    set.by_vector(&never()).unwrap().into_iter().map(|(vector, _)| vector).collect()
}

fn legal(net: &Net, wires: &[Wire]) -> LegalTree {
    let report = check(net, Tree::Wires(wires.into()));
    assert_eq!(report.warnings(), []);
    report.into_legal().unwrap()
}

fn sequences(pins: std::ops::RangeInclusive<u8>) -> impl Strategy<Value = Sequence> {
    pins.prop_flat_map(|pins| Just(Vec::from_iter(1..=pins)).prop_shuffle())
        .prop_map(|ranks| Sequence::new(&ranks).unwrap())
}

/// The sequence's pins, with these widths of gaps.
fn spread_out(sequence: &Sequence, gaps: &[Length]) -> Net {
    let place = |pin: &Point| {
        Point::new(gaps[..pin.x as usize].iter().sum(), gaps[15..][..pin.y as usize].iter().sum())
    };
    Net::new(sequence.net().pins().iter().map(place).collect()).unwrap()
}

/// The steps of length 1 that some wires cover.
fn unit_steps(wires: &[Wire]) -> BTreeSet<Wire> {
    let steps = |wire: &Wire| {
        let (Rect { min, max, .. }, is_upright) = (Rect::new(wire.a, wire.b), wire.a.x == wire.b.x);
        let at =
            move |n| if is_upright { Point::new(min.x, min.y + n) } else { Point::new(min.x + n, min.y) };
        (0..min.distance(max)).map(move |n| Wire::new(at(n), at(n + 1)))
    };
    wires.iter().flat_map(steps).collect()
}

fn bends(wires: &[Wire]) -> usize {
    let mut at = BTreeMap::<Point, Vec<_>>::new();
    for step in unit_steps(wires) {
        [step.a, step.b].into_iter().for_each(|end| at.entry(end).or_default().push(step.direction()));
    }
    at.values().filter(|ways| matches!(ways[..], [a, b] if a != b)).count()
}

fn longest_path(net: &Net, wires: &[Wire]) -> Length {
    legal(net, wires).path_lengths(net).into_iter().max().unwrap()
}

/// Whether a tree has all of a place, and whether it has some of it.
fn has_place(net: &Net, wires: &[Wire], place: Rect) -> [bool; 2] {
    let (steps, wanted) = (unit_steps(wires), Wire::new(place.min, place.max));
    if place.has_area() {
        [steps.iter().any(|step| place.interior_meets(Rect::new(step.a, step.b))); 2]
    } else if place.min == place.max {
        [net.pins().contains(&place.min) || steps.iter().any(|step| [step.a, step.b].contains(&place.min)); 2]
    } else {
        [unit_steps(&[wanted]).is_subset(&steps), !unit_steps(&[wanted]).is_disjoint(&steps)]
    }
}

fn places() -> impl Strategy<Value = Vec<Rect>> {
    let place = (points(0..7), points(0..3))
        .prop_map(|(min, size)| Rect::new(min, Point::new(min.x + size.x, min.y + size.y)));
    prop::collection::vec(place, 0..3)
}

fn stored(pins: usize) -> Database {
    let (folder, mut table) = (Folder::new(), Table::new(pins));
    table.out = Some(folder.path("db"));
    table.run(&never(), |_, _| {}).unwrap();
    Database::open(&folder.path("db")).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_listed_tree_is_legal_distinct_and_optimal(net in any_nets(1..=6, 0..9)) {
        let (set, optimum) = (of_net(&net), optimum(&net));
        prop_assert_eq!(set.length(), optimum);
        let trees = Vec::from_iter(set.list().take(300));
        for (index, wires) in trees.iter().enumerate() {
            prop_assert_eq!(Some(legal(&net, wires).length()), optimum);
            prop_assert_eq!(&set.nth(&index.into()).unwrap(), wires);
        }
        prop_assert_eq!(set.count().min(300_u32.into()), BTreeSet::from_iter(trees).len().into());
        prop_assert_eq!(set.nth(&set.count()), None);
    }

    #[test]
    fn a_net_has_as_many_trees_under_each_symmetry(net in any_nets(2..=7, 0..12), number in 1..8_u8) {
        let image = transformed(&net, number, 1_000_003, Point::new(-7, 11));
        prop_assert_eq!(of_net(&image).count(), of_net(&net).count());
    }

    #[test]
    fn filters_keep_just_the_trees_that_pass(net in plain_nets(1..=5, 0..7), uses in places(), avoids in places()) {
        let (set, mut filter) = (of_net(&net), Filter::default());
        let mut wanted = sorted(&set);
        wanted.retain(|tree| uses.iter().all(|&place| has_place(&net, tree, place)[0]));
        filter.uses = uses;
        prop_assert_eq!(&sorted(&set.filtered(&filter, &never())?), &wanted);
        wanted.retain(|tree| avoids.iter().all(|&place| !has_place(&net, tree, place)[1]));
        filter.avoids = avoids;
        prop_assert_eq!(&sorted(&set.filtered(&filter, &never())?), &wanted);
    }

    #[test]
    fn usage_and_best_trees_are_those_of_the_list(net in any_nets(1..=6, 0..8)) {
        let set = of_net(&net);
        prop_assume!(is_within(&set, 300));
        let trees = sorted(&set);
        let steps = Vec::from_iter(trees.iter().map(|tree| unit_steps(tree)));
        for (&edge, uses) in &set.usage().edges {
            let edge = unit_steps(&[edge]);
            prop_assert_eq!(uses, &steps.iter().filter(|steps| edge.is_subset(steps)).count().into());
        }
        let cost = |wires: &[Wire]| unit_steps(wires).iter().map(|step| (7 * step.a.x + step.b.y.pow(2)) % 5 - 1).sum::<i64>();
        let cheapest = set.cheapest(|edge| cost(&[edge])).map(|best| (best.value, best.wires));
        assert_least(cheapest, &trees, cost);
        assert_least(set.fewest_bends(&never())?.map(|best| (best.value, best.wires)), &trees, bends);
        let shallowest = set.shallowest(&never())?.map(|best| (best.value, best.wires));
        assert_least(shallowest, &trees, |wires| longest_path(&net, wires));
    }
}

fn assert_least<T: Ord + std::fmt::Debug>(
    best: Option<(T, Vec<Wire>)>,
    trees: &[Vec<Wire>],
    value: impl Fn(&[Wire]) -> T,
) {
    assert_eq!(best.as_ref().map(|best| &best.0), trees.iter().map(|tree| value(tree)).min().as_ref());
    assert!(best.is_none_or(|(least, wires)| trees.contains(&wires) && value(&wires) == least));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_sequence_has_as_many_posts_under_each_symmetry(sequence in sequences(7..=11), number in 1..8_u8) {
        let image = Sequence::of(&transformed(&sequence.net(), number, 1, Point::default())).unwrap();
        prop_assert_eq!(of_sequence(&image).count(), of_sequence(&sequence).count());
    }

    // The two recurrences find their labels in different ways.
    #[test]
    fn the_shortest_posts_are_the_optimal_trees(sequence in sequences(2..=12), gaps in prop::collection::vec(1..4_i64, 30)) {
        let pins = sequence.ranks().len();
        let widths = || gaps[1..pins].iter().chain(&gaps[16..15 + pins]);
        let mut by_length = BTreeMap::<Length, BigUint>::new();
        for (vector, set) in of_sequence(&sequence).by_vector(&never())? {
            *by_length.entry(vector.iter().zip(widths()).map(|(&edges, width)| width * Length::from(edges)).sum()).or_default() += set.count();
        }
        let set = of_net(&spread_out(&sequence, &gaps));
        prop_assert_eq!(by_length.pop_first(), set.length().zip(Some(set.count())));
    }

    #[test]
    fn the_search_finds_the_posts_of_the_recurrence(sequence in sequences(1..=6), off in 0..5) {
        let (set, mut search) = (of_sequence(&sequence), Search::default());
        if sequence.ranks().len() < 6 {
            [search.zero_elements, search.must_use, search.must_remove, search.connectivity] = [0, 1, 2, 3].map(|pruning| pruning != off);
        }
        prop_assert_eq!(sorted(&search.trees(&sequence.net(), &vectors(&set), &never())?), sorted(&set));
    }

    #[test]
    fn the_search_finds_the_optimal_trees_among_obstacles(net in obstacle_nets(1..=4, 0..6, 2)) {
        let set = of_net(&net);
        prop_assert_eq!(sorted(&Search::default().trees(&net, &vectors(&set), &never())?), sorted(&set));
    }

    #[test]
    fn the_ilp_proves_the_optimal_trees_and_finds_a_lost_one(net in any_nets(1..=5, 0..7), lost: Index) {
        let set = of_net(&net);
        prop_assume!(is_within(&set, 40));
        let mut trees = Vec::from_iter(submissions(&net, &set));
        let proof = prove_optimal_trees(&net, trees.clone(), &never())?;
        prop_assert_eq!((proof.verdict(), proof.trees, proof.length), (Verdict::Pass, Some(trees.len()), set.length()));
        if !trees.is_empty() {
            let lost = lost.index(trees.len());
            trees.remove(lost);
            let faults = prove_optimal_trees(&net, trees, &never())?.faults;
            let [SetFault::Missing { wires }] = &faults[..] else { panic!("{faults:?}") };
            prop_assert_eq!(unit_steps(wires), unit_steps(&set.nth(&lost.into()).unwrap()));
        }
    }

    #[test]
    fn the_ilp_finds_the_posts_from_nothing(sequence in sequences(1..=5)) {
        let (set, proof) = (of_sequence(&sequence), prove_posts(&sequence, [], &never())?);
        prop_assert_eq!((proof.trees.map(BigUint::from), proof.vectors), (Some(set.count()), Some(vectors(&set))));
        prop_assert_eq!(prove_posts(&sequence, submissions(&sequence.net(), &set), &never())?.verdict(), Verdict::Pass);
    }

    #[test]
    fn the_ilp_tells_lengths_apart_that_floats_cannot(sequence in sequences(3..=5), gaps in prop::collection::vec(0..2_i64, 30)) {
        let net = spread_out(&sequence, &Vec::from_iter(gaps.iter().map(|gap| 190_000_000_000 + gap)));
        let set = of_net(&net);
        prop_assert_eq!(prove_optimal_trees(&net, submissions(&net, &set), &never())?.verdict(), Verdict::Pass);
    }
}

#[test]
fn the_table_is_that_of_the_paper() {
    let table = [
        (2, 2, 4, [1, 1], [2, 2]),
        (3, 6, 16, [1, 1], [2, 4]),
        (4, 40, 284, [1, 2], [2, 12]),
        (5, 296, 4_260, [1, 3], [4, 38]),
        (6, 3_192, 120_212, [1, 8], [4, 216]),
        (7, 39_976, 3_920_832, [1, 15], [4, 852]),
        (8, 614_936, 178_313_916, [1, 33], [6, 6_558]),
    ];
    for (pins, powvs, posts, of_sequence, of_powv) in table {
        let totals = Table::new(pins).run(&never(), |_, _| {}).unwrap();
        assert_eq!(
            (totals.sequences, totals.powvs, totals.posts),
            ((1..=pins as u64).product(), powvs, posts)
        );
        assert_eq!((totals.powvs_per_sequence, totals.posts_per_powv), (Some(of_sequence), Some(of_powv)));
    }
}

#[test]
fn known_sequences_have_their_counts() {
    let mut enumerator = Enumerator::default();
    for line in include_str!("posts-sequences.jsonl").lines() {
        let known: serde_json::Value = serde_json::from_str(line).unwrap();
        let sequence: Sequence = known["sequence"].to_string().parse().unwrap();
        let (set, powvs) =
            (enumerator.posts(&sequence, &never()).unwrap(), enumerator.powvs(&sequence, &never()).unwrap());
        assert_eq!(known["powvs"], powvs.len(), "{sequence}");
        assert_eq!(known["posts"].to_string(), set.count().to_string(), "{sequence}");
        for powv in powvs {
            assert_eq!(
                legal(&sequence.net(), &powv.wires).length(),
                powv.vector.into_iter().map(Length::from).sum::<Length>()
            );
        }
    }
}

#[test]
fn the_database_has_the_trees_of_every_sequence_and_net() {
    for pins in [1, 2, 5] {
        let database = stored(pins);
        for (index, sequence) in "X".repeat(pins).parse::<Pattern>().unwrap().sequences().enumerate() {
            assert_eq!(sorted(&database.posts(&sequence).unwrap().unwrap()), sorted(&of_sequence(&sequence)));
            let gaps = Vec::from_iter((0..30).map(|gap| 1 + (gap * gap + index as Length) % 3));
            let net = spread_out(&sequence, &gaps).with_source(index % pins).unwrap();
            let set = database.optimal_trees(&net).unwrap().unwrap();
            let trees = sorted(&of_net(&net));
            assert_eq!(sorted(&set), trees);
            let shallowest = set.shallowest(&never()).unwrap().map(|best| (best.value, best.wires));
            assert_least(shallowest, &trees, |wires| longest_path(&net, wires));
        }
        assert!(database.posts(&"132".parse().unwrap()).unwrap().is_none());
    }
    assert!(stored(2).optimal_trees(&case("[[0, 0], [5, 0]]").net).unwrap().is_none());
}

#[test]
fn every_damaged_byte_and_every_truncation_is_found() {
    let (folder, mut table) = (Folder::new(), Table::new(4));
    table.out = Some(folder.path("db"));
    table.run(&never(), |_, _| {}).unwrap();
    let whole = std::fs::read(folder.path("db")).unwrap();
    for place in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        for bytes in [&flipped[..], &whole[..place]] {
            std::fs::write(folder.path("bad"), bytes).unwrap();
            let totals = Database::open(&folder.path("bad")).and_then(|database| database.totals());
            assert!(matches!(totals, Err(PostsError::File { .. })), "byte {place}");
        }
    }
}

#[test]
fn samples_are_uniform() {
    let set = of_sequence(&"2,4,5,3,1".parse().unwrap());
    let mut seen = BTreeMap::from_iter(set.list().map(|tree| (tree, 0.0_f64)));
    set.samples(1).take(58 * 200).for_each(|tree| *seen.get_mut(&tree).unwrap() += 1.0);
    let chi_squared: f64 = seen.values().map(|seen| (seen - 200.0).powi(2) / 200.0).sum();
    // The 0.1% and 99.9% points for 57 degrees of freedom.
    assert!((29.0..96.0).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn counts_pass_128_bits() {
    // Flat obstacles block nothing but add lines, so the trees are the C(140, 70) paths across 70 by 70 cells.
    let marks = (1..70).map(|line| Obstacle::rect(Rect::new(Point::new(line, line), Point::new(line, line))));
    let net = Net::new(vec![Point::new(0, 0), Point::new(70, 70)])
        .unwrap()
        .with_obstacles(marks.collect())
        .unwrap();
    let set = of_net(&net);
    assert_eq!(set.count(), (1..=70_u32).fold(BigUint::from(1_u8), |paths, k| paths * (70 + k) / k));
    assert_eq!(legal(&net, &set.samples(0).next().unwrap()).length(), 140);
    let usage = set.usage();
    assert_eq!(usage.share(usage.edges.values().next().unwrap()), 0.5);
}

#[test]
fn each_kind_of_wrong_tree_is_an_extra_post() {
    let net = case("[[0, 0], [4, 2]]").net;
    let wrong = [
        ("0 0 4 0, 4 0 4 1, 4 1 4 2", "repeats"),
        ("0 0 4 0", "not legal"),
        ("0 0 2 0, 2 0 2 2, 2 2 4 2", "leaves the Hanan grid"),
        ("0 0 0 0.5, 0 0.5 4 0.5, 4 0.5 4 2", "leaves the Hanan grid"),
        ("0 0 4 0, 4 0 4 2, 0 0 0 1", "leaves the Hanan grid"),
        ("0 0 4 0, 4 0 4 2, 0 0 0 2", "is 8 long"),
    ];
    let wire = |text: &str| -> [Decimal; 4] {
        Vec::from_iter(text.split(' ').map(|n| n.parse().unwrap())).try_into().unwrap()
    };
    let set = of_net(&net);
    for (wires, why) in wrong {
        let trees =
            submissions(&net, &set).chain([Submission::from_wires(wires.split(", ").map(wire).collect())]);
        let faults = prove_optimal_trees(&net, trees, &never()).unwrap().faults;
        assert!(
            matches!(&faults[..], [SetFault::Extra { index: 2, reason }] if reason.contains(why)),
            "{faults:?}"
        );
    }
}

#[test]
fn trees_of_a_dominated_vector_are_found_by_the_search_and_refused_by_the_proof() {
    let sequence: Sequence = "1,2,3".parse().unwrap();
    let (net, posts) = (sequence.net(), of_sequence(&sequence));
    let longer = Search::default().trees(&net, &[vec![2, 1, 1, 1]], &never()).unwrap();
    assert!(!longer.is_empty() && longer.list().all(|wires| legal(&net, &wires).length() == 5));
    let proof = prove_posts(&sequence, submissions(&net, &posts).chain(submissions(&net, &longer)), &never())
        .unwrap();
    assert!(proof.faults.iter().all(|fault| fault.kind() == FaultKind::ExtraPost));
    assert_eq!((proof.faults.len().into(), proof.trees), (longer.count(), Some(4)));
}

#[test]
fn a_passed_deadline_gives_no_answer() {
    let (sequence, passed): (Sequence, _) =
        ("3,5,6,1,7,2,4".parse().unwrap(), Deadline::after(Duration::ZERO));
    assert!(matches!(TreeSet::of_sequence(&sequence, &passed), Err(PostsError::Stopped)));
    assert!(matches!(TreeSet::of_net(&sequence.net(), &passed), Err(PostsError::Stopped)));
    assert!(matches!(
        Search::default().trees(&sequence.net(), &[vec![1; 12]], &passed),
        Err(PostsError::Stopped)
    ));
    assert_eq!(prove_posts(&sequence, [], &passed).unwrap().verdict(), Verdict::Undecided);
}
