//! Each command's output and exit status.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::support::*;

const DETOUR: &str = r#"{"name": "detour", "pins": [[0, 0], [10, 4], [3, 9]], "max_path": [null, 14, null],
    "obstacles": [{"rect": [2, 1, 6, 5]}, {"rect": [7, 0, 9, 3], "blocks": "vertical"},
                  {"polygon": [[0, 6], [2, 6], [2, 7], [1, 7], [1, 8], [0, 8]]}],
    "tree": {"wires": [[0, 0, 10, 0], [10, 0, 10, 4]]}, "meta": {"kept": [1.50]}}"#;

fn assert_has(line: &Value, fields: Value) {
    for (name, value) in fields.as_object().unwrap() {
        assert_eq!(&line[name], value, "{name} in {line}");
    }
}

#[test]
fn solve_prints_the_optimum_and_its_scope() {
    let output = Folder::new().with("a.json", DETOUR).run("solve --json a.json").exits(0);
    assert_has(
        &output.lines()[0],
        json!({"name": "detour", "status": "optimal", "scope": "hanan-grid", "length": 22, "lower": 22}),
    );
    assert!(output.stdout.contains(r#""meta":{"kept": [1.50]}"#));
}

#[test]
fn solve_prints_in_the_units_of_the_input() {
    let output = Folder::new()
        .pipe("solve --json -", "[[0.1, 0], [0.35, 0]]\n[[0, 0], [0.30000000000000004, 0]]")
        .exits(0);
    assert_has(
        &output.lines()[0],
        json!({"length": 0.25, "wires": [[0.1, 0, 0.35, 0]], "grid": null, "scope": "plane"}),
    );
    assert_has(
        &output.lines()[1],
        json!({"name": "stdin:2", "length": 0.3, "grid": 1e-12, "error_bound": 2e-12}),
    );
}

#[test]
fn solve_says_what_it_could_not_do() {
    let folder = Folder::new().with("a.json", DETOUR);
    let refused = folder.run("solve --json --method prim a.json").exits(2);
    assert_has(
        &refused.lines()[0],
        json!({"status": "failed", "length": null, "message": "prim cannot honour obstacles"}),
    );

    let buried = folder
        .pipe("solve --json -", r#"{"pins": [[0, 0], [5, 5]], "obstacles": [{"rect": [4, 4, 6, 6]}]}"#)
        .exits(0);
    assert_has(
        &buried.lines()[0],
        json!({"status": "infeasible", "message": "pin 1 at (5, 5) is inside obstacle 0"}),
    );

    folder.run("generate --pins 18 --count 1 --out large.jsonl").exits(0);
    for engine in ["ilp", "dp"] {
        let line = &folder
            .run(&format!("solve --json --method {engine} --time-limit 0 large.jsonl"))
            .exits(3)
            .lines()[0];
        assert!(line["status"] == "bounded" && line["lower"].as_i64() < line["length"].as_i64(), "{line}");
    }
}

#[test]
fn verify_reports_a_fault_with_its_place_and_how_to_repeat_it() {
    let folder = Folder::new().with("my cases/a.json", DETOUR).with("my cases/b.json", "[[0, 0]]");
    let line = &folder.run("verify --json 'my cases'").exits(1).lines()[0];
    assert_has(
        line,
        json!({"file": "my cases/a.json", "verdict": "fail", "status": "optimal", "lower": 22, "upper": 22}),
    );
    assert_has(&line["results"][0], json!({"method": "given", "length": 14, "gap": null}));
    let fault = json!({"kind": "open", "method": "given", "message": "pin 2 at (3, 9) is not connected", "at": [3, 9]});
    assert_eq!(line["faults"], json!([fault]));

    let output = folder.run("verify --time-limit 20 'my cases'").exits(1);
    assert!(!output.stdout.contains('\x1b') && !output.stderr.contains('\x1b'));
    assert!(output.stderr.contains("2 cases") && output.stderr.contains("1 failed"), "{}", output.stderr);
    let (_, arguments) = output.stdout.lines().last().unwrap().split_once(ORACLE).unwrap();
    assert_eq!(arguments, " verify 'my cases/a.json' --case detour --time-limit 20");
    assert_eq!(folder.run(arguments).exits(1).stdout, output.stdout);
}

#[test]
fn check_needs_a_tree() {
    let folder = Folder::new().with("a.json", DETOUR);
    assert_has(
        &folder.run("check --json a.json").exits(1).lines()[0],
        json!({"verdict": "fail", "length": 14, "warnings": []}),
    );
    assert_eq!(
        folder.pipe("check --json -", "[[0, 0], [1, 1]]").exits(1).lines()[0]["faults"][0]["kind"],
        "no-tree"
    );
    let spur = folder
        .pipe("check --json -", r#"{"pins": [[0, 0], [1, 0]], "tree": {"wires": [[0, 0, 2, 0]]}}"#)
        .exits(0);
    assert_has(&spur.lines()[0]["warnings"][0], json!({"kind": "dangling", "at": [2, 0]}));
}

#[test]
fn output_is_the_same_for_any_jobs_and_shards_cover_it() {
    let folder = Folder::new();
    folder.run("generate --kind degenerate --pins 1-9 --count 3000 --seed 5 --out a.jsonl").exits(0);
    let solved = |flags: &str| {
        let lines = folder.run(&format!("solve --json --method pressing a.jsonl {flags}")).exits(0).lines();
        Vec::from_iter(lines.iter().map(|line| (line["name"].clone(), line["wires"].clone())))
    };
    let all = solved("--jobs 1");
    assert_eq!((all.len(), &all), (3000, &solved("--jobs 7")));
    assert_eq!(solved("--shard 2/3"), Vec::from_iter(all.into_iter().skip(1).step_by(3)));
}

#[test]
fn generate_is_seeded_and_every_kind_verifies() {
    let folder = Folder::new();
    for kind in ["uniform", "clustered", "rows", "lattice", "degenerate", "obstacles --mixed", "limits"] {
        let generate = |seed| {
            folder.run(&format!("generate --kind {kind} --pins 2-5 --count 6 --seed {seed}")).exits(0).stdout
        };
        assert_eq!(generate(1), generate(1));
        assert_ne!(generate(1).replace("-1-", "-2-"), generate(2));
        assert_eq!(folder.pipe("verify --json -", &generate(1)).exits(0).lines().len(), 6);
    }
}

#[test]
fn convert_writes_cases_and_models() {
    let folder = Folder::new().with("a.json", DETOUR).with("b.csv", "0,0\n7,5\n");
    let lines = folder.run("convert a.json b.csv --to jsonl").exits(0).stdout;
    folder.pipe("convert - --to json --out both.json", &lines).exits(0);
    assert_eq!(folder.run("convert both.json --to jsonl").exits(0).stdout, lines);

    assert!(folder.run("convert b.csv --to lp").exits(0).stdout.contains("+7 y_0x0_1x0"));
    folder.run("convert both.json --to mps").exits(2);
    folder.run("convert both.json --to mps --out models").exits(0);
    assert!(folder.read("models/detour.mps").ends_with("ENDATA\n"));
}

#[test]
fn an_exported_model_has_the_optimum() {
    let folder = Folder::new().with("a.json", DETOUR);
    for format in ["lp", "mps"] {
        folder.run(&format!("convert a.json --to {format} --out a.{format}")).exits(0);
        let path = std::ffi::CString::new(folder.path(&format!("a.{format}")).to_str().unwrap()).unwrap();
        let mut model = highs::Model::new(highs::ColProblem::new());
        model.make_quiet();
        #[allow(unsafe_code)]
        // SAFETY: the model is live, and the path ends in a nul.
        let status = unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), path.as_ptr()) };
        assert_eq!((status, model.solve().objective_value().round()), (0, 22.0));
    }
}

#[test]
fn a_file_is_not_replaced_by_part_of_itself() {
    let text = "[[0, 0]]\nbroken\n";
    let folder = Folder::new().with("a.jsonl", text);
    folder.run("convert a.jsonl --to jsonl --out a.jsonl").exits(2);
    assert_eq!(folder.read("a.jsonl"), text);
    assert!(
        folder
            .run("solve a.jsonl --svg missing/a.svg")
            .exits(2)
            .stderr
            .contains("cannot write missing/a.svg")
    );
}

#[test]
fn names_stay_text() {
    let folder = Folder::new()
        .with("a.json", r#"[{"name": "../<b>&\u001b[2J", "pins": [[0, 0], [1, 2]]}, [[0, 0], [1, 1]]]"#);
    assert!(
        folder.run("solve a.json --svg a.svg").exits(0).stdout.starts_with(r"../<b>&\u{1b}[2J: length 3")
    );
    assert!(folder.read("a.svg").contains(">../&#60;b&#62;&#38;\u{fffd}[2J: length 3"));
    folder.run("convert a.json --to lp --out models").exits(0);
    assert!(folder.path("models/%2E.%2F%3Cb%3E%26%1B%5B2J.lp").is_file());
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let mut child = Folder::new().command("solve --json --method prim -").current_dir(".").spawn().unwrap();
    let (mut stdin, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for length in 1..4 {
        writeln!(stdin, r#"{{"pins": [[0, 0], [{length}, 0]]}}"#).unwrap();
        assert_eq!(
            serde_json::from_str::<Value>(&answers.next().unwrap().unwrap()).unwrap()["length"],
            length
        );
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.run("generate --pins 3 --count 20000 --out a.jsonl").exits(0);
    let mut child = folder.command("solve --json a.jsonl").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(141), Vec::new()));
}

#[test]
fn methods_has_a_line_of_json_for_each() {
    let lines = Folder::new().run("methods --json").exits(0).lines();
    assert_eq!(lines.len(), hanan_oracle::Method::all().len());
    let dp = lines.iter().find(|line| line["name"] == "dp").unwrap();
    assert!(dp["is_exact"] == true && dp["takes_limits"] == true && dp["max_pins"] == 128, "{dp}");
}

#[test]
fn check_names_the_failures_among_many_cases_and_wants_a_folder_of_certificates() {
    let case = |name: usize| {
        format!(r#"{{"name": "n{name}", "pins": [[0, 0], [0, {}]], "tree": {{"wires": []}}}}"#, name / 28)
    };
    let folder = Folder::new().with("a.jsonl", Vec::from_iter((0..30).map(case)).join("\n"));
    assert!(folder.run("check a.jsonl").exits(1).stderr.contains("failed: n28, n29\n"));
    assert!(folder.run("check a.jsonl --certificate a.jsonl").exits(2).stderr.contains("is a file"));
}
