//! What each built-in heuristic claims: its row in the table of methods, and any largest gap.

use hanan_judge::{Claim, Problem, Statement, Terms};
use hanan_model::{Amount, Decimal, FaultKind};

use super::gather::{Run, Solved, length_in};
use super::subject::{Subject, rounded};
use crate::{Legal, Outcome, Promise, bounds};

pub(super) fn claims<K: Subject>(solved: &Solved<K>, terms: &Terms<K>) -> Vec<Claim> {
    let mut claims = Vec::new();
    for run @ Run { method, outcome, was_cut_short, .. } in
        solved.runs.iter().filter(|run| !run.method.is_exact())
    {
        let mut claim =
            |(statement, fault, words)| claims.push(Claim::new(statement, Some(method.name()), fault, words));
        // No heuristic can promise to keep a limit on delay.
        let promises = if *was_cut_short || solved.problem.delay.is_some() { &[] } else { method.promises() };
        match outcome {
            Ok(Outcome::Heuristic(tree)) => {
                promises.iter().filter_map(|&promise| of_promise(promise, solved, tree)).for_each(&mut claim);
                if let Some(percent) = terms.max_gap {
                    let own = solved.own_problem(run, terms);
                    let problem =
                        rounded(own.unwrap_or_else(|| Problem::of(terms.net, terms.scope)), &*solved.net);
                    claim(gap(solved, tree, problem, percent, format!("may be {percent}% over the optimum")));
                }
            }
            Ok(Outcome::Undecided { .. }) if !promises.contains(&Promise::AlwaysFinds) => {}
            Ok(_) => claim((
                Statement::Infeasible(solved.problem.clone()),
                FaultKind::NoTree,
                "it found no tree".into(),
            )),
            Err(_) => {}
        }
    }
    claims
}

type Claimed = (Statement, FaultKind, String);

fn gap<K: Subject>(
    solved: &Solved<K>,
    tree: &K::Tree,
    problem: Problem,
    percent: Decimal,
    words: String,
) -> Claimed {
    let length = length_in(&problem, &*solved.net, tree);
    let statement = Statement::Gap { problem, length: length.clone(), percent: percent.into() };
    (statement, FaultKind::NotOptimal, format!("the tree is {length} long and {words}"))
}

fn of_promise<K: Subject>(promise: Promise, solved: &Solved<K>, tree: &K::Tree) -> Option<Claimed> {
    let (net, amount) = (solved.net.as_net()?, |length| Amount::from(solved.net.units().decimal(length)));
    let at_most = |length, most, words| {
        let statement =
            Statement::Within { measure: amount(length), range: [Amount::default(), amount(most)] };
        (statement, FaultKind::BrokenPromise, format!("it promises {words} of at most {}", amount(most)))
    };
    match promise {
        Promise::OptimalTo(pins) if net.is_plain() && net.distinct_pins().len() <= pins => Some(gap(
            solved,
            tree,
            solved.problem.clone(),
            0.into(),
            format!("is promised optimal to {pins} pins"),
        )),
        Promise::WithinSpanningTree if net.is_plain() => {
            Some(at_most(tree.length(), bounds::spanning_length(net)?, "the spanning tree's length".into()))
        }
        Promise::ShortestPaths if !net.has_obstacles() => {
            let (paths, shortest) = (tree.in_plane()?.path_lengths(net), |pin: usize| {
                net.source_point().distance(net.pins()[pin])
            });
            let pin = (0..paths.len()).max_by_key(|&pin| paths[pin] - shortest(pin))?;
            Some(at_most(paths[pin], shortest(pin), format!("{} a path", net.describe_pin(pin))))
        }
        _ => None,
    }
}
