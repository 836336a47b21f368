//! Arithmetic on decimals that loses no digit.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;

use num_bigint::{BigInt, Sign};
use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use crate::decimal::{Decimal, DecimalError};

/// A sum or a product of decimals. Two doubles, such as 10^9 and 10^-30, can add up to more digits than a
/// [`Decimal`] has.
///
/// ```
/// use hanan_model::{Amount, Decimal};
///
/// let [large, small] = ["1e9", "1e-30"].map(|text| Amount::from(text.parse::<Decimal>().unwrap()));
/// assert_eq!(&(&large + &small) - &large, small);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Amount {
    digits: BigInt,
    places: u32,
}

impl Amount {
    /// The value `digits` / 10^`places`.
    pub fn new(digits: i128, places: u32) -> Self {
        Self { digits: digits.into(), places }
    }

    /// The rectilinear distance between two places.
    pub fn between(a: [Decimal; 2], b: [Decimal; 2]) -> Self {
        &Self::from(a[0]).apart(&b[0].into()) + &Self::from(a[1]).apart(&b[1].into())
    }

    /// The magnitude of the difference.
    pub fn apart(&self, other: &Self) -> Self {
        if self < other { other - self } else { self - other }
    }

    /// The values `margin` under and over this one.
    pub fn widened(&self, margin: &Self) -> [Self; 2] {
        [self - margin, self + margin]
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.digits.sign() == Sign::NoSign
    }

    /// The value `digits` / 10^`places`, with any number of digits.
    pub fn from_digits(digits: BigInt, places: u32) -> Self {
        Self { digits, places }
    }

    /// A number of places that holds it.
    pub fn places(&self) -> u32 {
        self.places
    }

    /// The value times 10^`places`, rounded toward zero.
    pub fn digits(&self, places: u32) -> BigInt {
        let power = BigInt::from(10).pow(places.abs_diff(self.places));
        if places < self.places { &self.digits / power } else { &self.digits * power }
    }

    /// One of so many equal shares, cut after 20 digits or more.
    pub fn share(&self, parts: usize) -> Self {
        let more = (21 + parts.max(1).ilog10()).saturating_sub(self.digits.bits() as u32 * 3 / 10);
        Self { digits: self.digits(self.places + more) / parts.max(1), places: self.places + more }
    }

    /// The first 36 digits, for a report.
    pub fn to_decimal(&self) -> Decimal {
        match i128::try_from(&self.digits) {
            Ok(digits) if digits.unsigned_abs() < 10_u128.pow(36) => Decimal::new(digits, self.places),
            _ => self.in_full().parse().unwrap_or(Decimal::new(10_i128.pow(36) - 1, 0)),
        }
    }

    /// The nearest double, for display and statistics.
    pub fn to_f64(&self) -> f64 {
        self.in_full().parse().unwrap_or(f64::NAN)
    }

    /// Every digit, and an exponent if it is under 0.001.
    pub fn scientific(&self) -> String {
        let digits = self.digits.magnitude().to_string();
        let exponent = digits.len() as i64 - 1 - i64::from(self.places);
        let is_small = exponent < -3 && !self.is_zero();
        let places = if is_small { digits.len() as u32 - 1 } else { self.places };
        let text = Self { digits: self.digits.clone(), places }.in_full();
        let text = text.trim_end_matches('0').trim_end_matches('.');
        if is_small { format!("{text}e{exponent}") } else { text.into() }
    }

    fn in_full(&self) -> String {
        let (places, sign) = (self.places as usize, if self.digits.sign() == Sign::Minus { "-" } else { "" });
        let digits = format!("{:0>1$}", self.digits.magnitude(), places + 1);
        format!("{sign}{}.{}", &digits[..digits.len() - places], &digits[digits.len() - places..])
    }

    /// The digits of both, in the places of the finer one.
    fn aligned<'a>(&'a self, other: &'a Self) -> ([Cow<'a, BigInt>; 2], u32) {
        let places = self.places.max(other.places);
        let scaled = |value: &'a Self| match places - value.places {
            0 => Cow::Borrowed(&value.digits),
            more @ ..20 => Cow::Owned(&value.digits * 10_u64.pow(more)),
            more => Cow::Owned(&value.digits * BigInt::from(10).pow(more)),
        };
        ([scaled(self), scaled(other)], places)
    }
}

impl From<Decimal> for Amount {
    fn from(value: Decimal) -> Self {
        Self::new(value.floor(value.places()), value.places())
    }
}

/// As a [`Decimal`], but it keeps up to 400 digits.
impl FromStr for Amount {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let is_long = (36..400).contains(&mantissa.len()) && !mantissa.contains('_');
        match (is_long.then(|| [whole, fraction].concat().parse()), exponent.parse::<i16>()) {
            (Some(Ok(digits)), Ok(exponent @ -400..=400)) => {
                let places = fraction.len() as i32 - i32::from(exponent);
                let digits = Self { digits, places: 0 }.digits(places.min(0).unsigned_abs());
                Ok(Self { digits, places: places.max(0) as u32 })
            }
            _ => text.parse::<Decimal>().map(Self::from),
        }
    }
}

/// In JSON, a number with every digit.
impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.scientific()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl Add for &Amount {
    type Output = Amount;

    fn add(self, other: Self) -> Amount {
        let ([a, b], places) = self.aligned(other);
        Amount { digits: &*a + &*b, places }
    }
}

impl Sub for &Amount {
    type Output = Amount;

    fn sub(self, other: Self) -> Amount {
        let ([a, b], places) = self.aligned(other);
        Amount { digits: &*a - &*b, places }
    }
}

impl Mul for &Amount {
    type Output = Amount;

    fn mul(self, other: Self) -> Amount {
        Amount { digits: &self.digits * &other.digits, places: self.places + other.places }
    }
}

impl Add for Amount {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        &self + &other
    }
}

impl std::iter::Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

impl Ord for Amount {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.places == other.places {
            return self.digits.cmp(&other.digits);
        }
        let ([a, b], _) = self.aligned(other);
        a.cmp(&b)
    }
}

impl PartialOrd for Amount {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Amount {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Amount {}

impl fmt::Display for Amount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_decimal().fmt(out)
    }
}
