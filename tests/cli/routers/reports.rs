use std::io::Write;
use std::process::Command;

use serde_json::{Value, json};

use super::{assert_has, tees};
use crate::support::Folder;

const HOSTILE: &str = "</script><img src=x>";

/// 150 nets, of which one is open and two waste wire.
fn reported() -> Folder {
    let ordinary = Vec::from_iter((0..147).map(|number| format!("n{number}")));
    let names = Vec::from_iter(ordinary.iter().map(String::as_str).chain(["a[3]", "=1+1", HOSTILE]));
    let trees = "{\"wires\": [[0, 0, 10, 0], [4, 0, 4, 9]]}\n".repeat(147)
        + "{\"edges\": [[0, 1], [0, 2]]}\n{\"edges\": [[0, 1], [1, 2]]}\n{\"edges\": [[0, 1]]}\n";
    let folder = Folder::new().with("nets.jsonl", tees(&names)).with("trees.jsonl", trees);
    let output =
        folder.run("verify nets.jsonl --trees trees.jsonl --html r.html --junit r.xml --csv r.csv").exits(1);
    assert_has(&output.stderr, "all   149      147    2841     2831      10  0.353%");
    assert!(!output.stderr.contains("not proved"));
    assert_has(&output.stderr, "wastes most on =1+1 (6), a[3] (4)");
    folder
}

#[test]
fn names_stay_text_in_csv_and_junit() {
    let folder = reported();
    assert_has(&folder.read("r.csv"), "\n'=1+1,nets.jsonl,3,pass,optimal,19,19,given,25,31.57");
    assert_eq!(folder.read("r.csv").lines().count(), 151);
    let script = "import xml.etree.ElementTree as x; s = x.parse('r.xml').find('testsuite'); \
                  print(s.get('tests'), s.get('failures'), len(s), s[-1].get('name'), s[-1][0].get('type'))";
    let parsed = Command::new("python3").args(["-c", script]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&parsed.stdout).trim(), format!("150 1 150 {HOSTILE} open"));
}

#[test]
fn reports_do_not_pass_when_input_was_unreadable() {
    let folder = Folder::new().with("nets.jsonl", tees(&["a"]) + "{oops\n");
    folder.run("verify nets.jsonl --html r.html --junit r.xml").exits(2);
    assert_has(&folder.read("r.html"), ">incomplete<");
    assert_has(&folder.read("r.xml"), r#"errors="1""#);
}

#[test]
fn the_table_has_a_row_for_each_degree_and_a_column_for_each_method() {
    let nets = "[[0, 0], [10, 0]]\n[[0, 0], [20, 0]]\n[[0, 0], [5, 0], [10, 0]]\n";
    let trees =
        |ends: [u32; 3]| String::from_iter(ends.map(|end| format!("{{\"wires\": [[0, 0, {end}, 0]]}}\n")));
    let folder = Folder::new().with("=a|b_%", trees([11, 20, 15])).with("z", trees([10, 21, 9]));
    folder.pipe("verify - --trees =a|b_% --trees z --table t.csv --table t.md --table t.tex", nets).exits(1);
    let markdown = "| pins | nets | proved | =a\\|b\\_% | z |\n| ---: | ---: | ---: | ---: | ---: |\n\
                    | 2 | 2 | 2 | 5.000% | 2.500% |\n| 3 | 1 | 1 | – | – |\n| all | 3 | 3 | 5.000% (2) | 2.500% (2) |\n";
    assert_eq!(folder.read("t.md"), markdown);
    assert_has(&folder.read("t.tex"), r"proved & =a\textbar{}b\_\% & z \\");
    assert_has(&folder.read("t.tex"), r"2 & 2 & 2 & 5.000\% & 2.500\% \\");
    assert_has(&folder.read("t.csv"), "pins,nets,proved,'=a|b_% mean gap,");
    assert_has(&folder.read("t.csv"), "\n2,2,2,5.000000,10.000000,1,2,2.500000,5.000000,1,2\n3,1,1,,,0,0,");
    assert_has(&folder.pipe("verify - --table t.txt", nets).exits(2).stderr, ".csv, .md or .tex");
}

#[test]
fn many_degrees_are_put_in_ranges_and_bounds_are_marked() {
    let line =
        |pins: usize| json!(Vec::from_iter((0..pins).map(|pin| [pin, pin * pin % 1009]))).to_string() + "\n";
    let folder =
        Folder::new().with("nets.jsonl", String::from_iter((2..22).chain([200, 300]).map(line)) + "{oops\n");
    let trees = folder.run("solve nets.jsonl --json -m prim").stdout;
    folder.pipe("verify nets.jsonl --trees - --time-limit 0 --table t.md", &trees).exits(2);
    assert_has(&folder.read("t.md"), "\n| 200–300 | 2 | 0 | ≤ ");
    assert_has(&folder.read("t.md"), "\n| incomplete |");
}

/// What `probe.js` saw, or `None` if there is no browser.
fn browse(folder: &Folder, colour_scheme: u8) -> Option<Value> {
    const FLAGS: &str = "--headless --no-sandbox --disable-gpu --disable-quic --no-first-run --disable-sync \
                         --disable-background-networking --disable-component-update --dump-dom";
    let run = |browser: &str| {
        let mut command = Command::new(browser);
        command
            .args(FLAGS.split_whitespace())
            .arg(format!("--blink-settings=preferredColorScheme={colour_scheme}"));
        command
            .arg(format!("--user-data-dir={}", folder.path("profile").display()))
            .arg(folder.path("probed.html"))
            .output()
            .ok()
    };
    let page = String::from_utf8(
        ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(run)?.stdout,
    )
    .unwrap();
    let title = page.split_once("<title>").unwrap().1.split_once('<').unwrap().0;
    Some(
        serde_json::from_slice(&Vec::from_iter(
            title.split(' ').map(|byte| byte.parse::<u8>().expect(title)),
        ))
        .unwrap(),
    )
}

#[test]
fn the_page_works_in_a_browser_in_light_and_dark() {
    let folder = reported();
    let page = folder.read("r.html");
    assert!(!page.contains("src=\"") && !page.contains("href="));
    let folder = folder.with("probed.html", format!("{page}<script>{}</script>", include_str!("probe.js")));
    for (colour_scheme, paper) in [(1, "rgb(255, 255, 255)"), (0, "rgb(13, 17, 23)")] {
        let Some(seen) = browse(&folder, colour_scheme) else {
            return writeln!(std::io::stderr(), "skipped: this test needs Chromium").unwrap();
        };
        let expected = json!({
            "verdict": "fail", "first": [HOSTILE, "=1+1", "a[3]"], "rows": 100, "secondPage": 50,
            "byName": [HOSTILE, "=1+1"], "filtered": ["a[3]"], "rings": 1, "images": 0, "paper": paper,
        });
        assert_eq!(seen, expected);
    }
}
