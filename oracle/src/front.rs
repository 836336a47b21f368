//! What a method has shown of length against Elmore delay: checked trees, and floors under all others.

use hanan_checker::{Delays, Fault, LegalTree, check};
use hanan_model::{Amount, Cost, Goal, Net, Scope, Status, Tolerance, Topology, Tree};

use crate::topology;

/// A legal topology whose nodes start with the pins, measured by the checker.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Timed {
    pub tree: LegalTree,
    pub cost: Cost,
    pub delays: Delays,
}

/// An answer to a [`Goal`], among the topologies whose forks are on the Hanan grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// What was sought.
    pub goal: Goal,
    /// Trees that keep the net's limits, by rising length and falling delay.
    pub trees: Vec<Timed>,
    /// In the same order: every tree costs at least as much as one of these, in what the goal minds. So there is no tree
    /// if it is empty. A heuristic has none.
    pub floors: Option<Vec<Cost>>,
    /// Why there is no tree, if it would have none in the plane either.
    pub reason: Option<String>,
}

/// Keeps those that no other beats.
fn keep_best<T>(items: &mut Vec<T>, cost: fn(&T) -> &Cost) {
    items.sort_by(|a, b| cost(a).cmp(cost(b)));
    items.dedup_by(|next, kept| cost(next).delay >= cost(kept).delay);
}

/// A rounded net's own limits are looser than those that were written.
fn keeps_written_limits(net: &Net, tree: &LegalTree) -> bool {
    if net.lines().is_none() || !net.has_limits() {
        return true;
    }
    let (paths, noise) = (tree.measures(net).paths, Tolerance::of(net, None).noise);
    (0..paths.len())
        .all(|pin| net.written_limit(pin).is_none_or(|limit| &paths[pin] - &noise <= limit.into()))
}

impl Front {
    pub(crate) fn new(goal: Goal) -> Self {
        Self { goal, trees: Vec::new(), floors: None, reason: None }
    }

    pub(crate) fn infeasible(goal: Goal, reason: String) -> Self {
        Self { floors: Some(Vec::new()), reason: Some(reason), ..Self::new(goal) }
    }

    /// Checks the trees, and keeps the best of those that are in `scope` and fast enough. Any other fault is an error.
    pub(crate) fn add(
        &mut self,
        net: &Net,
        trees: impl IntoIterator<Item = Topology>,
        scope: Scope,
    ) -> Result<(), Vec<Fault>> {
        let untimed = net.clone().without_max_delay();
        for tree in trees {
            let tree = check(&untimed, Tree::Topology(topology::tidy(net, &tree))).into_legal()?;
            let delays =
                tree.delays(net).filter(|delays| net.max_delay().is_none_or(|most| delays.max <= *most));
            if let Some(delays) =
                delays.filter(|_| scope.holds(net, tree.tree()) && keeps_written_limits(net, &tree))
            {
                let delay =
                    if self.goal == Goal::FastestOnAverage { &delays.sum } else { &delays.max }.clone();
                self.trees.push(Timed {
                    cost: Cost { length: tree.written_length(net), delay },
                    tree,
                    delays,
                });
            }
        }
        keep_best(&mut self.trees, |timed| &timed.cost);
        Ok(())
    }

    /// Takes the trees of another front of the same net and goal.
    pub(crate) fn merge(&mut self, other: Self) {
        self.trees.extend(other.trees);
        keep_best(&mut self.trees, |timed| &timed.cost);
    }

    pub(crate) fn costs(&self) -> Vec<Cost> {
        self.trees.iter().map(|timed| timed.cost.clone()).collect()
    }

    /// Takes an engine's word. A floor that is over the net's limit has no tree on it.
    pub(crate) fn set_floors(&mut self, net: &Net, mut floors: Vec<Cost>) {
        let limit = net.max_delay().filter(|_| self.goal != Goal::FastestOnAverage);
        floors.retain(|floor| limit.is_none_or(|limit| floor.delay <= *limit));
        keep_best(&mut floors, |floor| floor);
        self.floors = Some(floors);
    }

    /// Whether `a` is as good as `b`, in what the goal minds.
    fn is_as_good(&self, a: &Cost, b: &Cost) -> bool {
        let minds_length = matches!(self.goal, Goal::Shortest | Goal::Curve);
        (!minds_length || a.length <= b.length) && (self.goal == Goal::Shortest || a.delay <= b.delay)
    }

    /// Whether a tree is under the floors, which only a bug can cause.
    pub(crate) fn is_refuted(&self) -> bool {
        let is_under =
            |timed: &Timed| self.floors.iter().flatten().all(|floor| !self.is_as_good(floor, &timed.cost));
        self.floors.is_some() && self.trees.iter().any(is_under)
    }

    /// `Optimal` if the trees meet the floors.
    pub fn status(&self) -> Status {
        let is_met = |floor: &Cost| self.trees.iter().any(|timed| self.is_as_good(&timed.cost, floor));
        match &self.floors {
            Some(floors) if floors.is_empty() => Status::Infeasible,
            _ if self.trees.is_empty() => Status::Failed,
            None => Status::Heuristic,
            Some(floors) if floors.iter().all(is_met) => Status::Optimal,
            Some(_) => Status::Bounded,
        }
    }

    /// The shortest tree if that was sought, and otherwise the fastest.
    pub fn best(&self) -> Option<&Timed> {
        if self.goal == Goal::Shortest { self.trees.first() } else { self.trees.last() }
    }

    /// The bound on the greatest delay, or on the mean if that was sought.
    pub fn least_delay(&self, net: &Net) -> Option<Amount> {
        let floor = self.floors.as_ref()?.last().filter(|_| self.goal != Goal::Shortest)?.delay.clone();
        Some(if self.goal == Goal::FastestOnAverage { floor.share(net.pins().len() - 1) } else { floor })
    }

    /// Why there is no tree, or none was found.
    pub fn message(&self, net: &Net) -> Option<String> {
        let limit = net.max_delay().map(|limit| format!(" has its delays within {}", limit.scientific()));
        let on_grid = || format!("no tree on the Hanan grid{}", limit.unwrap_or(" keeps the limits".into()));
        match self.status() {
            Status::Infeasible => Some(self.reason.clone().unwrap_or_else(on_grid)),
            Status::Failed => Some("no legal tree was found".into()),
            _ => None,
        }
    }
}
