//! Shorts, blockages and joints, by the exact outlines.

use super::*;

#[test]
fn a_short_names_the_other_net_and_the_place_even_outside_the_selection() {
    let after = "NETS 1 ; - x\\[0\\] + ROUTED m1 ( 2000 -500 ) ( * 500 ) ; END NETS";
    let fault = &Design { after, ..PLAIN }.verify("")["faults"][0];
    assert_eq!(json!([fault["kind"], fault["other"], fault["at"]]), json!(["short", "x\\[0\\]", [2000, 0]]));
}

#[test]
fn every_kind_of_special_wiring_can_short_and_one_unit_apart_does_not() {
    // Each comes down to y = 50, the wire's upper edge, when Y is as given.
    for (wiring, y) in [
        ("+ ROUTED m1 200 + SHAPE STRIPE ( 0 Y ) ( 900 * )", 150),
        ("+ FIXED m1 200 ( 500 Y ) ( * 900 )", 50),
        ("+ SHIELD n m1 200 ( 500 Y 30 ) ( * 900 )", 80),
        ("+ ROUTED + SHAPE RING + MASK 1 + RECT m1 ( 500 Y ) ( 600 900 )", 50),
        ("+ POLYGON m1 ( 500 Y ) ( 900 900 ) ( 100 900 )", 50),
        ("+ VIA v ( 900 900 ) ( 500 Y )", 100),
        ("+ VIA v + MASK 011 FN ( 500 Y )", 100),
        ("+ RECT m1 + MASK 1 ( 500 Y ) ( 600 900 )", 50),
        ("+ ROUTED m2 0 ( 500 Y ) v DO 2 BY 1 STEP 9000 0", 100),
        ("+ ROUTED m2 0 ( -9000 Y ) v DO 2 BY 2 STEP 9500 700", 100),
        ("+ ROUTED m1 200 ( 500 Y ) ( 1400 1050 )", 150),
        ("+ ROUTED m1 10 + STYLE 0 ( 500 Y ) ( * 900 )", 350),
    ] {
        let before = "STYLES 1 ; - STYLE 0 ( 0 300 ) ( -300 0 ) ( 0 -300 ) ( 300 0 ) ; END STYLES";
        for (gap, kinds) in [(0, "short"), (1, "")] {
            let after = &special(&wiring.replace(" Y ", &format!(" {} ", y + gap)));
            Design { before, after, ..PLAIN }.gives(kinds);
            assert_eq!(Design { before, after, ..PLAIN }.optimum(""), 4000);
        }
    }
}

#[test]
fn two_supplies_that_touch_fail_the_run() {
    let supplies = |y: i64| {
        let after = &format!(
            "SPECIALNETS 2 ; - vdd ( * vdd ) + RECT m2 ( 0 0 ) ( 9 9 ) ;
            - vss + USE GROUND + RECT m2 ( 0 {y} ) ( 9 99 ) ; END SPECIALNETS"
        );
        Design { after, ..PLAIN }.folder().run("verify d.def --routed --json")
    };
    let apart = supplies(10).exits(0);
    assert_eq!(apart.lines().len(), 1);
    assert_has(&apart.stderr, "checked for shorts only: 2");
    assert_eq!(Vec::from_iter(supplies(9).exits(1).lines().iter().map(faults)), ["", "short", "short"]);
}

#[test]
fn pins_of_other_nets_and_of_none_and_fill_are_metal() {
    let cell = "PIN P PORT LAYER m1 ; RECT 1 1 1.1 1.5 ; END END P";
    let other = |design: Design| design.verify("")["faults"][0]["other"].take();
    assert_eq!(other(Design { cell, ..PLAIN }), "u/P");
    assert_eq!(
        other(Design { cell, before: &special("").replace("+ USE", "( * P ) + USE"), ..PLAIN }),
        "vdd"
    );
    assert_eq!(other(Design { cell, after: "NETS 1 ; - m ( u P ) ; END NETS", ..PLAIN }), "m");
    for fill in ["LAYER m1 + OPC RECT ( 900 0 ) ( 950 900 )", "VIA v + MASK 1 ( 900 900 ) ( * 100 )"] {
        assert_eq!(other(Design { after: &format!("FILLS 1 ; - {fill} ; END FILLS"), ..PLAIN }), "FILLS");
    }
}

