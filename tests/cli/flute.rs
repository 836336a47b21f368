//! `flute`, `refined` and `bga` on the command line, and `oracle bench`.

use serde_json::{Value, json};

use crate::support::*;

/// A cross whose optimum is 20 and whose spanning tree is 30, and a pair that is 7 apart.
const NETS: &str = "[[0,5],[10,5],[5,0],[5,10]]\n[[0,0],[3,4]]\n";

fn with_peer(script: &str, flags: &str) -> Output {
    let folder = Folder::new().with("nets.jsonl", NETS).with("peer.sh", script);
    folder.run(&format!("bench nets.jsonl --together --json -m flute --peer 'other=sh peer.sh' {flags}"))
}

fn fields(rows: &[Value], field: &str) -> Value {
    rows.iter().map(|row| row[field].clone()).collect()
}

#[test]
fn a_higher_accuracy_gives_a_shorter_tree() {
    let folder = Folder::new();
    folder.run("generate --pins 300 --count 1 --size 100000 --out net.jsonl").exits(0);
    let length = |method: &str| {
        folder.run(&format!("solve net.jsonl --json -m {method}")).exits(0).lines()[0]["length"]
            .as_i64()
            .unwrap()
    };
    let lengths = ["kruskal", "flute --accuracy 1", "bga", "flute", "refined --accuracy 4"].map(length);
    assert!(lengths.is_sorted_by(|a, b| a > b), "{lengths:?}");
}

#[test]
fn bench_has_a_row_for_each_size_method_and_output() {
    let arguments = "bench --json --pins 7,5 --count 20 -m kruskal,flute:3,dp --output length,tree";
    let rows = Folder::new().run(arguments).exits(0).lines();
    assert_eq!(fields(&rows, "pins"), json!([5, 5, 5, 5, 7, 7, 7, 7]));
    assert_eq!(fields(&rows[..4], "method"), json!(["kruskal", "flute:3", "flute:3", "dp"]));
    assert_eq!(fields(&rows[..4], "output"), json!(["wires", "length", "tree", "wires"]));
    for row in rows {
        assert_eq!(row["error"].as_f64() > Some(0.0), row["method"] == "kruskal", "{row}");
        assert!(row["optima"] == 20 && row["seconds_per_net"].as_f64() > Some(0.0), "{row}");
    }
}

#[test]
fn a_peer_may_give_lengths_or_trees_and_its_own_time() {
    let script = "read a; read b; [ \"$a, $b\" = '4 0 5 10 5 5 0 5 10, 2 0 0 3 4' ] || exit 1\n\
                  echo 30; echo 2 0 0 0 3 4 0; echo seconds 3";
    let row = &with_peer(script, "").exits(0).lines()[1];
    assert_eq!([&row["error"], &row["worst_error"], &row["seconds_per_net"]], [25.0, 50.0, 1.5]);
}

#[test]
fn a_peer_that_fails_is_reported_and_the_rest_are_timed() {
    for (script, message) in [
        ("echo 19; echo 7", "other is under the optimum of nets:1"),
        ("echo 20", "answered 1 of 2 nets"),
        ("echo 20; echo 2 0 0 0 3 4 2", "line 2 of its output"),
        ("echo 20; echo 7; echo seconds soon", "line 3 of its output"),
        ("exit 4", "ended with"),
        ("exec sleep 60", "ran out of time"),
    ] {
        let limit = if script.contains("sleep") { "--time-limit 0" } else { "" };
        let output = with_peer(script, limit).exits(1);
        assert!(output.stderr.contains(message), "{output:?}");
        assert_eq!(output.lines()[0]["method"], "flute");
    }
}

#[test]
fn bench_checks_a_router_s_trees_and_leaves_out_its_start() {
    let run = |answer: &str| {
        let script = format!("sleep 1; echo >> starts; while read -r case; do echo '{answer}'; done");
        let folder = Folder::new().with("nets.jsonl", "[[0, 0], [4, 0]]\n".repeat(2)).with("r.sh", script);
        (folder.run("bench nets.jsonl --json -m flute --router 'sh r.sh'"), folder.read("starts"))
    };
    let (output, starts) = run(r#"{"wires": [[0, 0, 5, 0]]}"#);
    let row = &output.exits(0).lines()[1];
    assert_eq!(
        (row["method"].as_str(), row["error"].as_f64(), &*starts),
        (Some("sh r.sh"), Some(25.0), "\n")
    );
    assert!(row["seconds_per_net"].as_f64() < Some(0.5), "{row}");
    assert!(run(r#"{"wires": [[1, 0, 5, 0]]}"#).0.exits(1).stderr.contains("open"));
}

#[test]
fn bench_says_when_an_optimum_is_not_known() {
    let output = Folder::new().run("bench --pins 30 --count 2 -m flute --no-proof").exits(0);
    assert!(output.stdout.contains("*0.000%") && output.stderr.contains("not known"), "{output:?}");
}

#[test]
fn bench_refuses_bad_usage() {
    for flags in ["-m flutter", "-m flute:0", "--pins 0", "--peer x=", "nets.jsonl --pins 4", "missing.json"]
    {
        Folder::new().with("nets.jsonl", NETS).run(&format!("bench {flags}")).exits(2);
    }
    Folder::new().run("bench --pins 3 --count 1 -m flute --peer ./missing").exits(2);
}

#[test]
fn the_plot_keeps_a_peers_name_as_text() {
    let folder = Folder::new();
    folder.run("bench --pins 1 --count 1 -m flute --peer '<b>&=echo 0' --svg plot.svg").exits(0);
    let plot = folder.read("plot.svg");
    assert!(
        plot.contains(">&#60;b&#62;&#38;</text>") && !plot.contains("<b>") && !plot.contains("NaN"),
        "{plot}"
    );
}
