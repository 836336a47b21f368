//! Arrays in, and topologies and arrays out.

use std::io::Read;

use serde_json::{Value, json};

use crate::support::*;

fn npy(kind: &str, is_fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}  \n");
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain([header.len() as u8, 0])
        .chain(header.bytes())
        .chain(data)
        .collect()
}

#[test]
fn each_layout_of_an_array_gives_the_same_nets() {
    let (by_row, by_column) = ([0, -1, 3, 4, 5, 6, 7, 8], [0, 5, 3, 7, -1, 6, 4, 8]);
    let nets =
        [json!({"name": "a:1", "pins": [[0, -1], [3, 4]]}), json!({"name": "a:2", "pins": [[5, 6], [7, 8]]})];
    for (kind, is_fortran, data) in [
        ("<i8", false, by_row.map(|n: i8| i64::from(n).to_le_bytes()).concat()),
        (">i2", false, by_row.map(|n| i16::from(n).to_be_bytes()).concat()),
        ("|i1", true, by_column.map(|n: i8| n.to_le_bytes()).concat()),
        ("<f4", false, by_row.map(|n| f32::from(n).to_le_bytes()).concat()),
        (">f8", true, by_column.map(|n| f64::from(n).to_be_bytes()).concat()),
    ] {
        for name in ["a.npy", "a"] {
            let folder = Folder::new().with(name, npy(kind, is_fortran, "2, 2, 2", data.clone()));
            assert_eq!(folder.run(&format!("convert {name} --to jsonl")).exits(0).lines(), nets, "{kind}");
        }
    }
    let one =
        Folder::new().with("a.npy", npy("<f8", false, "1, 2", [0.1, 2.5].map(f64::to_le_bytes).concat()));
    assert_eq!(one.run("convert a.npy --to jsonl").lines(), [json!({"name": "a", "pins": [[0.1, 2.5]]})]);
}

#[test]
fn last_pins_of_nan_are_padding() {
    const NAN: f32 = f32::NAN;
    let by_row = [1.0, 2.0, NAN, NAN, NAN, NAN, 0.5, 0.0, 3.0, 4.0, NAN, NAN];
    let by_column = [1.0, 0.5, NAN, 3.0, NAN, NAN, 2.0, 0.0, NAN, 4.0, NAN, NAN];
    let nets = [json!({"name": "a:1", "pins": [[1, 2]]}), json!({"name": "a:2", "pins": [[0.5, 0], [3, 4]]})];
    for (is_fortran, data) in [(false, by_row), (true, by_column)] {
        let bytes = npy("<f4", is_fortran, "2, 3, 2", data.map(f32::to_le_bytes).concat());
        assert_eq!(Folder::new().with("a.npy", bytes).run("convert a.npy --to jsonl").exits(0).lines(), nets);
    }
}

#[test]
fn a_bad_array_is_refused_with_its_cause() {
    let floats = |numbers: [f64; 4]| numbers.map(f64::to_le_bytes).concat();
    for (bytes, cause, nets) in [
        (b"x,y\n0,0\n1,1\n".to_vec(), "not a NumPy array", 0),
        (b"PK\x03\x04".to_vec(), "zip archive", 0),
        (npy("|u1", false, "2, 3", [0; 6]), "shape [2, 3]", 0),
        (npy("|O", false, "1, 2", []), "must hold integers", 0),
        (npy("|u1", false, "3, 1, 2", [200; 5]), "cut off", 2),
        (npy("|u1", true, "9999999999999999999, 9, 2", [0; 5]), "cut off", 0),
        (npy("|u1", false, "1, 99999999, 2", []), "has more than", 0),
        (npy("|u1", false, "1, 1, 2", [0; 3]), "more data", 1),
        (npy("<f8", false, "2, 1, 2", floats([0.0, f64::NAN, 0.0, 0.0])), "index 0: `NaN` is not", 1),
        (npy("<f8", false, "2, 2", floats([f64::NAN, f64::NAN, 0.0, 0.0])), "only pad the end", 0),
        (npy("<f8", false, "2, 2", floats([0.0, 0.0, 0.0, f64::NAN])), "only pad the end", 0),
        (npy("<f8", false, "2, 2", floats([f64::NAN; 4])), "only pad the end", 0),
        (npy("<f8", false, "2, 1, 2", floats([0.0, 0.0, 1e13, 0.0])), "index 1: ", 1),
    ] {
        let output = Folder::new().with("a.npy", bytes).run("convert a.npy --to jsonl").exits(2);
        assert!(output.stderr.contains("a.npy: ") && output.stderr.contains(cause), "{}", output.stderr);
        assert_eq!(output.lines().len(), nets, "{cause}");
    }
}

#[test]
fn a_topology_is_the_same_tree_with_the_pins_first() {
    for (kind, method) in [
        ("--kind lattice", "exact"),
        ("--kind degenerate", "flute"),
        ("--kind normal", "prim"),
        ("--obstacles 8 --size 30", "maze"),
        ("--stretch 1.1 --size 30", "shallow-light"),
    ] {
        let nets = Folder::new().run(&format!("generate --pins 1-14 --count 150 {kind}")).exits(0);
        let folder = Folder::new().with("nets.jsonl", &nets.stdout);
        let solved = folder.run(&format!("solve nets.jsonl --json --topology --method {method}")).exits(0);
        let mut cases = String::new();
        for (mut case, line) in nets.lines().into_iter().zip(solved.lines()) {
            let list = |field: &str| line[field].as_array().unwrap().clone();
            assert_eq!(line["pins"], case["pins"]);
            assert_eq!([list("pins"), list("steiner_points")].concat(), list("nodes"));
            assert_eq!(list("edges").len(), list("nodes").len() - 1);
            let degree =
                |node: usize| list("edges").iter().filter(|edge| edge[0] == node || edge[1] == node).count();
            assert!(
                method != "exact" || (list("pins").len()..list("nodes").len()).all(|node| degree(node) > 2)
            );
            case["tree"] = json!({"nodes": line["nodes"], "edges": line["edges"], "length": line["length"]});
            cases += &format!("{case}\n");
        }
        assert_eq!(folder.pipe("check - --json", &cases).exits(0).lines().len(), 150);
        folder.with("trees.jsonl", solved.stdout).run("check nets.jsonl --trees trees.jsonl").exits(0);
    }
}

