//! From the paths on the command line to a stream of cases.

mod design;
mod input;
mod shard;
mod stream;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use hanan_formats::{Format, ReadError, WIRES_NOT_READ};
use hanan_model::{AnyCase, Case};

use crate::cli::console;
use crate::cli::delay_flags::DelayFlags;
use crate::cli::limit_flags::LimitFlags;
use crate::cli::move_pins::MovePins;
use design::DesignFlags;
use input::STDIN;
pub(crate) use input::by_kind;
pub use input::{Input, Read};
pub use shard::Shard;
use stream::{Stream, Tally};

/// Which cases to read, and how.
#[derive(Clone, clap::Args)]
pub struct Inputs {
    /// Files, folders (searched to any depth, in name order), or - for stdin
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// Read the inputs as this format; in a folder, still only the files with a known extension
    #[arg(long, value_name = "F", help_heading = "Input")]
    format: Option<Format>,
    /// Skip JSON fields that the case format does not have, and the columns of a table that would be refused
    #[arg(long, help_heading = "Input")]
    ignore_unknown: bool,
    /// Take an STP graph for the points of its terminals, without its edges
    #[arg(long, help_heading = "Input")]
    points: bool,
    /// Take only the cases with this name
    #[arg(long = "case", value_name = "NAME", help_heading = "Input", allow_hyphen_values = true)]
    pub case_name: Option<String>,
    /// Take every Nth case, starting with the Ith (from 1)
    #[arg(long, value_name = "I/N", help_heading = "Input")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    move_pins: MovePins,
    #[command(flatten)]
    limit_flags: LimitFlags,
    #[command(flatten)]
    design: DesignFlags,
    /// Set once the trees are known to be global routes: whether their capacities are needed.
    #[arg(skip)]
    in_cells: Arc<Mutex<Option<bool>>>,
    #[command(flatten)]
    delay_flags: DelayFlags,
    /// That of the last stream that was read to its end.
    #[arg(skip)]
    tally: Arc<Mutex<Tally>>,
}

impl Inputs {
    /// Whether every input can be read twice, and none has a writer that may wait for an answer.
    pub fn are_stored(&self) -> bool {
        self.paths.iter().all(|path| path != Path::new(STDIN) && (path.is_file() || path.is_dir()))
    }

    /// Whether the wires of designs are judged.
    pub fn are_routed(&self) -> bool {
        self.design.routed
    }

