//! `oracle bench`: error against time, for our methods and for other programs, in one run.

mod clock;
mod ours;
mod peer;
mod plot;
mod report;
mod router;
mod sets;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use hanan_model::{Case, Length};

use self::ours::Choice;
use self::peer::Peer;
use self::report::{Output, Pass, Row, columns};
use self::router::Timed;
use self::sets::{Set, Sources};
use crate::cli::console;
use crate::cli::contenders::router::{CommandLine, RouterFlags};
use crate::cli::exit::Exit;
use crate::cli::files::{self, AtomicFile};
use crate::cli::values::seconds;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sources: Sources,
    /// The methods to time, each as NAME or NAME:ACCURACY
    #[arg(long, short, value_name = "M,...", value_delimiter = ',')]
    #[arg(default_value = "kruskal,bga,flute:1,flute:3,flute:8,flute:12,refined:3,refined:5")]
    method: Vec<Choice>,
    /// What `flute`, `refined` and, to 9 pins, `exact` give; other methods always give wires
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', default_value = "tree")]
    output: Vec<Output>,
    /// Another program to time. It reads all nets as `n x1 y1 ... xn yn` lines, answers each with a length
    /// or with `m` and m times `x y parent`, and may end with `seconds T`, its own time for them all
    #[arg(long, value_name = "NAME=CMD")]
    peer: Vec<Peer>,
    /// A router to time, as `verify` takes it. Its start is not counted. It may be repeated
    #[arg(long, value_name = "CMD")]
    router: Vec<CommandLine>,
    #[command(flatten)]
    router_flags: RouterFlags,
    /// The time for each net, for a method, a program, or the proof of the optimum
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    time_limit: Duration,
    /// Measure errors from the shortest tree of the run, where a case does not give its optimum
    #[arg(long)]
    no_proof: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Plot error against time into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    files::keep_apart(&args.svg, args.sources.inputs.named())?;
    let picture = args.svg.as_deref().map(AtomicFile::create).transpose()?;
    let (sets, mut exit) = args.sources.sets()?;
    let (mut stdout, mut rows) = (io::stdout().lock(), Vec::new());
    let width = args.router.iter().map(|command| command.to_string().chars().count()).fold(20, usize::max);
    if !args.json {
        writeln!(
            stdout,
            "{}",
            columns(width, ["pins", "nets", "method", "output", "error", "worst", "time a net"])
        )?;
    }
    let mut routers = Vec::from_iter(
        args.router.iter().map(|command| Timed::new(command, &args.router_flags, args.time_limit)),
    );
    for set in &sets {
        let passes = passes(args, set, &mut routers, &mut exit);
        let references: Vec<_> =
            set.cases.iter().enumerate().map(|(net, case)| reference(args, case, net, &passes)).collect();
        for mut pass in passes {
            if let Some(net) = first_under(&mut pass, set, &references) {
                console::error(&format_args!(
                    "{} is under the optimum of {}",
                    pass.name, set.cases[net].name
                ));
                exit = exit.max(Exit::Fault);
            }
            let row = Row::new(set, pass, &references);
            stdout.write_all(&if args.json {
                console::json_line(&row)?
            } else {
                row.describe(width).into()
            })?;
            rows.push(row);
        }
    }
    if rows.iter().any(|row| row.optima < row.nets) && !args.json {
        console::note("* some optima are not known; those errors count from the shortest tree of the run");
    }
    picture.map(|file| file.finish(plot::draw(&rows))).transpose()?;
    Ok(exit)
}

/// One that fails is reported and left out.
fn passes(args: &Args, set: &Set, routers: &mut [Timed], exit: &mut Exit) -> Vec<Pass> {
    let ours = args.method.iter().flat_map(|choice| {
        choice.outputs(set, &args.output).into_iter().map(|output| choice.time(set, output, args.time_limit))
    });
    let mut passes = Vec::new();
    let peers = args.peer.iter().map(|peer| peer.time(set, args.time_limit));
    for pass in ours.chain(peers).chain(routers.iter_mut().map(|router| router.time(set))) {
        match pass {
            Ok(pass) => passes.push(pass),
            Err((status, cause)) => {
                console::error(&cause);
                *exit = status.max(*exit);
            }
        }
    }
    passes
}

/// The first net on which a pass is under the optimum.
fn first_under(pass: &mut Pass, set: &Set, references: &[(Length, bool)]) -> Option<usize> {
    let mut first = None;
    for (net, (length, &(best, _))) in pass.lengths.iter_mut().zip(references).enumerate() {
        let own = &set.cases[net].net;
        // A router answers for the net as it was written, and under limits it may leave the grid.
        if pass.is_router && *length < best && best - *length <= own.units().error_bound().unwrap_or(0) {
            *length = best;
        }
        if *length < best && !(pass.is_router && own.has_limits()) {
            first.get_or_insert(net);
        }
    }
    first
}

/// The length that a net's errors count from, and whether it is the optimum.
fn reference(args: &Args, case: &Case, net: usize, passes: &[Pass]) -> (Length, bool) {
    let units = case.net.units();
    let given = case.expect.length.filter(|_| units.error_bound().is_none());
    let optimum = given
        .and_then(|length| length.round(units.places()).try_into().ok())
        .or_else(|| {
            passes.iter().find(|pass| pass.is_proved.get(net) == Some(&true)).map(|pass| pass.lengths[net])
        })
        .or_else(|| if args.no_proof { None } else { ours::prove(&case.net, args.time_limit) });
    let shortest = || passes.iter().map(|pass| pass.lengths[net]).min().unwrap_or(0);
    (optimum.unwrap_or_else(shortest), optimum.is_some())
}
