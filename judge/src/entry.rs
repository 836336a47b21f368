//! What the checker makes of someone's answer to a case.

use hanan_checker::layered::Usage;
use hanan_checker::{Delays, Inspection, Measures, inspect};
use hanan_model::{Amount, Decimal, FaultKind, Net, Reading, Scope, Submission, Tolerance, Tree};

use crate::facts::{Bound, Fact, Witness};
use crate::finding::Finding;
use crate::problem::{Among, Problem};

/// An answer, checked and measured.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its name in reports.
    pub name: String,
    /// The length as written, legal or not, or the bare length. A tree with a diagonal wire has none.
    pub length: Option<Amount>,
    /// For a legal tree, each pin's path as written.
    pub paths: Vec<Amount>,
    /// Its delays, if its net has any, and it has no fault but those of the limits.
    pub delays: Option<Delays>,
    /// Of routed metal or a tree on layers, the number of vias.
    pub vias: Option<usize>,
    /// Of a tree on layers, its wire and vias by layer.
    pub usage: Option<Usage>,
    /// What leaves it legal, but is worth a look.
    pub warnings: Vec<Finding>,
    /// What it shows of the optimum, if it is a legal tree of the plane.
    pub fact: Option<Fact>,
    pub(crate) standing: Standing,
    /// What its maker claims, without the tree.
    pub(crate) claimed: Submission,
}

#[derive(Clone, Debug)]
pub(crate) enum Standing {
    /// It is illegal or unreadable, or its maker failed.
    Faulty(Vec<Finding>),
    /// It says that there is no tree.
    NoTree,
    /// A length with no tree.
    Bare(Amount),
    /// `least` is its length after the allowance for its moves. `depth` is its longest path with them.
    Legal { least: Amount, depth: Amount },
}

/// The net, the tolerance, and whether any path is limited.
type Setting<'a> = (&'a Net, &'a Tolerance, bool);

impl Entry {
    pub(crate) fn new(name: &str, standing: Standing) -> Self {
        let (length, paths, delays, vias, usage, warnings, fact, claimed) = Default::default();
        Self { name: name.into(), length, paths, delays, vias, usage, warnings, fact, standing, claimed }
    }

    /// The lack of an answer, which is a fault whatever the case.
    pub fn failed(name: &str, kind: FaultKind, message: String) -> Self {
        Self::new(name, Standing::Faulty(vec![Finding::fault(kind, Some(name), message)]))
    }

    /// The most that a legal tree's or a bare length can be taken for. Routed metal has no such length.
    pub fn most(&self) -> Option<&Amount> {
        match (&self.standing, self.fact.as_ref().map(|fact| &fact.bound)) {
            (Standing::Bare(length), _) => Some(length),
            (_, Some(Bound::AtMost(mended))) => self.length.as_ref().max(Some(mended)),
            _ => None,
        }
    }

    /// `check` must see a tree. Only the answer that there is none, where that `is_proved`, will do in its place.
    pub fn needing_tree(self, is_proved: bool) -> Self {
        match self.standing {
            Standing::NoTree if is_proved => self,
            Standing::NoTree | Standing::Bare(_) => Self::lacking(&self.name),
            _ => self,
        }
    }

    /// What stands for the tree of a case that has none to check.
    pub fn lacking(name: &str) -> Self {
        Self::failed(name, FaultKind::NoTree, "the case has no tree to check".into())
    }

    /// A legal tree's longest path, as written.
    pub fn depth(&self) -> Option<&Amount> {
        self.paths.iter().max()
    }

