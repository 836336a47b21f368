//! The small form of a baseline, which `--save-baseline` writes. It has no times, paths or bounds, so an equal run
//! gives equal bytes.

use std::collections::BTreeMap;
use std::io;

use hanan_judge::Baseline;
use hanan_model::{FaultKind, Scope};
use serde::{Deserialize, Serialize};

use super::stored::{Number, decimal};
use crate::cli::console;
use crate::{Status, Verification};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Line {
    name: String,
    digest: String,
    /// Of each tree, legal or not.
    lengths: BTreeMap<String, Option<Number>>,
    /// Whose they are, their kind, and how many.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    faults: Vec<(Option<String>, String, usize)>,
}

pub fn line(case: &Verification) -> io::Result<Vec<u8>> {
    let mut faults = BTreeMap::new();
    for fault in case.faults.iter().filter(|fault| fault.kind != FaultKind::Regression.name()) {
        *faults.entry((&fault.method, fault.kind)).or_default() += 1;
    }
    // What an engine has found when its time is up depends on the machine.
    let lengths = case.judged().map(|result| {
        (result.method.clone(), result.length.filter(|_| result.status != Some(Status::Bounded)).map(Number))
    });
    console::json_line(&Line {
        name: case.name.clone(),
        digest: case.digest.clone(),
        lengths: lengths.collect(),
        faults: faults
            .into_iter()
            .map(|((whose, kind), count)| (whose.clone(), kind.into(), count))
            .collect(),
    })
}

impl From<Line> for Baseline {
    fn from(line: Line) -> Self {
        Self {
            digest: Some(line.digest),
            lengths: line.lengths.into_iter().map(|(name, length)| (name, decimal(length))).collect(),
            faults: line.faults,
            by_total: false,
            // These tell a net only where there is no digest.
            degree: 0,
            scope: Scope::Plane,
            lower: None,
            upper: None,
            error_bound: 0.into(),
        }
    }
}
