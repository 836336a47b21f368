//! What the commands that work through cases share: their flags, the threads, the progress bar and Ctrl-C.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use hanan_formats::ReadError;
use hanan_model::{AnyCase, Case, Deadline, Kind, Net};
use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::console::{self, DIM};
use crate::cli::exit::Exit;
use crate::cli::inputs::{Input, Inputs, Read};
use crate::cli::pipeline;
use crate::cli::stdout::Stdout;
use crate::cli::values::seconds;
use crate::{Helpers, Progress};

/// Under Python, the process has other arguments than the command.
pub static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

const TICK_INTERVAL: Duration = Duration::from_millis(100);
/// How often a long solve's bounds go to a stderr that is not a terminal.
const LOG_INTERVAL: Duration = Duration::from_secs(10);
/// A case with fewer pins and obstacles is over before anyone could read its bounds.
const MIN_SLOW_SIZE: usize = 10;
/// Threads take this many quick cases at a time, since one is over sooner than they can take turns.
const BUNCH: usize = 32;

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Print one JSON object a line, and nothing else, on stdout
    #[arg(long)]
    pub json: bool,
    /// Stop each case after this long, and give bounds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Threads, for cases side by side and for long searches [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print an empty line for each unreadable case, and `end` after the last, so that shards can be merged
    #[arg(long, hide = true, requires = "json")]
    pub for_merging: bool,
}

/// Set by the first Ctrl-C. Work then winds down and gives bounds; a second one ends the program.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    // Without a handler Ctrl-C just ends the program, which is no reason to stop.
    let _ = signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, flag.clone());
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, flag.clone());
    flag
}

/// What one case gives: text for stdout, a status, and something for the command to add up.
pub struct Done<T> {
    pub output: Vec<u8>,
    pub exit: Exit,
    pub detail: T,
}

pub struct Run<'a> {
    args: &'a RunArgs,
    interrupted: Arc<AtomicBool>,
    progress: ProgressBar,
    /// The jobs that have no case of their own.
    pub helpers: Helpers,
    /// Whether the command is done with a plain net of so many pins within a millisecond or so.
    pub is_quick: Box<dyn Fn(usize) -> bool + Sync>,
}

impl<'a> Run<'a> {
    pub fn new(args: &'a RunArgs) -> Self {
        // A read from a terminal would outlast the flag, so there Ctrl-C keeps its usual meaning.
        let is_typed = !args.inputs.are_stored() && io::stdin().is_terminal();
        let interrupted = if is_typed { Arc::default() } else { interrupt_flag() };
        Self {
            args,
            interrupted,
            progress: progress_bar(&args.inputs),
            helpers: Helpers::new(0),
            is_quick: Box::new(|_| false),
        }
    }