#[test]
fn a_large_tree_with_crossings_has_a_topology_of_its_length() {
    for kind in ["lattice", "rows", "uniform --size 40"] {
        let nets = Folder::new().run(&format!("generate --pins 150-400 --count 4 --kind {kind}")).exits(0);
        for line in
            Folder::new().pipe("solve - --json --topology --method flute", &nets.stdout).exits(0).lines()
        {
            let nodes: Vec<[i64; 2]> = serde_json::from_value(line["nodes"].clone()).unwrap();
            let edges: Vec<[usize; 2]> = serde_json::from_value(line["edges"].clone()).unwrap();
            let length =
                |&[a, b]: &[usize; 2]| nodes[a][0].abs_diff(nodes[b][0]) + nodes[a][1].abs_diff(nodes[b][1]);
            assert_eq!(edges.len(), nodes.len() - 1);
            assert_eq!(line["length"], edges.iter().map(length).sum::<u64>());
        }
    }
}

const NETS: &str = "[[0, 5], [10, 5], [5, 0.1], [5, 10]]\n[[0, 0], [3, 4]]\n";

#[test]
fn the_arrays_are_the_lines_with_padding() {
    let folder = Folder::new().with("n.jsonl", NETS);
    let lines = folder.run("solve n.jsonl --json --topology --npz a.npz").exits(0).lines();
    assert_eq!([&lines[0]["steiner_points"], &lines[1]["edges"]], [&json!([[5, 5]]), &json!([[0, 1]])]);
    let mut zip = zip::ZipArchive::new(std::fs::File::open(folder.path("a.npz")).unwrap()).unwrap();
    let mut array = |name: &str, shape: &str| {
        let mut bytes = Vec::new();
        zip.by_name(&format!("{name}.npy")).unwrap().read_to_end(&mut bytes).unwrap();
        assert!(String::from_utf8_lossy(&bytes[..128]).contains(shape), "{name}");
        bytes.split_off(128)
    };
    let floats =
        |bytes: Vec<u8>| Value::from_iter(bytes.as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)));
    assert_eq!(floats(array("length", "(2,)")), json!([19.9, 7.0]));
    assert_eq!(floats(array("steiner_points", "(2, 1, 2)")), json!([5.0, 5.0, null, null]));
    assert_eq!(floats(array("nodes", "(2, 5, 2)"))[5], 0.1);
    assert_eq!(array("edges", "(2, 4, 2)")[32..48], [0, 1, -1, -1].map(i32::to_le_bytes).concat());
}

#[test]
fn the_pins_of_a_rounded_net_come_back_as_they_were() {
    let pins = json!([[0.30000000000000004, 0], [7, 0.1234567890123456]]);
    assert_eq!(Folder::new().pipe("solve - --json --topology", &pins.to_string()).lines()[0]["pins"], pins);
}

#[test]
fn arrays_that_would_lack_a_net_or_replace_an_input_are_not_written() {
    let folder = Folder::new().with("n.jsonl", format!("[[0]]\n{NETS}")).with("a.npz", "old");
    assert!(folder.run("solve n.jsonl --npz a.npz").exits(2).stderr.contains("were not written"));
    assert_eq!(folder.read("a.npz"), "old");
    assert!(folder.run("solve n.jsonl --npz n.jsonl").exits(2).stderr.contains("also reads it"));
}

#[test]
fn normal_nets_have_their_deviation_and_correlation() {
    for (kind, correlation) in [("normal", 0.0), ("non-isotropic", 0.5)] {
        let net =
            Folder::new().run(&format!("generate --kind {kind} --pins 20000 --count 1 --size 6000")).lines();
        let pins: Vec<[f64; 2]> = serde_json::from_value(net[0]["pins"].clone()).unwrap();
        assert!(pins.as_flattened().iter().all(|coord| (0.0..=6000.0).contains(coord)));
        let moment =
            |a: usize, b: usize| pins.iter().map(|it| (it[a] - 3e3) * (it[b] - 3e3)).sum::<f64>() / 2e10;
        for (found, wanted) in [(moment(0, 0), 1.0), (moment(1, 1), 1.0), (moment(0, 1), correlation)] {
            assert!((found - wanted).abs() < 0.05, "{kind}: {found}, not {wanted}");
        }
    }
}

#[test]
fn a_length_under_the_optimum_is_not_optimal_and_is_left_out_of_the_gaps() {
    let folder = Folder::new().with("a.txt", "0 0 6 4\n0 0 3 7\n").with("model.txt", "9\n11\n");
    let lines =
        folder.run("verify a.txt --format rows --trees model.txt --json --table a.md").exits(1).lines();
    let result = &lines[0]["results"][0];
    assert!(result["is_optimal"] == false && result["gap"].is_null() && result["length"] == 9, "{result}");
    assert!(folder.read("a.md").contains("10.000% (1)"), "{}", folder.read("a.md"));
}
