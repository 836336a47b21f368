//! Exact decimal numbers, as they stand in files.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use crate::nearest_double::nearest_double;

/// Digits past this many are cut. The last one kept is then not zero, so the value stays inexact.
const MAX_DIGITS: u32 = 36;
/// Wider than any float, and narrow enough to print in full.
const MAX_EXPONENT: i64 = 400;

/// Every power of ten that fits.
const POWERS: [i128; 39] = {
    let (mut powers, mut exponent) = ([1; 39], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// It saturates.
#[inline]
fn power(exponent: u32) -> i128 {
    POWERS.get(exponent as usize).copied().unwrap_or(i128::MAX)
}

/// A decimal number, held exactly. `5`, `5.0` and `0.5e1` are equal.
///
/// ```
/// let tenth: hanan_model::Decimal = "1e-1".parse()?;
/// assert_eq!(tenth.to_string(), "0.1");
/// # Ok::<(), hanan_model::DecimalError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// Not a multiple of ten unless `places` is zero, so that each value has one form.
    digits: i128,
    places: u32,
}

/// Text that is not a usable number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// Anything but digits with an optional sign, point and exponent. NaN and infinity are here.
    #[error("`{0}` is not a finite number")]
    Malformed(String),
    /// A magnitude of 10^36 or more, or an exponent past ±400.
    #[error("the number {0} is out of range")]
    OutOfRange(String),
}

impl Decimal {
    /// The value `digits` / 10^`places`.
    #[inline]
    pub fn new(digits: i128, mut places: u32) -> Self {
        // Here and below, 64 bits are several times as quick, and nearly always enough.
        if let Ok(mut digits) = i64::try_from(digits) {
            while places > 0 && digits % 10 == 0 {
                (digits, places) = (digits / 10, places - 1);
            }
            return Self { digits: digits.into(), places };
        }
        Self::wide(digits, places)
    }

    #[inline(never)]
    fn wide(mut digits: i128, mut places: u32) -> Self {
        while places > 0 && digits % 10 == 0 {
            digits /= 10;
            places -= 1;
        }
        Self { digits, places }
    }

    /// The number of digits after the point.
    pub fn places(self) -> u32 {
        self.places
    }

    /// Whether the value is below zero.
    pub fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// The value times 10^`places`, rounded down. It saturates.
    #[inline]
    pub fn floor(self, places: u32) -> i128 {
        // Equal places get no branch of their own: among doubles, it could not be predicted.
        if places | self.places == 0 {
            return self.digits;
        }
        let power = power(places.abs_diff(self.places));
        match (i64::try_from(self.digits), i64::try_from(power), places >= self.places) {
            (Ok(digits), Ok(power), true) => i128::from(digits) * i128::from(power),
            (Ok(digits), Ok(power), false) => digits.div_euclid(power).into(),
            (.., grows) => self.scaled(power, grows),
        }
    }

    #[inline(never)]
    fn scaled(self, power: i128, grows: bool) -> i128 {
        if grows { self.digits.saturating_mul(power) } else { self.digits.div_euclid(power) }
    }

    /// The value times 10^`places`, rounded up. It saturates.
    #[inline]
    pub fn ceil(self, places: u32) -> i128 {
        self.floor(places).saturating_add(i128::from(self.places > places))
    }

    /// The value times 10^`places`, rounded to the nearest integer, halves up. It saturates.
    #[inline]
    pub fn round(self, places: u32) -> i128 {
        if self.places <= places {
            return self.floor(places);
        }
        match (i64::try_from(self.digits), i64::try_from(power(self.places - places))) {
            (Ok(digits), Ok(power)) if digits < i64::MAX / 2 => (digits + power / 2).div_euclid(power).into(),
            _ => self.floor(places + 1).saturating_add(5).div_euclid(10),
        }
    }

