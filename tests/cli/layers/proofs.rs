//! Certificates, second opinions and the ILP's model.

use serde_json::{Value, json};

use super::bend;
use crate::support::*;

#[test]
fn a_certificate_holds_for_its_own_net_alone() {
    let pins = json!([[0, 0, 1], [[4, 0, 1], [9, 0, 1]], [12, 0, 1]]);
    let folder = Folder::new()
        .with("leaf.json", bend(json!({"pins": pins, "feed_through": false})))
        .with("through.json", bend(json!({"pins": pins})));
    for (file, other, optimum) in [("leaf.json", "through.json", 12), ("through.json", "leaf.json", 7)] {
        let solved =
            folder.run(&format!("solve {file} --json --certificate proofs --proof grid")).exits(0).lines();
        assert_eq!(json!([solved[0]["length"], solved[0]["certified"]]), json!([optimum, true]));
        assert_eq!(
            folder.run(&format!("check {file} --json --certificate proofs")).exits(0).lines()[0]["lower"],
            optimum
        );
        let refused = folder.run(&format!("check {other} --json --certificate proofs")).exits(1).lines();
        assert_eq!(refused[0]["faults"][0]["kind"], "bad-certificate");
    }
}

#[test]
fn every_independent_answer_is_certified() {
    for path in [Some(repository("corpus/layers/costs-and-shapes.jsonl")), shared("cases/access.jsonl")]
        .iter()
        .flatten()
    {
        let folder = Folder::new();
        folder.run(&format!("verify --method exact {} --certificate proofs", quoted(path))).exits(0);
        let lines =
            folder.run(&format!("check --json {} --certificate proofs", quoted(path))).exits(0).lines();
        let cases = std::fs::read_to_string(path).unwrap();
        let expected = cases
            .lines()
            .map(|case| serde_json::from_str::<Value>(case).unwrap()["expect"]["length"].clone());
        assert!(lines.iter().map(|line| line["lower"].clone()).eq(expected));
    }
}

#[test]
fn verify_asks_a_reference_engine_and_convert_writes_its_model() {
    let folder = Folder::new()
        .with("a.json", bend(json!({"pins": [[0, 0, 1], [4, 0, 9, 0, 1]], "feed_through": false})));
    assert!(
        folder
            .run("verify a.json --verbose")
            .exits(0)
            .stdout
            .contains("optimum 4, proved by cuts, dreyfus-wagner")
    );
    // The pin's own vertex is 9. Its edges cost 1 more than the 9 of wire and 18 of vias that span the grid.
    let model = folder.run("convert a.json --to lp").exits(0).stdout;
    assert!(model.contains("+28 y_4_9") && model.contains("-28"), "{model}");
}
