//! Many nets at once, for placers: flat arrays in, lengths or trees out, on all cores.

mod large;
mod node;
mod worker;

use hanan_model::{Coord, Deadline, Length, MAX_COORD};
use rayon::prelude::*;

pub use self::node::{Branch, Coordinate, node_count};
use self::worker::{Share, Worker, look_up_one};
use super::effort::Heuristic;
use super::table::MAX_PINS;

/// Node numbers are 32 bits, and FLUTE's callers read them as signed.
const MAX_NET_PINS: usize = 1 << 30;
/// A thread takes about this many pins at a time.
const SHARE: usize = 4096;

/// Why some arrays are not a [`Batch`], or cannot hold its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum BatchError {
    #[error("there are {xs} x coordinates but {ys} y coordinates")]
    CoordinateCount { xs: usize, ys: usize },
    #[error("the starts must begin with 0 and end with the number of pins, {pins}")]
    Ends { pins: usize },
    #[error("net {net} ends before it starts; the starts must not fall")]
    FallingStarts { net: usize },
    #[error("net {net} has 2^30 pins or more")]
    TooManyPins { net: usize },
    #[error("the coordinate {coord} of pin {pin} is past the limit of ±10^12")]
    CoordinateRange { pin: usize, coord: Coord },
    #[error("the output has room for {given} {what}, but there are {needed}")]
    OutputSize { what: &'static str, given: usize, needed: usize },
}

/// Plain nets in flat arrays. Nets of up to 9 pins cost no allocation, and the results are the same for any
/// number of threads. The threads are those of the current rayon pool, and a small batch uses none.
///
/// ```
/// use hanan_solver::plain::{Batch, Branch, Heuristic};
///
/// let (xs, ys) = ([0, 3, 0, 10, 5, 5], [0, 4, 5, 5, 0, 10]);
/// let batch = Batch::new(&xs, &ys, &[0, 2, 6])?;
/// let (mut lengths, mut nodes) = ([0; 2], vec![Branch::default(); batch.node_count()]);
/// batch.trees(Heuristic::flute(3), &mut lengths, &mut nodes)?;
/// assert_eq!((lengths, nodes.len()), ([7, 20], 2 + 6));
/// # Ok::<(), hanan_solver::plain::BatchError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch<'a, C, const STRIDE: usize = 1> {
    /// With a stride of 2, each is the whole array of points.
    xs: &'a [C],
    ys: &'a [C],
    starts: &'a [usize],
    nodes: usize,
    deadline: Deadline,
    is_parallel: bool,
}

impl<'a, C: Coordinate> Batch<'a, C> {
    /// Net i has the pins `starts[i]..starts[i + 1]`. Equal pins are allowed, and so are nets with none.
    #[inline]
    pub fn new(xs: &'a [C], ys: &'a [C], starts: &'a [usize]) -> Result<Self, BatchError> {
        if xs.len() != ys.len() {
            return Err(BatchError::CoordinateCount { xs: xs.len(), ys: ys.len() });
        }
        Self::checked(xs, ys, starts)
    }
}

impl<'a, C: Coordinate> Batch<'a, C, 2> {
    /// As [`Batch::new`], for pins that are stored as `[x, y]`. They are read in place.
    pub fn of_points(points: &'a [[C; 2]], starts: &'a [usize]) -> Result<Self, BatchError> {
        Self::checked(points.as_flattened(), points.as_flattened(), starts)
    }
}

