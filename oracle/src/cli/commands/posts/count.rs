//! `oracle posts count`.

use std::io::{self, Write};

use hanan_model::{Deadline, Decimal};
use serde::Serialize;

use super::filter::FilterArgs;
use super::output::{Count, Output, many};
use super::source::{Found, Source, SourceArgs, Subject};
use crate::cli::console::printable;
use crate::cli::exit::Exit;
use crate::cli::solution::Snapping;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    filter: FilterArgs,
}

/// A line of `--json`.
#[derive(Serialize)]
#[serde(untagged)]
enum Counted {
    Net {
        name: String,
        length: Option<Decimal>,
        trees: Count,
        #[serde(flatten)]
        snapping: Snapping,
    },
    Sequence {
        sequence: Vec<u8>,
        powvs: usize,
        posts: Count,
        vectors: Vec<OfVector>,
    },
}

#[derive(Serialize)]
struct OfVector {
    vector: Vec<u32>,
    posts: Count,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let source = Source::new(&args.source)?;
    let count = |subject: &Subject, deadline: &Deadline| {
        let Found { trees, length } = source.find(subject, &args.filter, deadline)?;
        let Some(sequence) = &subject.sequence else {
            let units = subject.net.units();
            let (length, snapping) = (length.map(|length| units.decimal(length)), Snapping::of(units));
            return Ok(Counted::Net {
                name: subject.name.clone(),
                length,
                trees: Count(trees.count()),
                snapping,
            });
        };
        let by_vector = trees.by_vector(deadline)?.into_iter().rev();
        let vectors =
            Vec::from_iter(by_vector.map(|(vector, set)| OfVector { vector, posts: Count(set.count()) }));
        Ok(Counted::Sequence {
            sequence: sequence.ranks().into(),
            powvs: vectors.len(),
            posts: Count(trees.count()),
            vectors,
        })
    };
    source
        .for_each(count, |subject, counted, output| print(subject, &counted, output).map(|()| Exit::Success))
}

fn print(subject: &Subject, counted: &Counted, output: &mut Output) -> io::Result<()> {
    let name = printable(&subject.name);
    match counted {
        _ if output.is_json => output.json(counted),
        Counted::Net { length: None, .. } => writeln!(output, "{name}: no tree"),
        Counted::Net { length: Some(length), trees, snapping, .. } => {
            writeln!(output, "{name}: {} of length {length}{snapping}", many(&trees.0, "tree"))
        }
        Counted::Sequence { powvs, posts, vectors, .. } => {
            writeln!(output, "{name}: {}, {}", many(powvs, "POWV"), many(&posts.0, "POST"))?;
            vectors.iter().try_for_each(|OfVector { vector, posts }| {
                let places = Vec::from_iter(vector.iter().map(u32::to_string));
                writeln!(output, "  {}  {}", places.join(","), many(&posts.0, "POST"))
            })
        }
    }
}
