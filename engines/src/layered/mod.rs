//! Nets on layers: the cheapest tree, a proof that can be checked, and a quick heuristic.
//!
//! Two pins have a formula (`pair`), and a few have a table (`dense`). More go to [`crate::graph`] (`lowered`). For a
//! large net the `plane` gives a bound and the `heuristic` a tree, which may end it, or narrow the window to search.
//! Every tree that is given has no loop, no overlap and no loose end.
//!
//! ```
//! use hanan_engines::{Budget, layered};
//! use hanan_model::Answer;
//! use hanan_model::layered::{LayeredNet, Patch, Site, Stack};
//!
//! let pins = [(0, 0), (8, 5), (3, 9)].map(|(x, y)| [Patch::at(Site::new(x, y, 0))]);
//! let net = LayeredNet::new(Stack::alternating(6, 2).into(), pins)?;
//! assert!(matches!(layered::solve(&net, &Budget::default()), Answer::Tree { lower: 23, .. }));
//! # Ok::<(), hanan_model::layered::LayeredError>(())
//! ```

mod dense;
mod grid;
mod ground;
mod heuristic;
mod lowered;
mod pair;
mod plane;
mod skeleton;

use hanan_model::layered::{LayeredNet, Segment};
use hanan_model::{Answer, Length, MAX_GRAPH_COST, Rect};

use crate::budget::Budget;
use crate::network::UNREACHED;
use dense::Table;
use grid::{Grid, Lines};
use ground::{Ground, is_one_site, widened};
pub use lowered::prove;
use plane::Plane;
use skeleton::Skeleton;

/// The cheapest tree. Where time or memory runs out, it gives the best so far and a proved bound.
pub fn solve(net: &LayeredNet, budget: &Budget) -> Answer<Segment> {
    if let Some(answer) = by_formula(net) {
        return answer;
    }
    let ground = Ground::new(net);
    if let Some(answer) = by_table(&ground, net.extent(), budget) {
        return answer;
    }
    let needs_tolls = !net.has_feed_through() && !ground.pins.iter().all(|pin| is_one_site(pin));
    if ground.pins.len() <= 40 && net.obstacles().is_empty() && !needs_tolls {
        let lines = Lines::new(&ground, net.bounds(), ground.groups());
        if let Some((Some(tree), lower)) = lowered::search(&ground, lines, [0, UNREACHED], budget) {
            let lower = if lower < tree.cost() {
                lower.max(Plane::new(&ground).bound(&ground, None).0)
            } else {
                lower
            };
            return Answer::Tree { wires: tree.segments(), lower };
        }
    }
    from_first_tree(&ground, budget)
}

/// A cheap tree, quickly, with no bound. It finds one whenever there is one, unless a grid that it needs to find a way
/// round obstacles is past the budget.
pub fn refine(net: &LayeredNet, budget: &Budget) -> Answer<Segment> {
    by_formula(net).unwrap_or_else(|| {
        let ground = Ground::new(net);
        by_table(&ground, net.extent(), budget).unwrap_or_else(|| {
            let forks = heuristic::forks(&ground, budget);
            match heuristic::grown(&ground, &forks, budget) {
                Ok(tree) => Answer::Tree { wires: polished(&ground, tree, budget).segments(), lower: 0 },
                Err(no_tree) => no_tree,
            }
        })
    })
}

/// A bound that needs no search.
pub fn lower_bound(net: &LayeredNet) -> Length {
    let ground = Ground::new(net);
    Plane::new(&ground).bound(&ground, None).0
}

fn polished(ground: &Ground, tree: Skeleton, budget: &Budget) -> Skeleton {
    [4, 7].into_iter().fold(tree, |tree, pieces| heuristic::improved(ground, tree, pieces, &budget.deadline))
}

fn by_formula(net: &LayeredNet) -> Option<Answer<Segment>> {
    let first = net.pin(0);
    let mut others = net.pins().filter(|&pin| pin != first);
    let Some(second) = others.next() else { return Some(Answer::Tree { wires: Vec::new(), lower: 0 }) };
    (net.obstacles().is_empty() && others.all(|pin| pin == second))
        .then(|| pair::solve(net.stack(), first, second))?
}

/// The cheapest tree in the window, if there is one and a table is the quickest way to it.
fn by_table(ground: &Ground, window: Rect, budget: &Budget) -> Option<Answer<Segment>> {
    let (net, pins) = (ground.net, ground.pins.len());
    let lines = Lines::new(ground, window, ground.groups());
    let has_ties = net.has_feed_through() && !ground.pins.iter().all(|pin| is_one_site(pin));
    let work = dense::work(&lines, pins, has_ties);
    (work <= 1e5
        || work <= 3000.0 * lines.vertices() as f64 && work < 1e8 && work < budget.memory_limit as f64 / 4.0)
        .then_some(())?;
    let grid = Grid::new(ground, lines, ground.groups());
    let table = Table::new(&grid, pins, &budget.deadline)?;
    let (lower, draft) = (table.cost()?, table.tree());
    let wires =
        if ground.has_free_steps() { Skeleton::new(ground, &draft).segments() } else { draft.segments };
    Some(Answer::Tree { wires, lower })
}

fn from_first_tree(ground: &Ground, budget: &Budget) -> Answer<Segment> {
    let early = Budget { deadline: budget.deadline.share(4), ..budget.clone() };
    let (mut lower, forks) = Plane::new(ground).bound(ground, Some(&early));
    let mut tree = match heuristic::grown(ground, &forks, budget) {
        Ok(tree) if tree.cost() > lower => {
            polished(ground, tree, &Budget { deadline: budget.deadline.share(2), ..early })
        }
        Ok(tree) => tree,
        Err(Answer::NoTree { .. }) => return Answer::NoTree { lower },
        Err(no_tree) => return no_tree,
    };
    let upper = tree.cost();
    if lower < upper {
        budget.progress.report(lower, upper);
        let window = window(ground, upper - lower);
        if let Some(answer) = by_table(ground, window, budget) {
            return answer;
        }
        let lines = Lines::new(ground, window, ground.groups());
        if let Some((better, bound)) = lowered::search(ground, lines, [lower, upper], budget) {
            (tree, lower) = (better.unwrap_or(tree), bound);
        }
    }
    Answer::Tree { wires: tree.segments(), lower }
}

/// A box that holds every tree within `slack` of a bound that ignores the obstacles. Wire that leaves the pins' box must
/// come back, and pressing it into the box saves both ways.
fn window(ground: &Ground, slack: Length) -> Rect {
    let margin = |rate: Length| slack.checked_div(2 * rate).unwrap_or(MAX_GRAPH_COST);
    widened(ground.net.bounds(), ground.least_rates().map(|rate| rate.map_or(0, margin)), ground.net.extent())
}
