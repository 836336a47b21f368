//! Opens an input, and names its cases and its errors.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hanan_model::{AnyCase, Case};

use crate::context::{Bundle, Context};
use crate::error::{LineError, ReadError};
use crate::options::ReadOptions;
use crate::records::{Records, just};
use crate::remarks::Remarks;
use crate::source::Source;
use crate::{dispatch, format};

/// The nets of one input, in order. A graph or a net on layers is an error here; [`Cases::of_any_kind`] takes those too.
pub struct Cases(AnyCases);

/// The cases of one input, in order. An input with none yields an error.
pub struct AnyCases {
    path: PathBuf,
    /// What cases with no name are called after.
    stem: String,
    records: std::iter::Peekable<Records<AnyCase>>,
    remarks: Remarks,
    count: usize,
    may_look_ahead: bool,
}

/// Reads a file.
pub fn read_file(path: &Path, options: &ReadOptions) -> Cases {
    let input = File::open(path).map_err(|cause| LineError(ReadError::in_file(path, cause)));
    Cases::new(path, input, options, None)
}

/// Reads `text` as if it were a file called `name`.
pub fn read_text(name: &str, text: impl Into<Vec<u8>>, options: &ReadOptions) -> Cases {
    Cases::new(Path::new(name), Ok(Cursor::new(text.into())), options, None)
}

/// Reads the first of these named texts. The rest are the only other files that it can refer to, such as
/// the LEF of a DEF, or the parts of a Bookshelf design. The disk is not touched.
pub fn read_bundle(files: &[(&str, &[u8])], options: &ReadOptions) -> Cases {
    let (name, text) = files.first().copied().unwrap_or_default();
    let bundle = files.iter().map(|&(name, text)| (PathBuf::from(name), Arc::from(text))).collect();
    Cases::new(Path::new(name), Ok(Cursor::new(text.to_vec())), options, Some(bundle))
}

/// Reads a stream. Each JSON line is yielded as soon as it has arrived, so the writer may wait for an answer.
pub fn read_stream(name: &str, stream: impl Read + Send + 'static, options: &ReadOptions) -> Cases {
    Cases(AnyCases { may_look_ahead: false, ..Cases::new(Path::new(name), Ok(stream), options, None).0 })
}

impl Cases {
    fn new(
        path: &Path,
        input: Result<impl Read + Send + 'static, LineError>,
        options: &ReadOptions,
        bundle: Option<Bundle>,
    ) -> Self {
        let remarks = Remarks::default();
        let context =
            Context { path: path.into(), options: options.clone(), bundle, remarks: remarks.clone() };
        // Nothing is read before the first case is asked for.
        let open = move || {
            let records = input.and_then(|input| dispatch::records(Source::new(Box::new(input)), context));
            records.unwrap_or_else(|error| just(Err(error)))
        };
        let records: Records<AnyCase> = Box::new(std::iter::once_with(open).flatten());
        Self(AnyCases {
            path: path.into(),
            stem: format::unzipped(path).file_stem().unwrap_or_default().to_string_lossy().into(),
            records: records.peekable(),
            remarks,
            count: 0,
            may_look_ahead: true,
        })
    }

    /// The same input, with its graphs and its nets on layers.
    pub fn of_any_kind(self) -> AnyCases {
        self.0
    }

    /// See [`AnyCases::remarks`].
    pub fn remarks(&self) -> Vec<(String, usize)> {
        self.0.remarks()
    }
}

impl Iterator for Cases {
    type Item = Result<Case, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let case = self.0.next()?.map(|case| case.into_net("this reader"));
        Some(case.and_then(|net| net.map_err(|cause| ReadError::in_file(&self.0.path, cause))))
    }
}

impl AnyCases {
    /// What the user should know of the reading so far, such as a reason for skipping nets, and how often
    /// each thing happened.
    pub fn remarks(&self) -> Vec<(String, usize)> {
        self.remarks.list()
    }

    fn default_name(&mut self) -> String {
        let is_alone = self.count == 1 && self.may_look_ahead && self.records.peek().is_none();
        if is_alone { self.stem.clone() } else { format!("{}:{}", self.stem, self.count) }
    }
}

impl Iterator for AnyCases {
    type Item = Result<AnyCase, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.count += 1;
        let mut next = self.records.next();
        match &mut next {
            Some(Ok(case)) if case.name().is_empty() => *case.name_mut() = self.default_name(),
            None if self.count == 1 => next = Some(Err(LineError::new(1, "there are no cases in it"))),
            _ => {}
        }
        next.map(|read| read.map_err(|error| error.within(&self.path).0))
    }
}
