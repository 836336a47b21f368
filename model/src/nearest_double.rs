//! A decimal as a double, by one multiplication (Lemire, "Number parsing at a gigabyte per second", 2021).

/// For each power of ten, the first 64 bits of its inverse, and how many bits after the point those end.
const INVERSES: [(u64, u32); 28] = {
    let (mut inverses, mut places) = ([(0, 0); 28], 0);
    while places < inverses.len() {
        let fives = 5_u128.pow(places as u32);
        let bits = 63 + fives.next_power_of_two().ilog2();
        inverses[places] = (((1 << bits) / fives) as u64, bits + places as u32);
        places += 1;
    }
    inverses
};

/// The double that is nearest to `digits` / 10^`places`, unless the first 62 bits leave that in doubt.
#[inline]
pub(crate) fn nearest_double(digits: i128, places: u32) -> Option<f64> {
    let (&(inverse, bits), magnitude) = (INVERSES.get(places as usize)?, digits.unsigned_abs());
    let shift = magnitude.leading_zeros() % 128;
    // Both factors and their product are cut, which loses less than 2 in all.
    let cut = (((magnitude << shift >> 64) * u128::from(inverse)) >> 66) as i64;
    let twos = f64::from_bits(u64::from(1023 + 64 + 66 - shift - bits) << 52);
    (cut as f64 == (cut + 2) as f64).then_some((cut * digits.signum() as i64) as f64 * twos)
}
