//! Every heuristic gives a legal tree and keeps its promises, among obstacles and under limits too.
#![no_main]

use hanan_fuzz::{Lattice, as_case};
use hanan_model::Case;
use hanan_oracle::{Judge, Method, Verdict};
use libfuzzer_sys::arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = Unstructured::new(bytes);
    let Ok(net) = Lattice::choose(&mut bytes).and_then(|lattice| lattice.net(&mut bytes, 11, 6)) else {
        return;
    };
    let mut judge = Judge::default();
    judge.methods = Method::all()
        .iter()
        .copied()
        .filter(|method| !method.is_exact() || method.name() == "exact")
        .collect();
    let verification = judge.verify(&Case::new("fuzzed", net.clone()));
    assert_ne!(verification.verdict, Verdict::Fail, "{:?} on {}", verification.faults, as_case(&net));
});
