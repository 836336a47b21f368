//! A bare column of lengths, a net on each line, with or without a heading.

use hanan_model::Decimal;

use super::cells::Separator;
use super::numbers::{Numbers, is_failed, looks_numeric};
use crate::error::LineError;
use crate::records::{Records, until_error};
use crate::source::{Line, Source};

/// A spreadsheet may quote it, and add empty columns.
fn cell(line: &Line) -> String {
    line.text().trim_end_matches([',', ';', '\t', ' ']).trim_matches('"').into()
}

fn is_value(line: &Line) -> bool {
    let cell = cell(line);
    (looks_numeric(&cell) || is_failed(&cell)) && !cell.contains([' ', '\t'])
}

/// No other file of trees has a lone number on its second line.
pub(crate) fn recognises(source: &mut Source) -> bool {
    source.peek(1).map(is_value).unwrap_or_else(|| source.peek(0).is_some_and(is_value))
}

/// Each length, after the number of its line. An error ends them, since every later net could get another's.
pub(crate) fn records(mut source: Source) -> Records<(usize, Decimal)> {
    if source.peek(0).is_some_and(|first| !is_value(first)) {
        source.next_data();
    }
    let mut numbers = Some(Numbers::new(Separator::Blanks));
    until_error(move || -> Result<_, LineError> {
        let Some((line, numbers)) = source.next_data().transpose()?.zip(numbers.as_mut()) else {
            return numbers.take().map_or(Ok(()), Numbers::settle).map(|()| None);
        };
        let length = numbers.plain(&cell(&line), &line).parse();
        length.map(|length| Some((line.number, length))).map_err(|_| line.expected("one length"))
    })
}
