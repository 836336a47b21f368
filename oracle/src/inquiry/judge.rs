//! How to judge.

use std::time::Duration;

use hanan_judge::Terms;
use hanan_model::{Decimal, Kind, Scope, Tolerance, View};

use crate::{Method, Settings, bounds};

/// How to judge. The default runs the built-in methods, with budgets set by each case's size.
///
/// ```
/// use hanan_model::{Case, Net, Point};
/// use hanan_oracle::{Judge, Verdict};
///
/// let net = Net::new(vec![Point::new(0, 0), Point::new(10, 4), Point::new(3, 9)])?;
/// let verification = Judge::default().verify(&Case::new("tee", net));
/// assert_eq!((verification.verdict, verification.upper), (Verdict::Pass, Some(19.into())));
/// # Ok::<(), hanan_model::NetError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judge {
    /// The methods to choose from.
    pub table: Vec<Method>,
    /// If not empty, run just these. An engine from `table` is added if none of them can find the optimum.
    pub methods: Vec<Method>,
    /// The time for each case. Without it, each method gets a budget from the case's size.
    pub time_limit: Option<Duration>,
    /// Fail a tree that is more than this percentage longer than the optimum.
    pub max_gap: Option<Decimal>,
    /// See [`Tolerance::of`].
    pub tolerance: Option<Decimal>,
    /// What `max_gap`, a bare length and a claim to be optimal are about. The default is the plane. The optimum that
    /// is reported has the scope of `settings`.
    pub scope_of_claims: Scope,
    /// Hold each given tree to the best one whose longest path from the source is no longer than its own.
    pub at_equal_depth: bool,
    /// Or else hold each given tree, and each heuristic's, to the shortest one on the grid that is no slower.
    pub at_equal_delay: bool,
    /// Keep the trees in the results, for pictures.
    pub keep_trees: bool,
    /// Passed to each method. Its deadline cuts all budgets short.
    pub settings: Settings,
}

impl Default for Judge {
    fn default() -> Self {
        Self {
            table: Method::all().to_vec(),
            methods: Vec::new(),
            time_limit: None,
            max_gap: None,
            tolerance: None,
            scope_of_claims: Scope::Plane,
            at_equal_depth: false,
            at_equal_delay: false,
            keep_trees: false,
            settings: Settings::default(),
        }
    }
}

impl Judge {
    pub(super) fn terms<'a, K: Kind>(&self, net: &'a K) -> Terms<'a, K> {
        let tolerance = match net.view() {
            View::Net(net) => Tolerance::of(net, self.tolerance),
            View::Layered(net) => Tolerance::of_layered(net, self.tolerance),
            View::Graph(graph) => {
                Tolerance::of_graph(graph, || bounds::plain_lower(net.view()), self.tolerance)
            }
        };
        let mut terms = Terms::new(net, tolerance);
        (terms.scope, terms.max_gap, terms.at_equal_depth) =
            (self.scope_of_claims, self.max_gap, self.at_equal_depth);
        terms.at_equal_delay = self.at_equal_delay && net.as_net().is_some_and(|net| net.rc().is_some());
        terms.insists_on_plane = self.settings.scope == Scope::Plane;
        terms
    }
}
