//! What the tests share. Each test program uses a part of it.
#![allow(dead_code, unused_imports)]

mod binary;
mod joining;
mod nets;
mod stacks;
mod tampering;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

pub use binary::*;
use hanan_formats::{ReadOptions, read_text};
use hanan_model::{Case, Coord, Length, Net};
use hanan_oracle::{Generator, Layout, Method, Outcome, Settings};
pub use joining::*;
pub use nets::*;
pub use stacks::*;
pub use tampering::*;

pub const LAYOUTS: [Layout; 5] =
    [Layout::Uniform, Layout::Clustered, Layout::Rows, Layout::Lattice, Layout::Degenerate];

/// A path in this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// A path in the folder of public benchmarks beside the repository, or `None`, with a note, if it is absent.
pub fn shared(path: &str) -> Option<PathBuf> {
    let found = repository("../shared").join(path).canonicalize().ok();
    if found.is_none() {
        // Written past the harness's capture, so that a skip is seen.
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "skipped: this test needs ../shared/{path}");
    }
    found
}

pub fn case(json: &str) -> Case {
    read_text("case.json", json, &ReadOptions::default()).next().unwrap().unwrap()
}

pub fn solve(method: &str, net: &Net) -> Outcome {
    solve_with(method, net, |_| ())
}

pub fn solve_with(method: &str, net: &Net, change: impl FnOnce(&mut Settings)) -> Outcome {
    let mut settings = Settings::default();
    change(&mut settings);
    Method::named(method).unwrap().solve(net, &settings).unwrap()
}

pub fn generated(layout: Layout, pins: RangeInclusive<usize>, size: Coord, number: u64) -> Net {
    let mut generator = Generator::default();
    (generator.layout, generator.pins, generator.size) = (layout, pins, size);
    generator.net(number).unwrap()
}

/// What `engine` proves. `None` is infeasible.
pub fn optimum_by(engine: &str, net: &Net) -> Option<Length> {
    let outcome = solve(engine, net);
    assert!(outcome.is_decided(), "{engine} gave {outcome:?}");
    outcome.length()
}

pub fn optimum(net: &Net) -> Option<Length> {
    optimum_by("dp", net)
}
