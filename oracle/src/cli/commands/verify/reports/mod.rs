//! The reports that `verify` writes to files. None holds the cases in memory.

mod degrees;
mod die_map;
mod html;
mod junit;
mod parts;
mod table;

use std::io::{self, Write};
use std::path::PathBuf;

use super::small_baseline;
use crate::Verification;
use crate::cli::console;
use crate::cli::files::AtomicFile;
use crate::cli::summary::Summary;
use crate::drawing::Board;
pub use parts::Ending;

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
    /// Write each method's mean gap by degree, as .csv, .md or .tex. It may be repeated
    #[arg(long, value_name = "FILE", value_parser = degrees::table_path)]
    table: Vec<PathBuf>,
    /// Plot each method's mean gap against the degree
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a small file for --baseline, which an equal run repeats byte for byte
    #[arg(long, value_name = "FILE")]
    save_baseline: Option<PathBuf>,
}

#[derive(Default)]
pub struct Reports {
    html: Option<html::Page>,
    junit: Option<junit::Suite>,
    csv: Option<table::Table>,
    degrees: Option<degrees::Degrees>,
    baseline: Option<AtomicFile>,
}

impl ReportFlags {
    pub fn needs_trees(&self) -> bool {
        self.html.is_some()
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.html, &self.junit, &self.csv, &self.svg, &self.save_baseline]
            .into_iter()
            .flatten()
            .chain(&self.table)
    }

    pub fn open(&self) -> io::Result<Reports> {
        Ok(Reports {
            html: self.html.as_deref().map(html::Page::create).transpose()?,
            junit: self.junit.as_deref().map(junit::Suite::create).transpose()?,
            csv: self.csv.as_deref().map(table::Table::create).transpose()?,
            degrees: degrees::Degrees::create(&self.table, self.svg.as_deref())?,
            baseline: self.save_baseline.as_deref().map(AtomicFile::create).transpose()?,
        })
    }
}

impl Reports {
    /// `net` is for pictures. A graph has none.
    pub fn add(&mut self, net: Option<&Board>, verification: &Verification) -> io::Result<()> {
        self.html.iter_mut().try_for_each(|page| page.add(net, verification))?;
        self.junit.iter_mut().try_for_each(|suite| suite.add(verification))?;
        self.degrees.iter_mut().for_each(|degrees| degrees.add(verification));
        self.baseline.iter_mut().try_for_each(|file| file.write_all(&small_baseline::line(verification)?))?;
        self.csv.iter_mut().try_for_each(|table| table.add(verification))
    }

    pub fn finish(self, summary: &Summary, ending: &Ending) -> io::Result<()> {
        self.html.map(|page| page.finish(summary, ending)).transpose()?;
        self.junit.map(|suite| suite.finish(&summary.verdicts, ending)).transpose()?;
        self.degrees.map(|degrees| degrees.finish(ending.is_complete)).transpose()?;
        match self.baseline {
            Some(file) if ending.is_complete => file.commit()?,
            Some(_) => console::note("note: the baseline was not written, since some nets would be missing"),
            None => {}
        }
        self.csv.map_or(Ok(()), |table| table.finish(ending.is_complete))
    }
}