    fn jobs(&self) -> usize {
        self.args.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    pub fn was_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Whether a run that has come to this status has dealt with all of its input.
    pub fn is_complete(&self, exit: Exit) -> bool {
        exit != Exit::BadInput && !self.was_interrupted()
    }

    /// Passes at Ctrl-C.
    pub fn deadline(&self) -> Deadline {
        Deadline::never().cancelled_by(self.interrupted.clone())
    }

    fn is_quick_for(&self, net: &Net) -> bool {
        net.is_plain() && (self.is_quick)(net.pins().len())
    }

    /// Shows a case's bounds as they close: beside the progress bar, or in a log as a line now and then.
    pub fn settings_progress(&self, case: &Case<impl Kind>) -> Progress {
        let is_brief =
            |net: &Net| net.pins().len() + net.obstacles().len() < MIN_SLOW_SIZE || self.is_quick_for(net);
        if case.net.as_net().is_some_and(is_brief) {
            return Progress::default();
        }
        let (bar, name, units) = (self.progress.clone(), console::printable(&case.name), case.net.units());
        let last_logged = Mutex::new(Instant::now());
        Progress::to(move |lower, upper| {
            let gap = 100.0 * (upper - lower) as f64 / lower.max(1) as f64;
            let text = || {
                format!("{name}: between {} and {} ({gap:.3}%)", units.decimal(lower), units.decimal(upper))
            };
            let mut last_logged = last_logged.lock().unwrap_or_else(PoisonError::into_inner);
            if !bar.is_hidden() {
                bar.set_message(text());
            } else if last_logged.elapsed() >= LOG_INTERVAL {
                *last_logged = Instant::now();
                console::note(text());
            }
        })
    }

    /// As [`Self::for_each_taken`], for a command that takes only nets.
    pub fn for_each_case<T: Send>(
        &self,
        work: impl Fn(Input) -> io::Result<Done<T>> + Sync,
        collect: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<Exit> {
        self.for_each_taken(|input| input.into_net("this command"), work, collect)
    }

    /// Runs `work` in parallel on each case that `take` does not refuse. Prints the outputs and calls `collect` in
    /// input order.
    pub fn for_each_taken<C: Send, T: Send>(
        &self,
        take: impl Fn(Input<AnyCase>) -> Result<Input<C>, ReadError> + Sync,
        work: impl Fn(Input<C>) -> io::Result<Done<T>> + Sync,
        mut collect: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<Exit> {
        let inputs = &self.args.inputs;
        let (progress, stdout) = (&self.progress, Stdout::new(self.args.json, inputs.are_stored()));
        let (mut exit, mut count) = (Exit::Success, 0);
        let bunches = self.bunches(inputs.stream().take_while(|_| !self.was_interrupted()));
        let mut consume = |result: Result<io::Result<Done<T>>, ReadError>| {
            count += 1;
            let done = match result {
                Ok(done) => done?,
                Err(unreadable) => {
                    exit = Exit::BadInput;
                    progress.suspend(|| console::error(&unreadable));
                    return if self.args.for_merging { stdout.write(b"\n", progress) } else { Ok(()) };
                }
            };
            exit = exit.max(done.exit);
            stdout.write(&done.output, progress)?;
            collect(done.detail)
        };
        let result = stdout.while_flushing(|| {
            let work =
                |bunch: Vec<Read>| Vec::from_iter(bunch.into_iter().map(|read| Ok(work(take(*read?)?))));
            pipeline::map_in_order(bunches, self.jobs(), &self.helpers, work, |results| {
                progress.inc(results.len() as u64);
                results.into_iter().try_for_each(&mut consume)
            })
        });
        progress.finish_and_clear();
        result?;
        // Even at the end of the input: Ctrl-C stops whoever writes to a pipe too.
        if self.was_interrupted() {
            console::note("interrupted: any remaining cases were not read");
            return Ok(exit.max(Exit::Undecided));
        }
        if self.args.for_merging {
            writeln!(io::stdout(), "end")?;
        }
        inputs.check_found(count).map(|()| exit)
    }

    /// Runs of quick cases, and each other case alone.
    fn bunches(&self, cases: impl Iterator<Item = Read> + Send) -> impl Iterator<Item = Vec<Read>> + Send {
        let (mut cases, is_stored) = (cases.peekable(), self.args.inputs.are_stored());
        let joins = move |read: &Read| {
            let net = read.as_ref().ok().and_then(|input| input.case.as_net()).map(|case| &case.net);
            is_stored && net.is_some_and(|net| self.is_quick_for(net))
        };
        std::iter::from_fn(move || {
            let mut bunch = vec![cases.next()?];
            if joins(&bunch[0]) {
                bunch.extend(std::iter::from_fn(|| cases.next_if(joins)).take(BUNCH - 1));
            }
            Some(bunch)
        })
    }

    /// The line that tells how to run this command again on just this case.
    pub fn repeat_hint(&self, input: &Input<Case<impl Kind>>) -> String {
        const DROPPED: [&str; 9] = [
            "--case",
            "--shard",
            "--jobs",
            "--svg",
            "--html",
            "--junit",
            "--csv",
            "--table",
            "--save-baseline",
        ];
        // The value of one of these may be an input too.
        const READ: [&str; 6] = ["--trees", "--cap", "--guides", "--baseline", "--lef", "--certificate"];
        let mut words = Vec::new();
        let mut args = ARGUMENTS.get().into_iter().flatten();
        while let Some(arg) = args.next() {
            let word = arg.to_string_lossy().into_owned();
            let flag = word.split('=').next().unwrap_or_default();
            if DROPPED.contains(&word.as_str()) {
                args.next();
            } else if words.len() < 2
                || words.last().is_some_and(|last: &String| READ.contains(&last.as_str()))
                || !(DROPPED.contains(&flag) || self.args.inputs.paths.contains(&arg.into()))
            {
                words.push(word);
            }
        }
        words.splice(2..2, [input.file.to_string(), "--case".into(), input.case.name.clone()]);
        let quoted = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
        let source = if input.is_from_stdin() { " (with the same stdin)" } else { "" };
        format!("  {DIM}repeat{source}:{DIM:#} {}\n", console::printable(&quoted))
    }
}

/// Hidden unless stderr is a terminal. A second thread counts the cases, to give it a length.
fn progress_bar(inputs: &Inputs) -> ProgressBar {
    if !io::stderr().is_terminal() || !inputs.are_stored() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:40.cyan/dim} {pos}/{len} {wide_msg}");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(TICK_INTERVAL);
    // A routed design would be held in memory twice.
    if !inputs.are_routed() {
        let (counted, cases) = (bar.clone(), inputs.stream());
        std::thread::spawn(move || counted.set_length(cases.count() as u64));
    }
    bar
}
