//! Each rule of a proof has an input that it must refuse, and stored certificates must check.

use hanan_checker::certificate::{
    Certificate, Conclusion, GridLeaf, NetCopy, Proof, Step, Subtour, Subtours, VERSION,
};
use hanan_checker::{WarningKind, check};
use hanan_model::{Case, Net, Tree, Wire};
use serde_json::{Value, json};

use crate::case;
use crate::tampering::{changed, pointers};

/// These files were written by the first release of the format.
fn stored() -> Vec<(Case, Value)> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/stored/certificates-1");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let with_certificate = |case: Case| {
        let certificate = serde_json::from_str(&read(&format!("{}.cert.json", case.name))).unwrap();
        (case, certificate)
    };
    read("cases.jsonl").lines().map(case).map(with_certificate).collect()
}

fn claim(case: &Case, certificate: &Value) -> Result<Conclusion, String> {
    let read = Certificate::from_json(format!("\u{feff}{certificate}").as_bytes());
    Ok(read.and_then(|read| read.check(case)).map_err(|cause| cause.to_string())?.conclusion())
}

#[test]
fn stored_certificates_prove_what_they_did() {
    let claims = Vec::from_iter(stored().iter().map(|(case, certificate)| claim(case, certificate).unwrap()));
    let [optimal, infeasible] = [Conclusion::Optimal, Conclusion::Infeasible];
    assert_eq!(claims, [optimal, optimal, optimal, optimal, infeasible, infeasible, infeasible, optimal]);
}

/// A change that only draws some wire twice leaves the same tree.
fn overlaps(case: &Case, certificate: &Value) -> bool {
    let wires: Vec<[i64; 4]> = serde_json::from_value(certificate["wires"].clone()).unwrap();
    let wires = wires.iter().map(|&[x1, y1, x2, y2]| Wire::new((x1, y1).into(), (x2, y2).into()));
    check(&case.net, Tree::Wires(wires.collect())).warnings().iter().any(|it| it.kind == WarningKind::Overlap)
}

#[test]
fn a_change_to_any_field_outside_the_proof_is_refused() {
    for (case, good) in stored() {
        for place in pointers(&good, "").into_iter().filter(|place| !place.starts_with("/proof/")) {
            // Each version has the proofs of those before it.
            let up = if place == "/hanan_certificate" { VERSION.into() } else { 1 };
            for by in [-1, up] {
                let mut bad = good.clone();
                *bad.pointer_mut(&place).unwrap() = changed(good.pointer(&place).unwrap(), by);
                assert!(
                    claim(&case, &bad).is_err() || place.starts_with("/wires") && overlaps(&case, &bad),
                    "{}: {place} {by}",
                    case.name
                );
            }
        }
    }
}

