use serde_json::json;

use super::{bend, best};
use crate::support::*;

#[test]
fn a_case_is_written_as_it_was_read() {
    let text = concat!(
        r#"{"name":"all","layers":[{"name":"M1"},{"horizontal":0.5},{"horizontal":3,"vertical":1}],"via_cost":[2,0.125],"#,
        r#""pins":[[0,0.5,0],[[8,5,0],[9,5,10,6,2]],[3,9,6,10,1]],"feed_through":false,"#,
        r#""obstacles":[{"rect":[2,1,6,5],"layers":[1]},{"polygon":[[0,2],[1,2],[1,3],[0,3]],"blocks":"vertical"}],"#,
        r#""seams":"closed","tree":{"segments":[[0,0.5,0,0,0.5,1]],"length":2},"expect":{"faults":["open"]},"meta":[1]}"#,
        "\n"
    );
    assert_eq!(Folder::new().pipe("convert - --to jsonl", text).exits(0).stdout, text);
    Folder::new().pipe("check -", text).exits(0);
}

#[test]
fn a_flaw_is_named_with_its_line() {
    for (fields, cause) in [
        (json!({"layers": []}), "from 1 to 64"),
        (json!({"layers": vec![json!({}); 65]}), "from 1 to 64"),
        (json!({"layers": 3}), "a list of layers"),
        (json!({"layers": [{"horizontal": -1}]}), "negative"),
        (json!({"layers": [{"horizonal": 1}]}), "did you mean `horizontal`"),
        (json!({"via_cost": [1]}), "3 layers need 2 via costs"),
        (json!({"via_cost": 1e30}), "limit of 2^60"),
        (json!({"via_cost": 1e-30}), "30 decimal places"),
        (json!({"pins": []}), "no pins"),
        (json!({"pins": [[]]}), "expected a pin"),
        (json!({"pins": [[0, 0], [1, 1]]}), "[x, y, layer]"),
        (json!({"pins": [[0, 0, 3]]}), "on layer 3, but there are 3 layers"),
        (json!({"pins": [[0, 0, 0.5]]}), "a whole number"),
        (json!({"pins": [[0.30000000000000004, 7, 0]]}), "round them to 11"),
        (json!({"obstacles": [{"rect": [0, 0, 1, 1], "layers": [7]}]}), "on layer 7"),
        (json!({"max_path": 9}), "`max_path` has no meaning"),
        (json!({"layers": null}), "`via_cost` has no meaning"),
        (json!({"tree": {"wires": []}}), "segments"),
        (json!({"tree": {"segments": [[0, 0, 0, 0, 0, 3]]}}), "segment 0 is on layer 3"),
        (json!({"tree": {"segments": [[0, 0, 0, 0, 0, -1]]}}), "layers are whole"),
        (json!({"expect": {"trees": 1}}), "no meaning"),
    ] {
        let text = bend(json!({"tree": {"segments": best()}})) + &bend(fields);
        let output = Folder::new().with("a.jsonl", text).run("check a.jsonl").exits(2);
        assert!(output.stderr.contains("a.jsonl:2") && output.stderr.contains(cause), "{cause}: {output:?}");
        assert!(output.stdout.contains("pass"), "{output:?}");
    }
}

#[test]
fn a_plain_net_may_still_have_layers_of_its_own_where_unknown_fields_are_skipped() {
    let text = r#"{"pins": [[0, 0], [3, 4]], "layers": ["met1"], "via_cost": "high"}"#;
    assert_eq!(Folder::new().pipe("solve - --json --ignore-unknown", text).exits(0).lines()[0]["length"], 7);
}

#[test]
fn what_needs_the_plane_says_so() {
    let folder = Folder::new().with("a.json", bend(json!({})));
    for command in [
        "tradeoff",
        "posts count",
        "convert --to csv",
        "solve --max-path 9",
        "solve --npz a.npz",
        "verify --at-equal-depth",
    ] {
        let output = folder.run(&format!("{command} a.json")).exits(2);
        assert!(output.stderr.contains("is a net on layers"), "{command}: {output:?}");
    }
    assert!(folder.run("solve a.json --method flute").exits(2).stdout.contains("cannot honour layers"));
}

#[test]
fn generated_nets_have_every_feature_and_do_not_depend_on_the_shard() {
    let flags = "generate --layers 4 --mixed --obstacles 2 --pins 2-4 --count 40 --size 30";
    let (all, half) = (Folder::new().run(flags).exits(0), Folder::new().run(&format!("{flags} --shard 2/2")));
    assert_eq!(half.lines(), Vec::from_iter(all.lines().into_iter().skip(1).step_by(2)));
    for sign in [r#""feed_through":false"#, r#""via_cost":["#, r#"],"layers":["#, "{},"] {
        assert!(all.stdout.contains(sign), "{sign}");
    }
    Folder::new().pipe("verify - --method refined", &all.stdout).exits(0);
    let plain = &Folder::new().run("generate --kind layers --via-cost 3").exits(0).lines()[0];
    assert_eq!((plain["layers"].as_array().unwrap().len(), &plain["via_cost"]), (6, &json!(3)));
}
