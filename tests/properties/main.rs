//! Laws that span the crates. Every run draws the same cases.

#[path = "../support/mod.rs"]
mod support;

mod capacity;
mod certificates;
mod cuts;
mod delay;
mod engines;
mod flute;
mod formats;
mod fst;
mod graphs;
mod judge;
mod limits;
mod metal;
mod obstacles;
mod posts;
mod resources;
mod routers;
mod stacks;
mod units;
mod verdicts;