    /// The nearest double.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match (i64::try_from(self.digits), self.places) {
            (Ok(whole), 0) => whole as f64,
            _ => nearest_double(self.digits, self.places).unwrap_or_else(|| self.through_text()),
        }
    }

    #[cold]
    fn through_text(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// Writes a fraction of the usual size into the end of `room`.
    fn short_text(self, room: &mut [u8; 32]) -> Option<&str> {
        let places = Some(self.places as usize).filter(|places| (1..30).contains(places))?;
        let (mut rest, mut start) = (u64::try_from(self.digits.unsigned_abs()).ok()?, room.len());
        room[start - places - 1] = b'.';
        while rest > 0 || start + places + 2 > room.len() {
            start -= 1 + usize::from(start + places == room.len());
            (room[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        }
        room[start - 1] = b'-';
        str::from_utf8(&room[start - usize::from(self.digits < 0)..]).ok()
    }

    /// Reads the usual form: a few digits, with a point or a minus or neither.
    fn parse_short(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (mut digits, mut places) = (0_u64, 0);
        for (index, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' if digits < 10_u64.pow(18) => digits = 10 * digits + u64::from(byte - b'0'),
                b'.' if places == 0 && index + 1 < text.len() => places = text.len() - index - 1,
                _ => return None,
            }
        }
        (1..40).contains(&text.len()).then(|| Self::new(sign * i128::from(digits), places as u32))
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self { digits: value.into(), places: 0 }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Only the coarser one is multiplied, and if that saturates it is the larger in magnitude.
        let places = self.places.max(other.places);
        self.floor(places).cmp(&other.floor(places))
    }
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        if let Some(short) = Self::parse_short(text) {
            return Ok(short);
        }
        let quoted = || text.chars().take(40).collect();
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i64 = exponent.parse().map_err(|_| DecimalError::Malformed(quoted()))?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all_digits = || whole.bytes().chain(fraction.bytes());
        if whole.len() + fraction.len() == 0 || !all_digits().all(|byte| byte.is_ascii_digit()) {
            return Err(DecimalError::Malformed(quoted()));
        }
        if !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            return Err(DecimalError::OutOfRange(quoted()));
        }

        let (mut digits, mut places) = (0_i128, fraction.len() as i64 - exponent);
        for digit in all_digits().map(|byte| i128::from(byte - b'0')) {
            if digits < 10_i128.pow(MAX_DIGITS - 1) {
                digits = digits * 10 + digit;
            } else {
                places -= 1;
                digits += i128::from(digit != 0 && digits % 10 == 0);
            }
        }
        if digits == 0 {
            return Ok(Self::default());
        }
        let zeros = u32::try_from(-places.min(0)).unwrap_or(u32::MAX);
        digits = digits.saturating_mul(10_i128.saturating_pow(zeros));
        if digits >= 10_i128.pow(MAX_DIGITS) || places > 2 * MAX_EXPONENT {
            return Err(DecimalError::OutOfRange(quoted()));
        }
        Ok(Self::new(if mantissa.starts_with('-') { -digits } else { digits }, places.max(0) as u32))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places == 0 {
            return match i64::try_from(self.digits) {
                Ok(digits) => digits.fmt(out),
                Err(_) => self.digits.fmt(out),
            };
        }
        if let Some(text) = self.short_text(&mut [0; 32]) {
            return out.pad_integral(self.digits >= 0, "", text.trim_start_matches('-'));
        }
        let places = self.places as usize;
        let mut text = format!("{:0>width$}", self.digits.unsigned_abs(), width = places + 1);
        text.insert(text.len() - places, '.');
        out.pad_integral(self.digits >= 0, "", &text)
    }
}

/// In JSON, a number with every digit.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match i64::try_from(self.digits) {
            Ok(integer) if self.places == 0 => serializer.serialize_i64(integer),
            _ => {
                let mut room = [0; 32];
                let text = self.short_text(&mut room).map_or_else(|| self.to_string().into(), Cow::Borrowed);
                serde_json::from_str::<&RawValue>(&text).map_err(ser::Error::custom)?.serialize(serializer)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn spellings_of_one_value_are_equal() {
        for text in ["1e3", "1000.0", "+1000", "0.1E+4", "1000.", "10000e-1"] {
            assert_eq!(parse(text), Decimal::from(1000), "{text}");
        }
        assert_eq!(parse("-.50").to_string(), "-0.5");
        assert_eq!(parse("-0.0e99"), Decimal::from(0));
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "-", "NaN", "inf", "1e", "1.2.3", "--1", "0x10", "1 2", "1e40", "1e-999"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }

    #[test]
    fn rounding_goes_the_stated_way() {
        let rounded = |text| [parse(text).floor(1), parse(text).round(1), parse(text).ceil(1)];
        assert_eq!(rounded("0.25"), [2, 3, 3]);
        assert_eq!(rounded("-0.26"), [-3, -3, -2]);
        assert_eq!(rounded("7"), [70, 70, 70]);
        assert_eq!(rounded("1e-300"), [0, 0, 1]);
    }

    #[test]
    fn short_and_long_numbers_print_parse_and_convert_alike() {
        let mut bits = 1_u128;
        for round in 0..20_000 {
            bits = bits.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
            let (digits, places) = (bits as i128 >> (10 + round % 118), round % 37);
            let (number, spelt) = (Decimal::new(digits, places), format!("{digits}e-{places}"));
            assert_eq!([parse(&number.to_string()), parse(&spelt)], [number; 2]);
            assert_eq!(serde_json::to_string(&number).unwrap(), number.to_string());
            assert_eq!(number.to_f64(), spelt.parse::<f64>().unwrap(), "{spelt}");
            assert_eq!(
                number.round(0),
                (2 * digits + 10_i128.pow(places)).div_euclid(2 * 10_i128.pow(places))
            );
            assert_eq!(number.floor(0), digits.div_euclid(10_i128.pow(places)), "{spelt}");
        }
        // Halfway between two doubles, and just over that.
        assert_eq!(parse("9007199254740993").to_f64(), 9007199254740992.0);
        assert_eq!(parse("9007199254740993.000000000000000001").to_f64(), 9007199254740994.0);
    }

    #[test]
    fn a_cut_number_stays_inexact() {
        assert!(parse(&format!("1.{}1", "0".repeat(60))) > Decimal::from(1));
    }
}
