use serde_json::Value;

use super::{assert_has, faults, folder};
use crate::support::Folder;

fn find<'a>(finds: &'a [Value], kind: &str) -> &'a Value {
    finds.iter().find(|find| find["meta"]["find"] == kind).unwrap_or_else(|| panic!("no {kind} in {finds:?}"))
}

#[test]
fn each_planted_bug_is_found_shrunk_and_saved() {
    for (bug, kind, pins) in [
        ("equal-pins", "open", 3),
        ("overflow", "wrong-length", 2),
        ("obstacles", "crosses-obstacle", 2),
        ("length", "wrong-length", 4),
        ("collinear", "timeout", 3),
    ] {
        let (folder, router) = (folder(), format!("--router 'python3 planted.py {bug}'"));
        let finds = folder.run(&format!("hunt {router} --tries 200 --json --out finds")).exits(1).lines();
        assert!(find(&finds, kind)["pins"].as_array().unwrap().len() <= pins, "{bug}: {finds:?}");
        assert_has(&folder.read(&format!("finds/{kind}-0.svg")), "<svg");
        let replay = if kind == "timeout" { format!("{router} --router-timeout 0.1") } else { String::new() };
        assert_has(
            &faults(&folder.run(&format!("verify finds/{kind}-0.json --json {replay}")).exits(1).lines()[0]),
            kind,
        );
    }
}

#[test]
fn a_sound_router_shows_no_fault_and_equal_seeds_give_equal_finds() {
    let hunt = || folder().run("hunt --router 'python3 router.py' --tries 300 --seed 7 --json").exits(0);
    let (first, second) = (hunt(), hunt());
    assert_eq!(first.stdout, second.stdout);
    assert_has(&first.stderr, "declined");
    assert_eq!(find(&first.lines(), "gap")["pins"].as_array().unwrap().len(), 3);
}

#[test]
fn a_gap_is_a_fault_only_past_max_gap() {
    Folder::new().run("hunt --method prim --tries 100").exits(0);
    let finds = Folder::new().run("hunt --method prim --tries 100 --max-gap 1 --json").exits(1).lines();
    assert!(find(&finds, "not-optimal")["tree"]["wires"].is_array());
    assert_eq!(Folder::new().run("hunt --method dp --tries 60 --json").exits(0).stdout, "");
}

#[test]
fn no_net_passes_max_coord() {
    let fussy = "import json, sys\nfor line in sys.stdin:\n    pins = json.loads(line)['pins']\n    \
        assert all(abs(c) <= 1000 for pin in pins for c in pin)\n    \
        print(json.dumps({'edges': [[0, pin] for pin in range(len(pins))]}), flush=True)";
    let flags = "--max-coord 1000 --tries 100 --no-obstacles --no-limits";
    Folder::new().with("fussy.py", fussy).run(&format!("hunt --router 'python3 fussy.py' {flags}")).exits(0);
}

#[test]
fn an_engine_that_runs_out_of_memory_shows_no_gap() {
    let flags = "--method ilp --memory-limit 1b --pins 6 --tries 10 --json";
    assert_eq!(Folder::new().run(&format!("hunt {flags}")).exits(0).stdout, "");
}
