//! What the inquiry must know of each kind of problem. All the rest is the same for every kind.

use std::borrow::Cow;

use hanan_judge::{Entry, Fact, Problem, Terms, Witness};
use hanan_model::{Amount, Decimal, Graph, Kind, LayeredNet, Net, Submission};
use hanan_solver::obstacles::shortest_distances;

use crate::run::Solvable;

/// A kind of problem that can be judged: a [`Net`], a [`LayeredNet`] or a [`Graph`].
pub trait Subject: Solvable {
    /// Checks an answer.
    fn entry(terms: &Terms<Self>, name: &str, submission: &Submission) -> Entry;

    /// What a method's tree of a problem shows. The problem comes with its form in integers.
    fn facts_of(terms: &Terms<Self>, tree: &Self::Tree, of: (&Problem, &Self), by: Witness) -> Vec<Fact>;

    /// The case's own with the limits of `problem`, loosened by no more than the tolerance allows. `None` if no path
    /// can keep them.
    fn under<'a>(
        terms: &Terms<'a, Self>,
        _problem: &Problem,
        _has_stated_tolerance: bool,
    ) -> Option<Cow<'a, Self>> {
        Some(Cow::Borrowed(terms.net))
    }

    /// If it is rounded, the same with limits so tight that its trees keep them as written.
    fn tightened(&self) -> Option<Self> {
        None
    }
}

/// What the engines solve in place of `problem`, given that it is `net` in integers.
pub(super) fn rounded(problem: Problem, net: &impl Kind) -> Problem {
    net.as_net().into_iter().fold(problem, Problem::rounded)
}

impl Subject for Net {
    fn entry(terms: &Terms, name: &str, submission: &Submission) -> Entry {
        terms.entry(
            name,
            submission,
            hanan_formats::readings(terms.net, submission, &terms.tolerance.coordinate),
        )
    }

    fn facts_of(terms: &Terms, tree: &Self::Tree, of: (&Problem, &Self), by: Witness) -> Vec<Fact> {
        terms.facts_of(tree, of, by)
    }

    fn under<'a>(terms: &Terms<'a>, problem: &Problem, has_stated_tolerance: bool) -> Option<Cow<'a, Self>> {
        let net = match &problem.delay {
            own if own.as_ref() == terms.net.max_delay() => Cow::Borrowed(terms.net),
            Some(limit) => Cow::Owned(terms.net.clone().with_max_delay(limit.clone()).ok()?),
            None => Cow::Owned(terms.net.clone().without_max_delay()),
        };
        let is_own = problem.depth.is_none() && problem.has_limits == net.has_limits();
        if is_own && (!has_stated_tolerance || !problem.has_limits) {
            return Some(net);
        }
        let depth = problem.depth.as_ref().map(Amount::to_decimal);
        let limit =
            |pin| net.written_limit(pin).filter(|_| problem.has_limits).into_iter().chain(depth).min();
        let limits: Vec<Option<Decimal>> = (0..net.pins().len()).map(limit).collect();
        hanan_formats::with_limits(net.into_owned(), limits, Some(&terms.tolerance.noise))
            .ok()
            .map(Cow::Owned)
    }

    fn tightened(&self) -> Option<Self> {
        let (error, shortest) = (self.units().error_bound()?, shortest_distances(self).ok()?);
        let tightened =
            |pin: usize| Some((self.limit(pin)? - 2 * error).max(shortest[pin]?).min(self.limit(pin)?));
        self.clone().with_limits((0..shortest.len()).map(tightened).collect()).ok()
    }
}

impl Subject for Graph {
    fn entry(terms: &Terms<Self>, name: &str, submission: &Submission) -> Entry {
        terms.entry(name, submission)
    }

    fn facts_of(terms: &Terms<Self>, tree: &Self::Tree, _: (&Problem, &Self), by: Witness) -> Vec<Fact> {
        vec![terms.fact_of(tree, by)]
    }
}

impl Subject for LayeredNet {
    fn under<'a>(terms: &Terms<'a, Self>, problem: &Problem, _: bool) -> Option<Cow<'a, Self>> {
        let is_own = problem.keeps_capacity == terms.net.keeps_capacity();
        Some(if is_own { Cow::Borrowed(terms.net) } else { Cow::Owned(terms.net.clone().with_room(None)) })
    }

    fn entry(terms: &Terms<Self>, name: &str, submission: &Submission) -> Entry {
        terms.entry(
            name,
            submission,
            hanan_formats::layered_readings(terms.net, submission, &terms.tolerance.coordinate),
        )
    }

    fn facts_of(
        terms: &Terms<Self>,
        tree: &Self::Tree,
        (_, net): (&Problem, &Self),
        by: Witness,
    ) -> Vec<Fact> {
        vec![Terms::new(net, terms.tolerance.clone()).fact_of(tree, by)]
    }
}
