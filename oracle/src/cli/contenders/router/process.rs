//! A child process that is spoken to in lines, and that cannot block the caller or outlive it.
//!
//! A thread serves each of its three pipes. It runs in a process group of its own, beside a guard that kills
//! the whole group once its stdin closes. So the child's own children go too, even if this program is killed.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use hanan_model::Deadline;

/// How often a wait looks at the deadline and at the child.
const POLL: Duration = Duration::from_millis(20);
/// How long a child that has closed its output, or whose input is closed, gets to exit.
pub const GRACE: Duration = Duration::from_millis(300);
const STDERR_BYTES: usize = 4096;

pub enum Heard {
    /// A line that is not blank, and whether more came with it.
    Line(Vec<u8>, bool),
    /// A line over the limit.
    Flood,
    /// The output is closed, or the child has exited.
    End,
    Silence,
}

pub struct Process {
    child: Child,
    guard: Option<Child>,
    input: Option<Sender<Vec<u8>>>,
    output: Receiver<Heard>,
    stderr_tail: Arc<Mutex<Vec<u8>>>,
    stderr_reader: thread::JoinHandle<()>,
    /// The most bytes that a line may have.
    pub line_limit: Arc<AtomicUsize>,
}

impl Process {
    pub fn start(program: &str, arguments: &[String], line_limit: usize) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut guard = start_guard(&mut command);
        let mut child = command.spawn().inspect_err(|_| drop(guard.as_mut().map(Child::wait)))?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((mut stdin, stdout), stderr) = pipes.ok_or_else(|| io::Error::other("its pipes are missing"))?;
        let ((input, requests), (replies, output)) = (mpsc::channel::<Vec<u8>>(), mpsc::sync_channel(1));
        let (stderr_tail, line_limit) = (Arc::new(Mutex::default()), Arc::new(line_limit.into()));
        let (tail, limit) = (Arc::clone(&stderr_tail), Arc::clone(&line_limit));
        thread::Builder::new().spawn(move || requests.iter().try_for_each(|line| stdin.write_all(&line)))?;
        thread::Builder::new().spawn(move || read_lines(stdout, &replies, &limit))?;
        let stderr_reader = thread::Builder::new().spawn(move || keep_tail(stderr, &tail))?;
        Ok(Self { child, guard, input: Some(input), output, stderr_tail, stderr_reader, line_limit })
    }

    pub fn say(&self, line: Vec<u8>) {
        // A child that has stopped reading shows that by not answering.
        self.input.iter().for_each(|input| drop(input.send(line.clone())));
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// What has come unasked.
    pub fn overhear(&self) -> Option<Heard> {
        self.output.try_recv().ok()
    }

    pub fn listen(&mut self, deadline: &Deadline) -> Heard {
        let mut has_exited = false;
        loop {
            match self.output.recv_timeout(deadline.remaining().map_or(POLL, |left| left.min(POLL))) {
                Ok(heard) => return heard,
                Err(RecvTimeoutError::Disconnected) => return Heard::End,
                Err(_) if deadline.has_passed() => {
                    return if has_exited { Heard::End } else { Heard::Silence };
                }
                // Its own children may hold the pipe open. Once they are gone, what it wrote is read to the end.
                Err(_) if !has_exited && self.child.try_wait().is_ok_and(|status| status.is_some()) => {
                    has_exited = true;
                    self.end_group();
                }
                Err(_) => {}
            }
        }
    }

    /// Waits a little for the child to exit.
    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        wait_for(|| self.child.try_wait().ok().flatten())
    }

    /// Ends the child, and gives the last line of its stderr.
    pub fn last_words(mut self) -> Option<String> {
        self.end_group();
        wait_for(|| self.stderr_reader.is_finished().then_some(()));
        let tail = self.stderr_tail.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(&tail)
            .lines()
            .map(str::trim)
            .rfind(|line| !line.is_empty())
            .map(str::to_owned)
    }

    fn end_group(&mut self) {
        // Waiting closes the guard's stdin.
        self.guard.take().map(|mut guard| guard.wait());
        let _ = self.child.kill();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end_group();
        let _ = self.child.wait();
    }
}

fn wait_for<T>(mut outcome: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match outcome() {
            None if start.elapsed() < GRACE => thread::sleep(Duration::from_millis(1)),
            outcome => return outcome,
        }
    }
}

/// Starts the guard, and puts `command` into its group. Without a shell, only the child itself gets killed.
#[cfg(unix)]
fn start_guard(command: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;
    let mut guard = Command::new("/bin/sh");
    guard.args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]).process_group(0);
    let guard = guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    command.process_group(guard.id() as i32);
    Some(guard)
}

#[cfg(not(unix))]
fn start_guard(_: &mut Command) -> Option<Child> {
    None
}

fn read_lines(stdout: ChildStdout, replies: &SyncSender<Heard>, limit: &AtomicUsize) {
    const CHUNK: u64 = 1 << 16;
    let (mut reader, mut line) = (BufReader::with_capacity(CHUNK as usize, stdout), Vec::new());
    loop {
        let is_over = !matches!(reader.by_ref().take(CHUNK).read_until(b'\n', &mut line), Ok(1..));
        // Blank lines stay in front of the next one, so that a flood of them meets the limit too.
        let heard = if line.len() > limit.load(Ordering::Relaxed) {
            Heard::Flood
        } else if (is_over || line.ends_with(b"\n")) && has_last_line(&line) {
            Heard::Line(
                std::mem::take(&mut line).trim_ascii().to_vec(),
                !reader.buffer().trim_ascii().is_empty(),
            )
        } else if is_over {
            return;
        } else {
            continue;
        };
        if replies.send(heard).is_err() || is_over {
            return;
        }
    }
}

fn has_last_line(text: &[u8]) -> bool {
    let last = text.strip_suffix(b"\n").unwrap_or(text).rsplit(|&byte| byte == b'\n').next();
    last.is_some_and(|line| !line.trim_ascii().is_empty())
}

fn keep_tail(mut stderr: ChildStderr, tail: &Mutex<Vec<u8>>) {
    let mut chunk = [0; 1 << 16];
    while let Ok(length @ 1..) = stderr.read(&mut chunk) {
        let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
        tail.extend_from_slice(&chunk[..length]);
        let surplus = tail.len().saturating_sub(STDERR_BYTES);
        tail.drain(..surplus);
    }
}
