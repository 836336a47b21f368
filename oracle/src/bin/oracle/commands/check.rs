//! `oracle check`.

use std::io;

use hanan_model::Decimal;
use hanan_oracle::{Judge, Legality, Verdict};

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
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let run = Run::new(&args.run);
    let mut judge = Judge::default();
    judge.tolerance = args.tolerance;
    let check = |input: Input| {
        let legality = judge.check(&input.case);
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
    console::note(verdicts.line());
    Ok(exit)
}

fn describe(legality: &Legality) -> String {
    let length = legality.length.map(|length| format!(": length {length}")).unwrap_or_default();
    let findings = console::findings(&legality.faults, &legality.warnings);
    format!("{}{length}\n{findings}", console::heading(legality.verdict, &legality.name))
}
