//! Trees of graphs. A graph has one problem, with no limits and no rounding, and a tree has one reading.

use hanan_checker::graph::{LegalTree, check};
use hanan_model::{Amount, FaultKind, Graph, Length, Scope, Submission};

use crate::entry::{Entry, Standing};
use crate::facts::{Bound, Fact, Witness};
use crate::finding::Finding;
use crate::problem::Problem;
use crate::terms::Terms;

impl Terms<'_, Graph> {
    /// Checks an answer.
    pub fn entry(&self, name: &str, submission: &Submission) -> Entry {
        let answer = match submission.edges() {
            Err(cause) => Entry::failed(name, FaultKind::NoTree, cause.to_string()),
            Ok(None) => Entry::without_tree(name, submission),
            Ok(Some(edges)) => {
                let report = check(self.net, edges);
                let faults = report.faults().iter().map(|it| Finding::of_fault(self.net, name, it.clone()));
                let standing = match report.legal() {
                    Some(tree) => {
                        Standing::Legal { least: self.amount(tree.length()), depth: Amount::default() }
                    }
                    None => Standing::Faulty(faults.collect()),
                };
                let warnings = report.warnings().iter();
                Entry {
                    length: report.length().map(|length| self.amount(length)),
                    warnings: warnings
                        .map(|it| Finding::warning(it.kind.name(), Some(name), it.message.clone()))
                        .collect(),
                    fact: report.legal().map(|tree| self.fact_of(tree, Witness::Tree(name.into()))),
                    ..Entry::new(name, standing)
                }
            }
        };
        answer.claiming(submission)
    }

    /// What a tree of this graph shows.
    pub fn fact_of(&self, tree: &LegalTree, witness: Witness) -> Fact {
        let bound = Bound::AtMost(self.amount(tree.length()));
        Fact { problem: Problem::of(self.net, Scope::Plane), bound, witness }
    }

    fn amount(&self, steps: Length) -> Amount {
        self.net.units().decimal(steps).into()
    }
}

#[cfg(test)]
mod tests;
