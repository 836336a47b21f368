//! Keeps a run from writing to a database that another reads or writes.

use std::fs::File;
use std::io;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;

/// Held until it is dropped, or until the process ends.
#[derive(Debug)]
pub struct Lock(File);

impl Lock {
    /// Some network file systems have no locks. There it holds nothing.
    pub fn take(file: &File, kind: FlockOperation) -> io::Result<Self> {
        match flock(file, kind) {
            Err(Errno::WOULDBLOCK) => Err(io::Error::other("it is in use, by this run or by another")),
            _ => file.try_clone().map(Self),
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing would not do while a child process that is just starting has a copy.
        let _ = flock(&self.0, FlockOperation::Unlock);
    }
}