    /// A tree is legal if one of its `readings` is. The first must be the tree as written.
    pub(crate) fn of<'a>(
        name: &str,
        submission: &Submission,
        readings: impl Iterator<Item = Reading<'a>>,
        setting: Setting,
    ) -> Self {
        let answer = match submission.validate(setting.0) {
            Err(cause) => Self::failed(name, FaultKind::NoTree, cause.to_string()),
            _ if submission.has_tree() => Self::of_tree(name, &inspected(setting.0, readings), setting),
            _ => Self::without_tree(name, submission),
        };
        answer.claiming(submission)
    }

    pub(crate) fn without_tree(name: &str, submission: &Submission) -> Self {
        let length = submission.length.map(Amount::from);
        Self { length: length.clone(), ..Self::new(name, length.map_or(Standing::NoTree, Standing::Bare)) }
    }

    pub(crate) fn claiming(mut self, submission: &Submission) -> Self {
        (self.claimed.length, self.claimed.depth) = (submission.length, submission.depth);
        (self.claimed.optimal, self.claimed.scope) = (submission.optimal, submission.scope);
        self
    }

    fn of_tree(name: &str, all: &[(Reading, Inspection)], (net, tolerance, minds_paths): Setting) -> Self {
        let best = all.iter().min_by_key(|(_, found)| {
            let delay = found.measures.delays.as_ref().map(|delays| &delays.max);
            (found.faults.len(), is_too_slow(net, found), found.warnings.len(), delay)
        });
        let Some((reading, found)) = best else {
            return Self::failed(name, FaultKind::NoTree, "it cannot be read".into());
        };
        let written = &all[0].1.measures.length - &all[0].0.stubs;
        let paths = all.iter().find_map(paths_as_written).filter(|_| !found.measures.paths.is_empty());
        let paths = paths.unwrap_or_default();

        let own = found.faults.iter().map(|fault| Finding::of_fault(&*reading.net, name, fault.clone()));
        let margin = if all[0].0.net.lines().is_none() { &tolerance.exact_path } else { &tolerance.distance };
        let too_long = over_limits(net, &paths, margin).map(|(pin, limit)| {
            let (at, path) = (net.pins()[pin], &paths[pin]);
            let message = format!(
                "the path to pin {pin} at {} is {path} long, over its limit of {limit}",
                net.describe(at)
            );
            Finding { at: Some(net.place(at)), ..Finding::fault(FaultKind::PathTooLong, Some(name), message) }
        });
        let delays = found.measures.delays.clone().filter(|_| found.faults.is_empty());
        let too_slow = delays.iter().flat_map(|delays| delays.too_slow(net)).map(|(at, message)| Finding {
            at: Some(net.place(at)),
            ..Finding::fault(FaultKind::TooSlow, Some(name), message)
        });
        let faults = Vec::from_iter(own.chain(too_long).chain(too_slow));
        let has_length = found.faults.iter().all(|fault| fault.kind != FaultKind::Diagonal);
        let warnings =
            found.warnings.iter().map(|warning| Finding::of_warning(&*reading.net, name, warning.clone()));
        let (length, warnings) = (has_length.then(|| written.clone()), warnings.collect());
        if !faults.is_empty() {
            return Self { length, delays, warnings, ..Self::new(name, Standing::Faulty(faults)) };
        }

        // The optimum of the pins as the tree has them is longer by no more than their moves. A tree also gains what its
        // own moves save, but not by laying two wires on one line.
        let allowed = all.iter().filter(|(_, found)| found.faults.is_empty()).flat_map(|(reading, found)| {
            [
                &written - &reading.pin_moves,
                (&written - &reading.end_moves).max(found.measures.length.clone()),
            ]
        });
        let (least, depth) = (allowed.min().unwrap_or_default(), longest(&found.measures.paths));
        let among = if minds_paths { among(net, &reading.net, &reading.tree) } else { Among::Finer };
        let fact = fact_of(net, &found.measures, among, &tolerance.noise, Witness::Tree(name.into()));
        Self {
            length,
            paths,
            delays,
            warnings,
            fact: Some(fact),
            ..Self::new(name, Standing::Legal { least, depth })
        }
    }
}

/// A tree that is clean as written needs no other reading.
fn inspected<'a>(net: &Net, readings: impl Iterator<Item = Reading<'a>>) -> Vec<(Reading<'a>, Inspection)> {
    let mut all = Vec::with_capacity(1);
    for reading in readings {
        let found = inspect(&reading.net, &reading.tree);
        let is_clean =
            all.is_empty() && found.faults.is_empty() && found.warnings.is_empty() && reading.stubs.is_zero();
        let is_enough = is_clean && !is_too_slow(net, &found);
        all.push((reading, found));
        if is_enough {
            break;
        }
    }
    all
}

fn is_too_slow(net: &Net, found: &Inspection) -> bool {
    found.measures.delays.as_ref().zip(net.max_delay()).is_some_and(|(delays, limit)| delays.max > *limit)
}

/// Stubs were not written, so they do not count.
fn paths_as_written((reading, found): &(Reading, Inspection)) -> Option<Vec<Amount>> {
    let mut paths = found.measures.paths.clone();
    for (path, stub) in paths.iter_mut().zip(&reading.stub_paths) {
        *path = (&(&*path - stub) - &reading.stub_paths[reading.net.source()]).max(Amount::default());
    }
    Some(paths).filter(|paths| !paths.is_empty())
}

/// Each pin whose path is more than `margin` over its limit, with that limit.
fn over_limits<'a>(
    net: &'a Net,
    paths: &'a [Amount],
    margin: &'a Amount,
) -> impl Iterator<Item = (usize, Decimal)> {
    let limits = (0..paths.len()).filter_map(|pin| Some((pin, net.written_limit(pin)?)));
    limits.filter(move |&(pin, limit)| &paths[pin] - margin > limit.into())
}

fn longest(paths: &[Amount]) -> Amount {
    paths.iter().max().cloned().unwrap_or_default()
}

/// Where a tree lies. It is in the integers of `own`, which stands for `net`.
fn among(net: &Net, own: &Net, tree: &Tree) -> Among {
    let is_whole = |end| own.place(end).iter().all(|value| value.places() <= net.units().places());
    if Scope::HananGrid.holds(own, tree) {
        Among::HananGrid
    } else if net.units().error_bound().is_some()
        || tree.lines().all(|line| is_whole(line.a) && is_whole(line.b))
    {
        // A rounded net has no whole coordinates but those of its rounding, whose error covers any others.
        Among::Plane
    } else {
        Among::Finer
    }
}

/// A legal tree bounds the narrowest problem that holds it. One that strains its limits is a tree only without them.
pub(crate) fn fact_of(
    net: &Net,
    measures: &Measures,
    among: Among,
    noise: &Amount,
    witness: Witness,
) -> Fact {
    let has_limits = net.has_limits() && over_limits(net, &measures.paths, noise).next().is_none();
    let depth = measures.paths.iter().max().map(|depth| depth - noise);
    let delay = measures.delays.as_ref().map(|delays| delays.max.clone());
    Fact {
        problem: Problem { rounding: None, among, has_limits, depth, delay, keeps_capacity: false },
        bound: Bound::AtMost(measures.length.clone()),
        witness,
    }
}
