//! The search for a net that is past a formula and a table.

use hanan_model::layered::Segment;
use hanan_model::{Answer, Length, MAX_GRAPH_COST};

use super::grid::Lines;
use super::ground::{Ground, widened};
use super::plane::Plane;
use super::{coarse, heuristic, lowered, small};
use crate::budget::{Budget, Progress};
use crate::network::UNREACHED;

/// Up to so many pins and vertices, the graph engine is quicker with no first tree.
const SMALL_NET: [usize; 2] = [40, 20_000];
/// Past so many vertices, its first bound is long in coming.
const LARGE_GRID: usize = 200_000;

pub(super) fn solve(ground: &Ground, budget: &Budget) -> Answer<Segment> {
    let (net, is_small) = (ground.net, ground.pins.len() <= SMALL_NET[0]);
    if is_small && !net.obstacles().is_empty() {
        // The bare pins give a bound, and often the very tree.
        let bare = net.clone().with_obstacles(Vec::new()).expect("it costs no more");
        let early =
            Budget { deadline: budget.deadline.share(4), progress: Progress::default(), ..budget.clone() };
        return match small::solve(&bare, &early).unwrap_or_else(|bare| solve(&bare, &early)) {
            Answer::Tree { wires, lower }
                if wires.iter().map(|&wire| ground.cost(wire)).sum::<Length>() > lower
                    || wires.iter().any(|&wire| ground.blocks(wire)) =>
            {
                from_first_tree(ground, lower, budget)
            }
            Answer::NoTree { lower } => from_first_tree(ground, lower, budget),
            decided => decided,
        };
    }
    // A pin with no feed-through needs a toll, which comes from a first tree.
    if is_small
        && (net.has_feed_through() || ground.has_only_points())
        && let lines = Lines::of_pins(ground, net.bounds())
        && lines.vertices() <= SMALL_NET[1]
        && let Some((Some(tree), mut lower)) = lowered::search(ground, lines, [0, UNREACHED], None, budget)
    {
        if lower < tree.cost() {
            lower = lower.max(Plane::new(ground).bound(ground, None).0);
        }
        return Answer::Tree { wires: tree.segments(), lower };
    }
    from_first_tree(ground, 0, budget)
}

/// `known` is a bound that holds with no obstacles too.
pub(super) fn from_first_tree(ground: &Ground, known: Length, budget: &Budget) -> Answer<Segment> {
    let share = |parts| Budget { deadline: budget.deadline.share(parts), ..budget.clone() };
    let plane = Plane::new(ground);
    // Shapes take so much off the plane's bound that it is not worth a long search.
    let (mut lower, forks) = match ground.has_only_points() {
        true => plane.bound(ground, Some(&share(3))),
        false => (plane.bound(ground, None).0, heuristic::forks(ground, &share(3))),
    };
    lower = lower.max(known);
    let mut tree = match heuristic::grown(ground, &forks, budget) {
        Ok(tree) if tree.cost() == lower => return Answer::Tree { wires: tree.segments(), lower },
        Ok(tree) => tree,
        Err(Answer::NoTree { .. }) => return Answer::NoTree { lower },
        Err(no_tree) => return no_tree,
    };
    if let Some(answer) = small::by_table(ground, window(ground, tree.cost() - lower), budget) {
        return answer;
    }
    tree = heuristic::polished(ground, tree, &share(2).deadline);
    let (upper, lines) = (tree.cost(), window(ground, tree.cost() - lower));
    // A coarse grid loses about a tenth.
    if lines.vertices() > LARGE_GRID && known == 0 && lower < upper - upper / 10 {
        budget.progress.report(lower, upper);
        lower = lower.max(coarse::bound(ground, lines.vertices(), &share(2)));
    }
    if lower < upper {
        budget.progress.report(lower, upper);
        if let Some((better, bound)) = lowered::search(ground, lines, [lower, upper], None, budget) {
            (tree, lower) = (better.unwrap_or(tree), bound);
        }
    }
    Answer::Tree { wires: tree.segments(), lower }
}

/// The lines of a box that holds every tree within `slack` of a bound that ignores the obstacles. Wire that leaves the
/// pins' box must come back, and pressing it into the box saves both ways.
fn window(ground: &Ground, slack: Length) -> Lines {
    let margin = |rate: Length| slack.checked_div(2 * rate).unwrap_or(MAX_GRAPH_COST);
    let margins = ground.least_rates().map(|rate| rate.map_or(0, margin));
    Lines::of_pins(ground, widened(ground.net.bounds(), margins, ground.net.extent()))
}
