//! Reading and writing graphs, and refusing what has no meaning for them.

use serde_json::{Value, json};

use super::{assert_has, folder, fork};
use crate::support::{Folder, quoted, shared};

fn optimum(folder: &Folder, arguments: &str) -> Value {
    let line = folder.run(&format!("solve --json {arguments}")).exits(0).lines().remove(0);
    assert_eq!(line["status"], "optimal");
    line["length"].clone()
}

#[test]
fn a_file_with_edges_is_its_graph_and_its_points_only_when_asked() {
    let folder = folder();
    let lengths = ["steinlib.stp", "steinlib.stp --points", "pace.gr", "pace.gr --format gr", "sets.json"];
    assert_eq!(json!(lengths.map(|arguments| optimum(&folder, arguments))), json!([25, 19, 7, 7, 0.7]));
    let points = folder.run("convert steinlib.stp --points --to jsonl").exits(0).lines();
    assert_eq!(points, [json!({"name": "detour", "pins": [[0, 0], [4, 9], [10, 0]]})]);
    let line = folder.pipe("solve - --json", &folder.read("pace.gr")).exits(0).lines().remove(0);
    assert_eq!((&line["edges"], line.get("wires")), (&json!([[1, 4], [2, 4], [3, 4]]), None));
    for name in ["pace.gr", "sets.json"] {
        assert_has(&folder.run(&format!("solve {name} --points")).exits(2).stderr, "which --points needs");
    }
}

#[test]
fn what_does_not_change_a_graph_is_passed_over() {
    let pace = folder().read("pace.gr");
    for (text, length) in [
        (pace.to_lowercase().replace('\n', " # a note\r\n"), 7),
        (pace.replace("EOF", "SECTION Coordinates\nDDD 1 0 0 0\nEND"), 7),
        (pace.replace("Terminals 3\nT 1", "Terminals 2\nRoot 1"), 7),
        (pace.replace("Edges 5", "Edges 7\nE 3 2 1.0\nE 1 1 0"), 5),
        ("SECTION Graph\nNodes 1\nEdges 0\nEND\nSECTION Terminals\nT 1\nEND\n".into(), 0),
    ] {
        assert_eq!(optimum(&Folder::new().with("a.stp", &text), "a.stp"), length, "{text}");
    }
}

#[test]
fn another_problem_or_a_damaged_file_is_refused_with_its_line_and_cause() {
    let stp = folder().read("steinlib.stp");
    let section = |text: &str| format!("Section {text}\nEnd\nSection Coordinates");
    for (old, new, message) in [
        ("E 2 3 4", "A 2 3 4", ":12: this is a directed problem"),
        ("Edges 5", "Arcs 5", ":10: this is a directed problem"),
        ("T 3", "TP 3 8", ":21: this is a prize-collecting problem"),
        ("Edges 5", "Edges 5\nHopLimit 2", ":11: this is a hop-constrained problem"),
        ("Section Coordinates", &section("NodeWeights\nNW 3"), ":26: this is a node-weighted problem"),
        ("Section Coordinates", &section("MaximumDegrees\nMD 2"), "degree-constrained"),
        ("Section Coordinates", &section("Budget\nB 2"), ":25: the section `budget` is not known"),
        ("E 2 3 4", "E 2 3", ":12: expected an edge"),
        ("E 2 3 4", "F 2 3 4", ":12: expected Nodes, Edges, or an edge"),
        ("E 2 3 4", "E 2 3 -4", ":12: the edge between vertices 2 and 3 has a negative cost"),
        ("E 2 3 4", "E 2 6 4", ":12: node 6 is past the 5"),
        ("T 3", "T 6", ":21: node 6 is past the 5"),
        ("E 2 3 4\n", "", "5 edges are announced, but 4 are given"),
        ("E 1 2 9\nE 2 3 4\nE 3 4 6\nE 4 5 9\nE 1 5 12\n", "", "5 edges are announced, but 0 are given"),
        ("T 3\n", "", "3 terminals are announced, but 2 are given"),
        ("Terminals 3\nT 1\nT 3\nT 5\n", "", "no terminals"),
    ] {
        let folder = Folder::new().with("a.stp", stp.replace(old, new));
        assert_has(&folder.run("verify .").exits(2).stderr, message);
    }
    let edges = |edges: Value| json!({"graph": {"edges": edges}});
    for (fields, message) in [
        (json!({"graph": {"edges": [], "directed": true}}), "this is a directed problem"),
        (json!({"graph": {"arcs": [[1, 2, 3]]}}), "this is a directed problem"),
        (json!({"prizes": [1, 2, 3]}), "this is a prize-collecting problem"),
        (json!({"max_path": 3}), "`max_path` has no meaning for a graph"),
        (json!({"graph": null}), "no `graph`"),
        (json!({"terminals": null}), "no `terminals`"),
        (json!({"terminals": [1, []]}), "terminal 1 is an empty list"),
        (json!({"terminals": [1, -2]}), "expected a vertex"),
        (json!({"expect": {"trees": 1}}), "no meaning for a graph"),
        (json!({"tree": {"wires": []}}), "its tree is just `edges`"),
        (json!({"tree": {"edges": [], "depth": 3}}), "no `depth`"),
        (edges(json!([[1, 2]])), "expected an edge [u, v, cost]"),
        (edges(json!([[1.5, 2, 1]])), "between whole numbers"),
        (edges(json!([[1, 2, 1e30]])), "the limit of 2^60"),
        (edges(json!([[1, 2, 0.30000000000000004], [2, 3, 1000]])), "round them to 15"),
    ] {
        assert_has(&Folder::new().pipe("verify - --ignore-unknown", &fork(fields)).exits(2).stderr, message);
    }
    let both = fork(json!({"pins": [[0, 0]]}));
    assert_has(&Folder::new().pipe("verify -", &both).exits(2).stderr, "either `pins`, or a `graph`");
}

