//! `oracle convert`.

mod graphs;
mod lists;
mod stp;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use hanan_model::{AnyCase, Case};

use crate::cli::console;
use crate::cli::exit::Exit;
use crate::cli::files::{self, AtomicFile, with_output};
use crate::cli::inputs::Inputs;
use crate::{IlpFormat, write_ilp};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: Target,
    /// Write to this file, not to stdout; for several cases as lp, mps or stp, to this folder
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Target {
    /// An array of cases
    Json,
    /// A case a line
    Jsonl,
    /// A pin a row: net,x,y
    Csv,
    /// OpenROAD's net list
    Nets,
    /// SALT's net list, with resistances and capacitances
    Salt,
    /// A graph, or a net's Hanan grid, in SteinLib's format
    Stp,
    /// The ILP, in CPLEX's LP format
    Lp,
    /// The ILP, in the MPS format
    Mps,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    match args.to {
        Target::Csv | Target::Nets | Target::Salt => args.inputs.check_fit("this format", false, false)?,
        Target::Stp => args.inputs.check_fit("stp", false, true)?,
        _ => {}
    }
    let (mut count, mut unreadable, mut snapped, mut timed) = (0, 0, 0, 0);
    let cases = args.inputs.stream().inspect(|_| count += 1).map(|input| {
        input.map(|input| input.case).inspect_err(console::error).inspect_err(|_| unreadable += 1).ok()
    });
    let cases =
        cases.inspect(|case| snapped += case.iter().filter_map(|case| case.as_net()?.net.lines()).count());
    let cases = cases.inspect(|case| timed += case.iter().filter_map(|case| case.as_net()?.net.rc()).count());
    let out = args.out.as_deref();
    let exit = match args.to {
        Target::Json => write_all(cases, ["[\n", ",\n", "\n]\n"], out, json),
        Target::Jsonl => write_all(cases, ["", "\n", "\n"], out, json),
        Target::Csv => write_all(cases, ["net,x,y\n", "", ""], out, unique(of_nets("csv", lists::csv))),
        Target::Nets => write_all(cases, ["", "", ""], out, of_nets("a net list", lists::nets)),
        Target::Salt => {
            let mut salt = lists::Salt::default();
            write_all(cases, ["", "", ""], out, of_nets("a net list", |case| salt.net(case)))
        }
        Target::Stp if out.is_none_or(has_stp_name) => write_all(cases, ["", "\n", ""], out, as_stp),
        Target::Stp => write_each(cases, "stp", out, as_stp),
        Target::Lp => write_each(cases, "lp", out, |case| write_ilp(&case.view(), IlpFormat::Lp)),
        Target::Mps => write_each(cases, "mps", out, |case| write_ilp(&case.view(), IlpFormat::Mps)),
    }?;
    // The other formats hold the numbers as they were written.
    if snapped > 0 && matches!(args.to, Target::Stp | Target::Lp | Target::Mps) {
        console::note(format_args!("note: cases that had too many digits, and were snapped: {snapped}"));
    }
    if timed > 0 && !matches!(args.to, Target::Json | Target::Jsonl | Target::Salt) {
        console::note(format_args!(
            "note: cases whose `rc` this format cannot hold, as jsonl and salt can: {timed}"
        ));
    }
    args.inputs.check_found(count)?;
    Ok(if unreadable > 0 { Exit::BadInput } else { exit })
}

fn json(case: &AnyCase) -> io::Result<String> {
    Ok(serde_json::to_string(&hanan_formats::Json(case))?)
}

fn as_stp(case: &AnyCase) -> io::Result<String> {
    match case {
        AnyCase::Net(case) => stp::graph(case),
        AnyCase::Graph(case) => Ok(graphs::stp(case)),
        AnyCase::Layered(_) => Err(io::Error::other(case.refusal_by("stp"))),
    }
}

/// For a format that holds only nets.
fn of_nets(
    format: &str,
    mut render: impl FnMut(&Case) -> io::Result<String>,
) -> impl FnMut(&AnyCase) -> io::Result<String> {
    move |case| render(case.as_net().ok_or_else(|| io::Error::other(case.refusal_by(format)))?)
}

fn has_stp_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "stp") && !path.is_dir()
}

/// Refuses a second case with a name, for formats in which the name is all that tells cases apart.
fn unique(
    mut render: impl FnMut(&AnyCase) -> io::Result<String>,
) -> impl FnMut(&AnyCase) -> io::Result<String> {
    let mut names = HashSet::new();
    move |case| {
        if names.insert(case.name().to_owned()) {
            render(case)
        } else {
            Err(io::Error::other("an earlier case has this name"))
        }
    }
}

/// For formats that hold many cases. `None` stands for a case that could not be read. A file is then not
/// replaced, since it may be the input.
fn write_all(
    cases: impl Iterator<Item = Option<AnyCase>>,
    [open, between, close]: [&str; 3],
    path: Option<&Path>,
    mut render: impl FnMut(&AnyCase) -> io::Result<String>,
) -> io::Result<Exit> {
    let (would_replace, mut is_complete) = (path.is_some_and(Path::is_file), true);
    let mut text_of = |case: AnyCase| {
        render(&case).inspect_err(|cause| console::error(&format_args!("{}: {cause}", case.name()))).ok()
    };
    with_output(path, |out| {
        let mut written = 0;
        for text in cases.map(|case| text_of(case?)).inspect(|text| is_complete &= text.is_some()).flatten() {
            write!(out, "{}{text}", if written == 0 { open } else { between })?;
            written += 1;
        }
        out.write_all(if written > 0 { close } else { "" }.as_bytes())?;
        if !is_complete && would_replace {
            console::note("the output file was left as it was, because some cases could not be converted");
        }
        Ok(if would_replace { is_complete && written > 0 } else { is_complete || written > 0 })
    })?;
    Ok(if is_complete { Exit::Success } else { Exit::BadInput })
}

/// For formats that hold one case: one goes to stdout or a file, and several, readable or not, go to
/// a folder.
fn write_each(
    cases: impl Iterator<Item = Option<AnyCase>>,
    extension: &str,
    out: Option<&Path>,
    render: impl Fn(&AnyCase) -> io::Result<String>,
) -> io::Result<Exit> {
    let mut cases = cases.peekable();
    let Some(first) = cases.next() else { return Ok(Exit::Success) };
    let folder = out.filter(|path| path.is_dir() || cases.peek().is_some());
    if folder.is_none() && cases.peek().is_some() {
        return Err(io::Error::other(format!(
            "an {extension} file holds one case; give --out FOLDER, or choose one with --case"
        )));
    }
    folder.map(files::create_folder).transpose()?;
    let (mut exit, mut render) = (Exit::Success, unique(render));
    for case in std::iter::once(first).chain(cases).flatten() {
        match (render(&case), folder) {
            (Ok(text), Some(folder)) => {
                AtomicFile::create(&folder.join(format!("{}.{extension}", files::safe_name(case.name()))))?
                    .finish(text)?;
            }
            (Ok(text), None) => with_output(out, |out| out.write_all(text.as_bytes()).map(|()| true))?,
            (Err(cause), _) => {
                console::error(&format_args!("{}: {cause}", case.name()));
                exit = Exit::BadInput;
            }
        }
    }
    Ok(exit)
}
