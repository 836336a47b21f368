use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{assert_has, faults, folder};
use crate::support::{Folder, quoted, shared};

/// The example design, with one piece of its DEF replaced.
fn edited(from: &str, to: &str) -> Folder {
    let folder = folder();
    let def = folder.read("tiny.def");
    assert_has(&def, from);
    folder.with("tiny.def", def.replacen(from, to, 1))
}

fn cases(folder: &Folder, arguments: &str) -> Vec<Value> {
    folder.run(&format!("convert --to jsonl {arguments}")).exits(0).lines()
}

#[test]
fn a_def_gives_pin_centres_with_the_driver_as_source() {
    let output = folder().run("convert tiny.def --lef tiny.lef --to jsonl").exits(0);
    let expected = [
        json!({"name": "in", "pins": [[100, 50], [100, 2000]], "source": 1}),
        json!({"name": "fan", "pins": [[1100, 450], [300, 100], [500, 1150]], "source": 1}),
        json!({"name": "bus\\[0\\]", "pins": [[3300, 1500], [1620, 1500]]}),
    ];
    assert_eq!(output.lines(), expected);
    assert_has(&output.stderr, "no pins: 1");
}

#[test]
fn pins_follow_all_eight_orientations() {
    // The pin is 100 from the left and 50 from the bottom of a cell of 400 by 200.
    let places = [
        ("N", 100, 50),
        ("S", 300, 150),
        ("W", 150, 100),
        ("E", 50, 300),
        ("FN", 300, 50),
        ("FS", 100, 150),
        ("FW", 50, 100),
        ("FE", 150, 300),
    ];
    for (orientation, x, y) in places {
        let folder = edited("( 0 0 ) N", &format!("( 0 0 ) {orientation}"));
        assert_eq!(cases(&folder, "tiny.def")[0]["pins"][0], json!([x, y]), "{orientation}");
    }
    let turned_io_pin = edited("( 100 1500 ) N", "( 100 1500 ) E");
    assert_eq!(cases(&turned_io_pin, "tiny.def")[0]["pins"][1], json!([600, 1500]));
}

#[test]
fn a_direction_is_blocked_only_where_all_its_layers_are() {
    let bus =
        |layers: &str| cases(&folder(), &format!("tiny.def --obstacles --net 'bus[*]' {layers}")).remove(0);
    // The rest are the frame around the die.
    let on_die = |case: Value| {
        let is_on_die =
            |it: &&Value| (0..4000).contains(&it["rect"][0].as_i64().unwrap()) && it["rect"][3] == 2000;
        assert_eq!(case["seams"], "closed");
        Value::from_iter(case["obstacles"].as_array().unwrap().iter().filter(is_on_die).cloned())
    };
    let halves =
        json!([{"rect": [1600, 1000, 2100, 2000], "blocks": "vertical"}, {"rect": [2100, 1000, 2600, 2000]}]);
    assert_eq!(on_die(bus("")), halves);
    assert_eq!(on_die(bus("--layers m1-m2")), json!([{"rect": [1600, 1000, 2600, 2000]}]));

    let output = folder().run("verify tiny.def --obstacles --layers m1,m2 --net 'bus[0]' --json").exits(0);
    assert_eq!(output.lines()[0]["upper"], 2700);
    assert_eq!(
        output.lines()[0]["meta"]["moved_pins"],
        json!([{"pin": "mem/D[0]", "from": [1620, 1500], "to": [1600, 1500]}])
    );
    assert_has(&output.stderr, "boundary of their macro");
    assert_has(&folder().run("verify tiny.def --obstacles --layers m9").exits(2).stderr, "m1, m2, m3");
}

#[test]
fn routed_wires_are_judged_layer_by_layer_against_the_shapes_of_the_pins() {
    // The projection of `fan` closes a loop, and `in` is shorter than the distance between its pins' centres.
    let lines = folder().run("verify tiny.def --routed --json").exits(1).lines();
    let row =
        |line: &Value| (faults(line), line["results"][0]["length"].as_i64(), line["upper"].as_i64().unwrap());
    let expected =
        [("".into(), Some(1450), 1430), ("".into(), Some(2500), 1720), ("no-tree".into(), None, 1640)];
    assert_eq!(Vec::from_iter(lines.iter().map(row)), expected);
}

