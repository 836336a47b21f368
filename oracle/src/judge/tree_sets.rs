//! Judges the set of all optimal trees, and `expect.trees`.

use std::time::Duration;

use hanan_model::{Case, Deadline, FaultKind, Net, Wire};
use hanan_solver::posts::{self, BigUint};

use super::evidence::Evidence;
use super::{Finding, Judge};
use crate::Scope;
use crate::posts::{SetFault, prove_optimal_trees, submissions};

/// The name of the set's maker in reports.
const POSTS: &str = "posts";
/// A plain net of up to this many pins is counted unasked, in well under a millisecond.
const MAX_COUNTED_PINS: usize = 9;
/// Its set is proved too if it is this small, which takes some milliseconds.
const MAX_PROVED_PINS: usize = 5;
const MAX_PROVED_TREES: u32 = 32;
/// The time for a case that has no limit of its own.
const BUDGET: Duration = Duration::from_secs(60);

pub(super) struct TreeSet {
    /// The digits of the number of trees.
    pub count: Option<String>,
    /// Whether all that was asked about the set is decided.
    pub is_settled: bool,
}

pub(super) fn judge(
    judge: &Judge,
    case: &Case,
    has_tree: bool,
    evidence: &Evidence,
    faults: &mut Vec<Finding>,
) -> TreeSet {
    let (net, expected) = (&case.net, case.expect.trees.as_ref());
    let is_plain_within =
        |pins| !has_tree && judge.methods.is_empty() && net.is_plain() && net.distinct_pins().len() <= pins;
    let deadline = judge.settings.deadline.within(judge.time_limit.unwrap_or(BUDGET));
    let is_wanted = expected.is_some() || is_plain_within(MAX_COUNTED_PINS);
    let Some(set) = is_wanted.then(|| posts::TreeSet::of_net(net, &deadline).ok()).flatten() else {
        return TreeSet { count: None, is_settled: expected.is_none() };
    };
    let count = set.count();
    faults.extend(disagreement(net, &set, evidence));
    if is_plain_within(MAX_PROVED_PINS) && count <= MAX_PROVED_TREES.into() {
        faults.extend(set_faults(net, &set, &deadline));
    }
    if let Some(expected) =
        expected.filter(|expected| expected.parse::<BigUint>().ok().as_ref() != Some(&count))
    {
        let message = format!("expect.trees is {expected}, but the number of optimal trees is {count}");
        faults.push(Finding::new(FaultKind::WrongExpectation.name(), None, message));
    }
    TreeSet { count: Some(count.to_string()), is_settled: true }
}

/// The recurrence finds the optimum too, so it is held to the engines.
fn disagreement(net: &Net, set: &posts::TreeSet, evidence: &Evidence) -> Option<Finding> {
    let is_same_scope = !net.has_limits() || evidence.scope == Scope::HananGrid;
    let optimum = evidence.optimum().filter(|_| evidence.infeasible.is_none());
    let describe =
        |length: Option<_>| length.map_or("no tree".into(), |length| net.units().decimal(length).to_string());
    (is_same_scope && evidence.is_decided() && set.length() != optimum).then(|| {
        let [own, proved] = [set.length(), optimum].map(describe);
        let message = format!("the count of optimal trees found {own}, but the engines proved {proved}");
        Finding::new(FaultKind::EnginesDisagree.name(), Some(POSTS), message)
    })
}

fn set_faults(net: &Net, set: &posts::TreeSet, deadline: &Deadline) -> Vec<Finding> {
    let describe = |wire: &Wire| [wire.a, wire.b].map(|end| net.units().describe(end)).join(" to ");
    let finding = |fault: SetFault| {
        let message = match &fault {
            SetFault::Missing { wires } => {
                format!("the set lacks the tree {}", Vec::from_iter(wires.iter().map(describe)).join(", "))
            }
            SetFault::Extra { index, reason } => format!("tree {} of the set {reason}", index + 1),
        };
        Finding::new(fault.kind().name(), Some(POSTS), message)
    };
    let proof = prove_optimal_trees(net, submissions(net, set), deadline);
    proof.into_iter().flat_map(|proof| proof.faults).map(finding).collect()
}
