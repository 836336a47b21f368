//! A file or a folder of trees or results. Its texts wait in a temporary file, so that only their names take memory.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use hanan_formats::{ReadError, TreeText, read_trees};
use rustc_hash::FxHashMap;
use tempfile::SpooledTempFile;

/// A smaller file stays in memory.
const SPOOL_BYTES: usize = 16 << 20;

struct Slot {
    start: u64,
    length: usize,
    file: u32,
    line: usize,
    /// The first slot with the same name. `None` if it has no name.
    first: Option<usize>,
    is_used: AtomicBool,
}

/// The trees of a file, or of the files in a folder, ready to be matched with their cases.
pub struct TreeFile {
    pub(crate) path: String,
    files: Vec<String>,
    slots: Vec<Slot>,
    by_name: FxHashMap<Box<str>, usize>,
    /// The names that have escapes, without them.
    by_bare_name: FxHashMap<Box<str>, usize>,
    /// The trees that are alone in a file whose name is a number.
    by_number: FxHashMap<usize, usize>,
    texts: Mutex<BufWriter<SpooledTempFile>>,
}

/// What a [`TreeFile`] has that no case took. Each is a name or a line, in words.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Leftovers {
    /// The trees whose name an earlier one has.
    pub repeated: Vec<String>,
    /// The others.
    pub unmatched: Vec<String>,
    /// Those that are not even JSON, and so may have lost their names.
    pub errors: Vec<String>,
}

/// Without DEF's escapes, which count only between names that differ in nothing else.
fn bare(name: &str) -> String {
    name.replace('\\', "")
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files: Vec<_> =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    let is_hidden =
        |file: &Path| file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    files.retain(|file| !file.is_dir() && !is_hidden(file));
    files.sort();
    if files.is_empty() { Err(io::Error::other("the folder has no files of trees")) } else { Ok(files) }
}

/// A file, or stdin.
pub(crate) fn input(path: &Path) -> Result<Box<dyn Read + Send>, ReadError> {
    Ok(match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(path).map_err(|cause| ReadError::in_file(path, cause))?),
    })
}