#[test]
fn routed_wires_that_pass_through_a_long_pin_are_no_shortcut() {
    let folder = edited("( PIN in )", "( PIN in ) ( u4 A ) + ROUTED m2 ( 100 2500 ) ( * 3050 ) v12");
    let def = folder
        .read("tiny.def")
        .replace("( 3000 1400 )", "( 0 3000 )")
        .replace("( 4000 3000 )", "( 4000 4000 )");
    let warnings = |folder: &Folder, net: &str| {
        let output = folder.run(&format!("verify tiny.def --routed --net {net} -v")).exits(0);
        output.stdout.matches("shortcut").count()
    };
    assert_eq!([warnings(&super::folder(), "in"), warnings(&folder, "fan")], [0, 0]);
    assert_eq!(warnings(&folder.with("tiny.def", def), "in"), 0);
}

#[test]
fn of_routed_wires_the_pin_that_they_miss_is_blamed() {
    // The source is the I/O pin, at (100, 2000).
    for (wires, at) in [
        ("( 100 1400 ) ( * 50 ) v12", [100, 2000]),
        ("( 100 1500 ) ( * 50 )", [100, 50]),
        ("( 900 900 ) ( * 950 )", [100, 50]),
    ] {
        let output =
            edited("( 100 1500 ) ( * 50 ) v12", wires).run("check tiny.def --routed --net in --json");
        assert_eq!(output.exits(1).lines()[0]["faults"][0]["at"], json!(at), "{wires}");
    }
}

#[test]
fn faults_in_routed_wires_are_found() {
    for (from, to, kinds) in [
        ("( * 1150 ) v12", "( * 1150 )", "open"),
        ("( 500 * ) v23", "( 500 * ) NEW m2 ( 500 50 )", "open"),
        ("( * 1150 ) v12", "( * 1150 ) v12 NEW m3 ( 9 900 ) ( 90 * )", "open"),
        ("( * 1150 ) v12", "( * 1150 ) v12 NEW m1 ( 500 150 ) v12", "cycle"),
        ("( * 1150 ) v12", "( 510 1150 ) v12", "diagonal"),
        ("( * 1150 ) v12", "( * 1150 ) v12 NEW m1 ( 400 150 ) ( 800 * ) RECT ( 0 -5 30 5 )", ""),
    ] {
        let output = edited(from, to).run("check tiny.def --routed --net fan --json");
        assert_eq!(faults(&output.lines()[0]), kinds, "{to}");
    }
}

#[test]
fn a_wire_in_the_hollow_of_a_bent_pin_is_open() {
    // The via is at the centre of the box around the pin, which the pin itself does not cover.
    for (shape, kinds) in [
        ("POLYGON -0.4 0.1 0.4 0.1 0.4 0.2 -0.3 0.2 -0.3 0.9 -0.4 0.9", "open"),
        ("PATH -0.4 0.9 -0.4 0.1 0.4 0.1", "open"),
        ("POLYGON -0.4 0.1 0.4 0.1 0.4 0.2 0.1 0.2 0.1 0.9 -0.4 0.9", ""),
        ("PATH -0.4 0.9 -0.4 0.5 0.4 0.5 0.4 0.1", ""),
    ] {
        let lef = folder().read("tiny.lef").replace("RECT -0.1 0.4 0.1 0.6", shape);
        let folder = folder().with("tiny.lef", lef);
        assert_eq!(cases(&folder, "tiny.def")[0]["pins"][0], json!([100, 50]), "{shape}");
        assert_eq!(
            faults(&folder.run("check tiny.def --routed --net in --json").lines()[0]),
            kinds,
            "{shape}"
        );
    }
}

#[test]
fn a_wire_that_misses_a_macro_pin_is_open() {
    let wired = edited("( mem D[0] )", "( mem D[0] ) + ROUTED m1 ( 3300 1500 ) ( 2000 * )");
    assert_has(&wired.run("check tiny.def --routed --net bus*").exits(1).stdout, "pin mem/D[0]");
}

