//! Numbered lines of text, whatever the compression, the byte order mark and the line ends.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::LineError;
use crate::gunzip::Gunzip;
use crate::json_value::shorten;
use crate::remarks::Remarks;
use crate::{draft, rounding};
use hanan_model::Decimal;

/// Room for a net of ten million pins on one line.
pub(crate) const MAX_LINE_BYTES: usize = 512 << 20;

/// A line that is not blank, without its line end.
pub(crate) struct Line {
    pub number: usize,
    pub bytes: Vec<u8>,
}

impl Line {
    /// The text without surrounding space. Comments and headers in a legacy encoding do no harm.
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(self.bytes.trim_ascii())
    }

    /// A row that starts with a spreadsheet's error value is no comment.
    #[inline]
    pub fn is_comment(&self) -> bool {
        const ERRORS: [&str; 7] = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];
        let rest = self.bytes.trim_ascii_start().strip_prefix(b"#");
        rest.is_some_and(|rest| !ERRORS.iter().any(|error| rest.starts_with(error.as_bytes())))
    }

    pub fn error(&self, cause: impl ToString) -> LineError {
        LineError::new(self.number, cause)
    }

    /// An error that says what should have stood here.
    pub fn expected(&self, what: &str) -> LineError {
        self.error(format!("expected {what}, but found `{}`", shorten(&self.text())))
    }

    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    /// Whether the first word is this one, in any case.
    pub fn opens_with(&self, keyword: &str) -> bool {
        self.words().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    pub fn coordinate(&self, text: &str) -> Result<Decimal, LineError> {
        let typeset = |_| text.replacen('\u{2212}', "-", 1).parse();
        let value = text.parse().or_else(typeset).map_err(|_| match text.parse::<f64>() {
            _ if text.is_empty() => self.error("a coordinate is missing"),
            Ok(float) if float.is_finite() => {
                self.error(format!("the number {} is out of range", shorten(text)))
            }
            _ => self.error(format!("`{}` is not a finite number", shorten(text))),
        })?;
        rounding::coordinate(value).map_err(|cause| self.error(cause))
    }

    pub fn point(&self, x: &str, y: &str) -> Result<[Decimal; 2], LineError> {
        Ok([self.coordinate(x)?, self.coordinate(y)?])
    }

    pub fn check_count(&self, announced: usize, found: usize, what: &str) -> Result<(), LineError> {
        if announced == found {
            return Ok(());
        }
        Err(self.error(format!("{announced} {what} are announced, but {found} follow")))
    }

    /// A count or an index.
    pub fn whole(&self, text: &str) -> Result<usize, LineError> {
        text.parse().map_err(|_| self.error(format!("`{}` is not a whole number", shorten(text))))
    }
}

/// Yields the lines that are not blank, and ends after an error.
pub(crate) struct Source {
    input: Option<BufReader<Box<dyn Read + Send>>>,
    ahead: VecDeque<Result<Line, LineError>>,
    lines_read: usize,
    after_carriage_return: bool,
    /// The input has ended in a number, with no line end after it.
    ends_in_a_number: bool,
    /// Who is still to hear of that.
    listener: Option<Remarks>,
}

impl Source {
    pub fn new(input: Box<dyn Read + Send>) -> Self {
        let mut input = BufReader::new(input);
        // No text starts with gzip's first byte. An error comes again with the next read.
        let is_gzip = input.fill_buf().is_ok_and(|start| start.first() == Some(&0x1f));
        let input: Box<dyn Read + Send> =
            if is_gzip { Box::new(Gunzip::new(input)) } else { Box::new(input) };
        let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
        let input = BufReader::with_capacity(1 << 16, Box::new(decoded) as Box<dyn Read + Send>);
        Self {
            input: Some(input),
            ahead: VecDeque::new(),
            lines_read: 0,
            after_carriage_return: false,
            ends_in_a_number: false,
            listener: None,
        }
    }

    /// Whether an input that is still unread starts so. Just three bytes are sure to have arrived.
    pub fn starts_with(&mut self, start: &[u8]) -> bool {
        self.input.as_mut().is_some_and(|input| input.fill_buf().is_ok_and(|bytes| bytes.starts_with(start)))
    }

    /// For a format that is not text.
    pub fn into_bytes(self) -> Box<dyn BufRead + Send> {
        match self.input {
            Some(input) => Box::new(input),
            None => Box::new(io::empty()),
        }
    }

