//! Takes numbers, words and marks from a line. These files have hundreds of millions of lines, so nothing is copied.

/// What is left of a line.
#[derive(Clone, Copy)]
pub(super) struct Scan<'a>(pub &'a [u8]);

impl<'a> Scan<'a> {
    /// Takes `mark` if it is next.
    #[inline]
    pub fn take(&mut self, mark: u8) -> Option<()> {
        self.0 = self.0.trim_ascii_start().strip_prefix(&[mark])?;
        Some(())
    }

    /// A whole number of up to 15 digits. It may be written as a float, such as `16.0`.
    #[inline]
    pub fn integer(&mut self) -> Option<i64> {
        let text = self.0.strip_prefix(b" ").unwrap_or(self.0);
        let (mut value, mut rest) = (0_i64, text);
        while let [digit @ b'0'..=b'9', tail @ ..] = rest {
            (value, rest) = (value.wrapping_mul(10).wrapping_add((digit - b'0').into()), tail);
        }
        if let (1..=15, [] | [b' ' | b',' | b')', ..]) = (text.len() - rest.len(), rest) {
            self.0 = rest;
            return Some(value);
        }
        self.unusual_integer()
    }

    /// One with a sign or a point, or among other space.
    #[inline(never)]
    fn unusual_integer(&mut self) -> Option<i64> {
        let text = self.0.trim_ascii_start();
        let (sign, text) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
        let (mut value, mut end) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = text.get(end).filter(|_| end < 15) {
            (value, end) = (10 * value + i64::from(digit - b'0'), end + 1);
        }
        if end > 0 && text.get(end) == Some(&b'.') {
            end += 1 + text[end + 1..].iter().take_while(|&&digit| digit == b'0').count();
        }
        if end == 0
            || text.get(end).is_some_and(|&next| !next.is_ascii_whitespace() && !b",)".contains(&next))
        {
            return None;
        }
        self.0 = &text[end..];
        Some(sign * value)
    }

    #[inline(always)]
    pub fn integers<const N: usize>(&mut self) -> Option<[i64; N]> {
        let mut values = [0; N];
        for value in &mut values {
            *value = self.integer()?;
        }
        Some(values)
    }

    /// `(a, b, c)`.
    #[inline]
    pub fn triple(&mut self) -> Option<[i64; 3]> {
        let mut values = [0; 3];
        for (value, mark) in values.iter_mut().zip(b"(,,") {
            self.take(*mark)?;
            *value = self.integer()?;
        }
        self.take(b')').map(|()| values)
    }

    #[inline]
    pub fn word(&mut self) -> Option<&'a [u8]> {
        let text = self.0.trim_ascii_start();
        let word;
        (word, self.0) = text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
        Some(word).filter(|word| !word.is_empty())
    }

    /// `value`, if nothing is left.
    #[inline]
    pub fn end<T>(self, value: T) -> Option<T> {
        self.0.trim_ascii_start().is_empty().then_some(value)
    }
}
