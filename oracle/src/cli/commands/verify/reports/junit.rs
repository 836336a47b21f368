//! `--junit`: a test for each case. An undecided one counts as skipped.

use std::io::{self, Write};
use std::path::Path;

use super::parts::{Ending, INCOMPLETE, Spool, sentence};
use crate::cli::files::AtomicFile;
use crate::cli::summary::Verdicts;
use crate::svg::escape;
use crate::{Finding, Verdict, Verification};

pub struct Suite {
    file: AtomicFile,
    tests: Spool,
}

impl Suite {
    pub fn create(path: &Path) -> io::Result<Self> {
        Ok(Self { file: AtomicFile::create(path)?, tests: Spool::new() })
    }

    pub fn add(&mut self, case: &Verification) -> io::Result<()> {
        let (out, file) = (&mut self.tests.0, escape(case.file.as_deref().unwrap_or_default()));
        let seconds = case.results.iter().fold(0.0, |sum, result| sum + result.seconds);
        write!(out, r#"<testcase name="{}" classname="{file}" time="{seconds:.6}""#, escape(&case.name))?;
        match (case.verdict, case.faults.first()) {
            (Verdict::Fail, Some(_)) => writeln!(out, "{}", failure(&case.faults)),
            (Verdict::Undecided, _) => {
                writeln!(out, r#"><skipped message="undecided in the time given"/></testcase>"#)
            }
            _ => writeln!(out, "/>"),
        }
    }

    pub fn finish(
        mut self,
        verdicts: &Verdicts,
        Ending { is_complete, faults, .. }: &Ending,
    ) -> io::Result<()> {
        let (errors, own_failures) = (usize::from(!is_complete), usize::from(!faults.is_empty()));
        let counts = format!(
            r#"name="oracle verify" tests="{}" failures="{}" errors="{errors}" skipped="{}" time="{:.3}""#,
            verdicts.total() + errors + own_failures,
            verdicts.failed + own_failures,
            verdicts.undecided,
            verdicts.seconds()
        );
        writeln!(
            self.file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts}>"
        )?;
        self.tests.pour_into(&mut self.file)?;
        if !faults.is_empty() {
            writeln!(self.file, r#"<testcase name="total" classname="oracle"{}"#, failure(faults))?;
        }
        if !is_complete {
            writeln!(
                self.file,
                r#"<testcase name="input" classname="oracle"><error message="{INCOMPLETE}"/></testcase>"#
            )?;
        }
        self.file.finish("</testsuite>\n</testsuites>\n")
    }
}

/// The rest of a test that has these faults, of which there is at least one.
fn failure(faults: &[Finding]) -> String {
    let all = Vec::from_iter(faults.iter().map(|fault| escape(&sentence(fault)))).join("\n");
    let (kind, message) = (faults[0].kind, escape(&faults[0].message));
    format!(r#"><failure type="{kind}" message="{message}">{all}</failure></testcase>"#)
}
