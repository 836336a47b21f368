//! What routed metal is held to. The I/O pins are 100 square, and wires and pads reach 50 past their centres.

use serde_json::json;

use super::{Design, PLAIN, assert_has};

fn figures(design: Design, flags: &str) -> serde_json::Value {
    let line = design.verify(flags);
    assert_eq!(
        json!([line["verdict"], line["status"], line["warnings"]]),
        json!(["pass", "optimal", []]),
        "{line}"
    );
    json!([line["results"][0]["length"], line["lower"]])
}

#[test]
fn the_optimum_does_not_depend_on_where_the_wires_meet_the_pins() {
    for (net, length) in [
        ("+ ROUTED m1 ( -50 0 ) ( 4050 * )", 4100),
        ("+ ROUTED m1 ( 50 0 ) ( 3950 * )", 3900),
        // Only the ends of the wire touch the pins, and then only the pads of the vias.
        ("+ ROUTED m1 ( 100 0 ) ( 3900 * )", 3800),
        ("+ ROUTED m1 ( 100 0 ) v NEW m2 ( 100 0 ) ( 3900 * ) v", 3800),
    ] {
        assert_eq!(figures(Design { net, ..PLAIN }, ""), json!([length, 3800]), "{net}");
    }
}

#[test]
fn any_metal_that_a_router_may_use_keeps_the_bound_sound() {
    let lef = "VIA wide LAYER m1 ; RECT -.3 -.05 .3 .05 ; LAYER m2 ; RECT -.05 -.05 .05 .05 ; END wide";
    assert_eq!(figures(Design { lef, ..PLAIN }, ""), json!([4000, 3300]));
    let net = "+ NONDEFAULTRULE wide + ROUTED m1 ( 300 0 ) ( 3700 * )";
    assert_eq!(figures(Design { net, ..PLAIN }, ""), json!([3400, 3400]));
    // The DEF's own vias count only in the nets that have them.
    let before =
        "VIAS 1 ; - own + RECT m1 ( -400 -50 ) ( 400 50 ) + RECT m2 ( -50 -50 ) ( 50 50 ) ; END VIAS";
    assert_eq!(figures(Design { before, ..PLAIN }, ""), json!([4000, 3800]));
    let net = "+ ROUTED m1 ( 450 0 ) own NEW m2 ( 450 0 ) ( 3550 * ) own";
    assert_eq!(figures(Design { before, net, ..PLAIN }, ""), json!([3100, 3100]));
}

#[test]
fn a_patch_in_place_of_wire_is_a_shortcut_and_no_negative_gap() {
    let net = "+ ROUTED m1 ( 0 0 ) ( 1000 * ) RECT ( 0 -50 2000 50 ) NEW m1 ( 3000 0 ) ( 4000 * )";
    Design { net, ..PLAIN }.gives("/ shortcut");
    assert_eq!(Design { net, ..PLAIN }.verify("")["results"][0]["gap"], 0.0);
}

#[test]
fn costs_price_the_vias_and_the_wrong_way() {
    let over = Design { net: "+ ROUTED m1 ( 0 0 ) v NEW m2 ( 0 0 ) ( 4000 * ) v", ..PLAIN };
    assert_eq!(figures(over, "--via-cost 30"), json!([4060, 3800]));
    assert_eq!(figures(over, "--via-cost 0.5 --wrong-way 2"), json!([8001, 3800]));
    let result = &over.verify("--via-cost 30")["results"][0];
    assert_eq!(json!([result["wire"], result["vias"], result["wire_by_layer"]]), json!([4000, 2, [0, 4000]]));
    assert_ne!(over.verify("--via-cost 30")["digest"], over.verify("")["digest"]);
    over.is_refused("--routed --via-cost 30 --max-path 9000", "no path limits");
    assert_eq!(over.optimum("--routed --wrong-way 0.5"), 1900);
    assert_eq!(
        over.folder().run("convert d.def --routed --via-cost 30 --to jsonl").lines()[0]["via_cost"],
        30
    );

    // The cell's pin grows to within 800 of the others.
    let cell = "PIN P PORT LAYER m1 ; RECT .95 1.95 1.05 2 ; END END P";
    let tee =
        Design { cell, net: "( u P ) + ROUTED m1 ( 0 0 ) ( 4000 * ) NEW m1 ( 2000 0 ) ( * 1000 )", ..PLAIN };
    assert_eq!(figures(tee, "--via-cost 20 --wrong-way 3"), json!([7000, 3800 + 800 + 2 * 20]));
    assert_eq!(figures(tee, "--via-cost 9000 --wrong-way 3"), json!([7000, 3800 + 3 * 800]));
}

#[test]
fn the_summary_gives_microns() {
    let summary = |flags: &str| PLAIN.folder().run(&format!("verify d.def {flags}")).exits(0).stderr;
    assert_has(&summary("--routed"), "microns: 4 of wire, 3.8 in the optima\nmicrons by layer: m1 4\n");
    assert_has(&summary("--routed --via-cost 9"), "microns: 4 of wire\n");
    assert_has(&summary(""), "microns: 4 in the optima\n");
}

#[test]
fn certificates_of_the_shapes_and_of_the_points_are_both_checked() {
    for (command, optimum) in [("verify", 3800), ("solve", 4000)] {
        let folder = PLAIN.folder();
        folder.run(&format!("{command} d.def --routed --certificate proofs")).exits(0);
        let line = &folder.run("check d.def --routed --certificate proofs --json").exits(0).lines()[0];
        assert_eq!(json!([line["status"], line["lower"], line["length"]]), json!(["optimal", optimum, 4000]));
    }
}

#[test]
fn the_layers_of_another_technology_beside_the_design_do_not_count() {
    let other = "LAYER a1 TYPE ROUTING ; WIDTH 1 ; END a1\n";
    let folder =
        Design { before: "TRACKS X 0 DO 9 STEP 200 LAYER m1 m2 ;", ..PLAIN }.folder().with("a.lef", other);
    for flags in ["", "--via-cost 1"] {
        let line =
            &folder.run(&format!("verify d.def --routed --json --html d.html {flags}")).exits(0).lines()[0];
        assert_eq!(line["results"][0]["wire_by_layer"], json!([4000, 0]));
        assert_has(&folder.read("d.html"), ">m1</text>");
    }
}
