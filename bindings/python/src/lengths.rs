//! Batches from arrays. A thread takes a share of the nets that fits its cache, and hands it to the Rust batch call.
//! Integers are read in place, and floats are snapped a share at a time.

use std::ops::Range;

use hanan_formats::STRAY_NAN;
use hanan_model::{Deadline, Length, NetError};
use hanan_oracle::{Lengths, LengthsError};
use hanan_solver::plain::{BatchError, Coordinate};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;

use crate::errors::{UndecidedError, bad_input, internal, of_method};
use crate::options::Options;
use crate::snapping::{OutOfRange, Snapped};
use crate::threads::{TURNS, interruptibly, take_turns};

/// A share has about this many pins at most.
const SHARE: usize = 8192;
/// If all nets are only looked up, another thread is worth its start for so many pins.
const PINS_FOR_A_THREAD: usize = 1 << 17;
/// So many pins are looked up before anyone could press Ctrl-C.
const BRIEF_PINS: usize = 1 << 22;

/// The nets' sizes: all alike, or given by offsets, which rise from 0 to the number of points.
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
    jobs: usize,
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
    jobs: usize,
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
    let largest = offsets.map_or(pins, |offsets| {
        offsets.iter().zip(&offsets[1..]).fold(0, |most, (start, end)| most.max(end - start)) as usize
    });
    let is_looked_up = lengths.looks_up(largest);
    let (threads, share) = match is_looked_up {
        true => (jobs.min(points.len() / PINS_FOR_A_THREAD), SHARE),
        false if jobs == 1 => (1, SHARE),
        false => (jobs.min(out.len()), SHARE.min(points.len() / jobs / TURNS)),
    };
    let mut solve = |deadline| {
        lengths.deadline = deadline;
        take_turns(nets.shares(share, out), threads, |scratch: &mut Scratch, (first, out)| {
            scratch.solve(&nets, first, &lengths, out)
        })
    };
    if is_looked_up && points.len() < BRIEF_PINS {
        py.detach(|| solve(Deadline::never()))
    } else {
        interruptibly(py, solve)
    }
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

    /// Runs of nets with so many pins or just over: the first of each, and the room for their results.
    fn shares<'o, L>(&self, pins: usize, mut out: &'o mut [L]) -> impl Iterator<Item = (usize, &'o mut [L])> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (first, end) = (next, (self.start(next) + pins) as i64);
            let nets = match self.offsets {
                Some(offsets) => offsets[first..].partition_point(|&start| start < end),
                None => pins / self.pins.max(1),
            };
            let room = out.split_off_mut(..nets.max(1).min(out.len())).filter(|room| !room.is_empty())?;
            next += room.len();
            Some((first, room))
        })
    }
}

/// One thread's share, as the batch call wants it.
#[derive(Default)]
struct Scratch {
    starts: Vec<usize>,
    /// For floats: the nets in steps, and their lengths in steps.
    snapped: Snapped,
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
            self.starts.extend(offsets[first..=first + out.len()].iter().map(|&at| at as usize - start));
        } else if self.starts.len() != out.len() + 1 {
            self.starts = (0..=out.len()).map(|net| net * nets.pins).collect();
        }
        N::solve(self, &nets.points[start..end], lengths, out).map_err(|failure| self.explain(failure, first))
    }

    /// The error in the user's terms: nets count from the start of the whole batch.
    fn explain(&self, failure: Failure, first: usize) -> PyErr {
        let in_net = |net: usize, cause: String| bad_input(format_args!("net {}: {cause}", first + net));
        match failure {
            Failure::Float(OutOfRange { net, value }) if value.is_nan() => in_net(net, STRAY_NAN.into()),
            Failure::Float(OutOfRange { net, value }) if value.is_infinite() => {
                in_net(net, format!("{value} is not a finite number"))
            }
            Failure::Float(OutOfRange { net, value }) => {
                in_net(net, NetError::CoordinateRange(format!("{value:e}")).to_string())
            }
            Failure::Lengths(LengthsError::Arrays(BatchError::CoordinateRange { pin, coord })) => {
                let net = self.starts.partition_point(|&start| start <= pin) - 1;
                in_net(net, NetError::CoordinateRange(coord.to_string()).to_string())
            }
            Failure::Lengths(LengthsError::Arrays(cause)) => bad_input(cause),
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

enum Failure {
    Float(OutOfRange),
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

fn solve_floats<N: Copy + Into<f64>>(
    Scratch { starts, snapped, steps }: &mut Scratch,
    points: &[[N; 2]],
    lengths: &Lengths,
    out: &mut [f64],
) -> Result<(), Failure> {
    snapped.fill(points, starts).map_err(Failure::Float)?;
    steps.resize(out.len(), 0);
    lengths.write_points(&snapped.points, &snapped.starts, steps).map_err(Failure::Lengths)?;
    snapped.unscale(steps, out);
    Ok(())
}
