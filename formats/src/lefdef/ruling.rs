//! `TRACKS` and `GCELLGRID`: lines at even steps. Most runs need neither, so they are kept as words until one does.

use hanan_model::routing::FINE;
use hanan_model::{Coord, MAX_COORD};

use super::tokens::{Parsed, Tokens};
use crate::LineError;
use crate::placement::fine;

const MAX_LINES: Coord = 1 << 22;

pub(super) struct Ruling {
    pub line: usize,
    /// After the keyword. Those of tracks end with their layers.
    pub words: Vec<String>,
}

impl Ruling {
    pub fn read(tokens: &mut Tokens) -> Parsed<Self> {
        let (line, mut words) = (tokens.line, Vec::new());
        while !tokens.take(";")? {
            if matches!(tokens.peek()?, "UNITS" | "DIEAREA") {
                return Err(tokens.unended());
            }
            words.push(tokens.name()?);
        }
        Ok(Self { line, words })
    }

    /// The axis on which the lines are spaced, and their places in fine parts of the unit.
    pub fn lines(&self) -> Parsed<(usize, impl Iterator<Item = Coord> + use<>)> {
        let malformed = || {
            LineError::new(
                self.line,
                "expected `X` or `Y`, then `start DO count STEP size`, with up to 2^22 lines",
            )
        };
        let upper = Vec::from_iter(self.words.iter().take(6).map(|word| word.to_ascii_uppercase()));
        let [axis @ ("X" | "Y"), start, "DO", count, "STEP", step] =
            Vec::from_iter(upper.iter().map(String::as_str))[..]
        else {
            return Err(malformed());
        };
        let (start, step) = (fine(start, 1, self.line)?, fine(step, 1, self.line)?);
        let fits = |&count: &Coord| {
            let last = step.checked_mul(count).and_then(|span| span.checked_add(start));
            (0..=MAX_LINES).contains(&count) && step >= 0 && last.is_some_and(|last| last <= MAX_COORD * FINE)
        };
        let count = count.parse().ok().filter(fits).ok_or_else(malformed)?;
        Ok((usize::from(axis == "Y"), (0..count).map(move |index| start + index * step)))
    }
}
