//! The results on stdout: buffered for speed, but never held back for long.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use indicatif::ProgressBar;

/// Buffered output is never older than this.
const FLUSH_INTERVAL: Duration = Duration::from_millis(100);

pub struct Stdout {
    writer: Mutex<BufWriter<io::Stdout>>,
    /// Someone is watching, or is waiting for this answer before writing the next case.
    is_live: bool,
    strips_colour: bool,
}

impl Stdout {
    pub fn new(is_json: bool, is_input_stored: bool) -> Self {
        let has_colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        Self {
            writer: Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout())),
            is_live: io::stdout().is_terminal() || !is_input_stored,
            strips_colour: !is_json && !has_colour,
        }
    }

    pub fn write(&self, output: &[u8], progress: &ProgressBar) -> io::Result<()> {
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        if self.strips_colour && output.contains(&b'\x1b') {
            anstream::adapter::strip_bytes(output).try_for_each(|plain| writer.write_all(plain))?;
        } else {
            writer.write_all(output)?;
        }
        if self.is_live && !output.is_empty() { progress.suspend(|| writer.flush()) } else { Ok(()) }
    }

    /// Runs `work` while a thread flushes, so that a slow case does not hold back earlier results.
    pub fn while_flushing(&self, work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let flush = || self.writer.lock().unwrap_or_else(PoisonError::into_inner).flush();
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            let keeps_running =
                move || ended.recv_timeout(FLUSH_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout);
            scope.spawn(move || while keeps_running() && flush().is_ok() {});
            work()
        })?;
        flush()
    }
}
