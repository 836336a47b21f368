//! No bytes make a reader of cases or of trees panic, and what is read can be checked, written and read again.
#![no_main]

use hanan_formats::{Format, ReadOptions, read_bundle, read_trees};
use hanan_fuzz::exercise;
use hanan_model::layered::{LayeredNet, Patch, Site, Stack};
use hanan_model::{AnyCase, Case, Graph, Net, Point};
use hanan_oracle::Judge;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in Format::names().map(|name| name.parse().ok()).chain([None]) {
        let mut options = ReadOptions::default();
        (options.format, options.tiles) = (format, bytes.len().is_multiple_of(2));
        options.points = bytes.len().is_multiple_of(3);
        for case in read_bundle(&[("fuzzed", bytes)], &options).of_any_kind().flatten() {
            match case {
                AnyCase::Net(case) => exercise(case),
                AnyCase::Graph(case) => exercise(case),
                AnyCase::Layered(case) => exercise(case),
            }
        }
    }
    let mut case = Case::new("n", Net::new(vec![Point::new(0, 0), Point::new(1, 0)]).unwrap());
    let edges = [([1, 2], 5), ([1, 4], 2), ([2, 4], 0), ([3, 4], 3)];
    let mut graph = Case::new("g", Graph::new(edges, vec![vec![1], vec![2, 3]]).unwrap());
    let pins = [Site::new(0, 0, 0), Site::new(2, 1, 1)].map(|site| [Patch::at(site)]);
    let mut layered = Case::new("l", LayeredNet::new(Stack::alternating(3, 1).into(), pins).unwrap());
    for text in read_trees("fuzzed", std::io::Cursor::new(bytes.to_vec())).flatten() {
        case.tree = text.parse("fuzzed", &case.net).ok();
        Judge::default().check(&case);
        graph.tree = text.parse("fuzzed", &graph.net).ok();
        Judge::default().check(&graph);
        layered.tree = text.parse("fuzzed", &layered.net).ok();
        Judge::default().check(&layered);
    }
});
