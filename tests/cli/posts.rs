//! `oracle posts`, and the count of trees in `oracle verify`.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

const NETS: &str = r#"{"name": "ell", "pins": [[0, 0], [4, 2.5]]}
{"name": "point", "pins": [[1, 1], [1, 1]]}
{"name": "walled", "pins": [[1, 1], [9, 9]], "obstacles": [{"rect": [0, 0, 2, 2]}]}
"#;

fn folder() -> Folder {
    Folder::new().with("nets.jsonl", NETS)
}

fn lines(folder: &Folder, arguments: &str) -> Vec<Value> {
    folder.run(&format!("posts {arguments} --json")).exits(0).lines()
}

fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
    fs::read(folder.path(name)).unwrap()
}

#[test]
fn count_takes_a_sequence_a_pattern_or_nets() {
    let folder = folder();
    let vectors =
        json!([{"vector": [1, 2, 1, 1, 1, 1], "posts": 4}, {"vector": [1, 1, 1, 1, 2, 1], "posts": 4}]);
    for spelling in ["3,1,4,2", "3142", "'(3 1 4 2)' --engine search --no-prune must-use,connectivity"] {
        let wanted = json!({"sequence": [3, 1, 4, 2], "powvs": 2, "posts": 8, "vectors": vectors});
        assert_eq!(lines(&folder, &format!("count --sequence {spelling}")), [wanted]);
    }
    assert_eq!(lines(&folder, "count --sequence X1XX").len(), 6);
    let wanted = [
        json!({"name": "ell", "length": 6.5, "trees": 2}),
        json!({"name": "point", "length": 0, "trees": 1}),
        json!({"name": "walled", "length": null, "trees": 0}),
    ];
    assert_eq!(lines(&folder, "count nets.jsonl"), wanted);
    assert_eq!(lines(&folder, "count nets.jsonl --engine search"), wanted);
}

#[test]
fn filters_are_in_the_units_of_the_input() {
    let folder = folder();
    let upper = [json!({"name": "ell", "wires": [[0, 2.5, 4, 2.5], [0, 0, 0, 2.5]]})];
    for filter in ["--use 0,2.5", "--use 4,2.5,0,2.5", "--avoid 1,0,2,0", "--avoid 0.01,-1,1e20,0.01"] {
        assert_eq!(lines(&folder, &format!("list nets.jsonl --case ell {filter}")), upper, "{filter}");
    }
    assert_eq!(lines(&folder, "list --sequence 3142 --vector 1,2,1,1,1,1").len(), 4);
    assert_eq!(lines(&folder, "list --sequence 3142 --limit 3").len(), 3);
}

#[test]
fn samples_follow_the_seed() {
    let folder = folder();
    let sample = |seed| lines(&folder, &format!("sample --sequence 3561724 --count 5 --seed {seed}"));
    assert!(sample(1).len() == 5 && sample(1) == sample(1) && sample(1) != sample(2));
}

