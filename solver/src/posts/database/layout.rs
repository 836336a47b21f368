//! The header, the records and the index of a database, version 1. `codec` has the trees.
//!
//! Numbers are unsigned and little-endian. Each part ends with the CRC-32 of its other bytes. Opening a file checks the header and the index, and a record is checked when it is read.
//! `oracle posts table N --db FILE` checks every record.
//!
//! | part | content |
//! | --- | --- |
//! | Header | `HANANPDB`; then in 32 bits each the version, the pins, 1 if trees are stored, and the shard's I and N |
//! | A record for each class, by rising key | In 64 bits each the size of the trees in bytes, the key, the POWVs, the POSTs, and the fewest and the most POSTs of a POWV; then the trees |
//! | Index | In 64 bits each, every record's key and offset; then the number of records |
//!
//! A sequence's key has its ranks as hexadecimal digits. A class holds the images of a sequence under the 8 symmetries, and is stored as the one
//! with the least key. Shard I of N has every Nth class, from the Ith. A file without its index is a run that has not ended.

use crate::posts::Sequence;
use crate::posts::symmetry::{Key, ranks_of};
use crate::posts::totals::Tally;

const MAGIC: &[u8; 8] = b"HANANPDB";
const VERSION: u32 = 1;
const CHECKSUM_BYTES: usize = 4;
/// The size of its trees, and its tally.
const RECORD_HEAD_BYTES: usize = 48;

pub const MAX_TABLE_PINS: usize = 11;
pub const HEADER_BYTES: usize = 32;
/// A class, and where its record starts.
pub type IndexEntry = [[u8; 8]; 2];

fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn unsealed(bytes: &[u8]) -> Option<&[u8]> {
    let (content, checksum) = bytes.split_last_chunk::<CHECKSUM_BYTES>()?;
    (crc32fast::hash(content) == u32::from_le_bytes(*checksum)).then_some(content)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub pins: usize,
    pub has_trees: bool,
    pub shard: [u32; 2],
}

impl Header {
    pub fn to_bytes(self) -> Vec<u8> {
        let words = [VERSION, self.pins as u32, self.has_trees.into(), self.shard[0], self.shard[1]];
        sealed([MAGIC, words.map(u32::to_le_bytes).as_flattened()].concat())
    }

    pub fn read(file: &[u8]) -> Result<Self, String> {
        if file.is_empty() || !file.iter().zip(MAGIC).all(|(found, wanted)| found == wanted) {
            return Err(
                "this is not a database of trees; `oracle posts table N --out FILE` writes one".into()
            );
        }
        let content = file.get(..HEADER_BYTES).and_then(unsealed).ok_or_else(|| damaged("its header"))?;
        let [version, pins, has_trees, number, shards] =
            std::array::from_fn(|index| u32::from_le_bytes(content[MAGIC.len()..].as_chunks().0[index]));
        if version != VERSION {
            return Err(format!(
                "the database is of version {version}, but this program reads version {VERSION}"
            ));
        }
        let is_valid = (1..=MAX_TABLE_PINS).contains(&(pins as usize)) && (1..=shards).contains(&number);
        let header = Self { pins: pins as usize, has_trees: has_trees != 0, shard: [number, shards] };
        if is_valid { Ok(header) } else { Err(damaged("its header")) }
    }
}

pub fn damaged(part: &str) -> String {
    format!("the database is truncated or damaged in {part}; write it again")
}

pub struct Record<'a> {
    pub tally: Tally,
    pub trees: &'a [u8],
}

impl<'a> Record<'a> {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Tally { class, powvs, posts, posts_per_powv: [fewest, most] } = self.tally;
        let words = [self.trees.len() as u64, class, powvs, posts, fewest, most];
        sealed([words.map(u64::to_le_bytes).as_flattened(), self.trees].concat())
    }

    /// The record at the start of `bytes`, if it is whole and is that of `class`.
    pub fn read(bytes: &'a [u8], class: Key, pins: usize) -> Option<Self> {
        let head = bytes.get(..RECORD_HEAD_BYTES)?.as_chunks().0;
        let [size, found, powvs, posts, fewest, most] =
            std::array::from_fn(|index| u64::from_le_bytes(head[index]));
        let size = usize::try_from(size).ok()?.checked_add(RECORD_HEAD_BYTES + CHECKSUM_BYTES)?;
        let trees = &unsealed(bytes.get(..size)?)?[RECORD_HEAD_BYTES..];
        let tally = Tally { class, powvs, posts, posts_per_powv: [fewest, most] };
        (found == class && Sequence::new(&ranks_of(class, pins)).is_ok()).then_some(Self { tally, trees })
    }

    pub fn size(&self) -> usize {
        RECORD_HEAD_BYTES + self.trees.len() + CHECKSUM_BYTES
    }
}

/// The end of a file: the entries, their number, and a checksum.
pub fn index_to_bytes(entries: &[IndexEntry]) -> Vec<u8> {
    sealed([entries.as_flattened().as_flattened(), &(entries.len() as u64).to_le_bytes()].concat())
}

/// Where the entries of a sound index lie in `file`.
pub fn find_index(file: &[u8]) -> Option<std::ops::Range<usize>> {
    let end = file.len().checked_sub(8 + CHECKSUM_BYTES)?;
    let entries = usize::try_from(u64::from_le_bytes(*file[end..].first_chunk()?)).ok()?;
    let start = end.checked_sub(entries.checked_mul(size_of::<IndexEntry>())?)?;
    unsealed(&file[start..]).filter(|_| start >= HEADER_BYTES).map(|_| start..end)
}
