//! A grid as a graph, for [`crate::graph`] to search or to write a proof about.
//!
//! Each pin is a vertex of its own, with an edge to each of its sites. With feed-through those edges are free. Without
//! it they have a toll, which a way through the pin would pay twice. Whatever the tolls, the graph's optimum less their
//! sum is a lower bound.

use std::time::Duration;

use hanan_checker::certificate::{CutProof, CutStep, LayeredProof, MAX_SITES, MAX_VERTICES};
use hanan_model::layered::{LayeredNet, Segment, Site};
use hanan_model::{Length, MAX_GRAPH_COST};
use petgraph::unionfind::UnionFind;

use super::grid::{Grid, Lines};
use super::ground::Ground;
use super::skeleton::{Draft, Skeleton};
use crate::ascent::Dual;
use crate::budget::{Budget, Progress};
use crate::graph::search::{BYTES_PER_ARC, Search};
use crate::graph::{prove_in, pruned};
use crate::network::{Network, Vertex};

/// What a vertex and its arcs cost in memory before any search has begun.
const BYTES_PER_VERTEX: usize = 5 * BYTES_PER_ARC;
/// Setting up cannot be stopped, so it is not begun if it would end late.
const SETUP_PER_VERTEX: Duration = Duration::from_micros(1);
/// Arcs are numbered in 32 bits.
const MAX_GRID: usize = 1 << 28;

struct Lowered {
    network: Network,
    tolls: Vec<Length>,
}

impl Lowered {
    /// No way through a pin is then in a tree under `upper`, unless the tolls had to be cut to stay in range.
    fn new(ground: &Ground, grid: &Grid, upper: Length) -> Self {
        let has_toll = |&pin: &usize| !ground.net.has_feed_through() && grid.sites(pin).len() > 1;
        let toll = upper.min(MAX_GRAPH_COST / grid.groups().filter(has_toll).count().max(1) as Length);
        let tolls = Vec::from_iter(grid.groups().map(|pin| if has_toll(&pin) { toll } else { 0 }));
        let (mut edges, first) = (Vec::from_iter(grid.edges()), grid.steps.len());
        for (pin, &toll) in tolls.iter().enumerate() {
            edges.extend(
                grid.sites(pin).iter().map(|&site| ([site, first + pin].map(|end| end as Vertex), toll)),
            );
        }
        let mut pins = Vec::from_iter(grid.groups().map(|pin| (first + pin) as Vertex));
        // A proof's root is the middle pin, and one with a toll makes a poor root.
        pins.swap(tolls.len() / 2, tolls.iter().position(|&toll| toll == 0).unwrap_or(0));
        Self { network: Network::new(first + tolls.len(), &edges, pins), tolls }
    }
}

/// The most vertices that the graph engine has room for.
pub(super) fn room(budget: &Budget) -> usize {
    MAX_GRID.min(budget.memory_limit / BYTES_PER_VERTEX)
}

/// The grid of the net's pins, if there is room and time for it.
fn grid_for(ground: &Ground, lines: Lines, budget: &Budget) -> Option<Grid> {
    // A site has one edge more, where a vertex has two or three.
    let fits = lines.vertices().saturating_add(lines.sites(ground.net.patches()) / 2) <= room(budget);
    let has_time = budget
        .deadline
        .remaining()
        .is_none_or(|left| fits && left > SETUP_PER_VERTEX * lines.vertices() as u32);
    (fits && has_time).then(|| Grid::new(ground, lines, ground.groups()))
}

/// The bound of one dual ascent, for a net with feed-through.
pub(super) fn ascent(ground: &Ground, lines: Lines, budget: &Budget) -> Option<Length> {
    let Lowered { network, .. } = Lowered::new(ground, &grid_for(ground, lines, budget)?, 0);
    Some(Dual::ascend(&network, network.pins[network.pins.len() / 2], |_| true, &budget.deadline).total)
}

