//! Pictures keep their colours in a renderer that is no browser.

use std::io::Write;
use std::process::Command;

use crate::support::*;

#[test]
fn librsvg_draws_on_white_paper_and_in_colour() {
    if Command::new("rsvg-convert").arg("--version").output().is_err() {
        return drop(writeln!(std::io::stderr(), "skipped: this test needs rsvg-convert"));
    }
    let folder = Folder::new().with("a.json", "[[0, 0], [10, 2], [4, 9]]");
    for command in
        ["solve a.json", "verify a.json", "tradeoff a.json", "posts usage a.json", "bench a.json -m prim"]
    {
        folder.run(&format!("{command} --svg a.svg")).exits(0);
        // What it writes has the colours worked out, as in `fill="rgb(100%, 100%, 100%)"`.
        let drawn =
            Command::new("rsvg-convert").arg("--format=svg").arg(folder.path("a.svg")).output().unwrap();
        let drawn = String::from_utf8(drawn.stdout).unwrap().replace([' ', '"', '=', ':'], "");
        let colours = |paint: &str| {
            let shares = |rest: &str| {
                Vec::from_iter(rest.split(['%', ',']).step_by(2).take(3).map(|it| it.parse().unwrap()))
            };
            Vec::<Vec<f64>>::from_iter(drawn.split(&format!("{paint}rgb(")).skip(1).map(shares))
        };
        assert!(colours("fill").contains(&vec![100.0; 3]), "{command}");
        assert!(!colours("fill").contains(&vec![0.0; 3]), "{command}");
        assert!(colours("stroke").iter().any(|colour| (colour[0] - colour[2]).abs() > 50.0), "{command}");
    }
}
