//! Many plain nets at once.

use hanan_oracle::Lengths;
use hanan_solver::plain::{Batch, Branch, node_count};

use crate::error::{Error, HananCode, Result, bad_input, guard};
use crate::memory::{input, output};
use crate::options::{HananOptions, on_threads};

/// Fewer pins than this are looked up sooner than threads start.
const FEW_PINS: usize = 1 << 14;

/// Plain nets in flat arrays. Equal pins are allowed, and a net with none has length 0.
#[repr(C)]
pub struct HananBatch {
    pub xs: *const i64,
    pub ys: *const i64,
    /// Net i has the pins from `starts[i]` up to `starts[i + 1]`, and `starts[0]` is 0.
    pub starts: *const usize,
    pub net_count: usize,
}

/// A node of a tree. Its edge to its parent stands for any shortest rectilinear path.
#[repr(C)]
pub struct HananBranch {
    pub x: i64,
    pub y: i64,
    /// Counted from its net's first node. The root is its own parent.
    pub parent: u32,
}

const _: () = assert!(size_of::<HananBranch>() == size_of::<Branch<i64>>());

struct Arrays<'a> {
    xs: &'a [i64],
    ys: &'a [i64],
    starts: &'a [usize],
}

impl Arrays<'_> {
    unsafe fn read(batch: *const HananBatch) -> Result<Self> {
        let batch = &unsafe { input("batch", batch, 1) }?[0];
        let starts = match batch.net_count {
            0 => &[0],
            nets => unsafe { input("starts", batch.starts, nets.saturating_add(1)) }?,
        };
        let pins = starts[batch.net_count];
        unsafe { Ok(Self { xs: input("xs", batch.xs, pins)?, ys: input("ys", batch.ys, pins)?, starts }) }
    }

    /// Whether to work on the calling thread. The heuristics of the batch calls need little stack.
    fn needs_no_pool(&self, choice: &Lengths, threads: u32) -> bool {
        let is_looked_up =
            || self.starts.windows(2).all(|ends| choice.looks_up(ends[1].wrapping_sub(ends[0])));
        let is_serial = threads == 1 || self.starts.len() <= 2;
        is_serial && choice.heuristic().is_some() || (is_serial || self.xs.len() < FEW_PINS) && is_looked_up()
    }
}

/// Writes each net's length. An exact method gives only proved optima, or else HANAN_UNDECIDED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hanan_lengths(
    batch: *const HananBatch,
    options: *const HananOptions,
    lengths: *mut i64,
) -> HananCode {
    guard(|| {
        let (nets, options) = unsafe { (Arrays::read(batch)?, HananOptions::read(options)) };
        let choice = unsafe { options.choice(c"exact") }?;
        let lengths = unsafe { output("lengths", lengths, nets.starts.len() - 1) }?;
        let mut write = || Ok(choice.write(nets.xs, nets.ys, nets.starts, lengths)?);
        if nets.needs_no_pool(&choice, options.threads) {
            write()
        } else {
            on_threads(options.threads, write)
        }
    })
}

/// The nodes in the tree of a net of d pins: 2d - 2, or d if that is more.
#[unsafe(no_mangle)]
pub extern "C" fn hanan_branch_count(pins: usize) -> usize {
    node_count(pins.min(usize::MAX / 2))
}

/// Writes each net's length, and the trees one after another, each with its pins first and in their order.
/// `branch_count` is the sum of hanan_branch_count over the nets. The method is "flute", which is the default
/// here, or "refined". Both are optimal to 9 pins, and take no time limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hanan_topologies(
    batch: *const HananBatch,
    options: *const HananOptions,
    lengths: *mut i64,
    branches: *mut HananBranch,
    branch_count: usize,
) -> HananCode {
    guard(|| {
        let (nets, options) = unsafe { (Arrays::read(batch)?, HananOptions::read(options)) };
        let choice = unsafe { options.choice(c"flute") }?;
        let heuristic = choice.heuristic().filter(|_| choice.time_limit.is_none()).ok_or_else(|| {
            Error(
                HananCode::HananUnsupported,
                "topologies come from flute or refined, with no time limit".into(),
            )
        })?;
        let batch = Batch::new(nets.xs, nets.ys, nets.starts).map_err(bad_input)?;
        let lengths = unsafe { output("lengths", lengths, batch.net_count()) }?;
        // Both types have C's layout, and the same fields.
        let branches = unsafe { output("branches", branches.cast::<Branch<i64>>(), branch_count) }?;
        let mut write = |batch: Batch<i64>| batch.trees(heuristic, lengths, branches).map_err(bad_input);
        if nets.needs_no_pool(&choice, options.threads) {
            write(batch.on_one_thread())
        } else {
            on_threads(options.threads, || write(batch))
        }
    })
}
