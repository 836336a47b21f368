//! `oracle bench`: error against time, for our methods and for other programs, in one run.

mod clock;
mod ours;
mod peer;
mod plot;
mod sets;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use hanan_model::{Case, Length};
use serde::Serialize;

use self::ours::{Choice, Output};
use self::peer::Peer;
use self::sets::{Set, Sources};
use crate::cli::console::{self, printable};
use crate::cli::exit::Exit;
use crate::cli::files::{self, AtomicFile};
use crate::cli::run::seconds;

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
    /// The time for each net, for a method, a peer, or the proof of the optimum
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

/// One pass of a method or a peer over a set.
struct Pass {
    name: String,
    output: Option<Output>,
    lengths: Vec<Length>,
    /// For each net, whether that length is proved optimal. Empty for none.
    is_proved: Vec<bool>,
    time: Duration,
}

/// A line of the report. Errors are percentages.
#[derive(Serialize)]
struct Row {
    /// `None` for a set of mixed sizes.
    pins: Option<usize>,
    nets: usize,
    method: String,
    output: Option<Output>,
    error: f64,
    worst_error: f64,
    /// The nets whose optimum is known. The others count from the shortest tree of the run.
    optima: usize,
    seconds_per_net: f64,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    files::keep_apart(&args.svg, args.sources.inputs.named())?;
    let picture = args.svg.as_deref().map(AtomicFile::create).transpose()?;
    let (sets, mut exit) = args.sources.sets()?;
    let (mut stdout, mut rows) = (io::stdout().lock(), Vec::new());
    if !args.json {
        writeln!(
            stdout,
            "{}",
            columns(["pins", "nets", "method", "output", "error", "worst", "time a net"])
        )?;
    }
    for set in &sets {
        let passes = passes(args, set, &mut exit);
        let references: Vec<_> =
            set.cases.iter().enumerate().map(|(net, case)| reference(args, case, net, &passes)).collect();
        for pass in passes {
            let mut pairs = pass.lengths.iter().zip(&references);
            if let Some(net) = pairs.position(|(length, (best, _))| length < best) {
                console::error(&format_args!(
                    "{} is under the optimum of {}",
                    pass.name, set.cases[net].name
                ));
                exit = exit.max(Exit::Fault);
            }
            let row = Row::new(set, pass, &references);
            stdout.write_all(&if args.json { console::json_line(&row)? } else { row.describe().into() })?;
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
fn passes(args: &Args, set: &Set, exit: &mut Exit) -> Vec<Pass> {
    let ours = args.method.iter().flat_map(|choice| {
        choice.outputs(set, &args.output).into_iter().map(|output| choice.time(set, output, args.time_limit))
    });
    let mut passes = Vec::new();
    for pass in ours.chain(args.peer.iter().map(|peer| peer.time(set, args.time_limit))) {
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

impl Row {
    fn new(set: &Set, pass: Pass, references: &[(Length, bool)]) -> Self {
        let error =
            |(length, &(best, _)): (&Length, _)| 100.0 * (length - best) as f64 / Length::max(best, 1) as f64;
        let (errors, nets) = (pass.lengths.iter().zip(references).map(error), set.cases.len());
        Self {
            pins: set.pins,
            nets,
            error: errors.clone().sum::<f64>() / nets as f64,
            worst_error: errors.fold(f64::MIN, f64::max),
            optima: references.iter().filter(|(_, is_optimum)| *is_optimum).count(),
            seconds_per_net: pass.time.as_secs_f64() / nets as f64,
            method: pass.name,
            output: pass.output,
        }
    }

    fn describe(&self) -> String {
        let mark = if self.optima < self.nets { "*" } else { "" };
        columns([
            &self.pins.map_or("mixed".into(), |pins| pins.to_string()),
            &self.nets.to_string(),
            &printable(&self.method),
            &self.output.map_or("peer".into(), |output| output.to_string()),
            &format!("{mark}{:.3}%", self.error),
            &format!("{:.2}%", self.worst_error),
            &duration(self.seconds_per_net),
        ]) + "\n"
    }
}

fn columns([pins, nets, method, output, error, worst, time]: [&str; 7]) -> String {
    format!("{pins:>7} {nets:>7}  {method:20} {output:6} {error:>9} {worst:>7} {time:>11}")
}

/// Three digits, in the unit that suits.
fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= 0.9995 * size).unwrap_or((1e-9, "ns"));
    let places = [99.95, 9.995].into_iter().filter(|&limit| seconds / size < limit).count();
    format!("{:.places$} {unit}", seconds / size)
}
