//! Where the trees to judge come from, if not from the cases: `--trees` and `--router`.

pub mod router;
pub mod tree_file;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hanan_model::{Case, Deadline, Kind, Submission};

use crate::cli::console;
use crate::cli::exit::Exit;
use crate::cli::inputs::Input;
use crate::cli::run::RunArgs;
use crate::{Failure, Given};
use router::{CommandLine, PLAIN, Protocol, RouterFlags, RouterPool};
use tree_file::TreeFile;

#[derive(clap::Args)]
#[command(next_help_heading = "Your trees")]
pub struct ContenderFlags {
    /// Judge the trees in this file: JSON lines, OpenROAD's printed trees or SALT's. Repeat it to compare files
    #[arg(long, value_name = "FILE", conflicts_with = "routed")]
    pub trees: Vec<PathBuf>,
    /// Judge this program, which reads a case a line and answers each with a tree. It may be repeated
    #[arg(long, value_name = "CMD", conflicts_with = "routed")]
    router: Vec<CommandLine>,
    #[command(flatten)]
    router_flags: RouterFlags,
}

enum Source {
    File(TreeFile),
    Router(RouterPool),
}

pub struct Contenders {
    sources: Vec<(String, Source)>,
    deadline: Deadline,
    takes_every_case: bool,
    met_bad_tree: AtomicBool,
    /// Set until the user has heard that the routers are not told of obstacles and limits.
    owes_warning: AtomicBool,
}

impl ContenderFlags {
    /// The flag that is given and has a meaning only in the plane, if any.
    pub fn plane_flag(&self) -> Option<&'static str> {
        (!self.router.is_empty() && self.router_flags.router_protocol == Protocol::Plain).then_some(PLAIN)
    }

    pub fn open(&self, run: &RunArgs, deadline: Deadline) -> io::Result<Contenders> {
        if self.trees.iter().chain(&run.inputs.paths).filter(|path| *path == Path::new("-")).count() > 1
            && !self.trees.is_empty()
        {
            return Err(io::Error::other(
                "stdin can be read only once; put the cases or the trees in a file",
            ));
        }
        let mut sources = Vec::new();
        for path in &self.trees {
            let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let is_unique = self.trees.iter().filter(|other| stem(other) == stem(path)).count() == 1;
            let name = if is_unique { stem(path) } else { path.display().to_string() };
            sources.push((name, Source::File(TreeFile::open(path)?)));
        }
        for command in &self.router {
            let pool = RouterPool::new(self.router_flags.recipe(command, run.time_limit));
            sources.push((command.to_string(), Source::Router(pool)));
        }
        if let [(name, _)] = &mut sources[..] {
            *name = Given::NAME.into();
        }
        // A name must tell its trees from all others in the reports.
        for index in 0..sources.len() {
            let name = &sources[index].0;
            if crate::Method::named(name).is_some() || sources[..index].iter().any(|(other, _)| other == name)
            {
                sources[index].0 += &format!("#{}", index + 1);
            }
        }
        let takes_every_case = !run.inputs.is_selective();
        let owes_warning =
            (!self.router.is_empty() && self.router_flags.router_protocol == Protocol::Plain).into();
        Ok(Contenders { sources, deadline, takes_every_case, met_bad_tree: false.into(), owes_warning })
    }
}

impl Contenders {
    /// The answers that stand in for the case's own tree: none if there is no contender. `None` after Ctrl-C.
    pub fn answers(&self, input: &Input<Case<impl Kind>>) -> io::Result<Option<Vec<Given>>> {
        if input.case.net.as_net().is_some_and(|net| !net.is_plain())
            && self.owes_warning.swap(false, Ordering::Relaxed)
        {
            console::note(
                "note: the plain protocol has no words for obstacles or path limits, but the trees are held to them",
            );
        }
        let mut answers = Vec::with_capacity(self.sources.len());
        for (name, source) in &self.sources {
            let (answer, time) = match source {
                Source::File(file) => (self.look_up(file, input)?, Duration::ZERO),
                Source::Router(pool) => {
                    let start = Instant::now();
                    let Some(answer) = pool.route(&input.case, &self.deadline)? else { return Ok(None) };
                    (answer, start.elapsed())
                }
            };
            let mut given = Given::new(name, answer);
            given.time = time;
            answers.push(given);
        }
        Ok(Some(answers))
    }

    /// For a case that was judged elsewhere, so that its trees are not taken for leftovers.
    pub fn mark_used(&self, input: &Input<Case<impl Kind>>) -> io::Result<()> {
        self.sources.iter().try_for_each(|(_, source)| match source {
            Source::File(file) => file.find(input).map(drop),
            _ => Ok(()),
        })
    }

    fn look_up(
        &self,
        file: &TreeFile,
        input: &Input<Case<impl Kind>>,
    ) -> io::Result<Result<Submission, Failure>> {
        let Some(text) = file.find(input)? else { return Ok(Ok(Submission::default())) };
        Ok(text.parse(&file.path, &input.case.net).map_err(|error| {
            console::error(&error);
            self.met_bad_tree.store(true, Ordering::Relaxed);
            Failure::Unreadable(error.to_string())
        }))
    }

    /// Ends the routers, and reports the trees that were not used.
    pub fn finish(self) -> io::Result<Exit> {
        let mut is_readable = !self.met_bad_tree.into_inner();
        for (_, source) in self.sources {
            if let Source::File(file) = source {
                is_readable &= file.report_leftovers(self.takes_every_case && !self.deadline.has_passed())?;
            }
        }
        Ok(if is_readable { Exit::Success } else { Exit::BadInput })
    }
}
