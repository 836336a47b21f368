//! `--baseline`: a net fails only if it is worse than in an earlier run.

use std::io;
use std::path::Path;

use hanan_model::{Decimal, FaultKind};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::cli::contenders::tree_file::TreeFile;
use crate::cli::inputs::Input;
use crate::cli::summary::legal_length;
use crate::{Finding, Method, MethodResult, Verdict, Verification};

/// The parts of a line of `verify --json` that are compared.
#[derive(Deserialize)]
struct Earlier {
    verdict: String,
    results: Vec<EarlierResult>,
    faults: Vec<EarlierFault>,
}

#[derive(Deserialize)]
struct EarlierResult {
    method: String,
    length: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
struct EarlierFault {
    kind: String,
    method: Option<String>,
}

pub struct Baseline(TreeFile);

#[derive(Clone, Copy)]
pub enum Change {
    Worse,
    Better,
    Same,
    New,
}

/// Nets by their [`Change`].
#[derive(Default)]
pub struct Changes([usize; 4]);

impl Baseline {
    pub fn open(path: &Path) -> io::Result<Self> {
        TreeFile::open(path).map(Self)
    }

    /// Fails a longer tree, and pardons the kinds of fault that were there before. A new net keeps its verdict.
    pub fn apply(&self, input: &Input, now: &mut Verification) -> io::Result<Change> {
        let Some(text) = self.0.find(input)? else { return Ok(Change::New) };
        let earlier: Earlier = serde_json::from_str(&text.text).map_err(|cause| {
            io::Error::other(format!(
                "{}:{}: expected a line of `verify --json`: {cause}",
                self.0.path, text.line
            ))
        })?;
        // Trees under another name would all count as unchanged.
        let was_there = |result: &MethodResult| earlier.results.iter().any(|old| old.method == result.method);
        let had_trees = earlier.results.iter().any(|old| Method::named(&old.method).is_none());
        if let Some(stranger) = now.judged().find(|result| had_trees && result.is_given && !was_there(result))
        {
            return Err(io::Error::other(format!(
                "{}:{}: the baseline has no tree named `{}`, but other names; make it with the same --trees or --router",
                self.0.path, text.line, stranger.method
            )));
        }
        if !now.judged().any(was_there) {
            return Ok(Change::New);
        }
        let is_new = |fault: &Finding| {
            !earlier.faults.iter().any(|old| old.kind == fault.kind && old.method == fault.method)
        };
        let (mut is_worse, mut is_better) =
            (now.faults.iter().any(is_new), now.faults.is_empty() && earlier.verdict == "fail");
        let lengths =
            |result: &MethodResult| Some((earlier.legal_length(&result.method)?, legal_length(now, result)?));
        let mut regressions = Vec::new();
        for result in now.judged() {
            let Some((before, after)) = lengths(result) else { continue };
            is_better |= after < before;
            if after > before {
                let message = format!("the tree is {after} long, and was {before} in the baseline");
                regressions.push(Finding::new(FaultKind::Regression.name(), Some(&result.method), message));
            }
        }
        is_worse |= !regressions.is_empty();
        now.faults.append(&mut regressions);
        if is_worse {
            // Faults that `expect` lists are new only to a baseline from before they were listed.
            let are_expected = now.verdict == Verdict::Pass
                && now.faults.iter().all(|fault| fault.kind != FaultKind::Regression.name());
            now.verdict = if are_expected { Verdict::Pass } else { Verdict::Fail };
            return Ok(Change::Worse);
        } else if now.verdict == Verdict::Fail {
            now.verdict = if now.is_undecided { Verdict::Undecided } else { Verdict::Pass };
        }
        Ok(if is_better { Change::Better } else { Change::Same })
    }
}

impl Earlier {
    /// An illegal tree may be short, so its length sets no standard.
    fn legal_length(&self, method: &str) -> Option<Decimal> {
        use FaultKind::{BelowOptimum, CrossesObstacle, Cycle, Diagonal, Open, PathTooLong};
        let spoils = |fault: &EarlierFault| {
            let kinds = [Open, Cycle, Diagonal, CrossesObstacle, PathTooLong, BelowOptimum];
            fault.method.as_deref() == Some(method) && kinds.iter().any(|kind| kind.name() == fault.kind)
        };
        let result = self.results.iter().find(|result| result.method == method)?;
        result.length.as_ref().filter(|_| !self.faults.iter().any(spoils))?.get().parse().ok()
    }
}

impl Changes {
    pub fn add(&mut self, change: Change) {
        self.0[change as usize] += 1;
    }

    /// A baseline that has none of the nets would let every regression pass.
    pub fn check_overlap(&self) -> io::Result<()> {
        match self.0 {
            [0, 0, 0, new] if new > 0 => Err(io::Error::other(
                "the baseline has none of these nets, or none of these methods; make it with the same input",
            )),
            _ => Ok(()),
        }
    }

    pub fn line(&self) -> String {
        let [worse, better, same, new] = self.0;
        format!("against the baseline: {worse} worse, {better} better, {same} the same, {new} not in it")
    }
}
