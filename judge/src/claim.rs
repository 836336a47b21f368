//! What can be asked of a case, and the one function that decides it.
//!
//! A claim's numbers already have their tolerance, so every comparison here is exact.

use hanan_model::{Amount, FaultKind};

use crate::facts::{Facts, Known, Witness};
use crate::finding::Finding;
use crate::problem::Problem;

/// Something that is true or false of a case.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Statement {
    /// These faults, from the checker or from whoever ran the method, are none.
    Faultless(Vec<Finding>),
    /// No tree contradicts a lower bound.
    Consistent,
    /// A measure that was taken is in the range that was claimed.
    Within { measure: Amount, range: [Amount; 2] },
    /// The problem has a tree.
    Feasible(Problem),
    /// It has none.
    Infeasible(Problem),
    /// It has a tree that is no longer than this.
    AtMost(Problem, Amount),
    /// It has none that is shorter than this.
    AtLeast(Problem, Amount),
    /// A tree of this length is at most `percent` over the optimum. The lack of an optimum does not show that, but for
    /// a tree that is faster than all of the problem's.
    Gap { problem: Problem, length: Amount, percent: Amount },
    /// Its optimum is proved, or that it has none; with `by_certificate`, by a certificate alone.
    Settled { problem: Problem, by_certificate: bool },
    /// A number of trees, in digits, is the one that was counted.
    Count { claimed: String, counted: Option<String> },
}

/// A statement, who makes it, and what it means if it is false.
#[derive(Clone, Debug)]
pub struct Claim {
    /// What is claimed.
    pub statement: Statement,
    /// The method or the given tree that makes it. `None` for the case itself.
    pub whose: Option<String>,
    /// The fault if it is refuted.
    pub fault: FaultKind,
    /// The claim in words, such as "expect.length is 19".
    pub words: String,
    /// Whether it is outside knowledge, which may stay open in a case that passes.
    pub(crate) is_outside: bool,
}

/// What the facts say of a claim.
#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    /// It is true.
    Proved(Witness),
    /// It is false. An illegal tree has a finding for each of its faults; anything else has one.
    Refuted(Vec<Finding>),
    /// The facts allow either.
    Open,
}

impl Claim {
    /// A claim that must be proved.
    pub fn new(statement: Statement, whose: Option<&str>, fault: FaultKind, words: String) -> Self {
        Self { statement, whose: whose.map(str::to_owned), fault, words, is_outside: false }
    }

    /// A claim whose refutation brings its own findings.
    pub fn plain(statement: Statement) -> Self {
        Self::new(statement, None, FaultKind::EnginesDisagree, String::new())
    }

    /// The claim that a problem is settled, which no fact can refute.
    pub fn settled(problem: Problem, by_certificate: bool) -> Self {
        let words = if by_certificate { "a certificate is asked for" } else { "the optimum is asked for" };
        Self { words: words.into(), ..Self::plain(Statement::Settled { problem, by_certificate }) }
    }

    /// The problem whose bounds decide it, if any do.
    pub fn problem(&self) -> Option<&Problem> {
        use Statement::{AtLeast, AtMost, Feasible, Gap, Infeasible, Settled};
        match &self.statement {
            Feasible(problem) | Infeasible(problem) | AtMost(problem, _) | AtLeast(problem, _) => {
                Some(problem)
            }
            Gap { problem, .. } | Settled { problem, .. } => Some(problem),
            _ => None,
        }
    }
}

/// Decides a claim from the facts alone.
pub fn decide(claim: &Claim, facts: &Facts) -> Decision {
    decide_on(claim, &claim.problem().map(|problem| facts.about(problem)).unwrap_or_default(), facts)
}

/// `known` is what the facts give for the claim's problem.
pub(crate) fn decide_on(claim: &Claim, known: &Known, facts: &Facts) -> Decision {
    let no_tree = || known.infeasible.map(|(reason, _)| format!("there is no tree: {reason}"));
    let found = |(length, by): &(Amount, &Witness)| format!("{by} found a tree of {length}");
    // Who proves it, and what speaks against it.
    let (proof, refutation) = match &claim.statement {
        Statement::Faultless(faults) => return without(faults.clone()),
        Statement::Consistent => return without(facts.conflicts()),
        Statement::Within { measure, range: [least, most] } => match (least..=most).contains(&measure) {
            true => (Some(&Witness::Geometry), None),
            false => (None, Some(format!("it is {measure}"))),
        },
        Statement::Feasible(_) => (known.feasible, no_tree()),
        Statement::Infeasible(_) => {
            (known.infeasible.map(|(_, by)| by), known.feasible.map(|by| format!("{by} found a tree")))
        }
        Statement::AtMost(_, most) => {
            let over = known.lower.as_ref().filter(|(lower, _)| lower > most);
            let proof = known.upper.as_ref().filter(|(upper, _)| upper <= most).map(|&(_, by)| by);
            (proof, no_tree().or(over.map(|(lower, _)| format!("no tree is under {lower}"))))
        }
        Statement::AtLeast(_, least) => {
            let proof = known.lower.as_ref().filter(|(lower, _)| lower >= least).map(|&(_, by)| by);
            let under = known.upper.as_ref().filter(|(upper, _)| upper < least);
            (proof.or(known.infeasible.map(|(_, by)| by)), under.map(found))
        }
        Statement::Gap { length, percent, problem } => {
            let allows = |best: &Amount| *length <= best + &(&(best * percent) * &Amount::new(1, 2));
            let proof = known.lower.as_ref().filter(|(lower, _)| allows(lower)).map(|&(_, by)| by);
            let proof = proof.or(known.infeasible.filter(|_| problem.delay.is_some()).map(|(_, by)| by));
            (proof, known.upper.as_ref().filter(|(upper, _)| !allows(upper)).map(found))
        }
        Statement::Settled { problem, by_certificate } => {
            let told = facts.told_by(problem, |witness| !by_certificate || *witness == Witness::Certificate);
            return told.settled().cloned().map_or(Decision::Open, Decision::Proved);
        }
        Statement::Count { claimed, counted } => match counted {
            Some(counted) if counted == claimed => (Some(&Witness::Geometry), None),
            _ => (None, counted.as_ref().map(|counted| format!("the number of optimal trees is {counted}"))),
        },
    };
    match (proof, refutation) {
        (_, Some(fact)) => {
            let message = format!("{}, but {fact}", claim.words);
            Decision::Refuted(vec![Finding::fault(claim.fault, claim.whose.as_deref(), message)])
        }
        (proof, None) => proof.cloned().map_or(Decision::Open, Decision::Proved),
    }
}

fn without(faults: Vec<Finding>) -> Decision {
    if faults.is_empty() { Decision::Proved(Witness::Geometry) } else { Decision::Refuted(faults) }
}
