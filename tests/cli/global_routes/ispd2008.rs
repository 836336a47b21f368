use std::io::{Read, Write};

use super::{assert_has, results};
use crate::support::Folder;

const DESIGN: &str = include_str!("../../../examples/chip.gr");
const ROUTES: &str = include_str!("../../../examples/chip.route");
const VERIFY: &str = "verify d.gr --trees d.route --json";
const RESULTS: [&str; 4] = ["bus 4 4", "enable 2 6", "clock 8 14", "local 0 0"];

fn chip(design: &str, routes: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("d.gr", design).with("d.route", routes)
}

#[test]
fn routes_are_held_to_their_optima_and_summed() {
    let output = chip(DESIGN, ROUTES).run(VERIFY).exits(0);
    assert_eq!(results(&output), RESULTS);
    assert_has(&output.stderr, "3 of 4 nets routed");
    assert_has(&output.stderr, "layer 3     6        2\n");
    assert_has(&output.stderr, "cost 24: 14 for wire and 10 for vias");
    assert_has(&output.stderr, "sum of the optima 14:");
    assert_has(&output.stderr, "total overflow 0, max overflow 0, wirelength 24");
}

#[test]
fn a_design_is_layered_only_with_routes_or_the_flag() {
    let folder = chip(DESIGN, ROUTES);
    let length = |flags: &str| {
        folder.run(&format!("solve d.gr --case clock --json {flags}")).exits(0).lines()[0]["length"].clone()
    };
    assert_eq!([length(""), length("--layered"), length("--layered --via-cost 2.5")], [58.0, 8.0, 11.0]);
    assert_eq!(length("--layered --via-cost 2 --wrong-way 1.5"), 7);
    assert_has(&folder.run("solve d.gr --via-cost 2").exits(2).stderr, "--layered");
    assert_has(&folder.run("solve d.gr --layered --costs ispd18").exits(2).stderr, "PITCH");
}

#[test]
fn files_as_routers_write_them_give_the_same_results() {
    let backwards = String::from_iter(ROUTES.split_inclusive("!\n").collect::<Vec<_>>().into_iter().rev());
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(ROUTES.as_bytes()).unwrap();
    let texts = [
        backwards,
        format!("\u{feff}# routes\n{}", ROUTES.replace('\n', " \r\n\r\n")),
        ROUTES.replace(',', ", ").replace('-', " - ").replace("bus 0 1", "bus 0"),
        ROUTES.replace("(5,5,1)-(45,5,1)", "(49.0,0,1)-(0,9,1)") + "local 3 0\n!",
    ];
    for routes in texts.map(String::into_bytes).into_iter().chain([packer.finish().unwrap()]) {
        assert_eq!(results(&chip(DESIGN, routes).run(VERIFY).exits(0)), RESULTS);
    }
    let latin = |text: &str| {
        Vec::from_iter(text.replace("bus", "bu~").bytes().map(|it| if it == b'~' { 0xdf } else { it }))
    };
    chip(DESIGN, latin(ROUTES)).with("d.gr", latin(DESIGN)).run(VERIFY).exits(0);
    let piped = chip(DESIGN, "").pipe("verify d.gr --trees - --json", ROUTES);
    assert_eq!(results(&piped.exits(0)), RESULTS);
}

#[test]
fn faults_are_told_in_the_layouts_units() {
    for (new, kind, words) in [
        ("(5,5,1)-(35,5,1)", "open", "(45, 5) on layer 1"),
        ("(5,5,1)-(45,15,1)", "diagonal", "(45, 15) on layer 1"),
        ("(5,5,1)-(5,5,2)\n(5,5,2)-(45,5,2)\n(45,5,2)-(45,5,1)", "wrong-way", "(5, 5) on layer 2"),
        ("(5,5,1)-(45,5,1)\n(5,5,1)-(5,5,3)\n(5,5,3)-(15,5,3)\n(15,5,3)-(15,5,1)", "cycle", "5, 5) on layer"),
    ] {
        let output = chip(DESIGN, ROUTES.replace("(5,5,1)-(45,5,1)", new)).run(VERIFY).exits(1);
        let fault = &output.lines()[0]["faults"][0];
        assert_eq!(fault["kind"], kind);
        assert_has(fault["message"].as_str().unwrap(), words);
    }
}

