//! Nets of floats as integers. Each net gets its own grid, so that its length does not depend on the rest of the batch.

use hanan_formats::unpadded;
use hanan_model::{Coord, Length, MAX_COORD, MAX_LENGTH};
use multiversion::multiversion;

/// The steps in one unit of a float net, as the readers choose among them.
const SCALES: [f64; 19] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

/// A net's greatest magnitude, which no grid holds.
pub struct OutOfRange {
    pub net: usize,
    pub value: f64,
}

/// Some nets in steps, without their padding.
#[derive(Default)]
pub struct Snapped {
    pub points: Vec<[Coord; 2]>,
    pub starts: Vec<usize>,
    /// Each net's steps in one unit.
    scales: Vec<f64>,
}

impl Snapped {
    pub fn fill<N: Copy + Into<f64>>(
        &mut self,
        points: &[[N; 2]],
        starts: &[usize],
    ) -> Result<(), OutOfRange> {
        self.points.resize(points.len(), [0; 2]);
        starts.clone_into(&mut self.starts);
        // Most nets have the grid of the largest, and one pass over all points is several times as quick.
        let usual = snap_all(points, &mut self.points);
        self.scales.clear();
        self.scales.resize(starts.len() - 1, usual.unwrap_or_default());
        for (net, ends) in starts.windows(2).enumerate() {
            let pins = &points[ends[0]..ends[1]];
            if !usual.is_some_and(|scale| is_finest(pins, scale)) {
                let (pins, start) = (unpadded(pins), self.starts[net]);
                let reach = reach::<N, 2>(pins);
                self.scales[net] = scale_for(reach, pins.len()).ok_or(OutOfRange { net, value: reach })?;
                snap(pins, self.scales[net], &mut self.points[start..]);
                self.starts[net + 1] = start + pins.len();
            }
        }
        self.points.truncate(self.starts[starts.len() - 1]);
        Ok(())
    }

    /// Each net's length in its own unit.
    pub fn unscale(&self, steps: &[Length], lengths: &mut [f64]) {
        for ((length, &steps), scale) in lengths.iter_mut().zip(steps).zip(&self.scales) {
            *length = steps as f64 / scale;
        }
    }
}

/// Snaps to the finest grid that holds all points, and gives its scale. There is none if some are padding.
#[multiversion(targets("x86_64+avx2"))]
fn snap_all<N: Copy + Into<f64>>(points: &[[N; 2]], out: &mut [[Coord; 2]]) -> Option<f64> {
    let scale =
        scale_for(reach::<N, 16>(points), points.len()).filter(|_| limit(points.len()) == limit(1))?;
    snap(points, scale, out);
    Some(scale)
}

#[inline(always)]
fn snap<N: Copy + Into<f64>>(points: &[[N; 2]], scale: f64, out: &mut [[Coord; 2]]) {
    for (steps, &coord) in out.as_flattened_mut().iter_mut().zip(points.as_flattened()) {
        *steps = nearest(coord.into() * scale);
    }
}

/// Whether a grid that is ten times finer would not hold the pins.
#[inline]
fn is_finest<N: Copy + Into<f64>>(pins: &[[N; 2]], scale: f64) -> bool {
    let is_past =
        |pin: &[N; 2]| pin.iter().fold(false, |any, &it| any | (it.into().abs() * (10.0 * scale) > limit(1)));
    // The first two nearly always show it, so they are tried with no branch between them.
    pins.first_chunk().is_some_and(|[a, b]| is_past(a) | is_past(b)) || pins.iter().any(is_past)
}

/// The greatest magnitude, or NaN if there is one.
#[inline(always)]
fn reach<N: Copy + Into<f64>, const LANES: usize>(points: &[[N; 2]]) -> f64 {
    let (mut most, mut sums) = ([0.0_f64; LANES], [0.0; LANES]);
    let (groups, rest) = points.as_flattened().as_chunks::<LANES>();
    let mut take = |coords: &[N]| {
        for ((most, sum), &coord) in most.iter_mut().zip(&mut sums).zip(coords) {
            let size = coord.into().abs();
            (*most, *sum) = (if size > *most { size } else { *most }, *sum + size);
        }
    };
    for group in groups {
        take(group);
    }
    take(rest);
    if sums.iter().sum::<f64>().is_nan() { f64::NAN } else { most.into_iter().fold(0.0, f64::max) }
}

/// The most steps that a coordinate may have, so that no tree over `pins` overflows.
#[inline]
fn limit(pins: usize) -> f64 {
    const ROOM: Coord = MAX_LENGTH / 8;
    (if pins as Coord > ROOM / MAX_COORD { ROOM / pins as Coord } else { MAX_COORD }) as f64
}

/// The finest power of ten in which coordinates up to `reach`, and any tree over `pins`, stay within the limits.
#[inline]
fn scale_for(reach: f64, pins: usize) -> Option<f64> {
    // log10(2) is just over 1233 / 4096, so this is the place in `SCALES`, or one or two past it.
    let exponent = (reach.to_bits() >> 52) as i64 - 1023;
    let guess = (12 - ((exponent * 1233) >> 12)).clamp(0, 18) as usize;
    SCALES[..=guess].iter().rev().copied().find(|scale| reach * scale <= limit(pins))
}

/// Rounds by pushing the fraction out of a float's 52 bits. `f64::round` would be a call.
#[inline]
fn nearest(value: f64) -> Coord {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (value + SHIFT).to_bits() as Coord - SHIFT.to_bits() as Coord
}
