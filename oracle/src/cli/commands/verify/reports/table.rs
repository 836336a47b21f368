//! `--csv`.

use std::io;
use std::path::Path;

use hanan_model::Decimal;

use super::parts::{INCOMPLETE, fault_kinds};
use crate::Verification;
use crate::cli::console::spreadsheet_text;
use crate::cli::files::AtomicFile;
use crate::cli::summary::wasted;

const HEADER: [&str; 16] = [
    "name",
    "file",
    "pins",
    "verdict",
    "status",
    "lower",
    "upper",
    "method",
    "length",
    "gap",
    "wasted",
    "depth",
    "faults",
    "seconds",
    "max_delay",
    "mean_delay",
];

pub struct Table(csv::Writer<AtomicFile>);

impl Table {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(AtomicFile::create(path)?);
        writer.write_record(HEADER)?;
        Ok(Self(writer))
    }

    pub fn add(&mut self, case: &Verification) -> io::Result<()> {
        let number = |value: Option<Decimal>| value.map(|value| value.to_string()).unwrap_or_default();
        // A case that no method could take still gets a row.
        let results = case.judged().map(Some).chain(case.judged().next().is_none().then_some(None));
        for result in results {
            let held_to = result.and_then(|result| Some(result.held_to()?.0));
            let delays = result.and_then(|result| result.delays.as_ref());
            let (status, lower, upper) =
                held_to.map_or((case.status, case.lower, case.upper), |at| (at.status, at.lower, at.upper));
            let method = result.map_or("", |result| &result.method);
            self.0.write_record([
                spreadsheet_text(&case.name),
                spreadsheet_text(case.file.as_deref().unwrap_or_default()),
                case.degree.to_string(),
                case.verdict.to_string(),
                status.to_string(),
                number(lower),
                number(upper),
                spreadsheet_text(method),
                number(result.and_then(|result| result.length)),
                result.and_then(|result| result.gap).map(|gap| gap.to_string()).unwrap_or_default(),
                number(result.and_then(|result| wasted(case, result))),
                number(result.and_then(|result| result.depth)),
                fault_kinds(case, method),
                result.map(|result| result.seconds.to_string()).unwrap_or_default(),
                delays.map(|delays| delays.max.scientific()).unwrap_or_default(),
                delays.map(|delays| delays.mean().scientific()).unwrap_or_default(),
            ])?;
        }
        Ok(())
    }

    pub fn finish(mut self, is_complete: bool) -> io::Result<()> {
        if !is_complete {
            self.0.write_record(HEADER.map(|column| match column {
                "name" => INCOMPLETE,
                "verdict" => "incomplete",
                _ => "",
            }))?;
        }
        self.0.into_inner().map_err(csv::IntoInnerError::into_error)?.commit()
    }
}
