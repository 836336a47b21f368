use std::process::Command;
use std::time::Duration;

use super::{assert_has, faults, folder, tees};
use crate::support::{Folder, ORACLE, quoted};

/// Waits until the hung router has written its pid and its child's.
fn pids(folder: &Folder) -> Vec<String> {
    let read = || std::fs::read_to_string(folder.path("pids")).ok().filter(|text| text.ends_with('\n'));
    eventually(read).split_whitespace().map(String::from).collect()
}

fn assert_gone(pids: &[String]) {
    let is_running = |pid: &String| {
        std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
    };
    eventually(|| (!pids.iter().any(is_running)).then_some(()));
}

#[track_caller]
fn eventually<T>(mut outcome: impl FnMut() -> Option<T>) -> T {
    for _ in 0..1500 {
        match outcome() {
            Some(outcome) => return outcome,
            None => std::thread::sleep(Duration::from_millis(20)),
        }
    }
    panic!("it did not happen in half a minute")
}

#[test]
fn a_router_is_charged_with_the_case_on_which_it_misbehaves_and_the_run_goes_on() {
    let names = ["a", "crash", "b", "hang", "flood", "rubbish", "noisy", "c"];
    let folder = folder().with("nets.jsonl", tees(&names));
    let lines = folder
        .run("verify nets.jsonl --router 'python3 planted.py none' --router-timeout 3 --jobs 1 --json")
        .exits(1)
        .lines();
    assert_eq!(
        Vec::from_iter(lines.iter().map(faults)),
        ["", "crash", "", "timeout", "no-tree", "no-tree", "", ""]
    );
    assert_has(lines[1]["faults"][0]["message"].as_str().unwrap(), "out of cheese");
    assert_gone(&pids(&folder));
}

#[test]
fn killing_the_oracle_leaves_no_router_behind() {
    let folder = folder().with("nets.jsonl", tees(&["hang"]));
    let mut oracle = folder
        .command("verify nets.jsonl --router 'python3 planted.py none' --router-timeout 100")
        .spawn()
        .unwrap();
    let pids = pids(&folder);
    oracle.kill().unwrap();
    oracle.wait().unwrap();
    assert_gone(&pids);
}

#[test]
fn a_router_that_does_not_flush_is_told_so() {
    let output = folder().pipe(
        "verify - --router 'env -u PYTHONUNBUFFERED python3 planted.py no-flush' --time-limit 1.2",
        &tees(&["a"]),
    );
    assert_has(&output.exits(1).stdout, "flush");
}

#[test]
fn a_router_that_cannot_start_is_bad_usage() {
    assert_has(
        &folder().run("verify tiny.def --router ./absent").exits(2).stderr,
        "cannot start the router `./absent`",
    );
}

#[test]
fn the_example_routers_and_the_oracle_itself_agree_on_spanning_trees() {
    let folder = folder().with("decimals.json", "[[0.5, 0], [10, 0.25], [4, 9]]");
    assert!(
        Command::new("cc")
            .args(["-o", "router", "router.c"])
            .current_dir(folder.path(""))
            .status()
            .unwrap()
            .success()
    );
    let lengths = |router: &str| {
        let lines =
            folder.run(&format!("verify tiny.def decimals.json --json --router {router}")).exits(0).lines();
        Vec::from_iter(lines.iter().map(|line| line["results"][0]["length"].as_f64().unwrap()))
    };
    let spanning = [1950.0, 2400.0, 1680.0, 22.25];
    assert_eq!(lengths("'python3 router.py'"), spanning);
    assert_eq!(lengths("./router --router-protocol plain"), spanning);
    let itself = format!("{} solve --json -", quoted(ORACLE.as_ref()));
    assert_eq!(lengths(&quoted(itself.as_ref())), [1950.0, 1850.0, 1680.0, 18.5]);
}

#[test]
fn a_bare_length_is_judged_and_a_router_may_exit_after_each_case() {
    let folder = Folder::new().with("nets.jsonl", tees(&["a", "b", "c"]));
    let run = |length: u32| {
        folder.run(&format!("verify nets.jsonl -j1 --json --router-protocol plain --router 'sh -c \"read net; echo {length}\"'"))
    };
    run(19).exits(0);
    assert_eq!(Vec::from_iter(run(18).lines().iter().map(faults)), ["below-optimum"; 3]);
}
