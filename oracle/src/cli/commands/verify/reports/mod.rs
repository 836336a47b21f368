//! The reports that `verify` writes to files. None holds the cases in memory.

mod html;
mod junit;
mod parts;
mod table;

use std::io;
use std::path::PathBuf;

use crate::Verification;
use crate::cli::summary::Summary;
use crate::drawing::Board;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct ReportFlags {
    /// Write one self-contained page with the totals, the worst nets, and a table of all
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a JUnit report, with a test for each case
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write a table with a row for each tree
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

pub struct Reports {
    html: Option<html::Page>,
    junit: Option<junit::Suite>,
    csv: Option<table::Table>,
}

impl ReportFlags {
    pub fn needs_trees(&self) -> bool {
        self.html.is_some()
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.html, &self.junit, &self.csv].into_iter().flatten()
    }

    pub fn open(&self) -> io::Result<Reports> {
        Ok(Reports {
            html: self.html.as_deref().map(html::Page::create).transpose()?,
            junit: self.junit.as_deref().map(junit::Suite::create).transpose()?,
            csv: self.csv.as_deref().map(table::Table::create).transpose()?,
        })
    }
}

impl Reports {
    /// `net` is for pictures. A graph has none.
    pub fn add(&mut self, net: Option<&Board>, verification: &Verification) -> io::Result<()> {
        self.html.iter_mut().try_for_each(|page| page.add(net, verification))?;
        self.junit.iter_mut().try_for_each(|suite| suite.add(verification))?;
        self.csv.iter_mut().try_for_each(|table| table.add(verification))
    }

    /// `is_complete` is false if some input was not judged, which a report must not hide.
    pub fn finish(self, summary: &Summary, is_complete: bool, notes: &[String]) -> io::Result<()> {
        self.html.map(|page| page.finish(summary, is_complete, notes)).transpose()?;
        self.junit.map(|suite| suite.finish(&summary.verdicts, is_complete)).transpose()?;
        self.csv.map_or(Ok(()), |table| table.finish(is_complete))
    }
}
