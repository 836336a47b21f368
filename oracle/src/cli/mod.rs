//! The command line, for a program that offers it, as the Python package does. Its one entry is [`main`].
//! Only this module prints, and only `main` chooses the exit status.

// It sets fields one by one, as users of the library must.
#![allow(clippy::field_reassign_with_default)]

mod certificates;
mod commands;
mod console;
mod contenders;
mod delay_flags;
mod exit;
mod files;
mod inputs;
mod limit_flags;
mod method_flags;
mod move_pins;
mod npz;
mod pipeline;
mod run;
mod sheet;
mod solution;
mod stdout;
mod summary;
mod values;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    bench, check, convert, generate, hunt, improve, manual, methods, posts, solve, tradeoff, verify,
};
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
    /// Write a cheaper global routing that adds no overflow
    Improve(improve::Args),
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
    Methods(methods::Args),
    /// Print a script of completions for a shell
    Completions(manual::CompletionsArgs),
    /// Print a man page
    Man(manual::ManArgs),
}

/// Runs the command line, whose first word is the program, and gives the exit status. It takes over the
/// process's signals and may end it, so it is called once.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let result = match Cli::parse_from(run::ARGUMENTS.get_or_init(|| arguments)).command {
        Command::Verify(args) => verify::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Improve(args) => improve::run(&args),
        Command::Posts(args) => posts::run(&args),
        Command::Tradeoff(args) => tradeoff::run(&args),
        Command::Hunt(args) => hunt::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Methods(args) => methods::run(&args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
    };
    let flushed = io::stdout().flush();
    match result.and_then(|exit| flushed.map(|()| exit)) {
        Ok(exit) => exit.into(),
        // Quiet, but no pass: the rest of the input was not judged.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::ClosedPipe.into(),
        Err(error) => {
            console::error(&error);
            Exit::BadInput.into()
        }
    }
}
