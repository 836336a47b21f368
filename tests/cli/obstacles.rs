//! Obstacles, through the binary.

use serde_json::json;

use crate::support::*;

const BURIED: &str = r#"{"name": "buried", "pins": [[2, 2], [12, 3], [20, 0]],
    "obstacles": [{"rect": [0, 0, 5, 6]}, {"rect": [10, 1, 14, 8]}], "expect": {"infeasible": true}}"#;

fn moved_pins(case: &str) -> (serde_json::Value, String) {
    let output = Folder::new().with("a.json", case).run("convert a.json --move-pins --to jsonl").exits(0);
    (output.lines()[0]["pins"].clone(), output.stderr)
}

#[test]
fn a_pin_inside_an_obstacle_is_infeasible_unless_it_may_move() {
    let folder = Folder::new().with("a.json", BURIED);
    let line = &folder.run("solve a.json --json --method spanning-graph").exits(0).lines()[0];
    assert_eq!(line["message"], "pin 0 at (2, 2) is inside obstacle 0");
    let output = folder.run("verify a.json --json --move-pins").exits(0);
    assert_eq!(output.lines()[0]["upper"], 26);
    assert!(output.stderr.contains("buried: moved pin 0 from (2, 2), inside obstacle 0, to (0, 6)"));
    assert!(output.stderr.contains("buried: moved pin 1 from (12, 3), inside obstacle 1, to (14, 1)"));
}

#[test]
fn a_pin_moves_on_until_it_is_free() {
    let (pins, report) = moved_pins(
        r#"{"pins": [[-5, 0], [1.5, 1]], "obstacles": [{"rect": [3, -2, 6, 1]}, {"rect": [0, 0, 4, 4]}]}"#,
    );
    assert_eq!(pins, json!([[-5, 0], [6, -2]]));
    assert!(report.contains("from (1.5, 1), inside obstacle 1, to (4, 0)"), "{report}");
}

#[test]
fn only_pins_inside_solid_obstacles_move() {
    let (pins, _) = moved_pins(
        r#"{"pins": [[1, 1], [11, 1], [0, 1], [5, 1]], "obstacles": [{"rect": [10, 0, 12, 2], "blocks": "vertical"},
            {"polygon": [[0, 0], [6, 0], [6, 5], [4, 5], [4, 2], [0, 2]]}]}"#,
    );
    assert_eq!(pins, json!([[4, 5], [11, 1], [0, 1], [6, 0]]));
}

#[test]
fn every_heuristic_names_a_walled_in_pin() {
    let case = r#"{"pins": [[20, 0], [30, 5], [5, 5]], "obstacles": [{"rect": [0, 0, 10, 2]},
        {"rect": [0, 8, 10, 10]}, {"rect": [0, 1, 2, 9]}, {"rect": [8, 1, 10, 9]}]}"#;
    let folder = Folder::new().with("a.json", case);
    for method in ["sequential", "maze", "spanning-graph", "refined"] {
        let line = &folder.run(&format!("solve a.json --json --method {method}")).exits(0).lines()[0];
        assert_eq!(line["status"], "infeasible");
        assert_eq!(line["message"], "obstacles cut pin 2 at (5, 5) off from the source");
    }
}

#[test]
fn refined_is_within_one_percent_on_the_small_benchmarks() {
    let Some(folder) = shared("data/obstacles") else { return };
    for (name, optimum) in [("ind5", 1341), ("rc05", 74070), ("rt01", 2146), ("rt02", 45852)] {
        let file = quoted(&folder.join(format!("{name}.txt")));
        let output = Folder::new().run(&format!("solve {file} --json --method refined")).exits(0);
        let length = output.lines()[0]["length"].as_i64().unwrap();
        assert!((optimum..=optimum * 101 / 100).contains(&length), "{name}: {length}");
    }
}
