//! The method `exact`: the engine that should be fastest, and bounds where none can finish.

use std::time::Duration;

use hanan_checker::LegalTree;
use hanan_model::{Deadline, Net};

use crate::method::Size;
use crate::{Answer, Method, Outcome, Scope, Settings, bounds};

pub(crate) const NAME: &str = "exact";

/// The time that the heuristics get after an engine's deadline.
const GRACE: Duration = Duration::from_millis(300);

/// The engines of `table` that take a net of this size, fastest first, with their guessed times.
pub(crate) fn engines_for(table: &[Method], size: Size) -> Vec<(Method, f64)> {
    let engines = table.iter().filter(|method| method.is_exact() && method.name() != NAME);
    let mut engines: Vec<_> =
        engines.filter_map(|method| Some((*method, method.seconds_for(size)?))).collect();
    engines.sort_by(|a, b| a.1.total_cmp(&b.1));
    engines
}

pub(crate) fn solve(net: &Net, settings: &Settings) -> Answer {
    let engines = engines_for(Method::all(), Size::of(net));
    let mut answers = engines.iter().map(|(engine, _)| engine.answer(net, settings));
    answers.find(|answer| !matches!(answer, Answer::Unsupported(_))).unwrap_or(Answer::NoTree { lower: 0 })
}

/// Adds the simple lower bounds and the quick heuristics' trees to what an engine has left open.
pub(crate) fn tighten(net: &Net, outcome: Outcome, scope: Scope) -> Outcome {
    let size = Size::of(net);
    let settings = Settings { deadline: Deadline::after(GRACE), ..Settings::default() };
    let mut heuristics: Vec<_> = Method::all().iter().filter(|method| !method.is_exact()).collect();
    heuristics.retain(|method| method.seconds_for(size).is_some());
    // The table lists the better heuristics later.
    let mut best = outcome.tree().cloned();
    for method in heuristics.into_iter().rev() {
        let is_quick = method.seconds_for(size) <= Some(GRACE.as_secs_f64());
        if best.is_some() && (!is_quick || settings.deadline.has_passed()) {
            continue;
        }
        if let Ok(Outcome::Heuristic(tree)) = method.solve_alone(net, &settings)
            && scope.holds(net, tree.tree())
        {
            best = best.into_iter().chain([tree]).min_by_key(LegalTree::length);
        }
    }
    Outcome::from_bounds(best, outcome.lower().unwrap_or(0).max(bounds::simple_lower(net)))
}
