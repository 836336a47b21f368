//! `oracle hunt`.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use hanan_formats::Json;
use hanan_model::{Case, Deadline, Decimal, LayeredNet, MAX_COORD, Net, Parasitics};

use super::generate::{layer_count, pin_range};
use crate::cli::console::{self, BAD, DIM, DOUBTFUL, count, printable};
use crate::cli::contenders::router::{CommandLine, Protocol, Router, RouterFlags};
use crate::cli::delay_flags::RcFlags;
use crate::cli::exit::Exit;
use crate::cli::files::{self, AtomicFile};
use crate::cli::method_flags::{Tuning, method_parser};
use crate::cli::run::interrupt_flag;
use crate::cli::values::{percent, seconds};
use crate::hunt::{Find, Game, Hunt, Tally};
use crate::{Method, svg};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true).args(["router", "method"]))]
#[command(mut_arg("router_timeout", |arg| arg.help("How long the router must be silent for a hang to be reported [default: 2]")))]
pub struct Args {
    /// Hunt this program, which reads a case a line and answers each with a tree
    #[arg(long, value_name = "CMD")]
    router: Option<CommandLine>,
    #[command(flatten)]
    router_flags: RouterFlags,
    /// Hunt this built-in method
    #[arg(long, short, value_name = "M", value_parser = method_parser())]
    method: Option<Method>,
    #[command(flatten)]
    tuning: Tuning,
    /// Equal seeds give equal finds
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many nets to try
    #[arg(long, visible_alias = "count", value_name = "N", default_value_t = Hunt::default().tries)]
    tries: u64,
    /// End the whole hunt after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Pins in each net: a number, or a range such as 3-9
    #[arg(long, value_name = "N", default_value = "1-12", value_parser = pin_range)]
    pins: RangeInclusive<usize>,
    /// The largest magnitude of a coordinate
    #[arg(long, value_name = "N", default_value_t = MAX_COORD, value_parser = clap::value_parser!(i64).range(1..=MAX_COORD))]
    max_coord: i64,
    /// Try nets on up to this many layers, and none in the plane
    #[arg(long, value_name = "N", value_parser = layer_count())]
    layers: Option<u8>,
    /// Try no nets with obstacles
    #[arg(long)]
    no_obstacles: bool,
    /// Try no nets with path limits
    #[arg(long)]
    no_limits: bool,
    /// Count a tree that is more than this much longer than the optimum as a fault
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    max_gap: Option<Decimal>,
    /// Hold each tree to the exact curve of length against Elmore delay. --resistance and --capacitance, which are 1 by
    /// default, and --driver and --load each imply it
    #[arg(long, conflicts_with = "layers")]
    at_equal_delay: bool,
    /// `--by delay` is the same, as in `tradeoff`
    #[arg(long, value_parser = ["delay"], conflicts_with = "layers")]
    by: Option<String>,
    #[command(flatten)]
    rc: RcFlags,
    /// Save each find in this folder, as a case and a picture
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print each find as a case with its tree, and nothing else, on stdout
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    match args.method {
        _ if args.layers.is_none() => run_on::<Net>(args),
        _ if args.rc.are_set() => {
            Err(io::Error::other("only nets in the plane have an exact curve of delay"))
        }
        Some(method) if !method.takes_layers() => {
            Err(io::Error::other(format!("{} cannot honour layers", method.name())))
        }
        None if args.router_flags.router_protocol == Protocol::Plain => {
            Err(io::Error::other("--router-protocol plain has no words for layers"))
        }
        _ => run_on::<LayeredNet>(args),
    }
}