impl<'a, C: Coordinate, const STRIDE: usize> Batch<'a, C, STRIDE> {
    #[inline(always)]
    fn checked(xs: &'a [C], ys: &'a [C], starts: &'a [usize]) -> Result<Self, BatchError> {
        let pins = xs.len() / STRIDE;
        if starts.first() != Some(&0) || starts.last() != Some(&pins) {
            return Err(BatchError::Ends { pins });
        }
        // A pass with no early exit is several times faster, and almost always finds nothing.
        let (mut nodes, mut sizes) = (0_usize, 0);
        for (end, start) in starts[1..].iter().zip(starts) {
            let pins = end.wrapping_sub(*start);
            (nodes, sizes) = (nodes.wrapping_add(node_count(pins % MAX_NET_PINS)), sizes | pins);
        }
        if sizes >= MAX_NET_PINS {
            let net =
                starts.windows(2).take_while(|ends| ends[1].wrapping_sub(ends[0]) < MAX_NET_PINS).count();
            let is_falling = starts[net + 1] < starts[net];
            return Err(if is_falling {
                BatchError::FallingStarts { net }
            } else {
                BatchError::TooManyPins { net }
            });
        }
        for coords in [xs, ys].into_iter().take(2 / STRIDE) {
            // Negative just for a coordinate that is out of range.
            let room =
                |&coord: &C| MAX_COORD.wrapping_sub(coord.into()) | MAX_COORD.wrapping_add(coord.into());
            if size_of::<C>() > 4
                && coords.iter().fold(0, |all, coord| all | room(coord)) < 0
                && let Some(index) = coords.iter().position(|coord| room(coord) < 0)
            {
                return Err(BatchError::CoordinateRange { pin: index / STRIDE, coord: coords[index].into() });
            }
        }
        Ok(Self {
            xs,
            ys,
            starts,
            nodes,
            deadline: Deadline::never(),
            is_parallel: pins > SHARE && starts.len() > 2,
        })
    }

    /// Does all work on the calling thread.
    pub fn on_one_thread(self) -> Self {
        Self { is_parallel: false, ..self }
    }

    /// After `deadline`, large nets get the tree that is quickest to finish.
    pub fn until(self, deadline: Deadline) -> Self {
        Self { deadline, ..self }
    }

    /// The number of nets.
    pub fn net_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The nodes of all trees together.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// Writes the length of each net's tree.
    #[inline]
    pub fn lengths(&self, heuristic: Heuristic, lengths: &mut [Length]) -> Result<(), BatchError> {
        self.run::<false>(heuristic, lengths, &mut [])
    }

    /// Writes the same lengths, and the trees one after another, each with its [`node_count`] nodes. The pins
    /// come first, in the input's order. From 3 pins on they are leaves, and the other nodes have three edges
    /// each, some of no length.
    #[inline]
    pub fn trees(
        &self,
        heuristic: Heuristic,
        lengths: &mut [Length],
        nodes: &mut [Branch<C>],
    ) -> Result<(), BatchError> {
        check_room("nodes", nodes.len(), self.nodes)?;
        self.run::<true>(heuristic, lengths, nodes)
    }

    #[inline(always)]
    fn run<const TREES: bool>(
        &self,
        heuristic: Heuristic,
        lengths: &mut [Length],
        nodes: &mut [Branch<C>],
    ) -> Result<(), BatchError> {
        check_room("lengths", lengths.len(), self.net_count())?;
        let all = Share { starts: self.starts, lengths, nodes };
        // FLUTE's callers ask for one net at a time, and a worker would take as long as the table.
        match self.starts {
            [_, 0..=MAX_PINS] => look_up_one::<C, TREES, STRIDE>([self.xs, self.ys], all),
            _ => self.share_out::<TREES>(heuristic, all),
        }
        Ok(())
    }

    fn share_out<const TREES: bool>(&self, heuristic: Heuristic, all: Share<C>) {
        if !self.is_parallel {
            return Worker::default().solve::<C, TREES, STRIDE>(
                [self.xs, self.ys],
                &self.deadline,
                heuristic,
                all,
            );
        }
        let (mut shares, Share { mut starts, mut lengths, mut nodes }) = (Vec::new(), all);
        while starts.len() > 1 {
            let nets = starts[..starts.len() - 1].partition_point(|&start| start < starts[0] + SHARE);
            let sizes = starts[..=nets].windows(2).map(|ends| node_count(ends[1] - ends[0]));
            shares.push(Share {
                starts: &starts[..=nets],
                lengths: lengths.split_off_mut(..nets).expect("there is room"),
                nodes: nodes.split_off_mut(..if TREES { sizes.sum() } else { 0 }).expect("there is room"),
            });
            starts = &starts[nets..];
        }
        let shares = shares.into_par_iter().with_max_len(8);
        shares.for_each_init(Worker::default, |worker, share| {
            worker.solve::<C, TREES, STRIDE>([self.xs, self.ys], &self.deadline, heuristic, share)
        });
    }
}

#[inline]
fn check_room(what: &'static str, given: usize, needed: usize) -> Result<(), BatchError> {
    if given == needed { Ok(()) } else { Err(BatchError::OutputSize { what, given, needed }) }
}
