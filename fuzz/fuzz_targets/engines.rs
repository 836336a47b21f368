//! Engine against engine: all that take a net prove the same optimum.
#![no_main]

use hanan_fuzz::{Lattice, as_case};
use hanan_oracle::{Method, Settings};
use libfuzzer_sys::arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = Unstructured::new(bytes);
    let Ok(net) = Lattice::choose(&mut bytes).and_then(|lattice| lattice.net(&mut bytes, 9, 3)) else {
        return;
    };
    let is_slow = |engine: &Method| match engine.name() {
        "branch-and-bound" => net.pins().len() > 4,
        "ilp" => net.pins().len() > 6,
        _ => false,
    };
    let mut optima = Vec::new();
    for engine in Method::all().iter().filter(|m| m.is_exact() && m.refusal(&net).is_none() && !is_slow(m)) {
        let outcome = engine.solve(&net, &Settings::default());
        assert!(
            outcome.as_ref().is_ok_and(|outcome| outcome.is_decided()),
            "{}: {outcome:?} on {}",
            engine.name(),
            as_case(&net)
        );
        optima.push((engine.name(), outcome.unwrap().length()));
    }
    assert!(optima.iter().all(|(_, length)| *length == optima[0].1), "{optima:?} on {}", as_case(&net));
});
