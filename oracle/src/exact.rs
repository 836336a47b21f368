//! The method `exact`: the lookup table or the engine that should be fastest, and bounds where none can finish.

use std::time::Duration;

use hanan_checker::{LegalTree, check, graph};
use hanan_model::{Deadline, Graph, Length, Net, Tree};
use hanan_solver::plain::{Heuristic, TABLE_PINS};

use crate::method::{DelayRow, Size};
use crate::table::{ENGINES, FST, HEURISTICS, delay, graphs, layered, unreachable_pin};
use crate::{Answer, Method, Outcome, Progress, Settings, bounds};

pub(crate) const NAME: &str = "exact";
pub(crate) const ROW: Method = Method::engine(NAME, solve)
    .with_obstacles()
    .with_limits()
    .with_delay(DelayRow {
        run: |net, goal, settings| delay::solve(net, goal, settings, solve),
        max_pins: usize::MAX,
        seconds: |_| f64::INFINITY,
    })
    .with_graphs(graphs::solve)
    .with_layers(layered::solve);

/// The time that the heuristics get after an engine's deadline.
const GRACE: Duration = Duration::from_millis(300);
/// The time that the relaxations get then.
const GRACE_FOR_BOUNDS: Duration = Duration::from_millis(150);
/// Past this many pins, that is too short for the best of them, which then goes before the engine.
const MAX_PINS_IN_GRACE: usize = 15_000;
/// An engine that should take this many times as long as `fst` waits for the optimum of the bare pins.
const WORTH_RELAXING: f64 = 20.0;

/// The engines of `table` that take a net of this size, fastest first, with their guessed times.
pub(crate) fn engines_for(table: &[Method], size: Size) -> Vec<(Method, f64)> {
    let engines = table.iter().filter(|method| method.is_exact() && method.name() != NAME);
    let mut engines: Vec<_> =
        engines.filter_map(|method| Some((*method, method.seconds_for(size)?))).collect();
    engines.sort_by(|a, b| a.1.total_cmp(&b.1));
    engines
}

/// Whether the answer comes from the lookup table, which the heuristics share.
pub(crate) fn uses_table(net: &Net) -> bool {
    net.is_plain() && (net.pins().len() <= TABLE_PINS || net.distinct_pins().len() <= TABLE_PINS)
}

fn solve(net: &Net, settings: &Settings) -> Answer {
    if net.is_plain() { solve_plain(net, settings) } else { solve_constrained(net, settings) }
}

fn solve_plain(net: &Net, settings: &Settings) -> Answer {
    if uses_table(net)
        && let Ok(wires) = Heuristic::flute(1).draw(net, &settings.deadline)
    {
        return Answer::Tree { lower: wires.iter().map(|wire| wire.length()).sum(), wires };
    }
    if net.pins().len() <= MAX_PINS_IN_GRACE {
        return (FST.run)(net, settings);
    }
    let quick = Answer::from(Heuristic::refined(Heuristic::REFINED_ACCURACY).draw(net, &settings.deadline));
    if settings.deadline.has_passed() || FST.refusal(net).is_some() {
        return quick;
    }
    (FST.run)(net, &knowing(&quick, settings)).with(quick)
}

/// Obstacles and limits only lengthen a tree. So the bare pins give a bound, and often the very tree.
fn solve_constrained(net: &Net, settings: &Settings) -> Answer {
    let size = Size::of(net);
    let relax = |deadline| match bare(net).filter(|_| starts_bare(size)) {
        Some(bare) => solve_relaxed(net, &bare, deadline, settings),
        None => Answer::NoTree { lower: 0 },
    };
    let share = settings.deadline.share(4);
    let known = relax(share.clone());
    if known.is_decided() {
        return known;
    }
    let (was_cut_short, settings) = (share.has_passed(), knowing(&known, settings));
    let mut answers = engines_for(ENGINES, size).into_iter().map(|(engine, _)| (engine.run)(net, &settings));
    let answer = match answers.find(|answer| !matches!(answer, Answer::Unsupported(_))) {
        Some(answer) => answer.with(known),
        None => unreachable_pin(net, &settings.deadline).map_or(known, Answer::Infeasible),
    };
    // A net that is too large for every engine leaves its time to the bare pins.
    let has_time = was_cut_short && !answer.is_decided() && !settings.deadline.has_passed();
    if has_time { answer.with(relax(settings.deadline)) } else { answer }
}