    /// For a format with no closing mark, in which a file that is cut inside its last number still reads.
    pub fn doubt_its_end(&mut self, remarks: &Remarks) {
        self.listener = Some(remarks.clone());
        self.tell_of_end();
    }

    fn tell_of_end(&mut self) {
        if let Some(remarks) = self.listener.take_if(|_| self.ends_in_a_number) {
            remarks.add("files that end in a number with no line end, and so may be cut off");
        }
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

    /// As [`Self::next_data`], but into a line that has served its turn. It says whether there was one.
    pub fn next_into(&mut self, line: &mut Line) -> Result<bool, LineError> {
        loop {
            if let Some(next) = self.ahead.pop_front() {
                *line = next?;
            } else if !self.read_into(line)? {
                return Ok(false);
            }
            if !line.is_comment() {
                return Ok(true);
            }
        }
    }

    /// Whether some line that is still to be read passes `test`.
    pub fn any_ahead(&mut self, test: impl Fn(&Line) -> bool) -> bool {
        let passes =
            |line: &Result<Line, LineError>| line.as_ref().is_ok_and(|line| !line.is_comment() && test(line));
        let mut is_found = self.ahead.iter().any(passes);
        while !is_found && let Some(line) = self.read_line() {
            is_found = passes(&line);
            self.ahead.push_back(line);
        }
        is_found
    }

    /// How many lines have been looked at but not taken, apart from comments.
    pub fn lines_ahead(&self) -> usize {
        self.ahead.iter().flatten().filter(|line| !line.is_comment()).count()
    }

    /// The next line that is not a comment. The file must not end before `what`.
    pub fn require(&mut self, what: &str) -> Result<Line, LineError> {
        self.next_data().unwrap_or_else(|| Err(self.cut_off(what)))
    }

    /// The lines before the next one that passes `is_start`, without comments.
    pub fn lines_until(&mut self, is_start: impl Fn(&Line) -> bool) -> Result<Vec<Line>, LineError> {
        let mut lines = Vec::new();
        while let Some(line) = self.next_data().transpose()? {
            if is_start(&line) {
                self.ahead.push_front(Ok(line));
                break;
            }
            draft::check_room(lines.len(), line.number)?;
            lines.push(line);
        }
        Ok(lines)
    }

    pub fn require_end(&mut self) -> Result<(), LineError> {
        let surplus = self.next_data().transpose()?;
        surplus.map_or(Ok(()), |line| Err(line.error("there is more data than the counts announce")))
    }

    pub fn cut_off(&self, what: &str) -> LineError {
        self.error_at_end(format!("the file ends before {what}; is it cut off?"))
    }

    /// An error at the last line read, for a file that ends too soon.
    pub fn error_at_end(&self, cause: impl ToString) -> LineError {
        LineError::new(self.line_number(), cause)
    }

    /// The number of the last line read.
    pub fn line_number(&self) -> usize {
        self.lines_read.max(1)
    }

    fn read_line(&mut self) -> Option<Result<Line, LineError>> {
        let mut line = Line { number: 0, bytes: Vec::new() };
        self.read_into(&mut line).map(|is_read| is_read.then_some(line)).transpose()
    }

    #[inline]
    fn read_into(&mut self, line: &mut Line) -> Result<bool, LineError> {
        loop {
            line.bytes.clear();
            match self.fill(&mut line.bytes) {
                Ok(true) => self.lines_read += 1,
                Ok(false) => return Ok(false),
                Err(cause) => {
                    self.input = None;
                    return Err(LineError::new(self.lines_read + 1, cause));
                }
            }
            if !line.bytes.trim_ascii_start().is_empty() {
                line.number = self.lines_read;
                return Ok(true);
            }
        }
    }

    /// Appends up to the next LF, CR or CRLF, and says whether there was a line.
    fn fill(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        while let Some(input) = &mut self.input {
            let buffer = match input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if buffer.is_empty() {
                (self.input, self.ends_in_a_number) =
                    (None, matches!(bytes.last(), Some(b'0'..=b'9' | b'.')));
                self.tell_of_end();
            } else if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                input.consume(1);
            } else if let Some(end) = memchr::memchr2(b'\n', b'\r', buffer) {
                bytes.extend_from_slice(&buffer[..end]);
                self.after_carriage_return = buffer[end] == b'\r';
                input.consume(end + 1);
                return Ok(true);
            } else if bytes.len() + buffer.len() > MAX_LINE_BYTES {
                return Err(io::Error::other("the line is longer than the limit of 512 MiB"));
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
