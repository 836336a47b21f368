//! Reads the files one after another.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hanan_formats::{AnyCases, Format, ReadError, ReadOptions, read_file, read_stream};
use walkdir::WalkDir;

use super::input::{Input, Read, STDIN};

/// The endings of files that often lie beside cases, and that nobody would take for one.
const COMPANIONS: [&str; 13] = [
    ".cert.json",
    ".cap",
    ".md",
    ".svg",
    ".html",
    ".xml",
    ".lef",
    ".tlef",
    ".nodes",
    ".pl",
    ".scl",
    ".wts",
    ".shapes",
];

/// What the user should hear of at the end.
#[derive(Default)]
pub(super) struct Tally {
    pub remarks: BTreeMap<String, usize>,
    /// Files in folders that hold something other than cases.
    pub passed_over: Vec<String>,
    /// Files in folders that were not opened, for their extension.
    pub unknown: Vec<String>,
    /// The cases that the flags chose, of all shards. Unreadable ones count too.
    pub chosen: u64,
}

struct File {
    path: PathBuf,
    is_from_folder: bool,
}

pub(super) struct Stream {
    options: ReadOptions,
    files: Box<dyn Iterator<Item = Result<File, ReadError>> + Send>,
    current: Option<(Arc<str>, bool, AnyCases)>,
    /// The cases so far, unreadable ones included.
    count: usize,
    pub tally: Tally,
}

impl Stream {
    pub fn new(paths: Vec<PathBuf>, options: ReadOptions) -> Self {
        let files = Box::new(paths.into_iter().flat_map(files_under));
        Self { options, files, current: None, count: 0, tally: Tally::default() }
    }

    fn open(&mut self, File { path, is_from_folder }: File) {
        let cases = if path == Path::new(STDIN) {
            read_stream("stdin", io::stdin(), &self.options)
        } else {
            read_file(&path, &self.options)
        };
        self.current = Some((path.display().to_string().into(), is_from_folder, cases.of_any_kind()));
    }

    /// The next case, or why it cannot be read.
    pub fn read(&mut self) -> Option<Read> {
        let index = self.count;
        self.count += 1;
        loop {
            let Some((file, is_from_folder, cases)) = &mut self.current else {
                match self.files.next()? {
                    Ok(file) if file.is_from_folder && !Format::recognises(&file.path) => {
                        self.tally.unknown.push(file.path.display().to_string());
                    }
                    Ok(file) => self.open(file),
                    Err(error) => return Some(Err(error)),
                }
                continue;
            };
            match cases.next() {
                Some(Err(error)) if error.is_foreign && *is_from_folder => {
                    if self.tally.passed_over.last() != Some(&error.file) {
                        self.tally.passed_over.push(error.file);
                    }
                }
                Some(Err(error)) => return Some(Err(error)),
                Some(Ok(case)) => return Some(Ok(Box::new(Input { file: file.clone(), index, case }))),
                None => {
                    for (remark, count) in cases.remarks() {
                        *self.tally.remarks.entry(remark).or_default() += count;
                    }
                    self.current = None;
                }
            }
        }
    }
}

/// The path itself, or the files in a folder, without hidden ones and companions.
fn files_under(path: PathBuf) -> Vec<Result<File, ReadError>> {
    if !path.is_dir() || path == Path::new(STDIN) {
        return vec![Ok(File { path, is_from_folder: false })];
    }
    let walk = WalkDir::new(&path).follow_links(true).sort_by_file_name().into_iter();
    let visible = walk
        .filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<_> = visible
        .filter_map(|entry| match entry {
            Ok(entry) => (entry.file_type().is_file() && !is_companion(entry.path()))
                .then(|| Ok(File { path: entry.into_path(), is_from_folder: true })),
            Err(error) => Some(Err(ReadError::in_file(error.path().unwrap_or(&path), &error))),
        })
        .collect();
    if files.iter().all(|file| file.as_ref().is_ok_and(|file| !Format::recognises(&file.path))) {
        files.push(Err(ReadError::in_file(&path, "the folder has no files of cases")));
    }
    files
}

fn is_companion(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    COMPANIONS.iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending))
}