fn run_on<K: Game>(args: &Args) -> io::Result<Exit> {
    args.out.as_deref().map(files::create_folder).transpose()?;
    let (start, interrupted) = (Instant::now(), interrupt_flag());
    let deadline = Deadline::after(args.time_limit).cancelled_by(interrupted.clone());
    let hunt = args.hunt(deadline.clone());
    let (mut faults, mut others, mut delivered) = (0, 0, Ok(()));
    let on_find = |find: Find<K>| {
        *if find.is_fault { &mut faults } else { &mut others } += 1;
        if delivered.is_ok() {
            delivered = args.deliver(&find);
        }
    };
    let tally = match (&args.router, args.method) {
        (Some(command), _) => {
            let (mut router, mut started) = (Router::new(args.router_flags.recipe(command, None)), Ok(()));
            let route = |case: &_, patience| {
                router.route(case, patience, &deadline).map_err(|cause| started = Err(cause)).ok()?
            };
            let tally = hunt.router_on(route, on_find);
            started.map(|()| tally)?
        }
        (None, method) => method.map(|method| hunt.method_on(method, on_find)).unwrap_or_default(),
    };
    delivered?;
    console::note(closing(tally, start.elapsed(), faults, others));
    let is_cut_short = !tally.is_conclusive() || interrupted.load(Ordering::Relaxed);
    Ok(match faults {
        1.. => Exit::Fault,
        _ if is_cut_short => Exit::Undecided,
        _ => Exit::Success,
    })
}

impl Args {
    fn hunt(&self, deadline: Deadline) -> Hunt {
        let mut hunt = Hunt::default();
        (hunt.seed, hunt.tries, hunt.pins, hunt.max_coord) =
            (self.seed, self.tries, self.pins.clone(), self.max_coord);
        // The plain protocol has no words for either.
        let is_plain = self.router.is_some() && self.router_flags.router_protocol == Protocol::Plain;
        (hunt.obstacles, hunt.limits) = (!self.no_obstacles && !is_plain, !self.no_limits && !is_plain);
        hunt.layers = self.layers.map_or(hunt.layers, usize::from);
        let unit = Parasitics {
            resistance: 1.into(),
            capacitance: 1.into(),
            driver: 0.into(),
            loads: vec![0.into()],
        };
        let is_timed = self.at_equal_delay || self.by.is_some() || self.rc.are_set();
        hunt.rc = self.rc.over(Some(&unit), 1).ok().filter(|_| is_timed);
        hunt.patience = self.router_flags.router_timeout.unwrap_or(hunt.patience);
        (hunt.judge.max_gap, hunt.judge.settings) = (self.max_gap, self.tuning.settings(deadline));
        hunt.judge.scope_of_claims = self.tuning.scope_of_claims();
        hunt
    }

    fn deliver(&self, find: &Find<impl Game>) -> io::Result<()> {
        let line = console::json_line(&Json(&find.case))?;
        let saved = self.out.as_deref().map(|folder| save(find, &line, folder)).transpose()?;
        if self.json {
            return io::stdout().write_all(&line);
        }
        let (style, net) = (if find.is_fault { BAD } else { DOUBTFUL }, &find.case.net);
        let mut text = format!(
            "{style}{}{style:#} with {}: {}\n",
            find.kind,
            count(net.degree(), "pin"),
            printable(&find.message)
        );
        let bare = serde_json::to_string(&Json(&Case::new("", net.clone())))?;
        text += &format!("  {}\n", bare.replacen(r#""name":"","#, "", 1));
        text.extend(
            saved.map(|path| format!("  {DIM}saved as {}{DIM:#}\n", printable(&path.to_string_lossy()))),
        );
        anstream::stdout().write_all(text.as_bytes())
    }
}

/// Gives the path of the case. An earlier, different find keeps its file.
fn save(find: &Find<impl Game>, line: &[u8], folder: &Path) -> io::Result<PathBuf> {
    let mut path = folder.join(format!("{}.json", find.case.name));
    for copy in 2.. {
        if std::fs::read(&path).map_or(true, |earlier| earlier == line) {
            break;
        }
        path.set_file_name(format!("{}-{copy}.json", find.case.name));
    }
    let picture = svg::comparison(&find.case.net, &find.verification, &find.verification.results[0]);
    AtomicFile::create(&path.with_extension("svg"))?.finish(picture)?;
    AtomicFile::create(&path)?.finish(line).map(|()| path)
}

fn closing(tally: Tally, time: Duration, faults: usize, others: usize) -> String {
    let mut text = format!(
        "{} in {:.1} s: {}, {}",
        count(tally.tries as usize, "net"),
        time.as_secs_f64(),
        count(faults, "fault"),
        count(others, "other find")
    );
    if tally.declined > 0 {
        text += &format!(
            "\nnote: the router declined {} with features that it never took, such as obstacles",
            count(tally.declined as usize, "net")
        );
    }
    if tally.gave_up {
        text += "\nnote: the hunt ended early, since the router kept hanging or dying";
    }
    text
}