#[test]
fn usage_adds_up_a_pattern_and_draws_it() {
    let folder = folder().with("odd.json", r#"{"name": "<a&b>", "pins": [[0, 0], [1, 1]]}"#);
    let usage = &lines(&folder, "usage --sequence X1XXX --svg map.svg")[0];
    let posts: u64 =
        lines(&folder, "count --sequence X1XXX").iter().map(|line| line["posts"].as_u64().unwrap()).sum();
    assert_eq!(usage["trees"], posts);
    // As in Figure 7(b) of the paper, no tree reaches the corner.
    assert_eq!(usage["edges"][0], json!({"wire": [1, 1, 1, 2], "trees": 0, "share": 0.0}));
    assert_eq!(folder.read("map.svg").matches("<title>").count(), 40);
    assert_eq!(lines(&folder, "usage odd.json --svg map.svg")[0]["edges"][0]["share"], 0.5);
    assert!(!folder.read("map.svg").contains("<a&b>"));
}

#[test]
fn best_minimises_what_it_is_asked_to() {
    let tiles = r#"[{"rect": [1, 0, 3, 2.5], "cost": 0.1}, {"rect": [0, 0, 1, 9], "cost": 7, "direction": "vertical"}]"#;
    let folder = folder().with("map.json", tiles);
    let best = |flags| lines(&folder, &format!("best nets.jsonl {flags}"));
    let cheapest = best("--congestion map.json");
    assert_eq!(
        (&cheapest[0]["value"], &cheapest[0]["wires"]),
        (&json!(0.2), &json!([[0, 0, 4, 0], [4, 0, 4, 2.5]]))
    );
    assert_eq!((&cheapest[1]["value"], &cheapest[2]["wires"]), (&json!(0), &Value::Null));
    assert_eq!(
        (&best("--by bends")[0]["value"], &best("--by longest-path")[0]["value"]),
        (&json!(1), &json!(6.5))
    );
}

#[test]
fn verify_proves_a_set_and_names_what_is_wrong_with_another() {
    let folder = folder();
    for (subject, lost) in [("--sequence 3,1,4,2", "3,1,4,2"), ("nets.jsonl", "ell")] {
        assert!(lines(&folder, &format!("verify {subject}")).iter().all(|line| line["verdict"] == "pass"));
        let listed = folder.run(&format!("posts list {subject} --json")).stdout;
        let (first, rest) = listed.split_once('\n').unwrap();
        let judge = |trees: &str| folder.pipe(&format!("posts verify {subject} --trees - --json"), trees);
        judge(&listed).exits(0);

        let report = &judge(rest).exits(1).lines()[0];
        assert_eq!((&report["name"], &report["faults"][0]["kind"]), (&json!(lost), &json!("missing-post")));
        assert_eq!(report["faults"][0]["wires"], serde_json::from_str::<Value>(first).unwrap()["wires"]);
        let fault = &judge(&format!("{first}\n{listed}")).exits(1).lines()[0]["faults"][0];
        assert_eq!((&fault["kind"], &fault["line"]), (&json!("extra-post"), &json!(2)));
        assert!(judge("\n{\"wires\": [[1, 2]]}").exits(2).stderr.contains("stdin:2"));
    }
}

#[test]
fn the_main_verify_holds_expect_trees_to_the_count() {
    let run = |trees| {
        Folder::new().pipe(
            "verify - --json",
            &format!(r#"{{"pins": [[0, 0], [3, 4]], "expect": {{"trees": {trees}}}}}"#),
        )
    };
    assert_eq!(run(2).exits(0).lines()[0]["trees"], 2);
    assert_eq!(run(3).exits(1).lines()[0]["faults"][0]["kind"], "wrong-expectation");
}

#[test]
fn shards_and_resumed_runs_give_the_same_database() {
    let folder = folder();
    let whole = lines(&folder, "table 6 --out whole.db");
    assert_eq!((&whole[0]["sequences"], &whole[0]["posts"]), (&json!(720), &json!(120_212)));
    assert_eq!(lines(&folder, "table 6 --db whole.db"), whole);
    assert_eq!(
        lines(&folder, "count --sequence 3X162X --db whole.db"),
        lines(&folder, "count --sequence 3X162X")
    );

    (1..=3).for_each(|shard| drop(lines(&folder, &format!("table 6 --shard {shard}/3 --out {shard}.db"))));
    assert_eq!(lines(&folder, "merge 3.db 1.db 2.db --out merged.db"), whole);
    assert!(bytes(&folder, "merged.db") == bytes(&folder, "whole.db"));
    for (files, why) in [
        ("1.db 3.db", "2/3 of this table is missing"),
        ("1.db 1.db 2.db", "twice"),
        ("1.db whole.db", "same table"),
    ] {
        assert!(folder.run(&format!("posts merge {files}")).exits(2).stderr.contains(why), "{files}");
    }

    // A run that is killed leaves the start of the file.
    let file = bytes(&folder, "whole.db");
    for kept in [5, 40, file.len() / 2, file.len()] {
        fs::write(folder.path("again.db.partial"), &file[..kept]).unwrap();
        let output = folder.run("posts table 6 --out again.db --json").exits(0);
        assert_eq!((output.lines(), output.stderr.contains("resuming")), (whole.clone(), kept > 40));
        assert!(bytes(&folder, "again.db") == file && !folder.path("again.db.partial").exists());
    }
    folder.run("posts table 6 --out late.db --time-limit 0").exits(3);
    assert!(!folder.path("late.db").exists());
    assert!(folder.run("posts table 5 --out late.db").exits(2).stderr.contains("same settings"));
}

#[test]
fn bad_input_gets_a_clear_error() {
    let folder = folder().with("map.json", "[{\"rect\": [0, 0, 1, 1]}]");
    lines(&folder, "table 4 --out four.db");
    let file = bytes(&folder, "four.db");
    let folder = folder.with("short.db", &file[..file.len() - 1]);
    let errors = [
        ("count", "required"),
        ("count --sequence 1,1,2", "no position sequence"),
        ("count --sequence 1,2 nets.jsonl", "cannot be used with"),
        ("count --sequence XXXXXXXXXXXXXXXX", "the limit is 15"),
        ("count --sequence 12 --vector 1,1,1", "2 gaps"),
        ("count --sequence 12 --use 1,2,3", "X1,Y1,X2,Y2"),
        ("count --sequence 12 --use 1,1.5,2,1.5", "finer"),
        ("count --sequence 12 --no-prune must-use", "--engine search"),
        ("count --sequence 3142 --db short.db", "truncated or damaged"),
        ("count --sequence 3142 --db nets.jsonl", "not a database"),
        ("best --sequence 12 --congestion map.json", "missing field `cost`"),
        ("table 12", "the limit is 11"),
        ("table 0", "needs a pin"),
        ("table 5 --db four.db", "of 4 pins"),
    ];
    for (arguments, why) in errors {
        let stderr = folder.run(&format!("posts {arguments}")).exits(2).stderr;
        assert!(stderr.contains(why), "{arguments}: {stderr}");
    }
    let late = folder.run("posts count --sequence 3142 --time-limit 0 --json").exits(3);
    assert_eq!(late.lines()[0]["trees"], Value::Null);
}

#[test]
fn a_pattern_is_sharded_and_takes_no_limits() {
    let shard = |number| {
        Folder::new().run(&format!("posts count --json --sequence 1,X,X --shard {number}/2")).exits(0).lines()
    };
    let [first, second] = [shard(1), shard(2)];
    assert!(first.len() == 1 && second.len() == 1 && first != second);
    Folder::new().run("posts count --sequence 1,2 --max-path 3").exits(2);
}

#[test]
fn a_heat_map_shows_which_wires_an_obstacle_blocks() {
    let folder = Folder::new();
    let case = r#"{"pins": [[0, 0], [9, 9]], "obstacles": [{"rect": [2, 2, 4, 4], "blocks": "vertical"}]}"#;
    folder.pipe("posts usage - --svg map.svg", case).exits(0);
    assert!(folder.read("map.svg").contains("url(#blocks-vertical)"));
}

#[test]
fn both_engines_find_no_tree_for_a_vector_that_is_not_optimal() {
    let count = |flags: &str| {
        let folder = Folder::new().with("a.json", "[[3, 1], [1, 2], [4, 3], [2, 4]]");
        let line = folder.run(&format!("posts count a.json --json {flags}")).exits(0).lines().remove(0);
        [&line["length"], &line["trees"]].map(|number| number.as_i64())
    };
    for engine in ["recurrence", "search"] {
        assert_eq!(count(&format!("--engine {engine} --vector 1,2,2,1,1,1")), [Some(7), Some(0)]);
        assert_eq!(count(&format!("--engine {engine} --vector 1,2,1,1,1,1")), [Some(7), Some(4)]);
    }
}
