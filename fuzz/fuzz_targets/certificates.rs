//! No proof certifies a bound above the true optimum. A good proof is changed, number by number.
#![no_main]

use hanan_checker::certificate::{Certificate, CutProof, GraphCertificate, LayeredCertificate, Proof};
use hanan_engines::{Budget, graph};
use hanan_fuzz::{Lattice, as_case};
use hanan_model::{Case, Deadline, Graph, Length};
use hanan_oracle::{Method, ProofKind, Settings, certify};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use serde_json::Value;

/// Walks down to some value, and changes it.
fn change(value: &mut Value, bytes: &mut Unstructured) -> Result<()> {
    match value {
        Value::Object(fields) => {
            let index = bytes.choose_index(fields.len())?;
            return change(fields.values_mut().nth(index).unwrap(), bytes);
        }
        Value::Array(items) => {
            let index = bytes.choose_index(items.len())?;
            match bytes.int_in_range(0..=15)? {
                14 => drop(items.remove(index)),
                15 => items.insert(bytes.choose_index(items.len())?, items[index].clone()),
                _ => return change(&mut items[index], bytes),
            }
        }
        Value::Number(number) => {
            let step = i64::from(bytes.arbitrary::<i8>()?) << bytes.choose(&[0, 0, 0, 8, 30, 55])?;
            *value = number.as_i64().unwrap_or(0).wrapping_add(step).into();
        }
        Value::Bool(flag) => *flag ^= true,
        _ => {}
    }
    Ok(())
}

fn run_net(bytes: &mut Unstructured) -> Result<()> {
    let case = Case::new("fuzzed", Lattice::choose(bytes)?.net(bytes, 6, 2)?);
    let outcome = Method::named("dreyfus-wagner").unwrap().solve(&case.net, &Settings::default()).unwrap();
    let kind = *bytes.choose(&[ProofKind::Grid, ProofKind::FullTrees, ProofKind::Auto])?;
    let certificate = certify(&case, outcome.tree(), kind, &Deadline::never()).unwrap();
    assert_eq!(certificate.check(&case).unwrap().lower, outcome.length(), "{}", as_case(&case.net));

    let mut proof: Value = serde_json::from_str(&serde_json::to_string(&certificate.proof).unwrap()).unwrap();
    while !bytes.is_empty() && proof.is_object() {
        change(&mut proof, bytes)?;
        if let Ok(Ok(lower)) =
            serde_json::from_value::<Proof>(proof.clone()).map(|proof| proof.lower_bound(&case.net))
        {
            assert!(
                lower.unwrap_or(i64::MAX) <= outcome.length().unwrap_or(i64::MAX),
                "{proof} on {}",
                as_case(&case.net)
            );
        }
    }
    Ok(())
}

const VERTICES: u64 = 8;

/// The cheapest spanning tree of any set of vertices that has the terminals. `None` if there is none.
fn optimum_of(graph: &Graph) -> Option<Length> {
    let ties = graph.terminals().iter().flat_map(|set| set.iter().map(|&vertex| (0, [set[0], vertex])));
    let mut edges: Vec<_> = graph.edges().iter().map(|edge| (edge.cost, edge.ends)).chain(ties).collect();
    edges.sort_unstable();
    let needed = graph.terminals().iter().flatten().fold(0_u32, |set, vertex| set | 1 << vertex);
    let spanning = |set: u32| {
        let (mut joined, mut length) = (1 << set.trailing_zeros(), 0);
        while joined != set {
            let both = |[a, b]: [u32; 2]| 1_u32 << a | 1 << b;
            let leads_out = |pair: u32| pair & !set == 0 && pair & joined != 0 && pair & !joined != 0;
            let &(cost, ends) = edges.iter().find(|edge| leads_out(both(edge.1)))?;
            (joined, length) = (joined | both(ends), length + cost);
        }
        Some(length)
    };
    (0..1 << graph.names().len()).filter(|set| set & needed == needed).filter_map(spanning).min()
}

fn run_graph(bytes: &mut Unstructured) -> Result<()> {
    let (mut edges, mut terminals, shift) = (Vec::new(), Vec::new(), *bytes.choose(&[0, 0, 50])?);
    for _ in 0..bytes.int_in_range(0..=20)? {
        let ends = [bytes.int_in_range(1..=VERTICES)?, bytes.int_in_range(1..=VERTICES)?];
        edges.push((ends, (bytes.int_in_range(0..=7)? << shift) + bytes.int_in_range(0..=1)?));
    }
    for _ in 0..bytes.int_in_range(1..=5)? {
        let set = (0..*bytes.choose(&[1, 1, 1, 2])?).map(|_| bytes.int_in_range(1..=VERTICES));
        terminals.push(set.collect::<Result<_>>()?);
    }
    let graph = Graph::new(edges, terminals).unwrap();
    let (optimum, (solution, proof)) =
        (optimum_of(&graph), graph::solve_and_prove(&graph, &Budget::default()));
    assert_eq!(
        (solution.ok().map(|tree| tree.length), proof.lower_bound(&graph).unwrap()),
        (optimum, optimum)
    );

    // It claims one more than is true, so every change must be refused.
    let Some(optimum) = optimum else { return Ok(()) };
    let mut proof = serde_json::to_value(&proof).unwrap();
    while !bytes.is_empty() {
        change(&mut proof, bytes)?;
        if let Ok(changed) = serde_json::from_value::<CutProof>(proof.clone()) {
            let bound = changed.bound.map(|bound| bound.max(optimum + 1));
            assert!(CutProof { bound, ..changed }.lower_bound(&graph).is_err(), "{proof} on {graph:?}");
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = (
        Certificate::from_json(bytes),
        GraphCertificate::from_json(bytes),
        LayeredCertificate::from_json(bytes),
    );
    let _ = run_net(&mut Unstructured::new(bytes));
    let _ = run_graph(&mut Unstructured::new(bytes));
});
