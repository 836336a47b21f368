//! How the methods that know Elmore delay take it.

use hanan_checker::check;
use hanan_engines::delay as engine;
use hanan_model::{Amount, Answer, Goal, Net, Scope, Status, Tree};
use hanan_solver::{SolveError, limits::Effort};

use super::obstacles::unreachable_pin;
use crate::front::Front;
use crate::labels::topology;
use crate::method::{DelayRow, Size};
use crate::reference::delay as reference;
use crate::{MethodError, Progress, Settings, bounds};

/// To this many pins, the engine is as quick as any shortcut.
const FEW_PINS: usize = 8;
/// To this many, it gains nothing from first trees.
const TINY_PINS: usize = 5;
/// The joins that the search of a large net's slowest sinks may take, and its largest grid.
const FLOOR_JOINS: f64 = 3e6;
const FLOOR_VERTICES: f64 = 50_000.0;

pub(super) const REFINED: DelayRow = DelayRow {
    run: |net, goal, settings| refine(net, goal, settings, Scope::Plane),
    max_pins: usize::MAX,
    seconds: |size| {
        (1e-3 * size.pins as f64 * (1 + size.obstacles) as f64).min(1.5) + 5e-5 * size.pins as f64
    },
};

pub(super) const DP: DelayRow = DelayRow {
    run: |net, goal, settings| search(net, first_trees(net, goal, settings)?, settings),
    max_pins: engine::MAX_PINS,
    seconds: |size| 1e-9 * joins(size),
};

pub(super) const REFERENCE: DelayRow =
    DelayRow { run: by_reference, max_pins: reference::MAX_PINS, seconds: |size| 1e-5 * joins(size) };

fn joins(size: Size) -> f64 {
    3_f64.powi(size.pins as i32 - 1) * size.vertices
}

fn refine(net: &Net, goal: Goal, settings: &Settings, scope: Scope) -> Result<Front, MethodError> {
    let (mut effort, mut front) = (Effort::default(), Front::new(goal));
    (effort.deadline, effort.use_all_time, effort.accuracy) =
        (settings.deadline.clone(), settings.use_all_time, settings.accuracy);
    // The trees that are fast on average may all have one sink that is too slow.
    let fallback = (goal == Goal::FastestOnAverage && net.max_delay().is_some()).then_some(Goal::Curve);
    for goal in [goal].into_iter().chain(fallback) {
        match hanan_solver::delay::refined(net, goal, &effort) {
            Ok(trees) => front.add(net, trees, scope).map_err(MethodError::Illegal)?,
            Err(SolveError::NoTree) => {}
            Err(refusal) => return Err(MethodError::Unsupported(refusal.to_string())),
        }
    }
    Ok(front)
}

fn first_trees(net: &Net, goal: Goal, settings: &Settings) -> Result<Front, MethodError> {
    if net.pins().len() <= TINY_PINS && !net.has_obstacles() && !settings.deadline.has_passed() {
        return Ok(Front::new(goal));
    }
    let (deadline, accuracy) = (settings.deadline.share(4), (net.pins().len() <= 12).then_some(1));
    refine(net, goal, &Settings { deadline, accuracy, ..Settings::default() }, Scope::HananGrid)
}

/// The engine finds what beats the trees of `front`. If it stops short, the front stays as it is.
fn search(net: &Net, mut front: Front, settings: &Settings) -> Result<Front, MethodError> {
    let known = front.costs();
    if let Some(found) =
        engine::solve(net, front.goal, &known, &settings.budget()).map_err(MethodError::Unsupported)?
    {
        let (claimed, trees): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        front.add(net, trees, Scope::HananGrid).map_err(MethodError::Illegal)?;
        front.set_floors(net, [known, claimed].concat());
        front.reason = front.trees.is_empty().then(|| unreachable_pin(net, &settings.deadline)).flatten();
    }
    Ok(front)
}

fn by_reference(net: &Net, goal: Goal, settings: &Settings) -> Result<Front, MethodError> {
    let mut front = Front::new(goal);
    if let Some(found) = reference::solve(net, goal, settings).map_err(MethodError::Unsupported)? {
        let (claimed, trees): (_, Vec<_>) = found.into_iter().unzip();
        front.add(net, trees, Scope::HananGrid).map_err(MethodError::Illegal)?;
        front.set_floors(net, claimed);
    }
    Ok(front)
}

/// The method `exact`: the engine, and bounds where that cannot finish. `shortest` solves a net with no limit on delay.
pub(crate) fn solve(
    net: &Net,
    goal: Goal,
    settings: &Settings,
    shortest: fn(&Net, &Settings) -> Answer,
) -> Result<Front, MethodError> {
    let (pins, mut front, mut least) = (net.pins().len(), Front::new(goal), bounds::half_perimeter(net));
    // The shortest tree bounds the length, and may well be fast enough.
    if pins > FEW_PINS && (goal == Goal::Shortest || pins > 12) {
        let (deadline, progress) = (settings.deadline.share(4), Progress::default());
        let untimed = net.clone().without_max_delay();
        let answer =
            shortest(&untimed, &Settings { deadline, progress, scope: Scope::HananGrid, ..settings.clone() });
        least = least.max(bounds::as_written(net, answer.lower()));
        match answer {
            Answer::Infeasible(reason) => return Ok(Front::infeasible(goal, reason)),
            Answer::Tree { wires, .. } => {
                let tree = check(&untimed, Tree::Wires(wires)).into_legal().map_err(MethodError::Illegal)?;
                front
                    .add(net, topology::of(&untimed, &tree), Scope::HananGrid)
                    .map_err(MethodError::Illegal)?;
            }
            _ => {}
        }
    }
    front.set_floors(net, vec![bounds::least_cost(net, goal, least.clone())]);
    if front.status() == Status::Infeasible || (goal == Goal::Shortest && front.status() == Status::Optimal) {
        return Ok(front);
    }
    let is_in_reach = pins <= engine::MAX_PINS;
    let found = match is_in_reach {
        true => first_trees(net, goal, settings)?,
        false => refine(
            net,
            goal,
            &Settings { deadline: settings.deadline.share(2), ..settings.clone() },
            Scope::HananGrid,
        )?,
    };
    front.merge(found);
    if pins > 12 {
        raise_floors(net, &mut front, &least, settings);
    }
    match is_in_reach.then(|| search(net, front.clone(), settings)) {
        // A tiny net has had no first trees.
        Some(Err(MethodError::Unsupported(_))) if pins <= TINY_PINS => {
            front.merge(refine(net, goal, settings, Scope::HananGrid)?);
            Ok(front)
        }
        None | Some(Err(MethodError::Unsupported(_))) => Ok(front),
        Some(result) => result,
    }
}

/// Every tree holds one of its slowest sinks alone, and the engine can search those.
fn raise_floors(net: &Net, front: &mut Front, least: &Amount, settings: &Settings) {
    let vertices = Size::of(net).vertices;
    let sinks = (FLOOR_JOINS / vertices).log(3.0) as usize;
    if vertices <= FLOOR_VERTICES
        && let Ok(Some(floors)) = engine::floors(net, front.goal, sinks, least, &settings.budget())
    {
        front.set_floors(net, floors);
    }
}
