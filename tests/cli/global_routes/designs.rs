//! OpenROAD's segments and guides, on a DEF.

use super::{assert_has, results};
use crate::support::Folder;

const LEF: &str = "LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.1 ; WIDTH 0.02 ; END m1
LAYER v1 TYPE CUT ; END v1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.05 0.2 ; WIDTH 0.02 ; END m2
VIA v LAYER m1 ; RECT -0.01 -0.01 0.01 0.01 ; LAYER v1 ; RECT -0.01 -0.01 0.01 0.01 ;
  LAYER m2 ; RECT -0.01 -0.01 0.01 0.01 ; END v
";
/// There are four columns of 100, of which the last reaches 430, and three rows. The pin `b` touches two columns.
const DEF: &str = "DESIGN d ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 430 300 ) ;
TRACKS Y 50 DO 3 STEP 100 LAYER m1 ; TRACKS X 50 DO 4 STEP 100 LAYER m2 ;
PINS 2 ;
- a + NET n + LAYER m1 ( -10 -10 ) ( 10 10 ) + PLACED ( 20 20 ) N ;
- b + NET n + LAYER m1 ( -30 -10 ) ( 30 10 ) + PLACED ( 310 280 ) N ;
END PINS
NETS 1 ; - n ( PIN a ) ( PIN b ) ; END NETS
END DESIGN
";
const SEGMENTS: &str =
    "n\n(\n50 50 m1 350 50 m1\n350 50 m1 350 50 m2\n350 50 m2 350 250 m2\n350 250 m2 350 250 m1\n)\n";
const GUIDES: &str = "n\n(\n0 0 200 100 m1\n200 0 430 100 m1\n300 0 430 300 m2\n300 200 430 300 m1\n)\n";

fn design(def: &str, routes: &str) -> Folder {
    Folder::new().with("d.def", def).with("d.lef", LEF).with("routes", routes)
}

#[test]
fn a_pin_is_every_cell_that_it_touches() {
    let stated = DEF.replace("PINS 2", "GCELLGRID X 0 DO 4 STEP 100 ; GCELLGRID Y 0 DO 4 STEP 100 ; PINS 2");
    for (def, routes, flags, result) in [
        (DEF, SEGMENTS, "--gcell 100", "n 400 500"),
        (&stated, SEGMENTS, "", "n 400 500"),
        (&stated, &SEGMENTS.replace("350", "365"), "", "n 400 500"),
        (&stated, SEGMENTS, "--via-cost 30", "n 400 560"),
        (&stated, SEGMENTS, "--via-cost 30 --wrong-way 2", "n 460 560"),
        (&stated, SEGMENTS, "--costs ispd18", "n 8 9"),
        (&stated, SEGMENTS, "--costs ispd19", "n 8 13"),
    ] {
        let output = design(def, routes).run(&format!("verify d.def --trees routes --json {flags}")).exits(0);
        assert_eq!(results(&output), [result], "{flags}");
    }
}

#[test]
fn cells_that_were_not_routed_are_refused() {
    for (routes, flags, words) in [
        (SEGMENTS, "", "give GCELLGRID for X and Y, or --gcell SIZE"),
        (SEGMENTS, "--gcell 80", "routes:3: (50, 50) is not the centre of a cell; --gcell"),
        (&SEGMENTS.replace("m2", "v1"), "--gcell 100", "routes:4: `v1` is none of the routing layers m1, m2"),
        (GUIDES, "--gcell 100", "give them with --guides"),
    ] {
        assert_has(
            &design(DEF, routes).run(&format!("verify d.def --trees routes {flags}")).exits(2).stderr,
            words,
        );
    }
}

#[test]
fn a_track_that_is_blocked_is_no_capacity() {
    let blockages = "BLOCKAGES 1 ; - LAYER m2 RECT ( 0 120 ) ( 241 130 ) ; END BLOCKAGES NETS 1";
    for (blockages, result) in [(blockages, "n 500 500"), (&blockages.replace("241", "240"), "n 400 500")] {
        let folder = design(&DEF.replace("NETS 1", blockages), SEGMENTS);
        let output = folder.run("verify d.def --gcell 100 --trees routes --keep-capacity --json").exits(0);
        assert_eq!(results(&output), [result]);
        folder.run("improve d.def --gcell 100 --trees routes --out better").exits(0);
        assert_eq!(folder.read("better") == SEGMENTS, result == "n 500 500");
        assert_eq!(folder.read("better").lines().count(), 7);
        folder.run("verify d.def --gcell 100 --trees better --keep-capacity --max-gap 0").exits(0);
    }
}

