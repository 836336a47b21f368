//! Long work, without the GIL and open to Ctrl-C.
//!
//! Python handles signals only on the calling thread, so that one waits and others work. They end with the
//! call: a pool that lived on would hang in a child of `fork`, such as a data loader's worker.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hanan_model::Deadline;
use hanan_oracle::Method;
use pyo3::prelude::*;

use crate::errors::internal;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
const PANIC: &str = "an internal error stopped the call; please report it";
/// Where nets may be slow, each thread should get so many shares or more, so that all end together.
pub const TURNS: usize = 256;

/// The cores that this process may use. Unlike Python's count, it knows of affinity and of a container's quota.
#[pyfunction]
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `work`, whose deadline passes if a signal's handler raises. That exception is then the result.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Deadline) -> PyResult<T> + Send,
) -> PyResult<T> {
    let cancelled = Arc::new(AtomicBool::new(false));
    let deadline = Deadline::never().cancelled_by(cancelled.clone());
    py.detach(|| {
        std::thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = std::thread::Builder::new().stack_size(Method::STACK_BYTES).spawn_scoped(
                scope,
                move || {
                    let _running = running;
                    work(deadline)
                },
            )?;
            let mut signals = Ok(());
            while signals.is_ok() && ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                signals = Python::attach(|py| py.check_signals());
            }
            cancelled.store(true, Ordering::Relaxed);
            let result = worker.join().map_err(|_| internal(PANIC));
            signals.and(result)?
        })
    })
}

/// Runs `work` on each share, on this thread and `threads` − 1 others, each with a state of its own. Of several shares
/// that fail, it gives the first.
pub fn take_turns<S, T: Default>(
    shares: impl Iterator<Item = S> + Send,
    threads: usize,
    work: impl Fn(&mut T, S) -> PyResult<()> + Sync,
) -> PyResult<()> {
    let shares = Mutex::new(Some(shares.enumerate()));
    let left = || shares.lock().unwrap_or_else(PoisonError::into_inner);
    let worker = || {
        let mut state = T::default();
        let mut own = std::iter::from_fn(|| left().as_mut()?.next());
        own.find_map(|(index, share)| Some((index, work(&mut state, share).err()?)))
            .inspect(|_| *left() = None)
    };
    std::thread::scope(|scope| {
        // Fewer threads than were asked for do the same work.
        let spawn =
            |_| std::thread::Builder::new().stack_size(Method::STACK_BYTES).spawn_scoped(scope, worker).ok();
        let others = Vec::from_iter((1..threads).map_while(spawn));
        let own = worker();
        let theirs =
            others.into_iter().map(|other| other.join().unwrap_or_else(|_| Some((0, internal(PANIC)))));
        theirs.chain([own]).flatten().min_by_key(|failure| failure.0).map_or(Ok(()), |(_, cause)| Err(cause))
    })
}

/// `work` for each index below `count`, on so many threads. Each run of indices adds to a result of its own. Of several
/// that fail, it gives the first.
pub fn gather<T: Clone + Default + Send>(
    py: Python<'_>,
    count: usize,
    jobs: usize,
    work: impl Fn(usize, &Deadline, &mut T) -> PyResult<()> + Sync,
) -> PyResult<Vec<T>> {
    let share = (count / jobs / TURNS).clamp(1, 64);
    let mut results = vec![T::default(); count.div_ceil(share)];
    interruptibly(py, |cancelled| {
        take_turns((0..).step_by(share).zip(&mut results), jobs.min(count), |(), (first, result)| {
            (first..count).take(share).try_for_each(|index| work(index, &cancelled, result))
        })
    })?;
    Ok(results)
}
