//! From the paths on the command line to a stream of cases.

use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use hanan_model::Case;
use hanan_model::read::{Cases, Format, ReadError, ReadOptions, read_file, read_stream};
use walkdir::WalkDir;

use crate::limit_flags::LimitFlags;
use crate::move_pins::MovePins;
const STDIN: &str = "-";

/// Which cases to read, and how.
#[derive(Clone, clap::Args)]
pub struct Inputs {
    /// Files, folders (searched to any depth, in name order), or - for stdin
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// Read the inputs as this format, whatever their names
    #[arg(long, value_name = "F", help_heading = "Input")]
    format: Option<Format>,
    /// Skip JSON fields that the case format does not have
    #[arg(long, help_heading = "Input")]
    ignore_unknown: bool,
    /// Take only the cases with this name
    #[arg(long = "case", value_name = "NAME", help_heading = "Input", allow_hyphen_values = true)]
    pub case_name: Option<String>,
    /// Take every Nth case, starting with the Ith (from 1)
    #[arg(long, value_name = "I/N", help_heading = "Input")]
    shard: Option<Shard>,
    #[command(flatten)]
    move_pins: MovePins,
    #[command(flatten)]
    limit_flags: LimitFlags,
}

/// A case, and the path that it was read from.
pub struct Input {
    pub file: Arc<str>,
    pub case: Case,
}

impl Input {
    pub fn is_from_stdin(&self) -> bool {
        &*self.file == STDIN
    }
}

type Stream = Box<dyn Iterator<Item = Result<Input, ReadError>> + Send>;

impl Inputs {
    /// Whether every input can be read twice, and none has a writer that may wait for an answer.
    pub fn are_stored(&self) -> bool {
        self.paths.iter().all(|path| path != Path::new(STDIN) && (path.is_file() || path.is_dir()))
    }

    pub fn stream(&self) -> Stream {
        let mut options = ReadOptions::default();
        (options.format, options.ignore_unknown) = (self.format, self.ignore_unknown);
        let (name, shard) = (self.case_name.clone(), self.shard);
        let all = self.paths.clone().into_iter().flat_map(files_under).flat_map(move |file| match file {
            Ok(path) => cases_of(&path, &options),
            Err(error) => Box::new(std::iter::once(Err(error))),
        });
        let flags = self.clone();
        let is_named = move |input: &Input| name.as_ref().is_none_or(|name| *name == input.case.name);
        let named = all.filter(move |input| input.as_ref().map_or(true, &is_named));
        Box::new(
            (0..)
                .zip(named)
                .filter(move |&(index, _)| shard.is_none_or(|shard| shard.holds(index)))
                .map(move |(_, input)| flags.adjust(input?)),
        )
    }

    fn adjust(&self, Input { file, case }: Input) -> Result<Input, ReadError> {
        match self.move_pins.apply(case).and_then(|case| self.limit_flags.apply(case)) {
            Ok(case) => Ok(Input { file, case }),
            Err(cause) => Err(ReadError::in_file(Path::new(&*file), cause)),
        }
    }

    /// A shard may be empty, but a name that matches nothing must not pass.
    pub fn check_found(&self, count: usize) -> io::Result<()> {
        match &self.case_name {
            Some(name) if count == 0 && self.shard.is_none() => {
                Err(io::Error::other(format!("no case is named `{name}`")))
            }
            _ => Ok(()),
        }
    }
}

fn cases_of(path: &Path, options: &ReadOptions) -> Stream {
    let file: Arc<str> = path.display().to_string().into();
    let cases: Cases =
        if &*file == STDIN { read_stream("stdin", io::stdin(), options) } else { read_file(path, options) };
    Box::new(cases.map(move |case| Ok(Input { file: file.clone(), case: case? })))
}

/// The path itself, or the files of known kinds in a folder. Hidden ones are passed over.
fn files_under(path: PathBuf) -> Vec<Result<PathBuf, ReadError>> {
    if !path.is_dir() || path == Path::new(STDIN) {
        return vec![Ok(path)];
    }
    let walk = WalkDir::new(&path).follow_links(true).sort_by_file_name().into_iter();
    let visible = walk
        .filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<_> = visible
        .filter_map(|entry| match entry {
            Ok(entry) => (entry.file_type().is_file() && Format::recognises(entry.path()))
                .then(|| Ok(entry.into_path())),
            Err(error) => Some(Err(ReadError::in_file(error.path().unwrap_or(&path), &error))),
        })
        .collect();
    if files.is_empty() {
        files.push(Err(ReadError::in_file(&path, "the folder has no files of cases")));
    }
    files
}

/// One of several equal shares of a run.
#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    pub number: u64,
    pub total: u64,
}

impl Shard {
    pub fn holds(self, index: u64) -> bool {
        index % self.total == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        let shard = numbers.map(|(number, total)| Self { number, total });
        shard.filter(|shard| (1..=shard.total).contains(&shard.number)).ok_or("write I/N, with I from 1 to N")
    }
}
