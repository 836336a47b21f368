//! The input formats, by their names and their extensions.

use std::path::Path;
use std::str::FromStr;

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
    /// A pin on each line, split by commas, semicolons, tabs or spaces. A `net` column makes several nets.
    Points,
    /// A net on each line: `x1 y1 x2 y2 ...`.
    Rows,
    /// The obstacle benchmarks: the numbers of pins and of rectangles, then a line for each.
    Obstacles,
    /// TSPLIB point sets.
    Tsplib,
    /// SteinLib's and PACE's graphs, or the points of a problem with no edges.
    Stp,
    /// A placed design in DEF, with its LEF libraries.
    Def,
    /// The `.aux` file of a placed Bookshelf design.
    Bookshelf,
    /// The input of the ISPD 2007 and 2008 global routing contests, or of the Labyrinth router.
    Gr,
    /// The `.net` file of the ISPD 2024 and 2025 global routing contests, with its `.cap` file.
    Ispd24,
    /// The net lists of OpenROAD and SALT.
    Nets,
    /// A NumPy array of shape (nets, pins, 2).
    Npy,
}

const NAMES: &[(&str, Format)] = &[
    ("json", Format::Json),
    ("jsonl", Format::Jsonl),
    ("orlib", Format::Orlib),
    ("points", Format::Points),
    ("csv", Format::Points),
    ("tsv", Format::Points),
    ("rows", Format::Rows),
    ("obstacles", Format::Obstacles),
    ("tsplib", Format::Tsplib),
    ("tsp", Format::Tsplib),
    ("stp", Format::Stp),
    ("def", Format::Def),
    ("bookshelf", Format::Bookshelf),
    ("aux", Format::Bookshelf),
    ("gr", Format::Gr),
    ("ispd24", Format::Ispd24),
    ("nets", Format::Nets),
    ("npy", Format::Npy),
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
    ("def", Some(Format::Def)),
    ("aux", Some(Format::Bookshelf)),
    ("gr", Some(Format::Gr)),
    ("nets", Some(Format::Nets)),
    ("net", Some(Format::Nets)),
    ("npy", Some(Format::Npy)),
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

    /// The format, where the file's name alone tells it.
    pub fn of_path(path: &Path) -> Option<Self> {
        by_extension(path).flatten()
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

/// A last `.gz` does not count.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    unzipped(path).extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The file's name without a last `.gz`.
pub(crate) fn unzipped(path: &Path) -> &Path {
    let is_zipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    path.file_stem().filter(|_| is_zipped).map_or(path, Path::new)
}

fn by_extension(path: &Path) -> Option<Option<Format>> {
    EXTENSIONS.iter().find(|(known, _)| has_extension(path, known)).map(|&(_, format)| format)
}
