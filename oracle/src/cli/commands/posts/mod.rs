//! `oracle posts`.

mod best;
mod congestion;
mod count;
mod filter;
mod list;
mod output;
mod source;
mod table;
mod usage;
mod verify;

use std::io;

use crate::cli::exit::Exit;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Count the optimal trees of each net, or the POWVs and POSTs of a position sequence
    Count(count::Args),
    /// Print every tree
    List(list::ListArgs),
    /// Draw trees uniformly at random
    Sample(list::SampleArgs),
    /// Give each edge's share of the trees
    Usage(usage::Args),
    /// Find the tree that is least congested, least bent or shallowest
    Best(best::Args),
    /// Prove by ILP that a set of trees is complete, ours or one from a file
    Verify(verify::Args),
    /// Add up all position sequences of N pins, and store their trees
    Table(table::TableArgs),
    /// Join the shards of a table
    Merge(table::MergeArgs),
}

pub fn run(args: &Args) -> io::Result<Exit> {
    match &args.command {
        Command::Count(args) => count::run(args),
        Command::List(args) => list::list(args),
        Command::Sample(args) => list::sample(args),
        Command::Usage(args) => usage::run(args),
        Command::Best(args) => best::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Table(args) => table::table(args),
        Command::Merge(args) => table::merge(args),
    }
}
