//! The rows of the exact engines.

use hanan_engines::planar::fst;
use hanan_engines::{cuts, dp};
use hanan_model::{Answer, Net, Scope};
use hanan_solver::clean_tree;

use super::{delay, graphs, layered, refined};
use crate::method::Size;
use crate::reference::{branch_and_bound, dreyfus_wagner, ilp};
use crate::{Method, Outcome, Settings};

/// A net is tiny if the plain recurrence should take less than this.
const TINY_SECONDS: f64 = 1e-3;
const NOTHING: Answer = Answer::NoTree { lower: 0 };

pub(crate) const FST: Method = Method::engine("fst", |net, settings| {
    let answer = fst::solve(net, &settings.budget());
    if answer.is_decided() { answer } else { cleaned(net, answer) }
})
.up_to(fst::MAX_PINS)
.taking(|size| size.pins as f64 * (1e-6 + 4e-7 * size.pins as f64));

pub(crate) const ROWS: &[Method] = &[
    FST,
    Method::engine("ilp", ilp::solve)
        .with_obstacles()
        .with_limits()
        .with_graphs(ilp::solve_graph)
        .with_layers(layered::by_ilp)
        .up_to(60)
        .taking(ilp::seconds),
    Method::engine("branch-and-bound", branch_and_bound::solve)
        .with_obstacles()
        .with_limits()
        .up_to(8)
        .taking(branch_and_bound::seconds),
    Method::engine("dp", solve_by_dp)
        .with_obstacles()
        .with_limits()
        .with_delay(delay::DP)
        .up_to(dp::MAX_PINS)
        .taking(dp_seconds),
    Method::engine("dreyfus-wagner", dreyfus_wagner::solve)
        .with_obstacles()
        .with_limits()
        .with_delay(delay::REFERENCE)
        .with_graphs(dreyfus_wagner::solve_graph)
        .with_layers(layered::by_recurrence)
        .up_to(dreyfus_wagner::MAX_PINS)
        // On a tiny net `ilp` is quick too, and a better second opinion: `dp` rests on this same recurrence.
        .taking(|size| if is_tiny(size) { f64::INFINITY } else { dreyfus_wagner::seconds(size) }),
    Method::engine("cuts", solve_by_cuts)
        .with_obstacles()
        .with_graphs(graphs::solve)
        .with_layers(layered::solve)
        .taking(cuts_seconds),
];

fn cleaned(net: &Net, answer: Answer) -> Answer {
    match answer {
        Answer::Tree { wires, lower } => Answer::Tree { wires: clean_tree(net, wires), lower },
        no_tree => no_tree,
    }
}

/// The best heuristic's tree, for a fast engine to beat, if the checker passes it and it is on the grid. The error is
/// the heuristic's proof that there is none.
fn first_tree(net: &Net, settings: &Settings) -> Result<Answer, String> {
    // The larger the net, the more the engine gains by a tree that is optimal already.
    let accuracy =
        net.has_limits().then_some((net.pins().len().min(dp::MAX_PINS).pow(2) as u32 / 256).max(1));
    let settings = Settings { deadline: settings.deadline.clone(), accuracy, ..Settings::default() };
    match refined::ROW.gate(net, || (refined::ROW.run)(net, &settings)) {
        Ok(Outcome::Heuristic(legal)) if !net.has_limits() || Scope::HananGrid.holds(net, legal.tree()) => {
            Ok(Answer::Tree { wires: legal.tree().lines().collect(), lower: 0 })
        }
        Ok(Outcome::Infeasible { reason }) => Err(reason),
        _ => Ok(NOTHING),
    }
}

/// The engine judges for itself whether there is a tree, unless it stops short.
fn solve_by_cuts(net: &Net, settings: &Settings) -> Answer {
    let first = first_tree(net, settings);
    match (cuts::solve(net, first.clone().unwrap_or(NOTHING), &settings.budget()), first) {
        (Answer::NoTree { .. }, Err(reason)) => Answer::Infeasible(reason),
        (answer, _) => cleaned(net, answer),
    }
}

fn solve_by_dp(net: &Net, settings: &Settings) -> Answer {
    // On a tiny net the heuristic would take longer than the search.
    let first_tree =
        || if is_tiny(Size::of(net)) { NOTHING } else { first_tree(net, settings).unwrap_or(NOTHING) };
    dp::solve(net, first_tree, &settings.budget())
}

fn is_tiny(size: Size) -> bool {
    !size.is_graph && size.layers == 0 && (size.pins <= 3 || dreyfus_wagner::seconds(size) < TINY_SECONDS)
}

fn dp_seconds(size: Size) -> f64 {
    let labels = |growth: f64| 3e-7 * growth.powi(size.pins as i32);
    let per_vertex =
        if size.has_limits { labels(1.4).min(1e-7 * (size.pins as f64).powi(2)) } else { labels(1.2) };
    let search = TINY_SECONDS + size.vertices * (3e-6 + per_vertex);
    search.min(0.99 * dreyfus_wagner::seconds(size))
}

fn cuts_seconds(size: Size) -> f64 {
    if size.is_graph || size.layers > 0 {
        // It is the only fast engine for these, so it goes first.
        return 0.0;
    } else if size.obstacles == 0 {
        // On a plain net it would end in the joining of `fst`, and so be no second opinion.
        return f64::INFINITY;
    }
    let vertices = size.vertices.min(100.0 * (size.pins + size.obstacles) as f64);
    1e-3 + vertices * (2e-6 + 1e-6 * size.pins.min(40) as f64)
}