#[test]
fn blockages_obstructions_and_the_die_count_by_their_own_outlines() {
    for (blockage, kinds) in [
        ("LAYER m1 RECT ( 900 49 ) ( 950 900 )", "crosses-obstacle"),
        ("LAYER m1 RECT ( 900 50 ) ( 950 900 )", ""),
        ("LAYER m2 RECT ( 900 -900 ) ( 950 900 )", ""),
        ("LAYER m1 + EXCEPTPGNET + SPACING 0 RECT ( 900 0 ) ( 950 900 )", "crosses-obstacle"),
        ("LAYER m1 + FILLS RECT ( 900 0 ) ( 950 900 )", ""),
        ("PLACEMENT + PARTIAL 5.0 RECT ( 900 0 ) ( 950 900 )", ""),
        ("LAYER m1 POLYGON ( 3000 1100 ) ( 5000 -900 ) ( * 1100 )", ""),
        ("LAYER m1 POLYGON ( 3000 1099 ) ( 5000 -901 ) ( * 1100 )", ""),
        ("LAYER m1 POLYGON ( 3000 999 ) ( 5000 -1001 ) ( * 1100 )", "crosses-obstacle"),
        ("LAYER m1 RECT ( -99 -99 ) ( 50 99 )", ""),
    ] {
        Design { after: &format!("BLOCKAGES 1 ; - {blockage} ; END BLOCKAGES"), ..PLAIN }.gives(kinds);
    }
    for (obstruction, kinds) in [
        ("LAYER m1 ; RECT ITERATE 0 0 2 .9 DO 1 BY 2 STEP 0 1.1 ;", ""),
        ("LAYER m1 ; RECT ITERATE 0 0 2 .1 DO 1 BY 3 STEP 0 .9 ;", "crosses-obstacle"),
        ("LAYER m1 ; PATH 0 1.1 2 1.1 ;", ""),
        ("LAYER m1 ; WIDTH .101 ; PATH 0 1.1 2 1.1 ;", "crosses-obstacle"),
        ("VIA ITERATE 1 0 v DO 1 BY 3 STEP 0 1 ;", "crosses-obstacle"),
        ("LAYER OVERLAP ; RECT 0 0 2 2 ;", ""),
    ] {
        Design { cell: &format!("OBS {obstruction} END"), ..PLAIN }.gives(kinds);
    }
    for (die, kinds) in [
        ("( 0 -50 ) ( 4000 50 )", ""),
        ("( 0 -49 ) ( 4000 50 )", "crosses-obstacle"),
        ("( 0 -900 ) ( * 900 ) ( 900 * ) ( * 50 ) ( 999 * ) ( * 900 ) ( 4000 * ) ( * -900 )", ""),
        (
            "( 0 -900 ) ( * 900 ) ( 900 * ) ( * 49 ) ( 999 * ) ( * 900 ) ( 4000 * ) ( * -900 )",
            "crosses-obstacle",
        ),
    ] {
        Design { before: &format!("DIEAREA {die} ;"), ..PLAIN }.gives(kinds);
    }
}

#[test]
fn the_cuts_of_a_generated_via_follow_its_pattern() {
    for (pattern, kinds) in [("1_A", ""), ("1_R1E", "crosses-obstacle")] {
        let before = &format!(
            "VIAS 1 ; - g + VIARULE r + CUTSIZE 20 20 + LAYERS m1 cut m2 + CUTSPACING 20 20 + ENCLOSURE 0 0 0 0
            + ROWCOL 1 3 + PATTERN {pattern} ; END VIAS
            BLOCKAGES 1 ; - LAYER cut RECT ( 1980 -90 ) ( 2020 90 ) ; END BLOCKAGES"
        );
        Design { before, net: "+ ROUTED m1 ( 0 0 ) ( 2000 * ) g ( 4000 * ) v", ..PLAIN }.gives(kinds);
    }
}

