//! A net's pins, paths and obstacles, and what is skipped or refused.

use super::*;

#[test]
fn every_pin_of_a_net_needs_a_wire() {
    let two = "PIN P PORT LAYER m1 ; RECT 0 1 .1 1.1 ; END END P
        PIN Q MUSTJOIN P ; PORT LAYER m1 ; RECT 0 1.9 .1 2 ; END END Q";
    let net = &format!("( u Q ) {STRAIGHT}");
    Design { cell: two, net, ..PLAIN }.gives("open");
    let after = "NETS 1 ; - MUSTJOIN ( u P ) + FIXED m1 ( 1050 0 ) ( * 950 ) ; END NETS";
    Design { cell: two, net, after, ..PLAIN }.gives("");
    Design { cell: two, after: "SPECIALNETS 1 ; - n ( u P ) ; END SPECIALNETS", ..PLAIN }.gives("open");

    let pin = |name: &str| {
        format!("PINS 1 ; - {name} + NET n + LAYER m1 ( 0 0 ) ( 9 9 ) + FIXED ( 0 900 ) N ; END PINS")
    };
    Design { after: &pin("c"), ..PLAIN }.gives("open");
    Design { after: &pin("b.extra2"), ..PLAIN }.gives("");
    for (place, wires, kinds) in [
        ("LAYER m1 ( 0 0 ) ( 9 9 ) FIXED ( 900 0 ) N", STRAIGHT, ""),
        ("LAYER m2 ( 0 0 ) ( 9 9 ) FIXED ( 900 0 ) N", STRAIGHT, "open"),
        ("( 0 0 ) ( 9 9 )", STRAIGHT, ""),
        (
            "( 0 0 ) ( 900 9 ) PLACED ( 900 0 ) N",
            "+ ROUTED m1 ( 0 0 ) ( 900 * ) NEW m1 ( 1800 0 ) ( 4000 * )",
            "open / dangling",
        ),
    ] {
        Design { net: &format!("+ VPIN p {place} {wires}"), ..PLAIN }.gives(kinds);
    }
}

#[test]
fn a_signal_net_that_is_only_special_is_judged() {
    let cell =
        "PIN P PORT LAYER m2 ; RECT 0 0 .1 .1 ; END END P PIN Q PORT LAYER m2 ; RECT 0 1.9 .1 2 ; END END Q";
    for (end, status) in [(950, 0), (899, 1)] {
        let after = &format!(
            "SPECIALNETS 1 ; - s ( u P ) ( u Q ) + ROUTED m2 100 ( 1050 -950 ) ( * {end} ) ; END SPECIALNETS"
        );
        Design { cell, after, ..PLAIN }.folder().run("verify d.def --routed").exits(status);
    }
}

#[test]
fn a_special_net_with_no_use_is_a_mesh_only_if_nothing_drives_it() {
    for (direction, pins, status) in
        [("OUTPUT", "( u P ) ( * Q )", 1), ("INOUT", "( u P ) ( * Q )", 0), ("OUTPUT", "", 0)]
    {
        let cell = &format!(
            "PIN P DIRECTION {direction} ; PORT LAYER m2 ; RECT 0 0 .1 .1 ; END END P
            PIN Q PORT LAYER m2 ; RECT 0 1.9 .1 2 ; END END Q"
        );
        let wires = "+ ROUTED m2 100 ( 0 500 ) ( 90 * ) NEW m2 100 ( 0 900 ) ( 90 * )";
        let after = &format!("SPECIALNETS 1 ; - s {pins} {wires} ; END SPECIALNETS");
        Design { cell, after, ..PLAIN }.folder().run("verify d.def --routed").exits(status);
    }
}

#[test]
fn a_design_may_have_all_its_nets_in_specialnets() {
    let cell = "PIN P PORT LAYER m2 ; RECT 0 0 .1 .1 ; END END P";
    let folder = Design { cell, net: "( u P )", ..PLAIN }.folder();
    let def = folder.read("d.def").replace("NETS", "SPECIALNETS");
    assert_eq!(folder.with("d.def", def).run("solve d.def --json").exits(0).lines()[0]["length"], 4950);
}

