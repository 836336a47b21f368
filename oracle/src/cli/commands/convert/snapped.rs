//! A snapped net reads back as exact. So its tree moves with it, and what was said of lengths must still hold.

use hanan_checker::check_submission;
use hanan_model::{Case, Decimal, Expect, Net, Submission};

/// Leaves a case that was not snapped as it is.
pub(super) fn as_exact(mut case: Case) -> Case {
    if case.net.units().error_bound().is_some() {
        case.tree = case.tree.map(|tree| moved(&tree, &case.net).unwrap_or(tree));
        widen(&mut case.expect, case.net.tolerance(None));
    }
    case
}

/// A claim that was right becomes the moved tree's measure. A wrong one stays.
fn moved(given: &Submission, net: &Net) -> Option<Submission> {
    let (fitted, checked) = (given.fit(net, None).ok()?, check_submission(net, given, None).ok()?);
    let legal = checked.report.as_ref().and_then(|report| report.legal());
    let depth = legal.and_then(|tree| tree.path_lengths(net).into_iter().max());
    let renewed = |claim: Decimal, measure: Option<Decimal>| {
        let [least, most] = claim.widened(checked.slack);
        measure.filter(|measure| (least..=most).contains(measure)).unwrap_or(claim)
    };
    let mut tree = Submission::from_tree(&fitted.tree?, net.units());
    tree.length = given.length.map(|claim| renewed(claim, checked.length));
    tree.depth = given.depth.map(|claim| renewed(claim, depth.map(|depth| net.units().decimal(depth))));
    tree.optimal = given.optimal;
    Some(tree)
}

/// The known lengths are those of the net before it moved, so they only bound this one's.
fn widen(expect: &mut Expect, slack: Decimal) {
    let (length, plane_length) = (expect.length.take(), expect.plane_length.take());
    let lower = [expect.lower, length, plane_length].into_iter().flatten().max();
    let upper = [expect.upper, length].into_iter().flatten().min();
    expect.lower = lower.map(|lower| lower.widened(slack)[0].max(Decimal::default()));
    expect.upper = upper.map(|upper| upper.widened(slack)[1]);
}
