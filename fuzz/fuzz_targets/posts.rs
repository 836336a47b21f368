//! The recurrence, the paper's search and the ILP give one set of optimal trees.
#![no_main]

use hanan_fuzz::{Lattice, as_case};
use hanan_model::Deadline;
use hanan_oracle::Verdict;
use hanan_oracle::posts::{prove_optimal_trees, submissions};
use hanan_solver::posts::{Search, TreeSet};
use libfuzzer_sys::arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = Unstructured::new(bytes);
    let Ok(net) = Lattice::choose(&mut bytes).and_then(|lattice| lattice.net(&mut bytes, 5, 1)) else {
        return;
    };
    let (net, never) = (net.without_limits(), Deadline::never());
    let set = TreeSet::of_net(&net, &never).unwrap();
    if set.count() > 60_u32.into() {
        return;
    }
    let sorted = |set: &TreeSet| Vec::from_iter(std::collections::BTreeSet::from_iter(set.list()));
    assert_eq!(set.count(), sorted(&set).len().into(), "{}", as_case(&net));

    let vectors: Vec<_> = set.by_vector(&never).unwrap().into_iter().map(|(vector, _)| vector).collect();
    assert_eq!(
        sorted(&Search::default().trees(&net, &vectors, &never).unwrap()),
        sorted(&set),
        "{}",
        as_case(&net)
    );

    let proof = prove_optimal_trees(&net, submissions(&net, &set), &never).unwrap();
    assert_eq!(proof.verdict(), Verdict::Pass, "{}", as_case(&net));
});
