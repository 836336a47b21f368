//! Length against Elmore delay, exactly, over the topologies whose forks are on the Hanan grid.
//!
//! It is the recurrence of Dreyfus and Wagner (Networks 1, 1971) with a front of labels for each set of sinks and
//! each vertex. Two branches may run side by side, and two pins at one place are two sinks. All numbers are integers
//! that stand for the decimals as they were written, so a rounded net loses nothing here.
//!
//! ```
//! use hanan_engines::{Budget, delay};
//! use hanan_model::{Amount, Goal, Net, Parasitics, Point};
//!
//! let [resistance, capacitance, driver] = [1, 1, 0].map(Into::into);
//! let rc = Parasitics { resistance, capacitance, driver, loads: vec![0.into(); 3] };
//! let net = Net::new(vec![Point::new(0, 0), Point::new(10, 0), Point::new(10, 6)])?.with_rc(rc)?;
//! let curve = delay::solve(&net, Goal::Curve, &[], &Budget::default())?.expect("it has no deadline");
//! assert_eq!((&curve[0].0.length, &curve[0].0.delay), (&Amount::new(16, 0), &Amount::new(128, 0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod circuit;
mod labels;
mod rest;
mod search;
mod trace;

use bnum::types::I512;
use hanan_model::{Amount, Answer, Cost, Goal, Net, Topology};

use crate::Budget;
use crate::lowering::hanan::Grid;
use circuit::{Circuit, Number};
use search::{Question, Search};

/// Past this, the sets of sinks alone would take gigabytes.
pub const MAX_PINS: usize = 18;

/// Trees with their costs, by rising length and falling delay.
pub type Front = Vec<(Cost, Topology)>;

/// The trees that answer `goal`, as far as none of the `known` trees is as good. Those must be legal and on the grid.
/// So the front is empty if they hold the answer, or if no tree keeps the limits. A tree's nodes start with the pins.
///
/// `None` if the budget ends first. The error is why it cannot take the net.
pub fn solve(net: &Net, goal: Goal, known: &[Cost], budget: &Budget) -> Result<Option<Front>, String> {
    if net.pins().len() > MAX_PINS {
        return Err(format!("it takes delays of at most {MAX_PINS} pins"));
    }
    run(net, &Question { goal, known, sinks: net.pins().len() - 1, least_length: &Amount::default() }, budget)
}

/// Bounds for a net of any size: each legal tree on the grid costs at least one of these, in both respects.
///
/// It searches the trees of the `sinks` slowest sinks. The others add only their loads at the driver, and their own
/// least delays. No tree of the net may be under `least_length`.
pub fn floors(
    net: &Net,
    goal: Goal,
    sinks: usize,
    least_length: &Amount,
    budget: &Budget,
) -> Result<Option<Vec<Cost>>, String> {
    let sinks = sinks.max(1).min(net.pins().len().min(MAX_PINS) - 1);
    let front = run(net, &Question { goal, known: &[], sinks, least_length }, budget)?;
    Ok(front.map(|front| front.into_iter().map(|(cost, _)| cost).collect()))
}

fn run(net: &Net, question: &Question, budget: &Budget) -> Result<Option<Front>, String> {
    let rc = net.rc().ok_or("the net has no `rc`")?;
    let grid = match Grid::new(&net.clone().without_max_delay()) {
        Ok(grid) => grid,
        Err(Answer::Unsupported(reason)) => return Err(reason),
        Err(Answer::Infeasible(_)) => return Ok(Some(Vec::new())),
        Err(_) => return Ok(Some(at_one_point(net, question.goal))),
    };
    let circuit = Circuit::new(net, rc, &grid);
    match circuit.largest.bits() {
        ..63 => Ok(search::<i64>(&circuit, question, budget)),
        63..127 => Ok(search::<i128>(&circuit, question, budget)),
        127..511 => Ok(search::<I512>(&circuit, question, budget)),
        _ => Err("its delays would have more than 150 digits".into()),
    }
}

fn search<N: Number>(circuit: &Circuit, question: &Question, budget: &Budget) -> Option<Front> {
    let net = circuit.net;
    if net.has_limits() || (question.goal == Goal::FastestOnAverage && net.max_delay().is_some()) {
        Search::<N, 3>::run(circuit, question, budget).map(|search| trace::front(&search))
    } else {
        Search::<N, 1>::run(circuit, question, budget).map(|search| trace::front(&search))
    }
}

/// With all the pins at the source, only the driver delays them.
fn at_one_point(net: &Net, goal: Goal) -> Front {
    let sinks = || (0..net.pins().len()).filter(|&pin| pin != net.source());
    let of_sink = |pin: usize| net.rc().map(|rc| &Amount::from(rc.driver) * &rc.loads[pin].into());
    let delay: Amount = sinks().filter_map(of_sink).sum();
    if net.max_delay().is_some_and(|limit| delay > *limit) {
        return Vec::new();
    }
    let count = if goal == Goal::FastestOnAverage { sinks().count() } else { 1 };
    let star = Topology::new(net.pins().to_vec(), sinks().map(|pin| [net.source(), pin]).collect());
    let cost = Cost { length: Amount::default(), delay: &delay * &Amount::new(count as i128, 0) };
    vec![(cost, star.expect("each edge joins two pins"))]
}