#[test]
fn a_shape_with_no_area_joins_nothing() {
    let net = "+ ROUTED m1 ( 0 0 ) ( 1000 * ) NEW m1 ( 2000 0 ) ( 4000 * )";
    for (shape, kinds) in [
        ("+ ROUTED m1 2 ( 1000 0 ) ( 2000 * )", ""),
        ("+ ROUTED m1 0 ( 1000 0 ) ( 2000 * )", "open / dangling dangling"),
        ("+ RECT m1 ( 1000 0 ) ( 2000 0 )", "open / dangling dangling"),
    ] {
        let after = &format!("SPECIALNETS 1 ; - n {shape} ; END SPECIALNETS");
        Design { net, after, ..PLAIN }.gives(kinds);
    }
    Design { net: &format!("{net} RECT ( -3000 0 0 0 )"), ..PLAIN }.gives("open / dangling dangling");
}

#[test]
fn a_placed_macro_whose_obstructions_are_not_settled_is_an_error() {
    let after = "COMPONENTS 1 ; - w x + PLACED ( 0 0 ) FS ; END COMPONENTS";
    Design { lef: "MACRO x END x", after, ..PLAIN }.gives("");
    let sizeless = Design { lef: "MACRO x OBS LAYER m1 ; RECT 0 0 1 1 ; END END x", after, ..PLAIN };
    sizeless.is_refused("--routed", "has no SIZE");
    assert_eq!(sizeless.optimum(""), 4000);
    let folder = Design { after, ..PLAIN }.folder().with("a.lef", "MACRO x SIZE 1 BY 1 ; END x");
    let folder = folder.with("b.lef", "MACRO x SIZE 2 BY 2 ; END x");
    assert_has(&folder.run("verify d.def --routed").exits(2).stderr, "differs between the LEF files");
}

#[test]
fn a_bare_end_hides_nothing() {
    let after = "COMPONENTS 1 ; - w x + PLACED ( 500 -500 ) N ; END\nPINS 0 ; END";
    for block in ["UNITS DATABASE MICRONS 1000 ; END", "LAYER p TYPE MASTERSLICE ; END MAXVIASTACK 4 ;"] {
        let lef = &format!(
            "{block} MACRO x PIN A END SIZE 1 BY 1 ; OBS LAYER m1 ; RECT 0 0 1 1 ; END END UNITS END UNITS"
        );
        Design { lef, after, ..PLAIN }.gives("crosses-obstacle");
    }
}

#[test]
fn a_supply_has_a_tree_over_the_pins_that_nets_ties_to_it_and_keeps_the_others() {
    let cell = "PIN P PORT LAYER m1 ; RECT 1 1 1.1 1.5 ; END END P";
    let tied = Design { cell, before: "SPECIALNETS 1 ; - n ( * P ) + USE POWER ; END SPECIALNETS", ..PLAIN };
    assert_eq!(tied.optimum(""), 4000);
    let after = "NETS 1 ; - x + ROUTED m1 ( 2050 400 ) ( * 900 ) ; END NETS";
    let line = &Design { after, ..tied }.folder().run("check d.def --routed --json").exits(1).lines()[0];
    assert_eq!([&line["name"], &line["faults"][0]["other"]], ["x", "n"]);
}

#[test]
fn wires_with_no_pin_are_judged() {
    for (wires, kinds) in [("( 0 900 ) ( 90 * )", ""), ("( 0 900 ) ( 90 * ) NEW m2 ( 0 0 ) ( 90 * )", "open")]
    {
        let after = &format!("NETS 1 ; - x + ROUTED m1 {wires} ; END NETS");
        assert_eq!(
            faults(&Design { after, ..PLAIN }.folder().run("verify d.def --routed --json").lines()[1]),
            kinds
        );
    }
}

