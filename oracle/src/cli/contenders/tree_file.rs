//! A file of named trees or results. Its texts wait in a temporary file, so that only their names take memory.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use hanan_formats::{ReadError, TreeText, read_trees};
use hanan_model::{Case, Kind};
use rustc_hash::FxHashMap;
use tempfile::SpooledTempFile;

use crate::cli::console::{self, DOUBTFUL, printable};
use crate::cli::inputs::{Input, sample};

/// A smaller file stays in memory.
const SPOOL_BYTES: usize = 16 << 20;

struct Slot {
    start: u64,
    length: usize,
    line: usize,
    /// The first slot with the same name. `None` if it has no name.
    first: Option<usize>,
    is_used: AtomicBool,
}

pub struct TreeFile {
    pub path: String,
    slots: Vec<Slot>,
    by_name: FxHashMap<Box<str>, usize>,
    /// The names that have escapes, without them.
    by_bare_name: FxHashMap<Box<str>, usize>,
    texts: Mutex<SpooledTempFile>,
}

/// Without DEF's escapes, which count only between names that differ in nothing else.
fn bare(name: &str) -> String {
    name.replace('\\', "")
}

/// A file, or stdin.
pub fn input(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(path).map_err(|cause| io::Error::other(ReadError::in_file(path, cause)))?),
    })
}

impl TreeFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::of(path, read_trees(&path.display().to_string(), input(path)?))
    }

    pub fn of(path: &Path, trees: impl Iterator<Item = Result<TreeText, ReadError>>) -> io::Result<Self> {
        let (path, mut texts) =
            (path.display().to_string(), BufWriter::new(SpooledTempFile::new(SPOOL_BYTES)));
        let (mut slots, mut by_name, mut start) = (Vec::new(), FxHashMap::default(), 0);
        let mut by_bare_name = FxHashMap::default();
        for tree in trees {
            let TreeText { name, line, text, .. } = tree.map_err(io::Error::other)?;
            if let Some(name) = name.as_ref().filter(|name| name.contains('\\')) {
                by_bare_name.entry(bare(name).into()).or_insert(slots.len());
            }
            let first = name.map(|name| *by_name.entry(name.into()).or_insert(slots.len()));
            slots.push(Slot { start, length: text.len(), line, first, is_used: AtomicBool::new(false) });
            texts.write_all(text.as_bytes())?;
            start += text.len() as u64;
        }
        Ok(Self { path, slots, by_name, by_bare_name, texts: Mutex::new(texts.into_inner()?) })
    }

    /// The text with the case's name, or else the one in the case's place, if that has no name. Of several
    /// with the name, that in the case's place is taken, or else the first.
    pub fn find(&self, input: &Input<Case<impl Kind>>) -> io::Result<Option<TreeText>> {
        let by_bare_name = || {
            let name = bare(&input.case.name);
            self.by_name.get(name.as_str()).or_else(|| self.by_bare_name.get(name.as_str()))
        };
        let first = self.by_name.get(input.case.name.as_str()).or_else(by_bare_name).copied();
        let in_place = self.slots.get(input.index).filter(|slot| slot.first == first);
        let Some(slot) = in_place.or(first.map(|first| &self.slots[first])) else { return Ok(None) };
        slot.is_used.store(true, Ordering::Relaxed);
        self.text_of(slot).map(Some)
    }

    /// Warns of repeated names and, if `every_case_ran`, of trees that no case took. Says whether these can
    /// all be read.
    pub fn report_leftovers(&self, every_case_ran: bool) -> io::Result<bool> {
        let mut names = vec![""; self.slots.len()];
        self.by_name.iter().for_each(|(name, &first)| names[first] = name);
        let (mut repeated, mut unmatched, mut are_readable) = (Vec::new(), Vec::new(), true);
        for (index, slot) in self.slots.iter().enumerate() {
            let is_left = every_case_ran && !slot.is_used.load(Ordering::Relaxed);
            match slot.first {
                Some(first) if first != index => {
                    repeated.push(format!("{} (line {})", names[first], slot.line))
                }
                Some(_) if is_left => unmatched.push(format!("{} (line {})", names[index], slot.line)),
                None if is_left => {
                    let text = self.text_of(slot)?.text;
                    match serde_json::from_str::<serde::de::IgnoredAny>(&text) {
                        Ok(_) => unmatched.push(format!("the tree on line {}", slot.line)),
                        Err(cause) => {
                            console::error(&format_args!(
                                "{}:{}: invalid JSON: {cause}",
                                self.path, slot.line
                            ));
                            are_readable = false;
                        }
                    }
                }
                _ => {}
            }
        }
        for (names, what) in [(repeated, "repeated name"), (unmatched, "unmatched tree")] {
            if !names.is_empty() {
                let (path, count) = (printable(&self.path), console::count(names.len(), what));
                console::note(format_args!(
                    "{DOUBTFUL}warning:{DOUBTFUL:#} {path} has {count}: {}",
                    sample(&names)
                ));
            }
        }
        Ok(are_readable)
    }

    fn text_of(&self, slot: &Slot) -> io::Result<TreeText> {
        let (mut texts, mut bytes) =
            (self.texts.lock().unwrap_or_else(PoisonError::into_inner), vec![0; slot.length]);
        texts.seek(SeekFrom::Start(slot.start))?;
        texts.read_exact(&mut bytes)?;
        Ok(TreeText::new(slot.line, String::from_utf8(bytes).map_err(io::Error::other)?))
    }
}
