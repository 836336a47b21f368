use serde_json::{Value, json};

use super::{assert_has, faults, tees};
use crate::support::{Folder, quoted, shared};

const BEST: &str = r#""wires": [[0, 0, 10, 0], [4, 0, 4, 9]]"#;
const STAR: &str = r#""edges": [[0, 1], [0, 2]]"#;
const OPEN: &str = r#""edges": [[0, 1]]"#;

fn named(trees: &[(&str, &str)]) -> String {
    trees.iter().map(|(name, tree)| format!("{{\"name\": {}, {tree}}}\n", json!(name))).collect()
}

fn lengths(lines: &[Value]) -> Vec<Option<i64>> {
    lines.iter().map(|line| line["results"][0]["length"].as_i64()).collect()
}

#[test]
fn trees_match_by_name_and_leftovers_are_reported() {
    let trees = named(&[("b", STAR), ("stray", BEST), ("a\\[3\\]", BEST), ("b", BEST)]);
    let folder = Folder::new().with("nets.jsonl", tees(&["a[3]", "b", "c"])).with("trees.jsonl", trees);
    let output = folder.run("verify nets.jsonl --trees trees.jsonl --json").exits(1);
    assert_eq!(lengths(&output.lines()), [Some(19), Some(23), None]);
    assert_eq!(faults(&output.lines()[2]), "no-tree");
    assert_has(&output.stderr, "1 repeated name: b (line 4)");
    assert_has(&output.stderr, "1 unmatched tree: stray (line 2)");
}

#[test]
fn trees_without_names_match_by_order_even_in_a_shard() {
    let folder = Folder::new()
        .with("nets.jsonl", tees(&["a", "b"]))
        .with("trees.json", format!("[{{{BEST}}},\n{{{STAR}}}]"));
    assert_eq!(
        lengths(&folder.run("verify nets.jsonl --trees trees.json --json").exits(0).lines()),
        [Some(19), Some(23)]
    );
    assert_eq!(
        lengths(&folder.run("verify nets.jsonl --trees trees.json --json --shard 2/2").exits(0).lines()),
        [Some(23)]
    );
}

#[test]
fn the_output_of_solve_is_a_file_of_trees_and_files_compare_side_by_side() {
    let buried = r#"{"name": "buried", "pins": [[0, 0], [5, 5]], "obstacles": [{"rect": [4, 4, 6, 6]}]}"#;
    let folder =
        Folder::new().with("nets.jsonl", tees(&["a"]) + buried).with("mine.jsonl", named(&[("a", STAR)]));
    let solved = folder.run("solve nets.jsonl --json").stdout;
    let lines = folder
        .with("best.jsonl", solved)
        .run("verify nets.jsonl --trees best.jsonl --trees mine.jsonl --json")
        .exits(0)
        .lines();
    let row = |result: &Value| (result["method"].clone(), result["length"].clone());
    assert_eq!(
        [0, 1].map(|index| row(&lines[0]["results"][index])),
        [(json!("best"), json!(19)), (json!("mine"), json!(23))]
    );
}

