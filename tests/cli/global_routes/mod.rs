//! Global routes: the contests' files, OpenROAD's segments and guides, and `improve`.

mod designs;
mod ispd2008;
mod ispd2024;
mod known_answers;

use serde_json::Value;

use crate::support::Output;

/// For each case: its name, its optimum, the cost of its route, and the kinds of its faults.
fn results(output: &Output) -> Vec<String> {
    let result = |line: &Value| {
        let faults = line["faults"]
            .as_array()
            .unwrap()
            .iter()
            .map(|fault| format!(" {}", fault["kind"].as_str().unwrap()));
        let (name, cost) = (line["name"].as_str().unwrap(), &line["results"][0]["length"]);
        format!("{name} {} {cost}{}", line["upper"], String::from_iter(faults))
    };
    output.lines().iter().map(result).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
