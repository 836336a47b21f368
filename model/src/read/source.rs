//! Numbered lines of text, whatever the byte order mark and the line ends.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::LineError;

/// Room for a net of ten million pins on one line.
const MAX_LINE_BYTES: usize = 1 << 30;

/// A line that is not blank, without its line end.
pub(super) struct Line {
    pub number: usize,
    pub bytes: Vec<u8>,
}

impl Line {
    /// The text without surrounding space. Comments and headers in a legacy encoding do no harm.
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(self.bytes.trim_ascii())
    }

    pub fn is_comment(&self) -> bool {
        self.bytes.trim_ascii_start().starts_with(b"#")
    }

    pub fn error(&self, cause: impl ToString) -> LineError {
        LineError::new(self.number, cause)
    }
}

/// Yields the lines that are not blank, and ends after an error.
pub(super) struct Source {
    input: Option<Box<dyn BufRead + Send>>,
    ahead: VecDeque<Result<Line, LineError>>,
    lines_read: usize,
    after_carriage_return: bool,
}

impl Source {
    pub fn new(input: Box<dyn Read + Send>) -> Self {
        let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
        let input: Box<dyn BufRead + Send> = Box::new(BufReader::with_capacity(1 << 16, decoded));
        Self { input: Some(input), ahead: VecDeque::new(), lines_read: 0, after_carriage_return: false }
    }

    /// The line `index` places ahead, not counting comments. It stays to be read.
    pub fn peek(&mut self, index: usize) -> Option<&Line> {
        let (mut position, mut to_skip) = (0, index);
        loop {
            if position == self.ahead.len() {
                let line = self.read_line()?;
                self.ahead.push_back(line);
            }
            if !self.ahead[position].as_ref().ok()?.is_comment() {
                if to_skip == 0 {
                    return self.ahead[position].as_ref().ok();
                }
                to_skip -= 1;
            }
            position += 1;
        }
    }

    /// The next line that is not a `#` comment.
    pub fn next_data(&mut self) -> Option<Result<Line, LineError>> {
        self.find(|line| !line.as_ref().is_ok_and(Line::is_comment))
    }

    /// An error at the last line read, for a file that ends too soon.
    pub fn error_at_end(&self, cause: impl ToString) -> LineError {
        LineError::new(self.lines_read.max(1), cause)
    }

    fn read_line(&mut self) -> Option<Result<Line, LineError>> {
        let mut bytes = Vec::new();
        while bytes.trim_ascii().is_empty() {
            bytes.clear();
            match self.fill(&mut bytes) {
                Ok(true) => self.lines_read += 1,
                Ok(false) => return None,
                Err(cause) => {
                    self.input = None;
                    return Some(Err(LineError::new(self.lines_read + 1, cause)));
                }
            }
        }
        Some(Ok(Line { number: self.lines_read, bytes }))
    }

    /// Appends up to the next LF, CR or CRLF, and says whether there was a line.
    fn fill(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        while let Some(input) = &mut self.input {
            let buffer = match input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if buffer.is_empty() {
                self.input = None;
            } else if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                input.consume(1);
            } else if let Some(end) = memchr::memchr2(b'\n', b'\r', buffer) {
                bytes.extend_from_slice(&buffer[..end]);
                self.after_carriage_return = buffer[end] == b'\r';
                input.consume(end + 1);
                return Ok(true);
            } else if bytes.len() > MAX_LINE_BYTES {
                return Err(io::Error::other("the line is longer than the limit of 1 GiB"));
            } else {
                let used = buffer.len();
                bytes.extend_from_slice(buffer);
                input.consume(used);
            }
        }
        Ok(!bytes.is_empty())
    }
}

impl Iterator for Source {
    type Item = Result<Line, LineError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ahead.pop_front().or_else(|| self.read_line())
    }
}
