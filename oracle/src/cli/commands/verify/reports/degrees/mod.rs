//! The mean gap of each method by net degree, for a paper: `--table` and `--svg`.

mod forms;
mod plot;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::files::AtomicFile;
use crate::{Method, Verification};
use forms::{Cell, Form, Row, Table};

/// With more degrees than this, the rows are ranges.
const MAX_ROWS: usize = 20;
/// The least degree of each range.
const RANGES: [usize; 17] = [1, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 50, 100, 200, 500, 1000];

pub struct Degrees {
    tables: Vec<(Form, AtomicFile)>,
    picture: Option<AtomicFile>,
    /// In the order of their first result.
    methods: Vec<String>,
    rows: BTreeMap<usize, Row>,
}

/// For clap, so that a wrong name costs no time.
pub fn table_path(text: &str) -> Result<PathBuf, &'static str> {
    Form::of(Path::new(text)).map(|_| text.into())
}

impl Degrees {
    pub fn create(tables: &[PathBuf], picture: Option<&Path>) -> io::Result<Option<Self>> {
        let table =
            |path: &PathBuf| Ok((Form::of(path).map_err(io::Error::other)?, AtomicFile::create(path)?));
        let tables: Vec<_> = tables.iter().map(table).collect::<io::Result<_>>()?;
        let picture = picture.map(AtomicFile::create).transpose()?;
        let is_wanted = !tables.is_empty() || picture.is_some();
        Ok(is_wanted.then(|| Self { tables, picture, methods: Vec::new(), rows: BTreeMap::new() }))
    }

    pub fn add(&mut self, case: &Verification) {
        let row = self.rows.entry(case.degree).or_insert_with(|| Row::of_degree(case.degree));
        row.nets += 1;
        row.pins += case.degree;
        row.proved += usize::from(case.is_proved());
        // Given trees that stand side by side must be over the same nets.
        let is_shared = case.judged().all(|result| !result.is_given || result.gap.is_some());
        for result in case.judged() {
            let column = self.methods.iter().position(|name| *name == result.method).unwrap_or_else(|| {
                self.methods.push(result.method.clone());
                self.methods.len() - 1
            });
            if let Some(gap) = result.gap.filter(|_| is_shared) {
                let (optimal, unproved) = (result.is_optimal.into(), (!case.best_for(result).1).into());
                row.add(column, &Cell { trees: 1, optimal, unproved, gap_sum: gap, worst_gap: gap });
            }
        }
    }

    pub fn finish(self, is_complete: bool) -> io::Result<()> {
        let degrees = Vec::from_iter(self.rows.into_values());
        let range = |row: &Row| RANGES.partition_point(|&least| least <= row.degrees[0]);
        let groups = degrees.chunk_by(|a, b| degrees.len() > MAX_ROWS && range(a) == range(b));
        let mut columns = Vec::from_iter(self.methods.into_iter().enumerate());
        // The engines that found the optima would only add columns of zeros.
        let is_engine = |name: &str| Method::named(name).is_some_and(|method| method.is_exact());
        if !columns.iter().all(|(_, name)| is_engine(name)) {
            columns.retain(|(_, name)| !is_engine(name));
        }
        columns.sort_by_key(|(_, name)| Method::all().iter().position(|method| method.name() == name));
        let table = Table { columns, rows: groups.map(Row::sum).collect(), is_complete };
        self.picture.map(|file| file.finish(plot::draw(&table))).transpose()?;
        self.tables.into_iter().try_for_each(|(form, file)| file.finish(table.written_as(form)?))
    }
}
