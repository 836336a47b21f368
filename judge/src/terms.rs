//! Which claims an answer and a case make.

use hanan_checker::{Delays, LegalTree};
use hanan_model::{Amount, Decimal, Expect, FaultKind, Kind, Net, Reading, Scope, Submission, Tolerance};

use crate::claim::{Claim, Statement};
use crate::entry::{Entry, Standing, fact_of};
use crate::facts::{Bound, Fact, Witness};
use crate::problem::{Among, Problem};

/// A net or a graph, and how answers to it are judged.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Terms<'a, K = Net> {
    /// The case's net or graph.
    pub net: &'a K,
    /// How far numbers may be off.
    pub tolerance: Tolerance,
    /// What a claim to be optimal, a bare length and `max_gap` are about, unless a tree names the grid.
    pub scope: Scope,
    /// The percentage by which a tree may be longer than the optimum.
    pub max_gap: Option<Decimal>,
    /// Whether `max_gap` is about the plane even for a tree that names the grid: its author cannot relax that limit.
    pub insists_on_plane: bool,
    /// Whether a given tree is held only to the trees on the grid that are no deeper.
    pub at_equal_depth: bool,
    /// The same for those that are no slower.
    pub at_equal_delay: bool,
    /// Whether some claim limits the depth. If nothing limits a path, facts need not say where their trees lie.
    pub asks_depth: bool,
}

impl Terms<'_> {
    /// Checks an answer. `readings` are the ways to take its tree, the first of them as it was written.
    pub fn entry<'r>(
        &self,
        name: &str,
        submission: &Submission,
        readings: impl Iterator<Item = Reading<'r>>,
    ) -> Entry {
        Entry::of(name, submission, readings, (self.net, &self.tolerance, self.minds_paths()))
    }

    fn minds_paths(&self) -> bool {
        let minds_delay = self.at_equal_delay || self.net.max_delay().is_some();
        self.at_equal_depth || self.asks_depth || self.net.has_limits() || minds_delay
    }

    /// What a tree shows that a method found for `problem`, which is `net` in integers. If those are rounded, it is
    /// measured again as written.
    pub fn facts_of(&self, tree: &LegalTree, (problem, net): (&Problem, &Net), by: Witness) -> Vec<Fact> {
        let bound = Bound::AtMost(net.units().decimal(tree.length()).into());
        if problem.rounding.is_none() && !self.minds_paths() {
            return vec![Fact { problem: problem.clone(), bound, witness: by }];
        }
        let among = if Scope::HananGrid.holds(net, tree.tree()) { Among::HananGrid } else { Among::Plane };
        let measures = tree.measures(net);
        let written = fact_of(self.net, &measures, among, &self.tolerance.noise, by.clone());
        let Some(rounding) = problem.rounding.clone() else { return vec![written] };
        // Rounded limits are looser, so the tree keeps all those that it keeps as written.
        let depth = problem.depth.iter().chain(&written.problem.depth).min().cloned();
        let has_limits = problem.has_limits || written.problem.has_limits;
        vec![
            Fact {
                problem: Problem {
                    rounding: Some(rounding),
                    among,
                    has_limits,
                    depth,
                    delay: None,
                    keeps_capacity: false,
                },
                bound,
                witness: by,
            },
            written,
        ]
    }
}

impl<'a, K: Kind> Terms<'a, K> {
    /// Claims are about the plane, and a legal tree may have any length.
    pub fn new(net: &'a K, tolerance: Tolerance) -> Self {
        Self {
            net,
            tolerance,
            scope: Scope::Plane,
            max_gap: None,
            insists_on_plane: false,
            at_equal_depth: false,
            at_equal_delay: false,
            asks_depth: false,
        }
    }

    /// The problem that an answer's length is held to.
    pub fn problem_of(&self, entry: &Entry) -> Problem {
        let names_grid =
            entry.claimed.scope == Some(Scope::HananGrid) || self.at_equal_depth || self.at_equal_delay;
        let scope = if names_grid { Scope::HananGrid } else { self.scope };
        self.own_problem(entry).unwrap_or_else(|| Problem::of(self.net, scope))
    }

    /// That problem, if it is one of the answer's own: the trees that are no deeper, or no slower.
    pub fn own_problem(&self, entry: &Entry) -> Option<Problem> {
        let Standing::Legal { depth, .. } = &entry.standing else { return None };
        match self.at_equal_depth {
            true => Some(Problem { depth: Some(depth.clone()), ..Problem::of(self.net, Scope::HananGrid) }),
            false => self.no_slower_than(entry.delays.as_ref()?),
        }
    }

    /// The problem of a legal tree with these delays, if it is held to those that are no slower.
    pub fn no_slower_than(&self, delays: &Delays) -> Option<Problem> {
        let own = || Problem { delay: Some(delays.max.clone()), ..Problem::of(self.net, Scope::HananGrid) };
        self.at_equal_delay.then(own)
    }

