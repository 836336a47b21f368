//! Batches from arrays. A thread takes a share of the nets that fits its cache, and hands it to the Rust batch call.
//! Integers are read in place, and floats are snapped a share at a time.

use std::ops::Range;

use hanan_model::{Coord, Length, MAX_COORD, MAX_LENGTH, NetError};
use hanan_oracle::{Lengths, LengthsError, Method};
use hanan_solver::plain::{BatchError, Coordinate};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::{UndecidedError, bad_input, internal, of_method};
use crate::options::Options;
use crate::threads::interruptibly;

/// A share has about this many pins.
const SHARE: usize = 4096;
/// Fewer pins than this are looked up sooner than threads start.
const FEW_PINS: usize = 1 << 14;
/// The steps in one unit of a float net, as the readers choose among them.
const SCALES: [f64; 19] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

/// The nets' sizes: all alike, or given by offsets.
#[derive(FromPyObject)]
pub enum Sizes {
    Equal(usize),
    Offsets(PyBuffer<i64>),
}

/// Writes the length of each net into `out`, which must be a new array: of int64 for integer points, and of
/// float64 for floats.
#[pyfunction]
pub fn lengths(
    points: &Bound<'_, PyAny>,
    sizes: Sizes,
    out: &Bound<'_, PyAny>,
    jobs: Option<usize>,
    options: Options,
) -> PyResult<()> {
    let mut lengths = Lengths::by(options.method()?);
    (lengths.accuracy, lengths.time_limit) = (options.accuracy, options.time_limit());
    if let Ok(points) = PyBuffer::<i64>::get(points) {
        run(&points, &sizes, out, jobs, lengths)
    } else if let Ok(points) = PyBuffer::<f64>::get(points) {
        run(&points, &sizes, out, jobs, lengths)
    } else if let Ok(points) = PyBuffer::<i32>::get(points) {
        run(&points, &sizes, out, jobs, lengths)
    } else {
        run(&PyBuffer::<f32>::get(points)?, &sizes, out, jobs, lengths)
    }
}

#[allow(unsafe_code)]
fn run<N: Number>(
    points: &PyBuffer<N>,
    sizes: &Sizes,
    out: &Bound<'_, PyAny>,
    jobs: Option<usize>,
    mut lengths: Lengths,
) -> PyResult<()> {
    let (py, out) = (out.py(), PyBuffer::<N::Length>::get(out)?);
    let gaps = || internal("an array is not contiguous, or the output is read-only");
    // SAFETY: the buffers keep their arrays in place, and nobody else has `out` yet. As in NumPy's own calls, no
    // other thread may write to the inputs meanwhile.
    let (points, out, (pins, offsets)) = unsafe {
        let sizes = match sizes {
            Sizes::Equal(pins) => (*pins, None),
            Sizes::Offsets(offsets) => (0, Some(offsets.as_slice_ptr().ok_or_else(gaps)?.as_ref())),
        };
        let mut room = out.as_slice_ptr().filter(|_| !out.readonly()).ok_or_else(gaps)?;
        (points.as_slice_ptr().ok_or_else(gaps)?.as_ref().as_chunks().0, room.as_mut(), sizes)
    };
    let nets = Nets { points, pins, offsets };
    let share = (SHARE * out.len() / points.len().max(1)).clamp(1, SHARE);
    let is_small = |net| lengths.looks_up(nets.start(net + 1).wrapping_sub(nets.start(net)));
    if points.len() < FEW_PINS && (0..out.len()).all(is_small) {
        return py.detach(|| Scratch::default().solve(&nets, 0, &lengths, out));
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(jobs.unwrap_or(cores)).min(out.len()).max(1);
    interruptibly(py, |cancelled| {
        lengths.deadline = cancelled;
        let solve =
            |scratch: &mut Scratch, (index, out)| scratch.solve(&nets, index * share, &lengths, out).err();
        let first_failure = if threads == 1 {
            let mut scratch = Scratch::default();
            out.chunks_mut(share).enumerate().find_map(|share| solve(&mut scratch, share))
        } else {
            let shares =
                out.par_chunks_mut(share).enumerate().with_max_len(64).map_init(Scratch::default, solve);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(Method::STACK_BYTES);
            pool.build_scoped(rayon::ThreadBuilder::run, |pool| {
                pool.install(|| shares.find_map_first(|failure| failure))
            })
            .map_err(internal)?
        };
        first_failure.map_or(Ok(()), Err)
    })
}

struct Nets<'a, N> {
    points: &'a [[N; 2]],
    /// Of each net, if there are no offsets.
    pins: usize,
    offsets: Option<&'a [i64]>,
}

