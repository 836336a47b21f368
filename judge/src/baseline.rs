//! What an earlier run of the same net excuses, and what it demands.

use hanan_model::{Amount, Decimal, FaultKind, Kind, Scope};

use crate::claim::{Claim, Statement};
use crate::facts::Facts;
use crate::finding::Finding;
use crate::problem::Problem;
use crate::terms::Terms;

/// One net's result in an earlier run.
#[derive(Clone, Debug)]
pub struct Baseline {
    /// What tells the net from any other. Results of the first release have none.
    pub digest: Option<String>,
    /// The number of pins.
    pub degree: usize,
    /// The trees that the bounds are about.
    pub scope: Scope,
    /// The lower bound. `None` if the net was infeasible.
    pub lower: Option<Decimal>,
    /// The shortest tree.
    pub upper: Option<Decimal>,
    /// How far rounding had moved the lengths.
    pub error_bound: Decimal,
    /// Each method or given tree, with its length, legal or not.
    pub lengths: Vec<(String, Option<Decimal>)>,
    /// Whose faults it had, their kind, and how many.
    pub faults: Vec<(Option<String>, String, usize)>,
    /// Whether a longer tree is excused, since the [`Total`](crate::Total) of the run is judged instead.
    pub by_total: bool,
}

/// How a net compares with the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Change {
    /// It has a longer tree, or more faults of some kind.
    Worse,
    /// It is not worse, and has a shorter tree or fewer faults.
    Better,
    /// Neither.
    Same,
    /// The baseline has no such net, or none of its methods.
    New,
    /// The baseline has another net by this name.
    Replaced,
}

/// A net beside its baseline.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The sum of it.
    pub change: Change,
    /// The trees that are legal in both runs.
    pub shifts: Vec<Shift>,
}

/// The lengths of a tree that is legal in both runs.
#[derive(Clone, Debug)]
pub struct Shift {
    /// Its name in reports.
    pub name: String,
    /// In the baseline.
    pub before: Decimal,
    /// In this run.
    pub now: Decimal,
    /// How far they may differ and still count as equal.
    pub margin: Decimal,
}

impl Baseline {
    /// Whether it is of this net. With no digest, the degree must be the same and the bounds must not contradict the facts.
    pub fn is_of(&self, digest: &str, terms: &Terms<impl Kind>, facts: &Facts) -> bool {
        if let Some(own) = &self.digest {
            return own == digest;
        }
        // The first release knew only nets, and took a graph for its terminals' points.
        let Some(net) = terms.net.as_net() else { return false };
        let (known, margin) = (facts.about(&Problem::of(net, self.scope)), self.margin(terms));
        let is_over = |lower: Option<Amount>, upper: Option<Amount>| {
            lower.zip(upper).is_some_and(|(l, u)| l > &u + &margin)
        };
        self.degree == net.pins().len()
            && (self.lower.is_some() || known.feasible.is_none())
            && (self.upper.is_none() || known.infeasible.is_none())
            && !is_over(self.lower.map(Into::into), known.upper.map(|(upper, _)| upper))
            && !is_over(known.lower.map(|(lower, _)| lower), self.upper.map(Into::into))
    }

    /// Whether it has a result by this name.
    pub fn has(&self, name: &str) -> bool {
        self.lengths.iter().any(|(method, _)| method == name)
    }

    /// That a legal tree of this length is no longer than the one that had its name, and whether it is shorter.
    pub fn claim(&self, name: &str, length: Decimal, terms: &Terms<impl Kind>) -> Option<(Claim, bool)> {
        let before = self.legal_length(name)?;
        let ([least, most], measure) =
            (Amount::from(before).widened(&self.margin(terms)), Amount::from(length));
        let (is_shorter, words) = (measure < least, format!("the length was {before} in the baseline"));
        let statement = Statement::Within { range: [measure.clone().min(least), most], measure };
        Some((Claim::new(statement, Some(name), FaultKind::Regression, words), is_shorter))
    }

    /// What a legal tree of this length adds to the total of its name.
    pub fn shift(&self, name: &str, now: Decimal, terms: &Terms<impl Kind>) -> Option<Shift> {
        let before = self.legal_length(name)?;
        Some(Shift { name: name.into(), before, now, margin: self.margin(terms).to_decimal() })
    }

    /// Whether `fault`, one of `all`, leaves the verdict as it is.
    pub(crate) fn excuses(&self, fault: &Finding, all: &[Finding]) -> bool {
        (self.by_total && fault.kind == FaultKind::Regression.name()) || self.had(fault, all)
    }

    fn count(&self, is_counted: impl Fn(&Option<String>, &str) -> bool) -> usize {
        let counted = self.faults.iter().filter(|(method, kind, _)| is_counted(method, kind));
        counted.fold(0, |sum, &(.., count)| sum.saturating_add(count))
    }

    /// Whether `fault`, one of `all`, is of a kind of which its tree had at least as many. A regression is never old.
    fn had(&self, fault: &Finding, all: &[Finding]) -> bool {
        let is_like = |method: &Option<String>, kind: &str| *method == fault.method && kind == fault.kind;
        let before = self.count(is_like);
        fault.kind != FaultKind::Regression.name()
            && all.iter().filter(|other| is_like(&other.method, other.kind)).count() <= before
    }

    /// How a net with these `faults` compares.
    pub fn change(&self, faults: &[Finding], has_shorter_tree: bool) -> Change {
        let before = self.count(|_, kind| kind != FaultKind::Regression.name());
        if kinds(faults).any(|fault| !self.had(fault, faults)) {
            Change::Worse
        } else if has_shorter_tree || faults.len() < before {
            Change::Better
        } else {
            Change::Same
        }
    }

    /// The first release measured a given tree on the rounded net.
    fn margin(&self, terms: &Terms<impl Kind>) -> Amount {
        let rounding = if self.digest.is_some() { Decimal::default() } else { self.error_bound };
        &terms.tolerance.distance + &(&Amount::from(rounding) * &Amount::new(4, 0))
    }

    /// An illegal tree may be short, so its length sets no standard.
    fn legal_length(&self, name: &str) -> Option<Decimal> {
        use FaultKind::{BrokenPromise, NotOptimal, Regression, WrongLength};
        let leaves_legal = |kind: &str| {
            [WrongLength, NotOptimal, BrokenPromise, Regression].iter().any(|own| own.name() == kind)
        };
        let mut own = self.faults.iter().filter(|(method, ..)| method.as_deref() == Some(name));
        let (_, length) = self.lengths.iter().find(|(method, _)| method == name)?;
        length.filter(|_| own.all(|(_, kind, _)| leaves_legal(kind)))
    }
}

/// One fault of each run of like ones. A tree may have a million.
pub(crate) fn kinds(faults: &[Finding]) -> impl Iterator<Item = &Finding> {
    faults.chunk_by(|a, b| (a.kind, &a.method) == (b.kind, &b.method)).map(|like| &like[0])
}
