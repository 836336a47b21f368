//! What can be said about a net without a search. None of it uses the solver, which it helps to judge.

use hanan_model::{Length, Net};

use crate::engines::fst::Spanning;

/// Past this, the spanning tree takes longer than half a second.
const MAX_SPANNING_PINS: usize = 400_000;

/// A reason that needs no graph: a pin inside an obstacle, or one farther from the source than its limit.
pub(crate) fn plainly_infeasible(net: &Net) -> Option<String> {
    if let Some((pin, obstacle)) = net.buried_pin() {
        return Some(format!("{} is inside obstacle {obstacle}", describe_pin(net, pin)));
    }
    let distance = |pin: usize| net.source_point().distance(net.pins()[pin]);
    let pin = (0..net.pins().len()).find(|&pin| net.limit(pin).is_some_and(|limit| limit < distance(pin)))?;
    Some(out_of_reach(net, pin, distance(pin)))
}

pub(crate) fn describe_pin(net: &Net, pin: usize) -> String {
    format!("pin {pin} at {}", net.units().describe(net.pins()[pin]))
}

/// Says that there is no path to `pin`.
pub(crate) fn cut_off(net: &Net, pin: usize) -> String {
    format!("obstacles cut {} off from the source", describe_pin(net, pin))
}

/// Says that no path to `pin` is shorter than `shortest`, which is over its limit.
pub(crate) fn out_of_reach(net: &Net, pin: usize, shortest: Length) -> String {
    let [shortest, limit] = [shortest, net.limit(pin).unwrap_or(0)].map(|length| net.units().decimal(length));
    format!("every path to {} is at least {shortest} long, over its limit of {limit}", describe_pin(net, pin))
}

pub(crate) fn simple_lower(net: &Net) -> Length {
    from_spanning_tree(net, spanning_length(net).unwrap_or(0))
}

/// The half-perimeter, or two thirds of the spanning tree (Hwang, SIAM J. Applied Math. 30, 1976).
/// Obstacles and limits only lengthen a tree, so it holds for every net.
pub(crate) fn from_spanning_tree(net: &Net, length: Length) -> Length {
    net.bounds().half_perimeter().max(length - length / 3)
}

/// The minimum spanning tree of the pins. `None` for a huge net.
pub(crate) fn spanning_length(net: &Net) -> Option<Length> {
    (net.pins().len() <= MAX_SPANNING_PINS).then(|| Spanning::new(&net.distinct_pins()).length())
}
