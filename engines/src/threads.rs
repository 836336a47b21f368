//! Tasks that share nothing, side by side. Their results do not depend on the number of threads.

use std::sync::Mutex;

/// Runs every task, in order of the list, on so many threads. One of them is the caller's.
pub(crate) fn side_by_side<Task: Send>(jobs: usize, tasks: &mut [Task], run: impl Fn(&mut Task) + Sync) {
    let helpers = jobs.min(tasks.len()).saturating_sub(1);
    if helpers == 0 {
        return tasks.iter_mut().for_each(run);
    }
    let queue = Mutex::new(tasks.iter_mut());
    let worker = || std::iter::from_fn(|| queue.lock().ok()?.next()).for_each(&run);
    std::thread::scope(|scope| {
        // The caller does the work of a thread that cannot be started.
        (0..helpers).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, worker));
        worker();
    });
}
