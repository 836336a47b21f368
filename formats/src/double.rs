//! A double as the shortest decimal that gives it back, which is what Python prints.
//!
//! The idea is that of Giulietti's Schubfach. In units of a power of ten that makes the gap between two doubles 1 to 10
//! wide, the numbers that round to one of them hold at most one multiple of ten. That is the shortest, or else the nearest
//! integer is. For the sizes that coordinates have, 128 bits hold all this exactly. Others take the way through text.

use hanan_model::{Decimal, DecimalError};

const HIDDEN_BIT: u64 = 1 << 52;
/// 5^27 is the last that fits.
const FIVES: [u64; 28] = {
    let (mut fives, mut exponent) = ([1; 28], 1);
    while exponent < fives.len() {
        fives[exponent] = 5 * fives[exponent - 1];
        exponent += 1;
    }
    fives
};

#[inline]
pub(crate) fn decimal(double: f64) -> Result<Decimal, DecimalError> {
    usual(double).map_or_else(|| through_text(double), Ok)
}

fn through_text(double: f64) -> Result<Decimal, DecimalError> {
    zmij::Buffer::new().format(double).parse()
}

#[inline]
fn usual(double: f64) -> Option<Decimal> {
    if double.abs() < HIDDEN_BIT as f64 && double as i64 as f64 == double {
        return Some((double as i64).into());
    }
    // The magnitude is `mantissa` / 2^`halvings`. Below a power of two the gap is narrower, so those are left out.
    let (mantissa, exponent) = (double.to_bits() % HIDDEN_BIT + HIDDEN_BIT, double.abs().to_bits() >> 52);
    let halvings = 1075_u32.checked_sub(exponent as u32).filter(|&it| it > 0 && mantissa != HIDDEN_BIT)?;
    // 1233 / 4096 is log10(2), as nearly as the table needs.
    let places = ((halvings * 1233) >> 12) + 1;
    // Both have `shift` bits after the point. The ends of the interval are odd, so neither is a whole number.
    let (half_gap, shift) = (u128::from(*FIVES.get(places as usize)?), (halvings + 1 - places) % 64);
    let value = u128::from(2 * mantissa) * half_gap;
    let [low, high] = [value - half_gap, value + half_gap].map(|end| (end >> shift) as u64 / 10);
    let is_odd = (value >> shift) as u64 % 2;
    let nearest = ((value + u128::from((1 << (shift - 1)) - 1 + is_odd)) >> shift) as u64;
    let digits = std::hint::select_unpredictable(low < high, high, nearest) as i64;
    Some(Decimal::new((digits * double.signum() as i64).into(), places - u32::from(low < high)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_double_is_the_decimal_that_is_printed_for_it() {
        let (mut state, mut taken) = (1_u64, 0);
        for round in 0..400_000_u64 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            // Mantissas that end in zeros make ties, and quotients make short decimals.
            let mantissa = state >> 12 >> (round % 53) << (round % 53);
            let spread = f64::from_bits((round % 2) << 63 | (970 + round % 113) << 52 | mantissa);
            let short = (state >> (10 + round % 53)) as f64 / 10_f64.powi((round % 23) as i32);
            for double in [spread, spread.next_up(), spread.next_down(), short, short.next_up()] {
                assert_eq!(decimal(double), through_text(double), "{double:e}");
                taken += usize::from(usual(double).is_some());
            }
        }
        assert!(taken > 1_000_000, "{taken}");
        assert_eq!(decimal(0.1 + 0.2), "0.30000000000000004".parse());
        assert_eq!(decimal(-0.0), Ok(Decimal::default()));
        assert!([f64::NAN, f64::INFINITY, f64::MAX].into_iter().all(|double| decimal(double).is_err()));
    }
}
