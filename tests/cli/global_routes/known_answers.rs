//! The figures of the contests' evaluators, and the optima of a separate program.

use super::{assert_has, results};
use crate::support::{Folder, quoted, shared};

#[test]
fn both_routings_of_ibm01_have_their_known_figures() {
    let Some(data) = shared("data/routes").map(|path| quoted(&path)) else { return };
    for (design, faulty, sentences, small_nets) in [
        (
            "ispd08/ibm01.gr.gz",
            &["n3462", "n8080", "n12916"][..],
            ["cost 115121: 66084 for wire and 49037", "total overflow 0, max overflow 0, wirelength 115121"],
            [94_713, 73_840],
        ),
        (
            "ispd24/ibm01.net.gz",
            &[],
            ["cost 371539: 65859 for wire and 305680", "224969.5476 for overflow"],
            [309_068, 284_355],
        ),
    ] {
        let output = Folder::new()
            .run(&format!("verify {data}/{design} --trees {data}/{}/ibm01.route.gz --json", &design[..6]));
        let lines = output.lines();
        sentences.iter().for_each(|sentence| assert_has(&output.stderr, sentence));
        assert!(lines.iter().all(|line| line["status"] == "optimal"));
        let failed = lines.iter().filter(|line| line["verdict"] != "pass");
        assert!(failed.clone().all(|line| line["faults"][0]["kind"] == "cycle"));
        assert_eq!(Vec::from_iter(failed.map(|line| line["name"].as_str().unwrap())), faulty);
        let small =
            Vec::from_iter(lines.iter().filter(|line| (2..=9).contains(&line["degree"].as_u64().unwrap())));
        let sum =
            |pointer| small.iter().map(|line| line.pointer(pointer).unwrap().as_u64().unwrap()).sum::<u64>();
        assert_eq!((small.len(), [sum("/results/0/length"), sum("/lower")]), (11_236, small_nets));
    }
}

#[test]
fn openroads_files_are_judged_as_it_judges_them() {
    let Some(data) = shared("data").map(|path| quoted(&path)) else { return };
    let run = |flag: &str, file: &str| {
        let design = format!("{data}/routes/openroad/gcd.def --lef {data}/lefdef/Nangate45.lef");
        Folder::new().run(&format!("verify {design} {flag} {data}/routes/openroad/{file}.gz --json"))
    };
    assert_has(&run("--gcell 5700 --trees", "gcd.segs").exits(0).stderr, "563 of 579 nets routed");
    let results = results(&run("--gcell 5700 --trees", "gcd-open.segs").exits(1));
    let open = Vec::from_iter(results.iter().filter(|result| result.ends_with(" open")));
    assert!(open.len() == 1 && open[0].starts_with("clk "), "{open:?}");
    run("--guides", "gcd.guide").exits(0);
    run("--guides", "gcd-cugr.guide").exits(0);
}
