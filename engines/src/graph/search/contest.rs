//! The turns of the flows, with the better trees that they point to.

use std::sync::OnceLock;

use hanan_model::Length;

use super::Search;
use super::finish::Finishers;
use super::shrink::Bound;
use crate::ascent::Dual;
use crate::graph::flows::max_width;
use crate::graph::headroom::Headroom;
use crate::graph::heuristic::{grown_tree, improved};
use crate::graph::problem::{Change, Problem};
use crate::graph::relaxation::{Relaxation, is_for_flows};
use crate::network::Vertex;

/// The first turn's work for each arc, and at the least.
const FIRST_TURN: [usize; 2] = [100, 200_000];
/// The flows start again on a smaller graph if this share of the edges is left: while they run, and when they have stalled.
const WORTH_RESTARTING: [f64; 2] = [0.3, 0.7];
/// The flow that an edge needs to be tried for a better tree.
const SUPPORT: f32 = 0.03;

/// Where the flows have left a problem.
pub(super) struct Stall {
    pub headroom: Headroom,
    /// The width of the flows and the vertex to branch on, if they have done much better than dual ascent.
    pub advice: Option<(usize, Vertex)>,
}

enum End {
    Stalled(Stall),
    /// The flows are to start again, on this problem and at least this wide.
    Restart(Problem, usize),
}

enum Task<'a, 'b> {
    Finish(&'b mut Finishers<'a>, &'b Headroom),
    Flow(&'b mut Relaxation<'a>, &'b mut Option<Bound>),
}

impl Search {
    /// Does all that can be done without branching. Below a branch, `width` is the one that was needed above it.
    pub(super) fn tighten(&mut self, problem: &mut Problem, width: Option<usize>) -> Option<Stall> {
        let (mut least_width, mut first_lower) = (width.unwrap_or(1), None);
        loop {
            let bound = self.shrink(problem)?;
            let by_ascent = *first_lower.get_or_insert(self.lower);
            match self.contest(problem, bound, least_width, by_ascent)? {
                End::Stalled(stall) => return Some(stall),
                End::Restart(smaller, width) => (*problem, least_width) = (smaller, width),
            }
        }
    }

    /// `by_ascent` is the bound from before any flows ran.
    fn contest(
        &mut self,
        problem: &Problem,
        mut bound: Bound,
        least_width: usize,
        by_ascent: Length,
    ) -> Option<End> {
        let (network, near, max_bytes) = (&problem.network, OnceLock::new(), self.budget.memory_limit / 3);
        let mut finishers = Finishers::new(problem, &near, self.upper);
        self.finish(&mut finishers, &bound.headroom, FIRST_TURN[1].max(FIRST_TURN[0] * network.arcs.len()))?;
        let Some(max_width) = max_width(network, max_bytes).filter(|_| is_for_flows(network)) else {
            return Some(End::Stalled(Stall { headroom: bound.headroom, advice: None }));
        };
        let (limit, deadline) = (self.upper - problem.offset, self.budget.deadline.clone());
        let mut relaxation = Relaxation::new(
            network,
            bound.headroom.dual.root,
            &bound.is_live,
            limit,
            least_width..=max_width,
            &deadline,
        )?;
        let width = relaxation.flows.width();
        for turns in 0.. {
            let (turn, mut next) = (relaxation.turn_work(), None);
            let mut tasks =
                [Task::Finish(&mut finishers, &bound.headroom), Task::Flow(&mut relaxation, &mut next)];
            self.in_parallel(&mut tasks[usize::from(turns == 0)..], turn, |fork, task| match task {
                Task::Finish(finishers, headroom) => _ = fork.finish(finishers, headroom, turn),
                Task::Flow(relaxation, next) => **next = fork.flow_turn(problem, relaxation),
            })?;
            bound = self.go_on().and(next)?;
            let share_left = bound.share_left(network);
            if share_left < WORTH_RESTARTING[0] {
                return Some(End::Restart(bound.restrict(problem), width));
            }
            if relaxation.has_stalled(self.upper - problem.offset - network.step()) {
                // What comes next starts from a weaker dual.
                self.finish(&mut finishers, &bound.headroom, 2 * turn)?;
                let pays = relaxation.has_paid(by_ascent - problem.offset, self.upper - problem.offset);
                if width < max_width {
                    return Some(End::Restart(bound.restrict(problem), 2 * width));
                }
                if share_left < WORTH_RESTARTING[1] {
                    return Some(End::Restart(bound.restrict(problem), width));
                }
                let advice = relaxation.doubtful_vertex().filter(|_| pays).map(|vertex| (width, vertex));
                return Some(End::Stalled(Stall { headroom: bound.headroom, advice }));
            }
        }
        None
    }

    fn flow_turn(&mut self, problem: &Problem, relaxation: &mut Relaxation) -> Option<Bound> {
        let (deadline, turn) = (self.budget.deadline.clone(), relaxation.turn_work());
        let dual = relaxation.turn(&deadline);
        self.raise(problem.offset + dual.lower(problem.network.step()))?;
        self.follow(problem, dual.root, &relaxation.flows.levels(), turn)?;
        relaxation.flows.retain(&self.apply(problem, dual)?.is_live);
        let bound = self.apply(problem, relaxation.flows.dual(0.1, &deadline))?;
        relaxation.flows.retain(&bound.is_live);
        Some(bound)
    }

    /// Looks for a better tree where the flows go: by the heuristic, and then by a search of just those edges.
    fn follow(&mut self, problem: &Problem, root: Vertex, levels: &[f32], turn: usize) -> Option<()> {
        let (network, deadline) = (&problem.network, self.budget.deadline.clone());
        let scale = Dual::finest_scale(network) as f64;
        let level = |arc: usize| levels[arc] + levels[network.arcs[arc].twin as usize];
        let cost = |arc: usize| {
            (network.arcs[arc].length as f64 * scale * f64::from(1.0 - level(arc)).max(0.01)) as Length
        };
        let tree = improved(network, &grown_tree(network, root, cost, &deadline)?, &deadline);
        self.offer(problem, &tree);
        self.work += 25 * network.arcs.len();
        self.go_on()?;
        let mut is_kept: Vec<bool> = (0..levels.len()).map(|arc| level(arc) >= SUPPORT).collect();
        tree.iter().for_each(|&arc| is_kept[arc as usize] = true);
        let part = problem.changed(Change::keeping(network.with_twins(&is_kept))).expect("the tree is kept");
        if !self.is_trial() && 2 * part.network.arcs.len() < network.arcs.len() {
            let mut trial = self.inner(self.upper, turn / 2);
            trial.lower = self.lower;
            let trial = trial.solved(part.clone());
            self.absorb(Self { lower: 0, ..trial });
        }
        self.go_on()
    }
}
