//! End-to-end tests: each runs the real binary in a fresh folder.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod baselines;
mod certificates;
mod commands;
mod completions;
mod cuts;
mod delay;
mod false_faults;
mod false_passes;
mod faults;
mod flute;
mod fst;
mod global_routes;
mod graphs;
mod known_answers;
mod labels;
mod laws;
mod layers;
mod limits;
mod machine;
mod manual;
mod numbers;
mod obstacles;
mod pictures;
mod posts;
mod promises;
mod routers;
mod size_limits;
mod stored;
mod tables;
