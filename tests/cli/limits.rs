//! Path limits, through the binary.

use serde_json::{Value, json};

use crate::support::*;

/// Its best tree on the Hanan grid is 23 long, and in the plane 21.
const OFF_GRID: &str = r#"{"name": "off", "pins": [[3, 1], [1, 12], [6, 3], [7, 7], [6, 11]], "max_path": [null, 17, 7, 12, null]}"#;
/// The shortest path to the sink is 12 long.
const WALL: &str = r#"{"name": "wall", "pins": [[0, 0], [6, 0]], "obstacles": [{"rect": [2, -3, 4, 5]}]}"#;
const HEURISTICS: [&str; 6] = ["star", "pomspt", "pomrst", "prim-dijkstra", "shallow-light", "refined"];

fn generated(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("generate {flags} --out a.jsonl")).exits(0);
    folder
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn total(lines: &[Value]) -> f64 {
    lines.iter().map(|line| number(&line["length"])).sum()
}

#[test]
fn every_method_keeps_max_stretch_and_reports_its_paths() {
    let folder = generated("--pins 9 --count 8");
    let solve = |flags: &str| folder.run(&format!("solve a.jsonl --json {flags}")).exits(0).lines();
    assert!(solve("").iter().any(|line| number(&line["max_stretch"]) > 1.1));
    for method in HEURISTICS.into_iter().chain(["exact"]) {
        for line in solve(&format!("--max-stretch 1.1 --method {method}")) {
            assert!(number(&line["max_stretch"]) <= 1.1, "{line}");
            assert_eq!((line["paths"].as_array().unwrap().len(), &line["paths"][0]), (9, &json!(0)));
        }
    }
}

#[test]
fn a_stretch_counts_from_the_shortest_path_around_obstacles() {
    let output =
        Folder::new().with("a.json", WALL).run("convert a.json --max-stretch 1.3 --to jsonl").exits(0);
    assert_eq!(output.lines()[0]["max_path"][1], 15);
}

#[test]
fn the_tightest_limit_holds_in_the_units_of_the_input() {
    let case = r#"{"pins": [[0, 0], [1.5, 0], [0, 2], [4, 0]], "max_path": [null, 1.6, null, 9]}"#;
    let output =
        Folder::new().with("a.json", case).run("convert a.json --max-path 4.5 --max-stretch 1.5 --to jsonl");
    assert_eq!(output.exits(0).lines()[0]["max_path"], json!([0, 1.6, 3, 4.5]));
}

#[test]
fn a_limit_that_no_path_keeps_is_infeasible_and_named() {
    let folder = Folder::new().with("a.json", WALL);
    let solve = |flags: &str| folder.run(&format!("solve a.json --json {flags}")).exits(0).lines().remove(0);
    assert_eq!(solve("--max-path 12 --method refined")["length"], 12);
    assert_eq!(solve("--max-path 11")["status"], "infeasible");
    let line = solve("--max-path 11 --method refined");
    assert_eq!(line["status"], "infeasible");
    assert_eq!(line["message"], "every path to pin 1 at (6, 0) is at least 12 long, over its limit of 11");
}

#[test]
fn a_method_never_ignores_limits_or_obstacles() {
    let folder = Folder::new().with("off.json", OFF_GRID).with("wall.json", WALL);
    assert!(
        folder.run("solve off.json --method flute").exits(2).stdout.contains("cannot honour path limits")
    );
    assert!(
        folder.run("solve wall.json --method pomrst").exits(2).stdout.contains("cannot honour obstacles")
    );
}

#[test]
fn bad_flags_get_a_clear_error() {
    let folder = Folder::new().with("a.json", OFF_GRID);
    for (flag, cause) in [
        ("--max-stretch 0.9", "a factor of 1 or more"),
        ("--max-path=-1", "must not be negative"),
        ("--alpha 1.5", "from 0 to 1"),
        ("--scope globe", "hanan-grid, plane"),
    ] {
        let stderr = folder.run(&format!("solve a.json {flag}")).exits(2).stderr;
        assert!(stderr.contains(cause), "{stderr}");
    }
}

#[test]
fn a_tree_of_the_plane_beats_the_grid_and_is_not_blamed() {
    let folder = Folder::new().with("a.json", OFF_GRID);
    let [grid, plane] =
        ["", "--scope plane"].map(|flag| folder.run(&format!("solve a.json --json {flag}")).exits(0));
    let claim = |output: &Output| ["status", "scope", "length"].map(|field| output.lines()[0][field].clone());
    assert_eq!(claim(&grid), [json!("optimal"), json!("hanan-grid"), json!(23)]);
    assert_eq!(claim(&plane), [json!("optimal"), json!("plane"), json!(21)]);
    let folder = folder.with("plane.jsonl", plane.stdout).with("grid.jsonl", grid.stdout);
    folder.run("verify a.json --trees plane.jsonl --max-gap 0").exits(0);
    let output = folder.run("verify a.json --trees grid.jsonl --max-gap 0 --scope plane --json").exits(1);
    assert_eq!(output.lines()[0]["faults"][0]["kind"], "not-optimal");
}

