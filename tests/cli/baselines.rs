//! What a baseline excuses, and totals that must agree with each other.

use serde_json::json;

use crate::support::*;

const ROW: &str = r#""pins": [[0, 0], [2, 0], [4, 0], [6, 0]]"#;

fn case_with(name: &str, net: &str, end: u32) -> String {
    format!(r#"{{"name": "{name}", {net}, "tree": {{"wires": [[0, 0, {end}, 0]]}}}}"#) + "\n"
}

fn with_baseline_of(cases: &str) -> Folder {
    Folder::new().with("before", Folder::new().pipe("verify - --json", cases).stdout)
}

#[test]
fn more_faults_of_one_kind_are_worse() {
    let folder = with_baseline_of(&case_with("a", ROW, 4));
    for (end, status, change) in [(2, 1, "1 worse"), (4, 0, "1 the same"), (6, 0, "1 better")] {
        let output = folder.pipe("verify - --baseline before", &case_with("a", ROW, end)).exits(status);
        assert!(output.stderr.contains(change), "{}", output.stderr);
    }
}

#[test]
fn a_net_that_has_changed_is_excused_nothing() {
    let other = case_with("b", ROW, 6);
    let folder = with_baseline_of(&(case_with("a", ROW, 4) + &other));
    let status =
        |net: &str| folder.pipe("verify - --baseline before", &(case_with("a", net, 4) + &other)).status;
    assert_eq!(status(r#""pins": [[0.0, 0], [6, 0], [4, 0], [2, 0]]"#), 0);
    for changed in [r#""source": 1"#, r#""max_path": 9"#, r#""obstacles": [{"rect": [1, 1, 2, 2]}]"#] {
        assert_eq!(status(&format!("{ROW}, {changed}")), 1, "{changed}");
    }
    assert_eq!(status(&ROW.replace("[2, 0]", "[3, 0]")), 1);
}

#[test]
fn a_net_s_digest_never_changes() {
    let case = r#"{"pins": [[0, 0], [2.5, 1]], "max_path": 9, "obstacles": [{"rect": [1, 1, 2, 2]}]}"#;
    assert_eq!(Folder::new().pipe("verify - --json", case).lines()[0]["digest"], "0a390d53f3ecdbbe");
}

#[test]
fn an_unrelated_baseline_is_an_error_however_the_nets_are_chosen() {
    let (old, new) = (case_with("a", ROW, 6), case_with("b", ROW, 6));
    let related = with_baseline_of(&old).with("nets.jsonl", old.clone() + &new);
    for unrelated in [case_with("c", ROW, 6), case_with("a", r#""pins": [[0, 0], [6, 0]]"#, 6)] {
        let unrelated = with_baseline_of(&unrelated).with("nets.jsonl", old.clone() + &new);
        for flags in ["", "--shard 1/2", "--shard 2/2", "--case b", "--net b"] {
            let command = format!("verify nets.jsonl --baseline before {flags}");
            assert_eq!([&related, &unrelated].map(|folder| folder.run(&command).status), [0, 2], "{flags}");
        }
    }
}

#[test]
fn totals_side_by_side_cover_the_same_nets() {
    let nets = String::from_iter(["a", "b", "c"].map(|name| format!("{{\"name\": \"{name}\", {ROW}}}\n")));
    let trees = |ends: [u32; 3]| {
        String::from_iter(ends.map(|end| json!({"wires": [[0, 0, end, 0]]}).to_string() + "\n"))
    };
    let folder = Folder::new().with("one", trees([6, 7, 20])).with("two", trees([7, 7, 4]));
    let text = folder.pipe("verify - --trees one --trees two", &nets).exits(1).stderr;
    let totals = text.lines().filter(|line| line.trim_start().starts_with("all"));
    let totals = Vec::from_iter(totals.map(|line| Vec::from_iter(line.split_whitespace().take(5)).join(" ")));
    assert_eq!(totals, ["all 2 1 13 12", "all 2 0 14 12"]);
    assert!(text.contains("leave out 1 net"), "{text}");
}

#[test]
fn a_bound_at_equal_depth_is_no_weaker_than_the_optimum_and_the_footer_says_it_is_open() {
    // Past 128 pins no engine takes limits.
    let folder = Folder::new().with("net.jsonl", Folder::new().run("generate --pins 130 --count 1").stdout);
    let trees = folder.run("solve net.jsonl --json --method prim-dijkstra --alpha 1").stdout;
    let output =
        folder.with("trees", trees).run("verify net.jsonl --trees trees --at-equal-depth --json").exits(0);
    let (line, at_depth) = (&output.lines()[0], &output.lines()[0]["results"][0]["at_depth"]);
    assert_eq!([&line["status"], &at_depth["status"]], ["optimal", "bounded"]);
    assert!(at_depth["lower"].as_i64() >= line["lower"].as_i64(), "{line}");
    assert!(output.stderr.contains("; 0 proved"), "{}", output.stderr);
}

/// Runs `verify` on three rows of pins, whose trees end at these places.
fn with_ends(folder: &Folder, ends: [u32; 3], flags: &str) -> Output {
    let cases =
        String::from_iter(["a", "b", "c"].into_iter().zip(ends).map(|(name, end)| case_with(name, ROW, end)));
    folder.pipe(&format!("verify - {flags}"), &cases)
}

#[test]
fn the_total_lets_a_net_grow_but_not_break() {
    for save in ["--save-baseline before", "--json"] {
        let folder = Folder::new();
        let lines = with_ends(&folder, [9, 9, 4], save).stdout;
        let folder = if save == "--json" { folder.with("before", lines) } else { folder };
        // The third tree was open, so its length counts in neither total.
        for (ends, statuses) in
            [([6, 12, 4], [1, 0]), ([6, 13, 4], [1, 1]), ([9, 9, 50], [0, 0]), ([4, 9, 4], [1, 1])]
        {
            let status = |flag| with_ends(&folder, ends, &format!("--baseline before {flag}")).status;
            assert_eq!(["", "--baseline-total"].map(status), statuses, "{save} {ends:?}");
        }
        let flags = "--baseline before --baseline-total --html r.html --junit r.xml";
        let text = with_ends(&folder, [6, 13, 4], flags).stderr;
        assert!(text.contains("1 worse, 1 better") && text.contains("on 2 nets: 19, and 18 in"), "{text}");
        assert!(folder.read("r.html").contains(">fail</span>"));
        assert!(folder.read("r.xml").contains(r#"tests="4" failures="1""#));
    }
}

#[test]
fn nets_that_stay_the_same_lend_the_total_no_tolerance() {
    let folder = Folder::new();
    with_ends(&folder, [9; 3], "--save-baseline before").exits(0);
    let status = |ends| with_ends(&folder, ends, "--baseline before --baseline-total --tolerance 1").status;
    assert_eq!([[10; 3], [11, 9, 9]].map(status), [0, 1]);
}

#[test]
fn a_saved_baseline_has_only_what_is_compared() {
    let folder = Folder::new();
    with_ends(&folder, [2, 6, 7], "--save-baseline before").exits(1);
    let first = r#"{"name":"a","digest":"DIGEST","lengths":{"given":2},"faults":[["given","open",2]]}"#;
    let digest = with_ends(&folder, [6; 3], "--json").lines()[0]["digest"].as_str().unwrap().to_owned();
    assert_eq!(folder.read("before").lines().next(), Some(&*first.replace("DIGEST", &digest)));
    let before = folder.read("before");
    folder.pipe("verify - --save-baseline before", &(case_with("a", ROW, 6) + "{oops\n")).exits(2);
    assert_eq!(folder.read("before"), before);
}
