//! Reads cases from files and streams, one at a time.
//!
//! A case that cannot be read gives an error with its file, line and cause. Reading then goes on
//! wherever the format shows the start of the next case.
//!
//! ```
//! use hanan_model::read::{ReadOptions, read_text};
//!
//! let case = read_text("tee.csv", "x,y\n0,0\n1.5,2\n", &ReadOptions::default()).next().unwrap()?;
//! assert_eq!((case.name.as_str(), case.net.pins().len()), ("tee", 2));
//! # Ok::<(), hanan_model::read::ReadError>(())
//! ```

mod draft;
mod format;
mod json_case;
mod json_stream;
mod json_value;
mod obstacle_list;
mod orlib;
mod points;
mod source;
mod stp;
mod tsplib;

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

pub use format::Format;
use source::Source;

use crate::Case;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be found from the extension and the content.
    pub format: Option<Format>,
    /// Skip JSON fields that the format does not have.
    pub ignore_unknown: bool,
}

/// Input that could not be read. It prints as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}{}: {cause}", .line.map(|line| format!(":{line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct ReadError {
    /// The path, or the name given to a stream.
    pub file: String,
    /// The line, from 1. `None` if the file could not be opened.
    pub line: Option<usize>,
    /// What is wrong, and what to do.
    pub cause: String,
}

impl ReadError {
    /// An error in a file as a whole.
    pub fn in_file(path: &Path, cause: impl ToString) -> Self {
        Self { file: path.display().to_string(), line: None, cause: cause.to_string() }
    }
}

/// A cause and its line. [`Cases`] adds the file.
#[derive(Debug)]
struct LineError {
    line: usize,
    cause: String,
}

impl LineError {
    fn new(line: usize, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

/// What a format's reader yields. A case with an empty name gets the default one.
type Records = Box<dyn Iterator<Item = Result<Case, LineError>> + Send>;

/// Calls `next` until it gives no case. It ends at the first error, for formats in which the start of the
/// next case cannot be told after one.
fn until_error(mut next: impl FnMut() -> Result<Option<Case>, LineError> + Send + 'static) -> Records {
    let mut has_failed = false;
    Box::new(std::iter::from_fn(move || {
        if has_failed { None } else { next().inspect_err(|_| has_failed = true).transpose() }
    }))
}

/// The cases of one input, in order. An input with none yields an error.
pub struct Cases {
    file: String,
    records: std::iter::Peekable<Records>,
    failed_to_open: Option<ReadError>,
    count: usize,
    may_look_ahead: bool,
}

/// Reads a file.
pub fn read_file(path: &Path, options: &ReadOptions) -> Cases {
    let name = path.display().to_string();
    match File::open(path) {
        Ok(file) => Cases::new(name, Box::new(file), options),
        Err(cause) => {
            let failed_to_open = Some(ReadError::in_file(path, cause));
            Cases { failed_to_open, ..read_text(&name, "", options) }
        }
    }
}

/// Reads `text` as if it were a file called `name`.
pub fn read_text(name: &str, text: impl Into<Vec<u8>>, options: &ReadOptions) -> Cases {
    Cases::new(name.to_owned(), Box::new(Cursor::new(text.into())), options)
}

/// Reads a stream. Each JSON line is yielded as soon as it has arrived, so the writer may wait for an answer.
pub fn read_stream(name: &str, stream: impl Read + Send + 'static, options: &ReadOptions) -> Cases {
    Cases { may_look_ahead: false, ..Cases::new(name.to_owned(), Box::new(stream), options) }
}

impl Cases {
    fn new(file: String, input: Box<dyn Read + Send>, options: &ReadOptions) -> Self {
        let (path, options) = (file.clone(), options.clone());
        // Nothing is read before the first case is asked for.
        let open = move || format::records(Path::new(&path), Source::new(input), options);
        let records: Records = Box::new(std::iter::once_with(open).flatten());
        Self { file, records: records.peekable(), failed_to_open: None, count: 0, may_look_ahead: true }
    }

    fn default_name(&mut self) -> String {
        let is_alone = self.count == 1 && self.may_look_ahead && self.records.peek().is_none();
        let stem = format::unzipped(Path::new(&self.file)).file_stem().unwrap_or_default().to_string_lossy();
        if is_alone { stem.into_owned() } else { format!("{stem}:{}", self.count) }
    }
}

impl Iterator for Cases {
    type Item = Result<Case, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.count += 1;
        if let Some(error) = self.failed_to_open.take() {
            return Some(Err(error));
        }
        let nothing = || (self.count == 1).then(|| Err(LineError::new(1, "there are no cases in it")));
        Some(match self.records.next().or_else(nothing)? {
            Ok(case) if case.name.is_empty() => Ok(Case { name: self.default_name(), ..case }),
            Ok(case) => Ok(case),
            Err(LineError { line, cause }) => {
                Err(ReadError { file: self.file.clone(), line: Some(line), cause })
            }
        })
    }
}
