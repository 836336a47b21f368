//! Cuts JSON input into the text of each case, so that a large file streams and one bad case spoils
//! no other.

use std::iter::Peekable;

use serde::de::IgnoredAny;
use serde_json::Deserializer;

use crate::error::LineError;
use crate::json_case;
use crate::json_value::{Document, syntax_error};
use crate::options::ReadOptions;
use crate::records::{Records, until_error};
use crate::source::{Line, MAX_LINE_BYTES, Source};
use hanan_model::AnyCase;

pub(crate) fn lines(mut source: Source, options: ReadOptions) -> Records<AnyCase> {
    let is_bracket = |line: &Line| line.bytes.trim_ascii() == b"[" || line.bytes.starts_with(b"[{");
    if source.peek(0).is_some_and(is_bracket) {
        return document(source, options);
    }
    Box::new(source.map(move |line| line.and_then(|line| parse(&line, &options))))
}

pub(crate) fn document(source: Source, options: ReadOptions) -> Records<AnyCase> {
    Box::new(values(source).map(move |text| text.and_then(|text| parse(&text, &options))))
}

/// The text of each value, whether they stand a line each or in a document.
pub(crate) fn pieces(mut source: Source) -> Records<Line> {
    if has_a_case_a_line(&mut source) { Box::new(source) } else { values(source) }
}

/// Looks past the first line only if that is not a whole case, since its writer may be waiting.
pub(crate) fn has_a_case_a_line(source: &mut Source) -> bool {
    let goes_on = |line: &Line| serde_json::from_slice::<IgnoredAny>(&line.bytes).is_err_and(|e| e.is_eof());
    match source.peek(0).map(|first| first.bytes.trim_ascii_start()[0]) {
        Some(b'{') => {
            !source.peek(0).is_some_and(goes_on)
                || source.peek(1).is_some_and(|second| second.bytes.starts_with(b"{\""))
        }
        Some(b'[') => !starts_an_array_of_cases(source) && !source.peek(0).is_some_and(goes_on),
        _ => false,
    }
}

/// `[{` and `[[[` start an array of cases, but `[[1` starts a bare list of points.
fn starts_an_array_of_cases(source: &mut Source) -> bool {
    let mut start = Vec::new();
    for index in 0..3 {
        let Some(line) = source.peek(index).filter(|_| start.len() < 3) else { break };
        start.extend(line.bytes.iter().filter(|byte| !byte.is_ascii_whitespace()).take(3));
        if start.len() >= 3 || start == b"[]" {
            break;
        }
    }
    start.starts_with(b"[{") || start.starts_with(b"[[[")
}

fn parse(piece: &Line, options: &ReadOptions) -> Result<AnyCase, LineError> {
    let text = str::from_utf8(&piece.bytes).map_err(|error| {
        let lines_before = memchr::memchr_iter(b'\n', &piece.bytes[..error.valid_up_to()]).count();
        LineError::new(piece.number + lines_before, "the text is not UTF-8")
    })?;
    let document = Document { text, first_line: piece.number, ignore_unknown: options.ignore_unknown };
    let mut case = document.read(|value| json_case::case(value, options.wire));
    if options.points && matches!(case, Ok(AnyCase::Graph(_))) {
        case = Err(piece.error("a graph in JSON has no coordinates, which --points needs"));
    }
    case
}

/// The part of a document that has been read but not yet taken. It always ends with a whole line.
struct Window {
    lines: Peekable<Source>,
    text: Vec<u8>,
    start: usize,
    /// The numbers of the lines at `start` and at the end.
    line: usize,
    last_line: usize,
}

/// The items of an array of cases, or else values that follow one another. Each is numbered by its first line.
/// Invalid JSON ends them, since it hides where the next one starts.
fn values(mut source: Source) -> Records<Line> {
    let mut separator = starts_an_array_of_cases(&mut source).then_some(b'[');
    let mut window = Window { lines: source.peekable(), text: Vec::new(), start: 0, line: 1, last_line: 1 };
    until_error(move || {
        match (separator, window.next_byte()?) {
            (None, None) => return Ok(None),
            (None, Some(_)) => {}
            (Some(expected), Some(found)) if found == expected => {
                (window.start, separator) = (window.start + 1, Some(b','));
            }
            (Some(_), Some(b']')) => {
                (window.start, separator) = (window.start + 1, None);
                let surplus = window.next_byte()?;
                return surplus
                    .map_or(Ok(None), |_| Err(window.error("there is text after the array of cases")));
            }
            (Some(_), Some(_)) => return Err(window.error("invalid JSON: expected `,` or `]` after a case")),
            (Some(_), None) => {
                return Err(window.error("the array of cases has no closing `]`; is it cut off?"));
            }
        }
        window.value().map(Some)
    })
}

impl Window {
    fn value(&mut self) -> Result<Line, LineError> {
        self.next_byte()?;
        loop {
            let mut parsed = Deserializer::from_slice(&self.text[self.start..]).into_iter::<IgnoredAny>();
            let (result, length) = (parsed.next(), parsed.byte_offset());
            match result {
                Some(Ok(_)) => return Ok(Line { number: self.line, bytes: self.take(length).into() }),
                Some(Err(error)) if !error.is_eof() || !self.grow()? => {
                    let text = &String::from_utf8_lossy(&self.text[self.start..]);
                    return Err(syntax_error(text, self.line, &error));
                }
                Some(Err(_)) => {}
                None => return Err(self.error("the array ends after a comma; is it cut off?")),
            }
        }
    }

    /// Skips white space, and shows the byte after it.
    fn next_byte(&mut self) -> Result<Option<u8>, LineError> {
        loop {
            self.take(self.text[self.start..].iter().take_while(|byte| byte.is_ascii_whitespace()).count());
            if self.start < self.text.len() || !self.grow()? {
                return Ok(self.text.get(self.start).copied());
            }
        }
    }

    fn take(&mut self, length: usize) -> &[u8] {
        let taken = &self.text[self.start..][..length];
        self.start += length;
        self.line += memchr::memchr_iter(b'\n', taken).count();
        taken
    }

    /// Says whether there was more to read. Doubling keeps the work on a long case linear.
    fn grow(&mut self) -> Result<bool, LineError> {
        self.text.drain(..std::mem::take(&mut self.start));
        let before = self.text.len();
        if before > MAX_LINE_BYTES {
            return Err(self.error("the case is longer than the limit of 512 MiB"));
        }
        while self.text.len() < (2 * before).clamp(1 << 16, MAX_LINE_BYTES + 1)
            // An unreadable line waits until the cases before it are taken.
            && let Some(line) = self.lines.next_if(|line| line.is_ok() || self.text.len() == before).transpose()?
        {
            self.text.extend(std::iter::repeat_n(b'\n', line.number - self.last_line));
            self.last_line = line.number;
            if self.text.is_empty() { self.text = line.bytes } else { self.text.extend(line.bytes) }
        }
        Ok(self.text.len() > before)
    }

    fn error(&self, cause: &str) -> LineError {
        LineError::new(self.line, cause)
    }
}
