//! Nets on layers as cases.

mod files;
mod hunting;
mod judging;
mod proofs;

use serde_json::{Value, json};

/// Two pins on the lowest of three layers, with these further fields. Its optimum is 8 + 5 wire and vias for 12.
fn bend(fields: Value) -> String {
    let layers = json!([{"name": "li"}, {"horizontal": 1}, {"vertical": 1, "horizontal": 3}]);
    let mut case =
        json!({"name": "bend", "layers": layers, "via_cost": [2, 4], "pins": [[0, 0, 0], [8, 5, 0]]});
    case.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    format!("{case}\n")
}

/// An optimal tree of that net.
fn best() -> Value {
    json!([
        [0, 0, 0, 0, 0, 1],
        [0, 0, 1, 8, 0, 1],
        [8, 0, 1, 8, 0, 2],
        [8, 0, 2, 8, 5, 2],
        [8, 5, 2, 8, 5, 0]
    ])
}
