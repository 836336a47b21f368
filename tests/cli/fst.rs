//! `fst` and `exact` on plain nets, through the binary.

use serde_json::{Value, json};

use crate::support::*;

fn methods_run(verification: &Value) -> Vec<&str> {
    verification["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| result["method"].as_str().unwrap())
        .collect()
}

#[test]
fn gives_the_published_optima() {
    let Some(cases) = shared("cases/medium.jsonl") else { return };
    let output =
        Folder::new().run(&format!("verify --json --jobs 1 --method fst {}", quoted(&cases))).exits(0);
    assert!(output.lines().iter().all(|line| line["status"] == "optimal"));
}

#[test]
fn a_time_limit_gives_a_clean_tree_and_bounds() {
    let folder = Folder::new();
    let net = folder.run("generate --pins 6000 --count 1 --size 1000000").exits(0).stdout;
    let folder = folder.with("net.jsonl", net);
    let output = folder.run("solve --json --time-limit 0.2 net.jsonl").exits(3);
    let line = &output.lines()[0];
    let [lower, length] = ["lower", "length"].map(|field| line[field].as_i64().unwrap());
    assert_eq!(line["status"], "bounded");
    assert!(lower < length && 2 * length <= 3 * lower, "{lower} to {length}");
    let wires = json!({"wires": line["wires"]});
    let mut case: Value = serde_json::from_str(&folder.read("net.jsonl")).unwrap();
    case["tree"] = wires;
    let checked = folder.pipe("check --json -", &case.to_string()).exits(0).lines().remove(0);
    assert_eq!((&checked["length"], &checked["warnings"]), (&json!(length), &json!([])));
}

#[test]
fn verify_confirms_the_lookup_table_with_an_engine() {
    let pins = "[[0, 5], [10, 5], [5, 0], [5, 10], [9, 9]]";
    let lines = Folder::new().pipe("verify --json --method exact -", pins).exits(0).lines();
    assert!(matches!(methods_run(&lines[0])[..], ["exact", "fst" | "dp"]), "{}", lines[0]);
}

#[test]
fn exact_proves_a_large_net_whose_limits_do_not_bind() {
    let folder = Folder::new();
    let net = folder.run("generate --pins 200 --count 1").exits(0).stdout;
    let plain = folder.pipe("solve --json -", &net).exits(0).lines().remove(0);
    let mut case: Value = serde_json::from_str(&net).unwrap();
    case["max_path"] = plain["length"].clone();
    let limited = folder.pipe("solve --json -", &case.to_string()).exits(0).lines().remove(0);
    assert_eq!((&limited["status"], &limited["length"]), (&json!("optimal"), &plain["length"]));
}