    /// Every file and folder that the flags name.
    pub fn named(&self) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().chain(&self.design.lef).chain(&self.design.cap).chain(&self.design.guides)
    }

    /// From now on, designs are read as a global router sees them.
    pub fn read_in_cells(&self, needs_capacities: bool) {
        *self.in_cells.lock().unwrap_or_else(PoisonError::into_inner) = Some(needs_capacities);
    }

    /// Whether the flags may leave some cases out.
    pub fn is_selective(&self) -> bool {
        self.case_name.is_some() || self.shard.is_some() || self.design.is_selective()
    }

    /// The same inputs, with all their cases.
    pub fn unselected(&self) -> Self {
        Self {
            case_name: None,
            shard: None,
            design: self.design.unselected(),
            tally: Arc::default(),
            ..self.clone()
        }
    }

    pub fn stream(&self) -> Box<dyn Iterator<Item = Read> + Send> {
        let (flags, mut options) = (self.clone(), self.design.read_options());
        (options.format, options.ignore_unknown, options.points) =
            (self.format, self.ignore_unknown, self.points);
        if let Some(needs_capacities) = *self.in_cells.lock().unwrap_or_else(PoisonError::into_inner) {
            (options.layered, options.counts_tracks) = (true, needs_capacities);
        }
        options.wire = [self.delay_flags.rc.resistance, self.delay_flags.rc.capacitance];
        let mut stream = Some(Stream::new(self.paths.clone(), options));
        Box::new(std::iter::from_fn(move || {
            while let Some(read) = stream.as_mut()?.read() {
                let tally = &mut stream.as_mut()?.tally;
                match read.as_deref() {
                    Ok(Input { case, .. }) if !flags.chooses(case, tally) => continue,
                    Ok(Input { file, case, .. })
                        if flags.design.routed && case.as_net().is_none_or(|case| case.routing.is_none()) =>
                    {
                        // The flag is at fault, so the other nets would only say the same.
                        stream = None;
                        let cause = "--routed reads the wires of a DEF, and this file is not one";
                        return Some(Err(ReadError::in_file(Path::new(&**file), cause)));
                    }
                    _ => tally.chosen += 1,
                }
                if flags.shard.is_none_or(|shard| shard.holds(tally.chosen - 1)) {
                    return Some(read.and_then(|input| match flags.may_adjust(&input.case) {
                        true => flags.adjust_any(*input).map(Box::new),
                        false => Ok(input),
                    }));
                }
            }
            *flags.tally.lock().unwrap_or_else(PoisonError::into_inner) = stream.take()?.tally;
            None
        }))
    }

    /// Refuses flags that add to each net what `taker`, a method or a format, has no place for.
    pub fn check_fit(&self, taker: &str, takes_limits: bool, takes_obstacles: bool) -> io::Result<()> {
        let added = if self.limit_flags.are_set() && !takes_limits {
            "the path limits of --max-path and --max-stretch"
        } else if self.design.read_options().obstacles && !takes_obstacles {
            "the obstacles of --obstacles"
        } else {
            return Ok(());
        };
        Err(io::Error::other(format!("{taker} cannot honour {added}")))
    }

    fn chooses(&self, case: &AnyCase, tally: &mut Tally) -> bool {
        let objection = self.design.objection(case);
        if let Some(objection) = objection {
            *tally.remarks.entry(objection.into()).or_default() += 1;
        }
        let is_named = |name: &String| name == case.name() || *name == case.name().replace('\\', "");
        objection.is_none() && self.case_name.as_ref().is_none_or(is_named)
    }

    /// Most cases are taken as they are read.
    fn may_adjust(&self, case: &AnyCase) -> bool {
        let is_special = |case: &Case| case.routing.is_some() || case.net.has_obstacles();
        self.delay_flags.are_set()
            || self.limit_flags.are_set()
            || self.move_pins.is_set()
            || case.as_net().is_some_and(is_special)
    }

    fn adjust_any(&self, input: Input<AnyCase>) -> Result<Input<AnyCase>, ReadError> {
        let case = self
            .delay_flags
            .apply(input.case)
            .map_err(|cause| ReadError::in_file(Path::new(&*input.file), cause))?;
        let input = Input { case, ..input };
        let AnyCase::Net(case) = input.case else {
            let limit = self.limit_flags.are_set().then_some("a path limit");
            return input.unless(limit.or(self.move_pins.is_set().then_some("--move-pins"))).map(|()| input);
        };
        let Input { file, index, case } =
            self.adjust(Input { file: input.file, index: input.index, case })?;
        // Costs make another problem, for every command.
        let is_priced =
            case.routing.as_ref().and_then(|it| it.shapes.as_ref()).is_some_and(|it| it.is_priced);
        let input = Input { file, index, case: AnyCase::Net(case) };
        Ok(if is_priced { input.over_shapes() } else { input })
    }

    fn adjust(&self, input: Input) -> Result<Input, ReadError> {
        let adjusted = self
            .move_pins
            .apply(input.case)
            .map(|case| Case { net: crate::with_true_detours(case.net), ..case });
        let adjusted =
            adjusted.and_then(|case| match case.routing.as_ref().and_then(|it| it.shapes.as_ref()) {
                Some(shapes) if shapes.is_priced && self.limit_flags.are_set() => {
                    Err("an optimum with the costs of layers and vias can have no path limits".into())
                }
                _ => self.limit_flags.apply(case),
            });
        match adjusted {
            Ok(case) => Ok(Input { case, ..input }),
            Err(cause) => Err(ReadError::in_file(Path::new(&*input.file), cause)),
        }
    }

    /// What was skipped or changed in the reading, once that is over.
    pub fn notes(&self) -> Vec<String> {
        let tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        let remarks = tally.remarks.iter().filter(|(remark, _)| *remark != WIRES_NOT_READ);
        let mut notes = Vec::from_iter(remarks.map(|(remark, times)| format!("{remark}: {times}")));
        for (files, why) in [(&tally.passed_over, "with no nets"), (&tally.unknown, "of no known extension")]
        {
            if !files.is_empty() {
                notes.push(format!(
                    "passed over {} {why}: {}",
                    console::count(files.len(), "file"),
                    sample(files)
                ));
            }
        }
        notes
    }

    /// For a command that gives verdicts, which could be taken to be about the wires.
    pub fn note_unread_wires(&self) {
        let tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(times) = tally.remarks.get(WIRES_NOT_READ) {
            console::note(format_args!("note: {WIRES_NOT_READ}: {times}"));
        }
    }

    /// Prints the notes. A shard may be empty, but any other run that finds nothing must not pass.
    pub fn check_found(&self, count: usize) -> io::Result<()> {
        let notes = self.notes();
        notes.iter().for_each(|note| console::note(format_args!("note: {note}")));
        let chosen = self.tally.lock().unwrap_or_else(PoisonError::into_inner).chosen;
        match &self.case_name {
            _ if count > 0 || chosen > 0 => Ok(()),
            Some(name) => Err(io::Error::other(format!("no case is named `{name}`"))),
            None if notes.is_empty() => Ok(()),
            None => Err(io::Error::other("no case is left to run")),
        }
    }
}

pub const SAMPLE_SIZE: usize = 5;

/// The first few of some names, for a message.
pub fn sample(names: &[impl AsRef<str>]) -> String {
    let shown = Vec::from_iter(names.iter().take(SAMPLE_SIZE).map(|name| console::printable(name.as_ref())));
    shown.join(", ") + if names.len() > SAMPLE_SIZE { ", ..." } else { "" }
}