#[test]
fn under_limits_the_tree_must_keep_to_the_grid() {
    let is_taken = |limit: &str, wires: Value| {
        let case = case(&format!(r#"{{"name": "a", "pins": [[0, 0], [4, 4]], "max_path": {limit}}}"#));
        let certificate = json!({"hanan_certificate": 1, "name": "a", "problem": NetCopy::of(&case.net), "status": "optimal",
            "scope": Certificate::scope_of(&case.net), "length": 8, "lower": 8, "wires": wires, "proof": "half-perimeter"});
        claim(&case, &certificate).is_ok()
    };
    assert!(is_taken("8", json!([[0, 0, 2, 0], [2, 0, 2, 0], [2, 0, 4, 0], [4, 0, 4, 2], [4, 2, 4, 4]])));
    for jog in
        [json!([[0, 0, 2, 0], [2, 0, 2, 4], [2, 4, 4, 4]]), json!([[0, 0, 0, 2], [0, 2, 4, 2], [4, 2, 4, 4]])]
    {
        assert!(is_taken("null", jog.clone()) && !is_taken("8", jog));
    }
}

#[test]
fn a_weaker_proof_gives_only_bounds() {
    let (case, mut certificate) = stored().remove(1);
    certificate["proof"] = json!("half-perimeter");
    assert_eq!(claim(&case, &certificate), Err("it claims a bound of 20, but proves a bound of 15".into()));
    (certificate["lower"], certificate["status"]) = (json!(15), json!("bounded"));
    assert_eq!(claim(&case, &certificate), Ok(Conclusion::Bounded));
}

#[test]
fn a_pin_at_its_very_limit_is_not_too_far() {
    let bound =
        |limit| Proof::DistantPin(3).lower_bound(&square().with_limits(vec![Some(limit); 4]).unwrap()).ok();
    assert_eq!([bound(8), bound(9)], [Some(None), None]);
}

#[test]
fn a_net_past_the_limits_of_a_proof_is_refused() {
    let diagonal = |pins| Net::new((0..pins).map(|at| (at, at).into()).collect()).unwrap();
    let refusal = |proof: Proof, pins| proof.lower_bound(&diagonal(pins)).unwrap_err().to_string();
    assert!(refusal(Proof::Grid(Vec::new()), 2001).contains("too large"));
    assert!(refusal(Proof::FullTrees(Vec::new()), 5001).contains("too many pins"));
}

fn square() -> Net {
    case("[[0, 0], [4, 0], [0, 5], [4, 5]]").net
}

#[test]
fn each_rule_has_a_proof_that_it_refuses() {
    let flows = |scale: &str, flows: &str| {
        format!(r#"{{"leaf": {{"flows": {{"scale": {scale}, "flows": [{flows}]}}}}}}"#)
    };
    let flow = |pin: u8, price: i8, runs: &str| {
        format!(r#"{{"pin": {pin}, "price": {price}, "potentials": [{runs}]}}"#)
    };
    let grid = |steps: &[&str]| format!(r#"{{"grid": [{}]}}"#, steps.join(", "));
    let sets = |joins: i128, weight: i8, pins: &str| {
        let set = format!(r#"{{"weight": {weight}, "pins": {pins}, "is_complement": false}}"#);
        format!(r#"{{"full-trees": [{{"leaf": {{"scale": 1, "joins": {joins}, "sets": [{set}]}}}}]}}"#)
    };
    let (leaf, branch, zero) = (&*flows("1", ""), r#"{"branch": [0, 0, 4, 0]}"#, flow(1, 0, "[4, 0]"));
    let ties = |fields: &str| {
        format!(r#"{{"full-trees": [{{"leaf": {{"scale": 1, "joins": 0, "sets": [], {fields}}}}}]}}"#)
    };
    let rounded = |row: &str, weights: &str| {
        let leaf = format!(r#"{{"leaf": {{"scale": 1, "joins": 0, "sets": [], "rows": {weights}}}}}"#);
        let all = r#"{"set": {"pins": [0, 1, 2, 3], "is_complement": false}}"#;
        format!(r#"{{"screened-trees": {{"rows": [{all}, {{"rounded": {{{row}}}}}], "steps": [{leaf}]}}}}"#)
    };
    let half = r#""divisor": 2, "parts": [[0, 1]], "raised": []"#;
    let rows = [
        (rounded(half, "[[2, 1]]"), "before it is stated"),
        (rounded(half, "[[1, -1]]"), "negative"),
        (rounded(r#""divisor": 0, "parts": [], "raised": []"#, "[]"), "is zero"),
        (rounded(r#""divisor": 2, "parts": [[1, 1]], "raised": []"#, "[]"), "before it is stated"),
        (rounded(r#""divisor": 2, "parts": [], "raised": [[0, 3]]"#, "[]"), "not there"),
        (rounded(r#""divisor": 1, "parts": [[0, 4000000000]], "raised": []"#, "[]"), "over 32 bits"),
        (r#""buried-pin""#.into(), "no pin is inside"),
        (r#"{"distant-pin": 9}"#.into(), "not farther"),
        (grid(&[]), "has no leaf"),
        (grid(&[branch, leaf]), "has no leaf"),
        (grid(&[leaf, leaf]), "after its last leaf"),
        (grid(&[branch, branch, leaf, leaf, leaf]), "branches twice"),
        (grid(&[r#"{"branch": [0, 0, 4, 5]}"#, leaf, leaf]), "not there"),
        (grid(&[branch, leaf, r#"{"leaf": {"unreachable": 1}}"#]), "can be reached"),
        (grid(&[&flows("0", "")]), "not positive"),
        (grid(&[&flows(&i128::MAX.to_string(), "")]), "overflows"),
        (grid(&[&flows("1", &flow(4, 0, "[4, 0]"))]), "not there"),
        (grid(&[&flows("1", &flow(1, 1, "[4, 0]"))]), "has no limit"),
        (grid(&[&flows("1", &flow(1, -1, "[4, 0]"))]), "negative"),
        (grid(&[&flows("1", &format!("{zero}, {zero}"))]), "not in order"),
        (grid(&[&flows("1", &flow(1, 0, "[3, 0]"))]), "for each vertex"),
        (grid(&[&flows("1", &flow(1, 0, &format!("[{}, 0], [5, 0]", usize::MAX)))]), "for each vertex"),
        (grid(&[&flows("1", &flow(1, 0, &format!("[1, {}], [3, {}]", i128::MIN, i128::MAX)))]), "overflows"),
        (sets(0, -1, "[0, 1]"), "negative"),
        (sets(0, 1, "[1, 1]"), "not sorted"),
        (sets(0, 1, "[0, 4]"), "not there"),
        (sets(i128::MAX, 1, "[0, 1]"), "overflows"),
        (ties(r#""sweep": {"order": [0, 1, 2, 3], "sets": 0}"#), "needs a length"),
        (ties(&format!(r#""under": {}"#, i64::MAX)), "too long"),
        (ties(r#""under": 20, "sweep": {"order": [0, 1, 2], "sets": 0}"#), "each pin once"),
        (ties(r#""under": 20, "sweep": {"order": [0, 1, 2, 2], "sets": 0}"#), "each pin once"),
        (ties(r#""under": 20, "sweep": {"order": [0, 1, 2, 4], "sets": 0}"#), "each pin once"),
        (ties(r#""under": 20, "sweep": {"order": [0, 1, 2, 3], "sets": 1}"#), "more sets"),
    ];
    for (proof, reason) in rows {
        let refusal = serde_json::from_str::<Proof>(&proof).unwrap().lower_bound(&square()).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{proof}: {refusal}");
    }
    let limited = square().with_limits(vec![Some(9); 4]).unwrap();
    assert!(serde_json::from_str::<Proof>(&sets(0, 0, "[]")).unwrap().lower_bound(&limited).is_err());
}

/// The spanning tree's edges are 4, 4 and 5 long, and are the square's only full trees.
#[test]
fn a_leaf_adds_up_as_the_manual_says() {
    let bound = |joins, sets| {
        Proof::FullTrees(vec![Step::Leaf(Subtours {
            scale: 2,
            joins,
            sets,
            rows: Vec::new(),
            under: None,
            sweep: None,
        })])
        .lower_bound(&square())
        .unwrap()
    };
    assert_eq!(bound(8, vec![]), Some(12));
    assert_eq!(bound(10, vec![]), Some(13));
    assert_eq!(bound(10, vec![Subtour { weight: 4, pins: vec![1, 3], is_complement: true }]), Some(12));
}

#[test]
fn depth_cannot_exhaust_the_stack() {
    assert!(
        Certificate::from_json(
            format!(r#"{{"hanan_certificate": 1, "proof": {}"#, "[".repeat(1_000_000)).as_bytes()
        )
        .is_err()
    );
    let net = Net::new((0..150).map(|at| (at, at).into()).collect()).unwrap();
    let arcs = (0..149).flat_map(|x| (0..150).map(move |y| Step::Branch([x, y, x + 1, y])));
    let steps = arcs.chain([Step::Leaf(GridLeaf::Flows { scale: 1, flows: Vec::new() })]).collect();
    assert!(Proof::Grid(steps).lower_bound(&net).unwrap_err().to_string().contains("has no leaf"));
}
