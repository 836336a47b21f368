//! Where the trees to judge come from, if not from the cases: `--trees` and `--router`.

pub mod global_routes;
pub mod router;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hanan_formats::{ReadError, TreeSource, open_trees};
use hanan_model::{AnyCase, Case, Deadline, Kind, Submission};

use crate::cli::console::{self, DOUBTFUL, printable};
use crate::cli::exit::Exit;
use crate::cli::inputs::{Input, Inputs, sample};
use crate::cli::run::RunArgs;
use crate::cli::summary::DesignSummary;
use crate::tree_file;
use crate::{Failure, Given, Leftovers, TreeFile, Verification};
use global_routes::GlobalRoutes;
use router::{CommandLine, PLAIN, Protocol, RouterFlags, RouterPool};

#[derive(clap::Args)]
#[command(next_help_heading = "Your trees")]
pub struct ContenderFlags {
    /// Judge the trees in this file or folder: JSON lines, global routes, OpenROAD's, SALT's, NN-Steiner's, or a column of lengths. Repeat it to compare
    #[arg(long, value_name = "FILE", conflicts_with_all = ["routed", "guides"])]
    pub trees: Vec<PathBuf>,
    /// Judge this program, which reads a case a line and answers each with a tree. It may be repeated
    #[arg(long, value_name = "CMD", conflicts_with_all = ["routed", "guides"])]
    router: Vec<CommandLine>,
    #[command(flatten)]
    router_flags: RouterFlags,
}

enum Source {
    File(TreeFile),
    Routes(GlobalRoutes),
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

pub fn open_file(path: &Path) -> io::Result<TreeSource> {
    open_trees(&path.display().to_string(), tree_file::input(path).map_err(io::Error::other)?)
        .map_err(io::Error::other)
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
            let source = match (!path.is_dir()).then(|| open_file(path)).transpose()? {
                None => Source::File(TreeFile::open(path).map_err(io::Error::other)?),
                Some(TreeSource::Trees(trees)) => {
                    Source::File(TreeFile::of(path, trees).map_err(io::Error::other)?)
                }
                Some(TreeSource::Routes(routes)) => {
                    run.inputs.read_in_cells(false);
                    Source::Routes(GlobalRoutes::new(routes))
                }
            };
            sources.push((name, source));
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
            let what = if input.case.net.max_delay().is_some() {
                "delays or limits"
            } else {
                "obstacles or path limits"
            };
            console::note(format_args!(
                "note: the plain protocol has no words for {what}, but the trees are held to them"
            ));
        }
        let mut answers = Vec::with_capacity(self.sources.len());
        for (name, source) in &self.sources {
            let (answer, time) = match source {
                Source::File(file) => (self.look_up(file, input)?, Duration::ZERO),
                Source::Routes(routes) => {
                    (routes.answer(&input.case)?.unwrap_or_else(|it| Err(self.bad_tree(&it))), Duration::ZERO)
                }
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
            Source::File(file) => file.find(&input.case.name, input.index).map(drop),
            Source::Routes(routes) => {
                routes.answer(&input.case).map(|read| _ = read.map_err(|it| self.bad_tree(&it)))
            }
            Source::Router(_) => Ok(()),
        })
    }

    fn routes(&self) -> impl Iterator<Item = &GlobalRoutes> {
        self.sources
            .iter()
            .filter_map(|(_, source)| if let Source::Routes(it) = source { Some(it) } else { None })
    }

    /// From now on, [`Self::hold`] gives each net the room that the others leave it.
    pub fn keep_capacity(&mut self, inputs: &Inputs) -> io::Result<()> {
        let [(_, Source::Routes(routes))] = &mut self.sources[..] else {
            return Err(io::Error::other(
                "--keep-capacity needs one --trees, which is a file of global routes",
            ));
        };
        inputs.read_in_cells(true);
        routes.keep_capacity(inputs)
    }

    pub fn hold(&self, input: Input<AnyCase>) -> Result<Input<AnyCase>, ReadError> {
        Ok(Input { case: self.routes().try_fold(input.case, |case, routes| routes.hold(case))?, ..input })
    }

    /// Adds a net's optimum to the totals of its design.
    pub fn add_optimum(&self, net: &impl Kind, verification: &Verification) {
        self.routes().for_each(|routes| routes.add_optimum(net, verification));
    }

    fn bad_tree(&self, error: &ReadError) -> Failure {
        console::error(error);
        self.met_bad_tree.store(true, Ordering::Relaxed);
        Failure::Unreadable(error.to_string())
    }

    fn look_up(
        &self,
        file: &TreeFile,
        input: &Input<Case<impl Kind>>,
    ) -> io::Result<Result<Submission, Failure>> {
        let Some((path, text)) = file.find(&input.case.name, input.index)? else {
            return Ok(Ok(Submission::default()));
        };
        Ok(text.parse(path, &input.case.net).map_err(|error| self.bad_tree(&error)))
    }

    /// Ends the routers, and reports the trees that were not used. It gives the totals of the global routes.
    pub fn finish(self, is_complete: bool) -> io::Result<(Exit, Vec<DesignSummary>)> {
        let (mut is_readable, mut designs) = (!self.met_bad_tree.into_inner(), Vec::new());
        let every_case_ran = self.takes_every_case && !self.deadline.has_passed();
        let is_whole = every_case_ran && is_complete && is_readable;
        for (_, source) in self.sources {
            match source {
                Source::File(file) => is_readable &= report(&file.path, file.leftovers(every_case_ran)?),
                Source::Routes(routes) => designs.extend(routes.finish(is_whole)?),
                Source::Router(_) => {}
            }
        }
        Ok((if is_readable { Exit::Success } else { Exit::BadInput }, designs))
    }
}

/// Says whether they can all be read.
fn report(path: &str, Leftovers { repeated, unmatched, errors }: Leftovers) -> bool {
    errors.iter().for_each(console::error);
    for (names, what) in [(repeated, "repeated name"), (unmatched, "unmatched tree")] {
        if !names.is_empty() {
            let (path, count) = (printable(path), console::count(names.len(), what));
            console::note(format_args!(
                "{DOUBTFUL}warning:{DOUBTFUL:#} {path} has {count}: {}",
                sample(&names)
            ));
        }
    }
    errors.is_empty()
}