/// A tree that costs less than `upper`, if it finds one, and a bound. It stops after so much work for each arc, if that
/// is given. `None` if there is no time, no room or no tree.
pub(super) fn search(
    ground: &Ground,
    lines: Lines,
    [lower, upper]: [Length; 2],
    effort: Option<usize>,
    budget: &Budget,
) -> Option<(Option<Skeleton>, Length)> {
    let grid = grid_for(ground, lines, budget)?;
    let Lowered { network, tolls } = Lowered::new(ground, &grid, upper);
    let (paid, listener, first) = (tolls.iter().sum::<Length>(), budget.progress.clone(), grid.steps.len());
    let progress =
        Progress::to(move |low, high| listener.report(lower.max(low - paid), lower.max(high - paid)));
    let search = match effort {
        Some(effort) => Search::trial(&network, upper + paid, effort * network.arcs.len(), budget)?,
        None => Search::run(&network, upper + paid, false, &Budget { progress, ..budget.clone() })?,
    };
    let skeleton = |tree| {
        let mut draft = Draft::default();
        for arc in pruned(tree, first + tolls.len(), |arc| network.ends(arc), |at| network.is_pin(at)) {
            let [a, b] = network.ends(arc).map(|end| end as usize);
            match a.max(b).checked_sub(first) {
                Some(pin) => draft.contacts.push((pin, grid.lines.site(a.min(b)))),
                None => draft.segments.push(Segment::new(grid.lines.site(a), grid.lines.site(b))),
            }
        }
        (ground.net.has_feed_through() || draft.contacts.len() == tolls.len())
            .then(|| Skeleton::new(ground, &draft))
    };
    Some((search.tree.and_then(skeleton), lower.max(search.lower - paid)))
}

/// A site of the first pin from which wire can reach all the others, with no feed-through.
pub(super) fn common_piece(grid: &Grid) -> Option<Site> {
    let mut pieces = UnionFind::new(grid.steps.len());
    grid.edges().for_each(|([a, b], _)| _ = pieces.union(a, b));
    let (pieces, mut pins_met) = (pieces.into_labeling(), vec![0; grid.steps.len()]);
    for pin in grid.groups() {
        for &site in grid.sites(pin) {
            let count = &mut pins_met[pieces[site] as usize];
            *count += u32::from(*count as usize == pin);
        }
    }
    let meets_all = |&&site: &&usize| pins_met[pieces[site] as usize] as usize == grid.groups().len();
    grid.sites(0).iter().find(meets_all).map(|&site| grid.lines.site(site))
}

/// A proof that no tree costs less than `length`, which should be the optimum; or else that there is no tree.
///
/// If a tree costs less, or time or memory runs out, it is a proof of a lower bound.
pub fn prove(net: &LayeredNet, length: Option<Length>, budget: &Budget) -> LayeredProof {
    let ground = Ground::whole(net);
    let lines = Lines::of_pins(&ground, net.extent());
    let can_be_checked = lines.vertices() <= MAX_VERTICES && lines.sites(net.patches()) <= MAX_SITES;
    let is_needed = length != Some(0) && net.pins().len() > 1;
    let Some(grid) = (can_be_checked && is_needed).then(|| grid_for(&ground, lines, budget)).flatten() else {
        return LayeredProof::Zero;
    };
    if length.is_none() && !net.has_feed_through() && common_piece(&grid).is_none() {
        return LayeredProof::NoPiece;
    }
    let length = length.unwrap_or(MAX_GRAPH_COST).min(MAX_GRAPH_COST);
    let Lowered { network, tolls } = Lowered::new(&ground, &grid, length);
    let root = network.pins[0];
    let cuts = match network.spans(root, &vec![true; network.arcs.len()]) {
        true => prove_in(network, length + tolls.iter().sum::<Length>(), budget),
        false => CutProof { bound: None, root, steps: vec![CutStep::CutOff] },
    };
    LayeredProof::StackedGraph { tolls, cuts }
}