#[test]
fn what_needs_the_plane_refuses_a_graph_and_goes_on() {
    let folder = folder().with("net.json", "[[0, 0], [3, 4]]");
    for command in [
        "tradeoff",
        "posts count",
        "bench",
        "convert --to csv",
        "convert --to nets",
        "solve --svg out.svg",
        "solve --json --topology",
        "solve --npz out.npz",
        "solve --max-path 9",
        "solve --max-stretch 2",
        "solve --move-pins",
        "solve --scope hanan-grid",
        "solve --certificate proofs --proof full-trees",
        "verify --at-equal-depth",
        "verify --router-protocol plain --router 'echo 7'",
        "check --scope hanan-grid",
    ] {
        let output = folder.run(&format!("{command} pace.gr")).exits(2);
        assert_has(&output.stderr, "`pace` is a graph, but ");
    }
    assert_eq!(folder.run("tradeoff pace.gr net.json --json").exits(2).lines()[0]["name"], "net");
    assert_has(&folder.run("solve pace.gr -m flute").exits(2).stdout, "flute cannot take a graph");
    assert_has(&folder.run("verify pace.gr --routed").exits(2).stderr, "wires of a DEF");
    assert_has(&folder.run("generate --kind graph --stretch 2").exits(2).stderr, "a graph can have neither");
}

#[test]
fn converted_graphs_keep_their_optima() {
    let folder = folder();
    folder.run("generate --kind graph --mixed --pins 1-6 --count 30 --out a.jsonl").exits(0);
    assert_eq!(folder.run("convert a.jsonl --to jsonl").exits(0).stdout, folder.read("a.jsonl"));
    folder.run("convert a.jsonl sets.json --to stp --out a.stp").exits(0);
    let lengths = |files: &str| {
        let lines = folder.run(&format!("solve --json {files}")).exits(0).lines();
        Vec::from_iter(lines.iter().map(|line| (line["name"].clone(), line["length"].clone())))
    };
    assert_eq!(lengths("a.stp"), lengths("a.jsonl sets.json"));
    assert_has(&folder.run("convert pace.gr --to lp").exits(0).stdout, "+3 y_4_3");

    let walled = r#"{"pins": [[0, 0], [10, 0]], "obstacles": [{"rect": [4, -2, 6, 3]}]}"#;
    let grid = folder.pipe("convert - --to stp", walled).exits(0).stdout;
    assert_eq!(optimum(&folder.with("grid.stp", grid), "grid.stp"), 14);
}

#[test]
fn public_graphs_have_their_published_sizes() {
    let Some(data) = shared("data/graphs") else { return };
    let table = std::fs::read_to_string(data.join("optima.tsv")).unwrap();
    for row in table.lines().skip(1).step_by(7).map(|row| Vec::from_iter(row.split('\t'))) {
        let read = hanan_formats::read_file(&data.join(row[0]), &Default::default()).of_any_kind().next();
        let hanan_model::AnyCase::Graph(case) = read.unwrap().unwrap() else { panic!("{} is a net", row[0]) };
        let sizes = [case.net.names().len(), case.net.edges().len(), case.net.terminals().len()];
        assert_eq!(sizes.map(|size| size.to_string()), row[3..6], "{}", row[0]);
    }
    let Some(lin01) = shared("data/steinlib/lin01.stp").map(|path| quoted(&path)) else { return };
    let folder = Folder::new();
    assert_eq!([optimum(&folder, &lin01), optimum(&folder, &format!("{lin01} --points"))], [503, 501]);
}