#[test]
fn a_wire_reaches_as_far_past_its_end_as_the_def_says() {
    // The wires are 10 wide, and the I/O pin starts at y = 1500.
    for (wires, kinds) in [
        ("( 100 1496 ) ( * 50 ) v12", ""),
        ("( 100 1496 0 ) ( * 50 ) v12", "open"),
        ("( 100 1480 20 ) ( * 50 ) v12", ""),
        ("( 100 50 ) v12 NEW m2 ( 100 50 ) ( * 1480 19 )", "open"),
        ("( 100 1500 ) ( * 708 0 ) NEW m2 ( 100 700 0 ) ( * 50 ) v12", "open"),
    ] {
        let output =
            edited("( 100 1500 ) ( * 50 ) v12", wires).run("check tiny.def --routed --net in --json");
        assert_eq!(faults(&output.lines()[0]), kinds, "{wires}");
    }
}

#[test]
fn no_pin_and_no_net_of_a_def_is_lost_without_a_word() {
    let subnet = edited("( u1 Y ) ( u3 A )", "( u1 Y ) + SUBNET s ( u1 Y ) ( VPIN v ) ( u3 A )");
    for flags in ["tiny.def", "tiny.def --routed"] {
        assert_eq!(cases(&subnet, flags), cases(&folder(), flags));
    }
    assert_eq!(cases(&edited(" ( PIN in )", ""), "tiny.def"), cases(&folder(), "tiny.def"));
    let unended = edited("( * 50 ) v12 ;", "( * 50 ) v12 + USE SIGNAL");
    assert_has(&unended.run("check tiny.def --routed").exits(2).stderr, "lacks its `;`");
}

#[test]
fn no_statement_of_a_lef_swallows_the_next() {
    let with_class =
        |class: &str| folder().with("tiny.lef", folder().read("tiny.lef").replace("CLASS CORE ;", class));
    assert_eq!(cases(&with_class("CLASS CORE ;#core"), "tiny.def"), cases(&folder(), "tiny.def"));
    assert_has(
        &with_class("CLASS CORE").run("convert tiny.def --to jsonl").exits(2).stderr,
        "tiny.lef:27: the statement",
    );
}

#[test]
fn layers_are_those_that_the_technology_defines_in_its_order() {
    let early = "MACRO early\n SIZE 1 BY 1 ;\n OBS LAYER m1 ; RECT 0 0 1 1 ; LAYER m3 ; RECT 0 0 1 1 ; END\nEND early\n";
    let obstacles = |layers: &str| {
        cases(&folder().with("cells.lef", early), &format!("tiny.def --obstacles --layers {layers}"))
    };
    assert_eq!(obstacles("m1-m2"), obstacles("m1,m2"));
    assert_ne!(obstacles("m1-m2"), obstacles("m1,m2,m3"));
    assert_has(&edited("- LAYER m3", "- LAYER M3").run("solve tiny.def --obstacles").exits(2).stderr, "`M3`");
}

#[test]
fn bookshelf_sizes_come_from_nodes_blocks_or_dims_and_offsets_may_be_in_percent() {
    for (sizes, place, offset, pin) in [
        (("d.nodes", "a 4 2"), "0 0 : N", "", json!([2, 1])),
        (("d.nodes", "a 4 2"), "0 0 : N DIMS = (8, 1)", "", json!([4, 0.5])),
        (("d.nodes", "a 4 2"), "0 0 DIMS=(8,2) : W /FIXED", ": 4 0", json!([1, 8])),
        (("d.nodes", "a 4 2"), "0 0", ": %50.0 %-25", json!([4, 0.5])),
        (("d.nodes", "a 4 2"), "0 0 : FN", ": 50% 1", json!([0, 2])),
        (("d.blocks", "a hardrectilinear 4 (0, 0) (0, 2) (6, 2) (6, 0)"), "1 1", ": %-50 %50", json!([1, 3])),
        (("d.blocks", "a softrectangular 12 0.5 2"), "1 1 DIMS = (3, 4)", "", json!([2.5, 3])),
    ] {
        let folder = Folder::new()
            .with("d.aux", format!("RowBasedPlacement : {} d.nets d.pl\n", sizes.0))
            .with(sizes.0, format!("{}\nb terminal\n", sizes.1))
            .with("d.pl", format!("a {place}\nb 9 9 : N\n"))
            .with("d.nets", format!("NetDegree : 2 n\n a I {offset}\n b I\n"));
        assert_eq!(cases(&folder, "d.aux")[0]["pins"], json!([pin, [9, 9]]), "{place} {offset}");
        assert_has(&folder.with("d.pl", "a 0 0 DIMS = (8)\n").run("solve d.aux").exits(2).stderr, "d.pl:1:");
    }
}

