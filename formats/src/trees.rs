//! Files of trees: JSON, OpenROAD's printed trees, SALT's `.tree` files, NN-Steiner's, PACE's answers, and columns
//! of lengths.
//!
//! A file is first cut into the text of each tree, which is cheap to keep until its net comes up.

use std::io::Read;
use std::path::Path;

use crate::error::{LineError, ReadError};
use crate::json_value::Document;
use crate::records::Records;
use crate::source::{Line, Source};
use crate::{json_case, json_stream, json_tree, npy, pace, steiner_lists, table};
use hanan_model::{Decimal, Kind, Submission};

/// One tree as its maker wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeText {
    /// The name of its net, if it has one.
    pub name: Option<String>,
    /// The line of its file on which it starts.
    pub line: usize,
    /// The text, with each line in its place.
    pub text: String,
}

/// Cuts a stream, which may be gzipped, into trees. Errors name `file`.
pub fn read_trees(
    file: &str,
    input: impl Read + Send + 'static,
) -> impl Iterator<Item = Result<TreeText, ReadError>> + Send + 'static {
    texts_in(file, Source::new(Box::new(input)))
}

pub(crate) fn texts_in(
    file: &str,
    mut source: Source,
) -> impl Iterator<Item = Result<TreeText, ReadError>> + Send + use<> {
    let file = file.to_owned();
    let is_json = |line: &Line| line.text().starts_with('{') || line.text().starts_with('[') && !is_log(line);
    let texts: Records<TreeText> = if source.starts_with(&npy::MAGIC[..3]) {
        Box::new(npy::lengths(source.into_bytes()).map(|row| row.map(length_text)))
    } else if source.peek(0).is_none_or(is_json) {
        Box::new(json_stream::pieces(source).map(|piece| piece.map(json_text)))
    } else if table::lengths::recognises(&mut source) {
        Box::new(table::lengths::records(source).map(|row| row.map(length_text)))
    } else {
        let mut is_first = true;
        Box::new(std::iter::from_fn(move || {
            printed_text(&mut source, std::mem::take(&mut is_first)).transpose()
        }))
    };
    texts.map(move |text| text.map_err(|error| error.within(Path::new(&file)).0))
}

impl TreeText {
    /// A text that starts on this line of its file.
    pub fn new(line: usize, text: String) -> Self {
        Self { name: None, line, text }
    }

    /// Reads the tree as an answer to `net`. Errors name `file`. In JSON, other fields are passed over, and a
    /// tree may stand under `tree`; `"wires": null` says that there is none.
    pub fn parse(&self, file: &str, net: &impl Kind) -> Result<Submission, ReadError> {
        let mut lines =
            (self.line..).zip(self.text.lines()).map(|(number, text)| Line { number, bytes: text.into() });
        let heading = self.text.starts_with(char::is_alphabetic).then(|| lines.next()).flatten();
        let parsed = match heading.filter(is_heading) {
            Some(heading) if pace::is_heading(&heading) => pace::answer(&heading, lines),
            Some(heading) if steiner_lists::is_heading(&heading) => {
                steiner_lists::tree(&heading, lines, net.view())
            }
            Some(_) => Self::parse_printed(lines),
            None => self.document().root().and_then(|value| json_tree::answer(value, net.view())),
        };
        let parsed = parsed.and_then(|submission| match submission.suits(net.view()) {
            Ok(()) => Ok(submission),
            Err(cause) => Err(LineError::new(self.line, cause)),
        });
        parsed.map_err(|error| error.within(Path::new(file)).0)
    }

    /// Whether it is in one of the formats that are not JSON.
    pub fn is_printed(&self) -> bool {
        is_heading(&Line { number: self.line, bytes: self.text.lines().next().unwrap_or_default().into() })
    }

    /// A JSON text, with the name that it bears.
    pub fn json(line: usize, text: String) -> Self {
        let tree = Self::new(line, text);
        Self { name: tree.document().root().and_then(json_case::name_of).ok().flatten(), ..tree }
    }

    fn document(&self) -> Document<'_> {
        Document { text: &self.text, first_line: self.line, ignore_unknown: true }
    }

    fn parse_printed(lines: impl Iterator<Item = Line>) -> Result<Submission, LineError> {
        let (mut nodes, mut edges, mut claims) = (Vec::new(), Vec::new(), None);
        for line in lines {
            let text = line.text().replace(['(', ')'], " ");
            match Vec::from_iter(text.split_whitespace())[..] {
                [] => {}
                ["Wire", "length", "=", length, "Path", "depth", "=", depth] => {
                    let number = |text: &str| text.parse().map_err(|cause| line.error(cause));
                    claims = Some((number(length)?, number(depth)?));
                }
                [index, x, y, "neighbor", parent, "length", _]
                | [index, x, y, parent]
                | [index, x, y, parent, _] => {
                    if line.whole(index)? != nodes.len() {
                        return Err(line.expected(&format!("node {}", nodes.len())));
                    } else if parent != "-1" {
                        edges.push([nodes.len(), line.whole(parent)?]);
                    }
                    nodes.push(line.point(x, y)?);
                }
                _ => return Err(line.expected("a node: its index, x, y and its parent")),
            }
        }
        let mut submission = Submission::from_topology(Some(nodes), edges);
        (submission.length, submission.depth) = claims.unzip();
        Ok(submission)
    }
}

fn json_text(piece: Line) -> TreeText {
    TreeText::json(piece.number, String::from_utf8_lossy(&piece.bytes).into_owned())
}

fn length_text((line, length): (usize, Decimal)) -> TreeText {
    TreeText::new(line, format!(r#"{{"length":{length}}}"#))
}

/// OpenROAD's messages, such as `[INFO ODB-0227]`, stand among its trees.
fn is_log(line: &Line) -> bool {
    line.text().strip_prefix('[').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_uppercase()))
}

fn is_heading(line: &Line) -> bool {
    matches!(line.words().next(), Some(b"Net" | b"Tree"))
        || pace::is_heading(line)
        || steiner_lists::is_heading(line)
}

fn printed_text(source: &mut Source, is_first: bool) -> Result<Option<TreeText>, LineError> {
    let preamble = if is_first { source.lines_until(is_heading)? } else { Vec::new() };
    let Some(heading) = source.next_data().transpose()? else {
        return preamble.first().map_or(Ok(None), |line| {
            Err(line.expected(
                "a tree: JSON, a length, `Net name`, `Tree id name pins`, `steiner points` or `VALUE n`",
            ))
        });
    };
    let mut tree = TreeText::new(heading.number, heading.text().into_owned());
    tree.name =
        tree.text.split_whitespace().nth(if heading.opens_with("Net") { 1 } else { 2 }).map(str::to_owned);
    let mut last = heading.number;
    for line in source.lines_until(is_heading)?.iter().filter(|line| !is_log(line)) {
        tree.text.extend(std::iter::repeat_n('\n', line.number - last));
        tree.text += &line.text();
        last = line.number;
    }
    Ok(Some(tree))
}