#[test]
fn only_a_net_inside_one_tile_may_be_left_out() {
    let (design, routes) = (DESIGN.replace("27 25 1", "27 25 3"), ROUTES.split_once("!\n").unwrap().1);
    for flags in ["", "--keep-capacity"] {
        let results = results(&chip(&design, routes).run(&format!("{VERIFY} {flags}")).exits(1));
        assert_eq!([&results[0], &results[3]], ["bus 4 null no-tree", "local 0 0"]);
    }
}

#[test]
fn improve_leaves_out_a_net_inside_one_tile() {
    let folder =
        chip(&DESIGN.replace("27 25 1", "27 25 2"), format!("{ROUTES}local 3\n(25,25,1)-(25,25,2)\n!\n"));
    let outcome =
        &folder.run("improve d.gr --trees d.route --out e.route --net local --json").exits(0).lines()[0];
    assert_eq!([&outcome["before"]["cost"], &outcome["after"]["cost"]], [25, 24]);
    assert_eq!(folder.read("e.route"), ROUTES);
}

#[test]
fn the_score_counts_widths_adjustments_and_repeats() {
    let design = DESIGN.replace("enable 1 2 1", "enable 1 2 4").replace("1\n0\n", "1\n1\n4 0 1 3 0 1 1\n");
    let routes = ROUTES.replace("(5,5,1)-(45,5,1)", "(5,5,1)-(45,5,1)\n(15,5,1)-(5,5,1)");
    let output = chip(&design, routes).run("check d.gr --trees d.route").exits(0);
    assert_has(&output.stderr, "cost 24:");
    assert_has(&output.stderr, "total overflow 9, max overflow 3, wirelength 25");
    let some = chip(&design, ROUTES).run("check d.gr --trees d.route --net bus").exits(0);
    assert_has(&some.stderr, "no overflow is given");
}

#[test]
fn namesakes_get_their_own_routes_and_leftovers_are_named() {
    let output = chip(&DESIGN.replace("enable", "bus"), ROUTES.replace("enable", "bus")).run(VERIFY).exits(0);
    assert_eq!(results(&output)[..2], ["bus 4 4", "bus 2 6"]);
    assert!(!output.stderr.contains("warning"));
    let more = format!("{ROUTES}bus 0\n(5,5,1)-(45,5,1)\n!\nghost 9\n!\n");
    let output = chip(DESIGN, more).run(VERIFY).exits(0);
    assert_eq!(results(&output), RESULTS);
    for words in [
        "1 repeated name",
        "bus (line 17)",
        "ghost (line 20)",
        "total overflow 8, max overflow 2, wirelength 28",
    ] {
        assert_has(&output.stderr, words);
    }
}

#[test]
fn a_namesake_takes_no_route_that_it_does_not_need_and_a_repeat_has_its_width() {
    let output = chip(&DESIGN.replace("local", "clock"), ROUTES).run(VERIFY).exits(0);
    assert_eq!(results(&output)[2..], ["clock 8 14", "clock 0 0"]);
    assert_eq!(results(&chip(DESIGN, ROUTES.replace("clock 2", "clock 7")).run(VERIFY).exits(0)), RESULTS);
    let twice =
        chip(&DESIGN.replace("bus 0 2 1", "bus 0 2 3"), format!("{ROUTES}bus 0\n(5,5,1)-(45,5,1)\n!\n"));
    assert_has(&twice.run(VERIFY).exits(0).stderr, "total overflow 24, max overflow 6");
}

#[test]
fn bad_files_are_refused_with_their_line() {
    for (design, routes, words) in [
        (DESIGN.into(), ROUTES.replace("(45,5,1)", "(55,5,1)"), "d.route:2: (55, 5) is outside the grid"),
        (DESIGN.into(), ROUTES.replace("(45,5,1)", "(45,5,0)"), "d.route:2: there is no layer 0"),
        (DESIGN.into(), ROUTES.replacen("!\n", "", 1), "d.route:3: expected a segment"),
        (DESIGN.into(), ROUTES[..ROUTES.len() - 2].into(), "is it cut off?"),
        (DESIGN.into(), "bus 0\n!\n".repeat(300), "d.route:513: over 256 routes have this name"),
        (DESIGN.into(), "bus\n(\n0 0 0 4 0 0\n)\n".into(), "needs routes of ISPD 2008"),
        (DESIGN.replace("47 2 1", "50 2 1"), ROUTES.into(), "d.gr:12: the pin is outside the grid"),
        (DESIGN.replace("0 2 0 2", "0 2 0"), ROUTES.into(), "d.gr:2: 4 layers are announced"),
        (DESIGN.replace("1\n0\n", "1\n1\n0 0 1 2 0 1 5\n"), ROUTES.into(), "d.gr:24: a capacity adjustment"),
    ] {
        assert_has(&chip(&design, routes).run(VERIFY).exits(2).stderr, words);
    }
    let plain = chip(DESIGN, ROUTES).with("n.csv", "0,0\n1,1\n").run("verify n.csv --trees d.route");
    assert_has(&plain.exits(2).stderr, "these are global routes");
}

