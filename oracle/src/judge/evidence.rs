//! What is known about a case's optimum, and what each answer must therefore respect.
//!
//! A legal tree is a fact, and an engine's bound is a claim. So the upper bound is the shortest legal
//! tree from anyone, and a bound that such a tree contradicts is reported and not believed.

use std::time::Duration;

use hanan_model::{Decimal, FaultKind, Length, Net, Units};

use super::entry::{Entry, Standing};
use crate::{Judge, Method, Outcome, Scope, Settings, Status, bounds, exact};

/// A legal tree.
pub(super) struct Known {
    pub length: Decimal,
    pub by: String,
    /// The most that it may be, given rounding.
    most: Decimal,
}

pub(super) struct Evidence {
    pub units: Units,
    pub scope: Scope,
    pub lower: Length,
    /// The shortest legal tree in scope.
    pub upper: Option<Known>,
    /// The same, or a shorter one that is out of scope but keeps its limits exactly.
    shortest: Option<Known>,
    /// Who proved it and why, if no legal tree contradicts them.
    pub infeasible: Option<(String, String)>,
    /// Each engine, its bound, and whether that is believed. No bound says that there is no tree.
    claims: Vec<(String, Option<Length>, bool)>,
    /// The shortest tree of any engine, and whose it is.
    engine_tree: Option<(Length, String)>,
    /// A bound for trees out of scope too. It is sought only under limits, for an answer that needs it.
    free_lower: Option<Length>,
    /// Whether more time would have raised that bound.
    is_free_lower_open: bool,
}

impl Evidence {
    pub fn gather(net: &Net, entries: &[Entry], judge: &Judge) -> Self {
        let units = net.units();
        let shortest_of = |counts: fn(&Entry) -> bool| {
            let lengths =
                entries.iter().filter(|entry| counts(entry)).filter_map(|entry| Some((entry, entry.length?)));
            let (entry, length) = lengths.min_by_key(|(entry, length)| length.widened(entry.slack)[1])?;
            Some(Known { length, by: entry.name.clone(), most: length.widened(entry.slack)[1] })
        };
        let upper = shortest_of(|entry| entry.standing == Standing::InScope);
        let shortest = shortest_of(|entry| entry.is_legal() && !entry.strains_limits);
        // A tree that keeps its limits only within the tolerance refutes no proof that none keeps them.
        let has_tree = shortest.is_some();
        let proofs = || entries.iter().filter_map(|entry| Some((entry.name.clone(), entry.proof()?)));
        let is_believed = |lower: Option<Length>| match lower {
            Some(lower) => upper.as_ref().is_none_or(|known| units.decimal(lower) <= known.most),
            None => !has_tree,
        };
        let claims: Vec<_> =
            proofs().map(|(by, proof)| (by, proof.lower(), is_believed(proof.lower()))).collect();
        let infeasible = proofs().find_map(|(by, proof)| match proof {
            Outcome::Infeasible { reason } if !has_tree => Some((by, reason.clone())),
            _ => None,
        });
        let mut evidence = Self {
            units,
            scope: judge.settings.scope_for(net),
            lower: claims
                .iter()
                .filter_map(|&(_, lower, is_believed)| lower.filter(|_| is_believed))
                .max()
                .unwrap_or(0),
            infeasible: infeasible.or_else(|| {
                Some(("the model".into(), bounds::plainly_infeasible(net).filter(|_| !has_tree)?))
            }),
            engine_tree: proofs().filter_map(|(by, proof)| Some((proof.length()?, by))).min(),
            upper,
            shortest,
            claims,
            free_lower: None,
            is_free_lower_open: false,
        };
        if !evidence.is_decided() {
            evidence.lower = evidence.lower.max(bounds::simple_lower(net));
        }
        let needs_free_lower = |entry: &Entry| match entry.standing {
            Standing::BareLength => {
                entry.length < evidence.lower_decimal() && evidence.may_leave_scope(entry)
            }
            _ => entry.strains_limits && evidence.infeasible.is_some(),
        };
        if net.has_limits() && entries.iter().any(needs_free_lower) {
            // No tree that keeps the limits is shorter than the best one that need not.
            let free = solve_aside(&net.clone().without_limits(), Scope::Plane, judge);
            evidence.free_lower = Some(free.as_ref().and_then(Outcome::lower).unwrap_or(0));
            evidence.is_free_lower_open = !free.is_some_and(|free| free.is_decided());
        }
        evidence
    }

    /// Under limits, whether a bare length may be that of a tree off the Hanan grid, or shows one off the integers.
    fn may_leave_scope(&self, entry: &Entry) -> bool {
        let ([least, most], places) =
            (entry.length.unwrap_or_default().widened(entry.slack), self.units.places());
        self.scope == Scope::HananGrid || least.ceil(places) > most.floor(places)
    }

    pub fn lower_decimal(&self) -> Option<Decimal> {
        self.infeasible.is_none().then(|| self.units.decimal(self.lower))
    }

    /// The optimum, if it is proved.
    pub fn optimum(&self) -> Option<Length> {
        let lower = self.units.decimal(self.lower);
        let is_met = self.engine_tree.as_ref().is_some_and(|&(length, _)| length == self.lower)
            || self.upper.as_ref().is_some_and(|known| known.length <= lower);
        is_met.then_some(self.lower)
    }

    pub fn is_decided(&self) -> bool {
        self.infeasible.is_some() || self.optimum().is_some()
    }

    pub fn status(&self) -> Status {
        match &self.upper {
            _ if self.infeasible.is_some() => Status::Infeasible,
            Some(_) if self.optimum().is_some() => Status::Optimal,
            Some(_) => Status::Bounded,
            None => Status::Failed,
        }
    }

