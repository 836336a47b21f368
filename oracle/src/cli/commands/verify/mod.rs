//! `oracle verify`.

mod baseline;
mod reports;
mod shards;
mod small_baseline;
mod stored;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use hanan_model::{AnyCase, Decimal, Kind, Units};

use crate::certify::Proven;
use crate::cli::certificates::{self, CertificateArgs};
use crate::cli::console::{self, DIM, printable};
use crate::cli::contenders::ContenderFlags;
use crate::cli::exit::Exit;
use crate::cli::files;
use crate::cli::inputs::{Input, by_kind};
use crate::cli::method_flags::{Tuning, method_parser};
use crate::cli::run::{Done, Run, RunArgs};
use crate::cli::solution::{Snapping, describe_delays, describe_usage, hint_at_scope};
use crate::cli::summary::{Scale, Summary};
use crate::cli::values::{not_negative, percent};
use crate::drawing::Board;
use crate::{Judge, Method, Scope, Status, Verdict, Verification};
use baseline::{BaselineFile, Changes};
use reports::{Ending, ReportFlags, Reports};
use shards::Merged;

/// The time for a proof where no limit is set, so that no case stalls a run.
const PROOF_BUDGET: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// Run just these methods [default: all that apply and are quick]
    #[arg(long, short, value_name = "M,...", value_delimiter = ',', value_parser = method_parser())]
    method: Vec<Method>,
    #[command(flatten)]
    tuning: Tuning,
    /// Fail a tree that is more than this much longer than the optimum
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    max_gap: Option<Decimal>,
    /// How far points and lengths may be off [default: 0 for a net of whole numbers, else 1e-9 of its size]
    #[arg(long, value_name = "LENGTH", value_parser = not_negative)]
    tolerance: Option<Decimal>,
    /// Hold each tree to the best one that is no deeper, and not to the shortest
    #[arg(long, conflicts_with_all = ["routed", "certificate"])]
    at_equal_depth: bool,
    /// Hold each global route to the best one that adds no overflow while all the other nets stay in place
    #[arg(long, requires = "trees", conflicts_with_all = ["router", "certificate"])]
    keep_capacity: bool,
    /// Hold each tree to the shortest one on the Hanan grid whose greatest Elmore delay is no greater
    #[arg(long, conflicts_with_all = ["routed", "certificate", "at_equal_depth", "baseline"])]
    at_equal_delay: bool,
    /// Fail only the nets that are worse than in this file, from --save-baseline or an earlier `verify --json`
    #[arg(long, value_name = "RESULTS")]
    baseline: Option<PathBuf>,
    /// Let a net grow, and fail if the total length is over the baseline's
    #[arg(long, requires = "baseline")]
    baseline_total: bool,
    /// Take the results from these merged shards, and only report on them
    #[arg(long, hide = true, requires = "json")]
    merged: Option<PathBuf>,
    /// Print a line for the cases that pass too
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    contenders: ContenderFlags,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    certificates: CertificateArgs,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let inputs = args.run.inputs.named().chain(&args.contenders.trees).chain(&args.baseline);
    files::keep_apart(args.reports.paths(), inputs)?;
    // What is about the whole run is left to the one that merges the shards.
    let is_shard = args.run.for_merging;
    let mut reports = if is_shard { Reports::default() } else { args.reports.open()? };
    let (mut summary, mut changes) = (Summary::start(), Changes::default());
    let merged = args.merged.as_deref().map(Merged::open).transpose()?;
    merged.iter().for_each(|merged| summary.verdicts.backdate(merged.time));
    let run = Run::new(&args.run);
    let mut judge = args.judge(&run);
    judge.settings.helpers = run.helpers.clone();
    let certificates = args.certificates.open(&judge.settings)?;
    if certificates.is_some() {
        // The proof gets the other half, and whatever the search leaves.
        judge.time_limit = judge.time_limit.map(|limit| limit / 2);
    }
    let mut contenders = args.contenders.open(&args.run, run.deadline())?;
    if args.keep_capacity {
        contenders.keep_capacity(&args.run.inputs)?;
    }
    let baseline =
        args.baseline.as_deref().map(|path| BaselineFile::open(path, args.baseline_total)).transpose()?;

    let verify = |input: Input<AnyCase>| {
        by_kind!(input, |input| {
            let done = |output, verification: Verification, comparison| {
                contenders.add_optimum(&input.case.net, &verification);
                let net = judge.keep_trees.then(|| Board::of(&input.case)).flatten();
                Ok(Done {
                    output,
                    exit: verification.verdict.into(),
                    detail: Some((net, Scale::of(&input.case), verification, comparison)),
                })
            };
            if let Some(merged) = &merged {
                contenders.mark_used(&input)?;
                let (output, verification, comparison) = merged.take(&input)?;
                return done(output, verification, comparison);
            }
            let Some(given) = contenders.answers(&input)? else {
                return Ok(Done { output: Vec::new(), exit: Exit::Undecided, detail: None });
            };
            let deadline = args.run.time_limit.map(|limit| run.deadline().within(limit));
            let mut evidence = judge.examine(&input.case, Some(&given[..]).filter(|given| !given.is_empty()));
            let mut certification = None;
            if let Some(certificates) = &certificates {
                let deadline = deadline.unwrap_or_else(|| run.deadline().within(PROOF_BUDGET));
                let made = certificates.make(&input.case, evidence.best(), &deadline)?;
                certification = Some(made.as_ref().map(Proven::certification).unwrap_or_default());
                evidence.add_certificate(made.as_ref().map_err(String::as_str));
                evidence.demand_certificate();
            }
            let earlier = baseline.as_ref().map(|file| file.find(&input)).transpose()?.flatten();
            let (mut verification, comparison) =
                evidence.conclude(earlier.as_ref().map(|(earlier, _)| earlier));
            (verification.file, verification.certification) = (Some(input.file.to_string()), certification);
            baseline
                .iter()
                .zip(&earlier)
                .try_for_each(|(file, earlier)| file.check_names(earlier, &verification))?;
            let output = match verification.verdict {
                _ if is_shard => shards::line(&verification, &comparison)?,
                _ if args.run.json => console::json_line(&verification)?,
                Verdict::Pass if !args.verbose && args.run.inputs.case_name.is_none() => Vec::new(),
                Verdict::Pass => describe(&verification, input.case.net.units()).into(),
                _ => (describe(&verification, input.case.net.units()) + &run.repeat_hint(&input)).into(),
            };
            done(output, verification, comparison)
        })
    };
    let take = |input: Input<AnyCase>| contenders.hold(args.take(input)?.over_shapes());
    let exit = run.for_each_taken(take, verify, |detail| {
        let Some((net, scale, verification, comparison)) = detail else { return Ok(()) };
        verification.message.iter().for_each(|message| hint_at_scope(message));
        summary.add(&verification, scale.as_ref());
        changes.add(comparison);
        reports.add(net.as_ref(), &verification)
    })?;
    args.run.inputs.note_unread_wires();
    merged.iter().filter(|_| !run.was_interrupted()).try_for_each(Merged::finish)?;
    let (trees_exit, designs) = contenders.finish(run.is_complete(exit))?;
    let exit = exit.max(trees_exit);
    let mut notes = args.run.inputs.notes();
    notes.extend(summary.caveats());
    designs.iter().for_each(|design| console::note(design.text()));
    console::note(summary.text());
    if let Some(baseline) = &baseline {
        for line in [changes.line()].into_iter().chain(changes.total_lines().filter(|_| args.baseline_total))
        {
            console::note(&line);
            notes.push(line);
        }
        baseline.check_overlap(
            &changes,
            &args.run.inputs,
            summary.judged_methods().any(|(_, totals)| totals.is_given),
        )?;
    }
    let is_complete = run.is_complete(exit);
    let faults =
        if args.baseline_total && is_complete && !is_shard { changes.regressions() } else { Vec::new() };
    let exit = if faults.is_empty() {
        exit
    } else {
        let heading = console::heading(Verdict::Fail, "total");
        console::note(format_args!("{heading}\n{}", console::findings(&faults, &[]).trim_end()));
        exit.max(Exit::Fault)
    };
    reports.finish(&summary, &Ending { is_complete, notes, faults, designs })?;
    Ok(exit)
}