#[test]
fn a_file_that_may_be_cut_inside_its_last_number_gets_a_note() {
    let design = Folder::new().with("d.aux", "RowBasedPlacement : d.nodes d.nets d.pl\n");
    let mut folder = design.with("d.nodes", "a 4 2\n").with("d.pl", "a 0 0\n");
    for (name, text, input) in [
        ("d.nets", "NetDegree : 1\na I : 1 25", "d.aux"),
        ("d.pl", "a 0 25", "d.aux"),
        ("n.nets", "Net n 0\na 0 0\nb 1 25", "n.nets"),
        ("orlib.txt", "1\n2\n0 0\n1 2.", "orlib.txt"),
        ("blocks.txt", "1 1\n0 0\n1 1 2 25", "blocks.txt"),
        ("n.tsp", "NODE_COORD_SECTION\n1 0 25", "n.tsp"),
        ("n.gr", "grid 9 9\nnum net 1\nn 0 1\n0 2", "n.gr"),
    ] {
        for end in ["", "\n"] {
            folder = folder.with(name, format!("{text}{end}"));
            let notes = folder.run(&format!("solve {input}")).exits(0).stderr;
            assert_eq!(notes.contains("may be cut off: 1"), end.is_empty(), "{name}: {notes}");
        }
    }
}

#[test]
fn a_bad_def_gets_file_line_and_cause_and_its_other_nets_still_run() {
    for (from, to, message, nets) in [
        ("u4 gate", "u4 nand", "tiny.def:13: the macro `nand` of `u4` is in none", 2),
        ("+ PLACED ( 3000 1400 ) N", "+ UNPLACED", "tiny.def:13: the component `u4` is not placed", 2),
        ("( u4 Y )", "( u9 Y )", "tiny.def:28: the component `u9` is not in COMPONENTS", 2),
        ("( u4 Y )", "( u4 Q )", "tiny.def:28: the macro `gate` of `u4` has no pin `Q`", 2),
        ("END NETS\nEND DESIGN\n", "", "tiny.def:29: the file ends too soon", 3),
        ("END DESIGN\n", "NET 0 ;\nEND NET\n", "tiny.def:31: `NET` is not a statement of DEF", 3),
        ("END DESIGN\n", "", "tiny.def:30: the file ends too soon", 3),
        ("( 0 0 ) N ;", "( 0 0 ) N", "tiny.def:11: the statement before this one lacks its `;`", 0),
    ] {
        let output = edited(from, to).run("convert tiny.def --lef tiny.lef --to jsonl").exits(2);
        assert_has(&output.stderr, message);
        assert_eq!(output.lines().len(), nets, "{message}");
    }
    assert_has(&folder().run("verify tiny.def --lef absent.lef").exits(2).stderr, "absent.lef");
}

#[test]
fn a_property_may_have_the_name_of_a_keyword() {
    let clean = cases(&folder(), "tiny.def --lef tiny.lef");
    let with = |definitions: &str, statement: &str| {
        let lef =
            folder().read("tiny.lef").replacen("MACRO gate\n", &format!("MACRO gate\n{statement}\n"), 1);
        assert_has(&lef, statement);
        folder()
            .with("tiny.lef", format!("PROPERTYDEFINITIONS\n{definitions}\nEND PROPERTYDEFINITIONS\n{lef}"))
    };
    for (definitions, statement) in [
        ("", "PROPERTY width 32 ;"),
        ("MACRO end INTEGER ;\nMACRO size INTEGER RANGE 1 9 ;", "PROPERTY depth 256 size 2 end 1 ;"),
    ] {
        assert_eq!(cases(&with(definitions, statement), "tiny.def --lef tiny.lef"), clean, "{statement}");
    }
    let unended = with("PIN origin INTEGER ;", "PROPERTY depth 256\nORIGIN 1 1 ;");
    assert_has(&unended.run("convert tiny.def --lef tiny.lef --to jsonl").exits(2).stderr, "lacks its `;`");
}

