//! The input formats, and how a file's format is found.

use std::path::Path;
use std::str::FromStr;

use super::source::Source;
use super::{ReadOptions, Records, json_stream, obstacle_list, orlib, points, stp, tsplib};

/// A format that cases are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One case, or an array of cases.
    Json,
    /// A case on each line.
    Jsonl,
    /// OR-Library point sets: the number of nets, then each net's pin count and its pins.
    Orlib,
    /// A pin on each line, split by commas, semicolons, tabs or spaces.
    Points,
    /// The obstacle benchmarks: the numbers of pins and of rectangles, then a line for each.
    Obstacles,
    /// TSPLIB point sets.
    Tsplib,
    /// SteinLib problems with coordinates.
    Stp,
}

const NAMES: &[(&str, Format)] = &[
    ("json", Format::Json),
    ("jsonl", Format::Jsonl),
    ("orlib", Format::Orlib),
    ("points", Format::Points),
    ("csv", Format::Points),
    ("tsv", Format::Points),
    ("obstacles", Format::Obstacles),
    ("tsplib", Format::Tsplib),
    ("tsp", Format::Tsplib),
    ("stp", Format::Stp),
];

/// The extensions of files that hold cases. `None` leaves the format to the content.
const EXTENSIONS: &[(&str, Option<Format>)] = &[
    ("json", None),
    ("jsonl", Some(Format::Jsonl)),
    ("ndjson", Some(Format::Jsonl)),
    ("csv", Some(Format::Points)),
    ("tsv", Some(Format::Points)),
    ("tsp", Some(Format::Tsplib)),
    ("stp", Some(Format::Stp)),
    ("txt", None),
    ("pts", None),
    ("xy", None),
];

impl Format {
    /// The names that [`str::parse`] takes. Some formats have several.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name)
    }

    /// Whether a search of a folder should read this file, going by its name.
    pub fn recognises(path: &Path) -> bool {
        by_extension(path).is_some()
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = NAMES.iter().find(|(known, _)| name.eq_ignore_ascii_case(known));
        known
            .map(|&(_, format)| format)
            .ok_or_else(|| format!("the formats are {}", Vec::from_iter(Self::names()).join(", ")))
    }
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The file's name without a last `.gz`.
pub(super) fn unzipped(path: &Path) -> &Path {
    path.file_stem().filter(|_| has_extension(path, "gz")).map_or(path, Path::new)
}

fn by_extension(path: &Path) -> Option<Option<Format>> {
    let extension = unzipped(path).extension()?;
    EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|&(_, format)| format)
}

fn by_content(path: &Path, source: &mut Source) -> Format {
    let is_named_json = has_extension(unzipped(path), "json");
    let first_byte = source.peek(0).and_then(|line| line.bytes.trim_ascii().first().copied());
    if is_named_json || matches!(first_byte, Some(b'{' | b'[') | None) {
        if json_stream::has_a_case_a_line(source) { Format::Jsonl } else { Format::Json }
    } else if stp::recognises(source) {
        Format::Stp
    } else if tsplib::recognises(source) {
        Format::Tsplib
    } else if obstacle_list::recognises(source) {
        Format::Obstacles
    } else if orlib::recognises(source) {
        Format::Orlib
    } else {
        Format::Points
    }
}

pub(super) fn records(path: &Path, mut source: Source, options: ReadOptions) -> Records {
    let named = options.format.or_else(|| by_extension(path).flatten());
    match named.unwrap_or_else(|| by_content(path, &mut source)) {
        Format::Json => json_stream::document(source, options),
        Format::Jsonl => json_stream::lines(source, options),
        Format::Orlib => orlib::records(source),
        Format::Points => Box::new(std::iter::once(points::read(source))),
        Format::Obstacles => Box::new(std::iter::once(obstacle_list::read(source))),
        Format::Tsplib => Box::new(std::iter::once(tsplib::read(source))),
        Format::Stp => stp::records(source),
    }
}
