//! Times one of our methods on one thread.

use std::str::FromStr;
use std::time::Duration;

use hanan_model::{Deadline, Length, Net, Point};
use hanan_solver::plain::{Batch, BatchError, Branch, Coordinate, Heuristic, node_count};

use super::clock;
use super::report::{Output, Pass};
use super::sets::Set;
use crate::cli::exit::Exit;
use crate::{Lengths, Method, MethodError, Outcome, Settings};

#[derive(Clone)]
pub struct Choice {
    text: String,
    method: Method,
    accuracy: Option<u32>,
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, accuracy) = text.split_once(':').map_or((text, None), |(name, rest)| (name, Some(rest)));
        let method = Method::named(name).ok_or("there is no such method; `oracle methods` lists them")?;
        let parse = |text: &str| text.parse().ok().filter(|&accuracy| accuracy > 0);
        let accuracy = accuracy.map(|text| parse(text).ok_or("the accuracy must be a whole number from 1"));
        Ok(Self { text: text.into(), method, accuracy: accuracy.transpose()? })
    }
}

impl Choice {
    /// What the batch calls run for this method, if they apply. On the smallest nets `exact` is the table.
    fn heuristic(&self, set: &Set) -> Option<Heuristic> {
        let mut lengths = Lengths::by(self.method);
        lengths.accuracy = self.accuracy;
        let is_looked_up = set.cases.iter().all(|case| lengths.looks_up(case.net.pins().len()));
        lengths.heuristic().or(is_looked_up.then(|| Heuristic::flute(1)))
    }

    /// The `wanted` outputs if the batch calls apply, and otherwise wires.
    pub fn outputs(&self, set: &Set, wanted: &[Output]) -> Vec<Output> {
        if self.heuristic(set).is_some() && set.is_plain() { wanted.to_vec() } else { vec![Output::Wires] }
    }

    pub fn time(&self, set: &Set, output: Output, limit: Duration) -> Result<Pass, (Exit, String)> {
        let (lengths, is_proved, time) = match self.heuristic(set).filter(|_| output != Output::Wires) {
            Some(heuristic) => {
                let (lengths, time) = time_batch::<i32>(set, heuristic, output)
                    .or_else(|| time_batch::<i64>(set, heuristic, output))
                    .expect("valid nets are a valid batch");
                (lengths, Vec::new(), time)
            }
            None => {
                let pass = || set.cases.iter().map(|case| self.solve(&case.name, &case.net, limit)).collect();
                let ((lengths, is_proved), time) = clock::quickest(pass)?;
                (lengths, is_proved, time)
            }
        };
        Ok(Pass { name: self.text.clone(), output: Some(output), is_router: false, lengths, is_proved, time })
    }

    fn solve(&self, name: &str, net: &Net, limit: Duration) -> Result<(Length, bool), (Exit, String)> {
        let failure =
            |exit, cause: &dyn std::fmt::Display| (exit, format!("{} on {name}: {cause}", self.text));
        match self.method.solve(net, &settings(limit, self.accuracy)) {
            Ok(outcome) => {
                let length = outcome.length().ok_or_else(|| failure(Exit::Undecided, &"it found no tree"))?;
                Ok((length, outcome.is_decided()))
            }
            Err(refusal @ MethodError::Unsupported(_)) => Err(failure(Exit::BadInput, &refusal)),
            Err(fault) => Err(failure(Exit::Fault, &fault)),
        }
    }
}

fn settings(limit: Duration, accuracy: Option<u32>) -> Settings {
    let mut settings = Settings::default();
    (settings.deadline, settings.accuracy) = (Deadline::after(limit), accuracy);
    settings
}

/// The optimum, if `exact` proves it within `limit`.
pub fn prove(net: &Net, limit: Duration) -> Option<Length> {
    match Method::named("exact")?.solve(net, &settings(limit, None)) {
        Ok(Outcome::Optimal(tree)) => Some(tree.length()),
        _ => None,
    }
}

/// `None` if the coordinates do not fit `C`. The time includes the batch's checks of its arrays.
fn time_batch<C: Coordinate + TryFrom<i64>>(
    set: &Set,
    heuristic: Heuristic,
    output: Output,
) -> Option<(Vec<Length>, Duration)> {
    let nets = || set.cases.iter().map(|case| case.net.pins());
    let narrow = |pin: &Point| C::try_from(pin.x).ok().zip(C::try_from(pin.y).ok());
    let (xs, ys): (Vec<C>, Vec<C>) = nets().flatten().map(narrow).collect::<Option<_>>()?;
    let mut starts = vec![0];
    nets().for_each(|pins| starts.push(starts[starts.len() - 1] + pins.len()));
    let mut lengths = vec![0; set.cases.len()];
    let mut nodes = vec![Branch::default(); nets().map(|pins| node_count(pins.len())).sum()];
    let pass = || -> Result<(), BatchError> {
        let batch = Batch::new(&xs, &ys, &starts)?.on_one_thread();
        match output {
            Output::Length => batch.lengths(heuristic, &mut lengths),
            _ => batch.trees(heuristic, &mut lengths, &mut nodes),
        }
    };
    let ((), time) = clock::quickest(pass).ok()?;
    Some((lengths, time))
}
