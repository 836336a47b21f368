//! Plain point lists: a pin on each line, perhaps under a header row or a pin count.

use super::draft::Draft;
use super::source::{Line, Source};
use super::{LineError, orlib};
use crate::{Case, Decimal};

pub(super) fn read(mut source: Source) -> Result<Case, LineError> {
    let announced = source.peek(0).and_then(orlib::lone_count);
    if announced.is_some() {
        source.next_data();
    }
    let mut layout = None;
    let mut pins = Vec::new();
    while let Some(line) = source.next_data().transpose()? {
        let layout = match &layout {
            Some(layout) => layout,
            None => layout.insert(Layout::of_first(&line)?),
        };
        if layout.header_line != Some(line.number) {
            pins.extend(layout.pin(&line)?);
        }
    }
    if let Some(announced) = announced.filter(|&announced| announced != pins.len()) {
        return Err(source
            .error_at_end(format!("the first line announces {announced} pins, but {} follow", pins.len())));
    }
    Draft::of_pins(pins).into_case("", source.line_number())
}

/// How rows are split, and which fields are x and y.
struct Layout {
    /// `None` is any run of white space.
    separator: Option<u8>,
    header_line: Option<usize>,
    width: usize,
    columns: [usize; 2],
}

impl Layout {
    fn of_first(line: &Line) -> Result<Self, LineError> {
        let text = line.text();
        let separator = [b';', b'\t', b','].into_iter().find(|&byte| text.as_bytes().contains(&byte));
        let fields = split(&text, separator);
        // A row with anything like a number in it is data, so that a mistyped first pin is not dropped.
        let is_numeric = |field: &String| {
            field.parse::<f64>().is_ok()
                || field.starts_with(|c: char| c.is_ascii_digit() || "+-.(".contains(c))
        };
        let is_header = !fields.iter().any(is_numeric);
        let column = |name: &str| fields.iter().position(|field| field.eq_ignore_ascii_case(name));
        let columns = match (column("x"), column("y")) {
            _ if column("net").is_some() => {
                return Err(line.error("a point list holds one net; drop the `net` column"));
            }
            (Some(x), Some(y)) if is_header => [x, y],
            _ if fields.len() == 2 => [0, 1],
            _ => {
                let found = fields.len();
                return Err(
                    line.error(format!("expected 2 columns but found {found}; name x and y in a header row"))
                );
            }
        };
        Ok(Self { separator, header_line: is_header.then_some(line.number), width: fields.len(), columns })
    }

    /// `None` for a row of empty cells, as spreadsheets write them.
    fn pin(&self, line: &Line) -> Result<Option<[Decimal; 2]>, LineError> {
        let fields = split(&line.text(), self.separator);
        if fields.is_empty() {
            return Ok(None);
        }
        if fields.len() > self.width || self.columns.iter().any(|&column| column >= fields.len()) {
            return Err(line.error(format!("expected {} columns but found {}", self.width, fields.len())));
        }
        // Semicolons are the separator where the comma is the decimal mark.
        let mark = if self.separator == Some(b';') { "." } else { "," };
        let [x, y] = self.columns.map(|column| line.coordinate(&fields[column].replace(',', mark)));
        Ok(Some([x?, y?]))
    }
}

/// The fields of a row, without empty ones at its end.
fn split(row: &str, separator: Option<u8>) -> Vec<String> {
    let mut fields: Vec<String> = match separator {
        Some(separator) if row.contains('"') => {
            let mut reader =
                csv::ReaderBuilder::new().delimiter(separator).has_headers(false).from_reader(row.as_bytes());
            let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
            record.iter().map(|field| field.trim().trim_matches('"').to_owned()).collect()
        }
        Some(separator) => row.split(char::from(separator)).map(|field| field.trim().to_owned()).collect(),
        None => row.split_whitespace().map(|field| field.trim_matches('"').to_owned()).collect(),
    };
    while fields.last().is_some_and(String::is_empty) {
        fields.pop();
    }
    fields
}
