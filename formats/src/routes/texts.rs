//! Cuts a file of routes into the text of each net, and finds those by name.
//!
//! The texts wait in a temporary file. So a net takes about 40 bytes of memory, whatever the order of the file.

use std::borrow::Cow;
use std::hash::Hasher;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHasher};
use tempfile::SpooledTempFile;

use super::scan::Scan;
use crate::error::LineError;
use crate::source::{Line, Source};

/// A smaller file stays in memory.
const SPOOL_BYTES: usize = 32 << 20;
/// Each net reads all the routes that have its name.
const MAX_NAMESAKES: usize = 256;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Slot {
    start: u64,
    line: u64,
    length: u32,
    /// The slot before it whose name has the same hash.
    earlier: u32,
}

/// One net's part of the file, from its heading to its closing mark, with each line in its place.
pub(super) struct Text {
    pub slot: usize,
    pub line: usize,
    pub bytes: Vec<u8>,
}

pub(super) struct Texts {
    slots: Vec<Slot>,
    latest: FxHashMap<u32, u32>,
    /// With its position. Most files have the design's order, and are then read straight through.
    store: Mutex<(BufReader<SpooledTempFile>, u64)>,
}

/// Whether a line is a segment of 2008, or ends a net that has none.
pub(super) fn is_of_2008(line: &Line) -> bool {
    line.bytes.trim_ascii() == b"!" || Scan(&line.bytes).triple().is_some()
}

pub(super) fn opens_a_list(line: &Line) -> bool {
    line.bytes.trim_ascii() == b"("
}

/// DEF's escapes count only between names that differ in nothing else.
fn bare(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|&byte| byte != b'\\')
}

fn hash(name: &str) -> u32 {
    let mut hasher = FxHasher::default();
    bare(name).for_each(|byte| hasher.write_u8(byte));
    hasher.finish() as u32
}

impl Text {
    pub fn heading(&self) -> &[u8] {
        self.bytes.split(|&byte| byte == b'\n').next().unwrap_or_default()
    }

    /// As it is written, in whatever encoding.
    pub fn raw_name(&self) -> &[u8] {
        Scan(self.heading()).word().unwrap_or_default()
    }

    pub fn name(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.raw_name())
    }

    /// The number after the name.
    pub fn number(&self) -> Option<u64> {
        let mut scan = Scan(self.heading());
        scan.word().and_then(|_| scan.integer()?.try_into().ok())
    }

    /// The lines between the marks, each with its number.
    pub fn body(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let mut start = 0;
        let lines = memchr::memchr_iter(b'\n', &self.bytes)
            .map(move |end| &self.bytes[std::mem::replace(&mut start, end + 1)..end]);
        (self.line..)
            .zip(lines)
            .filter(|&(number, line)| number > self.line && !matches!(line, [] | [b'(' | b')' | b'!']))
    }
}

impl Texts {
    /// `first` hears of each line of a body until it says that it has seen enough.
    pub fn read(
        mut source: Source,
        is_2008: bool,
        mut first: impl FnMut(&Line) -> bool,
    ) -> Result<Self, LineError> {
        let (mut slots, mut latest) = (Vec::<Slot>::new(), FxHashMap::default());
        let mut store = BufWriter::with_capacity(1 << 16, SpooledTempFile::new(SPOOL_BYTES));
        let (mut line, mut text, mut start, mut has_seen) =
            (Line { number: 0, bytes: Vec::new() }, Vec::new(), 0, false);
        let closing = if is_2008 { '!' } else { ')' };
        while source.next_into(&mut line)? {
            let (heading, mut last) = (line.number, line.number);
            if is_of_2008(&line) || matches!(line.bytes.trim_ascii(), b"(" | b")") {
                return Err(line.expected("a net's name"));
            }
            let key = hash(&String::from_utf8_lossy(line.words().next().unwrap_or_default()));
            text.clear();
            text.extend_from_slice(line.bytes.trim_ascii());
            loop {
                if !source.next_into(&mut line)? {
                    return Err(source.cut_off(&format!("the `{closing}` of the net on line {heading}")));
                }
                let own = line.bytes.trim_ascii();
                if (own == b"(") != (!is_2008 && last == heading) {
                    let mark = if last == heading { '(' } else { closing };
                    return Err(line.error(format!("the net on line {heading} lacks its `{mark}`")));
                }
                (std::mem::replace(&mut last, line.number)..line.number).for_each(|_| text.push(b'\n'));
                text.extend_from_slice(own);
                if own == [closing as u8] {
                    break;
                }
                has_seen = has_seen || first(&line);
            }
            text.push(b'\n');
            let size =
                u32::try_from(text.len()).ok().zip(u32::try_from(slots.len()).ok().filter(|&it| it != NONE));
            let (length, slot) =
                size.ok_or_else(|| line.error("a file has under 2^32 routes, each under 4 GiB"))?;
            slots.push(Slot {
                start,
                line: heading as u64,
                length,
                earlier: latest.insert(key, slot).unwrap_or(NONE),
            });
            let namesakes = std::iter::successors(slots.last(), |slot| slots.get(slot.earlier as usize));
            if namesakes.count() > MAX_NAMESAKES {
                return Err(LineError::new(heading, "over 256 routes have this name; give each net its own"));
            }
            store.write_all(&text).map_err(|cause| unspooled(&line, &cause))?;
            start += u64::from(length);
        }
        slots.shrink_to_fit();
        let store = store.into_inner().map_err(|cause| unspooled(&line, cause.error()))?;
        Ok(Self { slots, latest, store: Mutex::new((BufReader::new(store), start)) })
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// The texts with this name, in the file's order. If there is none, those that have it under other escapes.
    pub fn named(&self, name: &str) -> io::Result<Vec<Text>> {
        let mut found = Vec::with_capacity(1);
        let mut slot = self.latest.get(&hash(name)).copied().unwrap_or(NONE);
        while slot != NONE {
            found.extend(Some(self.get(slot as usize)?).filter(|text| bare(&text.name()).eq(bare(name))));
            slot = self.slots[slot as usize].earlier;
        }
        if found.len() > 1 && found.iter().any(|text| text.name() == name) {
            found.retain(|text| text.name() == name);
        }
        found.reverse();
        Ok(found)
    }

    pub fn get(&self, slot: usize) -> io::Result<Text> {
        let Slot { start, line, length, .. } = self.slots[slot];
        let (store, position) = &mut *self.store.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; length as usize];
        store.seek_relative(start as i64 - *position as i64)?;
        store.read_exact(&mut bytes)?;
        *position = start + u64::from(length);
        Ok(Text { slot, line: line as usize, bytes })
    }

    /// Stores a text in its slot, which is that of a text with the same name, or else the first that is free.
    pub fn put(&mut self, text: &Text) -> io::Result<()> {
        let (store, position) = self.store.get_mut().unwrap_or_else(PoisonError::into_inner);
        let (start, length) =
            (store.seek(SeekFrom::End(0))?, text.bytes.len().try_into().map_err(io::Error::other)?);
        store.get_mut().write_all(&text.bytes)?;
        *position = start + u64::from(length);
        if let Some(slot) = self.slots.get_mut(text.slot) {
            (slot.start, slot.length) = (start, length);
        } else {
            let earlier = self.latest.insert(hash(&text.name()), text.slot as u32).unwrap_or(NONE);
            self.slots.push(Slot { start, line: 0, length, earlier });
        }
        Ok(())
    }
}

fn unspooled(line: &Line, cause: &io::Error) -> LineError {
    line.error(format!("the routes cannot be kept in a temporary file: {cause}; TMPDIR says where that goes"))
}