    /// The engines that each proved the result alone.
    pub fn confirmed_by(&self, entries: &[Entry]) -> Vec<String> {
        let agrees =
            |proof: &Outcome| proof.is_decided() && self.is_decided() && proof.length() == self.optimum();
        entries
            .iter()
            .filter(|entry| entry.proof().is_some_and(agrees))
            .map(|entry| entry.name.clone())
            .collect()
    }

    /// Adds the faults of an entry's length and claims. Says whether all that was asked of it is settled.
    pub fn judge(&self, entry: &mut Entry, max_gap: Option<Decimal>) -> bool {
        self.judge_claim(entry);
        let Some(length) = entry.length.filter(|_| entry.standing != Standing::Nothing) else {
            let is_silent = entry.run.is_none() && entry.skipped.is_none() && entry.faults.is_empty();
            if is_silent && self.upper.is_some() {
                entry.fault(FaultKind::NoTree, "no tree was given, but the case has one".into());
            }
            return !is_silent || self.infeasible.is_some() || self.upper.is_some();
        };
        let [_, most] = length.widened(entry.slack);
        self.judge_shortness(entry, length, most);
        // Under all known trees and over the bound, a bare length may or may not be below the optimum.
        let is_credible = entry.standing != Standing::BareLength
            || (self.is_decided() && !self.is_free_lower_open)
            || self.upper.as_ref().is_some_and(|known| known.length <= most);
        self.judge_excess(entry, length, max_gap) & (is_credible || !entry.faults.is_empty())
    }

    /// Says whether it is settled that the entry is within the gap that it claims or is allowed.
    fn judge_excess(&self, entry: &mut Entry, length: Decimal, max_gap: Option<Decimal>) -> bool {
        let [least, _] = length.widened(entry.slack);
        let allowed_gap = if entry.claims_optimal { Some(Decimal::default()) } else { max_gap };
        let Some(gap) = allowed_gap.filter(|_| !entry.gives_bounds()) else { return true };
        if let Some(known) = self.shortest.as_ref().filter(|known| least > plus_percent(known.most, gap)) {
            let Known { by, length: best, .. } = known;
            let message = if entry.claims_optimal {
                format!("the tree claims to be optimal, but it is {length} long and {by} found one of {best}")
            } else {
                format!("the tree is {length} long, more than {gap}% over the {best} that {by} found")
            };
            entry.fault(FaultKind::NotOptimal, message);
            return true;
        }
        // Where no tree keeps the limits, one that strains them has no optimum to be held to, but only a bound.
        let lower = self.lower.max(self.free_lower.unwrap_or(0));
        self.optimum().is_some()
            || (self.infeasible.is_some() && entry.standing == Standing::BareLength)
            || least <= plus_percent(self.units.decimal(lower), gap)
    }

    /// An engine's claim that another engine's tree refutes is charged to the one that made the claim.
    fn judge_claim(&self, entry: &mut Entry) {
        let (Some(proof), Some((length, by))) = (entry.proof(), &self.engine_tree) else { return };
        let claim = match proof.lower() {
            None => "that there is no tree".into(),
            Some(lower) if lower > *length => format!("that no tree is under {}", self.units.decimal(lower)),
            Some(_) => return,
        };
        let message =
            format!("{} claims {claim}, but {by} found one of {}", entry.name, self.units.decimal(*length));
        entry.fault(FaultKind::EnginesDisagree, message);
    }

    fn judge_shortness(&self, entry: &mut Entry, length: Decimal, most: Decimal) {
        let refutes =
            |&&(_, lower, is_believed): &&(String, Option<Length>, bool)| match (entry.standing, lower) {
                (Standing::InScope, Some(lower)) => most < self.units.decimal(lower),
                (Standing::InScope | Standing::OutOfScope, None) => !is_believed,
                _ => false,
            };
        let broken = if entry.standing != Standing::BareLength {
            let claim = self.claims.iter().find(refutes).filter(|_| !entry.gives_bounds());
            claim.map(|(by, lower, _)| match lower {
                Some(lower) => format!(
                    "{by} proved that no tree is under {}; one of them is wrong",
                    self.units.decimal(*lower)
                ),
                None => format!("{by} proved that there is no tree; one of them is wrong"),
            })
        } else if let Some((_, reason)) = &self.infeasible {
            Some(format!("there is no tree: {reason}"))
        } else {
            let lower = self.free_lower.filter(|_| self.may_leave_scope(entry)).unwrap_or(self.lower);
            let lower = self.units.decimal(lower);
            (most < lower).then(|| format!("no tree is under {lower}"))
        };
        if let Some(broken) = broken {
            entry.fault(FaultKind::BelowOptimum, format!("the length is {length}, but {broken}"));
        }
    }
}

/// An exact solve that the case's own methods did not make.
pub(super) fn solve_aside(net: &Net, scope: Scope, judge: &Judge) -> Option<Outcome> {
    let deadline = judge.settings.deadline.within(judge.time_limit.unwrap_or(Duration::from_secs(30)));
    let settings =
        Settings { deadline, scope, memory_limit: judge.settings.memory_limit, ..Settings::default() };
    Method::named(exact::NAME)?.solve(net, &settings).ok()
}

/// `length` plus `percent` of it, exactly. The percentage is read to 9 places and up to 10^6.
fn plus_percent(length: Decimal, percent: Decimal) -> Decimal {
    let factor = 100_000_000_000 + percent.floor(9).clamp(0, 1_000_000_000_000_000);
    Decimal::new(length.floor(length.places()).saturating_mul(factor), length.places() + 11)
}