impl<N> Nets<'_, N> {
    #[inline]
    fn start(&self, net: usize) -> usize {
        self.offsets.map_or(net * self.pins, |offsets| offsets[net] as usize)
    }
}

/// One thread's share, as the batch call wants it.
#[derive(Default)]
struct Scratch {
    starts: Vec<usize>,
    /// For floats: the points in steps, each net's steps in one unit, and its length in steps.
    snapped: Vec<[Coord; 2]>,
    scales: Vec<f64>,
    steps: Vec<Length>,
}

impl Scratch {
    /// Solves as many nets from `first` on as `out` has room for.
    fn solve<N: Number>(
        &mut self,
        nets: &Nets<N>,
        first: usize,
        lengths: &Lengths,
        out: &mut [N::Length],
    ) -> PyResult<()> {
        if lengths.deadline.has_passed() {
            return Err(UndecidedError::new_err("the call was interrupted"));
        }
        let Range { start, end } = nets.start(first)..nets.start(first + out.len());
        if let Some(offsets) = nets.offsets {
            self.starts.clear();
            self.starts.extend(
                offsets[first..=first + out.len()].iter().map(|&at| (at as usize).wrapping_sub(start)),
            );
        } else if self.starts.len() != out.len() + 1 {
            self.starts = (0..=out.len()).map(|net| net * nets.pins).collect();
        }
        let points = nets.points.get(start..end).ok_or_else(falling)?;
        N::solve(self, points, lengths, out).map_err(|failure| self.explain(failure, first))
    }

    /// The error in the user's terms: nets count from the start of the whole batch.
    fn explain(&self, failure: Failure, first: usize) -> PyErr {
        let in_net = |net: usize, cause: String| bad_input(format_args!("net {}: {cause}", first + net));
        match failure {
            Failure::Float { net, value } if !value.is_finite() => {
                in_net(net, format!("{value} is not a finite number"))
            }
            Failure::Float { net, value } => {
                in_net(net, NetError::CoordinateRange(format!("{value:e}")).to_string())
            }
            Failure::Lengths(LengthsError::Arrays(BatchError::CoordinateRange { pin, coord })) => {
                let net = self.starts.partition_point(|&start| start <= pin) - 1;
                in_net(net, NetError::CoordinateRange(coord.to_string()).to_string())
            }
            Failure::Falling | Failure::Lengths(LengthsError::Arrays(_)) => falling(),
            Failure::Lengths(LengthsError::Method { net, cause }) => {
                of_method(&cause, format!("net {}: {cause}", first + net))
            }
            Failure::Lengths(LengthsError::Undecided { net }) => {
                UndecidedError::new_err(LengthsError::Undecided { net: first + net }.to_string())
            }
            Failure::Lengths(other) => internal(other),
        }
    }
}

fn falling() -> PyErr {
    bad_input("the offsets must rise from 0 to the number of points, and never fall")
}

enum Failure {
    Float { net: usize, value: f64 },
    Falling,
    Lengths(LengthsError),
}

/// A type of coordinate in the user's array.
trait Number: Element + Sync {
    type Length: Element + Send;

