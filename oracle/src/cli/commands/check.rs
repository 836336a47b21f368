//! `oracle check`.

use std::fmt::Write;
use std::io;
use std::path::PathBuf;

use hanan_checker::certificate::{Certificate, Conclusion};
use hanan_model::{AnyCase, Case, Decimal, Scope};
use serde::Serialize;

use crate::certify::Proven;
use crate::cli::certificates::Certificates;
use crate::cli::console;
use crate::cli::contenders::ContenderFlags;
use crate::cli::exit::Exit;
use crate::cli::inputs::{Input, SAMPLE_SIZE, by_kind, sample};
use crate::cli::method_flags::{scope_flag, scopes};
use crate::cli::run::{Done, Run, RunArgs};
use crate::cli::solution::{Notes, Snapping, describe_delays, describe_usage, hint_at_scope};
use crate::cli::summary::{NOT_CHECKED, Verdicts};
use crate::cli::values::not_negative;
use crate::{Given, Judge, Legality, Subject, Verdict};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// How far points and lengths may be off [default: 0 for a net of whole numbers, else 1e-9 of its size]
    #[arg(long, value_name = "LENGTH", value_parser = not_negative)]
    tolerance: Option<Decimal>,
    /// Under path limits, what a claim to be optimal is about. A certificate covers only the grid
    #[arg(long, default_value = "plane", value_parser = scopes())]
    scope: Scope,
    /// Check each case's proof too, in DIR/NAME.cert.json
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    contenders: ContenderFlags,
}

/// A line of `--json`.
#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    legality: Legality,
    #[serde(flatten)]
    proved: Option<Proved>,
    #[serde(flatten)]
    notes: Notes<'a>,
}

/// What a certificate proves. A bad one leaves every field `null`.
#[derive(Default, Serialize)]
struct Proved {
    status: Option<Conclusion>,
    scope: Option<&'static str>,
    lower: Option<Decimal>,
    upper: Option<Decimal>,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let run = Run::new(&args.run);
    let mut judge = Judge::default();
    (judge.tolerance, judge.scope_of_claims) = (args.tolerance, args.scope);
    let contenders = args.contenders.open(&args.run, run.deadline())?;
    if let Some(file) = args.certificate.as_ref().filter(|path| path.is_file()) {
        return Err(io::Error::other(format!(
            "--certificate takes the folder of the certificates, but {} is a file",
            file.display()
        )));
    }
    let certificates = args.certificate.clone().map(Certificates::at);
    let check = |input: Input<AnyCase>| {
        by_kind!(input, |input| {
            let answers = contenders.answers(&input)?;
            let given = match answers.as_deref() {
                None => {
                    return Ok(Done { output: Vec::new(), exit: Exit::Undecided, detail: None });
                }
                Some([_, _, ..]) => {
                    return Err(io::Error::other(
                        "check takes one --trees or --router; verify compares several",
                    ));
                }
                Some(given) => given.first(),
            };
            let checked = certificates.as_ref().map(|certificates| certificates.check(&input.case));
            let line = Line::new(&judge, &input.case, given, checked);
            let verdict = line.legality.verdict;
            line.legality.message.iter().for_each(|message| hint_at_scope(message));
            let output = match verdict {
                _ if args.run.json => console::json_line(&line)?,
                Verdict::Pass => line.describe().into(),
                _ => (line.describe() + &run.repeat_hint(&input)).into(),
            };
            Ok(Done { output, exit: verdict.into(), detail: Some((verdict, line.legality.name)) })
        })
    };
    let (mut verdicts, mut failed) = (Verdicts::start(), Vec::new());
    let take = |input: Input<AnyCase>| {
        input.unless_max_delay(args.certificate.as_ref().map(|_| "--certificate"))?;
        // `solve` proves the optimum of a routed net's points, and `verify` that of its shapes.
        let is_routed = input.case.as_net().filter(|case| case.routing.is_some());
        let is_of_shapes =
            certificates.as_ref().zip(is_routed).is_some_and(|(all, case)| !all.is_of_plane(case));
        let input = if is_of_shapes { input.over_shapes() } else { input };
        input.unless(args.contenders.plane_flag())?;
        input.unless_graph(scope_flag(args.scope))?;
        Ok(input)
    };
    let exit = run.for_each_taken(take, check, |detail| {
        let Some((verdict, name)) = detail else { return Ok(()) };
        verdicts.add(verdict);
        if verdict == Verdict::Fail && failed.len() <= SAMPLE_SIZE {
            failed.push(name);
        }
        Ok(())
    })?;
    let (trees_exit, designs) = contenders.finish(run.is_complete(exit))?;
    designs.iter().for_each(|design| console::note(design.text()));
    let exit = exit.max(trees_exit);
    args.run.inputs.note_unread_wires();
    if args.run.inputs.are_routed() {
        console::note(NOT_CHECKED);
    }
    // Each case has a line, so among many a fault is hard to find.
    if !failed.is_empty() && verdicts.total() > 20 {
        console::note(format_args!("failed: {}", sample(&failed)));
    }
    console::note(verdicts.line());
    Ok(exit)
}

impl<'a> Line<'a> {
    fn new<K: Subject>(
        judge: &Judge,
        case: &'a Case<K>,
        given: Option<&Given>,
        checked: Option<Result<Proven<K>, String>>,
    ) -> Self {
        let checked = checked.as_ref().map(|checked| checked.as_ref().map_err(String::as_str));
        let proved = |certified @ Proven { net, .. }: &Proven<K>| Proved {
            status: Some(certified.conclusion()),
            scope: Some(net.as_net().map_or("plane", Certificate::scope_of)),
            lower: certified.lower.map(|lower| net.units().decimal(lower)),
            upper: certified.upper(),
        };
        let mut notes = Notes::new(case, None);
        notes.snapping =
            Snapping::of(checked.and_then(Result::ok).map_or(&case.net, |proven| &proven.net).units());
        let legality = judge.check_against(case, given, checked);
        Self { legality, proved: checked.map(|checked| checked.map(proved).unwrap_or_default()), notes }
    }

    fn describe(&self) -> String {
        let Legality { name, verdict, length, faults, warnings, message, .. } = &self.legality;
        let mut text = console::heading(*verdict, name);
        if let Some(length) = length {
            _ = write!(text, ": length {length}");
            text.extend(self.legality.usage.as_ref().map(describe_usage));
            text.extend(self.legality.delays.as_ref().map(describe_delays));
        }
        if let Some(proved) = self.proved.as_ref().and_then(Proved::describe) {
            text.extend([if length.is_some() { "; " } else { ": " }, &proved]);
        }
        text.extend([&*self.notes.to_string(), "\n"]);
        text.extend(message.iter().map(|open| format!("  undecided: {open}\n")));
        text + &console::findings(faults, warnings)
    }
}

impl Proved {
    fn describe(&self) -> Option<String> {
        let scope = if self.scope? == "plane" { "" } else { " on the Hanan grid" };
        Some(match (self.status?, self.lower) {
            (_, None) => "certified infeasible".into(),
            (Conclusion::Optimal, Some(lower)) => format!("certified optimum {lower}{scope}"),
            (_, Some(lower)) => format!("certified bound {lower}{scope}"),
        })
    }
}
