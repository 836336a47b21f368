//! OR-Library point sets (Beasley): the number of nets, then for each its pin count and its pins.

use super::draft::Draft;
use super::source::{Line, Source};
use super::{LineError, Records, points};
use crate::Case;

pub(super) fn recognises(source: &mut Source) -> bool {
    (0..2).all(|index| source.peek(index).and_then(lone_count).is_some())
}

/// The number on a line that holds nothing else.
pub(super) fn lone_count(line: &Line) -> Option<usize> {
    line.text().parse().ok()
}

/// Ends at the first error, since the counts are all that marks where a net starts.
pub(super) fn records(mut source: Source) -> Records {
    let mut nets_left = match count(&mut source, "the number of nets") {
        Ok(nets) => Some(nets),
        Err(error) => return Box::new(std::iter::once(Err(error))),
    };
    Box::new(std::iter::from_fn(move || {
        let Some(left) = nets_left.take()?.checked_sub(1) else {
            let surplus = source.next_data()?;
            return Some(
                surplus.and_then(|line| Err(line.error("there is more data than the counts announce"))),
            );
        };
        Some(net(&mut source).inspect(|_| nets_left = Some(left)))
    }))
}

fn required_line(source: &mut Source, what: &str) -> Result<Line, LineError> {
    source.next_data().unwrap_or_else(|| Err(source.error_at_end(format!("the file ends before {what}"))))
}

fn count(source: &mut Source, what: &str) -> Result<usize, LineError> {
    let line = required_line(source, what)?;
    lone_count(&line).ok_or_else(|| line.error(format!("expected {what}, alone on its line")))
}

fn net(source: &mut Source) -> Result<Case, LineError> {
    let mut pins = Vec::new();
    for _ in 0..count(source, "the next net's number of pins")? {
        let line = required_line(source, "the last of the announced pins")?;
        let text = line.text();
        let [x, y] = text.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(line.error("expected a pin: two numbers, x and y"));
        };
        pins.push([points::coordinate(x, &line)?, points::coordinate(y, &line)?]);
    }
    Ok(Case::new("", Draft::of_pins(pins).into_net().map_err(|cause| source.error_at_end(cause))?))
}
