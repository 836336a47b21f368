//! `oracle convert`.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use hanan_model::Case;
use hanan_oracle::{IlpFormat, write_ilp};

use crate::console;
use crate::exit::Exit;
use crate::files::{self, AtomicFile, with_output};
use crate::inputs::Inputs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: Target,
    /// Write to this file, not to stdout; for several cases as lp or mps, to this folder
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Target {
    /// An array of cases
    Json,
    /// A case a line
    Jsonl,
    /// The ILP, in CPLEX's LP format
    Lp,
    /// The ILP, in the MPS format
    Mps,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let (mut count, mut unreadable) = (0, 0);
    let cases = args.inputs.stream().inspect(|_| count += 1).map(|input| {
        input.map(|input| input.case).inspect_err(console::error).inspect_err(|_| unreadable += 1).ok()
    });
    let out = args.out.as_deref();
    let exit = match args.to {
        Target::Json | Target::Jsonl => write_cases(cases, args.to == Target::Json, out),
        Target::Lp => write_each(cases.flatten(), "lp", out, |case| write_ilp(&case.net, IlpFormat::Lp)),
        Target::Mps => write_each(cases.flatten(), "mps", out, |case| write_ilp(&case.net, IlpFormat::Mps)),
    }?;
    args.inputs.check_found(count)?;
    Ok(if unreadable > 0 { Exit::BadInput } else { exit })
}

/// `None` stands for a case that could not be read. A file is then not replaced, since it may be the input.
fn write_cases(
    cases: impl Iterator<Item = Option<Case>>,
    as_array: bool,
    path: Option<&Path>,
) -> io::Result<Exit> {
    let would_replace = path.is_some_and(Path::is_file);
    with_output(path, |out| {
        let [open, between, close] = if as_array { ["[\n", ",\n", "\n]\n"] } else { ["", "\n", "\n"] };
        let (mut written, mut is_complete) = (0, true);
        for case in cases.inspect(|case| is_complete &= case.is_some()).flatten() {
            out.write_all(if written == 0 { open } else { between }.as_bytes())?;
            serde_json::to_writer(&mut *out, &case)?;
            written += 1;
        }
        out.write_all(if written > 0 { close } else { "" }.as_bytes())?;
        if !is_complete && would_replace {
            console::note("the output file was left as it was, because some cases could not be read");
        }
        Ok(is_complete || (written > 0 && !would_replace))
    })?;
    Ok(Exit::Success)
}

/// For formats that hold one case: one goes to stdout or a file, and several go to a folder.
fn write_each(
    cases: impl Iterator<Item = Case>,
    extension: &str,
    out: Option<&Path>,
    render: impl Fn(&Case) -> io::Result<String>,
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
    let (mut exit, mut names) = (Exit::Success, HashSet::new());
    for case in std::iter::once(first).chain(cases) {
        let text = if names.insert(case.name.clone()) {
            render(&case)
        } else {
            Err(io::Error::other("an earlier case has this name"))
        };
        match (text, folder) {
            (Ok(text), Some(folder)) => {
                AtomicFile::create(&folder.join(format!("{}.{extension}", files::safe_name(&case.name))))?
                    .finish(text)?;
            }
            (Ok(text), None) => with_output(out, |out| out.write_all(text.as_bytes()).map(|()| true))?,
            (Err(cause), _) => {
                console::error(&format_args!("{}: {cause}", case.name));
                exit = Exit::BadInput;
            }
        }
    }
    Ok(exit)
}
