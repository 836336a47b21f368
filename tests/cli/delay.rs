//! Elmore delay, through the binary.

use serde_json::{Value, json};

use crate::support::*;

/// The path through both sinks is 16 long with a delay of 1,428. A wire to each is 26 long, with 928.
const ELL: &str = r#""name": "ell", "pins": [[0, 0], [10, 0], [10, 6]], "rc": {"resistance": 1, "capacitance": 1, "loads": 50}"#;
const PATH: &str = r#"{"edges": [[0, 1], [1, 2]]}"#;
const STAR: &str = r#"{"edges": [[0, 1], [0, 2]]}"#;
/// It forks off the grid, and is 21 long with a delay of 1,203.
const BETWEEN: &str = r#"{"nodes": [[0, 0], [10, 0], [10, 6], [5, 0]], "edges": [[0, 3], [3, 1], [3, 2]]}"#;
const SALT: &str = "PARAMETERS\nunit_resistance : 0.5 Ohm/dbu\nunit_capacitance : 8e-20 Farad/dbu\n\
                    driver_resistance : 25.35 Ohm\nNETS\nNet 0 n 2 -cap\n0 0 0 0\n1 100 0 1e-15\n";

fn run(fields: &str, arguments: &str) -> Output {
    Folder::new().with("a.json", format!("{{{ELL}{fields}}}")).run(&format!("{arguments} a.json --json"))
}

fn kinds(line: &Value) -> Vec<&str> {
    line["faults"].as_array().unwrap().iter().map(|fault| fault["kind"].as_str().unwrap()).collect()
}

#[test]
fn each_known_front_is_met_point_for_point() {
    let lines =
        Folder::new().run(&format!("tradeoff --by delay --json {}", quoted(&repository("corpus/delay"))));
    for line in lines.exits(0).lines() {
        let points =
            line["points"].as_array().unwrap().iter().map(|at| json!([at["length"], at["max_delay"]]));
        assert_eq!(
            (Value::from_iter(points), &line["scope"]),
            (line["meta"]["front"].clone(), &json!("hanan-grid"))
        );
    }
}

