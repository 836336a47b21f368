//! `oracle tradeoff`.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hanan_model::{AnyCase, Decimal};
use serde::Serialize;

use crate::cli::console::{self, BOLD, printable};
use crate::cli::contenders::ContenderFlags;
use crate::cli::exit::Exit;
use crate::cli::inputs::Input;
use crate::cli::method_flags::{SearchFlags, method_parser};
use crate::cli::run::{Done, Run, RunArgs};
use crate::cli::sheet::{MAX_PANELS, Sheet};
use crate::cli::solution::{Notes, describe_delay, describe_delays, describe_paths, exit_of};
use crate::cli::values::not_negative;
use crate::inquiry::seconds;
use crate::tradeoff::{self, Curve, Figures, Measure, Placed, Plot, Trace};
use crate::{Given, Judge, Method, Scope, Status};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// Trade length against the longest path, the worst stretch, or the greatest Elmore delay
    #[arg(long, default_value = "path", value_parser = measures())]
    by: Measure,
    /// With --by delay, how to find the curve; `refined` is the heuristic
    #[arg(long, short, value_name = "M", default_value = "exact", value_parser = method_parser())]
    method: Method,
    /// The dial of `refined`: higher is slower and better
    #[arg(long, value_name = "A", value_parser = clap::value_parser!(u32).range(1..))]
    accuracy: Option<u32>,
    #[command(flatten)]
    search: SearchFlags,
    /// Plot the curves, with your trees and the heuristics', into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// How far the points of your trees may be off [default: 0 for a net of whole numbers, else 1e-9 of its size]
    #[arg(long, value_name = "LENGTH", value_parser = not_negative)]
    tolerance: Option<Decimal>,
    #[command(flatten)]
    contenders: ContenderFlags,
}

fn measures() -> impl TypedValueParser<Value = Measure> {
    PossibleValuesParser::new(["path", "stretch", "delay"]).map(|name| match name.as_str() {
        "stretch" => Measure::Stretch,
        "delay" => Measure::Delay,
        _ => Measure::Path,
    })
}

/// A line of `--json`.
#[derive(Serialize)]
struct Line<'a> {
    name: &'a str,
    #[serde(flatten)]
    trace: Trace,
    seconds: f64,
    #[serde(flatten)]
    notes: Notes<'a>,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let sheet =
        Sheet::create(args.svg.as_ref(), args.run.inputs.named().chain(&args.contenders.trees), MAX_PANELS)?;
    let (run, mut judge) = (Run::new(&args.run), Judge::default());
    judge.tolerance = args.tolerance;
    let contenders = args.contenders.open(&args.run, run.deadline())?;
    let trace = |input: Input| {
        let Some(given) = contenders.answers(&input)? else {
            return Ok(Done { output: Vec::new(), exit: Exit::Undecided, detail: None });
        };
        let (case, net) = (&input.case, &input.case.net);
        let mut settings =
            args.search.settings(run.deadline().within(args.run.time_limit.unwrap_or(Duration::MAX)));
        (settings.use_all_time, settings.accuracy) = (args.run.time_limit.is_some(), args.accuracy);
        let start = Instant::now();
        let result = Curve::find_by(args.method, net, args.by, &settings);
        let seconds = seconds(start.elapsed());
        let (mut trace, message) = match &result {
            Ok(curve) => (Trace::of(net, curve, settings.scope), curve.reason.clone()),
            Err(error) => (Trace::failed(args.by, settings.scope), Some(error.to_string())),
        };
        given.iter().for_each(|given| trace.place(net, &given.name, judge.check_given(case, given)));
        if given.is_empty()
            && args.by == Measure::Delay
            && case.tree.as_ref().is_some_and(|own| own.has_tree())
        {
            trace.place(net, Given::NAME, judge.check(case));
        }
        let line = Line { name: &case.name, trace, seconds, notes: Notes::new(case, message) };
        let plot = result.as_ref().ok().filter(|_| sheet.has_room()).map(|curve| {
            let caption = format!("{}: {}", case.name, line.headline());
            Plot::with_trees(&caption, net, curve, &line.trace, &run.deadline())
        });
        let output = if args.run.json { console::json_line(&line)? } else { line.describe().into() };
        let exit = exit_of(result.as_ref().map(|curve| curve.status));
        let exit = line.trace.trees.iter().map(|tree| tree.verdict.into()).fold(exit, Exit::max);
        Ok(Done { output, exit, detail: plot })
    };
    let mut plots = Vec::new();
    let take = |input: Input<AnyCase>| {
        input.timed((args.by == Measure::Delay).then_some("--by delay"))?;
        input.into_net("this command")
    };
    let exit = run.for_each_taken(take, trace, |plot| {
        sheet.add(&mut plots, plot);
        Ok(())
    })?;
    let exit = exit.max(contenders.finish(false)?.0);
    sheet.finish(&plots, tradeoff::sheet, run.is_complete(exit)).map(|()| exit)
}

impl Line<'_> {
    fn headline(&self) -> String {
        let Trace { by, status, scope, points, floors, .. } = &self.trace;
        let points = console::count(points.len(), "point");
        let scope = if *scope == Scope::HananGrid { "on the Hanan grid" } else { "in the plane" };
        match (status, floors.first().zip(floors.last())) {
            (Status::Optimal, _) => format!("{points}, exact {scope}"),
            (Status::Bounded, Some((first, last))) if *by == Measure::Delay => format!(
                "{points}, not proved; no tree {scope} is under {} in length or {} in delay",
                first.length,
                describe_delay(&last.max_delay)
            ),
            (Status::Bounded, _) => format!("{points} {scope}; the rest of the curve stayed undecided"),
            (Status::Heuristic, _) => format!("{points}, not proved"),
            (status, _) => status.to_string(),
        }
    }

    fn describe(&self) -> String {
        let figures = |Figures { length, paths, delays, .. }: &Figures| match delays {
            Some(delays) if self.trace.by == Measure::Delay => {
                format!("length {length}{}", describe_delays(delays))
            }
            _ => format!("length {length}, {}", describe_paths(paths)),
        };
        let placed = |tree: &Placed| {
            let (name, measure) = (printable(&tree.method), self.trace.by.name());
            let Some(own) = &tree.figures else {
                return format!("  {name}: {}\n{}", tree.verdict, console::findings(&tree.faults, &[]));
            };
            let gaps = [
                tree.gap.map(|gap| format!("; {gap:+.3}% in length at equal {measure}")),
                tree.measure_gap.map(|gap| format!("; {gap:+.3}% in {measure} at equal length")),
            ];
            let gaps: String = gaps.into_iter().flatten().collect();
            format!("  {name}: {}{gaps}\n{}", figures(own), console::findings(&tree.faults, &[]))
        };
        let points = self.trace.points.iter().map(|point| format!("  {}\n", figures(&point.figures)));
        let lines: String = points.chain(self.trace.trees.iter().map(placed)).collect();
        format!("{BOLD}{}{BOLD:#}: {}{}\n{lines}", printable(self.name), self.headline(), self.notes)
    }
}
