//! No bytes make a reader panic, and what is read can be checked, written and read again.
#![no_main]

use hanan_model::read::{ReadOptions, read_text};
use hanan_oracle::Judge;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in ["json", "jsonl", "orlib", "points", ""] {
        let mut options = ReadOptions::default();
        options.format = format.parse().ok();
        for case in read_text("fuzzed", bytes, &options).flatten() {
            Judge::default().check(&case);
            let line = serde_json::to_string(&case).unwrap();
            let again =
                read_text("again.jsonl", line.as_str(), &ReadOptions::default()).next().unwrap().unwrap();
            assert_eq!(serde_json::to_string(&again).unwrap(), line);
        }
    }
});