#[test]
fn nets_that_are_left_out_are_counted() {
    let output = folder().run("convert tiny.def --to jsonl --net '*n' --min-pins 3").exits(0);
    assert_eq!(output.lines().len(), 1);
    assert_has(&output.stderr, "skipped by --net: 1");
    assert_has(&output.stderr, "skipped by --min-pins: 1");
    folder().run("verify tiny.def --max-pins 1").exits(2);
}

#[test]
fn a_folder_is_not_spoilt_by_files_without_nets() {
    let folder = folder()
        .with("LICENSE.txt", "Licence, version 2\nUse it well.\n")
        .with("optima.tsv", "file\tpins\toptimum\ntiny\t3\t19\n")
        .with("empty.stp", "SECTION Comment\nName \"lost\"\nEND\nEOF\n")
        .with("d.aux", "RowBasedPlacement : d.nodes d.nets d.pl d.scl\n")
        .with("d.nodes", "UCLA nodes 1.0\nNumNodes : 2\na 4 2\nb 3 2 terminal\n")
        .with("d.pl", "UCLA pl 1.0\na 10 0 : N\nb -20 7 : FS /FIXED\n")
        .with("d.nets", "UCLA nets 1.0\nNumNets : 1\nNetDegree : 2 n\n a I : 1 0.5\n b O : 0 1\n");
    let output = folder.run("convert . --to jsonl").exits(0);
    assert_eq!(output.lines()[0], json!({"name": "n", "pins": [[13, 1.5], [-18.5, 7]], "source": 1}));
    assert_eq!(output.lines().len(), 4);
    assert_has(&output.stderr, "passed over 4 files");
    folder.run("verify optima.tsv").exits(2);
    folder.with("broken.csv", "x,y\n1,2\n3,oops\n").run("verify .").exits(2);
}

#[test]
fn each_format_is_found_from_its_content() {
    let tee = json!([[0, 0], [10, 0], [4, 9]]);
    for text in [
        "NAME : tee\nDIMENSION : 3\nNODE_COORD_SECTION\n1 0 0\n2 1.0e+01 0\n3 4 9\nEOF\n",
        "SECTION Terminals\nT 2\nT 3\nT 4\nEND\nSECTION Coordinates\nDD 1 7 7\nDD 2 0 0\nDD 3 10 0\nDD 4 4 9\nEND\nEOF\n",
        "3 1\n0 0\n10 0\n4 9\n1 1 2 2\n",
        "grid 2 2 1\nvertical capacity 1\n0 0 10 10\nnum net 1\nn 0 3 1\n0 0 1\n10 0 1\n4 9 1\n0\n",
        "Net n 0\na 0 0\nb 10 0\nc 4 9\n",
        "PARAMETERS\ndbu_per_micron : 2000\nNETS\nNet 0 n 3 -cap\n0 0 0 0\n1 10 0 1e-15\n2 4 9 1e-15\n",
        "Pins of my chip\n\nY (um);Net name;X (um)\n0;n;0\n5;other;5\n0;n;10,0\n9;n;4\n",
    ] {
        assert_eq!(
            Folder::new().pipe("convert - --to jsonl", text).exits(0).lines()[0]["pins"],
            tee,
            "{text}"
        );
    }
    let chosen = Folder::new().pipe("convert - --to jsonl --columns 3,1,2", "0,0,n\n10,0,n\n4,9,n\n");
    assert_eq!(chosen.lines(), [json!({"name": "n", "pins": tee})]);
    assert_has(&Folder::new().pipe("solve -", "x,y\n#DIV/0!,1\n2,3\n").exits(2).stderr, "stdin:2:");
}