#[test]
fn rules_tapers_and_directions_set_the_width_of_each_wire() {
    let after = &special("+ RECT m1 ( 900 200 ) ( 950 900 ) + RECT m2 ( 2900 200 ) ( 2950 900 )");
    for (net, kinds) in [
        ("+ ROUTED m1 ( 0 0 ) ( 4000 * ) + NONDEFAULTRULE wide", "short"),
        ("+ NONDEFAULTRULE wide + ROUTED m1 TAPER ( 0 0 ) ( 500 * ) ( 4000 * )", ""),
        ("+ NONDEFAULTRULE wide + ROUTED m1 TAPER ( 0 0 ) ( 2000 * ) v ( 4000 * ) v", "short"),
        ("+ ROUTED m1 TAPERRULE wide ( 0 0 ) ( 2000 * ) v ( 4000 * ) v", "short"),
        ("+ ROUTED m1 ( 0 0 ) ( 2000 * ) NEW m1 TAPERRULE wide ( 2000 0 ) ( 2100 * ) v ( 4000 * ) v", ""),
        ("+ SUBNET s ( PIN a ) ( PIN b ) NONDEFAULTRULE wide ROUTED m1 ( 0 0 ) ( 4000 * )", "short"),
        ("+ NONDEFAULTRULE wide + SUBNET s NONDEFAULTRULE DEFAULT ROUTED m1 ( 0 0 ) ( 4000 * )", ""),
    ] {
        Design { net, after, ..PLAIN }.gives(kinds);
    }
    let net = "+ ROUTED m1 ( 0 0 ) v ( 4000 * ) v";
    for (layer, kinds) in [
        ("PROPERTY LEF58_WIDTHTABLE \"WIDTHTABLE 0.1 ; WIDTHTABLE 0.5 0.7 WRONGDIRECTION ;\" ;", "short"),
        ("DCCURRENTDENSITY AVERAGE WIDTH 1 2 ; TABLEENTRIES 3 4 ; WIDTH 0.5 ;", "short"),
        ("ACCURRENTDENSITY PEAK FREQUENCY 1 ; WIDTH 0.5 ; TABLEENTRIES 3 ;", ""),
    ] {
        Design { lef: &format!("LAYER m2 {layer} END m2"), net, after, ..PLAIN }.gives(kinds);
    }
}

#[test]
fn joints_loops_and_dead_ends_are_those_of_the_metal() {
    for (wires, kinds) in [
        ("( 0 0 ) ( 2000 * 0 ) NEW m1 ( 2000 99 0 ) ( 4000 * )", ""),
        (
            "( 0 0 ) ( 2000 * 0 ) NEW m1 ( 2000 100 0 ) ( 3000 * ) ( * 0 ) ( 4000 * )",
            "open / dangling dangling",
        ),
        ("( 0 0 ) ( 2000 * ) VIRTUAL ( 2200 0 ) ( 4000 * )", "open / dangling dangling"),
        ("( 0 0 ) ( 2000 * ) ( * * 150 ) NEW m1 ( 2200 0 ) ( 4000 * )", ""),
        ("( 0 0 ) ( 4000 * ) NEW m1 ( 900 0 ) ( * 900 )", "/ dangling"),
        ("( 0 0 ) ( 4000 * ) NEW m1 ( 900 0 ) v RECT ( -90 -90 90 90 )", "/ dangling"),
        ("( 0 0 ) ( 4000 * ) NEW m1 ( 900 0 ) ( 1900 * )", "/ overlap"),
        ("( 0 0 ) ( 4000 * ) NEW m1 ( 900 0 ) ( * 900 ) ( 1900 * ) ( * 100 )", "cycle"),
        ("( 0 0 ) ( 4000 * ) NEW m1 ( 900 0 ) ( * 900 ) ( 1900 * ) ( * 101 )", "/ dangling"),
        ("( 0 0 ) ( 2000 * ) v ( 4000 * ) v NEW m2 ( 2000 0 ) ( 1850 * ) NEW m1 ( 1850 10 ) v", ""),
        ("( 0 0 ) ( 2000 * ) v ( 4000 * ) v NEW m2 ( 2000 0 ) ( 900 * ) NEW m1 ( 900 10 ) v", "cycle"),
        ("( 0 0 ) ( 900 * ) ( * 10 ) ( 910 * ) ( * 20 ) ( 920 * ) ( * 0 ) ( 4000 * )", ""),
    ] {
        Design { net: &format!("+ ROUTED m1 {wires}"), ..PLAIN }.gives(kinds);
    }
}

#[test]
fn half_units_stay_exact_and_special_wire_counts_once() {
    let length = |design: Design| design.verify("")["results"][0]["length"].take();
    assert_eq!(length(Design { net: "+ ROUTED m1 ( 0.5 0 ) ( 4000 * )", ..PLAIN }), 3999.5);
    let after = "SPECIALNETS 1 ; - n + ROUTED m1 100 ( 1000 0 ) ( 4000 * ) ; END SPECIALNETS";
    assert_eq!(length(Design { net: "+ ROUTED m1 ( 0 0 ) ( 2000 * )", after, ..PLAIN }), 4000);
}