#[test]
fn an_unreadable_tree_gets_its_line_and_spoils_no_other() {
    let trees =
        named(&[("a", BEST), ("b", r#""edges": [[0, 7]]"#), ("c", BEST)]) + "{\"name\": \"d\", oops\n";
    let folder = Folder::new().with("nets.jsonl", tees(&["a", "b", "c"])).with("trees.jsonl", trees);
    let output = folder.run("check nets.jsonl --trees trees.jsonl --json").exits(2);
    assert_eq!(Vec::from_iter(output.lines().iter().map(faults)), ["", "no-tree", ""]);
    assert_has(&output.stderr, "trees.jsonl:2:");
    assert_has(&output.stderr, "trees.jsonl:4:");
}

#[test]
fn no_part_of_an_answer_is_passed_over_that_could_fail_it() {
    for (answer, status, words) in [
        (r#""segments": [[0, 0, 10, 0]], "length": 19"#.into(), 2, "`segments` is not read"),
        (r#""tree": {"wire": [[0, 0, 10, 0]], "length": 19}"#.into(), 2, "`wire` is not read"),
        (format!(r#""tree": {{{BEST}}}, {OPEN}"#), 2, "two trees"),
        (format!(r#""tree": {{{BEST}, "length": 19}}, "length": 18"#), 2, "claim differs"),
        (format!(r#""tree": {{{BEST}}}, "length": 18"#), 1, "wrong-length"),
        (format!(r#""tree": {{{STAR}}}, "optimal": true"#), 1, "not-optimal"),
        (format!(r#"{BEST}, "lenght": 18"#), 2, "did you mean `length`"),
        (format!(r#""tree": {{{STAR}, "Optimal": true}}"#), 2, "did you mean `optimal`"),
        (format!(r#""tree": {{{BEST}}}, "dept": 1"#), 2, "did you mean `depth`"),
        (format!(r#"{BEST}, "length": 19, "length2": 1, "depths": [0], "optimal_": null"#), 0, ""),
        (r#""length": 19, "pins": [[0, 0]], "meta": [1], "log": "[done]""#.into(), 0, ""),
    ] {
        let folder =
            Folder::new().with("nets.jsonl", tees(&["a"])).with("trees.jsonl", named(&[("a", &answer)]));
        assert_has(&folder.run("verify nets.jsonl --trees trees.jsonl").exits(status).stdout, words);
    }
}

#[test]
fn printed_trees_are_read_and_their_claimed_depth_is_checked() {
    let printed = |name: &str, depth: u32| {
        format!(
            "Net {name}\nWire length = 19 Path depth = {depth}\n0 (0 0) neighbor 0 length 0\n1 (10 0) neighbor 3 length 6\n\
             2 (4 9) neighbor 3 length 9\n3 (4 0) neighbor 0 length 4\n"
        )
    };
    let trees = format!(
        "[INFO STT-0001] hello\n{}{}Tree 0 c 3\n0 0 0 -1\n1 10 0 0\n2 4 9 1\n",
        printed("a", 13),
        printed("b", 12)
    );
    let folder = Folder::new().with("nets.jsonl", tees(&["a", "b", "c"])).with("trees.ok", trees);
    let lines = folder.run("verify nets.jsonl --trees trees.ok --json").exits(1).lines();
    let row = |line: &Value| (faults(line), line["results"][0]["depth"].as_i64().unwrap());
    assert_eq!(
        Vec::from_iter(lines.iter().map(row)),
        [("".into(), 13), ("wrong-length".into(), 13), ("".into(), 25)]
    );
}

#[test]
fn a_shallow_tree_is_held_to_the_best_that_is_no_deeper() {
    // The optimum is 7 long and 7 deep. A depth of 6 takes 8.
    let pins = "[[7, 1], [8, 5], [9, 4], [9, 5], [9, 1]]";
    let verify = |spare: &str, flags: &str, status| {
        let wires = format!("[[7, 1, 9, 1], [8, 4, 9, 4], [8, 5, 9, 5], [8, 1, 8, 5]{spare}]");
        let case = format!(r#"{{"pins": {pins}, "tree": {{"wires": {wires}}}}}"#);
        Folder::new()
            .pipe(&format!("verify - --json --max-gap 1 {flags}"), &case)
            .exits(status)
            .lines()
            .remove(0)
    };
    assert_eq!(faults(&verify("", "", 1)), "not-optimal");
    let result = &verify("", "--at-equal-depth", 0)["results"][0];
    assert_eq!(
        [&result["depth"], &result["at_depth"]["lower"], &result["gap"]],
        [&json!(6), &json!(8), &json!(0.0)]
    );
    assert_eq!(verify(", [7, 1, 7, 2]", "--at-equal-depth", 1)["results"][0]["gap"], 12.5);
}

#[test]
fn a_baseline_fails_only_nets_that_got_worse() {
    let names = ["same", "longer", "shorter", "still-open", "now-open", "mended"];
    let trees = |trees: [&str; 6]| named(&Vec::from_iter(names.into_iter().zip(trees)));
    let folder = Folder::new()
        .with("nets.jsonl", tees(&names))
        .with("old.jsonl", trees([STAR, BEST, STAR, OPEN, BEST, OPEN]))
        .with("new.jsonl", trees([STAR, STAR, BEST, OPEN, OPEN, STAR]));
    let before = folder.run("verify nets.jsonl --trees old.jsonl --json").exits(1).stdout;
    let folder = folder.with("before.jsonl", before);
    folder.run("verify nets.jsonl --trees old.jsonl --baseline before.jsonl").exits(0);
    let output = folder.run("verify nets.jsonl --trees new.jsonl --baseline before.jsonl --json").exits(1);
    let failed = Vec::from_iter(output.lines().iter().filter(|line| line["verdict"] == "fail").map(faults));
    assert_eq!(failed, ["regression", "open"]);
    assert_has(&output.stderr, "2 worse, 2 better, 2 the same");
    assert_has(&folder.run("verify nets.jsonl --baseline old.jsonl").exits(2).stderr, "old.jsonl:1:");
}

#[test]
fn a_baseline_that_compares_nothing_is_no_pass() {
    let dot = r#"{"name": "dot", "pins": [[0, 0]]}"#;
    let folder = Folder::new()
        .with("dot.jsonl", dot)
        .with("tee.jsonl", tees(&["a"]))
        .with("old.jsonl", named(&[("dot", r#""wires": []"#), ("a", BEST)]))
        .with("new.jsonl", named(&[("dot", r#""wires": [[0, 0, 1, 0]]"#), ("a", STAR)]));
    let against = |earlier: &str, now: &str| {
        std::fs::write(folder.path("before"), folder.run(&format!("verify --json {earlier}")).stdout)
            .unwrap();
        folder.run(&format!("verify {now} --trees new.jsonl --baseline before"))
    };
    assert_has(&against("dot.jsonl --trees old.jsonl", "tee.jsonl").exits(2).stderr, "none of these nets");
    against("tee.jsonl --trees old.jsonl --trees new.jsonl", "tee.jsonl").exits(2);
    // Over an optimum of zero there is no gap, but there is a length.
    assert_has(&against("dot.jsonl --trees old.jsonl", "dot.jsonl").exits(1).stdout, "regression");
}

#[test]
fn shorter_trees_exist_than_those_that_openroad_publishes() {
    let Some(nets) = shared("data/nets") else { return };
    let [nets, trees] = ["gcd.nets", "flute_gcd.ok"].map(|file| quoted(&nets.join(file)));
    let lines = Folder::new().run(&format!("verify {nets} --trees {trees} --json")).exits(0).lines();
    assert_eq!(lengths(&lines).into_iter().sum::<Option<i64>>(), Some(3285));
    assert_eq!(lines.iter().map(|line| line["lower"].as_i64()).sum::<Option<i64>>(), Some(3280));
}

#[test]
fn the_hint_keeps_a_file_that_is_both_cases_and_trees() {
    let folder = Folder::new()
        .with("both.json", format!(r#"{{"pins": [[0, 0], [1, 0], [2, 0]], "tree": {{{OPEN}}}}}"#));
    assert_has(&folder.run("verify both.json --trees both.json").exits(1).stdout, "--trees both.json");
}

#[test]
fn the_plain_protocol_says_what_it_leaves_out() {
    let case = r#"{"pins": [[0, 0], [1, 0]], "max_path": 5}"#;
    let output = Folder::new().pipe("verify - --router 'echo 1' --router-protocol plain", case);
    assert_has(&output.stderr, "no words for obstacles or path limits");
}

#[test]
fn a_column_of_lengths_reads_as_people_save_it() {
    let nets = "[[0, 0], [10, 0]]\n[[0, 0], [1.5, 0]]\n[[0, 0], [2000, 0]]\n";
    let lengths = |column: &[u8]| {
        let output =
            Folder::new().with("column", column).pipe("verify - --trees column --json", nets).exits(0);
        Vec::from_iter(output.lines().iter().map(|line| line["results"][0]["length"].to_string())).join(" ")
    };
    let header = format!("{:117}\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (3,), }");
    let doubles = [11.0, 1.5, 2000.0].map(f64::to_le_bytes);
    assert_eq!(
        lengths(&[b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), doubles.as_flattened()].concat()),
        "11 1.5 2000"
    );
    for column in [
        "11\n1.5\n2000",
        "# from numpy\n1.1e+01\n1.5e+00\n2e+03\n",
        "Tree length\r\n11\r\n\"1,5\"\r\n2.000,0\r\n",
    ] {
        assert_eq!(lengths(column.as_bytes()), "11 1.5 2000", "{column}");
    }
    for (column, status, words) in [
        ("9\n1.5\n2000\n", 1, "below-optimum"),
        ("10\n1.5\n", 1, "no-tree"),
        ("10\n1.5\n2000\n7\n", 0, "unmatched tree: the tree on line 4"),
        ("nan\n1.5\n2000\n", 2, "column:1: expected one length"),
        ("10\n2\n2,000\n", 2, "decimals or thousands"),
    ] {
        let output = Folder::new().with("column", column).pipe("verify - --trees column", nets).exits(status);
        assert_has(&(output.stdout + &output.stderr), words);
    }
}

#[test]
fn numbered_files_of_steiner_points_find_their_nets() {
    let mut folder = Folder::new();
    // NN-Steiner counts its files of points in the order of their names.
    for (place, net) in [0, 1, 10, 11, 2, 3, 4, 5, 6, 7, 8, 9].into_iter().enumerate() {
        let (pins, height) = ("0 0\n10 0\n0 0\n4", place + 1);
        // The edges do not count the repeated pin.
        let tree = format!("steiner points\n4 0\n4 {height}\nedges\n0 3\n3 1\n3 4\n4 2\n");
        folder = folder.with(&format!("points/p-{net}.txt"), format!("{pins} {height}\n"));
        folder = folder.with(&format!("trees/{place}.txt"), tree);
    }
    let output = folder.run("verify points --trees trees --max-gap 0").exits(0);
    assert!(output.stderr.contains("12 passed") && !output.stderr.contains("warning"), "{}", output.stderr);
    let rows = String::from_iter((1..=12).map(|height| format!("0 0 10 0 4 {height}\n")));
    folder.pipe("verify - --format rows --trees trees --max-gap 0", &rows).exits(0);
    let counting_all = "steiner points\n4 0\nedges\n0 2\n2 4\n4 1\n4 3\n";
    folder.pipe("verify points/p-0.txt --trees - --max-gap 0", counting_all).exits(0);
    assert_has(
        &folder.pipe("verify points/p-0.txt --trees -", "steiner points\n4 0\n").exits(2).stderr,
        "cut off",
    );
    let column = String::from_iter((11..23).map(|length| format!("{length}\n")));
    folder.pipe("verify points --trees - --max-gap 0", &column).exits(0);
}