#[test]
fn the_stp_graph_leaves_out_blocked_edges() {
    let case = r#"{"pins": [[0, 1], [2, 1]], "obstacles": [{"rect": [0, 0, 2, 2]}]}"#;
    let graph = Folder::new().pipe("convert - --to stp", case).exits(0).stdout;
    assert_has(&graph, "Nodes 6\nEdges 6\nE 1 4 2\nE 3 6 2\nE 1 2 1\n");
    assert_has(&graph, "Terminals 2\nT 2\nT 5\n");
    assert_has(&Folder::new().pipe("convert - --to csv", case).exits(2).stderr, "cannot hold obstacles");
}

#[test]
fn public_designs_have_their_published_nets_pins_and_half_perimeters() {
    let Some(data) = shared("data") else { return };
    for (file, facts) in [
        ("lefdef/aes_nangate45_placed.def.gz", (19675, 66099, 727537116.0)),
        ("lefdef/gpio_control_block_routed.def", (169, 465, 7621345.0)),
        ("lefdef/ispd18_test1.input.def.gz", (3153, 17203, 125235525.0)),
        ("bookshelf/ibm01.aux", (14111, 50566, 1917957.0)),
        ("gr/ibm01.modified.txt", (13357, 26714, 56773.0)),
        ("nets/superblue1_toy.nets", (4, 60, 1494625.0)),
    ] {
        let nets = cases(&Folder::new(), &quoted(&data.join(file)));
        let pins = Vec::from_iter(nets.iter().map(|net| net["pins"].as_array().unwrap()));
        let span = |pins: &[Value], axis: usize| {
            let coordinates = pins.iter().map(|pin| pin[axis].as_f64().unwrap());
            coordinates.clone().fold(f64::MIN, f64::max) - coordinates.fold(f64::MAX, f64::min)
        };
        let half_perimeter: f64 = pins.iter().map(|pins| span(pins, 0) + span(pins, 1)).sum();
        assert_eq!((nets.len(), pins.iter().map(|pins| pins.len()).sum(), half_perimeter), facts, "{file}");
    }
}

#[test]
fn public_routed_designs_have_their_published_wire_vias_and_shorts() {
    let Some(data) = shared("data/lefdef") else { return };
    let verify = |file: &str, status| {
        let lines = Folder::new().run(&format!("verify {} --routed --json", quoted(&data.join(file))));
        lines.exits(status).lines()
    };
    for (file, length, vias) in [
        ("gcd_nangate45_routed.def", 5448400, None),
        ("ispd18_sample.routed.def", 155800, None),
        ("gcd_by_layer_routed.def.gz", 14647350, Some(3109)),
        ("digital_pll_routed.def.gz", 8402000, Some(2566)),
        ("mprj_io_buffer_routed.def.gz", 2386700, Some(336)),
    ] {
        let lines = verify(file, 0);
        let total =
            |field: &str| lines.iter().map(|line| line["results"][0][field].as_i64().unwrap()).sum::<i64>();
        assert_eq!((total("length"), vias.map(|_| total("vias"))), (length, vias), "{file}");
        for line in &lines {
            let (result, lower) = (&line["results"][0], line["lower"].as_f64().unwrap());
            assert!(line["status"] == "optimal" && result["length"].as_f64().unwrap() >= lower, "{line}");
            // One pad can join two near pins, and no percentage is over an optimum of 0.
            assert!(result["gap"].as_f64().map_or(lower == 0.0, |gap| gap >= 0.0), "{line}");
        }
    }
    let mut pairs = BTreeSet::new();
    for line in verify("shorts_routed.def.gz", 1) {
        for fault in line["faults"].as_array().unwrap() {
            pairs.insert(format!("{}\t{}", line["name"].as_str().unwrap(), fault["other"].as_str().unwrap()));
        }
    }
    let known = std::fs::read_to_string(data.join("shorts.tsv")).unwrap();
    let both_ways = |pair: &str| [pair.to_owned(), Vec::from_iter(pair.rsplit('\t')).join("\t")];
    assert_eq!(pairs, known.lines().flat_map(both_ways).collect());
}