    fn solve(
        scratch: &mut Scratch,
        points: &[[Self; 2]],
        lengths: &Lengths,
        out: &mut [Self::Length],
    ) -> Result<(), Failure>;
}

macro_rules! numbers {
    ($($number:ty => $length:ty, $solve:ident;)*) => {$(
        impl Number for $number {
            type Length = $length;

            fn solve(
                scratch: &mut Scratch, points: &[[Self; 2]], lengths: &Lengths, out: &mut [$length],
            ) -> Result<(), Failure> {
                $solve(scratch, points, lengths, out)
            }
        }
    )*};
}

numbers! {
    i32 => Length, solve_integers;
    i64 => Length, solve_integers;
    f32 => f64, solve_floats;
    f64 => f64, solve_floats;
}

fn solve_integers<N: Coordinate>(
    Scratch { starts, .. }: &mut Scratch,
    points: &[[N; 2]],
    lengths: &Lengths,
    out: &mut [Length],
) -> Result<(), Failure> {
    lengths.write_points(points, starts, out).map_err(Failure::Lengths)
}

/// Each net gets its own grid, so that its length does not depend on the rest of the batch.
fn solve_floats<N: Copy + Into<f64>>(
    Scratch { starts, snapped, scales, steps }: &mut Scratch,
    points: &[[N; 2]],
    lengths: &Lengths,
    out: &mut [f64],
) -> Result<(), Failure> {
    let snap = |points: &[[N; 2]], scale: f64, out: &mut [[Coord; 2]]| {
        let pairs = out.as_flattened_mut().iter_mut().zip(points.as_flattened());
        pairs.for_each(|(steps, &coord)| *steps = nearest(coord.into() * scale));
    };
    snapped.resize(points.len(), [0; 2]);
    // Most nets have the grid of the share's largest, and one pass over all points is several times as quick.
    let usual = scale_for(reach(points), points.len()).filter(|_| limit(points.len()) == limit(1));
    usual.inspect(|&scale| snap(points, scale, snapped));
    scales.clear();
    for (net, ends) in starts.windows(2).enumerate() {
        let pins = points.get(ends[0]..ends[1]).ok_or(Failure::Falling)?;
        let needs = |scale: &f64| {
            let is_past = |&coord: &N| coord.into().abs() * (10.0 * scale) > limit(1);
            // Its first two pins nearly always show it, so they are tried with no branch between them.
            let (first, rest) = pins.as_flattened().split_at(2 * pins.len().min(2));
            first.iter().fold(false, |any, coord| any | is_past(coord)) || rest.iter().any(is_past)
        };
        let own = || {
            let reach = reach(pins);
            let scale = scale_for(reach, pins.len()).ok_or(Failure::Float { net, value: reach })?;
            snap(pins, scale, &mut snapped[ends[0]..ends[1]]);
            Ok(scale)
        };
        scales.push(usual.filter(needs).map_or_else(own, Ok)?);
    }
    steps.resize(out.len(), 0);
    lengths.write_points(snapped, starts, steps).map_err(Failure::Lengths)?;
    for ((length, &steps), scale) in out.iter_mut().zip(&*steps).zip(&*scales) {
        *length = steps as f64 / scale;
    }
    Ok(())
}

/// The greatest magnitude, or NaN if there is one.
#[inline]
fn reach<N: Copy + Into<f64>>(points: &[[N; 2]]) -> f64 {
    let (mut most, mut sums) = ([0.0_f64; 8], [0.0; 8]);
    let mut take = |coords: &[N]| {
        for ((most, sum), &coord) in most.iter_mut().zip(&mut sums).zip(coords) {
            let size = coord.into().abs();
            (*most, *sum) = (if size > *most { size } else { *most }, *sum + size);
        }
    };
    let (eights, rest) = points.as_flattened().as_chunks::<8>();
    eights.iter().for_each(|eight| take(eight));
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
