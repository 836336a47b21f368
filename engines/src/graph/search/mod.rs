//! The shortest tree of any graph, by all the methods in turn.
//!
//! `shrink` cuts the graph down. Then the flows raise the bound (`contest`), and after each of their turns two searches
//! try to end it with that bound (`finish`). Where the flows stall, it branches, and the two searches go on trying. Each gets
//! a share that follows its progress. Turns are measured in work and not in time, so every machine finds the same tree.
//!
//! Only trees that are strictly shorter than the best are looked for. So a bound may rule out the best tree itself.

mod branch;
mod contest;
mod finish;
mod shrink;

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use hanan_model::Length;

use super::heuristic;
use super::problem::{Edges, Problem};
use crate::budget::{Budget, Progress};
use crate::network::{Network, UNREACHED};
use crate::threads::Helpers;

/// The graph, its copies and the tables of the tests and the heuristic, for each arc.
pub(crate) const BYTES_PER_ARC: usize = 180;
/// Under this much work, a thread costs more than it gives. A unit of work is about 10 ns.
const WORK_FOR_A_THREAD: usize = 500_000;

pub(crate) struct Search {
    budget: Budget,
    /// No tree of the problem in hand is shorter. It is at most `upper`.
    pub lower: Length,
    pub upper: Length,
    /// The best tree, unless it is the one known at the start.
    pub tree: Option<Edges>,
    work: usize,
    /// A search that has a limit is a trial, for a better tree in a part of the graph.
    max_work: usize,
    /// The dual ascents so far. Each takes another root.
    ascents: usize,
    /// Whether the graph is mostly open ground. The tests then find little, and the listing is likely to end it.
    is_open: bool,
}

impl Search {
    /// A tree of length `upper` is known, perhaps outside the graph. `None` if the pins are not connected.
    pub fn run(network: &Network, upper: Length, is_open: bool, budget: &Budget) -> Option<Self> {
        let memory_limit = budget.memory_limit.saturating_sub(BYTES_PER_ARC * network.arcs.len());
        // Tasks that run side by side do not know each other's bounds.
        let (listener, heard) = (budget.progress.clone(), Mutex::new((0, upper)));
        let progress = Progress::to(move |lower, upper| {
            if let Ok(mut heard) = heard.lock() {
                *heard = (heard.0.max(lower), heard.1.min(upper));
                listener.report(heard.0, heard.1);
            }
        });
        let search = Self::new(upper, Budget { memory_limit, progress, ..budget.clone() }, usize::MAX);
        Some(Self { is_open, ..search }.solved(Problem::new(network)?))
    }

    /// The same, but it gives up after so much work, and tells no one of its progress.
    pub fn trial(network: &Network, upper: Length, max_work: usize, budget: &Budget) -> Option<Self> {
        Some(
            Self::new(upper, budget.clone(), usize::MAX)
                .inner(upper, max_work)
                .solved(Problem::new(network)?),
        )
    }

    fn new(upper: Length, budget: Budget, max_work: usize) -> Self {
        Self { budget, lower: 0, upper, tree: None, work: 0, max_work, ascents: 0, is_open: false }
    }

    fn solved(mut self, mut problem: Problem) -> Self {
        if self.upper >= UNREACHED {
            self.offer(&problem, &heuristic::spanning_tree(&problem.network));
        }
        if let Some(stall) = self.tighten(&mut problem, None) {
            self.is_open = false;
            self.branch(&problem, stall);
        }
        self
    }

    /// A search of another graph, with what this one has left.
    fn inner(&self, upper: Length, max_work: usize) -> Self {
        let budget = Budget {
            progress: Progress::default(),
            memory_limit: self.budget.memory_limit / 2,
            ..self.budget.clone()
        };
        Self::new(upper, budget, max_work.min(self.work_left()))
    }

    fn work_left(&self) -> usize {
        if self.is_trial() { self.max_work.saturating_sub(self.work) } else { usize::MAX }
    }

    fn is_trial(&self) -> bool {
        self.max_work < usize::MAX
    }

    /// `None` if the problem in hand is solved, or there is no time for it.
    fn go_on(&self) -> Option<()> {
        (self.lower < self.upper && self.work_left() > 0 && !self.budget.deadline.has_passed()).then_some(())
    }

    /// Takes a bound on the trees that are shorter than the best.
    fn raise(&mut self, lower: Length) -> Option<()> {
        self.lower = self.lower.max(lower).min(self.upper);
        self.budget.progress.report(self.lower, self.upper);
        self.go_on()
    }

    /// Notes that the problem in hand has no better tree.
    fn close<T>(&mut self) -> Option<T> {
        self.raise(self.upper).and(None)
    }

    /// Takes edges that join the problem's pins, if they are the best so far.
    fn offer(&mut self, problem: &Problem, edges: &[u32]) {
        let length = problem.offset + problem.network.length_of(edges);
        if length < self.upper {
            (self.upper, self.lower, self.tree) = (length, self.lower.min(length), Some(problem.lift(edges)));
        }
    }

    /// Runs tasks on the same problem, each from what is known now and on a thread of its own if there are enough. They
    /// count in their order, up to the first that ends the search, so the threads do not change the result. `None` if one
    /// did: the later tasks may then be in any state.
    fn in_parallel<Task: Send>(
        &mut self,
        tasks: &mut [Task],
        work: usize,
        run: impl Fn(&mut Self, &mut Task) + Sync,
    ) -> Option<()> {
        let helpers = self.budget.helpers.only_if(work >= WORK_FOR_A_THREAD);
        let memory_limit = self.budget.memory_limit / tasks.len().max(1);
        let budget = Budget { helpers: Helpers::default(), memory_limit, ..self.budget.clone() };
        let fork = |task| {
            (Self { budget: budget.clone(), tree: None, work: 0, max_work: self.work_left(), ..*self }, task)
        };
        let mut forks = Vec::from_iter(tasks.iter_mut().map(fork).enumerate());
        let first_to_end = AtomicUsize::new(usize::MAX);
        helpers.side_by_side(&mut forks, |(index, (fork, task))| {
            if *index < first_to_end.load(Relaxed) {
                run(fork, task);
                if fork.lower >= fork.upper || fork.work_left() == 0 {
                    first_to_end.fetch_min(*index, Relaxed);
                }
            }
        });
        let first_to_end = first_to_end.into_inner();
        for (index, (fork, _)) in forks {
            if index <= first_to_end && self.lower < self.upper {
                self.absorb(fork);
            }
        }
        (first_to_end == usize::MAX).then_some(())
    }

    fn absorb(&mut self, fork: Self) {
        (self.work, self.ascents) = (self.work + fork.work, self.ascents.max(fork.ascents));
        if fork.upper < self.upper {
            (self.upper, self.tree) = (fork.upper, fork.tree);
        }
        self.raise(fork.lower);
    }
}