impl TreeFile {
    /// `-` is stdin. In a folder, a tree that has no name and is alone in its file is named after that.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        if !path.is_dir() {
            return Self::of(path, read_trees(&path.to_string_lossy(), input(path)?));
        }
        let mut all = Self::empty(path);
        for file in files_in(path).map_err(|cause| ReadError::in_file(path, cause))? {
            let before = all.slots.len();
            all.read(&file, &mut read_trees(&file.to_string_lossy(), input(&file)?))?;
            if let [Slot { first: None, .. }] = all.slots[before..] {
                all.name_after_file(before, &file);
            }
        }
        Ok(all)
    }

    /// For a file that is already open.
    pub(crate) fn of(
        path: &Path,
        mut trees: impl Iterator<Item = Result<TreeText, ReadError>>,
    ) -> Result<Self, ReadError> {
        let mut all = Self::empty(path);
        all.read(path, &mut trees).map(|()| all)
    }

    fn empty(path: &Path) -> Self {
        let (files, slots, by_name, by_bare_name, by_number) = Default::default();
        let (path, texts) =
            (path.display().to_string(), Mutex::new(BufWriter::new(SpooledTempFile::new(SPOOL_BYTES))));
        Self { path, files, slots, by_name, by_bare_name, by_number, texts }
    }

    fn read(
        &mut self,
        file: &Path,
        trees: &mut dyn Iterator<Item = Result<TreeText, ReadError>>,
    ) -> Result<(), ReadError> {
        self.files.push(file.display().to_string());
        for tree in trees {
            let (tree, texts) = (tree?, self.texts.get_mut().unwrap_or_else(PoisonError::into_inner));
            texts.write_all(tree.text.as_bytes()).map_err(|cause| ReadError::in_file(file, cause))?;
            self.add(tree);
        }
        Ok(())
    }

    fn add(&mut self, TreeText { name, line, text, .. }: TreeText) {
        let start = self.slots.last().map_or(0, |last| last.start + last.length as u64);
        let (file, first) =
            (self.files.len() as u32 - 1, name.map(|name| self.register(name, self.slots.len())));
        self.slots.push(Slot { start, length: text.len(), file, line, first, is_used: false.into() });
    }

    /// Gives the first slot with this name.
    fn register(&mut self, name: String, slot: usize) -> usize {
        if name.contains('\\') {
            self.by_bare_name.entry(bare(&name).into()).or_insert(slot);
        }
        *self.by_name.entry(name.into()).or_insert(slot)
    }

    fn name_after_file(&mut self, slot: usize, file: &Path) {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let stem = Path::new(name.trim_end_matches(".gz")).file_stem().unwrap_or_default().to_string_lossy();
        if let Ok(number) = stem.parse() {
            self.by_number.entry(number).or_insert(slot);
        }
        self.slots[slot].first = Some(self.register(stem.into_owned(), slot));
    }

    /// The text with the case's name, or else the one in the case's `place`, if that has no name. Of several
    /// with the name, that in the case's place is taken, or else the first. It comes after the name of its file.
    pub fn find(&self, name: &str, place: usize) -> io::Result<Option<(&str, TreeText)>> {
        let by_bare_name = || {
            let name = bare(name);
            self.by_name.get(name.as_str()).or_else(|| self.by_bare_name.get(name.as_str()))
        };
        let first =
            self.by_name.get(name).or_else(by_bare_name).copied().or_else(|| self.numbered(name, place));
        let in_place = self.slots.get(place).filter(|slot| slot.first == first);
        let Some(slot) = in_place.or(first.map(|first| &self.slots[first])) else { return Ok(None) };
        slot.is_used.store(true, Ordering::Relaxed);
        Ok(Some((&self.files[slot.file as usize], self.text_of(slot)?)))
    }

    /// Files that are named by numbers, from 0 or from 1, count the cases, unless those are named so too.
    fn numbered(&self, name: &str, place: usize) -> Option<usize> {
        let number = place + usize::from(!self.by_number.contains_key(&0));
        self.by_number.get(&number).copied().filter(|_| name.parse::<usize>().is_err())
    }

    /// Unless `every_case_ran`, it has just the repeated names.
    pub fn leftovers(&self, every_case_ran: bool) -> io::Result<Leftovers> {
        let mut names = vec![""; self.slots.len()];
        self.by_name.iter().for_each(|(name, &first)| names[first] = name);
        let mut left = Leftovers::default();
        for (index, slot @ Slot { line, .. }) in self.slots.iter().enumerate() {
            let is_left = every_case_ran && !slot.is_used.load(Ordering::Relaxed);
            match slot.first {
                Some(first) if first != index => {
                    left.repeated.push(format!("{} (line {line})", names[first]))
                }
                Some(_) if is_left => left.unmatched.push(format!("{} (line {line})", names[index])),
                None if is_left => {
                    let (text, file) = (self.text_of(slot)?, &self.files[slot.file as usize]);
                    match serde_json::from_str::<serde::de::IgnoredAny>(&text.text) {
                        Err(cause) if !text.is_printed() => {
                            left.errors.push(format!("{file}:{line}: invalid JSON: {cause}"))
                        }
                        _ => left.unmatched.push(format!("the tree on line {line}")),
                    }
                }
                _ => {}
            }
        }
        Ok(left)
    }

    fn text_of(&self, slot: &Slot) -> io::Result<TreeText> {
        let (mut texts, mut bytes) =
            (self.texts.lock().unwrap_or_else(PoisonError::into_inner), vec![0; slot.length]);
        texts.seek(SeekFrom::Start(slot.start))?;
        texts.get_mut().read_exact(&mut bytes)?;
        Ok(TreeText::new(slot.line, String::from_utf8(bytes).map_err(io::Error::other)?))
    }
}