/// To three pins, the bare tree costs nothing and has only shortest paths.
fn starts_bare(size: Size) -> bool {
    size.pins <= 3
        || engines_for(ENGINES, size)
            .first()
            .is_none_or(|&(_, seconds)| seconds > WORTH_RELAXING * (FST.seconds)(size))
}

fn bare(net: &Net) -> Option<Net> {
    Net::new(net.pins().to_vec()).ok()
}

/// The bound of a net with fewer obstacles or limits, and its tree if that happens to be legal.
fn solve_relaxed(net: &Net, relaxed: &Net, deadline: Deadline, settings: &Settings) -> Answer {
    match solve(relaxed, &Settings { deadline, progress: Progress::default(), ..settings.clone() }) {
        Answer::Tree { wires, lower } if check(net, Tree::Wires(wires.clone())).into_legal().is_ok() => {
            Answer::Tree { wires, lower }
        }
        answer => Answer::NoTree { lower: answer.lower() },
    }
}

/// The same settings, but their listener hears no bounds that are worse than those known.
fn knowing(known: &Answer, settings: &Settings) -> Settings {
    let (floor, ceiling, listener) =
        (known.lower(), known.length().unwrap_or(Length::MAX), settings.progress.clone());
    let progress = Progress::to(move |lower, upper| listener.report(lower.max(floor), upper.min(ceiling)));
    Settings { progress, ..settings.clone() }
}

/// With no time limit, the clock must not choose the result.
fn after_deadline(asked: &Settings, time: Duration) -> Deadline {
    asked.deadline.remaining().map_or(asked.deadline.clone(), |_| Deadline::after(time))
}

/// The best of the bounds that are quick to prove, for a net that `method` has left open: those that need no search,
/// the optimum of the bare pins, and under a time limit the optimum among the obstacles alone.
pub(crate) fn quick_lower(net: &Net, method: &Method, asked: &Settings) -> Length {
    let (size, deadline) = (Size::of(net), after_deadline(asked, GRACE_FOR_BOUNDS));
    let is_known = method.name() == NAME && starts_bare(size) && !asked.deadline.has_passed();
    let bare = bare(net).filter(|_| !net.is_plain() && !is_known);
    let wants_unlimited = net.has_limits() && net.has_obstacles() && asked.deadline.remaining().is_some();
    let unlimited =
        wants_unlimited.then(|| net.clone().with_limits(vec![None; net.pins().len()]).ok()).flatten();
    let is_quick = |relaxed: &Net| {
        engines_for(ENGINES, Size::of(relaxed))
            .first()
            .is_some_and(|engine| engine.1 <= GRACE_FOR_BOUNDS.as_secs_f64())
    };
    let relaxations = bare.into_iter().chain(unlimited).filter(is_quick);
    let lowers = relaxations.map(|relaxed| solve_relaxed(net, &relaxed, deadline.clone(), asked).lower());
    lowers.fold(bounds::simple_lower(net), Length::max)
}

/// The best of the quick heuristics' trees and the one that an engine has left. The error is a proof that there is none.
pub(crate) fn quick_tree(
    net: &Net,
    outcome: &Outcome,
    asked: &Settings,
) -> Result<Option<LegalTree>, String> {
    let (size, scope, deadline) = (Size::of(net), asked.scope_for(net), after_deadline(asked, GRACE));
    let settings = Settings { deadline, ..Settings::default() };
    let heuristics: Vec<_> = HEURISTICS.iter().filter(|method| method.seconds_for(size).is_some()).collect();
    let mut best = outcome.tree().cloned();
    for method in heuristics.into_iter().rev() {
        let is_quick = method.seconds_for(size) <= Some(GRACE.as_secs_f64());
        if best.is_some() && (!is_quick || settings.deadline.has_passed()) {
            continue;
        }
        match method.gate(net, || (method.run)(net, &settings)) {
            Ok(Outcome::Heuristic(tree)) if scope.holds(net, tree.tree()) => {
                best = best.into_iter().chain([tree]).min_by_key(LegalTree::length);
            }
            Ok(Outcome::Infeasible { reason }) if best.is_none() => return Err(reason),
            // The others would need as long for a first tree.
            Ok(Outcome::Undecided { .. }) if settings.deadline.has_passed() => break,
            _ => {}
        }
    }
    Ok(best)
}

/// The heuristic's tree of a graph that an engine has left open.
pub(crate) fn quick_graph_tree(graph: &Graph, asked: &Settings) -> Option<graph::LegalTree> {
    let settings = Settings { deadline: after_deadline(asked, GRACE), ..Settings::default() };
    graph::check(graph, &graphs::refine(graph, &settings).ok()?.edges).into_legal().ok()
}
