//! Maps a stream on several threads, and hands on the results in order, in bounded memory.
//!
//! Each worker reads its own next item, and whichever finishes the oldest one passes on all that are
//! ready. No item changes threads on its way in, and none waits for a later one to be read.

use std::collections::VecDeque;
use std::io;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::{Helpers, Method};

/// Workers wait when this many results are queued behind a slow one.
const MAX_WAITING: usize = 1024;

struct Outlet<R, C> {
    /// The results from `next` on, as far as they are there.
    ready: VecDeque<Option<R>>,
    next: usize,
    consume: C,
    error: Option<io::Error>,
}

/// Calls `consume` on `work(item)` for each item, in order, and stops at its first error. A thread that has no
/// item to work on is one more of the `helpers`.
pub fn map_in_order<T, R: Send>(
    items: impl Iterator<Item = T> + Send,
    jobs: usize,
    helpers: &Helpers,
    work: impl Fn(T) -> R + Sync,
    consume: impl FnMut(R) -> io::Result<()> + Send,
) -> io::Result<()> {
    let inlet = Mutex::new((0..).zip(items).fuse());
    let outlet = Mutex::new(Outlet { ready: VecDeque::new(), next: 0, consume, error: None });
    let has_room = Condvar::new();
    let worker = || -> Option<()> {
        loop {
            let Some((index, item)) = inlet.lock().ok()?.next() else {
                helpers.add_one();
                return None;
            };
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(item)));
            let mut outlet = outlet.lock().ok()?;
            let was_full = outlet.ready.len() >= MAX_WAITING;
            match result {
                Ok(result) => outlet.accept(index, result),
                Err(_) => {
                    outlet.error =
                        Some(io::Error::other("an internal error stopped the run; please report it"))
                }
            }
            if was_full {
                has_room.notify_all();
            }
            while outlet.ready.len() >= MAX_WAITING && outlet.error.is_none() {
                outlet = helpers.lend_while(|| has_room.wait(outlet)).ok()?;
            }
            if outlet.error.is_some() {
                return None;
            }
        }
    };
    std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().stack_size(Method::STACK_BYTES).spawn_scoped(scope, worker);
        // Fewer threads than were asked for do the same work.
        let first_failure =
            (0..jobs).map(spawn).enumerate().find_map(|(job, thread)| Some((job, thread.err()?)));
        first_failure.filter(|&(job, _)| job == 0).map_or(Ok(()), |(_, cause)| Err(cause))
    })?;
    outlet.into_inner().unwrap_or_else(PoisonError::into_inner).error.map_or(Ok(()), Err)
}

impl<R, C: FnMut(R) -> io::Result<()>> Outlet<R, C> {
    fn accept(&mut self, index: usize, result: R) {
        let place = index - self.next;
        self.ready.resize_with(self.ready.len().max(place + 1), || None);
        self.ready[place] = Some(result);
        while self.error.is_none()
            && let Some(result) = self.ready.front_mut().and_then(Option::take)
        {
            self.ready.pop_front();
            self.next += 1;
            self.error = (self.consume)(result).err();
        }
    }
}