impl Args {
    /// Refuses a case of a kind for which some flag has no meaning.
    fn take(&self, input: Input<AnyCase>) -> Result<Input<AnyCase>, hanan_formats::ReadError> {
        let depth = self.at_equal_depth.then_some("--at-equal-depth");
        let geometric = self.tuning.geometric_flag().or(self.certificates.geometric_flag());
        input.timed(self.at_equal_delay.then_some("--at-equal-delay"))?;
        input.unless_max_delay(self.certificates.flag())?;
        input.unless(depth.or(self.contenders.plane_flag()))?;
        input.unless_graph(geometric)?;
        Ok(input)
    }

    fn judge(&self, run: &Run) -> Judge {
        let mut judge = Judge::default();
        judge.methods.clone_from(&self.method);
        (judge.time_limit, judge.max_gap, judge.tolerance) =
            (self.run.time_limit, self.max_gap, self.tolerance);
        (judge.at_equal_depth, judge.keep_trees) = (self.at_equal_depth, self.reports.needs_trees());
        judge.at_equal_delay = self.at_equal_delay;
        (judge.settings, judge.scope_of_claims) =
            (self.tuning.settings(run.deadline()), self.tuning.scope_of_claims());
        judge
    }
}

fn describe(verification: &Verification, units: Units) -> String {
    let Verification { verdict, name, file, status, lower, upper, confirmed_by, .. } = verification;
    let mut optimum = match (status, lower.unwrap_or_default(), upper) {
        (Status::Infeasible, ..) => {
            format!("infeasible: {}", verification.message.as_deref().unwrap_or_default())
        }
        (Status::Optimal, lower, _) => format!("optimum {lower}"),
        (_, lower, Some(upper)) => format!("optimum between {lower} and {upper}"),
        (_, lower, None) => format!("no tree found, and none is under {lower}"),
    };
    if verification.scope == Scope::HananGrid && *status != Status::Infeasible {
        optimum += " on the Hanan grid";
    }
    if verification.keeps_capacity && *status != Status::Infeasible {
        optimum += " with no added overflow";
    }
    if !confirmed_by.is_empty() {
        optimum += &format!(", proved by {}", confirmed_by.join(", "));
    }
    optimum += &certificates::describe(verification.certification);
    optimum += &Snapping::of(units).to_string();
    let file = printable(file.as_deref().unwrap_or_default());
    let mut text = format!("{} {DIM}{file}{DIM:#}: {optimum}\n", console::heading(*verdict, name));
    for result in verification.results.iter().filter(|result| result.status.is_none()) {
        match (&result.skipped, result.length.zip(result.gap)) {
            (Some(reason), _) => text += &format!("  skipped: {reason}\n"),
            (_, Some((length, gap))) => {
                let depth = result.depth.map(|depth| format!(", depth {depth}")).unwrap_or_default();
                let usage = result.usage.as_ref().map(describe_usage).unwrap_or_default();
                let delays = result.delays.as_ref().map(describe_delays).unwrap_or_default();
                let among = result.held_to().map_or("", |(_, words)| words);
                let at_most =
                    if verification.best_for(result).1 || result.is_optimal { "" } else { "at most " };
                text += &format!(
                    "  {}: length {length}{usage}{depth}{delays}, gap {at_most}{gap:.3}%{among}\n",
                    printable(&result.method)
                )
            }
            _ => {}
        }
    }
    if *status != Status::Infeasible {
        text.extend(verification.message.iter().map(|open| format!("  undecided: {}\n", printable(open))));
    }
    text + &console::findings(&verification.faults, &verification.warnings)
}
