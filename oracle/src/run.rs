//! Finding a method, and running it with the help of the others.

use std::sync::LazyLock;

use hanan_checker::{LegalTree, graph, layered};
use hanan_engines::Budget;
use hanan_engines::planar::off_grid;
use hanan_model::{Answer, DelayError, Goal, Graph, Kind, LayeredNet, Net, Scope};

use crate::method::{TOO_FAR, bounded_by, caught};
use crate::{Front, Legal, Method, MethodError, Outcome, Settings, bounds, exact, table, within_capacity};

static METHODS: LazyLock<Vec<Method>> =
    LazyLock::new(|| [&[exact::ROW], table::ENGINES, &table::HEURISTICS].concat());

impl Method {
    /// All built-in methods: `exact`, the engines, then the heuristics.
    pub fn all() -> &'static [Self] {
        &METHODS
    }

    /// The built-in method with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().iter().find(|method| method.name() == name).copied()
    }

    /// Runs the method and checks its tree. An engine that stops short gives the best bounds that are
    /// quick to find.
    pub fn solve(&self, net: &Net, settings: &Settings) -> Result<Outcome, MethodError> {
        let outcome = self.solve_alone(net, settings)?;
        if !self.is_exact() || outcome.is_decided() || net.max_delay().is_some() {
            return Ok(outcome);
        }
        let lower = exact::quick_lower(net, self, settings).max(outcome.lower().unwrap_or(0));
        match exact::quick_tree(net, &outcome, settings) {
            Ok(best) => bounded_by(best, lower),
            Err(reason) => Ok(Outcome::Infeasible { reason }),
        }
    }

    /// As [`Self::solve`], with no help from other methods.
    pub(crate) fn solve_alone(&self, net: &Net, settings: &Settings) -> Result<Outcome, MethodError> {
        match net.max_delay() {
            Some(_) => self.under_max_delay(net, settings),
            None => self.gate(net, || self.answer(net, settings)),
        }
    }

    /// Runs the method for a goal in length and Elmore delay, and checks its trees. Its bounds are about the Hanan grid.
    ///
    /// ```
    /// use hanan_model::{Amount, Goal, Net, Parasitics, Point};
    /// use hanan_oracle::{Method, Settings};
    ///
    /// let [resistance, capacitance, driver] = [1, 1, 0].map(Into::into);
    /// let rc = Parasitics { resistance, capacitance, driver, loads: vec![50.into(); 3] };
    /// let net = Net::new(vec![Point::new(0, 0), Point::new(10, 0), Point::new(10, 6)])?.with_rc(rc)?;
    /// let front = Method::named("exact").unwrap().front(&net, Goal::Fastest, &Settings::default())?;
    /// assert_eq!(front.best().unwrap().delays.max, Amount::new(928, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn front(&self, net: &Net, goal: Goal, settings: &Settings) -> Result<Front, MethodError> {
        let row = self.row_for_delay(net).map_err(MethodError::Unsupported)?;
        net.rc().ok_or_else(|| MethodError::Unsupported(DelayError::NoParasitics.to_string()))?;
        if goal != Goal::Shortest && settings.scope == Scope::Plane {
            return Err(MethodError::Unsupported("the least delays are found only on the Hanan grid".into()));
        } else if let Some(reason) = bounds::plainly_infeasible(net) {
            return Ok(Front::infeasible(goal, reason));
        }
        let mut front = caught(|| (row.run)(net, goal, settings))??;
        if self.is_exact() && front.floors.is_none() {
            front.set_floors(net, vec![bounds::least_cost(net, goal, bounds::half_perimeter(net))]);
        }
        if front.is_refuted() {
            Err(MethodError::Crashed("a legal tree is under its bounds".into()))
        } else {
            Ok(front)
        }
    }

    fn under_max_delay(&self, net: &Net, settings: &Settings) -> Result<Outcome, MethodError> {
        let front = self.front(net, Goal::Shortest, settings)?;
        let (best, least) = (front.best(), front.floors.as_ref().map(|floors| floors.first()));
        if best.is_some_and(|best| !net.is_true_for(best.tree.tree())) {
            return Err(MethodError::Unsupported(format!("{}: {TOO_FAR}", self.name())));
        }
        let least = match least {
            None => {
                return Ok(best
                    .map_or(Outcome::Undecided { lower: 0 }, |best| Outcome::Heuristic(best.tree.clone())));
            }
            // In the plane, all that is known is the optimum with no limit on delay.
            Some(_) if settings.scope == Scope::Plane && front.reason.is_none() => {
                match exact::ROW.solve(&net.clone().without_max_delay(), settings)? {
                    Outcome::Infeasible { reason } => return Ok(Outcome::Infeasible { reason }),
                    untimed => bounds::as_written(net, untimed.lower().unwrap_or(0)),
                }
            }
            Some(Some(floor)) => floor.length.clone(),
            Some(None) => return Ok(Outcome::Infeasible { reason: front.message(net).unwrap_or_default() }),
        };
        let lower = least.digits(net.units().places()).try_into().unwrap_or(0);
        Ok(match best {
            Some(best) if best.cost.length <= least => Outcome::Optimal(best.tree.clone()),
            Some(best) => {
                Outcome::Bounded { best: best.tree.clone(), lower: lower.min(best.tree.length() - 1) }
            }
            None => Outcome::Undecided { lower },
        })
    }

    /// An engine searches the Hanan grid. Where the plane is asked for and may differ, that is only a step.
    pub(crate) fn answer(&self, net: &Net, settings: &Settings) -> Answer {
        if !(self.is_exact() && settings.scope == Scope::Plane && net.has_limits()) {
            return (self.run)(net, settings);
        }
        let on_grid = |method: Self| {
            move |net: &Net, budget: &Budget| {
                let Budget { deadline, memory_limit, progress, .. } = budget.clone();
                let scope = Scope::HananGrid;
                (method.run)(net, &Settings { deadline, memory_limit, progress, scope, ..settings.clone() })
            }
        };
        off_grid::solve(net, &settings.budget(), on_grid(*self), on_grid(exact::ROW))
    }
}

