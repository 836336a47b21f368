//! Each finding has its place, and decimals get just their tolerance.

use hanan_judge::{Excuses, Facts, Finding, Judgement, Terms};
use hanan_model::Tolerance;

use crate::case;

/// Each fault and warning as `kind(x, y)`.
fn found(json: &str) -> String {
    let case = case(json);
    let (terms, tree) = (Terms::new(&case.net, Tolerance::of(&case.net, None)), case.tree.as_ref().unwrap());
    let entry =
        terms.entry("given", tree, hanan_formats::readings(&case.net, tree, &terms.tolerance.coordinate));
    let judgement = Judgement::of(&terms.claims_of(&entry), &Facts::default(), &Excuses::default());
    let describe = |found: &Finding| {
        format!("{}{}", found.kind, found.at.map(|[x, y]| format!("({x}, {y})")).unwrap_or_default())
    };
    Vec::from_iter(judgement.faults.iter().chain(&entry.warnings).map(describe)).join(" ")
}

const ROW: &str = r#""pins": [[0, 0], [2, 0], [4, 0], [6, 0]]"#;

#[test]
fn drawn_faults_have_their_places() {
    for (source, wires, expected) in [
        (0, "[2, 0, 6, 0]", "open(0, 0)"),
        (0, "[0, 0, 1, 0], [2, 0, 6, 0]", "open(0, 0) dangling(1, 0)"),
        (0, "[0, 0, 2, 0], [4, 0, 6, 0]", "open(4, 0) open(6, 0)"),
        (3, "[0, 0, 2, 0], [4, 0, 6, 0]", "open(0, 0) open(2, 0)"),
        (1, "", "open(0, 0) open(4, 0) open(6, 0)"),
        (0, "[0, 0, 6, 0], [1, 1, 1, 2]", "open(1, 1) dangling(1, 1) dangling(1, 2)"),
        (0, "[0, 0, 6, 0], [3, 0, 5, 0], [7, 7, 7, 7]", "overlap(3, 0)"),
        (0, "[0, 0, 6, 0], [1, 0, 1, 1], [1, 1, 3, 1], [3, 1, 3, 0]", "cycle(3, 1)"),
        (0, "[0, 0, 6, 1], [9, 9, 9, 8]", "diagonal(0, 0)"),
    ] {
        assert_eq!(
            found(&format!(r#"{{{ROW}, "source": {source}, "tree": {{"wires": [{wires}]}}}}"#)),
            expected,
            "{wires}"
        );
    }
    let blocked =
        r#""obstacles": [{"rect": [3, -1, 4, 1]}], "max_path": 5, "tree": {"wires": [[6, 0, 0, 0]]}"#;
    assert_eq!(found(&format!("{{{ROW}, {blocked}}}")), "crosses-obstacle(3, 0) path-too-long(6, 0)");
}

#[test]
fn a_net_at_one_point_needs_no_wire_but_may_not_be_buried() {
    let inside = |pins: &str, wires: &str| {
        found(&format!(
            r#"{{"pins": [{pins}], "obstacles": [{{"rect": [0, 0, 2, 2]}}], "tree": {{"wires": [{wires}]}}}}"#
        ))
    };
    assert_eq!(inside("[1, 1], [1, 1]", ""), "crosses-obstacle(1, 1)");
    assert_eq!(inside("[1, 2]", ""), "");
    assert_eq!(inside("[1, 1], [1, 3]", "[1, 1, 1, 3]"), "crosses-obstacle(1, 1)");
}

#[test]
fn faults_of_a_topology_have_their_places() {
    let nodes = r#""nodes": [[0, 0], [2, 0], [4, 0], [6, 0], [5, 5], [7, 5], [0, 0]]"#;
    for (source, edges, expected) in [
        (0, "[0, 1], [1, 2], [2, 3], [4, 4]", ""),
        (0, "[6, 1], [1, 2], [2, 3]", ""),
        (0, "[1, 2], [2, 3]", "open(0, 0)"),
        (0, "[0, 1], [2, 3]", "open(4, 0) open(6, 0)"),
        (3, "[0, 1], [2, 3]", "open(0, 0) open(2, 0)"),
        (1, "", "open(0, 0) open(4, 0) open(6, 0)"),
        (0, "[3, 4]", "open(0, 0) open(2, 0) open(4, 0) dangling(5, 5)"),
        (0, "[0, 1], [1, 2], [2, 3], [4, 5]", "open(5, 5) dangling(5, 5) dangling(7, 5)"),
        (0, "[0, 1], [1, 2], [2, 3], [6, 4]", "open(0, 0) dangling(5, 5)"),
        (0, "[0, 1], [1, 2], [2, 4], [4, 3]", ""),
        (0, "[0, 1], [1, 2], [2, 3], [3, 1]", "cycle(6, 0)"),
    ] {
        let tree = format!(r#"{{{nodes}, "edges": [{edges}]}}"#);
        assert_eq!(found(&format!(r#"{{{ROW}, "source": {source}, "tree": {tree}}}"#)), expected, "{edges}");
    }
}

#[test]
fn claims_and_limits_are_exact_unless_something_was_rounded() {
    let detour = |y: &str| format!(r#""wires": [[0, 0, 0, {y}], [0, {y}, 0.5, {y}], [0.5, {y}, 0.5, 0]]"#);
    let turned = |x: &str| format!(r#""wires": [[0, 0, {x}, 0], [{x}, 0, {x}, 0.5], [{x}, 0.5, 0, 0.5]]"#);
    for (pin, limit, tree, expected) in [
        ("5, 0", "5", r#""wires": [[0, 0, 5, 0]], "length": 5.0000000001"#.into(), "wrong-length"),
        ("0.5, 0", "1", r#""wires": [[0, 0, 0.5, 0]], "length": 0.5000000001"#.into(), ""),
        ("0.5, 0", "1", r#""wires": [[0, 0, 0.5, 0]], "length": 0.500000001"#.into(), "wrong-length"),
        ("0.5, 0", "0.7", detour("0.1000000001"), ""),
        ("0, 0.5", "0.7", turned("0.1000000001"), ""),
        (
            "0.5, 0",
            "0.7",
            r#""nodes": [[0, 0], [0.5, 0], [0.2, 0.1000000001]], "edges": [[0, 2], [2, 1]]"#.into(),
            "",
        ),
        ("0.5, 0", "0.7", detour("0.100000001"), "path-too-long(0.5, 0)"),
        ("0.5, 0", "0.6999999999", detour("0.1"), "path-too-long(0.5, 0)"),
        ("0.5, 0", "0.6999999999", detour("0.1") + r#", "length": 0.70000000001"#, "path-too-long(0.5, 0)"),
    ] {
        let json = format!(r#"{{"pins": [[0, 0], [{pin}]], "max_path": {limit}, "tree": {{{tree}}}}}"#);
        assert_eq!(found(&json), expected, "{json}");
    }
}
