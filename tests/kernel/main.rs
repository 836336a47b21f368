//! The checker alone. These tests need no solver and no HiGHS, so mutation testing is quick.

#[path = "../support/joining.rs"]
mod joining;
#[allow(dead_code)]
#[path = "../support/nets.rs"]
mod nets;
#[path = "../support/tampering.rs"]
mod tampering;

mod findings;
mod full_trees;
mod lattice;
mod layers;
mod leaves;
mod proof_rules;
mod trees;

use hanan_formats::{ReadOptions, read_text};
use hanan_model::Case;

fn case(json: &str) -> Case {
    read_text("case.json", json, &ReadOptions::default()).next().unwrap().unwrap()
}
