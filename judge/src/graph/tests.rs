use hanan_model::{Decimal, Tolerance, Units};

use super::*;
use crate::{Baseline, Excuses, Facts, Judgement, Verdict};

/// The optimum is 0.7, by way of vertex 1. The direct edge costs 0.9.
fn graph() -> Graph {
    let edges = [([0, 1], 4), ([1, 2], 3), ([0, 2], 9), ([2, 5], 0), ([1, 8], 1)];
    Graph::new(edges, vec![vec![0], vec![2, 5]]).unwrap().with_units(Units::new(1, None))
}

fn tree(edges: &[[u64; 2]], change: impl FnOnce(&mut Submission)) -> Submission {
    let mut submission = Submission::from_edges(edges.to_vec());
    change(&mut submission);
    submission
}

fn bare(tenths: i128) -> Submission {
    let mut submission = Submission::default();
    submission.length = Some(Decimal::new(tenths, 1));
    submission
}

/// The verdict and the kinds of fault, where an engine has found the optimum.
fn judged(submission: &Submission) -> (Verdict, Vec<&'static str>) {
    let (graph, by) = (graph(), Witness::Engine("ilp".into()));
    let (terms, mut facts) = (Terms::new(&graph, Tolerance::default()), Facts::default());
    facts.add(terms.fact_of(check(&graph, &[[0, 1], [1, 2]]).legal().unwrap(), by.clone()));
    facts.add_lower(Problem::of(&graph, Scope::Plane), Amount::new(7, 1), by);
    let judgement =
        Judgement::of(&terms.claims_of(&terms.entry("given", submission)), &facts, &Excuses::default());
    assert!(judgement.faults.iter().all(|fault| fault.method.as_deref() == Some("given")));
    (judgement.verdict(), judgement.faults.iter().map(|fault| fault.kind).collect())
}

#[test]
fn claims_are_held_to_the_costs_in_the_unit_of_the_file() {
    let fails = |kind| (Verdict::Fail, vec![kind]);
    let claims = |tenths, optimal| {
        move |tree: &mut Submission| (tree.length, tree.optimal) = (Some(Decimal::new(tenths, 1)), optimal)
    };
    assert_eq!(judged(&tree(&[[1, 0], [1, 2]], claims(7, true))), (Verdict::Pass, vec![]));
    assert_eq!(judged(&tree(&[[0, 2]], claims(9, false))), (Verdict::Pass, vec![]));
    assert_eq!(judged(&tree(&[[0, 2]], claims(9, true))), fails("not-optimal"));
    assert_eq!(judged(&tree(&[[0, 2]], claims(7, false))), fails("wrong-length"));
    assert_eq!(judged(&bare(7)), (Verdict::Pass, vec![]));
    assert_eq!(judged(&bare(6)), fails("below-optimum"));
    assert_eq!(judged(&Submission::default()), fails("no-tree"));
}

#[test]
fn what_is_no_tree_of_the_graph_fails() {
    let deep = |tree: &mut Submission| tree.depth = Some(1.into());
    for (submission, kind) in [
        (tree(&[[0, 5]], |_| ()), "no-such-edge"),
        (tree(&[[0, 1]], |_| ()), "open"),
        (tree(&[[0, 1], [1, 2], [2, 0]], |_| ()), "cycle"),
        (tree(&[[0, 2]], deep), "no-tree"),
        (Submission::from_topology(None, vec![[0, 2]]), "no-tree"),
    ] {
        assert_eq!(judged(&submission), (Verdict::Fail, vec![kind]));
    }
}

#[test]
fn only_a_legal_tree_is_a_fact() {
    let graph = graph();
    let terms = Terms::new(&graph, Tolerance::default());
    let open = terms.entry("a", &tree(&[[0, 1]], |_| ()));
    assert_eq!((open.length, open.fact.is_none()), (Some(Amount::new(4, 1)), true));

    let (loose, mut facts) = (terms.entry("a", &tree(&[[0, 1], [1, 2], [1, 8]], |_| ())), Facts::default());
    let warnings = Vec::from_iter(loose.warnings.iter().map(|it| (it.kind, it.method.as_deref())));
    assert_eq!((warnings, loose.depth()), (vec![("dangling", Some("a"))], None));
    facts.add(loose.fact.unwrap());
    let upper = facts.about(&Problem::of(&graph, Scope::Plane)).upper;
    assert_eq!(upper, Some((Amount::new(8, 1), &Witness::Tree("a".into()))));
}

#[test]
fn a_result_with_no_digest_is_of_no_graph() {
    let graph = graph();
    let is_of = |digest: Option<&str>| {
        let (lower, error_bound, lengths, faults) = (Some(0.into()), 0.into(), Vec::new(), Vec::new());
        let (digest, scope) = (digest.map(Into::into), Scope::Plane);
        let baseline = Baseline {
            digest,
            degree: 2,
            scope,
            lower,
            upper: None,
            error_bound,
            lengths,
            faults,
            by_total: false,
        };
        baseline.is_of("ab", &Terms::new(&graph, Tolerance::default()), &Facts::default())
    };
    assert_eq!([Some("ab"), Some("cd"), None].map(is_of), [true, false, false]);
}
