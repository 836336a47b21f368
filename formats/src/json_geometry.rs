//! Points and outlines in JSON.

use hanan_model::{Blocks, Decimal, MAX_COORD, MAX_POINTS, NetError};

use crate::draft::{DraftPoint, DraftShape};
use crate::json_value::{Parsed, Value};
use crate::rounding;

pub(crate) const OBSTACLE: &str = "an obstacle: an object with either `rect` or `polygon`";

pub(crate) fn coordinate(value: Value) -> Parsed<Decimal> {
    rounding::coordinate(value.number()?).map_err(|cause| value.error(cause))
}

pub(crate) fn points(value: Value) -> Parsed<Vec<DraftPoint>> {
    // As numbers the points take ten times the room of their text.
    let text = value.text().as_bytes();
    if text.len() > MAX_POINTS && memchr::memchr_iter(b'[', text).count() > MAX_POINTS + 1 {
        return Err(value.error(NetError::TooManyPoints));
    }
    if let Some(points) = integer_rows(value.text()) {
        return Ok(points);
    }
    value.list("a list of points", |point| point.tuple("a point [x, y]", coordinate))
}

/// Most of most files is lists of points or wires with short integers, so those are read in one pass. `text` is valid
/// JSON. Anything else gives `None`, and is left to the reading that can name an error.
pub(crate) fn integer_rows<const N: usize>(text: &str) -> Option<Vec<[Decimal; N]>> {
    fn after(mark: u8, text: &[u8]) -> Option<&[u8]> {
        text.trim_ascii_start().strip_prefix(&[mark])
    }
    #[inline]
    fn integer(text: &[u8]) -> Option<(Decimal, &[u8])> {
        let (sign, text) = after(b'-', text).map_or((1, text.trim_ascii_start()), |rest| (-1, rest));
        let digits = text.iter().take(MAX_COORD.ilog10() as usize).take_while(|byte| byte.is_ascii_digit());
        let (value, count) =
            digits.fold((0, 0), |(value, count), digit| (10 * value + i64::from(digit - b'0'), count + 1));
        (count > 0).then(|| ((sign * value).into(), &text[count..]))
    }
    let mut rest = after(b'[', text.as_bytes())?;
    let mut rows = Vec::with_capacity(memchr::memchr_iter(b'[', rest).count());
    loop {
        let mut row = [Decimal::default(); N];
        for (place, number) in row.iter_mut().enumerate() {
            (*number, rest) = integer(after(if place == 0 { b'[' } else { b',' }, rest)?)?;
        }
        rows.push(row);
        let Some(next) = after(b',', after(b']', rest)?) else { return Some(rows) };
        rest = next;
    }
}

pub(crate) fn outline(
    value: Value,
    [rect, polygon, blocks]: [Option<Value>; 3],
) -> Parsed<(DraftShape, Blocks)> {
    let shape = match (rect, polygon) {
        (Some(rect), None) => {
            let [x1, y1, x2, y2] = rect.tuple("a rectangle [x1, y1, x2, y2]", coordinate)?;
            DraftShape::Rect([[x1, y1], [x2, y2]])
        }
        (None, Some(polygon)) => DraftShape::Polygon(points(polygon)?),
        _ => return Err(value.expected(OBSTACLE)),
    };
    Ok((shape, blocks.map_or(Ok(Blocks::All), |blocks| blocks.choice(&Blocks::NAMES))?))
}