#[test]
fn keeping_capacity_is_another_problem() {
    let folder = chip(DESIGN, ROUTES);
    let output = folder.run(&format!("{VERIFY} --keep-capacity --max-gap 0")).exits(1);
    assert_eq!(results(&output), ["bus 4 4", "enable 6 6", "clock 8 14 not-optimal", "local 0 0"]);
    assert_eq!(output.lines()[1]["keeps_capacity"], true);
    assert_has(&output.stderr, "sum of the optima that add no overflow 18");
    // The nets that are not chosen still take their room.
    assert_eq!(
        results(&folder.run(&format!("{VERIFY} --keep-capacity --case enable")).exits(0)),
        ["enable 6 6"]
    );
    let heuristic = folder.run(&format!("{VERIFY} --keep-capacity --case enable --method refined")).exits(0);
    assert_has(&heuristic.stdout, "refined cannot honour capacities");
}

#[test]
fn improve_goes_on_until_no_net_gains() {
    // `bus` is first, and gains only once `enable` has left its row. It is too wide for the upper layers.
    let design = DESIGN.replace("12 8 1\n36 1 1", "12 8 3\n36 1 3").replace("bus 0 2 1", "bus 0 2 2");
    let design = design.replace("0 2 0 2", "0 3 0 2").replace("2 0 2 0", "3 0 2 0");
    let routes = ROUTES.replace("(5,5,1)-(45,5,1)", "(5,5,1)-(5,5,2)\n(5,5,2)-(5,25,2)\n(5,25,2)-(5,25,1)\n(5,25,1)-(45,25,1)\n(45,25,1)-(45,25,2)\n(45,25,2)-(45,5,2)\n(45,5,2)-(45,5,1)");
    let folder = chip(&design, routes.replace("(15,5,3)-(35,5,3)", "(15,5,1)-(35,5,1)"));
    let outcome = &folder.run("improve d.gr --trees d.route --out e.route.gz --json").exits(0).lines()[0];
    assert_eq!(
        [&outcome["before"]["cost"], &outcome["after"]["cost"], &outcome["after"]["overflow"]],
        [32, 14, 0]
    );
    assert_eq!(outcome["passes"], 3);
    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(folder.path("e.route.gz")).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    assert!(
        text.starts_with("bus 0 1\n(5,5,1)-(45,5,1)\n!\nenable 1 1\n(15,5,3)-(35,5,3)\n!\nclock 2 "),
        "{text}"
    );
    folder.run("verify d.gr --trees e.route.gz --keep-capacity --max-gap 0").exits(0);
    assert_has(&folder.run("improve d.gr --trees d.route --out d.route").exits(2).stderr, "also reads it");
}

#[test]
fn improve_mends_what_it_can_and_keeps_the_rest() {
    let routes = format!("{}ghost 9\n(5,25,3)-(15,25,3)\n!\n", ROUTES.split_once("!\n").unwrap().1);
    let folder = chip(DESIGN, &routes);
    assert_has(
        &folder.run("improve d.gr --trees d.route --out e.route").exits(0).stdout,
        "1 net had a faulty or missing",
    );
    assert_has(&folder.read("e.route"), "ghost 9\n(5,25,3)-(15,25,3)\n!\nbus 0 1\n(5,5,1)-(45,5,1)\n!\n");
    let full = chip(&DESIGN.replace("bus 0 2 1", "bus 0 2 2"), routes);
    assert_has(
        &full.run("improve d.gr --trees d.route --out e.route").exits(1).stdout,
        "1 net kept a faulty",
    );
}

#[test]
fn the_report_maps_the_waste() {
    let folder = chip(&DESIGN.replace("enable", "<b>"), ROUTES.replace("enable", "<b>"));
    folder.run("verify d.gr --trees d.route --html r.html").exits(0);
    let page = folder.read("r.html");
    assert_has(&page, "<title>from (10, 0): 1.3 wasted, most by &#60;b&#62;</title>");
    assert_has(&page, "<title>from (40, 30): 0.4 wasted, most by clock</title>");
    assert_has(&page, "<tr><th>layer 3</th><td>6</td><td>2</td></tr>");
    assert!(!page.contains("from (0, 0):"));
}