/// A kind of problem that methods can run on: a [`Net`], a [`LayeredNet`] or a [`Graph`].
///
/// ```
/// use hanan_model::Graph;
/// use hanan_oracle::{Method, Settings, Solvable};
///
/// let graph = Graph::new([([0, 1], 4), ([1, 2], 3), ([0, 2], 9)], vec![vec![0], vec![2]])?;
/// let outcome = graph.solve_by(Method::named("exact").unwrap(), &Settings::default())?;
/// assert_eq!(outcome.tree().unwrap().edges(), [[0, 1], [1, 2]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Solvable: Kind + Clone {
    /// Its trees, once they have passed the checker.
    type Tree: Legal;

    /// See [`Method::solve`].
    fn solve_by(&self, method: Method, settings: &Settings) -> Result<Outcome<Self::Tree>, MethodError>;

    /// The same, with no help from other methods.
    fn solve_only_by(&self, method: Method, settings: &Settings) -> Result<Outcome<Self::Tree>, MethodError>;
}

impl Solvable for Net {
    type Tree = LegalTree;

    fn solve_by(&self, method: Method, settings: &Settings) -> Result<Outcome, MethodError> {
        method.solve(self, settings)
    }

    fn solve_only_by(&self, method: Method, settings: &Settings) -> Result<Outcome, MethodError> {
        method.solve_alone(self, settings)
    }
}

impl Solvable for Graph {
    type Tree = graph::LegalTree;

    fn solve_by(&self, method: Method, settings: &Settings) -> Result<Outcome<Self::Tree>, MethodError> {
        match self.solve_only_by(method, settings)? {
            Outcome::Bounded { best, lower } => {
                let trees = [best].into_iter().chain(exact::quick_graph_tree(self, settings));
                bounded_by(trees.min_by_key(Legal::length), lower)
            }
            outcome => Ok(outcome),
        }
    }

    fn solve_only_by(&self, method: Method, settings: &Settings) -> Result<Outcome<Self::Tree>, MethodError> {
        method.gate_graph(self, settings)
    }
}

impl Solvable for LayeredNet {
    type Tree = layered::LegalTree;

    /// Its engines start from the heuristic's tree, so no other method can help.
    fn solve_by(&self, method: Method, settings: &Settings) -> Result<Outcome<Self::Tree>, MethodError> {
        self.solve_only_by(method, settings)
    }

    fn solve_only_by(&self, method: Method, settings: &Settings) -> Result<Outcome<Self::Tree>, MethodError> {
        let held = |net: &Self, settings: &Settings| {
            within_capacity::solve(net, within_capacity::free(net, settings), settings)
        };
        match method.name() {
            _ if !self.keeps_capacity() => method.gate_layered(self, settings),
            exact::NAME => method.with_layers(held).gate_layered(self, settings),
            name => Err(MethodError::Unsupported(format!("{name} cannot honour capacities"))),
        }
    }
}
