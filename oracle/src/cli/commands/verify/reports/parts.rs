//! What the reports share.

use std::io;

use crate::cli::summary::DesignSummary;
use crate::{Finding, Verification};

pub const INCOMPLETE: &str =
    "Some input was not judged: it could not be read, or the run was interrupted. See the log.";

/// What is known of a run at its end, beside its totals.
pub struct Ending {
    /// False if some input was not judged, which a report must not hide.
    pub is_complete: bool,
    pub notes: Vec<String>,
    /// Those of the whole run, which belong to no case.
    pub faults: Vec<Finding>,
    pub designs: Vec<DesignSummary>,
}

/// A fault in a sentence.
pub fn sentence(fault: &Finding) -> String {
    format!("{} in {}: {}", fault.kind, fault.method.as_deref().unwrap_or("the case"), fault.message)
}

/// Holds the body of a report until the totals at its head are known.
pub struct Spool(pub io::BufWriter<tempfile::SpooledTempFile>);

impl Spool {
    pub fn new() -> Self {
        Self(io::BufWriter::new(tempfile::SpooledTempFile::new(4 << 20)))
    }

    pub fn pour_into(self, out: &mut impl io::Write) -> io::Result<()> {
        let mut body = self.0.into_inner()?;
        io::Seek::rewind(&mut body)?;
        io::copy(&mut body, out).map(drop)
    }
}

/// The kinds of fault in a result's tree or in the case itself, each once.
pub fn fault_kinds(verification: &Verification, method: &str) -> String {
    let own = verification
        .faults
        .iter()
        .filter(|fault| fault.method.as_deref().is_none_or(|whose| whose == method));
    Vec::from_iter(std::collections::BTreeSet::from_iter(own.map(|fault| fault.kind))).join(" ")
}