#[test]
fn a_limit_is_exact() {
    let check = |limit: &str| run(&format!(r#", "max_delay": {limit}, "tree": {PATH}"#), "check");
    assert_eq!(check("1428").exits(0).lines()[0]["delays"], json!([0, 1110, 1428]));
    assert_eq!(kinds(&check(&format!("1427.{}", "9".repeat(50))).exits(1).lines()[0]), ["too-slow"]);
    let solved = |limit: u32| run("", &format!("solve --max-delay {limit}")).exits(0).lines().remove(0);
    assert_eq!(
        [1428, 1427, 927].map(|limit| solved(limit)["length"].clone()),
        [json!(16), json!(26), Value::Null]
    );
    assert_eq!((&solved(928)["edges"].as_array().unwrap().len(), solved(928).get("wires")), (&2, None));
}

#[test]
fn a_tree_keeps_the_limit_if_it_does_so_within_the_tolerance() {
    let check = |flags: &str, fields: &str| {
        let case = format!(r#"{{"rc": {{"resistance": 1, "capacitance": 1}}, {fields}}}"#);
        Folder::new().pipe(&format!("check - {flags}"), &case).status
    };
    let forked = |limit: &str| {
        let pins = "[0, 0], [0.3, 1], [0.3, -1]";
        let tree =
            format!(r#"{{"nodes": [{pins}, [0.30000000000000004, 0]], "edges": [[0, 3], [3, 1], [3, 2]]}}"#);
        check("", &format!(r#""pins": [{pins}], "max_delay": {limit}, "tree": {tree}"#))
    };
    assert_eq!(["1.145", "1.1449"].map(forked), [0, 1]);
    let beside = r#""pins": [[0, 0], [10, 0]], "max_delay": 50, "tree": {"wires": [[0, 1, 10, 1]]}"#;
    assert_eq!(check("--tolerance 1", beside), 0);
}

#[test]
fn flags_give_the_wire_of_a_case_that_has_only_a_limit() {
    let case = r#"{"pins": [[0, 0], [10, 0], [10, 6]], "max_delay": 1000}"#;
    let solved = |flags: &str| Folder::new().pipe(&format!("solve - --json --capacitance 1 {flags}"), case);
    assert_eq!(solved("--resistance 1 --load 50").exits(0).lines()[0]["length"], 26);
    // The engine refuses so many digits, and the heuristic's tree meets the bound.
    assert_eq!(solved("--resistance 1e-200 --driver 1").exits(0).lines()[0]["length"], 16);
}

#[test]
fn a_snapped_nets_paths_are_as_written_like_its_lengths() {
    let case = r#"{"pins": [[0, 0], [0.30000000000000004, 1]], "rc": {"resistance": 1, "capacitance": 1}}"#;
    for command in ["tradeoff --by delay", "solve --minimize max-delay"] {
        let text = Folder::new().pipe(&format!("{command} - --json"), case).exits(0).stdout;
        assert!(text.contains(r#""paths":[0,1.30000000000000004]"#), "{text}");
    }
}

#[test]
fn two_pins_at_one_place_have_a_node_each() {
    let twins = |tree: &str| {
        let rc = r#"{"resistance": 1, "capacitance": 0, "loads": [0, 1, 2]}"#;
        Folder::new().pipe(
            "check - --json",
            &format!(r#"{{"pins": [[0, 0], [5, 0], [5, 0]], "rc": {rc}, "tree": {tree}}}"#),
        )
    };
    assert_eq!(twins(STAR).exits(0).lines()[0]["delays"], json!([0, 5, 10]));
    assert_eq!(kinds(&twins(r#"{"edges": [[0, 1]]}"#).exits(1).lines()[0]), ["open"]);
    let unordered = r#"{"nodes": [[5, 0], [0, 0], [5, 0]], "edges": [[1, 0], [1, 2]]}"#;
    assert_eq!(twins(unordered).exits(0).lines()[0]["delays"], json!([0, 15, 15]));
}

#[test]
fn claims_are_about_the_plane_unless_they_name_the_grid() {
    let claims = |scope: &str| {
        let tree = format!(r#"{{"edges": [[0, 1], [0, 2]], "optimal": true{scope}}}"#);
        run(&format!(r#", "max_delay": 1300, "tree": {tree}"#), "verify")
    };
    assert!(claims("").exits(3).stdout.contains("--scope hanan-grid"));
    claims(r#", "scope": "hanan-grid""#).exits(0);
    // A tree off the grid is shorter than the grid's best, and is not blamed.
    let line =
        run(&format!(r#", "max_delay": 1300, "tree": {BETWEEN}"#), "verify").exits(0).lines().remove(0);
    assert_eq!([&line["lower"], &line["scope"]], [&json!(26), &json!("hanan-grid")]);
    // No tree is under 928, wherever it forks.
    let none =
        |limit: u32| run(&format!(r#", "max_delay": {limit}, "tree": {{"wires": null}}"#), "verify").status;
    assert_eq!([927, 928].map(none), [0, 1]);
}

#[test]
fn a_grid_with_no_tree_proves_nothing_of_the_plane() {
    let case = r#"{"pins": [[0, 0], [10, 0], [10, 6]], "rc": {"resistance": 1, "capacitance": 1, "driver": 10, "loads": 50}, "max_delay": 2150}"#;
    let verify = |flags: &str| Folder::new().with("a.json", case).run(&format!("verify a.json {flags}"));
    assert!(verify("--router 'sed -u s/.*/null/'").exits(3).stdout.contains("--scope hanan-grid"));
    verify("--router 'sed -u s/.*/null/' --scope hanan-grid").exits(0);
    verify(&format!("--router '{ORACLE} solve --json -'")).exits(0);
}

#[test]
fn at_equal_delay_a_tree_is_held_to_those_that_are_no_slower() {
    let gap = |tree: &str, flags: &str| {
        run(&format!(r#", "tree": {tree}"#), &format!("verify {flags}")).lines()[0]["results"][0]["gap"]
            .clone()
    };
    assert_eq!([gap(STAR, ""), gap(STAR, "--at-equal-delay")], [json!(62.5), json!(0.0)]);
    let detour = r#"{"edges": [[0, 2], [2, 1]]}"#;
    assert_eq!(gap(detour, "--at-equal-delay"), json!(37.5));
    run(&format!(r#", "tree": {detour}"#), "verify --at-equal-delay --max-gap 37").exits(1);
    run(&format!(r#", "tree": {BETWEEN}"#), "verify --at-equal-delay --max-gap 0").exits(0);
    let bare = |length: u32| {
        let fields = format!(r#", "max_delay": 1000, "tree": {{"length": {length}}}"#);
        run(&fields, "verify --at-equal-delay --max-gap 0").status
    };
    assert_eq!([16, 26].map(bare), [1, 0]);
    assert!(
        run("", "verify --at-equal-delay --baseline a.json").exits(2).stderr.contains("--at-equal-delay")
    );
}

#[test]
fn the_fastest_tree_is_found() {
    for (what, field, least) in [("max-delay", "max_delay", 928), ("mean-delay", "mean_delay", 739)] {
        let line = run("", &format!("solve --minimize {what}")).exits(0).lines().remove(0);
        assert_eq!([&line[field], &line["lower_delay"], &line["length"]], [least, least, 26]);
    }
}

#[test]
fn what_cannot_honour_a_limit_on_delay_refuses_it() {
    let folder = Folder::new().with("a.json", format!(r#"{{{ELL}, "max_delay": 1000}}"#));
    let converted = ["csv", "nets", "salt", "stp", "lp"].map(|to| format!("convert --to {to}"));
    let others = [
        "solve -m flute",
        "solve -m ilp",
        "solve --certificate out",
        "verify --certificate out",
        "posts count",
    ];
    for command in converted.iter().map(String::as_str).chain(others) {
        let output = folder.run(&format!("{command} a.json")).exits(2);
        assert!((output.stdout + &output.stderr).contains("max_delay"), "{command}");
    }
    let line = folder.run("verify a.json --json").exits(0).lines().remove(0);
    assert_eq!(line["confirmed_by"], json!(["dp", "dreyfus-wagner"]));
}

#[test]
fn bad_values_are_named() {
    for (fields, cause) in [
        (r#""max_delay": 5"#, "needs `rc`"),
        (r#""rc": {"resistance": 1}"#, "capacitance"),
        (r#""rc": {"resistance": -1, "capacitance": 1}"#, "negative"),
        (r#""rc": {"resistance": 1, "capacitance": 1, "loads": [1]}"#, "2 pins but 1 loads"),
        (r#""rc": {"resistance": 1, "capacitance": 1}, "max_delay": [1, 2]"#, "one number"),
    ] {
        let output =
            Folder::new().pipe("solve -", &format!(r#"{{"pins": [[0, 0], [1, 1]], {fields}}}"#)).exits(2);
        assert!(output.stderr.contains(cause), "{}", output.stderr);
    }
    assert!(
        Folder::new()
            .pipe("tradeoff --by delay -", "[[0, 0], [1, 1]]")
            .exits(2)
            .stderr
            .contains("--resistance")
    );
}

#[test]
fn salts_files_keep_their_values() {
    let folder = Folder::new().with("a.nets", SALT).with("bare.nets", &SALT[SALT.find("Net 0").unwrap()..]);
    let rc = |arguments: &str| {
        folder.run(&format!("convert --to jsonl {arguments}")).exits(0).lines()[0]["rc"].clone()
    };
    let all = json!({"resistance": 0.5, "capacitance": 8e-20, "driver": 25.35, "loads": [0, 1e-15]});
    folder.run("convert a.nets --to salt -o b.nets").exits(0);
    for arguments in ["a.nets", "b.nets", "bare.nets --resistance 0.5 --capacitance 8e-20 --driver 25.35"] {
        assert_eq!(rc(arguments), all, "{arguments}");
    }
    assert!(folder.run("solve bare.nets").exits(0).stderr.contains("without their capacitances"));
    let other_units = "PARAMETERS\nunit_resistance : 1 kOhm/um\nNETS\nNet 0 n 2\n0 0 0\n1 100 0\n";
    assert!(Folder::new().pipe("solve -", other_units).exits(0).stderr.contains("Ohm/dbu"));
    // 25.35 × 1.008e-15 at the driver, and 50 × 1.004e-15 on the wire.
    assert!(folder.run("solve a.nets --json").stdout.contains(r#""delays":[2.55528e-14,7.57528e-14]"#));
}

#[test]
fn trees_are_placed_against_the_curve_and_compared_by_degree() {
    let folder = Folder::new().with("a.json", format!("{{{ELL}}}")).with("star.jsonl", STAR);
    let folder = folder.with("far.jsonl", r#"{"edges": [[0, 2], [2, 1]]}"#);
    let trees = "a.json --trees far.jsonl --trees star.jsonl";
    let line =
        folder.run(&format!("tradeoff --by delay --json --svg a.svg {trees}")).exits(0).lines().remove(0);
    let gaps =
        |tree: usize| ["gap", "measure_gap"].map(|gap| line["trees"][tree][gap].as_f64().unwrap().round());
    assert_eq!([gaps(0), gaps(1)], [[38.0, 50.0], [0.0, 0.0]]);
    assert!(folder.read("a.svg").contains("far: length 22, max delay 2142"));
    let summary = folder.run(&format!("verify {trees}")).exits(0).stderr;
    let has_row = |row: &str| summary.lines().any(|line| line.split_whitespace().eq(row.split(' ')));
    assert!(has_row("3 star#2 1 26 1.6250 1.0000 928 739"), "{summary}");
}

#[test]
fn a_hunt_finds_the_net_that_is_furthest_from_the_curve() {
    let hunted =
        Folder::new().run("hunt -m prim --at-equal-delay --load 5 --tries 100 --pins 3-5 --json").exits(0);
    let find = |kind: &str| {
        hunted.lines().into_iter().find(|line| line["meta"]["find"] == kind).unwrap().to_string()
    };
    for (kind, gap) in [("worst-gap", "gap"), ("worst-delay", "measure_gap")] {
        let line = Folder::new().pipe("tradeoff --by delay --json -", &find(kind)).exits(0).lines().remove(0);
        assert!(line["trees"][0][gap].as_f64().unwrap() > 5.0, "{line}");
    }
}

#[test]
fn each_layer_has_its_own_resistance_and_capacitance() {
    let layers = r#"[{"horizontal": 1, "resistance": 2, "capacitance": 1, "via_resistance": 10}, {"vertical": 1, "resistance": 1, "capacitance": 3}]"#;
    let delays = |pins: &str, more: &str| {
        let case =
            format!(r#"{{"layers": {layers}, "pins": {pins}, "rc": {{"driver": 1, "loads": 5}}{more}}}"#);
        let again = Folder::new().pipe("convert --to jsonl -", &case).exits(0).stdout;
        let command = if more.contains("tree") { "check - --json" } else { "solve - --json" };
        Folder::new().pipe(command, &again).exits(0).lines()[0]["delays"].clone()
    };
    // The driver adds 21, the first wire 8 × 19, the via 10 × 17, and the second wire 4 × 11.
    assert_eq!(delays("[[0, 0, 0], [4, 4, 1]]", ""), json!([21, 387]));
    // The middle pin shorts the wire that lies on it, unless it joins nothing.
    let (pins, wire) =
        ("[[0, 0, 0], [2, 0, 4, 0, 0], [6, 0, 0]]", r#", "tree": {"segments": [[0, 0, 0, 6, 0, 0]]}"#);
    assert_eq!(delays(pins, wire), json!([16, 76, 100]));
    assert_eq!(delays(pins, &format!(r#"{wire}, "feed_through": false"#)), json!([16, 76, 132]));
}

#[test]
fn routed_metal_has_the_delays_of_its_library() {
    let [def, lef] = ["def", "lef"]
        .map(|kind| std::fs::read_to_string(repository(&format!("examples/tiny.{kind}"))).unwrap());
    let values = "WIDTH 0.1 ; RESISTANCE RPERSQ 0.5 ; CAPACITANCE CPERSQDIST 2e-4 ; EDGECAPACITANCE 4E-5 ;";
    let timed = lef.replace("WIDTH 0.1 ;", values).replace("TYPE CUT ;", "TYPE CUT ; RESISTANCE 3 ;");
    let folder = Folder::new().with("a.def", def).with("bare.lef", lef).with("timed.lef", timed);
    let slowest = |command: &str| {
        let line =
            folder.run(&format!("{command} a.def --routed --case in --json")).exits(0).lines().remove(0);
        line.get("results").map_or(&line, |results| &results[0])["max_delay"].as_f64()
    };
    // 14.5 microns of wire, 0.1 wide, have 72.5 ohms and 1.45 fF. The via under them has 3 ohms.
    assert_eq!(["check --lef bare.lef", "check --lef timed.lef"].map(slowest), [None, Some(5.25625e-14)]);
    assert_eq!(slowest("verify --lef timed.lef --driver 100 --load 1e-15"), Some(3.730625e-13));
    assert_eq!(slowest("check --lef bare.lef --resistance 2 --capacitance 1"), Some(1450.0 * 1450.0));
}
