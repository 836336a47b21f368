//! Someone else's router, as a child process. One that dies, hangs or prints rubbish is charged with that
//! case, and started again for the next.

mod process;
mod protocol;

use std::str::FromStr;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use hanan_model::{Case, Deadline, Kind, Submission};

use crate::Failure;
use crate::cli::values::seconds;
use process::{GRACE, Heard, Process};
pub use protocol::{PLAIN, Protocol};

const DEFAULT_PATIENCE: Duration = Duration::from_secs(10);
/// The extra time for a first answer, until it is known how long the router takes to start.
const FIRST_START: Duration = Duration::from_secs(2);
/// An answer may have this many bytes, and a thousand for each byte of the request.
const BASE_LINE_BYTES: usize = 16 << 20;
const MAX_LINE_BYTES: usize = 1 << 30;

#[derive(clap::Args)]
pub struct RouterFlags {
    /// How to talk to the router
    #[arg(long, value_name = "P", default_value = "json")]
    pub router_protocol: Protocol,
    /// How long the router may take for a case [default: --time-limit, or 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub router_timeout: Option<Duration>,
}

/// A program and its arguments, split as a shell would.
#[derive(Clone)]
pub struct CommandLine {
    text: String,
    words: Vec<String>,
}

#[derive(Clone)]
pub struct Recipe {
    command: CommandLine,
    protocol: Protocol,
    pub patience: Duration,
}

pub type Answer = Result<Submission, Failure>;

pub struct Router {
    recipe: Recipe,
    process: Option<Process>,
    start_time: Option<Duration>,
}

/// A router for each job.
pub struct RouterPool {
    recipe: Recipe,
    idle: Mutex<Vec<Router>>,
}

impl FromStr for CommandLine {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let words = shlex::split(text).ok_or("a quote is not closed")?;
        if words.is_empty() { Err("it names no program") } else { Ok(Self { text: text.into(), words }) }
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl RouterFlags {
    pub fn recipe(&self, command: &CommandLine, time_limit: Option<Duration>) -> Recipe {
        // A limit of zero asks the engines for quick bounds, and no router could meet it.
        let patience = self.router_timeout.or(time_limit.filter(|limit| !limit.is_zero()));
        Recipe {
            command: command.clone(),
            protocol: self.router_protocol,
            patience: patience.unwrap_or(DEFAULT_PATIENCE),
        }
    }
}

impl RouterPool {
    pub fn new(recipe: Recipe) -> Self {
        Self { recipe, idle: Mutex::default() }
    }

    pub fn route(&self, case: &Case<impl Kind>, deadline: &Deadline) -> io::Result<Option<Answer>> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut router = idle().pop().unwrap_or_else(|| Router::new(self.recipe.clone()));
        let answer = router.route(case, self.recipe.patience, deadline);
        idle().push(router);
        answer
    }
}

impl Router {
    pub fn new(recipe: Recipe) -> Self {
        Self { recipe, process: None, start_time: None }
    }

    /// Whether it has given an answer, and waits for the next case.
    pub fn is_running(&self) -> bool {
        self.process.is_some()
    }

    /// `None` if `deadline` passes first, which is not the router's fault. An error if it cannot be started.
    pub fn route(
        &mut self,
        case: &Case<impl Kind>,
        patience: Duration,
        deadline: &Deadline,
    ) -> io::Result<Option<Answer>> {
        let request = self.recipe.protocol.request(case)?;
        let line_limit = (BASE_LINE_BYTES + 1000 * request.len()).min(MAX_LINE_BYTES);
        // Whatever it has said since its last answer must not be taken for the next.
        let running = self.process.take().filter(|process| process.overhear().is_none());
        let (is_fresh, start) = (running.is_none(), Instant::now());
        let mut process = running.map_or_else(|| self.start(line_limit), Ok)?;
        let start_time =
            if is_fresh { self.start_time.map_or(FIRST_START, |time| 2 * time) } else { Duration::ZERO };
        process.line_limit.store(line_limit, Ordering::Relaxed);
        process.say(request);
        let failure = match process.listen(&deadline.within(patience.saturating_add(start_time))) {
            Heard::Line(line, has_more) => {
                self.start_time.get_or_insert(start.elapsed());
                let answer = self.read(&String::from_utf8_lossy(&line), has_more, case);
                self.process = answer.is_ok().then_some(process);
                return Ok(Some(answer));
            }
            Heard::Flood => Failure::Unreadable(format!(
                "the router printed {} MB without ending an answer",
                line_limit >> 20
            )),
            Heard::Silence if deadline.has_passed() => return Ok(None),
            Heard::Silence => hang(process, patience),
            Heard::End => match process.exit_status() {
                // It answers one case and exits.
                Some(status) if status.success() && !is_fresh => return self.route(case, patience, deadline),
                status => {
                    let how =
                        status.map_or("closed its output".into(), |status| format!("ended with {status}"));
                    let words = process.last_words().map(|words| format!("; it said: {}", clipped(&words)));
                    Failure::Crash(format!("the router {how}{}", words.unwrap_or_default()))
                }
            },
        };
        Ok(Some(Err(failure)))
    }

    fn start(&self, line_limit: usize) -> io::Result<Process> {
        let words = &self.recipe.command.words;
        Process::start(&words[0], &words[1..], line_limit)
            .map_err(|cause| io::Error::other(format!("cannot start the router `{}`: {cause}", words[0])))
    }

    fn read(&self, line: &str, has_more: bool, case: &Case<impl Kind>) -> Answer {
        let rubbish = |cause| {
            Failure::Unreadable(format!("the router's answer `{}` is no tree: {cause}", clipped(line)))
        };
        let answer = self.recipe.protocol.answer(line, case).map_err(rubbish)?;
        if has_more {
            return Err(Failure::Unreadable("the router printed more than one line; an answer is one line, and the rest belongs on stderr".into()));
        }
        Ok(answer)
    }
}

/// A router that is working gets to finish, and to write its logs.
impl Drop for Router {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            process.close_input();
            process.exit_status();
        }
    }
}

/// The commonest hang is an answer that sits in a buffer, which the end of the input brings out.
fn hang(mut process: Process, patience: Duration) -> Failure {
    process.close_input();
    let hint = match process.listen(&Deadline::after(GRACE.min(patience / 4))) {
        Heard::Line(..) => {
            "; it answered once its input was closed, so it may not flush its output after each line"
        }
        _ => "",
    };
    Failure::Timeout(format!("the router gave no answer in {} s{hint}", patience.as_secs_f64()))
}

fn clipped(text: &str) -> String {
    const CHARACTERS: usize = 120;
    text.char_indices().nth(CHARACTERS).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}
