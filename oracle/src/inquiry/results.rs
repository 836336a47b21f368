//! The figures that reports give for each tree and method. All come from the facts that the verdict rests on.

use hanan_checker::layered::Usage;
use hanan_judge::{Claim, Decision, Facts, Finding, Problem, decide};
use hanan_model::{Amount, Decimal, FaultKind, Status};

use super::gather::{Evidence, Judged, Run, Solved, length_in};
use super::report::{AtDepth, MethodResult, seconds};
use super::subject::{Subject, rounded};
use crate::paths::Paths;
use crate::{Drawing, Legal, MethodError};

/// What is known of a problem's optimum.
pub(super) fn bounds(facts: &Facts, problem: &Problem) -> AtDepth {
    let known = facts.about(problem);
    let status = match (&known.infeasible, &known.upper) {
        (Some(_), _) => Status::Infeasible,
        (_, None) => Status::Failed,
        _ if known.settled().is_some() => Status::Optimal,
        _ => Status::Bounded,
    };
    let lower = known.lower.as_ref().map(|(lower, _)| lower.to_decimal()).max(Some(0.into()));
    let upper = known.upper.as_ref().map(|(upper, _)| upper.to_decimal());
    AtDepth { status, scope: problem.scope(), lower: lower.filter(|_| known.infeasible.is_none()), upper }
}

/// The given answers, and then the methods that ran on the case's own problem.
pub(super) fn of(evidence: &Evidence<impl Subject>) -> Vec<MethodResult> {
    let main = &evidence.solved[0];
    let lower = bounds(&evidence.facts, &main.problem).lower;
    let given = evidence.answers.iter().map(|answer| of_answer(evidence, answer, lower));
    given.chain(main.runs.iter().map(|run| of_run(evidence, run, lower))).collect()
}

fn of_answer(
    evidence: &Evidence<impl Subject>,
    Judged { entry, time, drawing }: &Judged,
    lower: Option<Decimal>,
) -> MethodResult {
    let Evidence { terms, facts, solved, judge, .. } = evidence;
    let own = terms.own_problem(entry);
    // A problem that the facts settled was not solved again. The case's own best tree is then its best too.
    let solved = solved.iter().find(|solved| Some(&solved.asked) == own.as_ref()).unwrap_or(&solved[0]);
    let held_to = own.clone().map(|problem| bounds(facts, &rounded(problem, &*solved.net)));
    let lower = held_to.as_ref().map_or(lower, |at| at.lower);

    let no_gap = terms.gap(entry, own.unwrap_or_else(|| solved.asked.clone()), 0.into());
    // A bare length that no tree can have is no more legal than an open tree, and must not flatter the totals.
    let is_refuted = |claim: &Claim| {
        claim.fault == FaultKind::BelowOptimum && matches!(decide(claim, facts), Decision::Refuted(_))
    };
    let no_gap = no_gap.filter(|_| entry.fact.is_some() || !terms.claims_of(entry).iter().any(is_refuted));
    let is_legal = no_gap.is_some();
    let is_optimal =
        no_gap.is_some_and(|gap| matches!(decide(&Claim::plain(gap), facts), Decision::Proved(_)));
    let length = entry.length.as_ref().map(Amount::to_decimal);
    // A tree that is faster than all those on the grid wastes nothing against them.
    let lower = lower.or(length.filter(|_| is_optimal));
    let gap = length.zip(lower).filter(|_| is_legal).and_then(|(length, lower)| {
        // Moves and the noise of floats make no gap. A tree that is truly shorter lies off the bound's grid.
        let is_shorter = entry.most().is_some_and(|most| most + &terms.tolerance.optimum < lower.into());
        let is_level = !is_shorter && (length < lower || (is_optimal && judge.tolerance.is_none()));
        percent_above(if is_level { lower } else { length }, lower)
    });
    MethodResult {
        method: entry.name.clone(),
        length,
        gap,
        is_optimal,
        seconds: seconds(*time),
        depth: entry.depth().map(Amount::to_decimal),
        paths: entry
            .depth()
            .and(evidence.case.plane_net())
            .map(|net| Paths::as_written(net, entry.paths.iter().map(Amount::to_decimal).collect())),
        vias: entry.vias,
        usage: entry.usage.clone(),
        at_depth: held_to.clone().filter(|_| terms.at_equal_depth),
        at_delay: held_to.filter(|_| !terms.at_equal_depth),
        delays: entry.delays.clone(),
        is_given: true,
        is_legal,
        tree: drawing.clone(),
        best: best(evidence, solved),
        ..MethodResult::default()
    }
}

fn of_run<K: Subject>(evidence: &Evidence<K>, run: &Run<K::Tree>, lower: Option<Decimal>) -> MethodResult {
    let (main, tree) = (&evidence.solved[0], run.tree());
    let own = main.own_problem(run, &evidence.terms);
    let length =
        tree.map(|tree| length_in(own.as_ref().unwrap_or(&main.problem), &*main.net, tree).to_decimal());
    let solved = evidence.solved.iter().find(|solved| Some(&solved.asked) == own.as_ref()).unwrap_or(main);
    let at_delay = own.map(|problem| bounds(&evidence.facts, &problem));
    let lower = at_delay.as_ref().map_or(lower, |at| at.lower);
    let in_plane = main.net.as_net().zip(tree.and_then(Legal::in_plane));
    let usage = main
        .net
        .as_layered()
        .zip(tree.and_then(Legal::on_layers))
        .map(|(net, tree)| Usage::of(net, tree.segments()));
    MethodResult {
        vias: usage.as_ref().map(Usage::vias),
        usage,
        method: run.method.name().into(),
        length,
        gap: length.zip(lower).and_then(|(length, lower)| percent_above(length, lower)),
        is_optimal: length.is_some() && length <= lower,
        seconds: seconds(run.time),
        status: run.outcome.as_ref().ok().map(|outcome| outcome.status()),
        skipped: if let Err(MethodError::Unsupported(reason)) = &run.outcome {
            Some(reason.clone())
        } else {
            None
        },
        paths: in_plane
            .filter(|(net, _)| net.has_limits() || net.rc().is_some())
            .map(|(net, tree)| Paths::of(net, tree)),
        delays: tree.and_then(|tree| tree.delays_in(&*main.net)),
        at_delay,
        is_legal: tree.is_some(),
        tree: tree.filter(|_| evidence.judge.keep_trees).and_then(Legal::drawing),
        best: best(evidence, solved),
        ..MethodResult::default()
    }
}

fn best<K: Subject>(evidence: &Evidence<K>, solved: &Solved<K>) -> Option<Drawing> {
    evidence.judge.keep_trees.then(|| solved.best()?.drawing()).flatten()
}

/// The warning for routed wires that are under their optimum.
pub(super) fn shortcut(
    evidence: &Evidence<impl Subject>,
    results: &[MethodResult],
    lower: Option<Decimal>,
) -> Option<Finding> {
    let routed = results.first().filter(|_| evidence.is_own && evidence.case.routing.is_some())?;
    let is_shorter = routed.legal_length()? < lower?;
    let message = "the wires are shorter than the optimum, since a pad or a patch spans a part of the way, \
                   or they pass over an obstacle on a layer that is free";
    is_shorter.then(|| Finding::warning("shortcut", Some(&routed.method), message.into()))
}

/// For display only. `None` where a length is above a bound of zero.
fn percent_above(length: Decimal, lower: Decimal) -> Option<f64> {
    if length == lower {
        return Some(0.0);
    }
    Some(100.0 * (length.to_f64() - lower.to_f64()) / lower.to_f64()).filter(|gap| gap.is_finite())
}
