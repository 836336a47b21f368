//! Tasks that share nothing, side by side. Their results do not depend on the number of threads.

use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

/// The threads that a search may start beside its own. Clones share them. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Helpers {
    /// Under zero while a thread that was lent is wanted back.
    free: Option<Arc<AtomicIsize>>,
}

impl Helpers {
    pub(crate) const NONE: &Self = &Self { free: None };

    /// So many, until more are added.
    pub fn new(count: usize) -> Self {
        Self { free: Some(Arc::new(isize::try_from(count).unwrap_or(isize::MAX / 2).into())) }
    }

    /// One more, in the place of a thread that has ended.
    pub fn add_one(&self) {
        self.change(1);
    }

    /// One more for as long as the caller's thread waits.
    pub fn lend_while<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.change(1);
        let result = wait();
        self.change(-1);
        result
    }

    fn change(&self, by: isize) {
        self.free.iter().for_each(|free| _ = free.fetch_add(by, Relaxed));
    }

    fn take_one(&self) -> bool {
        let take = |free| (free > 0).then_some(free - 1);
        self.free.as_ref().is_some_and(|free| free.fetch_update(Relaxed, Relaxed, take).is_ok())
    }

    /// These, or none for work that is over sooner than a thread starts.
    pub(crate) fn only_if(&self, pays: bool) -> &Self {
        if pays { self } else { Self::NONE }
    }

    /// Runs every task, in order of the list. Helpers join in as they come free.
    pub(crate) fn side_by_side<Task: Send>(&self, tasks: &mut [Task], run: impl Fn(&mut Task) + Sync) {
        if self.free.is_none() || tasks.len() < 2 {
            return tasks.iter_mut().for_each(run);
        }
        let queue = Mutex::new(tasks.iter_mut());
        let next = || queue.lock().ok().and_then(|mut queue| Some((queue.next()?, queue.len())));
        let help = || {
            std::iter::from_fn(next).for_each(|(task, _)| run(task));
            self.add_one();
        };
        let lent = std::thread::scope(|scope| {
            let mut is_helped = false;
            while let Some((task, left)) = next() {
                for _ in (0..left).take_while(|_| self.take_one()) {
                    // The others do the work of a thread that cannot be started.
                    is_helped |= std::thread::Builder::new().spawn_scoped(scope, help).is_ok();
                }
                run(task);
            }
            // This thread now waits, so those that still work may start one in its place.
            self.change(is_helped.into());
            isize::from(is_helped)
        });
        self.change(-lent);
    }

    /// What `make` gives for each item, in order.
    pub(crate) fn map<Item: Send, Made: Send>(
        &self,
        items: impl IntoIterator<Item = Item>,
        make: impl Fn(&mut Item) -> Made + Sync,
    ) -> impl Iterator<Item = Made> {
        let mut tasks = Vec::from_iter(items.into_iter().map(|item| (item, None)));
        self.side_by_side(&mut tasks, |(item, made)| *made = Some(make(item)));
        tasks.into_iter().filter_map(|(_, made)| made)
    }

    /// What the two give. On one thread, `first` goes first.
    pub(crate) fn both<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let ((mut first, mut second), (mut a, mut b)) = ((Some(first), Some(second)), (None, None));
        let mut tasks: [&mut (dyn FnMut() + Send); 2] =
            [&mut || a = first.take().map(|first| first()), &mut || b = second.take().map(|second| second())];
        self.side_by_side(&mut tasks, |task| task());
        a.zip(b).expect("both have run")
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    /// With a thread too few, the tasks would wait for each other for ever.
    #[test]
    fn tasks_within_tasks_get_every_helper_and_give_it_back() {
        let (helpers, all_four) = (Helpers::new(2), Barrier::new(4));
        helpers.add_one();
        let pair = |first: usize| {
            Vec::from_iter(helpers.map([first, first + 1], |&mut item| (all_four.wait(), item).1))
        };
        assert_eq!(helpers.both(|| pair(0), || pair(2)), (vec![0, 1], vec![2, 3]));
        assert_eq!(std::iter::repeat_with(|| helpers.take_one()).take_while(|&is_free| is_free).count(), 3);
    }

    #[test]
    fn with_no_helper_free_the_caller_does_all() {
        let (helpers, caller) = (Helpers::new(0), std::thread::current().id());
        assert!(helpers.lend_while(|| helpers.take_one()));
        helpers.add_one();
        assert!(helpers.map(0..100, |_| std::thread::current().id()).all(|thread| thread == caller));
    }
}
