//! CPU time, which other work on the machine disturbs less than it does the time of day.

use std::time::Duration;

/// A quick pass is repeated for this long.
const REPEAT_FOR: Duration = Duration::from_millis(50);

/// What this process has used.
pub fn own() -> Duration {
    used(libc::RUSAGE_SELF)
}

/// What its children that have ended have used.
pub fn children() -> Duration {
    used(libc::RUSAGE_CHILDREN)
}

#[allow(unsafe_code)]
fn used(who: libc::c_int) -> Duration {
    // SAFETY: the struct holds only integers, so zeros are valid, and the call writes nothing but it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(who, &mut usage);
        usage
    };
    let span = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    span(usage.ru_utime) + span(usage.ru_stime)
}

/// The result of `pass`, and the time of its quickest run.
pub fn quickest<T, E>(mut pass: impl FnMut() -> Result<T, E>) -> Result<(T, Duration), E> {
    let (first, mut best) = (own(), Duration::MAX);
    loop {
        let (start, started) = (own(), std::time::Instant::now());
        let result = pass()?;
        let (elapsed, end) = (started.elapsed(), own());
        // The CPU clock counts whole microseconds, which is too coarse for the shortest passes.
        best = best.min(if elapsed < Duration::from_micros(200) { elapsed } else { end - start });
        if end - first >= REPEAT_FOR {
            return Ok((result, best));
        }
    }
}