#[test]
fn the_plane_has_the_known_optima_and_is_no_longer_at_a_finer_scale() {
    let Some(path) = shared("cases/off-grid.jsonl") else { return };
    let text = std::fs::read_to_string(path).unwrap();
    let cases: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    fn scaled(value: &Value, factor: i64) -> Value {
        match value {
            Value::Array(items) => items.iter().map(|item| scaled(item, factor)).collect(),
            _ => value.as_i64().map(|number| number * factor).into(),
        }
    }
    for factor in [1, 1000] {
        let line = |case: &Value| {
            let (pins, limits) = (scaled(&case["pins"], factor), scaled(&case["max_path"], factor));
            format!(
                "{}\n",
                json!({"pins": pins, "max_path": limits, "source": case["source"].as_i64().unwrap_or(0)})
            )
        };
        let output =
            Folder::new().pipe("solve - --json --scope plane", &String::from_iter(cases.iter().map(line)));
        let lines = output.exits(0).lines();
        assert_eq!(lines.len(), cases.len());
        for (line, case) in lines.iter().zip(&cases) {
            let (length, known) =
                (number(&line["length"]), number(&case["expect"]["plane_length"]) * factor as f64);
            assert!(
                line["status"] == "optimal" && (length == known || (factor > 1 && length < known)),
                "{line}"
            );
        }
    }
}

#[test]
fn each_point_of_a_tradeoff_is_the_optimum_under_its_own_longest_path() {
    let folder = generated("--pins 8 --count 1 --seed 3");
    let curve = folder.run("tradeoff a.jsonl --json --svg a.svg").exits(0).lines().remove(0);
    let points = curve["points"].as_array().unwrap();
    assert!(points.len() > 1 && curve["status"] == "optimal", "{curve}");
    for (index, point) in points.iter().enumerate() {
        let limit = number(&point["max_path"]);
        let solve = |limit| {
            folder.run(&format!("solve a.jsonl --json --max-path {limit}")).exits(0).lines().remove(0)
        };
        assert_eq!(solve(limit)["length"], point["length"]);
        assert_eq!(solve(limit - 1.0)["length"], curve["points"][index + 1]["length"]);
    }
    assert!(folder.read("a.svg").contains("prim-dijkstra"));
    let curve = folder.run("tradeoff a.jsonl --json --by stretch").exits(0).lines().remove(0);
    assert_eq!(curve["points"].as_array().unwrap().last().unwrap()["max_stretch"], 1.0);
}

#[test]
fn limits_that_do_not_bind_cost_refined_no_wire() {
    for flags in ["--pins 300", "--pins 150 --obstacles 40"] {
        let folder = generated(&format!("{flags} --count 1 --size 100000"));
        let solve = |flags: &str| {
            total(&folder.run(&format!("solve a.jsonl --json -m refined {flags}")).exits(0).lines())
        };
        let (free, limited) = (solve(""), solve("--max-path 100000000 --accuracy 1"));
        assert!(limited <= free, "{limited} against {free} for {flags}");
    }
}

#[test]
fn refined_is_within_a_third_of_a_percent_of_the_known_optima() {
    for name in ["bounded", "obstacles"] {
        let Some(path) = shared(&format!("cases/{name}.jsonl")) else { return };
        let lines =
            Folder::new().run(&format!("verify {} --json -m refined,dp", quoted(&path))).exits(0).lines();
        let results = lines.iter().flat_map(|line| line["results"].as_array().unwrap());
        let gaps = Vec::from_iter(
            results.filter(|it| it["method"] == "refined").filter_map(|it| it["gap"].as_f64()),
        );
        assert!(gaps.len() > 150 && gaps.iter().sum::<f64>() <= 0.3 * gaps.len() as f64, "{name}: {gaps:?}");
    }
}

#[test]
fn pomrst_is_near_the_optimum_as_in_its_paper() {
    let folder = generated("--pins 7-20 --count 60 --size 100");
    let solve =
        |method: &str| total(&folder.run(&format!("solve a.jsonl --json -m {method}")).exits(0).lines());
    let (grown, optimum) = (solve("pomrst"), solve("exact"));
    assert!(grown <= 1.003 * optimum, "{grown} against {optimum}");
}

#[test]
fn refined_is_near_the_optimum_where_the_hanan_grid_is_too_large_to_search() {
    let folder = generated("--pins 12 --obstacles 40 --count 6");
    let solve = |method: &str| {
        let lines =
            folder.run(&format!("solve a.jsonl --json --max-stretch 1.1 -m {method}")).exits(0).lines();
        lines.iter().filter_map(|line| line["length"].as_f64()).sum::<f64>()
    };
    let (found, optimum) = (solve("refined"), solve("dp"));
    assert!(0.0 < optimum && found <= 1.01 * optimum, "{found} against {optimum}");
}
