//! Our best heuristic among obstacles: a tree on the graph of shortest paths, then local search.
//!
//! Each round lays a thinned escape graph around the tree, with lines of random reach, and moves a window
//! over the pins. The tree inside it is cut out and solved again exactly. The windows grow from round to
//! round. An equally long tree is taken too, since it may open the way to a shorter one.

mod forest;
mod join;
mod window;

use std::time::Duration;

use hanan_model::{Deadline, Length, Net, Point, Wire};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::clock::{has_time_for, timed};
use super::field::Field;
use super::mesh::Mesh;
use super::rays::Rays;
use super::{spanning_graph, steiner};
use crate::SolveError;
use crate::draw::length_of;
use crate::error::require_no_limits;
use forest::Forest;
use window::Search;

/// A net with this many pins is one window, on the whole escape graph if that has few vertices.
const MAX_WHOLE_PINS: usize = 10;
const MAX_WHOLE_VERTICES: usize = 2000;

/// How long [`refined`] goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A fixed amount of work, about a second at most up to 10,000 pins. The tree is the same on every run.
    Quick,
    /// Until the deadline, or until many rounds of the largest windows have found nothing.
    Thorough,
}

struct Schedule {
    max_pieces: usize,
    /// The rounds in a row that may find nothing, once the windows are at their largest.
    patience: usize,
    work: usize,
}

/// A short tree among obstacles. `NoTree` means that there is none. At the deadline it gives its best tree, or
/// on a large net `OutOfTime` if it has none yet.
pub fn refined(net: &Net, effort: Effort, deadline: &Deadline) -> Result<Vec<Wire>, SolveError> {
    refined_until(net, effort, deadline, deadline)
}

/// The first tree may take until `last`, and its refining until `deadline`.
pub(crate) fn refined_until(
    net: &Net,
    effort: Effort,
    deadline: &Deadline,
    last: &Deadline,
) -> Result<Vec<Wire>, SolveError> {
    require_no_limits(net)?;
    let (field, pins) = (Field::new(net), net.distinct_pins());
    let (tree, setup) = timed(|| steiner::by_shortest_paths(net, &field, last));
    let tree = match tree {
        Err(SolveError::TooLarge) => spanning_graph::own_tree(net, &field, last)
            .map_err(|error| if error == SolveError::NoTree { SolveError::TooLarge } else { error })?,
        tree => tree?,
    };
    if pins.len() <= 2 || !has_time_for(setup, deadline) {
        return Ok(tree);
    }
    let mut refiner = Refiner {
        pins: &pins,
        tree,
        deadline,
        setup,
        rng: ChaCha8Rng::seed_from_u64(0),
        work_left: usize::MAX,
    };
    if pins.len() <= MAX_WHOLE_PINS {
        let lines = field.escape_lines(net);
        if !Mesh::would_exceed(&lines, MAX_WHOLE_VERTICES) {
            refiner.round(&crate::draw::merge([&lines[..], &refiner.tree].concat()), pins.len());
            return Ok(refiner.tree);
        }
    }
    let schedule = match effort {
        Effort::Quick => Schedule { max_pieces: 10, patience: 2, work: 8_000_000.max(600 * pins.len()) },
        Effort::Thorough => Schedule { max_pieces: 16, patience: 30, work: usize::MAX },
    };
    refiner.run(&Rays::new(net, &field, &pins), &schedule);
    Ok(refiner.tree)
}

struct Refiner<'a> {
    pins: &'a [Point],
    tree: Vec<Wire>,
    deadline: &'a Deadline,
    /// What the first tree took. Laying a round's mesh takes no longer, and cannot be stopped.
    setup: Duration,
    rng: ChaCha8Rng,
    work_left: usize,
}

impl Refiner<'_> {
    fn run(&mut self, rays: &Rays, schedule: &Schedule) {
        self.work_left = schedule.work;
        let (mut pieces, mut idle_rounds) = (5, 0);
        while idle_rounds < schedule.patience && self.work_left > 0 && has_time_for(self.setup, self.deadline)
        {
            let before = length_of(&self.tree);
            // Most lines are short, and a few are several times as long.
            let most = if pieces > 8 { 5 } else { 1 };
            let stretch = |reach: Length| reach << (self.rng.random::<u32>().trailing_zeros().min(most) / 2);
            let Some(lines) = rays.around(&self.tree, self.pins, stretch) else { return };
            self.round(&lines, pieces);
            let gain = before - length_of(&self.tree);
            idle_rounds = if gain == 0 && pieces == schedule.max_pieces { idle_rounds + 1 } else { 0 };
            pieces = schedule.max_pieces.min(pieces + 1);
        }
    }

    /// Moves a window of this many pieces over the pins, in the mesh of `lines`.
    fn round(&mut self, lines: &[Wire], pieces: usize) {
        let mesh = Mesh::new(lines, self.pins);
        let mut search = Search::new(Forest::new(&mesh, &self.tree, self.pins));
        search.work = 2 * mesh.points.len() + 8 * lines.len();
        let mut seeds = search.forest.pins.clone();
        // Seeds that are close in this list are close in memory.
        seeds.chunks_mut(256).for_each(|chunk| chunk.shuffle(&mut self.rng));
        for seed in seeds {
            if search.work >= self.work_left || self.deadline.has_passed() {
                break;
            }
            search.improve(seed, pieces, &mut self.rng);
        }
        self.work_left = self.work_left.saturating_sub(search.work);
        self.tree = search.forest.wires();
    }
}
