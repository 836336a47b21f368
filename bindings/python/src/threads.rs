//! Long work, without the GIL and open to Ctrl-C.
//!
//! Python handles signals only on the calling thread, so that one waits and others work. They end with the
//! call: a pool that lived on would hang in a child of `fork`, such as a data loader's worker.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use hanan_model::Deadline;
use hanan_oracle::Method;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::internal;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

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
            let result =
                worker.join().map_err(|_| internal("an internal error stopped the call; please report it"));
            signals.and(result)?
        })
    })
}

/// `work` for each index below `count`, on so many threads. Of several that fail, it gives the first.
pub fn map_interruptibly<T: Clone + Default + Send>(
    py: Python<'_>,
    count: usize,
    jobs: usize,
    work: impl Fn(usize, &Deadline) -> PyResult<T> + Sync,
) -> PyResult<Vec<T>> {
    interruptibly(py, |cancelled| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(Method::STACK_BYTES);
        let mut results = vec![T::default(); count];
        let failure =
            |(index, slot): (usize, &mut T)| work(index, &cancelled).map(|result| *slot = result).err();
        let all = || results.par_iter_mut().with_max_len(16).enumerate().find_map_first(failure);
        let first_failure =
            pool.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(all)).map_err(internal)?;
        first_failure.map_or(Ok(results), Err)
    })
}
