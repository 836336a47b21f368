use serde_json::{Value, json};

use super::{bend, best};
use crate::support::*;

fn verify(flags: &str, fields: Value) -> Value {
    Folder::new().pipe(&format!("verify - --json {flags}"), &bend(fields)).lines().remove(0)
}

fn faults(line: &Value) -> Vec<&str> {
    line["faults"].as_array().unwrap().iter().map(|fault| fault["kind"].as_str().unwrap()).collect()
}

#[test]
fn the_independent_answers_pass() {
    for name in ["layers", "access", "routes"] {
        let Some(path) = shared(&format!("cases/{name}.jsonl")) else { return };
        Folder::new().run(&format!("verify --method exact {}", quoted(&path))).exits(0);
    }
}

#[test]
fn a_solution_gives_its_wire_and_vias_and_is_a_file_of_trees() {
    let folder = Folder::new().with("a.json", bend(json!({})));
    let solved = folder.run("solve a.json --json").exits(0);
    let folder = folder.with("t.jsonl", &solved.stdout);
    let judged = folder.run("verify a.json --trees t.jsonl --max-gap 0 --json").exits(0).lines();
    for line in [&solved.lines()[0], &judged[0]["results"][0]] {
        let figures = ["length", "wire", "vias", "wire_by_layer", "vias_by_layer"].map(|field| &line[field]);
        assert_eq!(json!(figures), json!([25, 13, 4, [0, 8, 5], [2, 2]]));
    }
}

#[test]
fn claims_are_held_to_the_cost() {
    let detour = json!([[0, 0, 0, 0, 0, 2], [0, 0, 2, 8, 0, 2], [8, 0, 2, 8, 5, 2], [8, 5, 2, 8, 5, 0]]);
    for (flags, tree, found) in [
        ("", json!({"segments": best(), "length": 25, "optimal": true}), &[][..]),
        ("", json!({"segments": best(), "length": 13}), &["wrong-length"]),
        ("", json!({"segments": detour, "length": 41}), &[]),
        ("", json!({"segments": detour, "optimal": true}), &["not-optimal"]),
        ("--max-gap 64", json!({"segments": detour}), &[]),
        ("--max-gap 63.9", json!({"segments": detour}), &["not-optimal"]),
        ("", json!({"length": 24}), &["below-optimum"]),
        ("", json!({"segments": null}), &["no-tree"]),
        ("", json!({"segments": [[0, 0, 0, 8, 0, 0], [8, 0, 0, 8, 5, 0]]}), &["wrong-way", "wrong-way"]),
        ("", json!({"segments": [[0, 0, 0, 8, 0, 1]]}), &["diagonal"]),
    ] {
        let line = verify(flags, json!({"tree": tree}));
        assert_eq!((faults(&line), line["verdict"] == "pass"), (found.to_vec(), found.is_empty()), "{tree}");
    }
}

#[test]
fn a_fault_names_its_layer() {
    let line = verify("", json!({"tree": {"segments": best().as_array().unwrap()[..4]}}));
    let fault = &line["faults"][0];
    assert_eq!(
        json!([fault["message"], fault["at"], fault["layer"]]),
        json!(["pin 1 at (8, 5) on li is not connected", [8, 5], 0])
    );
}

#[test]
fn a_way_through_a_pin_needs_feed_through() {
    let pins = json!([[0, 0, 1], [3, 0, 6, 0, 1], [9, 0, 1]]);
    let tree = json!({"segments": [[0, 0, 1, 3, 0, 1], [6, 0, 1, 9, 0, 1]]});
    for (feed_through, optimum, verdict) in [(true, 6, "pass"), (false, 9, "fail")] {
        let line = verify("", json!({"pins": pins, "tree": tree, "feed_through": feed_through}));
        assert_eq!(json!([line["lower"], line["verdict"]]), json!([optimum, verdict]));
    }
}

#[test]
fn decimals_are_exact_and_the_error_of_doubles_is_forgiven() {
    let case = |end: f64, claim: f64| {
        let tree =
            json!({"segments": [[0, 0, 0, 0, 0, 1], [0, 0, 1, end, 0, 1]], "length": claim, "optimal": true});
        json!({"layers": [{}, {"horizontal": 0.25}], "via_cost": 0.001, "pins": [[0, 0, 0], [0.3, 0, 1]], "tree": tree})
    };
    assert_eq!(verify("", case(0.3, 0.076))["lower"], 0.076);
    assert_eq!(verify("", case(0.1 + 0.2, 0.25 * (0.1 + 0.2) + 0.001))["verdict"], "pass");
    assert_eq!(verify("", case(0.7 - 0.4, 0.076))["verdict"], "pass");
    assert_eq!(faults(&verify("", case(0.2999, 0.075975))), ["open"]);
    assert_eq!(verify("--tolerance 0.001", case(0.2999, 0.075975))["verdict"], "pass");
    assert_eq!(faults(&verify("", case(0.3001, 0.076025))), ["not-optimal"]);
}

#[test]
fn a_tree_may_be_finer_than_its_net() {
    let segments = json!([[0, 0, 0, 2.5, 0, 0], [2.5, 0, 0, 2.5, 5, 0], [2.5, 5, 0, 8, 5, 0]]);
    let fields = |obstacles| {
        let layers = json!([{"horizontal": 1, "vertical": 2}]);
        json!({"layers": layers, "via_cost": null, "obstacles": obstacles, "tree": {"segments": segments, "length": 18}})
    };
    assert_eq!(verify("--max-gap 0", fields(json!([])))["verdict"], "pass");
    assert_eq!(faults(&verify("", fields(json!([{"rect": [2, 1, 3, 2]}])))), ["crosses-obstacle"]);
}

#[test]
fn a_baseline_knows_other_costs_for_another_net() {
    let tree = json!({"segments": best()});
    let digests = [json!([2, 4]), json!([2, 5]), json!([2.0, 4])]
        .map(|cost| verify("", json!({"via_cost": cost, "tree": tree}))["digest"].clone());
    assert!(digests[0] != digests[1] && digests[0] == digests[2]);
}

#[test]
fn pictures_have_a_colour_for_each_layer_and_keep_names_as_text() {
    let layers = json!([{"name": "<a&b>"}, {"horizontal": 1}, {"vertical": 1, "horizontal": 3}]);
    let tree = json!({"segments": best().as_array().unwrap()[..4]});
    let folder = Folder::new().with("a.json", bend(json!({"layers": layers, "tree": tree})));
    folder.run("solve a.json --svg a.svg").exits(0);
    folder.run("verify a.json --html a.html").exits(1);
    for (picture, vias) in [(folder.read("a.svg"), 3), (folder.read("a.html"), 5)] {
        assert_eq!(picture.matches(r#"class="via""#).count(), vias);
        assert!(["#0072b2", "#d55e00", "#009e73"].iter().all(|colour| picture.contains(colour)));
        assert!(picture.contains("&#60;a&#38;b&#62;") && !picture.contains("<a&b>"));
    }
}
