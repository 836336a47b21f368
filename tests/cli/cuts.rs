//! `cuts` and `exact` among obstacles, through the binary.

use crate::support::*;

#[test]
fn gives_the_known_answers() {
    let Some(cases) = shared("cases/obstacles.jsonl") else { return };
    let output = Folder::new().run(&format!("verify --json --method cuts {}", quoted(&cases))).exits(0);
    assert!(output.lines().iter().all(|line| line["confirmed_by"][0] == "cuts"));
}

#[test]
fn proves_the_small_benchmarks() {
    let Some(folder) = shared("data/obstacles") else { return };
    let industrial = [("ind1", 604), ("ind2", 9500), ("ind3", 600), ("ind4", 1086), ("ind5", 1341)];
    let random =
        [("rc01", 25980), ("rc02", 41350), ("rc03", 54160), ("rc04", 59070), ("rc05", 74070), ("rt01", 2146)];
    for (name, optimum) in industrial.into_iter().chain(random) {
        let file = quoted(&folder.join(format!("{name}.txt")));
        let line = &Folder::new().run(&format!("solve {file} --json")).exits(0).lines()[0];
        assert_eq!(
            (line["status"].as_str(), line["length"].as_i64()),
            (Some("optimal"), Some(optimum)),
            "{name}"
        );
    }
}

#[test]
fn names_a_walled_in_pin_of_a_large_net() {
    let pins: Vec<[i64; 2]> = (0..80)
        .map(|pin| [20 + pin * pin * 37 % 1009, pin * pin * pin * 59 % 1013])
        .chain([[5, 5]])
        .collect();
    let walls = [[0, 0, 10, 2], [0, 8, 10, 10], [0, 2, 2, 8], [8, 2, 10, 8]]
        .map(|rect| serde_json::json!({"rect": rect}));
    let solve = |seams: &str| {
        let case = serde_json::json!({"pins": pins, "obstacles": walls, "seams": seams});
        Folder::new().pipe("solve --json -", &case.to_string()).exits(0).lines().remove(0)
    };
    assert_eq!(solve("open")["status"], "optimal");
    assert_eq!(solve("closed")["message"], "obstacles cut pin 80 at (5, 5) off from the source");
}