#[test]
fn routed_wires_have_depths_limits_and_obstacles() {
    let detour =
        Design { net: "+ ROUTED m1 ( 0 0 ) ( * 1050 ) ( 4000 * ) ( * 0 )", cell: "CLASS BLOCK ;", ..PLAIN };
    assert_eq!(detour.verify("")["results"][0]["depth"], 6100);
    assert_eq!(faults(&detour.verify("--max-path 6100")), "");
    assert_eq!(faults(&detour.verify("--max-path 6099")), "path-too-long");
    assert_eq!([&detour.verify("")["upper"], &detour.verify("--obstacles")["upper"]], [3800, 5600]);
    assert_eq!(faults(&detour.verify("--obstacles --max-stretch 1.01")), "path-too-long");
}

#[test]
fn a_pin_that_spans_a_part_of_the_way_shortens_the_optimum_too() {
    let cell = "PIN P PORT LAYER m1 ; RECT 0 .95 2 1.05 ; END END P";
    let net = "( u P ) + ROUTED m1 ( 0 0 ) ( 1000 * ) NEW m1 ( 3000 0 ) ( 4000 * )";
    let line = Design { cell, net, ..PLAIN }.verify("");
    let result = &line["results"][0];
    assert_eq!(json!([result["length"], result["depth"], line["lower"]]), json!([2000, 4000, 1700]));
}

#[test]
fn obstacles_in_the_plane_are_the_real_ones() {
    for (cell, optimum) in [
        ("CLASS BLOCK ;", 6000),
        ("CLASS BLOCK ; OBS LAYER OVERLAP ; RECT 0 0 2 .5 ; RECT 0 0 .5 1.2 ; END", 4400),
        ("CLASS PAD ; OBS LAYER m1 ; RECT 0 .9 2 1.3 ; END", 4200),
        ("CLASS BLOCK ; OBS LAYER m1 ; POLYGON 0 0 2 0 2 .5 0 .5 0 1.5 2 1.5 2 2 0 2 ; END", 4000),
        ("CLASS CORE ; OBS LAYER m1 ; RECT 0 0 2 2 ; END", 4000),
    ] {
        assert_eq!(Design { cell, ..PLAIN }.optimum("--obstacles"), optimum, "{cell}");
    }
    assert_eq!(Design { before: "DIEAREA ( 20 -90 ) ( 4000 90 ) ;", ..PLAIN }.optimum("--obstacles"), 3980);
    let slanted = Design { cell: "CLASS BLOCK ; OBS LAYER m1 ; POLYGON 0 0 2 0 1 2 ; END", ..PLAIN };
    slanted.is_refused("--obstacles", "slanted side");
    assert_eq!(slanted.optimum("--obstacles --layers m2"), 4000);
}

#[test]
fn what_cannot_change_a_net_stops_nothing() {
    for lef in [
        "END",
        "NONDEFAULTRULE r LAYER m1 WIDTH 1 ; END m1 END\nMACRO x END\nEND LIBRARY",
        "MACRO x PIN A MUSTJOIN B ; PORT VIA 0 0 nowhere ; END END A END x",
        "MACRO x OBS LAYER m1 ; RECT ITERATE 0 0 1 1 DO 90000 BY 90000 STEP 2 2 ; END END x",
        "BEGINEXT \"tag\" it's 5\" # wide ENDEXT",
    ] {
        Design { lef, ..PLAIN }.gives("");
    }
    for after in [
        "COMPONENTS 1 ; - f filler + SOURCE DIST + FIXED ( 0 0 ) N ; END COMPONENTS",
        "PINS 1 ; - p + NET p ; END PINS NETS 1 ; - p ( PIN p ) ; END NETS",
        "PINS 1 ; - p + NET n + SPECIAL ; END PINS",
        "GROUPS 1 ; - NETS u + REGION r ; END GROUPS SCANCHAINS 0 ; END SCANCHAINS",
        "SLOTS 1 ; - LAYER m2 RECT ( 0 0 ) ( 9 9 ) ; END SLOTS",
    ] {
        Design { after, ..PLAIN }.gives("");
    }
}

