//! The exact curve of length against the worst path, or the greatest delay.

use hanan_checker::{Delays, LegalTree};
use hanan_model::{Cost, Goal, Length, MAX_LENGTH, Net};
use hanan_solver::obstacles::shortest_distances;

use crate::paths::{Paths, path_lengths};
use crate::{Method, MethodError, Outcome, Settings, Status, exact};

/// What length is traded against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The longest path from the source.
    #[default]
    Path,
    /// The greatest ratio of a pin's path to its shortest possible one.
    Stretch,
    /// The greatest Elmore delay.
    Delay,
}

impl Measure {
    /// What pictures and messages call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "longest path",
            Self::Stretch => "worst stretch",
            Self::Delay => "max delay",
        }
    }
}

/// The trees that no other beats in both length and measure. All keep the net's own limits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// What length is traded against.
    pub measure: Measure,
    /// One tree for each point, with rising length and falling measure. Each is proved to be on the curve, unless
    /// that is one of delay and not whole.
    pub points: Vec<(LegalTree, Paths)>,
    /// Of a curve of delay, each point's delays.
    pub delays: Vec<Delays>,
    /// Of a curve of delay that is `Bounded`: every tree costs at least as much as one of these, in both respects.
    pub floors: Vec<Cost>,
    /// `Optimal` if the curve is whole, `Bounded` if not, `Heuristic` or `Infeasible`.
    pub status: Status,
    /// Why the net is infeasible.
    pub reason: Option<String>,
}

impl Curve {
    /// The curve among the trees of `settings.scope`. It takes an exact solve or two for each point.
    pub fn find(net: &Net, measure: Measure, settings: &Settings) -> Result<Self, MethodError> {
        Self::find_by(exact::ROW, net, measure, settings)
    }

    /// The same by any method that takes delays. Only `exact` finds the curves of paths.
    pub fn find_by(
        method: Method,
        net: &Net,
        measure: Measure,
        settings: &Settings,
    ) -> Result<Self, MethodError> {
        let (points, delays, floors, reason) = Default::default();
        let curve = Self { measure, points, delays, floors, status: Status::Bounded, reason };
        match measure {
            Measure::Delay => curve.of_delay(method, net, settings),
            _ if method.name() == exact::NAME => curve.of_paths(net, settings),
            _ => {
                Err(MethodError::Unsupported(format!("only exact finds the curve of the {}", measure.name())))
            }
        }
    }

    fn of_delay(self, method: Method, net: &Net, settings: &Settings) -> Result<Self, MethodError> {
        let front = method.front(net, Goal::Curve, settings)?;
        let (status, reason, scale) = (front.status(), front.message(net), Scale::new(net, self.measure)?);
        let point = |timed: crate::Timed| ((timed.tree.clone(), scale.paths(&timed.tree)), timed.delays);
        let (points, delays) = front.trees.into_iter().map(point).unzip();
        let floors = front.floors.filter(|_| status != Status::Optimal).unwrap_or_default();
        Ok(Self { points, delays, floors, status, reason, ..self })
    }

    fn of_paths(self, net: &Net, settings: &Settings) -> Result<Self, MethodError> {
        let (exact, measure, mut curve) = (exact::ROW, self.measure, self);
        let mut tree = match exact.solve_alone(net, settings)? {
            Outcome::Optimal(tree) => tree,
            Outcome::Infeasible { reason } => {
                return Ok(Self { status: Status::Infeasible, reason: Some(reason), ..curve });
            }
            _ => return Ok(curve),
        };
        let scale = Scale::new(net, measure)?;
        // Off the grid, a tree of one length can give way step by step, so gains are doubled until one fails.
        let mut leap = 0;
        loop {
            let outcome = match scale.net_under(&tree, leap) {
                Some(tighter) => exact.solve_alone(&tighter, settings)?,
                None => Outcome::Infeasible { reason: String::new() },
            };
            match outcome {
                Outcome::Optimal(next) if next.length() == tree.length() => {
                    (tree, leap) = (next, 2 * leap + 1)
                }
                _ if !outcome.is_decided() => return Ok(curve),
                _ if leap > 0 => leap = 0,
                _ => {
                    let paths = scale.paths(&tree);
                    curve.points.push((tree, paths));
                    let Outcome::Optimal(next) = outcome else {
                        return Ok(Self { status: Status::Optimal, ..curve });
                    };
                    tree = next;
                }
            }
        }
    }
}

/// Measures the trees of one net.
pub(super) struct Scale<'a> {
    net: &'a Net,
    shortest: Vec<Option<Length>>,
    /// What each pin's path is divided by. It is 0 for a pin at the source.
    divisors: Vec<i128>,
}

impl<'a> Scale<'a> {
    pub fn new(net: &'a Net, measure: Measure) -> Result<Self, MethodError> {
        let shortest =
            shortest_distances(net).map_err(|cause| MethodError::Unsupported(cause.to_string()))?;
        let divisor = |least: &Option<Length>| match (measure, least.unwrap_or(0)) {
            (Measure::Path | Measure::Delay, least) => i128::from(least > 0),
            (Measure::Stretch, least) => least.into(),
        };
        Ok(Self { net, divisors: shortest.iter().map(divisor).collect(), shortest })
    }

    pub fn paths(&self, tree: &LegalTree) -> Paths {
        Paths::beside(self.net, &path_lengths(self.net, tree), &self.shortest)
    }

    /// The net with limits that let a tree be only better than `tree` would be with `leap` steps off its
    /// worst path. `None` if the net has no sink.
    pub fn net_under(&self, tree: &LegalTree, leap: Length) -> Option<Net> {
        let ratios =
            path_lengths(self.net, tree).into_iter().map(i128::from).zip(self.divisors.iter().copied());
        let (path, divisor) =
            ratios.filter(|ratio| ratio.1 > 0).max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))?;
        let limit = |(pin, own_divisor): (usize, &i128)| {
            let under = ((path - i128::from(leap)) * own_divisor - 1) / divisor;
            Some(under.clamp(0, self.net.limit(pin).unwrap_or(MAX_LENGTH).into()) as Length)
        };
        self.net.clone().with_limits(self.divisors.iter().enumerate().map(limit).collect()).ok()
    }
}