    /// All that an answer claims, or must hold to.
    pub fn claims_of(&self, entry: &Entry) -> Vec<Claim> {
        let (problem, claimed) = (self.problem_of(entry), &entry.claimed);
        let claim = |statement, fault, words| Claim::new(statement, Some(&entry.name), fault, words);
        let mut claims = match &entry.standing {
            Standing::Faulty(faults) => vec![Claim::plain(Statement::Faultless(faults.clone()))],
            Standing::NoTree => vec![claim(
                Statement::Infeasible(problem.clone()),
                FaultKind::NoTree,
                "no tree was given".into(),
            )],
            Standing::Bare(length) => self.claims_of_bare(entry, length, problem.clone()),
            Standing::Legal { .. } => Vec::new(),
        };
        let measures =
            [("length", claimed.length, entry.length.as_ref()), ("depth", claimed.depth, entry.depth())];
        for (what, stated, measure) in measures {
            if let Some((stated, measure)) = stated.zip(measure.cloned()) {
                let range = Amount::from(stated).widened(&self.tolerance.distance);
                let words = format!("the tree claims a {what} of {stated}");
                claims.push(claim(Statement::Within { measure, range }, FaultKind::WrongLength, words));
            }
        }
        let Some(length) = &entry.length else { return claims };
        let mut within = |problem, percent, words: String| {
            let words = format!("the tree is {length} long and {words}");
            claims.extend(
                self.gap(entry, problem, percent).map(|gap| claim(gap, FaultKind::NotOptimal, words)),
            );
        };
        if claimed.optimal {
            within(problem.clone(), Decimal::default(), "claims to be optimal".into());
        }
        if let Some(percent) = self.max_gap {
            let is_widened = self.insists_on_plane && self.own_problem(entry).is_none();
            let asked = if is_widened { Problem::of(self.net, Scope::Plane) } else { problem.clone() };
            // A claim to be optimal says more.
            if !claimed.optimal || asked != problem {
                within(asked, percent, format!("may be {percent}% over the optimum"));
            }
        }
        claims
    }

    /// That an answer is within `percent` of the optimum of `problem`, if it has a gap.
    pub fn gap(&self, entry: &Entry, problem: Problem, percent: Decimal) -> Option<Statement> {
        let (Standing::Legal { least, .. } | Standing::Bare(least)) = &entry.standing else { return None };
        Some(Statement::Gap { problem, length: least - &self.tolerance.optimum, percent: percent.into() })
    }

    /// A bare length says that there is such a tree, and one no deeper than any depth beside it.
    fn claims_of_bare(&self, entry: &Entry, length: &Amount, problem: Problem) -> Vec<Claim> {
        let claim = |statement, fault, words| Claim::new(statement, Some(&entry.name), fault, words);
        let depth = entry.claimed.depth.map(|depth| &depth.into() + &self.tolerance.distance);
        let (problem, most) = (Problem { depth, ..problem }, length + &self.tolerance.optimum);
        let exists = |words| claim(Statement::AtMost(problem.clone(), most), FaultKind::BelowOptimum, words);
        let Some(depth) = entry.claimed.depth else { return vec![exists(format!("the length is {length}"))] };
        let words = format!("the tree claims a depth of {depth}");
        let deep = claim(Statement::Feasible(problem.clone()), FaultKind::WrongLength, words);
        vec![deep, exists(format!("the length is {length} at a depth of {depth}"))]
    }

    /// What a case's known answers claim. `counted` is its number of optimal trees, if that was found.
    pub fn expectations(&self, expect: &Expect, counted: Option<&str>) -> Vec<Claim> {
        let [on_grid, in_plane] = [Scope::HananGrid, Scope::Plane].map(|scope| Problem::of(self.net, scope));
        let claim = |statement, field: &str, value: &dyn std::fmt::Display| {
            Claim::new(statement, None, FaultKind::WrongExpectation, format!("expect.{field} is {value}"))
        };
        let mut claims = Vec::new();
        // Each field, and whether it bounds the optimum from below and from above.
        for (field, stated, problem, sides) in [
            ("length", expect.length, &on_grid, [true, true]),
            ("plane_length", expect.plane_length, &in_plane, [true, true]),
            ("lower", expect.lower, &on_grid, [true, false]),
            ("upper", expect.upper, &on_grid, [false, true]),
        ] {
            let Some(stated) = stated else { continue };
            let [least, most] = Amount::from(stated).widened(&self.tolerance.optimum);
            let both = [Statement::AtLeast(problem.clone(), least), Statement::AtMost(problem.clone(), most)];
            let made = both.into_iter().zip(sides).filter(|&(_, is_made)| is_made);
            claims.extend(made.map(|(statement, _)| Claim {
                is_outside: sides != [true; 2],
                ..claim(statement, field, &stated)
            }));
        }
        if let Some(is_infeasible) = expect.infeasible {
            let statement = if is_infeasible { Statement::Infeasible } else { Statement::Feasible };
            // Like `length`, it is about the grid. That matters only under a limit on delay.
            let problem = if on_grid.delay.is_some() { on_grid } else { in_plane };
            claims.push(claim(statement(problem), "infeasible", &is_infeasible));
        }
        if let Some(trees) = &expect.trees {
            claims.push(claim(
                Statement::Count { claimed: trees.clone(), counted: counted.map(Into::into) },
                "trees",
                trees,
            ));
        }
        claims
    }
}
