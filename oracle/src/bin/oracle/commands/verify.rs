//! `oracle verify`.

use std::io;

use hanan_model::Decimal;
use hanan_oracle::{Judge, Method, Scope, Status, Verdict, Verification};

use super::methods::{self, Tuning};
use crate::console::{self, DIM, printable};
use crate::exit::Exit;
use crate::inputs::Input;
use crate::run::{Done, Run, RunArgs, not_negative};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// Run just these methods [default: all that apply and are quick]
    #[arg(long, short, value_name = "M,...", value_delimiter = ',', value_parser = methods::parser())]
    method: Vec<Method>,
    #[command(flatten)]
    tuning: Tuning,
    /// Fail a tree that is more than this much longer than a known one
    #[arg(long, value_name = "PERCENT", value_parser = |text: &str| not_negative(text.trim_end_matches('%')))]
    max_gap: Option<Decimal>,
    /// In cases with decimals, how far points and lengths may be off [default: 1e-9 of the net's size]
    #[arg(long, value_name = "LENGTH", value_parser = not_negative)]
    tolerance: Option<Decimal>,
    /// Print a line for the cases that pass too
    #[arg(long, short)]
    verbose: bool,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let run = Run::new(&args.run);
    let mut judge = Judge::default();
    judge.methods.clone_from(&args.method);
    (judge.time_limit, judge.max_gap, judge.tolerance) = (args.run.time_limit, args.max_gap, args.tolerance);
    judge.settings = args.tuning.settings(run.deadline());
    let is_verbose = args.verbose || args.run.inputs.case_name.is_some();

    let verify = |input: Input| {
        let mut verification = judge.verify(&input.case);
        verification.file = Some(input.file.to_string());
        let output = match verification.verdict {
            _ if args.run.json => console::json_line(&verification)?,
            Verdict::Pass if !is_verbose => Vec::new(),
            Verdict::Pass => describe(&verification).into(),
            _ => (describe(&verification) + &run.repeat_hint(&input)).into(),
        };
        Ok(Done { output, exit: verification.verdict.into(), detail: verification })
    };
    let mut summary = Summary::start();
    let exit = run.for_each_case(verify, |verification| {
        summary.add(&verification);
        Ok(())
    })?;
    console::note(summary.text());
    Ok(exit)
}

fn describe(verification: &Verification) -> String {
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
    if !confirmed_by.is_empty() {
        optimum += &format!(", proved by {}", confirmed_by.join(", "));
    }
    let file = printable(file.as_deref().unwrap_or_default());
    let mut text = format!("{} {DIM}{file}{DIM:#}: {optimum}\n", console::heading(*verdict, name));
    for result in verification.results.iter().filter(|result| result.status.is_none()) {
        match (&result.skipped, result.length.zip(result.gap)) {
            (Some(reason), _) => text += &format!("  skipped: {reason}\n"),
            (_, Some((length, gap))) => {
                text += &format!("  {}: length {length}, gap {gap:.3}%\n", printable(&result.method))
            }
            _ => {}
        }
    }
    text + &console::findings(&verification.faults, &verification.warnings)
}