#[test]
fn a_new_route_is_one_piece_and_never_empty() {
    // `b` now lies across three columns, and `c` is under its far end.
    let pin = "- c + NET n + LAYER m2 ( -10 -10 ) ( 10 10 ) + PLACED ( 350 250 ) N ; END PINS";
    let wide = DEF.replace("( -30 -10 )", "( -160 -10 )").replace("END PINS", pin);
    let folder = design(&wide, SEGMENTS);
    for (flag, result) in [("", "n 300 500"), ("--keep-capacity", "n 500 500")] {
        let output = folder.run(&format!("verify d.def --gcell 100 --trees routes --json {flag}")).exits(0);
        assert_eq!(results(&output), [result]);
    }
    let local = design(&DEF.replace("( 20 20 )", "( 320 220 )"), "n\n(\n250 250 m1 350 250 m1\n)\n");
    local.run("improve d.def --gcell 100 --trees routes --out better").exits(0);
    assert_eq!(local.read("better"), "n\n(\n350 250 m1 350 250 m2\n)\n");
}

#[test]
fn a_slanted_pin_is_not_its_box() {
    let def = DEF.replace("+ LAYER m1 ( -10 -10 ) ( 10 10 )", "+ POLYGON m1 ( 0 0 ) ( 90 0 ) ( 0 90 )");
    for (y, status) in [(50, 0), (150, 1)] {
        let segments = format!("n\n(\n150 {y} m1 250 {y} m1\n250 {y} m1 250 250 m1\n)\n");
        design(&def, &segments).run("check d.def --gcell 100 --trees routes").exits(status);
        let guides = format!("n\n(\n100 {} 300 300 m1\n)\n", y - 50);
        design(&def, &guides).run("check d.def --guides routes").exits(status);
    }
}

#[test]
fn guides_must_join_the_pins() {
    for (old, new, finding) in [
        ("", "", None),
        ("200 0 430 100 m1", "201 0 430 100 m1", Some("open")),
        ("200 0 430 100 m1", "200 100 430 150 m1", Some("open")),
        ("200 0 430 100 m1", "200 0 300 100 m1", Some("open")),
        ("300 200 430 300 m1\n", "", Some("open")),
        ("n\n", "other\n", Some("no-tree")),
    ] {
        for command in ["verify", "check"] {
            let output = design(DEF, &GUIDES.replacen(old, new, 1))
                .run(&format!("{command} d.def --guides routes --json"));
            assert_eq!(
                output.exits(finding.is_some().into()).lines()[0]["faults"][0]["kind"].as_str(),
                finding,
                "{new}"
            );
        }
    }
    assert_has(
        &design(DEF, SEGMENTS).run("verify d.def --guides routes").exits(2).stderr,
        "given with --trees",
    );
}

#[test]
fn wire_outside_the_guides_is_reported() {
    for (x, warnings) in
        [(310, vec![]), (290, vec!["260 of wire is outside the guides, at (290, 20) on m2", "10 of wire"])]
    {
        let wires = format!("( PIN b ) + ROUTED m1 ( 20 20 ) ( {x} * ) v ( * 280 ) v ( 320 * )");
        let output = design(&DEF.replace("( PIN b )", &wires), GUIDES)
            .run("verify d.def --guides routes --routed --json");
        let line = &output.exits(0).lines()[0];
        let outside = Vec::from_iter(
            line["warnings"].as_array().unwrap().iter().filter(|it| it["kind"] == "outside-guides"),
        );
        assert_eq!(outside.len(), warnings.len());
        outside
            .iter()
            .zip(warnings)
            .for_each(|(found, words)| assert_has(found["message"].as_str().unwrap(), words));
    }
}