#[test]
fn what_could_change_a_net_and_is_not_read_is_refused_by_name() {
    let concave = "STYLES 1 ; - STYLE 0 ( -9 -9 ) ( 9 -9 ) ( 9 9 ) ( 0 1 ) ( -9 9 ) ; END STYLES";
    for (design, cause) in [
        (Design { net: "+ ROUTED m1 STYLE 3 ( 0 0 ) ( 4000 * )", ..PLAIN }, "the style 3 is not in STYLES"),
        (Design { before: concave, net: "+ ROUTED m1 STYLE 0 ( 0 0 ) ( 4000 * )", ..PLAIN }, "not a convex"),
        (Design { net: "+ ROUTED m1 TAPERRULE thin ( 0 0 ) ( 4000 * )", ..PLAIN }, "the rule `thin`"),
        (Design { net: "+ ROUTED m1 ( 0 0 ) v9", ..PLAIN }, "the via `v9`"),
        (Design { after: &special("+ ROUTE m1 9 ( 0 0 ) ( 9 * )"), ..PLAIN }, "`ROUTE` is not an option"),
        (Design { after: "SLOTS 1 ; - LAYER m1 RECT ( 90 0 ) ( 99 9 ) ; END SLOTS", ..PLAIN }, "SLOTS"),
        (Design { cell: "OBS VIA 0 0 v9 ; END", ..PLAIN }, "the via `v9`"),
        (Design { cell: "OBS LAYER m1 RECT 0 0 2 2 ; END", ..PLAIN }, "d.lef:1: expected `;`"),
        (Design { cell: "OBS LAYER m1 ; PATH 0 0 2 2 ; END", ..PLAIN }, "slanted leg"),
        (
            Design { cell: "OBS LAYER m1 ; RECT ITERATE 0 0 1 1 DO 9000 BY 9000 STEP 2 2 ; END", ..PLAIN },
            "five million",
        ),
    ] {
        design.is_refused("--routed", cause);
    }
    let folder = PLAIN.folder();
    let def = folder.read("d.def").replace("UNITS DISTANCE MICRONS 1000 ;", "");
    assert_has(
        &folder.with("d.def", def).run("solve d.def").exits(2).stderr,
        "UNITS DISTANCE MICRONS is missing",
    );
}

#[test]
fn a_layer_that_is_not_defined_can_mark_a_pin_but_not_join_wires() {
    let before = "VIAS 1 ; - g + RECT m9 ( 0 0 ) ( 20 20 ) + RECT m1 ( 0 0 ) ( 20 20 ) ; END VIAS";
    let after = "PINS 1 ; - c + NET n + VIA g ( 0 0 ) + FIXED ( 0 990 ) N ; END PINS";
    assert_eq!(Design { before, after, ..PLAIN }.optimum(""), 5000);
    Design { before, after, ..PLAIN }.is_refused("--routed", "`m9`");
    Design { before, net: "+ ROUTED m1 ( 0 0 ) g", ..PLAIN }.is_refused("--routed", "`m9`");
    let misspelt = Design { cell: "OBS LAYER M1 ; RECT 0 0 2 2 ; END", ..PLAIN };
    assert_has(&misspelt.folder().run("verify d.def --routed").stderr, "shapes on `M1`");
}

#[test]
fn a_run_says_what_it_did_not_judge() {
    let says = |design: Design, command: &str, text: &str| {
        let output = design.folder().run(command).exits(0);
        (output.stdout + &output.stderr).contains(text)
    };
    assert!(
        says(PLAIN, "verify d.def", "--routed was not given")
            && says(PLAIN, "verify d.def --routed", "spacing")
    );
    assert!(says(PLAIN, "check d.def --routed", "spacing"));
    assert_has(&PLAIN.folder().run("check d.def").stderr, "--routed was not given");
    assert!(
        !says(PLAIN, "solve d.def", "--routed")
            && !says(Design { net: "", ..PLAIN }, "verify d.def", "--routed")
    );
}
