//! The checker's findings depend on the drawing, not on how it is written. On a small lattice they are those of
//! the rules, applied one unit step at a time.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/kernel/lattice.rs"]
mod rules;

use std::collections::BTreeSet;

use hanan_checker::check;
use hanan_fuzz::{Lattice, as_case};
use hanan_model::{FaultKind, Point, Topology, Tree, Wire};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

fn run(bytes: &mut Unstructured) -> Result<()> {
    let lattice = Lattice::choose(bytes)?;
    let net = lattice.net(bytes, 6, 5)?;
    let mut nodes = net.pins().to_vec();
    for _ in 0..bytes.int_in_range(0..=5)? {
        nodes.push(lattice.point(bytes)?);
    }
    let mut edges = Vec::new();
    while !bytes.is_empty() && edges.len() < 30 {
        edges.push([bytes.choose_index(nodes.len())?, bytes.choose_index(nodes.len())?]);
    }
    let findings = |tree: Tree| {
        let report = check(&net, tree);
        let paths = report.legal().map(|legal| legal.path_lengths(&net));
        (report.length(), BTreeSet::from_iter(report.faults().iter().map(|fault| fault.kind)), paths)
    };

    let topology = |edges: Vec<[usize; 2]>| Tree::Topology(Topology::new(nodes.clone(), edges).unwrap());
    let reversed = edges.iter().rev().map(|&[a, b]| [b, a]).collect();
    assert_eq!(
        findings(topology(edges.clone())),
        findings(topology(reversed)),
        "{} {nodes:?} {edges:?}",
        as_case(&net)
    );

    let legs = |&[a, b]: &[usize; 2]| {
        let corner = Point::new(nodes[a].x, nodes[b].y);
        [Wire::new(nodes[a], corner), Wire::new(corner, nodes[b])]
    };
    let wires: Vec<Wire> = edges.iter().flat_map(legs).collect();
    let halves = |wire: &Wire| {
        let middle = Point::new(wire.a.x.midpoint(wire.b.x), wire.a.y.midpoint(wire.b.y));
        [Wire::new(wire.b, middle), Wire::new(wire.a, middle)]
    };
    let halved = wires.iter().rev().flat_map(halves).collect();
    assert_eq!(
        findings(Tree::Wires(wires.clone())),
        findings(Tree::Wires(halved)),
        "{} {wires:?}",
        as_case(&net)
    );

    if lattice.is_small() {
        let (length, kinds, _) = rules::by_the_rules(&net, &wires);
        let (found_length, found_kinds, _) = findings(Tree::Wires(wires.clone()));
        assert_eq!((found_length, found_kinds), (Some(length), kinds), "{} {wires:?}", as_case(&net));
        let is_blocked =
            |&[a, b]: &[usize; 2]| !rules::has_staircase(&net, nodes[a], nodes[b], &mut BTreeSet::new());
        let is_lone_and_buried = net.distinct_pins().len() == 1 && net.buried_pin().is_some();
        let crosses = findings(topology(edges.clone())).1.contains(&FaultKind::CrossesObstacle);
        let should_cross = is_lone_and_buried || edges.iter().any(is_blocked);
        assert_eq!(crosses, should_cross, "{} {nodes:?} {edges:?}", as_case(&net));
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});
