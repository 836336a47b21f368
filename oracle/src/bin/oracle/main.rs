//! The command line. Only this binary prints, and only `main` chooses the exit status.

mod certificates;
mod commands;
mod console;
mod exit;
mod files;
mod inputs;
mod limit_flags;
mod move_pins;
mod pipeline;
mod run;
mod summary;

use std::io;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use commands::{bench, check, convert, generate, hunt, methods, posts, solve, tradeoff, verify};
use exit::Exit;

/// An exact verifier and test oracle for rectilinear Steiner trees.
#[derive(Parser)]
#[command(name = "oracle", version, after_help = exit::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Judge each case's tree against the optimum; without a tree, cross-check every method
    Verify(Box<verify::Args>),
    /// Build a tree for each case
    Solve(solve::Args),
    /// Say whether each case's tree is legal, with no solver
    Check(check::Args),
    /// Count, list and sample all optimal trees
    Posts(posts::Args),
    /// Give the exact curve of length against the longest path
    Tradeoff(tradeoff::Args),
    /// Search for a net on which a router fails or is worst, and shrink it
    Hunt(hunt::Args),
    /// Measure error against time for methods and other programs
    Bench(bench::Args),
    /// Print seeded random cases
    Generate(generate::Args),
    /// Write cases in another format
    Convert(convert::Args),
    /// List the methods, with what each supports and promises
    Methods,
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Verify(args) => verify::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Posts(args) => posts::run(&args),
        Command::Tradeoff(args) => tradeoff::run(&args),
        Command::Hunt(args) => hunt::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Methods => methods::run(),
    };
    match result {
        Ok(exit) => exit.into(),
        // Quiet, but no pass: the rest of the input was not judged.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::ClosedPipe.into(),
        Err(error) => {
            console::error(&error);
            Exit::BadInput.into()
        }
    }
}
