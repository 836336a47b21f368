//! `oracle check`.

use std::io;

use hanan_model::Decimal;
use hanan_oracle::{Judge, Legality, Verdict};

use super::verify::contenders::ContenderFlags;
use crate::console;
use crate::exit::Exit;
use crate::inputs::Input;
use crate::run::{Done, Run, RunArgs, not_negative};
use crate::summary::Verdicts;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// In cases with decimals, how far points and lengths may be off [default: 1e-9 of the net's size]
    #[arg(long, value_name = "LENGTH", value_parser = not_negative)]
    tolerance: Option<Decimal>,
    #[command(flatten)]
    contenders: ContenderFlags,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let run = Run::new(&args.run);
    let mut judge = Judge::default();
    judge.tolerance = args.tolerance;
    let contenders = args.contenders.open(&args.run, run.deadline())?;
    let check = |mut input: Input| {
        let legality = match contenders.answers(&mut input)?.as_deref() {
            None => {
                return Ok(Done { output: Vec::new(), exit: Exit::Undecided, detail: Verdict::Undecided });
            }
            Some([]) => judge.check(&input.case),
            Some([given]) => judge.check_given(&input.case, given),
            Some(_) => {
                return Err(io::Error::other("check takes one --trees or --router; verify compares several"));
            }
        };
        let output = match legality.verdict {
            _ if args.run.json => console::json_line(&legality)?,
            Verdict::Pass => describe(&legality).into(),
            _ => (describe(&legality) + &run.repeat_hint(&input)).into(),
        };
        Ok(Done { output, exit: legality.verdict.into(), detail: legality.verdict })
    };
    let mut verdicts = Verdicts::start();
    let exit = run.for_each_case(check, |verdict| {
        verdicts.add(verdict);
        Ok(())
    })?;
    let exit = exit.max(contenders.finish()?);
    console::note(verdicts.line());
    Ok(exit)
}

fn describe(legality: &Legality) -> String {
    let length = legality.length.map(|length| format!(": length {length}")).unwrap_or_default();
    let findings = console::findings(&legality.faults, &legality.warnings);
    format!("{}{length}\n{findings}", console::heading(legality.verdict, &legality.name))
}
